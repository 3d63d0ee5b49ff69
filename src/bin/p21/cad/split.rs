//! `p21 split`: writes one file for each part.

use std::io::Write;
use std::path::{Path, PathBuf};

use part21::{cad, printable};

use crate::failure::{Failure, Outcome, Status};
use crate::input::Options;
use crate::stderr;
use crate::terminal::Out;

#[derive(clap::Args)]
#[command(after_help = "Example:\n  p21 split trailer.stp -o parts")]
pub struct Split {
    /// The file to read
    file: PathBuf,
    /// The folder to write to; it is created if it is missing
    #[arg(short, long, value_name = "DIR")]
    output: PathBuf,
    /// Replace files that exist, but never the input
    #[arg(long)]
    overwrite: bool,
    /// Write even if the input has errors; what could not be read may be lost
    #[arg(long)]
    force: bool,
}

impl Split {
    pub fn run(self, options: &Options, out: &mut Out) -> Outcome {
        if self.output == Path::new("-") {
            return Err(Failure::usage(
                "split writes several files, so -o needs a folder",
            ));
        }
        if self.overwrite && self.file == Path::new("-") {
            return Err(Failure::usage(
                "--overwrite needs the name of the input, to be sure not to replace it",
            ));
        }
        let (model, status) = options.load(&self.file)?;
        self.refuse_errors(status)?;
        let split = cad::Split::new(&model)?;
        stderr::diagnostics(split.diagnostics());
        self.refuse_errors(Status::of(split.diagnostics()))?;
        let split = match self.overwrite {
            true => split.overwrite(),
            false => split,
        };
        stderr::diagnostics(&split.save(&self.output)?);
        for file in split.files() {
            let path = self.output.join(file.name());
            writeln!(out, "{}", printable(&path.to_string_lossy()))?;
        }
        Ok(Status::Done)
    }

    fn refuse_errors(&self, status: Status) -> Outcome<()> {
        if status == Status::Done || self.force {
            return Ok(());
        }
        let message =
            "nothing is written, since the input has errors; --force splits what could be read";
        Err(Failure::Message(status, message.into()))
    }
}
