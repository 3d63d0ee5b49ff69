//! Long calls. The work runs on a thread of its own, while the calling thread waits without the
//! GIL, and wakes to report progress and to let Python handle Ctrl-C.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::Duration;

use pyo3::prelude::*;

use crate::errors::{Outcome, guarded};

const POLL_INTERVAL: Duration = Duration::from_millis(50);
/// How long cancelled work gets to clean up. Work that cannot stop then ends in the background,
/// where it holds only a snapshot, and its result is dropped.
const GRACE: Duration = Duration::from_millis(300);
/// The usual stack size of a main thread.
const STACK_SIZE: usize = 8 << 20;

/// Less text than this is handled in milliseconds, which is not worth a thread.
pub const FEW_BYTES: u64 = 256 << 10;

/// The user's `progress(done, total)`, if there is one. `total` may be `None`.
pub type Callback<'a, 'py> = Option<&'a Bound<'py, PyAny>>;

/// Shared by the worker and the waiting thread: progress goes one way, and cancellation the other.
#[derive(Default)]
pub struct Control {
    is_cancelled: AtomicBool,
    /// Whether the waiting thread passes progress on to a callback.
    has_listener: AtomicBool,
    /// Progress that has not been reported yet.
    unreported: Mutex<Option<(u64, Option<u64>)>>,
}

impl Control {
    /// Notes the progress, and tells the work whether to go on.
    pub fn advance(&self, done: u64, total: Option<u64>) -> ControlFlow<()> {
        *lock(&self.unreported) = Some((done, total));
        match self.is_cancelled.load(Relaxed) {
            true => ControlFlow::Break(()),
            false => ControlFlow::Continue(()),
        }
    }

    /// Waits until the callback has had the last progress, and tells the work whether to go on.
    /// Call this before a step that cannot be undone, such as replacing a file.
    pub fn confirm(&self) -> ControlFlow<()> {
        while !self.is_cancelled.load(Relaxed) {
            if !self.has_listener.load(Relaxed) || lock(&self.unreported).is_none() {
                return ControlFlow::Continue(());
            }
            thread::sleep(Duration::from_millis(1));
        }
        ControlFlow::Break(())
    }

    fn report(&self, progress: Callback<'_, '_>) -> PyResult<()> {
        let unreported = *lock(&self.unreported);
        if let Some((progress, unreported)) = progress.zip(unreported) {
            progress.call1(unreported)?;
            lock(&self.unreported).take_if(|latest| *latest == unreported);
        }
        Ok(())
    }
}

pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

struct Job<W, T> {
    work: Mutex<Option<W>>,
    outcome: Mutex<Option<Outcome<T>>>,
    has_ended: Condvar,
    control: Arc<Control>,
}

impl<W: FnOnce(&Arc<Control>) -> Outcome<T>, T> Job<W, T> {
    fn perform(&self) {
        let work = lock(&self.work).take();
        let outcome = work.map(|work| guarded(|| work(&self.control)));
        *lock(&self.outcome) = outcome;
        self.has_ended.notify_one();
    }

    fn wait(&self, limit: Duration) -> Option<Outcome<T>> {
        let outcome = lock(&self.outcome);
        let waited = (self.has_ended).wait_timeout_while(outcome, limit, |it| it.is_none());
        waited.unwrap_or_else(PoisonError::into_inner).0.take()
    }
}

/// Runs `work` without the GIL. If it `is_long`, a signal or an exception from `progress` stops it.
pub fn run<T: Send + 'static>(
    py: Python<'_>,
    is_long: bool,
    progress: Callback<'_, '_>,
    work: impl FnOnce(&Arc<Control>) -> Outcome<T> + Send + 'static,
) -> PyResult<T> {
    let job = Arc::new(Job {
        work: Mutex::new(Some(work)),
        outcome: Mutex::new(None),
        has_ended: Condvar::new(),
        control: Arc::default(),
    });
    let (shared, worker) = (job.clone(), thread::Builder::new().stack_size(STACK_SIZE));
    job.control.has_listener.store(progress.is_some(), Relaxed);
    if !is_long && progress.is_none() || worker.spawn(move || shared.perform()).is_err() {
        job.control.has_listener.store(false, Relaxed);
        py.detach(|| job.perform());
    }
    loop {
        if let Some(outcome) = py.detach(|| job.wait(POLL_INTERVAL)) {
            let value = outcome?;
            job.control.report(progress)?;
            return Ok(value);
        }
        let polled = py.check_signals();
        if let Err(stop) = polled.and_then(|()| job.control.report(progress)) {
            job.control.is_cancelled.store(true, Relaxed);
            py.detach(|| drop(job.wait(GRACE)));
            return Err(stop);
        }
    }
}
