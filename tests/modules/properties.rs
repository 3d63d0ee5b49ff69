//! Reading and writing properties, values and units.

use part21::arm::{
    AssignedProperty, IndependentProperty, IndependentPropertyRelationship, Measure,
    PropertyRepresentation, PropertyValue, Representation, RepresentationContext,
    RepresentationItem, Uncertainty, Unit,
};
use part21::mim::{SiPrefix, SiUnitName};

use crate::support::*;

fn kg(value: f64) -> Measure {
    Measure::new(value, Unit::si(Some(SiPrefix::Kilo), SiUnitName::Gram))
}

fn mm() -> Unit {
    Unit::si(Some(SiPrefix::Milli), SiUnitName::Metre)
}

#[test]
fn properties_match_the_literal_text_both_ways() {
    let text = "
        #11=GENERAL_PROPERTY('P1','mass',$);
        #12=GENERAL_PROPERTY('P2','load',$);
        #13=GENERAL_PROPERTY_RELATIONSHIP('decomposition',$,#12,#11);
        #14=PROPERTY_DEFINITION('mass','dry',#6);
        #15=ID_ATTRIBUTE('M',#14);
        #16=GENERAL_PROPERTY_ASSOCIATION('',$,#11,#14);
        #17=(MASS_UNIT()NAMED_UNIT(*)SI_UNIT(.KILO.,.GRAM.));
        #18=MEASURE_REPRESENTATION_ITEM('lower limit',MASS_MEASURE(41.5),#17);
        #19=MEASURE_REPRESENTATION_ITEM('upper limit',MASS_MEASURE(43.),#17);
        #20=VALUE_RANGE('allowed',SET_REPRESENTATION_ITEM((#18,#19)));
        #21=TYPE_QUALIFIER('maximum');
        #22=(MEASURE_REPRESENTATION_ITEM()MEASURE_WITH_UNIT(MASS_MEASURE(50.),#17)QUALIFIED_REPRESENTATION_ITEM((#21))REPRESENTATION_ITEM('wet'));
        #23=DESCRIPTIVE_REPRESENTATION_ITEM('','weighed');
        #24=VALUE_REPRESENTATION_ITEM('',MASS_MEASURE(42.));
        #25=COMPOUND_REPRESENTATION_ITEM('log',LIST_REPRESENTATION_ITEM((#23,#24)));
        #26=UNCERTAINTY_MEASURE_WITH_UNIT(MASS_MEASURE(0.1),#17,'scales',$);
        #27=(GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT((#26))GLOBAL_UNIT_ASSIGNED_CONTEXT((#17))REPRESENTATION_CONTEXT('c','values'));
        #28=REPRESENTATION('masses',(#20,#22,#25),#27);
        #29=PROPERTY_DEFINITION_REPRESENTATION(#14,#28);
        #30=NAME_ATTRIBUTE('target',#29);
        #31=DESCRIPTION_ATTRIBUTE('as ordered',#29);";
    let item = |name: &str, value: PropertyValue| RepresentationItem::new(name, value);
    let log = vec![
        item("", "weighed".into()),
        item("", kg(42.0).with_global_unit(true).into()),
    ];
    let items = [
        item("allowed", PropertyValue::Range(kg(41.5), kg(43.0))),
        item("wet", PropertyValue::Maximum(kg(50.0))),
        item("log", PropertyValue::List(log)),
    ];
    let context = RepresentationContext::new("c", "values").with_units(kg(0.0).unit().cloned());
    let context = context.with_uncertainties([Uncertainty::new("scales", kg(0.1))]);
    let values =
        PropertyRepresentation::new(Representation::new("masses", items).with_context(context));
    let mass = AssignedProperty::new("mass", id(6))
        .with_id("M")
        .with_description("dry");
    let mass = mass
        .with_independent_property(id(11))
        .with_representations([values.with_role("target").with_description("as ordered")]);
    let general = [
        IndependentProperty::new("P1", "mass"),
        IndependentProperty::new("P2", "load"),
    ];
    let relationship = IndependentPropertyRelationship::new("decomposition", id(12), id(11));

    let mut written = model("");
    assert_eq!(
        general.each_ref().map(|it| it.write(&mut written).unwrap()),
        [id(11), id(12)]
    );
    relationship.write(&mut written).unwrap();
    mass.write(&mut written).unwrap();
    assert_added(&written, text);

    let model = model(text);
    let shown: Vec<_> = mass.values().map(|it| it.value().to_string()).collect();
    assert_eq!(shown, ["41.5 .. 43 kg", "≤ 50 kg", "[weighed, 42 kg]"]);
    assert_eq!(
        clean(AssignedProperty::of(model.instance(6).unwrap())),
        std::slice::from_ref(&mass)
    );
    assert_eq!(clean(AssignedProperty::all(&model)), [mass]);
    assert_eq!(clean(IndependentProperty::all(&model)), general);
    assert_eq!(
        clean(IndependentPropertyRelationship::all(&model)),
        [relationship]
    );
}

