//! Follows the product structure from the extracted products down to their components.

use std::cell::RefCell;

use foldhash::HashMap;

use super::roles::Roles;
use super::sets::InstanceSet;
use super::targets::direct_targets;
use crate::arm::AssemblyTree;
use crate::model::{Instance, Model, Value};
use crate::schema::NameKey;

/// IFC relationships of a whole to its parts, with the parameter positions of whole and parts.
const IFC_WHOLES: &[(&str, usize, usize)] = &[
    ("IFCRELAGGREGATES", 4, 5),
    ("IFCRELASSIGNSTOGROUP", 6, 4),
    ("IFCRELCONNECTSPORTTOELEMENT", 5, 4),
    ("IFCRELCONTAINEDINSPATIALSTRUCTURE", 5, 4),
    ("IFCRELDECLARES", 4, 5),
    ("IFCRELNESTS", 4, 5),
    ("IFCRELPROJECTSELEMENT", 4, 5),
    ("IFCRELVOIDSELEMENT", 4, 5),
];

/// The links between the products of a model.
pub(super) struct Structure<'m> {
    pub(super) tree: AssemblyTree<'m>,
    documents: HashMap<Instance<'m>, Vec<Instance<'m>>>,
    /// Cache of the links from each whole to its parts. A material may have thousands of referrers.
    links: RefCell<HashMap<Instance<'m>, Vec<Instance<'m>>>>,
}

impl<'m> Structure<'m> {
    pub(super) fn new(model: &'m Model<'m>) -> Self {
        let tree = AssemblyTree::recover(model);
        Self {
            documents: tree.documents(model),
            tree,
            links: RefCell::default(),
        }
    }

    /// The `pending` products with all their versions and definitions, their components at any
    /// depth, the usages between those, and the documents that name their files. Of a component,
    /// only the definition that is used is included. The result is given as a set and as a list.
    pub(super) fn below(
        &self,
        roles: &Roles,
        mut pending: Vec<Instance<'m>>,
        with_components: bool,
    ) -> (InstanceSet, Vec<Instance<'m>>) {
        const USAGE: NameKey = NameKey::of("assembly_component_usage");
        let mut roots = 0..pending.len();
        for _ in ["versions", "definitions"] {
            for index in roots.clone() {
                let root = pending[index];
                if !roles.of(root).is_ifc {
                    pending.extend(root.referrers().filter(|&it| roles.is_version_of(it, root)));
                }
            }
            roots = roots.end..pending.len();
        }
        let (mut marks, mut members) = (InstanceSet::default(), Vec::new());
        let mut links = self.links.borrow_mut();
        while let Some(instance) = pending.pop() {
            if !marks.insert(instance) {
                continue;
            }
            members.push(instance);
            pending.extend(direct_targets(instance).filter(|&it| roles.of(it).is_product_data));
            if let Some(node) = self.tree.node(instance).filter(|_| with_components) {
                pending.extend(node.components().map(|it| it.node().instance()));
            }
            let documents = self.documents.get(&instance).into_iter().flatten();
            pending.extend(documents.filter(|&&it| roles.of(it).is_product_data));
            let links = links.entry(instance).or_insert_with(|| {
                let is_link = |&it: &Instance<'m>| parts_through(it, instance).is_some();
                instance.referrers().filter(is_link).collect()
            });
            for &link in links.iter().filter(|it| with_components || !it.is(USAGE)) {
                if let Some(parts) = parts_through(link, instance) {
                    let list = parts.as_list().into_iter().flatten();
                    pending.extend(list.chain([parts]).filter_map(Value::as_instance));
                    pending.push(link);
                }
            }
        }
        (marks, members)
    }
}

/// The instance, or list of instances, that `link` makes part of `whole`. This covers more than the
/// assembly tree: an extract also needs raw materials, functions and the designs of components.
fn parts_through<'m>(link: Instance<'m>, whole: Instance<'m>) -> Option<Value<'m>> {
    const RELATIONSHIP: NameKey = NameKey::of("product_definition_relationship");
    let attribute = |name| link.attribute_value(RELATIONSHIP, NameKey::of(name));
    let (from, to) = if link.is(RELATIONSHIP) {
        let relating = attribute("relating_product_definition")?;
        let related = attribute("related_product_definition")?;
        if relating.as_instance() != Some(whole) && related.as_instance() != Some(whole) {
            return None;
        }
        let name = attribute("name")?.as_string().unwrap_or_default();
        // These point the other way: from a definition to its instantiation.
        if name.starts_with("instantiated ")
            || matches!(&*name, "definition usage" | "design usage" | "used package")
        {
            (related, relating)
        } else if link.is(NameKey::of("product_definition_usage")) {
            (relating, related)
        } else {
            return None;
        }
    } else {
        let &(_, from, to) = IFC_WHOLES
            .iter()
            .find(|(name, ..)| *name == link.type_name())?;
        (link.params().nth(from)?, link.params().nth(to)?)
    };
    (from.as_instance() == Some(whole)).then_some(to)
}
