//! Loads many files in parallel, within a memory budget.

use std::collections::BTreeMap;
use std::convert::Infallible;
use std::fs;
use std::io::{self, Read};
use std::path::Path;
use std::sync::Mutex;
use std::thread;

use super::budget::Budget;
use crate::source::inflate_file;
use crate::threads::{self, lock};
use crate::{Diagnostic, Error, ErrorKind, Model, Reader, Result};

/// The memory of a model with its inverse index, for each byte of its text.
const MEMORY_PER_BYTE: u64 = 3;
/// `check` works in batches of this many files for each thread, to return results in order. Threads
/// idle only at the end of a batch.
const FILES_PER_THREAD: usize = 64;

/// Loads many files in parallel, and hands each model or failure to the caller.
///
/// ```
/// use std::sync::atomic::{AtomicUsize, Ordering};
/// use part21::{Reader, bulk::Loader};
///
/// let instances = AtomicUsize::new(0);
/// let paths = ["test-data/bracket.stp", "missing.stp", "test-data/trailer.stp"];
/// Loader::new(Reader::new()).memory(512 << 20).for_each(paths, |path, model| match model {
///     Ok(model) => _ = instances.fetch_add(model.len(), Ordering::Relaxed),
///     Err(error) => eprintln!("skipped {path}: {error:#}"),
/// });
/// assert!(instances.into_inner() > 400);
/// ```
#[derive(Clone, Debug)]
pub struct Loader {
    pub(super) reader: Reader,
    memory: u64,
    threads: Option<usize>,
}

impl Loader {
    /// Reads each file with that reader.
    pub fn new(reader: Reader) -> Self {
        Self {
            reader,
            memory: 1 << 30,
            threads: None,
        }
    }

    /// Sets the memory budget, in bytes, for all files that are loaded at once. The default is 1
    /// GiB.
    ///
    /// A file counts as three times its decompressed size, until the function that receives it
    /// returns. A file that exceeds the whole budget is loaded alone.
    #[must_use]
    pub fn memory(mut self, bytes: u64) -> Self {
        self.memory = bytes;
        self
    }

    /// Sets how many files may be loaded at once. The default is the size of rayon's pool.
    ///
    /// A large file also uses rayon's global pool, so do not block all threads of that pool.
    #[must_use]
    pub fn threads(mut self, threads: usize) -> Self {
        self.threads = Some(threads);
        self
    }

