//! What an import reports: its progress after each file, and its summary at the end.

use std::path::Path;

use crate::Diagnostic;

/// A file that an [`Import`](super::Import) has just dealt with.
#[derive(Clone, Copy, Debug)]
pub struct ImportProgress<'a> {
    pub(super) path: &'a Path,
    pub(super) done: u64,
    pub(super) total: u64,
    pub(super) error: Option<&'a Diagnostic>,
}

impl<'a> ImportProgress<'a> {
    /// Its absolute path.
    pub fn path(&self) -> &'a Path {
        self.path
    }

    /// The files so far, this one included.
    pub fn done(&self) -> u64 {
        self.done
    }

    /// The number of files in this run.
    pub fn total(&self) -> u64 {
        self.total
    }

    /// Its first error, if it was read in this run and failed.
    pub fn error(&self) -> Option<&'a Diagnostic> {
        self.error
    }
}

/// What a run of an [`Import`](super::Import) did, within its paths and its shard.
#[derive(Clone, Debug, Default)]
pub struct ImportSummary {
    pub(super) read: u64,
    pub(super) bytes: u64,
    pub(super) unchanged: u64,
    pub(super) failed: u64,
    pub(super) removed: u64,
    pub(super) skipped: u64,
    pub(super) diagnostics: Vec<Diagnostic>,
}

impl ImportSummary {
    /// The files that it read or tried to read.
    pub fn read(&self) -> u64 {
        self.read
    }

    /// The size of those files, as they are stored.
    pub fn bytes(&self) -> u64 {
        self.bytes
    }

    /// The files whose rows were up to date.
    pub fn unchanged(&self) -> u64 {
        self.unchanged
    }

    /// The files, read or unchanged, whose status is not `ok`; the table `diagnostics` says why.
    /// This also counts files that could not be read and kept their rows; see
    /// [`diagnostics`](Self::diagnostics).
    pub fn failed(&self) -> u64 {
        self.failed
    }

    /// The files whose rows it removed, because they no longer exist.
    pub fn removed(&self) -> u64 {
        self.removed
    }

    /// The files in folders that were skipped, because they are hidden or are not exchange files.
    pub fn skipped(&self) -> u64 {
        self.skipped
    }

    /// The findings that are in no table. An error is a path that is missing or has lost all its
    /// files, or a folder that cannot be listed; the rows of the files below it stay. A file that
    /// could not be read and kept its rows is a warning.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }
}
