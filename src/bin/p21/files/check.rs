//! `p21 check`: checks the syntax, header and references of files.

use std::path::{Path, PathBuf};

use part21::bulk::{Loader, find_files};

use crate::failure::{Failure, Outcome, Status};
use crate::input::Options;
use crate::terminal::Out;
use crate::{memory, stderr, verdict};

#[derive(clap::Args)]
#[command(after_help = "Example:\n  p21 check --strict incoming/")]
pub struct Check {
    /// The files to check, or folders of them
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Print one line of JSON for each file
    #[arg(long)]
    json: bool,
}

/// A compressed file may need this many times its size in memory.
const MEMORY_PER_STORED_BYTE: u64 = 20;

impl Check {
    pub fn run(self, options: &Options, out: &mut Out) -> Outcome {
        let memory = memory::available();
        let loader = Loader::new(options.reader()?).memory(memory);
        let (mut files, mut status) = (Vec::new(), Status::Done);
        for path in &self.files {
            if path.is_dir() {
                status = status.max(self.add_folder(path, &mut files, out)?);
            } else {
                files.push(path.clone());
            }
        }
        // `Loader` checks files in parallel, and streams those that do not fit in memory. A single
        // file that fits is loaded directly instead: mapping it is faster, and shows a progress bar.
        let fits = |file: &Path| {
            let size = file.metadata().map_or(0, |found| found.len());
            size <= memory / MEMORY_PER_STORED_BYTE
        };
        let load_all_alone =
            matches!(&*files, [file] if fits(file)) || options.binding.must_choose()?;
        let is_loaded_alone = |file: &Path| load_all_alone || file == Path::new("-");
        let mut checked = loader.check(files.iter().filter(|file| !is_loaded_alone(file)));
        for file in &files {
            let found = match (!is_loaded_alone(file)).then(|| checked.next()).flatten() {
                Some((_, found)) => found.map_err(Failure::from),
                None => options
                    .load_mapped(file)
                    .map(|model| model.diagnostics().to_vec()),
            };
            status = status.max(match found {
                Ok(found) => verdict::print(file, &found, self.json, out)?,
                Err(failure) => verdict::print_failure(file, failure, self.json, out)?,
            });
        }
        Ok(status)
    }

    /// Adds the exchange files below a folder. Their paths start with the folder as it was typed.
    fn add_folder(&self, folder: &Path, files: &mut Vec<PathBuf>, out: &mut Out) -> Outcome {
        let (found, faults) = find_files([folder]);
        let root = folder.canonicalize().unwrap_or_default();
        let as_given = |path: &PathBuf| folder.join(path.strip_prefix(&root).unwrap_or(path));
        files.extend(found.iter().map(|(path, _)| as_given(path)));
        stderr::diagnostics(&faults);
        let problem = match Status::of(&faults) {
            Status::Done if !found.is_empty() => return Ok(Status::Done),
            Status::Done => "has no STEP or IFC files",
            _ => "could not be listed whole",
        };
        let message = format!("{} {problem}", folder.display());
        verdict::print_failure(folder, Failure::usage(message), self.json, out)
    }
}
