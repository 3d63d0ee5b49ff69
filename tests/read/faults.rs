//! Files with faults: what is repaired, what is skipped, and what is reported.

use part21::Severity::{Error, Warning};
use part21::{Code, ErrorKind, Reader};

use crate::{file, findings, normalized, records, recover, strict};

/// `text` must load with only that warning, fail when strict, and conform once normalized.
#[track_caller]
fn assert_repaired(text: &str, code: Code, expected: &[&str]) {
    let model = part21::parse(text.as_bytes()).unwrap();
    let found = findings(&model);
    assert!(
        !found.is_empty() && found.iter().all(|&each| each == (Warning, code)),
        "{text}: {model:?}"
    );
    assert_eq!(records(&model), expected, "{text}");
    assert!(
        Reader::new().strict().parse(text.as_bytes()).is_err(),
        "{text}"
    );
    assert_eq!(records(&strict(&normalized(&model).0)), expected, "{text}");
}

#[test]
fn records_with_one_clear_meaning_are_repaired() {
    for (record, code, expected) in [
        ("#2=Point(.t.);", Code::LOWER_CASE, "#2=POINT(.T.);"),
        ("#2=B(\"0ff\");", Code::LOWER_CASE, "#2=B(\"0FF\");"),
        (
            "#2=B(1e-3,.5,-2E2,1.5e+2,1.D2);",
            Code::REAL_SPELLING,
            "#2=B(0.001,0.5,-200.,150.,100.);",
        ),
        (
            "#2=B(1E-05.,1e-7.,2e+05.0,\u{2212}1.5,1.E\u{2212}2,\u{2212}3);",
            Code::REAL_SPELLING,
            "#2=B(0.00001,1.E-7,200000.,-1.5,0.01,-3);",
        ),
        ("#2=B(1,,3,);", Code::EMPTY_PARAMETER, "#2=B(1,$,3,$);"),
        ("#2=B((1,2,));", Code::EMPTY_PARAMETER, "#2=B((1,2));"),
        ("#2=B(1)", Code::SEMICOLON, "#2=B(1);"),
        ("#2=B(1);;", Code::SEMICOLON, "#2=B(1);"),
        (
            "#2=B('o'clock',1);",
            Code::APOSTROPHE,
            "#2=B('o''clock',1);",
        ),
        (
            r"#2=B('C:\new\F\a');",
            Code::STRING_ESCAPE,
            r"#2=B('C:\\new\\F\\a');",
        ),
        (r"#2=B('dir\');", Code::STRING_ESCAPE, r"#2=B('dir\\');"),
        (
            r"#2=B('\X2\00e4\X0\');",
            Code::STRING_ESCAPE,
            r"#2=B('\X2\00E4\X0\');",
        ),
        (
            r"#2=B('\X2\00E4');",
            Code::STRING_ESCAPE,
            r"#2=B('\X2\00E4\X0\');",
        ),
        (
            r"#2=B('\X2\D800\X0\');",
            Code::STRING_ESCAPE,
            r"#2=B('\X2\FFFD\X0\');",
        ),
        ("#2=B(1,\u{a0}2);", Code::STRAY_CHARACTER, "#2=B(1,2);"),
        ("#2=(B(),C());", Code::STRAY_CHARACTER, "#2=(B()C());"),
        ("#2=(C(1)B(2));", Code::COMPLEX_ORDER, "#2=(B(2)C(1));"),
        ("#2=B(1);\n#2 = B(+1);", Code::DUPLICATE_ID, "#2=B(1);"),
    ] {
        assert_repaired(
            &file(&format!("#1=A();\n{record}\n#3=C();")),
            code,
            &["#1=A();", expected, "#3=C();"],
        );
    }
}

