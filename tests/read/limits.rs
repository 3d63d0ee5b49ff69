//! Input that reaches or exceeds a limit.

use part21::{Code, ErrorKind, Limits, Reader};

use crate::{containers, file, recover, strict};

#[track_caller]
fn assert_refused(limits: Limits, bytes: &[u8], name: &str) {
    let error = Reader::new()
        .recover()
        .limits(limits)
        .parse(bytes)
        .unwrap_err();
    assert!(
        error.kind() == ErrorKind::Limit && error.to_string().contains(name),
        "{error:?}"
    );
}

#[test]
fn nesting_is_limited() {
    let nested = |levels| {
        file(&format!(
            "#1=A{}{};",
            "(".repeat(levels),
            ")".repeat(levels)
        ))
    };
    assert_eq!(strict(&nested(128)).len(), 1);
    for text in [
        nested(129),
        nested(1_000_000),
        nested(200).replace("#1=A", "#1=a"),
        file(&"#1=&SCOPE ".repeat(200)),
    ] {
        assert_refused(Limits::new(), text.as_bytes(), "nesting");
    }
    let deepest = nested(512);
    let model = Reader::new()
        .limits(Limits::new().nesting(usize::MAX))
        .parse(deepest.as_bytes())
        .unwrap();
    assert!(model.instance(1).unwrap().to_record().is_ok());
}

#[test]
fn the_size_of_a_record_or_comment_is_limited() {
    let long = "x".repeat(2000);
    for data in [
        format!("#1=A('{long}');"),
        format!("/*{long}*/"),
        format!("#1=A('{long}"),
    ] {
        assert_refused(
            Limits::new().record_size(1000),
            file(&data).as_bytes(),
            "record_size",
        );
    }
}

#[test]
fn inflation_is_limited() {
    let bomb = containers::gzip(&vec![b' '; 1 << 20]).repeat(4096);
    assert_refused(Limits::new(), &bomb, "inflation_ratio");
}

#[test]
fn repeats_are_counted_and_not_listed() {
    let text = file(
        &(1..=5000)
            .map(|id| format!("#{id}=A(?);\n"))
            .collect::<String>(),
    );
    let model = recover(&text);
    let counts: Vec<u64> = model
        .diagnostics()
        .iter()
        .map(|found| 1 + found.omitted())
        .collect();
    assert_eq!((counts.len(), counts.iter().sum::<u64>()), (100, 5000));
    assert!(
        model
            .diagnostics()
            .iter()
            .all(|found| found.code() == Code::SYNTAX)
    );
}

#[test]
fn numbers_may_be_spread_over_64_bits() {
    let id = |index: u64| (index % 5000).wrapping_mul(0x9E37_79B9_7F4A_7C15) ^ u64::MAX;
    let text = file(
        &(0..5000)
            .map(|index| format!("#{}=A(#{});\n", id(index), id(index + 1)))
            .collect::<String>(),
    );
    let model = strict(&text);
    for index in 0..5000 {
        let next = model.instance(id(index)).unwrap().params().next().unwrap();
        assert_eq!(next.as_instance().unwrap().id().get(), id(index + 1));
    }
}

#[test]
fn the_keywords_of_an_instance_are_limited() {
    for (length, is_refused) in [(8192, false), (8193, true)] {
        let keyword = "A".repeat(length);
        for record in [
            format!("{keyword}()"),
            format!("({})", "A()".repeat(length)),
        ] {
            let text = file(&format!("#1={record};#2=B({});", "0".repeat(99)));
            let kind = part21::parse(text.as_bytes()).err().map(|it| it.kind());
            assert_eq!(kind, is_refused.then_some(ErrorKind::Limit));
        }
        let mut model = part21::Model::new(part21::Header::new("S"));
        let added = model.add(part21::Record::new(keyword, []));
        assert_eq!(added.is_err(), is_refused);
    }
}
