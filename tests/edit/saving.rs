//! Saving an edited model: replacing the file safely, and files with an unusual layout.

use std::fs;
use std::io::Write;
use std::path::Path;

use part21::{Container, OutputFile, transform};

use crate::support::*;

fn names(folder: &Path) -> Vec<String> {
    let entries = fs::read_dir(folder).unwrap();
    entries
        .map(|entry| entry.unwrap().file_name().into_string().unwrap())
        .collect()
}

#[test]
fn a_file_that_is_not_committed_leaves_no_trace() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.stp");
    fs::write(&path, "old").unwrap();
    let mut file = OutputFile::create(&path).unwrap();
    file.write_all(&[b'x'; 200_000]).unwrap();
    assert_eq!(fs::read(&path).unwrap(), b"old");
    drop(file);
    assert_eq!(fs::read(&path).unwrap(), b"old");
    assert_eq!(names(folder.path()), ["a.stp"]);
}

#[cfg(unix)]
#[test]
fn saving_over_the_input_keeps_its_mode_and_a_link_to_it() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let folder = tempfile::tempdir().unwrap();
    let (path, link) = (folder.path().join("a.stp"), folder.path().join("link.stp"));
    fs::write(&path, file("#1=A(1);")).unwrap();
    fs::set_permissions(&path, fs::Permissions::from_mode(0o640)).unwrap();
    symlink("a.stp", &link).unwrap();
    let mut model = part21::open(&link).unwrap();
    for value in [2, 3] {
        model.set(1, 0, value).unwrap();
        model.save(&link).unwrap();
        assert_eq!(
            fs::read_to_string(&path).unwrap(),
            file(&format!("#1=A({value});"))
        );
    }
    assert_eq!(
        fs::metadata(&path).unwrap().permissions().mode() & 0o777,
        0o640
    );
    assert!(link.is_symlink());
}

#[test]
fn a_transformed_model_is_saved_in_place_with_the_same_compression() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("compressed.stp");
    let mut archive = zip::ZipWriter::new(fs::File::create(&path).unwrap());
    for (name, content) in [
        ("a.stp", file("#5=A();\n#9=B();")),
        ("notes.txt", "notes".into()),
    ] {
        archive
            .start_file(name, zip::write::SimpleFileOptions::default())
            .unwrap();
        archive.write_all(content.as_bytes()).unwrap();
    }
    archive.finish().unwrap();

    let mut model = part21::open(&path).unwrap();
    let _ = transform::renumber(&mut model).unwrap();
    transform::extract(&model, [2])
        .unwrap()
        .save(&path)
        .unwrap();
    let saved = part21::open(&path).unwrap();
    assert_eq!(
        (saved.container(), records(&saved)),
        (Container::Zip, vec!["#2=B();".into()])
    );
    let archive = zip::ZipArchive::new(fs::File::open(&path).unwrap()).unwrap();
    assert!(archive.index_for_name("notes.txt").is_some());
}

