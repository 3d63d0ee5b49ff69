//! Follows references backwards: finds the instances that refer to a given one in some attribute.

use std::sync::{Arc, OnceLock};

use smallvec::SmallVec;

use super::allowance::Allowance;
use crate::schema::NameKey;
use crate::syntax::WordKind;
use crate::threads::{self, ParallelIterator};
use crate::{Instance, Model};

/// The bytes charged to the [`Allowance`] for following one reference backwards.
const STEP_COST: usize = 8;

/// An attribute of an entity, to be followed backwards.
#[derive(Clone, Copy)]
pub(crate) struct Link {
    /// The index of this link's table in [`Links`].
    table: usize,
    entity: NameKey,
    /// The entity that declares the attribute.
    owner: NameKey,
    attribute: NameKey,
}

macro_rules! links {
    ($($link:ident = $entity:literal $(as $owner:literal)?, $attribute:literal;)*) => {
        #[allow(non_camel_case_types, clippy::upper_case_acronyms)]
        enum Index { $($link),* }
        const TABLES: usize = [$(Index::$link),*].len();
        #[cfg_attr(not(feature = "cad"), allow(dead_code))]
        impl Link {$(
            pub(crate) const $link: Self = Self {
                table: Index::$link as usize,
                entity: NameKey::of($entity),
                owner: NameKey::of([$($owner,)? $entity][0]),
                attribute: NameKey::of($attribute),
            };
        )*}
    };
}

links! {
    ID = "id_attribute", "identified_item";
    NAME = "name_attribute", "named_item";
    DESCRIPTION = "description_attribute", "described_item";
    ROLE = "role_association", "item_with_role";
    MEMBERSHIP = "applied_group_assignment" as "group_assignment", "assigned_group";
    PROPERTY = "property_definition", "definition";
    REPRESENTATION = "property_definition_representation", "definition";
    ASSOCIATION = "general_property_association", "derived_definition";
    RELATED = "product_definition_relationship", "related_product_definition";
    OCCURRENCE = "product_definition_occurrence_relationship", "occurrence";
    OCCURRENCE_USAGE = "product_definition_occurrence_relationship", "occurrence_usage";
    ELEMENT = "applied_group_assignment", "items";
    IDENTIFICATION = "applied_identification_assignment", "items";
    DESIGN = "configuration_design", "design";
    CATEGORY = "product_related_product_category", "products";
    DOCUMENT = "applied_document_reference", "items";
    LOCATION = "applied_external_identification_assignment", "items";
    EQUIVALENCE =
        "document_product_equivalence" as "document_product_association", "relating_document";
    DOCUMENTED =
        "product_definition_with_associated_documents" as "product_definition", "formation";
    USED_REPRESENTATION = "property_definition_representation", "used_representation";
    REP_1 = "shape_representation_relationship" as "representation_relationship", "rep_1";
    REP_2 = "shape_representation_relationship" as "representation_relationship", "rep_2";
    PLACEMENT = "context_dependent_shape_representation", "representation_relation";
    VERSION = "product_definition_formation", "of_product";
    ORGANIZATION = "applied_organization_assignment", "items";
    PERSON = "applied_person_and_organization_assignment", "items";
    USAGE_PLACEMENT = "context_dependent_shape_representation", "represented_product_relation";
    LANGUAGE = "attribute_language_assignment", "items";
    ITEM_USAGE = "item_identified_representation_usage", "definition";
    ASPECT_RELATING = "shape_aspect_relationship", "relating_shape_aspect";
    ASPECT_RELATED = "shape_aspect_relationship", "related_shape_aspect";
    ZONE = "tolerance_zone", "defining_tolerance";
    ZONE_DEFINITION = "tolerance_zone_definition", "zone";
    LOWER_FRAME = "geometric_tolerance_relationship", "related_geometric_tolerance";
    DIMENSION_VALUE = "dimensional_characteristic_representation", "dimension";
    PLUS_MINUS = "plus_minus_tolerance", "toleranced_dimension";
}

impl Link {
    /// Visits the slot of each instance that `source` refers to in this attribute.
    fn for_each_target(self, source: Instance<'_>, mut visit: impl FnMut(u32)) {
        let value = source.attribute_value(self.owner, self.attribute);
        for word in value.map_or(&[][..], |it| it.tape.words) {
            if let WordKind::Slot(slot) = word.word_kind() {
                visit(slot);
            }
        }
    }

