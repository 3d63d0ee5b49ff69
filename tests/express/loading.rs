//! Loading schemas: the grammar, imports, limits and libraries.

use std::fs;

use part21::express::Library;
use part21::{Code, ErrorKind, Schema};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::shared;

/// Uses each construct of the grammar that published schemas seldom have.
const RARITIES: &str = r#"
SCHEMA rarities '{ version 1 }';
  CONSTANT limit : INTEGER := 2 ** 3; mask : BINARY := %0101; END_CONSTANT;
  TYPE colour = EXTENSIBLE ENUMERATION OF (red, green); END_TYPE;
  TYPE more = ENUMERATION BASED_ON colour WITH (blue); END_TYPE;
  TYPE anything = EXTENSIBLE GENERIC_ENTITY SELECT; END_TYPE;
  TYPE code = STRING(3) FIXED; WHERE SELF <> "00000041"; END_TYPE;
  ENTITY base ABSTRACT; a, b : OPTIONAL REAL(6); c : GENERIC_ENTITY; END_ENTITY;
  ENTITY left SUBTYPE OF (base); SELF\base.a RENAMED width : INTEGER;
    INVERSE users : BAG [0:limit] OF right FOR right.other;
    UNIQUE SELF\base.b, width; END_ENTITY; (* outer (* inner *) -- still outer *)
  ENTITY right SUBTYPE OF (base); other : left; END_ENTITY; -- (* no remark
  SUBTYPE_CONSTRAINT sides FOR base; ABSTRACT SUPERTYPE; TOTAL_OVER (left, right);
    ONEOF (left, right); END_SUBTYPE_CONSTRAINT;
  FUNCTION outer(x : AGGREGATE:t OF GENERIC:u) : NUMBER;
    TYPE local_type = INTEGER; END_TYPE;
    FUNCTION inner : NUMBER; RETURN (SIZEOF(x)); END_FUNCTION;
    PROCEDURE bump(VAR n : NUMBER); n := n + 1.E0; RETURN; END_PROCEDURE;
    LOCAL n : NUMBER := inner; END_LOCAL;
    ALIAS m FOR n; bump(m); ; END_ALIAS;
    RETURN (n);
  END_FUNCTION;
  RULE few FOR (left); WHERE {0 <= SIZEOF(left) < limit}; END_RULE;
END_SCHEMA;
"#;

fn counts(schema: &Schema) -> [usize; 4] {
    let all = schema.declaration_counts();
    [all.entities(), all.types(), all.functions(), all.rules()]
}

fn folder(files: &[(&str, &[u8])]) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, bytes) in files {
        fs::write(folder.path().join(name), bytes).unwrap();
    }
    folder
}

#[test]
fn the_rarer_constructs_load() {
    let schema = Schema::parse(RARITIES).unwrap();
    assert_eq!(counts(&schema), [3, 5, 2, 1]);
    assert_eq!(schema.diagnostics(), []);
}

#[test]
fn faults_are_named_and_located() {
    let (syntax, name) = (Code::EXPRESS_SYNTAX, Code::EXPRESS_NAME);
    for (body, code, column, message) in [
        ("ENTITY a; x : REAL END_ENTITY;", syntax, 20, "expected `;`"),
        ("ENTITY a; x : ; END_ENTITY;", syntax, 15, "expected a type"),
        ("(* (* *)", syntax, 1, "never closed"),
        (
            "TYPE t = REAL; WHERE SELF > 'a; END_TYPE;",
            syntax,
            29,
            "never closed",
        ),
        ("ENTITY é;", syntax, 8, "unexpected character"),
        (
            "ENTITY a; x : b; END_ENTITY;",
            name,
            15,
            "`b` is not declared",
        ),
        (
            "ENTITY a; END_ENTITY; TYPE A = REAL; END_TYPE;",
            name,
            28,
            "declared twice",
        ),
        (
            "ENTITY a; x, X : REAL; END_ENTITY;",
            name,
            14,
            "declared twice",
        ),
        ("ENTITY a SUBTYPE OF (a); END_ENTITY;", name, 8, "cycle"),
        (
            "TYPE a = b; END_TYPE; TYPE b = a; END_TYPE;",
            name,
            6,
            "by itself",
        ),
        (
            "TYPE a = SELECT BASED_ON a; END_TYPE;",
            name,
            6,
            "based on itself",
        ),
        (
            "ENTITY a; INVERSE i : a FOR x; END_ENTITY;",
            name,
            29,
            "not an attribute of a",
        ),
        ("USE FROM other;", Code::EXPRESS_IMPORT, 10, "`other`"),
    ] {
        let error = Schema::parse(&format!("SCHEMA s;\r\n{body}\r\nEND_SCHEMA;")).unwrap_err();
        let first = &error.diagnostics()[0];
        let place = first.location().unwrap();
        assert_eq!(error.kind(), ErrorKind::InvalidSchema);
        assert_eq!(
            (first.code(), place.line(), place.column()),
            (code, 2, column),
            "{error}"
        );
        assert!(first.message().contains(message), "{error}");
    }
}

