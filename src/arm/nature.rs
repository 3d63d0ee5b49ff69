//! Classifies a `product_definition` as a part, a function or an occurrence, by its context's name.

use std::cell::Cell;

pub(super) const PART_DEFINITION: &str = "part definition";
pub(super) const FUNCTIONAL_DEFINITION: &str = "functional definition";
pub(super) const PART_OCCURRENCE: &str = "part occurrence";
pub(super) const FUNCTIONAL_OCCURRENCE: &str = "functional occurrence";

/// What a `product_definition` describes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Nature {
    /// The default, since exporters name the context of a part in many ways.
    Part,
    PartOccurrence,
    Function,
    FunctionOccurrence,
    /// A document, a requirement or another thing that is not counted as a part.
    Other,
}

impl Nature {
    /// Classifies the name of a `product_definition_context`.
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

/// A direct-mapped cache from the slot of a context to its nature. Thousands of definitions usually
/// share one context.
#[derive(Default)]
pub(super) struct Natures(pub(super) [Cell<Option<(u32, Nature)>>; 31]);
