//! Reports how far a read has come, and lets the caller stop it.

use std::ops::ControlFlow;
use std::sync::{Arc, Mutex};

use crate::diagnostic::{Error, ErrorKind, Result};
use crate::threads::lock;

/// How far reading has come, in bytes of decompressed text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Progress {
    done: u64,
    total: Option<u64>,
}

impl Progress {
    /// The bytes parsed so far. It never decreases.
    pub fn done(&self) -> u64 {
        self.done
    }

    /// The size of the text, once it is all in memory. It is always `None` for a stream.
    pub fn total(&self) -> Option<u64> {
        self.total
    }
}

pub(super) type Report = Arc<dyn Fn(Progress) -> ControlFlow<()> + Send + Sync>;

/// Counts the bytes done, and calls the progress function. Its methods fail once that has
/// cancelled.
pub(super) struct Meter {
    report: Option<Report>,
    /// `None` once the caller has cancelled.
    progress: Mutex<Option<Progress>>,
}

impl Meter {
    pub(super) fn new(report: Option<Report>) -> Self {
        Self {
            report,
            progress: Mutex::new(Some(Progress::default())),
        }
    }

    pub(super) fn set_total(&self, total: usize) -> Result<()> {
        self.update(|progress| progress.total = Some(total as u64))
    }

    pub(super) fn advance(&self, bytes: usize) -> Result<()> {
        self.update(|progress| {
            progress.done = (progress.done + bytes as u64).min(progress.total.unwrap_or(u64::MAX));
        })
    }

    fn update(&self, change: impl FnOnce(&mut Progress)) -> Result<()> {
        let Some(report) = &self.report else {
            return Ok(());
        };
        let mut progress = lock(&self.progress);
        progress.take_if(|progress| {
            change(progress);
            report(*progress).is_break()
        });
        progress
            .map(drop)
            .ok_or_else(|| Error::new(ErrorKind::Cancelled, "reading was cancelled"))
    }
}
