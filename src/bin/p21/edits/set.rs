//! `p21 set`: sets one attribute.

use std::path::PathBuf;

use part21::{AttributeKey, Param, ValueKind};

use crate::destination::Destination;
use crate::failure::{Failure, Outcome};
use crate::input::{self, Options};
use crate::stderr;
use crate::terminal::Out;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  p21 set -i bracket.stp 3 name --text 'Left bracket'
  p21 set bracket.stp 24 coordinates '(40.,15.,0.)' -o taller.stp")]
pub struct Set {
    /// The file to read
    file: PathBuf,
    /// An instance number, with or without `#`, or the id or name of a product
    item: String,
    /// The name of the attribute, or its position from 0
    attribute: String,
    /// The value as it would be written in the file, such as 2.5, .T., #12, (1,2) or $
    #[arg(allow_hyphen_values = true)]
    value: String,
    /// Write VALUE as a string, adding the quotes and escapes
    #[arg(long)]
    text: bool,
    #[command(flatten)]
    destination: Destination,
}

impl Set {
    pub fn run(self, options: &Options, out: &mut Out) -> Outcome {
        let value = match self.text {
            true => Param::from(&self.value),
            false => self
                .value
                .parse()
                .map_err(|error| Failure::usage(format!("{error}; for plain text, add --text")))?,
        };
        let attribute = match self.attribute.parse() {
            Ok(position) => AttributeKey::Position(position),
            Err(_) => AttributeKey::Name(&self.attribute),
        };
        let mut model = self.destination.load(options, &self.file)?;
        let instance = input::instance(&model, &self.item)?;
        let id = instance.id();
        let old = match attribute {
            AttributeKey::Position(position) => instance.params().nth(position),
            _ => instance.attribute(&self.attribute).ok(),
        };
        // It is easy to forget the quotes around a part number such as 1234.
        let is_number = matches!(value, Param::Integer(_) | Param::Real(_));
        if is_number && old.is_some_and(|old| old.kind() == ValueKind::String) {
            stderr::note("a number takes the place of a string; for a string, add --text");
        }
        model.set(id, attribute, value)?;
        self.destination.write(&model, &self.file, false, out)
    }
}
