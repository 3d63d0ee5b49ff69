//! Properties from a table: a row for each item, and a column for each property.

use super::number::{Notation, Numeral};
use super::plan::{AddedProperties, Plan, check_owner, name_conflict, unknown_unit_warning};
use super::reusable::Reusable;
use super::sheet::{Row, Sheet};
use super::value::ValueParser;
use crate::arm::occurrence::item::ItemFinder;
use crate::arm::{PropertyValue, RepresentationItem, Unit};
use crate::diagnostic::Log;
use crate::{Code, Diagnostic, Error, ErrorKind, Model, Result, Severity};

/// Words that commonly head the column of items. They help to tell the header from a title.
const ITEM_WORDS: [&str; 7] = [
    "item", "part", "product", "id", "name", "number", "instance",
];

/// Adds the properties in a table, given as the bytes of a CSV file. It needs the feature `csv`.
///
/// The first column names an [item](crate::arm::find_item). Each other column is a property, and
/// its header a name with an optional unit, such as `mass (kg)`. A cell is a value as for
/// [`add_property`](super::add_property), and an empty cell adds nothing. The encoding, the
/// delimiter, the decimal mark and any title above the header are recognized.
///
/// ```
/// let mut model = part21::open("test-data/trailer.stp")?;
/// let table = "Part;mass (kg);supplier\nWH-30;7,25;Räder GmbH\nNU-31;0,04;\n";
/// let added = part21::arm::add_property_table(&mut model, table.as_bytes())?;
/// assert_eq!(added.instances().len(), 3);
/// # Ok::<(), part21::Error>(())
/// ```
///
/// # Errors
/// [`ErrorKind::InvalidFile`] if any cell is faulty or ambiguous, or cannot be written in the
/// file's schema. [`Error::diagnostics`] names the cells, and the model is unchanged.
pub fn add_property_table(model: &mut Model<'_>, csv: &[u8]) -> Result<AddedProperties> {
    let reusable = Reusable::of(model);
    let mut reader = TableReader {
        reusable: &reusable,
        finder: ItemFinder::new(model),
        plan: Plan::new(model),
        addresses: Vec::new(),
        log: Log::new(model.limits.repeats),
        has_errors: false,
    };
    let sheet = Sheet::read(csv, &model.limits, |it| reader.finder.find(it).is_ok());
    let outcome = sheet.and_then(|sheet| reader.read(sheet));
    outcome.map_err(refusal)?;
    let TableReader {
        plan,
        addresses,
        mut log,
        has_errors,
        ..
    } = reader;
    if has_errors {
        return Err(Error::from_diagnostics(ErrorKind::InvalidFile, log.take()));
    }
    let in_cell = |(at, error): (usize, _)| refusal(format!("cell {}: {error}", addresses[at]));
    Ok(AddedProperties {
        instances: plan.write(model, reusable).map_err(in_cell)?,
        warnings: log.take(),
    })
}

fn refusal(message: String) -> Error {
    let diagnostic = Diagnostic::error(Code::PROPERTY_INPUT, message);
    Error::from_diagnostics(ErrorKind::InvalidFile, vec![diagnostic])
}

#[derive(Default)]
struct Column {
    name: String,
    unit: Option<Unit>,
    /// Its header ends in `(text)`.
    is_text: bool,
    /// The text in parentheses at the end of its header, if that is not a unit.
    remark: Option<String>,
    /// Whether some cell is a text. The other cells may then be codes that only look like numbers.
    has_text: bool,
    has_warning: bool,
}

impl Column {
    fn new(header: &str, reusable: &Reusable) -> Self {
        // A header may wrap within its cell.
        let header = to_half_width(header)
            .split_whitespace()
            .collect::<Vec<_>>()
            .join(" ");
        let mut column = Self::default();
        let enclosed = |open, close| header.strip_suffix(close).map(|it| (it, open));
        if let Some((start, open)) = enclosed('(', ')').or(enclosed('[', ']')) {
            // The unit may have parentheses of its own, and so may the name.
            let first = start.find(open).into_iter();
            let last_two = start.rmatch_indices(open).take(2).map(|it| it.0);
            for at in first.chain(last_two).filter(|&at| at > 0) {
                let (name, symbol) = (start[..at].trim(), start[at + 1..].trim());
                column.is_text = symbol.eq_ignore_ascii_case("text");
                column.unit = reusable.unit(symbol);
                if column.is_text || column.unit.is_some() {
                    (column.name, column.remark) = (name.into(), None);
                    return column;
                }
                column.remark.get_or_insert_with(|| symbol.into());
            }
        }
        column.name = header;
        column
    }

