//! Reading and writing the nine assignments.

use part21::InstanceId;
use part21::arm::*;
use proptest::prelude::*;

use crate::support::*;

/// One of each form of the nine assignments.
pub fn all_forms(items: &[InstanceId], text: &str) -> Vec<Assignment> {
    let items = || items.iter().copied();
    let date = || DateAssignment::new(Date::new(2024, 3, 28), text, items());
    let document = |it| DocumentAssignment::new(it, text, items());
    let owner =
        || OrganizationAssignment::new(Organization::new(text).with_id("O"), "owner", items());
    vec![
        ApprovalAssignment::new(Approval::new("approved", text), items())
            .with_role("final")
            .into(),
        AttributeClassification::new(Class::new(text), "name", items()).into(),
        ClassificationAssignment::new(Class::new(text).with_id("C"), items())
            .with_role("kind")
            .into(),
        date().into(),
        date()
            .with_time(Time::new(14, 30).with_second(5.5).with_offset(-210))
            .into(),
        document(Document::file("a.pdf")).into(),
        document(Document::new("D").with_name(text).with_kind("report"))
            .with_portion(DocumentPortion::new("section", "4"))
            .into(),
        IdentificationAssignment::new(text, "inventory", items()).into(),
        LanguageIndication::new(Language::new("eng").with_country("GB"), "name", items()).into(),
        AttributeTranslation::new(Language::new("ger"), "name", text, items()).into(),
        owner().into(),
        owner()
            .with_person(Person::new("7", text).with_prefix_titles(["Dr"]))
            .into(),
    ]
}

const TEXT: &str = "
    #11=APPROVAL_STATUS('approved');
    #12=APPROVAL(#11,'t');
    #13=APPLIED_APPROVAL_ASSIGNMENT(#12,(#6));
    #14=OBJECT_ROLE('final',$);
    #15=ROLE_ASSOCIATION(#14,#13);
    #16=CLASS('t',$);
    #17=CLASSIFICATION_ROLE('',$);
    #18=APPLIED_ATTRIBUTE_CLASSIFICATION_ASSIGNMENT(#16,'name',#17,(#6));
    #19=CLASS('t',$);
    #20=ID_ATTRIBUTE('C',#19);
    #21=CLASSIFICATION_ROLE('','kind');
    #22=APPLIED_CLASSIFICATION_ASSIGNMENT(#19,#21,(#6));
    #23=CALENDAR_DATE(2024,28,3);
    #24=DATE_ROLE('t');
    #25=APPLIED_DATE_ASSIGNMENT(#23,#24,(#6));
    #26=CALENDAR_DATE(2024,28,3);
    #27=COORDINATED_UNIVERSAL_TIME_OFFSET(3,30,.BEHIND.);
    #28=LOCAL_TIME(14,30,5.5,#27);
    #29=DATE_AND_TIME(#26,#28);
    #30=DATE_TIME_ROLE('t');
    #31=APPLIED_DATE_AND_TIME_ASSIGNMENT(#29,#30,(#6));
    #32=DOCUMENT_TYPE('');
    #33=DOCUMENT_FILE('a.pdf','',$,#32,'',$);
    #34=DOCUMENT_REPRESENTATION_TYPE('digital',#33);
    #35=APPLIED_DOCUMENT_REFERENCE(#33,'',(#6));
    #36=OBJECT_ROLE('t',$);
    #37=ROLE_ASSOCIATION(#36,#35);
    #38=DOCUMENT_TYPE('report');
    #39=DOCUMENT('D','t',$,#38);
    #40=DOCUMENT_USAGE_CONSTRAINT(#39,'section','4');
    #41=DOCUMENT_USAGE_ROLE('t',$);
    #42=APPLIED_DOCUMENT_USAGE_CONSTRAINT_ASSIGNMENT(#40,#41,(#6));
    #43=IDENTIFICATION_ROLE('inventory',$);
    #44=APPLIED_IDENTIFICATION_ASSIGNMENT('t',#43,(#6));
    #45=LANGUAGE('eng','GB');
    #46=CLASSIFICATION_ROLE('primary',$);
    #47=ATTRIBUTE_LANGUAGE_ASSIGNMENT(#45,'name',#46,(#6));
    #48=ATTRIBUTE_VALUE_ROLE('alternate language',$);
    #49=MULTI_LANGUAGE_ATTRIBUTE_ASSIGNMENT('name',LABEL('t'),#48,(#6));
    #50=LANGUAGE('ger',$);
    #51=CLASSIFICATION_ROLE('translated',$);
    #52=ATTRIBUTE_LANGUAGE_ASSIGNMENT(#50,'attribute_value',#51,(#49));
    #53=ORGANIZATION('O','t',$);
    #54=ORGANIZATION_ROLE('owner');
    #55=APPLIED_ORGANIZATION_ASSIGNMENT(#53,#54,(#6));
    #56=ORGANIZATION('O','t',$);
    #57=PERSON('7','t',$,$,('Dr'),$);
    #58=PERSON_AND_ORGANIZATION(#57,#56);
    #59=PERSON_AND_ORGANIZATION_ROLE('owner');
    #60=APPLIED_PERSON_AND_ORGANIZATION_ASSIGNMENT(#58,#59,(#6));";

