//! Commands that edit or write a file, and `diff`.

mod add;
mod diff;
mod extract;
mod header;
mod merge;
mod rewrite;
mod set;

use crate::failure::Outcome;
use crate::input::Options;
use crate::terminal::Out;

#[derive(clap::Subcommand)]
#[command(defer = true)]
pub enum Command {
    /// Copy a file, optionally normalized, renumbered or without duplicate instances
    Rewrite(rewrite::Rewrite),
    /// Set one attribute of an instance, leaving the rest of the file unchanged
    Set(set::Set),
    /// Add a group, an identifier, a property or a cardinality to a file
    Add(add::Add),
    /// Print the header of a file without reading the rest, or set its fields
    Header(header::Header),
    /// Write chosen instances or products to a new file, with everything that they need
    Extract(extract::Extract),
    /// Append the instances of other files to those of a file, with new instance numbers
    Merge(merge::Merge),
    /// Compare two files by content, ignoring instance numbers, order and formatting
    Diff(diff::Diff),
}

impl Command {
    pub fn run(self, options: &Options, out: &mut Out) -> Outcome {
        match self {
            Self::Rewrite(command) => command.run(options, out),
            Self::Set(command) => command.run(options, out),
            Self::Add(command) => command.run(options, out),
            Self::Header(command) => command.run(options, out),
            Self::Extract(command) => command.run(options, out),
            Self::Merge(command) => command.run(options, out),
            Self::Diff(command) => command.run(options, out),
        }
    }
}
