//! What went wrong, and where: diagnostics about a file, and the errors that calls return.

mod code;
mod error;
mod id;
mod location;
mod log;
mod printable;

use std::fmt;
use std::path::Path;
use std::sync::Arc;

pub use code::Code;
pub(crate) use code::codes;
pub use error::{Error, ErrorKind, Result};
pub use id::InstanceId;
pub use location::Location;
pub(crate) use location::Locator;
pub(crate) use log::Log;
pub use printable::printable;

/// How much a [`Diagnostic`] matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Severity {
    /// The file does not conform, but its meaning is clear.
    Warning,
    /// Data is lost or ambiguous.
    Error,
}

impl fmt::Display for Severity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Warning => "warning",
            Self::Error => "error",
        })
    }
}

/// One finding about a file.
///
/// It prints as `file:line:column: severity[code]: message`, with control characters escaped.
///
/// ```
/// use part21::Code;
/// let model = part21::parse(b"ISO-10303-21;DATA;\n#1=A(#7);ENDSEC;END-ISO-10303-21;")?;
/// let found = model.diagnostics().iter().find(|it| it.code() == Code::DANGLING_REFERENCE);
/// assert_eq!(
///     found.unwrap().to_string(),
///     "2:6: warning[dangling-reference]: #1 refers to #7, which is not defined"
/// );
/// # Ok::<(), part21::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub(crate) severity: Severity,
    pub(crate) code: Code,
    pub(crate) message: String,
    /// Where in the text it is; a [`Locator`] turns this into `location`.
    pub(crate) offset: Option<u64>,
    pub(crate) location: Option<Location>,
    pub(crate) file: Option<Arc<Path>>,
    pub(crate) instance: Option<InstanceId>,
    pub(crate) rule: Option<Box<str>>,
    pub(crate) omitted: u64,
}

impl Diagnostic {
    pub(crate) fn new(severity: Severity, code: Code, message: impl Into<String>) -> Self {
        Self {
            severity,
            code,
            message: message.into(),
            offset: None,
            location: None,
            file: None,
            instance: None,
            rule: None,
            omitted: 0,
        }
    }

    pub(crate) fn warning(code: Code, message: impl Into<String>) -> Self {
        Self::new(Severity::Warning, code, message)
    }

    pub(crate) fn error(code: Code, message: impl Into<String>) -> Self {
        Self::new(Severity::Error, code, message)
    }

    pub(crate) fn at(mut self, offset: u64) -> Self {
        self.offset = Some(offset);
        self
    }

    pub(crate) fn about(mut self, instance: impl Into<Option<InstanceId>>) -> Self {
        self.instance = instance.into();
        self
    }

    /// Whether data was lost.
    pub fn severity(&self) -> Severity {
        self.severity
    }

    /// The kind of finding. Codes are stable, while messages may be reworded.
    pub fn code(&self) -> Code {
        self.code
    }

    /// The cause, for people. It may quote the file: see [`printable`].
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The path that was opened, if the input came from one.
    pub fn file(&self) -> Option<&Path> {
        self.file.as_deref()
    }

    /// The place in the text. An instance added by an edit has none.
    pub fn location(&self) -> Option<&Location> {
        self.location.as_ref()
    }

    /// The instance concerned, where there is one.
    pub fn instance(&self) -> Option<InstanceId> {
        self.instance
    }

    /// The rule concerned, as `declaring_entity_or_type.label` in lower case.
    pub fn rule(&self) -> Option<&str> {
        self.rule.as_deref()
    }

    /// How many later findings of this kind were counted but not listed.
    pub fn omitted(&self) -> u64 {
        self.omitted
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(file) = &self.file {
            write!(f, "{}:", printable(&file.to_string_lossy()))?;
        }
        if let Some(location) = &self.location {
            write!(f, "{}:{}:", location.line(), location.column())?;
        }
        if self.file.is_some() || self.location.is_some() {
            f.write_str(" ")?;
        }
        let message = printable(&self.message);
        write!(f, "{}[{}]: {message}", self.severity, self.code)?;
        if self.omitted > 0 {
            write!(f, " (and {} more like it)", self.omitted)?;
        }
        Ok(())
    }
}
