//! What a product definition is, which only the name of its context tells.

use std::cell::Cell;

pub(super) const PART_DEFINITION: &str = "part definition";
pub(super) const FUNCTIONAL_DEFINITION: &str = "functional definition";
pub(super) const PART_OCCURRENCE: &str = "part occurrence";
pub(super) const FUNCTIONAL_OCCURRENCE: &str = "functional occurrence";

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Nature {
    /// Exporters name the context of a part in many ways, so this is all that is nothing else.
    Part,
    PartOccurrence,
    Function,
    FunctionOccurrence,
    Other,
}

impl Nature {
    /// By the name of a context.
    pub(super) fn named(context: &str) -> Self {
        let name = context.to_ascii_lowercase();
        let no_parts = ["occurrence", "functional", "document", "requirement"];
        match name.trim() {
            PART_OCCURRENCE => Self::PartOccurrence,
            FUNCTIONAL_DEFINITION => Self::Function,
            FUNCTIONAL_OCCURRENCE => Self::FunctionOccurrence,
            _ if no_parts.iter().any(|it| name.contains(it)) => Self::Other,
            _ => Self::Part,
        }
    }

    pub(super) fn is_occurrence(self) -> bool {
        matches!(self, Self::PartOccurrence | Self::FunctionOccurrence)
    }

    pub(super) fn is_function(self) -> bool {
        matches!(self, Self::Function | Self::FunctionOccurrence)
    }
}

/// The natures of the contexts last met, by their slots: thousands of definitions share one.
#[derive(Default)]
pub(super) struct Natures(pub(super) [Cell<Option<(u32, Nature)>>; 31]);
