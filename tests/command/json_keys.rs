//! Checks that `docs/json.md` lists exactly the keys that the commands print with `--json`.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;

use serde_json::Value;

use crate::{BRACKET, bracket_with, p21, subcommands};

const PAGE: &str = include_str!("../../docs/json.md");

const COVER: &str = "test-data/cover.stp";
const TABLE: &str = "test-data/table.stp";
const TRAILER: &str = "test-data/trailer.stp";
const EDITION3: &str = "tests/command/edition3.stp";
const SHOP: &str = "tests/command/shop.exp";

/// One item of a "Keys" cell of the page.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Entry {
    /// `` `key` ``
    Key(&'static str),
    /// `` `key`: *shape* ``
    KeyWithShape(&'static str, &'static str),
    /// `*shape*`, whose keys are added to the object.
    Shape(&'static str),
}

impl Entry {
    fn parse(text: &'static str) -> Self {
        match text.split_once(": ") {
            Some((key, shape)) => Self::KeyWithShape(key.trim_matches('`'), shape),
            None if text.starts_with('*') => Self::Shape(text),
            None => Self::Key(text.trim_matches('`')),
        }
    }
}

/// Compares output with the page. An object is named as `*shape*`, or as `SECTION .path`.
#[derive(Default)]
struct Comparison {
    listed: BTreeMap<String, Vec<Entry>>,
    produced: BTreeSet<(String, Entry)>,
    faults: BTreeSet<String>,
}

impl Comparison {
    fn new(page: &'static str) -> Self {
        let mut listed = BTreeMap::<_, Vec<_>>::new();
        let (mut section, mut object) = ("", String::new());
        for line in page.lines() {
            section = line.strip_prefix("## ").unwrap_or(section);
            let cells: Vec<_> = line.split('|').map(str::trim).collect();
            let ["", name, keys, _notes, ""] = cells[..] else {
                assert!(!line.starts_with('|'), "expected three cells in {line}");
                continue;
            };
            match name {
                "Object" | "---" => continue,
                "" => {}
                shape if shape.starts_with('*') => object = shape.into(),
                path => object = format!("{section} {}", path.trim_matches('`')),
            }
            let entries = listed.entry(object.clone()).or_default();
            for entry in keys.split(", ").map(Entry::parse) {
                assert!(!entries.contains(&entry), "{object} has {entry:?} twice");
                entries.push(entry);
            }
        }
        Self {
            listed,
            ..Self::default()
        }
    }

    /// Finds the entry for a key, in the object or in the shapes that it adds, and marks it as produced.
    fn find(&mut self, object: &str, key: &str, value: &Value) -> Option<Entry> {
        let entries = self.listed.get(object)?.clone();
        entries.into_iter().find_map(|entry| {
            let found = match entry {
                Entry::Shape(shape) => self.find(shape, key, value)?,
                Entry::Key(name) | Entry::KeyWithShape(name, _) => {
                    (name == key || name == "NAME").then_some(entry)?
                }
            };
            // A key whose value is `null` or `[]` does not confirm the shape that the page gives it.
            if !matches!(entry, Entry::KeyWithShape(..)) || contains_object(value) {
                self.produced.insert((object.into(), entry));
            }
            Some(found)
        })
    }

    fn visit(&mut self, object: &str, value: &Value) {
        match value {
            Value::Array(elements) => {
                let brackets = if object.ends_with('*') { "" } else { "[]" };
                for element in elements {
                    self.visit(&format!("{object}{brackets}"), element);
                }
            }
            Value::Object(members) => {
                for (key, value) in members {
                    let path = format!("{}.{key}", object.trim_end_matches('.'));
                    match self.find(object, key, value) {
                        Some(Entry::KeyWithShape(_, shape)) => self.visit(shape, value),
                        Some(_) => self.visit(&path, value),
                        None => _ = self.faults.insert(format!("not on the page: {path}")),
                    }
                }
            }
            _ => {}
        }
    }

    /// Runs the command that a section is named after, with more arguments and with standard input.
    fn run(&mut self, section: &str, arguments: &[&str], input: &str) {
        let words = section.split(' ').chain(arguments.iter().copied());
        let words: Vec<_> = words.chain(["--json"]).collect();
        let run = p21(&words, input);
        assert!(!run.out.is_empty(), "{words:?}: {}", run.err);
        for line in run.json_lines() {
            self.visit(&format!("{section} ."), &line);
        }
    }

    fn into_faults(mut self) -> BTreeSet<String> {
        for (object, entries) in self.listed {
            for entry in entries {
                if !self.produced.contains(&(object.clone(), entry)) {
                    let fault = format!("produced by no run: {entry:?} of {object}");
                    self.faults.insert(fault);
                }
            }
        }
        self.faults
    }
}

fn contains_object(value: &Value) -> bool {
    match value {
        Value::Array(elements) => elements.iter().any(contains_object),
        other => other.is_object(),
    }
}

/// Runs every command on inputs that together produce every key. A new key may need a new run.
fn run_all(page: &mut Comparison) {
    let read = |path| fs::read_to_string(path).unwrap();
    let rare = read("tests/command/rare-cover.txt");
    let rare_cover = read(COVER).replace("#120=", &format!("{rare}#120="));
    let damaged = bracket_with("(#20,#26)", "(#20 #26)");
    let dangling: String = (100..1200).map(|id| format!("#{id}=A(#99);")).collect();
    let edited = read(EDITION3)
        .replace("edition3.stp", "edited.stp")
        .replace("<first>", "<third>")
        .replace(",.T.,", ",.F.,")
        .replace("ENDSEC;\nEND-", "#3=BOLT(-1.);\nENDSEC;\nEND-");
    let tables = tempfile::tempdir().unwrap();

    page.run("info", &[BRACKET], "");
    page.run("info", &[EDITION3], "");
    page.run("check", &["missing.stp"], "");
    page.run("check", &["-"], &bracket_with("#1=", &(dangling + "#1=")));
    page.run("show", &[EDITION3, "1"], "");
    page.run("list", &[BRACKET], "");
    page.run("refs", &[BRACKET, "20"], "");
    page.run("header", &[EDITION3], "");
    page.run("diff", &[EDITION3, "-", "--header"], &edited);
    page.run("diff", &["-", EDITION3], &edited);
    for section in ["tree", "bom", "bom --levels", "occurrences", "props"] {
        page.run(section, &[TRAILER], "");
    }
    for section in ["groups", "ids", "cardinalities"] {
        page.run(section, &[TRAILER], "");
    }
    page.run("tree", &["-"], &damaged);
    page.run("placements", &[TABLE], "");
    page.run("materials", &[TABLE], "");
    for section in ["props", "styles", "pmi"] {
        page.run(section, &["-"], &rare_cover);
    }
    page.run("validate", &[EDITION3, "missing.stp"], "");
    page.run("validate", &["-", "--schema", SHOP], &edited);
    page.run("schema", &[SHOP], "");
    let faulty_schema = tables.path().join("faulty.exp");
    fs::write(&faulty_schema, read(SHOP).replace("REAL", "undeclared")).unwrap();
    page.run("schema", &[faulty_schema.to_str().unwrap()], "");
    let tables = tables.path().join("tables");
    page.run("import", &[BRACKET, "-o", tables.to_str().unwrap()], "");
}

#[test]
fn the_page_lists_exactly_the_keys_that_are_printed() {
    let mut page = Comparison::new(PAGE);
    run_all(&mut page);
    let faults = page.into_faults();
    assert!(faults.is_empty(), "docs/json.md: {faults:#?}");
}

#[test]
fn each_command_with_json_has_a_section() {
    let page = Comparison::new(PAGE);
    for command in subcommands() {
        let help = p21(&[&command, "--help"], "").out;
        let has_json = help.lines().any(|it| it.trim().starts_with("--json"));
        let has_section = page.listed.contains_key(&format!("{command} ."));
        assert_eq!(has_section, has_json, "docs/json.md: section `{command}`");
    }
}

#[test]
fn the_example_on_the_page_is_real() {
    let answer = p21(&["bom", TABLE, "--json"], "").json();
    let parts = answer["parts"].as_array().unwrap().iter();
    let lines: String = parts
        .map(|part| format!("[{},{}]\n", part["id"], part["quantity"]))
        .collect();
    assert!(PAGE.contains(&format!("'\n{lines}```")), "{lines}");
}
