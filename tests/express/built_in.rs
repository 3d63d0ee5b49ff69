//! Validation without a schema.

use part21::Reader;
use part21::validate::{Report, Validator};

use crate::{file, findings, schema, tally, validate, validate_with};

const GROUPS: &str = "#1=GROUP('spares',$); #2=GROUP($,$); #3=APPLIED_GROUP_ASSIGNMENT(#9,(#9));
    #4=APPLIED_GROUP_ASSIGNMENT(#1,()); #5=APPLIED_GROUP_ASSIGNMENT(#1,(#2)); #6=GROUP('a');
    #7=GROUP_RELATIONSHIP('',$,#1,#8); #8=OBJECT_ROLE('',$); #9=NOT_BUILT_IN(1); #10=GROUP(*,1);";

fn validate_as(file_schema: &str, data: &str) -> Report {
    let text = file(data).replace("(('S'))", &format!("(('{file_schema}'))"));
    Validator::new()
        .validate(&part21::parse(text.as_bytes()).unwrap())
        .unwrap()
}

#[test]
fn entities_and_the_rules_of_modules_are_checked() {
    let mut expected = vec![
        "#2 missing-value",
        "#4 bounds",
        "#5 groupable_item.wr1",
        "#6 attribute-count",
        "#7 reference-type",
        "#10 derived-value",
        "#10 attribute-type",
    ];
    let report = validate_as("S", GROUPS);
    assert_eq!(findings(&report), expected);
    assert_eq!((tally(&report), report.unchecked()), ([0, 1, 0], 1));

    expected.remove(2);
    let report = validate_with(Reader::new(), &Validator::new().structure_only(), GROUPS);
    assert_eq!(findings(&report), expected);
}

#[test]
fn a_bound_schema_reports_a_rule_of_a_module_once() {
    let groups = schema(
        "TYPE groupable_item = SELECT (group); WHERE wr1 : NOT ('S.GROUP' IN TYPEOF(SELF)); END_TYPE;
         ENTITY group; name : STRING; description : OPTIONAL STRING; END_ENTITY;
         ENTITY group_assignment; assigned_group : group; END_ENTITY;
         ENTITY applied_group_assignment SUBTYPE OF (group_assignment); items : SET OF groupable_item; END_ENTITY;",
    );
    let report = validate(
        &groups,
        "#1=GROUP('',$); #2=APPLIED_GROUP_ASSIGNMENT(#1,(#1));",
    );
    assert_eq!(findings(&report), ["#2 groupable_item.wr1"]);
}

#[test]
fn a_unit_may_be_written_as_any_published_schema_has_it() {
    let data = "#1=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.));
        #2=LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(25.4),#1);
        #3=DIMENSIONAL_EXPONENTS(1.,0.,0.,0.,0.,0.,0.);
        #4=(CONVERSION_BASED_UNIT('inch',#2)LENGTH_UNIT()NAMED_UNIT(*));
        #5=(CONVERSION_BASED_UNIT('inch',#2)LENGTH_UNIT()NAMED_UNIT(#3));
        #6=CONTEXT_DEPENDENT_UNIT(*,'each');";
    assert_eq!(
        findings(&validate_as("AUTOMOTIVE_DESIGN", data)),
        ["#6 derived-value"]
    );
}

#[test]
fn built_in_entities_are_not_checked_in_unrelated_schemas() {
    let (few, many) = ("#1=PRODUCT('a');", "#1=PRODUCT('a'); #2=HOLE(); #3=HOLE();");
    for (file_schema, data, faults, unchecked) in [
        ("AP239_PRODUCT_LIFE_CYCLE_SUPPORT_ARM_LF", few, 0, 1),
        ("BOARDS", many, 0, 3),
        ("BOARDS','AP233_PBR", many, 0, 3),
        ("BOARDS", few, 1, 0),
        ("automotive_design { 1 0 10303 214 1 1 1 1 }", many, 1, 2),
    ] {
        let report = validate_as(file_schema, data);
        assert_eq!(
            (report.diagnostics().len(), report.unchecked()),
            (faults, unchecked),
            "{file_schema}"
        );
    }
}
