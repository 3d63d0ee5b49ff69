//! Following external references.

use std::fs;

use part21::{ErrorKind, Links, LocalFiles, Reader, Resolver};

use crate::{containers, file, file_at, strict};

fn with_anchors(anchors: &str) -> String {
    file_at(
        "4;2",
        &format!(
            "ANCHOR;{anchors}ENDSEC;REFERENCE;#9=<../old%20one.stp#5>;ENDSEC;DATA;#1=BOLT();ENDSEC;"
        ),
    )
}

#[test]
fn references_are_followed_through_anchors_and_folders() {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("lib")).unwrap();
    let library = with_anchors("<m8>=#1;<nut>=#9;<width>=2.5;<a>=<#b>;<b>=<#a>;");
    fs::write(folder.path().join("lib/bolts.stp"), library).unwrap();
    fs::write(folder.path().join("old one.stp"), file("#5=NUT();")).unwrap();
    let root = file("");
    let root = strict(&root);
    let mut links = Links::new(
        &root,
        Reader::new(),
        LocalFiles::beside(folder.path().join("root.stp")),
    );
    assert_eq!(
        links
            .follow("lib/bolts.stp#m8")
            .unwrap()
            .instance()
            .unwrap()
            .type_name(),
        "BOLT"
    );
    assert_eq!(
        links
            .follow("./lib/bolts.stp#nut")
            .unwrap()
            .instance()
            .unwrap()
            .type_name(),
        "NUT"
    );
    assert_eq!(
        links.follow("lib/bolts.stp#width").unwrap().item(),
        &2.5.into()
    );
    for nowhere in [
        "lib/bolts.stp#a",
        "lib/bolts.stp#m9",
        "lib/bolts.stp#7",
        "lib/bolts.stp",
    ] {
        assert_eq!(
            links.follow(nowhere).unwrap_err().kind(),
            ErrorKind::NotFound,
            "{nowhere}"
        );
    }
}

#[test]
fn members_of_the_archive_need_no_files() {
    let bytes = containers::zip(&[
        ("ISO-10303.p21", &file("")),
        ("lib/a.stp", &with_anchors("<m8>=#1;")),
    ]);
    let (root, folder) = (strict(&bytes), tempfile::tempdir().unwrap());
    let mut links = Links::new(
        &root,
        Reader::new(),
        LocalFiles::beside(folder.path().join("root.zip")),
    );
    assert!(links.follow("lib/a.stp#m8").unwrap().instance().is_some());
}

#[test]
fn local_files_stay_under_the_folder() {
    let folder = tempfile::tempdir().unwrap();
    let (inside, outside) = (
        folder.path().join("inside"),
        folder.path().join("outside.stp"),
    );
    fs::create_dir(&inside).unwrap();
    fs::write(&outside, file("")).unwrap();
    let mut uris = vec![
        "../outside.stp".into(),
        "%2E%2E/outside.stp".into(),
        outside.display().to_string(),
    ];
    uris.push(format!("file://{}", outside.display()));
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink(&outside, inside.join("link.stp")).unwrap();
        uris.push("link.stp".into());
    }
    for uri in uris {
        let error = LocalFiles::beside(inside.join("root.stp"))
            .fetch(&uri)
            .unwrap_err();
        assert_eq!(error.kind(), std::io::ErrorKind::PermissionDenied, "{uri}");
    }
}
