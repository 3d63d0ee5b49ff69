//! `p21 set`, `header`, `extract`, `merge`, `rewrite` and `diff`.

use std::fs;
use std::io::Write;
use std::process::{Command, Stdio};

use serde_json::json;
use tempfile::TempDir;

use crate::support::*;

const POINT: &str = "#5=CARTESIAN_POINT('',(0.,1.));\n#7=VERTEX_POINT('',#5);";

struct Folder(TempDir);

impl Folder {
    fn with(files: &[(&str, &str)]) -> Self {
        let folder = tempfile::tempdir().unwrap();
        for (name, records) in files {
            fs::write(folder.path().join(name), file(records)).unwrap();
        }
        Self(folder)
    }

    /// Gives the exit status, standard output and standard error.
    fn run(&self, arguments: &str) -> (i32, String, String) {
        self.run_with(arguments.split(' '))
    }

    fn run_with<'a>(&self, arguments: impl Iterator<Item = &'a str>) -> (i32, String, String) {
        let mut command = Command::new(env!("CARGO_BIN_EXE_p21"));
        let output = command
            .args(arguments)
            .current_dir(self.0.path())
            .output()
            .unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        (
            output.status.code().unwrap(),
            text(output.stdout),
            text(output.stderr),
        )
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap()
    }
}

#[test]
fn set_takes_a_name_or_position_and_part21_or_plain_text() {
    let folder = Folder::with(&[("a", "#1=GROUP('a',$);")]);
    assert_eq!(folder.run("set -i a #1 name --text it's").0, 0);
    assert_eq!(
        folder.run("set a 1 1 -1.5E-3 -o -").1,
        file("#1=GROUP('it''s',-0.0015);")
    );
    assert!(folder.run("set a 1 name 1234 -o -").2.contains("--text"));
    assert_eq!(folder.run("set a 1 name --text 1234 -o -").2, "");
    for (arguments, cause) in [
        ("set -i a 1 name spares", "--text"),
        ("set -i a 1 colour 1", "it has: name, description"),
        ("set -i a 1 0 #9", "no instance #9"),
        ("set a 1 0 $", "-o OUT or -i"),
    ] {
        let (status, _, message) = folder.run(arguments);
        assert!(
            status == 2 && message.contains(cause),
            "{arguments}: {message}"
        );
    }
    assert_eq!(folder.read("a"), file("#1=GROUP('it''s',$);"));
}

#[test]
fn a_damaged_input_is_written_only_by_force() {
    let folder = Folder::with(&[("good", POINT), ("bad", "#4=A(1);\n#5=B(?);")]);
    for arguments in [
        "set bad 4 0 2",
        "header bad --name b",
        "extract bad 4",
        "merge good bad",
        "rewrite bad --renumber",
    ] {
        let (status, output, _) = folder.run(&format!("{arguments} -o -"));
        assert_eq!((status, &*output), (1, ""), "{arguments}");
        let (status, output, _) = folder.run(&format!("{arguments} -o - --force"));
        assert!(status == 0 && output.contains("=A("), "{arguments}");
    }
}

#[test]
fn header_sets_and_prints_fields() {
    let folder = Folder::with(&[("a", POINT)]);
    assert_eq!(
        folder
            .run("header -i a --author x --author y\u{1b} --file-schema T")
            .0,
        0
    );
    let expected = "implementation_level  2;1\nname                  a\nauthor                x\n\
        author                y\\u{1b}\nschemas               T\n";
    assert_eq!(folder.run("header a").1, expected);
    assert!(folder.read("a").contains(POINT));
    assert_eq!(folder.run("header -i a").0, 2);
}

#[test]
fn header_names_the_file_of_a_finding() {
    let folder = Folder::with(&[]);
    for (text, status) in [(file("").replace("2;1", "9"), 0), ("solid mesh".into(), 1)] {
        fs::write(folder.0.path().join("odd.stp"), text).unwrap();
        let (found, _, message) = folder.run("header odd.stp");
        assert!(found == status && message.contains("odd.stp:"), "{message}");
    }
}

#[test]
fn header_reads_only_the_start() {
    let mut command = Command::new(env!("CARGO_BIN_EXE_p21"));
    let command = command
        .args(["header", "-", "--json"])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped());
    let mut child = command.spawn().unwrap();
    let long = file(&"#1=A();\n".repeat(1 << 20));
    assert!(
        child
            .stdin
            .take()
            .unwrap()
            .write_all(long.as_bytes())
            .is_err(),
        "it was read to its end"
    );
    let output = child.wait_with_output().unwrap();
    assert_eq!(
        serde_json::from_slice::<serde_json::Value>(&output.stdout).unwrap()["name"],
        "a"
    );
}

