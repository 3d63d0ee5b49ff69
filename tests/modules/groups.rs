//! Reading and writing groups.

use part21::arm::{self, Group, GroupRelationship};
use part21::{Code, Severity};
use proptest::prelude::*;

use crate::support::*;

const TEXT: &str = "
    #11=GROUP('spares','kept in stock');
    #12=ID_ATTRIBUTE('G-7',#11);
    #13=APPLIED_GROUP_ASSIGNMENT(#11,(#6));
    #14=OBJECT_ROLE('group membership',$);
    #15=ROLE_ASSOCIATION(#14,#13);
    #16=GROUP('all',$);
    #17=GROUP_RELATIONSHIP('hierarchy',$,#16,#11);";

#[test]
fn groups_match_the_literal_text_both_ways() {
    let spares = Group::new("spares")
        .with_id("G-7")
        .with_description("kept in stock")
        .with_elements([id(6)]);
    let mut written = model("");
    let (lower, upper) = (
        spares.write(&mut written).unwrap(),
        Group::new("all").write(&mut written).unwrap(),
    );
    GroupRelationship::hierarchy(upper, lower)
        .write(&mut written)
        .unwrap();
    assert_added(&written, TEXT);

    let model = model(TEXT);
    let spares = spares.with_membership_meaning("group membership");
    assert_eq!(
        clean(Group::all(&model)),
        [spares.clone(), Group::new("all")]
    );
    let read = |number| Group::read(model.instance(number).unwrap()).unwrap();
    assert_eq!(clean(read(16).subgroups()), std::slice::from_ref(&spares));
    assert_eq!(clean(read(11).supergroups()), [Group::new("all")]);
    assert_eq!(read(11).subgroups().count(), 0);
    assert_eq!(clean(Group::of(model.instance(6).unwrap())), [spares]);
    assert_eq!(Group::of(model.instance(11).unwrap()).count(), 0);
}

#[test]
fn elements_come_from_all_assignments_each_once() {
    let model = model("#11=GROUP('g',$); #12=APGRAS(#11,(#6,#9)); #13=APGRAS(#11,(#9,#4));");
    assert_eq!(clean(Group::all(&model))[0].elements(), [6, 9, 4].map(id));
}

#[test]
fn each_element_has_the_role_of_its_own_assignment() {
    let roles = "#20=OBJECT_ROLE('excluded',$); #21=OBJECT_ROLE('kept',$);
        #22=ROLE_ASSOCIATION(#20,#12); #23=ROLE_ASSOCIATION(#21,#13); #24=ROLE_ASSOCIATION(#20,#14);";
    let model = model(&format!(
        "#11=GROUP('g',$); #12=APGRAS(#11,(#6)); #13=APGRAS(#11,(#9,#6)); #14=APGRAS(#11,(#4));
         #15=APGRAS(#11,(#7)); {roles}"
    ));
    let group = clean(Group::all(&model)).remove(0);
    let show = |group: &Group| {
        let all = group.memberships().map(|(meaning, elements)| {
            let elements: String = elements.iter().map(|it| it.to_string()).collect();
            format!("{} {elements}", meaning.unwrap_or("-"))
        });
        all.collect::<Vec<_>>().join(", ")
    };
    assert_eq!(show(&group), "excluded #6#4, kept #9#6, - #7");
    assert_eq!(group.elements(), [6, 9, 4, 7].map(id));
    assert_eq!(group.membership_meaning(), Some("excluded"));

    assert_eq!(
        show(&group.clone().with_elements([9, 5])),
        "excluded #5, kept #9"
    );
    assert_eq!(show(&group.clone().with_elements([9])), "kept #9");
    assert_eq!(show(&group.with_membership_meaning("all")), "all #6#9#4#7");
}

#[test]
fn what_is_malformed_or_unknown_is_reported_and_hides_nothing() {
    let model = model(
        "#11=GROUP($,$);\n#12=APGRAS(#11,(#6,'x'));\n#13=APGRAS($,(#6));\n#14=CREW();\n#15=APGRAS(#14,(#9));\n#16=GROUP('fine',$);",
    );
    let (groups, diagnostics) = arm::sift(&model, Group::all(&model));
    let found: Vec<_> = groups
        .iter()
        .map(|it| (it.instance().id().get(), it.elements().to_vec()))
        .collect();
    assert_eq!(found, [(11, vec![id(6)]), (16, vec![]), (14, vec![id(9)])]);
    let said = diagnostics.iter().map(|it| {
        (
            it.instance().unwrap().get(),
            it.severity(),
            it.location().unwrap().line(),
        )
    });
    let warning = Severity::Warning;
    assert_eq!(
        said.collect::<Vec<_>>(),
        [
            (11, warning, 18),
            (12, warning, 19),
            (13, Severity::Error, 20),
            (14, warning, 21)
        ]
    );
    assert!(
        diagnostics
            .iter()
            .all(|it| it.code() == Code::MODULE_MAPPING)
    );
}

#[test]
fn what_cannot_be_written_is_refused() {
    let mut model = model("");
    assert!(
        Group::new("g")
            .with_elements([id(6), id(6)])
            .write(&mut model)
            .is_err()
    );
    assert!(
        Group::new("g")
            .with_membership_meaning("m")
            .write(&mut model)
            .is_err()
    );
    assert_eq!(model.len(), 10);
}

proptest! {
    #![proptest_config(config())]
    #[test]
    fn groups_read_back_equal(
        parts in prop::collection::vec((text(), maybe(), maybe(), prop::option::of((items(), text()))), 2..5),
        relation in (text(), maybe()),
    ) {
        let groups: Vec<_> = parts.into_iter().map(|(name, id, description, members)| {
            Group::new(name).maybe(id, Group::with_id).maybe(description, Group::with_description)
                .maybe(members, |it, (items, meaning)| it.with_elements(items).with_membership_meaning(meaning))
        }).collect();
        let (model, relationship) = round_trip(|out| {
            let ids = groups.iter().map(|it| it.write(out)).collect::<Result<Vec<_>, _>>()?;
            let relationship = GroupRelationship::new(relation.0, ids[0], ids[1])
                .maybe(relation.1, GroupRelationship::with_description);
            relationship.write(out).map(|_| relationship)
        });
        prop_assert_eq!(clean(Group::all(&model)), groups);
        prop_assert_eq!(clean(GroupRelationship::all(&model)), [relationship]);
    }
}
