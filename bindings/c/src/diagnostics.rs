//! Warnings and errors about a file, and lists of them.

use std::ffi::c_char;
use std::mem::MaybeUninit;

use part21::{Diagnostic, Location, Severity};

use crate::arguments::{element, required};
use crate::error::{Result, guard, p21_error, p21_status, status};
use crate::string::{lend, p21_string};

/// How much a diagnostic matters. Later versions may add severities.
#[repr(i32)]
pub enum p21_severity {
    /// The diagnostic is NULL.
    P21_SEVERITY_NONE = 0,
    /// The file does not conform, but its meaning is clear.
    P21_SEVERITY_WARNING = 1,
    /// Data is lost or ambiguous.
    P21_SEVERITY_ERROR = 2,
}

/// A list of diagnostics.
pub struct p21_diagnostics(Vec<p21_diagnostic>);

/// One warning or error about a file. It belongs to its list.
pub struct p21_diagnostic {
    found: Diagnostic,
    code: p21_string,
    message: p21_string,
    text: p21_string,
}

impl p21_diagnostics {
    pub(crate) fn new(all: &[Diagnostic]) -> Self {
        let convert = |found: &Diagnostic| p21_diagnostic {
            found: found.clone(),
            code: p21_string::new(found.code().as_str()),
            message: p21_string::new(found.message()),
            text: p21_string::new(found.to_string()),
        };
        Self(all.iter().map(convert).collect())
    }
}

/// Runs the body of a function with a `warnings` parameter. Stores them, or NULL on failure.
pub fn with_warnings(
    warnings: Option<&mut MaybeUninit<Option<Box<p21_diagnostics>>>>,
    error: Option<&mut MaybeUninit<Option<Box<p21_error>>>>,
    body: impl FnOnce() -> Result<Vec<Diagnostic>>,
) -> p21_status {
    let warnings = warnings.map(|warnings| warnings.write(None));
    status(error, || {
        let found = body()?;
        if let Some(warnings) = warnings {
            *warnings = Some(Box::new(p21_diagnostics::new(&found)));
        }
        Ok(())
    })
}

/// The number of diagnostics.
#[unsafe(no_mangle)]
pub extern "C" fn p21_diagnostics_len(diagnostics: Option<&p21_diagnostics>) -> usize {
    diagnostics.map_or(0, |all| all.0.len())
}

/// One of the diagnostics.
#[unsafe(no_mangle)]
pub extern "C" fn p21_diagnostics_at<'a>(
    diagnostics: Option<&'a p21_diagnostics>,
    index: usize,
    error: Option<&mut MaybeUninit<Option<Box<p21_error>>>>,
) -> Option<&'a p21_diagnostic> {
    guard(error, || {
        element(&required(diagnostics, "diagnostics")?.0, index)
    })
    .ok()
}

/// Frees a list of diagnostics.
#[unsafe(no_mangle)]
pub extern "C" fn p21_diagnostics_free(diagnostics: Option<Box<p21_diagnostics>>) {
    drop(diagnostics);
}

/// Whether it is a warning or an error.
#[unsafe(no_mangle)]
pub extern "C" fn p21_diagnostic_severity(diagnostic: Option<&p21_diagnostic>) -> p21_severity {
    match diagnostic.map(|it| it.found.severity()) {
        None => p21_severity::P21_SEVERITY_NONE,
        Some(Severity::Warning) => p21_severity::P21_SEVERITY_WARNING,
        Some(_) => p21_severity::P21_SEVERITY_ERROR,
    }
}

/// The kind of diagnostic, such as "syntax". Codes are stable, while messages may be reworded.
#[unsafe(no_mangle)]
pub extern "C" fn p21_diagnostic_code(
    diagnostic: Option<&p21_diagnostic>,
    len: Option<&mut MaybeUninit<usize>>,
) -> *const c_char {
    lend(diagnostic.map(|it| &it.code), len)
}

/// The message. It may contain control characters from the file.
#[unsafe(no_mangle)]
pub extern "C" fn p21_diagnostic_message(
    diagnostic: Option<&p21_diagnostic>,
    len: Option<&mut MaybeUninit<usize>>,
) -> *const c_char {
    lend(diagnostic.map(|it| &it.message), len)
}

/// A line that is safe to print: `file:line:column: severity[code]: message`.
#[unsafe(no_mangle)]
pub extern "C" fn p21_diagnostic_text(
    diagnostic: Option<&p21_diagnostic>,
    len: Option<&mut MaybeUninit<usize>>,
) -> *const c_char {
    lend(diagnostic.map(|it| &it.text), len)
}

fn location(diagnostic: Option<&p21_diagnostic>) -> Option<&Location> {
    diagnostic?.found.location()
}

/// The line, counted from 1, or 0 if there is none.
#[unsafe(no_mangle)]
pub extern "C" fn p21_diagnostic_line(diagnostic: Option<&p21_diagnostic>) -> u64 {
    location(diagnostic).map_or(0, Location::line)
}

/// The column in characters, counted from 1, or 0 if there is none.
#[unsafe(no_mangle)]
pub extern "C" fn p21_diagnostic_column(diagnostic: Option<&p21_diagnostic>) -> u64 {
    location(diagnostic).map_or(0, Location::column)
}

/// The number of the instance concerned, or 0 if there is none.
#[unsafe(no_mangle)]
pub extern "C" fn p21_diagnostic_instance(diagnostic: Option<&p21_diagnostic>) -> u64 {
    let id = diagnostic.and_then(|it| it.found.instance());
    id.map_or(0, |id| id.get())
}

/// How many later diagnostics of this kind were counted but not listed.
#[unsafe(no_mangle)]
pub extern "C" fn p21_diagnostic_omitted(diagnostic: Option<&p21_diagnostic>) -> u64 {
    diagnostic.map_or(0, |it| it.found.omitted())
}
