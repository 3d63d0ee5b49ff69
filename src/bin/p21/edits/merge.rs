use std::path::PathBuf;

use part21::transform;

use crate::destination::Destination;
use crate::failure::Outcome;
use crate::input::Options;
use crate::report;
use crate::terminal::Out;

/// Append the instances of other files to those of a file, under fresh numbers
#[derive(clap::Args)]
#[command(after_help = "Example:\n  p21 merge wheel.stp axle.stp bolt.stp -o parts.stp")]
pub struct Merge {
    /// The file that keeps its header, numbers and text
    file: PathBuf,
    /// The files to add
    #[arg(required = true, value_name = "OTHER")]
    others: Vec<PathBuf>,
    #[command(flatten)]
    destination: Destination,
}

impl Merge {
    pub fn run(self, options: &Options, out: &mut Out) -> Outcome {
        let mut model = self.destination.load(options, &self.file)?;
        let others = self
            .others
            .iter()
            .map(|other| self.destination.load_other(options, other));
        let others = others.collect::<Outcome<Vec<_>>>()?;
        report::diagnostics(transform::merge(&mut model, &others)?.diagnostics());
        self.destination.write(&model, &self.file, false, out)
    }
}
