//! Which entities may be combined in one instance (ISO 10303-11, 9.2.5 and annex B).

use super::class::Class;
use crate::diagnostic::Code;
use crate::schema::{Combination, Dictionary, EntityIndex, Rules};

/// The reasons, if any, why the schema forbids this combination of entities.
pub(super) fn faults(
    dictionary: &Dictionary,
    rules: &Rules,
    class: &Class<'_>,
) -> Vec<(Code, String)> {
    let name = |entity| &*dictionary.entity(entity).name;
    let names = |entities: &[EntityIndex], by| {
        entities
            .iter()
            .map(|&e| name(e))
            .collect::<Vec<_>>()
            .join(by)
    };
    let mut faults = Vec::new();
    for &entity in &class.entities {
        let is_subtype =
            |&other: &EntityIndex| dictionary.entity(other).supertypes.contains(&entity);
        if dictionary.entity(entity).is_abstract && !class.entities.iter().any(is_subtype) {
            let message = format!(
                "{} is abstract, and needs one of its subtypes",
                name(entity)
            );
            faults.push((Code::ABSTRACT_ENTITY, message));
            continue;
        }
        let Some(rules) = rules.entities.get(entity.0 as usize) else {
            continue;
        };
        for total in &rules.total_over {
            if !total.iter().any(|&subtype| class.types.has_entity(subtype)) {
                let message = format!("each {} must be {}", name(entity), names(total, " or "));
                faults.push((Code::COMBINATION, message));
            }
        }
        for combination in &rules.combinations {
            if let Err(subtypes) = present(combination, class) {
                let alone = if subtypes.len() == 1 {
                    " alone"
                } else {
                    " together"
                };
                let message = format!(
                    "{} does not allow {}{alone}",
                    name(entity),
                    names(&subtypes, " and ")
                );
                faults.push((Code::COMBINATION, message));
            }
        }
    }
    // The built-in dictionary lacks some supertypes that would relate the entities in a schema.
    if rules.is_from_express()
        && let Some(outsider) = unrelated(dictionary, &class.entities)
    {
        let message = format!(
            "{} is not related to {}",
            name(outsider),
            name(class.entities[0])
        );
        faults.push((Code::COMBINATION, message));
    }
    faults
}

/// The subtypes in a supertype expression that the class has, as `Err` if the expression forbids
/// that combination.
fn present(
    combination: &Combination,
    class: &Class<'_>,
) -> Result<Vec<EntityIndex>, Vec<EntityIndex>> {
    let operands = match *combination {
        Combination::Entity(entity) if class.types.has_entity(entity) => return Ok(vec![entity]),
        Combination::Entity(_) => return Ok(Vec::new()),
        Combination::OneOf(ref all) | Combination::And(ref all) | Combination::AndOr(ref all) => {
            all
        }
    };
    let outcomes: Vec<_> = operands
        .iter()
        .map(|operand| present(operand, class))
        .collect();
    let mut all: Vec<_> = outcomes
        .iter()
        .flat_map(|(Ok(some) | Err(some))| some)
        .copied()
        .collect();
    all.sort_unstable();
    all.dedup();
    let is_allowed = match combination {
        _ if all.is_empty() => true,
        Combination::OneOf(_) => outcomes
            .iter()
            .flatten()
            .any(|some| some.len() == all.len()),
        Combination::And(_) => outcomes
            .iter()
            .all(|some| some.as_ref().is_ok_and(|some| !some.is_empty())),
        _ => outcomes.iter().all(Result::is_ok),
    };
    if is_allowed { Ok(all) } else { Err(all) }
}

/// An entity that no chain of supertypes and subtypes joins to the first.
fn unrelated(dictionary: &Dictionary, entities: &[EntityIndex]) -> Option<EntityIndex> {
    let mut rest = entities.to_vec();
    let mut joined = rest.drain(..1.min(entities.len())).collect::<Vec<_>>();
    while let Some(current) = joined.pop() {
        let is_below = |a, b| dictionary.entity(a).supertypes.contains(&b);
        joined.extend(rest.extract_if(.., |&mut other| {
            is_below(current, other) || is_below(other, current)
        }));
    }
    rest.first().copied()
}
