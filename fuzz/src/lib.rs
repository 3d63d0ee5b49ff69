//! What the fuzz targets share.

pub mod answers;
pub mod assembly;
pub mod mutation;

use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::{self, Read};
use std::sync::LazyLock;

use part21::{Code, Diagnostic, Model, Reader, printable};

/// For the targets that need files.
pub static FOLDER: LazyLock<tempfile::TempDir> = LazyLock::new(|| tempfile::tempdir().unwrap());

/// Makes a target's choices from the content of its input, so that a seed can be a plain file.
pub fn content_rng(bytes: &[u8]) -> fastrand::Rng {
    let mut hasher = DefaultHasher::new();
    bytes.hash(&mut hasher);
    fastrand::Rng::with_seed(hasher.finish())
}

/// The text before and after a line `====`.
pub fn split_input(bytes: &[u8]) -> Option<(&[u8], &[u8])> {
    const LINE: &[u8] = b"\n====\n";
    let at = bytes.windows(LINE.len()).position(|it| it == LINE)?;
    Some((&bytes[..at], &bytes[at + LINE.len()..]))
}

/// The value, or `None` after a check that the error's message has no control characters.
pub fn fit_for_terminal<T>(result: part21::Result<T>) -> Option<T> {
    result
        .inspect_err(|error| assert_eq!(printable(&error.to_string()), error.to_string()))
        .ok()
}

pub fn forgiving() -> Reader {
    Reader::new().recover()
}

pub fn records(model: &Model<'_>) -> Vec<String> {
    model
        .instances()
        .map(|instance| instance.to_string())
        .collect()
}

pub fn written(model: &Model<'_>) -> Vec<u8> {
    let mut text = Vec::new();
    model.write(&mut text).unwrap();
    text
}

/// The text, and whether a warning says that it does not conform.
pub fn normalized(model: &Model<'_>) -> (Vec<u8>, bool) {
    let mut text = Vec::new();
    let warnings = model.normalized().write(&mut text).unwrap();
    (
        text,
        warnings
            .iter()
            .any(|warning| warning.code() == Code::NOT_REPAIRED),
    )
}

/// What a stream and a load have in common: all but duplicate instances and dangling references.
#[derive(Debug, PartialEq)]
pub struct Reading {
    pub records: Vec<String>,
    header: String,
    diagnostics: Vec<String>,
}

impl Reading {
    fn new(records: Vec<String>, header: String, diagnostics: &[Diagnostic]) -> Self {
        let is_local = |found: &&Diagnostic| {
            !matches!(found.code(), Code::DANGLING_REFERENCE | Code::DUPLICATE_ID)
        };
        let mut diagnostics: Vec<_> = diagnostics
            .iter()
            .filter(is_local)
            .map(Diagnostic::to_string)
            .collect();
        diagnostics.sort();
        Self {
            records,
            header,
            diagnostics,
        }
    }

    pub fn of_model(model: &Model<'_>) -> Self {
        Self::new(
            records(model),
            format!("{:?}", model.header()),
            model.diagnostics(),
        )
    }

    /// Each read of the input gives at most `size` bytes.
    pub fn of_stream(reader: &Reader, bytes: &[u8], size: usize) -> part21::Result<Self> {
        let mut stream = reader.stream(Trickle(bytes, size))?;
        let (mut records, mut seen) = (Vec::new(), std::collections::HashSet::new());
        while let Some(instance) = stream.next_instance()? {
            records.extend(seen.insert(instance.id()).then(|| instance.to_string()));
        }
        Ok(Self::new(
            records,
            format!("{:?}", stream.header()),
            stream.diagnostics(),
        ))
    }
}

struct Trickle<'b>(&'b [u8], usize);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = buffer.len().min(self.1);
        self.0.read(&mut buffer[..length])
    }
}
