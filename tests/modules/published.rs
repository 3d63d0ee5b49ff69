//! What the builders write, against the published schemas, and real files.

use std::collections::BTreeSet;
use std::path::PathBuf;

use part21::arm::{self, *};
use part21::mim::SiUnitName;
use part21::validate::Validator;
use part21::{Model, Schema};

use crate::assignments::{MEMBERS, assign_to_members};
use crate::support::*;

#[path = "../../examples/trailer.rs"]
#[allow(dead_code)]
mod trailer;

#[test]
fn the_sample_is_what_the_example_writes_and_is_valid() {
    let mut text = Vec::new();
    trailer::write(&mut text).unwrap();
    let stored = std::fs::read("test-data/trailer.stp").unwrap();
    assert!(
        text == stored,
        "run `cargo run --example trailer > test-data/trailer.stp`"
    );
    let model = part21::Reader::new().strict().parse(&text).unwrap();
    assert_eq!(Validator::new().validate(&model).unwrap().diagnostics(), []);
}

fn shared(path: &str) -> PathBuf {
    [env!("CARGO_MANIFEST_DIR"), "../shared", path]
        .iter()
        .collect()
}

/// Each rule that is broken, and each other fault as its code and the type of its instance.
#[track_caller]
fn assert_faults(mut model: Model, listing: &str, expected: &[&str]) {
    model.set_schema(&Schema::open(shared(&format!("schemas/{listing}"))).unwrap());
    let report = Validator::new().validate(&model).unwrap();
    let name = |it: &part21::Diagnostic| match (it.rule(), it.instance()) {
        (Some(rule), _) => rule.to_ascii_lowercase(),
        (None, id) => format!(
            "{} {}",
            it.code(),
            id.map_or("", |id| model.instance(id).unwrap().type_name())
        ),
    };
    let faults: BTreeSet<String> = report.diagnostics().iter().map(name).collect();
    let all: Vec<_> = report.diagnostics().iter().map(|it| it.message()).collect();
    assert_eq!(Vec::from_iter(faults), expected, "{all:#?}");
    assert!(report.passed() > 0);
}

#[test]
#[ignore = "needs ../shared"]
fn the_sample_validates_against_ap242_but_for_the_stated_conflicts() {
    let conflicts = [
        "restrict_product_definitions_for_definition_usage.wr1",
        "unknown-entity CARDINALITY_OF_RELATED_CLASS",
        "unknown-entity CARDINALITY_OF_RELATING_CLASS",
    ];
    assert_faults(
        part21::open("test-data/trailer.stp").unwrap(),
        "ap242e4_mim_lf.exp",
        &conflicts,
    );
}

#[test]
#[ignore = "needs ../shared"]
fn groups_identifiers_and_all_assignments_validate_against_ap239() {
    let protocol = "#30=APPLICATION_PROTOCOL_DEFINITION('','product_life_cycle_support',2005,#1);";
    let data = format!("{PRODUCTS}{MEMBERS}{protocol}");
    let mut model = load(file_of("AP239_PRODUCT_LIFE_CYCLE_SUPPORT_MIM_LF", &data));
    assign_to_members(&mut model);
    let group = Group::new("a")
        .with_id("G")
        .with_elements([id(6)])
        .write(&mut model)
        .unwrap();
    let upper = Group::new("b").write(&mut model).unwrap();
    GroupRelationship::hierarchy(upper, group)
        .write(&mut model)
        .unwrap();
    assert_faults(model, "ap239_mim_lf.exp", &[]);
}

