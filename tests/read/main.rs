//! Reading: the standard, text as it is really saved, damage, limits and streams.

mod containers;
mod encodings;
mod faults;
mod holes;
mod limits;
mod links;
mod model;
mod standard;
mod streams;

use part21::{Code, Model, Reader, Severity};

/// A whole file. `sections` follow the header.
fn file_at(level: &str, sections: &str) -> String {
    format!(
        "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'{level}');\nFILE_NAME('a','',(''),(''),'','','');\n\
         FILE_SCHEMA(('S'));\nENDSEC;\n{sections}\nEND-ISO-10303-21;\n"
    )
}

/// A whole file whose `data` start on line 8.
fn file(data: &str) -> String {
    file_at("2;1", &format!("DATA;\n{data}\nENDSEC;"))
}

fn recover(text: &(impl AsRef<[u8]> + ?Sized)) -> Model<'_> {
    Reader::new().recover().parse(text.as_ref()).unwrap()
}

fn strict(text: &(impl AsRef<[u8]> + ?Sized)) -> Model<'_> {
    Reader::new().strict().parse(text.as_ref()).unwrap()
}

fn records(model: &Model<'_>) -> Vec<String> {
    model
        .instances()
        .map(|instance| instance.to_string())
        .collect()
}

fn findings(model: &Model<'_>) -> Vec<(Severity, Code)> {
    model
        .diagnostics()
        .iter()
        .map(|found| (found.severity(), found.code()))
        .collect()
}

/// The first parameter of an instance, as a string.
fn text_of(model: &Model<'_>, id: u64) -> String {
    model
        .instance(id)
        .unwrap()
        .params()
        .next()
        .unwrap()
        .as_string()
        .unwrap()
        .into_owned()
}

fn normalized(model: &Model<'_>) -> (String, Vec<Code>) {
    let mut text = Vec::new();
    let warnings = model.normalized().write(&mut text).unwrap();
    (
        String::from_utf8(text).unwrap(),
        warnings.iter().map(|warning| warning.code()).collect(),
    )
}
