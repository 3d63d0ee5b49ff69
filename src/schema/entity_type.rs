//! What users can ask about the entities of a schema.

use std::fmt;

use super::{AttributeRef, Dictionary, EntityIndex, Redeclaration, Schema};

impl Schema {
    /// The entity of this long or short name, in any case.
    ///
    /// ```
    /// let schema = part21::Schema::parse(
    ///     "SCHEMA shop;
    ///        ENTITY part; id : STRING; note : OPTIONAL STRING; END_ENTITY;
    ///        ENTITY bolt SUBTYPE OF (part); length : REAL; END_ENTITY;
    ///      END_SCHEMA;",
    /// )?;
    /// let bolt = schema.entity("BOLT").unwrap();
    /// let attributes: Vec<_> = bolt.attributes().map(|it| it.name()).collect();
    /// assert_eq!(attributes, ["id", "note", "length"]);
    ///
    /// let part = bolt.supertypes().next().unwrap();
    /// assert_eq!(part.name(), "part");
    /// assert!(part.subtypes().eq([bolt]));
    /// # Ok::<(), part21::Error>(())
    /// ```
    pub fn entity(&self, name: &str) -> Option<EntityType<'_>> {
        let index = self.dictionary.find_entity(name)?;
        Some(EntityType::new(&self.dictionary, index))
    }

    /// All entities of the schema.
    pub fn entities(&self) -> impl Iterator<Item = EntityType<'_>> + Clone {
        EntityType::all(&self.dictionary)
    }
}

/// An entity as a schema declares it. [`Schema::entity`] finds one.
#[derive(Clone, Copy)]
pub struct EntityType<'s> {
    dictionary: &'s Dictionary,
    index: EntityIndex,
}

impl<'s> EntityType<'s> {
    fn new(dictionary: &'s Dictionary, index: EntityIndex) -> Self {
        Self { dictionary, index }
    }

    fn all(dictionary: &'s Dictionary) -> impl Iterator<Item = Self> + Clone {
        let indices = (0..dictionary.entity_count() as u32).map(EntityIndex);
        indices.map(|index| Self::new(dictionary, index))
    }

    /// The long name, as the schema spells it.
    pub fn name(self) -> &'s str {
        &self.dictionary.entity(self.index).name
    }

    /// The direct supertypes, in the order of `SUBTYPE OF`.
    pub fn supertypes(self) -> impl Iterator<Item = Self> + Clone {
        let supertypes = self.dictionary.entity(self.index).supertypes.iter();
        supertypes.map(move |&index| Self::new(self.dictionary, index))
    }

    /// The direct subtypes. The built-in schema lacks some that a published one has.
    pub fn subtypes(self) -> impl Iterator<Item = Self> + Clone {
        Self::all(self.dictionary).filter(move |other| other.supertypes().any(|it| it == self))
    }

    /// The explicit attributes, inherited ones included, in the order of an instance's parameters.
    pub fn attributes(self) -> impl Iterator<Item = ExplicitAttribute<'s>> {
        let attribute_refs = self.dictionary.attribute_refs(self.index);
        attribute_refs.map(move |attribute_ref| ExplicitAttribute {
            entity: self,
            attribute_ref,
        })
    }
}

/// Equal if they are the same entity of the same schema.
impl PartialEq for EntityType<'_> {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.dictionary, other.dictionary) && self.index == other.index
    }
}

impl Eq for EntityType<'_> {}

impl fmt::Debug for EntityType<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("EntityType").field(&self.name()).finish()
    }
}

/// An attribute that has a parameter in the instances of an [`EntityType`].
#[derive(Clone, Copy)]
pub struct ExplicitAttribute<'s> {
    entity: EntityType<'s>,
    attribute_ref: AttributeRef,
}

impl<'s> ExplicitAttribute<'s> {
    /// The name that it was first declared with.
    pub fn name(self) -> &'s str {
        &self.entity.dictionary.attribute(self.attribute_ref).name
    }

    /// The entity that first declares it. In a complex instance, its value is in that part.
    pub fn declared_by(self) -> EntityType<'s> {
        EntityType::new(self.entity.dictionary, self.attribute_ref.owner)
    }

    /// Whether its value may be `$`.
    pub fn is_optional(self) -> bool {
        let is_kept = |it: &Redeclaration| it.attribute.optional && !it.derived;
        self.entity
            .dictionary
            .attribute(self.attribute_ref)
            .optional
            && self.redeclarations().all(is_kept)
    }

    /// Whether the entity or a supertype redeclares it as derived, so that its value is `*`.
    pub fn is_derived(self) -> bool {
        self.redeclarations().any(|it| it.derived)
    }

    fn redeclarations(self) -> impl Iterator<Item = &'s Redeclaration> {
        let EntityType { dictionary, index } = self.entity;
        let lineage = dictionary.lineage(index).iter();
        let all = lineage.flat_map(|&it| &dictionary.entity(it).redeclarations);
        all.filter(move |it| it.attribute_ref == self.attribute_ref)
    }
}

impl fmt::Debug for ExplicitAttribute<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}.{}", self.declared_by().name(), self.name())
    }
}