    fn parser<'a>(&'a self, reusable: &'a Reusable, notation: Notation) -> ValueParser<'a> {
        ValueParser {
            reusable,
            notation,
            unit: self.unit.as_ref(),
        }
    }

    fn value(
        &self,
        reusable: &Reusable,
        notation: Notation,
        cell: &str,
    ) -> Result<RepresentationItem, String> {
        if is_spreadsheet_error(cell) {
            return Err(format!("the spreadsheet has the error {cell} here"));
        }
        let text = || RepresentationItem::new("", cell);
        if self.is_text {
            return Ok(text());
        }
        let item = self.parser(reusable, notation).parse(&to_half_width(cell));
        let is_text = item
            .as_ref()
            .is_ok_and(|it| matches!(it.value, PropertyValue::Text(_)));
        // Among texts such as `S355`, the steel `1.0570` must not become 1.057.
        let is_bare_number = Numeral::split(cell).is_some_and(|(_, rest)| rest.is_empty());
        let is_unchanged = item.as_ref().is_ok_and(|it| it.to_string() == cell);
        match is_text || (self.has_text && is_bare_number && !is_unchanged) {
            true => Ok(text()),
            false => item,
        }
    }

    /// A warning if a value of this column may be a mistake.
    fn warning(
        &self,
        reusable: &Reusable,
        cell: &str,
        item: &RepresentationItem,
    ) -> Option<String> {
        match (&item.value, &self.remark) {
            _ if self.is_text => None,
            (PropertyValue::Text(_), _) => {
                let parser = self.parser(reusable, Notation::default());
                parser.unknown_unit(cell).map(unknown_unit_warning)
            }
            (_, Some(remark)) if Numeral::split(cell).is_some() => Some(format!(
                "`{remark}` in the header is not a known unit, so it is part of the name"
            )),
            _ => name_conflict(&self.name, item),
        }
    }
}

/// Replaces the full-width digits and brackets that East Asian keyboards produce with ASCII.
fn to_half_width(text: &str) -> String {
    let narrow = |it: char| match it {
        '！'..='～' => char::from_u32(u32::from(it) - 0xFEE0).unwrap_or(it),
        _ => it,
    };
    text.chars().map(narrow).collect()
}

fn is_spreadsheet_error(cell: &str) -> bool {
    let errors = [
        "#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#NULL!",
    ];
    errors.contains(&cell)
}

struct TableReader<'a, 'm> {
    reusable: &'a Reusable,
    finder: ItemFinder<'m>,
    plan: Plan,
    /// The cell of each property in the plan.
    addresses: Vec<String>,
    log: Log,
    has_errors: bool,
}

impl TableReader<'_, '_> {
    /// Returns an error only for the table as a whole. Errors in cells go to the log.
    fn read(&mut self, sheet: Sheet) -> Result<(), String> {
        self.log.extend(sheet.warning);
        if sheet.rows.is_empty() {
            return Err("the table is empty".into());
        }
        let at = self.find_header(&sheet.rows)?;
        let (titles, header, body) = (&sheet.rows[..at], &sheet.rows[at], &sheet.rows[at + 1..]);
        for title in titles.iter().filter(|it| it.filled().count() > 1) {
            let message = format!("is left out, as the header is in row {}", header.number);
            self.report(Severity::Warning, format!("row {} {message}", title.number));
        }
        // Long tables repeat their header on each page.
        let body: Vec<&Row> = body.iter().filter(|it| it.cells != header.cells).collect();
        let starts = body.iter().copied().chain([header]);
        let first = starts.filter_map(|it| Some(it.filled().next()?.0)).min();
        let first = first.unwrap_or(0);
        let headers = header.cells.iter();
        let mut columns: Vec<_> = headers.map(|it| Column::new(it, self.reusable)).collect();
        let notation = self.survey(&body, first, &mut columns, sheet.delimiter);
        for row in body {
            self.read_row(row, first, &mut columns, notation);
        }
        match self.addresses.is_empty() && !self.has_errors {
            true => Err(format!("there is no value below row {}", header.number)),
            false => Ok(()),
        }
    }

    fn report(&mut self, severity: Severity, message: String) {
        self.has_errors |= severity == Severity::Error;
        (self.log).push(Diagnostic::new(severity, Code::PROPERTY_INPUT, message));
    }

