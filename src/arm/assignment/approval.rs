//! Approvals.

use std::fmt;

use crate::arm::faults::{expect, target};
use crate::arm::object::{Origin, list, object, readers, shareable};
use crate::arm::reading::Reading;
use crate::arm::writing::{Carriers, check_items, write_object};
use crate::{Instance, InstanceId, Result, Sink, mim};

object! {
    /// The state of acceptance of something.
    #[derive(Eq, Hash)]
    pub struct Approval {
        /// Such as `approved` or `withdrawn`.
        status: Text;
        /// What is approved, such as `release`.
        purpose: Text;
        origin: Origin;
    }
}

readers!(Approval);
shareable!(Approval);

impl Approval {
    /// An approval for a purpose.
    pub fn new(status: impl Into<String>, purpose: impl Into<String>) -> Self {
        Self {
            status: status.into(),
            purpose: purpose.into(),
            origin: Origin::Nowhere,
        }
    }

    fn gather<'m>(reading: &mut Reading<'m>, instance: Instance<'m>) -> Result<Self> {
        let view: mim::Approval = expect(instance)?;
        Ok(Self {
            status: reading.required(view.status()?.name())?.into_owned(),
            purpose: reading.text(view.level()),
            origin: Origin::Read(instance.id()),
        })
    }

    fn write_new(&self, sink: &mut impl Sink) -> Result<InstanceId> {
        let status = sink.add(mim::ApprovalStatus::builder().name(self.status()))?;
        sink.add(
            mim::Approval::builder()
                .status(status)
                .level(self.purpose()),
        )
    }
}

impl fmt::Display for Approval {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.purpose.trim() {
            "" => f.write_str(&self.status),
            purpose => write!(f, "{} for {purpose}", self.status),
        }
    }
}

object! {
    /// An approval of items.
    ///
    /// ```
    /// use part21::arm::{Approval, ApprovalAssignment, Assignment};
    /// let mut model = part21::open("test-data/trailer.stp")?;
    /// let wheel = part21::arm::find_item(&model, "wheel")?.id();
    /// let new = ApprovalAssignment::new(Approval::new("approved", "release"), [wheel]);
    /// let id = new.write(&mut model)?;
    ///
    /// let found = Assignment::read(model.instance(id)?)?;
    /// assert_eq!(found.to_string(), "approval: approved for release");
    /// # Ok::<(), part21::Error>(())
    /// ```
    #[derive(Eq, Hash)]
    pub struct ApprovalAssignment {
        /// The approval.
        approval: Held<Approval>;
        /// What it means for the items.
        role, with_role: OptionalText;
        /// What is approved.
        items: Many<InstanceId>;
    }
}

impl ApprovalAssignment {
    /// Approves the items.
    pub fn new(approval: Approval, items: impl IntoIterator<Item = impl Into<InstanceId>>) -> Self {
        Self {
            approval,
            role: None,
            items: list(items),
        }
    }

    pub(super) fn gather<'m>(reading: &mut Reading<'m>, instance: Instance<'m>) -> Result<Self> {
        let view: mim::ApprovalAssignment = expect(instance)?;
        Ok(Self {
            approval: Approval::gather(reading, target(view, "assigned_approval")?)?,
            role: reading.role_of(instance),
            items: reading.items(instance),
        })
    }

    /// Writes the approval, the assignment and its role.
    ///
    /// # Errors
    /// If there is no item or one is listed twice, or if the sink fails
    /// or its [schema](crate::arm#schemas) refuses it.
    pub fn write(&self, sink: &mut impl Sink) -> Result<InstanceId> {
        check_items(&self.items)?;
        write_object(sink, "an approval assignment", |sink| {
            let approval = self.approval.write(sink)?;
            let mut assignment = mim::AppliedApprovalAssignment::builder().items(self.items());
            let assignment = sink.add(assignment.assigned_approval(approval))?;
            sink.add_role(assignment, self.role())?;
            Ok(assignment)
        })
    }
}
