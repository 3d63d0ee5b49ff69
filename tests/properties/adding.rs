//! Properties that are given as text.

use part21::arm::{self, AssignedProperty, PropertyValue, RepresentationItem, Unit};
use part21::validate::Validator;
use part21::{Model, Schema};
use proptest::prelude::*;

use crate::support::*;

const AP214: &str = "AUTOMOTIVE_DESIGN";

fn add(model: &mut Model, value: &str) -> part21::Result<RepresentationItem> {
    let added = arm::add_property(model, "p", value, [id(6)])?;
    let property = clean(
        [AssignedProperty::read(
            model.instance(added.instances()[0])?,
        )]
        .into_iter(),
    );
    Ok(property[0].values().next().unwrap().clone())
}

/// One of each form, as it prints.
const PRINTED: &[&str] = &[
    "4.5 kg",
    "-40 °C",
    "90°",
    "1.5e-7 m",
    "41.5 .. 43 kg",
    "-5 .. -1 V",
    "10 .. 20°",
    "1 .. 3",
    "≤ 6 bar",
    "≥ 250 MPa",
    "10 ± 0.1 mm",
    "10 +0.2/-0.1 in",
    "10 -0.1/-0.3 mm",
    "10 +0.2/+0 mm",
    "10 mm (estimated, 3 digits)",
    "≤ 10 ± 1 N·m (measured)",
    "7.85 g/cm³",
    "5 mg/m³",
    "45 W/(m·K)",
    "3 1/min",
    "2 L",
    "2 lb",
    "15 %",
    "12 each",
    "3",
    "2.5",
    "[1 mm, 2 ± 0.1 mm (a, b), {3 kg, 4 kg}]",
];

#[test]
fn a_value_reads_back_as_it_was_printed_and_is_no_text() {
    for schema in [AP242, AP214] {
        for text in PRINTED {
            let item = add(&mut load(file_of(schema, PRODUCTS)), text).unwrap();
            assert_eq!(item.to_string(), *text);
            assert!(!matches!(item.value(), PropertyValue::Text(_)), "{text}");
        }
    }
}

#[test]
fn a_value_may_be_typed_in_ascii() {
    for (typed, printed) in [
        ("41.5..43kg", "41.5 .. 43 kg"),
        ("1 kg ... 2 kg", "1 .. 2 kg"),
        ("<=6bar", "≤ 6 bar"),
        ("10 mm +/- 0.1", "10 ± 0.1 mm"),
        ("10 -0.1/+0.2 mm", "10 +0.2/-0.1 mm"),
        ("1,25 kg", "1.25 kg"),
        ("1.250 kg", "1.25 kg"),
        ("1 250,5 kg", "1250.5 kg"),
        ("−3 degC", "-3 °C"),
        ("5 um", "5 µm"),
        ("7850 kg/m^3", "7850 kg/m³"),
        ("12 Nm", "12 N·m"),
        ("TRUE", "true"),
    ] {
        assert_eq!(add(&mut model(""), typed).unwrap().to_string(), printed);
    }
}

#[test]
fn what_only_starts_like_a_number_stays_as_it_is() {
    let texts = "316L|6H|007|12E3|2024-03-28|10.200.100|555 123|1020 steel|4 x M8|1/2|[]|[a] [b]|\
                 12345678901234567890|3M|1-1/2|12+3|10 - 20 mm";
    for text in texts.split('|') {
        assert_eq!(*add(&mut model(""), text).unwrap().value(), text.into());
    }
    assert_eq!(
        *add(&mut model(""), "\"5 m\"").unwrap().value(),
        "5 m".into()
    );
    let added = arm::add_property(&mut model(""), "p", "5 kgs", [id(6)]).unwrap();
    assert!(added.warnings()[0].message().contains("`kgs`"));
}

#[test]
fn a_faulty_value_is_refused_and_changes_nothing() {
    let deep = format!("{}1{}", "[".repeat(99), "]".repeat(99));
    for (text, expected) in [
        ("1,250 kg", "may mean 1.25 or 1250"),
        ("3 .. 1 kg", "ends below"),
        ("1 .. 3 kgs", "`kgs` is not a known unit"),
        ("1e999 m", "too large"),
        (" ", "needs a name and a value"),
        (&deep, "nest"),
    ] {
        let mut model = model("");
        let error = add(&mut model, text).unwrap_err().to_string();
        assert!(error.contains(expected) && model.len() == 10, "{error}");
    }
    let error = arm::add_property(&mut model(""), "p", "1 kg", [id(1)]).unwrap_err();
    assert!(error.to_string().contains("cannot have properties"));
}

#[test]
fn units_have_their_true_size() {
    for (symbol, size) in [
        ("in", 0.0254),
        ("lb", 0.45359237),
        ("psi", 0.45359237 * 9.80665 / (0.0254 * 0.0254)),
        ("lbf", 0.45359237 * 9.80665),
        ("g/cm3", 1000.0),
        ("km/h", 1.0 / 3.6),
        ("mL", 1e-6),
        ("kWh", 3.6e6),
        ("daN", 10.0),
        ("min", 60.0),
    ] {
        let factor = symbol.parse::<Unit>().unwrap().factor_to_si().unwrap();
        assert!((factor / size - 1.0).abs() < 1e-12, "{symbol}: {factor}");
    }
    assert!("MPA".parse::<Unit>().is_err());
}

