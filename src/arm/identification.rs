//! ISO/TS 10303-1021: identification assignment.

use super::Found;
use super::faults::expect;
use super::links::Link;
use super::object::{list, object};
use super::reading::Reading;
use super::writing::check_items;
use crate::{Instance, InstanceId, Model, Result, Sink, mim};

object! {
    /// An identifier, with its purpose, given to items.
    ///
    /// An [`OrganizationAssignment`](super::OrganizationAssignment) on it says within which
    /// organization it applies.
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
        }
    }

    /// The identifiers of an item.
    pub fn of(item: Instance<'_>) -> impl Iterator<Item = Result<Found<'_, Self>>> {
        let reading = Reading::near(item);
        let assignments = reading.linked(Link::IDENTIFICATION, item);
        reading.each(assignments, Self::gather)
    }

    /// The assignments of exactly this identifier, whose items are those that have it.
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
        })
    }

    /// Writes the role and the assignment.
    /// [Not every schema](crate::arm) has these.
    ///
    /// # Errors
    /// If there is no item or one is listed twice, or if the sink fails.
    pub fn write(&self, sink: &mut impl Sink) -> Result<InstanceId> {
        check_items(&self.items)?;
        sink.all_or_none(|sink| {
            let mut role = mim::IdentificationRole::builder().name(self.role());
            let role = sink.add(role.description(self.description()))?;
            sink.add(
                mim::AppliedIdentificationAssignment::builder()
                    .assigned_id(self.identifier())
                    .role(role)
                    .items(self.items()),
            )
        })
    }
}
