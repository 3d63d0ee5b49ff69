//! Editing a model, and which bytes of the file each edit changes.

use part21::{Anchor, Code, ErrorKind, ExternalReference, InstanceId, Param, Reader, Record};

use crate::support::*;

fn to(id: u64) -> Param {
    InstanceId::from(id).into()
}

#[test]
fn set_changes_only_the_bytes_of_the_value() {
    let old = file("#1 = GROUP( 'a' /* why */ ,\n  $ ) ; /* note */\n#2=A(1.50,#1);")
        .replace('\n', "\r\n");
    let mut model = read(&old);
    model.set(1, "description", "it's \u{8ef8}").unwrap();
    assert_eq!(
        text(&model),
        old.replace("  $ )", r"  'it''s \X2\8EF8\X0\' )")
    );
}

#[test]
fn set_finds_an_attribute_in_a_part() {
    let mut model = model("#1=(LENGTH_UNIT() NAMED_UNIT(*) SI_UNIT(.MILLI.,.METRE.));");
    model.set(1, "prefix", Param::Null).unwrap();
    assert_eq!(
        text(&model),
        file("#1=(LENGTH_UNIT() NAMED_UNIT(*) SI_UNIT($,.METRE.));")
    );
}

#[test]
fn a_refused_edit_changes_nothing() {
    let old = file("#1=GROUP('a',$);");
    let mut model = read(&old);
    let refusals = [
        (model.set(2, 0, 1), ErrorKind::NotFound),
        (model.set(1, 2, 1), ErrorKind::NotFound),
        (model.set(1, "colour", 1), ErrorKind::NotFound),
        (model.set(1, 0, to(9)), ErrorKind::NotFound),
        (
            model.set(1, 0, Param::ValueInstance(9)),
            ErrorKind::NotFound,
        ),
        (model.set(1, 0, f64::NAN), ErrorKind::InvalidValue),
        (
            model.add(Record::new("A B", [])).map(drop),
            ErrorKind::InvalidValue,
        ),
        (model.redirect(1, 9), ErrorKind::NotFound),
        (model.remove([1, 9]), ErrorKind::NotFound),
    ];
    for (outcome, kind) in refusals {
        assert_eq!(outcome.unwrap_err().kind(), kind);
    }
    assert_eq!(text(&model), old);
}

#[test]
fn removal_names_the_referrers_and_anchors() {
    let links = "ANCHOR;\n<top>=#1;\nENDSEC;\n";
    let mut model = read(framed(
        "4;1",
        links,
        &data("#1=A();\n#2=B(#1);\n#3=C((#1));"),
    ));
    let error = model.remove([1, 3]).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::StillReferenced);
    assert_eq!(error.to_string(), "#1 is still referred to by #2 B, <top>");
    assert_eq!(model.len(), 3);
}

#[test]
fn removal_takes_the_line_but_not_a_comment() {
    let mut model = model("  #1=A(#2);\n#2=B(#1); /* stays */\n#3=C();");
    model.remove([1, 2]).unwrap();
    assert_eq!(text(&model), file(" /* stays */\n#3=C();"));
}

#[test]
fn removal_takes_a_repeated_definition_too() {
    let mut model = model("#1=A();\n#2=B();\n#1=A();");
    model.remove([1]).unwrap();
    assert_eq!(text(&model), file("#2=B();"));
}

#[test]
fn an_added_instance_gets_the_line_ends_of_the_file_and_no_dangling_number() {
    for line_end in ["\n", "\r\n", "\r", ""] {
        let mut model = read(file("#1=A(#7);").replace('\n', line_end));
        assert_eq!(model.add(Record::new("b", [to(1)])).unwrap().get(), 8);
        assert_eq!(
            text(&model),
            file("#1=A(#7);\n#8=B(#1);").replace('\n', line_end)
        );
    }
}

#[test]
fn redirect_moves_references_and_anchors_but_not_strings() {
    let text_with = |id| {
        let links = format!("ANCHOR;\n<top>=#{id};\nENDSEC;\n");
        framed(
            "4;1",
            &links,
            &data(&format!("#1=A();\n#2=A();\n#3=B('#1',(#{id}, #{id}));")),
        )
    };
    let mut model = read(text_with(1));
    model.redirect(1, 2).unwrap();
    assert_eq!(text(&model), text_with(2));
    model.remove([1]).unwrap();
}

#[test]
fn a_header_field_changes_alone() {
    let old = file("#1=A();").replace("'a','',", "'a', /* when */ '' ,");
    let mut model = read(&old);
    model
        .set_header(model.header().clone().with_time_stamp("2026-01-01"))
        .unwrap();
    assert_eq!(text(&model), old.replace("*/ '' ,", "*/ '2026-01-01' ,"));
}

#[test]
fn links_raise_the_implementation_level_and_must_stay_valid() {
    let mut model = model("#1=A();");
    let header = model.header().clone();
    assert!(
        model
            .set_header(header.clone().with_anchors([Anchor::new("a", to(9))]))
            .is_err()
    );
    assert!(
        model
            .set_header(
                header
                    .clone()
                    .with_references([ExternalReference::entity(1, "b")])
            )
            .is_err()
    );
    model
        .set_header(
            header
                .clone()
                .with_references([ExternalReference::entity(5, "b")]),
        )
        .unwrap();
    assert_eq!(model.add(Record::new("B", [to(5)])).unwrap().get(), 6);
    assert!(model.set_header(header).is_err());
    let links = "REFERENCE;\n#5=<b>;\nENDSEC;\n";
    assert_eq!(
        text(&model),
        framed("4;2", links, &data("#1=A();\n#6=B(#5);"))
    );
}

