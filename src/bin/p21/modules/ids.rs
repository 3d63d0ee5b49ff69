use std::path::PathBuf;

use part21::InstanceId;
use part21::arm::{Found, IdentificationAssignment};
use serde_json::{Value as Json, json};

use super::labels::Labels;
use super::table::{Format, Table, cell};
use super::{each_or_none, limit_repeats, numbers, print_json, readable};
use crate::failure::Outcome;
use crate::input::Options;
use crate::terminal::Out;

/// List the identifiers that are assigned to items (ISO/TS 10303-1021)
#[derive(clap::Args)]
#[command(after_help = "Example:\n  p21 ids trailer.stp\n  p21 ids trailer.stp INV-0042")]
pub struct Ids {
    /// The file to read
    file: PathBuf,
    /// Only this identifier
    #[arg(conflicts_with = "item")]
    identifier: Option<String>,
    /// Only the identifiers of this instance
    #[arg(long, value_name = "ID")]
    item: Option<InstanceId>,
    #[command(flatten)]
    format: Format,
}

impl Ids {
    pub fn run(self, options: &Options, out: &mut Out) -> Outcome {
        let (model, mut status) = options.load(&self.file)?;
        let all = match (self.item, &self.identifier) {
            (Some(item), _) => readable(
                &model,
                &mut status,
                IdentificationAssignment::of(model.instance(item)?),
            ),
            (_, Some(name)) => readable(
                &model,
                &mut status,
                IdentificationAssignment::named(&model, name),
            ),
            _ => readable(&model, &mut status, IdentificationAssignment::all(&model)),
        };
        if self.format.json {
            print_json(out, [("identifications", &mut all.iter().map(as_json))])?;
            return Ok(status);
        }
        let labels = Labels::new(&model);
        let heads = all.iter().map(|it| {
            let head = it.identifier().len() + it.role().len() + cell(it.description()).len();
            head.saturating_mul(it.items().len().saturating_sub(1))
        });
        limit_repeats(&model, heads)?;
        let rows = all.iter().flat_map(|it| {
            each_or_none(it.items()).map(|item| {
                [
                    it.instance().id().to_string(),
                    it.identifier().into(),
                    it.role().into(),
                    cell(item.map(|&id| labels.of(id))),
                    cell(it.description()),
                ]
            })
        });
        let titles = ["instance", "identifier", "role", "item", "description"];
        Table::new(titles, rows).print(out, self.format.csv, "identifiers")?;
        Ok(status)
    }
}

fn as_json(found: &Found<'_, IdentificationAssignment>) -> Json {
    json!({
        "instance": found.instance().id().get(),
        "identifier": found.identifier(),
        "role": found.role(),
        "description": found.description(),
        "items": numbers(found.items()),
    })
}
