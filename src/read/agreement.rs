//! Property tests: every way of reading a text gives the same instances and diagnostics.
//!
//! They are unit tests because they set the size of the pieces, which is private.

use std::io::{self, Read};

use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

use super::Reader;
use super::pieces::PieceScans;
use crate::diagnostic::{Code, Diagnostic};
use crate::limits::Limits;
use crate::source::{Block, Bytes, Observer};
use crate::syntax::grammar::{self, Parsed, Statement};
use crate::syntax::vector::{Job, Portable, Vectors, run_with_widest};
use crate::syntax::{Word, fast};

fn config(cases: u32) -> ProptestConfig {
    let cases = std::env::var("PROPTEST_CASES").map_or(cases, |cases| cases.parse().unwrap());
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(21),
        failure_persistence: None,
        max_shrink_time: 10_000,
        ..ProptestConfig::default()
    }
}

fn value() -> impl Strategy<Value = String> {
    const ODD: &[&str] = &[
        "$",
        "*",
        ".T.",
        "._A1.",
        "\"0FF\"",
        "''",
        "'a''b'",
        r"'\X2\00E4\X0\'",
        r"'\S\''",
        "'é'",
        "';#1=A(1);'",
        "'/*'",
        "'wrapped\nline'",
        "@1",
        "#PI",
        "#4294967297",
        "#0000000000012",
        "/* #2=B(); */1",
        "1\n2.",
        "'a string that is longer than any one vector of bytes, whichever the processor has, and more'",
    ];
    let leaf = prop_oneof![
        3 => (1..30_u32).prop_map(|id| format!("#{id}")),
        1 => any::<u32>().prop_map(|id| format!("#{}", id >> (id % 32))),
        1 => select(&["(0.,-1.5,22)", "(1.E0,-2.5E-16,3.E+01)", "(1, 2,\r\n 3)", "(1.E308)"][..]).prop_map(String::from),
        1 => any::<i32>().prop_map(|number| number.to_string()),
        3 => (any::<i64>(), 0..70_usize, select(&["", "E7", "E-12", "E+003", "E199", "E299", "E-0300"][..]))
            .prop_map(|(n, digits, exponent)| format!("{}.{}{exponent}", n >> (n & 63), "7".repeat(digits))),
        4 => select(ODD).prop_map(String::from),
    ];
    leaf.prop_recursive(4, 12, 4, |inner| {
        prop_oneof![3 => list(inner.clone()), 1 => inner.prop_map(|value| format!("MEASURE({value})"))]
    })
}

fn list(values: impl Strategy<Value = String>) -> impl Strategy<Value = String> {
    let comma = select(&[",", ",", ",", ", ", " ,\r\n  "][..]);
    (prop::collection::vec(values, 0..5), comma)
        .prop_map(|(values, comma)| format!("({})", values.join(comma)))
}

fn instance() -> impl Strategy<Value = String> {
    const KEYWORDS: &[&str] = &[
        "A",
        "B2",
        "CARTESIAN_POINT",
        "GEOMETRICALLY_BOUNDED_WIREFRAME_SHAPE_REPRESENTATION",
        "GEOMETRICALLY_BOUNDED_WIREFRAME_SHAPE_REPRESENTATIOM",
        "!OWN",
    ];
    let part = (select(KEYWORDS), list(value()))
        .prop_map(|(keyword, params)| format!("{keyword}{params}"))
        .boxed();
    let parts = prop::collection::vec(part.clone(), 1..3)
        .prop_map(|parts| format!("({})", parts.join(" ")));
    (
        1..60_u32,
        select(&["=", " = "][..]),
        prop_oneof![4 => part, 1 => parts],
    )
        .prop_map(|(id, equals, record)| format!("#{id}{equals}{record};"))
}

/// Cuts and insertions, of the kinds that change how much text a statement takes.
fn damage(most: usize) -> impl Strategy<Value = Vec<(Index, usize, &'static [u8])>> {
    const SCRAPS: &[&[u8]] = &[
        b"",
        b"",
        b"'",
        b"/*",
        b"*/",
        b";",
        b"(",
        b")",
        b",",
        b"#",
        b"=",
        b"\n",
        b"\r",
        b"\\",
        b"\xB0",
        b"e",
        b".",
        b"E",
        b"-",
        b"+",
        b"0",
        b" ",
        b"\0",
        b"\0\0",
        b"\0\0\0\0\0\0\0\0\0",
        b"\xE2\x88\x92",
        br"\X2\0416\X0\",
        b"\xEE\xF1\xFC",
        b"\x7F",
        b"\xFF",
        b"<",
        b"\"",
        b"\n=======\n",
        b"ENDSEC;",
        b"DATA;",
        b"#70=&SCOPE ",
        b"ENDSCOPE C();",
        b"END-ISO-10303-21;",
        b"ISO-10303-21;",
        b"SIGNATURE;",
        b"-1.#IND",
        b"DATA('a',('S'));",
    ];
    prop::collection::vec(
        (
            any::<Index>(),
            prop_oneof![4 => 0..2_usize, 1 => 0..90_usize],
            select(SCRAPS),
        ),
        0..=most,
    )
}

