//! Entities, and the order of their attributes in a record (ISO 10303-21, 12.2).

use std::sync::OnceLock;

use foldhash::{HashMap, HashSet};

use super::{DefinedType, NameKey, Type, TypeIndex};

/// The position of an entity in its dictionary.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct EntityIndex(pub(crate) u32);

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

/// A subtype's new declaration of an inherited explicit attribute, which keeps its slot.
#[derive(Clone, Debug)]
pub(crate) struct Redeclaration {
    pub(crate) slot: Slot,
    pub(crate) attribute: Attribute,
    /// Redeclared as DERIVE, and so written as `*`.
    pub(crate) derived: bool,
}

/// An explicit attribute: the entity that first declares it, and its position there.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Slot {
    pub(crate) owner: EntityIndex,
    pub(crate) position: u32,
}

#[derive(Clone, Debug)]
pub(crate) struct Dictionary {
    pub(crate) name: Box<str>,
    pub(crate) entities: Vec<Entity>,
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
            types,
        }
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

    /// The type behind any number of defined types.
    pub(crate) fn underlying<'d>(&'d self, mut domain: &'d Type) -> &'d Type {
        while let Type::Defined(defined) = domain {
            domain = &self.defined_type(*defined).underlying;
        }
        domain
    }

    /// Finds an entity by its long or short name, in any case.
    pub(crate) fn find_entity(&self, name: &str) -> Option<EntityIndex> {
        self.entity_names.get(&NameKey::of(name)).copied()
    }

    pub(crate) fn find_type(&self, name: &str) -> Option<TypeIndex> {
        self.type_names.get(&NameKey::of(name)).copied()
    }

    pub(crate) fn entity(&self, index: EntityIndex) -> &Entity {
        &self.entities[index.0 as usize]
    }

    pub(crate) fn defined_type(&self, index: TypeIndex) -> &DefinedType {
        &self.types[index.0 as usize]
    }

    pub(crate) fn attribute(&self, slot: Slot) -> &Attribute {
        &self.entity(slot.owner).attributes[slot.position as usize]
    }

    /// All supertypes, each once and after its own, and then the entity itself.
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

    /// The slots of an entity's part in a complex instance.
    pub(crate) fn own_slots(&self, owner: EntityIndex) -> impl Iterator<Item = Slot> + use<> {
        (0..self.entity(owner).attributes.len() as u32)
            .map(move |position| Slot { owner, position })
    }

    /// The slots of a simple instance of the entity.
    pub(crate) fn slots(&self, entity: EntityIndex) -> impl Iterator<Item = Slot> {
        self.lineage(entity)
            .iter()
            .flat_map(|&owner| self.own_slots(owner))
    }
}