#[test]
fn an_undeclared_name_in_a_rule_is_a_warning() {
    let text = "SCHEMA s; TYPE t = REAL; WHERE SELF > least; END_TYPE; END_SCHEMA;";
    let schema = Schema::parse(text).unwrap();
    assert_eq!(
        schema.diagnostics()[0].to_string(),
        "1:39: warning[express-name]: `least` is not declared"
    );
}

fn with_rule(rule: &str) -> part21::Result<Schema> {
    Schema::parse(&format!(
        "SCHEMA s; TYPE t = REAL; WHERE {rule}; END_TYPE; END_SCHEMA;"
    ))
}

#[test]
fn deep_nesting_is_refused_and_long_chains_are_not() {
    for (open, close) in [
        ("(", ")"),
        ("NOT ", ""),
        ("", ".a"),
        ("(", ").a.a.a"),
        ("ABS(1+2*3**", ")"),
    ] {
        let nest = |depth| {
            with_rule(&format!(
                "{}SELF{}",
                open.repeat(depth),
                close.repeat(depth)
            ))
        };
        let refused = (1..).find_map(|depth| nest(depth).err()).unwrap();
        assert_eq!(refused.kind(), ErrorKind::Limit);
        assert_eq!(
            nest(100_000).unwrap_err().diagnostics()[0].code(),
            Code::LIMIT
        );
    }
    with_rule(&format!("0 < SELF{}", " + 1".repeat(50_000))).unwrap();
}

#[test]
fn a_small_schema_that_expands_hugely_is_refused() {
    let each = |count, text: &str| -> String {
        (0..count)
            .map(|n: u32| text.replace('%', &n.to_string()))
            .collect()
    };
    let one = |declarations: String| format!("SCHEMA s; {declarations} END_SCHEMA;");
    let shapes = |count| {
        let names = each(count, "n%,") + "n";
        let entities = each(count, "ENTITY n%; END_ENTITY;") + "ENTITY n; END_ENTITY;";
        let subtypes = each(count, "ENTITY s% SUBTYPE OF (hub); END_ENTITY;");
        let extensions = each(count, "TYPE t% = SELECT BASED_ON t; END_TYPE;");
        let (sum, users) = (
            each(count, "%+"),
            each(count, "SCHEMA u%; USE FROM s; END_SCHEMA;"),
        );
        let all = format!("SCHEMA all; {} END_SCHEMA;", each(count, "USE FROM u%;"));
        [
            one(format!(
                "{entities} ENTITY hub SUBTYPE OF ({names}); END_ENTITY; {subtypes}"
            )),
            one(format!(
                "{entities} TYPE t = EXTENSIBLE SELECT ({names}); END_TYPE; {extensions}"
            )),
            one(format!(
                "PROCEDURE p; LOCAL {names} : REAL := {sum} 1; END_LOCAL; END_PROCEDURE;"
            )),
            one(entities) + &users + &all,
        ]
    };
    for (modest, vast) in shapes(100).iter().zip(shapes(2500)) {
        Schema::parse(modest).unwrap();
        assert_eq!(Schema::parse(&vast).unwrap_err().kind(), ErrorKind::Limit);
    }
}

#[test]
fn a_second_schema_of_one_name_is_warned_of() {
    let twice = "SCHEMA s; ENTITY e; END_ENTITY; END_SCHEMA;\nSCHEMA S; END_SCHEMA;";
    let schema = Schema::parse(twice).unwrap();
    assert_eq!(counts(&schema), [1, 0, 0, 0]);
    assert_eq!(
        schema.diagnostics()[0].to_string(),
        "2:8: warning[express-import]: schema `S` is declared twice; the first is used"
    );
}

