//! Saving over a ZIP or gzip file changes only the exchange file in it, and a failed save changes
//! nothing. The input is the archive, or the text of a file that is first put into one.

#![no_main]

use std::fs;
use std::io::{Cursor, Read, Write};

use part21::Record;
use part21_fuzz::{FOLDER, content_rng, fit_for_terminal, records};
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipArchive, ZipWriter};

fn archive(text: &[u8], rng: &mut fastrand::Rng) -> Vec<u8> {
    let mut names = [
        "a.stp",
        "notes.txt",
        ".hidden.stp",
        "parts/b.stp",
        "ISO-10303.p21",
        "é.ifc",
    ];
    rng.shuffle(&mut names);
    let mut writer = ZipWriter::new(Cursor::new(Vec::new()));
    for name in &names[..rng.usize(1..4)] {
        let method = [CompressionMethod::Stored, CompressionMethod::Deflated][rng.usize(..2)];
        let options = SimpleFileOptions::default().compression_method(method);
        writer
            .start_file(*name, options.large_file(rng.bool()))
            .unwrap();
        writer.write_all(text).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

/// The name and the stored bytes of each member, as another reader sees them.
fn members(bytes: &[u8]) -> Option<Vec<(Vec<u8>, Vec<u8>)>> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).ok()?;
    let member = |index| {
        let (mut member, mut content) = (archive.by_index_raw(index).ok()?, Vec::new());
        member.read_to_end(&mut content).ok()?;
        Some((member.name_raw().to_vec(), content))
    };
    (0..ZipArchive::new(Cursor::new(bytes)).ok()?.len())
        .map(member)
        .collect()
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut rng = content_rng(bytes);
    let old = match bytes.starts_with(b"ISO") {
        true => archive(bytes, &mut rng),
        false => bytes.to_vec(),
    };
    let path = FOLDER.path().join("a.zip");
    fs::write(&path, &old).unwrap();
    // The encoding is named, since an edit can change what is guessed.
    let reader = part21::Reader::new().encoding("latin1").unwrap();
    let Some(mut model) = fit_for_terminal(reader.open(&path)) else {
        return;
    };
    let _ = model.add(Record::new("ADDED", ["é".into()]));
    let target = path.with_file_name(["a.zip", "a.zip", "a.stpZ", "a.stp.gz"][rng.usize(..4)]);
    if fit_for_terminal(model.save(&target)).is_none() {
        return assert!(fs::read(&path).unwrap() == old);
    }
    assert_eq!(records(&reader.open(&target).unwrap()), records(&model));
    if target != path {
        assert!(fs::read(&path).unwrap() == old);
        fs::remove_file(target).unwrap();
    } else if let Some(before) = members(&old).filter(|_| old.starts_with(b"PK")) {
        let after = members(&fs::read(&path).unwrap()).unwrap();
        assert!(
            before
                .iter()
                .map(|it| &it.0)
                .eq(after.iter().map(|it| &it.0))
        );
        assert!(before.iter().zip(&after).filter(|(a, b)| a != b).count() <= 1);
    }
});
