//! The canonical name of a file in the column `path`, however the user spelled its path.

use std::fmt::Write;
use std::fs;
use std::io::{self, ErrorKind};
use std::path::{MAIN_SEPARATOR, Path, PathBuf};

use crate::{Error, Result};

/// Precedes the two hexadecimal digits of a byte that is not UTF-8.
const ESCAPE: char = char::REPLACEMENT_CHARACTER;

/// The absolute path with symbolic links resolved. A link to a file keeps its own name.
pub(super) fn locate(path: &Path) -> io::Result<PathBuf> {
    fs::symlink_metadata(path)?;
    match (path.parent(), path.file_name()) {
        (Some(parent), Some(name)) if !path.is_dir() => {
            Ok(fs::canonicalize(Path::new(".").join(parent))?.join(name))
        }
        _ => fs::canonicalize(path),
    }
}

/// Like [`locate`] for a path that is missing: it resolves the longest ancestor that exists.
pub(super) fn locate_missing(path: &Path) -> Option<PathBuf> {
    let path = std::path::absolute(path).ok()?;
    let join = |above| {
        Some(
            fs::canonicalize(above)
                .ok()?
                .join(path.strip_prefix(above).ok()?),
        )
    };
    path.ancestors().find_map(join)
}

/// Whether a file is still at a path that [`locate`] once gave. `None` if the system cannot tell.
pub(super) fn is_there(path: &Path) -> Option<bool> {
    match locate(path).map_err(|error| error.kind()) {
        Ok(located) => Some(located == path && !path.is_dir()),
        Err(ErrorKind::NotFound | ErrorKind::NotADirectory) => Some(false),
        Err(_) => None,
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Names {
    /// Empty if names are absolute.
    base: PathBuf,
}

impl Names {
    pub(super) fn relative_to(base: &Path) -> Result<Self> {
        let folder = fs::canonicalize(base).and_then(|base| match base.is_dir() {
            true => Ok(Self { base }),
            false => Err(ErrorKind::NotADirectory.into()),
        });
        let action = format!("cannot store paths relative to {}", base.display());
        folder.map_err(|error| Error::io(action, error))
    }

    /// Fails for a path outside the base folder.
    pub(super) fn check(&self, path: &Path) -> Result<()> {
        if path.starts_with(&self.base) {
            return Ok(());
        }
        let message = format!("{} is not inside {}", path.display(), self.base.display());
        Err(Error::invalid_value(message))
    }

    /// Two paths never have the same name: the escape character is itself escaped.
    pub(super) fn name(&self, path: &Path) -> Box<str> {
        let escape = |name: &mut String, bytes: &[u8]| {
            bytes
                .iter()
                .for_each(|byte| _ = write!(name, "{ESCAPE}{byte:02X}"));
        };
        let path = path.strip_prefix(&self.base).unwrap_or(path);
        let mut name = String::new();
        for chunk in path.as_os_str().as_encoded_bytes().utf8_chunks() {
            for character in chunk.valid().chars() {
                match character {
                    ESCAPE => escape(&mut name, ESCAPE.encode_utf8(&mut [0; 4]).as_bytes()),
                    // Workers on all systems must agree on a relative name, and so on its shard.
                    MAIN_SEPARATOR if path.is_relative() => name.push('/'),
                    _ => name.push(character),
                }
            }
            escape(&mut name, chunk.invalid());
        }
        name.into()
    }

    pub(super) fn path(&self, name: &str) -> PathBuf {
        let mut pieces = name.split(ESCAPE);
        let mut bytes = Vec::from(pieces.next().unwrap_or_default());
        for piece in pieces {
            let (digits, rest) = piece.split_at_checked(2).unwrap_or(("", piece));
            bytes.extend(u8::from_str_radix(digits, 16));
            bytes.extend(rest.as_bytes());
        }
        #[cfg(unix)]
        let path = <std::ffi::OsString as std::os::unix::ffi::OsStringExt>::from_vec(bytes);
        #[cfg(not(unix))]
        let path = String::from_utf8_lossy(&bytes).into_owned();
        self.base.join(path)
    }
}
