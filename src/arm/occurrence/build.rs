//! Builds the assembly tree from usages, cuts its cycles and finds its roots.

use std::borrow::Cow;

use foldhash::HashSet;

use super::basis::Basis;
use super::names::{brief, is_placeholder, name_of_usage, stem};
use super::tree::{AssemblyTree, Edge, Entry};
use super::usage::{component_of, occurrence_of, related, relating, usages};
use super::{OccurrenceKind, ProductOccurrence, ProductView, Quantity};
use crate::arm::Found;
use crate::arm::faults::{diagnose, expect, malformed};
use crate::arm::found::locate;
use crate::arm::nature::Nature;
use crate::arm::reading::Reading;
use crate::schema::NameKey;
use crate::{
    Code, Diagnostic, Error, ErrorKind, Instance, InstanceId, Model, Result, Severity, mim,
};

/// The message about a cycle names at most this many nodes at each end.
const PATH_ENDS: usize = 8;

/// A usage with both ends and its quantity read.
struct ResolvedUsage<'m> {
    usage: Instance<'m>,
    assembly: Instance<'m>,
    definition: Instance<'m>,
    occurrence: Option<Instance<'m>>,
    quantity: Quantity,
}

/// If the budget is exceeded, the tree is empty and has that error as a diagnostic.
fn build<'m>(model: &'m Model<'_>, of_functions: bool) -> AssemblyTree<'m> {
    let mut tree = AssemblyTree::empty();
    if let Err(error) = tree.fill(model, of_functions) {
        tree = AssemblyTree::empty();
        tree.diagnostics.push(diagnose(&error, Severity::Error));
    }
    tree.diagnostics = locate(model, tree.diagnostics);
    let missed = ProductOccurrence::not_understood(model);
    tree.diagnostics.splice(..0, missed);
    tree
}

impl<'m> ResolvedUsage<'m> {
    /// `None` for a usage that belongs to the other tree (parts or functions), and for a specified
    /// usage, whose item other usages already count.
    fn of(
        reading: &mut Reading<'m>,
        usage: Instance<'m>,
        of_functions: bool,
    ) -> Result<Option<Self>> {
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
        if reading.nature(definition).is_function() != of_functions {
            return Ok(None);
        }
        let quantity = kind.quantity();
        let quantity = quantity.ok_or_else(|| malformed(usage, "its limits differ in unit"))?;
        if !quantity.is_possible() {
            return Err(malformed(usage, &format!("{quantity} is no quantity")));
        }
        if occurrence == Some(definition) {
            definition = Basis::definition_of(reading, definition);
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
    /// Builds the tree.
    ///
    /// # Errors
    /// If an assembly contains itself, which the error shows as a path, if a usage lacks an end or
    /// its quantity, or if the products share more than the limit allows.
    pub fn new(model: &'m Model<'_>) -> Result<Self> {
        let tree = Self::recover(model);
        let mut diagnostics = tree.diagnostics.iter();
        let kind = match diagnostics.find(|it| it.severity() == Severity::Error) {
            None => return Ok(tree),
            Some(error) if error.code() == Code::LIMIT => ErrorKind::Limit,
            Some(_) => ErrorKind::InvalidInstance,
        };
        Err(Error::from_diagnostics(kind, tree.diagnostics))
    }

    /// Builds the tree, and skips the usages that make [`new`](Self::new) fail. Each of those is an
    /// error in [`diagnostics`](Self::diagnostics).
    ///
    /// ```
    /// use part21::{Code, arm::AssemblyTree};
    /// let mut model = part21::open("test-data/trailer.stp")?;
    /// // Makes the trailer (#8) a component of its own axle.
    /// model.set(318, "related_product_definition", part21::InstanceId::from(8))?;
    ///
    /// assert!(AssemblyTree::new(&model).is_err());
    /// let tree = AssemblyTree::recover(&model);
    /// assert!(tree.diagnostics().iter().any(|it| it.code() == Code::ASSEMBLY_CYCLE));
    /// # Ok::<(), part21::Error>(())
    /// ```
    pub fn recover(model: &'m Model<'_>) -> Self {
        build(model, false)
    }

    /// Builds the functional breakdown: a tree of functions, whose components are the functions
    /// that they use. Like [`recover`](Self::recover), it skips faulty usages.
    ///
    /// ```
    /// let model = part21::open("test-data/trailer.stp")?;
    /// let functions = part21::arm::AssemblyTree::of_functions(&model);
    /// assert_eq!(functions.roots().next().unwrap().label(), "braking");
    /// # Ok::<(), part21::Error>(())
    /// ```
    pub fn of_functions(model: &'m Model<'_>) -> Self {
        build(model, true)
    }

    /// Borrows the caller's tree, or builds one if there is none.
    pub(crate) fn or_recover<'t>(shared: Option<&'t Self>, model: &'m Model<'_>) -> Cow<'t, Self> {
        shared.map_or_else(|| Cow::Owned(Self::recover(model)), Cow::Borrowed)
    }

