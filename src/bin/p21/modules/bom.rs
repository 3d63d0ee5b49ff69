//! `p21 bom`: prints the parts list.

use std::path::PathBuf;

use part21::report::{IndentedList, Part, PartsList};

use super::graph::INDENTED_LEVELS;
use crate::answer::Follow;
use crate::failure::Outcome;
use crate::input::Options;
use crate::stderr;
use crate::table::{Format, print_table};
use crate::terminal::Out;

#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  p21 bom trailer.stp --csv > parts.csv\n  p21 bom trailer.stp --root axle"
)]
pub struct Bom {
    /// The file to read
    file: PathBuf,
    /// List the parts of this product: its id, its name, or the #number of its definition
    #[arg(long, value_name = "ITEM")]
    root: Option<String>,
    /// Print an indented list, with each assembly followed by its components
    #[arg(long)]
    levels: bool,
    #[command(flatten)]
    follow: Follow,
    #[command(flatten)]
    format: Format,
}

impl Bom {
    pub fn run(self, options: &Options, out: &mut Out) -> Outcome {
        if self.levels {
            return self.run_levels(options, out);
        }
        let root = self.root.as_deref();
        let (list, status) = self
            .follow
            .ask(options, &self.file, |it| PartsList::of(it, root))?;
        let parts = list.parts.iter().map(|it| it.product.instance);
        if list.roots.len() > 1 && !parts.eq(list.roots.iter().copied()) {
            let count = list.roots.len();
            stderr::note(&format!(
                "this adds up {count} assemblies; --root picks one"
            ));
        }
        if !list.unattached.is_empty() {
            let count = list.unattached.len();
            stderr::note(&format!(
                "left out, as in no assembly: {count} (see `p21 tree`)"
            ));
        }
        if self.format.is_text() && !list.parts.is_empty() {
            let rows = list.parts.iter().map(|it| row(it).into());
            print_table(out, &TITLES, &rows.collect::<Vec<_>>())?;
        } else {
            self.format
                .print(out, &list, || Ok(list.sheet()), "parts")?;
        }
        Ok(status)
    }

    fn run_levels(self, options: &Options, out: &mut Out) -> Outcome {
        let root = self.root.as_deref();
        let (list, status) = self
            .follow
            .ask(options, &self.file, |it| IndentedList::of(it, root))?;
        if self.format.is_text() && !list.lines.is_empty() {
            let rows = list.lines.iter().map(|it| {
                let level = format!("{}{}", ".".repeat(it.level.min(INDENTED_LEVELS)), it.level);
                [level, it.total.to_string()]
                    .into_iter()
                    .chain(row(&it.part))
                    .collect()
            });
            let titles = [&["level", "total"], &TITLES[..]].concat();
            print_table(out, &titles, &rows.collect::<Vec<_>>())?;
        } else {
            self.format
                .print(out, &list, || Ok(list.sheet()), "parts")?;
        }
        Ok(status)
    }
}

const TITLES: [&str; 8] = [
    "quantity", "id", "name", "version", "material", "instance", "in file", "files",
];

fn row(part: &Part) -> [String; 8] {
    let product = &part.product;
    let name = match &product.label {
        label if label.is_empty() => product.to_string(),
        label if *label == product.id => product.name.clone(),
        label => label.clone(),
    };
    [
        part.quantity.to_string(),
        product.id.clone(),
        name,
        product.version.clone(),
        part.material.clone().unwrap_or_default(),
        product.instance.to_string(),
        product.file.clone().unwrap_or_default(),
        product.files.join(", "),
    ]
}
