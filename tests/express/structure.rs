//! Checks of structure: types, bounds, combinations, INVERSE and UNIQUE.

use part21::validate::Validator;
use part21::{Reader, Schema, Severity};

use crate::{findings, schema, validate, validate_structure};

const SHOP: &str = r"
TYPE code = STRING(3) FIXED; END_TYPE;
TYPE span = REAL; END_TYPE;
TYPE mass = REAL; END_TYPE;
TYPE finish = EXTENSIBLE ENUMERATION OF (raw); END_TYPE;
TYPE coating = ENUMERATION BASED_ON finish WITH (zinc); END_TYPE;
TYPE inner = EXTENSIBLE SELECT (span); END_TYPE;
TYPE wider = SELECT BASED_ON inner WITH (bolt); END_TYPE;
TYPE outer = SELECT (inner, finish); END_TYPE;
ENTITY part ABSTRACT SUPERTYPE OF (ONEOF (bolt, nut) ANDOR (left AND right)); id : OPTIONAL code; END_ENTITY;
ENTITY bolt SUBTYPE OF (part); END_ENTITY;
ENTITY nut SUBTYPE OF (part); END_ENTITY;
ENTITY left SUBTYPE OF (part); END_ENTITY;
ENTITY right SUBTYPE OF (part); END_ENTITY;
ENTITY stock SUBTYPE OF (nut); DERIVE SELF\part.id : code := 'std'; END_ENTITY;
ENTITY simple; n : INTEGER; r : REAL; b : BOOLEAN; l : LOGICAL; s : STRING(2); f : finish; END_ENTITY;
ENTITY choice; item : outer; END_ENTITY;
ENTITY holder; held : OPTIONAL part; END_ENTITY;
ENTITY wrench SUBTYPE OF (holder); SELF\holder.held : nut; END_ENTITY;
ENTITY kit; parts : SET [1:2] OF part; sizes : LIST OF UNIQUE NUMBER; grid : ARRAY [0:1] OF OPTIONAL LIST [1:?] OF REAL; END_ENTITY;
ENTITY bin; n : INTEGER; sizes : LIST [1:n] OF REAL; END_ENTITY;
ENTITY shelf; row, place : OPTIONAL INTEGER; INVERSE rack : rack FOR shelves; UNIQUE spot : row, place; END_ENTITY;
ENTITY rack; shelves : SET OF shelf; END_ENTITY;
ENTITY tool; END_ENTITY;
ENTITY saw SUBTYPE OF (tool); END_ENTITY;
SUBTYPE_CONSTRAINT kinds FOR tool; TOTAL_OVER (saw); END_SUBTYPE_CONSTRAINT;
";

#[test]
fn conforming_instances_have_no_findings() {
    let data = "#1=BOLT('abc'); #2=STOCK(*); #3=(LEFT()NUT()PART($)RIGHT()); #4=SAW();
        #5=SIMPLE(1,1.,.T.,.U.,'\\X\\E9a',.ZINC.); #6=CHOICE(#1); #7=CHOICE(SPAN(1.));
        #8=CHOICE(FINISH(.RAW.)); #9=HOLDER($); #10=WRENCH(#3); #11=KIT((#1,#2),(1,2.),($,(1.)));
        #12=BIN(2,(1.,1.)); #13=SHELF(1,$); #14=SHELF(1,$); #15=RACK((#13,#14));";
    assert_eq!(validate(&schema(SHOP), data).diagnostics(), []);
}

