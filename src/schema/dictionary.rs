//! Entities, and the order of their attributes in a record (ISO 10303-21, 12.2).

use std::sync::OnceLock;

use foldhash::{HashMap, HashMapExt, HashSet};

use super::{DefinedType, EntityIndex, NameKey, Schema, SchemaKind, Type, TypeIndex};

#[derive(Clone, Debug, Default)]
pub(crate) struct Entity {
    /// As the schema spells it.
    pub(crate) name: Box<str>,
    pub(crate) is_abstract: bool,
    /// Direct supertypes, in SUBTYPE OF order.
    pub(crate) supertypes: Vec<EntityIndex>,
    /// Its own explicit attributes, without those that it only redeclares.
    pub(crate) attributes: Vec<Attribute>,
    pub(crate) redeclarations: Vec<Redeclaration>,
}

#[derive(Clone, Debug)]
pub(crate) struct Attribute {
    pub(crate) name: Box<str>,
    pub(crate) domain: Type,
    pub(crate) optional: bool,
}

/// A subtype's new declaration of an inherited explicit attribute, whose position is unchanged.
#[derive(Clone, Debug)]
pub(crate) struct Redeclaration {
    pub(crate) attribute_ref: AttributeRef,
    pub(crate) attribute: Attribute,
    /// Redeclared as DERIVE, and so written as `*`.
    pub(crate) derived: bool,
}

/// An explicit attribute: the entity that first declares it, and its position there.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct AttributeRef {
    pub(crate) owner: EntityIndex,
    pub(crate) position: u32,
}

/// Callbacks through which the built-in dictionary gets each entity on first use.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Source {
    /// Declares an entity as one standard does.
    pub(crate) declare: fn(&Dictionary, SchemaKind, EntityIndex) -> Entity,
    /// The same dictionary, for the files of another standard.
    pub(crate) edition: fn(SchemaKind) -> &'static Schema,
}

#[derive(Clone, Debug)]
struct Deferred {
    source: Source,
    kind: SchemaKind,
    entities: Vec<OnceLock<Box<Entity>>>,
}

#[derive(Clone, Debug)]
pub(crate) struct Dictionary {
    pub(crate) name: Box<str>,
    /// Only for building a dictionary; to read, use [`Self::entity`]. Empty if `deferred` is set.
    pub(crate) entities: Vec<Entity>,
    deferred: Option<Deferred>,
    pub(crate) types: Vec<DefinedType>,
    entity_names: HashMap<NameKey, EntityIndex>,
    type_names: HashMap<NameKey, TypeIndex>,
    lineages: Vec<OnceLock<Box<[EntityIndex]>>>,
}

impl Dictionary {
    pub(crate) fn new(name: &str, entities: Vec<Entity>, types: Vec<DefinedType>) -> Self {
        let entity_names = entities.iter().zip(0..);
        let type_names = types.iter().zip(0..);
        Self {
            name: name.to_ascii_lowercase().into(),
            entity_names: entity_names
                .map(|(e, i)| (NameKey::of(&e.name), EntityIndex(i)))
                .collect(),
            type_names: type_names
                .map(|(t, i)| (NameKey::of(&t.name), TypeIndex(i)))
                .collect(),
            lineages: vec![OnceLock::new(); entities.len()],
            entities,
            deferred: None,
            types,
        }
    }

    /// A dictionary that so far knows only the names of its entities.
    pub(crate) fn deferred(
        name: &str,
        names: impl Iterator<Item = NameKey>,
        source: Source,
    ) -> Self {
        // With room for short names.
        let mut entity_names = HashMap::with_capacity(names.size_hint().0 * 5 / 4);
        entity_names.extend(names.zip((0..).map(EntityIndex)));
        Self {
            lineages: empty_cells(entity_names.len()),
            deferred: Some(Deferred {
                source,
                kind: SchemaKind::Unknown,
                entities: empty_cells(entity_names.len()),
            }),
            entity_names,
            ..Self::new(name, Vec::new(), Vec::new())
        }
    }

    /// A copy that will declare its deferred entities as another standard does.
    pub(crate) fn anew(&self, kind: SchemaKind) -> Self {
        Self {
            name: self.name.clone(),
            entities: self.entities.clone(),
            deferred: self.deferred.as_ref().map(|deferred| Deferred {
                source: deferred.source,
                kind,
                entities: empty_cells(self.entity_count()),
            }),
            types: self.types.clone(),
            entity_names: self.entity_names.clone(),
            type_names: self.type_names.clone(),
            lineages: empty_cells(self.entity_count()),
        }
    }

