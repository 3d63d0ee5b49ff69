//! Stores the source texts of a schema and its imports, and locates diagnostics in them.

use std::fs;
use std::path::Path;
use std::sync::Arc;

use encoding_rs::{Encoding, WINDOWS_1252};

use crate::diagnostic::{Code, Diagnostic, Error, ErrorKind, Locator, Result};

/// A range of [`Sources`].
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Span {
    pub(super) start: usize,
    pub(super) end: usize,
}

/// All texts concatenated, so that one offset identifies both the file and the position.
#[derive(Default)]
pub(super) struct Sources {
    text: String,
    files: Vec<(Span, Option<Arc<Path>>)>,
}

impl Sources {
    pub(super) fn add(&mut self, text: &str, path: Option<&Path>) -> Span {
        let start = self.text.len();
        self.text.push_str(text.trim_start_matches('\u{feff}'));
        let end = self.text.len();
        // The separator keeps the end offset of one file distinct from the start of the next.
        self.text.push('\n');
        self.files.push((Span { start, end }, path.map(Arc::from)));
        Span { start, end }
    }

    pub(super) fn len(&self) -> usize {
        self.text.len()
    }

    pub(super) fn text(&self, span: Span) -> &str {
        &self.text[span.start..span.end]
    }

    /// Gives each diagnostic its file, line and column.
    pub(super) fn locate(&self, mut diagnostics: Vec<Diagnostic>) -> Vec<Diagnostic> {
        diagnostics.sort_by_key(|diagnostic| diagnostic.offset);
        let mut rest = &mut diagnostics[..];
        for (span, path) in &self.files {
            let count = rest.partition_point(|d| d.offset <= Some(span.end as u64));
            let (own, later) = rest.split_at_mut(count);
            for diagnostic in own.iter_mut() {
                diagnostic.offset = diagnostic.offset.map(|at| at - span.start as u64);
                diagnostic.file.clone_from(path);
            }
            Locator::locate_all(self.text(*span).as_bytes(), own);
            rest = later;
        }
        diagnostics
    }

    pub(super) fn error(&self, diagnostics: Vec<Diagnostic>) -> Error {
        let kind = match diagnostics.iter().any(|found| found.code == Code::LIMIT) {
            true => ErrorKind::Limit,
            false => ErrorKind::InvalidSchema,
        };
        Error::from_diagnostics(kind, self.locate(diagnostics))
    }
}

/// Reads a text file. EXPRESS itself is ASCII, so a legacy code page only shows in remarks.
pub(super) fn read(path: &Path) -> Result<String> {
    let bytes = fs::read(path)
        .map_err(|error| Error::io(format_args!("cannot open {}", path.display()), error))?;
    if let Some((encoding, _)) = Encoding::for_bom(&bytes) {
        return Ok(encoding.decode_with_bom_removal(&bytes).0.into_owned());
    }
    Ok(String::from_utf8(bytes)
        .unwrap_or_else(|error| WINDOWS_1252.decode(error.as_bytes()).0.into_owned()))
}
