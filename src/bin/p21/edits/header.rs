//! `p21 header`: prints or sets the header.

use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use part21::{Stream, printable};
use serde_json::Value as Json;

use crate::destination::Destination;
use crate::failure::{Failure, Outcome, Status};
use crate::input::Options;
use crate::terminal::Out;
use crate::{json, stderr};

#[derive(clap::Args)]
#[command(after_help = "Examples:
  p21 header trailer.stp
  p21 header -i trailer.stp --author 'Design office' --time-stamp 2026-03-28T09:30:00Z")]
pub struct Header {
    /// The file to read
    file: PathBuf,
    /// Print JSON
    #[arg(long, conflicts_with = "Fields")]
    json: bool,
    #[command(flatten)]
    destination: Destination,
    #[command(flatten)]
    fields: Box<Fields>,
}

#[derive(clap::Args, Default, PartialEq)]
#[command(next_help_heading = "Fields to set")]
struct Fields {
    /// The name of the file or of its content
    #[arg(long, value_name = "TEXT")]
    name: Option<String>,
    /// A line of the description; repeat for several
    #[arg(long, value_name = "TEXT")]
    description: Option<Vec<String>>,
    /// When the file was made, in ISO 8601
    #[arg(long, value_name = "TIME")]
    time_stamp: Option<String>,
    /// Who made the file; repeat for several
    #[arg(long, value_name = "TEXT")]
    author: Option<Vec<String>>,
    /// The organization of an author; repeat for several
    #[arg(long, value_name = "TEXT")]
    organization: Option<Vec<String>>,
    /// The program that wrote the file
    #[arg(long, value_name = "TEXT")]
    preprocessor_version: Option<String>,
    /// The system that the data came from
    #[arg(long, value_name = "TEXT")]
    originating_system: Option<String>,
    /// Who approved sending the file
    #[arg(long, value_name = "TEXT")]
    authorization: Option<String>,
    /// A schema that the file declares; repeat for several
    #[arg(long, value_name = "NAME")]
    file_schema: Option<Vec<String>>,
}

impl Fields {
    fn apply(self, mut header: part21::Header) -> part21::Header {
        macro_rules! set {
            ($($field:ident => $with:ident,)*) => {$(
                if let Some(value) = self.$field {
                    header = header.$with(value);
                }
            )*};
        }
        set! {
            name => with_name,
            description => with_description,
            time_stamp => with_time_stamp,
            author => with_authors,
            organization => with_organizations,
            preprocessor_version => with_preprocessor_version,
            originating_system => with_originating_system,
            authorization => with_authorization,
            file_schema => with_schemas,
        }
        header
    }
}

impl Header {
    pub fn run(self, options: &Options, out: &mut Out) -> Outcome {
        if *self.fields != Fields::default() {
            let mut model = self.destination.load(options, &self.file)?;
            model.set_header(self.fields.apply(model.header().clone()))?;
            return self.destination.write(&model, &self.file, false, out);
        }
        if self.destination.is_given() {
            return Err(Failure::usage(
                "say which field to set, as with --name or --author",
            ));
        }
        let reader = options.reader()?;
        if self.file == Path::new("-") {
            self.show(reader.stream(io::stdin().lock()), out)
        } else {
            self.show(reader.stream_file(&self.file), out)
        }
    }

    fn show(&self, stream: part21::Result<Stream<impl Read>>, out: &mut Out) -> Outcome {
        let stream = match stream {
            Err(error) if !error.diagnostics().is_empty() => {
                stderr::diagnostics_of(Some(&self.file), error.diagnostics());
                return Ok(Status::Faulty);
            }
            stream => stream?,
        };
        stderr::diagnostics_of(Some(&self.file), stream.diagnostics());
        let header = serde_json::json!(stream.header());
        if self.json {
            json::print(out, &header)
        } else {
            print(&header, out)
        }?;
        Ok(Status::of(stream.diagnostics()))
    }
}

/// Prints a line for each string in the header, labelled with its JSON key.
fn print(header: &Json, out: &mut Out) -> io::Result<()> {
    for (name, value) in header.as_object().into_iter().flatten() {
        for element in value
            .as_array()
            .map_or(std::slice::from_ref(value), |list| list)
        {
            let text = match element.as_str() {
                Some(text) => text.to_owned(),
                None => format!(
                    "{} {}",
                    element["type"].as_str().unwrap_or(""),
                    element["params"]
                ),
            };
            if !text.is_empty() {
                writeln!(out, "{name:<22}{}", printable(&text))?;
            }
        }
    }
    Ok(())
}
