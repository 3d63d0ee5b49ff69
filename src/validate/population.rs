//! Indexes a model for validation: the class of each instance, and which attributes of which
//! instances refer to it.

use std::collections::BTreeMap;

use foldhash::HashSet;

use super::class::{Class, Field, Hierarchy};
use super::combination;
use crate::diagnostic::{Code, InstanceId};
use crate::model::{Instance, Layout, Model, Value};
use crate::schema::{AggregateKind, AttributeRef, Dictionary, EntityIndex, Inverse, Role, Rules};

/// An instance, by its slot in the model.
pub(super) type Slot = u32;

/// The data shared by all instances that are written with the same entity keywords.
pub(super) struct Kind<'a> {
    /// The class of the parts that the dictionary knows.
    pub(super) class: Class<'a>,
    /// Whether the dictionary has all parts.
    pub(super) is_known: bool,
    /// For each part that the dictionary has, the fields that its parameters fill.
    pub(super) parts: Vec<Option<Vec<usize>>>,
    /// For each field, its position among the parameters of all parts.
    positions: Vec<Option<usize>>,
    pub(super) faults: Vec<(Code, String)>,
}

impl<'a> Kind<'a> {
    fn new(hierarchy: &Hierarchy<'a>, rules: &'a Rules, layout: &Layout) -> Self {
        let dictionary = hierarchy.dictionary;
        let mut entities: Vec<_> = layout.parts.iter().filter_map(|part| part.entity).collect();
        let is_known = entities.len() == layout.parts.len();
        let class = Class::new(hierarchy, rules, &entities);
        let fields_of = |entity| {
            let fields = class.fields.iter().enumerate();
            let own = fields
                .filter(|(_, field)| !layout.is_complex || field.attribute_ref.owner == entity);
            own.map(|(index, _)| index).collect()
        };
        let parts: Vec<Option<Vec<_>>> = layout
            .parts
            .iter()
            .map(|part| part.entity.map(fields_of))
            .collect();
        let mut positions = vec![None; class.fields.len()];
        for (position, &field) in parts.iter().flatten().flatten().enumerate() {
            positions[field] = Some(position);
        }

        // Without a schema, a type that is not built in is no fault.
        let unknown = layout
            .parts
            .iter()
            .filter(|part| part.entity.is_none() && rules.is_from_express());
        let unknown =
            unknown.map(|part| format!("schema {} has no entity {}", dictionary.name, part.name));
        let mut faults: Vec<_> = unknown
            .map(|message| (Code::UNKNOWN_ENTITY, message))
            .collect();
        if is_known && layout.is_complex {
            entities.sort_unstable();
            let name = |entity| &dictionary.entity(entity).name;
            let repeated = entities.windows(2).find(|pair| pair[0] == pair[1]);
            let repeated = repeated.map(|pair| format!("it has the part {} twice", name(pair[0])));
            let missing = class
                .entities
                .iter()
                .find(|each| entities.binary_search(each).is_err());
            let missing = missing.map(|&entity| format!("it lacks its supertype {}", name(entity)));
            faults.extend(
                repeated
                    .into_iter()
                    .chain(missing)
                    .map(|message| (Code::COMBINATION, message)),
            );
        }
        if is_known {
            faults.extend(combination::faults(dictionary, rules, &class));
        }
        Self {
            class,
            is_known,
            parts,
            positions,
            faults,
        }
    }

    /// Whether each part has as many parameters as its entity has attributes.
    fn fits(&self, instance: Instance<'_>) -> bool {
        let mut parts = instance.parts().zip(&self.parts);
        parts.all(|(part, fields)| {
            fields
                .as_ref()
                .is_some_and(|all| all.len() == part.params().count())
        })
    }
}

/// A reference to an instance: who refers to it (the user), and by which attribute (the role).
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Use {
    /// The owner and position of the attribute.
    role: (u32, u32),
    pub(super) user: Slot,
}

/// The role of a reference in a parameter for which the schema has no attribute.
const NO_ROLE: (u32, u32) = (u32::MAX, 0);

impl Use {
    pub(super) fn attribute_ref(&self) -> Option<AttributeRef> {
        let (owner, position) = (EntityIndex(self.role.0), self.role.1);
        (self.role != NO_ROLE).then_some(AttributeRef { owner, position })
    }
}

pub(super) struct Population<'a> {
    pub(super) model: &'a Model<'a>,
    pub(super) dictionary: &'a Dictionary,
    pub(super) rules: &'a Rules,
    pub(super) hierarchy: &'a Hierarchy<'a>,
    pub(super) kinds: Vec<Kind<'a>>,
    /// The instances that the REFERENCE section places in other files.
    pub(super) external: HashSet<InstanceId>,
    /// For each slot, an index into `kinds`.
    slot_kinds: Vec<u32>,
    by_kind: Vec<Vec<Slot>>,
    /// For each slot, whether the instance has the right number of parameters.
    fits: Vec<bool>,
    /// Where the uses of each slot start in `uses`, followed by the end. Unlike the model's index
    /// of referrers, this one has roles. Without them each member of a long list would have to
    /// search that list.
    starts: Vec<usize>,
    uses: Vec<Use>,
}

