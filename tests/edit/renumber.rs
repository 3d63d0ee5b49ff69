//! `transform::renumber`.

use part21::transform::{diff, renumber};
use part21::{Code, Record};

use crate::support::*;

fn renumbered(old: &str) -> String {
    let mut model = read(old);
    let _ = renumber(&mut model).unwrap();
    assert!(diff(&read(old), &model).is_empty());
    text(&model)
}

#[test]
fn only_numbers_change() {
    let old = file(
        "/* #70 */\n#70 = A( '#9' , #9 , 1.50 );\r\n\n#9=B((#70,#18446744073709551615));#18446744073709551615=C();",
    );
    let new = file("/* #70 */\n#1 = A( '#9' , #2 , 1.50 );\r\n\n#2=B((#1,#3));#3=C();");
    assert_eq!(renumbered(&old), new);
    assert_eq!(renumbered(&new), new);
}

#[test]
fn a_dangling_reference_goes_on_dangling() {
    let new = renumbered(&file("#10=A(#1,#20,#1);\n#20=B(#2);"));
    assert_eq!(new, file("#1=A(#3,#2,#3);\n#2=B(#4);"));
    assert_eq!(
        codes(read(new).diagnostics()),
        [Code::DANGLING_REFERENCE; 3]
    );
}

#[test]
fn anchors_external_references_and_sections_follow() {
    let text = |[a, b, entity, value]: [u64; 4]| {
        let links = format!(
            "ANCHOR;\n<top>=(#{b},@{value}){{of:#{a}}};\nENDSEC;\n\
             REFERENCE;\n#{entity}=<b.stp#1>;\n@{value}=<b.stp#pi>;\nENDSEC;\n"
        );
        let sections = format!(
            "DATA('x',('S'));\n#{a}=A(#{entity},@{value});\nENDSEC;\nDATA('y',('S'));\n#{b}=B(#{a});\nENDSEC;\n"
        );
        framed("4;3", &links, &sections)
    };
    assert_eq!(renumbered(&text([30, 40, 1, 2])), text([1, 2, 3, 4]));
}

#[test]
fn scopes_follow() {
    let text = |member, owner| {
        file(&format!(
            "#{owner}=&SCOPE\n#{member}=B();\nENDSCOPE /#{member}/ A(#{member});"
        ))
    };
    assert_eq!(renumbered(&text(20, 10)), text(1, 2));
}

#[test]
fn a_repeated_definition_does_not_claim_a_new_number() {
    assert_eq!(
        renumbered(&file("#2=A();\n#2=A();\n#7=B();")),
        file("#1=A();\n#2=B();")
    );
}

#[test]
fn edits_and_the_encoding_are_kept() {
    let mut model = cyrillic("#4=A('\u{432}',1);\n#5=B();");
    model.set(4, 1, 2).unwrap();
    model.remove([5]).unwrap();
    model
        .add(Record::new("C", [part21::InstanceId::from(4).into()]))
        .unwrap();
    let _ = renumber(&mut model).unwrap();
    assert_eq!(record(&model, 1), r"#1=A('\X2\0432\X0\',2);");
    assert_eq!(
        bytes(&model),
        bytes(&cyrillic("#1=A('\u{432}',2);\n#2=C(#1);"))
    );
}

#[test]
fn the_caller_learns_the_new_numbers() {
    let mut model = model("#9=A(#7);#2=B();#4=C();");
    let ids = renumber(&mut model).unwrap();
    let new = [9, 2, 4, 7].map(|old| ids.get(old).map(|id| id.get()));
    assert_eq!(new, [Some(1), Some(2), Some(3), None]);
    let changes = ids.changes().map(|(old, new)| (old.get(), new.get()));
    assert_eq!(Vec::from_iter(changes), [(4, 3), (9, 1)]);
}
