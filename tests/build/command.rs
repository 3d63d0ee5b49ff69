//! The command `p21 split`.

use std::path::Path;
use std::process::Command;

use crate::support::*;

/// Runs `p21 split in.stp -o parts`, and gives its status, output and messages.
fn split(folder: &Path, text: &str, flags: &[&str]) -> (i32, String, String) {
    std::fs::write(folder.join("in.stp"), text).unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_p21"));
    command.args(["split", "in.stp", "-o", "parts"]).args(flags);
    let output = command.current_dir(folder).output().unwrap();
    let [out, err] = [output.stdout, output.stderr].map(|it| String::from_utf8(it).unwrap());
    (output.status.code().unwrap(), out.replace('\\', "/"), err)
}

#[test]
fn it_prints_the_paths_and_replaces_files_only_when_told_to() {
    let (folder, text) = (tempfile::tempdir().unwrap(), file(&part(1, "pin", "")));
    let done = (0, "parts/pin.stp\n".into(), String::new());
    assert_eq!(split(folder.path(), &text, &[]), done);
    let (status, _, message) = split(folder.path(), &text, &["--force"]);
    assert!(status == 2 && message.contains("--overwrite"), "{message}");
    assert_eq!(split(folder.path(), &text, &["--overwrite"]), done);
}

#[test]
fn the_manual_shows_what_it_prints() {
    let fixture = text(&crate::assembling::example::fixture().unwrap());
    let (_, out, _) = split(tempfile::tempdir().unwrap().path(), &fixture, &[]);
    let shown = format!("-o parts\n{out}```");
    assert!(
        include_str!("../../docs/assembling.md").contains(&shown),
        "{out}"
    );
}

#[test]
fn a_damaged_file_or_a_cycle_needs_force() {
    let assembly = product(1, "top", "") + &part(2, "pin", "") + &usage(1, 2);
    for fault in ["#30=BROKEN(;", &usage(1, 1)] {
        let folder = tempfile::tempdir().unwrap();
        let text = file(&(assembly.clone() + fault));
        let (status, _, message) = split(folder.path(), &text, &[]);
        assert!(status == 1 && message.contains("--force"), "{message}");
        assert_eq!(names_in(folder.path()), ["in.stp"]);
        assert_eq!(split(folder.path(), &text, &["--force"]).0, 0);
        assert_eq!(names_in(&folder.path().join("parts")), ["pin.stp"]);
    }
}
