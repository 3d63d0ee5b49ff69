//! Reads what the file states directly: styled items, layers and invisibilities.

use foldhash::{HashMap, HashSet};
use indexmap::IndexMap;
use smallvec::SmallVec;

use super::context::{ContextStyle, Scope, Steps};
use super::look::{LookId, Looks};
use super::paint::{self, Paint};
use crate::arm::reading::Reading;
use crate::cad::attributes::reference;
use crate::schema::NameKey;
use crate::{Instance, InstanceId, Model, Result, mim};

// A large file has a styled item for each face and edge, so these names are hashed in advance.
const STYLED: NameKey = NameKey::of("styled_item");
const OVERRIDING: NameKey = NameKey::of("over_riding_styled_item");
const IN_CONTEXT: NameKey = NameKey::of("context_dependent_over_riding_styled_item");
const TRIANGLE_COLOURS: NameKey = NameKey::of("styled_tessellated_item_with_colours");
const ANNOTATION: NameKey = NameKey::of("annotation_occurrence");
const PLANE: NameKey = NameKey::of("annotation_plane");
const BY_CONTEXT: NameKey = NameKey::of("presentation_style_by_context");
const LAYER: NameKey = NameKey::of("presentation_layer_assignment");

/// A colour, and the items that styles give it to. Another style may override it.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct Colour {
    /// Red, green and blue from 0 to 1, as the file writes them.
    pub rgb: [f64; 3],
    /// From 0, which is opaque, to 1.
    pub transparency: f64,
    /// `surface`, or `curve` for edges, points and text.
    pub kind: &'static str,
    /// The items, each once, by their numbers.
    pub items: Vec<InstanceId>,
}

/// A layer. Names repeat, and may be empty.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct Layer {
    /// The `presentation_layer_assignment`.
    pub instance: InstanceId,
    /// Its name.
    pub name: String,
    /// Its description.
    pub description: String,
    /// Whether it is shown, outside of saved views.
    pub visible: bool,
    /// The items on the layer, as the file lists them.
    pub items: Vec<InstanceId>,
}

/// The bits of red, green, blue and transparency, and the kind.
type ColourKey = ([u64; 4], &'static str);

type Colours = IndexMap<ColourKey, Vec<InstanceId>, foldhash::fast::RandomState>;

/// What the file states, before anything is inherited.
#[derive(Default)]
pub(super) struct Stated {
    /// For each slot, the look that the styles of that instance give it.
    pub(super) own: Vec<LookId>,
    pub(super) colours: Vec<Colour>,
    pub(super) layers: Vec<Layer>,
    pub(super) hidden: Vec<InstanceId>,
    pub(super) in_context: Vec<ContextStyle>,
}

struct Collector<'r, 'm> {
    reading: &'r mut Reading<'m>,
    steps: &'r Steps,
    looks: &'r mut Looks,
    stated: Stated,
    /// A cache, since thousands of items may share an assignment: its look, and the indexes of its
    /// colours in `colours`.
    paints: HashMap<Instance<'m>, (LookId, SmallVec<[usize; 2]>)>,
    colours: Colours,
    /// The styled items that only a saved view has, with that view.
    views: HashMap<Instance<'m>, Instance<'m>>,
}

/// Reads all styled items, invisibilities and layers, and adds their looks to `looks`.
pub(super) fn gather<'m>(
    reading: &mut Reading<'m>,
    model: &'m Model<'m>,
    steps: &Steps,
    looks: &mut Looks,
) -> Stated {
    let mut styled: Vec<_> = model.instances_of("styled_item").collect();
    // An annotation plane is a styled item only in name: it is not drawn, and may have no item.
    styled.retain(|it| !it.is(PLANE));
    let mut collector = Collector {
        views: views(reading, model, &styled),
        reading,
        steps,
        looks,
        stated: Stated {
            own: vec![LookId::default(); model.arena.slot_count() as usize],
            ..Stated::default()
        },
        paints: HashMap::default(),
        colours: IndexMap::default(),
    };
    // A later style of an item replaces an earlier one, so overriding styles go last.
    let depths = overriding_depths(&styled);
    if !depths.is_empty() {
        styled.sort_by_key(|it| it.is(OVERRIDING).then(|| depths.get(it)));
    }
    for styled in collector.reading.allowance.bound(styled) {
        collector.add_styled(styled);
    }
    let mut hidden_layers = HashSet::default();
    for invisibility in model.instances_of("invisibility") {
        collector.add_invisibility(invisibility, &mut hidden_layers);
    }
    for layer in model.instances_of("presentation_layer_assignment") {
        let items = collector.reading.instances_at(layer, "assigned_items");
        collector.stated.layers.push(Layer {
            instance: layer.id(),
            name: collector.reading.text_at(layer, "name"),
            description: collector.reading.text_at(layer, "description"),
            visible: !hidden_layers.contains(&layer),
            items: items.into_iter().map(Instance::id).collect(),
        });
    }
    let colours = collector
        .colours
        .into_iter()
        .map(|((bits, kind), mut items)| {
            items.sort();
            items.dedup();
            let [red, green, blue, transparency] = bits.map(f64::from_bits);
            Colour {
                rgb: [red, green, blue],
                transparency,
                kind,
                items,
            }
        });
    collector.stated.colours = colours.collect();
    collector.stated
}