fn damaged(text: &str, damage: Vec<(Index, usize, &[u8])>) -> Vec<u8> {
    let mut text = text.as_bytes().to_vec();
    for (index, cut, scrap) in damage {
        let at = index.index(text.len() + 1);
        text.splice(at..text.len().min(at + cut), scrap.iter().copied());
    }
    text
}

fn file() -> impl Strategy<Value = Vec<u8>> {
    let gap = select(&["\n", "\r\n", "", " /* ;#3=X(); */ "][..]);
    (prop::collection::vec(instance(), 0..20), gap, damage(5)).prop_map(|(instances, gap, damage)| {
        let header = "FILE_DESCRIPTION((''),'2;1');FILE_NAME('','',(''),(''),'','','');FILE_SCHEMA(('S'));";
        let data = instances.join(gap);
        damaged(&format!("ISO-10303-21;\nHEADER;{header}ENDSEC;\nDATA;\n{data}\nENDSEC;\nEND-ISO-10303-21;\n"), damage)
    })
}

fn reader() -> impl Strategy<Value = Reader> {
    let limits = [
        Limits::new(),
        Limits::new(),
        Limits::new().repeats(2),
        Limits::new().record_size(200).nesting(4),
    ];
    select(limits.to_vec()).prop_map(|limits| Reader::new().recover().limits(limits))
}

type Reading = Result<(Vec<String>, Vec<Diagnostic>), String>;

fn last_diagnostic(error: crate::Error) -> String {
    error
        .diagnostics()
        .last()
        .expect("a refusal has a cause")
        .to_string()
}

fn load(reader: &Reader, text: &[u8]) -> Reading {
    load_after_blocks(reader, text, usize::MAX)
}

/// As when a file is inflated, each full block is scanned before the rest is there.
fn load_after_blocks(reader: &Reader, text: &[u8], block_size: usize) -> Reading {
    let scans = PieceScans::new(reader);
    for (index, bytes) in text.chunks_exact(block_size).enumerate().rev() {
        scans.block(Block {
            bytes,
            offset: index * block_size,
            expected_total: text.len(),
        });
    }
    let model = reader
        .load(Bytes::Borrowed(text), None, &scans)
        .map_err(last_diagnostic)?;
    let slots = (0..model.arena.slot_count()).map(|slot| model.at(slot).to_string());
    Ok((
        slots.chain([format!("{:?}", model.header())]).collect(),
        model.diagnostics().to_vec(),
    ))
}

struct Trickle<'t>(&'t [u8], usize);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = buffer.len().min(self.1);
        self.0.read(&mut buffer[..length])
    }
}

fn stream(reader: &Reader, text: &[u8], size: usize) -> Reading {
    let mut stream = reader
        .stream(Trickle(text, size))
        .map_err(last_diagnostic)?;
    let mut instances = Vec::new();
    while let Some(instance) = stream.next_instance().map_err(last_diagnostic)? {
        instances.push(instance.to_string());
    }
    instances.push(format!("{:?}", stream.header()));
    Ok((instances, stream.diagnostics().to_vec()))
}

/// Drops what only resolution finds, and the order of findings at one place.
fn without_resolution(reading: Reading) -> Reading {
    reading.map(|(instances, mut diagnostics)| {
        diagnostics
            .retain(|found| !matches!(found.code, Code::DANGLING_REFERENCE | Code::DUPLICATE_ID));
        diagnostics.sort_by_key(|found| (found.offset, found.code, found.message.clone()));
        (instances, diagnostics)
    })
}

