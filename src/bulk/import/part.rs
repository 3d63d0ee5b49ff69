//! One Parquet file of a part: creating it, reading it back, and copying some of its rows.

use std::fs::File;
use std::io::{self, BufWriter};
use std::path::Path;
use std::sync::Arc;

use parquet::basic::{Compression, Encoding, Type as Physical};
use parquet::column::reader::{ColumnReader, get_typed_column_reader};
use parquet::data_type::{BoolType, ByteArrayType, DataType, DoubleType, Int64Type};
use parquet::file::metadata::KeyValue;
use parquet::file::properties::{EnabledStatistics, WriterProperties};
use parquet::file::reader::{FileReader, RowGroupReader, SerializedFileReader};
use parquet::file::writer::{SerializedColumnWriter, SerializedFileWriter};
use parquet::schema::parser::parse_message_type;
use parquet::schema::types::ColumnDescriptor;

use super::cells::Cells;
use super::change::sync_each;
use super::pages::Encoder;
use super::tables::{FORMAT_VERSION, Table};
use crate::report::tables::ColumnType;
use crate::{Error, Result};

const VERSION_KEY: &str = "part21.format_version";
/// Metadata key in a part's `files` file: the names of the tables in which the part has a file.
const TABLES_KEY: &str = "part21.tables";

pub(super) type Writer = SerializedFileWriter<BufWriter<File>>;

pub(super) fn create(table: Table, path: &Path) -> io::Result<Writer> {
    // These properties apply only to copied rows. New rows are encoded by `pages`.
    let mut properties = WriterProperties::builder()
        .set_compression(Compression::SNAPPY)
        .set_statistics_enabled(EnabledStatistics::Chunk)
        .set_created_by(concat!("part21 version ", env!("CARGO_PKG_VERSION")).into());
    let mut fields = String::new();
    for (name, of_type) in table.columns() {
        let list = |element| {
            format!(
                "optional group {name} (LIST) {{ repeated group list {{ required {element}; }} }}"
            )
        };
        fields += &match of_type {
            ColumnType::Text => format!("optional binary {name} (STRING);"),
            ColumnType::Id => format!("optional int64 {name} (INTEGER(64,false));"),
            ColumnType::Integer => format!("optional int64 {name};"),
            ColumnType::Real => format!("optional double {name};"),
            ColumnType::Boolean => format!("optional boolean {name};"),
            ColumnType::Texts => list("binary element (STRING)"),
            ColumnType::Integers => list("int64 element"),
            ColumnType::Ids => list("int64 element (INTEGER(64,false))"),
            ColumnType::Reals => list("double element"),
        };
        // These values rarely repeat, so a dictionary would only cost time.
        if of_type == ColumnType::Id || name == "record" {
            properties = properties.set_column_dictionary_enabled(name.into(), false);
        }
        if of_type == ColumnType::Id {
            properties = properties.set_column_encoding(name.into(), Encoding::DELTA_BINARY_PACKED);
        }
    }
    let schema = parse_message_type(&format!("message part21 {{ {fields} }}"))?;
    Ok(Writer::new(
        BufWriter::with_capacity(128 << 10, File::create_new(path)?),
        Arc::new(schema),
        Arc::new(properties.build()),
    )?)
}

/// Finishes the Parquet files of a part, and syncs them to disk.
pub(super) fn close(mut writers: Vec<(Table, Writer)>) -> io::Result<()> {
    let names: Vec<&str> = writers.iter().map(|it| it.0.name()).collect();
    for (table, writer) in &mut writers {
        let mut note = |key: &str, value| {
            writer.append_key_value_metadata(KeyValue::new(key.into(), Some(value)));
        };
        note(VERSION_KEY, FORMAT_VERSION.to_string());
        if *table == Table::FILES {
            note(TABLES_KEY, names.join(" "));
        }
        writer.finish()?;
    }
    sync_each(writers.iter(), |it| it.1.inner().get_ref().sync_all())
}

