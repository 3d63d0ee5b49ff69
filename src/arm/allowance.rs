//! A budget for reading objects that share instances.
//!
//! Each object holds its own copy of what it refers to, so a small file can expand to a quadratic
//! amount of data: many properties with one long representation, or many versions of a product with
//! a long name. So the bytes that are copied or searched for each object are charged to a budget
//! that grows with the size of the model.

use std::cell::Cell;
use std::sync::Arc;
use std::sync::atomic::{AtomicI64, Ordering::Relaxed};

use crate::limits::{SHARING_ALLOWANCE, SHARING_RATIO};
use crate::{Error, ErrorKind, Model, Result};

/// Charges are batched up to this many bytes, to avoid contention on the atomic counter.
const STEP: usize = 16 << 10;
/// The bytes that each instance counts for in a model that was built in memory and has no source.
const INSTANCE_SIZE: usize = 64;

/// The remaining budget, in bytes. Copies made by [`cloner`](Self::cloner) share it, so whether it
/// is exceeded does not depend on the order in which threads work.
pub(crate) struct Allowance {
    left: Arc<AtomicI64>,
    /// Charges that have not yet been subtracted from `left`.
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

    /// Whether the budget is exceeded. Readers then skip work, so their results must be discarded.
    #[inline]
    pub(crate) fn is_overdrawn(&self) -> bool {
        self.left.load(Relaxed) < 0
    }

    /// Ends an iteration as soon as the budget is exceeded. It clones an `Arc` that all threads
    /// share, so keep it out of hot paths.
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

    /// Returns a function with which each thread makes its own handle on this budget.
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
