//! Partitions the nodes into classes of possible partners, and refines the classes into pairs.
//!
//! This is colour refinement with Hopcroft's rule, which takes O(m log n), adapted to tolerate
//! differences: a class splits its neighbours only if it has equally many nodes from both models. A
//! changed node is therefore paired through its unchanged neighbours, and the change does not
//! spread to them.

use std::collections::VecDeque;
use std::ops::Range;

use super::graph::{Graph, KEYS, mix};
use super::sides::NONE;

#[derive(Clone, Default)]
struct Class {
    /// Its nodes from each model, as ranges of `Partition::members`.
    sides: [Range<u32>; 2],
    /// Whether it has already been used to split its neighbours.
    is_processed: bool,
    is_queued: bool,
    /// Whether its nodes have neighbours in common, and not just a type.
    is_linked: bool,
}

impl Class {
    fn counts(&self) -> [usize; 2] {
        [self.sides[0].len(), self.sides[1].len()]
    }
}

pub(super) struct Partition<'g> {
    graph: &'g Graph,
    /// The partner of each node, or `NONE`.
    pub(super) partners: Vec<u32>,
    /// Whether classes are also split by the values of their nodes.
    uses_values: bool,
    classes: Vec<Class>,
    members: Vec<u32>,
    /// The class of each node that has no partner, and its place among the members.
    locations: Vec<(u32, u32)>,
    /// Pairs that have yet to split their neighbours, each by its node in the first model. They are
    /// the most reliable evidence, and so go before `new_classes`.
    new_pairs: Vec<u32>,
    new_classes: VecDeque<u32>,
}

impl<'g> Partition<'g> {
    pub(super) fn new(graph: &'g Graph) -> Self {
        Self {
            graph,
            partners: vec![NONE; graph.features.len()],
            uses_values: false,
            classes: Vec::new(),
            members: Vec::new(),
            locations: vec![(NONE, 0); graph.features.len()],
            new_pairs: Vec::new(),
            new_classes: VecDeque::new(),
        }
    }

    /// The nodes that have no partner.
    pub(super) fn unpaired(&self) -> impl DoubleEndedIterator<Item = u32> {
        let nodes = 0..self.partners.len() as u32;
        nodes.filter(|&node| {
            self.partners[node as usize] == NONE && self.graph.of(node).kind != NONE
        })
    }

    /// Discards the classes but keeps the pairs, and makes one class of the unpaired nodes per
    /// type.
    pub(super) fn regroup(&mut self) {
        let graph = self.graph;
        self.members = self.unpaired().collect();
        self.members.sort_by_key(|&node| graph.of(node).kind);
        self.classes.clear();
        let mut start = 0;
        for nodes in self
            .members
            .chunk_by(|&a, &b| graph.of(a).kind == graph.of(b).kind)
        {
            let middle = start + nodes.partition_point(|&node| node < graph.split) as u32;
            let end = start + nodes.len() as u32;
            for (&node, place) in nodes.iter().zip(start..) {
                self.locations[node as usize] = (self.classes.len() as u32, place);
            }
            self.classes.push(Class {
                sides: [start..middle, middle..end],
                ..Class::default()
            });
            start = end;
        }
        let neighbours = self.members.iter().flat_map(|&node| graph.edges(node));
        let pairs = neighbours.map(|edge| (edge.other, self.partners[edge.other as usize]));
        self.new_pairs = pairs
            .filter(|pair| pair.1 != NONE)
            .map(|(a, b)| a.min(b))
            .collect();
        self.new_pairs.sort_unstable();
        self.new_pairs.dedup();
        (0..self.classes.len() as u32).for_each(|class| self.pair_or_queue(class));
    }

    /// Splits all classes, and from now on each new class, by the values of their nodes.
    pub(super) fn use_values(&mut self) {
        self.uses_values = true;
        (0..self.classes.len() as u32).for_each(|class| self.split_by_values(class));
        self.refine();
    }

