//! The manual shows what the product really does.

#![cfg(feature = "cli")]

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

fn files(folder: impl AsRef<Path>, extension: &str) -> Vec<PathBuf> {
    let entries = walkdir::WalkDir::new(folder).into_iter();
    let paths = entries.map(|entry| entry.unwrap().into_path());
    paths
        .filter(|path| path.extension().is_some_and(|it| it == extension))
        .collect()
}

fn pages() -> Vec<PathBuf> {
    let others = [
        "README.md",
        "CONTRIBUTING.md",
        "bindings/js/README.md",
        "bindings/python/README.md",
    ];
    // The published crate has no `bindings`.
    let others = others
        .map(PathBuf::from)
        .into_iter()
        .filter(|it| it.exists());
    others.chain(files("docs", "md")).collect()
}

fn read(path: impl AsRef<Path>) -> String {
    fs::read_to_string(path).unwrap().replace("\r\n", "\n")
}

#[test]
fn the_readme_shows_the_output_of_its_first_command() {
    let readme = read("README.md");
    let (_, rest) = readme.split_once("cargo run --release -- ").unwrap();
    let arguments = rest.lines().next().unwrap().split(' ');
    let output = Command::new(env!("CARGO_BIN_EXE_p21"))
        .args(arguments)
        .output()
        .unwrap();
    let (_, rest) = rest.split_once("```text\n").unwrap();
    let (shown, _) = rest.split_once("```").unwrap();
    assert_eq!(String::from_utf8(output.stdout).unwrap(), shown);
}

#[test]
fn every_diagnostic_code_is_explained() {
    let manual: String = files("docs", "md").iter().map(read).collect();
    let source: String = files("src", "rs").iter().map(read).collect();
    let blocks = source.split("codes! {\n").skip(1);
    let lines = blocks.flat_map(|block| block.lines().take_while(|line| *line != "}"));
    let codes: Vec<_> = lines
        .filter_map(|line| line.strip_suffix("\";")?.rsplit('"').next())
        .collect();
    assert!(codes.contains(&"duplicate-id"));
    let missing: Vec<_> = codes
        .iter()
        .filter(|code| !manual.contains(&format!("`{code}`")))
        .collect();
    assert!(missing.is_empty(), "add {missing:?} to docs/diagnostics.md");
}

#[test]
fn links_lead_to_files_and_headings_that_exist() {
    let anchor = |heading: &str| {
        let kept = heading
            .chars()
            .filter(|&it| it.is_alphanumeric() || " -_".contains(it));
        kept.collect::<String>()
            .trim()
            .to_lowercase()
            .replace(' ', "-")
    };
    let mut broken = Vec::new();
    for page in pages() {
        let text = read(&page);
        let prose: String = text.split("```").step_by(2).collect();
        let links = prose
            .split("](")
            .skip(1)
            .filter_map(|rest| rest.split(')').next());
        for link in links.filter(|link| !link.contains("://")) {
            let (file, heading) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() {
                page.clone()
            } else {
                page.with_file_name(file)
            };
            let is_heading = |line: &str| line.starts_with('#') && anchor(line) == heading;
            if !target.exists() || !(heading.is_empty() || read(target).lines().any(is_heading)) {
                broken.push(format!("{}: {link}", page.display()));
            }
        }
    }
    assert!(broken.is_empty(), "{broken:#?}");
}

/// The numbers of the lines that rustdoc would hide. It takes a block without a language for Rust.
fn hidden_lines(page: &str) -> Vec<usize> {
    let (mut language, mut found) = (None, Vec::new());
    for (line, number) in page.lines().map(str::trim).zip(1..) {
        if let Some(info) = line.strip_prefix("```") {
            language = language.xor(info.split([',', ' ']).next());
        } else if matches!(
            language,
            Some("" | "rust" | "no_run" | "ignore" | "compile_fail")
        ) && (line == "#" || line.starts_with("# "))
        {
            found.push(number);
        }
    }
    found
}

/// People read the pages without rustdoc, so their examples must hide no lines.
#[test]
fn no_page_has_a_hidden_doctest_line() {
    for page in pages() {
        assert_eq!(hidden_lines(&read(&page)), [0; 0], "{}", page.display());
    }
}

#[test]
fn only_rust_blocks_hide_lines() {
    let page = "# Title\n```sh\n# comment\n```\n\
                ```rust,no_run\n#[test]\n  # let a = 1;\n```\n\
                # Next\n```\n#\n```";
    assert_eq!(hidden_lines(page), [7, 11]);
}
