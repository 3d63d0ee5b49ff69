//! Collects diagnostics, counting repeats past a cap instead of keeping them.

use smallvec::SmallVec;

use super::{Code, Diagnostic, InstanceId, Severity};

/// Keeps the first `cap` diagnostics of each code and severity, which must arrive in file order.
/// Appending the logs of consecutive pieces then gives the same list wherever the file was split.
#[derive(Clone, Debug)]
pub(crate) struct Log {
    cap: usize,
    pub(crate) entries: Vec<Diagnostic>,
    tallies: SmallVec<[Tally; 2]>,
}

#[derive(Clone, Debug)]
struct Tally {
    kind: (Code, Severity),
    kept: usize,
    /// The entry that carries the count of those omitted.
    last: usize,
}

impl Log {
    pub(crate) fn new(cap: usize) -> Self {
        Self {
            cap: cap.max(1),
            entries: Vec::new(),
            tallies: SmallVec::new(),
        }
    }

    /// If the cap for this kind is reached, adds `count` to the omitted ones and returns true.
    /// The caller then need not build a message.
    pub(crate) fn omit(&mut self, code: Code, severity: Severity, count: u64) -> bool {
        let tally = self
            .tallies
            .iter()
            .find(|tally| tally.kind == (code, severity));
        let full = tally.filter(|tally| tally.kept >= self.cap);
        full.map(|tally| self.entries[tally.last].omitted += count)
            .is_some()
    }

    pub(crate) fn push(&mut self, diagnostic: Diagnostic) {
        let kind = (diagnostic.code, diagnostic.severity);
        if self.omit(kind.0, kind.1, 1 + diagnostic.omitted) {
            return;
        }
        let last = self.entries.len();
        self.entries.push(diagnostic);
        match self.tallies.iter_mut().find(|tally| tally.kind == kind) {
            Some(tally) => (tally.kept, tally.last) = (tally.kept + 1, last),
            None => self.tallies.push(Tally {
                kind,
                kept: 1,
                last,
            }),
        }
    }

    /// Makes the diagnostic only if it will be kept.
    pub(crate) fn warn(&mut self, code: Code, make: impl FnOnce(Code) -> Diagnostic) {
        if !self.omit(code, Severity::Warning, 1) {
            self.push(make(code));
        }
    }

    /// Adds a warning with a fixed message, at an offset in the text.
    pub(crate) fn warn_at(
        &mut self,
        code: Code,
        message: &str,
        offset: u64,
        id: Option<InstanceId>,
    ) {
        self.warn(code, |code| {
            Diagnostic::warning(code, message).at(offset).about(id)
        });
    }

    pub(crate) fn extend(&mut self, diagnostics: impl IntoIterator<Item = Diagnostic>) {
        diagnostics
            .into_iter()
            .for_each(|diagnostic| self.push(diagnostic));
    }

    /// Empties the log.
    pub(crate) fn take(&mut self) -> Vec<Diagnostic> {
        self.tallies.clear();
        std::mem::take(&mut self.entries)
    }

    pub(crate) fn append(&mut self, later: Self) {
        self.extend(later.entries);
    }

    /// Sorts entries from several logs into file order, and applies the cap again.
    pub(crate) fn merge(cap: usize, mut entries: Vec<Diagnostic>) -> Self {
        entries.sort_by_key(|entry| (entry.offset.unwrap_or(u64::MAX), entry.code));
        let mut log = Self::new(cap);
        log.extend(entries);
        log
    }
}
