//! Each rule passes on a valid text, and fails once one thing in it is changed.

use part21::validate::Validator;
use part21::{Code, Severity};

use crate::support::*;

fn violations(text: String) -> Vec<String> {
    let report = Validator::new().validate(&load(text)).unwrap();
    let name = |it: &part21::Diagnostic| {
        format!(
            "{} {}",
            it.instance().unwrap(),
            it.rule().unwrap_or(it.code().as_str())
        )
    };
    report.diagnostics().iter().map(name).collect()
}

/// Each case is the text to replace, its replacement, and what is then reported.
#[track_caller]
fn assert_rules(valid: &str, cases: &[(&str, &str, &str)]) {
    assert_eq!(violations(file(valid)), [""; 0]);
    for (old, new, expected) in cases {
        assert!(file(valid).contains(old), "{old}");
        assert_eq!(
            violations(file(valid).replacen(old, new, 1)).join(", "),
            *expected,
            "with {new}"
        );
    }
}

#[test]
fn groups_and_cardinalities() {
    assert_rules(
        "#11=GROUP('a',$); #12=CLASS('b',$); #13=APGRAS(#11,(#6)); #14=FINITE_INTEGER_INTERVAL(2,3); #15=CORO('','',$,#14,#6);",
        &[
            ("(#6));", "(#6,#12));", "#13 groupable_item.wr1"),
            (
                "(2,3)",
                "(3,2)",
                "#14 finite_integer_interval.wr1, #15 module-mapping",
            ),
            ("(2,3)", "(-2,3)", "#15 module-mapping"),
        ],
    );
}

#[test]
fn an_attribute_has_at_most_one_carrier() {
    let owners = "#11=GROUP('',$); #12=PROPERTY_DEFINITION('',$,#6); #13=REPRESENTATION('',(#14),#15);
        #14=REPRESENTATION_ITEM(''); #15=REPRESENTATION_CONTEXT('',''); #16=PRDFRP(#12,#13); #17=APGRAS(#11,(#6));
        #18=APPROVAL_STATUS(''); #19=APPROVAL(#18,''); #20=APAPAS(#19,(#6)); #21=DOCUMENT_TYPE('');
        #22=DOCUMENT('','',$,#21); #23=APDCRF(#22,'',(#6)); #24=OBJECT_ROLE('',$); #25=PRODUCT_CONCEPT_CONTEXT('',#1,'');
        #26=PRODUCT_CONCEPT('','',$,#25); #27=CONFIGURATION_ITEM('','',$,#26,$); #28=CONFIGURATION_DESIGN(#27,#5);";
    for (carrier, owner, rule) in [
        ("ID_ATTRIBUTE(''", 11, "group.wr1"),
        ("ID_ATTRIBUTE(''", 12, "property_definition.wr1"),
        ("ID_ATTRIBUTE(''", 13, "representation.wr1"),
        ("DESCRIPTION_ATTRIBUTE(''", 13, "representation.wr2"),
        (
            "DESCRIPTION_ATTRIBUTE(''",
            16,
            "property_definition_representation.wr1",
        ),
        (
            "NAME_ATTRIBUTE(''",
            16,
            "property_definition_representation.wr2",
        ),
        ("NAME_ATTRIBUTE(''", 6, "product_definition.wr1"),
        ("NAME_ATTRIBUTE(''", 28, "configuration_design.wr1"),
        ("ROLE_ASSOCIATION(#24", 17, "group_assignment.wr1"),
        ("ROLE_ASSOCIATION(#24", 20, "approval_assignment.wr1"),
        ("ROLE_ASSOCIATION(#24", 23, "document_reference.wr1"),
    ] {
        let second = format!("#41={carrier},#{owner}); #40=");
        assert_rules(
            &format!("{owners} #40={carrier},#{owner});"),
            &[("#40=", &second, &format!("#{owner} {rule}"))],
        );
    }
}

#[test]
fn properties_and_ranges() {
    let association = "#13 general_property_association.wr1, #19 general_property_association.wr1";
    assert_rules(
        "#11=GENERAL_PROPERTY('','mass',$); #12=PROPERTY_DEFINITION('mass',$,#6); #13=GENERAL_PROPERTY_ASSOCIATION('',$,#11,#12);
         #14=SI_UNIT(*,$,.GRAM.); #15=SI_UNIT(*,$,.GRAM.); #16=MSRPIT('lower limit',MASS_MEASURE(1.),#14);
         #17=MSRPIT('upper limit',MASS_MEASURE(2.),#14); #18=VALUE_RANGE('',SET_REPRESENTATION_ITEM((#16,#17)));
         #20=VLRPIT('lower limit',MASS_MEASURE(1.)); #21=VLRPIT('upper limit',MASS_MEASURE(2.));
         #22=VALUE_RANGE('',SET_REPRESENTATION_ITEM((#20,#21)));",
        &[
            ("#20=", "#19=GENERAL_PROPERTY_ASSOCIATION('',$,#11,#12); #20=", association),
            ("DEFINITION('mass'", "DEFINITION('weight'", "#13 general_property_association.wr2"),
            ("(#16,#17)", "(#16,#21)", "#18 value_range.wr1, #18 value_range.wr3"),
            ("SET_REP", "LIST_REP", "#18 value_range.wr1"),
            ("upper limit", "top", "#18 value_range.wr2"),
            ("(2.),#14", "(2.),#15", "#18 value_range.wr3"),
        ],
    );
}

