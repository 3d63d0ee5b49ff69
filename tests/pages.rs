//! People read the Markdown pages without rustdoc, so their examples must hide no lines.

use std::fs;
use std::path::PathBuf;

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

fn entries(folder: PathBuf) -> impl Iterator<Item = PathBuf> {
    // The published crate has no `bindings`.
    let entries = fs::read_dir(folder).into_iter().flatten();
    entries.map(|entry| entry.unwrap().path())
}

#[test]
fn no_page_has_a_hidden_doctest_line() {
    let folders = entries("bindings".into()).chain([".".into(), "docs".into()]);
    let mut pages: Vec<_> = folders.flat_map(entries).collect();
    pages.retain(|path| path.extension().is_some_and(|it| it == "md"));
    assert!(pages.iter().any(|path| path.ends_with("docs/library.md")));
    let mut found = Vec::new();
    for path in pages {
        let lines = hidden_lines(&fs::read_to_string(&path).unwrap());
        found.extend(
            lines
                .iter()
                .map(|line| format!("{}:{line}", path.display())),
        );
    }
    assert_eq!(found, [""; 0]);
}

#[test]
fn only_rust_blocks_hide_lines() {
    let page = "# Title\n```sh\n# comment\n```\n\
                ```rust,no_run\n#[test]\n  # let a = 1;\n```\n\
                # Next\n```\n#\n```";
    assert_eq!(hidden_lines(page), [7, 11]);
}
