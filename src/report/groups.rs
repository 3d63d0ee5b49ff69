//! The answer of `p21 groups`: groups, their elements and their relationships.
//!
//! The table `group_members` calls `member` what JSON calls an element.

use foldhash::{HashMap, HashSet};
use serde::Serialize;

use super::answer::{Answer, Inquiry, each_or_none, limit_repeats, owned};
use super::labels::{Labels, short_name};
use super::sheet::{Sheet, cell};
use crate::{InstanceId, Model, Result, arm};

/// The groups of a model (ISO/TS 10303-1113).
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Groups {
    /// The groups. Classes and languages are groups too.
    pub groups: Vec<Group>,
    /// The relationships whose `relating` group is one of `groups`.
    pub relationships: Vec<GroupRelationship>,
}

/// An [`arm::Group`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Group {
    /// The instance that it was read from.
    pub instance: InstanceId,
    /// The type of that instance.
    #[serde(rename = "type")]
    pub type_name: String,
    /// Its identifier.
    pub id: Option<String>,
    /// Its name.
    pub name: String,
    /// Its description.
    pub description: Option<String>,
    /// The meaning of the first of its memberships.
    pub membership_meaning: Option<String>,
    /// The elements of all its memberships, each once.
    pub elements: Vec<InstanceId>,
    /// The groups directly below it.
    pub subgroups: Vec<InstanceId>,
    /// Its elements, divided by the role of the assignment that lists them.
    pub memberships: Vec<Membership>,
}

/// The elements of a [`Group`] that have one role.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Membership {
    /// What being an element means.
    pub meaning: Option<String>,
    /// The elements.
    pub elements: Vec<InstanceId>,
}

/// An [`arm::GroupRelationship`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct GroupRelationship {
    /// The instance that it was read from.
    pub instance: InstanceId,
    /// The kind of relationship.
    pub relation_type: String,
    /// Its description.
    pub description: Option<String>,
    /// Its first end: in a hierarchy, the upper group.
    pub relating: InstanceId,
    /// Its other end.
    pub related: InstanceId,
    /// Whether it makes one group a subgroup of the other.
    pub is_hierarchy: bool,
}

impl Group {
    /// A title for display: its id and name, and its type unless that is `GROUP`. Long texts are
    /// truncated.
    pub fn title(&self) -> String {
        let title = match (
            short_name(self.id.as_deref().unwrap_or_default()),
            short_name(&self.name),
        ) {
            (id, name) if id.is_empty() || id == name => name,
            (id, name) if name.is_empty() => id,
            (id, name) => format!("{id} ({name})"),
        };
        match &*self.type_name {
            "GROUP" => title,
            other => format!("{title} <{}>", short_name(other).to_ascii_lowercase())
                .trim_start()
                .into(),
        }
    }

    /// Each element with its meaning.
    fn members(&self) -> impl Iterator<Item = (Option<&String>, InstanceId)> {
        let memberships = self.memberships.iter();
        memberships.flat_map(|it| {
            it.elements
                .iter()
                .map(|&element| (it.meaning.as_ref(), element))
        })
    }
}

