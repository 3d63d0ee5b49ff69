//! The meaning of operators, built-in functions and statements, as the verdicts of rules.

use part21::validate::Validator;
use part21::{Limits, Reader, Schema};
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::RngSeed;

use crate::{file, schema, tally, validate};

const DECLARATIONS: &str = r"
CONSTANT origin : point := item('o') || point([0.0, 0.0]); dozen : INTEGER := 3 * 4; END_CONSTANT;
TYPE size = ENUMERATION OF (small, medium, large); END_TYPE;
TYPE distance = REAL; END_TYPE;
TYPE gap = distance; END_TYPE;
TYPE amount = SELECT (distance, gap, size); END_TYPE;
TYPE place = SELECT (point); END_TYPE;
ENTITY item; name : STRING; END_ENTITY;
ENTITY tagged; name : STRING; END_ENTITY;
ENTITY label SUBTYPE OF (item, tagged); END_ENTITY;
ENTITY point SUBTYPE OF (item); at : LIST [2:3] OF REAL;
  DERIVE dim : INTEGER := SIZEOF(at);
  INVERSE probes : SET OF probe FOR points; visits : BAG OF probe FOR points; END_ENTITY;
ENTITY corner SUBTYPE OF (point); DERIVE SELF\item.name : STRING := 'corner'; END_ENTITY;
FUNCTION factorial(n : INTEGER) : INTEGER;
  IF n <= 1 THEN RETURN (1); ELSE RETURN (n * factorial(n - 1)); END_IF;
END_FUNCTION;
FUNCTION as_set(x : SET OF GENERIC) : SET OF GENERIC; RETURN (x); END_FUNCTION;
FUNCTION as_bag(x : BAG OF GENERIC) : BAG OF GENERIC; RETURN (x); END_FUNCTION;
FUNCTION squares(low, high : INTEGER) : ARRAY OF INTEGER;
  LOCAL a : ARRAY [low:high] OF INTEGER; END_LOCAL;
  REPEAT i := low TO high; a[i] := i * i; END_REPEAT;
  RETURN (a);
END_FUNCTION;
FUNCTION padded : ARRAY OF INTEGER;
  LOCAL a : ARRAY [1:3] OF INTEGER := [7]; END_LOCAL;
  a[3] := 9;
  RETURN (a);
END_FUNCTION;
FUNCTION loops : LIST OF INTEGER;
  LOCAL seen : LIST OF INTEGER := []; n : INTEGER := 0; END_LOCAL;
  REPEAT i := 9 TO 1 BY -2; IF i = 7 THEN SKIP; END_IF; IF i = 3 THEN ESCAPE; END_IF; seen := seen + i; END_REPEAT;
  REPEAT i := 1 TO ?; seen := seen + 99; END_REPEAT;
  REPEAT WHILE n < 2; n := n + 1; END_REPEAT;
  REPEAT UNTIL TRUE; INSERT(seen, n, 0); END_REPEAT;
  INSERT(seen, 4, 3); REMOVE(seen, 2);
  RETURN (seen);
END_FUNCTION;
FUNCTION rank(s : size) : INTEGER;
  CASE s OF small, size.medium : RETURN (1); large : BEGIN RETURN (2); END; OTHERWISE : RETURN (0); END_CASE;
END_FUNCTION;
FUNCTION nested(n : INTEGER) : INTEGER;
  FUNCTION twice : INTEGER; RETURN (2 * n); END_FUNCTION;
  PROCEDURE grow(VAR total : INTEGER; step : INTEGER); total := total + step; step := 0; END_PROCEDURE;
  LOCAL sums : LIST OF INTEGER := [0]; END_LOCAL;
  IF n > 0 THEN sums[1] := nested(n - 1); END_IF;
  ALIAS first FOR sums[1]; grow(first, twice); END_ALIAS;
  RETURN (sums[1]);
END_FUNCTION;
FUNCTION moved(p : point) : point;
  LOCAL q : point := p; END_LOCAL;
  q.at[1] := 5.0;
  RETURN (q);
END_FUNCTION;
";

const DATA: &str = r#"
#1=POINT('a',(1.,2.)); #2=POINT('a',(1.,2.)); #3=CORNER(*,(0.,0.,0.)); #4=LABEL('first','second');
#9=PROBE((#1,#2,#3,#1),$,GAP(2.),.MEDIUM.,'caf\X\E9',"15",#4);"#;

fn with_probe(rules: &str) -> String {
    format!(
        "{DECLARATIONS} ENTITY probe; points : LIST OF point; absent : OPTIONAL REAL; measure : amount;
         fit : size; text : STRING; bits : BINARY; both : label; WHERE {rules}; END_ENTITY;"
    )
}

/// Checks that each line, as a rule, has the verdict: 0 passed, 1 failed, 2 undecided.
fn check(verdict: usize, lines: &str) {
    for line in lines.lines().filter(|line| !line.trim().is_empty()) {
        let schema = schema(&with_probe(line));
        assert_eq!(schema.diagnostics(), []);
        let report = validate(&schema, DATA);
        let mut expected = [0; 3];
        expected[verdict] = 1;
        assert_eq!(
            tally(&report),
            expected,
            "{line}: {:?}",
            report.diagnostics()
        );
    }
}

