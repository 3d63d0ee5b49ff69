//! Commands for any exchange file, whatever its schema.

mod check;
mod info;
mod list;
mod refs;
mod show;

use crate::failure::Outcome;
use crate::input::Options;
use crate::terminal::Out;

#[derive(clap::Subcommand)]
#[command(defer = true)]
pub enum Command {
    /// Summarize a file: header, sections and the most frequent entity types
    Info(info::Info),
    /// Check syntax, header and references
    Check(check::Check),
    /// Show one instance, with its attributes named and its strings decoded
    Show(show::Show),
    /// Show what an instance refers to, and what refers to it
    Refs(refs::Refs),
    /// List the instances of an entity and of its subtypes
    List(list::List),
}

impl Command {
    pub fn run(self, options: &Options, out: &mut Out) -> Outcome {
        match self {
            Self::Info(command) => command.run(options, out),
            Self::Check(command) => command.run(options, out),
            Self::Show(command) => command.run(options, out),
            Self::Refs(command) => command.run(options, out),
            Self::List(command) => command.run(options, out),
        }
    }
}