/// For each overriding style, the length of the chain of styles that it overrides. A cycle is cut
/// where it closes.
fn overriding_depths<'m>(styled: &[Instance<'m>]) -> HashMap<Instance<'m>, usize> {
    let below = |it: Instance<'m>| {
        let overriding = it.cast::<mim::OverRidingStyledItem>()?;
        Some(overriding.over_ridden_style().ok().map(|it| it.instance()))
    };
    let (mut depths, mut chain) = (HashMap::default(), Vec::new());
    for &top in styled.iter().filter(|it| it.is(OVERRIDING)) {
        let mut next = Some(top);
        while let Some((style, lower)) = next.and_then(|it| Some((it, below(it)?))) {
            if depths.contains_key(&style) {
                break;
            }
            depths.insert(style, 0);
            chain.push(style);
            next = lower;
        }
        let base = next.and_then(|it| depths.get(&it).copied()).unwrap_or(0);
        depths.extend(chain.drain(..).rev().zip(base + 1..));
    }
    depths
}

/// The styled items that are confined to a saved view, each with that view.
///
/// Saved views are draughting models, and may show a face in a colour of their own. But some
/// exporters keep all styles in a draughting model. So a style is confined only if its item also
/// has a style outside the views.
fn views<'m>(
    reading: &mut Reading<'m>,
    model: &'m Model<'m>,
    styled: &[Instance<'m>],
) -> HashMap<Instance<'m>, Instance<'m>> {
    let mut views = HashMap::default();
    for view in model.instances_of("draughting_model") {
        let items = reading.shape_items(view);
        let styles = items.filter(|it| it.is(STYLED) && !it.is(ANNOTATION));
        views.extend(styles.map(|it| (it, view)));
    }
    if !views.is_empty() {
        for usual in model.all::<mim::MechanicalDesignGeometricPresentationRepresentation>() {
            for item in reading.shape_items(usual.instance()) {
                views.remove(&item);
            }
        }
    }
    if views.is_empty() {
        return views;
    }
    let items = views.keys().filter_map(|&it| item_of(it).ok());
    let mut only_in_views: HashSet<_> = items.collect();
    for &outside in styled.iter().filter(|it| !views.contains_key(it)) {
        if let Ok(item) = item_of(outside) {
            only_in_views.remove(&item);
        }
    }
    views.retain(|&it, _| item_of(it).is_ok_and(|item| !only_in_views.contains(&item)));
    views
}

fn item_of(styled: Instance<'_>) -> Result<Instance<'_>> {
    let item = styled.attribute_value(STYLED, const { NameKey::of("item") });
    let item = item.and_then(|it| it.as_instance());
    // The lookup by name is slower, but gives the error message.
    item.map_or_else(|| reference(styled, "styled_item.item"), Ok)
}

fn assignments_of<'m>(
    reading: &mut Reading<'m>,
    styled: Instance<'m>,
) -> SmallVec<[Instance<'m>; 2]> {
    let list = styled.attribute_value(STYLED, const { NameKey::of("styles") });
    let list = list.and_then(|it| it.as_list());
    let well_formed = list.and_then(|list| list.map(|it| it.as_instance()).collect());
    well_formed.unwrap_or_else(|| reading.instances_at(styled, "styled_item.styles").into())
}

/// The indexes of a paint's colours in `colours`, to which new ones are added.
fn colour_indexes(paint: &Paint, colours: &mut Colours) -> SmallVec<[usize; 2]> {
    let all = [paint.look, paint.back].into_iter().flat_map(|look| {
        [
            (look.surface, look.transparency.unwrap_or(0.0), "surface"),
            (look.curve, 0.0, "curve"),
        ]
    });
    let indexes = all.filter_map(|(rgb, transparency, kind)| {
        let [red, green, blue] = rgb?;
        let entry = colours.entry(([red, green, blue, transparency].map(f64::to_bits), kind));
        let index = entry.index();
        entry.or_default();
        Some(index)
    });
    indexes.collect()
}

