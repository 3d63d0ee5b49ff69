//! `p21 merge`: appends files to a file.

use std::path::PathBuf;

use part21::{Code, transform};

use crate::destination::Destination;
use crate::failure::{Failure, Outcome, Status};
use crate::input::Options;
use crate::stderr;
use crate::terminal::Out;

#[derive(clap::Args)]
#[command(after_help = "Example:\n  p21 merge wheel.stp axle.stp bolt.stp -o parts.stp")]
pub struct Merge {
    /// The file to append to; it keeps its header, instance numbers and text
    file: PathBuf,
    /// The files to append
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
        let merged = transform::merge(&mut model, &others)?;
        stderr::diagnostics(merged.diagnostics());
        let mut warnings = merged.diagnostics().iter();
        if options.strict && warnings.any(|it| it.code() == Code::UNIT_MISMATCH) {
            let message = "nothing is written, since the units differ and --strict is given";
            return Err(Failure::Message(Status::Faulty, message.into()));
        }
        self.destination.write(&model, &self.file, false, out)
    }
}
