//! `check` of many files, of folders, and of a file that is larger than memory.

use std::fs;

use crate::{BRACKET, bracket_with, p21};

#[test]
fn a_folder_gives_its_exchange_files_in_order_under_the_name_that_was_given() {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("below")).unwrap();
    fs::write(folder.path().join("notes.txt"), "no exchange file").unwrap();
    let (valid, damaged) = (
        fs::read(BRACKET).unwrap(),
        bracket_with("(#20,#26)", "(#20 #26)"),
    );
    let root = folder.path().join("below").join("..");
    // More files than one batch has.
    let paths: Vec<_> = (0..150)
        .map(|index| root.join("below").join(format!("{index:03}.stp")))
        .collect();
    for (index, path) in paths.iter().enumerate() {
        fs::write(
            path,
            if index % 7 == 3 {
                damaged.as_ref()
            } else {
                &valid[..]
            },
        )
        .unwrap();
    }
    let run = p21(
        &[
            "check",
            "--json",
            "--threads=2",
            BRACKET,
            root.to_str().unwrap(),
        ],
        "",
    );
    let found = run.json_lines();
    assert_eq!(
        (run.status, found.len(), found[0]["file"].as_str()),
        (1, 151, Some(BRACKET))
    );
    for (index, (line, path)) in found[1..].iter().zip(&paths).enumerate() {
        assert_eq!(line["file"].as_str(), path.to_str());
        assert_eq!(
            line["diagnostics"].as_array().unwrap().len(),
            if index % 7 == 3 { 2 } else { 0 }
        );
    }
}

#[test]
fn a_folder_without_exchange_files_is_an_error() {
    let folder = tempfile::tempdir().unwrap();
    let run = p21(&["check", folder.path().to_str().unwrap()], "");
    assert!(
        run.status == 2 && run.err.contains("has no STEP or IFC files"),
        "{}",
        run.err
    );
}

/// Only on x86-64, since qemu needs more address space than the `ulimit` leaves.
#[cfg(all(target_os = "linux", target_arch = "x86_64"))]
#[test]
fn a_file_larger_than_memory_is_checked_whole() {
    use std::io::Write;

    let bracket = fs::read_to_string(BRACKET).unwrap();
    let (head, tail) = bracket.split_at(bracket.rfind("ENDSEC").unwrap());
    let mut file = tempfile::NamedTempFile::new().unwrap();
    file.write_all(head.as_bytes()).unwrap();
    let comment = format!("/*{}*/", " ".repeat(100_000));
    for id in 1000..2500 {
        writeln!(file, "#{id}=A(#{});{comment}", id + 1).unwrap();
    }
    write!(file, "#1000=B();\n{tail}").unwrap();
    let script = "ulimit -v 120000 && exec \"$0\" check --json --threads=1 \"$1\"";
    let mut command = std::process::Command::new("sh");
    let run = command
        .args(["-c", script, env!("CARGO_BIN_EXE_p21")])
        .arg(file.path());
    let output = run.output().unwrap();
    let line: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
    let found = &line["diagnostics"];
    let first = head.lines().count() + 1;
    assert_eq!(
        found[0]["message"],
        "#2499 refers to #2500, which is not defined"
    );
    assert_eq!(
        (&found[0]["line"], &found[0]["column"]),
        (&(first + 1499).into(), &9.into())
    );
    let message = format!("#1000 is defined differently on line {first}; this one is skipped");
    assert_eq!(found[1]["message"], message);
    assert_eq!(output.status.code(), Some(1));
}
