//! The options `--json` and `--csv`, and printing an answer as a table.

use std::io::{self, Write};

use part21::printable;
use part21::report::{Answer, Sheet};
use serde::Serialize;
use unicode_width::UnicodeWidthStr;

use crate::answer::say_none;
use crate::failure::Outcome;
use crate::json;
use crate::terminal::Out;

/// A wider cell shifts the rest of its own row to the right, instead of widening the column.
const MAX_COLUMN_WIDTH: usize = 44;
const ITEMS_SHOWN: usize = 4;

#[derive(clap::Args)]
#[group(multiple = false)]
pub struct Format {
    /// Print JSON
    #[arg(long)]
    pub json: bool,
    /// Print CSV
    #[arg(long)]
    pub csv: bool,
}

impl Format {
    pub fn is_text(&self) -> bool {
        !self.json && !self.csv
    }

    /// In text output, shortens the list of items in the last column. CSV keeps all of them.
    pub fn shorten_items(&self, mut sheet: Sheet) -> Sheet {
        let lists = sheet.rows.iter_mut().filter_map(|row| row.last_mut());
        for list in lists.filter(|_| self.is_text()) {
            let mut gaps = list.match_indices(' ').skip(ITEMS_SHOWN - 1);
            if let Some((end, _)) = gaps.next() {
                *list = format!("{} and {} more", &list[..end], gaps.count() + 1);
            }
        }
        sheet
    }

    /// Prints an answer as JSON, or its sheet as CSV or text. `what` completes "found no ...".
    pub fn print<T: Serialize>(
        &self,
        out: &mut Out,
        answer: &Answer<T>,
        sheet: impl FnOnce() -> part21::Result<Sheet>,
        what: &str,
    ) -> Outcome<()> {
        if self.json {
            return Ok(json::print(out, answer)?);
        }
        let sheet = sheet()?;
        match &sheet.rows[..] {
            _ if self.csv => sheet.write_csv(out)?,
            [] => say_none(answer, what),
            rows => print_table(out, &sheet.titles, rows)?,
        }
        Ok(())
    }
}

/// Prints aligned columns, without those that are empty.
pub fn print_table(out: &mut impl Write, titles: &[&str], rows: &[Vec<String>]) -> io::Result<()> {
    let width = |(column, title): (usize, &&str)| {
        let widths = rows
            .iter()
            .map(|row| printable(row[column].trim_end()).width());
        match widths.max() {
            None | Some(0) => 0,
            Some(width) => width.min(MAX_COLUMN_WIDTH).max(title.len()),
        }
    };
    let widths: Vec<_> = titles.iter().enumerate().map(width).collect();
    let titles: Vec<_> = titles.iter().map(|it| it.to_uppercase()).collect();
    for row in [&titles].into_iter().chain(rows) {
        let mut line = String::new();
        for (cell, width) in row.iter().zip(&widths).filter(|&(_, &width)| width > 0) {
            let cell = printable(cell.trim_end());
            line += &cell;
            line += &" ".repeat(width.saturating_sub(cell.width()) + 2);
        }
        writeln!(out, "{}", line.trim_end())?;
    }
    Ok(())
}
