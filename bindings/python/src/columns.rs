//! Converts the library's columns to Arrow arrays, and Arrow arrays to Python lists.

use std::sync::Arc;

use arrow_array::cast::AsArray;
use arrow_array::types::{Float64Type, Int64Type, UInt64Type};
use arrow_array::{
    ArrayRef, BooleanArray, Float64Array, Int64Array, ListArray, RecordBatch, StringArray,
    UInt64Array,
};
use arrow_buffer::{NullBuffer, OffsetBuffer};
use arrow_schema::{DataType, Field, FieldRef, Schema, SchemaRef};
use part21::bulk::{self, Column, ColumnType, ColumnValues, Rows};
use pyo3::prelude::*;
use pyo3::types::PyList;

use crate::errors::{Failure, Outcome};

/// The type of instance numbers.
#[derive(Clone, Copy)]
pub enum Ids {
    Unsigned,
    /// For Spark. A number that does not fit becomes null; the library reports that.
    Signed,
}

fn element(of: DataType) -> FieldRef {
    Arc::new(Field::new("element", of, true))
}

pub fn schema(table: bulk::Table, ids: Ids) -> Outcome<Schema> {
    let id = || match ids {
        Ids::Unsigned => DataType::UInt64,
        Ids::Signed => DataType::Int64,
    };
    let field = |(name, column)| {
        let data_type = match column {
            ColumnType::Text => DataType::Utf8,
            ColumnType::Id => id(),
            ColumnType::Integer => DataType::Int64,
            ColumnType::Real => DataType::Float64,
            ColumnType::Boolean => DataType::Boolean,
            ColumnType::Texts => DataType::List(element(DataType::Utf8)),
            ColumnType::Ids => DataType::List(element(id())),
            ColumnType::Integers => DataType::List(element(DataType::Int64)),
            ColumnType::Reals => DataType::List(element(DataType::Float64)),
            _ => return Err(Failure::internal(format!("`{name}` has a new type"))),
        };
        Ok(Field::new(name, data_type, true))
    };
    let fields: Outcome<Vec<_>> = table.columns().map(field).collect();
    Ok(Schema::new(fields?))
}

pub fn batch(schema: &SchemaRef, rows: Rows, ids: Ids) -> Outcome<RecordBatch> {
    let arrays = rows.into_columns().into_iter().map(|it| array(it, ids));
    RecordBatch::try_new(schema.clone(), arrays.collect::<Outcome<_>>()?).map_err(Failure::internal)
}

fn offsets(wide: Vec<i64>) -> Outcome<OffsetBuffer<i32>> {
    let narrow: Result<Vec<_>, _> = wide.into_iter().map(i32::try_from).collect();
    let too_long = |_| Failure::Binding("LimitError", "a cell has more than 2 GiB".into());
    Ok(OffsetBuffer::new(narrow.map_err(too_long)?.into()))
}

fn array(column: Column, ids: Ids) -> Outcome<ArrayRef> {
    let nulls = Some(NullBuffer::from(column.valid));
    let Some(list_offsets) = column.list_offsets else {
        return flat_array(column.values, nulls, ids);
    };
    let elements = flat_array(column.values, None, ids)?;
    let field = element(elements.data_type().clone());
    let lists = ListArray::try_new(field, offsets(list_offsets)?, elements, nulls);
    Ok(Arc::new(lists.map_err(Failure::internal)?))
}

fn flat_array(values: ColumnValues, nulls: Option<NullBuffer>, ids: Ids) -> Outcome<ArrayRef> {
    Ok(match values {
        ColumnValues::Text {
            offsets: ends,
            text,
        } => {
            let texts = StringArray::try_new(offsets(ends)?, text.into_bytes().into(), nulls);
            Arc::new(texts.map_err(Failure::internal)?)
        }
        ColumnValues::Id(numbers) => {
            let numbers = UInt64Array::new(numbers.into(), nulls);
            match ids {
                Ids::Unsigned => Arc::new(numbers),
                Ids::Signed => Arc::new(numbers.unary_opt::<_, Int64Type>(|it| it.try_into().ok())),
            }
        }
        ColumnValues::Integer(numbers) => Arc::new(Int64Array::new(numbers.into(), nulls)),
        ColumnValues::Real(numbers) => Arc::new(Float64Array::new(numbers.into(), nulls)),
        ColumnValues::Boolean(flags) => Arc::new(BooleanArray::new(flags.into(), nulls)),
        _ => return Err(Failure::internal("a column has a new type")),
    })
}

/// The values of an array that [`batch`] made.
pub fn plain<'py>(py: Python<'py>, array: &ArrayRef) -> PyResult<Bound<'py, PyList>> {
    match array.data_type() {
        DataType::Utf8 => PyList::new(py, array.as_string::<i32>()),
        DataType::UInt64 => PyList::new(py, array.as_primitive::<UInt64Type>()),
        DataType::Int64 => PyList::new(py, array.as_primitive::<Int64Type>()),
        DataType::Float64 => PyList::new(py, array.as_primitive::<Float64Type>()),
        DataType::Boolean => PyList::new(py, array.as_boolean()),
        _ => {
            let lists = array.as_list::<i32>().iter();
            let lists = lists.map(|list| list.map(|it| plain(py, &it)).transpose());
            PyList::new(py, lists.collect::<PyResult<Vec<_>>>()?)
        }
    }
}
