//! Keeps the evaluator's recursion within the stack that it runs on.
//!
//! Rules recurse along chains of instances, which may be of any length. A job first runs on the
//! current thread. In the rare case that it needs more stack than every thread is sure to have, it
//! runs again on a new thread with a large stack.

use std::{panic, ptr, thread};

use super::stop::Stop;

/// How deep expressions, statements and calls may nest.
const MAX_DEPTH: u32 = 8_000;

/// Holds [`MAX_DEPTH`] levels, even in a build without optimization.
const LARGE_STACK: usize = 64 << 20;

/// Half the stack of a main thread on Windows and in WebAssembly.
const BORROWED_BYTES: usize = 512 << 10;

/// WebAssembly has a separate call stack that addresses cannot measure, so depth is limited too.
const BORROWED_DEPTH: u32 = if cfg!(target_family = "wasm") {
    1_000
} else {
    MAX_DEPTH
};

/// The part of the current thread's stack that an evaluator may use.
#[derive(Clone, Copy)]
pub(in crate::validate) struct Stack {
    start: usize,
    bytes: usize,
    depth: u32,
}

impl Stack {
    /// A share of the current thread's stack, whose size is unknown, starting at the caller.
    pub(in crate::validate) fn borrowed() -> Self {
        Self {
            start: position(),
            bytes: BORROWED_BYTES,
            depth: BORROWED_DEPTH,
        }
    }

    /// Does the work with room for [`MAX_DEPTH`] levels. `None` if no thread can start.
    pub(in crate::validate) fn with_large<T: Send>(
        work: impl FnOnce(Self) -> T + Send,
    ) -> Option<T> {
        let large = Self {
            start: 0,
            bytes: usize::MAX,
            depth: MAX_DEPTH,
        };
        thread::scope(|scope| {
            let builder = thread::Builder::new().stack_size(LARGE_STACK);
            let outcome = builder.spawn_scoped(scope, || work(large)).ok()?.join();
            Some(outcome.unwrap_or_else(|panic| panic::resume_unwind(panic)))
        })
    }

    /// Why an evaluation at `depth` cannot go deeper, or `None` if it can.
    #[inline]
    pub(super) fn refusal(&self, depth: u32) -> Option<Stop> {
        if depth < self.depth && self.start.abs_diff(position()) < self.bytes {
            None
        } else if depth == MAX_DEPTH {
            Some(Stop::Depth)
        } else {
            Some(Stop::Stack)
        }
    }
}

/// An address in the caller's frame.
#[inline]
fn position() -> usize {
    let local = 0_u8;
    ptr::from_ref(&local).addr()
}
