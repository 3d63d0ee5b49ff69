//! Organizations, and people in them.

use std::fmt;

use crate::arm::faults::{expect, target};
use crate::arm::object::{Origin, list, object, readers, shareable};
use crate::arm::reading::Reading;
use crate::arm::writing::{check_items, write_object};
use crate::{Error, Instance, InstanceId, Result, Sink, mim};

object! {
    /// A company, a department or another body.
    #[derive(Eq, Hash)]
    pub struct Organization {
        /// Its identifier.
        id, with_id: OptionalText;
        /// Its name.
        name: Text;
        /// What it does.
        description, with_description: OptionalText;
        origin: Origin;
    }
}

readers!(Organization);
shareable!(Organization);

impl Organization {
    /// A named organization.
    pub fn new(name: impl Into<String>) -> Self {
        Self {
            id: None,
            name: name.into(),
            description: None,
            origin: Origin::Nowhere,
        }
    }

    fn gather<'m>(reading: &mut Reading<'m>, instance: Instance<'m>) -> Result<Self> {
        let view: mim::Organization = expect(instance)?;
        Ok(Self {
            id: reading.optional(view.id()),
            name: reading.text(view.name()),
            description: reading.optional(view.description()),
            origin: Origin::Read(instance.id()),
        })
    }

    fn write_new(&self, sink: &mut impl Sink) -> Result<InstanceId> {
        sink.add(
            mim::Organization::builder()
                .id(self.id())
                .name(self.name())
                .description(self.description()),
        )
    }
}

object! {
    /// A person. It prints as the name, or else the id.
    #[derive(Eq, Hash)]
    pub struct Person {
        /// The identifier, such as a staff number.
        id: Text;
        /// The last name.
        last_name: OptionalText;
        /// The first name.
        first_name, with_first_name: OptionalText;
        /// The middle names.
        middle_names, with_middle_names: Many<String>;
        /// The titles before the name.
        prefix_titles, with_prefix_titles: Many<String>;
        /// The titles after the name.
        suffix_titles, with_suffix_titles: Many<String>;
        origin: Origin;
    }
}

readers!(Person);
shareable!(Person);

impl Person {
    /// A person with a last name.
    pub fn new(id: impl Into<String>, last_name: impl Into<String>) -> Self {
        Self {
            id: id.into(),
            last_name: Some(last_name.into()),
            first_name: None,
            middle_names: Vec::new(),
            prefix_titles: Vec::new(),
            suffix_titles: Vec::new(),
            origin: Origin::Nowhere,
        }
    }

    fn gather<'m>(reading: &mut Reading<'m>, instance: Instance<'m>) -> Result<Self> {
        let view: mim::Person = expect(instance)?;
        let lists = [
            view.middle_names(),
            view.prefix_titles(),
            view.suffix_titles(),
        ];
        let [middle_names, prefix_titles, suffix_titles] = lists.map(|list| {
            let names = list.transpose().map(|it| reading.elements(it));
            names
                .into_iter()
                .flatten()
                .map(|it| reading.text(Ok(it)))
                .collect()
        });
        Ok(Self {
            id: reading.text(view.id()),
            last_name: reading.optional(view.last_name()),
            first_name: reading.optional(view.first_name()),
            middle_names,
            prefix_titles,
            suffix_titles,
            origin: Origin::Read(instance.id()),
        })
    }

    fn write_new(&self, sink: &mut impl Sink) -> Result<InstanceId> {
        if self.last_name.is_none() && self.first_name.is_none() {
            return Err(Error::invalid_value(format!(
                "the person `{}` has no name",
                self.id
            )));
        }
        sink.add(
            mim::Person::builder()
                .id(self.id())
                .last_name(self.last_name())
                .first_name(self.first_name())
                .middle_names(Some(self.middle_names()).filter(|it| !it.is_empty()))
                .prefix_titles(Some(self.prefix_titles()).filter(|it| !it.is_empty()))
                .suffix_titles(Some(self.suffix_titles()).filter(|it| !it.is_empty())),
        )
    }
}