/// Runs `p21 set -i` on a file that is larger than the system lets it write.
#[cfg(all(unix, feature = "cli"))]
fn set_with_size_limit(folder: &Path, preamble: &str) -> std::process::Output {
    let (path, old) = (
        folder.join("a.stp"),
        file(&format!("#1=A(1,'{}');", "x".repeat(300_000))),
    );
    fs::write(&path, &old).unwrap();
    let script = format!(r#"{preamble} ulimit -c 0; ulimit -f 200; exec "$0" set -i "$1" 1 0 2"#);
    let mut shell = std::process::Command::new("sh");
    let output = shell
        .args(["-c", &script, env!("CARGO_BIN_EXE_p21")])
        .arg(&path)
        .output()
        .unwrap();
    assert!(fs::read_to_string(&path).unwrap() == old);
    output
}

#[cfg(all(unix, feature = "cli"))]
#[test]
fn a_write_that_fails_part_way_leaves_the_old_file() {
    let folder = tempfile::tempdir().unwrap();
    let output = set_with_size_limit(folder.path(), "trap '' XFSZ;");
    assert_eq!(output.status.code(), Some(2));
    assert!(String::from_utf8_lossy(&output.stderr).contains("cannot write"));
    assert_eq!(names(folder.path()), ["a.stp"]);
}

#[cfg(all(unix, feature = "cli"))]
#[test]
fn a_kill_part_way_leaves_the_old_file() {
    let folder = tempfile::tempdir().unwrap();
    // A signal that the caller ignores stays ignored, and the write then fails instead.
    assert!(!set_with_size_limit(folder.path(), "").status.success());
}

#[test]
fn new_statements_stay_apart_from_a_keyword_that_lacks_its_semicolon() {
    let mut model = part21::parse(b"ISO-10303-21#1=A();ENDSEC;END-ISO-10303-21;").unwrap();
    let header = model.header().clone().with_name("new");
    model.set_header(header).unwrap();
    let mut text = Vec::new();
    model.write(&mut text).unwrap();
    assert_eq!(part21::parse(&text).unwrap().header().name(), "new");

    let mut emptied = read("ISO-10303-21;DATA#1=A();ENDSEC;END-ISO-10303-21;");
    emptied.remove([1]).unwrap();
    assert_eq!(read(bytes(&emptied)).len(), 0);

    let mut first = read("ISO-10303-21;HEADER#1=A();ENDSEC;END-ISO-10303-21;");
    let other = read(framed("3;1", "", "DATA('a',('S'));#1=B();ENDSEC;"));
    part21::transform::merge(&mut first, [&other]).unwrap();
    assert_eq!(records(&read(bytes(&first))), ["#1=A();", "#2=B();"]);
}

#[test]
fn no_edit_makes_an_anchor_that_cannot_be_saved() {
    let text = b"ISO-10303-21;ANCHOR;<a>=#1;ENDSEC;DATA;#0=A();#1=A();ENDSEC;END-ISO-10303-21;";
    let mut model = part21::parse(text).unwrap();
    assert!(model.redirect(1, 0).is_err());
    model.write(Vec::new()).unwrap();
}

#[test]
fn changing_anchors_keeps_a_header_section_between_them() {
    let name = "FILE_NAME('kept','',(''),(''),'','','');";
    for opening in [
        format!("HEADER;ANCHOR;<a>=#1;{name}ENDSEC;ANCHOR;<b>=#1;ENDSEC;"),
        format!("ANCHOR;<a>=#1;ENDSEC;HEADER;{name}ENDSEC;REFERENCE;#2=<b.stp>;ENDSEC;"),
        format!("HEADER;ENDSEC ANCHOR;<a>=#1;ENDSEC;{name}ENDSEC;ANCHOR;ENDSEC;"),
        format!("HEADER;{name}ENDSEC;ANCHOR;<a>=#1;ENDSEC;HEADER;ENDSEC;"),
    ] {
        let mut model = read(format!(
            "ISO-10303-21;{opening}DATA;#1=A();ENDSEC;END-ISO-10303-21;"
        ));
        let anchors = [part21::Anchor::new("new", part21::InstanceId::from(1))];
        let header = model.header().clone().with_anchors(anchors.clone());
        model.set_header(header).unwrap();
        let again = read(bytes(&model));
        assert_eq!(again.header().name(), "kept", "{opening}");
        assert_eq!(again.header().anchors(), anchors, "{opening}");
        assert_eq!(again.header().references(), model.header().references());
    }
}

#[test]
fn a_first_data_section_follows_a_header_that_is_out_of_order() {
    let mut model = read(
        "ISO-10303-21;ANCHOR;<a>=1;ENDSEC;\
         HEADER;FILE_NAME('kept','',(''),(''),'','','');ENDSEC;END-ISO-10303-21;",
    );
    model.add(part21::Record::new("A", [])).unwrap();
    let again = read(bytes(&model));
    assert_eq!((again.header().name(), again.len()), ("kept", 1));
}

#[test]
fn a_record_gets_its_missing_semicolon_where_an_edit_would_hide_its_end() {
    let mut scoped = model("#1=&SCOPE\n#2=A()\n#3=A();\nENDSCOPE B();");
    scoped.remove([3]).unwrap();
    assert_eq!(ids(&read(bytes(&scoped))), [2, 1]);

    let mut first = read(framed("3;1", "", "DATA('a',('S'));#1=A()DATA;ENDSEC;"));
    let other = model("#1=B();");
    part21::transform::merge(&mut first, [&other]).unwrap();
    assert_eq!(records(&first), ["#1=A();", "#2=B();"]);

    let mut plain = model("#1=A()\n#2=A(1);");
    plain.set(2, 0, 2).unwrap();
    assert_eq!(text(&plain), file("#1=A()\n#2=A(2);"));
}
