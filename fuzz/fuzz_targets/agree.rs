//! A stream, a load in one piece, a load in many pieces on several threads, and the ways to read a
//! file from disk all agree.

#![no_main]

use std::sync::LazyLock;

use part21::bulk::Loader;
use part21::{Limits, Model, Reader};
use part21_fuzz::{FOLDER, Reading, content_rng, forgiving, records};

static POOL: LazyLock<rayon::ThreadPool> = LazyLock::new(|| {
    rayon::ThreadPoolBuilder::new()
        .num_threads(2)
        .build()
        .unwrap()
});

fn check_from_disk(reader: Reader, bytes: &[u8], expected: &Model<'_>) {
    let path = FOLDER.path().join("a.stp");
    std::fs::write(&path, bytes).unwrap();
    let opened = POOL.install(|| reader.open(&path)).unwrap();
    // SAFETY: the file is not changed until this function has returned.
    let mapped = POOL.install(|| unsafe { reader.map(&path) }).unwrap();
    assert_eq!(records(&opened), records(expected));
    assert_eq!(records(&mapped), records(expected));
    assert_eq!(mapped.diagnostics(), opened.diagnostics());
    // With no memory to spare, a check reads the file as a stream.
    let loader = Loader::new(reader).memory(1).threads(1);
    let (_, checked) = loader.check([&path]).next().unwrap();
    assert_eq!(checked.unwrap(), opened.diagnostics());
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut rng = content_rng(bytes);
    let limits = if rng.u8(..5) == 0 {
        Limits::new().record_size(90).nesting(4).repeats(2)
    } else {
        Limits::new()
    };
    let reader = forgiving().limits(limits);
    let whole = reader.parse(bytes);
    let in_pieces = POOL.install(|| reader.clone().piece_size(rng.usize(8..200)).parse(bytes));
    let streamed = Reading::of_stream(&reader, bytes, rng.usize(1..68));
    match (whole, in_pieces, streamed) {
        (Ok(whole), Ok(in_pieces), Ok(streamed)) => {
            assert_eq!(
                (records(&whole), whole.diagnostics()),
                (records(&in_pieces), in_pieces.diagnostics())
            );
            assert_eq!(streamed, Reading::of_model(&whole));
            if rng.u8(..4) == 0 {
                check_from_disk(reader, bytes, &whole);
            }
        }
        (Err(whole), Err(in_pieces), Err(streamed)) => {
            assert_eq!(whole.diagnostics(), in_pieces.diagnostics());
            assert_eq!(whole.kind(), streamed.kind());
        }
        outcomes => panic!("{outcomes:?}"),
    }
});
