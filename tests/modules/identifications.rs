//! Reading and writing identification assignments.

use part21::arm::IdentificationAssignment;
use proptest::prelude::*;

use crate::support::*;

#[test]
fn identifiers_match_the_literal_text_both_ways() {
    let text = "
        #11=IDENTIFICATION_ROLE('supplier code','issued by purchasing');
        #12=APPLIED_IDENTIFICATION_ASSIGNMENT('S-42',#11,(#6,#9));
        #13=IDENTIFICATION_ROLE('inventory',$);
        #14=APPLIED_IDENTIFICATION_ASSIGNMENT('I-1',#13,(#9));";
    let both = [
        IdentificationAssignment::new("S-42", "supplier code", [id(6), id(9)])
            .with_description("issued by purchasing"),
        IdentificationAssignment::new("I-1", "inventory", [id(9)]),
    ];
    let mut written = model("");
    assert_eq!(
        both.each_ref().map(|it| it.write(&mut written).unwrap()),
        [id(12), id(14)]
    );
    assert_added(&written, text);

    let model = model(text);
    assert_eq!(clean(IdentificationAssignment::all(&model)), both);
    assert_eq!(
        clean(IdentificationAssignment::of(model.instance(6).unwrap())),
        both[..1]
    );
    assert_eq!(
        clean(IdentificationAssignment::named(&model, "I-1")),
        both[1..]
    );
    assert_eq!(
        IdentificationAssignment::of(model.instance(11).unwrap()).count(),
        0
    );
}

#[test]
fn an_identifier_has_the_owners_that_are_assigned_to_it() {
    let model = model(
        "#11=IDENTIFICATION_ROLE('r',$); #12=APIDAS('a',#11,(#6)); #13=APIDAS('b',#11,(#6)); #14=APIDAS('c',#11,(#6));
         #15=ORGANIZATION('O1','Acme',$); #16=ORGANIZATION_ROLE('id owner');
         #17=APPLIED_ORGANIZATION_ASSIGNMENT(#15,#16,(#12,#13));
         #18=PERSON('7','Buyer',$,$,$,$); #19=PERSON_AND_ORGANIZATION(#18,#15); #20=PERSON_AND_ORGANIZATION_ROLE('creator');
         #21=APPLIED_PERSON_AND_ORGANIZATION_ASSIGNMENT(#19,#20,(#13));
         #22=APPLIED_ORGANIZATION_ASSIGNMENT($,#16,(#14));",
    );
    let owners = |found: &IdentificationAssignment| -> Vec<String> {
        let owners = found.owners().iter();
        owners.map(|it| format!("{}: {it}", it.role())).collect()
    };
    let all: Vec<_> = IdentificationAssignment::all(&model).flatten().collect();
    assert_eq!(owners(&all[0]), ["id owner: Acme"]);
    assert_eq!(owners(&all[1]), ["id owner: Acme", "creator: Buyer, Acme"]);
    assert_eq!(
        *IdentificationAssignment::read(all[1].instance()).unwrap(),
        *all[1]
    );
    assert_eq!(all[2].owners(), []);
    assert_eq!(all[2].warnings()[0].instance(), Some(id(22)));
}

#[test]
fn one_without_an_identifier_is_an_error_among_the_others() {
    let model =
        model("#11=IDENTIFICATION_ROLE('r',$); #12=APIDAS($,#11,(#6)); #13=APIDAS('b',#11,(#6));");
    let all: Vec<_> = IdentificationAssignment::all(&model).collect();
    assert_eq!(all[0].as_ref().unwrap_err().instance(), Some(id(12)));
    assert_eq!(all[1].as_ref().unwrap().identifier(), "b");
}

proptest! {
    #![proptest_config(config())]
    #[test]
    fn identifiers_read_back_equal(identifier in text(), role in text(), description in maybe(), items in items()) {
        let assignment = IdentificationAssignment::new(identifier, role, items)
            .maybe(description, IdentificationAssignment::with_description);
        let (model, _) = round_trip(|out| assignment.write(out));
        prop_assert_eq!(clean(IdentificationAssignment::all(&model)), [assignment]);
    }
}
