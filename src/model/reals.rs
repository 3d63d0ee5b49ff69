//! Converts integers in a new value to reals, where the dictionary declares a REAL.
//!
//! `450` and `450.` are different tokens, and other readers refuse the first for a REAL.

use super::{Instance, Model};
use crate::schema::{Dictionary, Type};
use crate::syntax::Param;

/// A type, with the dictionary that declares it.
type Declared<'d> = (&'d Dictionary, &'d Type);

impl Model<'_> {
    /// `value` is meant for the parameter at `position`, counted over all parts of the instance.
    pub(super) fn integers_to_reals(
        &self,
        instance: Instance<'_>,
        position: usize,
        value: &mut Param,
    ) {
        self.for_each_declared(instance, position, value, |leaf, declared| {
            if let (&mut Param::Integer(whole), Type::Real) = (&mut *leaf, declared) {
                *leaf = Param::Real(whole as f64);
            }
        });
    }

    /// Calls `visit` on each leaf of `value` whose declared type is known, with that type.
    pub(super) fn for_each_declared(
        &self,
        instance: Instance<'_>,
        position: usize,
        value: &mut Param,
        mut visit: impl FnMut(&mut Param, &Type),
    ) {
        let mut pending = vec![(value, self.parameter_type(instance, position))];
        while let Some((value, declared)) = pending.pop() {
            let declared = declared.map(|(owner, it)| (owner, owner.underlying(it)));
            match (value, declared) {
                (Param::Typed(name, inner), _) => pending.push((inner, self.defined_type(name))),
                (Param::List(elements), _) => {
                    let element = match declared {
                        Some((owner, Type::Aggregate(list))) => Some((owner, &list.element)),
                        _ => None,
                    };
                    pending.extend(elements.iter_mut().map(|value| (value, element)));
                }
                (leaf, Some((_, declared))) => visit(leaf, declared),
                (_, None) => {}
            }
        }
    }

    fn parameter_type(&self, instance: Instance<'_>, position: usize) -> Option<Declared<'_>> {
        let find = |name| self.types.schemas.find(name);
        let mut parameters = instance.parts().flat_map(|part| {
            (0..part.params().count()).map(move |index| (part.type_name(), index))
        });
        let (part, index) = parameters.nth(position)?;
        let (dictionary, entity) = find(part)?;
        let attribute_ref = match instance.is_complex() {
            true => dictionary.own_attribute_refs(entity).nth(index),
            false => dictionary.attribute_refs(entity).nth(index),
        }?;
        // A subtype may narrow a NUMBER to a REAL. In a lineage, subtypes come last.
        let parts = instance.parts().filter_map(|part| find(part.type_name()));
        let narrowed = parts
            .filter(|(other, _)| std::ptr::eq(*other, dictionary))
            .flat_map(|(_, entity)| dictionary.lineage(entity))
            .flat_map(|&entity| &dictionary.entity(entity).redeclarations)
            .filter(|redeclaration| redeclaration.attribute_ref == attribute_ref)
            .last();
        let attribute = narrowed.map_or(dictionary.attribute(attribute_ref), |it| &it.attribute);
        Some((dictionary, &attribute.domain))
    }

    fn defined_type(&self, name: &str) -> Option<Declared<'_>> {
        let mut schemas = [self.schema(), (self.types.schemas.builtin)()].into_iter();
        schemas.find_map(|schema| {
            let dictionary = &*schema.dictionary;
            let defined = dictionary.defined_type(dictionary.find_type(name)?);
            Some((dictionary, &defined.underlying))
        })
    }
}
