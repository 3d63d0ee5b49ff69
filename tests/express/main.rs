//! Loading EXPRESS schemas, and validating files against them.

mod built_in;
mod builtins;
mod cases;
#[cfg(feature = "cli")]
mod command;
mod declared;
mod expressions;
mod loading;
mod operators;
mod published;
mod rules;
mod shortcuts;
mod stack;
mod structure;
mod walks;

use std::path::PathBuf;

use part21::validate::{Report, Validator};
use part21::{Limits, Reader, Schema};

/// A path in the public test data, which is outside the repository.
fn shared(path: &str) -> PathBuf {
    [env!("CARGO_MANIFEST_DIR"), "../shared", path]
        .iter()
        .collect()
}

fn schema(declarations: &str) -> Schema {
    Schema::parse(&format!("SCHEMA s; {declarations} END_SCHEMA;")).unwrap()
}

fn file(data: &str) -> String {
    format!(
        "ISO-10303-21;HEADER;FILE_DESCRIPTION((''),'2;1');\
         FILE_NAME('','2024-01-02T03:04:05',(''),(''),'','','');FILE_SCHEMA(('S'));ENDSEC;\n\
         DATA;\n{data}\nENDSEC;END-ISO-10303-21;"
    )
}

fn validate_with(reader: Reader, validator: &Validator, data: &str) -> Report {
    let text = file(data);
    validator
        .validate(&reader.parse(text.as_bytes()).unwrap())
        .unwrap()
}

fn validate(schema: &Schema, data: &str) -> Report {
    validate_with(Reader::new().schema(schema), &Validator::new(), data)
}

fn validate_structure(schema: &Schema, data: &str) -> Report {
    validate_with(
        Reader::new().schema(schema),
        &Validator::new().structure_only(),
        data,
    )
}

fn validate_within(steps: u64, schema: &Schema, data: &str) -> Report {
    let reader = Reader::new()
        .schema(schema)
        .limits(Limits::new().rule_steps(steps));
    validate_with(reader, &Validator::new(), data)
}

/// Each finding as its instance, and its rule or else its code.
fn findings(report: &Report) -> Vec<String> {
    let describe = |finding: &part21::Diagnostic| {
        let instance = finding.instance().map_or("-".into(), |id| id.to_string());
        format!(
            "{instance} {}",
            finding.rule().unwrap_or(finding.code().as_str())
        )
    };
    report.diagnostics().iter().map(describe).collect()
}

fn tally(report: &Report) -> [u64; 3] {
    [report.passed(), report.failed(), report.undecided()]
}
