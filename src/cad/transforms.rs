//! Reads the transform of a component within its assembly, from a relationship or a mapped item.

use foldhash::{HashMap, HashSet};
use glam::DAffine3;

use super::frames::frame;
use super::units::Lengths;
use crate::arm::faults::{expect, malformed, target};
use crate::arm::links::Link;
use crate::arm::occurrence::Mapping;
use crate::arm::reading::Reading;
use crate::{Instance, Model, Result, mim};

/// Reads the transforms of one model. They take the coordinates of a component to those of its
/// assembly, both in millimetres.
pub(super) struct Transforms<'m> {
    pub(super) reading: Reading<'m>,
    lengths: Lengths<'m>,
    /// Caches of the representations of each definition, and of the items of each representation.
    shapes: HashMap<Instance<'m>, HashSet<Instance<'m>>>,
    items: HashMap<Instance<'m>, HashSet<Instance<'m>>>,
}

impl<'m> Transforms<'m> {
    pub(super) fn new(model: &'m Model<'m>) -> Self {
        Self {
            reading: Reading::for_all(model),
            lengths: Lengths::default(),
            shapes: HashMap::default(),
            items: HashMap::default(),
        }
    }

    /// The transforms that the shape of a usage has. One that cannot be read is `None`.
    pub(super) fn of_usage(&mut self, usage: Instance<'m>) -> Vec<Option<DAffine3>> {
        let shapes = self.reading.linked(Link::PROPERTY, usage).into_iter();
        let placed = shapes.flat_map(|it| self.reading.linked(Link::USAGE_PLACEMENT, it));
        let placed: Vec<_> = placed.collect();
        let one = |placed| {
            let transform = self.of_relationship(usage, placed);
            self.reading.keep(transform)
        };
        placed.into_iter().map(one).collect()
    }

    fn of_relationship(&mut self, usage: Instance<'m>, placed: Instance<'m>) -> Result<DAffine3> {
        let placed: mim::ContextDependentShapeRepresentation = expect(placed)?;
        let relationship = target(placed, "representation_relation")?;
        let Some(view) = relationship.cast::<mim::RepresentationRelationshipWithTransformation>()
        else {
            return Err(malformed(
                relationship,
                "places a component without a transformation",
            ));
        };
        let ends = [target(*view, "rep_1")?, target(*view, "rep_2")?];
        let operator = target(view, "transformation_operator")?;
        let first_to_second = match operator.cast::<mim::ItemDefinedTransformation>() {
            Some(items) => {
                let [from, to] = self.frames(items, ends)?;
                to * from.inverse()
            }
            None => self.frame_in(ends[1], operator)?,
        };
        Ok(match self.is_reversed(usage, ends)? {
            true => first_to_second.inverse(),
            false => first_to_second,
        })
    }

    /// The frame in each of the two representations. Some exporters swap the items.
    fn frames(
        &mut self,
        transformation: mim::ItemDefinedTransformation<'m>,
        ends: [Instance<'m>; 2],
    ) -> Result<[DAffine3; 2]> {
        let first = target(transformation, "transform_item_1")?;
        let second = target(transformation, "transform_item_2")?;
        let mut fits = |a, b| self.lists(ends[0], a) && self.lists(ends[1], b);
        let (first, second) = match !fits(first, second) && fits(second, first) {
            true => (second, first),
            false => (first, second),
        };
        Ok([
            self.frame_in(ends[0], first)?,
            self.frame_in(ends[1], second)?,
        ])
    }

    /// Whether the first end is the shape of the assembly, and not that of the component.
    fn is_reversed(
        &mut self,
        usage: Instance<'m>,
        [first, second]: [Instance<'m>; 2],
    ) -> Result<bool> {
        let usage: mim::ProductDefinitionRelationship = expect(usage)?;
        let assembly = target(usage, "relating_product_definition")?;
        let component = crate::arm::occurrence::usage::related(usage)?;
        let mut fits = |lower, upper| self.owns(component, lower) || self.owns(assembly, upper);
        Ok(!fits(first, second) && fits(second, first))
    }

    fn owns(&mut self, definition: Instance<'m>, shape: Instance<'m>) -> bool {
        let all = || self.reading.shapes(definition).into_iter().collect();
        self.shapes
            .entry(definition)
            .or_insert_with(all)
            .contains(&shape)
    }

    fn lists(&mut self, shape: Instance<'m>, item: Instance<'m>) -> bool {
        let all = || self.reading.shape_items(shape).collect();
        self.items.entry(shape).or_insert_with(all).contains(&item)
    }

    pub(super) fn of_mapping(&mut self, mapping: &Mapping<'m>) -> Option<DAffine3> {
        let transform = self.try_mapping(mapping);
        self.reading.keep(transform)
    }

    fn try_mapping(&mut self, mapping: &Mapping<'m>) -> Result<DAffine3> {
        mapping.iter().try_fold(DAffine3::IDENTITY, |outer, step| {
            let item: mim::MappedItem = expect(step.item)?;
            let map = item.mapping_source()?;
            let mapped = target(map, "mapped_representation")?;
            let origin = self.frame_in(mapped, target(map, "mapping_origin")?)?;
            let place = self.frame_in(step.holder, target(item, "mapping_target")?)?;
            Ok(outer * place * origin.inverse())
        })
    }

    fn frame_in(&mut self, shape: Instance<'m>, item: Instance<'m>) -> Result<DAffine3> {
        let mut frame = frame(item)?;
        let origin = frame.translation.into();
        frame.translation = self
            .lengths
            .in_millimetres(&mut self.reading, shape, origin)?
            .into();
        Ok(frame)
    }
}
