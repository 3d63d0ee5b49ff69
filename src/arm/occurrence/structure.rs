//! From usages to an assembly tree without cycles.

use foldhash::HashSet;
use indexmap::IndexMap;

use super::context::Nature;
use super::tree::{AssemblyTree, Edge, Entry};
use super::{
    Basis, OccurrenceKind, ProductView, Quantity, component_of, occurrence_of, related, relating,
    usages,
};
use crate::arm::found::locate;
use crate::arm::reading::{Reading, expect, malformed};
use crate::schema::NameKey;
use crate::{Code, Diagnostic, Instance, InstanceId, Model, Result, mim};

/// Nodes at each end of a cycle that its message names.
const PATH_ENDS: usize = 8;

/// What a usage puts into an assembly.
struct Use<'m> {
    usage: Instance<'m>,
    assembly: Instance<'m>,
    definition: Instance<'m>,
    occurrence: Option<Instance<'m>>,
    quantity: Quantity,
}

pub(super) fn build<'m>(model: &'m Model<'_>) -> AssemblyTree<'m> {
    let reading = Reading::for_all();
    let mut tree = AssemblyTree {
        nodes: IndexMap::default(),
        roots: Vec::new(),
        unattached: Vec::new(),
        bottom_up: Vec::new(),
        diagnostics: Vec::new(),
    };
    let usages: Vec<_> = usages(model).map(|it| it.instance()).collect();
    let mut runs = reading.in_runs(&usages, read_uses);
    let uses = || runs.iter().flat_map(|run| &run.0);
    let occurrences: HashSet<_> = uses()
        .filter_map(|it| it.occurrence)
        .map(Instance::slot)
        .collect();
    let assemblies: HashSet<_> = uses()
        .map(|it| it.assembly.slot())
        .filter(|it| occurrences.contains(it))
        .collect();
    let mut replaced = HashSet::default();
    for (uses, diagnostics) in &mut runs {
        tree.diagnostics.append(diagnostics);
        for Use {
            usage,
            assembly,
            definition,
            occurrence,
            quantity,
        } in uses.drain(..)
        {
            // An occurrence with components of its own stands in for its definition.
            let occurrence = occurrence.filter(|it| assemblies.contains(&it.slot()));
            replaced.extend(
                occurrence
                    .filter(|&it| it != definition)
                    .map(|_| definition.id()),
            );
            let (assembly, node) = (
                tree.enter(assembly),
                tree.enter(occurrence.unwrap_or(definition)),
            );
            tree.nodes[assembly].edges.push(Edge {
                usage,
                node,
                quantity,
            });
        }
    }
    // A component of a circuit board is a definition and a relationship, and is an occurrence.
    let [definition, relationship] = const {
        [
            NameKey::of("product_definition"),
            NameKey::of("product_definition_relationship"),
        ]
    };
    let others = model.slots_where(|it| it.is(definition) && !it.is(relationship));
    for other in others.into_iter().map(|slot| model.at(slot)) {
        if !other.is_removed() && reading.natures.of(other) == Nature::Part {
            tree.enter(other);
        }
    }
    let definitions: Vec<_> = tree.nodes.values().map(|it| it.instance).collect();
    let mut entries = tree.nodes.values_mut();
    for (products, warnings) in reading.in_runs(&definitions, read_products) {
        products
            .into_iter()
            .zip(&mut entries)
            .for_each(|(product, entry)| entry.product = product);
        tree.diagnostics.extend(warnings);
    }
    tree.cut_cycles();
    tree.find_roots(&replaced);
    tree.diagnostics = locate(model, tree.diagnostics);
    tree
}

fn read_products<'m>(
    reading: &mut Reading<'m>,
    definitions: &[Instance<'m>],
) -> (Vec<ProductView>, Vec<Diagnostic>) {
    let products = definitions.iter().map(|&definition| {
        let product = ProductView::gather(reading, definition);
        reading.keep(product).unwrap_or_else(ProductView::blank)
    });
    (products.collect(), std::mem::take(&mut reading.warnings))
}

fn read_uses<'m>(
    reading: &mut Reading<'m>,
    usages: &[Instance<'m>],
) -> (Vec<Use<'m>>, Vec<Diagnostic>) {
    let mut uses = Vec::with_capacity(usages.len());
    for &usage in usages {
        match Use::of(reading, usage) {
            Ok(counted) => uses.extend(counted),
            Err(error) => {
                let error = Diagnostic::error(Code::MODULE_MAPPING, error.to_string());
                reading.warnings.push(error.about(usage.id()));
            }
        }
    }
    (uses, std::mem::take(&mut reading.warnings))
}

