//! The options `-o`, `-i` and `--force` of the commands that write a file.

use std::io::Write;
use std::path::{Path, PathBuf};

use part21::Model;

use crate::failure::{Failure, Outcome, Status};
use crate::input::Options;
use crate::stderr;
use crate::terminal::Out;

#[derive(clap::Args)]
pub struct Destination {
    /// Write this file, or `-` for standard output; .gz, .zip, .stpZ and .ifczip are compressed
    #[arg(short, long, value_name = "OUT", conflicts_with = "in_place")]
    output: Option<PathBuf>,
    /// Replace the input file
    #[arg(short, long)]
    in_place: bool,
    /// Write even if the input has errors; what could not be read may be lost
    #[arg(long)]
    force: bool,
}

impl Destination {
    fn path<'p>(&'p self, input: &'p Path) -> Outcome<&'p Path> {
        match &self.output {
            Some(output) => Ok(output),
            None if !self.in_place => Err(Failure::usage("say where to write, with -o OUT or -i")),
            None if input == Path::new("-") => {
                Err(Failure::usage("standard input cannot be written in place"))
            }
            None if input
                .metadata()
                .is_ok_and(|it| !it.is_file() && !it.is_dir()) =>
            {
                Err(Failure::usage(
                    "a pipe or a device cannot be written in place",
                ))
            }
            None => Ok(input),
        }
    }

    /// Whether `-o`, `-i` or `--force` is given.
    pub fn is_given(&self) -> bool {
        self.output.is_some() || self.in_place || self.force
    }

    /// Checks the destination, then loads the main input. Refuses one with errors unless forced.
    pub fn load(&self, options: &Options, input: &Path) -> Outcome<Model<'static>> {
        self.path(input)?;
        self.load_other(options, input)
    }

    /// Like `load`, for a further input, which is never replaced.
    pub fn load_other(&self, options: &Options, input: &Path) -> Outcome<Model<'static>> {
        match options.load(input)? {
            (model, status) if status == Status::Done || self.force => Ok(model),
            (_, status) => {
                let message = "nothing is written, since the input has errors; --force writes what could be read";
                Err(Failure::Message(status, message.into()))
            }
        }
    }

    pub fn write(
        &self,
        model: &Model<'_>,
        input: &Path,
        normalize: bool,
        out: &mut Out,
    ) -> Outcome {
        let path = self.path(input)?;
        let warnings = match (path == Path::new("-"), normalize) {
            (true, true) => model.normalized().write(&mut *out),
            (true, false) => model.write(&mut *out),
            (false, true) => model.normalized().save(path),
            (false, false) => model.save(path),
        }?;
        out.flush()?;
        stderr::diagnostics(&warnings);
        Ok(Status::Done)
    }
}
