//! Updating instances, and adding objects to a loaded model.

use part21::arm::{Group, Organization, OrganizationAssignment, Unit};
use part21::{ErrorKind, mim};

use crate::support::*;

#[test]
fn update_sets_only_what_was_given() {
    let mut model = model("#11=( CLASS() GROUP( 'a' , /* kept */ 'b' ) LANGUAGE() );");
    model
        .update(4, mim::Product::builder().description("Träger").id("AX-2"))
        .unwrap();
    model
        .update(11, mim::Group::builder().description(None::<&str>))
        .unwrap();
    let expected = file("#11=( CLASS() GROUP( 'a' , /* kept */ $ ) LANGUAGE() );");
    let expected = expected.replace("'AX','axle',$", r"'AX-2','axle','Tr\X2\00E4\X0\ger'");
    assert_eq!(saved(&model), expected);
}

fn saved(model: &part21::Model) -> String {
    let mut text = Vec::new();
    model.write(&mut text).unwrap();
    String::from_utf8(text).unwrap()
}

#[test]
fn a_refused_update_changes_nothing() {
    let text = file("#11=SI_UNIT(*,$,.METRE.); #12=GROUP('short');");
    let mut model = load(text.clone());
    let errors = [
        model.update(4, mim::Group::builder().name("x")),
        model.update(4, mim::Product::builder().id("x").name(None::<&str>)),
        model.update(
            4,
            mim::Product::builder().id("x").frame_of_reference([id(99)]),
        ),
        model.update(11, mim::NamedUnit::builder().dimensions(id(1))),
        model.update(12, mim::Group::builder().name("x").description("y")),
    ];
    assert_eq!(
        errors.map(|it| it.unwrap_err().to_string()),
        [
            "#4 PRODUCT is no group",
            "`name` of product is required",
            "there is no instance #99",
            "#11 SI_UNIT derives `dimensions`",
            "#12 GROUP has too few parameters for `description`",
        ]
    );
    assert_eq!(saved(&model), text);
}

#[test]
fn an_added_object_is_seen_at_once_and_is_the_only_change() {
    let mut model = model("");
    assert_eq!(Group::of(model.instance(6).unwrap()).count(), 0);
    Group::new("spares")
        .with_elements([id(6)])
        .write(&mut model)
        .unwrap();
    assert_eq!(
        clean(Group::of(model.instance(6).unwrap()))[0].name(),
        "spares"
    );
    let saved = saved(&model);
    assert!(saved.contains(PRODUCTS));
    assert_eq!(load(saved).len(), 14);
}

#[test]
fn an_object_that_fails_part_way_leaves_nothing_behind() {
    let mut model = model("");
    let error = Group::new("spares")
        .with_id("G")
        .with_elements([id(99)])
        .write(&mut model)
        .unwrap_err();
    assert_eq!(error.kind(), ErrorKind::NotFound);
    assert!(
        Unit::converted("bad", f64::NAN, Unit::count("each"))
            .share(&mut model)
            .is_err()
    );
    assert_eq!((model.len(), Group::all(&model).count()), (10, 0));
    assert_eq!(saved(&model), file(""));
}

#[test]
fn a_part_that_is_in_the_model_is_shared_until_it_is_changed() {
    let mut model = model("#11=ORGANIZATION($,'Works',$);");
    let works = Organization::read(model.instance(11).unwrap())
        .unwrap()
        .into_shared();
    OrganizationAssignment::new(works.clone(), "owner", [id(6)])
        .write(&mut model)
        .unwrap();
    OrganizationAssignment::new(works.with_id("W"), "maker", [id(6)])
        .write(&mut model)
        .unwrap();
    assert_added(
        &model,
        "#11=ORGANIZATION($,'Works',$);
         #12=ORGANIZATION_ROLE('owner');
         #13=APPLIED_ORGANIZATION_ASSIGNMENT(#11,#12,(#6));
         #14=ORGANIZATION('W','Works',$);
         #15=ORGANIZATION_ROLE('maker');
         #16=APPLIED_ORGANIZATION_ASSIGNMENT(#14,#15,(#6));",
    );
}
