//! `p21 cardinalities`: lists the cardinalities of relationships.

use std::path::PathBuf;

use part21::report;

use crate::answer::ask;
use crate::failure::Outcome;
use crate::input::Options;
use crate::table::Format;
use crate::terminal::Out;

#[derive(clap::Args)]
#[command(after_help = "Example:\n  p21 cardinalities trailer.stp")]
pub struct Cardinalities {
    /// The file to read
    file: PathBuf,
    #[command(flatten)]
    format: Format,
}

impl Cardinalities {
    pub fn run(self, options: &Options, out: &mut Out) -> Outcome {
        let (model, answer, status) = ask(options, &self.file, report::Cardinalities::of)?;
        self.format
            .print(out, &answer, || Ok(answer.sheet(&model)), "cardinalities")?;
        Ok(status)
    }
}
