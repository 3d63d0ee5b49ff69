//! The assembly tree, in which each definition has one node however often it is used.

use std::fmt;
use std::hash::{Hash, Hasher};

use foldhash::HashMap;
use indexmap::IndexMap;

use super::files::documents;
use super::names::{brief, is_placeholder};
use super::{ProductView, Quantity};
use crate::arm::reading::Reading;
use crate::{Diagnostic, Instance, InstanceId, Model};

/// The assemblies of a model, with their components, as a CAD system shows them. A component is
/// placed by a usage or by a mapped item. Functions have [a tree of their own](Self::of_functions).
///
/// A shared sub-assembly is one [`Node`], so building the tree and its parts list takes linear time.
///
/// ```
/// use part21::arm::AssemblyTree;
///
/// let model = part21::open("test-data/trailer.stp")?;
/// let tree = AssemblyTree::new(&model)?;
/// assert_eq!(tree.roots().next().unwrap().product().name(), "tandem trailer");
/// assert_eq!(tree.parts_list()?.len(), 7);
/// # Ok::<(), part21::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct AssemblyTree<'m> {
    /// The paths of the files of a tree that spans several.
    pub(super) files: Vec<String>,
    /// Keyed by the index of the file (0 in a tree of one file) and the definition's number.
    pub(super) nodes: IndexMap<(usize, InstanceId), Entry<'m>, foldhash::fast::RandomState>,
    pub(super) roots: Vec<usize>,
    pub(super) unattached: Vec<usize>,
    /// The index of every node, with components before their assemblies.
    pub(super) bottom_up: Vec<usize>,
    pub(super) diagnostics: Vec<Diagnostic>,
}

#[derive(Clone, Debug)]
pub(super) struct Entry<'m> {
    pub(super) instance: Instance<'m>,
    pub(super) product: ProductView,
    pub(super) edges: Vec<Edge<'m>>,
    /// Whether its shape has solids or shells besides its components. Not read for a leaf.
    pub(super) has_body: bool,
    /// Whether another product is made from it.
    pub(super) is_raw_material: bool,
    /// The name taken from its usage, assembly or stub, if its product has no real name.
    pub(super) borrowed_name: Option<String>,
}

#[derive(Clone, Debug)]
pub(super) struct Edge<'m> {
    pub(super) usage: Instance<'m>,
    pub(super) node: usize,
    pub(super) quantity: Quantity,
    /// One chain of mapped items for each piece that is placed by them.
    pub(super) mappings: Vec<Mapping<'m>>,
}

/// The chain of mapped items from the shape of an assembly to the shape of a component, outermost
/// first. It is longer than one if it passes through shapes that belong to no product.
pub(crate) type Mapping<'m> = Vec<Mapped<'m>>;

/// One step of a [`Mapping`].
#[derive(Clone, Copy, Debug)]
pub(crate) struct Mapped<'m> {
    pub(crate) item: Instance<'m>,
    /// The representation that lists the item. Its context gives the unit of the item's target.
    #[cfg_attr(not(feature = "cad"), allow(dead_code))]
    pub(crate) holder: Instance<'m>,
}

impl<'m> AssemblyTree<'m> {
    /// The top assemblies. In a model without assemblies, the parts.
    pub fn roots(&self) -> impl ExactSizeIterator<Item = Node<'_, 'm>> {
        self.roots.iter().map(|&index| self.at(index))
    }

    /// The nodes that are neither roots nor components: unused raw materials and, in a model with
    /// assemblies, loose parts.
    pub fn unattached(&self) -> impl ExactSizeIterator<Item = Node<'_, 'm>> {
        self.unattached.iter().map(|&index| self.at(index))
    }

    /// Every node once, with assemblies before their components.
    pub fn nodes(&self) -> impl ExactSizeIterator<Item = Node<'_, 'm>> {
        self.bottom_up.iter().rev().map(|&index| self.at(index))
    }

    /// The node of a `product_definition`. In a tree of several files, the number refers to the
    /// root file.
    pub fn node(&self, definition: impl Into<InstanceId>) -> Option<Node<'_, 'm>> {
        self.nodes
            .get_index_of(&(0, definition.into()))
            .map(|index| self.at(index))
    }

    /// What could not be read, in file order. First comes a warning of types or a schema that are
    /// [not understood](super::ProductOccurrence::not_understood), if there is one.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// For each definition, the documents and document products through which it names files.
    pub(crate) fn documents(
        &self,
        model: &'m Model<'_>,
    ) -> HashMap<Instance<'m>, Vec<Instance<'m>>> {
        let mut reading = Reading::for_all(model);
        let linked = self
            .nodes
            .values()
            .filter(|it| !it.product.files().is_empty());
        linked
            .map(|it| (it.instance, documents(&mut reading, it.instance)))
            .collect()
    }

