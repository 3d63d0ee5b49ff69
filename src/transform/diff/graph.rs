//! The reference graph of two models. Its nodes are the slots of the first model, followed by those
//! of the second.

use std::hash::BuildHasher;

use foldhash::HashMap;
use foldhash::quality::RandomState;

use super::sides::{NONE, Sides, by_number};
use crate::model::Instance;
use crate::syntax::{TapeSlice, WordKind};
use crate::transform::content::{Content, fields};

/// The features of a node that do not depend on its referrers. Keys are numbered in order of first
/// occurrence, so that no order depends on a random hash.
#[derive(Clone, Copy)]
pub(super) struct Features {
    /// Its type; `NONE` for an empty slot.
    pub(super) kind: u32,
    /// Equal keys mean similar nodes. From strongest to weakest: [`DEEP`] covers its values and all
    /// that it refers to at any depth, [`OWN`] its own values, and [`NAME`] its first string, which
    /// is usually a name or an identifier.
    pub(super) keys: [u32; KEYS],
    /// A one-byte hash of each of its first eight values, not counting references, `$` and `*`.
    sketch: u64,
}

pub(super) const KEYS: usize = 3;
pub(super) const DEEP: usize = 0;
pub(super) const OWN: usize = 1;
pub(super) const NAME: usize = 2;

impl Features {
    /// The number of matching bytes in the two sketches, less the number of differing ones.
    pub(super) fn similarity(&self, other: &Self) -> i32 {
        let pairs = self
            .sketch
            .to_le_bytes()
            .into_iter()
            .zip(other.sketch.to_le_bytes());
        pairs
            .filter(|&pair| pair != (0, 0))
            .map(|(a, b)| if a == b { 1 } else { -1 })
            .sum()
    }
}

/// One end of a reference.
#[derive(Clone, Copy, Default)]
pub(super) struct Edge {
    pub(super) other: u32,
    /// A hash of the reference's position in the referrer. Odd if `other` is the referrer.
    pub(super) role: u32,
}

impl Edge {
    pub(super) fn is_to_referrer(self) -> bool {
        self.role & 1 == 1
    }
}

pub(super) struct Graph {
    /// The first node of the second model.
    pub(super) split: u32,
    pub(super) features: Vec<Features>,
    /// The number of distinct values of each key.
    pub(super) key_counts: [usize; KEYS],
    /// For each node of the first model, the node with the same instance number in the second.
    pub(super) same_number: Vec<u32>,
    /// The nodes of the first model, each before those that it refers to.
    pub(super) referrers_first: Vec<u32>,
    /// Where the edges of each node start in `edges`.
    starts: Vec<usize>,
    edges: Vec<Edge>,
}

