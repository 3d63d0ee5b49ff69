//! An answer is complete, or says that it is not.

use part21::Code;
use part21::arm::{AssemblyTree, Group};
use part21::report::{Groups, PartsList, Tree};
use serde_json::{Value as Json, json};

use crate::commands::run;
use crate::support::*;

const COMMANDS: [&str; 7] = [
    "tree",
    "bom",
    "occurrences",
    "props",
    "groups",
    "ids",
    "cardinalities",
];

fn json(text: &str, command: &str) -> Json {
    serde_json::from_str(&run(text, &format!("{command} --json")).1).unwrap()
}

#[test]
fn an_unknown_type_is_named_only_where_it_may_be_what_was_asked_for() {
    let usages = "#11=VENDOR_USAGE('a','',$,#9,#6,$,.T.); #12=VENDOR_USAGE('b','',$,#9,#6,$,.T.);";
    let model = model(
        &[
            usages,
            "#13=VENDOR_SCALE(2.5); #14=(GROUP('g',$)VENDOR_MARK());",
        ]
        .concat(),
    );
    let tree = AssemblyTree::new(&model).unwrap();
    let [missed] = tree.diagnostics() else {
        panic!("{:?}", tree.diagnostics())
    };
    assert_eq!(missed.code(), Code::UNKNOWN_SUBTYPE);
    assert!(
        missed.message().contains("lacks 2 VENDOR_USAGE, which"),
        "{missed}"
    );
    assert!(!PartsList::of(&model, None).unwrap().is_complete());
    assert!(model.not_understood("cartesian_point").is_none());
    // A complex instance shows its supertypes.
    assert!(Group::not_understood(&self::model("#14=(GROUP('g',$)VENDOR_MARK());")).is_none());
    // If the requested entity is unknown too, any unknown type may be its subtype.
    let missed = model.not_understood("vendor_usage").unwrap();
    assert!(
        missed.message().contains("lacks 1 VENDOR_SCALE,"),
        "{missed}"
    );
}

#[test]
fn a_subtype_whose_other_supertype_comes_first_is_named() {
    let model = model("#11=VENDOR_KIT(4,#6,'kit',$);");
    let answer = Groups::of(&model, None).unwrap();
    assert!(answer.groups.is_empty() && !answer.is_complete());
}

#[test]
fn the_command_names_unknown_types_in_one_line_and_never_says_none() {
    let text = file("#11=VENDOR_KIT('kit',$,4);");
    for command in ["groups", "list group"] {
        let (status, _, err) = run(&text, command);
        assert_eq!((status, err.lines().count()), (0, 1), "{err}");
        assert!(
            err.contains("1 VENDOR_KIT") && err.contains("--schema"),
            "{err}"
        );
    }
    let answer = json(&text, "groups");
    assert_eq!(answer["complete"], false);
    assert_eq!(answer["not_understood"][0]["code"], "unknown-subtype");
    assert_eq!(run(&file(""), "groups").2, "note: found no groups\n");
}

#[test]
fn ifc_and_arm_files_are_said_not_to_be_mapped() {
    for (schema, data, word) in [
        ("IFC2X3", "#1=IFCGROUP('x',$,'g',$,$);", "is IFC"),
        (
            "AP239_PRODUCT_LIFE_CYCLE_SUPPORT_ARM_LF",
            "#1=GROUP($,'g',$,(),$);",
            "ARM schema",
        ),
    ] {
        let text = file_of(schema, data);
        for command in COMMANDS {
            let (status, out, err) = run(&text, command);
            assert_eq!((status, &*out, err.lines().count()), (0, "", 1), "{err}");
            assert!(err.contains(word), "{err}");
            assert_eq!(
                json(&text, command)["not_understood"][0]["code"],
                "unmapped-schema"
            );
        }
    }
}

#[test]
fn a_skipped_record_makes_every_answer_incomplete() {
    let damaged = file("#11=NAUO('','',$,#9 #6,$);");
    for command in COMMANDS {
        assert_eq!(json(&file(""), command)["complete"], true);
        let answer = json(&damaged, command);
        assert_eq!(
            (&answer["complete"], &answer["not_understood"][0]["code"]),
            (&json!(false), &json!("syntax"))
        );
    }
}

#[test]
fn warnings_about_the_header_take_one_line_except_in_check() {
    let text = file("")
        .replace("'2;1'", "'1'")
        .replace("2024-01-01T00:00:00',(''),", "today',");
    let (status, _, err) = run(&text, "bom");
    assert_eq!((status, err.lines().count()), (0, 1), "{err}");
    assert!(run(&text, "check").2.matches("^^^").count() > 1);
    assert_eq!(run(&text, "bom --strict").0, 1);
}

#[test]
fn the_tree_has_the_functional_breakdown() {
    let text = file(
        "#11=PRODUCT_DEFINITION_CONTEXT('functional definition',#1,'');
         #12=PRODUCT('F1','stop',$,(#2)); #13=PRODUCT_DEFINITION_FORMATION('',$,#12); #14=PRDDFN('',$,#13,#11);
         #15=PRODUCT('F2','brake',$,(#2)); #16=PRODUCT_DEFINITION_FORMATION('',$,#15); #17=PRDDFN('',$,#16,#11);
         #18=NAUO('','',$,#14,#17,$); #19=NAUO('','',$,#9,#6,$);",
    );
    let functions = "F1 (stop)  #14  (function)\n└─ 1 × F2 (brake)  #17\n";
    assert_eq!(
        run(&text, "tree").1,
        format!("TR (trailer)  #9\n└─ 1 × AX (axle)  #6\n{functions}")
    );
    assert_eq!(run(&text, "tree --root stop").1, functions);
    assert_eq!(json(&text, "bom")["parts"].as_array().unwrap().len(), 1);
    let tree = Tree::of(&load(text), None).unwrap();
    assert_eq!(tree.node(14).unwrap().components[0].instance, id(17));
}

#[test]
fn every_command_that_takes_a_product_takes_its_id_or_name() {
    let text = file(
        "#11=GROUP('g',$); #12=APGRAS(#11,(#6)); #13=IDNRL('r',$); #14=APIDAS('i',#13,(#6));
         #15=PROPERTY_DEFINITION('p',$,#6);",
    );
    for command in [
        "show",
        "refs",
        "groups --item",
        "ids --item",
        "props --item",
        "bom --root",
        "extract -o -",
    ] {
        let by_number = run(&text, &format!("{command} 6"));
        assert!(by_number.0 == 0 && by_number.1.contains("#6"), "{command}");
        for item in ["AX", "axle"] {
            assert_eq!(run(&text, &format!("{command} {item}")), by_number);
        }
    }
    // A number that meant an instance in the first release still does.
    let numbered = text.replace("'TR'", "'6'");
    assert_eq!(
        json(&numbered, "groups --item 6")["groups"][0]["instance"],
        11
    );
}