#[test]
fn headers_and_sections_with_one_clear_meaning_are_repaired() {
    let clean = file("#1=A();");
    for (from, to, code) in [
        (
            "ISO-10303-21;\nH",
            "\u{feff}ISO-10303-21;\nH",
            Code::BYTE_ORDER_MARK,
        ),
        (
            "ISO-10303-21;\nH",
            "Solid model, as sent\nISO-10303-21;\nH",
            Code::LEADING_TEXT,
        ),
        ("ISO-10303-21;\nH", "H", Code::SECTION),
        ("HEADER;\n", "", Code::SECTION),
        ("DATA;\n", "", Code::SECTION),
        ("ENDSEC;\nDATA", "DATA", Code::SECTION),
        ("ENDSEC;\nEND", "END", Code::SECTION),
        ("ENDSEC;\nEND", "ENDSEC;ENDSEC;END", Code::SECTION),
        ("ENDSEC;\nEND", "ENDSEC;DATA;ENDSEC;END", Code::SECTION),
        ("DATA;", "data;", Code::LOWER_CASE),
        ("END-ISO-10303-21;", "END-ISO-10303-21", Code::SEMICOLON),
        (
            "END-ISO-10303-21;",
            "END-ISO-10303-21;\nSent from my phone",
            Code::TRAILING_TEXT,
        ),
        ("FILE_SCHEMA(('S'));\n", "", Code::HEADER),
        ("FILE_SCHEMA(('S'))", "FILE_SCHEMA('S')", Code::HEADER),
        (
            "FILE_NAME('a',''",
            "FILE_NAME('a',2026-01-02T03:04:05",
            Code::HEADER,
        ),
        ("FILE_NAME('a'", "FILE_NAME($", Code::HEADER),
        ("FILE_NAME(", "FILE_INFO(1);FILE_NAME(", Code::HEADER),
        ("'2;1'", "'1'", Code::HEADER),
        ("DATA;", "DATA('a',('S'));", Code::IMPLEMENTATION_LEVEL),
    ] {
        assert!(clean.contains(from), "{from}");
        assert_repaired(&clean.replacen(from, to, 1), code, &["#1=A();"]);
    }
}

#[test]
fn a_leading_comment_and_any_line_end_conform() {
    for line_end in ["\n", "\r", "\r\n", ""] {
        let text = format!("/* exported */\n{}\x1a", file("#1=A(1,\n2);")).replace('\n', line_end);
        assert_eq!(records(&strict(&text)), ["#1=A(1,2);"]);
    }
}

#[test]
fn damage_stays_within_its_record() {
    for record in [
        "#2=B(1 2);",
        // Each of these may be two numbers without their comma.
        "#2=B(1.234-100);",
        "#2=B(1.\u{2212}2.);",
        "#2=B(1E-05.5);",
        "#2=B(1.5E-05.);",
        "#2=B(1.5.);",
        "#2=B(\u{2212}A);",
        "#2=B((1);",
        "#2=B(1));",
        "#2=B(1,",
        "#2=B('open);",
        "#2=B('a'');",
        "#2=;",
        "#2=B(1.2.3);",
        "#2=B(#);",
        "#2=B(T(1,2));",
        "#2,000=B();",
        "#2=B(#99999999999999999999);",
        "#2=B(\u{fffd});",
        "B(1);",
        "garbage",
        "#2=B(/* open);",
        "#2=B(\"9\");",
        "#2=B(1.5mm);",
    ] {
        let text = file(&format!("#1=A('a');\n{record}\n#3=C('c');"));
        let model = recover(&text);
        assert_eq!(records(&model), ["#1=A('a');", "#3=C('c');"], "{record}");
        assert_eq!(
            findings(&model),
            [(Error, Code::SYNTAX)],
            "{record}: {model:?}"
        );
        assert_eq!(
            part21::parse(text.as_bytes()).unwrap_err().kind(),
            ErrorKind::InvalidFile
        );
    }
}

#[test]
fn a_syntax_error_has_its_location_and_cause() {
    for line_end in ["\n", "\r", "\r\n"] {
        let text = file("#1=A();\n#2=B('é' 5);").replace('\n', line_end);
        let error = part21::parse(text.as_bytes()).unwrap_err();
        let found = error
            .diagnostics()
            .iter()
            .find(|found| found.code() == Code::SYNTAX)
            .unwrap();
        let location = found.location().unwrap();
        assert_eq!(
            (location.line(), location.column(), location.excerpt()),
            (9, 10, "#2=B('é' 5);")
        );
        assert_eq!(found.instance(), Some(2.into()));
        assert!(
            found
                .message()
                .starts_with("expected `,` or `)`, found `5`"),
            "{found}"
        );
    }
}

