//! Which representations make up the shape of which product definition.

use foldhash::HashSet;

use crate::arm::faults::target;
use crate::arm::links::Link;
use crate::arm::nature::Nature;
use crate::arm::reading::Reading;
use crate::schema::NameKey;
use crate::{Instance, mim};

/// Representations that display or help to construct a shape, but are not part of it.
const NO_SHAPES: [NameKey; 5] = [
    NameKey::of("constructive_geometry_representation"),
    NameKey::of("draughting_model"),
    NameKey::of("mechanical_design_geometric_presentation_representation"),
    NameKey::of("presentation_representation"),
    NameKey::of("symbol_representation"),
];

/// Items that a CAD system shows as a body. Curves, planes and placements are not bodies.
const BODIES: [NameKey; 7] = [
    NameKey::of("solid_model"),
    NameKey::of("shell_based_surface_model"),
    NameKey::of("face_based_surface_model"),
    NameKey::of("connected_face_set"),
    NameKey::of("tessellated_solid"),
    NameKey::of("tessellated_shell"),
    NameKey::of("tessellated_surface_set"),
];

/// Whether an item of a representation is a solid or a shell.
pub(crate) fn is_body(item: Instance<'_>) -> bool {
    BODIES.iter().any(|&entity| item.is(entity))
}

/// Whether a representation can be part of a 3D shape. Drawings and board footprints cannot.
fn is_shape(representation: mim::Representation<'_>) -> bool {
    let context = target(representation, "context_of_items").ok();
    let context = context.and_then(Instance::cast::<mim::GeometricRepresentationContext>);
    let is_flat = context.is_some_and(|it| it.coordinate_space_dimension().ok() == Some(2));
    let instance = representation.instance();
    !is_flat && !NO_SHAPES.iter().any(|&entity| instance.is(entity))
}

impl<'m> Reading<'m> {
    /// The representations that are directly attached to the shape of a definition or usage.
    pub(crate) fn stated_shapes(&self, subject: Instance<'m>) -> Vec<Instance<'m>> {
        let shapes = self.sources::<mim::ProductDefinitionShape>(Link::PROPERTY, subject);
        let links = shapes.flat_map(|it| {
            self.sources::<mim::PropertyDefinitionRepresentation>(
                Link::REPRESENTATION,
                it.instance(),
            )
        });
        let used = links.filter_map(|it| it.used_representation().ok());
        used.filter(|&it| is_shape(it))
            .map(|it| it.instance())
            .collect()
    }

    /// The part definitions to whose shape a representation is directly attached.
    fn stated_owners(&self, representation: Instance<'m>) -> Vec<Instance<'m>> {
        let links = self.sources::<mim::PropertyDefinitionRepresentation>(
            Link::USED_REPRESENTATION,
            representation,
        );
        let shapes = links.filter_map(|it| {
            let shape = target(it, "definition").ok()?;
            shape.cast::<mim::ProductDefinitionShape>()
        });
        let subjects = shapes.filter_map(|it| target(*it, "definition").ok());
        subjects
            .filter(|it| it.cast::<mim::ProductDefinition>().is_some())
            .filter(|&it| self.nature(it) == Nature::Part)
            .collect()
    }

    /// The representations that are related to this one as parts of the same shape. Exporters
    /// relate them in either direction.
    fn neighbours(&self, representation: Instance<'m>) -> Vec<Instance<'m>> {
        let ends = [(Link::REP_1, "rep_2"), (Link::REP_2, "rep_1")];
        let others = ends.into_iter().flat_map(|(link, other_end)| {
            self.sources::<mim::ShapeRepresentationRelationship>(link, representation)
                .filter(|it| !self.places_a_component(it.instance()))
                .filter_map(move |it| target(*it, other_end).ok()?.cast())
        });
        others
            .filter(|&it| is_shape(it))
            .map(|it: mim::Representation| it.instance())
            .collect()
    }

    fn places_a_component(&self, relationship: Instance<'m>) -> bool {
        let transformed = relationship.cast::<mim::RepresentationRelationshipWithTransformation>();
        transformed.is_some() || !self.linked(Link::PLACEMENT, relationship).is_empty()
    }

    /// Extends a list of representations with all that are related to them, directly or indirectly.
    /// It stops at any that is attached to a part definition.
    pub(crate) fn with_related(&self, mut all: Vec<Instance<'m>>) -> Vec<Instance<'m>> {
        let mut seen = HashSet::default();
        all.retain(|&it| seen.insert(it));
        let mut next = 0;
        while let Some(&representation) = all.get(next) {
            let new = self.neighbours(representation).into_iter();
            all.extend(new.filter(|&it| seen.insert(it) && self.stated_owners(it).is_empty()));
            next += 1;
        }
        all
    }

    /// All representations that make up the shape of a definition.
    pub(crate) fn shapes(&self, definition: Instance<'m>) -> Vec<Instance<'m>> {
        self.with_related(self.stated_shapes(definition))
    }

    /// The definitions whose [`shapes`](Self::shapes) include a representation.
    pub(crate) fn owners(&self, representation: Instance<'m>) -> Vec<Instance<'m>> {
        let stated = self.stated_owners(representation);
        if !stated.is_empty() {
            return stated;
        }
        let related = self.with_related(vec![representation]).into_iter();
        let around = related.flat_map(|it| self.neighbours(it));
        around.flat_map(|it| self.stated_owners(it)).collect()
    }

    /// The items of a representation. Dangling references are skipped, since loading reports them.
    pub(crate) fn shape_items(
        &self,
        representation: Instance<'m>,
    ) -> impl Iterator<Item = Instance<'m>> {
        let [owner, items] = const { [NameKey::of("representation"), NameKey::of("items")] };
        let list = representation.attribute_value(owner, items);
        let elements = list.and_then(|it| it.as_list()).into_iter().flatten();
        let elements = elements.inspect(|_| self.allowance.spend(1));
        elements.filter_map(|it| it.as_instance())
    }
}

/// The representation that a mapped item places.
pub(crate) fn mapped_shape(item: Instance<'_>) -> crate::Result<Option<Instance<'_>>> {
    let Some(item) = item.cast::<mim::MappedItem>() else {
        return Ok(None);
    };
    let mapped = item.mapping_source()?.mapped_representation()?;
    Ok(is_shape(mapped).then(|| mapped.instance()))
}
