//! `p21 refs`: follows references from and to an instance.

use std::collections::HashSet;
use std::io::{self, Write};
use std::path::PathBuf;

use part21::{Instance, InstanceId, Model};
use serde_json::{Value as Json, json};

use crate::failure::Outcome;
use crate::input::{self, Options};
use crate::json;
use crate::terminal::Out;

/// Deeper levels get a number instead of more indentation, so that the output grows linearly.
const INDENTED_LEVELS: usize = 32;
const RECORD_WIDTH: usize = 100;

#[derive(clap::Args)]
#[command(after_help = "Example:\n  p21 refs trailer.stp 12 --to --depth 3")]
pub struct Refs {
    /// The file to read
    file: PathBuf,
    /// An instance number, with or without `#`, or the id or name of a product
    item: String,
    /// Show only what the instance refers to
    #[arg(long)]
    from: bool,
    /// Show only what refers to the instance
    #[arg(long)]
    to: bool,
    /// Follow references this many steps; each instance is shown once
    #[arg(long, default_value_t = 1, value_name = "N")]
    depth: usize,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

/// An instance that the search has reached.
struct Reached {
    id: InstanceId,
    depth: usize,
    /// The instance from which it was reached.
    via: InstanceId,
    /// The indexes of the entries that were reached from this one.
    children: std::ops::Range<usize>,
}

impl Refs {
    pub fn run(self, options: &Options, out: &mut Out) -> Outcome {
        let (model, status) = options.load(&self.file)?;
        let root = input::instance_to_show(&model, &self.item, status)?;
        let mut trees = Vec::new();
        if self.from || !self.to {
            trees.push((
                "references",
                self.walk(&model, root.id(), |instance| {
                    instance.references().collect()
                }),
            ));
        }
        if self.to || !self.from {
            trees.push((
                "referrers",
                self.walk(&model, root.id(), |instance| {
                    instance.referrers().map(Instance::id).collect()
                }),
            ));
        }
        if self.json {
            let mut object = json!({"id": root.id().get(), "type": root.type_name()});
            for (key, reached) in trees {
                object[key] = reached[1..]
                    .iter()
                    .map(|entry| as_json(&model, entry))
                    .collect();
            }
            json::print(out, &object)?;
        } else {
            writeln!(out, "{}", describe(&model, root.id()))?;
            trees
                .iter()
                .try_for_each(|(title, reached)| print(&model, title, reached, out))?;
        }
        Ok(status)
    }

    /// Searches breadth first, so that each instance is listed at its smallest depth. Entry 0 is `root`.
    fn walk(
        &self,
        model: &Model<'_>,
        root: InstanceId,
        next: impl Fn(Instance<'_>) -> Vec<InstanceId>,
    ) -> Vec<Reached> {
        let mut reached = vec![Reached {
            id: root,
            depth: 0,
            via: root,
            children: 0..0,
        }];
        let mut seen = HashSet::from([root]);
        let mut index = 0;
        while let Some(&Reached { id: via, depth, .. }) =
            reached.get(index).filter(|entry| entry.depth < self.depth)
        {
            let first = reached.len();
            let unseen = model
                .get(via)
                .into_iter()
                .flat_map(&next)
                .filter(|&id| seen.insert(id));
            reached.extend(unseen.map(|id| Reached {
                id,
                depth: depth + 1,
                via,
                children: 0..0,
            }));
            reached[index].children = first..reached.len();
            index += 1;
        }
        reached
    }
}

fn as_json(model: &Model<'_>, entry: &Reached) -> Json {
    let type_name = model.get(entry.id).map(Instance::type_name);
    json!({"id": entry.id.get(), "type": type_name, "depth": entry.depth, "via": entry.via.get()})
}

fn describe(model: &Model<'_>, id: InstanceId) -> String {
    let Some(instance) = model.get(id) else {
        return format!("{id} (not in this file)");
    };
    let record = instance.to_string();
    if record.len() > RECORD_WIDTH {
        format!("{record:.RECORD_WIDTH$}...")
    } else {
        record
    }
}

fn print(model: &Model<'_>, title: &str, reached: &[Reached], out: &mut Out) -> io::Result<()> {
    writeln!(
        out,
        "{title}:{}",
        if reached.len() == 1 { " none" } else { "" }
    )?;
    let mut pending: Vec<usize> = reached[0].children.clone().rev().collect();
    while let Some(entry) = pending.pop().map(|index| &reached[index]) {
        let level = if entry.depth > INDENTED_LEVELS {
            format!("[{}] ", entry.depth)
        } else {
            String::new()
        };
        writeln!(
            out,
            "{}{level}{}",
            "  ".repeat(entry.depth.min(INDENTED_LEVELS)),
            describe(model, entry.id)
        )?;
        pending.extend(entry.children.clone().rev());
    }
    Ok(())
}