impl<'m> Collector<'_, 'm> {
    /// The contexts that a styled item names itself.
    fn contexts_of(&mut self, styled: Instance<'m>) -> Vec<Instance<'m>> {
        const CONTEXT: &str = "context_dependent_over_riding_styled_item.style_context";
        let mut contexts = match styled.is(IN_CONTEXT) {
            true => self.reading.instances_at(styled, CONTEXT),
            false => Vec::new(),
        };
        contexts.extend(self.views.get(&styled));
        contexts
    }

    /// Visits each assignment of a styled item, with its item and all its contexts.
    fn for_each_assignment(
        &mut self,
        styled: Instance<'m>,
        mut visit: impl FnMut(&mut Self, Instance<'m>, Option<Instance<'m>>, &[Instance<'m>]),
    ) {
        let Some(item) = self.reading.keep(item_of(styled)) else {
            return;
        };
        let mut contexts = self.contexts_of(styled);
        let own = contexts.len();
        let assignments = assignments_of(self.reading, styled);
        if assignments.is_empty() {
            visit(self, item, None, &contexts);
        }
        for assignment in assignments {
            if self.reading.allowance.is_overdrawn() {
                return;
            }
            contexts.truncate(own);
            if assignment.is(BY_CONTEXT) {
                let context = self.reading.keep(reference(assignment, "style_context"));
                let Some(context) = context else { continue };
                contexts.push(context);
            }
            self.reading
                .allowance
                .spend(size_of_val(&assignment) + size_of_val(&*contexts));
            visit(self, item, Some(assignment), &contexts);
        }
    }

    fn add_styled(&mut self, styled: Instance<'m>) {
        if styled.is(TRIANGLE_COLOURS) {
            let fault = "the colours of its single triangles or corners are not read";
            self.reading.warn(styled, fault);
        }
        self.for_each_assignment(styled, |this, item, assignment, contexts| {
            let Some(assignment) = assignment else {
                return;
            };
            let (look, indexes) = this.paints.entry(assignment).or_insert_with(|| {
                let paint = paint::of_assignment(this.reading, assignment);
                let look = this.looks.add(paint.look);
                (look, colour_indexes(&paint, &mut this.colours))
            });
            for &index in &*indexes {
                this.colours[index].push(item.id());
            }
            let look = *look;
            this.apply(styled, item, contexts, look);
        });
    }

    /// Records that `source`, a styled item or an invisibility, gives `item` this look.
    fn apply(
        &mut self,
        source: Instance<'m>,
        item: Instance<'m>,
        contexts: &[Instance<'m>],
        look: LookId,
    ) {
        if look == LookId::default() {
            return;
        }
        // Nearly all styles name no context, and are on no usage.
        if !contexts.is_empty() || self.steps.get(item.id()).is_some() {
            let scope = Scope::gather(self.reading, self.steps, source, item, contexts);
            let Some(scope) = self.reading.keep(scope) else {
                return;
            };
            if !scope.is_everywhere() {
                self.reading.allowance.spend(size_of::<ContextStyle>());
                return self
                    .stated
                    .in_context
                    .push(scope.style(source, self.looks[look]));
            }
        }
        let own = &mut self.stated.own[item.slot() as usize];
        if self.looks[look].is_hidden && !self.looks[*own].is_hidden {
            self.stated.hidden.push(item.id());
        }
        *own = self.looks.over(look, *own);
    }

    fn add_invisibility(&mut self, invisibility: Instance<'m>, layers: &mut HashSet<Instance<'m>>) {
        let mut view = None;
        if invisibility.is_a("context_dependent_invisibility") {
            let context = reference(invisibility, "presentation_context");
            view = self.reading.keep(context);
            if view.is_none() {
                return;
            }
        }
        for entry in self.reading.instances_at(invisibility, "invisible_items") {
            if !entry.is(LAYER) {
                self.hide(invisibility, entry, view);
            } else if view.is_some() || layers.insert(entry) {
                for item in self.reading.instances_at(entry, "assigned_items") {
                    self.hide(invisibility, item, view);
                }
            }
        }
    }

    /// Hiding a styled item hides the item that it styles, wherever the style applies. An
    /// annotation is hidden itself.
    fn hide(&mut self, source: Instance<'m>, entry: Instance<'m>, view: Option<Instance<'m>>) {
        if self.reading.allowance.is_overdrawn() {
            return;
        }
        if !entry.is(STYLED) || entry.is(ANNOTATION) {
            return self.apply(source, entry, view.as_slice(), LookId::HIDDEN);
        }
        self.for_each_assignment(entry, |this, item, _, contexts| {
            let contexts = [contexts, view.as_slice()].concat();
            this.apply(source, item, &contexts, LookId::HIDDEN);
        });
    }
}