    /// Calls `handle` once for each path, from several threads and in no fixed order. A path is
    /// taken from the iterator when a thread becomes free, so the iterator may be a lazy walk of a
    /// folder.
    pub fn for_each<P: AsRef<Path>>(
        &self,
        paths: impl IntoIterator<Item = P, IntoIter: Send>,
        handle: impl Fn(P, Result<Model<'static>>) + Sync,
    ) {
        let Ok(()) = self.try_for_each(paths, |path, model| {
            handle(path, model);
            Ok::<(), Infallible>(())
        });
    }

    /// Like [`for_each`](Self::for_each), but takes no more paths once `handle` has failed.
    ///
    /// ```
    /// use part21::{ErrorKind, Reader, bulk::Loader};
    ///
    /// let paths = ["test-data/bracket.stp", "missing.stp"];
    /// let outcome = Loader::new(Reader::new()).try_for_each(paths, |_, model| model.map(drop));
    /// assert_eq!(outcome.unwrap_err().kind(), ErrorKind::Io);
    /// # Ok::<(), part21::Error>(())
    /// ```
    ///
    /// # Errors
    /// The first error of `handle`. The files that were already started are finished first.
    pub fn try_for_each<P: AsRef<Path>, E: Send>(
        &self,
        paths: impl IntoIterator<Item = P, IntoIter: Send>,
        handle: impl Fn(P, Result<Model<'static>>) -> Result<(), E> + Sync,
    ) -> Result<(), E> {
        self.distribute(paths.into_iter(), |path, budget| {
            match self.weigh(path.as_ref()) {
                Ok(weight) => {
                    let _share = budget.take(weight);
                    let model = self.reader.open(&path);
                    handle(path, model)
                }
                Err(refusal) => handle(path, Err(refusal)),
            }
        })
    }

    /// Checks files on all threads, and gives the diagnostics of each in the order of `paths`. The
    /// diagnostics are those that loading gives, even if the reader refuses the file. An `Err`
    /// means that the file could not be read, or that reading was cancelled.
    ///
    /// A file that exceeds the whole budget is read as a [`Stream`](crate::Stream). That takes
    /// longer, but keeps only the instance numbers, so the file may be larger than memory.
    ///
    /// ```
    /// use part21::{Reader, bulk::Loader};
    ///
    /// let loader = Loader::new(Reader::new());
    /// let mut checked = loader.check(["test-data/bracket.stp", "Cargo.toml"]);
    /// assert!(checked.next().unwrap().1?.is_empty());
    /// assert_eq!(checked.next().unwrap().1?[0].code(), part21::Code::NOT_PART21);
    /// # Ok::<(), part21::Error>(())
    /// ```
    pub fn check<P: AsRef<Path> + Send>(
        &self,
        paths: impl IntoIterator<Item = P>,
    ) -> impl Iterator<Item = (P, Result<Vec<Diagnostic>>)> {
        let batch_size = FILES_PER_THREAD.saturating_mul(self.thread_count().max(1));
        let mut paths = paths.into_iter().enumerate().fuse();
        let check_batch = move || {
            let batch: Vec<_> = paths.by_ref().take(batch_size).collect();
            let results = Mutex::new(BTreeMap::new());
            let Ok(()) = self.distribute(batch.into_iter(), |(index, path), budget| {
                let found = self.check_one(path.as_ref(), budget);
                lock(&results).insert(index, (path, found));
                Ok::<(), Infallible>(())
            });
            let results = std::mem::take(&mut *lock(&results));
            (!results.is_empty()).then(|| results.into_values())
        };
        std::iter::from_fn(check_batch).flatten()
    }

    fn check_one(&self, path: &Path, budget: &Budget) -> Result<Vec<Diagnostic>> {
        let found = self.weigh(path).and_then(|weight| {
            if weight > self.memory {
                return self.reader.check_as_stream(path);
            }
            let _share = budget.take(weight);
            Ok(self.reader.open(path)?.diagnostics)
        });
        found.or_else(|error| match error.diagnostics() {
            [] => Err(error),
            found => Ok(found.to_vec()),
        })
    }

    fn thread_count(&self) -> usize {
        self.threads.unwrap_or_else(threads::count)
    }

    /// Runs `work` on each item, on several threads that share one budget.
    ///
    /// The threads are not rayon's: while one of those waits for a parallel load it could steal a
    /// second file, and then block on the budget that it holds itself.
    pub(super) fn distribute<T, E: Send>(
        &self,
        items: impl Iterator<Item = T> + Send,
        work: impl Fn(T, &Budget) -> Result<(), E> + Sync,
    ) -> Result<(), E> {
        let threads = self
            .thread_count()
            .min(items.size_hint().1.unwrap_or(usize::MAX));
        let (budget, failure) = (Budget::new(self.memory), Mutex::new(None));
        let queue = Mutex::new(Some(items));
        let next = || lock(&queue).as_mut()?.next();
        let worker = || {
            let _closer = QueueCloser(&queue);
            if let Err(error) = std::iter::from_fn(next).try_for_each(|item| work(item, &budget)) {
                lock(&failure).get_or_insert(error);
            }
        };
        thread::scope(|scope| {
            for _ in 1..threads {
                // If the system has no more threads to give, fewer do the work.
                let _ = thread::Builder::new().spawn_scoped(scope, worker);
            }
            worker();
        });
        lock(&failure).take().map_or(Ok(()), Err)
    }

    /// Estimates the memory that a file will need. The size that a compressed file states may be
    /// false, so the file is inflated once only to count its bytes. One that exceeds a limit is
    /// thus refused before any memory is taken for it.
    pub(super) fn weigh(&self, path: &Path) -> Result<u64> {
        // Other failures are left to the reader, and a pipe must not be read twice.
        let Some(stored) = fs::metadata(path).ok().filter(fs::Metadata::is_file) else {
            return Ok(0);
        };
        let mut inflated = 0;
        if let Err(error) = self.count_inflated(path, &mut inflated)
            && error.kind() == ErrorKind::Limit
        {
            let in_file = |found: &Diagnostic| Diagnostic {
                file: Some(path.into()),
                ..found.clone()
            };
            let diagnostics = error.diagnostics().iter().map(in_file).collect();
            return Err(Error::from_diagnostics(ErrorKind::Limit, diagnostics));
        }
        Ok(stored.len().max(inflated).saturating_mul(MEMORY_PER_BYTE))
    }

    fn count_inflated(&self, path: &Path, count: &mut u64) -> Result<()> {
        let Some(text) = inflate_file(path, self.reader.caps())? else {
            return Ok(());
        };
        let mut text = text.take(u64::MAX);
        let outcome = io::copy(&mut text, &mut io::sink());
        *count = u64::MAX - text.limit();
        Ok(outcome.map(drop)?)
    }
}

/// Closes the queue as soon as any worker stops: at the end of the items, on an error or on a
/// panic.
struct QueueCloser<'q, I>(&'q Mutex<Option<I>>);

impl<I> Drop for QueueCloser<'_, I> {
    fn drop(&mut self) {
        *lock(self.0) = None;
    }
}
