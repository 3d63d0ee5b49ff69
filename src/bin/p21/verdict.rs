//! Prints the result of `check` or `validate` for one file.

use std::io::Write;
use std::path::Path;

use part21::{Diagnostic, printable};
use serde_json::json;

use crate::failure::{Failure, Outcome, Status};
use crate::terminal::Out;
use crate::{json, stderr};

/// Prints the diagnostics of a file, and a line that counts them.
pub fn print(file: &Path, diagnostics: &[Diagnostic], as_json: bool, out: &mut Out) -> Outcome {
    let name = file.to_string_lossy();
    if as_json {
        json::print(out, &json!({"file": name, "diagnostics": diagnostics}))?;
    } else {
        stderr::diagnostics(diagnostics);
        writeln!(
            out,
            "{}: {}",
            printable(&name),
            stderr::summary(diagnostics)
        )?;
    }
    out.flush()?;
    Ok(Status::of(diagnostics))
}

/// Reports a file that could not be loaded. Returns a status, so that later files are still checked.
pub fn print_failure(file: &Path, failure: Failure, as_json: bool, out: &mut Out) -> Outcome {
    let message = match &failure {
        Failure::Library(error) if !error.diagnostics().is_empty() => {
            return print(file, error.diagnostics(), as_json, out);
        }
        Failure::Library(error) => format!("{error:#}"),
        Failure::Message(_, message) => message.clone(),
    };
    if as_json {
        let diagnostic = json!({
            "severity": "error", "code": "io", "message": message, "line": null, "column": null, "instance": null,
        });
        json::print(
            out,
            &json!({"file": file.to_string_lossy(), "diagnostics": [diagnostic]}),
        )?;
    }
    Ok(failure.report())
}
