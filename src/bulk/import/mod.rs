//! Keeps a folder of Parquet tables up to date with many files.
//!
//! `plan` compares the files on disk with those in the tables. `run` has `reader` turn each new or
//! changed file into rows, collects them in a `batch`, and commits that to the `folder`.
//!
//! In this module a *part* is not a CAD part. It is the output of one batch: one Parquet file in
//! each table for which the batch has rows, all with the same name.

mod batch;
mod cells;
mod change;
mod emptied;
mod encodings;
mod extract;
mod folder;
mod instances;
mod names;
mod options;
mod pages;
mod part;
mod plan;
mod reader;
mod row_stream;
mod rows;
mod run;
mod stamp;
mod summary;
mod tables;
mod walk;

pub use cells::{Column, ColumnValues};
pub use options::Import;
pub use reader::TableReader;
pub use rows::Rows;
pub use summary::{ImportProgress, ImportSummary};
pub use tables::Table;
pub use walk::find_files;

crate::diagnostic::codes! {
    /// A file cannot be read, or a folder cannot be listed.
    IO = "io";
    /// Reading a file hit a bug in this crate.
    INTERNAL = "internal";
    /// An import did not follow a symbolic link to a folder.
    FOLDER_LINK = "folder-link";
    /// A Parquet file of an import was deleted, so the files of that name were removed from all
    /// tables.
    INCOMPLETE_PART = "incomplete-part";
    /// Every file that was imported from a path is gone, so an import left that path alone.
    ALL_FILES_GONE = "all-files-gone";
    /// An import could not read a file, and kept its rows from an earlier run.
    ROWS_KEPT = "rows-kept";
    /// An instance number does not fit in an `i64`. Only `TableReader::signed_ids` checks this.
    ID_TOO_LARGE = "id-too-large";
}
