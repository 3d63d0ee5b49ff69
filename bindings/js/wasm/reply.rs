//! What goes back to JavaScript: data, bytes, or why a call failed.

use std::error::Error as _;
use std::io::{self, Write};

use part21::{Diagnostic, Error, InstanceId};
use serde::Serialize;
use serde_json::ser::{CompactFormatter, Formatter, Serializer};

pub type Outcome<T = Reply> = Result<T, Failure>;

#[derive(Clone, Copy)]
pub enum Format {
    Json = 0,
    Bytes = 1,
    /// The JSON of a [`Failure`].
    Failure = 2,
}

pub struct Reply {
    pub format: Format,
    pub bytes: Vec<u8>,
}

impl Reply {
    pub fn json(value: impl Serialize) -> Outcome {
        let mut bytes = Vec::with_capacity(256);
        value.serialize(&mut Serializer::with_formatter(&mut bytes, ExactIntegers))?;
        let format = Format::Json;
        Ok(Self { format, bytes })
    }

    pub fn bytes(bytes: Vec<u8>) -> Outcome {
        let format = Format::Bytes;
        Ok(Self { format, bytes })
    }

    pub fn failure(failure: &Failure) -> Self {
        let bytes = Self::json(failure).map(|it| it.bytes).unwrap_or_default();
        let format = Format::Failure;
        Self { format, bytes }
    }
}

/// Writes an integer that `JSON.parse` would round as `{"$bigint":"digits"}`.
struct ExactIntegers;

const MAX_SAFE_INTEGER: u64 = (1 << 53) - 1;

impl Formatter for ExactIntegers {
    fn write_u64<W: Write + ?Sized>(&mut self, out: &mut W, value: u64) -> io::Result<()> {
        match value <= MAX_SAFE_INTEGER {
            true => CompactFormatter.write_u64(out, value),
            false => write!(out, r#"{{"$bigint":"{value}"}}"#),
        }
    }

    fn write_i64<W: Write + ?Sized>(&mut self, out: &mut W, value: i64) -> io::Result<()> {
        if value < 0 && value.unsigned_abs() > MAX_SAFE_INTEGER {
            return write!(out, r#"{{"$bigint":"{value}"}}"#);
        }
        out.write_all(if value < 0 { b"-" } else { b"" })?;
        self.write_u64(out, value.unsigned_abs())
    }
}

/// A diagnostic with its source line, as a page needs it.
#[derive(Serialize)]
pub struct WithExcerpt {
    #[serde(flatten)]
    diagnostic: Diagnostic,
    /// The line before, at and after the fault. Byte offsets would be of no use in JavaScript.
    #[serde(skip_serializing_if = "Option::is_none")]
    excerpt: Option<[String; 3]>,
}

impl WithExcerpt {
    pub fn all(diagnostics: &[Diagnostic]) -> Vec<Self> {
        diagnostics.iter().map(Self::new).collect()
    }

    fn new(diagnostic: &Diagnostic) -> Self {
        let excerpt = diagnostic.location().map(|place| {
            let (line, mark) = (place.excerpt(), place.mark());
            let pieces = [0..mark.start, mark.clone(), mark.end..line.len()];
            pieces.map(|piece| line.get(piece).unwrap_or_default().to_owned())
        });
        Self {
            diagnostic: diagnostic.clone(),
            excerpt,
        }
    }
}

/// The fields of a `Part21Error`.
#[derive(Serialize)]
pub struct Failure {
    kind: String,
    message: String,
    instance: Option<InstanceId>,
    diagnostics: Vec<WithExcerpt>,
}

impl Failure {
    pub fn invalid_value(message: impl ToString) -> Self {
        Self {
            kind: "InvalidValue".into(),
            message: message.to_string(),
            instance: None,
            diagnostics: Vec::new(),
        }
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        let cause = error.source().and_then(|it| it.downcast_ref::<io::Error>());
        Self {
            kind: match cause.map(io::Error::kind) {
                Some(io::ErrorKind::OutOfMemory) => "OutOfMemory".into(),
                _ => format!("{:?}", error.kind()),
            },
            message: format!("{error:#}"),
            instance: error.instance(),
            diagnostics: WithExcerpt::all(error.diagnostics()),
        }
    }
}

impl From<serde_json::Error> for Failure {
    fn from(error: serde_json::Error) -> Self {
        Self::invalid_value(error)
    }
}
