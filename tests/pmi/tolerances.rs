//! Geometric tolerances, datums and drawn PMI.

use crate::support::id;
use crate::{DATUMS, numbers, pmi};

fn frames(data: &str) -> Vec<String> {
    let tolerances = pmi(&format!("{DATUMS}{data}")).tolerances;
    tolerances.into_iter().map(|it| it.frame).collect()
}

#[test]
fn the_list_of_a_datum_system_is_the_precedence() {
    let pmi = pmi(&format!(
        "{DATUMS}
        #70=DATUM_REFERENCE_COMPARTMENT('',$,#20,.F.,#60,$);
        #71=DATUM_REFERENCE_COMPARTMENT('',$,#20,.F.,#61,
            (SIMPLE_DATUM_REFERENCE_MODIFIER(.LEAST_MATERIAL_REQUIREMENT.)));
        #72=DATUM_REFERENCE_COMPARTMENT('',$,#20,.F.,#62,(#73));
        #73=DATUM_REFERENCE_MODIFIER_WITH_VALUE(.DISTANCE.,#52);
        #74=DATUM_SYSTEM('',$,#20,.F.,(#72,#70,#71));
        #80=(GEOMETRIC_TOLERANCE('Flatness.1',$,#51,#41)
            GEOMETRIC_TOLERANCE_WITH_DATUM_REFERENCE((#74))
            GEOMETRIC_TOLERANCE_WITH_MODIFIERS((.MAXIMUM_MATERIAL_REQUIREMENT.))
            POSITION_TOLERANCE());
        #81=TOLERANCE_ZONE('',$,#20,.F.,(#80),#82); #82=TOLERANCE_ZONE_FORM('within a cylinder');
        #83=PROJECTED_ZONE_DEFINITION(#81,(),#40,#52);"
    ));
    let it = &pmi.tolerances[0];
    assert_eq!((it.kind, it.definition), ("position", Some(id(6))));
    assert_eq!((it.value, it.unit.as_deref()), (Some(0.002), Some("in")));
    assert_eq!(it.millimetres, Some(0.0508));
    assert_eq!(it.datums, ["C", "A", "B"]);
    assert_eq!(numbers(&it.items), [33]);
    assert_eq!(
        it.frame,
        "⌖ ⌀0.002 Ⓜ Ⓟ 10 mm | C [distance 10 mm] | A | B Ⓛ"
    );
}

#[test]
fn a_common_datum_has_members_with_modifiers() {
    let frames = frames(
        "#70=DATUM_REFERENCE_ELEMENT($,$,$,.F.,#60,$);
        #71=DATUM_REFERENCE_ELEMENT($,$,$,.F.,#61,
            (SIMPLE_DATUM_REFERENCE_MODIFIER(.MAXIMUM_MATERIAL_REQUIREMENT.)));
        #72=DATUM_REFERENCE_COMPARTMENT('',$,#20,.F.,COMMON_DATUM_LIST((#70,#71)),$);
        #73=DATUM_SYSTEM('',$,#20,.F.,(#72));
        #80=TOTAL_RUNOUT_TOLERANCE('',$,#50,#40,(#73));",
    );
    assert_eq!(frames, ["⌰ 0.25 | A-B Ⓜ"]);
}

#[test]
fn the_references_of_ap214_are_sorted_by_precedence() {
    let pmi = pmi(&format!(
        "{DATUMS}
        #63=COMMON_DATUM('',$,#20,.F.,'');
        #64=SHAPE_ASPECT_RELATIONSHIP('',$,#63,#60); #65=SHAPE_ASPECT_RELATIONSHIP('',$,#63,#61);
        #70=REFERENCED_MODIFIED_DATUM(2,#62,.MAXIMUM_MATERIAL_CONDITION.);
        #71=DATUM_REFERENCE(1,#63);
        #80=(GEOMETRIC_TOLERANCE('','',#50,#40)GEOMETRIC_TOLERANCE_WITH_DATUM_REFERENCE((#70,#71))
            MODIFIED_GEOMETRIC_TOLERANCE(.LEAST_MATERIAL_CONDITION.)POSITION_TOLERANCE());"
    ));
    let it = &pmi.tolerances[0];
    assert_eq!(it.datums, ["A-B", "C"]);
    assert_eq!(it.modifiers, ["least_material_requirement"]);
    assert_eq!(it.frame, "⌖ 0.25 Ⓛ | A-B | C Ⓜ");
}