impl fmt::Display for Person {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names = self
            .prefix_titles
            .iter()
            .chain(&self.first_name)
            .chain(&self.middle_names);
        let names = names
            .chain(&self.last_name)
            .chain(&self.suffix_titles)
            .map(|it| it.trim());
        let name = names
            .filter(|it| !it.is_empty())
            .collect::<Vec<_>>()
            .join(" ");
        f.write_str(if name.is_empty() { &self.id } else { &name })
    }
}

object! {
    /// An organization, or a person in one, that has a role for items.
    ///
    /// ```
    /// use part21::arm::{Assignment, Organization, OrganizationAssignment};
    /// let mut model = part21::open("test-data/trailer.stp")?;
    /// let wheel = part21::arm::find_item(&model, "wheel")?.id();
    /// let new = OrganizationAssignment::new(Organization::new("Acme"), "supplier", [wheel]);
    /// let id = new.write(&mut model)?;
    ///
    /// let found = Assignment::read(model.instance(id)?)?;
    /// assert_eq!(found.to_string(), "organization (supplier): Acme");
    /// # Ok::<(), part21::Error>(())
    /// ```
    #[derive(Eq, Hash)]
    pub struct OrganizationAssignment {
        /// The organization.
        organization: Held<Organization>;
        /// The person in it.
        person, with_person: OptionalHeld<Person>;
        /// The role, such as `creator` or `id owner`.
        role: Text;
        /// What it has the role for.
        items: Many<InstanceId>;
    }
}

impl OrganizationAssignment {
    /// Gives an organization a role for the items.
    pub fn new(
        organization: Organization,
        role: impl Into<String>,
        items: impl IntoIterator<Item = impl Into<InstanceId>>,
    ) -> Self {
        Self {
            organization,
            person: None,
            role: role.into(),
            items: list(items),
        }
    }

    pub(super) fn gather<'m>(reading: &mut Reading<'m>, instance: Instance<'m>) -> Result<Self> {
        let mut assignment = Self::gather_without_items(reading, instance)?;
        assignment.items = reading.items(instance);
        Ok(assignment)
    }

    pub(in crate::arm) fn gather_without_items<'m>(
        reading: &mut Reading<'m>,
        instance: Instance<'m>,
    ) -> Result<Self> {
        let (organization, person, role) =
            match instance.cast::<mim::PersonAndOrganizationAssignment>() {
                Some(view) => {
                    let both = view.assigned_person_and_organization()?;
                    let person = Person::gather(reading, target(both, "the_person")?)?;
                    (
                        target(both, "the_organization")?,
                        Some(person),
                        view.role().and_then(|it| it.name()),
                    )
                }
                None => {
                    let view: mim::OrganizationAssignment = expect(instance)?;
                    (
                        target(view, "assigned_organization")?,
                        None,
                        view.role().and_then(|it| it.name()),
                    )
                }
            };
        Ok(Self {
            organization: Organization::gather(reading, organization)?,
            person,
            role: reading.text(role),
            items: Vec::new(),
        })
    }

    /// Writes the organization, the person, the role and the assignment.
    ///
    /// # Errors
    /// If there is no item or one is listed twice, or if the sink fails
    /// or its [schema](crate::arm#schemas) refuses it.
    pub fn write(&self, sink: &mut impl Sink) -> Result<InstanceId> {
        check_items(&self.items)?;
        write_object(sink, "an organization assignment", |sink| {
            let organization = self.organization.write(sink)?;
            let Some(person) = &self.person else {
                let role = sink.add(mim::OrganizationRole::builder().name(self.role()))?;
                let mut assignment =
                    mim::AppliedOrganizationAssignment::builder().items(self.items());
                return sink.add(assignment.assigned_organization(organization).role(role));
            };
            let mut both = mim::PersonAndOrganization::builder().the_person(person.write(sink)?);
            let both = sink.add(both.the_organization(organization))?;
            let role = sink.add(mim::PersonAndOrganizationRole::builder().name(self.role()))?;
            let mut assignment =
                mim::AppliedPersonAndOrganizationAssignment::builder().items(self.items());
            sink.add(assignment.assigned_person_and_organization(both).role(role))
        })
    }
}
