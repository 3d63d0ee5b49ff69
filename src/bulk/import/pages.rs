//! Encodes the cells of a column as Parquet pages.
//!
//! The crate `parquet` writes only the headers and the footer. Its column writer takes each string
//! as a reference-counted buffer and hashes it again, which would take a third of the time of an
//! import.

use std::fs::File;
use std::io::{self, BufWriter};

use bytes::Bytes;
use parquet::basic::{Compression, Encoding};
use parquet::column::page::{CompressedPage, Page, PageWriter};
use parquet::column::writer::ColumnCloseResult;
use parquet::file::metadata::ColumnChunkMetaData;
use parquet::file::statistics::Statistics;
use parquet::file::writer::{SerializedPageWriter, SerializedRowGroupWriter, TrackedWrite};
use parquet::schema::types::ColumnDescPtr;

use super::cells::Cells;
use super::encodings::{deltas, pack, run, runs, width_of};
use crate::report::tables::ColumnType;

/// Parquet's definition levels, for a nullable value and for a nullable list of values.
const NULL: u64 = 0;
const PRESENT: u64 = 1;
const ELEMENT: u64 = 2;

/// The longest string that is stored in the footer as a column's minimum or maximum.
const BOUND_SIZE: usize = 1024;

/// Writes each column as one data page, after a dictionary page if it has one. It reuses its
/// buffers.
pub(super) struct Encoder {
    page: Vec<u8>,
    compressed: Vec<u8>,
    snappy: snap::raw::Encoder,
}

impl Encoder {
    pub(super) fn new() -> Self {
        Self {
            page: Vec::new(),
            compressed: Vec::new(),
            snappy: snap::raw::Encoder::new(),
        }
    }

    /// Adds the next column of a row group.
    pub(super) fn write(
        &mut self,
        cells: &Cells,
        rows: usize,
        column: ColumnDescPtr,
        group: &mut SerializedRowGroupWriter<'_, BufWriter<File>>,
    ) -> io::Result<()> {
        let mut pages = Vec::new();
        let has_dictionary = !cells.dictionary.is_empty();
        if has_dictionary {
            for text in &cells.dictionary {
                self.page.extend((text.len() as u32).to_le_bytes());
                self.page.extend(text.as_bytes());
            }
            pages.push(self.compress(|buf| Page::DictionaryPage {
                buf,
                num_values: cells.dictionary.len() as u32,
                encoding: Encoding::PLAIN,
                is_sorted: false,
            })?);
        }
        let level_count = levels(cells, rows, &mut self.page);
        let encoding = values(cells, &mut self.page);
        pages.push(self.compress(|buf| Page::DataPage {
            buf,
            num_values: level_count as u32,
            encoding,
            def_level_encoding: Encoding::RLE,
            rep_level_encoding: Encoding::RLE,
            statistics: None,
        })?);

        let size = pages.iter().map(|it| it.compressed_size() + 64).sum();
        let mut chunk = TrackedWrite::new(Vec::with_capacity(size));
        let (mut uncompressed, mut data_offset) = (0, 0);
        for page in pages {
            let written = SerializedPageWriter::new(&mut chunk).write_page(page)?;
            uncompressed += written.uncompressed_size;
            data_offset = written.offset;
        }
        let chunk = Bytes::from(chunk.into_inner()?);
        let mut metadata = ColumnChunkMetaData::builder(column)
            .set_compression(Compression::SNAPPY)
            .set_encodings(vec![Encoding::PLAIN, Encoding::RLE, encoding])
            .set_num_values(level_count as i64)
            .set_total_compressed_size(chunk.len() as i64)
            .set_total_uncompressed_size(uncompressed as i64)
            .set_dictionary_page_offset(has_dictionary.then_some(0))
            .set_data_page_offset(data_offset as i64);
        if let Some(statistics) = statistics(cells) {
            metadata = metadata.set_statistics(statistics);
        }
        let closed = ColumnCloseResult {
            bytes_written: chunk.len() as u64,
            rows_written: rows as u64,
            metadata: metadata.build()?,
            bloom_filter: None,
            column_index: None,
            offset_index: None,
        };
        Ok(group.append_column(&chunk, closed)?)
    }

    /// Compresses the buffer `self.page` into a page, and clears the buffer.
    fn compress(&mut self, page: impl FnOnce(Bytes) -> Page) -> io::Result<CompressedPage> {
        let size = self.page.len();
        let room = snap::raw::max_compress_len(size);
        if i32::try_from(room).is_err() {
            return Err(io::Error::other("a value is too large for Parquet"));
        }
        self.compressed.resize(room.max(self.compressed.len()), 0);
        let length = self.snappy.compress(&self.page, &mut self.compressed)?;
        self.page.clear();
        let bytes = Bytes::copy_from_slice(&self.compressed[..length]);
        Ok(CompressedPage::new(page(bytes), size))
    }
}

