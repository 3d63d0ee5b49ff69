//! The features of editions 1 to 3 of the standard.

use part21::{Code, Param, Severity, ValueKind};

use crate::{file, file_at, findings, normalized, records, recover, strict, text_of};

const EDITION_3: &str = "\
ISO-10303-21;
HEADER;
FILE_DESCRIPTION(('first','second'),'4;3');
FILE_NAME('axle','2026-01-02T03:04:05Z',('A'),('B','C'),'writer','system','chief');
FILE_SCHEMA(('HULL { 1 0 }','DECK'));
SCHEMA_POPULATION((('bolts.stp',$,$)));
FILE_POPULATION('HULL','SECTION_BOUNDARY',$);
SECTION_LANGUAGE($,'ger');
SECTION_CONTEXT('one',('design'));
!OWN(1);
ENDSEC;
ANCHOR;
<bore>=#1{finish:'honed'}{rev:3};
<sizes>=(8.,@2,$,<other.stp#a>);
ENDSEC;
REFERENCE;
#90=<bolts.stp#m8>;
@2=<params.stp#width>;
ENDSEC;
DATA('one',('HULL'));
#1=A(#90,@2,#ORIGIN,@PI,\"15\",#3);
ENDSEC;
DATA('empty',('HULL'));
ENDSEC;
DATA('two',('DECK'));
#3=!NOTE('x');
ENDSEC;
END-ISO-10303-21;
SIGNATURE
ENDSECAB+/==
ENDSEC;
";

#[test]
fn edition_3_is_read_whole() {
    let model = strict(EDITION_3);
    let header = model.header();
    assert_eq!(
        (
            header.name(),
            header.organizations(),
            header.authorization()
        ),
        ("axle", &["B".into(), "C".into()][..], "chief")
    );
    assert_eq!(header.entities().len(), 5);
    assert_eq!(
        header.anchors()[0].tags().collect::<Vec<_>>(),
        [("finish", &"honed".into()), ("rev", &3.into())]
    );
    let references: Vec<_> = header
        .references()
        .iter()
        .map(|each| (each.id(), each.uri()))
        .collect();
    assert_eq!(
        references,
        [
            (Some(90.into()), "bolts.stp#m8"),
            (None, "params.stp#width")
        ]
    );
    let section = |id| model.instance(id).unwrap().section().unwrap();
    assert_eq!(
        (section(1).name(), section(3).schema()),
        (Some("one"), Some("DECK"))
    );
    assert_eq!(model.signatures().collect::<Vec<_>>(), ["ENDSECAB+/=="]);
    let params: Vec<_> = model
        .instance(1)
        .unwrap()
        .params()
        .map(|value| value.to_param().unwrap())
        .collect();
    assert_eq!(
        params[1..3],
        [Param::ValueInstance(2), Param::Constant("#ORIGIN".into())]
    );
    assert_eq!(params[4], Param::Binary(vec![true, false, true]));
}

#[test]
fn edition_3_is_written_whole() {
    assert_eq!(
        normalized(&strict(EDITION_3)),
        (EDITION_3.into(), vec![Code::SIGNATURE_VOIDED])
    );
    strict(&EDITION_3.replace("SIGNATURE", "SIGNATURE;"));
}

#[test]
fn only_an_edit_voids_a_signature() {
    let mut model = strict(EDITION_3);
    assert_eq!(model.write(Vec::new()).unwrap(), []);
    model.set(3, 0, "y").unwrap();
    assert_eq!(
        model.write(Vec::new()).unwrap()[0].code(),
        Code::SIGNATURE_VOIDED
    );
}

#[test]
fn normalizing_raises_the_level_to_what_the_file_uses() {
    for (sections, level) in [
        ("DATA('a',('S'));ENDSEC;", "3;1"),
        ("ANCHOR;<a>=1;ENDSEC;DATA;ENDSEC;", "4;1"),
        ("REFERENCE;#1=<a#b>;ENDSEC;DATA;ENDSEC;", "4;2"),
        ("DATA;#1=A(@PI);ENDSEC;", "4;3"),
    ] {
        let text = file_at("2;1", sections);
        assert_eq!(
            findings(&recover(&text)),
            [(Severity::Warning, Code::IMPLEMENTATION_LEVEL)],
            "{sections}"
        );
        assert_eq!(
            strict(&normalized(&recover(&text)).0)
                .header()
                .implementation_level(),
            level
        );
    }
}

#[test]
fn scopes_are_read_and_written() {
    let text = file(
        "#1=&SCOPE\n#2=&SCOPE\n#3=PIN(4.);\nENDSCOPE /#3/ (A()B(#3));\nENDSCOPE HINGE(#2);\n#4=C(#1);",
    );
    let model = strict(&text);
    assert_eq!(
        records(&model),
        [
            "#3=PIN(4.);",
            "#2=(A()B(#3));",
            "#1=HINGE(#2);",
            "#4=C(#1);"
        ]
    );
    assert_eq!(normalized(&model), (text.clone(), vec![]));
    assert!(part21::parse(file("#1=&SCOPE #2=A();").as_bytes()).is_err());
}

#[test]
fn a_line_break_is_allowed_anywhere() {
    let record = r#"#12=(AB(-1.5E-3,'a''b\X2\00E4\X0\\S\'',.EN.,"0F",#12,T(7))/*c*/CD($,*));"#;
    let expected = records(&strict(&file(record)));
    for at in 1..record.len() {
        let text = file(&format!("{}\r\n{}", &record[..at], &record[at..]));
        assert_eq!(records(&strict(&text)), expected, "{text}");
    }
    let narrow: String = file(record)
        .chars()
        .flat_map(|character| [character, '\n'])
        .collect();
    assert_eq!(records(&strict(&narrow)), expected);
}

#[test]
fn all_escapes_are_decoded() {
    for (escaped, text) in [
        (r"a''b\\c", r"a'b\c"),
        (r"caf\S\i", "café"),
        (r"\S\'", "§"),
        (r"\PE\\S\T", "д"),
        (r"\X\0A\X\E4", "\nä"),
        (r"\X2\03A900B0\X0\", "Ω°"),
        (r"\X4\0001F527\X0\", "🔧"),
        (r"\X2\D83DDD27\X0\", "🔧"),
        (r"a\N\b", "ab"),
        ("/* ;#2=B(); */", "/* ;#2=B(); */"),
    ] {
        assert_eq!(
            text_of(&strict(&file(&format!("#1=A('{escaped}');"))), 1),
            text
        );
    }
}

#[test]
fn every_kind_of_parameter_is_told_apart() {
    use ValueKind::*;
    let text = file("#1=A($,*,-007,+1.E2,'',.T.,\"0\",#01,((),1),T((1)),99999999999999999999);");
    let model = strict(&text);
    let values: Vec<_> = model.instance(1).unwrap().params().collect();
    let kinds: Vec<_> = values.iter().map(|value| value.kind()).collect();
    assert_eq!(
        kinds,
        [
            Null,
            Derived,
            Integer,
            Real,
            String,
            Enumeration,
            Binary,
            Reference,
            List,
            Typed,
            Integer
        ]
    );
    assert_eq!(
        (
            values[2].as_integer(),
            values[3].as_real(),
            values[3].as_integer()
        ),
        (Some(-7), Some(100.0), None)
    );
    assert_eq!(
        (values[5].as_bool(), values[7].as_instance()),
        (Some(true), model.get(1))
    );
    assert_eq!(
        (values[10].as_integer(), values[10].as_real()),
        (None, Some(1e20))
    );
}

#[test]
fn normalizing_keeps_the_instance_where_a_reference_has_its_number() {
    let text = file_at("4;2", "REFERENCE;#1=<a#b>;ENDSEC;DATA;#1=A();ENDSEC;");
    assert_eq!(
        findings(&recover(&text)),
        [(Severity::Error, Code::DUPLICATE_ID)]
    );
    let (normal, warnings) = normalized(&recover(&text));
    assert_eq!((strict(&normal).len(), warnings), (1, vec![Code::LEFT_OUT]));
}

#[test]
fn a_scope_with_a_damaged_owner_does_not_adopt_the_next_record() {
    let text = file("#1=&SCOPE #2=A(); ENDSCOPE B(?);\n#1=&SCOPE ENDSCOPE C();");
    assert_eq!(
        records(&strict(&normalized(&recover(&text)).0)),
        ["#2=A();", "#1=C();"]
    );
}

#[test]
fn normalizing_gives_each_section_a_name_and_a_listed_schema() {
    let text = file_at(
        "3;1",
        "DATA;ENDSEC;DATA('a',(''));ENDSEC;DATA('a',('T'));ENDSEC;",
    );
    for text in [text.replace("('S')", "('')"), text] {
        assert_eq!(strict(&normalized(&recover(&text)).0).sections().len(), 3);
    }
}
