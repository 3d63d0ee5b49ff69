//! The commands of the modules: their text, JSON and CSV, and the output that the manual shows.

use serde_json::{Value as Json, json};
use snapbox::cmd::Command;

use crate::sharing::{long, many};
use crate::support::*;
use crate::trees::chain;

/// Runs the command on a text, and gives its status, its output and its diagnostics.
pub fn run(text: &str, arguments: &str) -> (i32, String, String) {
    let (command, options) = arguments.split_once(' ').unwrap_or((arguments, ""));
    let p21 = Command::new(env!("CARGO_BIN_EXE_p21")).args([command, "-"]);
    let output = p21
        .args(options.split_whitespace())
        .stdin(text)
        .output()
        .unwrap();
    let [out, err] = [output.stdout, output.stderr].map(|it| String::from_utf8(it).unwrap());
    (output.status.code().unwrap(), out, err)
}

const MANUAL: &str = include_str!("../../docs/modules.md");
const TRAILER: &str = include_str!("../../test-data/trailer.stp");

#[track_caller]
fn sample(arguments: &str) -> String {
    let (status, out, err) = run(TRAILER, arguments);
    assert_eq!((status, &*err), (0, ""));
    out
}

/// The values of some keys in each object of a list.
#[track_caller]
fn pick(command: &str, list: &str, keys: &str) -> Json {
    let json: Json = serde_json::from_str(&sample(&format!("{command} --json"))).unwrap();
    let row = |row: &Json| {
        keys.split(' ')
            .map(|key| row.get(key).unwrap().clone())
            .collect::<Json>()
    };
    json[list].as_array().unwrap().iter().map(row).collect()
}

#[test]
fn the_output_in_the_manual_is_real() {
    let pages = [MANUAL, include_str!("../../docs/properties.md")].concat();
    let examples: Vec<_> = pages.split("$ p21 ").skip(1).collect();
    assert!(examples.len() >= 8);
    for example in examples {
        let (command, shown) = example
            .split("```")
            .next()
            .unwrap()
            .split_once('\n')
            .unwrap();
        assert_eq!(
            sample(&command.replace(" test-data/trailer.stp", "")),
            shown
        );
    }
}

#[test]
fn json_has_the_fixed_keys() {
    assert_eq!(
        pick("groups", "groups", "instance id name elements")[1],
        json!([396, "G-2", "wear parts", [32, 38]])
    );
    assert_eq!(
        pick("ids", "identifications", "instance identifier role items")[0],
        json!([403, "INV-0042", "inventory", [8]])
    );
    assert_eq!(
        pick(
            "cardinalities",
            "cardinalities",
            "instance end min max relationship"
        ),
        json!([[411, "relating", 2, 3, 409], [413, "related", 0, 1, 409]])
    );
    let occurrences = pick(
        "occurrences",
        "occurrences",
        "instance of kind derived_from",
    );
    assert_eq!(occurrences[6], json!([361, "part", "quantified", 38]));
    assert_eq!(occurrences[11], json!([388, "function", "single", 386]));
    let parts = pick("bom", "parts", "id name quantity max_quantity unit");
    assert_eq!(parts[3], json!(["NU-31", "wheel nut", 20, 20, null]));
    assert_eq!(parts[4], json!(["SH-50", "shim", 2, 6, null]));
    assert_eq!(parts[5], json!(["CA-40", "lighting cable", 6.5, 6.5, "m"]));
    assert_eq!(
        pick("tree --root axle", "nodes", "instance")
            .as_array()
            .unwrap()
            .len(),
        5
    );
    let mass = &pick("props", "properties", "instance name values assignments")[2];
    assert_eq!((&mass[0], &mass[1]), (&json!(422), &json!("mass")));
    assert_eq!(
        mass[2][0]["upper"],
        json!({"value": 43.0, "unit": "kg", "si": 43.0})
    );
    assert_eq!(
        mass[3][1],
        json!({"instance": 435, "item": 422, "kind": "date", "role": "measured", "attribute_name": null, "value": "2024-03-28"})
    );
}