    /// Like `use_values`, but splits the classes of referrers before those of their targets.
    pub(super) fn use_values_referrers_first(&mut self) {
        self.uses_values = true;
        let mut is_unsplit = vec![true; self.classes.len()];
        for &node in &self.graph.referrers_first {
            if let Some(class) = self.class_of(node)
                && is_unsplit
                    .get_mut(class as usize)
                    .is_some_and(std::mem::take)
            {
                self.split_by_values(class);
                self.refine();
            }
        }
    }

    fn split_by_values(&mut self, class: u32) {
        let mut nodes = [self.nodes(class, 0), self.nodes(class, 1)].concat();
        let first_new = self.classes.len() as u32;
        self.cut_by_values(class, &mut nodes, self.is_linked(class));
        self.queue_pieces(class, first_new);
    }

    pub(super) fn class_of(&self, node: u32) -> Option<u32> {
        Some(self.locations[node as usize].0).filter(|&class| class != NONE)
    }

    pub(super) fn nodes(&self, class: u32, side: usize) -> &[u32] {
        let range = &self.classes[class as usize].sides[side];
        &self.members[range.start as usize..range.end as usize]
    }

    pub(super) fn is_linked(&self, class: u32) -> bool {
        self.classes[class as usize].is_linked
    }

    /// Pairs two nodes of a class, and refines the other classes accordingly.
    pub(super) fn choose(&mut self, class: u32, pair: [u32; 2]) {
        self.cut(class, &pair, true);
        self.pair_or_queue(class);
        self.refine();
    }

    pub(super) fn refine(&mut self) {
        let (mut splitter, mut touches) = (Vec::new(), Vec::new());
        loop {
            splitter.clear();
            if let Some(node) = self.new_pairs.pop() {
                splitter.extend([node, self.partners[node as usize]]);
            } else if let Some(index) = self.new_classes.pop_front() {
                let class = &mut self.classes[index as usize];
                class.is_queued = false;
                if class.is_processed || class.counts()[0] != class.counts()[1] {
                    continue;
                }
                class.is_processed = true;
                (0..2).for_each(|side| splitter.extend(self.nodes(index, side)));
            } else {
                return;
            }
            self.split_neighbours(&splitter, &mut touches);
        }
    }

    /// Splits the classes of the neighbours of `splitter` by the roles of their edges to it.
    ///
    /// `touches` is a scratch buffer of (class, hash of roles, neighbour).
    fn split_neighbours(&mut self, splitter: &[u32], touches: &mut Vec<(u32, u64, u32)>) {
        touches.clear();
        for edge in splitter.iter().flat_map(|&node| self.graph.edges(node)) {
            if let Some(class) = self.class_of(edge.other) {
                touches.push((class, mix(u64::from(edge.role) + 1), edge.other));
            }
        }
        touches.sort_unstable_by_key(|&(.., node)| node);
        touches.dedup_by(|later, first| {
            let is_same = later.2 == first.2;
            if is_same {
                first.1 = first.1.wrapping_add(later.1);
            }
            is_same
        });
        touches.sort_unstable();
        let (mut nodes, mut one_sided) = (Vec::new(), Vec::new());
        for touched in touches.chunk_by(|a, b| a.0 == b.0) {
            let (class, first_new) = (touched[0].0, self.classes.len() as u32);
            one_sided.clear();
            for alike in touched.chunk_by(|a, b| a.1 == b.1) {
                nodes.clear();
                nodes.extend(alike.iter().map(|&(.., node)| node));
                one_sided.extend(self.cut_neighbours(class, &mut nodes));
            }
            // Nodes that only moved within a list are still likelier partners than any others.
            self.cut_neighbours(class, &mut one_sided);
            self.queue_pieces(class, first_new);
        }
    }

    fn counts(&self, nodes: &[u32]) -> [usize; 2] {
        let seconds = nodes.iter().map(|&node| self.graph.side(node)).sum();
        [nodes.len() - seconds, seconds]
    }