#[test]
fn merge_dedupe_renumber_and_extract_work_in_place() {
    let folder = Folder::with(&[("a", POINT), ("b", POINT)]);
    assert_eq!(folder.run("merge -i a b").0, 0);
    assert!(
        folder
            .run("rewrite -i a --dedupe --renumber")
            .2
            .contains("1 of 4 instances")
    );
    let point = "#1=CARTESIAN_POINT('',(0.,1.));";
    assert_eq!(
        folder.read("a"),
        file(&format!(
            "{point}\n#2=VERTEX_POINT('',#1);\n#3=VERTEX_POINT('',#1);"
        ))
    );
    assert_eq!(folder.run("extract -i a 3").0, 0);
    assert_eq!(
        folder.read("a"),
        file(&format!("{point}\n#3=VERTEX_POINT('',#1);"))
    );
}

#[test]
fn diff_reports_for_people_and_programs() {
    let after = "#1=VERTEX_POINT('',#2);#2=CARTESIAN_POINT('',(0.,2.));#3=NOTE('new');";
    let folder = Folder::with(&[("a", POINT), ("b", after)]);
    assert_eq!(folder.run("diff a a"), (0, String::new(), String::new()));
    let report = "+ #3=NOTE('new');\n~ #5 CARTESIAN_POINT, now #2\n    coordinates: (0.,1.) -> (0.,2.)\n\
        0 removed, 1 added, 1 changed\n";
    assert_eq!(folder.run("diff a b"), (1, report.into(), String::new()));
    let attribute =
        json!({"name": "coordinates", "position": 1, "before": [0.0, 1.0], "after": [0.0, 2.0]});
    let expected = json!({
        "added": [{"id": 3, "type": "NOTE", "record": "#3=NOTE('new');"}],
        "removed": [],
        "changed": [{"before": 5, "after": 2, "type": "CARTESIAN_POINT", "attributes": [attribute]}],
        "anchors": [],
    });
    assert_eq!(
        folder
            .run("diff a b --json")
            .1
            .parse::<serde_json::Value>()
            .unwrap(),
        expected
    );
    assert_eq!(folder.run("diff a missing").0, 2);
}

#[test]
fn diff_counts_the_header_on_request() {
    let folder = Folder::with(&[("a", POINT)]);
    folder.run("header a --name b -o b");
    let (status, output, note) = folder.run("diff a b");
    assert!(status == 0 && output.is_empty() && note.contains("--header"));
    assert_eq!(
        folder.run("diff a b --header"),
        (1, "~ header name: a -> b\n".into(), String::new())
    );
}

#[test]
fn the_output_in_the_manual_is_real() {
    let folder = Folder::with(&[]);
    let samples = folder.0.path().join("test-data");
    fs::create_dir(&samples).unwrap();
    let bracket = include_str!("../../test-data/bracket.stp");
    fs::write(samples.join("bracket.stp"), bracket).unwrap();
    let page = include_str!("../../docs/editing.md");
    let transcripts: Vec<_> = page.split("$ p21 ").skip(1).collect();
    assert!(transcripts.len() >= 5);
    for transcript in transcripts {
        let transcript = transcript.split("```").next().unwrap();
        let (command, shown) = transcript.split_once('\n').unwrap();
        let pieces = command.split('\'').zip([false, true].into_iter().cycle());
        let words =
            pieces.flat_map(|(piece, is_quoted)| piece.split(move |c| c == ' ' && !is_quoted));
        let (_, output, notes) = folder.run_with(words.filter(|word| !word.is_empty()));
        assert_eq!(output + &notes, shown, "{command}");
    }
}

#[test]
fn a_strict_merge_refuses_ifc_files_whose_units_differ() {
    let project =
        |prefix| crate::merge::project(&format!("IFCSIUNIT(*,.LENGTHUNIT.,{prefix},.METRE.)"));
    let folder = Folder::with(&[("m.ifc", &project("$")), ("mm.ifc", &project(".MILLI."))]);
    let (status, _, errors) = folder.run("merge m.ifc mm.ifc -o out.ifc --strict");
    assert!(status == 1 && errors.contains("unit-mismatch"), "{errors}");
    assert!(!folder.0.path().join("out.ifc").exists());
    let (status, _, errors) = folder.run("merge m.ifc mm.ifc -o out.ifc");
    assert!(status == 0 && errors.contains("unit-mismatch"), "{errors}");
    assert_eq!(folder.run("merge m.ifc m.ifc -o out.ifc --strict").0, 0);
}
