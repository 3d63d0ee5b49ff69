//! The library's only way to rayon, so that it also works where rayon's global pool cannot.
//!
//! Work runs on the pool that the caller has installed, or else on the global one. If the system
//! refuses to start the global pool's threads, rayon would panic. In a forked child, which has the
//! pool but none of its threads, rayon would wait forever. In both cases the calling thread becomes
//! a pool of one thread, and does the work itself.

use std::error::Error;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};
use std::{mem, panic, process};

use rayon::ThreadPoolBuilder;
use rayon::iter::IntoParallelIterator;
pub(crate) use rayon::iter::{IndexedParallelIterator, ParallelIterator};
use rayon::slice::{Chunks, ChunksMut, ParallelSlice, ParallelSliceMut};

/// How many threads share the work of a call from this thread.
pub(crate) fn count() -> usize {
    ensure_pool();
    rayon::current_num_threads()
}

/// The position of this thread in its pool, if it is in one.
pub(crate) fn index() -> Option<usize> {
    rayon::current_thread_index()
}

/// A parallel iterator over a range, a slice or a vector.
pub(crate) fn iter<I: IntoParallelIterator>(items: I) -> I::Iter {
    ensure_pool();
    items.into_par_iter()
}

pub(crate) fn chunks<T: Sync>(items: &[T], size: usize) -> Chunks<'_, T> {
    ensure_pool();
    items.par_chunks(size)
}

pub(crate) fn chunks_mut<T: Send>(items: &mut [T], size: usize) -> ChunksMut<'_, T> {
    ensure_pool();
    items.par_chunks_mut(size)
}

/// Runs `work`, and waits for the tasks that it spawns.
pub(crate) fn scope<'s, T: Send>(work: impl FnOnce(&rayon::Scope<'s>) -> T + Send) -> T {
    ensure_pool();
    rayon::scope(work)
}

pub(crate) fn sort_unstable<T: Ord + Send>(items: &mut [T]) {
    ensure_pool();
    items.par_sort_unstable();
}

/// Locks a mutex even if it is poisoned. The panic that poisoned it reaches the caller anyway.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

fn ensure_pool() {
    // On WebAssembly, rayon falls back to the calling thread by itself.
    if cfg!(target_family = "wasm") || index().is_some() || global_pool_works() {
        return;
    }
    // This starts no thread. Rayon cannot take a thread out of a pool again, so the pool is kept.
    let alone = ThreadPoolBuilder::new().num_threads(1).use_current_thread();
    mem::forget(alone.build());
}

fn global_pool_works() -> bool {
    /// The process that made the first call. Only that process has the pool's threads.
    static OWNER: AtomicU32 = AtomicU32::new(0);
    static HAS_STARTED: OnceLock<bool> = OnceLock::new();
    let this = process::id();
    let owner = OWNER.compare_exchange(0, this, Relaxed, Relaxed);
    let is_forked = owner.is_err_and(|owner| owner != this);
    !is_forked && *HAS_STARTED.get_or_init(start_global_pool)
}

/// Starts the pool as rayon would on its first use, but without a panic if that fails.
fn start_global_pool() -> bool {
    match ThreadPoolBuilder::new().build_global() {
        Ok(()) => true,
        // The system refused a thread.
        Err(error) if error.source().is_some() => false,
        // The program built the global pool itself. If that failed, rayon shows it only by a panic.
        Err(_) => panic::catch_unwind(rayon::current_num_threads).is_ok(),
    }
}
