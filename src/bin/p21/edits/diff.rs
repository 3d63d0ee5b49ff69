//! `p21 diff`: compares two files.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use part21::transform::{self, HeaderChange};
use part21::{Value, printable};

use crate::failure::{Failure, Outcome, Status};
use crate::input::Options;
use crate::terminal::Out;
use crate::{json, stderr};

/// Text output cuts records and values to this many characters.
const WIDTH: usize = 160;

#[derive(clap::Args)]
#[command(after_help = "Example:\n  p21 diff trailer-v1.stp trailer-v2.stp")]
pub struct Diff {
    /// The old file
    before: PathBuf,
    /// The new file
    after: PathBuf,
    /// Compare the headers too
    #[arg(long)]
    header: bool,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

impl Diff {
    pub fn run(self, options: &Options, out: &mut Out) -> Outcome {
        if self.before == Path::new("-") && self.after == self.before {
            return Err(Failure::usage(
                "only one of the files can be standard input",
            ));
        }
        let (before, before_status) = options.load(&self.before)?;
        let (after, after_status) = options.load(&self.after)?;
        let diff = transform::diff(&before, &after);
        let header = if self.header { diff.header() } else { &[] };
        match self.json {
            true => json::print(out, &part21::report::Differences::new(&diff, self.header)),
            false => print(&diff, header, out),
        }?;
        if !self.json && header.len() < diff.header().len() {
            out.flush()?;
            stderr::note("the headers differ, which --header shows");
        }
        let status = if diff.is_empty() && header.is_empty() {
            Status::Done
        } else {
            Status::Faulty
        };
        Ok(status.max(before_status).max(after_status))
    }
}

fn print(diff: &transform::Diff<'_>, header: &[HeaderChange], out: &mut Out) -> io::Result<()> {
    for (label, fields) in [("header", header), ("anchor", diff.anchors())] {
        for field in fields {
            let [before, after] =
                [field.before(), field.after()].map(|text| text.unwrap_or("(none)"));
            writeln!(
                out,
                "~ {label} {}: {}",
                printable(field.name()),
                transition(before, after)
            )?;
        }
    }
    for (sign, instances) in [('-', diff.removed()), ('+', diff.added())] {
        for instance in instances {
            writeln!(out, "{sign} {}", excerpt(&instance.to_string(), 0))?;
        }
    }
    for change in diff.changed() {
        let (before, after) = (change.before(), change.after());
        write!(out, "~ {} {}", before.id(), before.type_name())?;
        match before.id() == after.id() {
            true => writeln!(out),
            false => writeln!(out, ", now {}", after.id()),
        }?;
        for attribute in change.attributes() {
            let name = attribute
                .name()
                .map_or_else(|| attribute.position().to_string(), String::from);
            let [before, after] = [attribute.before(), attribute.after()].map(shown);
            writeln!(out, "    {name}: {}", transition(&before, &after))?;
        }
    }
    let [removed, added, changed] = [
        diff.removed().len(),
        diff.added().len(),
        diff.changed().len(),
    ];
    match removed + added + changed {
        0 => Ok(()),
        _ => writeln!(out, "{removed} removed, {added} added, {changed} changed"),
    }
}

fn shown(value: Option<Value<'_>>) -> String {
    match value.map(|value| (value, value.as_string())) {
        Some((_, Some(text))) => format!("'{text}'"),
        Some((value, None)) => value.to_string(),
        None => "(none)".into(),
    }
}

/// Formats `before -> after`. Long texts are cut to the part around their first difference.
fn transition(before: &str, after: &str) -> String {
    let common = before
        .chars()
        .zip(after.chars())
        .take_while(|(a, b)| a == b)
        .count();
    let start = if common < WIDTH * 3 / 4 {
        0
    } else {
        common - WIDTH / 4
    };
    format!("{} -> {}", excerpt(before, start), excerpt(after, start))
}

fn excerpt(text: &str, start: usize) -> String {
    let mut rest = text.chars().skip(start);
    let shown: String = rest.by_ref().take(WIDTH).collect();
    let dots = |is_cut| if is_cut { "..." } else { "" };
    format!(
        "{}{}{}",
        dots(start > 0),
        printable(&shown),
        dots(rest.next().is_some())
    )
}
