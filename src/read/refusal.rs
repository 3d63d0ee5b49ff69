//! Turns the diagnostics of a file that is refused into an error.

use crate::diagnostic::{Code, Diagnostic, Error, ErrorKind};

/// Whether this diagnostic refuses the input even for a reader that recovers.
pub(super) fn is_fatal(diagnostic: &Diagnostic) -> bool {
    matches!(diagnostic.code, Code::LIMIT | Code::NOT_PART21)
}

/// If the text is unrecognizable and its container is damaged, reports the damage as the cause.
pub(super) fn blame_container(found: &mut [Diagnostic]) {
    let cause = found
        .iter()
        .find(|found| found.code == Code::CONTAINER)
        .map(|found| found.message.clone());
    if let Some((refusal, cause)) = found
        .iter_mut()
        .find(|found| found.code == Code::NOT_PART21)
        .zip(cause)
    {
        refusal.message = cause;
    }
}

pub(super) fn refusal(diagnostics: Vec<Diagnostic>) -> Error {
    match diagnostics.iter().find(|found| found.code == Code::LIMIT) {
        Some(limit) => Error::from_diagnostics(ErrorKind::Limit, vec![limit.clone()]),
        None => Error::from_diagnostics(ErrorKind::InvalidFile, diagnostics),
    }
}
