//! `transform::merge`.

use part21::transform::{diff, extract, merge};
use part21::{Code, ErrorKind, Model, Reader};

use crate::support::*;

fn assert_conforms(model: &Model<'_>) {
    Reader::new().strict().parse(&bytes(model)).unwrap();
}

#[test]
fn the_first_keeps_its_text_and_the_others_get_fresh_numbers() {
    let mut first = model("#5 = A( #6 ); /* dangles */");
    let others = [model("#5=B(#90,#1);\n#90=C('#5');"), model("#5=D(#5);")];
    let merged = merge(&mut first, &others).unwrap();
    assert_eq!(merged.diagnostics(), []);
    let new = |other: usize, old: u64| merged.ids()[other].get(old).map(|id| id.get());
    assert_eq!(
        [new(0, 5), new(0, 90), new(0, 1), new(1, 5)],
        [Some(7), Some(8), None, Some(10)]
    );
    assert_eq!(
        text(&first),
        file("#5 = A( #6 ); /* dangles */\n#7=B(#8,#9);\n#8=C('#5');\n#10=D(#10);")
    );
}

#[test]
fn what_was_merged_can_be_extracted_again() {
    let other = part21::open(ASSEMBLY).unwrap();
    let mut both = part21::open(ASSEMBLY).unwrap();
    merge(&mut both, [&other]).unwrap();
    assert_conforms(&both);
    let again = extract(&both, both.instances_of("product").skip(4)).unwrap();
    assert!(diff(&other, &again).is_empty());
}

#[test]
fn text_in_two_encodings_keeps_its_meaning() {
    let mut first = cyrillic("#1=A('\u{432}');");
    merge(&mut first, [&model("#1=A('\u{8ef8}');")]).unwrap();
    assert_eq!(
        records(&first),
        [r"#1=A('\X2\0432\X0\');", r"#2=A('\X2\8EF8\X0\');"]
    );
}

#[test]
fn anchors_and_external_references_come_along() {
    let links = "ANCHOR;\n<top>=#1;\nENDSEC;\nREFERENCE;\n#2=<#top>;\n@3=<b.stp#pi>;\nENDSEC;\n";
    let other = read(framed("4;3", links, &data("#1=A(#2,@3);")));
    let mut first = model("#1=B();");
    assert_eq!(
        codes(merge(&mut first, [&other, &other]).unwrap().diagnostics()),
        [Code::RENAMED]
    );
    let links = "ANCHOR;\n<top>=#2;\n<top-2>=#5;\nENDSEC;\nREFERENCE;\n\
        #3=<#top>;\n@4=<b.stp#pi>;\n#6=<#top-2>;\n@7=<b.stp#pi>;\nENDSEC;\n";
    assert_eq!(
        text(&first),
        framed("4;3", links, &data("#1=B();\n#2=A(#3,@4);\n#5=A(#6,@7);"))
    );
    assert_conforms(&first);
}

#[test]
fn named_sections_stay_sections() {
    let sections = "DATA('x',('T'));\n#1=A(#2);\nENDSEC;\nDATA('y',('T'));\n#2=B();\nENDSEC;\n";
    let other = read(framed("3;1", "", sections).replace("SCHEMA(('S'))", "SCHEMA(('T'))"));
    let mut first = model("#1=C();");
    assert_eq!(merge(&mut first, [&other]).unwrap().diagnostics(), []);
    let sections = first
        .instances()
        .map(|it| it.section().map(|it| (it.name(), it.schema())).unwrap());
    let expected =
        [("section", "S"), ("x", "T"), ("y", "T")].map(|(name, schema)| (Some(name), Some(schema)));
    assert_eq!(sections.collect::<Vec<_>>(), expected);
    assert_eq!(first.header().schemas(), ["S", "T"]);
    assert_conforms(&first);
}

#[test]
fn another_schema_is_warned_of() {
    let other = read(file("#1=A();").replace("'S'", "'T'"));
    assert_eq!(
        codes(
            merge(&mut model("#1=A();"), [&other])
                .unwrap()
                .diagnostics()
        ),
        [Code::SCHEMA_MISMATCH]
    );
}

#[test]
fn running_out_of_numbers_changes_nothing() {
    let mut first = model("#18446744073709551615=A();");
    assert_eq!(
        merge(&mut first, [&model("#1=A();")]).unwrap_err().kind(),
        ErrorKind::Limit
    );
    assert_eq!(first.len(), 1);
}

