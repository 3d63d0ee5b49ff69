//! Writes the colours of parts and of occurrences.

use foldhash::HashSet;
use indexmap::IndexMap;

use crate::arm::faults::target;
use crate::arm::occurrence::shapes::is_body;
use crate::arm::reading::Reading;
use crate::{Error, Instance, InstanceId, Model, Result, mim};

/// A solid or shell, with what a new style for it refers to.
#[derive(Clone, Copy, Debug)]
pub(super) struct Body {
    id: InstanceId,
    context: InstanceId,
    /// The styled item that colours it in all occurrences.
    style: Option<InstanceId>,
}

impl Body {
    /// The bodies of all shapes in a model.
    pub(super) fn all(model: &Model<'_>) -> Vec<Self> {
        let (reading, mut seen) = (Reading::for_all(model), HashSet::default());
        let mut bodies = Vec::new();
        for shape in model.all::<mim::ShapeRepresentation>() {
            let Ok(context) = target(*shape, "context_of_items") else {
                continue;
            };
            let items = reading.shape_items(shape.instance());
            let items = items.filter(|&it| is_body(it) && seen.insert(it));
            bodies.extend(items.map(|body| {
                Self {
                    id: body.id(),
                    context: context.id(),
                    style: body
                        .referrers()
                        .find(|&it| is_plain_style(it))
                        .map(Instance::id),
                }
            }));
        }
        bodies
    }

    pub(super) fn renumbered(self, new: impl Fn(InstanceId) -> InstanceId) -> Self {
        Self {
            id: new(self.id),
            context: new(self.context),
            style: self.style.map(new),
        }
    }
}

fn is_plain_style(instance: Instance<'_>) -> bool {
    instance.type_name() == "STYLED_ITEM"
}

pub(super) fn check(rgb: [f64; 3]) -> Result<()> {
    if rgb.iter().all(|it| (0.0..=1.0).contains(it)) {
        return Ok(());
    }
    let message = format!("{rgb:?} is no colour: red, green and blue run from 0 to 1");
    Err(Error::invalid_value(message))
}

/// Gives all bodies and faces of a model one colour, in place of those that they had.
pub(super) fn paint(model: &mut Model<'_>, rgb: [f64; 3]) -> Result<()> {
    let mut bodies = Body::all(model);
    bodies.retain(|it| it.style.is_none());
    let is_surface =
        |it: Instance<'_>| is_body(it) || SURFACES.iter().any(|entity| it.is_a(entity));
    let old = model.all::<mim::StyledItem>();
    let old: Vec<_> = old
        .filter(|&it| target(it, "item").is_ok_and(is_surface))
        .map(|it| it.instance().id())
        .collect();

    let style = surface_style(model, rgb)?;
    let styles = model.add(mim::PresentationStyleAssignment::builder().styles([style]))?;
    let mut replaced = Vec::new();
    for item in old {
        replaced.extend(model.instance(item)?.references());
        model.set(
            item,
            "styles",
            [styles].into_iter().collect::<crate::Param>(),
        )?;
    }
    replaced.sort_unstable();
    replaced.dedup();
    remove_unused(model, replaced)?;
    apply(model, styles, &bodies)
}

/// Besides bodies, what a style may give a surface colour to.
const SURFACES: [&str; 5] = [
    "face",
    "mapped_item",
    "shape_representation",
    "surface",
    "tessellated_face",
];

/// Removes each instance of `pending` that nothing refers to, and then does the same for the
/// instances that it referred to.
fn remove_unused(model: &mut Model<'_>, mut pending: Vec<InstanceId>) -> Result<()> {
    let anchors = model.header().anchors().iter();
    let anchored: HashSet<u64> = anchors.flat_map(|it| it.numbers()).collect();
    while let Some(id) = pending.pop() {
        let is_unused = |it: &Instance<'_>| it.referrers().next().is_none();
        let unused = model.get(id).filter(is_unused);
        if let Some(instance) = unused.filter(|_| !anchored.contains(&id.get())) {
            pending.extend(instance.references());
            model.remove([id])?;
        }
    }
    Ok(())
}

/// Colours bodies only in the occurrence whose shape is `occurrence`.
pub(super) fn paint_occurrence(
    model: &mut Model<'_>,
    occurrence: InstanceId,
    bodies: &[Body],
    rgb: [f64; 3],
) -> Result<()> {
    let style = surface_style(model, rgb)?;
    let mut styles = mim::PresentationStyleByContext::builder().styles([style]);
    let styles = model.add(styles.style_context(occurrence))?;
    apply(model, styles, bodies)
}

/// Styles the bodies. A style takes effect only in a presentation that has the context of its body.
fn apply(model: &mut Model<'_>, styles: InstanceId, bodies: &[Body]) -> Result<()> {
    let mut by_context = IndexMap::<InstanceId, Vec<InstanceId>>::new();
    for body in bodies {
        let mut item = mim::StyledItem::builder().name("color");
        let mut item = item.styles([styles]).item(body.id);
        if let Some(style) = body.style {
            item = item.with(mim::OverRidingStyledItem::builder().over_ridden_style(style));
        }
        let item = model.add(item)?;
        by_context.entry(body.context).or_default().push(item);
    }
    for (context, items) in by_context {
        let mut presentation = mim::MechanicalDesignGeometricPresentationRepresentation::builder();
        model.add(presentation.name("").items(items).context_of_items(context))?;
    }
    Ok(())
}

fn surface_style(model: &mut Model<'_>, [red, green, blue]: [f64; 3]) -> Result<InstanceId> {
    let mut colour = mim::ColourRgb::builder().name("");
    let colour = model.add(colour.red(red).green(green).blue(blue))?;
    let mut fill = mim::FillAreaStyleColour::builder().name("");
    let fill = model.add(fill.fill_colour(colour))?;
    let fill = model.add(mim::FillAreaStyle::builder().name("").fill_styles([fill]))?;
    let area = model.add(mim::SurfaceStyleFillArea::builder().fill_area(fill))?;
    let side = model.add(mim::SurfaceSideStyle::builder().name("").styles([area]))?;
    let mut usage = mim::SurfaceStyleUsage::builder().side(mim::SurfaceSide::Both);
    model.add(usage.style(side))
}
