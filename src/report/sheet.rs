//! An answer as a table of text, for terminals and spreadsheets.

use std::io::{self, Write};

use crate::printable;

/// The rows of an answer as text. Instances have readable [labels](super::Labels).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Sheet {
    /// The title of each column.
    pub titles: Vec<&'static str>,
    /// The rows, each with a cell for each column.
    pub rows: Vec<Vec<String>>,
}

impl Sheet {
    pub(super) fn new<const N: usize>(
        titles: &[&'static str; N],
        rows: impl IntoIterator<Item = [String; N]>,
    ) -> Self {
        let rows = rows.into_iter().map(Vec::from).collect();
        Self {
            titles: titles.into(),
            rows,
        }
    }

    /// Writes it as CSV. A cell that a spreadsheet would run as a formula gets a leading `'`, and
    /// control characters are escaped.
    ///
    /// ```
    /// let model = part21::open("test-data/table.stp")?;
    /// let mut csv = Vec::new();
    /// part21::report::PartsList::of(&model, None)?.sheet().write_csv(&mut csv)?;
    /// assert!(String::from_utf8_lossy(&csv).contains("\nLG-3,leg,A,4,"));
    /// # Ok::<(), part21::Error>(())
    /// ```
    ///
    /// # Errors
    /// If `out` fails.
    pub fn write_csv(&self, out: impl Write) -> io::Result<()> {
        let mut csv = csv::Writer::from_writer(out);
        csv.write_record(&self.titles)?;
        for row in &self.rows {
            csv.write_record(row.iter().map(|cell| escape_cell(cell)))?;
        }
        csv.flush()
    }
}

/// Escapes a cell so that a spreadsheet does not run it, and a terminal sees no control characters.
fn escape_cell(cell: &str) -> String {
    let start = cell.trim_start();
    let is_number = start.parse::<f64>().is_ok_and(f64::is_finite);
    let is_formula = start.starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']) && !is_number;
    let lines: Vec<_> = cell.split('\n').map(printable).collect();
    format!("{}{}", if is_formula { "'" } else { "" }, lines.join("\n"))
}

/// The text of a value, or an empty cell.
pub(super) fn cell(value: Option<impl ToString>) -> String {
    value.map(|it| it.to_string()).unwrap_or_default()
}

/// Instance numbers in one cell.
#[cfg(feature = "cad")]
pub(super) fn numbers<'i>(items: impl IntoIterator<Item = &'i crate::InstanceId>) -> String {
    let numbers: Vec<_> = items.into_iter().map(ToString::to_string).collect();
    numbers.join(" ")
}
