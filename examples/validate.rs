//! Validates a file against an EXPRESS schema, such as that of AP242, with all its rules.
//!
//! `cargo run --release --example validate ap242.exp part.stp`

use std::process::ExitCode;

use part21::validate::Validator;
use part21::{Reader, Schema};

fn main() -> Result<ExitCode, Box<dyn std::error::Error>> {
    let arguments: Vec<_> = std::env::args_os().skip(1).collect();
    let [schema, file] = &arguments[..] else {
        return Err("usage: validate SCHEMA FILE".into());
    };
    let model = Reader::new().schema(&Schema::open(schema)?).open(file)?;
    let report = Validator::new().validate(&model)?;
    for diagnostic in report.diagnostics() {
        eprintln!("{diagnostic}");
    }
    println!(
        "rules: {} passed, {} failed, {} undecided",
        report.passed(),
        report.failed(),
        report.undecided()
    );
    Ok(ExitCode::from(u8::from(!report.is_valid())))
}
