//! The answer of `p21 tree`: the assembly tree and the functional breakdown.

use std::fmt;

use foldhash::HashSet;
use serde::{Serialize, Serializer};

use super::Source;
use super::answer::{Answer, Inquiry};
use crate::arm::occurrence::item::{ItemFinder, Prefer};
use crate::arm::{self, AssemblyTree};
use crate::{Error, ErrorKind, InstanceId, Model, Result};

/// The assemblies and the functions of a model, each part or assembly once.
///
/// Unlike an [`AssemblyTree`] it borrows nothing, so one struct can hold it and its model.
///
/// ```
/// use part21::report::{Answer, Tree};
///
/// struct Document { model: part21::Model<'static>, tree: Answer<Tree> }
///
/// let model = part21::open("test-data/trailer.stp")?;
/// let document = Document { tree: Tree::of(&model, None)?, model };
/// let root = document.tree.node(document.tree.roots[0]).unwrap();
/// assert_eq!(root.product.label, "tandem trailer");
/// assert!(document.model.get(root.components[0].usage).is_some());
/// # Ok::<(), part21::Error>(())
/// ```
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Tree {
    /// The assemblies that are in no other. In a model without assemblies, the parts.
    pub roots: Vec<InstanceId>,
    /// Raw materials, and in a model with assemblies the parts that are in none.
    pub unattached: Vec<InstanceId>,
    /// The parts and assemblies: first `roots`, then `unattached`, then the rest, each before its
    /// components.
    pub nodes: Vec<Node>,
    /// The functions that are in no other.
    pub function_roots: Vec<InstanceId>,
    /// The functions: first `function_roots`, then the rest, each before its components.
    pub functions: Vec<Node>,
    /// The position of each definition of the root file, in `nodes` followed by `functions`.
    #[serde(skip)]
    positions: foldhash::HashMap<InstanceId, usize>,
}

/// A definition of a product, as a tree or a parts list shows it. It prints as `id (label)`.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Product {
    /// Its `product_definition`.
    pub instance: InstanceId,
    /// The id of the product, as the file has it.
    pub id: String,
    /// The name of the product, as the file has it.
    pub name: String,
    /// Its name for display, even if `name` is empty or a placeholder: see [`arm::Node::label`].
    pub label: String,
    /// The id of its version.
    pub version: String,
    /// The external files that it names.
    pub files: Vec<String>,
    /// The file that it is in, unless that is the root file: see [`arm::Node::file`].
    pub file: Option<String>,
    #[serde(skip)]
    text: String,
}

/// A part, an assembly or a function in a [`Tree`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Node {
    /// Its product definition.
    #[serde(flatten)]
    pub product: Product,
    /// Whether it is a leaf, or an assembly with solids or shells of its own.
    pub is_part: bool,
    /// Whether another product is made from it.
    pub is_raw_material: bool,
    /// What it uses directly.
    pub components: Vec<Component>,
}

/// One usage of a [`Node`] in another.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Component {
    /// The usage, or the mapped item.
    pub usage: InstanceId,
    /// The definition that is used.
    pub instance: InstanceId,
    /// The index of its node in the same list. Unlike an instance number, it is unique across
    /// files.
    pub node: usize,
    /// Its quantity in the assembly.
    #[serde(flatten)]
    pub quantity: Quantity,
}

/// A count, an amount, or a range of either. It prints as `4`, `2.5 m`, `2 .. 6` or `≥ 1`.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Quantity {
    /// The quantity, or the lower bound of a range.
    #[serde(rename = "quantity", serialize_with = "whole_as_integer")]
    pub min: f64,
    /// The quantity, or the upper bound of a range. `None` if the range has no upper bound.
    #[serde(rename = "max_quantity", serialize_with = "whole_as_integer")]
    pub max: Option<f64>,
    /// The symbol of the unit. A count has none.
    pub unit: Option<String>,
}

