//! Adds what shapes tell to the assembly tree: components that mapped items place, and assemblies
//! that have bodies of their own.

use std::rc::Rc;

use foldhash::{HashMap, HashSet};
use indexmap::IndexMap;

use super::Quantity;
use super::shapes::{is_body, mapped_shape};
use super::tree::{AssemblyTree, Edge, Mapped, Mapping};
use crate::arm::reading::Reading;
use crate::{Instance, mim};

/// How deep mapped items may nest in shapes that belong to no product.
const NESTING: usize = 32;

/// What the representations of one shape contain.
#[derive(Default)]
struct Contents<'m> {
    bodies: Vec<Instance<'m>>,
    /// Whether it maps a shape that has a body and belongs to no product.
    has_mapped_body: bool,
    /// The first item of a type that the dictionary lacks. It could be a body.
    unknown: Option<Instance<'m>>,
    /// Each product shape that it places, with the mapped items that do so.
    placed: Vec<(Instance<'m>, Mapping<'m>)>,
}

/// Searches shapes. Results are cached by representation, since thousands of items may map the
/// same.
struct ShapeSearch<'r, 'm> {
    reading: &'r mut Reading<'m>,
    owners: HashMap<Instance<'m>, Rc<[Instance<'m>]>>,
    unowned_contents: HashMap<Instance<'m>, Rc<Contents<'m>>>,
}

