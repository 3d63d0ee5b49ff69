//! The command `p21`: arguments and printing.
//!
//! `bindings/python/command` compiles this file as a module of a library. It uses the public items
//! here, and needs the modules below to be `pub(crate)`.

pub(crate) mod answer;
pub(crate) mod binding;
pub(crate) mod cad;
pub(crate) mod codegen;
pub(crate) mod destination;
pub(crate) mod edits;
pub(crate) mod failure;
pub(crate) mod files;
pub(crate) mod import;
pub(crate) mod input;
pub(crate) mod json;
pub(crate) mod memory;
pub(crate) mod modules;
pub(crate) mod schemas;
pub(crate) mod stderr;
pub(crate) mod table;
pub(crate) mod terminal;
pub(crate) mod verdict;

use std::ffi::OsString;
use std::io::Write;
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

use failure::{Outcome, Status};
use input::Options;
pub use modules::tree::print_tree;
use terminal::Out;

/// Reads, checks, edits and writes ISO 10303-21 (STEP, IFC) files.
#[derive(Parser)]
#[command(name = "p21", version, after_help = AFTER_HELP)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    options: Options,
}

const AFTER_HELP: &str = "\
FILE may be `-` for standard input, and may be compressed with gzip or ZIP.
`p21 COMMAND --help` shows the options of a command, and an example.

Exit status:
  0  success, perhaps with warnings
  1  the file has errors, or the files differ
  2  wrong arguments, or reading or writing failed";

// `defer`, here and in each folder, makes clap build only the options of the command that is run.
#[derive(Subcommand)]
#[command(defer = true)]
enum Command {
    #[command(flatten)]
    Files(files::Command),
    #[command(flatten)]
    Edits(edits::Command),
    #[command(flatten)]
    Modules(modules::Command),
    #[command(flatten)]
    Cad(cad::Command),
    #[command(flatten)]
    Schemas(schemas::Command),
    /// Generate Rust views, builders, enumerations and selects from an EXPRESS schema
    Codegen(codegen::Codegen),
    /// Write or update Parquet tables from many files
    Import(import::Import),
    /// Print a tab-completion script for a shell
    #[command(
        after_help = "Example:\n  p21 completions bash > ~/.local/share/bash-completion/completions/p21"
    )]
    Completions {
        /// The shell to print the script for
        shell: clap_complete::Shell,
    },
}

fn run(Arguments { command, options }: Arguments, out: &mut Out) -> Outcome {
    options.start_threads()?;
    match command {
        Command::Files(command) => command.run(&options, out),
        Command::Edits(command) => command.run(&options, out),
        Command::Modules(command) => command.run(&options, out),
        Command::Cad(command) => command.run(&options, out),
        Command::Schemas(command) => command.run(&options, out),
        Command::Codegen(command) => command.run(out),
        Command::Import(command) => command.run(&options, out),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "p21", &mut script);
            out.write_all(&script)?;
            Ok(Status::Done)
        }
    }
}

/// Runs a command line, whose first word is the program, and returns the exit status.
pub fn execute(words: impl IntoIterator<Item = OsString>) -> u8 {
    let mut out = Out::new();
    let outcome = run(Arguments::parse_from(words), &mut out);
    let flushed = out.flush();
    let outcome = outcome.and_then(|status| Ok(flushed.map(|()| status)?));
    outcome.unwrap_or_else(failure::Failure::report) as u8
}

/// Runs the command line of this process.
pub fn main() -> ExitCode {
    ExitCode::from(execute(std::env::args_os()))
}