fn whole_as_integer<S: Serializer>(
    value: &(impl Copy + Into<Option<f64>>),
    serializer: S,
) -> Result<S::Ok, S::Error> {
    match (*value).into() {
        Some(value) if value.fract() == 0.0 && value.abs() < 9e15 => {
            serializer.serialize_i64(value as i64)
        }
        other => other.serialize(serializer),
    }
}

impl Quantity {
    pub(super) fn new(quantity: &arm::Quantity) -> Self {
        Self {
            min: quantity.min(),
            max: quantity.max(),
            unit: quantity.unit().map(|it| it.symbol().to_owned()),
        }
    }
}

impl fmt::Display for Quantity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let bare = arm::Quantity::between(self.min, self.max);
        match &self.unit {
            Some(unit) => f.pad(&format!("{bare} {unit}")),
            None => bare.fmt(f),
        }
    }
}

impl Product {
    pub(super) fn new(node: arm::Node<'_, '_>) -> Self {
        let product = node.product();
        Self {
            instance: node.instance().id(),
            id: product.id().into(),
            name: product.name().into(),
            label: node.label().into(),
            version: product.version().into(),
            files: product.files().into(),
            file: node.file().map(String::from),
            text: node.to_string(),
        }
    }
}

impl fmt::Display for Product {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.text)
    }
}

impl Node {
    /// The [position](Component::node) of each component, with its quantities added up unit by unit.
    pub fn direct_parts(&self) -> Vec<(usize, Quantity)> {
        let mut sums = indexmap::IndexMap::<_, Quantity, foldhash::fast::RandomState>::default();
        for it in &self.components {
            let sum = sums.entry((it.node, &it.quantity.unit));
            let sum = sum.and_modify(|sum| {
                sum.min += it.quantity.min;
                sum.max = sum.max.zip(it.quantity.max).map(|(a, b)| a + b);
            });
            sum.or_insert_with(|| it.quantity.clone());
        }
        sums.into_iter().map(|((id, _), sum)| (id, sum)).collect()
    }
}

impl Tree {
    /// The whole tree, or what is below the item `root`.
    ///
    /// # Errors
    /// If `root` names no product, or several.
    pub fn of<'m>(source: impl Into<Source<'m>>, root: Option<&str>) -> Result<Answer<Self>> {
        let source = source.into();
        Inquiry::answer(source.model, &[], |inquiry| {
            let trees = [
                &*source.tree(),
                &AssemblyTree::of_any_functions(source.model),
            ];
            trees.iter().for_each(|it| inquiry.note(it.diagnostics()));
            let root = root
                .map(|it| find_root(source.model, &trees, it))
                .transpose()?;
            let [parts, functions] = trees;
            // `root` is in one of the two trees, and the other tree then contributes nothing.
            let tops = |tree, tops: Vec<_>| match root {
                Some(root) => Vec::from_iter(root.is_in(tree).then_some(root)),
                None => tops,
            };
            let roots = tops(parts, parts.roots().collect());
            let unattached: Vec<_> = parts.unattached().filter(|_| root.is_none()).collect();
            let function_roots = tops(
                functions,
                functions.roots().chain(functions.unattached()).collect(),
            );
            let nodes = below(parts, roots.iter().chain(&unattached).copied());
            let functions = below(functions, function_roots.iter().copied());
            // A part with functions as components is in both lists. `node` finds it as a part.
            let mut positions = foldhash::HashMap::default();
            for (at, it) in nodes.iter().chain(&functions).enumerate() {
                if it.product.file.is_none() {
                    positions.entry(it.product.instance).or_insert(at);
                }
            }
            let [roots, unattached, function_roots] =
                [roots, unattached, function_roots].map(|it| it.into_iter().map(number).collect());
            Ok(Self {
                roots,
                unattached,
                nodes,
                function_roots,
                functions,
                positions,
            })
        })
    }

    /// The node of a definition of the root file: a part, an assembly, or else a function.
    pub fn node(&self, definition: impl Into<InstanceId>) -> Option<&Node> {
        let at = *self.positions.get(&definition.into())?;
        let function = || self.functions.get(at - self.nodes.len());
        self.nodes.get(at).or_else(function)
    }

    #[cfg(feature = "import")]
    fn all(&self) -> impl Iterator<Item = (&'static str, &Node)> {
        let parts = self.nodes.iter().map(|it| ("part", it));
        parts.chain(self.functions.iter().map(|it| ("function", it)))
    }
}