#[test]
fn units_have_a_symbol_and_a_factor() {
    let model = model(
        "#11=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.)); #12=LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(25.4),#11);
         #13=(CONVERSION_BASED_UNIT('INCH',#12)LENGTH_UNIT()NAMED_UNIT(*)); #14=(MASS_UNIT()NAMED_UNIT(*)SI_UNIT($,.GRAM.));
         #15=DERIVED_UNIT_ELEMENT(#14,1.); #16=DERIVED_UNIT_ELEMENT(#11,-3.); #17=DERIVED_UNIT((#15,#16));
         #20=DERIVED_UNIT_ELEMENT(#11,2.); #21=AREA_UNIT((#20));
         #18=SI_UNIT(*,$,.DEGREE_CELSIUS.); #19=MEASURE_WITH_UNIT(CELSIUS_TEMPERATURE_MEASURE(20.),#18);",
    );
    for (number, symbol, factor) in [
        (11, "mm", 1e-3),
        (13, "in", 0.0254),
        (14, "g", 1e-3),
        (17, "g/mm³", 1e6),
        (21, "mm²", 1e-6),
    ] {
        let unit = Unit::read(model.instance(number).unwrap()).unwrap();
        assert_eq!(unit.symbol(), symbol);
        assert!(
            (unit.factor_to_si().unwrap() / factor - 1.0).abs() < 1e-12,
            "{unit:?}"
        );
    }
    assert_eq!(
        Measure::read(model.instance(19).unwrap()).unwrap().to_si(),
        Some(293.15)
    );
    assert_eq!(Unit::count("each").factor_to_si(), None);
}

#[test]
fn cycles_and_unknown_items_are_reported_and_hide_no_other_value() {
    let model = model(
        "#11=CONVERSION_BASED_UNIT(*,'loop',#12); #12=MEASURE_REPRESENTATION_ITEM('a',LENGTH_MEASURE(2.),#11);
         #13=COMPOUND_REPRESENTATION_ITEM('b',LIST_REPRESENTATION_ITEM((#13,#13))); #14=WIDGET();
         #15=DESCRIPTIVE_REPRESENTATION_ITEM('d','fine'); #16=REPRESENTATION_CONTEXT('','');
         #17=REPRESENTATION('',(#12,#13,#14,#15),#16); #18=PROPERTY_DEFINITION('p',$,#6);
         #19=PROPERTY_DEFINITION_REPRESENTATION(#18,#17);",
    );
    let property = AssignedProperty::all(&model).next().unwrap().unwrap();
    let shown: Vec<_> = property.values().map(|it| it.value().to_string()).collect();
    assert_eq!(
        shown,
        [
            "2",
            "[<COMPOUND_REPRESENTATION_ITEM>, <COMPOUND_REPRESENTATION_ITEM>]",
            "<WIDGET>",
            "fine"
        ]
    );
    let about: Vec<_> = property
        .warnings()
        .iter()
        .map(|it| it.instance().unwrap().get())
        .collect();
    assert_eq!(about, [11, 13, 13]);
}

#[test]
fn values_that_cannot_be_written_are_refused() {
    let mut model = model("");
    for value in [
        PropertyValue::Range(kg(1.0), Measure::new(2.0, mm())),
        PropertyValue::List(Vec::new()),
        PropertyValue::Other("LINE".into()),
        kg(f64::NAN).into(),
        kg(1.0).with_global_unit(true).into(),
    ] {
        assert!(
            AssignedProperty::new("p", id(6))
                .with_value("", value)
                .write(&mut model)
                .is_err()
        );
    }
    assert_eq!(model.len(), 10);
}

#[test]
fn many_properties_come_in_file_order_with_their_own_values() {
    let count = 9000;
    let property = |number: u64| {
        let at = 100 + 4 * number;
        let (item, representation, usage) = (at + 1, at + 2, at + 3);
        format!(
            "#{at}=PROPERTY_DEFINITION('{number}',$,#6);#{item}=DESCRIPTIVE_REPRESENTATION_ITEM('','{number}');
             #{representation}=REPRESENTATION('',(#{item}),#11);#{usage}=PROPERTY_DEFINITION_REPRESENTATION(#{at},#{representation});\n"
        )
    };
    let model = model(&format!(
        "#11=REPRESENTATION_CONTEXT('','');{}",
        (0..count).map(property).collect::<String>()
    ));
    let all = clean(AssignedProperty::all(&model));
    let pairs = all.iter().map(|it| {
        (
            it.name().to_owned(),
            it.values().next().unwrap().value().to_string(),
        )
    });
    assert!(pairs.eq((0..count).map(|it| (it.to_string(), it.to_string()))));
}

#[test]
fn a_temperature_is_converted_only_if_its_zero_is_known() {
    let celsius = || Unit::si(None, SiUnitName::DegreeCelsius);
    let to_si = |name, factor| Measure::new(20.0, Unit::converted(name, factor, celsius())).to_si();
    assert_eq!(to_si("centigrade", 1.0), Some(293.15));
    assert_eq!(to_si("fahrenheit", 5.0 / 9.0), None);
}

#[test]
fn a_customary_symbol_goes_with_its_quantity() {
    let symbol = |name, base| Unit::converted(name, 2.0, Unit::si(None, base)).to_string();
    assert_eq!(symbol("minute", SiUnitName::Second), "min");
    assert_eq!(symbol("minute", SiUnitName::Radian), "minute");
    assert_eq!(symbol("degree", SiUnitName::Kelvin), "degree");
    assert_eq!(symbol("pound", SiUnitName::Newton), "pound");
}

#[test]
fn a_temperature_takes_degrees_celsius_from_its_context() {
    let model = model(
        "#11=SI_UNIT(*,$,.DEGREE_CELSIUS.); #12=GLOBAL_UNIT_ASSIGNED_CONTEXT('','',(#11));
         #13=VALUE_REPRESENTATION_ITEM('',THERMODYNAMIC_TEMPERATURE_MEASURE(20.));
         #14=REPRESENTATION('',(#13),#12);",
    );
    let values = Representation::read(model.instance(14).unwrap()).unwrap();
    assert_eq!(values.items()[0].value().to_string(), "20 °C");
}
