//! Adding properties that are given as text: one at a time, or a table of them.

mod number;
mod plan;
mod reusable;
#[cfg(feature = "csv")]
mod sheet;
mod symbols;
#[cfg(feature = "csv")]
mod table;
mod value;

use self::number::Notation;
pub use self::plan::AddedProperties;
use self::plan::{Plan, check_owner, name_conflict, unknown_unit_warning};
use self::reusable::Reusable;
#[cfg(feature = "csv")]
pub use self::table::add_property_table;
use self::value::ValueParser;
use super::RepresentationItem;
use crate::arm::writing::check_items;
use crate::{Code, Diagnostic, Error, InstanceId, Model, Result};

/// Adds a property to each item. The value is given in the form in which a [`RepresentationItem`]
/// prints. Units and contexts that the model already has are reused.
///
/// The value may be a number (`4.5 kg`, `3`), a range (`41.5 .. 43 kg`), a limit (`≤ 6 bar`), have
/// a tolerance (`10 ± 0.1 mm`), or be a list or a set. Anything else is a text, and so is whatever
/// is in double quotes.
///
/// ```
/// use part21::arm::{self, AssignedProperty};
///
/// let mut model = part21::open("test-data/trailer.stp")?;
/// let wheel = arm::find_item(&model, "WH-30")?.id();
/// let added = arm::add_property(&mut model, "width", "155 ± 2 mm", [wheel])?;
///
/// let width = AssignedProperty::read(model.instance(added.instances()[0])?)?;
/// assert_eq!(width.values().next().unwrap().to_string(), "155 ± 2 mm");
/// # Ok::<(), part21::Error>(())
/// ```
///
/// # Errors
/// If the name or the value is empty, a number is ambiguous (`1,250`), a range or limit has an
/// unknown unit, an item is missing or cannot have properties, or the file's schema lacks what the
/// value needs. The model is then unchanged.
pub fn add_property(
    model: &mut Model<'_>,
    name: &str,
    value: &str,
    items: impl IntoIterator<Item = impl Into<InstanceId>>,
) -> Result<AddedProperties> {
    let items: Vec<InstanceId> = items.into_iter().map(Into::into).collect();
    check_items(&items)?;
    if name.trim().is_empty() || value.trim().is_empty() {
        return Err(Error::invalid_value("a property needs a name and a value"));
    }
    let (reusable, mut warnings) = (Reusable::of(model), Vec::new());
    let parser = ValueParser {
        reusable: &reusable,
        notation: Notation::PRINTED,
        unit: None,
    };
    let item = match value.strip_prefix('"').and_then(|it| it.strip_suffix('"')) {
        Some(text) => RepresentationItem::new("", text),
        None => {
            let item = parser.parse(value).map_err(Error::invalid_value)?;
            warnings.extend(parser.unknown_unit(value).map(unknown_unit_warning));
            item
        }
    };
    warnings.extend(name_conflict(name, &item));
    let mut plan = Plan::new(model);
    for item_id in items {
        check_owner(model.instance(item_id)?)?;
        warnings.extend(plan.push(item_id, name, item.clone()));
    }
    let warning = |message| Diagnostic::warning(Code::PROPERTY_INPUT, message);
    Ok(AddedProperties {
        instances: plan.write(model, reusable).map_err(|(_, error)| error)?,
        warnings: warnings.into_iter().map(warning).collect(),
    })
}
