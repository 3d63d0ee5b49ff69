//! The streaming writer.

use std::io;

use part21::{
    Anchor, ErrorKind, ExternalReference, Header, InstanceId, Model, Param, Reader, Record, Writer,
};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn writer() -> Writer<Vec<u8>> {
    Writer::new(Vec::new(), Header::new("S")).unwrap()
}

fn strict(text: &[u8]) -> Model<'_> {
    Reader::new().strict().parse(text).unwrap()
}

fn param() -> impl Strategy<Value = Param> {
    let leaf = prop_oneof![
        Just(Param::Null),
        Just(Param::Derived),
        Just(Param::Reference(1.into())),
        any::<i64>().prop_map(Param::from),
        any::<u64>()
            .prop_map(f64::from_bits)
            .prop_filter("finite", |real| real.is_finite())
            .prop_map(Param::from),
        any::<i32>().prop_map(|number| Param::from(f64::from(number) / 1e3)),
        any::<Vec<char>>().prop_map(|text| String::from_iter(text).into()),
        r"['\\SXPN024;#/*\n]{0,12}".prop_map(Param::from),
        "[A-Z_][A-Z0-9_]{0,8}".prop_map(Param::Enumeration),
        any::<Vec<bool>>().prop_map(Param::Binary),
    ];
    leaf.prop_recursive(4, 16, 4, |inner| {
        prop_oneof![
            prop::collection::vec(inner.clone(), 0..4).prop_map(Param::List),
            inner.prop_map(|value| Param::typed("MEASURE", value)),
        ]
    })
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(21), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn what_is_written_reads_back_equal(first in param(), second in param(), name in any::<String>()) {
        let header = Header::new("S").with_name(name);
        let records = [Record::new("A", [first.clone()]), Record::new("B", [first]).with_part("C", [second])];
        let mut writer = Writer::new(Vec::new(), header.clone()).unwrap();
        for record in records.clone() {
            writer.add(record).unwrap();
        }
        let text = writer.finish().unwrap();
        let model = strict(&text);
        prop_assert_eq!(model.header(), &header);
        prop_assert_eq!(model.instances().map(|i| i.to_record().unwrap()).collect::<Vec<_>>(), records);
        let mut normal = Vec::new();
        model.normalized().write(&mut normal).unwrap();
        prop_assert_eq!(normal, text);
    }

    #[test]
    fn a_real_keeps_its_bits_through_reading_and_normalizing(
        text in r"[+-]?(0|[0-9]{1,18})\.0{0,8}[0-9]{0,18}0{0,3}(E[+-]?[0-9]{1,2})?",
    ) {
        let file = format!("ISO-10303-21;DATA;#1=A({text});ENDSEC;END-ISO-10303-21;");
        let model = part21::parse(file.as_bytes()).unwrap();
        let value = model.instance(1).unwrap().params().next().unwrap();
        let expected: f64 = text.parse().unwrap();
        prop_assert_eq!(value.as_real().unwrap().to_bits(), expected.to_bits());
        prop_assert_eq!(value.to_string().parse::<f64>().unwrap().to_bits(), expected.to_bits());
        let mut writer = writer();
        writer.add(Record::new("A", [expected.into()])).unwrap();
        let written = String::from_utf8(writer.finish().unwrap()).unwrap();
        prop_assert!(written.contains(&format!("#1=A({value});")), "{value} in {written}");
    }
}

#[test]
fn the_text_is_plain_and_short() {
    let mut writer = writer();
    let reals = [1.0, -0.0, 0.1, 1e21, 2.5e-7].into();
    writer
        .add(Record::new("b", ["ä'\\".into(), reals]).with_part("a", [true.into()]))
        .unwrap();
    let expected = "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');\nFILE_NAME('','',(''),(''),'','','');\n\
        FILE_SCHEMA(('S'));\nENDSEC;\nDATA;\n#1=(A(.T.)B('\\X2\\00E4\\X0\\''\\\\',(1.,-0.,0.1,1.E21,2.5E-7)));\n\
        ENDSEC;\nEND-ISO-10303-21;\n";
    assert_eq!(
        String::from_utf8(writer.finish().unwrap()).unwrap(),
        expected
    );
}

#[test]
fn a_refused_record_leaves_no_trace() {
    let mut writer = writer();
    writer.add(Record::new("A", [])).unwrap();
    let deep = (0..200).fold(Param::Null, |inner, _| [inner].into());
    let values = [
        f64::NAN.into(),
        f64::INFINITY.into(),
        Param::Enumeration("a.b".into()),
        Param::typed("", 1),
        Param::Reference(0.into()),
        Param::Resource("a.stp".into()),
        Param::ValueInstance(4),
        Param::Constant("@PI".into()),
        deep,
    ];
    let keywords = ["", "1A", "A B", "A);#2=B(", "É", "END-ISO-10303-21"]
        .map(|keyword| Record::new(keyword, []));
    let twice = Record::new("A", []).with_part("a", []);
    for record in values
        .map(|value| Record::new("A", [value]))
        .into_iter()
        .chain(keywords)
        .chain([twice])
    {
        assert_eq!(
            writer.add(record).unwrap_err().kind(),
            ErrorKind::InvalidValue
        );
    }
    assert!(
        writer.add_as(1, Record::new("A", [])).is_err()
            && writer.add_as(0, Record::new("A", [])).is_err()
    );
    assert_eq!(strict(&writer.finish().unwrap()).len(), 1);
}

