//! Where the bytes of a save go: into a new file that replaces the old, or straight into a stream.

use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

use super::sync_folder;

pub(super) enum Target {
    /// A pipe, a device or an open descriptor, which cannot be replaced.
    Stream,
    Replacement {
        temporary: TempPath,
        /// Absolute, and not itself a link.
        path: PathBuf,
    },
}

impl Target {
    /// Also gives the file to write to.
    pub(super) fn open(path: &Path) -> io::Result<(Self, File)> {
        let mut path = std::path::absolute(path)?;
        let stream = |path: &Path| Ok((Self::Stream, File::options().write(true).open(path)?));
        #[cfg(windows)]
        if is_device(&path) {
            return stream(&path);
        }
        // This also fails for a loop of links, and for a link that the system would not follow.
        let old = match fs::metadata(&path) {
            Err(error) if error.kind() == ErrorKind::NotFound => None,
            old => Some(old?),
        };
        // Unlike `canonicalize`, this follows a link whose target is yet to be made.
        for _ in 0..64 {
            #[cfg(unix)]
            if let Some(file) = super::descriptor::open(&path) {
                return Ok((Self::Stream, file?));
            }
            match fs::read_link(&path) {
                Ok(target) => path = folder_of(&path).join(target),
                Err(_) => break,
            }
        }
        match &old {
            Some(old) if !old.is_file() => return stream(&path),
            // A rename would replace even a file that its user may not write.
            Some(_) => drop(File::options().write(true).open(&path)?),
            None => {}
        }
        let (file, temporary) = temporary_beside(&path, old.is_some())?;
        Ok((Self::Replacement { temporary, path }, file))
    }

    /// A file without a name, on the disk that has to have room for the result anyway.
    pub(super) fn scratch_file(&self) -> io::Result<File> {
        match self {
            Self::Stream => tempfile::tempfile(),
            Self::Replacement { path, .. } => tempfile::tempfile_in(folder_of(path)),
        }
    }

    /// Puts the finished file in place, and waits until that would survive a power cut.
    pub(super) fn commit(self, file: File) -> io::Result<()> {
        let Self::Replacement { temporary, path } = self else {
            return Ok(());
        };
        #[cfg(unix)]
        super::attributes::copy(&path, &file)?;
        file.sync_all()?;
        drop(file);
        replace(&path, &temporary)?;
        let _ = temporary.keep();
        sync_folder(folder_of(&path))
            .map_err(|error| explain("it is in place, but may not be on the disk yet", error))
    }
}

fn folder_of(path: &Path) -> &Path {
    path.parent().unwrap_or(path)
}

fn explain(what: &str, error: io::Error) -> io::Error {
    io::Error::new(error.kind(), format!("{what}: {error}"))
}

/// With `is_private`, only its owner can read it, until it gets the mode of the file it replaces.
fn temporary_beside(path: &Path, is_private: bool) -> io::Result<(File, TempPath)> {
    let mut options = File::options();
    options.write(true).create_new(true);
    if is_private {
        #[cfg(unix)]
        std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    }
    let temporary = tempfile::Builder::new()
        .prefix(".part21-")
        .suffix(".tmp")
        .make_in(folder_of(path), |path| options.open(path));
    temporary
        .map(tempfile::NamedTempFile::into_parts)
        .map_err(|error| explain("no new file can be made in its folder", error))
}

#[cfg(not(windows))]
fn replace(old: &Path, new: &Path) -> io::Result<()> {
    fs::rename(new, old)
}

/// Unlike a rename, `ReplaceFile` keeps the ACL, the attributes and the alternate data streams.
#[cfg(windows)]
fn replace(old: &Path, new: &Path) -> io::Result<()> {
    use winsafe::co::{ERROR, REPLACEFILE};
    if !old.try_exists()? {
        return fs::rename(new, old);
    }
    // Canonical paths may be longer than 260 characters.
    let (old, new) = (fs::canonicalize(old)?, fs::canonicalize(new)?);
    // Without a name to move the old file to, a failure half way would delete it.
    let aside = new.with_extension("old");
    let (Some(old_name), Some(new_name)) = (old.to_str(), new.to_str()) else {
        return fs::rename(new, old);
    };
    match winsafe::ReplaceFile(old_name, new_name, aside.to_str(), REPLACEFILE::default()) {
        Ok(()) => {
            // This fails while a program has the old file mapped. The save is complete anyway.
            let _ = fs::remove_file(aside);
            Ok(())
        }
        // Some network and virtual drives cannot do it.
        Err(ERROR::NOT_SUPPORTED | ERROR::INVALID_FUNCTION | ERROR::INVALID_PARAMETER)
            if old.exists() =>
        {
            fs::rename(new, old)
        }
        Err(error) => {
            if !old.exists() {
                let what = format!("its old content is now in {}", aside.display());
                fs::rename(&aside, &old).map_err(|error| explain(&what, error))?;
            }
            Err(io::Error::from_raw_os_error(error.raw() as i32))
        }
    }
}

/// Whether an absolute path is such as `\\.\NUL` or `\\.\pipe\name`, and not `\\.\C:\name`.
#[cfg(windows)]
fn is_device(path: &Path) -> bool {
    use std::path::{Component, Prefix};
    let Some(Component::Prefix(prefix)) = path.components().next() else {
        return false;
    };
    matches!(prefix.kind(), Prefix::DeviceNS(name) if !name.as_encoded_bytes().ends_with(b":"))
}
