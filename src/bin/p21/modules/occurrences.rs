//! `p21 occurrences`: lists the occurrences of parts and functions.

use std::path::PathBuf;

use part21::report;

use crate::answer::ask;
use crate::failure::Outcome;
use crate::input::Options;
use crate::table::Format;
use crate::terminal::Out;

#[derive(clap::Args)]
#[command(after_help = "Example:\n  p21 occurrences trailer.stp")]
pub struct Occurrences {
    /// The file to read
    file: PathBuf,
    #[command(flatten)]
    format: Format,
}

impl Occurrences {
    pub fn run(self, options: &Options, out: &mut Out) -> Outcome {
        let (model, answer, status) = ask(options, &self.file, report::Occurrences::of)?;
        self.format
            .print(out, &answer, || Ok(answer.sheet(&model)), "occurrences")?;
        Ok(status)
    }
}
