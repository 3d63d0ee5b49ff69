//! The supertypes, selects and attributes of a combination of entities, computed once for all its
//! instances.

use std::sync::OnceLock;

use foldhash::{HashMap, HashSet};

use crate::schema::code::{AttributeName, Formula};
use crate::schema::{
    AttributeId, AttributeRef, Dictionary, EntityIndex, EntityRules, Inverse, NameKey, Rules,
    Schema, Type, TypeIndex, TypeName, Width,
};

/// A bit set of the types that a value belongs to, selects included: the result of TYPEOF.
#[derive(Clone, Default, PartialEq, Eq)]
pub(super) struct TypeSet(Box<[u64]>);

impl TypeSet {
    pub(super) fn contains(&self, name: TypeName) -> bool {
        self.0[name.0 as usize / 64] >> (name.0 % 64) & 1 == 1
    }

    pub(super) fn has_entity(&self, entity: EntityIndex) -> bool {
        self.contains(TypeName::entity(entity))
    }

    pub(super) fn names(&self) -> impl Iterator<Item = TypeName> {
        let words = self.0.iter().zip(0..).filter(|(word, _)| **word != 0);
        let all = words.flat_map(|(_, index)| index * 64..(index + 1) * 64);
        all.map(TypeName).filter(|&name| self.contains(name))
    }
}

/// Which selects admit each type.
pub(super) struct Hierarchy<'a> {
    pub(super) dictionary: &'a Dictionary,
    /// The types that have WHERE rules, and the selects that hold them.
    pub(super) types_with_rules: TypeSet,
    /// Indexed by [`TypeName`]: the selects that list the type, and the defined types that rename
    /// it.
    selects: Vec<Vec<TypeName>>,
    defined: Vec<OnceLock<TypeSet>>,
}

impl<'a> Hierarchy<'a> {
    pub(super) fn new(schema: &'a Schema) -> Self {
        let dictionary = &*schema.dictionary;
        let count = dictionary.types.len();
        let mut selects =
            vec![Vec::new(); TypeName::defined(dictionary, TypeIndex(count as u32)).0 as usize];
        for (defined, index) in dictionary.types.iter().zip(0..) {
            let members = match (
                &defined.underlying,
                dictionary.underlying(&defined.underlying),
            ) {
                (Type::Select(members), _) => members,
                (renamed, Type::Select(_) | Type::Entity(_)) => std::slice::from_ref(renamed),
                _ => continue,
            };
            for member in members
                .iter()
                .filter_map(|member| type_name(dictionary, member))
            {
                selects[member.0 as usize].push(TypeName::defined(dictionary, TypeIndex(index)));
            }
        }
        let mut hierarchy = Self {
            dictionary,
            types_with_rules: TypeSet::default(),
            selects,
            defined: vec![OnceLock::new(); count],
        };
        let types_with_rules = (0..)
            .zip(&schema.rules.types)
            .filter(|(_, rules)| !rules.domain.is_empty());
        hierarchy.types_with_rules = hierarchy.closure(
            types_with_rules.map(|(index, _)| TypeName::defined(dictionary, TypeIndex(index))),
        );
        hierarchy
    }

    /// These types and all selects that admit one of them.
    pub(super) fn closure(&self, names: impl Iterator<Item = TypeName>) -> TypeSet {
        let mut set = TypeSet(vec![0; self.selects.len().div_ceil(64)].into());
        let mut pending: Vec<_> = names.collect();
        while let Some(name) = pending.pop() {
            if !set.contains(name) {
                set.0[name.0 as usize / 64] |= 1 << (name.0 % 64);
                pending.extend(&self.selects[name.0 as usize]);
            }
        }
        set
    }

    /// The types of a value of a defined type.
    pub(super) fn of_defined(&self, defined: TypeIndex) -> &TypeSet {
        self.defined[defined.0 as usize].get_or_init(|| {
            let definitions = self.dictionary.definitions(defined);
            self.closure(definitions.map(|each| TypeName::defined(self.dictionary, each)))
        })
    }
}

pub(super) fn type_name(dictionary: &Dictionary, named: &Type) -> Option<TypeName> {
    match *named {
        Type::Entity(entity) => Some(TypeName::entity(entity)),
        Type::Defined(defined) => Some(TypeName::defined(dictionary, defined)),
        _ => None,
    }
}

/// An explicit attribute, with its redeclarations taken into account.
pub(super) struct Field<'a> {
    /// Its position among the fields of its class.
    pub(super) index: usize,
    pub(super) attribute_ref: AttributeRef,
    pub(super) name: &'a str,
    /// The type as first declared, which decides how a value is written.
    pub(super) domain: &'a Type,
    /// The types that subtypes redeclare it with.
    pub(super) narrowed: Vec<(&'a Type, Option<Width>)>,
    pub(super) width: Option<Width>,
    /// See [`EntityRules::computed_bounds`].
    pub(super) computed_bounds: Option<&'a Formula>,
    pub(super) optional: bool,
    pub(super) is_derived: bool,
}

