//! The rules of function occurrences (ISO/TS 10303-1063).
//!
//! The module states them on its ARM objects, so no MIM schema has them.

use super::checker::Checker;
use crate::arm::nature::Nature;
use crate::arm::occurrence::basis::definition_usages;
use crate::arm::occurrence::definition::has_category;
use crate::arm::occurrence::usage::relating;
use crate::arm::{Found, OccurrenceKind, ProductOccurrence};
use crate::{ErrorKind, Instance, mim};

impl<'m> Checker<'m> {
    pub(super) fn functions(&mut self) {
        for result in ProductOccurrence::all(self.model) {
            match result {
                Ok(found) if found.is_function() => self.function(found),
                Ok(_) => {}
                Err(error) => {
                    // Errors of part occurrences are reported by their own rules.
                    let instance = error.instance().and_then(|id| self.model.get(id));
                    let is_function = instance.is_some_and(|it| self.is_function_occurrence(it));
                    if is_function || error.kind() == ErrorKind::Limit {
                        self.report(&error);
                    }
                }
            }
        }
    }

    fn is_function_occurrence(&self, instance: Instance<'m>) -> bool {
        self.reading.nature(instance) == Nature::FunctionOccurrence
    }

    fn function(&mut self, found: Found<'m, ProductOccurrence>) {
        let (instance, before) = (found.instance(), self.found.len());
        if found.is_specification_based() {
            let view = instance.cast::<mim::ProductDefinition>();
            self.require(
                view.and_then(|it| has_category(&self.reading, it, &["functionality"]).ok()),
                instance,
                "specification_based_function_occurrence.wr1",
                "its product must be a functional element, in the category `functionality`",
            );
            self.require(
                *found.kind() == OccurrenceKind::Single,
                instance,
                "specification_based_function_occurrence.single_instance",
                "it must be a single instance",
            );
        } else if self.is_function_occurrence(instance) {
            let definitions = definition_usages(&self.reading, instance).flat_map(relating);
            let mut definitions = definitions.map(Instance::id);
            let first = definitions.next();
            let is_one = definitions.all(|it| Some(it) == first);
            drop(definitions);
            self.require(
                is_one,
                instance,
                "definition_based_function_occurrence.derived_from",
                "it must be derived from one definition",
            );
        }
        // After a violation, the reader's warnings would only repeat it.
        if self.found.len() == before {
            self.found.extend(found.warnings);
        }
    }
}
