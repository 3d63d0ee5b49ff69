//! Commands for the objects of the five application modules.

mod bom;
mod cardinalities;
mod graph;
mod groups;
mod ids;
mod occurrences;
mod props;
pub mod tree;

use crate::failure::Outcome;
use crate::input::Options;
use crate::terminal::Out;

#[derive(clap::Subcommand)]
#[command(defer = true)]
pub enum Command {
    /// Show the assembly tree, and the functional breakdown
    Tree(tree::Tree),
    /// List the parts of the assemblies with their total quantities (bill of materials)
    Bom(bom::Bom),
    /// List the occurrences of parts and functions (ISO/TS 10303-1063)
    Occurrences(occurrences::Occurrences),
    /// List properties, with their values, units and assignments (ISO/TS 10303-1295)
    Props(props::Props),
    /// Show the groups, with their elements and their hierarchy (ISO/TS 10303-1113)
    Groups(groups::Groups),
    /// List the identifiers that are assigned to items (ISO/TS 10303-1021)
    Ids(ids::Ids),
    /// List the cardinalities of relationships (ISO/TS 10303-1211)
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
