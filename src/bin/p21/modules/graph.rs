//! Prints a hierarchy as an indented outline, or as a graph in the DOT language.

use std::collections::HashSet;
use std::fmt::Display;
use std::hash::Hash;
use std::io::{self, Write};

use part21::printable;

/// Deeper lines get a level number instead of more indentation, so that the output grows linearly.
pub const INDENTED_LEVELS: usize = 24;

/// The length to which [`brief`] cuts a text.
const TEXT_LENGTH: usize = 80;

/// Shortens a text that many lines may repeat, so that the output grows linearly.
pub fn brief(text: &str) -> String {
    match text.char_indices().nth(TEXT_LENGTH) {
        Some((end, _)) => format!("{}...", &text[..end]),
        None => text.into(),
    }
}

pub struct Line<K> {
    pub text: String,
    /// The key by which the lines below this one are looked up. `None` for a leaf.
    pub parent: Option<K>,
}

/// Prints trees. The children of a parent are shown only the first time that it appears.
pub struct Outline<K> {
    shown: HashSet<K>,
}

impl<K: Copy + Eq + Hash> Outline<K> {
    pub fn new() -> Self {
        Self {
            shown: HashSet::new(),
        }
    }

    pub fn has_shown(&self, parent: K) -> bool {
        self.shown.contains(&parent)
    }

    pub fn print(
        &mut self,
        out: &mut impl Write,
        top: Line<K>,
        below: impl Fn(K) -> Vec<Line<K>>,
    ) -> io::Result<()> {
        let mut levels = vec![vec![top].into_iter()];
        while let Some(level) = levels.last_mut() {
            let Some(line) = level.next() else {
                levels.pop();
                continue;
            };
            let depth = levels.len() - 1;
            for (at, level) in levels.iter().enumerate().skip(1).take(INDENTED_LEVELS) {
                let stroke = match (at == depth, level.len() > 0) {
                    (true, true) => "├─ ",
                    (true, false) => "└─ ",
                    (false, true) => "│  ",
                    (false, false) => "   ",
                };
                out.write_all(stroke.as_bytes())?;
            }
            if depth > INDENTED_LEVELS {
                write!(out, "(level {depth}) ")?;
            }
            write!(out, "{}", printable(&line.text))?;
            match line.parent {
                Some(parent) if self.shown.insert(parent) => levels.push(below(parent).into_iter()),
                Some(_) => write!(out, "  (see above)")?,
                None => {}
            }
            writeln!(out)?;
        }
        Ok(())
    }
}

/// Prints a graph. Each `K` must display as a DOT identifier, such as a number.
pub fn print_dot<K: Display>(
    out: &mut impl Write,
    nodes: impl Iterator<Item = (K, String)>,
    edges: impl Iterator<Item = (K, K, String)>,
) -> io::Result<()> {
    // Graphviz also reads entities such as `&lt;` in a label.
    let quoted = |text: &str| {
        printable(text)
            .replace('\\', "\\\\")
            .replace('"', "\\\"")
            .replace('&', "&amp;")
    };
    writeln!(out, "digraph {{\n  rankdir=LR;\n  node [shape=box];")?;
    for (id, label) in nodes {
        writeln!(out, "  {id} [label=\"{}\"];", quoted(&label))?;
    }
    for (from, to, label) in edges {
        writeln!(out, "  {from} -> {to} [label=\"{}\"];", quoted(&label))?;
    }
    writeln!(out, "}}")
}
