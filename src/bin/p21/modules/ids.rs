//! `p21 ids`: lists assigned identifiers.

use std::path::PathBuf;

use part21::report::Identifications;

use crate::answer::ask;
use crate::failure::Outcome;
use crate::input::Options;
use crate::table::Format;
use crate::terminal::Out;

#[derive(clap::Args)]
#[command(after_help = "Examples:\n  p21 ids trailer.stp\n  p21 ids trailer.stp INV-0042")]
pub struct Ids {
    /// The file to read
    file: PathBuf,
    /// List only the assignments of this identifier
    #[arg(conflicts_with = "item")]
    identifier: Option<String>,
    /// List only the identifiers of this instance or product
    #[arg(long, value_name = "ITEM")]
    item: Option<String>,
    #[command(flatten)]
    format: Format,
}

impl Ids {
    pub fn run(self, options: &Options, out: &mut Out) -> Outcome {
        let (model, answer, status) = ask(options, &self.file, |model| match &self.identifier {
            Some(identifier) => Identifications::named(model, identifier),
            None => Identifications::of(model, self.item.as_deref()),
        })?;
        self.format
            .print(out, &answer, || answer.sheet(&model), "identifiers")?;
        Ok(status)
    }
}