#[test]
fn legacy_bytes_and_utf16_survive_an_edit() {
    let records = "#1=A('\u{432}\u{430}\u{43b}',1);";
    let mut model = cyrillic(records);
    model.set(1, 1, 2).unwrap();
    assert_eq!(
        bytes(&model),
        bytes(&cyrillic(&records.replace(",1)", ",2)")))
    );

    let utf16 = |text: String| -> Vec<u8> {
        format!("\u{feff}{text}")
            .encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect()
    };
    let mut model = read(utf16(file(&records.replace("#1", "#5"))));
    model.set(5, 1, 2).unwrap();
    let _ = part21::transform::renumber(&mut model).unwrap();
    assert_eq!(bytes(&model), utf16(file(&records.replace(",1)", ",2)"))));
}

#[test]
fn the_owner_of_a_scope_can_be_edited_and_removed() {
    let mut model = model("#1=&SCOPE\n#2=B();\nENDSCOPE /#2/ A(#2,1);");
    model.set(1, 1, 5).unwrap();
    assert_eq!(
        text(&model),
        file("#1=&SCOPE\n#2=B();\nENDSCOPE /#2/ A(#2,5);")
    );
    model.remove([1]).unwrap();
    assert_eq!(
        records(&Reader::new().strict().read(&*bytes(&model)).unwrap()),
        ["#2=B();"]
    );
}

#[test]
fn only_a_change_voids_a_signature() {
    let signed = |records| read(framed("4;1", "", &data(records)) + "SIGNATURE\nAAAA\nENDSEC;\n");
    let warnings = |model: &part21::Model<'_>| codes(&model.write(Vec::new()).unwrap());
    let mut model = signed("#1=A(1);");
    model.set(1, 0, 1).unwrap();
    let _ = part21::transform::renumber(&mut model).unwrap();
    assert_eq!(warnings(&model), []);
    model.set(1, 0, 2).unwrap();
    assert_eq!(warnings(&model), [Code::SIGNATURE_VOIDED]);

    let mut model = signed("#2=A(1);");
    let _ = part21::transform::renumber(&mut model).unwrap();
    assert_eq!(warnings(&model), [Code::SIGNATURE_VOIDED]);
}

#[test]
fn a_whole_number_becomes_a_real_only_where_the_attribute_is_one() {
    let schema = "SCHEMA s;
        TYPE width = REAL; END_TYPE; TYPE narrow = width; END_TYPE; TYPE count = INTEGER; END_TYPE;
        TYPE pair = LIST [2:2] OF width; END_TYPE;
        TYPE size = SELECT (narrow, count, pair); END_TYPE;
        ENTITY plate; grid : LIST OF LIST OF narrow; holes : INTEGER; weight : NUMBER;
          sizes : LIST OF size; END_ENTITY;
        ENTITY sheet SUBTYPE OF (plate); SELF\\plate.weight : REAL; gauge : REAL; END_ENTITY;
        END_SCHEMA;";
    let mut model = model(
        "#1=PLATE($,$,$,$);#2=SHEET($,$,$,$,$);#3=(PLATE($,$,$,$)SHEET($));#4=OTHER(1.);
         #5=CARTESIAN_POINT('',$);#6=MEASURE_WITH_UNIT($,$);",
    );
    model.set_schema(&part21::Schema::parse(schema).unwrap());
    for (id, position, value, expected) in [
        (1, 0, "((1,2.5),(-3))", "((1.,2.5),(-3.))"),
        (1, 1, "4", "4"),
        (1, 2, "4", "4"),
        (
            1,
            3,
            "(NARROW(1),COUNT(2),PAIR((3,4)))",
            "(NARROW(1.),COUNT(2),PAIR((3.,4.)))",
        ),
        (2, 2, "4", "4."),
        (3, 1, "4", "4"),
        (3, 2, "4", "4."),
        (3, 4, "4", "4."),
        (4, 0, "4", "4"),
        (5, 1, "(450,2,3)", "(450.,2.,3.)"),
        (6, 0, "LENGTH_MEASURE(2)", "LENGTH_MEASURE(2.)"),
        (6, 0, "COUNT_MEASURE(2)", "COUNT_MEASURE(2)"),
    ] {
        let value: part21::Param = value.parse().unwrap();
        model.set(id, position, value).unwrap();
        let written = model.instance(id).unwrap().params().nth(position).unwrap();
        assert_eq!(written.to_string(), expected, "#{id}, position {position}");
    }
}

#[test]
fn a_new_nickname_for_a_schema_gets_a_warning() {
    use part21::{Code, Header, Model};
    let warnings = |schema| {
        let model = Model::new(Header::new(schema));
        let normalized = model.normalized().write(Vec::new()).unwrap();
        assert_eq!(normalized, model.header().warnings());
        assert_eq!(normalized, model.write(Vec::new()).unwrap());
        codes(&normalized)
    };
    for nickname in ["AP242", "ap214is", "AP203 E2", "STEP AP214", "AP210", "IFC"] {
        assert_eq!(warnings(nickname), [Code::HEADER], "{nickname}");
    }
    for real in [
        Header::AP203,
        Header::AP203E2,
        Header::AP242,
        Header::IFC4,
        "AP210_ARM",
        "APPLES",
        "Ä",
    ] {
        assert_eq!(warnings(real), [], "{real}");
    }
    let mut read = read(file("#1=A(1);").replace("('S')", "('AP242')"));
    read.set_header(read.header().clone().with_name("b"))
        .unwrap();
    assert_eq!(read.normalized().write(Vec::new()).unwrap(), []);
}