impl<'m> ShapeSearch<'_, 'm> {
    fn owners(&mut self, shape: Instance<'m>) -> Rc<[Instance<'m>]> {
        let known = self.owners.entry(shape);
        let owners = known.or_insert_with(|| self.reading.owners(shape).into());
        self.reading.allowance.spend(owners.len());
        owners.clone()
    }

    /// The items of the representations, as pairs of representation and item.
    fn items(&self, shapes: &[Instance<'m>]) -> impl Iterator<Item = (Instance<'m>, Instance<'m>)> {
        let of = |&shape| {
            self.reading
                .shape_items(shape)
                .map(move |item| (shape, item))
        };
        shapes.iter().flat_map(of)
    }

    fn contents(&mut self, shapes: &[Instance<'m>], depth: usize) -> Contents<'m> {
        let mut contents = Contents::default();
        let (mut mapped, mut seen) = (Vec::new(), HashSet::default());
        for (holder, item) in self.items(shapes) {
            if is_body(item) {
                contents.bodies.push(item);
            } else if item.cast::<mim::MappedItem>().is_some() && seen.insert(item) {
                mapped.push(Mapped { item, holder });
            } else if !item.is_known() && !item.is_complex() {
                contents.unknown.get_or_insert(item);
            }
        }
        for mapped in self.reading.allowance.bound(mapped) {
            let Some(Some(shape)) = self.reading.keep(mapped_shape(mapped.item)) else {
                continue;
            };
            if !self.owners(shape).is_empty() {
                contents.placed.push((shape, vec![mapped]));
                continue;
            }
            let inner = self.contents_of_unowned(shape, depth + 1);
            contents.has_mapped_body |= inner.has_mapped_body || !inner.bodies.is_empty();
            for (shape, rest) in self.reading.allowance.bound(&inner.placed) {
                let mapping = [&[mapped], &rest[..]].concat();
                let size = size_of::<Edge<'_>>() + size_of_val(&*mapping);
                self.reading.allowance.spend(size);
                contents.placed.push((*shape, mapping));
            }
        }
        contents
    }

    fn contents_of_unowned(&mut self, shape: Instance<'m>, depth: usize) -> Rc<Contents<'m>> {
        if let Some(known) = self.unowned_contents.get(&shape) {
            return known.clone();
        }
        let contents = if depth > NESTING {
            let fault = format!("is mapped into itself, or more than {NESTING} deep");
            self.reading.warn(shape, &fault);
            Contents::default()
        } else {
            self.contents(&self.reading.with_related(vec![shape]), depth)
        };
        let known = self.unowned_contents.entry(shape);
        known.or_insert_with(|| contents.into()).clone()
    }

    /// The mapped item that places `component`, if the shape of the usage contains exactly that
    /// one.
    fn item_named_by_usage(
        &mut self,
        usage: Instance<'m>,
        component: Instance<'m>,
    ) -> Option<Mapped<'m>> {
        let shapes = self.reading.stated_shapes(usage);
        let items = self.items(&shapes);
        let mapped = items.filter_map(|(holder, item)| {
            Some((Mapped { item, holder }, mapped_shape(item).ok()??))
        });
        // A shape with several mapped items is the whole assembly's, and identifies none of them.
        let mapped: Vec<_> = mapped.take(2).collect();
        match mapped[..] {
            [(item, shape)] if self.owners(shape).contains(&component) => Some(item),
            _ => None,
        }
    }
}

impl<'m> AssemblyTree<'m> {
    /// Adds the components that only mapped items place, and finds the assemblies with bodies.
    pub(super) fn read_shapes(&mut self, reading: &mut Reading<'m>, has_mapped_items: bool) {
        let mut search = ShapeSearch {
            reading,
            owners: HashMap::default(),
            unowned_contents: HashMap::default(),
        };
        let mut with_bodies = Vec::new();
        for node in search.reading.allowance.bound(0..self.nodes.len()) {
            if !has_mapped_items && self.nodes[node].edges.is_empty() {
                continue;
            }
            let shapes = search.reading.shapes(self.nodes[node].instance);
            let contents = search.contents(&shapes, 0);
            if has_mapped_items {
                self.place(node, contents.placed, &mut search);
            }
            self.nodes[node].has_body = contents.has_mapped_body;
            match contents.unknown {
                _ if self.nodes[node].edges.is_empty() => {}
                _ if !contents.bodies.is_empty() => with_bodies.push((node, contents.bodies)),
                Some(item) if !contents.has_mapped_body => {
                    let fault = "may be a body of an assembly; its schema must be bound to tell";
                    search.reading.warn(item, fault);
                }
                _ => {}
            }
        }
        if with_bodies.is_empty() {
            return;
        }
        // Some exporters list the solids of the parts again in the shape of their assembly.
        let used = self.used();
        let leaves = self.nodes.values().zip(used);
        let leaves = leaves.filter(|(it, is_used)| *is_used && it.edges.is_empty());
        let shapes = leaves.flat_map(|(it, _)| reading.shapes(it.instance));
        let items = shapes.flat_map(|it| reading.shape_items(it));
        let of_leaves: HashSet<_> = items.filter(|&it| is_body(it)).collect();
        for (node, bodies) in with_bodies {
            self.nodes[node].has_body |= bodies.iter().any(|it| !of_leaves.contains(it));
        }
    }

    /// Matches the mapped items of an assembly with its usages, so that a piece that has both
    /// counts once. Each mapped item without a usage becomes a further component.
    fn place(
        &mut self,
        assembly: usize,
        placed: Vec<(Instance<'m>, Mapping<'m>)>,
        search: &mut ShapeSearch<'_, 'm>,
    ) {
        let mut edges = std::mem::take(&mut self.nodes[assembly].edges);
        let mut tied = HashSet::default();
        for edge in &mut edges {
            let item = search.item_named_by_usage(edge.usage, self.nodes[edge.node].instance);
            edge.mappings.extend(item.map(|it| vec![it]));
            tied.extend(item.map(|it| it.item));
        }
        let used: HashSet<_> = edges.iter().map(|it| it.node).collect();
        let mut left = IndexMap::<usize, Vec<Mapping<'m>>, foldhash::fast::RandomState>::default();
        // Backwards, so that `pop` gives them in the order of the file.
        for (shape, mapping) in placed.into_iter().rev() {
            let owners = search.owners(shape);
            let owners = owners.iter();
            let owners = owners.filter_map(|it| self.nodes.get_index_of(&(0, it.id())));
            let owners: Vec<_> = owners.collect();
            let component = owners.iter().find(|it| used.contains(it));
            let other = owners.first().filter(|&&it| {
                // Not a component: the part's own shape, or the shape of its raw material.
                !owners.contains(&assembly) && !self.nodes[it].is_raw_material
            });
            if let Some(&node) = component
                .or(other)
                .filter(|_| !tied.contains(&mapping[0].item))
            {
                left.entry(node).or_default().push(mapping);
            }
        }
        for edge in &mut edges {
            let Some(mappings) = left.get_mut(&edge.node) else {
                continue;
            };
            let pieces = edge.quantity.max.filter(|_| edge.quantity.unit.is_none());
            let wanted = pieces.map_or(usize::MAX, |it| it as usize);
            let wanted = wanted.saturating_sub(edge.mappings.len());
            edge.mappings
                .extend(std::iter::from_fn(|| mappings.pop()).take(wanted));
        }
        let from = edges.len();
        for (node, mappings) in left {
            edges.extend(mappings.into_iter().rev().map(|mapping| Edge {
                usage: mapping[mapping.len() - 1].item,
                node,
                quantity: Quantity::ONE,
                mappings: vec![mapping],
            }));
        }
        edges[from..].sort_by_key(|it| it.mappings[0][0].item.slot());
        self.nodes[assembly].edges = edges;
    }
}
