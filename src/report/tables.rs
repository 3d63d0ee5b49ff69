//! The answers as tables of typed columns, which the import stores.
//!
//! Each table is declared beside its answer with [`table!`], and listed in [`TABLES`]. Tables are
//! stored data: a new format version may add a column at the end, and no column is ever renamed or
//! removed.

use std::cell::OnceCell;

use super::Source;
use super::answer::{Answer, Inquiry};
use super::assignments::Assignments;
use super::{Cardinalities, Groups, Identifications, Occurrences, PartsList, Properties, Tree};
use super::{assignments, cardinalities, groups, identifications, occurrences};
use super::{parts_list, properties, tree};
use crate::arm::AssemblyTree;
use crate::{Diagnostic, Instance, InstanceId, Model, cad};

/// The type of a column of a [`Table`](crate::bulk::Table). Any cell may be null, but no element
/// of a list is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ColumnType {
    /// A string.
    Text,
    /// An instance number, which may need all 64 bits.
    Id,
    /// A signed integer of 64 bits.
    Integer,
    /// A floating-point number of 64 bits.
    Real,
    /// True or false.
    Boolean,
    /// A list of strings.
    Texts,
    /// A list of integers.
    Integers,
    /// A list of floating-point numbers.
    Reals,
    /// A list of instance numbers.
    Ids,
}

impl ColumnType {
    pub(crate) fn is_list(self) -> bool {
        matches!(self, Self::Texts | Self::Integers | Self::Reals | Self::Ids)
    }
}

#[derive(Clone, Copy)]
pub(crate) enum Cell<'a> {
    Null,
    Text(&'a str),
    Id(InstanceId),
    Integer(i64),
    Real(f64),
    Boolean(bool),
    Texts(&'a [String]),
    Integers(&'a [i64]),
    Reals(&'a [f64]),
    Ids(&'a [InstanceId]),
}

macro_rules! cells {
    ($($variant:ident: $type:ty),*) => {$(
        impl<'a> From<$type> for Cell<'a> {
            fn from(value: $type) -> Self {
                Self::$variant(value)
            }
        }
    )*};
}
cells!(
    Text: &'a str, Text: &'a String, Id: InstanceId, Integer: i64, Real: f64, Boolean: bool,
    Texts: &'a [String], Integers: &'a [i64], Reals: &'a [f64], Ids: &'a [InstanceId]
);

/// For counts and sizes, which never reach 2⁶³.
impl From<u64> for Cell<'_> {
    fn from(count: u64) -> Self {
        Self::Integer(count as i64)
    }
}

impl<T: Into<Self>> From<Option<T>> for Cell<'_> {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Null, T::into)
    }
}

/// Receives the cells of one row, in the order of the columns.
pub(crate) type Push<'p> = &'p mut dyn FnMut(&[Cell<'_>]);

pub(crate) struct Table {
    pub(crate) name: &'static str,
    pub(crate) columns: &'static [(&'static str, ColumnType)],
    /// Pushes each row, and returns whether the rows are complete.
    pub(crate) rows: fn(&Answers<'_>, Push<'_>) -> bool,
}

/// Declares a table:
/// `CONSTANT "name": answers.ANSWER, for ROW in ROWS => { column: Type = value, ... }`.
///
/// `ANSWER` is a method of [`Answers`], and `ROWS` sees its result under the same name. `Type` is a
/// variant of [`ColumnType`]. A value is anything that converts into a [`Cell`]; `None` is null.
macro_rules! table {
    (
        $constant:ident $name:literal: $answers:ident.$answer:ident, for $row:pat in $rows:expr =>
        { $($column:ident: $type:ident = $value:expr,)* }
    ) => {
        pub(super) const $constant: super::tables::Table = super::tables::Table {
            name: $name,
            columns: &[$((stringify!($column), super::tables::ColumnType::$type),)*],
            rows: |$answers, push| {
                let $answer = $answers.$answer();
                for $row in $rows {
                    push(&[$(super::tables::Cell::from($value),)*]);
                }
                $answer.is_complete()
            },
        };
    };
}
pub(super) use table;

pub(crate) const TABLES: &[Table] = &[
    occurrences::PRODUCTS,
    occurrences::OCCURRENCES,
    tree::NODES,
    tree::COMPONENTS,
    parts_list::PARTS,
    groups::GROUPS,
    groups::GROUP_MEMBERS,
    groups::GROUP_RELATIONSHIPS,
    identifications::IDENTIFICATIONS,
    cardinalities::CARDINALITIES,
    properties::PROPERTIES,
    properties::INDEPENDENT_PROPERTIES,
    properties::PROPERTY_RELATIONSHIPS,
    properties::CONTEXTS,
    assignments::ASSIGNMENTS,
    super::pmi::TOLERANCES,
    super::pmi::DIMENSIONS,
    super::pmi::DATUMS,
    super::pmi::DRAWN_PMI,
    super::styles::COLOURS,
    super::styles::PART_COLOURS,
    super::styles::LAYERS,
    super::placements::PLACEMENTS,
    super::materials::MATERIALS,
    super::materials::VALIDATION_PROPERTIES,
];

macro_rules! answers {
    ($this:ident => $($name:ident: $type:ty = $make:expr;)*) => {
        /// The answers for one model, each gathered when a table first needs it.
        pub(crate) struct Answers<'m> {
            model: &'m Model<'m>,
            assemblies: OnceCell<AssemblyTree<'m>>,
            $($name: OnceCell<Answer<$type>>,)*
        }

        impl<'m> Answers<'m> {
            pub(crate) fn new(model: &'m Model<'_>) -> Self {
                Self { model, assemblies: OnceCell::new(), $($name: OnceCell::new(),)* }
            }

            $(pub(super) fn $name(&self) -> &Answer<$type> {
                let $this = self;
                self.$name.get_or_init(|| Inquiry::or_empty(self.model, $make))
            })*

            /// The diagnostics of the answers that were computed so far. They may contain
            /// duplicates.
            pub(crate) fn diagnostics(&self) -> impl Iterator<Item = &Diagnostic> {
                [$(self.$name.get().map(Answer::diagnostics),)*].into_iter().flatten().flatten()
            }
        }
    };
}

answers! {
    answers =>
    occurrences: Occurrences = Occurrences::of_source(answers.source());
    products: occurrences::Products = occurrences::Products::of(answers.model);
    tree: Tree = Tree::of(answers.source(), None);
    parts_list: PartsList = PartsList::of(answers.source(), None);
    groups: Groups = Groups::of(answers.model, None);
    identifications: Identifications = Identifications::of(answers.model, None);
    cardinalities: Cardinalities = Cardinalities::of(answers.model);
    properties: Properties = Properties::without_assignments(answers.model);
    assignments: Assignments = Assignments::of(answers.model);
    pmi: crate::cad::Pmi = crate::cad::Pmi::of(answers.model);
    styles: crate::cad::Styles = crate::cad::Styles::of_source(answers.source());
    placements: super::Placements = super::Placements::of(answers.source(), None);
    materials: cad::Materials = cad::Materials::of(answers.model);
}

impl<'m> Answers<'m> {
    fn source(&self) -> Source<'_> {
        let mut source = Source::from(self.model);
        source.tree = Some(
            self.assemblies
                .get_or_init(|| AssemblyTree::recover(self.model)),
        );
        source
    }

    pub(super) fn type_of(&self, item: impl Into<Option<InstanceId>>) -> Option<&'m str> {
        self.model.get(item.into()?).map(Instance::type_name)
    }
}
