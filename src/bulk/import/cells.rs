//! One column of a table: [`Cells`] while rows are added, and [`Column`] as callers get it.

use indexmap::IndexSet;

use crate::report::tables::{Cell, ColumnType};

/// A longer record is left out of `instances`: a Parquet page ends at 2 GiB.
const RECORD_SIZE: usize = 512 << 20;

/// A column of [`Rows`](super::Rows), laid out as in Apache Arrow.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Column {
    /// For each row, whether it is not null. A null has 0, an empty string or an empty list in
    /// its place.
    pub valid: Vec<bool>,
    /// For a column of lists: where each row starts in `values`, and then where the last ends.
    pub list_offsets: Option<Vec<i64>>,
    /// One value for each row, or the elements of all lists.
    pub values: ColumnValues,
}

/// The values of a [`Column`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum ColumnValues {
    /// Strings.
    Text {
        /// Where each string starts in `text`, and then where the last ends.
        offsets: Vec<i64>,
        /// All strings, one after the other.
        text: String,
    },
    /// Instance numbers.
    Id(Vec<u64>),
    /// Integers.
    Integer(Vec<i64>),
    /// Floating-point numbers.
    Real(Vec<f64>),
    /// Truth values.
    Boolean(Vec<bool>),
}

/// A column that is being filled. As in Parquet, a null has no entry among the values.
pub(super) struct Cells {
    pub(super) of_type: ColumnType,
    /// The rows that are null, in order.
    pub(super) nulls: Vec<usize>,
    /// For a column of lists: the number of elements in each row.
    pub(super) lengths: Vec<usize>,
    /// The values, in 64 bits each: the bits of a number or boolean, or a string's index in
    /// `dictionary`.
    pub(super) words: Vec<u64>,
    pub(super) dictionary: IndexSet<Box<str>, foldhash::fast::RandomState>,
    /// Used instead of `words` for strings that rarely repeat. Each follows its length as a `u32`.
    pub(super) records: Vec<u8>,
}

impl Cells {
    pub(super) fn new(of_type: ColumnType) -> Self {
        Self {
            of_type,
            nulls: Vec::new(),
            lengths: Vec::new(),
            words: Vec::new(),
            dictionary: IndexSet::default(),
            records: Vec::new(),
        }
    }

    /// Keeps the capacity, since page faults on new memory cost more than filling it.
    pub(super) fn clear(&mut self) {
        self.nulls.clear();
        self.lengths.clear();
        self.words.clear();
        self.dictionary.clear();
        self.records.clear();
    }

    /// The index of a string in the dictionary, to which it is added if it is new.
    pub(super) fn intern(&mut self, text: &str) -> u64 {
        // A string is often the same as in the previous row, which saves hashing it.
        let last = self.words.last().map(|&word| word as usize);
        let known = last.filter(|&last| *self.dictionary[last] == *text);
        let known = known.or_else(|| self.dictionary.get_index_of(text));
        known.unwrap_or_else(|| self.dictionary.insert_full(text.into()).0) as u64
    }

    fn push_text(&mut self, text: &str) -> usize {
        let word = self.intern(text);
        self.words.push(word);
        text.len()
    }

    /// Adds the cell of row number `row`. Returns the bytes that it takes in a [`Column`].
    pub(super) fn push(&mut self, row: usize, cell: Cell<'_>) -> usize {
        let (before, mut text) = (self.words.len(), 0);
        match (self.of_type, cell) {
            (ColumnType::Text, Cell::Text(one)) => text = self.push_text(one),
            (ColumnType::Id, Cell::Id(id)) => self.words.push(id.get()),
            (ColumnType::Integer, Cell::Integer(number)) => self.words.push(number as u64),
            (ColumnType::Real, Cell::Real(number)) => self.words.push(number.to_bits()),
            (ColumnType::Boolean, Cell::Boolean(flag)) => self.words.push(flag.into()),
            (ColumnType::Texts, Cell::Texts(list)) => {
                text = list.iter().map(|it| self.push_text(it)).sum();
            }
            (ColumnType::Ids, Cell::Ids(list)) => self.words.extend(list.iter().map(|it| it.get())),
            (ColumnType::Integers, Cell::Integers(list)) => {
                self.words.extend(list.iter().map(|&it| it as u64));
            }
            (ColumnType::Reals, Cell::Reals(list)) => {
                self.words.extend(list.iter().map(|it| it.to_bits()));
            }
            (_, cell) => {
                debug_assert!(
                    matches!(cell, Cell::Null),
                    "a cell is not of its column's type"
                );
                self.nulls.push(row);
            }
        }
        let mut words = 1;
        if self.of_type.is_list() {
            self.lengths.push(self.words.len() - before);
            words += self.words.len() - before;
        }
        words * size_of::<u64>() + text
    }

