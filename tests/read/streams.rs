//! Streaming, progress reports and cancelling.

use std::io::{self, Read};
use std::ops::ControlFlow;
use std::sync::{Arc, Mutex};

use part21::{ErrorKind, Reader};

use crate::file;

fn large_file() -> String {
    file(
        &(1..=30_000)
            .map(|id| format!("#{id}=POINT('{:60}',#1);\n", ""))
            .collect::<String>(),
    )
}

#[test]
fn the_header_needs_only_the_start_of_the_input() {
    let text = large_file();
    let mut input = text.as_bytes();
    assert_eq!(
        Reader::new().stream(&mut input).unwrap().header().schemas(),
        ["S"]
    );
    assert!(text.len() - input.len() < 100_000);
}

#[test]
fn an_error_comes_in_file_order_and_ends_the_stream() {
    let text = file("#1=A(#3);\n#2=B(?);\n#3=C();");
    let mut stream = Reader::new().stream(text.as_bytes()).unwrap();
    let first = stream.next_instance().unwrap().unwrap();
    assert_eq!(first.references().collect::<Vec<_>>(), [3.into()]);
    assert_eq!(
        (first.referrers().count(), first.section().is_some()),
        (0, true)
    );
    assert_eq!(
        stream.next_instance().unwrap_err().instance(),
        Some(2.into())
    );
    assert!(stream.next_instance().unwrap().is_none());
}

#[test]
fn an_io_error_is_not_taken_for_the_end_of_the_file() {
    struct Failing;
    impl Read for Failing {
        fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
            Err(io::Error::other("unplugged"))
        }
    }
    let text = file("#1=A();\n#2=B();");
    let input = || text.as_bytes()[..text.find("#2").unwrap()].chain(Failing);
    assert_eq!(
        Reader::new().recover().read(input()).unwrap_err().kind(),
        ErrorKind::Io
    );
    let mut stream = Reader::new().recover().stream(input()).unwrap();
    assert!(stream.next_instance().unwrap().is_some());
    assert_eq!(stream.next_instance().unwrap_err().kind(), ErrorKind::Io);
}

#[test]
fn progress_rises_to_the_total() {
    let (text, seen) = (large_file(), Arc::new(Mutex::new(Vec::new())));
    let reports = Arc::clone(&seen);
    let reader = Reader::new().progress(move |progress| {
        reports.lock().unwrap().push(progress.done());
        ControlFlow::Continue(())
    });
    reader.parse(text.as_bytes()).unwrap();
    let seen = seen.lock().unwrap();
    assert!(
        seen.len() > 3 && seen.is_sorted() && seen.last() == Some(&(text.len() as u64)),
        "{seen:?}"
    );
}

#[test]
fn a_load_or_a_stream_can_be_cancelled() {
    let text = large_file();
    let reader = Reader::new().progress(|progress| match progress.done() {
        ..200_000 => ControlFlow::Continue(()),
        _ => ControlFlow::Break(()),
    });
    assert_eq!(
        reader.parse(text.as_bytes()).unwrap_err().kind(),
        ErrorKind::Cancelled
    );
    let mut stream = reader.stream(text.as_bytes()).unwrap();
    let error = (0..30_000)
        .find_map(|_| stream.next_instance().err())
        .unwrap();
    assert_eq!(error.kind(), ErrorKind::Cancelled);
}

#[test]
fn a_stream_and_a_load_cap_repeated_diagnostics_alike() {
    assert_listed_alike(&file("#1=A(1\nFILE_SCHEMA(('S'));"));
    assert_listed_alike(&crate::file_at(
        "3;1",
        "DATA;#1=A(@PI);#2=&SCOPE ENDSCOPE B();ENDSEC;",
    ));
}

fn assert_listed_alike(text: &str) {
    let reader = Reader::new()
        .recover()
        .limits(part21::Limits::new().repeats(1));
    let mut stream = reader.stream(text.as_bytes()).unwrap();
    while stream.next_instance().unwrap().is_some() {}
    assert_eq!(
        stream.diagnostics(),
        reader.parse(text.as_bytes()).unwrap().diagnostics()
    );
}
