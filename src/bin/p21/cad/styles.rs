//! `p21 styles`: lists colours and layers.

use std::path::PathBuf;

use part21::cad;

use crate::answer::ask;
use crate::failure::Outcome;
use crate::input::Options;
use crate::table::Format;
use crate::terminal::Out;

#[derive(clap::Args)]
#[command(after_help = "Example:\n  p21 styles cover.stp")]
pub struct Styles {
    /// The file to read
    file: PathBuf,
    #[command(flatten)]
    format: Format,
}

impl Styles {
    pub fn run(self, options: &Options, out: &mut Out) -> Outcome {
        let (model, answer, status) = ask(options, &self.file, cad::Styles::of)?;
        let sheet = || Ok(self.format.shorten_items(answer.sheet(&model)));
        self.format
            .print(out, &answer, sheet, "colours or layers")?;
        Ok(status)
    }
}
