//! A memory budget that threads share. A thread blocks until its part is free.

use std::sync::{Condvar, Mutex, PoisonError};

use crate::threads::lock;

pub(super) struct Budget {
    total: u64,
    used: Mutex<u64>,
    released: Condvar,
    /// Held while waiting, so that small files cannot starve a large one.
    turn: Mutex<()>,
}

/// A part of the budget, which is given back on drop.
pub(super) struct Share<'b> {
    budget: &'b Budget,
    bytes: u64,
}

impl Budget {
    pub(super) fn new(total: u64) -> Self {
        Self {
            total: total.max(1),
            used: Mutex::new(0),
            released: Condvar::new(),
            turn: Mutex::new(()),
        }
    }

    /// Waits until `bytes` are free. A request above the total waits for the whole budget.
    pub(super) fn take(&self, bytes: u64) -> Share<'_> {
        let bytes = bytes.min(self.total);
        let _turn = lock(&self.turn);
        let used = self
            .released
            .wait_while(lock(&self.used), |used| bytes > self.total - *used);
        *used.unwrap_or_else(PoisonError::into_inner) += bytes;
        Share {
            budget: self,
            bytes,
        }
    }
}

impl Drop for Share<'_> {
    fn drop(&mut self) {
        *lock(&self.budget.used) -= self.bytes;
        self.budget.released.notify_one();
    }
}
