//! ISO/TS 10303-1113: groups.

use indexmap::{IndexMap, IndexSet};

use super::Found;
use super::faults::{expect, is_alike, target};
use super::links::Link;
use super::object::{list, object, readers};
use super::reading::Reading;
use super::writing::{Carriers, check_items, write_object};
use crate::{Error, Instance, InstanceId, Model, Result, Sink, mim};

const PLAIN_MEMBERSHIP: &str = "group membership";
const HIERARCHY: &str = "hierarchy";

object! {
    /// A named collection of items. Classes and languages are groups too.
    ///
    /// Groups nest by a [`GroupRelationship`]. A group as an element breaks a rule, which
    /// [validation](crate::validate) reports.
    ///
    /// ```
    /// use part21::arm::Group;
    /// let mut model = part21::open("test-data/trailer.stp")?;
    /// let [wheel, nut] = [32, 38];
    /// let id = Group::new("running gear").with_elements([wheel, nut]).write(&mut model)?;
    ///
    /// let group = Group::read(model.instance(id)?)?;
    /// assert_eq!((group.name(), group.elements().len()), ("running gear", 2));
    /// # Ok::<(), part21::Error>(())
    /// ```
    #[derive(Eq, Hash)]
    pub struct Group {
        /// Its identifier.
        id, with_id: OptionalText;
        /// Its name.
        name: Text;
        /// What it is for.
        description, with_description: OptionalText;
        /// The items of all its assignments, each once.
        elements: Many<InstanceId>;
        /// What membership means. If it is not set, `group membership` is written. If the elements
        /// differ in meaning, this is the first meaning in [`memberships`](Self::memberships).
        membership_meaning: OptionalText;
        // Empty unless there are two or more meanings.
        mixed: Hidden<Vec<Membership>>;
    }
}

/// A meaning, with the elements that have it.
type Membership = (Option<String>, Vec<InstanceId>);

readers!(Group);

impl Group {
    /// An empty group.
    pub fn new(name: impl Into<String>) -> Self {
        Self {
            id: None,
            name: name.into(),
            description: None,
            elements: Vec::new(),
            membership_meaning: None,
            mixed: Vec::new(),
        }
    }

    /// Sets [`elements`](Self::elements). Elements that were already in the group keep their
    /// meaning, and new ones get the group's first meaning.
    #[must_use]
    pub fn with_elements(
        mut self,
        elements: impl IntoIterator<Item = impl Into<InstanceId>>,
    ) -> Self {
        let elements: Vec<InstanceId> = list(elements);
        if self.mixed.is_empty() {
            self.elements = elements;
            return self;
        }
        let old: IndexSet<_> = self.elements.iter().copied().collect();
        let new: IndexSet<_> = elements.into_iter().collect();
        let mut memberships = std::mem::take(&mut self.mixed);
        for (_, elements) in &mut memberships {
            elements.retain(|it| new.contains(it));
        }
        memberships[0].1.extend(new.difference(&old));
        memberships.retain(|(_, elements)| !elements.is_empty());
        self.with_memberships(memberships)
    }

    /// Sets the [`membership_meaning`](Self::membership_meaning) of all elements.
    #[must_use]
    pub fn with_membership_meaning(mut self, membership_meaning: impl Into<String>) -> Self {
        self.membership_meaning = Some(membership_meaning.into());
        self.mixed.clear();
        self
    }

    /// Adds elements that have a meaning of their own.
    ///
    /// ```
    /// use part21::arm::Group;
    /// let spares = Group::new("spares")
    ///     .with_membership("in stock", [32, 38])
    ///     .with_membership("excluded", [44]);
    /// assert_eq!(spares.elements().len(), 3);
    /// assert_eq!(spares.memberships().last(), Some((Some("excluded"), &[44.into()][..])));
    /// ```
    #[must_use]
    pub fn with_membership(
        self,
        meaning: impl Into<String>,
        elements: impl IntoIterator<Item = impl Into<InstanceId>>,
    ) -> Self {
        let old = self.memberships();
        let old = old.map(|(meaning, elements)| (meaning.map(String::from), elements.to_vec()));
        let mut all: Vec<Membership> = old.collect();
        all.push((Some(meaning.into()), list(elements)));
        all.retain(|(_, elements)| !elements.is_empty());
        self.with_memberships(all)
    }

    /// Each distinct meaning, with the elements that have it. A meaning is the role of an
    /// assignment, so an element that is in several assignments may have several meanings.
    pub fn memberships(&self) -> impl Iterator<Item = (Option<&str>, &[InstanceId])> {
        let is_uniform = self.mixed.is_empty() && !self.elements.is_empty();
        let uniform = is_uniform.then(|| (self.membership_meaning(), self.elements()));
        let mixed = self.mixed.iter();
        let mixed = mixed.map(|(meaning, elements)| (meaning.as_deref(), &elements[..]));
        uniform.into_iter().chain(mixed)
    }