#[test]
fn assignments_match_the_literal_text_both_ways() {
    let (all, mut written) = (all_forms(&[id(6)], "t"), model(""));
    for assignment in &all {
        assignment.write(&mut written).unwrap();
    }
    assert_added(&written, TEXT);
    let model = model(TEXT);
    assert_eq!(clean(Assignment::all(&model)), all);
    assert_eq!(clean(Assignment::of(model.instance(6).unwrap())), all);
    assert_eq!(Assignment::of(model.instance(12).unwrap()).count(), 0);
    assert_eq!(
        (
            DateAssignment::all(&model).count(),
            LanguageIndication::all(&model).count()
        ),
        (2, 1)
    );
    assert_eq!(all[4].to_string(), "date (t): 2024-03-28T14:30:05.5-03:30");
}

#[test]
fn a_managed_document_is_tied_to_its_product() {
    let text = "
        #11=DOCUMENT_TYPE('configuration controlled document version');
        #12=DOCUMENT('D','',$,#11);
        #13=DOCUMENT_PRODUCT_EQUIVALENCE('equivalence',$,#12,#5);";
    let mut written = model("");
    let document = Document::managed_version("D", id(5))
        .share(&mut written)
        .unwrap();
    assert_added(&written, text);
    assert_eq!(
        *Document::read(model(text).instance(12).unwrap()).unwrap(),
        document
    );
}

/// One instance of each member of the eleven selects, from `#11` on.
pub const MEMBERS: &str = "
    #11=GENERAL_PROPERTY('P','p',$); #12=GENERAL_PROPERTY_RELATIONSHIP('r',$,#11,#26);
    #13=PROPERTY_DEFINITION('p',$,#6); #14=PROPERTY_DEFINITION_RELATIONSHIP('r','',#13,#27);
    #15=PROPERTY_DEFINITION_REPRESENTATION(#13,#16); #16=REPRESENTATION('',(#17),#18);
    #17=DESCRIPTIVE_REPRESENTATION_ITEM('','v'); #18=REPRESENTATION_CONTEXT('','');
    #19=CONTEXT_DEPENDENT_UNIT(#28,'each'); #20=CONVERSION_BASED_UNIT(#28,'dozen',#22);
    #21=DERIVED_UNIT((#29)); #22=MEASURE_WITH_UNIT(COUNT_MEASURE(12.),#19); #23=SI_UNIT(*,$,.METRE.);
    #24=UNCERTAINTY_MEASURE_WITH_UNIT(LENGTH_MEASURE(0.1),#23,'u',$); #25=PROPERTY_DEFINITION_REPRESENTATION(#11,#16);
    #26=GENERAL_PROPERTY('Q','q',$); #27=PROPERTY_DEFINITION('q',$,#6);
    #28=DIMENSIONAL_EXPONENTS(0.,0.,0.,0.,0.,0.,0.); #29=DERIVED_UNIT_ELEMENT(#23,2.);";

/// Gives each of the `MEMBERS` every assignment that its select extensions allow.
pub fn assign_to_members(model: &mut part21::Model) -> Vec<(u64, Vec<Assignment>)> {
    let admits = |assignment: &Assignment, member| match assignment {
        Assignment::Approval(_) | Assignment::Identification(_) => member <= 14,
        Assignment::Language(_) | Assignment::Translation(_) => member <= 14 || member == 17,
        Assignment::Date(_) | Assignment::Organization(_) => member <= 16,
        Assignment::Document(_) => member <= 17 && member != 14,
        _ => true,
    };
    let assign = |member| {
        let mut all = all_forms(&[id(member)], "t");
        all.retain(|it| admits(it, member) && it.write(model).is_ok());
        (member, all)
    };
    (11..=24).map(assign).collect()
}

