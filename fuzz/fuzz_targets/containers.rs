//! A compressed file reads as the plain one does. A damaged container is refused, or gives the same.

#![no_main]

use std::io::{Cursor, Write};

use part21_fuzz::{Reading, forgiving};

fn gzip(text: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(text).unwrap();
    encoder.finish().unwrap()
}

fn zip(text: &[u8]) -> Vec<u8> {
    let mut writer = zip::ZipWriter::new(Cursor::new(Vec::new()));
    writer
        .start_file("a.stp", zip::write::SimpleFileOptions::default())
        .unwrap();
    writer.write_all(text).unwrap();
    writer.finish().unwrap().into_inner()
}

fn load(bytes: &[u8]) -> Option<Reading> {
    forgiving()
        .parse(bytes)
        .ok()
        .map(|model| Reading::of_model(&model))
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some((&[kind, place, change, cut], text)) =
        bytes.split_last_chunk().map(|(text, tail)| (tail, text))
    else {
        return;
    };
    if text.starts_with(b"PK") || text.starts_with(b"\x1F\x8B") {
        // The input is a container of the fuzzer's own making.
        return assert_eq!(
            load(bytes).is_some(),
            Reading::of_stream(&forgiving(), bytes, 100).is_ok()
        );
    }
    let plain = load(text);
    let mut packed = if kind % 2 == 0 { gzip(text) } else { zip(text) };
    assert_eq!(load(&packed), plain);
    assert_eq!(Reading::of_stream(&forgiving(), &packed, 100).ok(), plain);

    let at = if kind % 4 < 2 {
        usize::from(place) % packed.len()
    } else {
        packed.len() - 1 - usize::from(place) % packed.len()
    };
    packed[at] ^= change;
    packed.truncate(
        packed
            .len()
            .saturating_sub(usize::from(cut.saturating_sub(128))),
    );
    // Without its magic number it is no container, and stored text may show through.
    if let Ok(model) = part21::parse(&packed)
        && at >= 4
    {
        assert_eq!(Some(Reading::of_model(&model)), plain);
    }
});
