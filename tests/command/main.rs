//! Tests of what all commands share (exit status, help, escaping), and of info, check, show, refs and list.

#![cfg(feature = "cli")]

mod checking;
mod json_keys;

use std::io::Write;
use std::process::{Command, Stdio};

use serde_json::{Value, json};

const BRACKET: &str = "test-data/bracket.stp";

struct Run {
    status: i32,
    out: String,
    err: String,
}

impl Run {
    fn json(&self) -> Value {
        serde_json::from_str(&self.out).unwrap()
    }

    fn json_lines(&self) -> Vec<Value> {
        let parse = |line| serde_json::from_str(line).unwrap();
        self.out.lines().map(parse).collect()
    }
}

fn p21(arguments: &[&str], input: &str) -> Run {
    let mut command = Command::new(env!("CARGO_BIN_EXE_p21"));
    let child = command
        .args(arguments)
        .env_remove("P21_SCHEMAS")
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    let mut child = child.spawn().unwrap();
    // The command may exit without reading its input.
    let _ = child.stdin.take().unwrap().write_all(input.as_bytes());
    let output = child.wait_with_output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Run {
        status: output.status.code().unwrap(),
        out: text(output.stdout),
        err: text(output.stderr),
    }
}

/// The subcommands that `p21 --help` lists, without `help`.
fn subcommands() -> Vec<String> {
    let help = p21(&["--help"], "").out;
    let (_, list) = help.split_once("Commands:\n").unwrap();
    let names = list.lines().map_while(|it| it.split_whitespace().next());
    let names: Vec<_> = names.filter(|&it| it != "help").map(String::from).collect();
    assert!(names.len() > 20, "{help}");
    names
}

fn bracket_with(from: &str, to: &str) -> String {
    std::fs::read_to_string(BRACKET)
        .unwrap()
        .replacen(from, to, 1)
}

#[test]
fn info_counts_instances_references_and_types() {
    let info = p21(&["info", BRACKET, "--json", "--threads", "3"], "").json();
    assert_eq!(
        (&info["instances"], &info["references"]),
        (&json!(19), &json!(20))
    );
    assert_eq!(
        (&info["types"]["CARTESIAN_POINT"], &info["header"]["name"]),
        (&json!(4), &json!("bracket.stp"))
    );
    assert!(
        p21(&["info", BRACKET], "")
            .out
            .contains("4  CARTESIAN_POINT")
    );
}

#[test]
fn a_syntax_error_shows_file_line_column_source_and_cause() {
    let run = p21(&["check", "-"], &bracket_with("(40.,0.,0.)", "(40. 0.,0.)"));
    assert_eq!((run.status, &*run.out), (1, "-: 1 error, 1 warning\n"));
    for part in [
        "error[syntax]: expected `,` or `)`, found `0.`",
        "-:27:29",
        "27 | #23=CARTESIAN_POINT('',(40. 0.,0.));",
    ] {
        assert!(run.err.contains(part), "{part} in\n{}", run.err);
    }
}

#[test]
fn check_gives_a_line_for_each_file_and_the_worst_status() {
    let lower_case = bracket_with("DIRECTION", "Direction");
    assert_eq!(p21(&["check", "-"], &lower_case).status, 0);
    assert_eq!(p21(&["check", "--strict", "-"], &lower_case).status, 1);
    let run = p21(
        &["check", "--json", "missing.stp", "Cargo.toml", "-", BRACKET],
        &lower_case,
    );
    let first_code = |line: &Value| line["diagnostics"][0]["code"].clone();
    let codes: Value = run.json_lines().iter().map(first_code).collect();
    assert_eq!(
        (run.status, codes),
        (2, json!(["io", "not-part21", "lower-case", null]))
    );
}

