//! `p21 validate`: checks files against a schema.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use part21::validate::{Report, Validator};
use part21::{Code, Diagnostic, Model, printable};

use crate::failure::{Outcome, Status};
use crate::input::Options;
use crate::terminal::Out;
use crate::{json, stderr, verdict};

/// With more diagnostics than this, a count for each rule or code follows them.
/// This is also how many unchecked types are named.
const FEW: usize = 5;

#[derive(clap::Args)]
#[command(after_help = "Example:\n  p21 validate house.ifc --schema IFC4.exp")]
pub struct Validate {
    /// The files to validate
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Check only the structure, and leave out WHERE rules and global rules
    #[arg(long)]
    no_rules: bool,
    /// Print one line of JSON for each file
    #[arg(long)]
    json: bool,
}

#[derive(serde::Serialize)]
struct Verdict<'a> {
    file: &'a str,
    #[serde(flatten)]
    report: &'a Report,
}

impl Validate {
    pub fn run(self, options: &Options, out: &mut Out) -> Outcome {
        // Fail once on a wrong option, instead of once for each file.
        options.reader()?;
        let mut validator = Validator::new();
        if self.no_rules {
            validator = validator.structure_only();
        }
        if options.strict {
            validator = validator.strict();
        }
        self.files.iter().try_fold(Status::Done, |status, file| {
            Ok(status.max(match options.load_quietly(file) {
                Ok(model) => {
                    options.binding.note_missing_schema(file, model.header())?;
                    self.print(file, &model, &validator.validate(&model)?, out)?
                }
                Err(failure) => verdict::print_failure(file, failure, self.json, out)?,
            }))
        })
    }

    fn print(&self, file: &Path, model: &Model<'_>, report: &Report, out: &mut Out) -> Outcome {
        let diagnostics = report.diagnostics();
        let (passed, failed, undecided) = (report.passed(), report.failed(), report.undecided());
        let name = file.to_string_lossy();
        if self.json {
            let file = &name;
            json::print(out, &Verdict { file, report })?;
        } else {
            stderr::diagnostics(diagnostics);
            write!(
                out,
                "{}: {}",
                printable(&name),
                stderr::summary(diagnostics)
            )?;
            if passed + undecided > 0 || failed > 0 && report.schema().is_some() {
                write!(
                    out,
                    "; rules: {passed} passed, {failed} failed, {undecided} undecided"
                )?;
            }
            for omission in self.omissions(model, report) {
                write!(out, "; {omission}")?;
            }
            writeln!(out)?;
            print_counts(diagnostics, report, out)?;
            print_unchecked_types(report, out)?;
        }
        out.flush()?;
        Ok(Status::of(diagnostics))
    }

    /// Describes what was not checked, for the summary line.
    fn omissions(&self, model: &Model<'_>, report: &Report) -> impl Iterator<Item = String> {
        let (unchecked, all) = (report.unchecked(), model.len());
        let undecided = report
            .diagnostics()
            .iter()
            .filter(|each| each.code() == Code::UNDECIDED);
        let unfinished: u64 = undecided.map(|each| 1 + each.omitted()).sum();
        [
            (unchecked > 0).then(|| {
                format!("{unchecked} of {all} instances are not checked without --schema")
            }),
            (unchecked == 0 && report.schema().is_none())
                .then(|| "the schema's rules are not checked without --schema".into()),
            self.no_rules
                .then(|| "rules are not checked (--no-rules)".into()),
            (unfinished > 0).then(|| format!("{unfinished} of the checks could not be finished")),
        ]
        .into_iter()
        .flatten()
    }
}

/// Prints how often each rule or code was reported, and how often each rule was undecided.
fn print_counts(diagnostics: &[Diagnostic], report: &Report, out: &mut Out) -> io::Result<()> {
    let mut counts = BTreeMap::<_, u64>::new();
    for each in diagnostics
        .iter()
        .filter(|each| diagnostics.len() > FEW && each.code() != Code::UNDECIDED)
    {
        *counts
            .entry(each.rule().unwrap_or(each.code().as_str()))
            .or_default() += 1 + each.omitted();
    }
    let mut counts = Vec::from_iter(counts);
    counts.sort_by_key(|&(_, count)| Reverse(count));
    for (name, count) in counts {
        writeln!(out, "{count:>8}  {name}")?;
    }
    for (rule, count) in report.undecided_rules() {
        writeln!(out, "{count:>8}  {rule} (undecided)")?;
    }
    Ok(())
}

/// Prints the most frequent entity types that were not checked.
fn print_unchecked_types(report: &Report, out: &mut Out) -> io::Result<()> {
    let mut types = Vec::from_iter(report.unchecked_types());
    types.sort_by_key(|&(_, count)| Reverse(count));
    let (first, rest) = types.split_at(types.len().min(FEW));
    for (name, count) in first {
        writeln!(out, "{count:>8}  {} (not checked)", printable(name))?;
    }
    match rest.iter().map(|(_, count)| count).sum::<u64>() {
        0 => Ok(()),
        count => writeln!(
            out,
            "{count:>8}  of other types (not checked; --json lists them)"
        ),
    }
}
