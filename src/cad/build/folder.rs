//! Writes files into a folder without following symbolic links in it.
//!
//! [`OutputFile`](crate::OutputFile) follows links, which is right for a name that the user gave.
//! The names here come from the input file, and are not trusted.

use std::fs::{self, File};
use std::io::{self, BufWriter, ErrorKind};
use std::path::Path;

use crate::{Error, Model, Result};

pub(super) struct Folder<'p> {
    pub(super) path: &'p Path,
    pub(super) overwrites: bool,
}

fn failed(path: &Path) -> impl Fn(io::Error) -> Error {
    move |error| Error::io(format_args!("cannot write {}", path.display()), error)
}

impl Folder<'_> {
    /// Makes the folder, and fails if any of the names may not be written.
    pub(super) fn prepare<'n>(
        &self,
        names: impl Iterator<Item = &'n str>,
        input: Option<&Path>,
    ) -> Result<()> {
        fs::create_dir_all(self.path).map_err(failed(self.path))?;
        let input = input.and_then(|it| fs::canonicalize(it).ok());
        for path in names.map(|name| self.path.join(name)) {
            let old = match fs::symlink_metadata(&path) {
                Err(error) if error.kind() == ErrorKind::NotFound => continue,
                old => old.map_err(failed(&path))?,
            };
            let obstacle = if input.is_some() && input == fs::canonicalize(&path).ok() {
                "it is the input; choose another folder"
            } else if !old.is_file() {
                "a link, a folder or a device has that name"
            } else if !self.overwrites {
                "it exists; --overwrite or Split::overwrite replaces it"
            } else if old.permissions().readonly() {
                "it is read-only"
            } else {
                continue;
            };
            let message = format!("{obstacle} (no file was written)");
            let error = io::Error::new(ErrorKind::AlreadyExists, message);
            return Err(failed(&path)(error));
        }
        Ok(())
    }

    /// Writes the file atomically. The final rename replaces a link instead of following it.
    pub(super) fn write(&self, name: &str, model: &Model<'_>) -> Result<()> {
        let path = self.path.join(name);
        let write = || {
            let mut temporary = tempfile::Builder::new();
            let temporary = temporary.prefix(".part21-").suffix(".tmp");
            let temporary = temporary.make_in(self.path, |it| File::create_new(it))?;
            let file = temporary.as_file();
            if let Some(old) = fs::symlink_metadata(&path).ok().filter(|it| it.is_file()) {
                file.set_permissions(old.permissions())?;
            }
            model
                .write(BufWriter::new(file))
                .map_err(io::Error::other)?;
            file.sync_all()?;
            match self.overwrites {
                true => temporary.persist(&path)?,
                false => temporary.persist_noclobber(&path)?,
            };
            Ok(())
        };
        write().map_err(failed(&path))
    }

    pub(super) fn finish(self) -> Result<()> {
        // An empty path is the current folder.
        crate::write::sync_folder(&self.path.join(".")).map_err(failed(self.path))
    }
}
