//! Real files against the published schemas.

use std::collections::BTreeSet;

use part21::validate::{Report, Validator};
use part21::{Limits, Reader, Schema};

use crate::{findings, shared, validate_within};

fn published(name: &str) -> Schema {
    Schema::open(shared(&format!("schemas/{name}.exp"))).unwrap()
}

fn validate_file(reader: Reader, file: &str) -> Report {
    let model = reader.open(shared("corpus").join(file)).unwrap();
    Validator::new().validate(&model).unwrap()
}

#[test]
#[ignore = "needs the published schemas"]
fn each_rule_that_is_broken_on_purpose_is_found_and_no_other() {
    let text = include_str!("broken.ifc");
    let mut expected = BTreeSet::new();
    for (record, comment) in text.lines().filter_map(|line| line.split_once("/*")) {
        let instance = record.split('=').next().unwrap();
        for rule in comment.trim_end_matches("*/").split_whitespace() {
            let instance = if rule.starts_with("IfcSingleProject") {
                "-"
            } else {
                instance
            };
            expected.insert(format!("{instance} {}", rule.to_lowercase()));
        }
    }
    let model = Reader::new()
        .schema(&published("ifc4_add2_tc1"))
        .parse(text.as_bytes())
        .unwrap();
    let report = Validator::new().validate(&model).unwrap();
    assert_eq!(BTreeSet::from_iter(findings(&report)), expected);
}

#[test]
#[ignore = "needs the published schemas and the corpus"]
fn nearly_all_evaluations_on_real_files_are_decided() {
    let (ap242, ap214) = (published("ap242e4_mim_lf"), published("ap214e3"));
    let nist = (1..=5).map(|n| {
        (
            &ap242,
            format!("pzfreo+draftwright/nist_ctc_0{n}_asme1_ap242.stp"),
        )
    });
    for (schema, file) in nist.chain([(&ap214, "stepcode+stepcode/as1-oc-214.stp".into())]) {
        let report = validate_file(Reader::new().schema(schema), &file);
        assert!(report.undecided() * 100 < report.passed(), "{file}");
        let is_finished = |finding: &String| !finding.ends_with(" undecided");
        assert!(findings(&report).iter().all(is_finished), "{file}");
    }
}

#[test]
#[ignore = "needs the published schemas and the corpus"]
fn conforming_files_have_no_errors_with_or_without_a_schema() {
    let ap203 = published("ap203");
    for file in [
        "live-clones+gmsh/component8.step",
        "expresslang+ap210.org/827-7362-074.stp",
    ] {
        let report = validate_file(Reader::new().schema(&ap203), file);
        assert_eq!(
            (report.diagnostics(), report.undecided()),
            (&[][..], 0),
            "{file}"
        );
    }
    for file in [
        "live-clones+gmsh/component8.step",
        "pzfreo+draftwright/nist_ctc_01_asme1_ap203.stp",
        "pzfreo+draftwright/nist_ctc_02_asme1_ap242.stp",
        "pzfreo+draftwright/nist_ctc_04_asme1_ap242.stp",
        "stepcode+stepcode/as1-oc-214.stp",
        "stepcode+stepcode/dm1-id-214.stp",
        "expresslang+ap210.org/flasherthruhole.stp",
        "expresslang+ap210.org/flasher-idf.stp",
    ] {
        assert_eq!(
            validate_file(Reader::new(), file).diagnostics(),
            [],
            "{file}"
        );
    }
}

#[test]
#[ignore = "needs the published schemas and the corpus"]
fn the_costly_functions_of_published_schemas_are_recognized() {
    // The file has 3,506 points and 261 contexts.
    let reader = Reader::new()
        .schema(&published("ap214e3"))
        .limits(Limits::new().rule_steps(200_000));
    assert_eq!(
        validate_file(reader, "stepcode+stepcode/as1-oc-214.stp").undecided(),
        0
    );

    let mut data = String::from("#1=REPRESENTATION_ITEM(''); #2=REPRESENTATION_ITEM('');");
    for id in 3..40 {
        data += &format!("#{id}=MAPPED_ITEM('',#{},#{});", id - 1, id - 2);
    }
    for name in [
        "ap203",
        "ap203e2_mim_lf",
        "ap214e3",
        "ap242e1_mim_lf",
        "ap242e4_mim_lf",
    ] {
        let report = validate_within(50_000, &published(name), &data);
        let is_rule = |rule: &str| rule == "representation_item.wr1";
        assert!(
            !report.undecided_rules().any(|(rule, _)| is_rule(rule)),
            "{name}"
        );
        assert!(
            report
                .diagnostics()
                .iter()
                .filter_map(|each| each.rule())
                .any(is_rule),
            "{name}"
        );
    }
}

#[test]
#[ignore = "needs ../shared"]
fn only_ifc2x3_refuses_the_farad() {
    let farad = "#1=IFCSIUNIT(*,.ELECTRICCAPACITANCEUNIT.,$,.FARAD.);";
    for (name, refuses) in [("ifc2x3_tc1", true), ("ifc4_add2_tc1", false)] {
        let found = findings(&crate::validate(&published(name), farad));
        assert_eq!(
            found.contains(&"#1 ifcnamedunit.wr1".into()),
            refuses,
            "{name}"
        );
    }
}

#[test]
#[ignore = "needs the published schemas"]
fn using_representations_is_recognized_in_each_protocol() {
    let mut data = String::from("#1=REPRESENTATION_ITEM('');");
    for id in 2..30 {
        data += &format!("#{id}=MAPPED_ITEM('',$,#{});", id - 1);
    }
    for name in [
        "ap203",
        "ap203e2_mim_lf",
        "ap209e2_mim_lf",
        "ap210e3_mim_lf",
        "ap214e3",
        "ap242e1_mim_lf",
        "ap242e4_mim_lf",
    ] {
        // As written, the function needs more steps than this for #1.
        let found = findings(&validate_within(150, &published(name), &data));
        let finding = "#1 representation_item.wr1".to_owned();
        assert!(found.contains(&finding), "{name}: {found:?}");
    }
}
