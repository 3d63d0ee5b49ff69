//! `p21 pmi`: lists tolerances, dimensions and datums.

use std::io::{self, Write};
use std::path::PathBuf;

use part21::Model;
use part21::cad;
use part21::report::Labels;

use crate::answer::ask;
use crate::failure::Outcome;
use crate::input::Options;
use crate::stderr;
use crate::table::{Format, print_table};
use crate::terminal::Out;

#[derive(clap::Args)]
#[command(after_help = "Example:\n  p21 pmi cover.stp")]
pub struct Pmi {
    /// The file to read
    file: PathBuf,
    #[command(flatten)]
    format: Format,
}

impl Pmi {
    pub fn run(self, options: &Options, out: &mut Out) -> Outcome {
        let (model, answer, status) = ask(options, &self.file, cad::Pmi::of)?;
        if answer.only_drawn {
            let what = match answer.is_complete() {
                true => "the PMI is only drawn",
                false => "all PMI that was understood is only drawn",
            };
            stderr::note(&format!(
                "{what}: {} annotations are lines, triangles or text, with no values to read",
                answer.drawn_annotations
            ));
        }
        if !answer.only_drawn || !self.format.is_text() {
            let sheet = || Ok(self.format.shorten_items(answer.sheet(&model)));
            self.format.print(out, &answer, sheet, "PMI")?;
        }
        if self.format.is_text() {
            print_counts(out, &answer, &model)?;
        }
        Ok(status)
    }
}

fn print_counts(out: &mut Out, pmi: &cad::Pmi, model: &Model<'_>) -> io::Result<()> {
    if pmi.stated_counts.is_empty() {
        return Ok(());
    }
    let labels = Labels::new(model);
    let rows = pmi.stated_counts.iter().map(|it| {
        let remark = if it.stated == it.found { "" } else { "differs" };
        let [stated, found] = [it.stated, it.found].map(|it| it.to_string());
        let part = labels.of(it.definition);
        vec![part, it.name.into(), stated, found, remark.into()]
    });
    writeln!(out)?;
    let titles = ["part", "number of", "stated", "found", "remark"];
    print_table(out, &titles, &rows.collect::<Vec<_>>())
}
