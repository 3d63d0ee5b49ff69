//! Decodes a CSV file, as spreadsheets save it, and splits it into cells.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8};

use crate::source::{Bytes, Source, detect_encoding};
use crate::{Code, Diagnostic, Limits};

/// In order of preference. The comma comes late, since it is often only a decimal mark.
const DELIMITERS: [u8; 4] = *b"\t;,|";
/// The number of rows that are used to guess the delimiter.
const SAMPLE: usize = 200;
/// A sentinel that is appended as the last row. An unclosed quote swallows it, and so is detected.
const END: &str = "\0";

/// A row that is not empty.
pub(super) struct Row {
    /// As a spreadsheet numbers it, from 1.
    pub(super) number: usize,
    /// Trimmed, and without the empty ones at the end.
    pub(super) cells: Vec<String>,
}

impl Row {
    pub(super) fn filled(&self) -> impl Iterator<Item = (usize, &str)> {
        let cells = self.cells.iter().map(String::as_str).enumerate();
        cells.filter(|(_, cell)| !cell.is_empty())
    }

    /// Such as `B3`. Columns count from 0.
    pub(super) fn address(&self, column: usize) -> String {
        let (mut letters, mut rest) = (String::new(), column + 1);
        while rest > 0 {
            letters.insert(0, char::from(b'A' + ((rest - 1) % 26) as u8));
            rest = (rest - 1) / 26;
        }
        format!("{letters}{}", self.number)
    }
}

pub(super) struct Sheet {
    pub(super) rows: Vec<Row>,
    pub(super) delimiter: u8,
    /// Says that the encoding was guessed.
    pub(super) warning: Option<Diagnostic>,
}

impl Sheet {
    /// `is_item` tells whether a cell names an item. It is used to guess the delimiter.
    pub(super) fn read(
        bytes: &[u8],
        limits: &Limits,
        is_item: impl Fn(&str) -> bool,
    ) -> Result<Self, String> {
        let (text, warning) = decode(bytes, limits)?;
        let text = text.replace("\r\n", "\n").replace('\r', "\n");
        // Excel takes a first line such as `sep=;` as the delimiter, and does not count it.
        let (first_line, rest) = text.split_once('\n').unwrap_or((&text, ""));
        let (delimiter, text) = match first_line.trim_matches('"').as_bytes() {
            [b's' | b'S', b'e' | b'E', b'p' | b'P', b'=', delimiter] => (*delimiter, rest),
            _ => (guess_delimiter(&text, is_item), &*text),
        };
        let mut rows: Vec<Row> = rows(&format!("{text}\n{END}"), delimiter).collect();
        let last = rows.pop();
        if let Some(row) = last.filter(|it| it.cells != [END]) {
            let cell = row.address(row.cells.len() - 1);
            return Err(format!("cell {cell}: its quote is never closed"));
        }
        Ok(Self {
            rows,
            delimiter,
            warning,
        })
    }
}

fn decode(bytes: &[u8], limits: &Limits) -> Result<(String, Option<Diagnostic>), String> {
    let not_text = || "the table is not text: save it as CSV".to_owned();
    // The ZIP of .xlsx and .ods, and the compound file of .xls.
    if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xD0\xCF\x11\xE0") {
        return Err("the table is a workbook: save it as CSV".into());
    }
    let unpacked = Source::unpack(Bytes::Borrowed(bytes), None, limits, &());
    let source = match unpacked.map_err(|error| error.to_string())? {
        (_, Some(damage)) => return Err(damage.message),
        (source, None) => source,
    };
    let (encoding, bytes) = match Encoding::for_bom(&source.text) {
        Some((encoding, length)) => (encoding, &source.text[length..]),
        None if str::from_utf8(&source.text).is_ok() => (UTF_8, &source.text[..]),
        None => {
            let cells = source.text.split(|it| b"\t;,\r\n".contains(it));
            (
                detect_encoding(cells.filter(|it| !it.is_ascii()), || None).encoding,
                &source.text[..],
            )
        }
    };
    let text: Cow<'_, str> = encoding.decode_without_bom_handling(bytes).0;
    if text.contains(END) {
        return Err(not_text());
    }
    let name = encoding.name();
    if let Some(at) = text.find(char::REPLACEMENT_CHARACTER) {
        let line = text[..at].matches('\n').count() + 1;
        return Err(format!(
            "line {line} has bytes that are not {name}: save the table as CSV in UTF-8"
        ));
    }
    let warning = (encoding != UTF_8).then(|| {
        let mut cells = text.split(['\t', ';', ',', '\r', '\n']);
        let sample = cells.find(|it| !it.is_ascii()).unwrap_or_default();
        let message = format!(
            "the table is read as {name}, as in `{sample}`; if that is wrong, save it in UTF-8"
        );
        Diagnostic::warning(Code::ENCODING, message)
    });
    Ok((text.into_owned(), warning))
}

/// The delimiter that splits most rows into an item and values, or else into several cells.
fn guess_delimiter(text: &str, is_item: impl Fn(&str) -> bool) -> u8 {
    let score = |&delimiter: &u8| {
        let (mut with_items, mut split) = (0, 0);
        for row in rows(text, delimiter).take(SAMPLE) {
            let mut cells = row.filled();
            if let (Some((_, first)), Some(_)) = (cells.next(), cells.next()) {
                with_items += usize::from(is_item(first));
                split += 1;
            }
        }
        (with_items, split)
    };
    // Reversed, since `max_by_key` returns the last of equal scores.
    let best = DELIMITERS.into_iter().rev().max_by_key(score);
    best.unwrap_or(b',')
}

fn rows(text: &str, delimiter: u8) -> impl Iterator<Item = Row> {
    let mut builder = csv::ReaderBuilder::new();
    let builder = builder.has_headers(false).flexible(true);
    let reader = builder.delimiter(delimiter).from_reader(text.as_bytes());
    let mut number = 0;
    // `flatten` drops nothing: UTF-8 in memory, split at ASCII characters, gives no errors.
    reader.into_records().flatten().filter_map(move |record| {
        // The reader skips empty lines, which are rows to a spreadsheet.
        let start = record.position().map_or(0, |it| it.byte() as usize);
        number += 1 + text.as_bytes()[start..]
            .iter()
            .take_while(|&&it| it == b'\n')
            .count();
        let mut cells: Vec<String> = record.iter().map(|it| clean(it).into()).collect();
        cells.truncate(cells.iter().rposition(|it| !it.is_empty())? + 1);
        Some(Row { number, cells })
    })
}

/// Trims a cell, and unwraps the `="007"` that keeps a spreadsheet from reading it as a number.
fn clean(cell: &str) -> &str {
    let cell =
        cell.trim_matches(|it: char| it.is_whitespace() || "\u{200B}\u{FEFF}\x1A".contains(it));
    let formula = cell.strip_prefix("=\"").and_then(|it| it.strip_suffix('"'));
    formula.unwrap_or(cell)
}
