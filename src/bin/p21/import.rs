//! `p21 import`: writes Parquet tables from many files.

use std::io::{self, IsTerminal, Write};
use std::num::{NonZeroU32, NonZeroUsize};
use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Instant;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use part21::bulk::{self, ImportProgress, ImportSummary, Loader};
use part21::{Code, Diagnostic};
use serde_json::json;

use crate::failure::{Failure, Outcome, Status};
use crate::input::Options;
use crate::terminal::Out;
use crate::{json, stderr};

/// Seconds between progress lines when standard error is not a terminal.
const LOG_INTERVAL: u64 = 10;

#[derive(clap::Args)]
#[command(after_help = "\
Writes a folder of Parquet files for each table, such as files, products, parts, properties and
diagnostics. A later run reads only the files that are new or have changed.

Example:
  p21 import vault -o tables
  duckdb -c \"SELECT path FROM 'tables/products/*.parquet' WHERE id = 'WH-30'\"")]
pub struct Import {
    /// Files, and folders to search for exchange files
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// The folder to write the tables to
    #[arg(short, long, value_name = "DIR")]
    output: PathBuf,
    /// Also write the tables of all instances and references; later runs into DIR keep them up to date
    #[arg(long)]
    instances: bool,
    /// Remove the rows of a PATH even if all of its files are gone
    #[arg(long)]
    confirm_removal: bool,
    /// Import only shard I of N, to spread the work over machines; count from 0 or from 1
    #[arg(long, value_name = "I/N", value_parser = shard)]
    shard: Option<(u32, u32)>,
    /// Store paths relative to this folder, instead of absolute ones
    #[arg(long, value_name = "FOLDER")]
    relative_to: Option<PathBuf>,
    /// Memory budget for the files being read, in MiB [default: 1024]
    #[arg(long, value_name = "MIB")]
    memory: Option<NonZeroU32>,
    /// Commit after at most this many files [default: 1000]
    #[arg(long, value_name = "FILES")]
    batch: Option<NonZeroUsize>,
    /// Print the summary as JSON
    #[arg(long)]
    json: bool,
}

fn shard(text: &str) -> Result<(u32, u32), &'static str> {
    let numbers = text
        .split_once('/')
        .and_then(|(index, count)| index.parse().ok().zip(count.parse().ok()));
    numbers.ok_or("expected two numbers, such as 3/16")
}

impl Import {
    fn configure(&self, options: &Options) -> Outcome<bulk::Import> {
        if self
            .paths
            .iter()
            .chain([&self.output])
            .any(|path| path.as_os_str() == "-")
        {
            return Err(Failure::usage(
                "import needs files and folders, and cannot use `-`",
            ));
        }
        let mut loader = Loader::new(options.reader()?);
        if let Some(mebibytes) = self.memory {
            loader = loader.memory(u64::from(mebibytes.get()) << 20);
        }
        let mut import = bulk::Import::new(&self.output).loader(loader);
        if let Some(library) = options.binding.choices()? {
            import = import.schemas(library.clone());
        }
        if self.instances {
            import = import.with_instances();
        }
        if self.confirm_removal {
            import = import.confirm_removal();
        }
        if let Some((index, count)) = self.shard {
            import = import.shard(index, count)?;
        }
        if let Some(folder) = &self.relative_to {
            import = import.relative_to(folder);
        }
        if let Some(files) = self.batch {
            import = import.batch(files.get());
        }
        Ok(import)
    }

    pub fn run(self, options: &Options, out: &mut Out) -> Outcome {
        let import = self.configure(options)?;
        let style = ProgressStyle::with_template(
            "importing {wide_bar} {human_pos} of {human_len} files, {eta} left",
        );
        let bar = ProgressBar::with_draw_target(None, ProgressDrawTarget::stderr())
            .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
        let start = Instant::now();
        let summary = import.progress(show_progress(bar.clone())).run(&self.paths);
        bar.finish_and_clear();
        let summary = summary?;
        stderr::diagnostics(summary.diagnostics());
        if self.json {
            json::print(
                out,
                &json!({
                    "read": summary.read(),
                    "bytes": summary.bytes(),
                    "unchanged": summary.unchanged(),
                    "failed": summary.failed(),
                    "removed": summary.removed(),
                    "skipped": summary.skipped(),
                }),
            )?;
        } else {
            print(&summary, start, out)?;
        }
        Ok(match Status::of(summary.diagnostics()) {
            Status::Done if summary.failed() == 0 => Status::Done,
            Status::Done => Status::Faulty,
            _ => Status::Failed,
        })
    }
}

/// Shows a bar on a terminal, or else logs progress lines. Also prints a line for each failed file.
fn show_progress(bar: ProgressBar) -> impl Fn(ImportProgress<'_>) -> ControlFlow<()> {
    let (is_log, logged) = (!io::stderr().is_terminal(), AtomicU64::new(0));
    move |progress| {
        let (done, total) = (progress.done(), progress.total());
        bar.set_length(total);
        bar.set_position(done);
        if let Some(error) = progress.error() {
            let _ = bar.suspend(|| writeln!(io::stderr(), "{error}"));
        }
        let interval = bar.elapsed().as_secs() / LOG_INTERVAL;
        if is_log && logged.swap(interval, Ordering::Relaxed) < interval {
            stderr::note(&format!("{done} of {total} files"));
        }
        ControlFlow::Continue(())
    }
}

fn print(summary: &ImportSummary, start: Instant, out: &mut Out) -> io::Result<()> {
    let files = summary.read() + summary.unchanged();
    write!(
        out,
        "{files} file{} in {:.1} s: {} read ({:.1} MB), {} unchanged",
        if files == 1 { "" } else { "s" },
        start.elapsed().as_secs_f64(),
        summary.read(),
        summary.bytes() as f64 / 1e6,
        summary.unchanged()
    )?;
    let codes = summary.diagnostics().iter().map(Diagnostic::code);
    let kept = codes.filter(|&code| code == Code::ROWS_KEPT).count() as u64;
    let rest = [
        (
            summary.failed() - kept,
            "of them failed (see the table diagnostics)",
        ),
        (kept, "could not be read, and kept their earlier rows"),
        (summary.removed(), "removed from the tables"),
        (summary.skipped(), "skipped as hidden or not ISO 10303-21"),
    ];
    for (count, what) in rest.into_iter().filter(|&(count, _)| count > 0) {
        write!(out, "\n{count} {what}")?;
    }
    writeln!(out)
}
