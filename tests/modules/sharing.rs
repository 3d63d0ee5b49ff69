//! Small files whose objects share so much that their copies would be huge.

use part21::arm::{self, AssemblyTree, AssignedProperty, Assignment, Found, ProductOccurrence};
use part21::validate::Validator;
use part21::{Code, ErrorKind, Result};

use crate::support::*;

const SHARERS: u64 = 2000;

/// Repeats a record, and replaces `@` in each copy with a different number.
pub fn many(count: u64, records: &str) -> String {
    let one = |number: u64| records.replace('@', &(1000 + number).to_string());
    (0..count).map(one).collect()
}

/// A list that repeats one reference.
fn list(count: usize, reference: &str) -> String {
    vec![reference; count].join(",")
}

pub fn long() -> String {
    "x".repeat(100_000)
}

#[track_caller]
fn assert_refused<'m, T>(all: impl Iterator<Item = Result<Found<'m, T>>>) {
    let kinds: Vec<_> = all.map(|it| it.err().map(|it| it.kind())).collect();
    assert_eq!(kinds, [Some(ErrorKind::Limit)]);
}

const VALUES: &str = "#12=REPRESENTATION_CONTEXT('',''); #13=REPRESENTATION('',(#11),#12);";
const PROPERTY: &str =
    "#1@=PROPERTY_DEFINITION('p',$,#6); #2@=PROPERTY_DEFINITION_REPRESENTATION(#1@,#13);";

#[test]
fn a_value_that_many_properties_share_is_limited() {
    let long = long();
    for value in [
        format!("#11=DESCRIPTIVE_REPRESENTATION_ITEM('','{long}');"),
        format!("#11=DESCRIPTIVE_REPRESENTATION_ITEM(('{long}'),'');"),
        format!(
            "#11=MEASURE_REPRESENTATION_ITEM('',COUNT_MEASURE(1.),#15);
             #14=DMNEXP(0.,0.,0.,0.,0.,0.,0.); #15=CONTEXT_DEPENDENT_UNIT(#14,'{long}');"
        ),
    ] {
        let model = model(&format!("{value}{VALUES}{}", many(SHARERS, PROPERTY)));
        assert_refused(AssignedProperty::all(&model));
        assert_refused(AssignedProperty::of(model.instance(6).unwrap()));
        let one = AssignedProperty::read(model.instance(11_000).unwrap());
        assert_eq!(one.unwrap().values().count(), 1);
    }
}

#[test]
fn a_keyword_that_many_properties_share_is_limited() {
    let value = format!("#11={}();", "X".repeat(8000));
    let model = model(&format!("{value}{VALUES}{}", many(12_000, PROPERTY)));
    assert_refused(AssignedProperty::all(&model).skip_while(Result::is_ok));
    assert_refused(AssignedProperty::of(model.instance(6).unwrap()).skip_while(Result::is_ok));
    let one = AssignedProperty::read(model.instance(11_000).unwrap());
    assert_eq!(one.unwrap().values().count(), 1);
}

#[test]
fn what_is_shared_within_the_limit_is_read() {
    let value = format!("#11=DESCRIPTIVE_REPRESENTATION_ITEM('','{}');", long());
    let model = model(&format!("{value}{VALUES}{}", many(600, PROPERTY)));
    assert_eq!(clean(AssignedProperty::all(&model)).len(), 600);
}

#[test]
fn a_list_that_one_property_repeats_is_limited() {
    let model = model(&format!(
        "#11=COMPOUND_REPRESENTATION_ITEM('',LIST_REPRESENTATION_ITEM(({})));
         #14=DESCRIPTIVE_REPRESENTATION_ITEM('','{}'); {}{}",
        list(5000, "#14"),
        "x".repeat(1000),
        VALUES.replace("#11", &list(5000, "#11")),
        many(1, PROPERTY),
    ));
    let error = AssignedProperty::read(model.instance(11_000).unwrap()).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit);
    let (properties, diagnostics) = arm::sift(&model, AssignedProperty::all(&model));
    assert_eq!((properties.len(), diagnostics[0].code()), (0, Code::LIMIT));
}

#[test]
fn a_part_that_many_assignments_share_is_limited() {
    let model = model(&format!(
        "#11=APPROVAL_STATUS('{}'); #12=APPROVAL(#11,''); {}",
        long(),
        many(SHARERS, "#@=APAPAS(#12,(#6));")
    ));
    assert_refused(Assignment::all(&model));
    assert_refused(Assignment::of(model.instance(6).unwrap()));
}

#[test]
fn a_product_that_many_definitions_share_is_limited() {
    let text = file(&many(SHARERS, "#@=PRDDFN('',$,#5,#3);")).replace("axle", &long());
    let model = load(text);
    let error = AssemblyTree::new(&model).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit);
    assert_eq!(AssemblyTree::recover(&model).nodes().len(), 0);
}

#[test]
fn past_the_limit_no_rule_is_said_to_be_broken() {
    let occurrence = "#1@=PRDDFN('',$,#5,#11); #2@=NAME_ATTRIBUTE('single instance',#1@);
        #3@=PRODUCT_DEFINITION_USAGE('','definition usage',$,#6,#1@);";
    let data = format!(
        "#11=PRDFCN('part occurrence',#1,''); {}",
        many(SHARERS, occurrence)
    );
    let model = load(file(&data).replace("part definition", &long()));
    let report = Validator::new().validate(&model).unwrap();
    let last = report.diagnostics().last().unwrap();
    assert_eq!(last.code(), Code::LIMIT);
    let mut rules = report.diagnostics().iter().filter_map(|it| it.rule());
    assert!(rules.all(|it| it.starts_with("restrict_product_definitions")));
    assert_eq!(ProductOccurrence::all(&model).flatten().count(), 2000);
}

#[test]
fn each_object_has_the_faults_of_a_part_that_it_shares() {
    let model = model(&format!(
        "#11=MEASURE_REPRESENTATION_ITEM('',COUNT_MEASURE(1.),#14);
         #14=CONTEXT_DEPENDENT_UNIT($,'each'); {}{}
         #20=APPROVAL($,''); #21=APAPAS(#20,(#6)); #22=APAPAS(#20,(#9));",
        VALUES.replace("('','')", "($,'')"),
        many(2, PROPERTY)
    ));
    let warnings = AssignedProperty::all(&model).map(|it| it.unwrap().warnings().len());
    assert_eq!(warnings.collect::<Vec<_>>(), [2, 2]);
    assert_eq!(arm::sift(&model, AssignedProperty::all(&model)).1.len(), 2);
    let (_, errors) = arm::sift(&model, Assignment::all(&model));
    let about: Vec<_> = errors.iter().map(|it| it.instance()).collect();
    assert_eq!(about, [Some(id(21)), Some(id(22))]);
}

#[test]
fn an_occurrence_may_have_thousands_of_usages() {
    let model = model(&format!(
        "#11=PRDFCN('part occurrence',#1,''); #12=PRDDFN('',$,#5,#11);
         #13=PRODUCT_DEFINITION_RELATIONSHIP('','definition usage',$,#6,#12); {}",
        many(4000, "#@=NAUO('','',$,#9,#12,$);")
    ));
    let tree = AssemblyTree::new(&model).unwrap();
    let parts = tree.parts_list().unwrap();
    assert_eq!(parts[0].node().instance().id(), id(6));
    assert_eq!(parts[0].quantity().min(), 4000.0);
}
