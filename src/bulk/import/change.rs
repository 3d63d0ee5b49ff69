//! An atomic change to several tables.
//!
//! A change is prepared in a folder of its own. That holds a file `TABLE.PART` for each Parquet
//! file to add, and an empty `drop.PART` for each part to remove. Renaming the folder to
//! `.import/commit` commits the change. Applying it is idempotent, so if the process is killed, the
//! next holder of the lock finishes it.

use std::fs::{self, File};
use std::hash::{BuildHasher, RandomState};
use std::io;
use std::path::{Path, PathBuf};

use super::tables::Table;
use crate::Reader;
use crate::bulk::Loader;
use crate::write::sync_folder;

pub(super) const CONTROL: &str = ".import";
const COMMIT: &str = "commit";
const DROP: &str = "drop";
/// The start of the name of a part.
pub(super) const PREFIX: &str = "p21-";

/// A name that no other worker or run chooses.
pub(super) fn fresh_name() -> String {
    format!(
        "{PREFIX}{:016x}",
        RandomState::new().hash_one(std::process::id())
    )
}

pub(super) fn part_path(root: &Path, table: Table, part: &str) -> PathBuf {
    root.join(table.name()).join(format!("{part}.parquet"))
}

pub(super) struct Change {
    folder: PathBuf,
}

impl Change {
    pub(super) fn new(workspace: &Path) -> io::Result<Self> {
        let folder = workspace.join(fresh_name());
        fs::create_dir(&folder)?;
        Ok(Self { folder })
    }

    /// Where to write a file that is to be added. No glob of Parquet files finds it there.
    pub(super) fn addition(&self, table: Table, part: &str) -> PathBuf {
        self.folder.join(format!("{}.{part}", table.name()))
    }

    pub(super) fn drop_part(&self, part: &str) -> io::Result<()> {
        File::create(self.folder.join(format!("{DROP}.{part}"))).map(drop)
    }

    /// The caller must hold the lock, and must have called [`finish`] for any earlier change.
    pub(super) fn commit(self, root: &Path) -> io::Result<()> {
        sync_folder(&self.folder)?;
        fs::rename(&self.folder, root.join(CONTROL).join(COMMIT))?;
        sync_folder(&root.join(CONTROL))?;
        finish(root)
    }
}

/// Applies the committed change, if there is one. Old files are removed before new ones are moved
/// in, so a kill never leaves a row twice.
pub(super) fn finish(root: &Path) -> io::Result<()> {
    let commit = root.join(CONTROL).join(COMMIT);
    if !commit.try_exists()? {
        return Ok(());
    }
    let names = list(&commit)?;
    let parts = |kind: &'static str| {
        names
            .iter()
            .filter_map(move |name| name.strip_prefix(kind)?.strip_prefix('.'))
    };
    for table in Table::all().rev() {
        fs::create_dir_all(root.join(table.name()))?;
        for part in parts(DROP) {
            match fs::remove_file(part_path(root, table, part)) {
                Err(error) if error.kind() == io::ErrorKind::NotFound => {}
                outcome => outcome?,
            }
        }
    }
    for table in Table::all() {
        for part in parts(table.name()) {
            fs::rename(
                commit.join(format!("{}.{part}", table.name())),
                part_path(root, table, part),
            )?;
        }
    }
    sync_each(Table::all(), |table| sync_folder(&root.join(table.name())))?;
    // The folders of the tables may be new.
    sync_folder(root)?;
    fs::remove_dir_all(commit)
}

/// Syncs files or folders on several threads, because a file system serves concurrent syncs with
/// one commit of its journal.
pub(super) fn sync_each<T>(
    items: impl Iterator<Item = T> + Send,
    sync: impl Fn(T) -> io::Result<()> + Sync,
) -> io::Result<()> {
    let waiters = Loader::new(Reader::new()).threads(8);
    waiters.distribute(items, |item, _| sync(item))
}

/// The names in a folder, which need not exist.
pub(super) fn list(folder: &Path) -> io::Result<Vec<String>> {
    match fs::read_dir(folder) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(Vec::new()),
        entries => entries?
            .map(|entry| Ok(entry?.file_name().to_string_lossy().into_owned()))
            .collect(),
    }
}