#[test]
fn a_real_that_overflows_is_reported() {
    let long = format!("1{}.", "0".repeat(309));
    let scaled = format!("1{}.E199", "0".repeat(110));
    for (real, expected) in [
        ("1.79769313486232E+308", f64::INFINITY),
        ("-1.E0400", f64::NEG_INFINITY),
        ("\u{2212}\u{221E}", f64::NEG_INFINITY),
        (&long, f64::INFINITY),
        (&scaled, f64::INFINITY),
        ("1.7976931348623157E+308", f64::MAX),
        ("2.E+100", 2e100),
        ("1.E-400", 0.0),
    ] {
        // The padding lets the fast path see the record.
        let text = file(&format!("#1=A({real});{:80}", ""));
        let model = recover(&text);
        let value = model.instance(1).unwrap().params().next().unwrap();
        assert_eq!(value.as_real(), Some(expected), "{real}");
        let count = usize::from(expected.is_infinite());
        assert_eq!(
            findings(&model),
            vec![(Warning, Code::NOT_FINITE); count],
            "{real}"
        );
        assert_eq!(
            normalized(&model).1,
            vec![Code::NOT_REPAIRED; count],
            "{real}"
        );
    }
}

#[test]
fn reals_that_are_not_finite_never_become_numbers() {
    let text = file("#1=A(-1.#IND,1.#QNAN0,nan,-nan(ind),NaN.,1.#INF,-inf,-1.#INF00E+000);");
    let model = recover(&text);
    let reals: Vec<_> = model
        .instance(1)
        .unwrap()
        .params()
        .map(|value| value.as_real().unwrap())
        .collect();
    assert!(reals[..5].iter().all(|real| real.is_nan()), "{reals:?}");
    assert_eq!(
        reals[5..],
        [f64::INFINITY, f64::NEG_INFINITY, f64::NEG_INFINITY]
    );
    assert_eq!(findings(&model), [(Warning, Code::NOT_FINITE); 8]);
    assert_eq!(model.reference_count(), 0);
}

#[test]
fn normalizing_names_what_it_cannot_repair() {
    for record in [
        "#1=A(#9);",
        "#1=A(1.#INF);",
        "#0=A();",
        "#1=A(<other.stp>);",
    ] {
        assert_eq!(
            normalized(&recover(&file(record))).1,
            [Code::NOT_REPAIRED],
            "{record}"
        );
    }
}

#[test]
fn normalizing_warns_of_unlisted_faults_after_the_listed_ones_are_fixed() {
    let reader = Reader::new().limits(part21::Limits::new().repeats(1));
    let text = file("#1=A(#8);\n#2=A(#9);");
    let mut model = reader.parse(text.as_bytes()).unwrap();
    model.remove([1]).unwrap();
    assert_eq!(normalized(&model).1, [Code::NOT_REPAIRED]);

    // One warning is for the external reference, and one for the second #2, which is not listed.
    let sections = "REFERENCE;#1=<a#b>;ENDSEC;DATA;#1=A();#2=B(1);#2=B(2);ENDSEC;";
    let text = crate::file_at("4;2", sections);
    let model = reader.recover().parse(text.as_bytes()).unwrap();
    assert_eq!(normalized(&model).1, [Code::LEFT_OUT; 2]);
}

#[test]
fn dangling_and_duplicate_numbers_are_reported() {
    let text = file("#1=A(#2,#77);\n#2=B(1);\n#2=B(2);");
    let model = recover(&text);
    assert_eq!(
        findings(&model),
        [
            (Warning, Code::DANGLING_REFERENCE),
            (Error, Code::DUPLICATE_ID)
        ]
    );
    assert_eq!(model.diagnostics()[0].location().unwrap().column(), 9);
    assert!(model.diagnostics()[1].message().contains("line 9"));
    assert_eq!(records(&model), ["#1=A(#2,#77);", "#2=B(1);"]);
}