    /// Adds the string that `print` appends, and gives its length.
    #[inline]
    pub(super) fn push_record(&mut self, row: usize, print: impl FnOnce(&mut Vec<u8>)) -> usize {
        let records = &mut self.records;
        records.extend([0; 4]);
        let start = records.len();
        print(records);
        if !records[start..].is_ascii() {
            let bytes = records.split_off(start);
            records.extend(String::from_utf8_lossy(&bytes).as_bytes());
        }
        let length = records.len() - start;
        if length > RECORD_SIZE {
            records.truncate(start - 4);
            self.nulls.push(row);
            return 0;
        }
        records[start - 4..start].copy_from_slice(&(length as u32).to_le_bytes());
        length
    }

    /// Appends the cells of `other`. `rows` is the number of rows that `self` has.
    pub(super) fn append(&mut self, rows: usize, other: Self) {
        self.nulls.extend(other.nulls.iter().map(|row| rows + row));
        self.lengths.extend(other.lengths);
        self.records.extend(other.records);
        if other.dictionary.is_empty() {
            return self.words.extend(other.words);
        }
        let texts = other.dictionary.into_iter();
        let places: Vec<usize> = texts.map(|it| self.dictionary.insert_full(it).0).collect();
        let words = other.words.iter().map(|&word| places[word as usize] as u64);
        self.words.extend(words);
    }

    /// Each string, in order.
    fn texts(&self) -> impl Iterator<Item = &str> {
        let mut rest = &*self.records;
        let records = std::iter::from_fn(move || {
            let (length, after) = rest.split_first_chunk()?;
            let record;
            (record, rest) = after.split_at(u32::from_le_bytes(*length) as usize);
            str::from_utf8(record).ok()
        });
        let words = self.words.iter();
        words
            .map(|&it| &*self.dictionary[it as usize])
            .chain(records)
    }

    pub(super) fn into_column(self, rows: usize) -> Column {
        let mut valid = vec![true; rows];
        self.nulls.iter().for_each(|&row| valid[row] = false);
        // In Arrow a null takes up a value too, except in a column of lists.
        let gaps = if self.of_type.is_list() {
            &[][..]
        } else {
            &valid
        };
        let words = || spread(self.words.iter().copied(), gaps);
        let values = match self.of_type {
            ColumnType::Text | ColumnType::Texts => {
                let mut text = String::with_capacity(self.records.len());
                let offsets = offsets(spread(self.texts(), gaps).map(|it| {
                    text.push_str(it);
                    it.len()
                }));
                ColumnValues::Text { offsets, text }
            }
            ColumnType::Id | ColumnType::Ids => ColumnValues::Id(words().collect()),
            ColumnType::Integer | ColumnType::Integers => {
                ColumnValues::Integer(words().map(|it| it as i64).collect())
            }
            ColumnType::Real | ColumnType::Reals => {
                ColumnValues::Real(words().map(f64::from_bits).collect())
            }
            ColumnType::Boolean => ColumnValues::Boolean(words().map(|it| it != 0).collect()),
        };
        let is_list = self.of_type.is_list();
        Column {
            list_offsets: is_list.then(|| offsets(self.lengths.into_iter())),
            valid,
            values,
        }
    }
}

/// Puts a default value in each place that `valid` marks as null.
fn spread<T: Default>(
    mut values: impl Iterator<Item = T>,
    valid: &[bool],
) -> impl Iterator<Item = T> {
    let mut valid = valid.iter();
    std::iter::from_fn(move || match valid.next() {
        Some(false) => Some(T::default()),
        _ => values.next(),
    })
}

fn offsets(lengths: impl Iterator<Item = usize>) -> Vec<i64> {
    let ends = lengths.scan(0, |end, length| {
        *end += length as i64;
        Some(*end)
    });
    std::iter::once(0).chain(ends).collect()
}
