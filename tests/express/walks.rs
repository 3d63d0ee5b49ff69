//! A function that is replaced by a walk along references gives the same result as its code.

use std::fmt::Write;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::{findings, schema, tally, validate, validate_within};

const ENTITIES: &str = "
ENTITY node; below : LIST OF node; END_ENTITY;
ENTITY sheet; nodes : LIST OF node; space : space; END_ENTITY;
ENTITY space; INVERSE sheets : SET OF sheet FOR space; END_ENTITY;
FUNCTION as_set(b : BAG OF GENERIC) : SET OF GENERIC;
  LOCAL s : SET OF GENERIC := []; END_LOCAL;
  IF SIZEOF(b) > 0 THEN REPEAT k := 1 TO HIINDEX(b); s := s + b[k]; END_REPEAT; END_IF;
  RETURN (s);
END_FUNCTION;
FUNCTION in_order(s : SET OF GENERIC) : LIST OF GENERIC; RETURN (s); END_FUNCTION;";

/// With a `twist`, the functions mean the same but are not recognized, and so run as written.
fn functions(suffix: &str, twist: &str) -> String {
    format!(
        "FUNCTION above{suffix}(n : node; barred : SET OF node) : SET OF node;
           LOCAL all, seen, next : SET OF node; END_LOCAL;
           all := []; seen := barred + n; {twist}
           next := QUERY(u <* as_set(USEDIN(n, '')) | ('S.NODE' IN TYPEOF(u)) OR ('S.SPACE' IN TYPEOF(u)));
           IF SIZEOF(next) > 0 THEN REPEAT k := 1 TO HIINDEX(next);
             IF NOT (next[k] IN seen) THEN all := all + next[k] + above{suffix}(next[k], seen); END_IF;
           END_REPEAT; END_IF;
           RETURN (all);
         END_FUNCTION;
         FUNCTION sheets{suffix}(n : node) : SET OF sheet;
           LOCAL all : SET OF sheet; some : BAG OF sheet; next : SET OF node; END_LOCAL;
           all := []; {twist} some := USEDIN(n, 'S.SHEET.NODES');
           IF SIZEOF(some) > 0 THEN REPEAT k := 1 TO HIINDEX(some); all := all + some[k]; END_REPEAT; END_IF;
           next := above(n, []);
           IF SIZEOF(next) > 0 THEN REPEAT k := 1 TO HIINDEX(next);
             some := USEDIN(next[k], 'S.SHEET.NODES');
             IF SIZEOF(some) > 0 THEN REPEAT j := 1 TO HIINDEX(some); all := all + some[j]; END_REPEAT; END_IF;
           END_REPEAT; END_IF;
           RETURN (all);
         END_FUNCTION;
         FUNCTION within{suffix}(n : node; s : space) : BOOLEAN;
           LOCAL next : BAG OF node; END_LOCAL; {twist}
           IF SIZEOF(USEDIN(n, 'S.SHEET.NODES') * s.sheets) > 0 THEN RETURN (TRUE); ELSE
             next := QUERY(u <* USEDIN(n, '') | 'S.NODE' IN TYPEOF(u));
             IF SIZEOF(next) > 0 THEN REPEAT k := 1 TO HIINDEX(next);
               IF within{suffix}(next[k], s) THEN RETURN (TRUE); END_IF;
             END_REPEAT; END_IF;
           END_IF;
           RETURN (FALSE);
         END_FUNCTION;"
    )
}

fn both(rule: &str) -> part21::Schema {
    let (quick, plain) = (functions("", ""), functions("_as_written", "next := [];"));
    schema(&format!(
        "{ENTITIES} {quick} {plain} RULE r FOR (node, space); WHERE {rule}; END_RULE;"
    ))
}

const SAME_SHEETS: &str =
    "SIZEOF(QUERY(n <* node | in_order(sheets(n)) :<>: in_order(sheets_as_written(n)))) = 0";

fn list(ids: impl IntoIterator<Item = usize>) -> String {
    let ids: Vec<_> = ids.into_iter().map(|id| format!("#{}", id + 1)).collect();
    ids.join(",")
}

