//! The assembly tree, in which each definition has one node however often it is used.

use std::borrow::Cow;
use std::fmt;
use std::hash::{Hash, Hasher};

use indexmap::IndexMap;

use super::{ProductView, Quantity};
use crate::{Code, Diagnostic, Error, ErrorKind, Instance, InstanceId, Model, Result, Severity};

/// Characters of an id or a name that a [`Node`] prints.
const NAME_LENGTH: usize = 200;

/// The assemblies of a model, with their components. Functions are left out.
///
/// A shared sub-assembly is one [`Node`], so building the tree and its parts list takes linear time.
///
/// ```
/// use part21::arm::AssemblyTree;
///
/// let model = part21::open("test-data/trailer.stp")?;
/// let tree = AssemblyTree::new(&model)?;
/// assert_eq!(tree.roots().next().unwrap().product().name(), "tandem trailer");
/// for line in tree.parts_list()? {
///     println!("{:>8} {}", line.quantity(), line.node().product().name());
/// }
/// # Ok::<(), part21::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct AssemblyTree<'m> {
    pub(super) nodes: IndexMap<InstanceId, Entry<'m>, foldhash::fast::RandomState>,
    pub(super) roots: Vec<usize>,
    pub(super) unattached: Vec<usize>,
    /// Every node, after all that are below it.
    pub(super) bottom_up: Vec<usize>,
    pub(super) diagnostics: Vec<Diagnostic>,
}

#[derive(Clone, Debug)]
pub(super) struct Entry<'m> {
    pub(super) instance: Instance<'m>,
    pub(super) product: ProductView,
    pub(super) edges: Vec<Edge<'m>>,
}

#[derive(Clone, Debug)]
pub(super) struct Edge<'m> {
    pub(super) usage: Instance<'m>,
    pub(super) node: usize,
    pub(super) quantity: Quantity,
}

impl<'m> AssemblyTree<'m> {
    /// Builds the tree.
    ///
    /// # Errors
    /// If an assembly contains itself, which the error shows as a path, if a usage lacks an end or
    /// its quantity, or if the products share more than the limit allows.
    pub fn new(model: &'m Model<'_>) -> Result<Self> {
        let tree = Self::recover(model);
        let mut diagnostics = tree.diagnostics.iter();
        let kind = match diagnostics.find(|it| it.severity() == Severity::Error) {
            None => return Ok(tree),
            Some(error) if error.code() == Code::LIMIT => ErrorKind::Limit,
            Some(_) => ErrorKind::InvalidInstance,
        };
        Err(Error::from_diagnostics(kind, tree.diagnostics))
    }

    /// Builds the tree without the usages that [`new`](Self::new) refuses. They are the errors
    /// among its [`diagnostics`](Self::diagnostics).
    pub fn recover(model: &'m Model<'_>) -> Self {
        super::structure::build(model)
    }

    /// The assemblies that are in no other. In a model without assemblies, the parts.
    pub fn roots(&self) -> impl ExactSizeIterator<Item = Node<'_, 'm>> {
        self.roots.iter().map(|&index| self.at(index))
    }

    /// The parts that are in no assembly, where the model has assemblies: raw materials, for one.
    pub fn unattached(&self) -> impl ExactSizeIterator<Item = Node<'_, 'm>> {
        self.unattached.iter().map(|&index| self.at(index))
    }

    /// Every node once, each before those that are below it.
    pub fn nodes(&self) -> impl ExactSizeIterator<Item = Node<'_, 'm>> {
        self.bottom_up.iter().rev().map(|&index| self.at(index))
    }

    /// The node of a `product_definition`.
    pub fn node(&self, definition: impl Into<InstanceId>) -> Option<Node<'_, 'm>> {
        self.nodes
            .get_index_of(&definition.into())
            .map(|index| self.at(index))
    }

    /// What could not be read, in file order.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    pub(super) fn at(&self, index: usize) -> Node<'_, 'm> {
        Node { tree: self, index }
    }
}

/// A part or an assembly in an [`AssemblyTree`]. It prints as its id and name, cut if they are
/// very long.
#[derive(Clone, Copy)]
pub struct Node<'t, 'm> {
    pub(super) tree: &'t AssemblyTree<'m>,
    pub(super) index: usize,
}

impl<'t, 'm> Node<'t, 'm> {
    /// Its `product_definition`.
    pub fn instance(self) -> Instance<'m> {
        self.tree.nodes[self.index].instance
    }

    /// Its id, name, version and external files. They are empty if they cannot be read.
    pub fn product(self) -> &'t ProductView {
        &self.tree.nodes[self.index].product
    }

    /// Its direct components, one for each usage, in file order.
    pub fn components(self) -> impl ExactSizeIterator<Item = Component<'t, 'm>> {
        let Self { tree, index } = self;
        tree.nodes[index]
            .edges
            .iter()
            .map(move |edge| Component { tree, edge })
    }
}

impl PartialEq for Node<'_, '_> {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.tree, other.tree) && self.index == other.index
    }
}

impl Eq for Node<'_, '_> {}

impl Hash for Node<'_, '_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.index.hash(state);
    }
}

impl fmt::Display for Node<'_, '_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let product = self.product();
        let [id, name, view] = [product.id(), product.name(), product.view()].map(brief);
        let kind = || brief(self.instance().type_name());
        f.pad(&match (&*id, &*name) {
            ("", "") => format!("<{}> {view}", kind()).trim_end().into(),
            ("", only) | (only, "") => only.into(),
            (id, name) if id == name => id.into(),
            (id, name) => format!("{id} {name}"),
        })
    }
}

/// A node is printed once for each assembly that has it, and for each cycle.
fn brief(name: &str) -> Cow<'_, str> {
    match name.char_indices().nth(NAME_LENGTH) {
        Some((end, _)) => format!("{}...", name[..end].trim()).into(),
        None => name.trim().into(),
    }
}

impl fmt::Debug for Node<'_, '_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {self}", self.instance().id())
    }
}

/// One usage of a [`Node`] in an assembly.
#[derive(Clone, Copy)]
pub struct Component<'t, 'm> {
    tree: &'t AssemblyTree<'m>,
    edge: &'t Edge<'m>,
}

impl<'t, 'm> Component<'t, 'm> {
    /// What is used.
    pub fn node(self) -> Node<'t, 'm> {
        self.tree.at(self.edge.node)
    }

    /// How much of it is in one of the assembly.
    pub fn quantity(self) -> &'t Quantity {
        &self.edge.quantity
    }

    /// The usage, which [`ProductOccurrence::read`](super::ProductOccurrence::read) reads in full.
    pub fn usage(self) -> Instance<'m> {
        self.edge.usage
    }
}

impl fmt::Debug for Component<'_, '_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} × {:?}", self.quantity(), self.node())
    }
}
