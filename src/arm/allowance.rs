//! The limit on reading objects that share their parts.
//!
//! Each object holds a copy of its parts, so a small file can stand for a quadratic amount of
//! data: many properties with one long representation, or many versions of a product with a long
//! name. Whatever is copied or searched for an object is therefore paid for, in bytes.

use std::cell::Cell;
use std::sync::Arc;
use std::sync::atomic::{AtomicI64, Ordering::Relaxed};

use crate::limits::{SHARING_ALLOWANCE, SHARING_RATIO};
use crate::{Error, ErrorKind, Model, Result};

/// Threads pay in steps of this size, so that they seldom meet.
const STEP: usize = 16 << 10;
/// What an instance counts for in a model that was built, and so has no text.
const INSTANCE_SIZE: usize = 64;

/// Clones draw on the same total. Whether work overdraws it does not depend on the order.
pub(crate) struct Allowance {
    left: Arc<AtomicI64>,
    owed: Cell<usize>,
}

impl Allowance {
    pub(crate) fn new(model: &Model<'_>) -> Self {
        let built = (model.arena.slot_count() as usize).saturating_mul(INSTANCE_SIZE);
        let size = model.source.text.len().max(built) as u64;
        let total = SHARING_ALLOWANCE + SHARING_RATIO * size;
        Self {
            left: Arc::new(AtomicI64::new(total as i64)),
            owed: Cell::new(0),
        }
    }

    #[inline]
    pub(crate) fn spend(&self, bytes: usize) {
        self.owed.set(self.owed.get().saturating_add(bytes));
        if self.owed.get() >= STEP {
            self.settle();
        }
    }

    fn settle(&self) {
        self.left.fetch_sub(self.owed.take() as i64, Relaxed);
    }

    /// From then on, reading cuts corners, and what it gives must be thrown away.
    #[inline]
    pub(crate) fn is_overdrawn(&self) -> bool {
        self.left.load(Relaxed) < 0
    }

    /// Ends an iteration early, once nothing is left. Threads meet here, so it is not for hot paths.
    pub(crate) fn bound<I: IntoIterator>(&self, all: I) -> impl Iterator<Item = I::Item> + use<I> {
        let left = self.left.clone();
        all.into_iter().take_while(move |_| left.load(Relaxed) >= 0)
    }

    pub(crate) fn check(&self) -> Result<()> {
        if !self.is_overdrawn() {
            return Ok(());
        }
        let message = format!(
            "the objects share so much that, each with its own copy, they exceed the limit of {} MiB \
             and {SHARING_RATIO} times the size of the model",
            SHARING_ALLOWANCE >> 20
        );
        Err(Error::new(ErrorKind::Limit, message))
    }

    /// Gives each thread a clone of its own.
    pub(crate) fn cloner(&self) -> impl Fn() -> Self + Sync + '_ {
        let left = &self.left;
        move || Self {
            left: left.clone(),
            owed: Cell::new(0),
        }
    }
}

impl Drop for Allowance {
    fn drop(&mut self) {
        self.settle();
    }
}
