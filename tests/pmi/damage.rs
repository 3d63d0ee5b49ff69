//! What is not understood is reported, and no file causes a panic or a hang.

use std::fmt::Write;

use part21::cad::{Pmi, Styles};
use part21::{Code, Diagnostic, ErrorKind};
use proptest::prelude::*;

use crate::occurrences::TRAIN;
use crate::support::{config, file_of, id, load};
use crate::{DATUMS, RED, messages, model};

#[track_caller]
fn assert_says(diagnostics: &[Diagnostic], words: &str) {
    let all = messages(diagnostics);
    assert!(all.iter().any(|it| it.contains(words)), "{words}: {all:?}");
}

#[test]
fn a_faulty_tolerance_is_listed_with_a_warning() {
    let cases = [
        (
            "#80=GEOMETRIC_TOLERANCE('',$,#50,#40);",
            "? 0.25",
            "exactly one kind",
        ),
        (
            "#80=FLATNESS_TOLERANCE('',$,0.25,#40);",
            "⏥",
            "`magnitude`: expected an instance",
        ),
        (
            "#80=FLATNESS_TOLERANCE('',$,#50,#30);",
            "⏥ 0.25",
            "expected a shape aspect",
        ),
        (
            "#80=SYMMETRY_TOLERANCE('',$,#50,#40,$);",
            "⌯ 0.25",
            "names none",
        ),
        (
            "#80=(FLATNESS_TOLERANCE()GEOMETRIC_TOLERANCE('',$,#50,#40)WAVY_TOLERANCE(1));",
            "⏥ 0.25",
            "a part that the dictionary lacks",
        ),
        (
            "#80=SYMMETRY_TOLERANCE('',$,#50,#40,(#81)); #81=DATUM_SYSTEM('',$,#20,.F.,(#82,#83));
            #82=DATUM_REFERENCE_COMPARTMENT('',$,#20,.F.,COMMON_DATUM_LIST((#82,#83)),$);
            #83=DATUM_REFERENCE_COMPARTMENT('',$,#20,.F.,#61,$);",
            "⌯ 0.25 | ?-B | B",
            "expected one datum",
        ),
    ];
    for (data, frame, words) in cases {
        let pmi = Pmi::read(&model(&format!("{DATUMS}{data}"))).unwrap();
        assert_eq!(pmi.tolerances[0].frame, frame);
        assert_says(&pmi.diagnostics, words);
    }
}

#[test]
fn pmi_that_is_left_out_has_a_warning() {
    let cases = [
        (
            "#80=WAVINESS_TOLERANCE('',$,#50,#40);",
            "1 WAVINESS_TOLERANCE",
        ),
        ("#80=DATUM_TARGET('',$,#20,.T.,'1');", "related to no datum"),
        (
            "#70=DIMENSIONAL_SIZE(#40,''); #71=DIMENSIONAL_CHARACTERISTIC_REPRESENTATION(#70,#72);
            #72=SHAPE_DIMENSION_REPRESENTATION('',(#73),#19);
            #73=MEASURE_REPRESENTATION_ITEM('typical',LENGTH_MEASURE(1.),#11);",
            "is no nominal value",
        ),
    ];
    for (data, words) in cases {
        assert_says(&Pmi::read(&model(data)).unwrap().diagnostics, words);
    }
}

#[test]
fn a_style_that_is_not_understood_colours_nothing_and_has_a_warning() {
    let curve = "#71=STYLED_ITEM('',(#72),#30); #72=PRESENTATION_STYLE_ASSIGNMENT((#73));
        #73=CURVE_STYLE('',$,$,#74);";
    let overriding = "#71=CONTEXT_DEPENDENT_OVER_RIDING_STYLED_ITEM('',(#1020),#30,#70,";
    let cases = [
        (
            format!("{curve} #74=COLOUR_RGB('',255.,0.,0.);"),
            "from 0 to 1",
        ),
        (
            format!("{curve} #74=DRAUGHTING_PRE_DEFINED_COLOUR('teal');"),
            "no RGB colour",
        ),
        ("#71=SHINY_ITEM('',(#1020),#30);".into(), "1 SHINY_ITEM"),
        (format!("{overriding}(#33));"), "places no part"),
        (
            format!("{overriding}(#112,#113));"),
            "no path through the assembly",
        ),
        (
            format!(
                "{overriding}(#72)); #72=SPECIFIED_HIGHER_USAGE_OCCURRENCE('','',$,#102,#6,$,#72,#113);"
            ),
            "its own upper usage",
        ),
    ];
    for (data, words) in cases {
        let data = format!("{TRAIN} #70=STYLED_ITEM('',(#1000),#30); {data}");
        let styles = Styles::read(&model(&data)).unwrap();
        assert_says(&styles.diagnostics, words);
        assert_eq!(styles.appearance(&[id(110), id(113)], id(33)).rgb, RED);
    }
}