#[test]
fn numbers() {
    check(0, "
        1 + 2 * 3 ** 2 - 4 = 15
        (7 / 2 = 3.5) AND (7 DIV 2 = 3) AND (-7 MOD 3 = 2) AND (2 ** -1 = 0.5)
        9223372036854775807 + 1 > 9223372036854775807 - 4096
        NOT EXISTS(1 / 0) AND NOT EXISTS(1 MOD 0) AND NOT EXISTS(SQRT(-1)) AND NOT EXISTS(LOG(0))
        (ABS(-2) = 2) AND (ABS(-2.5) = 2.5) AND ODD(-3) AND NOT ODD(dozen)
        (SQRT(16) = 4) AND (LOG2(8) = 3) AND (LOG10(100) = 2) AND (LOG(CONST_E) = 1) AND (EXP(0) = 1)
        (SIN(0) = 0) AND (COS(0) = 1) AND (TAN(0) = 0) AND (ASIN(1) = PI / 2) AND (ACOS(1) = 0)
        (ATAN(1, 0) = PI / 2) AND (ATAN(1, -1) = -PI / 4)
        {1 < 2 <= 2} AND NOT {1 < 2 < 2}");
}

#[test]
fn logic_has_three_values() {
    check(
        0,
        "
        (absent > 0) OR TRUE
        NOT ((absent > 0) AND FALSE)
        (TRUE XOR FALSE) AND (FALSE < UNKNOWN) AND ((NOT UNKNOWN) = UNKNOWN)
        (NVL(absent, 3) = 3) AND (NVL(2, 3) = 2) AND NOT EXISTS(absent + 1)
        SIZEOF(QUERY(p <* points | p.at[3] = 0)) = 1
        (text + 1 = 2) OR TRUE",
    );
    check(
        1,
        "
        (absent > 0) AND FALSE
        TRUE XOR TRUE
        'S.POINT' IN TYPEOF(absent)
        1 = 'one'",
    );
    check(
        2,
        "
        absent > 0
        NOT (absent = absent)
        (absent > 0) XOR TRUE
        {0 < absent < -1}
        points[5].name = 'a'
        3 IN [1, ?]
        text + 1 = 2
        SIZEOF(QUERY(p <* points | p.name > 1)) = 0",
    );
}

#[test]
fn strings_and_binaries() {
    check(
        0,
        r#"
        (text = 'caf' + "000000E9") AND (LENGTH(text) = 4) AND (text[2:3] = 'af') AND (text[4] > 'z')
        (LENGTH('it''s') = 4) AND ('a' <> 'A') AND NOT EXISTS(text[5])
        (bits = %101) AND (BLENGTH(bits + %1) = 4) AND (bits[2] = %0)
        (VALUE('12') = 12) AND (VALUE('1.5E1') = 15) AND NOT EXISTS(VALUE('nan'))
        ('Pset_12' LIKE '^@@?\_##') AND ('abc' LIKE 'a*c') AND ('abc' LIKE 'a&') AND ('ab cd' LIKE '$ cd')
        NOT ('abc' LIKE 'a*b') AND NOT ('a b c' LIKE '$ c') AND ('ab' LIKE 'a!#') AND NOT ('ab' LIKE 'a\*')
        (FORMAT(10, '+7I') = '    +10') AND (FORMAT(10, '+07I') = '+000010') AND (FORMAT(32.777, '6I') = '    33')
        (FORMAT(123.456789, '8.2F') = '  123.46') AND (FORMAT(10, '10.3E') = ' 1.000E+01')
        (FORMAT(7123.456, '###,###.##') = '  7,123.46') AND (FORMAT(7123.456, '###.###,##') = '  7.123,46')
        (FORMAT(-10, '(###)') = '( 10)') AND (FORMAT(10, '(###)') = '  10 ')"#,
    );
}

#[test]
fn aggregates() {
    check(0, "
        (SIZEOF(points) = 4) AND (SIZEOF(as_set(points)) = 3) AND ([0 : 2, 1] = [0, 0, 1])
        (as_set([1, 2]) + 2 + [2, 3] = as_set([3, 2, 1])) AND (0 + [1] + [2] = [0, 1, 2]) AND ([1, 2] <> [2, 1])
        (as_bag([1, 1, 2]) - 1 = as_bag([2, 1])) AND (as_bag([1, 1, 2]) * as_bag([1, 1, 3]) = [1, 1])
        (as_set([1, 2]) * [2, 2, 3] = [2]) AND (as_set(points) - [points[1]] :=: [points[3], points[2]])
        (as_bag([1]) <= as_bag([1, 2])) AND NOT (as_bag([1, 2]) >= as_bag([1, 1]))
        (LOBOUND(points[1].at) = 2) AND (HIBOUND(points[1].at) = 3) AND NOT EXISTS(HIBOUND(points))
        (LOINDEX(points) = 1) AND (HIINDEX(points) = 4) AND ([[1]] + [2] = [[1], [2]])
        (LOINDEX(squares(-1, 3)) = -1) AND (HIINDEX(squares(-1, 3)) = 3) AND (squares(-1, 3)[2] = 4)
        (padded[1] = 7) AND NOT EXISTS(padded[2]) AND (padded[3] = 9)
        VALUE_IN([points[1]], points[2]) AND NOT (points[2] IN [points[1]])
        VALUE_UNIQUE([points[1], points[3]]) AND NOT VALUE_UNIQUE([points[1], points[2]])");
}

#[test]
fn instances_and_types() {
    check(
        0,
        r"
        (points[1] = points[2]) AND (points[1] :<>: points[2]) AND (points[1] :=: points[4])
        (points[1] = item('a') || point([1, 2])) AND (points[1] <> origin) AND (origin.dim = 2)
        (points[3].name = 'corner') AND (points[3]\item.name = 'corner') AND NOT EXISTS(points[1]\corner)
        (both\item.name = 'first') AND (both\tagged.name = 'second')
        TYPEOF(points[3]) = ['S.ITEM', 'S.POINT', 'S.CORNER', 'S.PLACE']
        TYPEOF(measure) = ['S.GAP', 'S.DISTANCE', 'S.AMOUNT', 'REAL', 'NUMBER']
        ('LIST' IN TYPEOF(points)) AND ('INTEGER' IN TYPEOF(1)) AND NOT ('OTHER.POINT' IN TYPEOF(points[1]))
        SIZEOF(['S.CORNER', 'S.' + 'LABEL'] * TYPEOF(points[3])) = 1
        (fit = medium) AND (fit < size.large) AND (small < fit)
        (USEDIN(points[1], 'S.PROBE.POINTS') :=: [SELF]) AND (SIZEOF(USEDIN(points[1], 'S.PROBE.BOTH')) = 0)
        (USEDIN(both, '') :=: [SELF]) AND (ROLESOF(both) = ['S.PROBE.BOTH'])
        SIZEOF(USEDIN(both, NVL(?, 'S.PROBE') + '.BOTH')) = 1
        (SIZEOF(points[1].probes) = 1) AND (SIZEOF(points[1].visits) = 2)",
    );
}

#[test]
fn statements() {
    check(
        0,
        "
        factorial(10) = 3628800
        loops = [2, 5, 4]
        (rank(fit) = 1) AND (rank(large) = 2) AND (rank(?) = 0)
        nested(3) = 12
        (moved(points[1]).at = [5, 2]) AND (points[1].at = [1, 2])
        (moved(origin).at = [5, 0]) AND (origin.at = [0, 0])",
    );
}

/// Replaces some names and literals of a text by others from the same text.
fn scramble(text: &str, swaps: &[(Index, Index)]) -> String {
    let is_word =
        |byte: &u8| byte.is_ascii_lowercase() || byte.is_ascii_digit() || b"_#?".contains(byte);
    let mut pieces: Vec<_> = text
        .as_bytes()
        .chunk_by(|a, b| is_word(a) == is_word(b))
        .collect();
    let words: Vec<_> = (0..pieces.len())
        .filter(|&at| is_word(&pieces[at][0]))
        .collect();
    for (from, to) in swaps {
        pieces[*to.get(&words)] = pieces[*from.get(&words)];
    }
    String::from_utf8(pieces.concat()).unwrap()
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(21),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn a_scrambled_rule_on_a_scrambled_file_gets_a_verdict(
        in_rule in prop::collection::vec(any::<(Index, Index)>(), 1..6),
        in_functions in prop::collection::vec(any::<(Index, Index)>(), 0..3),
        in_data in prop::collection::vec(any::<(Index, Index)>(), 0..3),
    ) {
        let rules = "factorial(dozen) DIV nested(2) MOD rank(fit) ** 2 > absent; moved(points[1]) = origin;
            loops + padded - squares(1, 3) * as_set(points) <= as_bag([bits : 2, ?]);
            FORMAT(measure, text)[1:2] LIKE both.name; VALUE_IN(ROLESOF(both), USEDIN(both, text));
            (item(text) || point([1, 2])) IN QUERY(p <* points | {0 < p.at[1] < HIBOUND(p.probes)})";
        let text = with_probe(&scramble(rules, &in_rule)).replace(DECLARATIONS, &scramble(DECLARATIONS, &in_functions));
        let Ok(schema) = Schema::parse(&format!("SCHEMA s; {text} END_SCHEMA;")) else { return Ok(()) };
        let data = file(&scramble(DATA, &in_data));
        let reader = Reader::new().recover().schema(&schema).limits(Limits::new().rule_steps(10_000));
        let model = reader.parse(data.as_bytes()).unwrap();
        let report = Validator::new().validate(&model).unwrap();
        let probes = model.instances_of("probe").count() as u64;
        prop_assert!(tally(&report).iter().sum::<u64>() >= 6 * probes);
    }
}
