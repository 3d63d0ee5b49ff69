//! `p21 list`: prints the instances of an entity.

use std::io::Write;
use std::path::PathBuf;

use crate::failure::Outcome;
use crate::input::Options;
use crate::terminal::Out;
use crate::{json, stderr};

#[derive(clap::Args)]
#[command(after_help = "Example:\n  p21 list trailer.stp product")]
pub struct List {
    /// The file to read
    file: PathBuf,
    /// The entity type, in upper or lower case [default: all instances]
    #[arg(value_name = "TYPE")]
    entity: Option<String>,
    /// Print one line of JSON for each instance, as `show` does
    #[arg(long)]
    json: bool,
}

impl List {
    pub fn run(self, options: &Options, out: &mut Out) -> Outcome {
        let (model, status) = options.load(&self.file)?;
        let mut count = 0;
        let print = |instance| {
            count += 1;
            match self.json {
                true => json::print(out, &instance),
                false => writeln!(out, "{instance}"),
            }
        };
        match &self.entity {
            Some(entity) => model.instances_of(entity).try_for_each(print),
            None => model.instances().try_for_each(print),
        }?;
        if let Some(entity) = &self.entity {
            out.flush()?;
            match model.not_understood(entity) {
                Some(missed) => stderr::diagnostics(&[missed]),
                None if count == 0 => stderr::note(&format!("no instance is a `{entity}`")),
                None => {}
            }
        }
        Ok(status)
    }
}
