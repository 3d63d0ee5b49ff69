//! An import keeps the rows of files that are only temporarily unavailable.

use std::collections::BTreeSet;
use std::ffi::OsString;
use std::fs;

use crate::support::*;

const IMPORT: &str = "import vault -o tables";

/// A vault of six files, and its tables.
fn imported() -> Folder {
    let folder = Folder::new();
    for number in 0..6 {
        folder.write(&format!("vault/a/{number}.stp"), text(number));
    }
    expect(0, folder.p21(IMPORT));
    folder
}

/// The Parquet files of the table `files`. They never change, so the same names are the same rows.
fn parts(folder: &Folder) -> BTreeSet<OsString> {
    let entries = fs::read_dir(folder.path("tables/files")).unwrap();
    entries.map(|entry| entry.unwrap().file_name()).collect()
}

#[test]
fn an_empty_mount_point_keeps_its_rows_until_removal_is_confirmed() {
    let folder = imported();
    let before = parts(&folder);
    fs::rename(folder.path("vault/a"), folder.path("unmounted")).unwrap();
    for shard in ["", " --shard 0/2", " --shard 1/2"] {
        let printed = expect(2, folder.p21(&format!("{IMPORT}{shard}")));
        assert_says(&printed, "all-files-gone");
        assert_says(&printed, "confirm-removal");
        assert_eq!(parts(&folder), before);
    }
    let printed = expect(0, folder.p21(&format!("{IMPORT} --confirm-removal")));
    assert_says(&printed, "6 removed");
    assert_says(&expect(0, folder.p21(IMPORT)), "0 files");
}

#[test]
fn a_stray_file_in_a_mount_point_does_not_let_a_later_run_remove_the_rest() {
    let folder = imported();
    let before = parts(&folder);
    fs::rename(folder.path("vault/a"), folder.path("vault/.snapshot")).unwrap();
    folder.write("vault/stray.stp", text(99));
    for _ in 0..2 {
        expect(2, folder.p21(IMPORT));
        assert_eq!(parts(&folder), before);
    }
}

#[test]
fn an_empty_mount_point_inside_a_vault_stops_no_other_path() {
    let folder = imported();
    folder.write("vault/b.stp", text(7));
    expect(0, folder.p21(IMPORT));
    fs::rename(folder.path("vault/a"), folder.path("unmounted")).unwrap();
    fs::create_dir(folder.path("vault/a")).unwrap();
    folder.write("vault/c.stp", text(8));
    let printed = expect(2, folder.p21(&format!("{IMPORT} vault/a --json")));
    assert_says(&printed.replace(' ', ""), r#""read":1,"#);
    assert_says(&printed.replace(' ', ""), r#""removed":0,"#);
}

#[test]
fn renaming_all_files_needs_no_confirmation() {
    let folder = imported();
    fs::rename(folder.path("vault/a"), folder.path("vault/b")).unwrap();
    assert_says(&expect(0, folder.p21(IMPORT)), "6 removed");
}

#[test]
fn a_shard_may_lose_all_its_files_while_another_has_one() {
    let folder = imported();
    for number in 1..6 {
        fs::remove_file(folder.path(format!("vault/a/{number}.stp"))).unwrap();
    }
    for index in 0..4 {
        expect(0, folder.p21(&format!("{IMPORT} --shard {index}/4")));
    }
    let printed = expect(0, folder.p21(IMPORT));
    assert!(!printed.contains("removed"), "{printed}");
}

#[cfg(unix)]
#[test]
fn a_file_that_cannot_be_read_keeps_its_rows() {
    // The second is a folder that can be listed but not entered.
    for (name, forbidden, usual) in [("vault/a/1.stp", 0, 0o644), ("vault/a", 0o444, 0o755)] {
        let folder = imported();
        let before = parts(&folder);
        folder.set_mode(name, forbidden);
        let printed = expect(1, folder.p21_as_user(IMPORT));
        folder.set_mode(name, usual);
        assert_eq!(parts(&folder), before);
        assert_says(&printed, "warning[rows-kept]");
        assert_says(&expect(0, folder.p21_as_user(IMPORT)), "6 unchanged");
    }
}

#[cfg(windows)]
#[test]
fn a_file_that_another_program_has_locked_keeps_its_rows() {
    use std::os::windows::fs::OpenOptionsExt;
    let folder = imported();
    let before = parts(&folder);
    let path = folder.write("vault/a/1.stp", text(77));
    let lock = fs::File::options().read(true).share_mode(0).open(path);
    assert_says(&expect(1, folder.p21(IMPORT)), "rows-kept");
    assert_eq!(parts(&folder), before);
    drop(lock);
    assert_says(&expect(0, folder.p21(IMPORT)), "1 read");
}

#[test]
fn a_run_leaves_no_workspace() {
    let folder = imported();
    let entries = fs::read_dir(folder.path("tables/.import")).unwrap();
    let names = entries.map(|it| it.unwrap().file_name());
    let left: Vec<_> = names
        .filter(|name| name.as_encoded_bytes().starts_with(b"p21-"))
        .collect();
    assert!(left.is_empty(), "{left:?}");
}
