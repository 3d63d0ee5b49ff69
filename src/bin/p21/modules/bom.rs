use std::path::PathBuf;

use part21::arm::{Node, PartsLine};

use super::table::{Format, Table, cell};
use super::tree::{build, find, product_json, with_quantity};
use super::{limit_repeats, print_json};
use crate::failure::Outcome;
use crate::input::Options;
use crate::report;
use crate::terminal::Out;

/// List the parts of the assemblies, with quantities multiplied through
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  p21 bom trailer.stp --csv > parts.csv\n  p21 bom trailer.stp --root axle"
)]
pub struct Bom {
    /// The file to read
    file: PathBuf,
    /// List the parts of this product: its id, its name, or the #number of its definition
    #[arg(long, value_name = "PRODUCT")]
    root: Option<String>,
    #[command(flatten)]
    format: Format,
}

impl Bom {
    pub fn run(self, options: &Options, out: &mut Out) -> Outcome {
        let (model, mut status) = options.load(&self.file)?;
        let tree = build(&model, &mut status);
        let parts = match &self.root {
            Some(name) => find(&tree, name)?.parts_list()?,
            None => tree.parts_list()?,
        };
        if self.root.is_none() && tree.roots().len() > 1 && tree.nodes().len() > tree.roots().len()
        {
            report::note(&format!(
                "this adds up {} assemblies; --root picks one",
                tree.roots().len()
            ));
        }
        if self.root.is_none() && tree.unattached().len() > 0 {
            report::note(&format!(
                "left out, as in no assembly: {} (see `p21 tree`)",
                tree.unattached().len()
            ));
        }
        limit_repeats(&model, repeats(&parts))?;
        if self.format.json {
            let part =
                |it: &PartsLine<'_, '_>| with_quantity(product_json(it.node()), it.quantity());
            print_json(out, [("parts", &mut parts.iter().map(part))])?;
        } else if self.format.csv {
            let rows = parts.iter().map(|line| {
                let [id, name, version, instance, files] = cells(line.node());
                let quantity = line.quantity();
                let (min, max) = (quantity.min().to_string(), cell(quantity.max()));
                [
                    id,
                    name,
                    version,
                    min,
                    max,
                    cell(quantity.unit()),
                    instance,
                    files,
                ]
            });
            let titles = [
                "id",
                "name",
                "version",
                "quantity",
                "max_quantity",
                "unit",
                "instance",
                "files",
            ];
            Table::new(titles, rows).print(out, true, "parts")?;
        } else {
            let rows = parts.iter().map(|line| {
                let [id, mut name, version, instance, files] = cells(line.node());
                if id.trim().is_empty() && name.trim().is_empty() {
                    name = line.node().to_string();
                }
                [
                    line.quantity().to_string(),
                    id,
                    name,
                    version,
                    instance,
                    files,
                ]
            });
            let titles = ["quantity", "id", "name", "version", "instance", "files"];
            Table::new(titles, rows).print(out, false, "parts")?;
        }
        Ok(status)
    }
}

fn cells(node: Node<'_, '_>) -> [String; 5] {
    let product = node.product();
    [
        product.id().into(),
        product.name().into(),
        product.version().into(),
        node.instance().id().to_string(),
        product.files().join(", "),
    ]
}

/// A part has a line for each of its units, and those follow each other.
fn repeats(parts: &[PartsLine<'_, '_>]) -> impl Iterator<Item = usize> {
    let runs = parts.chunk_by(|a, b| a.node() == b.node());
    runs.map(|lines| {
        cells(lines[0].node())
            .concat()
            .len()
            .saturating_mul(lines.len() - 1)
    })
}