impl Groups {
    /// Reads all groups of a model, or only those that `item` is an element of.
    ///
    /// ```
    /// let model = part21::open("test-data/trailer.stp")?;
    /// let answer = part21::report::Groups::of(&model, Some("wheel nut"))?;
    /// assert_eq!(answer.groups[0].title(), "G-2 (wear parts)");
    /// # Ok::<(), part21::Error>(())
    /// ```
    ///
    /// # Errors
    /// If `item` names nothing, or several products.
    pub fn of(model: &Model<'_>, item: Option<&str>) -> Result<Answer<Self>> {
        let entities = [arm::Group::ENTITIES, arm::GroupRelationship::ENTITIES];
        Inquiry::answer(model, &entities, |inquiry| {
            let groups = match inquiry.item(item)? {
                Some(item) => inquiry.read(arm::Group::of(item)),
                None => inquiry.read(arm::Group::all(model)),
            };
            let mut relationships = inquiry.read(arm::GroupRelationship::all(model));
            if item.is_some() {
                let shown: HashSet<_> = groups.iter().map(|it| it.instance().id()).collect();
                relationships.retain(|it| shown.contains(&it.relating_group()));
            }
            let mut subgroups = HashMap::<_, Vec<_>>::default();
            for it in relationships.iter().filter(|it| it.is_hierarchy()) {
                subgroups
                    .entry(it.relating_group())
                    .or_default()
                    .push(it.related_group());
            }
            let membership = |(meaning, elements): (_, &[_])| Membership {
                meaning: owned(meaning),
                elements: elements.into(),
            };
            let groups = groups.iter().map(|it| Group {
                instance: it.instance().id(),
                type_name: it.instance().type_name().into(),
                id: owned(it.id()),
                name: it.name().into(),
                description: owned(it.description()),
                membership_meaning: owned(it.membership_meaning()),
                elements: it.elements().into(),
                subgroups: subgroups.remove(&it.instance().id()).unwrap_or_default(),
                memberships: it.memberships().map(membership).collect(),
            });
            let relationships = relationships.iter().map(|it| GroupRelationship {
                instance: it.instance().id(),
                relation_type: it.relation_type().into(),
                description: owned(it.description()),
                relating: it.relating_group(),
                related: it.related_group(),
                is_hierarchy: it.is_hierarchy(),
            });
            Ok(Self {
                groups: groups.collect(),
                relationships: relationships.collect(),
            })
        })
    }

    /// A row for each element of each membership.
    ///
    /// # Errors
    /// If the text that the rows repeat exceeds the limit.
    pub fn sheet(&self, model: &Model<'_>) -> Result<Sheet> {
        let repeats = self.groups.iter().flat_map(|it| {
            let texts = [it.id.as_ref(), Some(&it.name), it.description.as_ref()];
            let own: usize = texts.into_iter().flatten().map(String::len).sum();
            it.members()
                .skip(1)
                .map(move |(meaning, _)| own + meaning.map_or(0, String::len))
        });
        limit_repeats(model, repeats)?;
        let labels = &Labels::new(model);
        let titles = &[
            "instance",
            "id",
            "name",
            "description",
            "membership_meaning",
            "element",
        ];
        let rows = self.groups.iter().flat_map(|it| {
            each_or_none(it.members()).map(move |member| {
                [
                    it.instance.to_string(),
                    cell(it.id.as_ref()),
                    it.name.clone(),
                    cell(it.description.as_ref()),
                    cell(member.map_or(it.membership_meaning.as_ref(), |(meaning, _)| meaning)),
                    cell(member.map(|(_, element)| labels.of(element))),
                ]
            })
        });
        Ok(Sheet::new(titles, rows))
    }
}

#[cfg(feature = "import")]
super::tables::table! {
    GROUPS "groups": answers.groups, for it in &groups.groups => {
        instance: Id = it.instance,
        type: Text = &it.type_name,
        id: Text = it.id.as_ref(),
        name: Text = &it.name,
        description: Text = it.description.as_ref(),
        membership_meaning: Text = it.membership_meaning.as_ref(),
    }
}

// A member has one row however many roles it has, so that counting rows counts members.
#[cfg(feature = "import")]
super::tables::table! {
    GROUP_MEMBERS "group_members": answers.groups, for (group, member, meanings) in {
        groups.groups.iter().flat_map(|group| {
            let mut meanings = HashMap::<_, Vec<_>>::default();
            for (meaning, member) in group.members() {
                meanings.entry(member).or_default().extend(meaning);
            }
            group.elements.iter().map(move |member| {
                let own = meanings.remove(member).into_iter().flatten();
                (group, *member, own.cloned().collect::<Vec<String>>())
            })
        })
    } => {
        group_instance: Id = group.instance,
        member: Id = member,
        member_type: Text = answers.type_of(member),
        meanings: Texts = &meanings[..],
    }
}

#[cfg(feature = "import")]
super::tables::table! {
    GROUP_RELATIONSHIPS "group_relationships": answers.groups, for it in &groups.relationships => {
        instance: Id = it.instance,
        relation_type: Text = &it.relation_type,
        description: Text = it.description.as_ref(),
        relating: Id = it.relating,
        related: Id = it.related,
        is_hierarchy: Boolean = it.is_hierarchy,
    }
}
