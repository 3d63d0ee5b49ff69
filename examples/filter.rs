//! Copies a file of any size without its styles and layers, one instance at a time.
//!
//! `cargo run --example filter test-data/trailer.stp plain.stp.gz`

use std::fs::File;

use part21::{OutputFile, Reader, Writer};

/// These refer to shapes, but no shape refers to them, so they can be dropped.
const DROPPED: [&str; 5] = [
    "STYLED_ITEM",
    "OVER_RIDING_STYLED_ITEM",
    "INVISIBILITY",
    "PRESENTATION_LAYER_ASSIGNMENT",
    "MECHANICAL_DESIGN_GEOMETRIC_PRESENTATION_REPRESENTATION",
];

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let arguments: Vec<_> = std::env::args_os().skip(1).collect();
    let [input, output] = &arguments[..] else {
        return Err("usage: filter FILE OUT".into());
    };
    let mut stream = Reader::new().stream(File::open(input)?)?;
    let mut writer = Writer::new(OutputFile::create(output)?, stream.header().clone())?;
    while let Some(instance) = stream.next_instance()? {
        if !DROPPED.contains(&instance.type_name()) {
            writer.copy(instance)?;
        }
    }
    // If something that was kept refers to what was dropped, this fails and no file appears.
    Ok(writer.finish()?.commit()?)
}
