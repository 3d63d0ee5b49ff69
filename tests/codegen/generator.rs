//! The text that is generated.

use std::fs;
use std::path::Path;

use part21::express::Generator;
use part21::{ErrorKind, Schema};

use crate::HOSTILE;

fn generate(declarations: &str) -> part21::Result<String> {
    let schema = Schema::parse(&format!("SCHEMA s; {declarations} END_SCHEMA;"))?;
    Generator::new(&schema).generate()
}

fn hostile() -> Generator {
    Generator::new(&Schema::open(HOSTILE).unwrap())
}

/// `SNAPSHOTS=overwrite cargo test --test codegen` writes them again.
#[test]
fn the_committed_code_is_fresh() {
    let (all, site) = (hostile(), hostile().only(["SITE"]));
    snapbox::assert_data_eq!(all.generate().unwrap(), snapbox::file!["hostile.rs"].raw());
    snapbox::assert_data_eq!(site.generate().unwrap(), snapbox::file!["site.rs"].raw());
}

#[test]
fn the_order_of_declarations_does_not_matter() {
    let mut declarations = [
        "ENTITY a_1; x : a1; END_ENTITY;",
        "ENTITY a1 SUBTYPE OF (a_1); END_ENTITY;",
        "TYPE a__1 = REAL; END_TYPE;",
    ];
    let forwards = generate(&declarations.concat()).unwrap();
    declarations.reverse();
    assert_eq!(forwards, generate(&declarations.concat()).unwrap());
}

#[test]
fn a_name_does_not_depend_on_what_is_chosen() {
    let source = hostile()
        .only(["foo_bar"])
        .only(["vec"])
        .generate()
        .unwrap();
    let declared = source.lines().filter_map(|it| it.strip_prefix("    pub "));
    assert_eq!(
        declared.collect::<Vec<_>>(),
        [
            r#"static SCHEMA = "hostile";"#,
            r#"type F64("f64") { REAL }"#,
            r#"type Vec("vec") { LIST [1:3] OF F64 }"#,
            r#"entity FooBar_3("foo_bar") {}"#,
        ]
    );
}

#[test]
fn the_subtypes_of_a_mere_supertype_are_left_out() {
    let source = hostile().only(["boat"]).generate().unwrap();
    assert!(source.contains("pub entity Vehicle"));
    assert!(!source.contains("Caravan"));
}

#[test]
fn an_unknown_choice_is_an_error() {
    let error = hostile().only(["site", "sight"]).generate().unwrap_err();
    assert_eq!(error.kind(), ErrorKind::NotFound);
    assert_eq!(error.to_string(), "hostile has no entity or type `sight`");
}

