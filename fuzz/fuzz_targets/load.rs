//! Whatever loads can be walked: every value, view and ARM object, and what they say agrees.

#![no_main]

use std::fmt::Debug;
use std::hint::black_box;

use part21::arm::{self, AssemblyTree, Found};
use part21::validate::Validator;
use part21::{Model, Value, ValueKind, mim};
use part21_fuzz::{fit_for_terminal, forgiving, written};

part21_fuzz::mutate_records!();

fn visit(value: Value<'_>) -> u64 {
    let kind = value.kind();
    assert_eq!(value.is_null(), kind == ValueKind::Null);
    assert_eq!(
        value.as_real().is_some(),
        matches!(kind, ValueKind::Real | ValueKind::Integer)
    );
    assert_eq!(value.as_string().is_some(), kind == ValueKind::String);
    assert_eq!(
        value.as_enumeration().is_some(),
        kind == ValueKind::Enumeration
    );
    assert_eq!(value.as_binary().is_some(), kind == ValueKind::Binary);
    assert_eq!(value.as_id().is_some(), kind == ValueKind::Reference);
    assert!(
        value
            .as_instance()
            .is_none_or(|target| Some(target.id()) == value.as_id())
    );
    let inner = value
        .as_list()
        .into_iter()
        .flatten()
        .chain(value.as_typed().map(|(_, inner)| inner));
    u64::from(kind == ValueKind::Reference) + inner.map(visit).sum::<u64>()
}

fn show<T: Debug>(result: part21::Result<T>) {
    black_box(format!("{:?}", fit_for_terminal(result)));
}

fn objects<'m, T: Debug>(
    model: &'m Model<'_>,
    all: impl Iterator<Item = part21::Result<Found<'m, T>>>,
) {
    for found in all {
        assert!(
            found
                .as_ref()
                .ok()
                .is_none_or(|found| model.get(found.instance().id()).is_some())
        );
        show(found.map(Found::into_object));
    }
}

fn views(model: &Model<'_>) {
    macro_rules! each {
        ($($view:ident: $($accessor:ident),*;)*) => {$(
            for view in model.all::<mim::$view>() {
                $(show(view.$accessor());)*
            }
        )*};
    }
    each! {
        Product: id, name, description, frame_of_reference;
        ProductDefinition: formation, frame_of_reference;
        ProductDefinitionRelationship: relating_product_definition, related_product_definition;
        AppliedGroupAssignment: assigned_group, items;
        MeasureWithUnit: value_component, unit_component;
        SiUnit: prefix, name;
        Representation: items, context_of_items;
        CartesianPoint: coordinates;
        Axis2Placement3d: location, axis, ref_direction;
        BSplineCurveWithKnots: degree, control_points_list, closed_curve, knots;
        EdgeCurve: edge_start, edge_geometry, same_sense;
        FaceSurface: bounds, face_geometry;
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(model) = forgiving().parse(bytes) else {
        return;
    };
    let mut references = 0;
    for instance in model.instances() {
        assert_eq!(model.get(instance.id()), Some(instance));
        references += instance.params().map(visit).sum::<u64>();
        assert!(
            instance
                .referrers()
                .take(3)
                .all(|referrer| referrer.references().any(|id| id == instance.id()))
        );
    }
    assert_eq!(references, model.reference_count());
    assert_eq!(
        model
            .type_counts()
            .iter()
            .map(|(_, count)| count)
            .sum::<usize>(),
        model.len()
    );
    if bytes.starts_with(b"ISO") {
        assert!(written(&model) == bytes);
    }
    views(&model);
    objects(&model, arm::Group::all(&model));
    objects(&model, arm::GroupRelationship::all(&model));
    objects(&model, arm::CardinalityOfRelationship::all(&model));
    objects(&model, arm::ProductOccurrence::all(&model));
    objects(&model, arm::AssignedProperty::all(&model));
    objects(&model, arm::IndependentProperty::all(&model));
    objects(&model, arm::IndependentPropertyRelationship::all(&model));
    objects(&model, arm::Assignment::all(&model));
    show(
        AssemblyTree::recover(&model)
            .parts_list()
            .map(|lines| lines.len()),
    );
    show(
        Validator::new()
            .validate(&model)
            .map(|report| report.failed()),
    );
});
