//! Commands for EXPRESS schemas.

mod schema;
mod validate;

use crate::failure::Outcome;
use crate::input::Options;
use crate::terminal::Out;

#[derive(clap::Subcommand)]
#[command(defer = true)]
pub enum Command {
    /// Check files as `check` does, then check their instances against a schema and its rules
    ///
    /// Without --schema, only the built-in entities and the rules of the application modules are
    /// checked.
    Validate(validate::Validate),
    /// Check EXPRESS schemas, and count their declarations
    Schema(schema::Schema),
}

impl Command {
    pub fn run(self, options: &Options, out: &mut Out) -> Outcome {
        match self {
            Self::Validate(command) => command.run(options, out),
            Self::Schema(command) => command.run(out),
        }
    }
}
