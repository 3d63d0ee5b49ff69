//! Edits of the header, and the checks that keep its anchors and external references valid.

use foldhash::HashSet;

use super::{Header, Instance, Model};
use crate::diagnostic::{Error, ErrorKind, Result};
use crate::schema::SchemaKind;
use crate::syntax::{Param, number, spans};

impl Model<'_> {
    pub(crate) fn header_mut(&mut self) -> &mut Header {
        self.edits
            .old_header
            .get_or_insert_with(|| self.outline.header.clone());
        &mut self.outline.header
    }

    pub(crate) fn put_header(&mut self, header: Header) {
        let numbers = header
            .references()
            .iter()
            .map(|reference| reference.number());
        self.ids.highest = numbers.fold(self.ids.highest, u64::max);
        *self.header_mut() = header;
        self.follow_header();
    }

    /// Switches the built-in dictionary to the standard that FILE_SCHEMA names.
    pub(crate) fn follow_header(&mut self) {
        let kind = SchemaKind::of_all(self.header().schemas());
        self.types.set_standard(kind);
    }

    /// Refuses anchors and external references that would leave a number undefined, or defined
    /// twice.
    pub(crate) fn check_links(&self, header: &Header) -> Result<()> {
        let ids = |header: &Header| {
            header
                .references()
                .iter()
                .filter_map(|r| r.id())
                .collect::<HashSet<_>>()
        };
        let (old, new) = (ids(self.header()), ids(header));
        let mut fault = None;
        if header.references() != self.header().references() {
            let taken = header
                .references()
                .iter()
                .find_map(|reference| self.get(reference.number()));
            fault = taken.map(|taken| format!("{} is the number of an instance", taken.id()));
        }
        if !old.is_subset(&new) {
            let mut used = self.instances().flat_map(Instance::references);
            let dropped = used.find(|id| old.contains(id) && !new.contains(id));
            fault =
                fault.or(dropped.map(|id| format!("the external reference {id} is still in use")));
        }
        let is_changed = header.anchors() != self.header().anchors();
        for anchor in header.anchors().iter().filter(|_| is_changed) {
            anchor.for_each_leaf(|leaf| match leaf {
                Param::Reference(id) if self.get(*id).is_none() && !new.contains(id) => {
                    fault = Some(format!(
                        "the anchor <{}> names {id}, which is not there",
                        anchor.name()
                    ));
                }
                _ => {}
            });
        }
        fault.map_or(Ok(()), |fault| Err(Error::invalid_value(fault)))
    }

    /// Refuses an `@n` that `token` starts with, unless it is defined or dangled before.
    pub(super) fn check_value_instance(
        &self,
        token: &[u8],
        old: Option<Instance<'_>>,
    ) -> Result<()> {
        let number_of = |token: &[u8]| match token {
            [b'@', b'0'..=b'9', ..] => number::name(token),
            _ => None,
        };
        let Some(number) = number_of(token) else {
            return Ok(());
        };
        let values = self
            .header()
            .references()
            .iter()
            .filter(|it| it.id().is_none());
        let old = old.map_or(&[][..], |old| old.tape().text);
        let used = spans::tokens(old).filter_map(|(_, span)| number_of(&old[span.start..]));
        if values
            .map(|it| it.number())
            .chain(used)
            .any(|other| other == number)
        {
            return Ok(());
        }
        let message = format!("@{number} is not defined in the REFERENCE section");
        Err(Error::new(ErrorKind::NotFound, message))
    }
}
