//! What a product definition is, which only the name of its context tells.

use std::borrow::Cow;
use std::cell::Cell;

use crate::arm::reading::Reading;
use crate::schema::NameKey;
use crate::{Instance, mim};

pub(in crate::arm) const PART_DEFINITION: &str = "part definition";
pub(in crate::arm) const FUNCTIONAL_DEFINITION: &str = "functional definition";
pub(in crate::arm) const PART_OCCURRENCE: &str = "part occurrence";
pub(in crate::arm) const FUNCTIONAL_OCCURRENCE: &str = "functional occurrence";

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::arm) enum Nature {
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
pub(in crate::arm) struct Natures([Cell<Option<(u32, Nature)>>; 31]);

impl Reading<'_> {
    /// The name of the context of a product definition.
    pub(in crate::arm) fn context<'m>(&self, definition: Instance<'m>) -> Option<Cow<'m, str>> {
        let definition = definition.cast::<mim::ProductDefinition>()?;
        let name = definition.frame_of_reference().and_then(|it| it.name());
        self.required(name).ok()
    }

    pub(in crate::arm) fn nature(&self, definition: Instance<'_>) -> Nature {
        let [owner, attribute] = const {
            [
                NameKey::of("product_definition"),
                NameKey::of("frame_of_reference"),
            ]
        };
        let frame = definition
            .attribute_value(owner, attribute)
            .and_then(|it| it.as_instance());
        let Some(slot) = frame.map(Instance::slot) else {
            return Nature::Part;
        };
        let recent = &self.natures.0[slot as usize % self.natures.0.len()];
        let known = recent.get().filter(|it| it.0 == slot);
        let by_name = || Nature::named(&self.context(definition).unwrap_or_default());
        let nature = known.map_or_else(by_name, |it| it.1);
        recent.set(Some((slot, nature)));
        nature
    }
}
