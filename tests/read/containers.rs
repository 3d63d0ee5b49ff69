//! Reading and saving gzip and ZIP.

use std::fs;
use std::io::{Cursor, Write};

use part21::{Code, Container, Reader, Severity};

use crate::{file, findings, records, recover, strict};

pub fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

pub fn zip(members: &[(&str, &str)]) -> Vec<u8> {
    let mut writer = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in members {
        writer
            .start_file(name, zip::write::SimpleFileOptions::default())
            .unwrap();
        writer.write_all(content.as_bytes()).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

#[test]
fn containers_are_detected_from_their_bytes() {
    let (text, other) = (file("#1=A();"), file("#2=B();"));
    let (first, second) = text.as_bytes().split_at(50);
    for (bytes, container) in [
        (gzip(text.as_bytes()), Container::Gzip),
        ([gzip(first), gzip(second)].concat(), Container::Gzip),
        (
            zip(&[("part.stp", &other), ("ISO-10303.p21", &text)]),
            Container::Zip,
        ),
        (
            zip(&[
                ("readme.txt", "hello"),
                ("__MACOSX/._a.ifc", "?"),
                ("in/a.IFC", &text),
            ]),
            Container::Zip,
        ),
    ] {
        let model = strict(&bytes);
        assert_eq!(
            (records(&model), model.container()),
            (vec!["#1=A();".into()], container)
        );
        let mut stream = Reader::new().stream(&*bytes).unwrap();
        assert_eq!(
            stream.next_instance().unwrap().unwrap().to_string(),
            "#1=A();"
        );
    }
}

#[test]
fn an_archive_with_two_candidate_files_is_refused() {
    let error = part21::parse(&zip(&[("a.stp", ""), ("b.stp", "")])).unwrap_err();
    assert!(error.to_string().contains("a.stp, b.stp"), "{error}");
}

#[test]
fn a_wrong_checksum_is_an_error_even_after_the_last_line() {
    let mut bytes = gzip(file("#1=A();").as_bytes());
    let checksum = bytes.len() - 6;
    bytes[checksum] ^= 1;
    assert_eq!(
        findings(&recover(&bytes)),
        [(Severity::Error, Code::CONTAINER)]
    );
    let drain = || {
        let mut stream = Reader::new().stream(&*bytes)?;
        while stream.next_instance()?.is_some() {}
        Ok::<(), part21::Error>(())
    };
    assert_eq!(
        drain().unwrap_err().diagnostics()[0].code(),
        Code::CONTAINER
    );
}

#[test]
fn the_extension_chooses_the_container() {
    let (folder, text) = (tempfile::tempdir().unwrap(), file("#1=A();"));
    for (name, container) in [
        ("a.stp", Container::Plain),
        ("a.stp.gz", Container::Gzip),
        ("a.stpZ", Container::Zip),
        ("a.ifczip", Container::Zip),
        ("a.zip", Container::Zip),
    ] {
        strict(&text).save(folder.path().join(name)).unwrap();
        let model = part21::open(folder.path().join(name)).unwrap();
        assert_eq!((model.container(), model.len()), (container, 1));
    }
}

#[test]
fn saving_in_place_keeps_the_container_and_its_other_members() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("packed.stp");
    fs::write(
        &path,
        zip(&[
            ("ISO-10303.p21", &file("#1=A(1);")),
            ("drawing.txt", "sheet 1"),
        ]),
    )
    .unwrap();
    let mut model = part21::open(&path).unwrap();
    model.set(1, 0, 2).unwrap();
    model.save(&path).unwrap();
    assert_eq!(records(&part21::open(&path).unwrap()), ["#1=A(2);"]);
    let mut archive = zip::ZipArchive::new(fs::File::open(&path).unwrap()).unwrap();
    assert_eq!(
        std::io::read_to_string(archive.by_name("drawing.txt").unwrap()).unwrap(),
        "sheet 1"
    );
}

#[test]
fn all_text_before_the_damage_is_read_whatever_the_buffer() {
    let text = file(
        &(1..=40)
            .map(|id| format!("#{id}=A({});\n", id * 7919))
            .collect::<String>(),
    );
    let mut bytes = gzip(text.as_bytes());
    let whole = bytes.len();
    bytes[whole * 3 / 4..].fill(0xFF);
    let model = recover(&bytes);
    assert!(
        model.len() > 10 && findings(&model).contains(&(Severity::Error, Code::CONTAINER)),
        "{model:?}"
    );
    let mut stream = Reader::new().recover().stream(&*bytes).unwrap();
    let streamed = std::iter::from_fn(|| {
        stream
            .next_instance()
            .unwrap()
            .map(|instance| instance.to_string())
    });
    assert_eq!(streamed.collect::<Vec<_>>(), records(&model));

    let error = part21::parse(&bytes[..12]).unwrap_err();
    assert!(
        error.to_string().contains("the packed data is damaged"),
        "{error}"
    );
}

/// From 4 MiB on, scanning overlaps inflating, into memory of the size that the container states.
#[test]
fn a_large_gzip_reads_alike_whatever_size_it_states() {
    let filler = "x".repeat(2000);
    let record = |id| format!("#{id}=A('{filler}',#{},(1.,{id}));\n", id % 3300 + 1);
    let text = file(&(1..=3300).map(record).collect::<String>());
    let stored = |bytes: &[u8]| {
        let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::none());
        encoder.write_all(bytes).unwrap();
        encoder.finish().unwrap()
    };
    let expected = records(&part21::parse(text.as_bytes()).unwrap());
    let whole = stored(text.as_bytes());
    // The size at the end of a gzip is that of its last member only.
    let (first, second) = text.as_bytes().split_at(1_500_000);
    for bytes in [&whole, &[stored(first), stored(second)].concat()] {
        let model = part21::parse(bytes).unwrap();
        assert!(records(&model) == expected && model.diagnostics().is_empty());
    }
    let mut overstated = whole.clone();
    *overstated.last_chunk_mut().unwrap() = 9_000_000_u32.to_le_bytes();
    let mut wrong_checksum = whole.clone();
    wrong_checksum[whole.len() - 6] ^= 1;
    for bytes in [overstated, wrong_checksum] {
        let model = Reader::new().recover().parse(&bytes).unwrap();
        let codes: Vec<_> = model
            .diagnostics()
            .iter()
            .map(|found| found.code())
            .collect();
        assert!(records(&model) == expected);
        assert_eq!(codes, [Code::CONTAINER]);
    }
}
