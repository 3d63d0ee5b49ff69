//! WHERE rules and global rules: their messages, counts and limits.

use std::fmt::Write;

use part21::Code;

use crate::{findings, schema, tally, validate, validate_structure, validate_within};

const PLANT: &str = "
TYPE positive = REAL; WHERE wr1 : SELF > 0; END_TYPE;
TYPE small = positive; WHERE SELF < 10; END_TYPE;
TYPE inner = SELECT (small, pipe); WHERE named : NOT ('S.DRAIN' IN TYPEOF(SELF)); END_TYPE;
TYPE reading = SELECT (inner, positive); END_TYPE;
ENTITY pipe; bore : positive; wall : REAL; WHERE thin : wall (* in mm *)
  < bore; END_ENTITY;
ENTITY drain SUBTYPE OF (pipe); END_ENTITY;
ENTITY gauge; readings : LIST OF reading; on : pipe; END_ENTITY;
RULE watched FOR (pipe, gauge); WHERE
  each : SIZEOF(QUERY(p <* pipe | SIZEOF(QUERY(g <* gauge | p :=: g.on)) = 0)) = 0;
END_RULE;
";

#[test]
fn a_violation_names_instance_rule_and_text() {
    let report = validate(&schema(PLANT), "#1=DRAIN(1.,2.);\n#2=GAUGE((),#1);");
    let expected = "3:1: error[where-rule]: #1 DRAIN breaks pipe.thin: wall < bore";
    assert_eq!(report.diagnostics()[0].to_string(), expected);
    assert_eq!(tally(&report), [2, 1, 0]);
}

#[test]
fn the_rules_of_types_reach_through_selects_and_aggregates() {
    let data = "#1=DRAIN(2.,1.); #2=GAUGE((SMALL(11.)),#1); #3=GAUGE((SMALL(-1.)),#1);
        #4=GAUGE((POSITIVE(11.),#1),#1); #5=PIPE(-1.,-2.);";
    let expected = [
        "#2 small.1",
        "#3 positive.wr1",
        "#4 inner.named",
        "#5 positive.wr1",
        "#5 watched.each",
    ];
    assert_eq!(findings(&validate(&schema(PLANT), data)), expected);
    let report = validate_structure(&schema(PLANT), data);
    assert_eq!((findings(&report).len(), tally(&report)), (0, [0; 3]));
}

#[test]
fn a_rule_that_meets_a_damaged_instance_is_undecided() {
    let report = validate(&schema(PLANT), "#1=PIPE(1.); #2=GAUGE((),#1);");
    assert_eq!(findings(&report), ["#1 attribute-count", "#1 undecided"]);
    assert_eq!(tally(&report), [1, 0, 1]);
}

#[test]
fn many_violations_of_one_rule_hide_no_other() {
    let mut data = String::new();
    for id in 1..=3000 {
        writeln!(data, "#{id}=PIPE(1.,2.); #{}=GAUGE((),#{id});", id + 5000).unwrap();
    }
    data += "#9000=PIPE(-1.,-2.);";
    let run = |threads| {
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap();
        // The global rule would run out of steps if it tried each gauge for each pipe.
        pool.install(|| validate_within(20_000, &schema(PLANT), &data))
    };
    let report = run(3);
    assert_eq!(
        findings(&report)[99..],
        ["#100 pipe.thin", "#9000 positive.wr1", "#9000 watched.each"]
    );
    assert_eq!(report.diagnostics()[99].omitted(), 2900);
    assert_eq!(report.diagnostics(), run(1).diagnostics());
}