#[test]
fn show_gives_every_kind_of_value_as_json() {
    let text = bracket_with(
        "#1=",
        "#99=X($,*,1,2.5,'\\X\\E4',.A.,\"15\",#1,(),T(1),1.#INF);#1=",
    );
    let expected = json!([null, {"derived": true}, 1, 2.5, "ä", {"enum": "A"}, {"binary": "101"}, {"ref": 1}, [],
        {"type": "T", "value": 1}, {"real": "inf"}]);
    assert_eq!(
        p21(&["show", "-", "#99", "--json"], &text).json()["params"],
        expected
    );
    assert_eq!(
        p21(&["show", BRACKET, "11", "--json"], "").json()["parts"][2]["type"],
        "SI_UNIT"
    );
    assert_eq!(p21(&["show", BRACKET, "98"], "").status, 2);
}

#[test]
fn refs_go_both_ways_to_a_depth() {
    let found = p21(&["refs", BRACKET, "20", "--depth", "2", "--json"], "").json();
    let ids = |key: &str| {
        found[key]
            .as_array()
            .unwrap()
            .iter()
            .map(|neighbour| neighbour["id"].clone())
            .collect::<Value>()
    };
    assert_eq!(
        (ids("references"), ids("referrers")),
        (json!([21, 22]), json!([9, 8]))
    );
}

#[test]
fn list_includes_subtypes() {
    assert_eq!(p21(&["list", BRACKET, "point"], "").out.lines().count(), 4);
    assert_eq!(
        p21(&["list", BRACKET, "named_unit"], "")
            .out
            .lines()
            .count(),
        2
    );
}

#[test]
fn a_damaged_file_is_read_but_written_only_by_force() {
    let text = bracket_with("#22=", "#22=?");
    let info = p21(&["info", "-", "--json"], &text);
    assert_eq!((info.status, &info.json()["instances"]), (1, &json!(18)));
    let refused = p21(&["rewrite", "-", "-o", "-"], &text);
    assert_eq!((refused.status, &*refused.out), (1, ""));
    let forced = p21(&["rewrite", "-", "-o", "-", "--force"], &text);
    assert_eq!((forced.status, forced.out), (0, text));
}

#[test]
fn text_from_a_file_never_reaches_the_terminal_as_control_characters() {
    let text = bracket_with("'bracket.stp'", r"'\X\1B[2J\X\9B\X2\202E\X0\'")
        .replace("'origin'", "'\\X\\1B\u{9b}\u{1b}\\'");
    for arguments in [
        &["info", "-"][..],
        &["info", "-", "--json"],
        &["show", "-", "21"],
        &["refs", "-", "20"],
    ] {
        let run = p21(arguments, &text);
        assert!(
            !run.out.is_empty() && !(run.out + &run.err).contains(['\u{1b}', '\u{9b}', '\u{202e}']),
            "{arguments:?}"
        );
    }
}

#[test]
fn a_closed_pipe_is_quiet() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let output = Command::new(env!("CARGO_BIN_EXE_p21"))
        .args(["list", BRACKET])
        .stdout(writer)
        .output()
        .unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
}

#[test]
fn each_command_has_an_example_in_its_help() {
    for command in subcommands() {
        assert!(
            p21(&[&command, "--help"], "")
                .out
                .contains(&format!("\n  p21 {command} ")),
            "{command}"
        );
    }
    assert!(
        p21(&["completions", "bash"], "")
            .out
            .contains("--normalize")
    );
}

#[test]
fn the_output_in_the_manual_is_real() {
    let page = include_str!("../../docs/command.md");
    let show = p21(&["show", BRACKET, "3"], "");
    let refs = p21(&["refs", BRACKET, "20", "--depth", "2"], "");
    let check = p21(&["check", "-"], &bracket_with("(#20,#26)", "(#20 #26)"));
    let shown = page.split("\n$ ").skip(1).map(|transcript| {
        let (_, output) = transcript.split_once('\n').unwrap();
        output.split("```").next().unwrap().trim_end()
    });
    let printed = [show, refs, check].map(|run| run.err + &run.out);
    assert_eq!(
        shown.collect::<Vec<_>>(),
        printed.each_ref().map(|it| it.trim_end())
    );
}
