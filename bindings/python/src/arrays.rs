//! One attribute of all instances of a type, as a buffer for NumPy.

use part21::AttributeKey;
use pyo3::prelude::*;
use pyo3::types::PyByteArray;

use crate::document::Document;

/// A position, or a name.
#[derive(FromPyObject)]
pub enum Attribute {
    Position(usize),
    Name(String),
}

impl Attribute {
    pub fn key(&self) -> AttributeKey<'_> {
        match self {
            Self::Position(position) => AttributeKey::Position(*position),
            Self::Name(name) => AttributeKey::Name(name),
        }
    }
}

/// The bytes of the values, their shape, and whether all are integers.
type Matrix<'py> = (Bound<'py, PyByteArray>, Vec<usize>, bool);

#[pymethods]
impl Document {
    fn numbers<'py>(
        &self,
        py: Python<'py>,
        entity: String,
        attribute: Attribute,
    ) -> PyResult<Option<Matrix<'py>>> {
        let found = self.long_read(py, None, move |model, _| {
            Ok(model.numbers(&entity, attribute.key())?)
        });
        let Some(numbers) = found? else {
            return Ok(None);
        };
        let bytes = PyByteArray::new_with(py, size_of_val(&*numbers.values), |bytes| {
            for (cell, value) in bytes.as_chunks_mut().0.iter_mut().zip(&numbers.values) {
                *cell = value.to_ne_bytes();
            }
            Ok(())
        })?;
        let shape = [numbers.rows].into_iter().chain(numbers.width).collect();
        Ok(Some((bytes, shape, numbers.are_integers)))
    }
}
