//! `p21 tree`: prints the assembly tree.

use std::io::{self, Write};
use std::path::PathBuf;

use part21::report::{self, Node};

use super::graph::{Line, Outline, brief, print_dot};
use crate::answer::{Follow, say_none};
use crate::failure::Outcome;
use crate::input::Options;
use crate::json;
use crate::terminal::Out;

/// The most external files to name in one line, since the line is repeated for each usage.
const FILES_SHOWN: usize = 8;

#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  p21 tree trailer.stp\n  p21 tree trailer.stp --dot | dot -Tsvg > trailer.svg"
)]
pub struct Tree {
    /// The file to read
    file: PathBuf,
    /// Start at this product: its id, its name, or the #number of its definition
    #[arg(long, value_name = "ITEM")]
    root: Option<String>,
    #[command(flatten)]
    follow: Follow,
    /// Print JSON, with each part or assembly once
    #[arg(long)]
    json: bool,
    /// Print a graph in the DOT language
    #[arg(long, conflicts_with = "json")]
    dot: bool,
}

impl Tree {
    pub fn run(self, options: &Options, out: &mut Out) -> Outcome {
        let root = self.root.as_deref();
        let (tree, status) = self
            .follow
            .ask(options, &self.file, |it| report::Tree::of(it, root))?;
        if self.json {
            json::print(out, &tree)?;
        } else if self.dot {
            print_graph(out, [&tree.nodes, &tree.functions])?;
        } else if tree.nodes.is_empty() && tree.functions.is_empty() {
            say_none(&tree, "products");
        } else {
            print_tree(out, &tree)?;
        }
        Ok(status)
    }
}

/// Prints the assemblies, and then the functions, as an outline.
pub fn print_tree(out: &mut impl Write, tree: &report::Tree) -> io::Result<()> {
    let unattached = tree.nodes[tree.roots.len()..][..tree.unattached.len()].iter();
    let remarks =
        tree.roots
            .iter()
            .map(|_| "")
            .chain(unattached.map(|it| match it.is_raw_material {
                true => "  (raw material)",
                false => "  (in no assembly)",
            }));
    print_outline(out, &tree.nodes, remarks)?;
    print_outline(
        out,
        &tree.functions,
        tree.function_roots.iter().map(|_| "  (function)"),
    )
}

fn print_graph(out: &mut Out, lists: [&[Node]; 2]) -> io::Result<()> {
    // Instance numbers are not unique across files, so nodes of other files use their position.
    let key = |nodes: &[Node], at: usize| match &nodes[at].product {
        product if product.file.is_none() => product.instance.get().to_string(),
        _ => format!("node{at}"),
    };
    let all = lists
        .iter()
        .flat_map(|&nodes| (0..nodes.len()).map(move |at| (nodes, at)));
    let edges = all.clone().flat_map(|(nodes, at)| {
        let parts = nodes[at].direct_parts().into_iter();
        parts.map(move |(part, quantity)| (key(nodes, at), key(nodes, part), quantity.to_string()))
    });
    print_dot(
        out,
        all.map(|(nodes, at)| (key(nodes, at), nodes[at].product.to_string())),
        edges,
    )
}

/// Prints a tree for each remark. The roots of those trees are the first elements of `nodes`.
fn print_outline<'a>(
    out: &mut impl Write,
    nodes: &[Node],
    remarks: impl Iterator<Item = &'a str>,
) -> io::Result<()> {
    let below = |assembly: usize| {
        let parts = nodes[assembly].direct_parts().into_iter();
        parts
            .map(|(part, quantity)| line(nodes, part, &format!("{quantity} × ")))
            .collect()
    };
    let mut outline = Outline::new();
    for (at, remark) in remarks.enumerate() {
        let mut top = line(nodes, at, "");
        top.text += remark;
        outline.print(out, top, below)?;
    }
    Ok(())
}

fn line(nodes: &[Node], at: usize, quantity: &str) -> Line<usize> {
    let (product, is_assembly) = (&nodes[at].product, !nodes[at].components.is_empty());
    let file = product.file.as_deref().map(brief).unwrap_or_default();
    let mut text = format!("{quantity}{product}  {file}{}", product.instance);
    if is_assembly && nodes[at].is_part {
        text += "  (has a body of its own)";
    }
    for file in product.files.iter().take(FILES_SHOWN) {
        text += &format!("  → {}", brief(file));
    }
    if product.files.len() > FILES_SHOWN {
        text += &format!("  (of {})", product.files.len());
    }
    Line {
        text,
        parent: is_assembly.then_some(at),
    }
}
