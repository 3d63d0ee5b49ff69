//! Readable names for instances, as the sheets show them.

use std::cell::RefCell;
use std::collections::HashMap;

use crate::arm::occurrence::names::shortened;
use crate::{Instance, InstanceId, Model, mim};

/// Trims a name, and truncates it to 80 characters, since many rows may repeat it.
pub(super) fn short_name(name: &str) -> String {
    shortened(name, 80).into_owned()
}

/// Gives instances readable names, such as `#32 wheel` or `#362 usage 'shims'`. Long names are
/// truncated.
///
/// ```
/// let model = part21::open("test-data/trailer.stp")?;
/// let labels = part21::report::Labels::new(&model);
/// assert_eq!(labels.of(32.into()), "#32 wheel");
/// # Ok::<(), part21::Error>(())
/// ```
#[derive(Debug)]
pub struct Labels<'m> {
    model: &'m Model<'m>,
    /// A cache, so that a long name is decoded once however many rows show it.
    names: RefCell<HashMap<InstanceId, String>>,
}

impl<'m> Labels<'m> {
    /// For the instances of a model.
    pub fn new(model: &'m Model<'_>) -> Self {
        let names = RefCell::default();
        Self { model, names }
    }

    /// The instance number, followed by the name of its product. An instance that is not a product,
    /// a version or a definition gets its own type and name instead.
    pub fn of(&self, id: InstanceId) -> String {
        let Some(instance) = self.model.get(id) else {
            return id.to_string();
        };
        let shape = instance.cast::<mim::ProductDefinitionShape>();
        match shape.and_then(|it| it.definition().ok()) {
            Some(shaped) => format!("{id} shape of {}", self.name(shaped)),
            None => format!("{id} {}", self.name(instance)),
        }
    }

    fn name(&self, instance: Instance<'m>) -> String {
        let product = product(instance).map(|product| {
            self.cached(product.instance(), || {
                let names = [product.name(), product.id()].into_iter().flatten();
                let mut names = names.map(|it| short_name(&it));
                names.find(|it| !it.is_empty()).unwrap_or_default()
            })
        });
        match product {
            Some(name) if !name.is_empty() => name,
            _ if instance.cast::<mim::Product>().is_some() => "product".into(),
            _ => self.cached(instance, || type_and_name(instance)),
        }
    }

    fn cached(&self, instance: Instance<'_>, make: impl FnOnce() -> String) -> String {
        let mut names = self.names.borrow_mut();
        names.entry(instance.id()).or_insert_with(make).clone()
    }
}

fn type_and_name(instance: Instance<'_>) -> String {
    if let Some(usage) = instance.cast::<mim::AssemblyComponentUsage>() {
        return format!("usage '{}'", short_name(&usage.id().unwrap_or_default()));
    }
    let kind = short_name(instance.type_name()).to_ascii_lowercase();
    let text = |attribute| {
        Some(short_name(
            &instance.attribute(attribute).ok()?.as_string()?,
        ))
    };
    let mut names = ["name", "id"].into_iter().filter_map(text);
    match names.find(|it| !it.is_empty()) {
        Some(name) => format!("{kind} '{name}'"),
        None => kind,
    }
}

fn product(instance: Instance<'_>) -> Option<mim::Product<'_>> {
    let definition = instance.cast::<mim::ProductDefinition>();
    let formation = definition.and_then(|it| it.formation().ok());
    let product = formation.or(instance.cast()).map(|it| it.of_product());
    product.and_then(Result::ok).or(instance.cast())
}
