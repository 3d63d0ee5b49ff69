//! Joins the assembly trees of several files into one.

use super::Quantity;
use super::names::is_placeholder;
use super::tree::{AssemblyTree, Edge};
use crate::{Diagnostic, InstanceId};

/// Links a stub, which is a part whose content is in another file, to that file. `file` and
/// `target` are indices into the list of trees.
#[derive(Clone, Copy, Debug)]
pub(crate) struct FileLink {
    pub(crate) file: usize,
    pub(crate) stub: InstanceId,
    pub(crate) target: usize,
}

/// Joins the trees, of which the first is the root file's. The links must have no cycle, and be
/// ordered bottom-up: a file's own links come before any link to that file.
pub(crate) fn join<'m>(
    trees: Vec<(String, AssemblyTree<'m>)>,
    links: &[FileLink],
    mut diagnostics: Vec<Diagnostic>,
) -> AssemblyTree<'m> {
    let mut all = AssemblyTree::empty();
    let (mut roots, mut unattached) = (Vec::new(), Vec::new());
    for (file, (name, tree)) in trees.into_iter().enumerate() {
        let first = all.nodes.len();
        for ((_, definition), mut entry) in tree.nodes {
            entry.edges.iter_mut().for_each(|it| it.node += first);
            all.nodes.insert((file, definition), entry);
        }
        roots.push(Vec::from_iter(tree.roots.iter().map(|it| it + first)));
        unattached.extend(tree.unattached.iter().map(|it| it + first));
        all.files.push(name);
        all.diagnostics.extend(tree.diagnostics);
    }
    // The replacement of each node: the root of the linked file for a stub, and otherwise itself.
    let mut places: Vec<_> = (0..all.nodes.len()).collect();
    for link in links {
        let Some(stub) = all.nodes.get_index_of(&(link.file, link.stub)) else {
            continue;
        };
        match all.tops_for(stub, &roots[link.target])[..] {
            [top] => {
                places[stub] = places[top];
                if is_placeholder(all.at(places[top]).label()) {
                    all.nodes[places[top]].borrowed_name = Some(all.at(stub).label().into());
                }
            }
            ref tops => {
                let usage = all.nodes[stub].instance;
                let edge = |&node| Edge {
                    usage,
                    node,
                    quantity: Quantity::ONE,
                    mappings: Vec::new(),
                };
                all.nodes[stub].edges = tops.iter().map(edge).collect();
            }
        }
    }
    let edges = all.nodes.values_mut().flat_map(|it| &mut it.edges);
    edges.for_each(|it| it.node = places[it.node]);
    let distinct = |nodes: &[usize]| {
        let nodes: indexmap::IndexSet<_> = nodes.iter().map(|&it| places[it]).collect();
        Vec::from_iter(nodes)
    };
    (all.roots, all.unattached) = (distinct(&roots[0]), distinct(&unattached));
    all.order_from(
        all.roots
            .iter()
            .chain(&all.unattached)
            .copied()
            .collect::<Vec<_>>(),
    );
    // A node that is unattached in its own file may be a component or a root of the joined tree.
    let mut is_attached = all.used();
    all.roots.iter().for_each(|&it| is_attached[it] = true);
    all.unattached.retain(|&it| !is_attached[it]);
    all.diagnostics.append(&mut diagnostics);
    all
}

impl AssemblyTree<'_> {
    /// The roots of a linked file that replace a stub. A file with several roots may be a
    /// catalogue; if exactly one of them has the stub's id, only that one is used.
    fn tops_for(&self, stub: usize, roots: &[usize]) -> Vec<usize> {
        let id = self.nodes[stub].product.id();
        let is_same = |&&it: &&usize| !is_placeholder(id) && self.nodes[it].product.id() == id;
        match roots.iter().filter(is_same).collect::<Vec<_>>()[..] {
            [&only] => vec![only],
            _ => roots.to_vec(),
        }
    }
}