#[test]
fn no_rule_runs_or_grows_without_bound() {
    for (body, reason) in [
        ("RETURN (f(x));", "too deeply"),
        ("RETURN (x.depth > 0);", "too deeply"),
        ("RETURN (endless > 0);", "too deeply"),
        (
            "v := [[1]]; v[SIZEOF(QUERY(y <* [x] | f(y)))][1] := 1;",
            "too deeply",
        ),
        ("REPEAT WHILE TRUE; v := [v]; END_REPEAT;", "too deeply"),
        ("REPEAT WHILE TRUE; v := link(v); END_REPEAT;", "too deeply"),
        ("REPEAT WHILE TRUE; ; END_REPEAT;", "rule_steps"),
        ("REPEAT i := 1 TO 2 BY 0; ; END_REPEAT;", "rule_steps"),
        (
            "v := 'ab'; REPEAT WHILE TRUE; v := v + v; END_REPEAT;",
            "rule_steps",
        ),
        (
            "v := [1]; REPEAT WHILE TRUE; v := v + v; END_REPEAT;",
            "rule_steps",
        ),
        ("v := [0 : 9000000000000];", "rule_steps"),
        (
            "v := 1; REPEAT i := 1 TO 99; v := [v, v]; END_REPEAT; RETURN (v = v);",
            "rule_steps",
        ),
        (
            "RETURN (missing(x));",
            "`missing` is not a declared function",
        ),
    ] {
        let schema = schema(&format!(
            "CONSTANT endless : INTEGER := endless + 1; END_CONSTANT;
             ENTITY link; next : link; DERIVE depth : INTEGER := next.depth + 1; WHERE f(SELF); END_ENTITY;
             FUNCTION f(x : link) : LOGICAL; LOCAL v : GENERIC; END_LOCAL; {body} RETURN (TRUE); END_FUNCTION;"
        ));
        let report = validate_within(200_000, &schema, "#1=LINK(#1);");
        let finding = &report.diagnostics()[0];
        assert_eq!(
            (tally(&report), finding.code()),
            ([0, 0, 1], Code::UNDECIDED),
            "{body}"
        );
        assert!(finding.message().contains(reason), "{body}: {finding}");
    }
}

#[test]
fn comparing_instances_survives_cycles_and_long_chains() {
    let links = schema(
        "ENTITY link; next : LIST OF link; END_ENTITY;
         ENTITY pair; a, b : link; WHERE a = b; END_ENTITY;",
    );
    let mut data = String::from("#1=LINK((#2)); #2=LINK((#1)); #3=PAIR(#1,#2); #4=PAIR(#10,#11);");
    for id in 10..20_000 {
        write!(data, "#{id}=LINK((#{}));", id + 1).unwrap();
    }
    assert_eq!(
        tally(&validate(&links, &(data + "#20000=LINK(());"))),
        [1, 0, 1]
    );
}

#[test]
fn equal_values_of_different_members_of_a_select_are_different_elements() {
    let boxes = schema(
        "TYPE slant = REAL; END_TYPE; TYPE turn = REAL; END_TYPE;
         TYPE angle = SELECT (slant, turn); END_TYPE;
         ENTITY box; angles : SET OF angle; WHERE one_each : SIZEOF(QUERY(a <* angles |
           SIZEOF(QUERY(b <* angles - a | TYPEOF(a) = TYPEOF(b))) > 0)) = 0; END_ENTITY;",
    );
    let data = "#1=BOX((SLANT(0.),TURN(0.))); #2=BOX((TURN(1.),TURN(0.)));";
    assert_eq!(findings(&validate(&boxes, data)), ["#2 box.one_each"]);
}

#[test]
fn a_large_file_gives_a_global_rule_more_time_but_little_more_memory() {
    let rules = schema(
        "ENTITY dot; END_ENTITY;
         FUNCTION long(n : INTEGER) : BOOLEAN; RETURN (SIZEOF([0 : n]) = n); END_FUNCTION;
         RULE r FOR (dot); WHERE
           in_pieces : SIZEOF(QUERY(n <* [50000 : 4] | long(n))) = 4;
           at_once : long(200000);
         END_RULE;",
    );
    let data: String = (1..=3000).map(|id| format!("#{id}=DOT();")).collect();
    let report = validate_within(100_000, &rules, &data);
    assert_eq!(tally(&report), [1, 0, 1]);
    assert!(report.undecided_rules().eq([("r.at_once", 1)]));
}

#[test]
fn a_local_constant_cannot_reach_the_variables_of_its_function() {
    let nested = schema(
        "ENTITY dot; WHERE f(1, 2, 3) = 3; END_ENTITY;
         FUNCTION f(a, b, c : INTEGER) : INTEGER;
           FUNCTION g : INTEGER; RETURN (c); END_FUNCTION;
           CONSTANT k : INTEGER := g; END_CONSTANT;
           RETURN (k);
         END_FUNCTION;",
    );
    assert_eq!(
        (
            nested.diagnostics().len(),
            tally(&validate(&nested, "#1=DOT();"))
        ),
        (1, [0, 0, 1])
    );
}

#[test]
fn a_rule_is_named_in_lower_case_and_quoted_as_written() {
    let shop = schema("ENTITY Bolt; n : OPTIONAL INTEGER; WHERE WR1 : n > 0; END_ENTITY;");
    let report = validate(&shop, "#1=BOLT(0); #2=BOLT($);");
    assert_eq!(findings(&report), ["#1 bolt.wr1"]);
    assert!(report.diagnostics()[0].message().contains("Bolt.WR1"));
    assert_eq!(Vec::from_iter(report.undecided_rules()), [("bolt.wr1", 1)]);
}
