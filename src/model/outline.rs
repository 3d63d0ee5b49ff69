//! All of a file that is not an instance, and where it stands, so that saving can splice.

use std::ops::Range;

use super::Header;
use crate::diagnostic::InstanceId;
use crate::syntax::{Level, Record};

#[derive(Clone, Debug, Default)]
pub(crate) struct Outline {
    pub(crate) header: Header,
    pub(crate) header_entities: Vec<HeaderEntity>,
    /// Where the `ENDSEC` of the header stands, or should, if there is a header.
    pub(crate) header_end: Option<usize>,
    /// From the end of the header to that of the ANCHOR and REFERENCE sections.
    pub(crate) links: Range<usize>,
    /// Such sections that stand, out of order, before a part of the header.
    pub(crate) early_links: Vec<Range<usize>>,
    pub(crate) anchor_offsets: Vec<u64>,
    pub(crate) sections: Vec<DataSection>,
    /// Where the `ENDSEC` of the last DATA section stands, or should, unless the file is cut short.
    pub(crate) data_end: Option<usize>,
    /// In the order in which they close.
    pub(crate) scopes: Vec<Scope>,
    pub(crate) signatures: Vec<String>,
    /// The level that the instances need, if higher than the lowest.
    pub(crate) needed_level: Option<Level>,
}

#[derive(Clone, Debug)]
pub(crate) struct HeaderEntity {
    pub(crate) record: Record,
    pub(crate) span: Range<usize>,
    /// Whether the grammar took its text as it stands.
    pub(crate) is_conforming: bool,
}

/// A DATA section.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct DataSection {
    pub(crate) name: Option<String>,
    pub(crate) schema: Option<String>,
    pub(crate) start: usize,
}

impl DataSection {
    /// Its name. The only section of a file needs none.
    pub fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }

    /// The schema that governs it, if it is named.
    pub fn schema(&self) -> Option<&str> {
        self.schema.as_deref()
    }
}

/// An edition 1 scope. Its members stand between `opening` and `closing`, and its owner after.
#[derive(Clone, Debug)]
pub(crate) struct Scope {
    pub(crate) owner: InstanceId,
    /// `#1=&SCOPE`
    pub(crate) opening: Range<usize>,
    /// `ENDSCOPE /#2/`
    pub(crate) closing: Range<usize>,
    pub(crate) exports: Vec<InstanceId>,
    /// Whether the record after it could be read.
    pub(crate) has_record: bool,
}