#[test]
fn the_units_and_the_plain_context_of_the_file_are_used_again() {
    let old = "
        #11=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.));
        #12=DIMENSIONAL_EXPONENTS(0.,0.,0.,0.,0.,0.,0.);
        #13=CONTEXT_DEPENDENT_UNIT(#12,'coats');
        #14=REPRESENTATION_CONTEXT('','document parameters');
        #15=REPRESENTATION_CONTEXT('c','values');";
    let mut model = model(old);
    add(&mut model, "[2 mm², 3 mm², 2 coats]").unwrap();
    let new = "
        #16=DERIVED_UNIT_ELEMENT(#11,2.);
        #17=DERIVED_UNIT((#16));
        #18=PROPERTY_DEFINITION('p',$,#6);
        #19=MEASURE_REPRESENTATION_ITEM('',AREA_MEASURE(2.),#17);
        #20=MEASURE_REPRESENTATION_ITEM('',AREA_MEASURE(3.),#17);
        #21=MEASURE_REPRESENTATION_ITEM('',COUNT_MEASURE(2.),#13);
        #22=COMPOUND_REPRESENTATION_ITEM('p',LIST_REPRESENTATION_ITEM((#19,#20,#21)));
        #23=REPRESENTATION('p',(#22),#15);
        #24=PROPERTY_DEFINITION_REPRESENTATION(#18,#23);";
    assert_added(&model, &format!("{old}{new}"));
}

#[test]
fn without_a_plain_context_that_of_the_shape_is_used() {
    let mut model = model(
        "#11=GEOMETRIC_REPRESENTATION_CONTEXT('','',3); #12=CARTESIAN_POINT('',(0.,0.,0.));
         #13=SHAPE_REPRESENTATION('',(#12),#11); #14=PRODUCT_DEFINITION_SHAPE('','',#6);
         #15=SHAPE_DEFINITION_REPRESENTATION(#14,#13);",
    );
    add(&mut model, "steel").unwrap();
    let added = model.instance(18).unwrap().to_string();
    assert_eq!(added, "#18=REPRESENTATION('p',(#17),#11);");
}

#[test]
fn a_second_property_of_a_name_and_a_unit_against_the_name_get_warnings() {
    let mut model = model("#11=PROPERTY_DEFINITION('mass',$,#6);");
    let added = arm::add_property(&mut model, "mass", "5 mm", [id(6), id(9)]).unwrap();
    let warnings: Vec<_> = added.warnings().iter().map(|it| it.message()).collect();
    let expected = [
        "mm is not a unit of mass",
        "#6 already has `mass`, and gets another",
    ];
    assert_eq!(warnings, expected);
}

#[test]
fn ap214_gets_its_own_forms_and_the_first_ap203_a_refusal() {
    let mut model = load(file_of(AP214, PRODUCTS));
    add(&mut model, "[5 N, 2 in, 3]").unwrap();
    let text: String = model.instances().map(|it| it.to_string()).collect();
    assert!(text.contains("NUMERIC_MEASURE(5.)") && text.contains("RATIO_MEASURE(3.)"));
    assert!(
        text.contains("('INCH',#14)LENGTH_UNIT()NAMED_UNIT(*)"),
        "{text}"
    );

    let mut model = load(file_of("CONFIG_CONTROL_DESIGN", PRODUCTS));
    let error = add(&mut model, "5 kg").unwrap_err().to_string();
    assert!(error.contains("AP203") && model.len() == 10, "{error}");
}

#[test]
#[ignore = "needs ../shared"]
fn every_form_is_valid_in_each_protocol() {
    for listing in [
        "ap203e2_mim_lf",
        "ap214e3",
        "ap239_mim_lf",
        "ap242e4_mim_lf",
    ] {
        let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/../shared/schemas");
        let schema = Schema::open(format!("{folder}/{listing}.exp")).unwrap();
        let faults = |mut model: Model| -> Vec<String> {
            model.set_schema(&schema);
            let report = Validator::new().validate(&model).unwrap();
            let faults = report.diagnostics().iter();
            faults.map(|it| it.message().to_owned()).collect()
        };
        let text = file_of(&schema.name().to_ascii_uppercase(), PRODUCTS);
        let mut model = load(text.clone());
        for value in PRINTED.iter().chain(&["steel", "true"]) {
            add(&mut model, value).unwrap();
        }
        let mut found = faults(model);
        // AP214's rule compares a qualifier with itself, and so refuses every tolerance.
        found.retain(|it| listing != "ap214e3" || !it.contains("consistent_uncertainty.wr3"));
        // The bare products already lack what a protocol asks for, such as its definition.
        assert_eq!(found, faults(load(text)), "{listing}");
    }
}

proptest! {
    #![proptest_config(config())]
    #[test]
    fn any_number_reads_back_exactly(value in prop::num::f64::NORMAL, size in 0.001..9.0f64) {
        let printed = arm::Measure::new(value, "mm".parse().unwrap());
        let tolerance = arm::Tolerance::new(-size, size / 2.0);
        let item = RepresentationItem::new("p", printed).with_tolerance(tolerance);
        prop_assert_eq!(add(&mut model(""), &item.to_string()).unwrap(), item);
    }

    #[test]
    fn no_text_causes_a_panic(text in r"[-+0-9.,eE ±≤/()\[\]{}m°²^·'−]{0,14}") {
        let mut model = model("");
        let is_added = add(&mut model, &text).is_ok();
        prop_assert_eq!(is_added, model.len() > 10);
    }
}