    /// Moves nodes with a common neighbour out of their class. Returns those that stay because they
    /// all come from one model.
    fn cut_neighbours<'n>(&mut self, class: u32, nodes: &'n mut Vec<u32>) -> &'n [u32] {
        if self.uses_values && nodes.len() > 2 {
            self.cut_by_values(class, nodes, true);
        }
        if !self.counts(nodes).contains(&0) {
            self.cut(class, nodes, true);
            nodes.clear();
        }
        nodes
    }

    /// Moves out each group of equal nodes that has equally many from both models. The rest stay in
    /// `nodes`.
    fn cut_by_values(&mut self, class: u32, nodes: &mut Vec<u32>, is_linked: bool) {
        for level in 0..KEYS {
            if self.counts(nodes).contains(&0) {
                return;
            }
            let keyed = nodes
                .drain(..)
                .map(|node| (self.graph.of(node).keys[level], node));
            let mut keyed: Vec<_> = keyed.collect();
            keyed.sort_unstable();
            for equals in keyed.chunk_by(|a, b| a.0 == b.0) {
                let start = nodes.len();
                nodes.extend(equals.iter().map(|&(_, node)| node));
                let [firsts, seconds] = self.counts(&nodes[start..]);
                if firsts == seconds {
                    self.cut(class, &nodes[start..], is_linked);
                    nodes.truncate(start);
                }
            }
        }
    }

    /// Moves nodes of both models from a class to a new class, or pairs them if they are just two.
    fn cut(&mut self, class: u32, nodes: &[u32], is_linked: bool) {
        let new = if nodes.len() == 2 {
            NONE
        } else {
            self.classes.len() as u32
        };
        let old = &mut self.classes[class as usize];
        if new != NONE && nodes.len() == old.counts().iter().sum() {
            old.is_linked = is_linked;
            return;
        }
        let ends = [old.sides[0].end, old.sides[1].end];
        for &node in nodes {
            let side = &mut old.sides[self.graph.side(node)];
            side.end -= 1;
            let (place, last) = (
                self.locations[node as usize].1,
                self.members[side.end as usize],
            );
            self.members.swap(place as usize, side.end as usize);
            self.locations[last as usize].1 = place;
            self.locations[node as usize] = (new, side.end);
        }
        if let [a, b] = *nodes {
            (self.partners[a as usize], self.partners[b as usize]) = (b, a);
            self.new_pairs.push(a.min(b));
        } else {
            let sides = [0, 1].map(|side| old.sides[side].end..ends[side]);
            self.classes.push(Class {
                sides,
                is_linked,
                ..Class::default()
            });
        }
    }

    /// Queues the pieces that a class was split into. If the class was already processed, its
    /// largest piece adds no information and is skipped (Hopcroft's rule).
    fn queue_pieces(&mut self, class: u32, first_new: u32) {
        let pieces = (first_new..self.classes.len() as u32).chain([class]);
        if std::mem::take(&mut self.classes[class as usize].is_processed) {
            let size = |&piece: &u32| self.classes[piece as usize].counts().iter().sum::<usize>();
            let largest = pieces.clone().max_by_key(size).unwrap_or(class);
            self.classes[largest as usize].is_processed = true;
        }
        pieces.for_each(|piece| self.pair_or_queue(piece));
    }

    fn pair_or_queue(&mut self, index: u32) {
        let class = &mut self.classes[index as usize];
        match class.counts() {
            [1, 1] if class.is_linked => {
                let pair = [0, 1].map(|side| self.nodes(index, side)[0]);
                self.cut(index, &pair, true);
            }
            [firsts @ (1..), seconds]
                if firsts == seconds && !class.is_processed && !class.is_queued =>
            {
                class.is_queued = true;
                self.new_classes.push_back(index);
            }
            _ => {}
        }
    }
}
