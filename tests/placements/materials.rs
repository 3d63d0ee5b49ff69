//! Materials, densities and validation properties.

use part21::cad::Materials;
use part21::report::PartsList;

use crate::{model, product};

/// The property `#N0` of an item, with one value.
fn property(n: u32, names: &str, item: &str, representation: &str, value: &str) -> String {
    format!(
        "#{n}0=PROPERTY_DEFINITION({names},{item}); #{n}1={value};
         #{n}2=REPRESENTATION('{representation}',(#{n}1),#21); #{n}3=PROPERTY_DEFINITION_REPRESENTATION(#{n}0,#{n}2);"
    )
}

fn named(n: u32, item: &str, texts: &str) -> String {
    let value = format!("DESCRIPTIVE_REPRESENTATION_ITEM({texts})");
    property(
        n,
        "'material property','material name'",
        item,
        "material name",
        &value,
    )
}

fn density(item: &str, exponent: i32) -> String {
    let value = "MEASURE_REPRESENTATION_ITEM('density measure',POSITIVE_RATIO_MEASURE(2.5),#900)";
    property(80, "'material property','density of part'", item, "density", value)
        + &format!(
            "#900=DERIVED_UNIT((#901,#902)); #901=DERIVED_UNIT_ELEMENT(#903,1.);
             #902=DERIVED_UNIT_ELEMENT(#12,{exponent}.); #903=(MASS_UNIT()NAMED_UNIT(*)SI_UNIT($,.GRAM.));"
        )
}

fn with_part(data: &str) -> part21::Model<'static> {
    model(&(product(10, "bracket", "#31", "#20") + data))
}

#[test]
fn a_material_is_found_in_each_form() {
    let made = product(11, "brass", "#31", "#20")
        + "#700=MAKE_FROM_USAGE_OPTION('','',$,#100,#110,1,'',$);";
    let aspect = "#700=SHAPE_ASPECT('',$,#101,.F.);";
    for (data, name, item) in [
        (named(50, "#100", "'brass','brass'"), "brass", "#100"),
        (named(50, "#101", "'','brass'"), "brass", "#101"),
        (named(50, "#100", "'brass',''"), "brass", "#101"),
        (named(50, "#700", "'',' brass'") + aspect, "brass", "#700"),
        (
            "#700=MATERIAL_DESIGNATION('brass',(#100));".into(),
            "brass",
            "#100",
        ),
        (made.clone(), "brass", "#110"),
        (
            made.clone() + &named(50, "#110", "'','CuZn37'"),
            "CuZn37",
            "#110",
        ),
        (made + &named(50, "#100", "'','bronze'"), "bronze", "#100"),
    ] {
        let model = with_part(&(data.clone() + &density(item, -3)));
        let all = Materials::read(&model).unwrap();
        let own: Vec<_> = all
            .materials
            .iter()
            .filter(|it| it.definition == 100.into())
            .collect();
        assert_eq!(
            (own.len(), own[0].name.as_deref()),
            (1, Some(name)),
            "{data}"
        );
        let si = own[0].density.as_ref().unwrap().to_si().unwrap();
        assert!(
            (si - 2500.0).abs() < 1e-9 && all.diagnostics.is_empty(),
            "{data}"
        );
        let list = PartsList::of(&model, None).unwrap();
        assert_eq!(list.parts[0].material.as_deref(), Some(name));
    }
}

#[test]
fn a_wrong_unit_of_density_is_a_warning_but_not_of_the_parts_list() {
    let model = with_part(&(named(50, "#100", "'','brass'") + &density("#100", 3)));
    let all = Materials::of(&model).unwrap();
    let density = all.materials[0].density.as_ref().unwrap();
    assert_eq!(
        (density.value(), density.to_si(), all.is_complete()),
        (2.5, None, false)
    );
    assert!(PartsList::of(&model, None).unwrap().is_complete());
}

#[test]
fn several_materials_of_a_part_are_all_named() {
    let model = with_part(&(named(50, "#100", "'','brass'") + &named(51, "#101", "'','felt'")));
    let list = PartsList::of(&model, None).unwrap();
    assert_eq!(list.parts[0].material.as_deref(), Some("brass; felt"));
}

#[test]
fn validation_properties_are_kept_apart_by_what_they_are_about() {
    let stated = |n, item, value| property(n, "'geometric_validation_property',$", item, "", value);
    let data = [
        "#700=SHAPE_ASPECT('',$,#101,.F.); #701=DERIVED_UNIT((#702)); #702=DERIVED_UNIT_ELEMENT(#10,3.);
         #703=DERIVED_UNIT((#704)); #704=DERIVED_UNIT_ELEMENT(#10,2.);"
            .into(),
        stated(50, "#101", "MEASURE_REPRESENTATION_ITEM('volume measure',VOLUME_MEASURE(8.),#701)"),
        stated(51, "#100", "CARTESIAN_POINT('centre point',(1.,0.,-2.))"),
        stated(52, "#100", "CARTESIAN_POINT('bounding box corner point',(9.,9.,9.))"),
        stated(53, "#700", "MEASURE_REPRESENTATION_ITEM('wetted area measure',AREA_MEASURE(24.),#703)"),
    ];
    let all = Materials::read(&with_part(&data.concat()))
        .unwrap()
        .validation_properties;
    let found = all.iter().map(|it| {
        let [volume, area] = [&it.volume, &it.area].map(|it| it.as_ref().map(|it| it.to_string()));
        (it.aspect, volume, area, it.centroid)
    });
    let whole = (None, Some("8 mm³".into()), None, Some([25.4, 0.0, -50.8]));
    assert_eq!(
        found.collect::<Vec<_>>(),
        [whole, (Some(700.into()), None, Some("24 mm²".into()), None)]
    );
}
