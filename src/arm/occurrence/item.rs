//! Finds a product definition by product id, product name or instance number.

use foldhash::HashMap;

use super::names::brief;
use crate::arm::faults::target;
use crate::arm::nature::Nature;
use crate::arm::reading::Reading;
use crate::{Error, ErrorKind, Instance, InstanceId, Model, Result, mim};

/// The error about an ambiguous name lists at most this many candidates.
const LISTED: usize = 8;

/// The instance that `item` names: an instance number, or the id or name of a product, which
/// means its `product_definition`.
///
/// `#12` is always an instance number. A bare `12` means the product with that id or name if there
/// is one, and otherwise instance `#12`. It is ambiguous if both exist and `#12` is a different
/// product. Ids take precedence over names. Each call scans all products.
///
/// ```
/// let model = part21::open("test-data/trailer.stp")?;
/// let wheel = part21::arm::find_item(&model, "WH-30")?;
/// assert_eq!(wheel, part21::arm::find_item(&model, "wheel")?);
/// assert_eq!(wheel, part21::arm::find_item(&model, "#32")?);
/// # Ok::<(), part21::Error>(())
/// ```
///
/// # Errors
/// [`ErrorKind::NotFound`] if it names nothing, or several definitions, which the message lists.
pub fn find_item<'m>(model: &'m Model<'_>, item: &str) -> Result<Instance<'m>> {
    ItemFinder::new(model).find(item)
}

/// What a bare number means if it is both an instance and the id or name of a product.
#[derive(Clone, Copy, PartialEq)]
#[cfg_attr(not(feature = "serde"), expect(dead_code))]
pub(crate) enum Prefer {
    Number,
    Product,
    /// The product; but it is an error if the instance is a different product.
    Neither,
}

/// Finds many items with one pass over the products.
pub(crate) struct ItemFinder<'m> {
    model: &'m Model<'m>,
    by_id: HashMap<String, Vec<Instance<'m>>>,
    by_name: HashMap<String, Vec<Instance<'m>>>,
    /// The definitions of each product, without its occurrences.
    definitions: HashMap<Instance<'m>, Vec<Instance<'m>>>,
}

impl<'m> ItemFinder<'m> {
    pub(crate) fn new(model: &'m Model<'_>) -> Self {
        let reading = Reading::for_all(model);
        let mut finder = Self {
            model,
            by_id: HashMap::default(),
            by_name: HashMap::default(),
            definitions: HashMap::default(),
        };
        for view in model.all::<mim::ProductDefinition>() {
            let product = view.formation().and_then(|it| target(it, "of_product"));
            let nature = reading.nature(view.instance());
            if let (Ok(product), Nature::Part | Nature::Function | Nature::Other) =
                (product, nature)
            {
                let definitions = finder.definitions.entry(product).or_default();
                definitions.push(view.instance());
            }
        }
        for product in model.all::<mim::Product>() {
            let names = [product.id(), product.name()].map(Result::unwrap_or_default);
            for (name, index) in names.iter().zip([&mut finder.by_id, &mut finder.by_name]) {
                let products = index.entry(name.trim().to_owned()).or_default();
                products.push(product.instance());
            }
        }
        finder
    }

    pub(crate) fn find(&self, item: &str) -> Result<Instance<'m>> {
        self.find_preferring(item, Prefer::Neither)
    }

    pub(crate) fn find_preferring(&self, item: &str, prefer: Prefer) -> Result<Instance<'m>> {
        let item = item.trim();
        let number = item.parse::<InstanceId>().ok();
        let numbered = number.and_then(|id| self.model.get(id));
        if let Some(instance) =
            numbered.filter(|_| item.starts_with('#') || prefer == Prefer::Number)
        {
            return Ok(instance);
        }
        let definitions = |index: &HashMap<String, Vec<Instance<'m>>>| -> Vec<Instance<'m>> {
            let products = index.get(item).filter(|_| !item.is_empty());
            let products = products.into_iter().flatten();
            let all = products.filter_map(|it| self.definitions.get(it));
            all.flatten().copied().collect()
        };
        let mut candidates = definitions(&self.by_id);
        if candidates.is_empty() {
            candidates = definitions(&self.by_name);
        }
        let rival = numbered.filter(|it| {
            let is_product = it.is_a("product") || it.is_a("product_definition");
            let is_same = |own: &Vec<_>| *own == candidates;
            is_product && !candidates.contains(it) && !self.definitions.get(it).is_some_and(is_same)
        });
        candidates.extend(rival.filter(|_| prefer == Prefer::Neither && !candidates.is_empty()));
        let not_found = |message| Err(Error::new(ErrorKind::NotFound, message));
        match (&candidates[..], number) {
            ([only], _) => Ok(*only),
            ([], Some(number)) => self.model.instance(number),
            ([], None) => not_found(format!("there is no product `{item}`")),
            (several, _) => {
                let listed: Vec<_> = several.iter().take(LISTED).map(describe).collect();
                let more = match several.len() - listed.len() {
                    0 => String::new(),
                    more => format!(" and {more} more"),
                };
                let listed = listed.join(", ");
                not_found(format!("`{item}` names {listed}{more}: give the #number"))
            }
        }
    }
}

/// Such as `#32 WH-30 (wheel, version A)`.
fn describe(definition: &Instance<'_>) -> String {
    let texts = || -> Option<_> {
        let view = definition.cast::<mim::ProductDefinition>()?;
        let version = view.formation().ok()?;
        let product = version.of_product().ok()?;
        Some([product.id(), product.name(), version.id()].map(Result::unwrap_or_default))
    };
    let Some([id, name, version]) = texts() else {
        return definition.id().to_string();
    };
    let version = match brief(&version) {
        version if version.is_empty() => String::new(),
        version => format!(", version {version}"),
    };
    let (id, name) = (brief(&id), brief(&name));
    format!("{} {id} ({name}{version})", definition.id())
}
