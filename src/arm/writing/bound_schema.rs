//! Checks and adapts a draft's records against a schema that was loaded from EXPRESS.

use foldhash::HashSet;

use super::draft::{Draft, Misfit};
use crate::schema::{AttributeRef, Dictionary, EntityIndex, NameKey, Redeclaration, Type};
use crate::{InstanceId, Param, Record};

pub(super) fn fit(draft: &mut Draft<'_>, dictionary: &Dictionary) -> Result<(), Misfit> {
    let mut all_fields = Vec::new();
    for record in &mut draft.records {
        let fields = fields(record, dictionary)?;
        let params = record.parts.iter_mut().flat_map(|(_, params)| params);
        for (param, field) in params.zip(&fields) {
            adapt(param, field, dictionary)?;
        }
        all_fields.push(fields);
    }
    for (record, fields) in draft.records.iter().zip(all_fields) {
        let params = record.parts().flat_map(|(_, params)| params);
        for (param, field) in params.zip(fields) {
            if let Some(id) = first_not_admitted(draft, param, field.domain, dictionary) {
                return Err(draft.not_admitted(id, &field.name(dictionary)));
            }
        }
    }
    Ok(())
}

/// What the schema says about one parameter of a record.
struct Field<'d> {
    attribute_ref: AttributeRef,
    domain: &'d Type,
    is_optional: bool,
    is_derived: bool,
}

impl Field<'_> {
    fn name(&self, dictionary: &Dictionary) -> String {
        let entity = &dictionary.entity(self.attribute_ref.owner).name;
        format!("{entity}.{}", dictionary.attribute(self.attribute_ref).name).to_ascii_lowercase()
    }
}

/// One field for each parameter of the record, in order.
fn fields<'d>(record: &Record, dictionary: &'d Dictionary) -> Result<Vec<Field<'d>>, Misfit> {
    let is_complex = record.parts().len() > 1;
    let (mut attribute_refs, mut redeclarations) = (Vec::new(), Vec::<&Redeclaration>::new());
    for (keyword, params) in record.parts() {
        let entity = dictionary
            .find_entity(keyword)
            .ok_or_else(|| Misfit::lacks(keyword))?;
        let before = attribute_refs.len();
        attribute_refs.extend(
            dictionary
                .attribute_refs(entity)
                .filter(|it| !is_complex || it.owner == entity),
        );
        if attribute_refs.len() - before != params.len() {
            return Err(Misfit(format!(
                "gives {} other attributes",
                keyword.to_ascii_lowercase()
            )));
        }
        let lineage = dictionary.lineage(entity).iter();
        redeclarations.extend(lineage.flat_map(|&it| &dictionary.entity(it).redeclarations));
    }
    let field = |attribute_ref| {
        let mut own = redeclarations
            .iter()
            .filter(|it| it.attribute_ref == attribute_ref);
        let is_derived = own.clone().any(|it| it.derived);
        let attribute = own
            .next_back()
            .map_or(dictionary.attribute(attribute_ref), |it| &it.attribute);
        Field {
            attribute_ref,
            domain: &attribute.domain,
            is_optional: attribute.optional,
            is_derived,
        }
    };
    Ok(attribute_refs.into_iter().map(field).collect())
}

/// Adapts a parameter to the schema: `*` for a derived attribute, and `''` for a missing required
/// string. Fails if the parameter cannot be made to fit.
fn adapt(param: &mut Param, field: &Field<'_>, dictionary: &Dictionary) -> Result<(), Misfit> {
    let is_text = *dictionary.underlying(field.domain) == Type::String;
    match param {
        _ if field.is_derived => *param = Param::Derived,
        Param::Null if field.is_optional => {}
        Param::Null if is_text => *param = "".into(),
        Param::Null | Param::Derived => {
            return Err(Misfit(format!(
                "needs a value for {}",
                field.name(dictionary)
            )));
        }
        Param::Typed(keyword, _) if dictionary.find_type(keyword).is_none() => {
            return Err(Misfit(format!(
                "has no type {}",
                keyword.to_ascii_lowercase()
            )));
        }
        _ => {}
    }
    Ok(())
}

/// The first reference in `param` whose target is of a known type that `domain` does not admit.
fn first_not_admitted(
    draft: &Draft<'_>,
    param: &Param,
    domain: &Type,
    dictionary: &Dictionary,
) -> Option<InstanceId> {
    let mut references = Vec::new();
    param.for_each_leaf(|leaf| {
        if let Param::Reference(id) = leaf {
            references.push(*id);
        }
    });
    references.first()?;
    let admitted = admitted_entities(domain, dictionary)?;
    let is_admitted = |key: &NameKey| admitted.contains(key);
    references.into_iter().find(|&id| {
        if let Some(record) = draft.record(id) {
            let parts = record
                .parts()
                .filter_map(|(it, _)| dictionary.find_entity(it));
            let mut entities = parts.flat_map(|it| dictionary.lineage(it));
            return !entities.any(|&it| is_admitted(&key(it, dictionary)));
        }
        let instance = draft.destination.model.and_then(|model| model.get(id));
        instance.is_some_and(|it| it.is_known() && !it.layout().entities.iter().any(is_admitted))
    })
}

/// The entities in a domain, through any selects and aggregates. `None` if it admits all.
fn admitted_entities(domain: &Type, dictionary: &Dictionary) -> Option<HashSet<NameKey>> {
    let (mut entities, mut seen) = (HashSet::default(), HashSet::default());
    let mut pending = vec![domain];
    while let Some(domain) = pending.pop() {
        match domain {
            Type::Any | Type::AnyEntity => return None,
            Type::Entity(entity) => drop(entities.insert(key(*entity, dictionary))),
            Type::Defined(defined) if seen.insert(*defined) => {
                pending.push(&dictionary.defined_type(*defined).underlying);
            }
            Type::Select(members) => pending.extend(members),
            Type::Aggregate(aggregate) => pending.push(&aggregate.element),
            _ => {}
        }
    }
    Some(entities)
}

fn key(entity: EntityIndex, dictionary: &Dictionary) -> NameKey {
    NameKey::of(&dictionary.entity(entity).name)
}
