//! Reading, writing and parsing cardinalities.

use part21::arm::{Cardinality, CardinalityOfRelationship, End};
use proptest::prelude::*;

use crate::support::*;

#[test]
fn each_space_and_end_matches_the_literal_text_both_ways() {
    for (counts, space, shown, admitted) in [
        (
            Cardinality::between(2, 3),
            "FINITE_INTEGER_INTERVAL(2,3)",
            "[2..3]",
            &[2, 3][..],
        ),
        (
            Cardinality::at_least(3),
            "INTEGER_INTERVAL_FROM_MIN(3)",
            "[3..*]",
            &[3, 4],
        ),
        (
            Cardinality::at_most(1),
            "INTEGER_INTERVAL_TO_MAX(1)",
            "[*..1]",
            &[0, 1],
        ),
        (
            Cardinality::one_of([4, 2]),
            "FINITE_SPACE((MATHS_INTEGER(2),MATHS_INTEGER(4)))",
            "{2, 4}",
            &[2, 4],
        ),
        (Cardinality::one_of([]), "FINITE_SPACE(())", "{}", &[]),
        (
            Cardinality::any(),
            "ELEMENTARY_SPACE(.ES_INTEGERS.)",
            "[*..*]",
            &[0, 1, 2, 3, 4],
        ),
    ] {
        assert_eq!(counts.to_string(), shown);
        assert_eq!(
            (0..5).filter(|&it| counts.admits(it)).collect::<Vec<_>>(),
            admitted
        );
        for (end, entity) in [(End::Relating, "RELATING"), (End::Related, "RELATED")] {
            let text =
                format!("#11={space};\n#12=CARDINALITY_OF_{entity}_CLASS('C','n',$,#11,#6);");
            let cardinality = CardinalityOfRelationship::new(end, counts.clone(), id(6))
                .with_id("C")
                .with_name("n");
            let mut written = model("");
            cardinality.write(&mut written).unwrap();
            assert_added(&written, &text);
            assert_eq!(
                clean(CardinalityOfRelationship::all(&model(&text))),
                [cardinality]
            );
        }
    }
}

#[test]
fn other_spaces_are_listed_with_a_warning_and_not_coerced() {
    for (space, shown, admitted) in [
        (
            "FINITE_REAL_INTERVAL(1.,.CLOSED.,3.,.OPEN.)",
            "reals [1..3)",
            &[1, 2][..],
        ),
        ("REAL_INTERVAL_FROM_MIN(2.,.OPEN.)", "reals (2..*]", &[3, 4]),
        (
            "REAL_INTERVAL_FROM_MIN(2.5,.CLOSED.)",
            "reals [2.5..*]",
            &[3, 4],
        ),
        (
            "REAL_INTERVAL_TO_MAX(1.5,.CLOSED.)",
            "reals [*..1.5]",
            &[0, 1],
        ),
        (
            "ELEMENTARY_SPACE(.ES_REALS.)",
            "elementary_space(.ES_REALS.)",
            &[0, 1, 2, 3, 4],
        ),
        (
            "ELEMENTARY_SPACE(.ES_STRINGS.)",
            "elementary_space(.ES_STRINGS.)",
            &[],
        ),
        (
            "FINITE_SPACE((MATHS_REAL(1.5),MATHS_INTEGER(2)))",
            "finite_space((MATHS_REAL(1.5),MATHS_INTEGER(2)))",
            &[2],
        ),
        (
            "UNIFORM_PRODUCT_SPACE(#13,2)",
            "uniform_product_space(#13,2)",
            &[],
        ),
    ] {
        let mut model = model(&format!(
            "#11={space}; #12=CORO('','',$,#11,#6); #13=ELEMENTARY_SPACE(.ES_INTEGERS.);"
        ));
        let found = CardinalityOfRelationship::all(&model)
            .next()
            .unwrap()
            .unwrap();
        assert!(
            found.warnings()[0]
                .message()
                .contains("not a space of integers")
        );
        let counts = found.cardinality();
        assert_eq!(counts.to_string(), shown);
        assert_eq!(
            (counts.min(), counts.max(), counts.other_space()),
            (None, None, Some(id(11)))
        );
        assert_eq!(
            (0..5).filter(|&it| counts.admits(it)).collect::<Vec<_>>(),
            admitted
        );

        let object = found.into_object();
        let copy = object.write(&mut model).unwrap();
        let copy = CardinalityOfRelationship::read(model.instance(copy).unwrap());
        assert_eq!(*copy.unwrap(), object);
    }
}

