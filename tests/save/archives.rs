//! Saving a ZIP or gzip file keeps everything but the exchange file's content.

use std::fs;
use std::io::{Cursor, Read, Write};

use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, DateTime, ZipArchive, ZipWriter};

use crate::support::*;

/// A name that `archive` writes as `GBK_NAME`, since the crate `zip` takes only UTF-8.
const PLACEHOLDER: &str = "@@@@.stp";
const GBK_NAME: &[u8] = b"\xC1\xE3\xBC\xFE.stp";
/// Likewise for a second `notes.txt`, since it refuses equal names.
const SECOND_NOTES: &str = "NOTES.TXT";

/// Members with a mode, a date, a comment and an extra field. They are stored, and have data
/// descriptors if the archive is streamed.
fn archive(members: &[(&str, &str)], is_streamed: bool) -> Vec<u8> {
    fn fill(mut writer: ZipWriter<impl Write + std::io::Seek>, members: &[(&str, &str)]) {
        for (index, &(name, content)) in members.iter().enumerate() {
            let mut options = SimpleFileOptions::default()
                .compression_method(CompressionMethod::Stored)
                .unix_permissions(0o750 + index as u32 % 8)
                .last_modified_time(DateTime::from_date_and_time(2020, 2, 3, 4, 5, 6).unwrap())
                .into_full_options()
                .with_file_comment(format!("comment {index}"));
            options.add_extra_field(0x7777, b"extra", false).unwrap();
            if name.ends_with('/') {
                writer.add_directory(name, options).unwrap();
            } else {
                writer.start_file(name, options).unwrap();
                writer.write_all(content.as_bytes()).unwrap();
            }
        }
        writer.set_comment("released on Monday").unwrap();
        writer.finish().unwrap();
    }
    let mut bytes = Vec::new();
    match is_streamed {
        true => fill(ZipWriter::new_stream(&mut bytes), members),
        false => fill(ZipWriter::new(Cursor::new(&mut bytes)), members),
    }
    for (from, to) in [(PLACEHOLDER, GBK_NAME), (SECOND_NOTES, b"notes.txt")] {
        while let Some(at) = memchr::memmem::find(&bytes, from.as_bytes()) {
            bytes[at..at + to.len()].copy_from_slice(to);
        }
    }
    bytes
}

/// All that a reader sees of an archive, with each member's content last.
fn listing(bytes: &[u8]) -> Vec<String> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).unwrap();
    if !archive.has_duplicate_names() {
        archive.validate_header_consistency().unwrap();
    }
    let mut lines = vec![archive.comment().escape_ascii().to_string()];
    for index in 0..archive.len() {
        let mut member = archive.by_index(index).unwrap();
        lines.push(format!(
            "{} {:?} {:?} {:?} {:?} {}",
            member.name_raw().escape_ascii(),
            member.name(),
            member.unix_mode(),
            member.last_modified(),
            member.extra_data(),
            member.comment(),
        ));
        member.read_to_string(lines.last_mut().unwrap()).unwrap();
    }
    lines
}

/// Sets the value from 1 to 22222 in place, and checks that nothing else differs.
fn set_in_place(old: &[u8]) -> Vec<u8> {
    let folder = Folder::new();
    let path = folder.write("x.zip", old);
    expect(0, folder.p21("set -i x.zip 1 0 22222"));
    let new = fs::read(path).unwrap();
    let edit = |line: &String| line.replace("A(1)", "A(22222)");
    assert_eq!(listing(&new), Vec::from_iter(listing(old).iter().map(edit)));
    assert_ne!(listing(&new), listing(old));
    new
}

fn names(bytes: &[u8]) -> Vec<String> {
    let archive = ZipArchive::new(Cursor::new(bytes)).unwrap();
    archive
        .file_names()
        .map(|name| name.unwrap().into())
        .collect()
}

#[test]
fn hidden_members_folders_and_the_comment_stay() {
    let members = [("parts/", ""), ("parts/a.stp", &*text(1)), (".meta", "m")];
    set_in_place(&archive(&members, false));
}

#[test]
fn a_lone_member_keeps_its_name_mode_and_comment() {
    for name in ["a.stp", "zürich.stp", PLACEHOLDER] {
        for is_streamed in [false, true] {
            set_in_place(&archive(&[(name, &text(1))], is_streamed));
        }
    }
}

#[test]
fn other_members_keep_their_place_and_their_bytes() {
    let content = text(1);
    for (place, is_streamed) in (0..3).flat_map(|place| [(place, false), (place, true)]) {
        let mut members = vec![("first.txt", "one"), ("last.bin", "two")];
        members.insert(place, (PLACEHOLDER, &content));
        let old = archive(&members, is_streamed);
        let new = set_in_place(&old);

        let mut archive = ZipArchive::new(Cursor::new(&old)).unwrap();
        let mut starts =
            Vec::from_iter((0..3).map(|i| archive.by_index(i).unwrap().header_start()));
        starts.push(archive.central_directory_start());
        for index in (0..3).filter(|&index| index != place) {
            let record = &old[starts[index] as usize..starts[index + 1] as usize];
            assert!(memchr::memmem::find(&new, record).is_some());
        }
    }
}

