//! `transform::dedupe`.

use part21::Model;
use part21::transform::dedupe;

use crate::support::*;

const TWO_POINTS: &str = "#1=CARTESIAN_POINT('',(0.,1.));\n#2=CARTESIAN_POINT('',(0.,1.));";

fn deduped(mut model: Model<'static>) -> Model<'static> {
    let before = model.len();
    let ids = dedupe(&mut model).unwrap();
    assert_eq!(ids.changes().count(), before - model.len());
    for (removed, kept) in ids.changes() {
        assert!(model.get(removed).is_none() && model.get(kept).is_some());
    }
    let again = dedupe(&mut model).unwrap();
    assert_eq!(again.changes().count(), 0, "a fixed point");
    model
}

#[test]
fn equal_values_become_the_first_at_any_depth() {
    let model = deduped(model(
        "#1=AXIS2_PLACEMENT_2D('',#4,$); /* first */\n#2=AXIS2_PLACEMENT_2D('',#3,$);\n\
         #3=CARTESIAN_POINT('',(0.,10.));\n#4=CRTPNT('',(-0.0,1.E1));\n#5 = CIRCLE('', #2, 1.50);",
    ));
    let new = "#1=AXIS2_PLACEMENT_2D('',#3,$); /* first */\n#3=CARTESIAN_POINT('',(0.,10.));\n#5 = CIRCLE('', #1, 1.50);";
    assert_eq!(text(&model), file(new));
}

#[test]
fn units_colours_and_ifc_points_are_values() {
    for record in [
        "(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.))",
        "COLOUR_RGB('',1.,0.,0.)",
        "IFCCARTESIANPOINT((0.,0.))",
    ] {
        assert_eq!(
            ids(&deduped(model(&format!("#1={record};#2={record};")))),
            [1],
            "{record}"
        );
    }
}

#[test]
fn what_has_an_identity_stays() {
    for record in [
        "PRODUCT('a','a',$,())",
        "NEXT_ASSEMBLY_USAGE_OCCURRENCE('','',$,$,$,$)",
        "VERTEX_POINT('',$)",
        "MEASURE_REPRESENTATION_ITEM('',LENGTH_MEASURE(1.),$)",
        "MYSTERY(1)",
        "(CARTESIAN_POINT((0.))MYSTERY()POINT()REPRESENTATION_ITEM(''))",
        "VECTOR('',#99,1.)",
    ] {
        assert_eq!(
            ids(&deduped(model(&format!("#1={record};#2={record};")))),
            [1, 2],
            "{record}"
        );
    }
}

#[test]
fn values_that_differ_at_all_stay() {
    let points = "#1=CARTESIAN_POINT('',(1.));#2=CARTESIAN_POINT('a',(1.));\
        #3=CARTESIAN_POINT('',(1.0000000000000002));#4=DIRECTION('',(1.));";
    assert_eq!(deduped(model(points)).len(), 4);
}

#[test]
fn a_point_that_is_styled_or_named_stays() {
    for statement in [
        "STYLED_ITEM('',(),#1)",
        "STYLED_ITEM('',(),#2)",
        "PRESENTATION_LAYER_ASSIGNMENT('','',(#2))",
        "GEOMETRIC_ITEM_SPECIFIC_USAGE('',$,$,$,#2)",
        "APPLIED_NAME_ASSIGNMENT('datum',(#2))",
    ] {
        assert_eq!(
            deduped(model(&format!("{TWO_POINTS}#3={statement};"))).len(),
            3,
            "{statement}"
        );
    }
    let anchored = framed("4;1", "ANCHOR;\n<a>=#2;\nENDSEC;\n", &data(TWO_POINTS));
    assert_eq!(deduped(read(anchored)).len(), 2);
}

#[test]
fn only_a_list_that_allows_repeats_gets_them() {
    for (list, expected) in [
        ("POLYLINE('',(#1,#2))", "#3=POLYLINE('',(#1,#1));"),
        ("POLY_LOOP('',(#1,#2))", "#3=POLY_LOOP('',(#1,#2));"),
        (
            "REPRESENTATION('',(#2,#1),$)",
            "#3=REPRESENTATION('',(#2,#1),$);",
        ),
        ("MYSTERY(((#1,#2)))", "#3=MYSTERY(((#1,#2)));"),
    ] {
        assert_eq!(
            record(&deduped(model(&format!("{TWO_POINTS}#3={list};"))), 3),
            expected
        );
    }
}

#[test]
fn sections_and_scopes_share_nothing() {
    let sections = format!(
        "DATA('a',('S'));\n{}\nENDSEC;\n",
        TWO_POINTS.replace('\n', "ENDSEC;DATA('b',('S'));")
    );
    assert_eq!(deduped(read(framed("3;1", "", &sections))).len(), 2);
    let scoped = format!("#3=&SCOPE {}", TWO_POINTS.replace('\n', "ENDSCOPE A(#1);"));
    assert_eq!(deduped(model(&scoped)).len(), 3);
}

#[test]
fn long_chains_and_cycles_end() {
    let link = |id: u64| format!("#{id}=VECTOR('',#{},1.);", id + 2);
    let chains: String = (1..=30_000).map(link).collect();
    let ends = "#30001=DIRECTION('',(1.));#30002=DIRECTION('',(1.));#40000=VECTOR('',#40000,1.);";
    assert_eq!(deduped(model(&(chains + ends))).len(), 15_002);
}

#[test]
fn values_that_lead_into_a_cycle_stay() {
    let cycle = "#1=VECTOR('',#1,1.);#2=VECTOR('',#1,1.);#3=VECTOR('',#2,1.);";
    assert_eq!(ids(&deduped(model(cycle))), [1, 2, 3]);
}