    /// Like [`of_functions`](Self::of_functions), for a caller that also builds the tree of parts.
    /// It skips the work if the model has no context for functions: the tree would be empty, and
    /// the tree of parts already reports the faulty usages.
    #[cfg(feature = "serde")]
    pub(crate) fn of_any_functions(model: &'m Model<'_>) -> Self {
        let mut contexts = model.all::<mim::ProductDefinitionContext>();
        let is_for_functions = |name: Cow<'_, str>| Nature::named(&name).is_function();
        match contexts.any(|it| it.name().is_ok_and(is_for_functions)) {
            true => Self::of_functions(model),
            false => Self::empty(),
        }
    }

    fn fill(&mut self, model: &'m Model<'_>, of_functions: bool) -> Result<()> {
        let mut reading = Reading::for_all(model);
        let usages: Vec<_> = usages(model).map(|it| it.instance()).collect();
        let runs = reading.in_runs(&usages, |reading, it| {
            reading.find(it, |reading, it| {
                ResolvedUsage::of(reading, it, of_functions)
            })
        })?;
        let uses = runs.into_iter().flatten();
        let uses = uses.filter_map(|it| self.take_object(it, Severity::Error)?);
        let uses = uses.collect();
        let replaced = self.connect(uses);

        // Add the definitions that no usage mentions. Those that are also relationships are
        // skipped: they are components of circuit boards (AP210), and so are occurrences.
        let [definition, relationship] = const {
            [
                NameKey::of("product_definition"),
                NameKey::of("product_definition_relationship"),
            ]
        };
        let others = model.slots_where(|it| it.is(definition) && !it.is(relationship));
        let wanted = if of_functions {
            Nature::Function
        } else {
            Nature::Part
        };
        for other in reading.allowance.bound(others).map(|slot| model.at(slot)) {
            if !other.is_removed() && reading.nature(other) == wanted {
                self.add_node(other);
            }
        }
        if !of_functions {
            self.mark_raw_materials(model);
            let has_mapped_items = model.all::<mim::MappedItem>().next().is_some();
            self.read_shapes(&mut reading, has_mapped_items);
            self.diagnostics.append(&mut reading.warnings);
        }

        let definitions: Vec<_> = self.nodes.values().map(|it| it.instance).collect();
        let runs = reading.in_runs(&definitions, |reading, it| {
            reading.find(it, ProductView::gather)
        })?;
        for (node, product) in runs.into_iter().flatten().enumerate() {
            if let Some(product) = self.take_object(product, Severity::Warning) {
                self.nodes[node].product = product;
            }
        }
        self.cut_cycles();
        self.find_roots(&replaced);
        self.borrow_names(&reading);
        reading.allowance.check()
    }

    fn mark_raw_materials(&mut self, model: &'m Model<'_>) {
        for option in model.all::<mim::MakeFromUsageOption>() {
            if let (Ok(made), Ok(material)) = (relating(**option), related(**option))
                && let Some(entry) = self.nodes.get_mut(&(0, material.id()))
            {
                entry.is_raw_material |= made != material;
            }
        }
    }

    /// Returns the object, and records its warnings or its error as diagnostics.
    fn take_object<T>(&mut self, result: Result<Found<'m, T>>, severity: Severity) -> Option<T> {
        let note = |error| self.diagnostics.push(diagnose(&error, severity));
        let found = result.map_err(note).ok()?;
        self.diagnostics.extend(found.warnings);
        Some(found.object)
    }

