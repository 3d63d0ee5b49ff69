//! Extracts many parts from one model, sharing one index.

use super::belongings::{self, Scope};
use super::index::Index;
use super::print::Printer;
use super::roles::Roles;
use super::sets::InstanceSet;
use crate::arm::occurrence::shapes::{is_body, mapped_shape};
use crate::arm::reading::Reading;
use crate::arm::{AssemblyTree, Node};
use crate::diagnostic::Result;
use crate::model::Model;

/// Extracts parts as [`extract`](super::extract) does, each in time proportional to its size.
pub(crate) struct PartExtractor<'m> {
    index: Index<'m>,
    printer: Printer<'m>,
    /// The items in the shapes of assemblies that represent their components.
    component_items: InstanceSet,
}

impl<'m> PartExtractor<'m> {
    pub(crate) fn new(model: &'m Model<'m>) -> Result<Self> {
        let roles = Roles::new(model);
        let index = Index::new(model, &roles);
        Ok(Self {
            component_items: component_items(model, &index.structure.tree)?,
            printer: Printer::new(model, &roles),
            index,
        })
    }

    pub(crate) fn tree(&self) -> &AssemblyTree<'m> {
        &self.index.structure.tree
    }

    /// For an assembly, the result has the assembly's own bodies and none of its components.
    pub(crate) fn extract(&self, part: Node<'_, 'm>) -> Result<Model<'static>> {
        let items = match part.components().len() {
            0 => &InstanceSet::default(),
            _ => &self.component_items,
        };
        let scope = Scope::WithoutComponents(items);
        let (kept, warnings) = belongings::of(&self.index, vec![part.instance()], scope);
        self.printer.model(&kept, warnings)
    }
}

fn component_items<'m>(model: &'m Model<'m>, tree: &AssemblyTree<'m>) -> Result<InstanceSet> {
    let mut items = InstanceSet::default();
    if !tree
        .nodes()
        .any(|it| it.is_part() && it.components().len() > 0)
    {
        return Ok(items);
    }
    let (reading, mut leaves) = (Reading::for_all(model), InstanceSet::default());
    let mut outer_items = Vec::new();
    for component in tree.nodes().flat_map(Node::components) {
        for mapping in component.mappings() {
            let mut outwards = mapping.iter().map(|it| it.item).rev();
            if let Some(innermost) = outwards.next() {
                items.insert(innermost);
            }
            outer_items.extend(outwards.enumerate());
        }
        // Some exporters list the solids of the parts again in the shape of their assembly.
        let node = component.node();
        if node.components().len() == 0 && leaves.insert(node.instance()) {
            let shapes = reading.shapes(node.instance()).into_iter();
            let listed = shapes.flat_map(|it| reading.shape_items(it));
            for body in listed.filter(|&it| is_body(it)) {
                items.insert(body);
            }
        }
    }
    // A mapped shape between an assembly and its components is left out too, unless it also
    // contains a body of its own.
    outer_items.sort_by_key(|&(level, item)| (level, item.slot()));
    outer_items.dedup();
    for (_, item) in outer_items {
        let shapes = reading.with_related(mapped_shape(item)?.into_iter().collect());
        let mut inner = shapes.into_iter().flat_map(|it| reading.shape_items(it));
        if inner.all(|it| items.has(it) || !(is_body(it) || it.is_a("mapped_item"))) {
            items.insert(item);
        }
    }
    reading.allowance.check().map(|()| items)
}