#[test]
fn files_load_however_they_were_saved() {
    let text = "(* Größe *)\r\nschema S;\r-- é\rentity e; end_entity;\r\nend_schema;\r\n\x1a";
    let latin1: Vec<u8> = text.chars().map(|c| c as u8).collect();
    let marked = format!("\u{feff}{text}");
    let utf16: Vec<u8> = marked.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [text.as_bytes(), marked.as_bytes(), &latin1, &utf16] {
        let schema = Schema::open(folder(&[("s.exp", bytes)]).path().join("s.exp")).unwrap();
        assert_eq!((schema.name(), counts(&schema)), ("s", [1, 0, 0, 0]));
    }
}

#[test]
fn imports_are_found_beside_the_file_and_faults_name_their_own_file() {
    let folder = folder(&[
        (
            "top.exp",
            b"SCHEMA top; USE FROM middle; ENTITY c SUBTYPE OF (z); END_ENTITY; END_SCHEMA;",
        ),
        (
            "x.EXP",
            b"SCHEMA middle; USE FROM top; USE FROM low (a AS z); END_SCHEMA;",
        ),
        ("y.exp", b"SCHEMA low; ENTITY a; END_ENTITY; END_SCHEMA;"),
        ("bad.exp", b"SCHEMA bad;\nUSE FROM low (b); END_SCHEMA;"),
        ("user.exp", b"SCHEMA user; USE FROM bad; END_SCHEMA;"),
    ]);
    assert_eq!(
        counts(&Schema::open(folder.path().join("top.exp")).unwrap()),
        [1, 0, 0, 0]
    );
    let error = Schema::open(folder.path().join("user.exp"))
        .unwrap_err()
        .to_string();
    assert!(
        error.ends_with("bad.exp:2:15: error[express-name]: `b` is not in schema low"),
        "{error}"
    );
}

#[test]
fn a_library_picks_by_name_and_says_when_it_had_a_choice() {
    let folder = folder(&[
        ("old.exp", b"SCHEMA shop; END_SCHEMA;"),
        ("new.exp", b"SCHEMA Shop; ENTITY e; END_ENTITY; END_SCHEMA;"),
        (
            "other.exp",
            b"(* SCHEMA remark; *) SCHEMA other; END_SCHEMA;",
        ),
    ]);
    let library = Library::open(folder.path()).unwrap();
    assert_eq!(library.names().collect::<Vec<_>>(), ["other", "shop"]);
    let shop = library.load("SHOP { 1 0 }").unwrap();
    assert_eq!(counts(&shop), [1, 0, 0, 0]);
    assert!(shop.diagnostics()[0].message().contains("old.exp"));
    assert_eq!(
        library.load("mill").unwrap_err().kind(),
        ErrorKind::NotFound
    );
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(11), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn a_damaged_schema_loads_or_gets_a_located_error(from: prop::sample::Index, to: prop::sample::Index) {
        let mut words: Vec<_> = RARITIES.split_inclusive([' ', ';', '(', ')']).collect();
        let (from, to) = (from.index(words.len()), to.index(words.len()));
        words[to] = words[from];
        if let Err(error) = Schema::parse(&words.concat()) {
            prop_assert!(error.diagnostics()[0].location().is_some());
        }
    }
}

#[test]
#[ignore = "needs the published schemas"]
fn the_published_schemas_link() {
    let index = fs::read_to_string(shared("schemas/index.tsv")).unwrap();
    let modules = Library::open(shared("schemas/modules")).unwrap();
    for row in index.lines().skip(1) {
        let cells: Vec<_> = row.split('\t').collect();
        let mut total = [0; 4];
        for name in cells[1].split(',') {
            let schema = match cells[0].starts_with("modules/") {
                true => modules.load(name).unwrap(),
                false => Schema::open(shared("schemas").join(cells[0])).unwrap(),
            };
            assert_eq!((schema.name(), schema.diagnostics()), (name, &[][..]));
            total = std::array::from_fn(|kind| total[kind] + counts(&schema)[kind]);
        }
        assert_eq!(total.map(|n| n.to_string()), cells[2..6], "{}", cells[0]);
    }
}