#[test]
fn an_ifc_file_is_not_said_to_have_none() {
    let model = load(file_of("IFC4", "#1=IFCCOLOURRGB($,1.,0.,0.);"));
    let pmi = Pmi::read(&model).unwrap().diagnostics;
    for diagnostics in [pmi, Styles::read(&model).unwrap().diagnostics] {
        assert_eq!(diagnostics[0].code(), Code::UNMAPPED_SCHEMA);
    }
}

/// Aspects from `#10000` on, of which each contains the next, and the last the face `#32`.
fn chain_of_aspects(length: u64) -> String {
    let mut data = String::new();
    for at in (10_000..).step_by(2).take(length as usize) {
        let (link, next) = (at + 1, at + 2);
        let next = if next < 10_000 + 2 * length { next } else { 40 };
        let aspect = format!("#{at}=SHAPE_ASPECT('',$,#20,.T.);");
        writeln!(
            data,
            "{aspect}#{link}=SHAPE_ASPECT_RELATIONSHIP('',$,#{at},#{next});"
        )
        .unwrap();
    }
    data
}

#[test]
fn long_chains_need_no_stack() {
    let mut data = chain_of_aspects(20_000) + "#80=FLATNESS_TOLERANCE('',$,#50,#10000);";
    data += "#81=SHAPE_REPRESENTATION('',(#100000),#19); #82=STYLED_ITEM('',(#1000),#100000);
        #83=SHAPE_REPRESENTATION_RELATIONSHIP('','',#22,#81); #120000=CLOSED_SHELL('',(#100000));";
    for at in 100_000..120_000 {
        writeln!(data, "#{at}=ORIENTED_CLOSED_SHELL('',*,#{},.T.);", at + 1).unwrap();
    }
    let model = model(&data);
    assert_eq!(Pmi::read(&model).unwrap().tolerances[0].items, [id(32)]);
    assert_eq!(
        Styles::read(&model)
            .unwrap()
            .appearance(&[], id(120_000))
            .rgb,
        RED
    );
}

#[test]
fn a_quadratic_answer_is_refused() {
    let mut data = format!(
        "#60=DATUM('',$,#20,.F.,'{}'); #61=DATUM_REFERENCE(1,#60);",
        "A".repeat(200_000)
    );
    for at in 10_000..11_000 {
        writeln!(data, "#{at}=SYMMETRY_TOLERANCE('',$,#50,#40,(#61));").unwrap();
    }
    assert_eq!(
        Pmi::read(&model(&data)).unwrap_err().kind(),
        ErrorKind::Limit
    );
}

proptest! {
    #![proptest_config(config())]

    /// Points references of the sample at other instances, or replaces them with other values.
    #[test]
    fn any_rewiring_is_read(changes in prop::collection::vec((0..1000usize, 0..130u32), 1..12)) {
        let mut text = std::fs::read_to_string("test-data/cover.stp").unwrap();
        for (which, target) in changes {
            let starts = text.match_indices('#').map(|it| it.0);
            let starts: Vec<_> = starts.filter(|&at| !text[..at].ends_with('\n')).collect();
            let start = starts[which % starts.len()];
            let end = start + text[start..].find([',', ')']).unwrap();
            let odd = ["$", "()", "1.5", "'x'", ".T."].get(target.wrapping_sub(125) as usize);
            text.replace_range(start..end, &odd.map_or(format!("#{target}"), |it| it.to_string()));
        }
        let model = load(text);
        let pmi = Pmi::read(&model).unwrap();
        prop_assert_eq!([pmi.tolerances.len(), pmi.dimensions.len(), pmi.datums.len()], [3, 2, 3]);
        let position = &pmi.tolerances[2];
        prop_assert!(position.datums.len() == 3 || !pmi.diagnostics.is_empty() || position.datums == ["A"]);
        let styles = Styles::read(&model).unwrap();
        prop_assert_eq!(styles.layers.len(), 1);
        prop_assert!(styles.appearance(&[], id(26)).visible);
    }
}