impl<'a> Field<'a> {
    /// The type as last redeclared.
    pub(super) fn narrowest(&self) -> &'a Type {
        self.narrowed
            .last()
            .map_or(self.domain, |&(domain, _)| domain)
    }
}

/// How to get the value of an attribute.
#[derive(Clone, Copy)]
pub(super) enum Access<'a> {
    /// By its position among the fields.
    Explicit(usize),
    Derived(&'a Formula),
    Inverse(&'a Inverse),
}

/// The set of entities that an instance belongs to, with their attributes and rules.
pub(super) struct Class<'a> {
    /// Each after its supertypes.
    pub(super) entities: Vec<EntityIndex>,
    pub(super) types: TypeSet,
    pub(super) fields: Vec<Field<'a>>,
    /// The rules of those entities that were read from EXPRESS.
    pub(super) rules: Vec<&'a EntityRules>,
    attributes: HashMap<NameKey, Vec<(AttributeId, Access<'a>)>>,
}

impl<'a> Class<'a> {
    pub(super) fn new(hierarchy: &Hierarchy<'a>, rules: &'a Rules, parts: &[EntityIndex]) -> Self {
        let dictionary = hierarchy.dictionary;
        let mut seen = HashSet::default();
        let lineages = parts.iter().flat_map(|&part| dictionary.lineage(part));
        let entities: Vec<_> = lineages
            .copied()
            .filter(|&entity| seen.insert(entity))
            .collect();
        let (mut fields, mut own_rules) = (Vec::new(), Vec::new());
        // A later declaration of an attribute overrides the earlier, under all of its names.
        let (mut names, mut accesses) = (Vec::new(), HashMap::default());
        for &entity in &entities {
            for attribute_ref in dictionary.own_attribute_refs(entity) {
                let attribute = dictionary.attribute(attribute_ref);
                names.push((
                    NameKey::of(&attribute.name),
                    AttributeId::Explicit(attribute_ref),
                ));
                accesses.insert(
                    AttributeId::Explicit(attribute_ref),
                    Access::Explicit(fields.len()),
                );
                fields.push(Field {
                    index: fields.len(),
                    attribute_ref,
                    width: rules.widths.get(&(entity, attribute_ref)).copied(),
                    computed_bounds: None,
                    name: &attribute.name,
                    domain: &attribute.domain,
                    narrowed: Vec::new(),
                    optional: attribute.optional,
                    is_derived: false,
                });
            }
            for new in &dictionary.entity(entity).redeclarations {
                names.push((
                    NameKey::of(&new.attribute.name),
                    AttributeId::Explicit(new.attribute_ref),
                ));
                if let Some(field) = fields
                    .iter_mut()
                    .find(|field| field.attribute_ref == new.attribute_ref)
                {
                    let width = rules.widths.get(&(entity, new.attribute_ref)).copied();
                    field.narrowed.push((&new.attribute.domain, width));
                    field.optional &= new.attribute.optional;
                    field.is_derived |= new.derived;
                }
            }
            let Some(rules) = rules.entities.get(entity.0 as usize) else {
                continue;
            };
            own_rules.push(rules);
            for (attribute_ref, formula) in &rules.computed_bounds {
                if let Some(field) = fields
                    .iter_mut()
                    .find(|field| field.attribute_ref == *attribute_ref)
                {
                    field.computed_bounds = Some(formula);
                }
            }
            let derived = rules
                .derived
                .iter()
                .map(|d| (d.key, d.id, Access::Derived(&d.formula)));
            let inverses = rules.inverses.iter();
            let inverses = inverses.map(|i| (NameKey::of(&i.name), i.id, Access::Inverse(i)));
            for (key, id, access) in derived.chain(inverses) {
                names.push((key, id));
                accesses.insert(id, access);
            }
        }
        let mut attributes = HashMap::<_, Vec<_>>::default();
        for (key, id) in names {
            attributes
                .entry(key)
                .or_default()
                .extend(accesses.get(&id).map(|&access| (id, access)));
        }
        Self {
            types: hierarchy.closure(entities.iter().map(|&entity| TypeName::entity(entity))),
            entities,
            fields,
            rules: own_rules,
            attributes,
        }
    }

    #[inline]
    pub(super) fn find(&self, name: AttributeName) -> Option<(AttributeId, Access<'a>)> {
        let candidates = self.attributes.get(&name.key)?;
        let declared = candidates.iter().find(|(id, _)| Some(*id) == name.declared);
        declared.or(candidates.first()).copied()
    }
}
