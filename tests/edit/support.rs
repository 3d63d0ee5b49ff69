//! Helpers that build small files and read back their text.

use part21::{Code, Diagnostic, Model, Reader};
use proptest::test_runner::{Config, RngSeed};

pub const ASSEMBLY: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/edit/assembly.stp");

/// `links` are the ANCHOR and REFERENCE sections, and `sections` the DATA sections.
pub fn framed(level: &str, links: &str, sections: &str) -> String {
    format!(
        "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'{level}');\n\
         FILE_NAME('a','',(''),(''),'','','');\nFILE_SCHEMA(('S'));\nENDSEC;\n\
         {links}{sections}END-ISO-10303-21;\n"
    )
}

pub fn data(records: &str) -> String {
    format!("DATA;\n{records}\nENDSEC;\n")
}

pub fn file(records: &str) -> String {
    framed("2;1", "", &data(records))
}

pub fn read(text: impl AsRef<[u8]>) -> Model<'static> {
    Reader::new().read(text.as_ref()).unwrap()
}

pub fn model(records: &str) -> Model<'static> {
    read(file(records))
}

pub fn bytes(model: &Model<'_>) -> Vec<u8> {
    let mut bytes = Vec::new();
    model.write(&mut bytes).unwrap();
    bytes
}

pub fn text(model: &Model<'_>) -> String {
    String::from_utf8(bytes(model)).unwrap()
}

pub fn record(model: &Model<'_>, id: u64) -> String {
    model.instance(id).unwrap().to_string()
}

pub fn records(model: &Model<'_>) -> Vec<String> {
    model.instances().map(|it| it.to_string()).collect()
}

pub fn ids(model: &Model<'_>) -> Vec<u64> {
    model.instances().map(|it| it.id().get()).collect()
}

pub fn codes(diagnostics: &[Diagnostic]) -> Vec<Code> {
    diagnostics.iter().map(Diagnostic::code).collect()
}

/// A file whose strings are raw windows-1251, read with that encoding.
pub fn cyrillic(records: &str) -> Model<'static> {
    let text = file(records);
    let (bytes, ..) = encoding_rs::WINDOWS_1251.encode(&text);
    let reader = Reader::new().encoding("windows-1251").unwrap();
    reader.read(&*bytes).unwrap()
}

pub fn config(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(21),
        failure_persistence: None,
        ..Config::default()
    }
}