const OCCURRENCE: &str = "#11=PRDFCN('part occurrence',#1,''); #12=PRDDFN('o',$,#5,#11);
    #13=NAME_ATTRIBUTE('single instance',#12); #14=PRDFRL('','definition usage',$,#6,#12);
    #15=NAUO('','',$,#9,#6,$); #16=PRODUCT_DEFINITION_OCCURRENCE_RELATIONSHIP('',$,#12,#15);";

#[test]
fn part_occurrences() {
    let joint = "#16 product_definition_occurrence_relationship";
    assert_rules(
        OCCURRENCE,
        &[
            (
                "single instance",
                "spare",
                "#12 restrict_part_occurrence.wr1",
            ),
            (
                "#13=NAME_ATTRIBUTE('single instance',#12);",
                "",
                "#12 module-mapping",
            ),
            (
                "definition usage",
                "Definition usage",
                "#12 restrict_part_occurrence.wr2",
            ),
            (
                "definition usage",
                "other",
                "#12 restrict_part_occurrence.wr2",
            ),
            (
                "#16=PRODUCT_DEFINITION_OCCURRENCE_RELATIONSHIP('',$,#12,#15);",
                "",
                "#12 restrict_part_occurrence.wr3",
            ),
            ("single", "selected", "#12 restrict_part_occurrence.wr4"),
            ("single", "quantified", "#12 restrict_part_occurrence.wr5"),
            ("single", "specified", "#12 restrict_part_occurrence.wr6"),
            (
                "CATEGORY('part'",
                "CATEGORY('toy'",
                "#12 restrict_part_occurrence_category.wr1",
            ),
            (
                "'part definition'",
                "'design'",
                "#14 restrict_product_definitions_for_definition_usage.wr1",
            ),
            (
                "NAUO('',''",
                "NAUO('','selected instance usage'",
                "#15 selected_instance_usage_requires_representation.wr1",
            ),
            (
                "#9,#6,$",
                "#12,#6,$",
                &format!("#15 assembly-cycle, {joint}.wr1"),
            ),
            ("#9,#6,$", "#9,#12,$", &format!("{joint}.wr2")),
            ("#9,#6,$", "#6,#9,$", &format!("{joint}.wr3")),
            (
                "#15=",
                "#17=NAUO('','',$,#9,#9,$); #15=",
                "#17 assembly-cycle",
            ),
        ],
    );
}

#[test]
fn quantities_and_selections() {
    let values =
        "#20=SI_UNIT(*,$,.METRE.); #21=REPRESENTATION_CONTEXT('',''); #22=PRDFRP(#23,#24);";
    assert_rules(
        &format!(
            "{} {values} #23=PROPERTY_DEFINITION('occurrence quantity',$,#12); #24=REPRESENTATION('quantity',(#25),#21);
             #25=MSRPIT('quantity measure',LENGTH_MEASURE(2.),#20); #26=QACU('','',$,#9,#6,$,#25);",
            OCCURRENCE.replace("single", "quantified")
        ),
        &[
            ("'quantity measure'", "'length'", "#12 restrict_part_occurrence.wr5"),
            ("MEASURE(2.)", "MEASURE(0.)", "#26 quantified_assembly_component_usage.wr1"),
        ],
    );
    assert_rules(
        &format!(
            "{} {values} #23=PROPERTY_DEFINITION('occurrence selection',$,#12); #24=REPRESENTATION('selection criteria',(#25,#26),#21);
             #25=MSRPIT('selection quantity',LENGTH_MEASURE(2.),#20); #26=DSRPIT('selection control','to fit');",
            OCCURRENCE.replace("single", "selected")
        ),
        &[("(#25,#26)", "(#25)", "#12 restrict_part_occurrence.wr4"), ("(#25,#26)", "(#26)", "#12 restrict_part_occurrence.wr4")],
    );
}

#[test]
fn a_function_occurrence_is_exempt_from_the_rule_on_definition_usages() {
    assert_rules(
        "#11=PRDFCN('functional definition',#1,''); #12=PRDDFN('',$,#5,#11); #13=PRDFCN('functional occurrence',#1,'');
         #14=PRDDFN('',$,#5,#13); #15=PRDFUS('','definition usage',$,#12,#14);",
        &[("#12,#14", "#6,#14", "#14 module-mapping, #15 restrict_product_definitions_for_definition_usage.wr1")],
    );
}