#[test]
fn what_is_no_space_is_an_error_and_a_negative_bound_a_warning() {
    let model = model(
        "#11=FINITE_REAL_INTERVAL(1.,.CLOSED.,$,.CLOSED.); #12=CORO('','',$,#11,#6);
         #14=CORO('','',$,#4,#6);
         #15=FINITE_INTEGER_INTERVAL(-1,2); #16=CORC('','',$,#15,#6);",
    );
    let all: Vec<_> = CardinalityOfRelationship::all(&model).collect();
    assert_eq!(all[0].as_ref().unwrap_err().instance(), Some(id(12)));
    assert_eq!(all[1].as_ref().unwrap_err().instance(), Some(id(14)));
    let negative = all[2].as_ref().unwrap();
    assert_eq!(
        (negative.end(), negative.cardinality().min()),
        (End::Related, Some(-1))
    );
    assert!(negative.warnings()[0].message().contains("negative"));
}

#[test]
fn one_instance_may_give_both_ends() {
    let model = model(
        "#11=FINITE_INTEGER_INTERVAL(0,1);
         #12=(CARDINALITY_OF_RELATED_CLASS()CARDINALITY_OF_RELATING_CLASS()MATHS_SPACE_CONTEXT('','',$,#11,#6));",
    );
    let at = |end| CardinalityOfRelationship::new(end, Cardinality::between(0, 1), id(6));
    assert_eq!(
        clean(CardinalityOfRelationship::all(&model)),
        [End::Relating, End::Related].map(at)
    );
    let one = CardinalityOfRelationship::read(model.instance(12).unwrap()).unwrap();
    assert!(one.warnings()[0].message().contains("related end too"));
}

#[test]
fn a_cardinality_is_parsed_as_people_write_it() {
    for (text, shown) in [
        ("2..3", "[2..3]"),
        (" [ 2 .. 3 ] ", "[2..3]"),
        ("4", "[4..4]"),
        ("1..", "[1..*]"),
        ("..3", "[*..3]"),
        ("*", "[*..*]"),
        ("{4,2}", "{2, 4}"),
        ("{}", "{}"),
    ] {
        let counts: Cardinality = text.parse().unwrap();
        assert_eq!(counts.to_string(), shown);
        assert_eq!(shown.parse::<Cardinality>().unwrap(), counts);
    }
    for text in [
        "", "[]", "1.5", "2-3", "1...3", "3..2", "{2,,4}", "[1..2", "many",
    ] {
        assert!(text.parse::<Cardinality>().is_err(), "{text}");
    }
    assert_eq!("Related".parse::<End>().unwrap(), End::Related);
    assert!("whole".parse::<End>().is_err());
}

#[test]
fn reversed_bounds_are_not_written() {
    let reversed = CardinalityOfRelationship::new(End::Relating, Cardinality::between(3, 2), id(6));
    assert!(
        reversed
            .write(&mut model(""))
            .unwrap_err()
            .to_string()
            .contains("reversed")
    );
}

proptest! {
    #![proptest_config(config())]
    #[test]
    fn cardinalities_read_back_equal(
        counts in prop_oneof![
            (0..9i64, 0..9i64).prop_map(|(min, more)| Cardinality::between(min, min + more)),
            (0..i64::MAX).prop_map(Cardinality::at_least),
            (0..i64::MAX).prop_map(Cardinality::at_most),
            prop::collection::vec(0..9i64, 0..5).prop_map(Cardinality::one_of),
        ],
        end in prop_oneof![Just(End::Relating), Just(End::Related)],
        texts in (text(), text(), maybe()),
    ) {
        let cardinality = CardinalityOfRelationship::new(end, counts, id(1)).with_id(texts.0).with_name(texts.1)
            .maybe(texts.2, CardinalityOfRelationship::with_description);
        let (model, _) = round_trip(|out| cardinality.write(out));
        prop_assert_eq!(clean(CardinalityOfRelationship::all(&model)), [cardinality]);
    }
}
