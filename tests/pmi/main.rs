//! Semantic PMI and styles: what exporters write, and what damaged files do.
#![cfg(feature = "cad")]

#[cfg(feature = "cli")]
mod commands;
mod damage;
mod dimensions;
mod occurrences;
mod styles;
#[path = "../modules/support.rs"]
#[allow(dead_code)]
mod support;
mod tolerances;

use part21::cad::{Pmi, Styles};
use part21::{Diagnostic, InstanceId, Model};

/// The shape `#20` of the axle, with the solid `#30` of the faces `#32` to `#34`, and the aspects
/// `#40` to `#42` for them. The units are `#11` mm, `#12` inch and `#15` degree.
const SHAPE: &str = "
    #11=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.));
    #12=(CONVERSION_BASED_UNIT('INCH',#13)LENGTH_UNIT()NAMED_UNIT(#14));
    #13=LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(25.4),#11);
    #14=DIMENSIONAL_EXPONENTS(1.,0.,0.,0.,0.,0.,0.);
    #15=(CONVERSION_BASED_UNIT('DEGREE',#16)NAMED_UNIT(*)PLANE_ANGLE_UNIT());
    #16=PLANE_ANGLE_MEASURE_WITH_UNIT(PLANE_ANGLE_MEASURE(0.0174532925),#17);
    #17=(NAMED_UNIT(*)PLANE_ANGLE_UNIT()SI_UNIT($,.RADIAN.));
    #19=GEOMETRIC_REPRESENTATION_CONTEXT('','',3);
    #20=PRODUCT_DEFINITION_SHAPE('',$,#6);
    #21=SHAPE_DEFINITION_REPRESENTATION(#20,#22);
    #22=SHAPE_REPRESENTATION('',(#30),#19);
    #30=MANIFOLD_SOLID_BREP('',#31); #31=CLOSED_SHELL('',(#32,#33,#34));
    #32=FACE('',()); #33=FACE('',()); #34=FACE('',());
    #40=SHAPE_ASPECT('',$,#20,.T.); #43=GEOMETRIC_ITEM_SPECIFIC_USAGE('',$,#40,#22,#32);
    #41=SHAPE_ASPECT('',$,#20,.T.); #44=GEOMETRIC_ITEM_SPECIFIC_USAGE('',$,#41,#22,#33);
    #42=SHAPE_ASPECT('',$,#20,.T.); #45=GEOMETRIC_ITEM_SPECIFIC_USAGE('',$,#42,#22,#34);
    #50=LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(0.25),#11);
    #51=LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(0.002),#12);
    #52=LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(10.),#11);";

/// The datums `#60` A, `#61` B and `#62` C.
const DATUMS: &str =
    "#60=DATUM('',$,#20,.F.,'A'); #61=DATUM('',$,#20,.F.,'B'); #62=DATUM('',$,#20,.F.,'C');";

const RED: Option<[f64; 3]> = Some([1.0, 0.0, 0.0]);
const GREEN: Option<[f64; 3]> = Some([0.0, 1.0, 0.0]);
const BLUE: Option<[f64; 3]> = Some([0.0, 0.0, 1.0]);

/// The assignments `#1000` red, `#1010` green and `#1020` blue. Each is followed by its surface
/// style usage (+1), side style (+2), fill (+3 to +5) and colour (+6).
fn paints() -> String {
    let paint = |(name, at): (&str, u64)| {
        let [a, b, c, d, e, f] = [1, 2, 3, 4, 5, 6].map(|it| at + it);
        format!(
            "#{at}=PRESENTATION_STYLE_ASSIGNMENT((#{a})); #{a}=SURFACE_STYLE_USAGE(.BOTH.,#{b});
            #{b}=SURFACE_SIDE_STYLE('',(#{c})); #{c}=SURFACE_STYLE_FILL_AREA(#{d});
            #{d}=FILL_AREA_STYLE('',(#{e})); #{e}=FILL_AREA_STYLE_COLOUR('',#{f});
            #{f}=DRAUGHTING_PRE_DEFINED_COLOUR('{name}');"
        )
    };
    let all = [("red", 1000), ("green", 1010), ("Blue", 1020)];
    all.map(paint).concat()
}

fn model(data: &str) -> Model<'static> {
    let model = support::model(&format!("{SHAPE}\n{}\n{data}", paints()));
    assert_eq!(messages(model.diagnostics()), [""; 0]);
    model
}

fn messages(diagnostics: &[Diagnostic]) -> Vec<&str> {
    diagnostics.iter().map(Diagnostic::message).collect()
}

/// The PMI of a file in which all is understood.
#[track_caller]
fn pmi(data: &str) -> Pmi {
    let pmi = Pmi::read(&model(data)).unwrap();
    assert_eq!(messages(&pmi.diagnostics), [""; 0]);
    pmi
}

/// The styles of a file in which all is understood.
#[track_caller]
fn styles(data: &str) -> Styles {
    let styles = Styles::read(&model(data)).unwrap();
    assert_eq!(messages(&styles.diagnostics), [""; 0]);
    styles
}

fn numbers(items: &[InstanceId]) -> Vec<u64> {
    items.iter().map(|it| it.get()).collect()
}