    /// Replaces the elements. Memberships with the same meaning are merged.
    fn with_memberships(mut self, memberships: Vec<Membership>) -> Self {
        let elements = memberships.iter().flat_map(|(_, elements)| elements);
        self.elements = list(elements.copied().collect::<IndexSet<_>>());
        self.membership_meaning = memberships.iter().find_map(|it| it.0.clone());
        self.mixed.clear();
        if memberships.iter().any(|it| it.0 != memberships[0].0) {
            let mut merged: IndexMap<_, IndexSet<_>> = IndexMap::new();
            for (meaning, elements) in memberships {
                merged.entry(meaning).or_default().extend(elements);
            }
            let merged = merged.into_iter();
            self.mixed = merged.map(|(meaning, all)| (meaning, list(all))).collect();
        }
        self
    }

    /// All groups of a model, in file order. Groups of a type that the dictionary lacks come last,
    /// with their elements and a warning, but no name.
    ///
    /// ```
    /// let model = part21::open("test-data/trailer.stp")?;
    /// let spares = part21::arm::Group::all(&model).next().unwrap()?;
    /// assert_eq!((spares.id(), spares.name()), (Some("G-1"), "spares"));
    /// # Ok::<(), part21::Error>(())
    /// ```
    pub fn all<'m>(model: &'m Model<'_>) -> impl Iterator<Item = Result<Found<'m, Self>>> {
        let known = model.all::<mim::Group>().map(|group| group.instance());
        let (mut others, errors) = assigned(model.all());
        others.retain(|it| it.cast::<mim::Group>().is_none());
        let groups = Reading::for_all(model).each(known.chain(others), Self::gather);
        groups.chain(errors.into_iter().map(Err))
    }

    /// The groups that have the item as an element.
    ///
    /// ```
    /// let model = part21::open("test-data/trailer.stp")?;
    /// let wheel = part21::arm::find_item(&model, "wheel")?;
    /// let group = part21::arm::Group::of(wheel).next().unwrap()?;
    /// assert_eq!(group.name(), "wear parts");
    /// # Ok::<(), part21::Error>(())
    /// ```
    pub fn of(item: Instance<'_>) -> impl Iterator<Item = Result<Found<'_, Self>>> {
        let reading = Reading::near(item);
        let (groups, errors) = assigned(reading.sources(Link::ELEMENT, item));
        let groups = reading.each(groups, Self::gather);
        groups.chain(errors.into_iter().map(Err))
    }

    fn gather<'m>(reading: &mut Reading<'m>, instance: Instance<'m>) -> Result<Self> {
        let assignments: Vec<mim::AppliedGroupAssignment> =
            reading.sources(Link::MEMBERSHIP, instance).collect();
        let mut group = Self::new("");
        match expect::<mim::Group>(instance) {
            Ok(view) => {
                group.name = reading.text(view.name());
                group.description = reading.optional(view.description());
            }
            Err(error) if instance.is_known() || assignments.is_empty() => return Err(error),
            unknown => drop(reading.keep(unknown)),
        }
        group.id = reading.id_of(instance);
        let assignments = reading.allowance.bound(assignments).map(|it| it.instance());
        let memberships = assignments.map(|it| (reading.role_of(it), reading.items(it)));
        Ok(group.with_memberships(memberships.collect()))
    }

    /// Writes the group, its id, and an assignment with its role for each meaning.
    ///
    /// # Errors
    /// If an element is listed twice, if an empty group has a membership meaning (which only an
    /// assignment can carry), if the file's schema [does not allow it](crate::arm#schemas),
    /// or if the sink fails.
    pub fn write(&self, sink: &mut impl Sink) -> Result<InstanceId> {
        if !self.elements.is_empty() {
            check_items(&self.elements)?;
        } else if self.membership_meaning.is_some() {
            return Err(Error::invalid_value(
                "a group without elements has no membership meaning",
            ));
        }
        write_object(sink, "a group", |sink| {
            let group = mim::Group::builder()
                .name(self.name())
                .description(self.description());
            let group = sink.add(group)?;
            sink.add_id(group, self.id())?;
            for (meaning, elements) in self.memberships().filter(|it| !it.1.is_empty()) {
                let mut assignment = mim::AppliedGroupAssignment::builder().assigned_group(group);
                let assignment = sink.add(assignment.items(elements))?;
                sink.add_role(assignment, meaning.or(Some(PLAIN_MEMBERSHIP)))?;
            }
            Ok(group)
        })
    }
}