#[test]
fn imported_schemas_may_share_a_name() {
    let schema = Schema::parse(
        "SCHEMA old; ENTITY part; END_ENTITY; ENTITY bin; p : part; END_ENTITY; END_SCHEMA;
         SCHEMA new; USE FROM old (bin); ENTITY part; mass : REAL; END_ENTITY; END_SCHEMA;",
    );
    let source = Generator::new(&schema.unwrap()).generate().unwrap();
    assert!(source.contains(r#"pub entity Part("part") { mass: REAL; }"#));
    assert!(source.contains(r#"pub entity Bin("bin") { p: Part_2; }"#));
}

#[test]
fn any_text_stays_text() {
    part21::entities! {
        static ODD = "a\"; }\nfn f() {} //";
        enum Items("é */") { Item = "\\\u{202e}" }
        entity Odd("1\") {} \n") { field = "\": REAL; x": ENUMERATION Items; }
    }
    let source = Generator::new(&ODD.schema()).generate().unwrap();
    let lines = source
        .lines()
        .skip(3)
        .map(str::trim)
        .filter(|it| !it.is_empty());
    assert_eq!(
        lines.collect::<Vec<_>>(),
        [
            r#"pub static SCHEMA = "a\"; }\nfn f() {} //";"#,
            r#"pub enum X("é */") { X = "\\\u{202e}" }"#,
            r#"pub entity X1("1\") {} \n") { x___real__x = "\": REAL; x": ENUMERATION X; }"#,
            "}",
        ]
    );
}

#[test]
fn too_many_generations_are_refused() {
    let chain = |last: usize| {
        let link = |n| format!("ENTITY e{n} SUBTYPE OF (e{}); END_ENTITY;", n - 1);
        generate(&((1..=last).map(link).collect::<String>() + "ENTITY e0; END_ENTITY;"))
    };
    assert!(chain(32).is_ok());
    let error = chain(33).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit);
    assert_eq!(
        error.to_string(),
        "`e33` has more than 32 generations of supertypes"
    );
}

#[test]
fn too_long_a_ring_of_selects_is_refused() {
    let ring = |size: usize| {
        let link = |n| format!("TYPE s{n} = SELECT (e, s{}); END_TYPE;", (n + 1) % size);
        generate(&((0..size).map(link).collect::<String>() + "ENTITY e; END_ENTITY;"))
    };
    assert!(ring(128).unwrap().contains(r#"pub select S0("s0") { E }"#));
    assert_eq!(ring(129).unwrap_err().kind(), ErrorKind::Limit);
}

/// If the selects stayed nested, a value that fits no member would be tried on all 2^40 paths.
#[test]
fn a_ladder_of_selects_is_merged() {
    let rung = |n: usize| {
        let members = format!("SELECT (a{0}, b{0})", n + 1);
        format!("TYPE a{n} = {members}; END_TYPE; TYPE b{n} = {members}; END_TYPE;")
    };
    let ground = "ENTITY a40; END_ENTITY; ENTITY b40; END_ENTITY;";
    let source = generate(&((0..40).map(rung).collect::<String>() + ground)).unwrap();
    assert!(source.contains(r#"pub select A0("a0") { A32, B32 }"#));
    assert!(source.contains(r#"pub select A32("a32") { A33, B33 }"#));
}

#[test]
#[ignore = "needs ../shared"]
fn each_published_schema_gives_a_view_for_each_entity_and_always_the_same_text() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/schemas");
    let paths = fs::read_dir(folder).unwrap().map(|it| it.unwrap().path());
    let paths: Vec<_> = paths
        .filter(|it| it.extension().is_some_and(|it| it == "exp"))
        .collect();
    assert!(!paths.is_empty());
    for path in paths {
        let schema = Schema::open(&path).unwrap();
        let source = Generator::new(&schema).generate().unwrap();
        let views = source
            .matches(" pub entity ")
            .chain(source.matches(" pub abstract "));
        assert_eq!(
            views.count(),
            schema.declaration_counts().entities(),
            "{path:?}"
        );
        let again = Generator::new(&Schema::open(&path).unwrap()).generate();
        assert!(source == again.unwrap(), "{path:?}");
    }
}

#[test]
fn a_supertype_that_is_named_twice_counts_once() {
    let source = generate("ENTITY a; END_ENTITY; ENTITY b SUBTYPE OF (a, A); END_ENTITY;");
    assert!(source.unwrap().contains(r#"B("b"): A {}"#));
}

/// On a subtype, the method of the trait would be found before the inherited accessor.
#[test]
fn an_accessor_avoids_the_methods_of_comparing_and_hashing() {
    let source = generate("ENTITY a; eq, ne, hash : REAL; END_ENTITY;").unwrap();
    for name in ["eq", "ne", "hash"] {
        assert!(source.contains(&format!("{name}_ = {name:?}")), "{source}");
    }
}

#[test]
fn the_code_in_the_manual_is_real() {
    let page = include_str!("../../docs/codegen.md");
    let between = |start, end| page.split_once(start).unwrap().1.split_once(end).unwrap().0;
    let source = generate(between("SCHEMA shop;", "END_SCHEMA;")).unwrap();
    let shown = between("mod shop {", "\n}\n").replace("\n    ", "\n");
    assert_eq!(source.replace(r#""s""#, r#""shop""#).trim(), shown.trim());
}
