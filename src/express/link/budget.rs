//! Bounds the work of linking by the size of the text.
//!
//! Inheritance, imports and extensions multiply: a thousand subtypes of an entity with a thousand
//! supertypes are a short text, but a million subtype relations.

use std::cell::Cell;

use crate::diagnostic::{Code, Diagnostic};

const BASE: usize = 8 << 20;
/// Published schemas take about one step for each byte of text.
const PER_BYTE: usize = 32;
/// The cost, in steps, of an item that stays in memory.
pub(super) const ALLOCATION_STEPS: usize = 16;

/// The steps that are left. When they run out, each pass stops early and linking fails.
pub(super) struct Budget(Cell<usize>);

impl Budget {
    pub(super) fn for_text(bytes: usize) -> Self {
        Self(Cell::new(
            BASE.saturating_add(bytes.saturating_mul(PER_BYTE)),
        ))
    }

    /// Spends steps, and returns whether any are left.
    pub(super) fn spend(&self, steps: usize) -> bool {
        self.0.set(self.0.get().saturating_sub(steps));
        self.0.get() > 0
    }

    pub(super) fn refusal(&self) -> Option<Diagnostic> {
        let message = "linking this schema takes far more work than its size accounts for";
        (!self.spend(0)).then(|| Diagnostic::error(Code::LIMIT, message).at(0))
    }
}
