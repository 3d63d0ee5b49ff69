//! Runs an import: each file is either found unchanged, or read and added to a batch.

use std::io;
use std::mem::{replace, take};
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use blake3::Hash;
use foldhash::HashMap;

use super::batch::Batch;
use super::folder::{Folder, failed};
use super::names::is_there;
use super::options::Import;
use super::plan::{Known, Plan};
use super::reader::{Reading, TableReader};
use super::rows::Pending;
use super::stamp::{Stamp, hash_file};
use super::summary::{ImportProgress, ImportSummary};
use super::tables::Verdict;
use crate::bulk::budget::Budget;
use crate::report::answer::first_error;
use crate::threads::lock;
use crate::{Code, Diagnostic, Error, ErrorKind, Result};

struct Run<'r> {
    import: &'r Import,
    plan: Plan,
    folder: Folder,
    total: u64,
    reader: TableReader,
    stamps: Vec<u64>,
    new_stamps: Mutex<Vec<u64>>,
    elsewhere: Mutex<HashMap<Hash, Vec<Box<str>>>>,
    /// The open batches that no thread is filling. A thread starts a new one only if this is empty.
    batches: Mutex<Vec<Batch>>,
    summary: Mutex<ImportSummary>,
}

impl Import {
    /// Brings the tables up to date with these files, and with the exchange files anywhere below
    /// these folders. Rows of other paths stay, unless their file has moved here.
    ///
    /// # Errors
    /// If the output cannot be written, has a newer format, or holds absolute paths when
    /// [`relative_to`](Self::relative_to) is set, or the reverse. A bad input file is not an error:
    /// see [`ImportSummary::failed`] and [`ImportSummary::diagnostics`].
    pub fn run(&self, paths: impl IntoIterator<Item = impl AsRef<Path>>) -> Result<ImportSummary> {
        let paths: Vec<PathBuf> = paths.into_iter().map(|path| path.as_ref().into()).collect();
        run(self, &paths)
    }
}

fn run(import: &Import, paths: &[PathBuf]) -> Result<ImportSummary> {
    let (mut plan, folder) = Plan::make(import, paths)?;
    let failed = |error| failed(&import.folder, error);
    let summary = ImportSummary {
        removed: plan.gone.len() as u64,
        skipped: plan.skipped,
        diagnostics: take(&mut plan.diagnostics),
        ..ImportSummary::default()
    };
    // Remove these first, so that a renamed file never has rows under both names.
    if !plan.gone.is_empty() {
        let gone = take(&mut plan.gone).into_iter().collect();
        folder
            .change()
            .and_then(|change| folder.commit(change, &gone))
            .map_err(failed)?;
    }
    let files = take(&mut plan.files);
    let run = Run {
        import,
        total: files.len() as u64,
        reader: import.reader(plan.with_instances),
        stamps: folder.stamps(),
        new_stamps: Mutex::default(),
        elsewhere: Mutex::new(take(&mut plan.elsewhere)),
        batches: Mutex::default(),
        summary: Mutex::new(summary),
        plan,
        folder,
    };
    let outcome = import
        .loader
        .distribute(files.into_iter(), |(name, known), budget| {
            run.process(name, known.map(|known| *known), budget)
                .map_err(failed)
        });
    // A batch whose write failed was dropped, so the rest can be committed even after an error.
    let committed = run.commit(take(&mut lock(&run.batches))).map_err(failed);
    outcome
        .and(committed)
        .map(|()| take(&mut *lock(&run.summary)))
}

