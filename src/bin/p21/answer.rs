//! Loads a file and computes an answer about it, such as its parts list.

use std::path::{Path, PathBuf};

use part21::Model;
use part21::cad::PartFiles;
use part21::report::{Answer, Source};

use crate::failure::{Outcome, Status};
use crate::input::Options;
use crate::stderr;

/// Loads a file and computes an answer. The diagnostics of both are printed, and set the status.
pub fn ask<T>(
    options: &Options,
    file: &Path,
    question: impl FnOnce(&Model<'_>) -> part21::Result<Answer<T>>,
) -> Outcome<(Model<'static>, Answer<T>, Status)> {
    let (model, load_status) = options.load(file)?;
    let answer = question(&model)?;
    let status = print_diagnostics(&answer).max(load_status);
    Ok((model, answer, status))
}

#[derive(clap::Args)]
pub struct Follow {
    /// Also read the part and sub-assembly files that FILE refers to, in its folder or below it
    #[arg(long)]
    follow: bool,
    /// Also allow such files in this folder or below it
    #[arg(long, value_name = "FOLDER", requires = "follow")]
    allow_folder: Vec<PathBuf>,
}

impl Follow {
    /// Like [`ask`]. With `--follow`, the answer also covers the files that `file` refers to.
    pub fn ask<T>(
        &self,
        options: &Options,
        file: &Path,
        question: impl FnOnce(Source<'_>) -> part21::Result<Answer<T>>,
    ) -> Outcome<(Answer<T>, Status)> {
        let (model, load_status) = options.load(file)?;
        let answer = if self.follow {
            let files = PartFiles::load(model, &options.reader()?, &self.allow_folder)?;
            question((&files).into())?
        } else {
            question((&model).into())?
        };
        let status = print_diagnostics(&answer).max(load_status);
        Ok((answer, status))
    }
}

fn print_diagnostics<T>(answer: &Answer<T>) -> Status {
    stderr::diagnostics(answer.diagnostics());
    Status::of(answer.diagnostics())
}

/// Prints "found no ..." for an empty answer, unless it is incomplete and so may have missed some.
pub fn say_none<T>(answer: &Answer<T>, what: &str) {
    if answer.is_complete() {
        stderr::note(&format!("found no {what}"));
    }
}