impl<'a> Population<'a> {
    pub(super) fn new(model: &'a Model<'a>, hierarchy: &'a Hierarchy<'a>) -> Self {
        let (rules, slots) = (&*model.schema().rules, model.arena.slot_count() as usize);
        let layouts = (0..model.types.len() as u32).map(|kind| model.types.layout(kind));
        let mut population = Self {
            model,
            dictionary: hierarchy.dictionary,
            rules,
            hierarchy,
            kinds: layouts
                .map(|layout| Kind::new(hierarchy, rules, layout))
                .collect(),
            external: model
                .header()
                .references()
                .iter()
                .filter_map(|it| it.id())
                .collect(),
            slot_kinds: vec![0; slots],
            by_kind: vec![Vec::new(); model.types.len()],
            fits: Vec::new(),
            starts: Vec::new(),
            uses: Vec::new(),
        };
        for instance in model.instances() {
            population.slot_kinds[instance.slot() as usize] = instance.kind();
        }
        if rules.is_from_express() {
            population.index();
        }
        population
    }

    fn index(&mut self) {
        let slots = self.slot_kinds.len();
        (self.fits, self.starts) = (vec![false; slots], vec![0; slots + 2]);
        for target in self.model.instances().flat_map(Instance::target_slots) {
            self.starts[target as usize + 2] += 1;
        }
        for slot in 2..self.starts.len() {
            self.starts[slot] += self.starts[slot - 1];
        }
        self.uses = vec![Use::default(); self.starts[slots + 1]];
        for instance in self.model.instances() {
            let (user, kind) = (instance.slot(), &self.kinds[instance.kind() as usize]);
            let fits = kind.fits(instance);
            self.fits[user as usize] = fits;
            self.by_kind[instance.kind() as usize].push(user);
            for (part, fields) in instance.parts().zip(&kind.parts) {
                let mut fields = fields
                    .iter()
                    .flatten()
                    .map(|&field| kind.class.fields[field].attribute_ref);
                for value in part.params() {
                    let role = fields.next().map_or(NO_ROLE, |attribute_ref| {
                        (attribute_ref.owner.0, attribute_ref.position)
                    });
                    for target in value.tape.target_slots() {
                        let next = &mut self.starts[target as usize + 1];
                        self.uses[*next] = Use { role, user };
                        *next += 1;
                    }
                }
            }
        }
        for range in self.starts[..=slots].windows(2) {
            self.uses[range[0]..range[1]].sort_unstable();
        }
    }

    /// The number of instances of each type name, for the kinds that `chosen` accepts.
    pub(super) fn count_types(&self, chosen: impl Fn(&Kind<'a>) -> bool) -> Vec<(Box<str>, u64)> {
        let mut by_kind = vec![("", 0); self.kinds.len()];
        for instance in self
            .model
            .instances()
            .filter(|each| chosen(self.kind(each.slot())))
        {
            let (name, count) = &mut by_kind[instance.kind() as usize];
            (*name, *count) = (instance.type_name(), *count + 1);
        }
        let mut counts = BTreeMap::<Box<str>, u64>::new();
        for (name, count) in by_kind.into_iter().filter(|&(_, count)| count > 0) {
            *counts.entry(name.into()).or_default() += count;
        }
        counts.into_iter().collect()
    }

    pub(super) fn id(&self, slot: Slot) -> InstanceId {
        self.model.at(slot).id()
    }

    pub(super) fn kind_number(&self, slot: Slot) -> u32 {
        self.slot_kinds[slot as usize]
    }

    pub(super) fn kind(&self, slot: Slot) -> &Kind<'a> {
        &self.kinds[self.kind_number(slot) as usize]
    }

    /// `None` if the dictionary lacks an entity of the instance.
    pub(super) fn class(&self, slot: Slot) -> Option<&Class<'a>> {
        Some(self.kind(slot))
            .filter(|kind| kind.is_known)
            .map(|kind| &kind.class)
    }

    pub(super) fn is_of(&self, slot: Slot, entity: EntityIndex) -> bool {
        self.kind(slot).class.types.has_entity(entity)
    }

    /// The instances of an entity and its subtypes, in file order.
    pub(super) fn instances_of(&self, entity: EntityIndex) -> Vec<Slot> {
        let kinds = self.kinds.iter().zip(&self.by_kind);
        let kinds = kinds.filter(|(kind, _)| kind.class.types.has_entity(entity));
        let mut slots: Vec<_> = kinds.flat_map(|(_, slots)| slots).copied().collect();
        slots.sort();
        slots
    }

    /// `None` if the parameters do not line up with the attributes.
    pub(super) fn parameter(&self, slot: Slot, field: &Field<'_>) -> Option<Value<'a>> {
        let position =
            self.kind(slot).positions[field.index].filter(|_| self.fits[slot as usize])?;
        self.model.at(slot).params().nth(position)
    }

    /// The references to an instance, sorted by role and then in file order.
    pub(super) fn uses(&self, slot: Slot) -> &[Use] {
        &self.uses[self.starts[slot as usize]..self.starts[slot as usize + 1]]
    }

    pub(super) fn uses_in(&self, slot: Slot, attribute_ref: AttributeRef) -> &[Use] {
        let (uses, role) = (
            self.uses(slot),
            (attribute_ref.owner.0, attribute_ref.position),
        );
        let uses = &uses[uses.partition_point(|each| each.role < role)..];
        &uses[..uses.partition_point(|each| each.role == role)]
    }

    /// The instances that refer to `slot` in a role: each `once`, or else once per reference.
    pub(super) fn users(&self, slot: Slot, role: Role, once: bool) -> impl Iterator<Item = Slot> {
        let uses = self
            .uses_in(slot, role.attribute_ref)
            .chunk_by(move |a, b| once && a == b);
        uses.map(|same| same[0].user)
            .filter(move |&user| self.is_of(user, role.entity))
    }

    pub(super) fn inverse(&self, slot: Slot, inverse: &Inverse) -> impl Iterator<Item = Slot> {
        self.users(slot, inverse.role, inverse.kind != Some(AggregateKind::Bag))
    }
}