/// Refuses a newer format or another program's file, which this release could damage.
pub(super) fn check_version(version: Option<&str>, path: &Path) -> Result<()> {
    let problem = match version.and_then(|text| text.trim().parse::<u64>().ok()) {
        Some(1..=FORMAT_VERSION) => return Ok(()),
        Some(newer @ 1..) => format!(
            "has format version {newer}, and this release knows only up to {FORMAT_VERSION}: upgrade part21, or import"
        ),
        _ => "is not from an import of part21: move it away, or import".into(),
    };
    Err(Error::invalid_value(format!(
        "{} {problem} into another folder",
        path.display()
    )))
}

/// The columns of a row of `files` that decide whether its input must be read again.
pub(super) struct Entry<'a> {
    pub(super) name: &'a str,
    pub(super) hash: &'a str,
    pub(super) status: &'a str,
    pub(super) options: &'a str,
    pub(super) with_instances: bool,
    /// False if the rows were written in an earlier format version, and so lack the newer columns.
    pub(super) is_current: bool,
}

/// A Parquet file that is open for reading.
pub(super) struct Stored<'p> {
    reader: SerializedFileReader<File>,
    path: &'p Path,
}

fn damaged(path: &Path, error: impl Into<io::Error>) -> Error {
    Error::io(
        format_args!(
            "cannot read {} (if it is damaged, delete it and run again)",
            path.display()
        ),
        error.into(),
    )
}

impl<'p> Stored<'p> {
    pub(super) fn open(path: &'p Path) -> Result<Self> {
        let file = File::open(path).map_err(|error| damaged(path, error))?;
        let reader = SerializedFileReader::new(file).map_err(|error| damaged(path, error))?;
        let stored = Self { reader, path };
        check_version(stored.metadata(VERSION_KEY), path)?;
        Ok(stored)
    }

    fn metadata(&self, key: &str) -> Option<&str> {
        let pairs = self
            .reader
            .metadata()
            .file_metadata()
            .key_value_metadata()?;
        pairs.iter().find(|pair| pair.key == key)?.value.as_deref()
    }

    /// Whether it has the columns of this format version.
    pub(super) fn is_current(&self) -> bool {
        self.metadata(VERSION_KEY) == Some(&FORMAT_VERSION.to_string())
    }

    /// The tables in which this part has a file. Only its `files` file records them.
    pub(super) fn tables(&self) -> Vec<Table> {
        let names = self.metadata(TABLES_KEY).unwrap_or_default();
        let is_named = |table: &Table| names.split(' ').any(|name| name == table.name());
        Table::all().filter(is_named).collect()
    }

