use std::collections::HashSet;
use std::path::PathBuf;

use part21::arm::{AssemblyTree, Node, Quantity};
use part21::{InstanceId, Model};
use serde_json::{Value as Json, json};

use super::graph::{Line, Outline, print_dot};
use super::labels::brief;
use super::print_json;
use crate::failure::{Failure, Outcome, Status};
use crate::input::Options;
use crate::report;
use crate::terminal::Out;

/// Files in a line of the outline, which each assembly that has the part repeats.
const FILES_SHOWN: usize = 8;

/// Show the assembly tree
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  p21 tree trailer.stp\n  p21 tree trailer.stp --dot | dot -Tsvg > trailer.svg"
)]
pub struct Tree {
    /// The file to read
    file: PathBuf,
    /// Start at this product: its id, its name, or the #number of its definition
    #[arg(long, value_name = "PRODUCT")]
    root: Option<String>,
    /// Print JSON, with each part or assembly once
    #[arg(long)]
    json: bool,
    /// Print a graph in the DOT language
    #[arg(long, conflicts_with = "json")]
    dot: bool,
}

impl Tree {
    pub fn run(self, options: &Options, out: &mut Out) -> Outcome {
        let (model, mut status) = options.load(&self.file)?;
        let tree = build(&model, &mut status);
        let roots = match &self.root {
            Some(name) => vec![find(&tree, name)?],
            None => tree.roots().chain(tree.unattached()).collect(),
        };
        let unattached: HashSet<_> = tree
            .unattached()
            .filter(|_| self.root.is_none())
            .map(id)
            .collect();
        let is_unattached = |node: &Node<'_, '_>| unattached.contains(&id(*node));
        let mut reached: HashSet<_> = roots.iter().copied().map(id).collect();
        let mut nodes = Vec::new();
        for node in tree.nodes() {
            if reached.contains(&id(node)) {
                reached.extend(node.components().map(|it| id(it.node())));
                nodes.push(node);
            }
        }
        if self.json {
            let (unattached, roots): (Vec<_>, _) = roots.into_iter().partition(is_unattached);
            let number = |node| Json::from(id(node).get());
            print_json(
                out,
                [
                    ("roots", &mut roots.into_iter().map(number)),
                    ("unattached", &mut unattached.into_iter().map(number)),
                    ("nodes", &mut nodes.into_iter().map(node_json)),
                ],
            )?;
        } else if self.dot {
            let edges = nodes.iter().flat_map(|&node| {
                let parts = node.direct_parts().into_iter();
                parts.map(move |it| (id(node), id(it.node()), it.quantity().to_string()))
            });
            print_dot(out, nodes.iter().map(|&it| (id(it), it.to_string())), edges)?;
        } else if roots.is_empty() {
            report::note("found no products");
        } else {
            let below = |assembly| {
                let parts = tree.node(assembly).into_iter().flat_map(Node::direct_parts);
                parts
                    .map(|it| line(it.node(), &format!("{} × ", it.quantity())))
                    .collect()
            };
            let mut outline = Outline::default();
            for root in roots {
                let mut top = line(root, "");
                if is_unattached(&root) {
                    top.text += "  (in no assembly)";
                }
                outline.print(out, top, below)?;
            }
        }
        Ok(status)
    }
}

/// The tree of what can be read. What is amiss is printed, and raises the status.
pub fn build<'m>(model: &'m Model<'_>, status: &mut Status) -> AssemblyTree<'m> {
    let tree = AssemblyTree::recover(model);
    report::diagnostics(tree.diagnostics());
    *status = Status::of(tree.diagnostics()).max(*status);
    tree
}

pub fn find<'t, 'm>(tree: &'t AssemblyTree<'m>, name: &str) -> Outcome<Node<'t, 'm>> {
    let is_named = |node: &Node<'_, '_>| {
        [node.product().id(), node.product().name()]
            .iter()
            .any(|it| it.trim() == name.trim())
    };
    let mut named = tree.nodes().filter(is_named);
    let numbered = name.parse::<InstanceId>().ok().and_then(|id| tree.node(id));
    match (named.next(), named.next(), numbered) {
        // Products may be named like numbers, and this is the way out of any ambiguity.
        (.., Some(node)) if name.starts_with('#') => Ok(node),
        (Some(node), None, _) | (None, _, Some(node)) => Ok(node),
        (Some(one), Some(other), _) => Err(Failure::usage(format!(
            "`{name}` names {one:?} and {other:?}: give the #number"
        ))),
        (None, _, None) => Err(Failure::usage(format!("there is no product `{name}`"))),
    }
}

fn id(node: Node<'_, '_>) -> InstanceId {
    node.instance().id()
}

fn line(node: Node<'_, '_>, quantity: &str) -> Line {
    let files = node.product().files();
    let shown = files.iter().take(FILES_SHOWN);
    let shown = shown.map(|it| format!("  → {}", brief(it)));
    let more = (files.len() > FILES_SHOWN).then(|| format!("  (of {})", files.len()));
    let files: String = shown.chain(more).collect();
    Line {
        text: format!("{quantity}{node}  {}{files}", id(node)),
        parent: (node.components().len() > 0).then(|| id(node)),
    }
}

fn node_json(node: Node<'_, '_>) -> Json {
    let components = node.components().map(|it| {
        let json = json!({"usage": it.usage().id().get(), "instance": id(it.node()).get()});
        with_quantity(json, it.quantity())
    });
    let mut json = product_json(node);
    json["components"] = components.collect();
    json
}

pub fn product_json(node: Node<'_, '_>) -> Json {
    let product = node.product();
    json!({
        "instance": id(node).get(),
        "id": product.id(),
        "name": product.name(),
        "version": product.version(),
        "files": product.files(),
    })
}

/// Adds the keys of a quantity.
pub fn with_quantity(mut json: Json, quantity: &Quantity) -> Json {
    json["quantity"] = number(quantity.min());
    json["max_quantity"] = quantity.max().map(number).into();
    json["unit"] = quantity.unit().map(|it| it.symbol()).into();
    json
}

/// A whole number is an integer.
fn number(value: f64) -> Json {
    match value.fract() == 0.0 && value.abs() < 9e15 {
        true => json!(value as i64),
        false => json!(value),
    }
}