impl Run<'_> {
    /// Fails only if the output cannot be written, or the caller cancels.
    fn process(&self, name: Box<str>, known: Option<Known>, budget: &Budget) -> io::Result<()> {
        let path = self.plan.names.path(&name);
        let has_rows = known.is_some_and(|it| it.verdict != Verdict::Unreadable);
        let known =
            known.filter(|it| it.is_usable && it.with_instances == self.plan.with_instances);
        // Taken before the content is read, so that the next run notices a change in between.
        let stamp = Stamp::of(&name, &path);
        if let (Some(known), Ok(stamp)) = (known, &stamp)
            && known
                .hash
                .is_some_and(|hash| self.has_content(&path, stamp, hash))
        {
            return self.report(&path, known.verdict, None);
        }

        let weight = self.import.loader.weigh(&path);
        let share = budget.take(*weight.as_ref().unwrap_or(&0));
        let mut reading = self
            .reader
            .read(&name, &path, weight.err())
            .map_err(io::Error::other)?;
        if let (Ok(stamp), Some((hash, _))) = (&stamp, reading.content) {
            self.remember(stamp, hash);
        }
        let is_unreadable = reading.extract.verdict == Verdict::Unreadable;
        if is_unreadable && has_rows {
            let warnings = reading.extract.diagnostics.iter().map(rows_kept);
            lock(&self.summary).diagnostics.extend(warnings);
        }
        // The failure may be temporary, so keep what the tables already hold of the file.
        let due = if is_unreadable && (has_rows || known.is_some()) {
            Vec::new()
        } else {
            self.store(name, &mut reading)?
        };
        reading.model = None;
        drop(share);
        if !due.is_empty() {
            self.commit(due)?;
        }
        self.report(&path, reading.extract.verdict, Some(&reading))
    }

    fn has_content(&self, path: &Path, stamp: &Stamp, hash: Hash) -> bool {
        if self.stamps.binary_search(&stamp.digest_with(hash)).is_ok() {
            return true;
        }
        let is_same = hash_file(path).is_ok_and(|(found, _)| found == hash);
        if is_same {
            self.remember(stamp, hash);
        }
        is_same
    }

    fn remember(&self, stamp: &Stamp, hash: Hash) {
        if stamp.is_settled {
            lock(&self.new_stamps).push(stamp.digest_with(hash));
        }
    }

    /// Adds a file to a batch, and returns the batches that are ready to commit.
    fn store(&self, name: Box<str>, reading: &mut Reading) -> io::Result<Vec<Batch>> {
        let rows = replace(&mut reading.extract.rows, Pending::new());
        let same_content = reading
            .content
            .and_then(|(hash, _)| lock(&self.elsewhere).remove(&hash));
        let mut moved = same_content.unwrap_or_default();
        moved.retain(|other| is_there(&self.plan.names.path(other)) == Some(false));
        lock(&self.summary).removed += moved.len() as u64;

        let idle = lock(&self.batches).pop();
        let mut batch = idle.map_or_else(|| Batch::new(&self.folder), Ok)?;
        if let Some(model) = reading.model.as_ref().filter(|_| self.plan.with_instances) {
            batch.add_instances(model, &name)?;
        }
        batch.add(rows, moved.into_iter().chain([name]))?;
        let mut batches = lock(&self.batches);
        batches.push(batch);
        Ok(batches
            .extract_if(.., |batch| batch.is_due(self.import.batch))
            .collect())
    }

    fn commit(&self, batches: Vec<Batch>) -> io::Result<()> {
        let loader = &self.import.loader;
        loader.distribute(batches.into_iter(), |batch, _| batch.commit(&self.folder))?;
        let stamps = take(&mut *lock(&self.new_stamps));
        self.folder.add_stamps(&stamps)
    }

    fn report(&self, path: &Path, verdict: Verdict, reading: Option<&Reading>) -> io::Result<()> {
        let mut summary = lock(&self.summary);
        summary.failed += u64::from(verdict != Verdict::Ok);
        match reading {
            Some(reading) => {
                summary.read += 1;
                summary.bytes += reading.content.map_or(0, |(_, size)| size);
            }
            None => summary.unchanged += 1,
        }
        let progress = ImportProgress {
            path,
            done: summary.read + summary.unchanged,
            total: self.total,
            error: reading
                .filter(|_| verdict != Verdict::Ok)
                .and_then(|it| first_error(&it.extract.diagnostics)),
        };
        match self
            .import
            .report
            .as_ref()
            .is_some_and(|report| report(progress).is_break())
        {
            true => Err(io::Error::other(Error::new(
                ErrorKind::Cancelled,
                "the import was cancelled",
            ))),
            false => Ok(()),
        }
    }
}

fn rows_kept(cause: &Diagnostic) -> Diagnostic {
    let message = format!("{}; its rows from an earlier run are kept", cause.message());
    Diagnostic {
        file: cause.file.clone(),
        ..Diagnostic::warning(Code::ROWS_KEPT, message)
    }
}