    /// Adds an edge for each usage. An occurrence that has components of its own replaces its
    /// definition in the tree. Returns the definitions that were replaced.
    fn connect(&mut self, uses: Vec<ResolvedUsage<'m>>) -> HashSet<InstanceId> {
        let assemblies: HashSet<_> = uses.iter().map(|it| it.assembly.slot()).collect();
        let mut replaced = HashSet::default();
        for it in uses {
            let stand_in = it.occurrence.filter(|it| assemblies.contains(&it.slot()));
            let component = stand_in.unwrap_or(it.definition);
            if component != it.definition {
                replaced.insert(it.definition.id());
            }
            let (assembly, node) = (self.add_node(it.assembly), self.add_node(component));
            self.nodes[assembly].edges.push(Edge {
                usage: it.usage,
                node,
                quantity: it.quantity,
                mappings: Vec::new(),
            });
        }
        replaced
    }

    fn add_node(&mut self, instance: Instance<'m>) -> usize {
        let entry = self.nodes.entry((0, instance.id()));
        let index = entry.index();
        entry.or_insert_with(|| Entry {
            instance,
            product: ProductView::blank(),
            edges: Vec::new(),
            has_body: false,
            is_raw_material: false,
            borrowed_name: None,
        });
        index
    }

    fn cut_cycles(&mut self) {
        // From the roots first, so that a cycle is cut at its lowest usage.
        let is_used = self.used();
        let roots = (0..self.nodes.len()).filter(|&it| !is_used[it]);
        self.order_from(roots.chain(0..self.nodes.len()));
    }

    /// Appends the nodes reachable from `starts` to `bottom_up`, and removes each usage that closes
    /// a cycle. The depth-first search uses an explicit stack, so a deep tree cannot overflow the
    /// call stack.
    pub(super) fn order_from(&mut self, starts: impl IntoIterator<Item = usize>) {
        let mut visits = vec![Visit::NotYet; self.nodes.len()];
        let mut path: Vec<(usize, usize)> = Vec::new();
        let mut cut = HashSet::default();
        for start in starts {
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
                        let cycle = self.cycle_error(&path[from..]).about(edge.usage.id());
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

    fn cycle_error(&self, path: &[(usize, usize)]) -> Diagnostic {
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

    /// Names each nameless node after its first usage, or else after its parent assembly.
    fn borrow_names(&mut self, reading: &Reading<'_>) {
        let is_nameless = |tree: &Self, node: usize| {
            let product = &tree.nodes[node].product;
            // A product that could not be read has empty fields, but may have a name in the file.
            let was_read = product.product_origin().is_some();
            was_read && is_placeholder(product.name()) && is_placeholder(product.id())
        };
        for at in (0..self.bottom_up.len()).rev() {
            let assembly = self.bottom_up[at];
            for at in 0..self.nodes[assembly].edges.len() {
                let edge = &self.nodes[assembly].edges[at];
                let node = edge.node;
                if self.nodes[node].borrowed_name.is_some() || !is_nameless(self, node) {
                    continue;
                }
                let outer = brief(self.at(assembly).label());
                let outer = Some(&*outer).filter(|it| !is_placeholder(it));
                // Ignore a usage name that is only the assembly's name and a counter, as `wheel.1`.
                let own = name_of_usage(reading, edge.usage).filter(|name| {
                    let counter = outer.and_then(|outer| name.strip_prefix(outer));
                    counter.is_none_or(|it| !stem(it).is_empty())
                });
                self.nodes[node].borrowed_name = own.or(outer.map(str::to_owned));
            }
        }
    }

    fn find_roots(&mut self, replaced: &HashSet<InstanceId>) {
        let is_used = self.used();
        let is_top =
            |&it: &usize| !is_used[it] && !replaced.contains(&self.nodes[it].instance.id());
        let tops = (0..self.nodes.len()).filter(is_top);
        // The roots are the assemblies; if there are none, the parts; if none, the raw materials.
        let rank = |&it: &usize| {
            (
                !self.nodes[it].is_raw_material,
                !self.nodes[it].edges.is_empty(),
            )
        };
        let best = tops.clone().map(|it| rank(&it)).max();
        (self.roots, self.unattached) = tops.partition(|it| Some(rank(it)) == best);
    }
}