    pub(super) fn empty() -> Self {
        Self {
            files: Vec::new(),
            nodes: IndexMap::default(),
            roots: Vec::new(),
            unattached: Vec::new(),
            bottom_up: Vec::new(),
            diagnostics: Vec::new(),
        }
    }

    /// For each node, whether some assembly has it as a component.
    pub(super) fn used(&self) -> Vec<bool> {
        let mut is_used = vec![false; self.nodes.len()];
        self.nodes
            .values()
            .flat_map(|it| &it.edges)
            .for_each(|edge| is_used[edge.node] = true);
        is_used
    }

    pub(super) fn at(&self, index: usize) -> Node<'_, 'm> {
        Node { tree: self, index }
    }
}

/// A part or an assembly in an [`AssemblyTree`]. It prints as its id and its
/// [`label`](Self::label), such as `WH-30 (wheel)`, cut if they are very long.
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

    /// A name to display: the product's name, or else its id. If both are empty or placeholders
    /// such as `SOLID`, it is the name of its first usage, or else of its parent assembly.
    pub fn label(self) -> &'t str {
        let entry = &self.tree.nodes[self.index];
        let names = [entry.product.name(), entry.product.id()];
        let real = names.into_iter().find(|it| !is_placeholder(it));
        let any = || names.into_iter().find(|it| !it.trim().is_empty());
        let label = real.or(entry.borrowed_name.as_deref()).or_else(any);
        label.unwrap_or_default()
    }

    /// In a tree of several files, the path of the node's file, relative to the root file's folder.
    /// `None` for the root file.
    pub fn file(self) -> Option<&'t str> {
        let (&(file, _), _) = self.tree.nodes.get_index(self.index)?;
        (file > 0).then(|| &*self.tree.files[file])
    }

    #[cfg(feature = "serde")]
    pub(crate) fn is_in(self, tree: &AssemblyTree<'m>) -> bool {
        std::ptr::eq(self.tree, tree)
    }

    /// Whether it is a piece in a parts list: a leaf, or an assembly that also has solids or
    /// shells of its own.
    pub fn is_part(self) -> bool {
        let entry = &self.tree.nodes[self.index];
        entry.has_body || entry.edges.is_empty()
    }

    /// Whether another product is made from it, by a `make_from_usage_option`.
    pub fn is_raw_material(self) -> bool {
        self.tree.nodes[self.index].is_raw_material
    }

    /// Its direct components in file order: one for each usage, and then one for each mapped item
    /// that has no usage.
    ///
    /// ```
    /// let model = part21::open("test-data/trailer.stp")?;
    /// let tree = part21::arm::AssemblyTree::new(&model)?;
    /// let trailer = tree.roots().next().unwrap();
    /// let names: Vec<_> = trailer.components().map(|it| it.node().label()).collect();
    /// assert_eq!(names, ["frame", "axle", "axle", "lighting cable", "coupling"]);
    /// # Ok::<(), part21::Error>(())
    /// ```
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
        let [id, name, view] = [product.id(), self.label(), product.view()].map(brief);
        let kind = || brief(self.instance().type_name());
        f.pad(&match (&*id, &*name) {
            ("", "") => format!("<{}> {view}", kind()).trim_end().into(),
            ("", only) | (only, "") => only.into(),
            (id, name) if id == name => id.into(),
            (id, name) => format!("{id} ({name})"),
        })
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
    /// The part or sub-assembly that is used.
    pub fn node(self) -> Node<'t, 'm> {
        self.tree.at(self.edge.node)
    }

    /// Its quantity in one unit of the assembly.
    pub fn quantity(self) -> &'t Quantity {
        &self.edge.quantity
    }

    /// The usage or mapped item, which [`ProductOccurrence::read`](super::ProductOccurrence::read)
    /// reads in full. For a mapped item, that takes as long as building the tree.
    pub fn usage(self) -> Instance<'m> {
        self.edge.usage
    }
}

#[cfg(feature = "cad")]
impl<'t, 'm> Component<'t, 'm> {
    /// One chain of mapped items for each piece that is placed by them.
    pub(crate) fn mappings(self) -> &'t [Mapping<'m>] {
        &self.edge.mappings
    }

    /// Whether this is one of several roots of a linked file. `usage` then returns the stub.
    pub(crate) fn is_other_file(self) -> bool {
        !self.usage().is_a("product_definition_relationship") && !self.usage().is_a("mapped_item")
    }
}

impl fmt::Debug for Component<'_, '_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} × {:?}", self.quantity(), self.node())
    }
}