/// Appends the repetition and definition levels, which mark nulls and the ends of lists. Returns
/// the number of levels.
fn levels(cells: &Cells, rows: usize, out: &mut Vec<u8>) -> usize {
    if !cells.of_type.is_list() {
        with_length(out, |out| match cells.nulls.len() {
            0 => run(PRESENT, rows, 1, out),
            _ => {
                let mut definitions = vec![PRESENT; rows];
                cells.nulls.iter().for_each(|&row| definitions[row] = NULL);
                runs(&definitions, 1, out);
            }
        });
        return rows;
    }
    let (mut repetitions, mut definitions) = (Vec::new(), Vec::new());
    for (row, &length) in cells.lengths.iter().enumerate() {
        let definition = match length {
            0 if cells.nulls.binary_search(&row).is_ok() => NULL,
            0 => PRESENT,
            _ => ELEMENT,
        };
        definitions.resize(definitions.len() + length.max(1), definition);
        // Repetition level 0 starts a row, and 1 continues its list.
        repetitions.push(0);
        repetitions.resize(definitions.len(), 1);
    }
    with_length(out, |out| runs(&repetitions, 1, out));
    with_length(out, |out| runs(&definitions, 2, out));
    definitions.len()
}

fn with_length(out: &mut Vec<u8>, append: impl FnOnce(&mut Vec<u8>)) {
    let start = out.len();
    out.extend([0; 4]);
    append(out);
    let length = (out.len() - start - 4) as u32;
    out[start..start + 4].copy_from_slice(&length.to_le_bytes());
}

fn values(cells: &Cells, out: &mut Vec<u8>) -> Encoding {
    let words = &*cells.words;
    match cells.of_type {
        _ if words.is_empty() => out.extend_from_slice(&cells.records),
        ColumnType::Boolean => pack(words, words.len(), 1, out),
        ColumnType::Real | ColumnType::Reals => pack(words, words.len(), u64::BITS, out),
        ColumnType::Id | ColumnType::Ids | ColumnType::Integer | ColumnType::Integers => {
            deltas(words, out);
            return Encoding::DELTA_BINARY_PACKED;
        }
        ColumnType::Text | ColumnType::Texts => {
            let width = width_of(cells.dictionary.len() as u64 - 1).max(1);
            out.push(width as u8);
            runs(words, width, out);
            return Encoding::RLE_DICTIONARY;
        }
    }
    Encoding::PLAIN
}

/// The minimum and maximum of a column, which let a query skip row groups.
fn statistics(cells: &Cells) -> Option<Statistics> {
    let nulls = Some(cells.nulls.len() as u64);
    let words = cells.words.iter().copied();
    Some(match cells.of_type {
        ColumnType::Text => {
            let (least, greatest) = bounds(cells.dictionary.iter())?;
            let bound = |text: &str| (text.len() <= BOUND_SIZE).then(|| text.into());
            let (least, greatest) = (bound(least)?, bound(greatest)?);
            Statistics::byte_array(Some(least), Some(greatest), None, nulls, false)
        }
        // Parquet stores an unsigned number in the bits of a signed one.
        ColumnType::Id => {
            let (least, greatest) = bounds(words)?;
            Statistics::int64(
                Some(least as i64),
                Some(greatest as i64),
                None,
                nulls,
                false,
            )
        }
        ColumnType::Integer => {
            let (least, greatest) = bounds(words.map(|it| it as i64))?;
            Statistics::int64(Some(least), Some(greatest), None, nulls, false)
        }
        _ => return None,
    })
}

fn bounds<T: Ord + Copy>(values: impl Iterator<Item = T>) -> Option<(T, T)> {
    let pairs = values.map(|it| (it, it));
    pairs.reduce(|all, it| (all.0.min(it.0), all.1.max(it.1)))
}

#[cfg(test)]
mod tests {
    use parquet::file::reader::SerializedFileReader;
    use parquet::record::{Field, RowAccessor};

    use super::super::part;
    use super::super::rows::{Rows, row};
    use super::super::tables::Table;
    use super::*;
    use crate::InstanceId;

    #[test]
    fn the_crate_reads_back_every_width_and_length() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("part");
        let mut writer = part::create(Table::REFERENCES, &path).unwrap();
        let (mut expected, mut noise) = (Vec::new(), 1_u64);
        for width in 0..=64 {
            let mut rows = Rows::new(Table::REFERENCES);
            for index in 0..[1, 2, 7, 8, 9, 33, 128, 129, 130, 700][width % 10] {
                noise = noise.wrapping_mul(0x9e37_79b9_7f4a_7c15).wrapping_add(1);
                let number = noise.unbounded_shr(64 - width as u32);
                let text = (index / 20 % 3 > 0).then(|| (number % 300).to_string());
                let target = (noise >> 62 > 0).then_some(InstanceId(index));
                rows.push(
                    "",
                    row![InstanceId(number), number as i64, text.as_ref(), target],
                );
                expected.push((number, number as i64, text, target));
            }
            rows.flush(&mut Encoder::new(), &mut writer).unwrap();
        }
        part::close(vec![(Table::REFERENCES, writer)]).unwrap();
        let stored = SerializedFileReader::new(std::fs::File::open(path).unwrap()).unwrap();
        let stored = stored.into_iter().map(|row| {
            let row = row.unwrap();
            let target = match row.get_column_iter().nth(4) {
                Some((_, Field::ULong(id))) => Some(InstanceId(*id)),
                _ => None,
            };
            let text = row.get_string(3).ok().cloned();
            (
                row.get_ulong(1).unwrap(),
                row.get_long(2).unwrap(),
                text,
                target,
            )
        });
        assert_eq!(stored.collect::<Vec<_>>(), expected);
    }
}
