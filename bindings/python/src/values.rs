//! Converts parameters to Python values, and back.

use part21::{InstanceId, Param, Value, ValueKind, Values};
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyBool, PyFloat, PyInt, PyList, PyString, PyTuple};

use crate::document::{Document, Snapshot};
use crate::errors::{Failure, Outcome, guarded};
use crate::instance::Instance;

/// The deepest nesting that the library reads. This also stops at a list that contains itself.
const NESTING_CEILING: usize = 512;

/// The classes and constants in `part21._values`, for values that have no built-in Python type.
struct Classes {
    enumeration: Py<PyAny>,
    binary: Py<PyAny>,
    typed: Py<PyAny>,
    reference: Py<PyAny>,
    verbatim: Py<PyAny>,
    derived: Py<PyAny>,
    unknown: Py<PyAny>,
}

fn classes(py: Python<'_>) -> PyResult<&Classes> {
    static CLASSES: PyOnceLock<Classes> = PyOnceLock::new();
    CLASSES.get_or_try_init(py, || {
        let module = py.import("part21._values")?;
        let get = |name: &str| module.getattr(name).map(Bound::unbind);
        Ok(Classes {
            enumeration: get("Enum")?,
            binary: get("Binary")?,
            typed: get("Typed")?,
            reference: get("Reference")?,
            verbatim: get("Verbatim")?,
            derived: get("DERIVED")?,
            unknown: get("UNKNOWN")?,
        })
    })
}

/// Without a snapshot, as in a stream, each reference is a `Reference`.
pub fn to_python<'py>(
    py: Python<'py>,
    value: Value<'_>,
    snapshot: Option<&Snapshot<'_, 'py>>,
) -> PyResult<Bound<'py, PyAny>> {
    match value.kind() {
        ValueKind::Null => Ok(py.None().into_bound(py)),
        ValueKind::Real => value.as_real().into_bound_py_any(py),
        ValueKind::String => value.as_string().into_bound_py_any(py),
        ValueKind::Integer => match value.as_integer() {
            Some(integer) => integer.into_bound_py_any(py),
            None => py.get_type::<PyInt>().call1((value.to_string(),)),
        },
        ValueKind::Reference => match snapshot.zip(value.as_instance()) {
            Some((snapshot, target)) => snapshot.handle(target.id()).into_bound_py_any(py),
            None => (classes(py)?.reference.bind(py)).call1((value.as_id().map(|it| it.get()),)),
        },
        _ => match value.as_list() {
            Some(elements) => Ok(tuple(py, elements, snapshot)?.into_any()),
            None => to_own_class(py, value, snapshot),
        },
    }
}

fn to_own_class<'py>(
    py: Python<'py>,
    value: Value<'_>,
    snapshot: Option<&Snapshot<'_, 'py>>,
) -> PyResult<Bound<'py, PyAny>> {
    let classes = classes(py)?;
    if let Some(item) = value.as_enumeration() {
        return match item {
            "T" | "F" => (item == "T").into_bound_py_any(py),
            "U" => Ok(classes.unknown.bind(py).clone()),
            _ => classes.enumeration.bind(py).call1((item,)),
        };
    }
    if let Some((keyword, inner)) = value.as_typed() {
        return (classes.typed.bind(py)).call1((keyword, to_python(py, inner, snapshot)?));
    }
    if let Some(bits) = value.as_binary() {
        let digits = bits.iter().map(|&bit| if bit { '1' } else { '0' });
        return classes.binary.bind(py).call1((digits.collect::<String>(),));
    }
    match value.kind() {
        ValueKind::Derived => Ok(classes.derived.bind(py).clone()),
        _ => classes.verbatim.bind(py).call1((value.to_string(),)),
    }
}

pub fn tuple<'py>(
    py: Python<'py>,
    values: Values<'_>,
    snapshot: Option<&Snapshot<'_, 'py>>,
) -> PyResult<Bound<'py, PyTuple>> {
    let converted = values.map(|value| to_python(py, value, snapshot));
    PyTuple::new(py, converted.collect::<PyResult<Vec<_>>>()?)
}

/// A value to write into `document`.
pub fn to_param(value: &Bound<'_, PyAny>, document: &Bound<'_, Document>) -> Outcome<Param> {
    nested_param(value, document, 0)
}

fn nested_param(
    value: &Bound<'_, PyAny>,
    document: &Bound<'_, Document>,
    depth: usize,
) -> Outcome<Param> {
    if depth > NESTING_CEILING {
        let message = format!("the value is more than {NESTING_CEILING} levels deep");
        return Err(Failure::invalid_value(message));
    }
    let inner = |value: PyResult<Bound<'_, PyAny>>| nested_param(&value?, document, depth + 1);
    let (py, classes) = (value.py(), classes(value.py())?);
    let is = |class: &Py<PyAny>| value.is_instance(class.bind(py));
    let text = |name: &str| value.getattr(name)?.extract::<String>();
    Ok(if value.is_none() {
        Param::Null
    } else if value.is_instance_of::<PyBool>() {
        value.is_truthy()?.into()
    } else if value.is_instance_of::<PyFloat>() {
        Param::Real(value.extract()?)
    } else if value.is_instance_of::<PyInt>() {
        let too_large = |_| Failure::invalid_value("an integer to write must fit in 64 bits");
        Param::Integer(value.extract().map_err(too_large)?)
    } else if let Ok(instance) = value.cast::<Instance>() {
        instance.get().id_in(document)?.into()
    } else if value.is_instance_of::<PyList>() || value.is_instance_of::<PyTuple>() {
        Param::List(value.try_iter()?.map(inner).collect::<Outcome<_>>()?)
    } else if value.is(&classes.derived) {
        Param::Derived
    } else if value.is(&classes.unknown) {
        Param::Enumeration("U".into())
    } else if is(&classes.enumeration)? {
        Param::Enumeration(value.extract()?)
    } else if is(&classes.binary)? {
        Param::Binary(
            value
                .extract::<&str>()?
                .chars()
                .map(|it| it == '1')
                .collect(),
        )
    } else if value.is_instance_of::<PyString>() {
        Param::String(value.extract()?)
    } else if is(&classes.typed)? {
        Param::typed(text("type")?, inner(value.getattr("value"))?)
    } else if is(&classes.reference)? {
        Param::Reference(value.getattr("number")?.extract::<u64>()?.into())
    } else if is(&classes.verbatim)? {
        text("text")?.parse()?
    } else if value.hasattr("__array__")? && value.hasattr("tolist")? {
        // The arrays and the scalars of NumPy.
        inner(value.call_method0("tolist"))?
    } else {
        let message = format!("a {} cannot be written", value.get_type().name()?);
        return Err(PyTypeError::new_err(message).into());
    })
}

/// Resolves an item: an `Instance`, an instance number, or the id or name of a product.
pub fn to_id(item: &Bound<'_, PyAny>, document: &Bound<'_, Document>) -> Outcome<InstanceId> {
    if let Ok(instance) = item.cast::<Instance>() {
        return instance.get().id_in(document);
    }
    match item.extract::<&str>() {
        Ok(name) => guarded(|| Ok(part21::arm::find_item(&document.get().model(), name)?.id())),
        Err(_) => Ok(item.extract::<u64>()?.into()),
    }
}

pub fn to_ids(
    items: &[Bound<'_, PyAny>],
    document: &Bound<'_, Document>,
) -> Outcome<Vec<InstanceId>> {
    items.iter().map(|item| to_id(item, document)).collect()
}
