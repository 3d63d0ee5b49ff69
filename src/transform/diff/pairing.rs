//! Pairs the nodes of two models by partition refinement, and by a heuristic choice where
//! refinement leaves several candidates.

use super::graph::{DEEP, Graph, KEYS, NAME, OWN};
use super::partition::Partition;
use super::sides::NONE;

/// Refinement can separate a changed node from its partner. A later round pairs the two.
const ROUNDS: usize = 3;
/// How many candidates for a node are taken from its class, and from each list of equal keys.
const CANDIDATES: usize = 16;

/// Which kind of evidence splits the classes first.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Evidence {
    Values,
    /// Better where values have swapped places, as when a part is moved by its own width and new
    /// corners land on old ones.
    References,
}

/// For each slot of the first model, that of its partner in the second.
pub(super) fn pair(graph: &Graph, first: Evidence) -> Vec<u32> {
    let mut partition = Partition::new(graph);
    for round in 0..ROUNDS {
        let unpaired = partition.unpaired().count();
        partition.regroup();
        if round > 0 || first == Evidence::References {
            partition.refine();
            partition.use_values_referrers_first();
        } else {
            partition.use_values();
        }
        Chooser::new(graph, &partition).choose_all(&mut partition);
        let left = partition.unpaired().count();
        if left == unpaired || left == 0 {
            break;
        }
    }
    let slot = |&partner: &u32| {
        if partner == NONE {
            NONE
        } else {
            partner - graph.split
        }
    };
    partition.partners[..graph.split as usize]
        .iter()
        .map(slot)
        .collect()
}

/// Picks partners within the classes that refinement cannot split further.
struct Chooser<'g> {
    graph: &'g Graph,
    /// For each key, linked lists of the unpaired nodes of the second model with the same value.
    heads: [Vec<u32>; KEYS],
    nexts: Vec<[u32; KEYS]>,
    /// For each deep key, how many more unpaired nodes have it in the second model than the first.
    surplus: Vec<i32>,
}

impl<'g> Chooser<'g> {
    fn new(graph: &'g Graph, partition: &Partition<'_>) -> Self {
        let mut chooser = Self {
            graph,
            heads: graph.key_counts.map(|count| vec![NONE; count]),
            nexts: vec![[NONE; KEYS]; graph.features.len() - graph.split as usize],
            surplus: vec![0; graph.key_counts[DEEP]],
        };
        for node in partition.unpaired().rev() {
            let keys = graph.of(node).keys;
            chooser.surplus[keys[DEEP] as usize] += [-1, 1][graph.side(node)];
            if let Some(slot) = node.checked_sub(graph.split) {
                for (level, next) in chooser.nexts[slot as usize].iter_mut().enumerate() {
                    *next =
                        std::mem::replace(&mut chooser.heads[level][keys[level] as usize], node);
                }
            }
        }
        chooser
    }

    /// Referrers go first, since pairing them also pairs the nodes that they refer to.
    fn choose_all(&mut self, partition: &mut Partition<'_>) {
        let mut candidates = Vec::new();
        for &node in &self.graph.referrers_first {
            if let Some(class) = partition.class_of(node)
                && let Some(partner) = self.partner(partition, class, node, &mut candidates)
            {
                let (own, other) = (self.deep(node), self.deep(partner));
                self.surplus[own] += 1;
                self.surplus[other] -= 1;
                partition.choose(class, [node, partner]);
            }
        }
    }

    fn deep(&self, node: u32) -> usize {
        self.graph.of(node).keys[DEEP] as usize
    }

    fn partner(
        &mut self,
        partition: &Partition<'_>,
        class: u32,
        node: u32,
        candidates: &mut Vec<u32>,
    ) -> Option<u32> {
        let graph = self.graph;
        let (others, same_number) = (partition.nodes(class, 1), graph.same_number[node as usize]);
        let is_in_class = |&other: &u32| other != NONE && partition.class_of(other) == Some(class);
        candidates.clear();
        candidates.extend(Some(same_number).filter(is_in_class));
        candidates.extend(others.iter().take(CANDIDATES));
        for level in (0..KEYS).filter(|_| others.len() > CANDIDATES) {
            if candidates
                .iter()
                .all(|&other| self.deep(other) != self.deep(node))
            {
                self.add_equals(partition, node, level, candidates);
                candidates.retain(is_in_class);
            }
        }
        if let Some(&twin) = candidates
            .iter()
            .find(|&&other| self.deep(other) == self.deep(node))
        {
            return Some(twin);
        }
        let is_linked = partition.is_linked(class);
        let is_settled = is_linked && others.len() == partition.nodes(class, 0).len();
        let is_root = |node| {
            !graph
                .edges(node)
                .last()
                .is_some_and(|edge| edge.is_to_referrer())
        };
        let own = graph.of(node);
        // A node is not paired with a merely similar one while an exact twin is available for it.
        let is_plausible = |&&other: &&u32| {
            is_settled
                || self.surplus[self.deep(node)] < 0
                    && self.surplus[self.deep(other)] > 0
                    && (is_linked || other == same_number || is_root(node) && is_root(other))
                    && own.similarity(graph.of(other)) >= 0
        };
        let score = |&&other: &&u32| {
            let equal_keys =
                [OWN, NAME].map(|level| own.keys[level] == graph.of(other).keys[level]);
            let is_spare = self.surplus[self.deep(other)] > 0;
            (
                is_spare,
                equal_keys,
                self.equal_targets(node, other),
                own.similarity(graph.of(other)),
            )
        };
        candidates
            .iter()
            .rev()
            .filter(is_plausible)
            .max_by_key(score)
            .copied()
    }

    /// How many of the first edges of two nodes lead, in the same role, to equal deep keys.
    fn equal_targets(&self, node: u32, other: u32) -> usize {
        let pairs = self
            .graph
            .edges(node)
            .iter()
            .zip(self.graph.edges(other))
            .take(CANDIDATES);
        pairs
            .filter(|(a, b)| a.role == b.role && self.deep(a.other) == self.deep(b.other))
            .count()
    }

    /// Adds the first unpaired nodes that share a key with `node`, and unlinks paired ones it
    /// meets.
    fn add_equals(
        &mut self,
        partition: &Partition<'_>,
        node: u32,
        level: usize,
        candidates: &mut Vec<u32>,
    ) {
        let index = |node: u32| (node - self.graph.split) as usize;
        let head = &mut self.heads[level][self.graph.of(node).keys[level] as usize];
        let (mut previous, mut current, end) = (NONE, *head, candidates.len() + CANDIDATES);
        while current != NONE && candidates.len() < end {
            let next = self.nexts[index(current)][level];
            if partition.class_of(current).is_some() {
                candidates.push(current);
                previous = current;
            } else if previous == NONE {
                *head = next;
            } else {
                self.nexts[index(previous)][level] = next;
            }
            current = next;
        }
    }
}
