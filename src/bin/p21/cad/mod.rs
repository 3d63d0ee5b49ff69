//! Commands for CAD data: PMI, styles, placements, materials, and splitting an assembly.

mod materials;
mod placements;
mod pmi;
mod split;
mod styles;

use crate::failure::Outcome;
use crate::input::Options;
use crate::terminal::Out;

#[derive(clap::Subcommand)]
#[command(defer = true)]
pub enum Command {
    /// List the tolerances, dimensions and datums, with the faces that they apply to
    Pmi(pmi::Pmi),
    /// List the colours of parts, solids, faces and occurrences, the layers, and what is hidden
    Styles(styles::Styles),
    /// List the position and orientation of each occurrence of a part, in millimetres
    Placements(placements::Placements),
    /// List the materials of the parts, and the volumes, areas and centroids that the file states
    Materials(materials::Materials),
    /// Write one file for each part of the parts list, and print their paths
    Split(split::Split),
}

impl Command {
    pub fn run(self, options: &Options, out: &mut Out) -> Outcome {
        match self {
            Self::Pmi(command) => command.run(options, out),
            Self::Styles(command) => command.run(options, out),
            Self::Placements(command) => command.run(options, out),
            Self::Split(command) => command.run(options, out),
            Self::Materials(command) => command.run(options, out),
        }
    }
}
