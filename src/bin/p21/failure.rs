//! The exit status, and the errors that end a command.

use std::io;

use part21::{Diagnostic, Error, ErrorKind, Severity};

use crate::stderr;

/// The exit status. If several apply, the highest is used.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    Done = 0,
    /// The file has errors, or differs.
    Faulty = 1,
    /// The arguments are wrong, or input or output failed.
    Failed = 2,
}

impl Status {
    pub fn of(diagnostics: &[Diagnostic]) -> Self {
        let has_errors = diagnostics
            .iter()
            .any(|found| found.severity() == Severity::Error);
        if has_errors { Self::Faulty } else { Self::Done }
    }
}

pub type Outcome<T = Status> = Result<T, Failure>;

#[derive(Debug)]
pub enum Failure {
    Library(Error),
    Message(Status, String),
}

impl Failure {
    pub fn usage(message: impl Into<String>) -> Self {
        Self::Message(Status::Failed, message.into())
    }

    /// Prints the failure on standard error, and returns the exit status for it.
    pub fn report(self) -> Status {
        let error = match self {
            Self::Library(error) => error,
            Self::Message(status, message) => {
                stderr::error(&message);
                return status;
            }
        };
        match error.diagnostics() {
            [] => stderr::error(&format!("{error:#}")),
            diagnostics => stderr::diagnostics(diagnostics),
        }
        match error.kind() {
            ErrorKind::Io | ErrorKind::InvalidValue | ErrorKind::NotFound => Status::Failed,
            _ => Status::Faulty,
        }
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Library(error)
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Self::Library(error.into())
    }
}
