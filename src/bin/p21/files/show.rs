//! `p21 show`: prints one instance.

use std::io::{self, Write};
use std::path::PathBuf;

use part21::{Instance, Part, Value, printable};

use crate::failure::Outcome;
use crate::input::{self, Options};
use crate::json;
use crate::terminal::Out;

#[derive(clap::Args)]
#[command(after_help = "Example:\n  p21 show trailer.stp 12")]
pub struct Show {
    /// The file to read
    file: PathBuf,
    /// An instance number, with or without `#`, or the id or name of a product
    item: String,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

impl Show {
    pub fn run(self, options: &Options, out: &mut Out) -> Outcome {
        let (model, status) = options.load(&self.file)?;
        let instance = input::instance_to_show(&model, &self.item, status)?;
        if self.json {
            json::print(out, &instance)
        } else {
            print(instance, out)
        }?;
        Ok(status)
    }
}

fn print(instance: Instance<'_>, out: &mut Out) -> io::Result<()> {
    writeln!(out, "{} {}", instance.id(), instance.type_name())?;
    let names = instance
        .parts()
        .flat_map(Part::attributes)
        .map(|(name, _)| name.map_or(2, str::len));
    let width = names.max().unwrap_or(0).min(60);
    let indent = if instance.is_complex() { "    " } else { "  " };
    let mut positions = 0..;
    for part in instance.parts() {
        if instance.is_complex() {
            writeln!(out, "  {}", part.type_name())?;
        }
        for ((name, value), position) in part.attributes().zip(&mut positions) {
            let label = name.map_or_else(|| position.to_string(), String::from);
            write!(out, "{indent}{label:width$}  ")?;
            print_value(value, out)?;
            match value.as_instance() {
                Some(target) => writeln!(out, " {}", target.type_name()),
                None => writeln!(out),
            }?;
        }
    }
    Ok(())
}

fn print_value(value: Value<'_>, out: &mut Out) -> io::Result<()> {
    if let Some(text) = value.as_string() {
        write!(out, "'{}'", printable(&text))
    } else if let Some((keyword, inner)) = value.as_typed() {
        write!(out, "{keyword}(")?;
        print_value(inner, out)?;
        write!(out, ")")
    } else if let Some(elements) = value.as_list() {
        write!(out, "(")?;
        for (index, element) in elements.enumerate() {
            write!(out, "{}", if index == 0 { "" } else { ", " })?;
            print_value(element, out)?;
        }
        write!(out, ")")
    } else {
        write!(out, "{value}")
    }
}
