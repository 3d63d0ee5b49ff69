//! Helpers that follow references and cast instances, with errors that name the faulty instance.

use crate::mim::View;
use crate::schema::NameKey;
use crate::{Code, Diagnostic, Error, ErrorKind, Instance, Result, Severity, Value};

/// An error of the form `#12 GROUP: fault`.
pub(crate) fn malformed(instance: Instance<'_>, fault: &str) -> Error {
    let message = format!("{} {}: {fault}", instance.id(), instance.type_name());
    Error::new(ErrorKind::InvalidInstance, message).about(instance.id())
}

/// Casts an instance to a view, or says which entity was expected.
pub(crate) fn expect<'m, V: View<'m>>(instance: Instance<'m>) -> Result<V> {
    instance.cast().ok_or_else(|| {
        let fault = match (V::declaration(), instance.is_known()) {
            (entity, true) => format!("expected {entity:?}"),
            (entity, false) => format!("its schema must be bound to read it as {entity:?}"),
        };
        malformed(instance, &fault)
    })
}

/// The instance that an attribute refers to, without checking its type. `V` must be the entity that
/// declares the attribute.
#[inline(always)]
pub(crate) fn target<'m, V: View<'m>>(view: V, attribute: &str) -> Result<Instance<'m>> {
    let instance = view.handle().instance();
    let value = instance.attribute_value(V::declaration().name.key, NameKey::of(attribute));
    value
        .and_then(Value::as_instance)
        .ok_or_else(|| no_target(instance, attribute, value))
}

#[cold]
fn no_target(instance: Instance<'_>, attribute: &str, value: Option<Value<'_>>) -> Error {
    let found = value.map_or("too few parameters".into(), |it| it.to_string());
    malformed(
        instance,
        &format!("`{attribute}`: expected an instance in the file, found {found}"),
    )
}

/// Unwraps a typed value such as `LABEL('x')`. Some exporters omit the keyword, so a plain value is
/// returned as it is.
pub(crate) fn untyped(value: Value<'_>) -> Value<'_> {
    value.as_typed().map_or(value, |(_, inner)| inner)
}

/// Compares a name with one that a module prescribes. Case and surrounding spaces are ignored,
/// since exporters differ in them.
pub(crate) fn is_alike(name: &str, prescribed: &str) -> bool {
    name.trim().eq_ignore_ascii_case(prescribed)
}

/// Turns an error into a diagnostic. An exceeded limit is an error whatever `severity` says.
pub(crate) fn diagnose(error: &Error, severity: Severity) -> Diagnostic {
    let diagnostic = match error.kind() {
        ErrorKind::Limit => Diagnostic::error(Code::LIMIT, error.to_string()),
        _ => Diagnostic::new(severity, Code::MODULE_MAPPING, error.to_string()),
    };
    diagnostic.about(error.instance())
}
