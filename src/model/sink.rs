//! The trait that lets builders add instances to either a model or a writer.

use super::{Header, Instance, Model};
use crate::diagnostic::{InstanceId, Result};
use crate::syntax::IntoRecord;

/// Where new instances go: a [`Writer`](crate::Writer), or a [`Model`](crate::Model).
///
/// It cannot be implemented outside this crate.
///
/// ```
/// use part21::{Header, InstanceId, Model, Record, Sink, Writer};
/// fn origin(sink: &mut impl Sink) -> part21::Result<InstanceId> {
///     sink.add(Record::new("CARTESIAN_POINT", ["".into(), [0.0; 3].into()]))
/// }
/// let header = Header::new(Header::AP242);
/// assert_eq!(origin(&mut Model::new(header.clone()))?.get(), 1);
/// assert_eq!(origin(&mut Writer::new(Vec::new(), header)?)?.get(), 1);
/// # Ok::<(), part21::Error>(())
/// ```
pub trait Sink: Transaction {
    /// Adds an instance under a fresh number.
    ///
    /// # Errors
    /// If the record cannot be written as conforming text, or writing fails.
    fn add(&mut self, record: impl IntoRecord) -> Result<InstanceId>;
}

/// Seals [`Sink`], since the crate does not export it.
pub trait Transaction {
    /// What is known about the file that the instances go to.
    #[doc(hidden)]
    fn destination(&self) -> Destination<'_>;

    /// Runs `add`. If that fails, a model removes what was added; a writer cannot.
    #[doc(hidden)]
    fn all_or_none<T>(&mut self, add: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        add(self)
    }
}

/// The file behind a [`Sink`].
#[derive(Clone, Copy, Debug)]
pub struct Destination<'a> {
    pub(crate) header: &'a Header,
    /// A writer has none: it does not keep what it wrote.
    pub(crate) model: Option<&'a Model<'a>>,
    /// The next instance gets the number after this.
    pub(crate) highest: u64,
    /// Whether the sink only collects instances, and checks them against the schema later.
    pub(crate) is_draft: bool,
}

impl Sink for Model<'_> {
    fn add(&mut self, record: impl IntoRecord) -> Result<InstanceId> {
        self.add(record)
    }
}

impl Transaction for Model<'_> {
    fn destination(&self) -> Destination<'_> {
        Destination {
            header: self.header(),
            model: Some(self),
            highest: self.highest_number(),
            is_draft: false,
        }
    }

    fn all_or_none<T>(&mut self, add: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let first = self.arena.slot_count();
        add(self).or_else(|error| {
            let added = (first..self.arena.slot_count()).map(|slot| self.at(slot));
            let added = added.filter(|instance| !instance.is_removed());
            self.remove(added.map(Instance::id).collect::<Vec<_>>())?;
            Err(error)
        })
    }
}
