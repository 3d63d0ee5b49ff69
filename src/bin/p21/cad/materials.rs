//! `p21 materials`: lists materials and validation properties.

use std::path::PathBuf;

use part21::cad;

use crate::answer::ask;
use crate::failure::Outcome;
use crate::input::Options;
use crate::table::Format;
use crate::terminal::Out;

#[derive(clap::Args)]
#[command(after_help = "Example:\n  p21 materials table.stp")]
pub struct Materials {
    /// The file to read
    file: PathBuf,
    #[command(flatten)]
    format: Format,
}

impl Materials {
    pub fn run(self, options: &Options, out: &mut Out) -> Outcome {
        let (model, answer, status) = ask(options, &self.file, cad::Materials::of)?;
        let what = "materials or validation properties";
        self.format
            .print(out, &answer, || Ok(answer.sheet(&model)), what)?;
        Ok(status)
    }
}
