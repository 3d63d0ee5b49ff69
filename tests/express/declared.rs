//! How a declared type gives a value its aggregate kind, its bounds and its type name.

use crate::cases::{results, values};
use crate::{findings, schema, tally, validate, validate_within};

#[test]
fn attributes_have_their_computed_bounds() {
    values(
        "
        LOINDEX(shifted) => 5
        HIINDEX(shifted) => 7
        LOBOUND(shifted) => 5
        shifted[5] => 7
        shifted[1] => ?
        rows[2][6] => 4
        LOINDEX(angles) => 5
        angles[6] => 0.25
        strip(3, [8, 9]).cells[4] => 9
        grid([[1, 2], [3, 4]]).cells[1][2] => 3",
    );
}

#[test]
fn variables_have_their_bounds_at_each_level() {
    results(
        "
        a : ARRAY [0:1] OF ARRAY [0:1] OF INTEGER := [[1, 2], [3, 4]]; | RETURN (a[1][1]); => 4
        a : ARRAY [0:1] OF ARRAY [0:1] OF INTEGER; | a[1][0] := 3; RETURN (a[1][0]); => 3
        a : ARRAY [0:1] OF ARRAY [0:1] OF INTEGER; | a[1] := [3, 4]; RETURN (a[1][0]); => 3
        a : ARRAY [0:1] OF OPTIONAL pair; | RETURN (a[1]); => ?
        a : ARRAY [0:2] OF INTEGER := p.shifted; | RETURN (a[0]); => 7
        a : LIST OF ARRAY [0:1] OF INTEGER := p.rows; | RETURN (a[2][0]); => 3
        a : pair; | a[0] := 3; RETURN (a[0]); => 3
        a : turns := [1.0, 2.0]; | RETURN (a[6]); => 2.0
        a : LIST OF pair := []; | a := a + [3, 4]; RETURN (a[1][0]); => 3
        a : ARRAY [-3:0] OF SET [2:4] OF INTEGER := [[1, 2] : 4]; | RETURN (HIBOUND(a[-3])); => 4
        a : LIST [2:5] OF point := p.points; | RETURN ([LOBOUND(a), HIBOUND(a)]); => [2, 5]
        g : grid := grid(?); | g.cells := [[1, 2], [3, 4]]; RETURN (g.cells[0][3]); => 2",
    );
}