fn lists(count: usize) -> impl Strategy<Value = Vec<Vec<usize>>> {
    prop::collection::vec(prop::collection::vec(0..8_usize, 0..3), count)
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 40,
        rng_seed: RngSeed::Fixed(21),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn using_items_equals_the_written_function(nodes in lists(8)) {
        let rule = both("SIZEOF(QUERY(n <* node | SIZEOF(QUERY(m <* node |
            above(n, [m]) :<>: above_as_written(n, [m]))) > 0)) = 0");
        let data = nodes.into_iter().zip(1..).map(|(below, id)| format!("#{id}=NODE(({}));", list(below)));
        prop_assert_eq!(tally(&validate(&rule, &data.collect::<String>())), [1, 0, 0]);
    }

    #[test]
    fn using_representations_equals_the_written_function(nodes in lists(8), sheets in lists(6), may_cycle: bool) {
        let mut data = String::from("#99=SPACE();");
        for (index, below) in nodes.into_iter().enumerate() {
            let below = below.into_iter().filter(|&n| may_cycle || n < index);
            write!(data, "#{}=NODE(({}));", index + 1, list(below)).unwrap();
        }
        for (nodes, id) in sheets.into_iter().zip(100..) {
            write!(data, "#{id}=SHEET(({}),#99);", list(nodes)).unwrap();
        }
        prop_assert_eq!(tally(&validate(&both(SAME_SHEETS), &data)), [1, 0, 0]);
    }

    #[test]
    fn item_in_context_equals_the_written_function(nodes in lists(8), sheets in lists(20)) {
        let rule = both("SIZEOF(QUERY(n <* node |
            QUERY(s <* space | within(n, s)) :<>: QUERY(s <* space | within_as_written(n, s)))) = 0");
        let mut data = String::new();
        for (index, below) in nodes.into_iter().enumerate() {
            // As written, the function does not end on a cycle.
            write!(data, "#{}=NODE(({}));", index + 1, list(below.into_iter().filter(|&n| n < index))).unwrap();
        }
        for (nodes, id) in sheets.into_iter().zip(100..) {
            write!(data, "#{id}=SHEET(({}),#{1}); #{1}=SPACE();", list(nodes), id + 100).unwrap();
        }
        prop_assert_eq!(tally(&validate(&rule, &data)), [1, 0, 0]);
    }
}

#[test]
fn a_walk_is_not_slowed_by_many_paths_or_many_contexts() {
    let mut data = String::from("#1=NODE(()); #2=NODE(());");
    for id in 2..60 {
        write!(data, "#{}=NODE(({}));", id + 1, list([id - 1, id - 2])).unwrap();
    }
    for id in 100..300 {
        write!(
            data,
            "#{id}=SHEET(({}),#{1}); #{1}=SPACE();",
            list((id == 100).then_some(59)),
            id + 200
        )
        .unwrap();
    }
    for rule in [
        "SIZEOF(above@(node[1], [])) = 58",
        "SIZEOF(QUERY(n <* node | SIZEOF(QUERY(s <* space | within@(n, s))) <> 1)) = 0",
    ] {
        let verdict = |suffix| {
            findings(&validate_within(
                50_000,
                &both(&rule.replace('@', suffix)),
                &data,
            ))
        };
        assert_eq!(
            (verdict(""), verdict("_as_written")),
            (vec![], vec!["- undecided".to_owned()])
        );
    }
}

/// A chain of nodes, each of which is on some sheets of its own.
fn chain(length: usize, sheets_each: usize) -> String {
    let mut data = String::from("#999=SPACE();");
    for index in 0..length {
        let id = index + 1;
        write!(data, "#{id}=NODE(({}));", list(index.checked_sub(1))).unwrap();
        for sheet in 0..sheets_each {
            write!(data, "#{}=SHEET((#{id}),#999);", id * 1000 + sheet).unwrap();
        }
    }
    data
}

#[test]
fn holders_are_complete_on_long_chains_and_in_large_sets() {
    for data in [chain(50, 1), chain(5, 30)] {
        assert_eq!(tally(&validate(&both(SAME_SHEETS), &data)), [1, 0, 0]);
    }
}

#[test]
fn holders_are_found_without_a_walk_from_each_instance() {
    let data = chain(30, 0) + "#100=SHEET((#30),#999);";
    let verdict = |function| {
        let rule = format!("SIZEOF(QUERY(n <* node | SIZEOF({function}(n)) <> 1)) = 0");
        tally(&validate_within(1_000, &both(&rule), &data))
    };
    assert_eq!(verdict("sheets"), [1, 0, 0]);
    assert_eq!(verdict("sheets_as_written"), [0, 0, 1]);
}