#[test]
fn function_occurrences() {
    let function = "#11=PRDFCN('functional definition',#1,''); #12=PRDDFN('',$,#5,#11);
        #13=PRDFCN('functional occurrence',#1,''); #14=PRDDFN('',$,#5,#13); #15=NAME_ATTRIBUTE('single instance',#14);";
    assert_rules(
        &format!(
            "{function} #16=PRDFUS('','definition usage',$,#12,#14); #17=PRDDFN('',$,#5,#11);"
        ),
        &[
            (
                "#17=",
                "#18=PRDFUS('','definition usage',$,#17,#14); #17=",
                "#14 definition_based_function_occurrence.derived_from",
            ),
            ("single", "quantified", "#14 module-mapping"),
        ],
    );
    let rule = "#14 specification_based_function_occurrence";
    assert_rules(
        &format!(
            "{function} #16=PRODUCT_CONCEPT_CONTEXT('',#1,''); #17=PRODUCT_CLASS('C','',$,#16,'',$);
             #18=PRODUCT_IDENTIFICATION('I','',$,#17,$,'',$); #19=CONFIGURATION_DESIGN(#18,#5);
             #20=NAME_ATTRIBUTE('product design',#19); #21=PRODUCT_RELATED_PRODUCT_CATEGORY('functionality',$,(#4));
             #22=SI_UNIT(*,$,.METRE.); #23=REPRESENTATION_CONTEXT('',''); #24=PRDFRP(#25,#26);
             #25=PROPERTY_DEFINITION('occurrence quantity',$,#14); #26=REPRESENTATION('quantity',(#27),#23);
             #27=MSRPIT('quantity measure',LENGTH_MEASURE(2.),#22);"
        ),
        &[
            ("'functionality'", "'tool'", &format!("{rule}.wr1")),
            ("single", "quantified", &format!("{rule}.single_instance")),
        ],
    );
}

const LANGUAGES: &str = "#11=LANGUAGE('eng',$); #12=LANGUAGE('ger',$); #13=CLASSIFICATION_ROLE('primary',$);
    #14=CLASSIFICATION_ROLE('translated',$); #15=ATTRIBUTE_VALUE_ROLE('alternate language',$);
    #16=ATLNAS(#11,'name',#13,(#4)); #17=MLAA('name',LABEL('Achse'),#15,(#4)); #18=ATLNAS(#12,'attribute_value',#14,(#17));";

#[test]
fn languages() {
    let rule = "multi_language_attribute_assignment";
    let once = "restrict_language_assignment_per_attribute.wr1";
    assert_rules(
        LANGUAGES,
        &[
            ("'eng'", "''", "#11 language.wr1"),
            (
                "'primary'",
                "'main'",
                "#16 attribute_language_assignment.wr1",
            ),
            (
                "#11,'name'",
                "#11,''",
                "#16 attribute_language_assignment.wr2",
            ),
            ("alternate language", "other", &format!("#17 {rule}.wr1")),
            ("'attribute_value'", "'name'", &format!("#17 {rule}.wr2")),
            ("MLAA('name'", "MLAA(''", &format!("#17 {rule}.wr3")),
            (
                "(#17));",
                "(#17,#19)); #19=MLAA('name',LABEL('Welle'),#15,(#4));",
                &format!("#17 {rule}.wr4, #19 {rule}.wr4"),
            ),
            ("ATLNAS(#12", "ATLNAS(#11", &format!("#17 {rule}.wr5")),
            ("'ger'", "'eng'", "#17 module-mapping"),
            (
                "#17=",
                "#19=ATLNAS(#11,'name',#13,(#4)); #17=",
                &format!("#16 {once}, #19 {once}"),
            ),
        ],
    );
}

#[test]
fn rules_that_the_schema_lacks_are_not_errors() {
    let same_language = format!(
        "{PRODUCTS}{}",
        LANGUAGES.replace("ATLNAS(#12", "ATLNAS(#11")
    );
    assert_eq!(
        violations(file_of(
            "AUTOMOTIVE_DESIGN { 1 0 10303 214 1 1 1 1 }",
            &same_language
        )),
        [""; 0]
    );
    let unnamed = format!(
        "{PRODUCTS}{}",
        OCCURRENCE.replace("single instance", "spare")
    );
    let model = load(file_of("AP239_PRODUCT_LIFE_CYCLE_SUPPORT_MIM_LF", &unnamed));
    let report = Validator::new().validate(&model).unwrap();
    let found: Vec<_> = report
        .diagnostics()
        .iter()
        .map(|it| (it.code(), it.severity()))
        .collect();
    assert_eq!(found, [(Code::MODULE_RULE, Severity::Warning)]);
}