#[test]
fn each_fault_is_named() {
    let shop = schema(SHOP);
    for (record, code, message) in [
        ("SCREW()", "unknown-entity", "SCREW"),
        ("(BOLT()PART($)SCREW())", "unknown-entity", "SCREW"),
        ("PART($)", "abstract-entity", "part is abstract"),
        (
            "BOLT()",
            "attribute-count",
            "has 0 parameters, but bolt takes 1",
        ),
        (
            "(BOLT($)LEFT()PART($)RIGHT())",
            "attribute-count",
            "bolt takes 0",
        ),
        (
            "(BOLT()NUT()PART($))",
            "combination",
            "bolt and nut together",
        ),
        ("LEFT($)", "combination", "left alone"),
        ("(BOLT()PART($)SAW()TOOL())", "combination", "not related"),
        ("(LEFT()RIGHT())", "combination", "lacks its supertype part"),
        ("(BOLT()BOLT()PART($))", "combination", "twice"),
        ("TOOL()", "combination", "must be saw"),
        (
            "BOLT('ab')",
            "bounds",
            "id: expected exactly 3 characters, found 2",
        ),
        ("BOLT(*)", "derived-value", "id"),
        (
            "SIMPLE(1.5,1.,.T.,.U.,'',.RAW.)",
            "attribute-type",
            "n: expected INTEGER",
        ),
        (
            "SIMPLE(1,'1',.T.,.U.,'',.RAW.)",
            "attribute-type",
            "r: expected REAL",
        ),
        (
            "SIMPLE(1,1.,.U.,.U.,'',.RAW.)",
            "attribute-type",
            "b: expected BOOLEAN",
        ),
        (
            "SIMPLE(1,1.,.T.,.U.,'abc',.RAW.)",
            "bounds",
            "at most 2 characters",
        ),
        ("SIMPLE(1,1.,.T.,.U.,'',.GOLD.)", "enumeration", "GOLD"),
        ("SIMPLE(1,$,.T.,.U.,'',.RAW.)", "missing-value", "r"),
        (
            "CHOICE(#2)",
            "reference-type",
            "expected outer, found #2, which is NUT",
        ),
        (
            "CHOICE(MASS(1.))",
            "attribute-type",
            "expected outer, found MASS",
        ),
        ("CHOICE(1.)", "attribute-type", "expected outer"),
        ("CHOICE(SPAN('1'))", "attribute-type", "expected span"),
        ("WRENCH(#1)", "reference-type", "expected nut"),
        ("WRENCH($)", "missing-value", "held"),
        (
            "KIT((),(),($,$))",
            "bounds",
            "expected 1 to 2 elements, found 0",
        ),
        ("KIT((#1,#1),(),($,$))", "duplicate-element", "#1"),
        ("KIT((#1),(1,1.),($,$))", "duplicate-element", "sizes"),
        ("KIT(($),(),($,$))", "missing-value", "parts"),
        ("KIT((#1),(),($))", "bounds", "expected exactly 2 elements"),
        (
            "KIT((#1),(),($,()))",
            "bounds",
            "grid[2]: expected at least 1 element",
        ),
        ("KIT(#1,(),($,$))", "attribute-type", "expected SET OF part"),
        ("BIN(1,(1.,2.))", "where-rule", "LIST [1:n] OF REAL"),
        ("SHELF(1,1)", "inverse", "rack"),
    ] {
        let report = validate(&shop, &format!("#1=BOLT($); #2=NUT($);\n#3={record};"));
        let [finding] = report.diagnostics() else {
            panic!("{record}: {:?}", report.diagnostics());
        };
        assert_eq!(
            (finding.code().as_str(), finding.instance()),
            (code, Some(3.into())),
            "{finding}"
        );
        assert_eq!(finding.location().unwrap().line(), 4);
        assert!(
            finding.message().contains(message) && !report.is_valid(),
            "{finding}"
        );
    }
}

#[test]
fn a_deviation_with_a_clear_meaning_is_only_a_warning() {
    let data = "#1=SIMPLE(1,1,.T.,.U.,'',.RAW.); #2=STOCK('std'); #3=BOLT(CODE('abc'));";
    let report = validate(&schema(SHOP), data);
    assert_eq!(
        findings(&report),
        ["#1 attribute-type", "#2 derived-value", "#3 attribute-type"]
    );
    assert!(
        report.is_valid()
            && report
                .diagnostics()
                .iter()
                .all(|d| d.severity() == Severity::Warning)
    );
}

#[test]
fn unique_and_inverse_are_structure() {
    let data = "#1=SHELF(1,2); #2=SHELF(2,1); #3=SHELF(1,2); #4=RACK((#1,#2,#3)); #5=RACK((#2));";
    let report = validate_structure(&schema(SHOP), data);
    assert_eq!(findings(&report), ["#2 inverse", "#3 shelf.spot"]);
    assert!(report.diagnostics()[1].message().contains("#1"));
}