    /// The built-in schema for the files of a standard. `None` if this is not the built-in one.
    pub(crate) fn edition(&self, kind: SchemaKind) -> Option<&'static Schema> {
        Some((self.deferred.as_ref()?.source.edition)(kind))
    }

    /// A long name is never displaced by a short one.
    pub(crate) fn add_short_name(&mut self, short_name: &str, entity: EntityIndex) {
        self.entity_names
            .entry(NameKey::of(short_name))
            .or_insert(entity);
    }

    /// Makes a name mean this entity, whatever it meant before.
    pub(crate) fn name_entity(&mut self, name: NameKey, entity: EntityIndex) {
        self.entity_names.insert(name, entity);
    }

    pub(crate) fn name_type(&mut self, name: NameKey, defined: TypeIndex) {
        self.type_names.insert(name, defined);
    }

    /// How many names it knows, short ones included. That tells the editions of a schema apart.
    #[cfg(feature = "import")]
    pub(crate) fn name_count(&self) -> usize {
        self.entity_names.len() + self.type_names.len()
    }

    /// The type, the one that it is defined as, and so on.
    pub(crate) fn definitions(&self, defined: TypeIndex) -> impl Iterator<Item = TypeIndex> {
        std::iter::successors(Some(defined), |&current| {
            match self.defined_type(current).underlying {
                Type::Defined(next) => Some(next),
                _ => None,
            }
        })
    }

    /// Follows defined types to the first type that is not one.
    pub(crate) fn underlying<'d>(&'d self, mut domain: &'d Type) -> &'d Type {
        while let Type::Defined(defined) = domain {
            domain = &self.defined_type(*defined).underlying;
        }
        domain
    }

    /// Finds an entity by its long or short name, in any case.
    pub(crate) fn find_entity(&self, name: &str) -> Option<EntityIndex> {
        self.find_entity_by_key(NameKey::of(name))
    }

    pub(crate) fn find_entity_by_key(&self, name: NameKey) -> Option<EntityIndex> {
        self.entity_names.get(&name).copied()
    }

    pub(crate) fn find_type(&self, name: &str) -> Option<TypeIndex> {
        self.type_names.get(&NameKey::of(name)).copied()
    }

    pub(crate) fn entity_count(&self) -> usize {
        self.lineages.len()
    }

    pub(crate) fn all_entities(&self) -> impl Iterator<Item = &Entity> {
        (0..self.entity_count() as u32).map(|index| self.entity(EntityIndex(index)))
    }

    pub(crate) fn entity(&self, index: EntityIndex) -> &Entity {
        match &self.deferred {
            None => &self.entities[index.0 as usize],
            Some(deferred) => deferred.entities[index.0 as usize]
                .get_or_init(|| Box::new((deferred.source.declare)(self, deferred.kind, index))),
        }
    }

    pub(crate) fn defined_type(&self, index: TypeIndex) -> &DefinedType {
        &self.types[index.0 as usize]
    }

    pub(crate) fn attribute(&self, attribute_ref: AttributeRef) -> &Attribute {
        &self.entity(attribute_ref.owner).attributes[attribute_ref.position as usize]
    }

    /// All supertypes, each once, and then the entity itself. A supertype precedes its subtypes.
    pub(crate) fn lineage(&self, entity: EntityIndex) -> &[EntityIndex] {
        self.lineages[entity.0 as usize].get_or_init(|| {
            let mut lineage = Vec::new();
            let mut seen = HashSet::from_iter([entity]);
            let mut path = vec![(entity, self.entity(entity).supertypes.iter())];
            while let Some((current, supertypes)) = path.last_mut() {
                if let Some(&next) = supertypes.find(|&&supertype| seen.insert(supertype)) {
                    path.push((next, self.entity(next).supertypes.iter()));
                } else {
                    lineage.push(*current);
                    path.pop();
                }
            }
            lineage.into()
        })
    }

    /// The attributes of an entity's part in a complex instance.
    pub(crate) fn own_attribute_refs(
        &self,
        owner: EntityIndex,
    ) -> impl Iterator<Item = AttributeRef> + use<> {
        (0..self.entity(owner).attributes.len() as u32)
            .map(move |position| AttributeRef { owner, position })
    }

    /// The attributes of a simple instance of the entity.
    pub(crate) fn attribute_refs(&self, entity: EntityIndex) -> impl Iterator<Item = AttributeRef> {
        self.lineage(entity)
            .iter()
            .flat_map(|&owner| self.own_attribute_refs(owner))
    }
}

fn empty_cells<T>(count: usize) -> Vec<OnceLock<T>> {
    (0..count).map(|_| OnceLock::new()).collect()
}
