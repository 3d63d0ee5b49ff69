//! `transform::diff`.

use part21::transform::{diff, merge};
use part21::{InstanceId, Model, Param, Record};
use proptest::prelude::*;

use crate::shuffle::shuffled;
use crate::support::*;

/// How many are removed, added and changed.
fn counts(before: &Model<'_>, after: &Model<'_>) -> [usize; 3] {
    let diff = diff(before, after);
    [
        diff.removed().len(),
        diff.added().len(),
        diff.changed().len(),
    ]
}

fn shuffled_counts(before: &Model<'_>, after: &Model<'_>) -> [usize; 3] {
    counts(before, &read(shuffled(after, 1)))
}

#[test]
fn spelling_is_no_change() {
    let before = model(
        r"#1=CARTESIAN_POINT('\X\E4',(0.,10.,2.));#2=(A(#1)B(.T.));#3=GEOMETRIC_SET('',(#1,#2));",
    );
    let after = model(
        "#7 = (B(.t.) A(#9)); #8=GEOMETRIC_SET('',(#7,#9)); #9=CRTPNT('\u{e4}',(-0.0,1.E+01,2));",
    );
    assert!(diff(&before, &after).is_empty());
}

#[test]
fn every_kind_of_value_counts() {
    let values = [
        "$",
        "*",
        "1",
        "1.0000000000000002",
        "9007199254740993",
        "9007199254740992",
        "'1'",
        "''",
        ".T.",
        ".F.",
        "\"01\"",
        "()",
        "(1)",
        "((1))",
        "(1,2)",
        "(2,1)",
        "A(1)",
        "B(1)",
        "#1",
        "#99",
        "1,1",
    ];
    let models = values.map(|value| model(&format!("#1=A({value});")));
    for (index, before) in models.iter().enumerate() {
        for (other, after) in models.iter().enumerate() {
            assert_eq!(
                counts(before, after),
                [0, 0, usize::from(index != other)],
                "{index} {other}"
            );
        }
    }
}

#[test]
fn one_coordinate_is_one_change_with_its_attribute() {
    let before = part21::open("test-data/bracket.stp").unwrap();
    let mut edited = part21::open("test-data/bracket.stp").unwrap();
    edited.set(23, "coordinates", [0.0, 0.0, 0.0]).unwrap();
    let after = read(shuffled(&edited, 2));
    assert_eq!(counts(&before, &after), [0, 0, 1]);
    let diff = diff(&before, &after);
    let [attribute] = diff.changed()[0].attributes() else {
        panic!("one attribute")
    };
    assert_eq!(diff.changed()[0].before().id().get(), 23);
    assert_eq!(
        (attribute.name(), attribute.position()),
        (Some("coordinates"), 1)
    );
    assert_eq!(attribute.before().unwrap().to_string(), "(40.,0.,0.)");
    assert_eq!(attribute.after().unwrap().to_string(), "(0.,0.,0.)");
}

#[test]
fn a_new_member_of_a_list_is_one_addition_and_one_change() {
    let points = "#1=P(1);#2=P(1);#3=P(2);#4=V(#1);#5=V(#2);#6=V(#3);";
    let before = model(&format!("{points}#7=LOOP((#4,#5,#6));"));
    let after = model(&format!("{points}#7=LOOP((#8,#4,#5,#6));#8=V(#3);"));
    assert_eq!(shuffled_counts(&before, &after), [0, 1, 1]);
    assert_eq!(shuffled_counts(&after, &before), [1, 0, 1]);
}

#[test]
fn another_type_is_a_removal_and_an_addition() {
    let (before, after) = (
        model("#1=PLANE(#3);#2=FACE(#1);#3=P();"),
        model("#1=SPHERE(#3);#2=FACE(#1);#3=P();"),
    );
    assert_eq!(counts(&before, &after), [1, 1, 1]);
}

#[test]
fn values_that_trade_places_do_not_change_their_referrers() {
    let row = |shift: u64| {
        let point = |id: u64| {
            format!(
                "#{id}=P({});#{}=L(#{id},'{id}');#{}=M(#{id},'{id}');",
                id + shift,
                id + 10,
                id + 20
            )
        };
        model(&(1..6).map(point).collect::<String>())
    };
    let (before, after) = (row(0), read(shuffled(&row(1), 3)));
    let diff = diff(&before, &after);
    assert_eq!(counts(&before, &after), [0, 0, 5]);
    assert!(
        diff.changed()
            .iter()
            .all(|change| change.before().type_name() == "P")
    );
}

