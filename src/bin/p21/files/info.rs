//! `p21 info`: summarizes a file.

use std::io::{self, Write};
use std::path::PathBuf;

use part21::report::Info as Summary;
use part21::{ExternalReference, printable};

use crate::failure::{Outcome, Status};
use crate::input::Options;
use crate::terminal::Out;
use crate::{json, stderr};

const TYPES_SHOWN: usize = 15;

#[derive(clap::Args)]
#[command(after_help = "Example:\n  p21 info trailer.stp")]
pub struct Info {
    /// The file to read
    file: PathBuf,
    /// Print JSON, with the count of every entity type
    #[arg(long)]
    json: bool,
}

impl Info {
    pub fn run(self, options: &Options, out: &mut Out) -> Outcome {
        let model = options.load_mapped(&self.file)?;
        stderr::load_diagnostics(model.diagnostics());
        let status = Status::of(model.diagnostics());
        let info = Summary::of(&model);
        if self.json {
            json::print(out, &info)
        } else {
            print(&info, out)
        }?;
        // The process exits next, which is faster than dropping a large model.
        std::mem::forget(model);
        Ok(status)
    }
}

fn name_of(reference: &ExternalReference) -> String {
    reference
        .id()
        .map_or_else(|| format!("@{}", reference.number()), |id| id.to_string())
}

fn print(info: &Summary, out: &mut Out) -> io::Result<()> {
    let header = &info.header;
    let mut field = |label: &str, text: &str| match text.trim() {
        "" => Ok(()),
        text => writeln!(out, "{label:<14}{}", printable(text)),
    };
    field("name", header.name())?;
    field("description", &header.description().join("; "))?;
    field("schema", &header.schemas().join(", "))?;
    field("level", header.implementation_level())?;
    field("time stamp", header.time_stamp())?;
    field("author", &header.authors().join(", "))?;
    field("organization", &header.organizations().join(", "))?;
    field("system", header.originating_system())?;
    field("written by", header.preprocessor_version())?;
    for (name, _) in &info.sections {
        field("section", name.as_deref().unwrap_or_default())?;
    }
    for reference in header.references() {
        field(
            "external",
            &format!("{} = <{}>", name_of(reference), reference.uri()),
        )?;
    }
    for (label, count) in [
        ("anchors", header.anchors().len()),
        ("signatures", info.signatures),
    ] {
        if count > 0 {
            field(label, &count.to_string())?;
        }
    }
    let units = info
        .length_units
        .iter()
        .flatten()
        .map(|it| match it.millimetres {
            Some(size) if it.name != "mm" || size != 1.0 => format!("{} ({size} mm)", it.name),
            _ => it.name.clone(),
        });
    field("length unit", &units.collect::<Vec<_>>().join(", "))?;
    field("instances", &info.instances.to_string())?;
    field("references", &info.references.to_string())?;

    let types = &info.types;
    let Some((_, most)) = types.first() else {
        return Ok(());
    };
    let width = most.to_string().len();
    writeln!(out)?;
    types
        .iter()
        .take(TYPES_SHOWN)
        .try_for_each(|(name, count)| writeln!(out, "{count:>width$}  {name}"))?;
    match types.len().saturating_sub(TYPES_SHOWN) {
        0 => Ok(()),
        more => writeln!(out, "{:width$}  and {more} more, which --json lists", ""),
    }
}
