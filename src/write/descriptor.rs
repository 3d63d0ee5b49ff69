//! Paths such as `/dev/stdout` and `/dev/fd/3`, which name a file that is already open.

use std::fs::{self, File};
use std::io;
use std::os::fd::{AsFd, OwnedFd, RawFd};
use std::os::unix::fs::PermissionsExt;
use std::path::Path;

/// The open file that `path` names, if it is in `/dev/fd` or `/proc/*/fd`.
pub(super) fn open(path: &Path) -> Option<io::Result<File>> {
    let number: RawFd = path.file_name()?.to_str()?.parse().ok()?;
    let folder = fs::canonicalize(path.parent()?).ok()?;
    if folder == Path::new("/dev/fd") {
        // On macOS and the BSDs, opening the path duplicates the descriptor.
        return Some(File::options().write(true).open(path));
    }
    if !(folder.starts_with("/proc") && folder.ends_with("fd")) {
        return None;
    }
    let is_ours = fs::canonicalize("/proc/self").is_ok_and(|own| folder.starts_with(own));
    Some(match is_ours.then(|| duplicate(number)) {
        Some(Ok(descriptor)) => Ok(descriptor.into()),
        _ => reopen(path),
    })
}

/// A duplicate shares its position with the original, so what others write later comes after.
fn duplicate(number: RawFd) -> io::Result<OwnedFd> {
    match number {
        1 => io::stdout().as_fd().try_clone_to_owned(),
        2 => io::stderr().as_fd().try_clone_to_owned(),
        #[cfg(target_os = "linux")]
        _ => {
            use rustix::process::{PidfdFlags, PidfdGetfdFlags, getpid, pidfd_getfd, pidfd_open};
            let process = pidfd_open(getpid(), PidfdFlags::empty())?;
            Ok(pidfd_getfd(process, number, PidfdGetfdFlags::empty())?)
        }
        #[cfg(not(target_os = "linux"))]
        _ => Err(io::ErrorKind::Unsupported.into()),
    }
}

/// For a descriptor of another process, or in a container that forbids duplicating one.
fn reopen(link: &Path) -> io::Result<File> {
    // The mode of the link tells how the file was opened.
    if fs::symlink_metadata(link)?.permissions().mode() & 0o200 == 0 {
        return Err(io::Error::other("it is open only for reading"));
    }
    File::options().append(true).open(link)
}
