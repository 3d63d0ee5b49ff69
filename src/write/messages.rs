//! The errors and warnings that the writers share.

use crate::diagnostic::{Code, Diagnostic, Error};
use crate::model::Model;

pub(super) fn failed(error: std::io::Error) -> Error {
    Error::io("cannot write the output", error)
}

pub(super) fn voided_signature(model: &Model<'_>) -> Option<Diagnostic> {
    let message = "the file is signed, and what was written differs from what was signed: its signatures are void";
    model
        .signatures()
        .next()
        .map(|_| in_file(model, Diagnostic::warning(Code::SIGNATURE_VOIDED, message)))
}

pub(super) fn in_file(model: &Model<'_>, diagnostic: Diagnostic) -> Diagnostic {
    Diagnostic {
        file: model.source.path.clone(),
        ..diagnostic
    }
}
