//! Schemas and files that nest as deeply as is allowed, on the smallest stack that we support.

use std::fmt::Write;

use part21::validate::Validator;
use part21::{ErrorKind, Limits, Reader, Schema};

use crate::{findings, schema, tally, validate, validate_with};

/// The stack size of the main thread on Windows and in WebAssembly.
const SMALL_STACK: usize = 1 << 20;

fn on_small_stack(work: impl FnOnce() + Send) {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1);
    pool.stack_size(SMALL_STACK).build().unwrap().install(work);
}

#[test]
fn a_long_chain_of_instances_is_followed_to_its_end() {
    on_small_stack(|| {
        let links = schema(
            "ENTITY link; next : OPTIONAL link; END_ENTITY;
             ENTITY head; first : link; WHERE count(first) = 1500; END_ENTITY;
             FUNCTION count(x : link) : INTEGER;
               IF EXISTS(x) THEN RETURN (1 + count(x.next)); END_IF; RETURN (0);
             END_FUNCTION;",
        );
        let mut data = String::from("#1500=LINK($); #2001=HEAD(#1); #2002=HEAD(#2);");
        for id in 1..1500 {
            write!(data, "#{id}=LINK(#{});", id + 1).unwrap();
        }
        assert_eq!(findings(&validate(&links, &data)), ["#2002 head.1"]);

        let report = validate(&links, "#1=LINK(#1); #2=HEAD(#1);");
        assert!(report.diagnostics()[0].message().contains("in a cycle"));
    });
}

#[test]
fn the_deepest_values_of_a_file_are_checked() {
    on_small_stack(|| {
        let trees = schema(
            "TYPE tree = SET OF tree; END_TYPE;
             TYPE branch = SET OF fork; END_TYPE; TYPE fork = SELECT (branch); END_TYPE;
             ENTITY wood; trees : SET OF tree; forks : SET OF fork; END_ENTITY;",
        );
        let tree = "(".repeat(509) + &")".repeat(509);
        let fork = "BRANCH((".repeat(254) + &"))".repeat(254);
        let reader = Reader::new()
            .schema(&trees)
            .limits(Limits::new().nesting(512));
        let data = format!("#1=WOOD(({tree},{tree}),({fork},{fork}));");
        let report = validate_with(reader, &Validator::new(), &data);
        assert_eq!(findings(&report), ["#1 duplicate-element"; 2]);
    });
}

#[test]
fn the_deepest_schemas_are_linked_and_evaluated() {
    let rule = "ENTITY e; x : INTEGER; WHERE EXISTS(%); END_ENTITY;
        FUNCTION f(x : GENERIC) : GENERIC; RETURN (x); END_FUNCTION;";
    let body = "ENTITY e; x : INTEGER; WHERE f; END_ENTITY;
        FUNCTION f : BOOLEAN; % RETURN (TRUE); END_FUNCTION;";
    let local = "ENTITY e; x : INTEGER; WHERE f; END_ENTITY;
        FUNCTION f : BOOLEAN; LOCAL v : %; END_LOCAL; RETURN (TRUE); END_FUNCTION;";
    let domain =
        "ENTITY e; x : INTEGER; WHERE TRUE; END_ENTITY; ENTITY d; n : INTEGER; v : %; END_ENTITY;";
    let supertype = "ENTITY e; x : INTEGER; WHERE TRUE; END_ENTITY;
        ENTITY d SUPERTYPE OF (%); END_ENTITY; ENTITY s SUBTYPE OF (d); END_ENTITY;";
    for (around, open, inner, close) in [
        (rule, "(", "x", ")"),
        (rule, "f(", "x", ")"),
        (rule, "[", "x", "]"),
        (rule, "f(? = 1 + 2 * ? ** ", "x", ")"),
        (rule, "[? = ? OR ? AND ? ** ", "x", "]"),
        (rule, "f(", "?", " ** ? * 3 + 4 + 5 IN ?)"),
        (rule, "f(", "?", " ** ? AND ? OR ? IN ?)"),
        (rule, "QUERY(q <* [1] | [] = ", "[]", ")"),
        (rule, "NOT ", "TRUE", ""),
        (rule, "", "SELF", r"\e"),
        (body, "IF TRUE THEN ", ";", " END_IF;"),
        (body, "REPEAT i := 1 TO 1; ", ";", " END_REPEAT;"),
        (body, "CASE 1 OF 1 : ", ";", " END_CASE;"),
        (body, "PROCEDURE p; ", "", " END_PROCEDURE;"),
        (local, "ARRAY [0:0] OF ", "REAL", ""),
        (domain, "LIST [1:n] OF ", "STRING(n)", ""),
        (supertype, "ONEOF (s ANDOR s AND ", "s", ")"),
    ] {
        on_small_stack(|| {
            let nest = |depth| {
                let nested = [&*open.repeat(depth), inner, &close.repeat(depth)].concat();
                Schema::parse(&format!(
                    "SCHEMA s; {} END_SCHEMA;",
                    around.replace('%', &nested)
                ))
            };
            assert_eq!(
                nest(200).unwrap_err().kind(),
                ErrorKind::Limit,
                "{open}{close}"
            );
            let deepest = (20..200).rev().find_map(|depth| nest(depth).ok()).unwrap();
            assert_eq!(
                tally(&validate(&deepest, "#1=E(1);")),
                [1, 0, 0],
                "{open}{close}"
            );
        });
    }
}

#[test]
#[cfg(all(feature = "cli", target_os = "linux", target_arch = "x86_64"))]
fn without_room_for_a_large_stack_only_the_deep_rule_is_undecided() {
    let folder = tempfile::tempdir().unwrap();
    let schema = "SCHEMA s; ENTITY e; n : INTEGER; WHERE f(n); END_ENTITY;
        FUNCTION f(n : INTEGER) : BOOLEAN; RETURN ((n = 0) OR f(n - 1)); END_FUNCTION; END_SCHEMA;";
    std::fs::write(folder.path().join("s.exp"), schema).unwrap();
    std::fs::write(
        folder.path().join("e.stp"),
        crate::file("#1=E(5); #2=E(2600);"),
    )
    .unwrap();
    // Linux counts the stacks of threads against this limit, which is in KiB.
    let output = std::process::Command::new("sh")
        .args([
            "-c",
            r#"ulimit -d 50000; exec "$0" validate e.stp --schema s.exp --threads 1"#,
        ])
        .arg(env!("CARGO_BIN_EXE_p21"))
        .current_dir(folder.path())
        .output()
        .unwrap();
    let text = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
    assert!(text.contains("1 passed, 0 failed, 1 undecided"), "{text}");
    assert!(text.contains("no thread could be started"), "{text}");
}
