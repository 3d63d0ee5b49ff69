//! Finds where a style applies: everywhere, to one occurrence, or in one view.

use foldhash::{HashMap, HashSet};

use super::look::{Appearance, Look};
use crate::arm::AssemblyTree;
use crate::arm::faults::malformed;
use crate::arm::links::Link;
use crate::arm::reading::Reading;
use crate::cad::attributes::reference;
use crate::{Instance, InstanceId, Result};

/// Style contexts that are a view of the model rather than an occurrence in the assembly.
const VIEWS: [&str; 6] = [
    "draughting_model",
    "presentation_representation",
    "presentation_set",
    "presentation_layer_assignment",
    "camera_model",
    "group",
];

/// A style, or an invisibility, that applies only to one occurrence or in one view.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct ContextStyle {
    /// The styled item, or the invisibility.
    pub instance: InstanceId,
    /// The usages that lead to the occurrence, outermost first. They may start at any assembly.
    pub path: Vec<InstanceId>,
    /// The product definition that the path leads to.
    pub definition: Option<InstanceId>,
    /// The saved view or drawing to which it is confined.
    /// [`Styles::appearance`](super::Styles::appearance) leaves such a style out.
    pub view: Option<InstanceId>,
    /// The styled item. `None` if the style is for the whole occurrence.
    pub item: Option<InstanceId>,
    /// The appearance that it sets.
    #[cfg_attr(feature = "serde", serde(flatten))]
    pub appearance: Appearance,
    #[cfg_attr(feature = "serde", serde(skip))]
    pub(super) look: Look,
}

/// One step down the assembly tree.
#[derive(Clone, Copy, Debug)]
pub(super) struct Step {
    pub(super) usage: InstanceId,
    pub(super) assembly: InstanceId,
    component: InstanceId,
    /// Whether it is one of several mapped items that place the pieces of one usage.
    is_one_piece: bool,
}

/// The steps of a tree, by their usages and by their mapped items.
#[derive(Clone, Debug, Default)]
pub(super) struct Steps(HashMap<InstanceId, Step>);

impl Steps {
    pub(super) fn new(tree: &AssemblyTree<'_>) -> Self {
        let mut steps = HashMap::default();
        for node in tree.nodes() {
            for component in node.components() {
                let step = Step {
                    usage: component.usage().id(),
                    assembly: node.instance().id(),
                    component: component.node().instance().id(),
                    is_one_piece: false,
                };
                let is_one_piece = component.mappings().len() > 1;
                let items = component.mappings().iter().filter_map(|it| it.last());
                steps.extend(items.map(|it| {
                    (
                        it.item.id(),
                        Step {
                            is_one_piece,
                            ..step
                        },
                    )
                }));
                steps.insert(step.usage, step);
            }
        }
        Self(steps)
    }

    pub(super) fn get(&self, step: InstanceId) -> Option<&Step> {
        self.0.get(&step)
    }

    /// The instance that represents a usage or a mapped item in a style's path: the usage, unless
    /// the mapped item places only one of several pieces.
    fn path_entry(&self, instance: Instance<'_>) -> Option<InstanceId> {
        let step = self.get(instance.id())?;
        Some(if step.is_one_piece {
            instance.id()
        } else {
            step.usage
        })
    }

    /// Whether each step of `asked` equals that of `styled`, or is a mapped item of that usage.
    pub(super) fn paths_match(&self, asked: &[InstanceId], styled: &[InstanceId]) -> bool {
        let is_same = |(&asked, &styled)| {
            asked == styled || self.get(asked).is_some_and(|it| it.usage == styled)
        };
        asked.iter().zip(styled).all(is_same)
    }

    fn is_path(&self, path: &[InstanceId]) -> bool {
        path.windows(2).all(|pair| {
            let ends = self.get(pair[0]).zip(self.get(pair[1]));
            ends.is_some_and(|(upper, lower)| upper.component == lower.assembly)
        })
    }
}

