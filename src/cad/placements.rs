//! Computes the position of each piece of an assembly, in the coordinates of the root.

use foldhash::HashMap;
use glam::DAffine3;

use super::transforms::Transforms;
use crate::arm::faults::diagnose;
use crate::arm::found::locate;
use crate::arm::{AssemblyTree, Component, Node};
use crate::{Diagnostic, Instance, Severity};

/// The placement of each piece in the parts list of an [`AssemblyTree`].
///
/// Each usage is read once. The pieces are computed lazily, since a small file can describe
/// billions.
///
/// ```
/// use part21::{arm::AssemblyTree, cad::Placements};
///
/// let model = part21::open("test-data/table.stp")?;
/// let tree = AssemblyTree::new(&model)?;
/// let placements = Placements::new(&tree);
/// let leg = placements.iter().filter(|it| it.node.label() == "leg").last().unwrap();
/// let [.., x, _, _, _, y, _, _, _, z] = leg.matrix.unwrap();
/// assert_eq!([x, y, z], [1100.0, 700.0, 0.0]);
/// # Ok::<(), part21::Error>(())
/// ```
#[derive(Debug)]
pub struct Placements<'t, 'm> {
    tree: &'t AssemblyTree<'m>,
    /// The components of each assembly, without those that hold no piece.
    steps: HashMap<Node<'t, 'm>, Vec<Step<'t, 'm>>>,
    diagnostics: Vec<Diagnostic>,
}

/// `count` pieces of a component, which share one transform, or whose transform is unknown.
#[derive(Debug)]
struct Step<'t, 'm> {
    node: Node<'t, 'm>,
    path: Vec<Instance<'m>>,
    transform: Option<DAffine3>,
    count: u64,
}

/// One placed piece of a part.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Placement<'t, 'm> {
    /// The part.
    pub node: Node<'t, 'm>,
    /// The usages or mapped items that lead to it from the root.
    pub path: Vec<Instance<'m>>,
    /// The transform from the part's coordinates to the root's, both in millimetres: three rows of
    /// four numbers, each row ending in the translation. It is `None` if any step of the path is
    /// unknown.
    pub matrix: Option<[f64; 12]>,
}

impl<'t, 'm> Placements<'t, 'm> {
    /// Reads where each component is within its assembly.
    pub fn new(tree: &'t AssemblyTree<'m>) -> Self {
        let mut files = indexmap::IndexMap::new();
        let mut all = HashMap::<_, Vec<_>>::default();
        let top_down: Vec<_> = tree.nodes().collect();
        for assembly in top_down
            .into_iter()
            .rev()
            .filter(|it| it.components().len() > 0)
        {
            let model = assembly.instance().model();
            let file = files.entry(assembly.file());
            let (_, transforms) = file.or_insert_with(|| (model, Transforms::new(model)));
            let has_pieces =
                |it: &Component<'_, '_>| it.node().is_part() || all.contains_key(&it.node());
            let components = assembly.components().filter(has_pieces);
            let steps: Vec<_> = components.flat_map(|it| steps(it, transforms)).collect();
            if !steps.is_empty() {
                all.insert(assembly, steps);
            }
        }
        let diagnostics = files
            .into_values()
            .flat_map(|(model, Transforms { reading, .. })| {
                let limit = reading.allowance.check().err();
                let limit = limit.map(|it| diagnose(&it, Severity::Error));
                locate(model, reading.warnings.into_iter().chain(limit).collect())
            });
        Self {
            tree,
            steps: all,
            diagnostics: diagnostics.collect(),
        }
    }

    /// The pieces of all roots, in the order of the tree.
    pub fn iter(&self) -> impl Iterator<Item = Placement<'t, 'm>> {
        self.tree.roots().flat_map(|root| self.below(root))
    }

    /// The pieces at or below `top`, in the coordinates of `top`. It must be a node of the same
    /// tree.
    pub fn below(&self, top: Node<'t, 'm>) -> impl Iterator<Item = Placement<'t, 'm>> {
        let level = |node, world, depth| Level {
            steps: self.steps.get(&node).map_or(&[][..], Vec::as_slice),
            done: 0,
            world,
            depth,
        };
        let mut levels = vec![level(top, Some(DAffine3::IDENTITY), 0)];
        let mut path = Vec::new();
        let lower = std::iter::from_fn(move || {
            loop {
                let current = levels.last_mut()?;
                let Some(step) = current.next() else {
                    levels.pop();
                    continue;
                };
                let world = current
                    .world
                    .zip(step.transform)
                    .map(|(outer, inner)| outer * inner);
                path.truncate(current.depth);
                path.extend(&step.path);
                levels.push(level(step.node, world, path.len()));
                if step.node.is_part() {
                    return Some(Placement::new(step.node, path.clone(), world));
                }
            }
        });
        let own = Placement::new(top, Vec::new(), Some(DAffine3::IDENTITY));
        top.is_part().then_some(own).into_iter().chain(lower)
    }

