//! Rows of the tables in memory, held column by column.

use std::{fmt, io};

use super::cells::{Cells, Column};
use super::pages::Encoder;
use super::part::Writer;
use super::tables::Table;
use crate::report::tables::Cell;

/// The cells of a row, in the order of the table's columns after `path`.
macro_rules! row {
    ($($cell:expr),* $(,)?) => {
        &[$(crate::report::tables::Cell::from($cell)),*]
    };
}
pub(super) use row;

/// A batch is full once its columns have this many bytes.
pub(super) const BATCH_SIZE: usize = 2 << 20;

/// A batch of rows of one table, from a [`TableReader`](super::TableReader).
pub struct Rows {
    pub(super) table: Table,
    pub(super) len: usize,
    /// The approximate size of its [`Column`]s, in bytes.
    pub(super) size: usize,
    pub(super) columns: Vec<Cells>,
}

impl Rows {
    pub(super) fn new(table: Table) -> Self {
        Self {
            table,
            len: 0,
            size: 0,
            columns: table.columns().map(|it| Cells::new(it.1)).collect(),
        }
    }

    /// The table that they belong to.
    pub fn table(&self) -> Table {
        self.table
    }

    /// The number of rows, which is at least 1.
    #[expect(clippy::len_without_is_empty, reason = "it is never empty")]
    pub fn len(&self) -> usize {
        self.len
    }

    /// Its columns, in the order of [`Table::columns`].
    pub fn into_columns(self) -> Vec<Column> {
        let columns = self.columns.into_iter();
        columns.map(|cells| cells.into_column(self.len)).collect()
    }

    pub(super) fn push(&mut self, path: &str, cells: &[Cell<'_>]) {
        debug_assert_eq!(cells.len() + 1, self.columns.len());
        self.size += self.columns[0].push(self.len, Cell::Text(path));
        for (column, &cell) in self.columns[1..].iter_mut().zip(cells) {
            self.size += column.push(self.len, cell);
        }
        self.len += 1;
    }

    fn append(&mut self, other: Self) {
        for (column, more) in self.columns.iter_mut().zip(other.columns) {
            column.append(self.len, more);
        }
        self.len += other.len;
        self.size += other.size;
    }

    /// Writes the rows to their table's file as one row group, and clears them.
    pub(super) fn flush(&mut self, encoder: &mut Encoder, file: &mut Writer) -> io::Result<()> {
        let columns = file.schema_descr().columns().to_vec();
        let mut group = file.next_row_group()?;
        for (cells, column) in self.columns.iter_mut().zip(columns) {
            encoder.write(cells, self.len, column, &mut group)?;
            cells.clear();
        }
        (self.len, self.size) = (0, 0);
        group.close()?;
        Ok(())
    }
}

impl fmt::Debug for Rows {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} rows of {}", self.len, self.table)
    }
}

/// For each table, the batches that were not yet written or returned. The last may still grow.
pub(super) struct Pending(Vec<Vec<Rows>>);

impl Pending {
    pub(super) fn new() -> Self {
        Self(Table::all().map(|_| Vec::new()).collect())
    }

    pub(super) fn push(&mut self, table: Table, path: &str, cells: &[Cell<'_>]) {
        let batches = &mut self.0[table.0];
        if batches.last().is_none_or(|last| last.size >= BATCH_SIZE) {
            batches.push(Rows::new(table));
        }
        let last = batches.len() - 1;
        batches[last].push(path, cells);
    }

    pub(super) fn append(&mut self, other: Self) {
        for more in other.0.into_iter().flatten() {
            let batches = &mut self.0[more.table.0];
            match batches.last_mut() {
                Some(last) if last.size + more.size <= BATCH_SIZE => last.append(more),
                _ => batches.push(more),
            }
        }
    }

    /// Takes the batches that cannot grow any more: all but the last of each table.
    pub(super) fn take_full(&mut self) -> Vec<Rows> {
        let full = self.0.iter_mut();
        full.flat_map(|it| it.drain(..it.len().saturating_sub(1)))
            .collect()
    }

    pub(super) fn take_all(&mut self) -> Vec<Rows> {
        self.0.iter_mut().flat_map(std::mem::take).collect()
    }

    /// Takes the batches of the largest table, if all tables together exceed `limit` bytes.
    pub(super) fn take_largest(&mut self, limit: usize) -> Vec<Rows> {
        let size = |batches: &[Rows]| batches.iter().map(|it| it.size).sum::<usize>();
        let is_full = self.0.iter().map(|it| size(it)).sum::<usize>() > limit;
        let largest = self
            .0
            .iter_mut()
            .filter(|_| is_full)
            .max_by_key(|it| size(it));
        largest.map(std::mem::take).unwrap_or_default()
    }
}