/// A hash without a random seed, so that sums of roles are the same in every run.
pub(super) fn mix(value: u64) -> u64 {
    let value = (value ^ value >> 32).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    let value = (value ^ value >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    value ^ value >> 32
}

fn mix_with(hash: u64, value: u64) -> u64 {
    mix(hash.rotate_left(23).wrapping_add(value) ^ 0x2545_f491_4f6c_dd1d)
}

/// Numbers keys in order of first occurrence.
#[derive(Default)]
struct Interner(HashMap<u64, u32>);

impl Interner {
    fn number(&mut self, key: u64) -> u32 {
        let next = self.0.len() as u32;
        *self.0.entry(key).or_insert(next)
    }
}

/// The nodes and references that one thread collects from consecutive instances.
#[derive(Default)]
struct Batch {
    /// Slot, interned type, hashes of own values and of the name, and sketch.
    nodes: Vec<(u32, u32, [u64; 2], u64)>,
    /// Slots of referrers, with their references.
    references: Vec<(u32, Edge)>,
    bytes: Vec<u8>,
}

impl Batch {
    fn add(&mut self, content: &Content<'_>, hasher: &RandomState, instance: Instance<'_>) {
        self.bytes.clear();
        content.instance(instance, &|_| 0, &mut self.bytes);
        let own = hasher.hash_one(&self.bytes);
        let (mut name, mut sketch) = (None, 0_u64);
        for (field, index) in fields(instance).iter().zip(1..) {
            name = name.or_else(|| field.value.as_string().filter(|text| !text.is_empty()));
            self.walk(
                field.value.tape,
                mix(index),
                field.is_unordered(),
                &mut |batch, role, leaf| {
                    if let WordKind::Slot(other) = leaf.word_kind() {
                        let role = role as u32 & !1;
                        batch
                            .references
                            .push((instance.slot(), Edge { other, role }));
                    } else if sketch >> 56 == 0 && !matches!(leaf.token(), Some([b'$' | b'*', ..]))
                    {
                        batch.bytes.clear();
                        content.value(leaf, &|_| 0, &mut batch.bytes);
                        let hash = batch.bytes.iter().fold(0, |hash: u64, &byte| {
                            hash.wrapping_mul(257) ^ u64::from(byte)
                        });
                        let free = 64 - sketch.leading_zeros() / 8 * 8;
                        sketch |= (mix(hash) % 255 + 1) << free;
                    }
                },
            );
        }
        self.nodes.push((
            instance.slot(),
            instance.kind(),
            [own, hasher.hash_one(name)],
            sketch,
        ));
    }

    /// Visits each leaf of a value with its role. The role includes the length of each ordered
    /// list, because positions in lists of different lengths are not comparable.
    fn walk(
        &mut self,
        value: TapeSlice<'_>,
        role: u64,
        is_unordered: bool,
        visit: &mut impl FnMut(&mut Self, u64, TapeSlice<'_>),
    ) {
        if !value.is_list() && !matches!(value.word_kind(), WordKind::Typed(_)) {
            return visit(self, role, value);
        }
        let length = value.children().count();
        for (child, index) in value.children().zip(0..) {
            let step = if is_unordered {
                0
            } else {
                (length as u64) << 32 | index
            };
            self.walk(child, mix_with(role, step), false, visit);
        }
    }
}

impl Graph {
    pub(super) fn new(sides: &Sides<'_>) -> Self {
        let (before, after) = (sides[0].model, sides[1].model);
        let split = before.arena.slot_count();
        let count = split as usize + after.arena.slot_count() as usize;
        let empty = Features {
            kind: NONE,
            keys: [0; KEYS],
            sketch: 0,
        };
        let mut features = vec![empty; count];
        let (mut kinds, mut owns, mut names) =
            (HashMap::default(), Interner::default(), Interner::default());
        let (hasher, mut references) = (RandomState::default(), Vec::new());
        for (content, base) in sides.iter().zip([0, split]) {
            let types = &content.model.types;
            let mut kind_of = |kind| {
                let next = kinds.len() as u32;
                *kinds.entry(&types.layout(kind).name).or_insert(next)
            };
            let kinds: Vec<u32> = (0..types.len() as u32).map(&mut kind_of).collect();
            for batch in content
                .model
                .par_fold(Batch::default, |batch, it| batch.add(content, &hasher, it))
            {
                for (slot, kind, [own, name], sketch) in batch.nodes {
                    let kind = kinds[kind as usize];
                    let mut keys = [0; KEYS];
                    keys[OWN] = owns.number(mix_with(own, kind.into()));
                    keys[NAME] = names.number(mix_with(name, kind.into()));
                    features[(base + slot) as usize] = Features { kind, keys, sketch };
                }
                references.push((base, batch.references));
            }
        }
        let (starts, edges) = adjacency_lists(count, &references);
        drop(references);
        let same_number = by_number(before, after);
        let mut graph = Self {
            split,
            features,
            key_counts: [0, owns.0.len(), names.0.len()],
            same_number: same_number
                .into_iter()
                .map(|slot| slot.saturating_add(split))
                .collect(),
            referrers_first: Vec::new(),
            starts,
            edges,
        };
        let mut anchored = HashMap::<u32, u64>::default();
        for (content, base) in sides.iter().zip([0, split]) {
            for anchor in content.model.header().anchors() {
                let instances = anchor
                    .numbers()
                    .into_iter()
                    .map(|number| content.model.get(number));
                for (instance, index) in instances.zip(0_u32..) {
                    let Some(instance) = instance else { continue };
                    *anchored.entry(base + instance.slot()).or_default() ^=
                        hasher.hash_one((anchor.name(), index));
                }
            }
        }
        graph.find_deep_keys(&anchored);
        graph
    }

    pub(super) fn edges(&self, node: u32) -> &[Edge] {
        &self.edges[self.starts[node as usize]..self.starts[node as usize + 1]]
    }

    pub(super) fn side(&self, node: u32) -> usize {
        usize::from(node >= self.split)
    }

    pub(super) fn of(&self, node: u32) -> &Features {
        &self.features[node as usize]
    }

    fn references(&self, node: u32) -> impl Iterator<Item = Edge> {
        self.edges(node)
            .iter()
            .copied()
            .take_while(|edge| !edge.is_to_referrer())
    }

    /// Computes the [`DEEP`] keys and `referrers_first`. For a node in a cycle, the key covers its
    /// own values, the size of the cycle and its targets outside the cycle.
    fn find_deep_keys(&mut self, anchored: &HashMap<u32, u64>) {
        let mut deeps = vec![NONE; self.features.len()];
        let mut heights = vec![0_u32; self.features.len()];
        let (mut interner, mut found) = (Interner::default(), Vec::new());
        self.for_each_component(|component| {
            for &node in component {
                let (mut sum, mut height) = (anchored.get(&node).copied().unwrap_or(0), 0);
                for Edge { other, role } in self.references(node) {
                    sum = sum.wrapping_add(mix(
                        u64::from(role) << 32 | u64::from(deeps[other as usize])
                    ));
                    height = height.max(heights[other as usize] + 1);
                }
                let own = u64::from(self.of(node).keys[OWN]) << 32 | component.len() as u64;
                found.push((node, interner.number(mix_with(mix(own), sum)), height));
            }
            for (node, deep, height) in found.drain(..) {
                (deeps[node as usize], heights[node as usize]) = (deep, height);
            }
        });
        for (features, deep) in self.features.iter_mut().zip(deeps) {
            features.keys[DEEP] = deep;
        }
        self.key_counts[DEEP] = interner.0.len();
        self.referrers_first = (0..self.split)
            .filter(|&node| self.of(node).kind != NONE)
            .collect();
        self.referrers_first
            .sort_by_key(|&node| std::cmp::Reverse(heights[node as usize]));
    }

    /// Visits each strongly connected component after those that it refers to (Tarjan's algorithm).
    fn for_each_component(&self, mut visit: impl FnMut(&[u32])) {
        const DONE: u32 = u32::MAX;
        // The node's position in `open` plus one, or 0 if it has not been visited.
        let mut ranks = vec![0_u32; self.features.len()];
        let (mut open, mut path) = (Vec::new(), Vec::new());
        for start in 0..self.features.len() as u32 {
            let mut next = Some(start).filter(|&start| ranks[start as usize] == 0);
            loop {
                if let Some(node) = next.take() {
                    open.push(node);
                    ranks[node as usize] = open.len() as u32;
                    path.push((node, open.len() as u32, self.references(node)));
                }
                let Some((node, lowest, references)) = path.last_mut() else {
                    break;
                };
                if let Some(edge) = references.next() {
                    match ranks[edge.other as usize] {
                        0 => next = Some(edge.other),
                        rank => *lowest = rank.min(*lowest),
                    }
                    continue;
                }
                let (rank, lowest) = (ranks[*node as usize], *lowest);
                path.pop();
                if lowest == rank {
                    visit(&open[rank as usize - 1..]);
                    open.drain(rank as usize - 1..)
                        .for_each(|node| ranks[node as usize] = DONE);
                } else if let Some((_, above, _)) = path.last_mut() {
                    *above = lowest.min(*above);
                }
            }
        }
    }
}

/// The start of each node's edges, and the edges: for each node its references, then its referrers.
fn adjacency_lists(count: usize, batches: &[(u32, Vec<(u32, Edge)>)]) -> (Vec<usize>, Vec<Edge>) {
    let references = batches.iter().flat_map(|(base, references)| {
        references
            .iter()
            .map(move |(from, edge)| (base + from, base + edge.other, edge.role))
    });
    let ends = references
        .clone()
        .chain(references.map(|(from, to, role)| (to, from, role | 1)));
    let mut starts = vec![0; count + 2];
    ends.clone()
        .for_each(|(node, ..)| starts[node as usize + 2] += 1);
    for node in 2..starts.len() {
        starts[node] += starts[node - 1];
    }
    let mut edges = vec![Edge::default(); starts[count + 1]];
    ends.for_each(|(node, other, role)| {
        let next = &mut starts[node as usize + 1];
        edges[*next] = Edge { other, role };
        *next += 1;
    });
    (starts, edges)
}