    /// The index of the header: of the rows above the first row of data, the first with the best
    /// score. If a title is mistaken for the header, the true header then fails as an unknown item.
    fn find_header(&self, rows: &[Row]) -> Result<usize, String> {
        let mut best = None;
        for (at, row) in rows.iter().enumerate() {
            let cells: Vec<&str> = row.filled().map(|it| it.1).collect();
            let is_named = |cell: &&str| Column::new(cell, self.reusable).unit.is_some();
            // The column of items needs no header.
            let (label, names) = match row.cells[0].is_empty() && cells.len() == 1 {
                true => ("", &cells[..]),
                false => (cells[0], &cells[1..]),
            };
            let is_item_word =
                |word: &str| ITEM_WORDS.iter().any(|it| it.eq_ignore_ascii_case(word));
            let has_item_word = label.split([' ', '_']).any(is_item_word)
                && !label.contains(|it: char| it.is_ascii_digit());
            let is_marked = has_item_word || names.iter().any(is_named);
            let is_data = !names.is_empty() && self.finder.find(label).is_ok();
            // A product may be called `Part` too.
            if is_data && (best.is_some() || !is_marked) {
                break;
            }
            let is_name = |cell: &&str| Numeral::split(cell).is_none() || is_named(cell);
            if names.iter().any(is_name) && !label.ends_with(':') {
                let score = (is_marked, names.len());
                if best.is_none_or(|(best, _)| score > best) {
                    best = Some((score, at));
                }
            }
        }
        let missing = "the table needs a header such as `item,mass (kg)`, and the items in its \
            first column";
        best.map(|it| it.1).ok_or_else(|| missing.into())
    }

    /// Marks the columns that hold text, and returns the notation of the table's numbers. Numbers
    /// with a unit are the best evidence, then bare numbers, and last the delimiter.
    fn survey(
        &self,
        body: &[&Row],
        first: usize,
        columns: &mut [Column],
        delimiter: u8,
    ) -> Notation {
        let (mut with_unit, mut bare) = (Notation::default(), Notation::default());
        for (at, cell) in body.iter().flat_map(|it| it.filled()) {
            let Some(column) = columns.get_mut(at).filter(|it| at > first && !it.is_text) else {
                continue;
            };
            match column.parser(self.reusable, bare).evidence(cell) {
                Some((shown, true)) => with_unit.merge(shown),
                Some((shown, false)) => bare.merge(shown),
                None => {
                    column.has_text |= column.unit.is_none() && cell.contains(char::is_alphabetic)
                }
            }
        }
        let by_delimiter = match delimiter {
            b',' => Notation::with_decimal('.'),
            b';' => Notation::with_decimal(','),
            _ => Notation::default(),
        };
        let mut shown = [with_unit, bare].into_iter();
        shown
            .find(|&it| it != Notation::default())
            .unwrap_or(by_delimiter)
    }

    fn read_row(&mut self, row: &Row, first: usize, columns: &mut [Column], notation: Notation) {
        let item = match row.cells[first].as_str() {
            "" => Err("the row has values, but no item".to_owned()),
            name => (self.finder.find(name).and_then(check_owner)).map_err(|it| it.to_string()),
        };
        let in_cell = |at, message| format!("cell {}: {message}", row.address(at));
        let item = item.map_err(|it| self.report(Severity::Error, in_cell(first, it)));
        for (at, cell) in row.filled().filter(|&(at, _)| at > first) {
            let Some(column) = columns.get_mut(at).filter(|it| !it.name.is_empty()) else {
                let message = format!("`{cell}` is in a column without a header");
                self.report(Severity::Error, in_cell(at, message));
                continue;
            };
            match (column.value(self.reusable, notation, cell), item) {
                (Err(message), _) => self.report(Severity::Error, in_cell(at, message)),
                (Ok(_), Err(())) => {}
                (Ok(value), Ok(item)) => {
                    // One warning for each column is enough to make the user look.
                    let warning = column.warning(self.reusable, cell, &value);
                    let warning = warning.filter(|_| !column.has_warning);
                    column.has_warning |= warning.is_some();
                    let repeat = self.plan.push(item, &column.name, value);
                    self.addresses.push(row.address(at));
                    for message in warning.into_iter().chain(repeat) {
                        self.report(Severity::Warning, in_cell(at, message));
                    }
                }
            }
        }
    }
}