fn number(node: arm::Node<'_, '_>) -> InstanceId {
    node.instance().id()
}

/// The node that `root` names, or without `root` all roots of the tree.
pub(super) fn find_tops<'t, 'm>(
    model: &Model<'_>,
    tree: &'t AssemblyTree<'m>,
    root: Option<&str>,
) -> Result<Vec<arm::Node<'t, 'm>>> {
    Ok(match root {
        Some(root) => vec![find_root(model, &[tree], root)?],
        None => tree.roots().collect(),
    })
}

/// The node that an item names, in the first of the trees that has it.
pub(super) fn find_root<'t, 'm>(
    model: &Model<'_>,
    trees: &[&'t AssemblyTree<'m>],
    item: &str,
) -> Result<arm::Node<'t, 'm>> {
    let found = ItemFinder::new(model).find_preferring(item, Prefer::Product);
    let numbered = found
        .as_ref()
        .ok()
        .and_then(|&it| trees.iter().find_map(|tree| tree.node(it)));
    // Also match by label, which is the only name of a node that just refers to another file.
    let is_named = |node: &arm::Node<'_, '_>| {
        let names = [node.label(), node.product().id(), node.product().name()];
        names.iter().any(|it| it.trim() == item.trim())
    };
    let mut named = trees.iter().flat_map(|it| it.nodes()).filter(is_named);
    let only = || named.next().filter(|_| named.next().is_none());
    numbered.or_else(only).ok_or_else(|| {
        let missing = || Error::new(ErrorKind::NotFound, format!("there is no product `{item}`"));
        found.err().unwrap_or_else(missing)
    })
}

/// The tops, and then the nodes below them, each before its components.
fn below<'t, 'm>(
    tree: &'t AssemblyTree<'m>,
    tops: impl Iterator<Item = arm::Node<'t, 'm>>,
) -> Vec<Node> {
    let mut listed: indexmap::IndexSet<_, foldhash::fast::RandomState> = tops.collect();
    let mut reached: HashSet<_> = listed.iter().copied().collect();
    for node in tree.nodes() {
        if reached.contains(&node) {
            listed.insert(node);
            reached.extend(node.components().map(|it| it.node()));
        }
    }
    let component = |it: arm::Component<'t, 'm>| {
        Some(Component {
            usage: it.usage().id(),
            instance: number(it.node()),
            node: listed.get_index_of(&it.node())?,
            quantity: Quantity::new(it.quantity()),
        })
    };
    let nodes = listed.iter().map(|&node| Node {
        product: Product::new(node),
        is_part: node.is_part(),
        is_raw_material: node.is_raw_material(),
        components: node.components().filter_map(component).collect(),
    });
    nodes.collect()
}

#[cfg(feature = "import")]
super::tables::table! {
    NODES "nodes": answers.tree, for (node_of, it, is_root) in {
        let roots: HashSet<_> = tree.roots.iter().chain(&tree.function_roots).collect();
        tree.all().map(move |(of, it)| (of, it, roots.contains(&it.product.instance)))
    } => {
        instance: Id = it.product.instance,
        node_of: Text = node_of,
        label: Text = &it.product.label,
        is_root: Boolean = is_root,
        is_part: Boolean = it.is_part,
        is_raw_material: Boolean = it.is_raw_material,
    }
}

#[cfg(feature = "import")]
super::tables::table! {
    COMPONENTS "components": answers.tree, for (component_of, node, it) in {
        tree.all().flat_map(|(of, node)| node.components.iter().map(move |it| (of, node, it)))
    } => {
        assembly: Id = node.product.instance,
        component: Id = it.instance,
        component_of: Text = component_of,
        usage: Id = it.usage,
        quantity: Real = it.quantity.min,
        max_quantity: Real = it.quantity.max,
        unit: Text = it.quantity.unit.as_ref(),
    }
}