#[test]
fn copies_of_one_model_are_told_apart() {
    let copies = |count: usize| {
        let (mut all, one) = (
            part21::open(ASSEMBLY).unwrap(),
            part21::open(ASSEMBLY).unwrap(),
        );
        merge(&mut all, std::iter::repeat_n(&one, count - 1)).unwrap();
        all
    };
    let (before, mut after) = (copies(20), copies(21));
    assert_eq!(shuffled_counts(&before, &before), [0; 3]);
    after.set(311, 1, 41.0).unwrap();
    assert_eq!(shuffled_counts(&before, &after), [0, before.len() / 20, 0]);
    assert_eq!(shuffled_counts(&copies(21), &after), [0, 0, 1]);
}

#[test]
fn rings_of_equal_instances_are_told_apart_by_length() {
    let rings = |lengths: &[u64]| {
        let ring = |(&length, ring): (&u64, u64)| {
            (0..length).map(move |at| {
                format!(
                    "#{}=A(#{});",
                    100 * ring + at,
                    100 * ring + (at + 1) % length
                )
            })
        };
        model(&lengths.iter().zip(1..).flat_map(ring).collect::<String>())
    };
    assert_eq!(
        shuffled_counts(&rings(&[6, 3, 3, 1]), &rings(&[3, 1, 6, 3])),
        [0; 3]
    );
    assert!(!diff(&rings(&[6]), &rings(&[3, 3])).is_empty());
}

#[test]
fn a_long_chain_needs_no_stack() {
    let chain = |last: u64| {
        let links: String = (1..20_000)
            .map(|id| format!("#{id}=A(#{});", id + 1))
            .collect();
        model(&format!("{links}#20000=B({last});"))
    };
    assert_eq!(shuffled_counts(&chain(1), &chain(2)), [0, 0, 1]);
}

#[test]
fn external_references_count_by_uri_and_anchors_by_what_they_name() {
    let text = |anchored: u64, uri: &str| {
        let links =
            format!("ANCHOR;\n<a>=#{anchored};\nENDSEC;\nREFERENCE;\n#9=<{uri}>;\nENDSEC;\n");
        read(framed("4;2", &links, &data("#1=A(#9);#2=B();#3=B();")))
    };
    assert_eq!(counts(&text(2, "x"), &text(2, "y")), [0, 0, 1]);
    assert!(diff(&text(2, "x"), &text(3, "x")).is_empty());
    let (before, after) = (text(2, "x"), text(1, "x"));
    let diff = diff(&before, &after);
    let [anchor] = diff.anchors() else {
        panic!("one anchor")
    };
    assert_eq!(
        (anchor.name(), anchor.before(), anchor.after()),
        ("a", Some("#2"), Some("#1"))
    );
    assert!(!diff.is_empty());
}

#[test]
fn header_differences_are_listed_separately() {
    let (before, after) = (
        model("#1=A();"),
        read(file("#1=A();").replace("NAME('a'", "NAME('b'")),
    );
    let diff = diff(&before, &after);
    let [field] = diff.header() else {
        panic!("one field")
    };
    assert_eq!(
        (field.name(), field.before(), field.after()),
        ("name", Some("a"), Some("b"))
    );
    assert!(diff.is_empty());
}

/// Few types and values, so that many instances are equal; and cycles.
fn graph() -> impl Strategy<Value = Model<'static>> {
    let node = (0..2_u8, 0..2_u8, prop::collection::vec(0..1000_usize, 0..3));
    prop::collection::vec(node, 1..40).prop_map(|nodes| {
        let record = |((kind, value, targets), id): (&(u8, u8, Vec<usize>), usize)| {
            let targets: Vec<_> = targets
                .iter()
                .map(|it| format!("#{}", it % nodes.len() + 1))
                .collect();
            format!("#{id}=T{kind}({value},({}));", targets.join(","))
        };
        model(&nodes.iter().zip(1..).map(record).collect::<String>())
    })
}

proptest! {
    #![proptest_config(config(300))]

    #[test]
    fn a_shuffled_graph_shows_just_its_edit(before in graph(), seed: u64, index in 0..40_usize) {
        let mut after = read(shuffled(&before, seed));
        prop_assert_eq!(counts(&before, &after), [0; 3]);

        let id = InstanceId::from((index % after.len()) as u64 + 1);
        let old = after.instance(id).unwrap().params().next().unwrap().as_integer().unwrap();
        after.set(id, 0, 1 - old).unwrap();
        prop_assert_eq!(counts(&before, &after), [0, 0, 1]);

        after.set(id, 0, old).unwrap();
        after.add(Record::new("T0", [7.into(), Param::from([id])])).unwrap();
        prop_assert_eq!(counts(&before, &after), [0, 1, 0]);
    }
}

#[test]
fn a_replacement_character_is_the_same_however_it_is_spelled() {
    let escaped = model(r"#1=A('\X2\00E4FFFD\X0\');");
    for raw in ["#1=A('ä\u{fffd}');", r"#1=A('ä\X2\D800\X0\');"] {
        assert_eq!(counts(&model(raw), &escaped), [0; 3], "{raw}");
    }
}
