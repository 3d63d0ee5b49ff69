//! `p21 add`: adds an object of an application module.

use std::io::Read;
use std::path::{Path, PathBuf};

use part21::arm::{
    self, Cardinality, CardinalityOfRelationship, End, Group, IdentificationAssignment,
};
use part21::{ErrorKind, InstanceId, Model};

use crate::destination::Destination;
use crate::failure::{Failure, Outcome, Status};
use crate::input::Options;
use crate::stderr;
use crate::terminal::Out;

#[derive(clap::Args)]
#[command(
    subcommand_value_name = "OBJECT",
    subcommand_help_heading = "Objects",
    disable_help_subcommand = true,
    after_help = "An ITEM is the id or name of a product, or an instance number.

Examples:
  p21 add -i trailer.stp group spares --id G-3 --item WH-30 --item 'wheel nut'
  p21 add -i trailer.stp id INV-7 --role inventory --item TR-750
  p21 add trailer.stp property mass '7 .. 7.5 kg' --item WH-30 -o weighed.stp
  p21 add trailer.stp table masses.csv -o weighed.stp"
)]
// `-o`, `-i` and `--force` may come before or after the object.
#[command(mut_args = |arg| match arg.is_positional() { true => arg, false => arg.global(true) })]
pub struct Add {
    /// The file to read
    file: PathBuf,
    #[command(subcommand)]
    object: Object,
    #[command(flatten)]
    destination: Destination,
}

#[derive(clap::Subcommand)]
enum Object {
    /// A group of items
    Group {
        /// The name of the group
        name: String,
        /// The identifier of the group
        #[arg(long)]
        id: Option<String>,
        #[command(flatten)]
        items: Items,
    },
    /// An identifier for items
    Id {
        /// The identifier, such as INV-7
        identifier: String,
        /// Its purpose, such as `inventory`
        #[arg(long)]
        role: String,
        #[command(flatten)]
        items: Items,
    },
    /// A property with its value
    Property {
        /// The name of the property, such as mass
        name: String,
        /// The value as `p21 props` prints it, such as steel, '4.5 kg', '41.5 .. 43 kg', '≤ 6 bar' or '10 ± 0.1 mm'
        #[arg(allow_hyphen_values = true)]
        value: String,
        /// Take VALUE as plain text, even if it looks like a number
        #[arg(long)]
        text: bool,
        #[command(flatten)]
        items: Items,
    },
    /// How often a member of a class takes part in a relationship
    Cardinality {
        /// The allowed counts, such as 2..3, 1..* or '{2, 4}'
        counts: Cardinality,
        /// Count for each member of this class: relating (the whole) or related (the part)
        #[arg(long)]
        end: End,
        /// What it counts, such as 'axles per trailer'
        #[arg(long, default_value = "", hide_default_value = true)]
        name: String,
        /// The instance number of the relationship
        #[arg(long)]
        item: String,
    },
    /// Properties from a spreadsheet: a row for each item, and a column for each property
    Table {
        /// A CSV file, or `-` for standard input. Its first column has the ITEMs, and the title of
        /// each other column names a property, such as `mass (kg)`
        csv: PathBuf,
    },
}

#[derive(clap::Args)]
struct Items {
    /// The id or name of a product, or an instance number; several may be given
    #[arg(long = "item", value_name = "ITEM", required = true, num_args = 1..)]
    all: Vec<String>,
}

impl Items {
    fn find(&self, model: &Model<'_>) -> part21::Result<Vec<InstanceId>> {
        let find = |item: &String| Ok(arm::find_item(model, item)?.id());
        self.all.iter().map(find).collect()
    }
}

impl Add {
    pub fn run(self, options: &Options, out: &mut Out) -> Outcome {
        let mut model = self.destination.load(options, &self.file)?;
        match self.object.add_to(&mut model) {
            // Status 1, not 2: the arguments are well formed, but this file cannot take the object.
            Err(Failure::Library(error)) if error.kind() == ErrorKind::InvalidValue => {
                Err(Failure::Message(Status::Faulty, error.to_string()))
            }
            outcome => outcome,
        }?;
        self.destination.write(&model, &self.file, false, out)
    }
}

impl Object {
    fn add_to(self, model: &mut Model<'_>) -> Outcome<()> {
        match self {
            Self::Group { name, id, items } => {
                let mut group = Group::new(name).with_elements(items.find(model)?);
                if let Some(id) = id {
                    group = group.with_id(id);
                }
                group.write(model)?;
            }
            Self::Id {
                identifier,
                role,
                items,
            } => {
                IdentificationAssignment::new(identifier, role, items.find(model)?).write(model)?;
            }
            Self::Property {
                name,
                value,
                text,
                items,
            } => {
                let value = if text { format!("\"{value}\"") } else { value };
                let added = arm::add_property(model, &name, &value, items.find(model)?)?;
                stderr::diagnostics(added.warnings());
            }
            Self::Cardinality {
                counts,
                end,
                name,
                item,
            } => {
                let relationship = arm::find_item(model, &item)?.id();
                let cardinality = CardinalityOfRelationship::new(end, counts, relationship);
                cardinality.with_name(name).write_strict(model)?;
            }
            Self::Table { csv } => add_table(model, &csv)?,
        }
        Ok(())
    }
}

fn add_table(model: &mut Model<'_>, csv: &Path) -> Outcome<()> {
    let mut bytes = Vec::new();
    let read = match csv == Path::new("-") {
        true => std::io::stdin().read_to_end(&mut bytes),
        false => std::fs::File::open(csv).and_then(|mut it| it.read_to_end(&mut bytes)),
    };
    read.map_err(|error| Failure::usage(format!("cannot read {}: {error}", csv.display())))?;
    match arm::add_property_table(model, &bytes) {
        Ok(added) => {
            stderr::diagnostics_of(Some(csv), added.warnings());
            Ok(())
        }
        Err(error) => {
            stderr::diagnostics_of(Some(csv), error.diagnostics());
            let message = "nothing is written, since the table has errors";
            Err(Failure::Message(Status::Faulty, message.into()))
        }
    }
}
