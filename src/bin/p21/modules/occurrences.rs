use std::path::PathBuf;

use part21::InstanceId;
use part21::arm::{Found, OccurrenceKind, ProductOccurrence};
use serde_json::{Value as Json, json};

use super::labels::Labels;
use super::table::{Format, Table, cell};
use super::tree::with_quantity;
use super::{print_json, readable};
use crate::failure::Outcome;
use crate::input::Options;
use crate::terminal::Out;

/// List the occurrences of parts and functions (ISO/TS 10303-1063)
#[derive(clap::Args)]
#[command(after_help = "Example:\n  p21 occurrences trailer.stp")]
pub struct Occurrences {
    /// The file to read
    file: PathBuf,
    #[command(flatten)]
    format: Format,
}

impl Occurrences {
    pub fn run(self, options: &Options, out: &mut Out) -> Outcome {
        let (model, mut status) = options.load(&self.file)?;
        let all = readable(&model, &mut status, ProductOccurrence::all(&model));
        if self.format.json {
            print_json(out, [("occurrences", &mut all.iter().map(as_json))])?;
            return Ok(status);
        }
        let labels = Labels::new(&model);
        let rows = all.iter().map(|it| {
            [
                it.instance().id().to_string(),
                it.id().into(),
                it.name().into(),
                of(it).into(),
                it.kind().to_string(),
                cell(it.kind().quantity()),
                cell(it.derived_from().map(|id| labels.of(id))),
                cell(it.assembly().map(|id| labels.of(id))),
                cell(it.reference_designator()),
            ]
        });
        let titles = [
            "instance",
            "id",
            "name",
            "of",
            "kind",
            "quantity",
            "derived_from",
            "assembly",
            "designator",
        ];
        Table::new(titles, rows).print(out, self.format.csv, "occurrences")?;
        Ok(status)
    }
}

fn of(occurrence: &ProductOccurrence) -> &'static str {
    if occurrence.is_function() {
        "function"
    } else {
        "part"
    }
}

fn as_json(occurrence: &Found<'_, ProductOccurrence>) -> Json {
    let mut json = json!({
        "instance": occurrence.instance().id().get(),
        "of": of(occurrence),
        "kind": occurrence.kind().to_string(),
        "derived_from": occurrence.derived_from().map(InstanceId::get),
        "basis": if occurrence.is_specification_based() { "specification" } else { "definition" },
        "id": occurrence.id(),
        "name": occurrence.name(),
        "description": occurrence.description(),
        "reference_designator": occurrence.reference_designator(),
        "assembly": occurrence.assembly().map(InstanceId::get),
        "usage": occurrence.usage().map(InstanceId::get),
        "encoding": occurrence.encoding().to_string(),
    });
    match occurrence.kind() {
        OccurrenceKind::Selected { criterion, .. } => json["criterion"] = json!(criterion),
        OccurrenceKind::Specified {
            upper_usage,
            next_usage,
        } => {
            json["upper_usage"] = upper_usage.get().into();
            json["next_usage"] = next_usage.get().into();
        }
        _ => {}
    }
    occurrence
        .kind()
        .quantity()
        .iter()
        .fold(json, with_quantity)
}
