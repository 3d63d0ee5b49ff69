//! The commands `p21 pmi` and `p21 styles`.

use std::process::Command;

use serde_json::{Value, json};

use crate::support::file;
use crate::tolerances::DRAWN;

/// Standard output and standard error.
fn p21(arguments: &[&str]) -> (String, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_p21"));
    let output = command.args(arguments).output().unwrap();
    assert!(output.status.success(), "{output:?}");
    let [out, error] = [output.stdout, output.stderr].map(|it| String::from_utf8(it).unwrap());
    (out, error)
}

fn on(data: &str, arguments: &[&str]) -> (String, String) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("part.stp");
    std::fs::write(&path, file(&format!("{}{data}", crate::SHAPE))).unwrap();
    p21(&[arguments, &[path.to_str().unwrap()]].concat())
}

#[test]
fn the_manual_shows_the_real_output() {
    for command in ["pmi", "styles"] {
        let page = std::fs::read_to_string(format!("docs/{command}.md")).unwrap();
        let page = page.replace('\r', "");
        let (text, _) = p21(&[command, "test-data/cover.stp"]);
        assert!(page.contains(&text), "{text}");
    }
}

#[test]
fn a_file_with_drawn_pmi_is_never_said_to_have_none() {
    let (out, error) = on(DRAWN, &["pmi"]);
    assert!(out.is_empty() && error.contains("only drawn: 2 annotations"));
    assert!(!error.contains("no PMI"));
    assert!(on("", &["pmi"]).1.contains("found no PMI"));
}

#[test]
fn an_unknown_type_makes_the_answer_incomplete() {
    let data = "#80=WAVINESS_TOLERANCE('',$,#50,#40);";
    assert!(!on(data, &["pmi"]).1.contains("found no"));
    let answer: Value = serde_json::from_str(&on(data, &["pmi", "--json"]).0).unwrap();
    assert_eq!(answer["complete"], json!(false));
}

#[test]
fn text_from_the_file_stays_text() {
    let data = r"#60=DATUM('',$,#20,.F.,'=1+1\X\1B[2J');";
    assert!(!on(data, &["pmi"]).0.contains('\x1b'));
    assert!(on(data, &["pmi", "--csv"]).0.contains(",'=1+1"));
}