/// The distinct groups that the assignments refer to, and an error for each assignment whose group
/// is missing.
fn assigned<'m>(
    assignments: impl Iterator<Item = mim::AppliedGroupAssignment<'m>>,
) -> (IndexSet<Instance<'m>>, Vec<Error>) {
    let (mut groups, mut errors) = (IndexSet::new(), Vec::new());
    for assignment in assignments {
        match target(*assignment, "assigned_group") {
            Ok(group) => drop(groups.insert(group)),
            Err(error) => errors.push(error),
        }
    }
    (groups, errors)
}

impl<'m> Found<'m, Group> {
    /// The relationships that have this group at either end.
    pub fn relationships(
        &self,
    ) -> impl Iterator<Item = Result<Found<'m, GroupRelationship>>> + use<'m> {
        let referrers = self.instance.referrers();
        let relationships = referrers.filter(|it| it.cast::<mim::GroupRelationship>().is_some());
        Reading::near(self.instance).each(relationships, GroupRelationship::gather)
    }

    /// The groups directly below this one in the hierarchy.
    pub fn subgroups(&self) -> impl Iterator<Item = Result<Self>> + use<'m> {
        self.neighbours(|it| (it.relating_group, it.related_group))
    }

    /// The groups directly above this one in the hierarchy.
    pub fn supergroups(&self) -> impl Iterator<Item = Result<Self>> + use<'m> {
        self.neighbours(|it| (it.related_group, it.relating_group))
    }

    fn neighbours(
        &self,
        ends: fn(&GroupRelationship) -> (InstanceId, InstanceId),
    ) -> impl Iterator<Item = Result<Self>> + use<'m> {
        let group = self.instance;
        let (mut neighbours, mut errors) = (IndexSet::new(), Vec::new());
        for relationship in self.relationships() {
            match relationship {
                Ok(it) if it.is_hierarchy() && ends(&it).0 == group.id() => {
                    neighbours.extend(group.model().get(ends(&it).1));
                }
                Ok(_) => {}
                Err(error) => errors.push(Err(error)),
            }
        }
        let groups = Reading::near(group).each(neighbours, Group::gather);
        groups.chain(errors)
    }
}

object! {
    /// A relationship between two groups.
    ///
    /// ```
    /// use part21::arm::{Group, GroupRelationship};
    /// let mut model = part21::open("test-data/trailer.stp")?;
    /// let tools = Group::new("tools").write(&mut model)?;
    /// let jacks = Group::new("jacks").write(&mut model)?;
    /// GroupRelationship::hierarchy(tools, jacks).write(&mut model)?;
    ///
    /// let tools = Group::read(model.instance(tools)?)?;
    /// assert_eq!(tools.subgroups().next().unwrap()?.name(), "jacks");
    /// # Ok::<(), part21::Error>(())
    /// ```
    #[derive(Eq, Hash)]
    pub struct GroupRelationship {
        /// Its kind. In a `hierarchy`, the relating group contains the related one.
        relation_type: Text;
        /// What it means.
        description, with_description: OptionalText;
        /// The first group.
        relating_group: Copied<InstanceId>;
        /// The second group. If one group depends on the other, this is the dependent one.
        related_group: Copied<InstanceId>;
    }
}

readers!(GroupRelationship, mim::GroupRelationship);

impl GroupRelationship {
    /// A relationship of any kind.
    pub fn new(
        relation_type: impl Into<String>,
        relating: impl Into<InstanceId>,
        related: impl Into<InstanceId>,
    ) -> Self {
        Self {
            relation_type: relation_type.into(),
            description: None,
            relating_group: relating.into(),
            related_group: related.into(),
        }
    }

    /// Puts a subgroup below a group.
    pub fn hierarchy(group: impl Into<InstanceId>, subgroup: impl Into<InstanceId>) -> Self {
        Self::new(HIERARCHY, group, subgroup)
    }

    /// Whether the relating group contains the related one.
    pub fn is_hierarchy(&self) -> bool {
        is_alike(&self.relation_type, HIERARCHY)
    }

    fn gather<'m>(reading: &mut Reading<'m>, instance: Instance<'m>) -> Result<Self> {
        let view: mim::GroupRelationship = expect(instance)?;
        Ok(Self {
            relation_type: reading.text(view.name()),
            description: reading.optional(view.description()),
            relating_group: target(view, "relating_group")?.id(),
            related_group: target(view, "related_group")?.id(),
        })
    }

    /// Writes the relationship.
    ///
    /// # Errors
    /// If the file's schema [does not allow it](crate::arm#schemas), or the sink fails.
    pub fn write(&self, sink: &mut impl Sink) -> Result<InstanceId> {
        write_object(sink, "a group relationship", |sink| {
            sink.add(
                mim::GroupRelationship::builder()
                    .name(self.relation_type())
                    .description(self.description())
                    .relating_group(self.relating_group)
                    .related_group(self.related_group),
            )
        })
    }
}
