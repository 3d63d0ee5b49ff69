//! Raw bytes in strings: UTF-8, UTF-16, and guessing a legacy code page.

use part21::Severity::Warning;
use part21::{Code, Reader};

use crate::{file, file_at, findings, normalized, recover, strict, text_of};

fn file_with(texts: &[&str]) -> String {
    file(
        &(1..)
            .zip(texts)
            .map(|(id, text)| format!("#{id}=A('{text}');\n"))
            .collect::<String>(),
    )
}

fn encoded(label: &str, text: &str) -> Vec<u8> {
    encoding_rs::Encoding::for_label(label.as_bytes())
        .unwrap()
        .encode(text)
        .0
        .into_owned()
}

#[test]
fn a_legacy_code_page_is_detected_and_named() {
    for (label, texts) in [
        ("windows-1252", &["Gehäuse für Ölpumpe", "90°"][..]),
        ("windows-1252", &["Ø12"]),
        ("windows-1251", &["Корпус насоса", "Крышка подшипника"]),
        // The first is valid UTF-8 too.
        ("GBK", &["模", "装配体的零件", "螺栓和螺母"]),
        // The second byte of the last character is a backslash.
        ("Shift_JIS", &["ボルトとナット", "部品表"]),
    ] {
        let bytes = encoded(label, &file_with(texts));
        let model = recover(&bytes);
        assert_eq!(findings(&model), [(Warning, Code::ENCODING)], "{label}");
        assert!(
            model.diagnostics()[0].message().contains(label),
            "{model:?}"
        );
        let normal = normalized(&model).0;
        for (id, text) in (1..).zip(texts) {
            assert_eq!(
                (&*text_of(&model, id), &*text_of(&strict(&normal), id)),
                (*text, *text)
            );
        }
    }
}

#[test]
fn one_stray_byte_does_not_spoil_a_utf8_file() {
    let mut bytes = file_with(&["Öl für Träger, Größe ?"]).into_bytes();
    let stray = bytes.iter().position(|&byte| byte == b'?').unwrap();
    bytes[stray] = 0xD8;
    let model = recover(&bytes);
    assert_eq!(text_of(&model, 1), "Öl für Träger, Größe \u{fffd}");
    assert!(findings(&model).contains(&(Warning, Code::UNDECODABLE_TEXT)));
}

#[test]
fn the_caller_overrides_the_guess() {
    let bytes = encoded("koi8-r", &file_with(&["ось"]));
    assert_eq!(
        text_of(
            &Reader::new()
                .encoding("koi8-r")
                .unwrap()
                .parse(&bytes)
                .unwrap(),
            1
        ),
        "ось"
    );
    let as_utf8 = Reader::new()
        .encoding("utf-8")
        .unwrap()
        .parse(&bytes)
        .unwrap();
    assert!(findings(&as_utf8).contains(&(Warning, Code::UNDECODABLE_TEXT)));
    assert!(Reader::new().encoding("klingon").is_err());
}

#[test]
fn the_header_is_decoded_as_the_data_suggest() {
    let text =
        file_with(&["装配体的零件", "螺栓和螺母"]).replace("FILE_NAME('a'", "FILE_NAME('模'");
    let bytes = encoded("gbk", &text);
    assert_eq!(recover(&bytes).header().name(), "模");
    assert_eq!(Reader::new().stream(&*bytes).unwrap().header().name(), "模");
}

#[test]
fn raw_utf8_conforms_from_edition_3_on() {
    assert_eq!(
        text_of(&strict(&file_at("4;1", "DATA;#1=A('軸');ENDSEC;")), 1),
        "軸"
    );
    assert_eq!(
        findings(&recover(&file_with(&["軸"]))),
        [(Warning, Code::ENCODING)]
    );
}

#[test]
fn utf16_is_read_and_written_back() {
    for mark in ["", "\u{feff}"] {
        for order in [u16::to_le_bytes, u16::to_be_bytes] {
            let text = format!("{mark}{}", file_at("4;1", "DATA;#1=A('軸🔧');ENDSEC;"));
            let bytes: Vec<u8> = text.encode_utf16().flat_map(order).collect();
            let model = recover(&bytes);
            assert_eq!(
                (text_of(&model, 1), findings(&model)),
                ("軸🔧".into(), vec![(Warning, Code::ENCODING)])
            );
            let mut written = Vec::new();
            model.write(&mut written).unwrap();
            assert_eq!(written, bytes);
        }
    }
}