    fn leads(self, source: Instance<'_>, target: Instance<'_>, allowance: &Allowance) -> bool {
        let mut leads = false;
        self.for_each_target(source, |slot| {
            allowance.spend(1);
            leads |= slot == target.slot();
        });
        leads
    }
}

pub(crate) type Sources<'m> = SmallVec<[Instance<'m>; 2]>;

/// The number of source instances in one parallel task.
const RUN: usize = crate::limits::tuned(4096, 2);
/// The number of consecutive slots that share one entry of [`Table::starts`].
const PAGE: u32 = 64;

/// All references of one link in a model, sorted by target.
struct Table {
    /// The pairs of target slot and source slot, sorted.
    pairs: Vec<(u32, u32)>,
    /// For each page of [`PAGE`] target slots, the index of its first pair; then the number of
    /// pairs. Most pages are empty, so most lookups need no search.
    starts: Vec<usize>,
}

impl Table {
    fn new(model: &Model<'_>, link: Link) -> Self {
        let pairs_of = |slots: &[u32]| {
            let mut pairs = Vec::with_capacity(slots.len());
            let sources = slots.iter().map(|&slot| model.at(slot));
            for source in sources.filter(|it| !it.is_removed()) {
                link.for_each_target(source, |target| pairs.push((target, source.slot())));
            }
            pairs
        };
        let slots = model.slots_where(|it| it.is(link.entity));
        // No parallelism on a pool thread: while it waits for the others, it could steal a task
        // that needs this same table, and deadlock.
        let mut pairs = match slots.len() > 2 * RUN && threads::index().is_none() {
            true => threads::chunks(&slots, RUN)
                .map(pairs_of)
                .collect::<Vec<_>>()
                .concat(),
            false => pairs_of(&slots),
        };
        pairs.sort();
        pairs.dedup();
        let mut starts = Vec::new();
        for (at, (target, _)) in pairs.iter().enumerate() {
            starts.resize((target / PAGE) as usize + 1, at);
        }
        starts.push(pairs.len());
        Self { pairs, starts }
    }

    fn sources(&self, target: u32) -> impl Iterator<Item = u32> {
        let pairs = match self.starts.get((target / PAGE) as usize..) {
            Some(&[start, end, ..]) => &self.pairs[start..end],
            _ => &[],
        };
        let from = pairs.partition_point(|pair| pair.0 < target);
        let pairs = pairs[from..]
            .iter()
            .take_while(move |pair| pair.0 == target);
        pairs.map(|pair| pair.1)
    }
}

/// Looks up the referrers of instances.
#[derive(Clone)]
pub(crate) struct Links {
    /// `None` when reading a few objects, which uses the model's inverse index. Reading all objects
    /// uses one table for each link, built on first use. That is cheaper than building the inverse
    /// index, and avoids searching the referrers of a popular instance again and again. Clones
    /// share the tables.
    tables: Option<Arc<[OnceLock<Table>; TABLES]>>,
}

impl Links {
    pub(crate) fn for_one() -> Self {
        Self { tables: None }
    }

    pub(crate) fn for_all() -> Self {
        let tables = Some(Arc::new([const { OnceLock::new() }; TABLES]));
        Self { tables }
    }

    /// Whether the link's table is already built and is empty. In a typical file most are.
    #[inline]
    pub(crate) fn is_unused(&self, link: Link) -> bool {
        let table = self.tables.as_ref().and_then(|it| it[link.table].get());
        table.is_some_and(|it| it.pairs.is_empty())
    }

    /// The instances that refer to `target` in the link's attribute, in file order.
    pub(crate) fn sources<'m>(
        &self,
        link: Link,
        target: Instance<'m>,
        allowance: &Allowance,
    ) -> Sources<'m> {
        let Some(tables) = &self.tables else {
            let referrers = target.referrers().inspect(|_| allowance.spend(STEP_COST));
            let sources = referrers.filter(|it| it.is(link.entity));
            return sources
                .filter(|&it| link.leads(it, target, allowance))
                .collect();
        };
        let model = target.model();
        let table = tables[link.table].get_or_init(|| Table::new(model, link));
        let mut sources = Sources::new();
        for slot in table.sources(target.slot()) {
            sources.push(model.at(slot));
        }
        allowance.spend(sources.len() * STEP_COST);
        sources
    }
}
