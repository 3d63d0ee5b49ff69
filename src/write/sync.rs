//! Syncs a folder to the disk.

use std::fs::File;
use std::io::{self, ErrorKind};
use std::path::Path;

/// Makes the names in a folder survive a power cut. Does nothing where that cannot be asked for:
/// on Windows, on some network file systems, and in a folder that may be written but not read.
pub(crate) fn sync_folder(folder: &Path) -> io::Result<()> {
    if !cfg!(unix) {
        return Ok(());
    }
    match File::open(folder).and_then(|folder| folder.sync_all()) {
        Err(error)
            if matches!(
                error.kind(),
                ErrorKind::InvalidInput | ErrorKind::Unsupported | ErrorKind::PermissionDenied
            ) =>
        {
            Ok(())
        }
        outcome => outcome,
    }
}