/// The last of `texts`, as read from a file in that encoding from that exporter.
fn guessed(label: &str, exporter: &str, texts: &[&str]) -> String {
    let text = file_with(texts).replace("'','','');", &format!("'','{exporter}','');"));
    let bytes = encoded(label, &text);
    let loaded = text_of(&recover(&bytes), texts.len() as u64);
    let mut stream = Reader::new().stream(&*bytes).unwrap();
    let mut streamed = String::new();
    while let Some(instance) = stream.next_instance().unwrap() {
        streamed = instance
            .params()
            .next()
            .unwrap()
            .as_string()
            .unwrap()
            .into();
    }
    assert_eq!(streamed, loaded);
    loaded
}

#[test]
fn a_short_name_is_read_as_the_exporter_or_escaped_text_suggests() {
    for (label, exporter, escaped, names) in [
        (
            "windows-1251",
            "KOMPAS-3D",
            r"\X2\041E0441044C\X0\",
            ["Вал", "ось", "М8"],
        ),
        (
            "gbk",
            "CAXA 3D",
            r"\X2\96F64EF6\X0\",
            ["轴", "垫片", "盖板"],
        ),
        (
            "euc-kr",
            "Revit 24 (KOR)",
            r"\X2\BCBD\X0\",
            ["문", "기둥", "축"],
        ),
        (
            "shift_jis",
            "Revit 24 (JPN)",
            r"\X2\30CD30B8\X0\",
            ["軸", "壁", "歯車"],
        ),
        (
            "windows-1250",
            "Archicad 26 CZE",
            r"\X2\0159\X0\",
            ["Těleso", "Čep", "Pero těsné"],
        ),
    ] {
        for name in names {
            assert_eq!(guessed(label, exporter, &[name]), name);
            assert_eq!(guessed(label, "", &[escaped, name]), name);
        }
    }
}

#[test]
fn a_short_western_name_stays_western() {
    for name in [
        "Öl",
        "Maß",
        "Fuß",
        "Größe",
        "Tête",
        "Pièce",
        "Añadir",
        "Peça",
        "Lås",
        "Kühler 90°",
    ] {
        for exporter in ["", "KOMPAS-3D"] {
            assert_eq!(guessed("windows-1252", exporter, &[name]), name);
        }
    }
}

#[test]
fn much_text_outweighs_a_hint_and_a_weak_guess_says_so() {
    let long = "Корпус насоса с крышкой подшипника и уплотнением";
    assert_eq!(guessed("windows-1251", "CAXA 3D", &[long]), long);
    let is_weak = |texts: &[&str]| {
        let bytes = encoded("windows-1251", &file_with(texts));
        recover(&bytes).diagnostics()[0]
            .message()
            .contains("little text")
    };
    assert!(is_weak(&["Корпус"; 50]) && !is_weak(&[long]));
}

#[test]
fn the_first_file_name_gives_the_hint_in_a_load_and_in_a_stream() {
    let name = |exporter| format!("FILE_NAME('','',(''),(''),'','{exporter}','');\n");
    let (russian, chinese) = (name("KOMPAS-3D"), name("CAXA 3D"));
    for (early, late) in [(&*russian, &*chinese), ("", &*russian)] {
        let text = format!(
            "ISO-10303-21;HEADER;{early}ENDSEC;DATA;#1=A('ось');ENDSEC;HEADER;{late}ENDSEC;"
        );
        let bytes = encoded("windows-1251", &text);
        assert_eq!(text_of(&recover(&bytes), 1), "ось");
        let mut stream = Reader::new().recover().stream(&*bytes).unwrap();
        let instance = stream.next_instance().unwrap().unwrap();
        assert_eq!(
            instance.params().next().unwrap().as_string().unwrap(),
            "ось"
        );
    }
}
