use std::collections::HashSet;
use std::path::PathBuf;

use part21::arm::{AssemblyTree, Component, Node, Quantity};
use part21::{InstanceId, Model};
use serde_json::{Value as Json, json};

use super::graph::{Line, Outline, print_dot};
use crate::failure::{Failure, Outcome, Status};
use crate::input::Options;
use crate::terminal::Out;
use crate::{json, report};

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
        let unattached: HashSet<_> = tree.unattached().filter(|_| self.root.is_none()).collect();
        let is_unattached = |node: &Node<'_>| unattached.contains(node);
        let mut reached: HashSet<_> = roots.iter().copied().collect();
        let mut nodes = Vec::new();
        for node in tree.nodes() {
            if reached.contains(&node) {
                reached.extend(node.components().map(Component::node));
                nodes.push(node);
            }
        }
        if self.json {
            let (unattached, roots): (Vec<_>, _) = roots.into_iter().partition(is_unattached);
            let [roots, unattached] = [roots, unattached]
                .map(|nodes| nodes.into_iter().map(|it| id(it).get()).collect::<Json>());
            let nodes: Json = nodes.into_iter().map(node_json).collect();
            json::print(
                out,
                &json!({"roots": roots, "unattached": unattached, "nodes": nodes}),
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

pub fn find<'t>(tree: &'t AssemblyTree<'_>, name: &str) -> Outcome<Node<'t>> {
    let mut named = tree
        .nodes()
        .filter(|it| it.product().id() == name || it.product().name() == name);
    let numbered = name.parse::<InstanceId>().ok().and_then(|id| tree.node(id));
    match (named.next(), named.next()) {
        (Some(node), None) => Ok(node),
        (Some(one), Some(other)) => Err(Failure::usage(format!(
            "`{name}` names {one:?} and {other:?}: give the #number"
        ))),
        _ => numbered.ok_or_else(|| Failure::usage(format!("there is no product `{name}`"))),
    }
}

fn id(node: Node<'_>) -> InstanceId {
    node.instance().id()
}

fn line(node: Node<'_>, quantity: &str) -> Line {
    let files: String = node
        .product()
        .files()
        .iter()
        .map(|it| format!("  → {it}"))
        .collect();
    Line {
        text: format!("{quantity}{node}  {}{files}", id(node)),
        parent: (node.components().len() > 0).then(|| id(node)),
    }
}

fn node_json(node: Node<'_>) -> Json {
    let components = node.components().map(|it| {
        let json = json!({"usage": it.usage().id().get(), "instance": id(it.node()).get()});
        with_quantity(json, it.quantity())
    });
    let mut json = product_json(node);
    json["components"] = components.collect();
    json
}

pub fn product_json(node: Node<'_>) -> Json {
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
