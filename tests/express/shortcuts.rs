//! Cached and specialized evaluation gives the same results as plain evaluation.

use crate::{findings, schema, tally, validate, validate_within};

const ENTITIES: &str = "
ENTITY style; widths : LIST OF INTEGER; END_ENTITY;
ENTITY bold SUBTYPE OF (style); END_ENTITY;";

#[test]
fn a_condition_is_cached_only_if_it_reads_no_other_variable() {
    let schema = schema(&format!(
        "{ENTITIES} ENTITY line; styles : LIST OF style; most : INTEGER; WHERE
           alone : SIZEOF(QUERY(s <* styles | SIZEOF(QUERY(w <* s.widths | w > 5)) > 0)) = 0;
           own : SIZEOF(QUERY(s <* styles | SIZEOF(QUERY(w <* s.widths | w > most)) > 0)) = 0;
           outer : SIZEOF(QUERY(m <* [most] |
             SIZEOF(QUERY(s <* styles | SIZEOF(QUERY(w <* s.widths | w > m)) > 0)) > 0)) = 0;
         END_ENTITY;"
    ));
    let data = "#1=STYLE((3)); #2=STYLE((7));
        #3=LINE((#1),4); #4=LINE((#1),2); #5=LINE((#2),9); #6=LINE((#1,#2),9);";
    let mut found = findings(&validate(&schema, data));
    found.sort();
    let expected = [
        "#4 line.outer",
        "#4 line.own",
        "#5 line.alone",
        "#6 line.alone",
    ];
    assert_eq!(found, expected);
}

#[test]
fn a_call_is_cached_by_type_only_if_nothing_else_matters() {
    let schema = schema(&format!(
        "{ENTITIES}
         FUNCTION is_a(x : GENERIC; name : STRING) : LOGICAL;
           RETURN (EXISTS(x) AND (name IN TYPEOF(x)));
         END_FUNCTION;
         FUNCTION is_wide(x : style) : LOGICAL;
           RETURN (('S.STYLE' IN TYPEOF(x)) AND (x.widths[1] > 5));
         END_FUNCTION;
         FUNCTION is_wide_within(x : style) : LOGICAL;
           FUNCTION inner : LOGICAL; RETURN (x.widths[1] > 5); END_FUNCTION;
           RETURN (inner);
         END_FUNCTION;
         RULE r FOR (style); WHERE
           by_type : SIZEOF(QUERY(s <* style | is_a(s, 'S.BOLD'))) = 1;
           by_call : SIZEOF(QUERY(s <* style | is_a(s, 'S.STYLE'))) = 3;
           by_argument : SIZEOF(QUERY(n <* ['S.BOLD', 'S.STYLE'] |
             SIZEOF(QUERY(s <* style | is_a(s, n))) = 3)) = 1;
           by_value : SIZEOF(QUERY(s <* style | is_wide(s))) = 1;
           by_nested : SIZEOF(QUERY(s <* style | is_wide_within(s))) = 1;
         END_RULE;"
    ));
    let report = validate(&schema, "#1=STYLE((3)); #2=STYLE((7)); #3=BOLD((1));");
    assert_eq!(tally(&report), [5, 0, 0], "{:?}", findings(&report));
}

#[test]
fn types_are_counted_as_an_intersection_would() {
    let schema = schema(&format!(
        "{ENTITIES} RULE r FOR (bold); WHERE
           SIZEOF(['S.BOLD', 'S.STYLE', 'S.BOLD', 'S.OTHER', 'REAL'] * TYPEOF(bold[1])) = 2;
           SIZEOF(TYPEOF(bold[1]) * ['S.STYLE']) = 1;
           SIZEOF(['S.BOLD', 'INTEGER', 'NUMBER'] * TYPEOF(1)) = 2;
           SIZEOF(['S.BOLD'] * TYPEOF(?)) = 0;
         END_RULE;"
    ));
    assert_eq!(tally(&validate(&schema, "#1=BOLD((1));")), [4, 0, 0]);
}

#[test]
fn cached_attributes_are_not_mixed_up() {
    let schema = schema(
        "ENTITY link; next : link; rank : INTEGER; twice : INTEGER;
         WHERE (twice = 2 * rank) AND (next.rank = (rank + 1024) MOD 3000); END_ENTITY;",
    );
    let link = |n: usize| format!("#{}=LINK(#{},{n},{});", n + 1, (n + 1024) % 3000 + 1, 2 * n);
    let data: String = (0..3000).map(link).collect();
    assert_eq!(tally(&validate(&schema, &data)), [3000, 0, 0]);
}

/// The verdicts on `f = result`, where `f` runs these statements and returns `a`.
fn loop_gives(statements: &str, result: u32) -> [u64; 3] {
    let schema = schema(&format!(
        "{ENTITIES} PROCEDURE raise(VAR n : INTEGER); n := n + 1; END_PROCEDURE;
         FUNCTION f : INTEGER;
           LOCAL a, b : INTEGER := 0; l : LIST OF INTEGER := [0]; END_LOCAL;
           {statements} RETURN (a);
         END_FUNCTION;
         RULE r FOR (style); WHERE f = {result}; END_RULE;"
    ));
    tally(&validate_within(1_000, &schema, ""))
}

#[test]
fn a_loop_is_cut_short_only_if_its_iterations_are_alike() {
    let alike = "REPEAT i := 1 TO 1000000; b := 2; IF b > 1 THEN a := b; END_IF; END_REPEAT;";
    assert_eq!(loop_gives(alike, 2), [1, 0, 0]);
    for (body, after) in [
        ("a := i;", ""),
        ("a := a + 1;", ""),
        ("b := a; a := b + 1;", ""),
        ("a := b + 1; b := a;", ""),
        ("IF a = 0 THEN b := 0; END_IF; b := b + 1; a := b;", ""),
        ("raise(a);", ""),
        ("l[1] := l[1] + 1;", "a := l[1];"),
        ("INSERT(l, 1, 0);", "a := SIZEOF(l) - 1;"),
        ("ALIAS c FOR a; c := c + 1; END_ALIAS;", ""),
    ] {
        let statements = format!("REPEAT i := 1 TO 5; {body} END_REPEAT; {after}");
        assert_eq!(loop_gives(&statements, 5), [1, 0, 0], "{body}");
    }
    let endless = "REPEAT i := 1 TO 5 BY 0; a := 1; END_REPEAT;";
    assert_eq!(loop_gives(endless, 1), [0, 0, 1]);
}
