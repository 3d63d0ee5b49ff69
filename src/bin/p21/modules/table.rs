//! Tables, for people or as CSV.

use std::io::{self, Write};

use part21::printable;
use unicode_width::UnicodeWidthStr;

use crate::report;

/// A wider cell pushes the rest of its row along, and does not widen the column.
const WIDEST: usize = 44;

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

pub struct Table<const N: usize> {
    titles: [&'static str; N],
    rows: Vec<[String; N]>,
}

impl<const N: usize> Table<N> {
    pub fn new(titles: [&'static str; N], rows: impl IntoIterator<Item = [String; N]>) -> Self {
        Self {
            titles,
            rows: rows.into_iter().collect(),
        }
    }

    /// Prints CSV, or aligned columns without those that are empty. `what` names the rows.
    pub fn print(&self, out: &mut impl Write, as_csv: bool, what: &str) -> io::Result<()> {
        if as_csv {
            return self.print_csv(out);
        }
        if self.rows.is_empty() {
            report::note(&format!("found no {what}"));
            return Ok(());
        }
        let widths: [usize; N] = std::array::from_fn(|column| {
            let widths = self
                .rows
                .iter()
                .map(|row| printable(row[column].trim_end()).width());
            match widths.max() {
                None | Some(0) => 0,
                Some(width) => width.min(WIDEST).max(self.titles[column].len()),
            }
        });
        for row in [&self.titles.map(str::to_uppercase)]
            .into_iter()
            .chain(&self.rows)
        {
            let mut line = String::new();
            for (cell, width) in row.iter().zip(widths).filter(|&(_, width)| width > 0) {
                let cell = printable(cell.trim_end());
                line += &cell;
                line += &" ".repeat(width.saturating_sub(cell.width()) + 2);
            }
            writeln!(out, "{}", line.trim_end())?;
        }
        Ok(())
    }

    fn print_csv(&self, out: &mut impl Write) -> io::Result<()> {
        let mut csv = csv::Writer::from_writer(out);
        csv.write_record(self.titles)?;
        for row in &self.rows {
            csv.write_record(row.iter().map(|cell| inert(cell)))?;
        }
        csv.flush()
    }
}

/// A cell that neither a spreadsheet nor a terminal obeys.
fn inert(cell: &str) -> String {
    let start = cell.trim_start();
    let is_number = start.parse::<f64>().is_ok_and(f64::is_finite);
    let is_formula = start.starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']) && !is_number;
    let lines: Vec<_> = cell.split('\n').map(printable).collect();
    format!("{}{}", if is_formula { "'" } else { "" }, lines.join("\n"))
}

/// The text of a value, or an empty cell.
pub fn cell(value: Option<impl ToString>) -> String {
    value.map(|it| it.to_string()).unwrap_or_default()
}