impl<'m> Use<'m> {
    /// A function is no part, and a specified usage points at what other usages already count.
    fn of(reading: &mut Reading<'m>, usage: Instance<'m>) -> Result<Option<Self>> {
        if usage
            .cast::<mim::SpecifiedHigherUsageOccurrence>()
            .is_some()
        {
            return Ok(None);
        }
        let view: mim::AssemblyComponentUsage = expect(usage)?;
        let (assembly, occurrence) = (relating(**view)?, occurrence_of(reading, view));
        let (mut definition, kind) = match occurrence {
            Some(_) => (
                related(**view)?,
                OccurrenceKind::gather(reading, occurrence, Some(view))?,
            ),
            None => component_of(reading, view)?,
        };
        let is_function = reading.natures.of(definition).is_function();
        let Some(quantity) = kind.quantity().filter(|_| !is_function) else {
            return Ok(None);
        };
        if !quantity.is_finite()
            || quantity.min < 0.0
            || quantity.max.is_some_and(|it| it < quantity.min)
        {
            return Err(malformed(usage, &format!("{quantity} is no quantity")));
        }
        if occurrence == Some(definition)
            && let Some(Basis::Definition(basis)) = Basis::of(reading, definition)
        {
            definition = basis;
        }
        Ok(Some(Self {
            usage,
            assembly,
            definition,
            occurrence,
            quantity,
        }))
    }
}

#[derive(Clone, Copy)]
enum Visit {
    NotYet,
    /// At this position of the current path.
    Open(usize),
    Done,
}

impl<'m> AssemblyTree<'m> {
    fn enter(&mut self, instance: Instance<'m>) -> usize {
        let entry = self.nodes.entry(instance.id());
        let index = entry.index();
        entry.or_insert_with(|| Entry {
            instance,
            product: ProductView::blank(),
            edges: Vec::new(),
        });
        index
    }

    /// Searches depth first, on a stack of its own, and drops each usage that leads back up.
    fn cut_cycles(&mut self) {
        let mut visits = vec![Visit::NotYet; self.nodes.len()];
        let mut path: Vec<(usize, usize)> = Vec::new();
        let mut cut = HashSet::default();
        // From the roots first, so that a cycle is cut at its lowest usage.
        let is_used = self.used();
        let starts = (0..self.nodes.len()).filter(|&it| !is_used[it]);
        for start in starts.chain(0..self.nodes.len()) {
            if matches!(visits[start], Visit::NotYet) {
                visits[start] = Visit::Open(0);
                path.push((start, 0));
            }
            while let Some((node, next)) = path.last_mut() {
                let Some(edge) = self.nodes[*node].edges.get(*next) else {
                    visits[*node] = Visit::Done;
                    self.bottom_up.push(*node);
                    path.pop();
                    continue;
                };
                *next += 1;
                match visits[edge.node] {
                    Visit::NotYet => {
                        visits[edge.node] = Visit::Open(path.len());
                        path.push((edge.node, 0));
                    }
                    Visit::Open(from) => {
                        cut.insert(edge.usage.id());
                        let cycle = self.cycle(&path[from..]).about(edge.usage.id());
                        self.diagnostics.push(cycle);
                    }
                    Visit::Done => {}
                }
            }
        }
        for entry in self.nodes.values_mut().filter(|_| !cut.is_empty()) {
            entry.edges.retain(|edge| !cut.contains(&edge.usage.id()));
        }
    }

    fn cycle(&self, path: &[(usize, usize)]) -> Diagnostic {
        let name = |&(node, _): &(usize, usize)| format!("{:?}", self.at(node));
        let (head, rest) = path.split_at(path.len().min(PATH_ENDS));
        let (hidden, tail) = rest.split_at(rest.len().saturating_sub(PATH_ENDS));
        let gap = (!hidden.is_empty()).then(|| format!("({} more)", hidden.len()));
        let names = head
            .iter()
            .map(name)
            .chain(gap)
            .chain(tail.iter().chain(&path[..1]).map(name));
        let path = names.collect::<Vec<_>>().join(" → ");
        Diagnostic::error(
            Code::ASSEMBLY_CYCLE,
            format!("an assembly contains itself: {path}"),
        )
    }

    fn used(&self) -> Vec<bool> {
        let mut is_used = vec![false; self.nodes.len()];
        self.nodes
            .values()
            .flat_map(|it| &it.edges)
            .for_each(|edge| is_used[edge.node] = true);
        is_used
    }

    fn find_roots(&mut self, replaced: &HashSet<InstanceId>) {
        let is_used = self.used();
        let is_top =
            |&it: &usize| !is_used[it] && !replaced.contains(&self.nodes[it].instance.id());
        let tops = (0..self.nodes.len()).filter(is_top);
        (self.roots, self.unattached) = tops.partition(|&it| !self.nodes[it].edges.is_empty());
        if self.roots.is_empty() {
            std::mem::swap(&mut self.roots, &mut self.unattached);
        }
    }
}