    /// The placements in the file that could not be read. A usage without a placement is not
    /// reported.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// The approximate bytes of all pieces below `tops`, computed in time linear in the tree. `own`
    /// gives the bytes of one piece without its path.
    #[cfg(feature = "serde")]
    pub(crate) fn size(&self, tops: &[Node<'t, 'm>], own: impl Fn(Node<'t, 'm>) -> usize) -> usize {
        use std::num::Saturating;
        let mut totals = HashMap::<_, (Saturating<u64>, Saturating<u64>)>::default();
        let number = |count: usize| Saturating(count as u64);
        let top_down: Vec<_> = self.tree.nodes().collect();
        for node in top_down.into_iter().rev() {
            let (mut pieces, mut bytes) = match node.is_part() {
                true => (number(1), number(own(node))),
                false => (number(0), number(0)),
            };
            for step in self.steps.get(&node).into_iter().flatten() {
                let (count, (below, size)) = (Saturating(step.count), totals[&step.node]);
                pieces += count * below;
                bytes += count * (size + below * number(8 * step.path.len()));
            }
            totals.insert(node, (pieces, bytes));
        }
        let bytes = tops.iter().fold(number(0), |sum, it| sum + totals[it].1);
        bytes.0.try_into().unwrap_or(usize::MAX)
    }
}

/// An assembly on the way down to a piece.
struct Level<'s, 't, 'm> {
    steps: &'s [Step<'t, 'm>],
    /// How many pieces of the first step were already yielded.
    done: u64,
    world: Option<DAffine3>,
    /// The length of the path that leads to it.
    depth: usize,
}

impl<'s, 't, 'm> Level<'s, 't, 'm> {
    fn next(&mut self) -> Option<&'s Step<'t, 'm>> {
        let (step, rest) = self.steps.split_first()?;
        self.done += 1;
        if self.done == step.count {
            (self.steps, self.done) = (rest, 0);
        }
        Some(step)
    }
}

/// A step for each piece of a component that has a placement, and one step for all the other
/// pieces.
fn steps<'t, 'm>(
    component: Component<'t, 'm>,
    transforms: &mut Transforms<'m>,
) -> Vec<Step<'t, 'm>> {
    let (usage, quantity) = (component.usage(), component.quantity());
    let step = |path, transform, count| Step {
        node: component.node(),
        path,
        transform,
        count,
    };
    if component.is_other_file() {
        return vec![step(Vec::new(), Some(DAffine3::IDENTITY), 1)];
    }
    if let (true, [mapping]) = (usage.is_a("mapped_item"), component.mappings()) {
        let path = mapping.iter().map(|it| it.item).collect();
        return vec![step(path, transforms.of_mapping(mapping), 1)];
    }
    // An amount, such as a length of cable, is one piece. So is a range, such as 1 to 3 shims.
    let is_count = quantity.unit().is_none() && quantity.max() == Some(quantity.min());
    let pieces = if is_count {
        quantity.min().ceil() as u64
    } else {
        1
    };
    let mut known = transforms.of_usage(usage);
    if known.len() < component.mappings().len() {
        known = component
            .mappings()
            .iter()
            .map(|it| transforms.of_mapping(it))
            .collect();
    }
    let known = known.into_iter().zip(0..pieces);
    let mut steps: Vec<_> = known.map(|(it, _)| step(vec![usage], it, 1)).collect();
    let unknown = pieces - steps.len() as u64;
    steps.extend((unknown > 0).then(|| step(vec![usage], None, unknown)));
    steps
}

impl<'t, 'm> Placement<'t, 'm> {
    fn new(node: Node<'t, 'm>, path: Vec<Instance<'m>>, world: Option<DAffine3>) -> Self {
        let rows = |world: DAffine3| {
            let columns = world.to_cols_array_2d();
            // Adding zero turns -0 into 0.
            std::array::from_fn(|at| columns[at % 4][at / 4] + 0.0)
        };
        let matrix = world.filter(|it| it.is_finite()).map(rows);
        Self { node, path, matrix }
    }
}
