//! The assembly tree, in which each definition has one node however often it is used.

use std::fmt;
use std::hash::{Hash, Hasher};

use indexmap::IndexMap;

use super::{ProductView, Quantity};
use crate::{Diagnostic, Error, ErrorKind, Instance, InstanceId, Model, Result, Severity};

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
    /// If an assembly contains itself, which the error shows as a path, or if a usage lacks an end
    /// or its quantity.
    pub fn new(model: &'m Model<'_>) -> Result<Self> {
        let tree = Self::recover(model);
        match tree
            .diagnostics
            .iter()
            .any(|it| it.severity() == Severity::Error)
        {
            true => Err(Error::from_diagnostics(
                ErrorKind::InvalidInstance,
                tree.diagnostics,
            )),
            false => Ok(tree),
        }
    }

    /// Builds the tree without the usages that [`new`](Self::new) refuses. They are the errors
    /// among its [`diagnostics`](Self::diagnostics).
    pub fn recover(model: &'m Model<'_>) -> Self {
        super::structure::build(model)
    }

    /// The assemblies that are in no other. In a model without assemblies, the parts.
    pub fn roots(&self) -> impl ExactSizeIterator<Item = Node<'_>> {
        self.roots.iter().map(|&index| self.at(index))
    }

    /// The parts that are in no assembly, where the model has assemblies: raw materials, for one.
    pub fn unattached(&self) -> impl ExactSizeIterator<Item = Node<'_>> {
        self.unattached.iter().map(|&index| self.at(index))
    }

    /// Every node once, each before those that are below it.
    pub fn nodes(&self) -> impl ExactSizeIterator<Item = Node<'_>> {
        self.bottom_up.iter().rev().map(|&index| self.at(index))
    }

    /// The node of a `product_definition`.
    pub fn node(&self, definition: impl Into<InstanceId>) -> Option<Node<'_>> {
        self.nodes
            .get_index_of(&definition.into())
            .map(|index| self.at(index))
    }

    /// What could not be read, in file order.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    pub(super) fn at(&self, index: usize) -> Node<'_> {
        Node { tree: self, index }
    }
}

/// A part or an assembly in an [`AssemblyTree`]. It prints as its id and name.
#[derive(Clone, Copy)]
pub struct Node<'t> {
    pub(super) tree: &'t AssemblyTree<'t>,
    pub(super) index: usize,
}

impl<'t> Node<'t> {
    /// Its `product_definition`.
    pub fn instance(self) -> Instance<'t> {
        self.tree.nodes[self.index].instance
    }

    /// Its id, name, version and external files. They are empty if they cannot be read.
    pub fn product(self) -> &'t ProductView {
        &self.tree.nodes[self.index].product
    }

    /// Its direct components, one for each usage, in file order.
    pub fn components(self) -> impl ExactSizeIterator<Item = Component<'t>> {
        let Self { tree, index } = self;
        tree.nodes[index]
            .edges
            .iter()
            .map(move |edge| Component { tree, edge })
    }
}

impl PartialEq for Node<'_> {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.tree, other.tree) && self.index == other.index
    }
}

impl Eq for Node<'_> {}

impl Hash for Node<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.index.hash(state);
    }
}

impl fmt::Display for Node<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.product().id().trim(), self.product().name().trim()) {
            ("", "") => write!(f, "<{}>", self.instance().type_name()),
            ("", only) | (only, "") => f.write_str(only),
            (id, name) if id == name => f.write_str(id),
            (id, name) => write!(f, "{id} {name}"),
        }
    }
}

impl fmt::Debug for Node<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {self}", self.instance().id())
    }
}

/// One usage of a [`Node`] in an assembly.
#[derive(Clone, Copy)]
pub struct Component<'t> {
    tree: &'t AssemblyTree<'t>,
    edge: &'t Edge<'t>,
}

impl<'t> Component<'t> {
    /// What is used.
    pub fn node(self) -> Node<'t> {
        self.tree.at(self.edge.node)
    }

    /// How much of it is in one of the assembly.
    pub fn quantity(self) -> &'t Quantity {
        &self.edge.quantity
    }

    /// The usage, which [`ProductOccurrence::read`](super::ProductOccurrence::read) reads in full.
    pub fn usage(self) -> Instance<'t> {
        self.edge.usage
    }
}

impl fmt::Debug for Component<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} × {:?}", self.quantity(), self.node())
    }
}