proptest! {
    #![proptest_config(config(400))]

    #[test]
    fn any_piece_size_and_thread_count_give_the_same_model(
        text in file(), reader in reader(), piece_size in 1..300_usize, threads in 1..5_usize,
    ) {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let in_pieces = pool.install(|| load(&Reader { piece_size, ..reader.clone() }, &text));
        prop_assert_eq!(in_pieces, load(&reader, &text), "{}", text.escape_ascii());
    }

    #[test]
    fn scanning_blocks_as_they_arrive_gives_the_same_model(
        text in file(), reader in reader(), piece_size in 1..300_usize, block_size in 40..900_usize,
    ) {
        let in_blocks = load_after_blocks(&Reader { piece_size, ..reader.clone() }, &text, block_size);
        prop_assert_eq!(in_blocks, load(&reader, &text), "{}", text.escape_ascii());
    }

    #[test]
    fn checking_as_a_stream_finds_what_a_load_does(text in file(), reader in reader(), is_strict: bool) {
        let (reader, file) = (Reader { is_strict, ..reader }, tempfile::NamedTempFile::new().unwrap());
        std::fs::write(&file, &text).unwrap();
        let sorted = |found: crate::Result<Vec<Diagnostic>>| {
            let mut found = found.map_err(last_diagnostic)?;
            found.sort_by_key(|found| (found.offset, found.code, found.message.clone()));
            Ok::<_, String>(found)
        };
        let loaded = sorted(reader.open(&file).map(|model| model.diagnostics));
        prop_assert_eq!(sorted(reader.check_as_stream(file.path())), loaded, "{}", text.escape_ascii());
    }

    #[test]
    fn a_stream_with_any_buffer_size_agrees_with_a_parallel_load(
        text in file(), reader in reader(), size in prop_oneof![1..9_usize, 1..2000_usize],
    ) {
        let loaded = without_resolution(load(&Reader { piece_size: 64, ..reader.clone() }, &text));
        prop_assert_eq!(without_resolution(stream(&reader, &text, size)), loaded, "{}", text.escape_ascii());
    }

    #[test]
    fn normalized_text_is_stable_and_conforms_unless_it_says_so(text in file()) {
        let Ok(model) = Reader::new().recover().parse(&text) else { return Ok(()) };
        let (mut once, mut twice, mut as_read) = (Vec::new(), Vec::new(), Vec::new());
        model.write(&mut as_read).unwrap();
        prop_assert_eq!(&as_read, &text);
        let warnings = model.normalized().write(&mut once).unwrap();
        let again = Reader::new().parse(&once);
        prop_assert!(again.is_ok(), "{again:?} in {}", once.escape_ascii());
        let again = again.unwrap();
        let is_named = warnings.iter().any(|warning| warning.code == Code::NOT_REPAIRED);
        prop_assert!(is_named || again.diagnostics().is_empty(), "{again:?} in {}", once.escape_ascii());
        prop_assert!(model.instances().map(|i| i.to_string()).eq(again.instances().map(|i| i.to_string())));
        again.normalized().write(&mut twice).unwrap();
        prop_assert_eq!(once.escape_ascii().to_string(), twice.escape_ascii().to_string());
    }
}

struct Fast<'t>(&'t [u8]);

impl Job for Fast<'_> {
    type Output = Option<(fast::Instance, Vec<Word>, Vec<u8>)>;

    #[inline(always)]
    fn run(self, vectors: impl Vectors) -> Self::Output {
        let (mut words, mut key) = (Vec::new(), Vec::new());
        fast::instance(vectors, self.0, &mut words, &mut key).map(|found| (found, words, key))
    }
}

proptest! {
    #![proptest_config(config(4000))]

    #[test]
    fn what_the_fast_path_takes_the_lexer_and_grammar_read_alike(
        text in instance(), damage in damage(2), padding in prop_oneof![0..70_usize, Just(70)],
    ) {
        let text = [damaged(&text, damage), b" ".repeat(padding)].concat();
        let read = Fast(&text).run(Portable);
        prop_assert_eq!(&read, &run_with_widest(Fast(&text)), "{}", text.escape_ascii());
        let Some((found, fast_words, key)) = read else { return Ok(()) };
        let (mut words, mut parsed) = (Vec::new(), Parsed::default());
        let statement = grammar::statement(&text, fast::NESTING, &mut words, &mut parsed);
        prop_assert_eq!(statement, Ok(Statement::Instance(found.id)), "{}", text.escape_ascii());
        prop_assert_eq!(if found.keyword.is_empty() { &key } else { &text[found.keyword] }, &parsed.key);
        prop_assert_eq!((fast_words, found.length, &[][..]), (words, parsed.length, &*parsed.notes));
    }
}

#[test]
fn the_fast_path_takes_what_exporters_write() {
    for record in [
        "#12=CARTESIAN_POINT('',(-1.5E-3,0.,12.));",
        "#12 = EDGE ( 'it''s', *, #123456789, .T., $, ( ) ) ;",
        "#12=(A()B(\r\n  LENGTH(1.),((1,2),(3,4))));",
    ] {
        let text = format!("{record:200}");
        let (found, ..) = run_with_widest(Fast(text.as_bytes())).expect(record);
        assert_eq!((found.id, found.length), (12, record.len()));
    }
}
