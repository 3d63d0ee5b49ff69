//! ISO/TS 10303-1021: identification assignment.

use std::fmt;

use super::faults::expect;
use super::links::Link;
use super::object::{list, object};
use super::reading::Reading;
use super::writing::{check_items, write_object};
use super::{Found, Organization, OrganizationAssignment, Person};
use crate::{Instance, InstanceId, Model, Result, Sink, mim};

object! {
    /// An identifier, with its purpose, given to items.
    ///
    /// ```
    /// use part21::arm::{IdentificationAssignment, find_item};
    /// let mut model = part21::open("test-data/trailer.stp")?;
    /// let frame = find_item(&model, "frame")?.id();
    /// IdentificationAssignment::new("SN-0815", "serial number", [frame]).write(&mut model)?;
    ///
    /// let found = IdentificationAssignment::of(model.instance(frame)?).next().unwrap()?;
    /// assert_eq!((found.identifier(), found.role()), ("SN-0815", "serial number"));
    /// # Ok::<(), part21::Error>(())
    /// ```
    #[derive(Eq, Hash)]
    pub struct IdentificationAssignment {
        /// The identifier.
        identifier: Text;
        /// Its purpose, such as `inventory`.
        role: Text;
        /// More about the purpose.
        description, with_description: OptionalText;
        /// What it identifies.
        items: Many<InstanceId>;
        /// The organizations within which the identifier applies.
        owners, with_owners: Many<IdentifierOwner>;
    }
}

object! {
    /// An organization that is assigned to an identifier. It prints as `organization`, or as
    /// `person, organization`.
    ///
    /// ```
    /// use part21::arm::{IdentificationAssignment, Organization};
    /// let mut model = part21::open("test-data/trailer.stp")?;
    /// let code = IdentificationAssignment::new("S-42", "supplier code", [32]);
    /// let code = code.with_owners([Organization::new("Acme")]).write(&mut model)?;
    ///
    /// let found = IdentificationAssignment::read(model.instance(code)?)?;
    /// assert_eq!(found.owners()[0].to_string(), "Acme");
    /// # Ok::<(), part21::Error>(())
    /// ```
    #[derive(Eq, Hash)]
    pub struct IdentifierOwner {
        /// The organization.
        organization: Held<Organization>;
        /// The person in it.
        person, with_person: OptionalHeld<Person>;
        /// The role of the assignment, such as `id owner` or `alias scope`.
        role, with_role: Text;
    }
}

/// With the role `id owner`.
impl From<Organization> for IdentifierOwner {
    fn from(organization: Organization) -> Self {
        Self {
            organization,
            person: None,
            role: "id owner".into(),
        }
    }
}

impl IdentifierOwner {
    /// Does not read the items of the assignment, since thousands of identifiers may share it.
    fn gather<'m>(reading: &mut Reading<'m>, assignment: Instance<'m>) -> Result<Self> {
        let it = OrganizationAssignment::gather_without_items(reading, assignment)?;
        Ok(Self {
            organization: it.organization,
            person: it.person,
            role: it.role,
        })
    }

    fn gather_all<'m>(reading: &mut Reading<'m>, identifier: Instance<'m>) -> Vec<Self> {
        let mut assignments = reading.linked(Link::ORGANIZATION, identifier);
        assignments.extend(reading.linked(Link::PERSON, identifier));
        assignments.sort_by_key(|it| it.slot());
        let owners = assignments.into_iter().filter_map(|assignment| {
            let owner = Self::gather(reading, assignment);
            reading.keep(owner)
        });
        owners.collect()
    }

    fn write(&self, sink: &mut impl Sink, identifier: InstanceId) -> Result<InstanceId> {
        let organization = self.organization.clone();
        let assignment = OrganizationAssignment::new(organization, self.role(), [identifier]);
        match &self.person {
            Some(person) => assignment.with_person(person.clone()).write(sink),
            None => assignment.write(sink),
        }
    }
}

impl fmt::Display for IdentifierOwner {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.person {
            Some(person) => f.pad(&format!("{person}, {}", self.organization.name())),
            None => f.pad(self.organization.name()),
        }
    }
}

impl IdentificationAssignment {
    /// Gives the items an identifier.
    pub fn new(
        identifier: impl Into<String>,
        role: impl Into<String>,
        items: impl IntoIterator<Item = impl Into<InstanceId>>,
    ) -> Self {
        Self {
            identifier: identifier.into(),
            role: role.into(),
            description: None,
            items: list(items),
            owners: Vec::new(),
        }
    }

    /// The identifiers of an item.
    pub fn of(item: Instance<'_>) -> impl Iterator<Item = Result<Found<'_, Self>>> {
        let reading = Reading::near(item);
        let assignments = reading.linked(Link::IDENTIFICATION, item);
        reading.each(assignments, Self::gather)
    }

    /// The assignments whose identifier is exactly this string. Use it to find items by identifier.
    ///
    /// ```
    /// use part21::arm::{IdentificationAssignment, find_item};
    /// let model = part21::open("test-data/trailer.stp")?;
    /// let found = IdentificationAssignment::named(&model, "INV-0042").next().unwrap()?;
    /// assert_eq!(found.items(), [find_item(&model, "TR-750")?.id()]);
    /// # Ok::<(), part21::Error>(())
    /// ```
    pub fn named<'m>(
        model: &'m Model<'_>,
        identifier: &str,
    ) -> impl Iterator<Item = Result<Found<'m, Self>>> {
        let all = model.all::<mim::AppliedIdentificationAssignment>();
        let named = all.filter(move |it| it.assigned_id().is_ok_and(|id| id == identifier));
        Reading::for_all(model).each(named.map(|it| it.instance()), Self::gather)
    }

    pub(super) fn gather<'m>(reading: &mut Reading<'m>, instance: Instance<'m>) -> Result<Self> {
        let view: mim::AppliedIdentificationAssignment = expect(instance)?;
        let role = reading.keep(view.role());
        Ok(Self {
            identifier: view.assigned_id()?.into_owned(),
            role: role.map(|it| reading.text(it.name())).unwrap_or_default(),
            description: role.and_then(|it| reading.optional(it.description())),
            items: reading.items(instance),
            owners: IdentifierOwner::gather_all(reading, instance),
        })
    }

    /// Writes the role, the assignment and its owners.
    ///
    /// # Errors
    /// If there is no item or one is listed twice,
    /// if the file's schema [does not allow it](crate::arm#schemas), or if the sink fails.
    pub fn write(&self, sink: &mut impl Sink) -> Result<InstanceId> {
        check_items(&self.items)?;
        write_object(sink, "an identifier", |sink| {
            let mut role = mim::IdentificationRole::builder().name(self.role());
            let role = sink.add(role.description(self.description()))?;
            let assignment = sink.add(
                mim::AppliedIdentificationAssignment::builder()
                    .assigned_id(self.identifier())
                    .role(role)
                    .items(self.items()),
            )?;
            for owner in &self.owners {
                owner.write(sink, assignment)?;
            }
            Ok(assignment)
        })
    }
}
