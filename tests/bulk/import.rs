//! `Import` through the library: progress, shards, reruns and the upgrade from version 1.

use std::fs;
use std::ops::ControlFlow;
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

use part21::bulk::{Import, ImportSummary, Loader};
use part21::express::Library;
use part21::{Code, ErrorKind, Reader, Schema};
use tempfile::{TempDir, tempdir};

use crate::files;

fn vault(count: usize) -> (TempDir, TempDir) {
    let vault = tempdir().unwrap();
    files(vault.path(), count);
    (vault, tempdir().unwrap())
}

fn counts(summary: ImportSummary) -> [u64; 3] {
    [summary.read(), summary.unchanged(), summary.failed()]
}

#[test]
fn progress_counts_each_file_and_names_its_error() {
    let (vault, tables) = vault(5);
    fs::write(vault.path().join("mesh.stp"), "solid mesh").unwrap();
    let steps = Arc::new(Mutex::new(Vec::new()));
    let noted = steps.clone();
    let import = Import::new(tables.path()).progress(move |it| {
        assert_eq!(
            it.error().map(|it| it.code()),
            it.path().ends_with("mesh.stp").then_some(Code::NOT_PART21)
        );
        noted.lock().unwrap().push((it.done(), it.total()));
        ControlFlow::Continue(())
    });
    assert_eq!(counts(import.run([&vault]).unwrap()), [6, 0, 1]);
    assert_eq!(
        *steps.lock().unwrap(),
        [1, 2, 3, 4, 5, 6].map(|done| (done, 6))
    );
}

#[test]
fn a_cancelled_run_keeps_what_it_read() {
    let (vault, tables) = vault(10);
    let import = Import::new(tables.path()).loader(Loader::new(Reader::new()).threads(1));
    let impatient = import.clone().progress(|it| match it.done() {
        4 => ControlFlow::Break(()),
        _ => ControlFlow::Continue(()),
    });
    assert_eq!(
        impatient.run([&vault]).unwrap_err().kind(),
        ErrorKind::Cancelled
    );
    assert_eq!(counts(import.run([&vault]).unwrap()), [6, 4, 0]);
}

#[test]
fn a_panic_while_reading_fails_one_file_until_the_next_run() {
    let (vault, tables) = vault(6);
    let is_first = AtomicBool::new(true);
    let reader = Reader::new().progress(move |_| {
        assert!(!is_first.swap(false, Ordering::SeqCst));
        ControlFlow::Continue(())
    });
    let import = Import::new(tables.path()).loader(Loader::new(reader));
    assert_eq!(counts(import.run([&vault]).unwrap()), [6, 0, 1]);
    assert_eq!(counts(import.run([&vault]).unwrap()), [1, 5, 0]);
}

#[test]
fn shards_from_zero_or_from_one_cover_each_file_once() {
    for first in [0, 1] {
        let (vault, tables) = vault(30);
        let run = |index| {
            Import::new(tables.path())
                .relative_to(vault.path())
                .shard(index, 3)
                .unwrap()
                .run([&vault])
                .unwrap()
        };
        let shares: Vec<_> = (first..first + 3).map(run).map(counts).collect();
        assert!(
            shares
                .iter()
                .all(|&[read, unchanged, _]| read > 0 && unchanged == 0)
        );
        assert_eq!(shares.iter().map(|it| it[0]).sum::<u64>(), 30);
    }
    assert!(Import::new("").shard(4, 3).is_err() && Import::new("").shard(0, 0).is_err());
}

fn copy_folder(from: &Path, to: &Path) {
    fs::create_dir_all(to).unwrap();
    for entry in fs::read_dir(from).unwrap().map(Result::unwrap) {
        let to = to.join(entry.file_name());
        match entry.path().is_dir() {
            true => copy_folder(&entry.path(), &to),
            false => drop(fs::copy(entry.path(), to).unwrap()),
        }
    }
}

/// Never regenerate the fixture: it represents the imports that users already have.
#[test]
fn version_1_is_upgraded_and_a_newer_one_refused() {
    let copy = tempdir().unwrap();
    let fixture = Path::new(env!("CARGO_MANIFEST_DIR")).join("test-data/import-v1");
    copy_folder(&fixture, copy.path());
    let (vault, tables) = (copy.path().join("vault"), copy.path().join("tables"));
    let import = Import::new(&tables).relative_to(&vault);
    let summary = import.run([&vault]).unwrap();
    assert_eq!(summary.diagnostics(), []);
    assert_eq!(counts(summary), [4, 0, 2]);

    // Removing a file reads and copies the other rows of its part, in every table.
    fs::remove_file(vault.join("mesh.stp")).unwrap();
    fs::remove_file(vault.join("cut.stp")).unwrap();
    assert_eq!(import.run([&vault]).unwrap().removed(), 2);
    assert_eq!(counts(import.run([&vault]).unwrap()), [0, 2, 0]);

    fs::write(tables.join(".import/format"), "999\n").unwrap();
    let refusal = import.run([&vault]).unwrap_err().to_string();
    assert!(refusal.contains("format version 999"), "{refusal}");
}

#[test]
fn a_copy_does_not_take_the_rows_of_a_path_that_is_missing() {
    let (vault, tables) = vault(0);
    let [mounted, other] = ["mounted", "other"].map(|name| vault.path().join(name));
    fs::create_dir(&mounted).unwrap();
    files(&mounted, 2);
    let import = Import::new(tables.path());
    import.run([&mounted]).unwrap();
    fs::rename(&mounted, &other).unwrap();
    let summary = import.run([&mounted, &other]).unwrap();
    assert_eq!((summary.read(), summary.removed()), (2, 0));
    assert_eq!(summary.diagnostics()[0].code(), Code::IO);
}

#[test]
fn another_edition_of_a_schema_reads_the_files_again() {
    let (vault, tables) = vault(2);
    let schema = vault.path().join("s.exp");
    let by_reader = || {
        Import::new(tables.path()).loader(Loader::new(
            Reader::new().schema(&Schema::open(&schema).unwrap()),
        ))
    };
    let by_library = || Import::new(tables.path()).schemas(Library::open(&schema).unwrap());
    for import in [&by_reader as &dyn Fn() -> Import, &by_library] {
        for edition in ["", "ENTITY a; END_ENTITY;"] {
            fs::write(&schema, format!("SCHEMA s; {edition} END_SCHEMA;")).unwrap();
            assert_eq!(import().run([&vault]).unwrap().read(), 2);
            assert_eq!(import().run([&vault]).unwrap().read(), 0);
        }
    }
}

#[test]
fn paths_cannot_be_relative_to_a_file() {
    let (vault, tables) = vault(1);
    let file = vault.path().join("001.stp");
    let import = Import::new(tables.path()).relative_to(&file);
    assert_eq!(import.run([&file]).unwrap_err().kind(), ErrorKind::Io);
}
