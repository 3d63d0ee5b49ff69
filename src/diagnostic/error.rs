//! The error of every fallible call.

use std::{fmt, io};

use super::{Diagnostic, InstanceId, Severity, printable};

/// A result whose error is [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// The kinds of [`Error`] that a caller may want to tell apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// Reading or writing failed; the error's `source` is the [`io::Error`].
    Io,
    /// The file has errors, which [`Error::diagnostics`] lists.
    InvalidFile,
    /// The input exceeds a limit, which the message names.
    Limit,
    /// The caller's progress function asked to stop.
    Cancelled,
    /// An instance does not hold what its entity or module prescribes.
    InvalidInstance,
    /// A value given by the caller cannot be used or written.
    InvalidValue,
    /// There is no such instance, attribute, entity or schema.
    NotFound,
    /// An instance cannot be removed, because others refer to it.
    StillReferenced,
    /// An EXPRESS schema has errors.
    InvalidSchema,
}

/// Why a call failed. It prints with control characters escaped.
///
/// As is usual in Rust, `{}` leaves out the [`io::Error`] that `source` gives, so that a reporter
/// such as anyhow prints it once. `{:#}` and `{:?}` include it.
///
/// ```
/// let error = part21::open("missing.stp").unwrap_err();
/// assert_eq!(error.to_string(), "cannot read missing.stp");
/// assert!(format!("{error:#}").contains("(os error 2)"));
/// ```
pub struct Error(Box<Details>);

struct Details {
    kind: ErrorKind,
    message: String,
    instance: Option<InstanceId>,
    diagnostics: Vec<Diagnostic>,
    source: Option<io::Error>,
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self(Box::new(Details {
            kind,
            message: message.into(),
            instance: None,
            diagnostics: Vec::new(),
            source: None,
        }))
    }

    pub(crate) fn invalid_value(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::InvalidValue, message)
    }

    /// `action` says what failed, as in "cannot open a.stp".
    pub(crate) fn io(action: impl fmt::Display, source: io::Error) -> Self {
        // A reader such as `Inflater` has to wrap our own error in an `io::Error`. Unwrap it.
        source.downcast::<Self>().unwrap_or_else(|source| {
            let mut error = Self::new(ErrorKind::Io, action.to_string());
            error.0.source = Some(source);
            error
        })
    }

    /// Takes its message from the first diagnostic that is an error, or else from the first
    /// warning.
    pub(crate) fn from_diagnostics(kind: ErrorKind, diagnostics: Vec<Diagnostic>) -> Self {
        let mut errors = diagnostics.iter().filter(|d| d.severity == Severity::Error);
        let first = errors.next().or(diagnostics.first());
        let mut message = first.map(Diagnostic::to_string).unwrap_or_default();
        match errors.map(|d| 1 + d.omitted).sum::<u64>() {
            0 => {}
            1 => message.push_str(" (and 1 more error)"),
            more => message.push_str(&format!(" (and {more} more errors)")),
        }
        let mut error = Self::new(kind, message);
        error.0.instance = first.and_then(Diagnostic::instance);
        error.0.diagnostics = diagnostics;
        error
    }

    pub(crate) fn about(mut self, instance: InstanceId) -> Self {
        self.0.instance = Some(instance);
        self
    }

    /// What kind of failure this is.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The instance concerned, where there is one.
    pub fn instance(&self) -> Option<InstanceId> {
        self.0.instance
    }

    /// All findings about a file or schema that was refused, warnings included.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.0.diagnostics
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", printable(&self.0.message))?;
        match &self.0.source {
            Some(source) if f.alternate() => write!(f, ": {}", printable(&source.to_string())),
            _ => Ok(()),
        }
    }
}

impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        Some(self.0.source.as_ref()?)
    }
}

/// Shows the message and its cause, since this is what `main` and `unwrap` print.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}: {self:#}", self.kind())
    }
}

impl From<io::Error> for Error {
    fn from(source: io::Error) -> Self {
        Self::io("input or output failed", source)
    }
}