    /// Visits each row. The file must belong to the table `files`.
    pub(super) fn entries(&self, mut visit: impl FnMut(Entry<'_>)) -> Result<()> {
        let mut read = |index| -> io::Result<()> {
            let group = self.reader.get_row_group(index)?;
            let texts = |name| values::<ByteArrayType>(&*group, name);
            let (names, hashes) = (texts("path")?, texts("hash")?);
            let (statuses, options) = (texts("status")?, texts("options")?);
            let versions = values::<Int64Type>(&*group, "format_version")?;
            for (row, with_instances) in values::<BoolType>(&*group, "with_instances")?
                .into_iter()
                .enumerate()
            {
                let [name, hash, status, options] =
                    [&names, &hashes, &statuses, &options].map(|column| {
                        column[row]
                            .as_ref()
                            .and_then(|text| text.as_utf8().ok())
                            .unwrap_or_default()
                    });
                visit(Entry {
                    name,
                    hash,
                    status,
                    options,
                    with_instances: with_instances == Some(true),
                    is_current: versions[row] == Some(FORMAT_VERSION as i64),
                });
            }
            Ok(())
        };
        (0..self.reader.num_row_groups())
            .try_for_each(&mut read)
            .map_err(|error| damaged(self.path, error))
    }

    /// Copies the rows whose path is to be kept, one column of one row group at a time. The
    /// copy gains the columns that were added to its table since the part was written.
    pub(super) fn copy(
        &self,
        table: Table,
        keeps: impl Fn(&str) -> bool,
        to: &mut Writer,
    ) -> io::Result<()> {
        let (answers, mut encoder) = (Table::answer_names(), Encoder::new());
        let columns = to.schema_descr().columns().to_vec();
        for index in 0..self.reader.num_row_groups() {
            let group = self.reader.get_row_group(index)?;
            let names = values::<ByteArrayType>(&*group, "path")?.into_iter();
            let kept: Vec<bool> = names
                .map(|name| name.is_some_and(|name| name.as_utf8().is_ok_and(&keeps)))
                .collect();
            if !kept.contains(&true) {
                continue;
            }
            let mut copy = to.next_row_group()?;
            for (index, column) in group.metadata().schema_descr().columns().iter().enumerate() {
                let Some(mut writer) = copy.next_column()? else {
                    break;
                };
                let filter = match column.physical_type() {
                    Physical::BYTE_ARRAY => filter::<ByteArrayType>,
                    Physical::DOUBLE => filter::<DoubleType>,
                    Physical::BOOLEAN => filter::<BoolType>,
                    _ => filter::<Int64Type>,
                };
                filter(group.get_column_reader(index)?, column, &kept, &mut writer)?;
                writer.close()?;
            }
            let rows = kept.iter().filter(|&&it| it).count();
            let added = table.columns().zip(&columns).skip(group.num_columns());
            for ((name, of_type), column) in added {
                let (mut cells, cell) = (Cells::new(of_type), table.missing_cell(name, &answers));
                (0..rows).for_each(|row| _ = cells.push(row, cell));
                encoder.write(&cells, rows, column.clone(), &mut copy)?;
            }
            copy.close()?;
        }
        Ok(())
    }
}

/// One column of a row group, as Parquet sees it.
struct Levels<T> {
    definitions: Vec<i16>,
    repetitions: Vec<i16>,
    values: Vec<T>,
}

fn read<T: DataType>(
    reader: ColumnReader,
    column: &ColumnDescriptor,
    rows: usize,
) -> io::Result<Levels<T::T>> {
    let (mut definitions, mut repetitions, mut values) = (Vec::new(), Vec::new(), Vec::new());
    if column.physical_type() == T::get_physical_type() && column.max_def_level() > 0 {
        let mut reader = get_typed_column_reader::<T>(reader);
        if reader
            .read_records(
                rows,
                Some(&mut definitions),
                Some(&mut repetitions),
                &mut values,
            )?
            .0
            == rows
        {
            return Ok(Levels {
                definitions,
                repetitions,
                values,
            });
        }
    }
    Err(io::Error::other(format!(
        "the column {} is malformed",
        column.name()
    )))
}

/// Reads a column that is not a list, with one entry for each row.
fn values<T: DataType>(group: &dyn RowGroupReader, name: &str) -> io::Result<Vec<Option<T::T>>> {
    let columns = group.metadata().schema_descr().columns();
    let index = columns
        .iter()
        .position(|column| column.name() == name && column.max_rep_level() == 0);
    let index = index.ok_or_else(|| io::Error::other(format!("it has no column {name}")))?;
    let rows = group.metadata().num_rows() as usize;
    let levels = read::<T>(group.get_column_reader(index)?, &columns[index], rows)?;
    let mut values = levels.values.into_iter();
    Ok(levels
        .definitions
        .iter()
        .map(|&level| if level > 0 { values.next() } else { None })
        .collect())
}

fn filter<T: DataType>(
    reader: ColumnReader,
    column: &ColumnDescriptor,
    kept: &[bool],
    writer: &mut SerializedColumnWriter<'_>,
) -> io::Result<()> {
    let all = read::<T>(reader, column, kept.len())?;
    let (mut definitions, mut repetitions, mut values) = (Vec::new(), Vec::new(), Vec::new());
    let (mut rows, mut all_values, mut is_kept) = (kept.iter(), all.values.into_iter(), false);
    for (index, &definition) in all.definitions.iter().enumerate() {
        let repetition = all.repetitions.get(index).copied();
        if repetition.unwrap_or(0) == 0 {
            is_kept = rows.next() == Some(&true);
        }
        let value = if definition == column.max_def_level() {
            all_values.next()
        } else {
            None
        };
        if is_kept {
            definitions.push(definition);
            repetitions.extend(repetition);
            values.extend(value);
        }
    }
    let repetitions = Some(&*repetitions).filter(|levels| !levels.is_empty());
    writer
        .typed::<T>()
        .write_batch(&values, Some(&definitions), repetitions)?;
    Ok(())
}
