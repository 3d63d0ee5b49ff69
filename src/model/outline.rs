//! The header, sections, scopes and signatures of a file, with their offsets for splicing edits.

use std::ops::Range;

use super::Header;
use crate::diagnostic::InstanceId;
use crate::syntax::{Level, Record};

#[derive(Clone, Debug, Default)]
pub(crate) struct Outline {
    pub(crate) header: Header,
    pub(crate) header_entities: Vec<HeaderEntity>,
    /// The offset of the header's `ENDSEC`, or of where it is missing. `None` without a header.
    pub(crate) header_end: Option<usize>,
    /// From the end of the header to that of the ANCHOR and REFERENCE sections.
    pub(crate) links: Range<usize>,
    /// ANCHOR and REFERENCE sections that wrongly precede a part of the header.
    pub(crate) early_links: Vec<Range<usize>>,
    pub(crate) anchor_offsets: Vec<u64>,
    pub(crate) sections: Vec<DataSection>,
    /// The offset of the last DATA section's `ENDSEC`, or of where it is missing. `None` if the
    /// file is truncated before it.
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
    /// Whether its text needed no repair.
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

/// An edition 1 scope. Its members are between `opening` and `closing`, and its owner follows.
#[derive(Clone, Debug)]
pub(crate) struct Scope {
    pub(crate) owner: InstanceId,
    /// `#1=&SCOPE`
    pub(crate) opening: Range<usize>,
    /// `ENDSCOPE /#2/`
    pub(crate) closing: Range<usize>,
    pub(crate) exports: Vec<InstanceId>,
    /// Whether the owner's record could be read.
    pub(crate) has_record: bool,
}