#[test]
#[ignore = "needs ../shared"]
fn occurrences_and_values_of_every_kind_validate_against_ap242() -> part21::Result<()> {
    let mut model = model(&format!(
        "#11=APPRDF('','{}',2022,#1);",
        AP242.to_lowercase()
    ));
    let metres = |it| {
        Measure::new(
            it,
            Unit::converted("yard", 0.9144, Unit::si(None, SiUnitName::Metre)),
        )
    };
    let (trailer, axle) = (definition(&model, 9), definition(&model, 6));
    let hub = ProductView::part("HU", "hub")
        .with_files(["hub.stp"])
        .write(&mut model, id(1))?;
    let upper_usage = ProductOccurrence::in_assembly("axle", trailer, axle)
        .write(&mut model)?
        .id();
    let next_usage = ProductOccurrence::in_assembly("hub", axle, hub)
        .write(&mut model)?
        .id();
    let specified = OccurrenceKind::Specified {
        upper_usage,
        next_usage,
    };
    let mut all = vec![(specified, OccurrenceEncoding::Both)];
    for encoding in [
        OccurrenceEncoding::Occurrence,
        OccurrenceEncoding::Usage,
        OccurrenceEncoding::Both,
    ] {
        let kinds = [
            OccurrenceKind::Single,
            OccurrenceKind::Quantified(metres(2.0)),
            OccurrenceKind::Selected {
                quantity: metres(2.0).into(),
                criterion: Some("to fit".into()),
            },
            OccurrenceKind::Selected {
                quantity: PropertyValue::Maximum(metres(2.0)),
                criterion: None,
            },
        ];
        all.extend(kinds.map(|kind| (kind, encoding)));
    }
    for (number, (kind, encoding)) in all.into_iter().enumerate() {
        let occurrence = ProductOccurrence::in_assembly(number.to_string(), trailer, hub);
        occurrence
            .with_kind(kind)
            .with_encoding(encoding)
            .write(&mut model)?;
    }
    let speed = Unit::derived([
        (Unit::si(None, SiUnitName::Metre), 1.0),
        (Unit::si(None, SiUnitName::Second), -1.0),
    ]);
    let list = vec![
        RepresentationItem::new("", "text"),
        RepresentationItem::new("", Measure::new(1.0, speed)),
    ];
    AssignedProperty::new("p", id(6))
        .with_value("", PropertyValue::Range(metres(1.0), metres(2.0)))
        .with_value("", PropertyValue::Minimum(metres(1.0)))
        .with_value("", PropertyValue::List(list))
        .with_value("", PropertyValue::Integer(1))
        .with_value("", PropertyValue::Real(1.5))
        .with_value("", PropertyValue::Boolean(true))
        .write(&mut model)?;
    assert_faults(model, "ap242e4_mim_lf.exp", &[]);
    Ok(())
}

#[test]
#[ignore = "needs ../shared"]
fn the_published_rule_on_ranges_refuses_units_of_the_context() {
    let mut model = model(&format!(
        "#11=APPRDF('','{}',2022,#1);",
        AP242.to_lowercase()
    ));
    let gram = Unit::si(None, SiUnitName::Gram);
    let grams = |it| Measure::new(it, gram.clone()).with_global_unit(true);
    let range = RepresentationItem::new("", PropertyValue::Range(grams(1.0), grams(2.0)));
    let context = RepresentationContext::new("", "").with_units([gram.clone()]);
    let values =
        PropertyRepresentation::new(Representation::new("", [range]).with_context(context));
    AssignedProperty::new("p", id(6))
        .with_representations([values])
        .write(&mut model)
        .unwrap();
    assert_faults(model, "ap242e4_mim_lf.exp", &["value_range.wr3"]);
}

#[test]
#[ignore = "needs ../shared"]
fn cardinalities_validate_against_their_module() {
    let mut model = load(file_of(
        "CARDINALITY_OF_RELATIONSHIP_MIM",
        "#1=GENERAL_PROPERTY('R','r',$);",
    ));
    let all = [
        Cardinality::between(2, 3),
        Cardinality::at_least(1),
        Cardinality::at_most(3),
        Cardinality::one_of([2, 4]),
        Cardinality::any(),
    ];
    for (counts, end) in all
        .into_iter()
        .zip([End::Relating, End::Related].into_iter().cycle())
    {
        CardinalityOfRelationship::new(end, counts, id(1))
            .write(&mut model)
            .unwrap();
    }
    assert_faults(model, "modules/cardinality_of_relationship_mim.exp", &[]);
}

#[test]
#[ignore = "needs ../shared"]
fn a_nist_file_shows_its_properties_with_values_and_units() {
    let model = part21::open(shared(
        "corpus/pzfreo+draftwright/nist_ctc_01_asme1_ap242.stp",
    ))
    .unwrap();
    let (properties, _) = arm::sift(&model, AssignedProperty::all(&model));
    let values: Vec<_> = properties
        .iter()
        .flat_map(|it| it.values())
        .map(|it| format!("{}: {}", it.name(), it.value()))
        .collect();
    for expected in [
        "volume measure: 14644822.6361138 mm³",
        "part user attributes: 3",
    ] {
        assert!(values.contains(&expected.into()), "{values:?}");
    }
}
