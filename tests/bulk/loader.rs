//! `Loader`: failures, threads and the memory budget.

use std::fs;
use std::io::Write;
use std::panic::catch_unwind;
use std::path::PathBuf;
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
use std::sync::{Barrier, Mutex};
use std::time::Duration;

use flate2::{Compression, write::GzEncoder};
use part21::bulk::Loader;
use part21::{ErrorKind, Reader};

use crate::{files, text};

fn loader() -> Loader {
    Loader::new(Reader::new()).threads(4)
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::default());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

/// The most models that were loaded at once.
fn most_at_once(loader: &Loader, paths: &[PathBuf]) -> usize {
    let (now, most) = (AtomicUsize::new(0), AtomicUsize::new(0));
    loader.for_each(paths, |_, model| {
        model.unwrap();
        most.fetch_max(now.fetch_add(1, SeqCst) + 1, SeqCst);
        std::thread::sleep(Duration::from_millis(20));
        now.fetch_sub(1, SeqCst);
    });
    most.into_inner()
}

#[test]
fn each_path_gives_its_model_or_its_failure_once() {
    let folder = tempfile::tempdir().unwrap();
    let good = files(folder.path(), 30);
    let bad = ["missing.stp", "cut.stp", "bomb.stp.gz", ""].map(|name| folder.path().join(name));
    fs::write(&bad[1], &text(9)[..60]).unwrap();
    fs::write(&bad[2], gzip(&[b' '; 1 << 20]).repeat(80)).unwrap();

    let seen = Mutex::new(Vec::new());
    loader().for_each(bad.iter().chain(&good), |path, model| {
        seen.lock()
            .unwrap()
            .push((path, model.map(|it| it.len()).map_err(|it| it.kind())));
    });
    let failures = [
        ErrorKind::Io,
        ErrorKind::InvalidFile,
        ErrorKind::Limit,
        ErrorKind::Io,
    ];
    let mut expected: Vec<_> = good
        .iter()
        .zip((1..).map(Ok))
        .chain(bad.iter().zip(failures.map(Err)))
        .collect();
    let mut seen = seen.into_inner().unwrap();
    expected.sort_by_key(|it| it.0);
    seen.sort_by_key(|it| it.0);
    assert_eq!(seen, expected);
}

#[test]
fn files_are_loaded_concurrently() {
    let folder = tempfile::tempdir().unwrap();
    let (all_four, passed) = (Barrier::new(4), AtomicUsize::new(0));
    loader().for_each(files(folder.path(), 8), |_, _| {
        passed.fetch_add(all_four.wait().is_leader().into(), SeqCst);
    });
    assert_eq!(passed.into_inner(), 2);
}

#[test]
fn the_budget_counts_decompressed_text_and_admits_a_larger_file_alone() {
    let folder = tempfile::tempdir().unwrap();
    let text = text(3) + &" ".repeat(50_000);
    let (plain, compressed) = (folder.path().join("a.stp"), folder.path().join("a.stp.gz"));
    fs::write(&plain, &text).unwrap();
    // The size at the end of this gzip is that of its last member only.
    fs::write(&compressed, [gzip(text.as_bytes()), gzip(b" ")].concat()).unwrap();
    for path in [plain, compressed] {
        let paths = vec![path; 8];
        assert!(most_at_once(&loader().memory(7 * text.len() as u64), &paths) <= 2);
        assert_eq!(most_at_once(&loader().memory(1), &paths), 1);
    }
}

#[test]
fn a_failure_of_the_caller_ends_an_endless_run() {
    let calls = AtomicUsize::new(0);
    let outcome = loader().try_for_each(std::iter::repeat("test-data/bracket.stp"), |_, _| {
        if calls.fetch_add(1, SeqCst) == 10 {
            Err("enough")
        } else {
            Ok(())
        }
    });
    assert_eq!(outcome, Err("enough"));
}

#[test]
fn a_panic_of_the_caller_frees_the_threads_that_wait_for_memory() {
    let calls = AtomicUsize::new(0);
    let outcome = catch_unwind(|| {
        let paths = std::iter::repeat("test-data/bracket.stp");
        loader()
            .memory(1)
            .for_each(paths, |_, _| assert_ne!(calls.fetch_add(1, SeqCst), 3));
    });
    assert!(outcome.is_err());
}

#[test]
fn the_first_duplicates_are_listed_whether_a_file_is_loaded_or_streamed() {
    let text = "ISO-10303-21;HEADER;ENDSEC;REFERENCE;#3=<a#c>;#1=<a#a>;ENDSEC;DATA;
        #1=A();#2=A();#2=B();#2=C();#3=A();ENDSEC;END-ISO-10303-21;";
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, text).unwrap();
    for memory in [1, 1 << 30] {
        let reader = Reader::new().limits(part21::Limits::new().repeats(2));
        let loader = Loader::new(reader).memory(memory);
        let found = loader.check([file.path()]).next().unwrap().1.unwrap();
        let duplicates = found
            .iter()
            .filter(|it| it.code() == part21::Code::DUPLICATE_ID);
        let listed: Vec<_> = duplicates.map(|it| (it.instance(), it.omitted())).collect();
        assert_eq!(listed, [(Some(1.into()), 0), (Some(2.into()), 2)]);
    }
}