/// Where a style applies, and to which item.
#[derive(Clone, Debug, Default)]
pub(super) struct Scope {
    path: Vec<InstanceId>,
    definition: Option<InstanceId>,
    view: Option<InstanceId>,
    item: Option<InstanceId>,
}

impl Scope {
    /// The scope of a style of `item` that names these contexts.
    pub(super) fn gather<'m>(
        reading: &mut Reading<'m>,
        steps: &Steps,
        styled: Instance<'m>,
        item: Instance<'m>,
        contexts: &[Instance<'m>],
    ) -> Result<Self> {
        let mut scope = Self::default();
        for &context in contexts {
            if VIEWS.iter().any(|it| context.is_a(it)) {
                scope.view = Some(context.id());
                continue;
            }
            for usage in usages(reading, context)? {
                let fault = || malformed(usage, "is the context of a style, but places no part");
                scope.path.push(steps.path_entry(usage).ok_or_else(fault)?);
            }
        }
        if !steps.is_path(&scope.path) {
            scope.path.reverse();
        }
        let placed = steps.path_entry(item);
        scope.path.extend(placed);
        scope.path.dedup();
        reading.allowance.spend(size_of_val(&*scope.path));
        if !steps.is_path(&scope.path) {
            let fault = "is left out, as its contexts are no path through the assembly";
            return Err(malformed(styled, fault));
        }
        let last = scope.path.last().and_then(|&it| steps.get(it));
        let is_whole = last.is_some_and(|last| {
            let is_component = |it: &Instance<'_>| it.id() == last.component;
            item.is_a("representation")
                && (contexts.contains(&item) || reading.owners(item).iter().any(is_component))
        });
        scope.definition = last.map(|it| it.component);
        scope.item = (placed.is_none() && !is_whole).then(|| item.id());
        Ok(scope)
    }

    /// Whether the style applies to its item in every occurrence and view.
    pub(super) fn is_everywhere(&self) -> bool {
        self.item.is_some() && self.path.is_empty() && self.view.is_none()
    }

    pub(super) fn style(self, instance: Instance<'_>, look: Look) -> ContextStyle {
        ContextStyle {
            instance: instance.id(),
            path: self.path,
            definition: self.definition,
            view: self.view,
            item: self.item,
            appearance: look.appearance(look.surface.is_some()),
            look,
        }
    }
}

/// The usages or the mapped item that a style context identifies. Empty for the shape of a product.
fn usages<'m>(reading: &mut Reading<'m>, context: Instance<'m>) -> Result<Vec<Instance<'m>>> {
    let shape = if context.is_a("representation_relationship") {
        let placements = reading.linked(Link::PLACEMENT, context);
        let fault = || malformed(context, "is the context of a style, but places no part");
        let placement = placements.first().ok_or_else(fault)?;
        reference(*placement, "represented_product_relation")?
    } else if context.is_a("context_dependent_shape_representation") {
        reference(context, "represented_product_relation")?
    } else if context.is_a("representation") {
        if !reading.owners(context).is_empty() {
            return Ok(Vec::new());
        }
        let links = reading.linked(Link::USED_REPRESENTATION, context);
        match links.first() {
            Some(&link) => reference(link, "definition")?,
            None if context.is_a("shape_representation") => return Ok(vec![context]),
            // The representation that lists all styles of a file does not restrict them.
            None => return Ok(Vec::new()),
        }
    } else {
        context
    };
    let mut usage = match shape.is_a("property_definition") {
        true => reference(shape, "property_definition.definition")?,
        false => shape,
    };
    if usage.is_a("multi_level_reference_designator") {
        return Ok(reading.instances_at(usage, "location"));
    }
    let (mut path, mut seen) = (Vec::new(), HashSet::default());
    while usage.is_a("specified_higher_usage_occurrence") {
        reading.allowance.spend(size_of::<Instance<'_>>());
        if !seen.insert(usage) {
            return Err(malformed(usage, "is its own upper usage"));
        }
        path.push(reference(usage, "next_usage")?);
        usage = reference(usage, "upper_usage")?;
    }
    path.push(usage);
    path.reverse();
    Ok(path)
}