#[test]
fn elements_have_their_kinds_and_names() {
    results("
        a : LIST OF SET OF INTEGER := [[1, 1]]; | RETURN (SIZEOF(a[1])); => 1
        a : SET OF SET OF INTEGER := [[1, 2], [2, 1]]; | RETURN (SIZEOF(a)); => 1
        a : SET OF SET OF INTEGER := [[1, 2]]; | a := a + [2, 1]; RETURN (SIZEOF(a)); => 1
        a : LIST OF distance := [1.0]; | RETURN ('S.DISTANCE' IN TYPEOF(a[1])); => TRUE
        a : LIST OF LIST OF INTEGER := []; b : LIST OF INTEGER := [1, 2]; | RETURN (a + b); => [[1, 2]]
        a : LIST OF LIST OF INTEGER := []; b : LIST OF INTEGER := []; | RETURN (a + b); => [[]]
        a : LIST OF LIST OF GENERIC := []; | RETURN (a + [1] + [2]); => [[1], [2]]");
}

#[test]
fn assigning_to_a_group_changes_only_its_attributes() {
    results(
        r"
        m : mark := p.m; | m\point := point(4.0); RETURN (m); => item('m') || point(4.0) || mark(7)
        m : mark := p.m; | m\item := p.a\item; RETURN (m); => item('a') || point(1.0) || mark(7)
        m : mark := p.m; | m\point.x := 4.0; RETURN ([m.x, m.weight]); => [4.0, 7]",
    );
}

#[test]
fn bounds_widths_and_uniqueness_are_checked_at_each_level() {
    let schema = schema(
        r"FUNCTION two : INTEGER; RETURN (2); END_FUNCTION;
        TYPE tag = STRING(two) FIXED; END_TYPE;
        TYPE heap = BAG OF REAL; END_TYPE;
        TYPE choice = SELECT (heap, tag); END_TYPE;
        ENTITY sets; members : SET OF SET OF INTEGER; END_ENTITY;
        ENTITY lists; members : LIST OF UNIQUE LIST OF REAL; END_ENTITY;
        ENTITY choices; members : SET OF choice; END_ENTITY;
        ENTITY code; n : INTEGER; letters : OPTIONAL STRING(n); END_ENTITY;
        ENTITY short_code SUBTYPE OF (code); SELF\code.letters : STRING(1); END_ENTITY;
        ENTITY words; n : INTEGER; bits : LIST OF LIST OF BINARY(n) FIXED; END_ENTITY;
        ENTITY rows; n : INTEGER; cells : LIST OF ARRAY [1:n] OF INTEGER; END_ENTITY;
        ENTITY cube; n : INTEGER; cells : LIST [1:n] OF LIST OF SET [n:?] OF INTEGER; END_ENTITY;
        ENTITY twins; a, b : LIST [n:n] OF REAL; DERIVE n : INTEGER := SIZEOF(a); END_ENTITY;
        ENTITY hub; n : INTEGER; INVERSE spokes : SET [n:n] OF spoke FOR hub; END_ENTITY;
        ENTITY spoke; hub : hub; END_ENTITY;",
    );
    for (sound, broken, finding) in [
        (
            "SETS(((1,2),(1,3)))",
            "SETS(((1,2),(2,1)))",
            "duplicate-element",
        ),
        (
            "LISTS(((1.,2.),(2.,1.)))",
            "LISTS(((0.,2.),(-0.,2.0)))",
            "duplicate-element",
        ),
        (
            "CHOICES((HEAP((1.,2.)),HEAP((1.,2.,2.))))",
            "CHOICES((HEAP((1.,2.)),HEAP((2.,1.))))",
            "duplicate-element",
        ),
        ("CHOICES((TAG('ab')))", "CHOICES((TAG('a')))", "tag.bounds"),
        ("CODE(3,'ab')", "CODE(1,'ab')", "code.letters"),
        ("CODE(0,$)", "SHORT_CODE(3,'ab')", "bounds"),
        (
            r#"WORDS(4,(("0F")))"#,
            r#"WORDS(4,(("0F"),("17")))"#,
            "words.bits",
        ),
        (
            "ROWS(2,((1,2),(3,4)))",
            "ROWS(2,((1,2),(1,2,3)))",
            "rows.cells",
        ),
        ("ROWS(2,())", "ROWS(2,((1)))", "rows.cells"),
        ("CUBE(2,(((1,2,3))))", "CUBE(2,(((1,2),(1))))", "cube.cells"),
        ("TWINS((1.),(2.))", "TWINS((1.),(2.,3.))", "twins.b"),
        ("HUB(0)", "HUB(1)", "hub.spokes"),
    ] {
        let report = validate(&schema, &format!("#1={sound}; #2={broken};"));
        assert_eq!(findings(&report), [format!("#2 {finding}")], "{broken}");
        assert_eq!(report.undecided(), 0, "{broken}");
    }
}

#[test]
fn appending_rows_takes_linear_time() {
    let schema = schema(
        "ENTITY e; WHERE SIZEOF(rows) = 5000; END_ENTITY;
         FUNCTION rows : LIST OF LIST OF INTEGER;
           LOCAL all : LIST OF LIST OF INTEGER := []; END_LOCAL;
           REPEAT i := 1 TO 5000; all := all + [i, i]; END_REPEAT;
           RETURN (all);
         END_FUNCTION;",
    );
    assert_eq!(
        tally(&validate_within(200_000, &schema, "#1=E();")),
        [1, 0, 0]
    );
}
