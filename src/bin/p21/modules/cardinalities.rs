use std::path::PathBuf;

use part21::arm::{CardinalityOfRelationship, Found};
use serde_json::{Value as Json, json};

use super::labels::Labels;
use super::table::{Format, Table};
use super::{print_json, readable};
use crate::failure::Outcome;
use crate::input::Options;
use crate::terminal::Out;

/// List the cardinalities of relationships (ISO/TS 10303-1211)
#[derive(clap::Args)]
#[command(after_help = "Example:\n  p21 cardinalities trailer.stp")]
pub struct Cardinalities {
    /// The file to read
    file: PathBuf,
    #[command(flatten)]
    format: Format,
}

impl Cardinalities {
    pub fn run(self, options: &Options, out: &mut Out) -> Outcome {
        let (model, mut status) = options.load(&self.file)?;
        let all = readable(&model, &mut status, CardinalityOfRelationship::all(&model));
        if self.format.json {
            print_json(out, [("cardinalities", &mut all.iter().map(as_json))])?;
            return Ok(status);
        }
        let labels = Labels::new(&model);
        let rows = all.iter().map(|it| {
            let (instance, relationship) =
                (it.instance().id().to_string(), labels.of(it.relationship()));
            [
                instance,
                it.name().into(),
                it.end().to_string(),
                it.cardinality().to_string(),
                relationship,
            ]
        });
        let titles = ["instance", "name", "end", "cardinality", "relationship"];
        Table::new(titles, rows).print(out, self.format.csv, "cardinalities")?;
        Ok(status)
    }
}

fn as_json(found: &Found<'_, CardinalityOfRelationship>) -> Json {
    json!({
        "instance": found.instance().id().get(),
        "end": found.end().to_string(),
        "min": found.cardinality().min(),
        "max": found.cardinality().max(),
        "counts": found.cardinality().counts(),
        "relationship": found.relationship().get(),
        "id": found.id(),
        "name": found.name(),
        "description": found.description(),
    })
}
