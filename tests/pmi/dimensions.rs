//! Sizes and locations, with their offsets, limits and fits.

use part21::cad::Dimension;

use crate::{numbers, pmi};

/// The diameter `#70`, whose representation has these items.
fn diameter(items: &str, data: &str) -> Dimension {
    let mut pmi = pmi(&format!(
        "#70=DIMENSIONAL_SIZE(#40,'diameter'); #71=DIMENSIONAL_CHARACTERISTIC_REPRESENTATION(#70,#72);
        #72=SHAPE_DIMENSION_REPRESENTATION('',({items}),#19); {data}"
    ));
    pmi.dimensions.remove(0)
}

fn length(number: u64, name: &str, value: f64, unit: u64) -> String {
    format!("#{number}=MEASURE_REPRESENTATION_ITEM('{name}',LENGTH_MEASURE({value:?}),#{unit});")
}

fn with_offsets(lower: f64, upper: f64, unit: u64) -> Dimension {
    let data = [
        length(80, "nominal value", 0.438000000001753, 12),
        length(81, "", lower, unit),
        length(82, "", upper, unit),
        "#83=TOLERANCE_VALUE(#81,#82); #84=PLUS_MINUS_TOLERANCE(#83,#70);".into(),
    ];
    diameter("#80", &data.concat())
}

#[test]
fn offsets_are_as_written_and_bounds_in_order() {
    let swapped = with_offsets(0.005, -0.005, 12);
    assert_eq!((swapped.lower, swapped.upper), (Some(0.005), Some(-0.005)));
    assert_eq!(swapped.text, "⌀0.438 ±0.005");
    let bounds = [swapped.min_millimetres, swapped.max_millimetres];
    let bounds = bounds.map(|it| format!("{:.6}", it.unwrap()));
    assert_eq!(bounds, ["10.998200", "11.252200"]);

    let mixed = with_offsets(-0.0, 0.1, 11);
    assert_eq!(mixed.text, "⌀0.438 +0.1/0 mm");
    assert_eq!(
        format!("{:.6}", mixed.max_millimetres.unwrap()),
        "11.225200"
    );
}

#[test]
fn limits_go_by_name_and_are_no_offsets() {
    let data = length(80, "upper limit", 10.2, 11) + &length(81, "lower limit", 9.9, 11);
    let it = diameter("#80,#81", &data);
    assert_eq!((it.nominal, it.lower, it.upper), (None, None, None));
    assert_eq!(
        (it.min_millimetres, it.max_millimetres),
        (Some(9.9), Some(10.2))
    );
    assert_eq!((&*it.text, it.unit.as_deref()), ("⌀9.9..10.2", Some("mm")));
}

#[test]
fn a_fit_is_one_class_however_it_is_divided() {
    for fields in [
        "'G6','hole','',''",
        "'G','hole','6',''",
        "'G','hole','IT6',''",
    ] {
        let fit = format!("#81=LIMITS_AND_FITS({fields}); #82=PLUS_MINUS_TOLERANCE(#81,#70);");
        let it = diameter("#80", &(length(80, "", 3.5, 11) + &fit));
        assert_eq!((&*it.text, it.lower), ("⌀3.5 G6", None));
    }
}

#[test]
fn notes_and_qualifiers_are_read_at_any_depth() {
    let it = diameter(
        "#80,#82",
        "#80=(LENGTH_MEASURE_WITH_UNIT()MEASURE_REPRESENTATION_ITEM()
            MEASURE_WITH_UNIT(LENGTH_MEASURE(2.),#11)QUALIFIED_REPRESENTATION_ITEM((#81,#84))
            REPRESENTATION_ITEM('nominal value'));
        #81=TYPE_QUALIFIER('maximum'); #84=VALUE_FORMAT_TYPE_QUALIFIER('NR2 1.2');
        #82=COMPOUND_REPRESENTATION_ITEM('',SET_REPRESENTATION_ITEM((#82,#83)));
        #83=DESCRIPTIVE_REPRESENTATION_ITEM('dimensional note','auxiliary');",
    );
    assert_eq!(it.text, "(⌀2 MAX)");
    assert_eq!((it.min_millimetres, it.max_millimetres), (None, Some(2.0)));
}

#[test]
fn a_location_has_two_ends_and_an_angle_no_length() {
    let pmi = pmi("#70=ANGULAR_LOCATION('angle',$,#40,#42,.SMALL.);
        #71=DIMENSIONAL_CHARACTERISTIC_REPRESENTATION(#70,#72);
        #72=SHAPE_DIMENSION_REPRESENTATION('',(#73),#19);
        #73=MEASURE_REPRESENTATION_ITEM('nominal value',PLANE_ANGLE_MEASURE(45.),#15);
        #80=DIMENSIONAL_SIZE_WITH_DATUM_FEATURE('',$,#20,.T.,#80,'radius');
        #81=GEOMETRIC_ITEM_SPECIFIC_USAGE('',$,#80,#22,#33);
        #82=DATUM('',$,#20,.F.,'A'); #83=SHAPE_ASPECT_RELATIONSHIP('',$,#80,#82);");
    let [angle, size] = &pmi.dimensions[..] else {
        panic!("{:?}", pmi.dimensions);
    };
    assert_eq!((angle.kind, &*angle.text), ("angular_location", "45°"));
    assert_eq!(
        [numbers(&angle.items), numbers(&angle.to_items)],
        [[32], [34]]
    );
    assert_eq!((angle.millimetres, &*angle.qualifiers[0]), (None, "small"));
    assert_eq!((&*size.name, size.nominal), ("radius", None));
    assert_eq!(
        [numbers(&size.items), numbers(&pmi.datums[0].items)],
        [[33], [33]]
    );
}