#[test]
fn members_with_equal_names_all_stay() {
    let members = [
        ("notes.txt", "older"),
        ("a.stp", &*text(1)),
        (SECOND_NOTES, "newer"),
    ];
    let new = set_in_place(&archive(&members, false));
    // Each name is in a local header and in the directory.
    assert_eq!(memchr::memmem::find_iter(&new, b"notes.txt").count(), 4);
}

#[test]
fn more_than_65535_members_stay() {
    let mut writer = ZipWriter::new(Cursor::new(Vec::new()));
    let stored = SimpleFileOptions::default().compression_method(CompressionMethod::Stored);
    writer.start_file("a.stp", stored).unwrap();
    writer.write_all(text(1).as_bytes()).unwrap();
    (0..66_000).for_each(|number| writer.add_directory(number.to_string(), stored).unwrap());
    let folder = Folder::new();
    let path = folder.write("x.zip", writer.finish().unwrap().into_inner());
    expect(0, folder.p21("set -i x.zip 1 0 2"));
    let mut archive = ZipArchive::new(Cursor::new(fs::read(path).unwrap())).unwrap();
    assert_eq!(archive.len(), 66_001);
    assert!(archive.by_name("65999/").is_ok());
}

/// Whichever byte is damaged, an archive that still reads is saved so that it reads, or not at all.
#[test]
fn a_damaged_archive_is_saved_whole_or_left_alone() {
    let whole = archive(&[("n", "1"), ("a.stp", &text(1)), ("z", "2")], false);
    let folder = Folder::new();
    let directory = ZipArchive::new(Cursor::new(&whole))
        .unwrap()
        .central_directory_start();
    let mut saved = 0;
    for (at, byte) in (directory as usize..whole.len()).flat_map(|at| [(at, 0), (at, 0xFF)]) {
        let mut old = whole.clone();
        old[at] = byte;
        if old == whole || part21::parse(&old).is_err() {
            continue;
        }
        let path = folder.write("x.zip", &old);
        let mut model = part21::open(&path).unwrap();
        model.set(1, 0, 2).unwrap();
        if model.save(&path).is_ok() {
            let mut again = Vec::new();
            part21::open(&path).unwrap().write(&mut again).unwrap();
            assert_eq!(again, edited().as_bytes(), "byte {at}");
            saved += 1;
        } else {
            assert_eq!(fs::read(&path).unwrap(), old, "byte {at}");
        }
    }
    assert!(saved > 0);
}

#[test]
fn a_new_archive_holds_the_name_that_readers_look_for() {
    let folder = Folder::new();
    folder.write("in.stp", text(1));
    for (output, member) in [
        ("house.ifc.zip", "house.ifc"),
        ("Wheel.STEP.ZIP", "Wheel.STEP"),
        ("haus-ö.ifczip", "haus-ö.ifc"),
        ("wheel.stpZ", "wheel.stp"),
        (".draft.stpZ", ".draft.stp"),
        ("v1.2.zip", "ISO-10303.p21"),
    ] {
        expect(0, folder.p21(&format!("set in.stp 1 0 2 -o {output}")));
        assert_eq!(names(&fs::read(folder.path(output)).unwrap()), [member]);
        expect(0, folder.p21(&format!("check {output}")));
    }
}

fn two_exchange_files() -> Folder {
    let folder = Folder::new();
    folder.write(
        "b.zip",
        archive(&[("a.stp", &text(1)), ("b.stp", &text(2))], false),
    );
    folder
}

#[test]
fn header_and_info_choose_the_same_member() {
    let folder = two_exchange_files();
    for command in ["info --json b.zip", "header b.zip"] {
        assert_says(&expect(0, folder.p21(command)), "file 2");
    }
}

#[test]
fn a_new_name_that_chooses_another_member_gets_a_warning() {
    let folder = two_exchange_files();
    for output in ["a.zip", "c.zip"] {
        let printed = expect(0, folder.p21(&format!("set b.zip 1 0 3 -o {output}")));
        assert_says(&printed, "saved as the member b.stp");
    }
    assert_eq!(expect(0, folder.p21("set b.zip 1 0 3 -o b.stpZ")), "");
}

#[test]
fn gzip_keeps_its_name_and_comment() {
    let header = flate2::GzBuilder::new()
        .filename("Wheel.stp")
        .comment("released");
    let mut encoder = header.write(Vec::new(), flate2::Compression::default());
    encoder.write_all(text(1).as_bytes()).unwrap();
    let folder = Folder::new();
    let path = folder.write("x.stpZ", encoder.finish().unwrap());
    expect(0, folder.p21("set -i x.stpZ 1 0 2"));
    let decoder = flate2::read::GzDecoder::new(fs::File::open(path).unwrap());
    let header = decoder.header().unwrap();
    assert_eq!(header.filename(), Some(&b"Wheel.stp"[..]));
    assert_eq!(header.comment(), Some(&b"released"[..]));
}
