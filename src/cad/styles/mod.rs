//! Reads colours, transparency, layers and visibility.

mod context;
mod look;
mod paint;
mod parts;
mod stated;

use foldhash::HashMap;

pub use context::ContextStyle;
pub use look::Appearance;
pub use parts::{BodyStyle, FaceStyle, PartStyle};
pub use stated::{Colour, Layer};

use self::context::Steps;
use self::look::{Look, LookId};
use self::parts::Items;
use crate::arm::AssemblyTree;
use crate::arm::found::locate;
use crate::arm::reading::Reading;
use crate::arm::unknown::not_understood;
use crate::{Code, Diagnostic, InstanceId, Model, Result};

/// The entities that are read. An unknown type that may be a subtype of one gets a warning.
const ENTITIES: &[&str] = &["styled_item", "presentation_layer_assignment"];

/// How the parts of a model look, and its layers.
///
/// ```
/// let model = part21::open("test-data/cover.stp")?;
/// let styles = part21::cad::Styles::read(&model)?;
/// let cover = &styles.parts[0];
/// assert_eq!(cover.appearance.rgb, Some([0.6, 0.6, 0.6]));
/// let face = &cover.bodies[0].faces[0];
/// assert_eq!(styles.appearance(&[], face.instance).rgb, Some([1.0, 0.0, 0.0]));
/// # Ok::<(), part21::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct Styles {
    /// Each colour that a style gives, with the items that it is given to.
    pub colours: Vec<Colour>,
    /// The layers.
    pub layers: Vec<Layer>,
    /// The items that are hidden everywhere, by themselves or by a layer.
    pub hidden: Vec<InstanceId>,
    /// How each part looks, where no occurrence overrides that.
    pub parts: Vec<PartStyle>,
    /// The styles that hold only for an occurrence or in a view.
    pub in_context: Vec<ContextStyle>,
    /// What was not understood. If there is any, a colour may be missing or wrong.
    #[cfg_attr(feature = "serde", serde(skip))]
    pub diagnostics: Vec<Diagnostic>,
    #[cfg_attr(feature = "serde", serde(skip))]
    index: Index,
}

/// What [`Styles::appearance`] looks up.
#[derive(Clone, Debug, Default)]
struct Index {
    /// The look that each item's own styles give it, before inheritance. Sorted by item.
    own: Vec<(InstanceId, LookId)>,
    items: Items,
    steps: Steps,
    /// The styles of occurrences, by the last step of their path and their item.
    overrides: HashMap<(InstanceId, Option<InstanceId>), Vec<Override>>,
}

#[derive(Clone, Debug)]
struct Override {
    path: Vec<InstanceId>,
    look: Look,
}

impl Styles {
    /// Reads all styles of a model.
    ///
    /// # Errors
    /// If so many items share the same data that its copies exceed the limit.
    pub fn read(model: &Model<'_>) -> Result<Self> {
        Self::read_with(model, None)
    }

    /// As [`read`](Self::read), with the model's tree if the caller has it.
    pub(crate) fn read_with<'m>(
        model: &'m Model<'_>,
        tree: Option<&AssemblyTree<'m>>,
    ) -> Result<Self> {
        let mut styles = Self::default();
        styles.diagnostics.extend(not_understood(model, ENTITIES));
        let is_unmapped = |it: &Diagnostic| it.code() == Code::UNMAPPED_SCHEMA;
        if styles.diagnostics.iter().any(is_unmapped) {
            return Ok(styles);
        }
        let tree = AssemblyTree::or_recover(tree, model);
        styles.diagnostics.extend_from_slice(tree.diagnostics());
        let reading = &mut Reading::for_all(model);
        styles.index.steps = Steps::new(&tree);
        let Index { steps, items, .. } = &mut styles.index;
        let stated = stated::gather(reading, model, steps, &mut items.looks);
        styles.parts = items.gather(reading, &tree, &stated.own);
        (styles.colours, styles.layers) = (stated.colours, stated.layers);
        (styles.hidden, styles.in_context) = (stated.hidden, stated.in_context);
        let own = stated.own.iter().zip(0..);
        let own = own.filter_map(|(look, slot)| look.stated().map(|it| (model.at(slot).id(), it)));
        styles.index.own = own.collect();
        styles.index.own.sort_unstable_by_key(|it| it.0);
        styles.index_overrides();
        reading.allowance.check()?;
        let warnings = std::mem::take(&mut reading.warnings);
        styles.diagnostics.extend(locate(model, warnings));
        Ok(styles)
    }

    fn index_overrides(&mut self) {
        let bodies = self.parts.iter().filter_map(|part| match &part.bodies[..] {
            [only] => Some((part.instance, only.instance)),
            _ => None,
        });
        let only_bodies: HashMap<_, _> = bodies.collect();
        for style in self.in_context.iter_mut().filter(|it| it.view.is_none()) {
            let Some(&last) = style.path.last() else {
                continue;
            };
            // The style of a part's only body is that of the whole occurrence.
            let only_body = style.definition.and_then(|it| only_bodies.get(&it));
            style.item = style.item.filter(|it| Some(it) != only_body);
            let overrides = self.index.overrides.entry((last, style.item)).or_default();
            overrides.push(Override {
                path: style.path.clone(),
                look: style.look,
            });
        }
    }

    /// How an item looks in one occurrence. `item` is a product definition, a solid, a shell, a
    /// face or a curve. `path` has the usages or mapped items that lead to its part, outermost
    /// first, as a [`Placement`](super::Placement) has them. It is empty for the part by itself.
    ///
    /// The style of an occurrence comes first, and that of a higher assembly before that of a
    /// lower. Then come the styles of the face, its shell, its solid, its part, and the assemblies
    /// around it. An item is hidden if anything that contains it is.
    pub fn appearance(&self, path: &[InstanceId], item: InstanceId) -> Appearance {
        let Index {
            own,
            items,
            steps,
            overrides,
        } = &self.index;
        let own = |item| {
            let place = own.binary_search_by_key(&item, |it| it.0);
            place.map_or_else(|_| Look::default(), |place| items.looks[own[place].1])
        };
        let unplaced = || (own(item), false);
        let (mut look, is_surface) = items.look(item).unwrap_or_else(unplaced);
        for step in path.iter().rev() {
            // A mapped item that is not a step of the tree places a group of components.
            let of_group = || own(*step);
            let of_assembly = steps.get(*step).map(|it| items.stated_look(it.assembly));
            look = look.over(of_assembly.unwrap_or_else(of_group));
        }
        if overrides.is_empty() {
            return look.appearance(is_surface);
        }
        // Outermost first, as the innermost wins among the styles of one occurrence.
        let mut containers: Vec<_> = items.containers(item).map(Some).collect();
        containers.push(None);
        containers.reverse();
        let mut path = path.to_vec();
        path.retain(|&it| steps.get(it).is_some());
        let mut matching = Vec::new();
        for (end, &step) in path.iter().enumerate() {
            let usage = steps.get(step).map(|it| it.usage).filter(|&it| it != step);
            let keys = [usage, Some(step)].into_iter().flatten();
            let keys = keys.flat_map(|last| containers.iter().map(move |&it| (last, it)));
            for style in keys.filter_map(|key| overrides.get(&key)).flatten() {
                let start = (end + 1).checked_sub(style.path.len());
                let start = start.filter(|&it| steps.paths_match(&path[it..=end], &style.path));
                matching.extend(start.map(|start| (std::cmp::Reverse(start), style.look)));
            }
        }
        matching.sort_by_key(|it| it.0);
        let look = matching.iter().fold(look, |below, it| it.1.over(below));
        look.appearance(is_surface)
    }
}
