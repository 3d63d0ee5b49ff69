//! Commands for the objects of the five application modules.

mod assignments;
mod bom;
mod cardinalities;
mod graph;
mod groups;
mod ids;
mod labels;
mod occurrences;
mod props;
mod table;
mod tree;

use std::io::{self, Write};

use part21::arm::{self, Found};
use part21::{InstanceId, Model};
use serde_json::Value as Json;

use crate::failure::{Failure, Outcome, Status};
use crate::input::Options;
use crate::terminal::Out;
use crate::{json, report};

#[derive(clap::Subcommand)]
pub enum Command {
    Tree(tree::Tree),
    Bom(bom::Bom),
    Occurrences(occurrences::Occurrences),
    Props(props::Props),
    Groups(groups::Groups),
    Ids(ids::Ids),
    Cardinalities(cardinalities::Cardinalities),
}

impl Command {
    pub fn run(self, options: &Options, out: &mut Out) -> Outcome {
        match self {
            Self::Tree(command) => command.run(options, out),
            Self::Bom(command) => command.run(options, out),
            Self::Occurrences(command) => command.run(options, out),
            Self::Props(command) => command.run(options, out),
            Self::Groups(command) => command.run(options, out),
            Self::Ids(command) => command.run(options, out),
            Self::Cardinalities(command) => command.run(options, out),
        }
    }
}

/// The objects that can be read. What is amiss is printed, and raises the status.
fn readable<'m, T>(
    model: &Model<'_>,
    status: &mut Status,
    results: impl Iterator<Item = part21::Result<Found<'m, T>>>,
) -> Vec<Found<'m, T>> {
    let (objects, diagnostics) = arm::sift(model, results);
    report::diagnostics(&diagnostics);
    *status = Status::of(&diagnostics).max(*status);
    objects
}

fn numbers(ids: &[InstanceId]) -> Vec<u64> {
    ids.iter().map(|id| id.get()).collect()
}

/// An object with an empty list still gets a row.
fn each_or_none<T>(items: impl IntoIterator<Item = T>) -> impl Iterator<Item = Option<T>> {
    let mut items = items.into_iter();
    std::iter::once(items.next()).chain(items.map(Some))
}

/// Bytes that the output may repeat from row to row: so many, and so many for each instance.
const REPEATS: (usize, usize) = (64 << 20, 1 << 10);

/// Refuses output that would be quadratic, as for a long name in each of many rows.
fn limit_repeats(model: &Model<'_>, sizes: impl Iterator<Item = usize>) -> Outcome<()> {
    if sizes.fold(0, usize::saturating_add) <= REPEATS.0 + REPEATS.1 * model.len() {
        return Ok(());
    }
    let (mebibytes, each) = (REPEATS.0 >> 20, REPEATS.1);
    let message = format!(
        "the output would repeat more than the limit of {mebibytes} MiB and {each} bytes for each instance"
    );
    Err(Failure::Message(Status::Faulty, message))
}

/// Prints an object of lists, with only one element in memory at a time.
fn print_json<const N: usize>(
    out: &mut Out,
    lists: [(&str, &mut dyn Iterator<Item = Json>); N],
) -> io::Result<()> {
    let mut line = Vec::new();
    for (at, (key, elements)) in lists.into_iter().enumerate() {
        write!(out, "{}\"{key}\":[", if at == 0 { "{" } else { "]," })?;
        for (at, element) in elements.enumerate() {
            line.clear();
            line.extend((at > 0).then_some(b','));
            json::print(&mut line, &element)?;
            out.write_all(line.trim_ascii_end())?;
        }
    }
    writeln!(out, "]}}")
}
