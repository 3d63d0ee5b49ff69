//! Replacing a file, on every system.

use std::fs;
use std::io::Read;

use crate::support::*;

#[test]
fn a_file_that_its_user_cannot_write_is_refused() {
    let folder = Folder::new();
    let path = folder.write("a.stp", text(1));
    let mut permissions = fs::metadata(&path).unwrap().permissions();
    permissions.set_readonly(true);
    fs::set_permissions(&path, permissions).unwrap();
    for destination in ["-i", "-o a.stp"] {
        let output = folder.p21_as_user(&format!("set a.stp 1 0 2 {destination}"));
        assert_says(&expect(2, output), "cannot write a.stp");
        assert_eq!(folder.read("a.stp"), text(1));
    }
    expect(0, folder.p21_as_user("set a.stp 1 0 2 -o b.stp"));
}

#[test]
fn a_file_that_is_open_is_replaced_and_its_reader_sees_the_old_content() {
    let folder = Folder::new();
    let mut open = fs::File::open(folder.write("a.stp", text(1))).unwrap();
    expect(0, folder.p21(SET_IN_PLACE));
    assert_eq!(folder.read("a.stp"), edited());
    let mut old = String::new();
    open.read_to_string(&mut old).unwrap();
    assert_eq!(old, text(1));
    drop(open);
    assert_eq!(fs::read_dir(folder.path("")).unwrap().count(), 1);
}

#[test]
#[allow(unsafe_code)]
fn a_mapped_model_is_saved_over_its_file() {
    let folder = Folder::new();
    let padding = " ".repeat(1 << 20);
    let path = folder.write("a.stp", text(1) + &padding);
    // SAFETY: the file is only replaced, not changed.
    let mut model = unsafe { part21::Reader::new().map(&path) }.unwrap();
    model.set(1, 0, 2).unwrap();
    for _ in 0..2 {
        model.save(&path).unwrap();
        assert!(folder.read("a.stp") == edited() + &padding);
    }
}

#[test]
fn another_hard_link_keeps_the_old_content() {
    let folder = Folder::new();
    fs::hard_link(folder.write("a.stp", text(1)), folder.path("b.stp")).unwrap();
    expect(0, folder.p21(SET_IN_PLACE));
    assert_eq!(
        [folder.read("a.stp"), folder.read("b.stp")],
        [edited(), text(1)]
    );
}

#[test]
fn saving_to_the_null_device_works() {
    let folder = Folder::new();
    folder.write("a.stp", text(1));
    let null = if cfg!(windows) { "NUL" } else { "/dev/null" };
    expect(0, folder.p21(&format!("set a.stp 1 0 2 -o {null}")));
    assert_eq!(fs::read_dir(folder.path("")).unwrap().count(), 1);
}

#[cfg(windows)]
#[test]
fn a_file_that_another_program_holds_is_left_alone() {
    use std::os::windows::fs::OpenOptionsExt;
    const SHARE_READ: u32 = 1;
    const SHARE_WRITE: u32 = 2;
    for sharing in [SHARE_READ, SHARE_READ | SHARE_WRITE] {
        let folder = Folder::new();
        let path = folder.write("a.stp", text(1));
        let _held = fs::File::options()
            .read(true)
            .share_mode(sharing)
            .open(path)
            .unwrap();
        assert_says(&expect(2, folder.p21(SET_IN_PLACE)), "cannot write a.stp");
        assert_eq!(folder.read("a.stp"), text(1));
        assert_eq!(fs::read_dir(folder.path("")).unwrap().count(), 1);
    }
}

#[cfg(unix)]
#[test]
fn the_owner_and_every_bit_of_the_mode_stay() {
    use std::os::unix::fs::MetadataExt;
    let folder = Folder::new();
    let path = folder.write("a.stp", text(1));
    // This gives the file away, which would clear the set-ID bits if it came later.
    expect(0, folder.p21_as_user("check a.stp"));
    folder.set_mode("a.stp", 0o6750);
    let facts = || {
        fs::metadata(&path)
            .map(|it| (it.uid(), it.gid(), it.mode()))
            .unwrap()
    };
    let before = facts();
    for run in [Folder::p21, Folder::p21_as_user] {
        expect(0, run(&folder, SET_IN_PLACE));
        assert_eq!(facts(), before);
    }
}

#[cfg(unix)]
#[test]
fn a_read_only_folder_is_named_as_the_cause() {
    let folder = Folder::new();
    folder.write("closed/a.stp", text(1));
    folder.set_mode("closed", 0o555);
    let output = folder.p21_as_user("set -i closed/a.stp 1 0 2");
    folder.set_mode("closed", 0o755);
    assert_says(&expect(2, output), "no new file can be made in its folder");
}

#[cfg(unix)]
#[test]
fn saving_into_a_folder_that_cannot_be_listed_works() {
    let folder = Folder::new();
    folder.write("drop/a.stp", text(1));
    folder.set_mode("drop", 0o333);
    let output = folder.p21_as_user("set -i drop/a.stp 1 0 2");
    folder.set_mode("drop", 0o755);
    expect(0, output);
    assert_eq!(folder.read("drop/a.stp"), edited());
}
