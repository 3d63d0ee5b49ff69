//! Stamps, which show that a file is unchanged without reading it.

use std::fs::{self, File, Metadata};
use std::io;
use std::path::Path;
use std::time::{Duration, SystemTime, UNIX_EPOCH};

use blake3::{Hash, Hasher};

/// A file that changed more recently than this could change again without its times changing.
const SETTLING_TIME: Duration = Duration::from_secs(2);

/// The name, size and times of a file. If an earlier run saw the same stamp together with a content
/// hash, the file is taken to still have that content.
pub(super) struct Stamp {
    facts: Vec<u8>,
    pub(super) is_settled: bool,
}

impl Stamp {
    pub(super) fn of(name: &str, path: &Path) -> io::Result<Self> {
        let metadata = file_metadata(path)?;
        let (modified, changed) = (metadata.modified().ok(), changed(&metadata));
        let nanoseconds = |time: Option<SystemTime>| {
            time?
                .duration_since(UNIX_EPOCH)
                .ok()
                .map(|it| it.as_nanos())
        };
        let numbers = [
            Some(metadata.len().into()),
            nanoseconds(modified),
            nanoseconds(changed),
        ];
        let numbers = numbers
            .into_iter()
            .flat_map(|it| it.unwrap_or(0).to_le_bytes());
        Ok(Self {
            facts: numbers.chain(name.bytes()).collect(),
            is_settled: changed
                .or(modified)
                .is_some_and(|time| time.elapsed().is_ok_and(|age| age > SETTLING_TIME)),
        })
    }

    pub(super) fn digest_with(&self, hash: Hash) -> u64 {
        digest(
            Hasher::new()
                .update(hash.as_bytes())
                .update(&self.facts)
                .finalize(),
        )
    }
}

/// Fails unless the path is a regular file, since reading a pipe or a device could block forever.
pub(super) fn file_metadata(path: &Path) -> io::Result<Metadata> {
    let metadata = fs::metadata(path)?;
    match metadata.is_file() {
        true => Ok(metadata),
        false if metadata.is_dir() => Err(io::ErrorKind::IsADirectory.into()),
        false => Err(io::Error::other("it is a pipe, a socket or a device")),
    }
}

/// The time of the last status change. `cp -p` and `touch` cannot set it back, as they can the
/// modification time.
#[cfg(unix)]
fn changed(metadata: &Metadata) -> Option<SystemTime> {
    use std::os::unix::fs::MetadataExt;
    let since = Duration::new(
        metadata.ctime().try_into().ok()?,
        metadata.ctime_nsec().try_into().ok()?,
    );
    UNIX_EPOCH.checked_add(since)
}

#[cfg(not(unix))]
fn changed(_: &Metadata) -> Option<SystemTime> {
    None
}

/// The hash and the size of a file, for when its stamp is not enough.
pub(super) fn hash_file(path: &Path) -> io::Result<(Hash, u64)> {
    let mut hasher = Hasher::new();
    hasher.update_reader(File::open(path)?)?;
    Ok((hasher.finalize(), hasher.count()))
}

/// The first 64 bits of a hash.
pub(super) fn digest(hash: Hash) -> u64 {
    u64::from_le_bytes(std::array::from_fn(|index| hash.as_bytes()[index]))
}