#[test]
fn a_forward_reference_has_to_be_written() {
    let mut reserved = writer();
    reserved.reserve().unwrap();
    assert_eq!(reserved.finish().unwrap_err().instance(), Some(1.into()));
    let mut referred = writer();
    referred
        .add(Record::new("A", [InstanceId::from(9).into()]))
        .unwrap();
    assert_eq!(referred.finish().unwrap_err().instance(), Some(9.into()));
}

#[test]
fn the_level_fits_what_is_written() {
    let header = || Header::new("S");
    for (header, level) in [
        (header().with_implementation_level("nonsense"), "2;1"),
        (
            header().with_entities([Record::new("SECTION_LANGUAGE", [Param::Null, "ger".into()])]),
            "3;1",
        ),
        (
            header().with_anchors([Anchor::new("bore", 1).with_tag("rev", "B")]),
            "4;1",
        ),
        (
            header().with_references([ExternalReference::entity(9, "a.stp#b")]),
            "4;2",
        ),
        (
            header().with_references([ExternalReference::value(9, "a.stp#b")]),
            "4;3",
        ),
    ] {
        let mut from_model = Vec::new();
        Model::new(header.clone()).write(&mut from_model).unwrap();
        let text = Writer::new(Vec::new(), header.clone())
            .unwrap()
            .finish()
            .unwrap();
        assert_eq!(
            strict(&text).header(),
            &header.with_implementation_level(level)
        );
        assert_eq!(String::from_utf8(from_model), String::from_utf8(text));
    }
    assert!(Writer::new(Vec::new(), header().with_anchors([Anchor::new("a>", 1)])).is_err());
}

#[test]
fn sections_and_scopes_are_written() {
    let mut named = writer();
    for name in ["hull", "deck"] {
        named.begin_section(name, "S").unwrap();
        named.add(Record::new("A", [])).unwrap();
    }
    assert!(named.begin_section("deck", "S").is_err() && named.begin_section("mast", "T").is_err());
    assert!(named.begin_scope().is_err());
    let text = named.finish().unwrap();
    assert_eq!(
        strict(&text).instance(2).unwrap().section().unwrap().name(),
        Some("deck")
    );

    let mut scoped = writer();
    let owner = scoped.begin_scope().unwrap();
    let pin = scoped.add(Record::new("PIN", [])).unwrap();
    scoped
        .end_scope(&[pin], Record::new("HINGE", [pin.into()]))
        .unwrap();
    assert_eq!(
        strict(&scoped.finish().unwrap())
            .instance(owner)
            .unwrap()
            .to_string(),
        "#1=HINGE(#2);"
    );
}

#[test]
fn a_stream_can_be_copied() {
    let text = std::fs::read("test-data/bracket.stp").unwrap();
    let mut stream = Reader::new().stream(&*text).unwrap();
    let mut writer = Writer::new(Vec::new(), stream.header().clone()).unwrap();
    while let Some(instance) = stream.next_instance().unwrap() {
        writer.copy(instance).unwrap();
    }
    let mut normal = Vec::new();
    strict(&text).normalized().write(&mut normal).unwrap();
    assert_eq!(writer.finish().unwrap(), normal);
}

#[test]
fn a_full_output_fails_the_finish() {
    let mut room = [0; 100];
    let writer = Writer::new(io::Cursor::new(&mut room[..]), Header::new("S")).unwrap();
    assert_eq!(writer.finish().unwrap_err().kind(), ErrorKind::Io);
}

#[test]
fn a_copy_reports_a_missing_target_and_does_not_reuse_its_number() {
    let model =
        part21::parse(b"ISO-10303-21;DATA;#1=A(#2);#2=B();ENDSEC;END-ISO-10303-21;").unwrap();
    let fill = |mut writer: Writer<Vec<u8>>| {
        writer.copy(model.instance(1).unwrap()).unwrap();
        assert_eq!(writer.add(Record::new("C", [])).unwrap(), 3.into());
        writer.finish()
    };
    assert_eq!(
        fill(writer()).unwrap_err().to_string(),
        "#1 refers to #2, which was never written"
    );
    let text = fill(writer().allow_dangling()).unwrap();
    let copy = part21::parse(&text).unwrap();
    assert_eq!(
        copy.diagnostics()[0].code(),
        part21::Code::DANGLING_REFERENCE
    );

    let mut reserving = writer().allow_dangling();
    reserving.reserve().unwrap();
    assert!(reserving.finish().is_err());
}