#[test]
fn further_parts_of_a_tolerance_are_in_its_frame() {
    let frames = frames(
        "#80=(FLATNESS_TOLERANCE()GEOMETRIC_TOLERANCE('',$,#50,#40)
            GEOMETRIC_TOLERANCE_WITH_DEFINED_AREA_UNIT(.CIRCULAR.,$)
            GEOMETRIC_TOLERANCE_WITH_DEFINED_UNIT(#52));
        #81=(GEOMETRIC_TOLERANCE('',$,#50,#40)SURFACE_PROFILE_TOLERANCE()
            UNEQUALLY_DISPOSED_GEOMETRIC_TOLERANCE(#50));
        #82=(GEOMETRIC_TOLERANCE('',$,#50,#40)GEOMETRIC_TOLERANCE_WITH_MAXIMUM_TOLERANCE(#52)
            GEOMETRIC_TOLERANCE_WITH_MODIFIERS((.FREE_STATE.,.UNITED_FEATURE.))
            STRAIGHTNESS_TOLERANCE());
        #83=ROUNDNESS_TOLERANCE('',$,$,#40);",
    );
    let expected = [
        "⏥ 0.25 / ⌀10",
        "⌓ 0.25 Ⓤ 0.25",
        "⏤ 0.25 Ⓕ [united feature] 10 MAX",
        "○",
    ];
    assert_eq!(frames, expected);
}

#[test]
fn each_frame_of_a_composite_is_a_tolerance() {
    let pmi = pmi(
        "#80=POSITION_TOLERANCE('',$,#52,#40); #81=POSITION_TOLERANCE('',$,#50,#40);
        #82=GEOMETRIC_TOLERANCE_RELATIONSHIP('composite','',#80,#81);
        #83=GEOMETRIC_TOLERANCE_RELATIONSHIP('precedence','',#81,#80);
        #90=PROPERTY_DEFINITION('pmi validation property','',#20);
        #91=PROPERTY_DEFINITION_REPRESENTATION(#90,#92); #92=REPRESENTATION('',(#93,#94,#95),#19);
        #93=INTEGER_REPRESENTATION_ITEM('number of composite tolerances',1.);
        #94=VALUE_REPRESENTATION_ITEM('number of geometric tolerances',COUNT_MEASURE(3.));
        #95=INTEGER_REPRESENTATION_ITEM('number of views',4);",
    );
    let upper: Vec<_> = pmi.tolerances.iter().map(|it| it.upper_frame).collect();
    assert_eq!(upper, [None, Some(id(80))]);
    let counts = pmi.stated_counts.iter();
    let counts: Vec<_> = counts.map(|it| (it.name, it.stated, it.found)).collect();
    let expected = [
        ("composite tolerances", 1, 1),
        ("geometric tolerances", 3, 2),
    ];
    assert_eq!(counts, expected);
}

#[test]
fn faces_are_found_through_groups_but_not_through_datums_or_locations() {
    let pmi = pmi("#60=DATUM('',$,#20,.F.,'A'); #61=SHAPE_ASPECT_RELATIONSHIP('',$,#40,#60);
        #62=GEOMETRIC_ITEM_SPECIFIC_USAGE('',$,#60,#22,#30);
        #70=ALL_AROUND_SHAPE_ASPECT('',$,#20,.T.); #71=COMPOSITE_SHAPE_ASPECT('',$,#20,.T.);
        #72=SHAPE_ASPECT_RELATIONSHIP('',$,#70,#71); #73=SHAPE_ASPECT_RELATIONSHIP('',$,#71,#40);
        #74=SHAPE_ASPECT_RELATIONSHIP('',$,#70,#41); #75=SHAPE_ASPECT_RELATIONSHIP('cycle',$,#71,#70);
        #76=DIMENSIONAL_LOCATION('',$,#41,#42);
        #77=DRAUGHTING_MODEL_ITEM_ASSOCIATION('',$,#70,#22,#31);
        #78=SHAPE_ASPECT('',$,#20,.T.);
        #79=ITEM_IDENTIFIED_REPRESENTATION_USAGE('',$,#78,#22,SET_REPRESENTATION_ITEM((#34,#32)));
        #80=LINE_PROFILE_TOLERANCE('',$,#50,#70); #81=POSITION_TOLERANCE('',$,#50,#76);
        #82=SURFACE_PROFILE_TOLERANCE('',$,#50,#20); #83=FLATNESS_TOLERANCE('',$,#50,#78);
        #84=FLATNESS_TOLERANCE('',$,#50,#90); #90=SHAPE_ASPECT('',$,#20,.T.);
        #91=PROPERTY_DEFINITION('',$,#90); #92=SHAPE_DEFINITION_REPRESENTATION(#91,#93);
        #93=SHAPE_REPRESENTATION('',(#33),#19);");
    let found = pmi.tolerances.iter();
    let found: Vec<_> = found.map(|it| (it.scope, numbers(&it.items))).collect();
    let expected = [
        ("all_around", vec![32, 33]),
        ("feature", vec![33, 34]),
        ("whole_part", vec![]),
        ("feature", vec![34, 32]),
        ("feature", vec![33]),
    ];
    assert_eq!(found, expected);
    assert!(pmi.tolerances.iter().all(|it| it.definition == Some(id(6))));
}

#[test]
fn a_datum_has_its_features_and_targets() {
    let pmi = pmi("#60=DATUM('not the letter',$,#20,.F.,'A');
        #61=DATUM_FEATURE('',$,#20,.T.); #62=SHAPE_ASPECT_RELATIONSHIP('',$,#61,#60);
        #63=GEOMETRIC_ITEM_SPECIFIC_USAGE('',$,#61,#22,#32);
        #70=PLACED_DATUM_TARGET_FEATURE('','circle',#20,.T.,'2');
        #71=SHAPE_ASPECT_RELATIONSHIP('',$,#70,#60);
        #72=FEATURE_FOR_DATUM_TARGET_RELATIONSHIP('',$,#41,#70);
        #73=PROPERTY_DEFINITION('',$,#70); #74=SHAPE_DEFINITION_REPRESENTATION(#73,#75);
        #75=SHAPE_REPRESENTATION_WITH_PARAMETERS('',(#76,#78),#19);
        #76=AXIS2_PLACEMENT_3D('orientation',#77,$,$); #77=CARTESIAN_POINT('',(0.,0.,0.));
        #78=MEASURE_REPRESENTATION_ITEM('target diameter',LENGTH_MEASURE(0.5),#12);");
    let datum = &pmi.datums[0];
    assert_eq!(datum.label, "A");
    assert_eq!(
        [numbers(&datum.features), numbers(&datum.items)],
        [[61], [32]]
    );
    let target = &datum.targets[0];
    assert_eq!((&*target.label, &*target.shape), ("A2", "circle"));
    assert_eq!(
        (target.placement, numbers(&target.items)),
        (Some(id(76)), vec![33])
    );
    assert_eq!(target.diameter.as_ref().unwrap().millimetres, Some(12.7));
}

pub const DRAWN: &str = "#80=DRAUGHTING_CALLOUT('Position.1',(#81));
    #81=TESSELLATED_ANNOTATION_OCCURRENCE('',(),#82); #82=TESSELLATED_GEOMETRIC_SET('',());
    #83=ANNOTATION_CURVE_OCCURRENCE('',(),#82); #84=ANNOTATION_PLANE('',(),$,(#80));";

#[test]
fn drawn_pmi_is_distinguished_from_no_pmi() {
    let drawn = pmi(DRAWN);
    assert_eq!((drawn.only_drawn, drawn.drawn_annotations), (true, 2));
    assert!(!pmi("").only_drawn);
    assert!(!pmi(&format!("{DRAWN}{DATUMS}")).only_drawn);
}

#[test]
#[ignore = "needs ../shared"]
fn the_nist_models_have_what_they_state() {
    let ctc = (1..=4).map(|it| format!("corpus/pzfreo+draftwright/nist_ctc_0{it}_asme1_ap242"));
    let ftc = ["07_asme1_ap242-e2", "08_asme1_ap242-e1"];
    let ftc = ftc.map(|it| format!("cad/tsun7170+STEPswiftcode/nist_ftc_{it}"));
    let mut counts = Vec::new();
    for name in ctc.chain(ftc) {
        let model = part21::open(format!("../shared/{name}.stp")).unwrap();
        let pmi = part21::cad::Pmi::read(&model).unwrap();
        assert!(pmi.diagnostics.is_empty(), "{name}");
        counts.extend(pmi.stated_counts);
    }
    assert_eq!(counts.len(), 36);
    // CTC 02 leaves out the four datums that only targets establish.
    counts.retain(|it| it.stated != it.found);
    let counts: Vec<_> = counts
        .iter()
        .map(|it| (it.name, it.stated, it.found))
        .collect();
    assert_eq!(counts, [("datums", 6, 10)]);
}