#[test]
fn every_member_of_the_selects_takes_its_assignments() {
    let mut model = model(MEMBERS);
    let assigned = assign_to_members(&mut model);
    let counts: Vec<_> = assigned.iter().map(|it| it.1.len()).collect();
    assert_eq!(counts, [12, 12, 12, 10, 8, 8, 6, 2, 2, 2, 2, 2, 2, 2]);
    for (member, all) in assigned {
        assert_eq!(clean(Assignment::of(model.instance(member).unwrap())), all);
    }
}

#[test]
fn attribute_classification_names_the_prescribed_attribute() {
    let model = model(MEMBERS);
    let names = (11..=25)
        .map(|it| AttributeClassification::prescribed_names(model.instance(it).unwrap()).join("|"));
    assert_eq!(
        names.collect::<Vec<_>>().join(" "),
        "name relation_type name  name name name name|context_type name name name unit  name role"
    );
}

#[test]
fn ordinal_and_week_dates_and_the_assignments_of_ap203_are_read() {
    for (date, expected) in [
        ("ORDINAL_DATE(2024,60)", "2024-02-29"),
        ("WEEK_OF_YEAR_AND_DAY_DATE(2024,13,4)", "2024-03-28"),
        ("WEEK_OF_YEAR_AND_DAY_DATE(2009,1,1)", "2008-12-29"),
        ("WEEK_OF_YEAR_AND_DAY_DATE(2009,53,7)", "2010-01-03"),
    ] {
        let model = model(&format!(
            "#11={date}; #12=CUTO(0,$,.EXACT.); #13=LOCAL_TIME(9,$,$,#12); #14=DATE_AND_TIME(#11,#13);
             #15=DATE_TIME_ROLE('made'); #16=CC_DESIGN_DATE_AND_TIME_ASSIGNMENT(#14,#15,(#6));"
        ));
        assert_eq!(
            clean(Assignment::all(&model))[0].to_string(),
            format!("date (made): {expected}T09Z")
        );
    }
}

#[test]
fn what_does_not_exist_is_not_written() {
    let mut model = model("");
    let on = |date| DateAssignment::new(date, "", [id(6)]);
    for assignment in [
        Assignment::from(on(Date::new(2023, 2, 29))),
        on(Date::new(2024, 2, 29))
            .with_time(Time::new(24, 0))
            .into(),
        LanguageIndication::new(Language::new(""), "name", [id(6)]).into(),
        ApprovalAssignment::new(Approval::new("", ""), [0; 0]).into(),
    ] {
        assert!(assignment.write(&mut model).is_err(), "{assignment}");
    }
    assert_eq!(model.len(), 10);
}

proptest! {
    #![proptest_config(config())]
    #[test]
    fn assignments_read_back_equal(items in items(), text in text(), moment in (1..3000i64, 1..=12i64, 1..=28i64, 0..24i64, -1439..1440i64)) {
        let mut all = all_forms(&items, &text);
        let time = Time::new(moment.3, 59).with_offset(moment.4);
        all.push(DateAssignment::new(Date::new(moment.0, moment.1, moment.2), text, items).with_time(time).into());
        let (model, ()) = round_trip(|out| all.iter().try_for_each(|it| it.write(out).map(drop)));
        prop_assert_eq!(clean(Assignment::all(&model)), all);
    }
}

#[test]
fn a_time_that_does_not_exist_is_read_with_a_warning() {
    let model = model(
        "#11=CALENDAR_DATE(2024,28,3); #12=CUTO(0,$,.EXACT.); #13=LOCAL_TIME(25,0,$,#12);
         #14=DATE_AND_TIME(#11,#13); #15=DATE_TIME_ROLE(''); #16=APPLIED_DATE_AND_TIME_ASSIGNMENT(#14,#15,(#6));",
    );
    let date = DateAssignment::read(model.instance(16).unwrap()).unwrap();
    assert!(date.warnings()[0].message().ends_with("no time 25:00Z"));
}