#[test]
fn an_unbounded_cardinality_has_no_max() {
    let (_, out, _) = run(
        &file("#11=INTEGER_INTERVAL_FROM_MIN(1); #12=CORO('','',$,#11,#6);"),
        "cardinalities --json",
    );
    assert!(out.contains(r#""min":1,"max":null"#), "{out}");
}

#[test]
fn filters_pick_by_item_identifier_and_root() {
    assert_eq!(
        pick("groups --item 32", "groups", "name"),
        json!([["wear parts"]])
    );
    assert_eq!(
        pick("ids --item #32", "identifications", "identifier"),
        json!([["155/80R13"]])
    );
    assert_eq!(
        pick("ids INV-0042", "identifications", "items"),
        json!([[[8]]])
    );
    assert_eq!(
        pick("props --item 14", "properties", "name"),
        json!([["mass"], ["material"]])
    );
    assert_eq!(
        pick("bom --root AX-20", "parts", "quantity"),
        json!([[1], [2], [10], [1]])
    );
    for wrong in [
        "bom --root nothing",
        "groups --item 9999",
        "bom --json --csv",
    ] {
        assert_eq!(run(TRAILER, wrong).0, 2, "{wrong}");
    }
}

#[test]
fn every_table_is_csv_with_rows_of_one_length() {
    for (command, rows) in [
        ("bom", 7),
        ("occurrences", 12),
        ("props", 9),
        ("groups", 4),
        ("ids", 2),
        ("cardinalities", 2),
    ] {
        let text = sample(&format!("{command} --csv"));
        let records: Result<Vec<_>, _> = csv::Reader::from_reader(text.as_bytes())
            .into_records()
            .collect();
        assert_eq!(records.unwrap().len(), rows, "{command}");
    }
}

#[test]
fn text_from_the_file_stays_text() {
    let text = file("#11=NAUO('','',$,#9,#6,$);")
        .replace("'AX','axle'", r#"'=1+2','@"a\\\X\1B[2J'"#)
        .replace("'A',$,#4", "'-1',$,#4");
    assert_eq!(
        run(&text, "bom --csv").1.lines().nth(1).unwrap(),
        r##"'=1+2,"'@""a\\u{1b}[2J",-1,1,1,,#6,,"'@""a\\u{1b}[2J",,"##
    );
    assert!(
        run(&text, "tree --dot")
            .1
            .contains(r#"6 [label="=1+2 (@\"a\\\\u{1b}[2J)"];"#)
    );
    for command in ["tree", "bom", "occurrences", "bom --json"] {
        assert!(!run(&text, command).1.contains('\x1b'), "{command}");
    }
}

#[test]
fn graphs_have_their_edges() {
    assert!(sample("tree --dot").contains("  8 -> 20 [label=\"2\"];\n"));
    assert!(sample("groups --dot").contains("  391 -> 396 [label=\"hierarchy\"];\n"));
}

#[test]
fn a_malformed_object_is_status_1_and_the_rest_is_printed() {
    let text =
        file("#11=NAUO('','',$,#9,#6,$);\n#12=NAUO('','',$,#6,#9,$);\n#13=NAUO('','',$,#9,$,$);");
    let (status, out, err) = run(&text, "tree");
    assert_eq!(
        (status, &*out),
        (1, "TR (trailer)  #9\n└─ 1 × AX (axle)  #6\n")
    );
    assert!(
        err.contains("#9 TR (trailer) → #6 AX (axle) → #9 TR (trailer)") && err.contains(":20:1"),
        "{err}"
    );
    let (status, out, _) = run(&text, "occurrences");
    assert_eq!((status, out.lines().count()), (1, 3));
}

#[test]
fn a_cycle_of_groups_is_shown_once() {
    let text = file(
        "#11=GROUP('a',$); #12=GROUP('b',$); #13=GRPRLT('hierarchy',$,#11,#12); #14=GRPRLT('hierarchy',$,#12,#11);",
    );
    let (_, out, err) = run(&text, "groups");
    assert_eq!(out, "a  #11\n└─ b  #12\n   └─ a  #11  (see above)\n");
    assert!(err.contains("cycle"));
}

#[test]
fn the_outline_of_a_deep_or_shared_tree_stays_small() {
    let (status, out, _) = run(&file(&chain(3000, 1)), "tree");
    assert!(
        status == 0 && out.len() < 3000 * 150 && out.contains("(level 3000) 1 × AX (axle)  #6\n")
    );
    let shortcuts: String = (100..150)
        .map(|it| format!("#{it}00=NAUO('','',$,#{it},#{},$);", it + 2))
        .collect();
    let (_, out, _) = run(&file(&(chain(60, 1) + &shortcuts)), "tree");
    assert_eq!(out.matches("(see above)").count(), 50);
}

#[test]
fn props_reports_a_malformed_assignment_only_if_it_is_on_a_property() {
    let data = "#11=PROPERTY_DEFINITION('p',$,#6); #12=APPROVAL($,''); #13=APAPAS(#12,(#6));";
    assert_eq!(run(&file(data), "props").0, 0);
    let (status, out, err) = run(&file(&data.replace("(#6)", "(#11)")), "props");
    assert!(
        status == 1 && out.contains("#11") && err.contains("#12 APPROVAL"),
        "{err}"
    );
}

#[test]
fn output_that_would_repeat_a_long_text_in_many_rows_is_refused() {
    let (long, count) = (long(), 1000);
    let items = many(count, "#@=DESCRIPTIVE_REPRESENTATION_ITEM('','');");
    let list = many(count, ",#@").split_off(1);
    let values = format!(
        "#12=RPRCNT('',''); #13=RPRSNT('',({list}),#12); #14=PRDFRP(#11,#13);
         #11=PROPERTY_DEFINITION"
    );
    for (command, data) in [
        (
            "groups --csv",
            format!("#11=GROUP('{long}',$); #12=APGRAS(#11,({list}));"),
        ),
        (
            "ids",
            format!("#11=IDNRL('',$); #12=APIDAS('{long}',#11,({list}));"),
        ),
        ("props --csv", format!("{values}('{long}',$,#6);")),
        (
            "props --json",
            format!("{values}('',$,#6); #15=IDNRL('',$); #16=APIDAS('{long}',#15,({list}));"),
        ),
    ] {
        let (status, out, err) = run(&file(&(data + &items)), command);
        assert_eq!((status, &*out), (1, ""), "{command}");
        assert!(err.contains("would repeat"), "{err}");
    }
}

#[test]
fn a_long_name_is_cut_where_many_lines_have_it() {
    let usages = many(100, "#1@=PRDDFN('',$,#8,#3); #2@=NAUO('','',$,#1@,#6,$);");
    let text = file(&usages).replace("axle", &long());
    for command in ["tree", "tree --dot", "occurrences"] {
        let (status, out, _) = run(&text, command);
        assert!(
            status == 0 && out.contains("x...") && out.len() < 50_000,
            "{command}"
        );
    }
}

#[test]
fn a_number_picks_a_root_even_if_products_are_named_like_it() {
    let text = file("")
        .replace("'axle'", "'#9'")
        .replace("'trailer'", "'#9'");
    assert_eq!(run(&text, "tree --root #9").1, "TR (#9)  #9\n");
}

#[test]
fn json_keeps_the_parts_in_no_assembly_apart_from_the_roots() {
    let text = file("#11=PRDDFN('',$,#5,#3); #12=NAUO('','',$,#9,#6,$);");
    let out = run(&text, "tree --json").1;
    assert!(
        out.starts_with(r#"{"roots":[9],"unattached":[11],"#),
        "{out}"
    );
}

#[test]
fn props_of_an_item_has_those_of_its_shape_and_the_assignments_on_limits() {
    let text = file(
        "#11=PRODUCT_DEFINITION_SHAPE('',$,#6); #12=PROPERTY_DEFINITION('length',$,#11);
         #13=SI_UNIT(*,$,.METRE.); #14=MEASURE_REPRESENTATION_ITEM('lower limit',LENGTH_MEASURE(1.),#13);
         #15=MEASURE_REPRESENTATION_ITEM('upper limit',LENGTH_MEASURE(2.),#13);
         #16=VALUE_RANGE(' ',SET_REPRESENTATION_ITEM((#14,#15))); #17=RPRCNT('',''); #18=RPRSNT('',(#16),#17);
         #19=PRDFRP(#12,#18); #20=CLASS('firm',$); #21=CLASSIFICATION_ROLE('',$); #22=APCLAS(#20,#21,(#15));",
    );
    assert_eq!(
        run(&text, "props --item 6 --csv").1,
        "instance,property,item,value_name,value,number,unit,assignments\n\
         #12,length,#11 shape of axle, ,1 .. 2 m,,,\"[classification: firm, on #15]\"\n"
    );
}

#[test]
fn the_instances_in_the_manual_are_those_of_the_sample() {
    let is_record = |line: &&str| line.starts_with('#') && line.ends_with(");");
    let records: Vec<_> = MANUAL.lines().filter(is_record).collect();
    assert!(records.len() >= 15);
    for record in records {
        assert!(TRAILER.lines().any(|it| it == record), "{record}");
    }
}
