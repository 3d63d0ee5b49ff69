//! The rows of an answer, for callers without a JSON parser.

use std::ffi::c_char;
use std::mem::MaybeUninit;

use part21::report::Sheet;

use crate::arguments::{self, element, required};
use crate::error::{Result, guard, p21_error, p21_status};
use crate::string::{lend, p21_string};

/// The rows of an answer, as text. Later versions may add columns, so a cell is found by its title.
pub struct p21_table {
    titles: Vec<p21_string>,
    rows: Vec<Vec<p21_string>>,
}

impl p21_table {
    pub(crate) fn new(sheet: Sheet) -> Self {
        let cells = |row: Vec<String>| row.into_iter().map(p21_string::new).collect();
        Self {
            titles: sheet.titles.into_iter().map(p21_string::new).collect(),
            rows: sheet.rows.into_iter().map(cells).collect(),
        }
    }

    fn column(&self, title: &str) -> Result<usize> {
        let titles = || self.titles.iter().map(p21_string::as_str);
        titles().position(|it| it == title).ok_or_else(|| {
            let all = Vec::from_iter(titles()).join(", ");
            let message = format!("there is no column `{title}`; the columns are {all}");
            p21_error::new(p21_status::P21_ERROR_NOT_FOUND, message)
        })
    }
}

/// The number of rows.
#[unsafe(no_mangle)]
pub extern "C" fn p21_table_rows(table: Option<&p21_table>) -> usize {
    table.map_or(0, |table| table.rows.len())
}

/// The number of columns.
#[unsafe(no_mangle)]
pub extern "C" fn p21_table_columns(table: Option<&p21_table>) -> usize {
    table.map_or(0, |table| table.titles.len())
}

/// The title of a column.
#[unsafe(no_mangle)]
pub extern "C" fn p21_table_title(
    table: Option<&p21_table>,
    column: usize,
    len: Option<&mut MaybeUninit<usize>>,
    error: Option<&mut MaybeUninit<Option<Box<p21_error>>>>,
) -> *const c_char {
    let title = guard(error, || element(&required(table, "table")?.titles, column));
    lend(title.ok(), len)
}

/// The cell of a row under a title. It may contain control characters from the file.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn p21_table_cell(
    table: Option<&p21_table>,
    row: usize,
    title: *const c_char,
    len: Option<&mut MaybeUninit<usize>>,
    error: Option<&mut MaybeUninit<Option<Box<p21_error>>>>,
) -> *const c_char {
    let cell = guard(error, || {
        let table = required(table, "table")?;
        // SAFETY: the header requires a name or path to end with a NUL.
        let title = unsafe { arguments::name(title, "title") }?;
        element(element(&table.rows, row)?, table.column(title)?)
    });
    lend(cell.ok(), len)
}

/// Frees a table.
#[unsafe(no_mangle)]
pub extern "C" fn p21_table_free(table: Option<Box<p21_table>>) {
    drop(table);
}