#[test]
fn a_file_cut_anywhere_says_so_and_keeps_its_whole_records() {
    let text = file("#1=A('one',(1.5,.T.));\n/* two */\n#2=(B()C(#1));");
    for length in "ISO-10303-21".len()..text.find("END-ISO").unwrap() + 15 {
        let model = recover(&text[..length]);
        assert!(
            findings(&model).contains(&(Error, Code::TRUNCATED)),
            "{length}: {model:?}"
        );
        assert!(
            model.len() >= text[..length].matches("));").count().saturating_sub(1),
            "{length}"
        );
    }
}

#[test]
fn merge_conflicts_and_appended_files_are_named() {
    let text = file("<<<<<<< HEAD\n#1=A(1);\n=======\n#2=A(2);\n>>>>>>> it's theirs");
    assert_eq!(
        findings(&recover(&text)),
        [(Error, Code::MERGE_CONFLICT); 3]
    );
    assert_eq!(recover(&text).len(), 2);

    let text = file("#1=A();") + &file("#2=B();");
    assert_eq!(findings(&recover(&text)), [(Error, Code::SECOND_FILE)]);
    assert_eq!(records(&recover(&text)), ["#1=A();"]);
    assert_eq!(
        findings(&recover(&(file("") + "#2=B();"))),
        [(Error, Code::TRAILING_TEXT)]
    );
}

#[test]
fn other_formats_are_named() {
    let mut binary_stl = [0; 134];
    binary_stl[80] = 1;
    let page = format!("<!DOCTYPE html><html><pre>{}</pre>", file(""));
    for (text, name) in [
        (&b""[..], "empty"),
        (b" \r\n", "empty"),
        (
            b"version https://git-lfs.github.com/spec/v1\noid sha256:00\nsize 1\n",
            "Git LFS",
        ),
        (b"<?xml version=\"1.0\"?>\n<iso_10303_28>", "STEP XML"),
        (page.as_bytes(), "web page"),
        (b"solid cube\nfacet normal 0 0 1", "STL"),
        (&binary_stl, "STL"),
        (b"Dear supplier,", "does not start with"),
    ] {
        let error = Reader::new().recover().parse(text).unwrap_err();
        assert_eq!(error.diagnostics()[0].code(), Code::NOT_PART21);
        assert!(error.to_string().contains(name), "{error}");
    }
}

#[test]
fn a_header_with_nan_is_written_back() {
    let text = file("#1=A(1);").replacen("ENDSEC", "!OWN(nan);ENDSEC", 1);
    let (mut model, mut written) = (recover(&text), Vec::new());
    model
        .set_header(model.header().clone().with_name("b"))
        .unwrap();
    model.write(&mut written).unwrap();
    assert_eq!(written, text.replace("'a'", "'b'").as_bytes());
}

#[test]
fn normalized_output_names_what_reading_skipped() {
    for lossy in ["#1=A(?);", "#1=A(1);#1=A(2);"] {
        let (_, warnings) = crate::normalized(&recover(&file(lossy)));
        assert_eq!(warnings, [Code::LEFT_OUT], "{lossy}");
    }
    let (_, warnings) = crate::normalized(&recover(&file("#1=A(1);#1=A(1);")));
    assert_eq!(warnings, []);
}

fn columns(model: &part21::Model<'_>, code: Code) -> Vec<u64> {
    let found = model.diagnostics().iter().filter(|it| it.code() == code);
    found.map(|it| it.location().unwrap().column()).collect()
}

#[test]
fn what_follows_a_missing_semicolon_is_reported_once() {
    let text = file("#1=A()\u{a0}\u{a0}#2=B();");
    assert_eq!(columns(&recover(&text), Code::STRAY_CHARACTER), [7, 8]);
}

#[test]
fn each_character_of_a_legacy_code_page_has_its_column() {
    let text = file("#1=A('20 °C, 5 µm²',#2);");
    let (legacy, ..) = encoding_rs::WINDOWS_1252.encode(&text);
    for bytes in [text.as_bytes(), &legacy] {
        assert_eq!(columns(&recover(bytes), Code::DANGLING_REFERENCE), [21]);
    }
}
