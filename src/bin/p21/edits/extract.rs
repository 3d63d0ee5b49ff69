//! `p21 extract`: writes some instances to a new file.

use std::path::PathBuf;

use part21::{Code, transform};

use crate::destination::Destination;
use crate::failure::Outcome;
use crate::input::{self, Options};
use crate::stderr;
use crate::terminal::Out;

#[derive(clap::Args)]
#[command(after_help = "Example:
  p21 extract trailer.stp wheel -o wheel.stp")]
pub struct Extract {
    /// The file to read
    file: PathBuf,
    /// Instance numbers, with or without `#`, or the ids or names of products
    #[arg(required = true, value_name = "ITEM")]
    items: Vec<String>,
    #[command(flatten)]
    destination: Destination,
}

impl Extract {
    pub fn run(self, options: &Options, out: &mut Out) -> Outcome {
        let model = self.destination.load(options, &self.file)?;
        let items = self.items.iter().map(|item| input::instance(&model, item));
        let extracted = transform::extract(&model, items.collect::<Result<Vec<_>, _>>()?)?;
        // The other diagnostics repeat those of the input, which are already printed.
        let left_out = extracted
            .diagnostics()
            .iter()
            .filter(|found| found.code() == Code::LEFT_OUT);
        stderr::diagnostics(&left_out.cloned().collect::<Vec<_>>());
        self.destination.write(&extracted, &self.file, false, out)
    }
}
