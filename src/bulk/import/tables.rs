//! The tables of an import: those of the answers, and those about the files themselves.
//!
//! They are stored data. A new format version may add tables, and columns at the end of a table.

use std::fmt;
use std::str::FromStr;

use crate::report::tables::{Cell, ColumnType, TABLES};
use crate::{Error, ErrorKind};

/// The version of the tables, and of the folder `.import` beside them.
pub(super) const FORMAT_VERSION: u64 = 2;

type Columns = &'static [(&'static str, ColumnType)];

macro_rules! own_tables {
    ($($name:literal { $($column:ident: $type:ident,)* })*) => {
        const OWN: &[(&str, Columns)] = &[$(($name, &[$((stringify!($column), ColumnType::$type),)*]),)*];
    };
}

// `files` must be last: a commit adds its file after the others, and removes it before them.
own_tables! {
    "diagnostics" {
        severity: Text, code: Text, message: Text, line: Integer, line_column: Integer,
        instance: Id, omitted: Integer,
    }
    "instances" {
        instance: Id, type: Text, record: Text,
    }
    "references" {
        instance: Id, parameter: Integer, attribute: Text, target: Id,
    }
    "files" {
        hash: Text, size: Integer, status: Text, errors: Integer, warnings: Integer,
        instances: Integer, reference_count: Integer, schema: Text, schemas: Texts,
        name: Text, description: Texts, time_stamp: Text, authors: Texts, organizations: Texts,
        preprocessor_version: Text, originating_system: Text, authorized_by: Text,
        implementation_level: Text, with_instances: Boolean, options: Text,
        format_version: Integer, complete: Boolean, incomplete: Texts,
    }
}

/// One of the tables of an import, which `docs/tables.md` describes.
///
/// ```
/// use part21::bulk::{ColumnType, Table};
///
/// let table: Table = "products".parse()?;
/// assert_eq!(table.columns().nth(1), Some(("instance", ColumnType::Id)));
/// # Ok::<(), part21::Error>(())
/// ```
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Table(
    /// An index into `TABLES` followed by `OWN`.
    pub(super) usize,
);

impl Table {
    pub(super) const DIAGNOSTICS: Self = Self(TABLES.len());
    pub(super) const INSTANCES: Self = Self(TABLES.len() + 1);
    pub(super) const REFERENCES: Self = Self(TABLES.len() + 2);
    pub(super) const FILES: Self = Self(TABLES.len() + 3);

    /// Every table.
    pub fn all() -> impl DoubleEndedIterator<Item = Self> + Clone {
        (0..TABLES.len() + OWN.len()).map(Self)
    }

    fn declaration(self) -> (&'static str, Columns) {
        let of_answer = TABLES.get(self.0).map(|it| (it.name, it.columns));
        of_answer.unwrap_or_else(|| OWN[self.0 - TABLES.len()])
    }

    /// Its name, such as `products`.
    pub fn name(self) -> &'static str {
        self.declaration().0
    }

    /// The name and type of each column. The first is always `path`.
    pub fn columns(self) -> impl Iterator<Item = (&'static str, ColumnType)> {
        std::iter::once(("path", ColumnType::Text)).chain(self.declaration().1.iter().copied())
    }

    /// The value that an upgrade gives an old row in a new column. Version 1 had fewer tables and
    /// did not record completeness, so its files count as incomplete in all of them.
    pub(super) fn missing_cell<'a>(self, column: &str, answers: &'a [String]) -> Cell<'a> {
        match (self, column) {
            (Self::FILES, "complete") => Cell::Boolean(false),
            (Self::FILES, "incomplete") => Cell::Texts(answers),
            _ => Cell::Null,
        }
    }

    /// The names of the tables of the answers.
    pub(super) fn answer_names() -> Vec<String> {
        TABLES.iter().map(|it| it.name.into()).collect()
    }
}

impl FromStr for Table {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        Self::all().find(|it| it.name() == name).ok_or_else(|| {
            let names = Self::all().map(Self::name).collect::<Vec<_>>().join(", ");
            let message = format!("there is no table `{name}`; the tables are: {names}");
            Error::new(ErrorKind::NotFound, message)
        })
    }
}

impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl fmt::Debug for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// The column `status` of `files`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Verdict {
    Ok,
    /// It has errors, and the tables hold what could be read.
    Partial,
    /// It cannot be loaded, and trying the same bytes again would not help.
    Refused,
    /// The failure may be temporary, so each run tries again.
    Unreadable,
}

impl Verdict {
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Ok => "ok",
            Self::Partial => "partial",
            Self::Refused => "refused",
            Self::Unreadable => "unreadable",
        }
    }

    pub(super) fn named(name: &str) -> Self {
        let lasting = [Self::Ok, Self::Partial, Self::Refused];
        lasting
            .into_iter()
            .find(|it| it.name() == name)
            .unwrap_or(Self::Unreadable)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Without a new version, old Parquet files would not be upgraded, and the files of one table
    /// would differ in their columns.
    #[test]
    fn new_columns_need_a_new_format_version() {
        assert_eq!(
            (
                FORMAT_VERSION,
                Table::all().flat_map(Table::columns).count()
            ),
            (2, 302),
            "the columns changed: raise FORMAT_VERSION unless that was done since the last \
             release, then update this pair, docs/tables.md and docs/import.md"
        );
    }
}
