//! ISO/TS 10303-1113: groups.

use indexmap::IndexSet;

use super::Found;
use super::faults::{expect, is_alike, target};
use super::links::Link;
use super::object::{object, readers};
use super::reading::Reading;
use super::writing::{Carriers, check_items};
use crate::{Error, Instance, InstanceId, Model, Result, Sink, mim};

const PLAIN_MEMBERSHIP: &str = "group membership";
const HIERARCHY: &str = "hierarchy";

object! {
    /// A named collection of items. Classes and languages are groups too.
    ///
    /// Groups nest by a [`GroupRelationship`]. A group as an element breaks a rule, which
    /// [validation](crate::validate) reports: writing does not look at the elements.
    #[derive(Eq, Hash)]
    pub struct Group {
        /// Its identifier.
        id, with_id: OptionalText;
        /// Its name.
        name: Text;
        /// What it is for.
        description, with_description: OptionalText;
        /// The items of all its assignments, each once.
        elements, with_elements: Many<InstanceId>;
        /// What being an element means. If it is not set, `group membership` is written.
        membership_meaning, with_membership_meaning: OptionalText;
    }
}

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
        }
    }

    /// All in a model, in file order. Those of a type that the model does not know come last,
    /// with their elements and a warning but no name.
    pub fn all<'m>(model: &'m Model<'_>) -> impl Iterator<Item = Result<Found<'m, Self>>> {
        let known = model.all::<mim::Group>().map(|group| group.instance());
        let (mut others, errors) = assigned(model.all());
        others.retain(|it| it.cast::<mim::Group>().is_none());
        let groups = Reading::for_all(model).each(known.chain(others), Self::gather);
        groups.chain(errors.into_iter().map(Err))
    }

    /// The groups that have the item as an element.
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
        let mut elements = IndexSet::new();
        for assignment in reading.allowance.bound(assignments) {
            elements.extend(reading.items(assignment.instance()));
            let meaning = reading.role_of(assignment.instance());
            match (&group.membership_meaning, meaning) {
                (None, meaning) => group.membership_meaning = meaning,
                (Some(first), Some(other)) if *first != other => {
                    let fault = format!("its role `{other}` differs from the first, `{first}`");
                    reading.warn(assignment.instance(), &fault);
                }
                _ => {}
            }
        }
        Ok(group.with_elements(elements))
    }

    /// Writes the group, its id, and its assignment with the role.
    /// [Not every schema](crate::arm) has these.
    ///
    /// # Errors
    /// If an element is listed twice, if an empty group has a membership meaning (which only an
    /// assignment can carry), or if the sink fails.
    pub fn write(&self, sink: &mut impl Sink) -> Result<InstanceId> {
        if !self.elements.is_empty() {
            check_items(&self.elements)?;
        } else if self.membership_meaning.is_some() {
            return Err(Error::invalid_value(
                "a group without elements has no membership meaning",
            ));
        }
        sink.all_or_none(|sink| {
            let group = mim::Group::builder()
                .name(self.name())
                .description(self.description());
            let group = sink.add(group)?;
            sink.add_id(group, self.id())?;
            if !self.elements.is_empty() {
                let mut assignment = mim::AppliedGroupAssignment::builder().assigned_group(group);
                let assignment = sink.add(assignment.items(self.elements()))?;
                sink.add_role(
                    assignment,
                    self.membership_meaning().or(Some(PLAIN_MEMBERSHIP)),
                )?;
            }
            Ok(group)
        })
    }
}

/// The groups of assignments, each once, and the errors of those that have none.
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
    #[derive(Eq, Hash)]
    pub struct GroupRelationship {
        /// Its kind. In a `hierarchy`, the relating group contains the related one.
        relation_type: Text;
        /// What it means.
        description, with_description: OptionalText;
        /// The first group.
        relating_group: Copied<InstanceId>;
        /// The second group, which is the dependent one if either is.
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
    /// If the sink fails.
    pub fn write(&self, sink: &mut impl Sink) -> Result<InstanceId> {
        sink.add(
            mim::GroupRelationship::builder()
                .name(self.relation_type())
                .description(self.description())
                .relating_group(self.relating_group)
                .related_group(self.related_group),
        )
    }
}