#[test]
fn imports_bring_their_extensions_names_and_rules() {
    let schema = Schema::parse(
        "SCHEMA s; USE FROM base (thing AS widget, box, boxed); REFERENCE FROM base (is_thing);
           TYPE more = SELECT BASED_ON boxed WITH (widget); END_TYPE;
           RULE known FOR (widget); WHERE SIZEOF(QUERY(w <* widget | is_thing(w) AND ('S.WIDGET' IN TYPEOF(w)))) = 1; END_RULE;
         END_SCHEMA;
         SCHEMA base; TYPE boxed = EXTENSIBLE SELECT; END_TYPE;
           ENTITY thing; END_ENTITY; ENTITY unused; END_ENTITY; ENTITY box; content : boxed; END_ENTITY;
           FUNCTION is_thing(x : GENERIC) : BOOLEAN; RETURN ('BASE.THING' IN TYPEOF(x)); END_FUNCTION;
           RULE one_box FOR (box); WHERE only : SIZEOF(box) = 1; END_RULE;
           RULE left_behind FOR (unused); WHERE SIZEOF(unused) = 1; END_RULE;
         END_SCHEMA;",
    );
    let report = validate(&schema.unwrap(), "#1=WIDGET(); #2=BOX(#1); #3=BOX(#2);");
    assert_eq!(findings(&report), ["#3 reference-type", "- one_box.only"]);
    assert_eq!(report.passed(), 1);
}

#[test]
fn short_names_come_from_a_table() {
    let folder = tempfile::tempdir().unwrap();
    let with_table = |text: &str| {
        std::fs::write(folder.path().join("names.csv"), text).unwrap();
        schema(SHOP).with_short_names(folder.path().join("names.csv"))
    };
    let shop =
        with_table("\u{feff}\"CHOICE\",\"CHC\",shop\r\n# remark\r\nSPN span\r\nelsewhere;ELS\r\n");
    assert_eq!(
        validate(&shop.unwrap(), "#1=CHC(SPN(1.));").diagnostics(),
        []
    );
    assert!(
        with_table("bolt,B\nbin,B")
            .unwrap_err()
            .to_string()
            .contains("names.csv:2")
    );
    assert!(with_table("elsewhere,ELS").is_err());
}

#[test]
fn a_dangling_reference_is_an_error_until_it_is_fixed() {
    let shop = schema("ENTITY nut; fits : OPTIONAL nut; others : LIST OF nut; END_ENTITY;");
    let text = crate::file("#1=NUT(#8,(#1,#9));");
    for reader in [Reader::new(), Reader::new().strict().recover()] {
        for reader in [reader.clone().schema(&shop), reader] {
            let mut model = reader.parse(text.as_bytes()).unwrap();
            let report = Validator::new().validate(&model).unwrap();
            assert_eq!(findings(&report), ["#1 dangling-reference"; 2]);
            assert!(!report.is_valid());

            model.set(1, 0, part21::Param::Null).unwrap();
            model.set(1, 1, part21::Param::List(Vec::new())).unwrap();
            assert_eq!(Validator::new().validate(&model).unwrap().diagnostics(), []);
        }
    }
    let external = text
        .replace("DATA;", "REFERENCE;#8=<a.stp#1>;#9=<a.stp#2>;ENDSEC;DATA;")
        .replace("2;1", "4;2");
    let model = Reader::new().schema(&shop).parse(external.as_bytes());
    let report = Validator::new().validate(&model.unwrap()).unwrap();
    assert!(report.is_valid() && !report.is_complete());
    let says_so = |each: &part21::Diagnostic| {
        each.message()
            .contains("not checked, as it is defined outside this file")
    };
    assert!(report.diagnostics().iter().any(says_so));
}

#[test]
fn a_file_that_lost_data_is_not_valid() {
    let reader = Reader::new()
        .recover()
        .schema(&schema("ENTITY nut; END_ENTITY;"));
    let report = crate::validate_with(reader, &Validator::new(), "#1=NUT(); #2=NUT(?);");
    assert_eq!(findings(&report), ["#2 syntax"]);
    assert!(!report.is_valid());
}

#[test]
fn a_message_does_not_grow_with_the_parts_of_an_instance() {
    let parts = "NUT()".repeat(2500);
    let report = validate(
        &schema("ENTITY nut; END_ENTITY;"),
        &format!("#1=({parts});"),
    );
    let last = report.diagnostics().last().unwrap();
    assert_eq!(last.code(), part21::Code::COMBINATION);
    assert!(last.message().len() < 600);
}
