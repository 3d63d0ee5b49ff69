//! `p21 rewrite`: normalizes, renumbers or deduplicates a file.

use std::path::PathBuf;

use part21::transform;

use crate::destination::Destination;
use crate::failure::Outcome;
use crate::input::Options;
use crate::stderr;
use crate::terminal::Out;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  p21 rewrite supplier.stp --normalize -o clean.stp
  p21 rewrite -i large.stp --dedupe --renumber")]
pub struct Rewrite {
    /// The file to read
    file: PathBuf,
    /// Write text that conforms to the standard, one record a line, repairing unambiguous faults
    #[arg(long)]
    normalize: bool,
    /// Number the instances from 1, in file order
    #[arg(long)]
    renumber: bool,
    /// Merge equal points, directions, placements, units, colours and styles into one instance each
    #[arg(long)]
    dedupe: bool,
    #[command(flatten)]
    destination: Destination,
}

impl Rewrite {
    pub fn run(self, options: &Options, out: &mut Out) -> Outcome {
        let mut model = self.destination.load(options, &self.file)?;
        if self.dedupe {
            let before = model.len();
            let removed = transform::dedupe(&mut model)?.changes().count();
            stderr::note(&format!("{removed} of {before} instances were duplicates"));
        }
        if self.renumber {
            let _ = transform::renumber(&mut model)?;
        }
        self.destination
            .write(&model, &self.file, self.normalize, out)
    }
}