#[test]
fn the_others_need_not_live_as_long_as_their_text() {
    fn merge_all<'o>(others: impl Iterator<Item = &'o Model<'static>>) -> usize {
        let mut all = model("#1=A();");
        merge(&mut all, others).unwrap();
        all.len()
    }
    assert_eq!(merge_all([model("#1=B();")].iter()), 2);
}

#[test]
fn header_entities_that_stay_behind_are_warned_of() {
    let other = read(file("#1=A();").replacen("ENDSEC;", "!NOTE('a');ENDSEC;", 1));
    let merged = merge(&mut model("#1=A();"), [&other]).unwrap();
    assert_eq!(codes(merged.diagnostics()), [Code::LEFT_OUT]);
}

/// Comparing each schema with all others would take minutes.
#[test]
fn very_many_sections_and_schemas_are_merged_and_their_warnings_capped() {
    let count = 12_000;
    let section = |n| format!("DATA('s{n}',('S{n}'));#{n}=A();ENDSEC;");
    let other = read(framed(
        "3;1",
        "",
        &(1..=count).map(section).collect::<String>(),
    ));
    let mut first = model("#1=A();");
    let merged = merge(&mut first, [&other, &other]).unwrap();
    assert_eq!(first.header().schemas().len(), count + 1);
    let warnings = merged.diagnostics();
    assert_eq!((warnings.len(), warnings[99].omitted()), (100, 11_900));
}

/// An IFC project whose one unit is `#3`.
pub fn project(unit: &str) -> String {
    format!(
        "#1=IFCPROJECT('0',$,$,$,$,$,$,$,#2);#2=IFCUNITASSIGNMENT((#3));#3={unit};
         #4=IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.);#5=IFCSIUNIT(*,.LENGTHUNIT.,.MILLI.,.METRE.);
         #6=IFCMEASUREWITHUNIT(IFCLENGTHMEASURE(0.3048),#4);
         #7=IFCMEASUREWITHUNIT(IFCLENGTHMEASURE(304.8),#5);
         #8=IFCMEASUREWITHUNIT(IFCRATIOMEASURE(1.),#3);
         #9=IFCDERIVEDUNITELEMENT(#4,4);#10=IFCDERIVEDUNITELEMENT(#5,4);"
    )
}

#[test]
fn ifc_files_whose_units_differ_get_a_warning() {
    let si = |rest| format!("IFCSIUNIT(*,{rest})");
    let converted = |rest| format!("IFCCONVERSIONBASEDUNIT($,{rest})");
    let inertia = |element| format!("IFCDERIVEDUNIT(({element}),.MOMENTOFINERTIAUNIT.,$)");
    let (metre, foot) = (
        si(".LENGTHUNIT.,$,.METRE."),
        converted(".LENGTHUNIT.,'FOOT',#6"),
    );
    let kelvin = si(".THERMODYNAMICTEMPERATUREUNIT.,$,.KELVIN.");
    let euro = String::from("IFCMONETARYUNIT(.EUR.)");
    for (first, second, difference) in [
        (&metre, metre.clone(), None),
        (&foot, converted(".LENGTHUNIT.,'ft',#7"), None),
        (&euro, "IFCMONETARYUNIT('EUR')".into(), None),
        (&metre, kelvin.clone(), None),
        (
            &metre,
            si(".LENGTHUNIT.,.MILLI.,.METRE."),
            Some("length in millimetre, not metre"),
        ),
        (&metre, foot.clone(), Some("length in foot, not metre")),
        (
            &metre,
            converted(".LENGTHUNIT.,'cycle',#8"),
            Some("length in cycle"),
        ),
        (
            &metre,
            converted(".PLANEANGLEUNIT.,'DEGREE',#6"),
            Some("in degree, not radian"),
        ),
        (
            &kelvin,
            kelvin.replace("KELVIN", "DEGREE_CELSIUS"),
            Some("in degree_celsius"),
        ),
        (
            &inertia("#9"),
            inertia("#10"),
            Some("in millimetre^4, not metre^4"),
        ),
        (
            &euro,
            "IFCMONETARYUNIT('USD')".into(),
            Some("currency in usd, not eur"),
        ),
    ] {
        let merged = merge(&mut model(&project(first)), [&model(&project(&second))]).unwrap();
        let found = merged.diagnostics();
        let expected = Vec::from_iter(difference.map(|_| Code::UNIT_MISMATCH));
        assert_eq!(codes(found), expected, "{second}");
        assert!(
            difference.is_none_or(|it| found[0].message().contains(it)),
            "{found:?}"
        );
    }
}
