//! The bill of materials.

use indexmap::IndexMap;

use super::{AssemblyTree, Node, Quantity};
use crate::{Error, ErrorKind, Result};

/// A part or an assembly, with the sum of its quantities in one unit.
#[derive(Clone, Debug, PartialEq)]
pub struct PartsLine<'t, 'm> {
    node: Node<'t, 'm>,
    quantity: Quantity,
}

impl<'t, 'm> PartsLine<'t, 'm> {
    /// The part or assembly.
    pub fn node(&self) -> Node<'t, 'm> {
        self.node
    }

    /// Its total quantity.
    pub fn quantity(&self) -> &Quantity {
        &self.quantity
    }
}

/// Adds up quantities by node and unit. Lines are in order of first appearance.
fn sum<'t, 'm>(parts: impl Iterator<Item = (Node<'t, 'm>, Quantity)>) -> Vec<PartsLine<'t, 'm>> {
    let mut lines = IndexMap::<_, PartsLine<'t, 'm>, foldhash::fast::RandomState>::default();
    for (node, quantity) in parts {
        let unit = quantity
            .unit()
            .map(|it| (it.symbol().to_owned(), it.factor_to_si().map(f64::to_bits)));
        let line = lines
            .entry((node.index, unit))
            .and_modify(|line| line.quantity.add(&quantity));
        line.or_insert(PartsLine { node, quantity });
    }
    lines.into_values().collect()
}

impl<'m> AssemblyTree<'m> {
    /// The [parts](Node::is_part) below all [`roots`](Self::roots), in tree order. Each quantity is
    /// multiplied by the quantities of the assemblies above it.
    ///
    /// ```
    /// let model = part21::open("test-data/trailer.stp")?;
    /// let tree = part21::arm::AssemblyTree::new(&model)?;
    /// let parts = tree.parts_list()?;
    /// // Two axles with ten nuts each.
    /// let nuts = parts.iter().find(|line| line.node().label() == "wheel nut").unwrap();
    /// assert_eq!(nuts.quantity().to_string(), "20");
    /// # Ok::<(), part21::Error>(())
    /// ```
    ///
    /// # Errors
    /// If a quantity is too large for an `f64`.
    pub fn parts_list(&self) -> Result<Vec<PartsLine<'_, 'm>>> {
        self.parts_below(&self.roots)
    }

    fn parts_below(&self, tops: &[usize]) -> Result<Vec<PartsLine<'_, 'm>>> {
        let is_leaf = |node: usize| self.nodes[node].edges.is_empty();
        let mut needed: Vec<Option<Quantity>> = vec![None; self.nodes.len()];
        tops.iter()
            .for_each(|&top| needed[top] = Some(Quantity::ONE));
        let lone = tops.iter().filter(|&&top| self.at(top).is_part());
        let mut parts: Vec<_> = lone.map(|&top| (self.at(top), Quantity::ONE)).collect();
        for &assembly in self.bottom_up.iter().rev() {
            let Some(factor) = needed[assembly].take() else {
                continue;
            };
            for edge in &self.nodes[assembly].edges {
                let quantity = edge.quantity.times(&factor);
                if !is_leaf(edge.node) {
                    needed[edge.node]
                        .get_or_insert(Quantity::NONE)
                        .add(&quantity);
                }
                if self.at(edge.node).is_part() {
                    parts.push((self.at(edge.node), quantity));
                }
            }
        }
        let mut lines = sum(parts.into_iter());
        if let Some(PartsLine { node, .. }) = lines.iter().find(|it| !it.quantity.is_finite()) {
            let message = format!("the quantity of {node:?} is above the limit of 1.8e308");
            return Err(Error::new(ErrorKind::Limit, message).about(node.instance().id()));
        }
        let mut ranks = vec![0; self.nodes.len()];
        self.bottom_up
            .iter()
            .enumerate()
            .for_each(|(rank, &node)| ranks[node] = rank);
        lines.sort_by_key(|line| ranks[line.node.index]);
        Ok(lines)
    }
}

impl<'t, 'm> Node<'t, 'm> {
    /// The [parts](Self::is_part) from this node down, with quantities multiplied through.
    /// Each call takes time in proportion to the whole tree.
    ///
    /// # Errors
    /// If a quantity is too large for an `f64`.
    pub fn parts_list(self) -> Result<Vec<PartsLine<'t, 'm>>> {
        self.tree.parts_below(&[self.index])
    }

    /// Its direct [`components`](Self::components), with the usages of each added up.
    pub fn direct_parts(self) -> Vec<PartsLine<'t, 'm>> {
        sum(self
            .components()
            .map(|it| (it.node(), it.quantity().clone())))
    }
}
