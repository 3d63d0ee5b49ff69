//! Reads a whole file, a large one in parallel.

use std::fs::File;
use std::io;
use std::path::Path;

use memmap2::MmapMut;

use super::pages::Addresses;
use super::{Bytes, Observer, read_all};
use crate::diagnostic::{Error, Result};
use crate::limits::tuned;
use crate::threads::{self, IndexedParallelIterator, ParallelIterator};

/// The memory that one page table covers, so that threads do not contend for its lock.
const PIECE: usize = tuned(2 << 20, 1 << 10);

pub(super) fn cannot_read(path: &Path, error: io::Error) -> Error {
    Error::io(format_args!("cannot read {}", path.display()), error)
}

pub(crate) fn read_file(path: &Path, observer: &dyn Observer) -> Result<Bytes<'static>> {
    let failed = |error| cannot_read(path, error);
    let file = File::open(path).map_err(failed)?;
    let metadata = file.metadata().map_err(failed)?;
    if metadata.is_dir() {
        return Err(failed(io::ErrorKind::IsADirectory.into()));
    }
    let too_large = || failed(io::ErrorKind::OutOfMemory.into());
    let size = usize::try_from(metadata.len()).map_err(|_| too_large())?;
    if cfg!(any(unix, windows)) && metadata.is_file() && size >= 2 * PIECE {
        // Huge pages would make a repeated load a little faster, but the first one much slower
        // on a virtual machine whose host takes back those that are free.
        let mut pages = MmapMut::map_anon(size).map_err(failed)?;
        threads::chunks_mut(&mut pages, PIECE)
            .with_max_len(1)
            .enumerate()
            .try_for_each(|(index, piece)| {
                observer.tick()?;
                Addresses::of(piece).populate();
                read_exact_at(&file, piece, (index * PIECE) as u64).map_err(failed)
            })?;
        return Ok(Bytes::Pages(pages));
    }
    let mut bytes = Vec::new();
    bytes.try_reserve_exact(size + 1).map_err(|_| too_large())?;
    read_all(file, &mut bytes, observer)?;
    Ok(Bytes::Owned(bytes))
}

#[cfg(unix)]
fn read_exact_at(file: &File, piece: &mut [u8], offset: u64) -> io::Result<()> {
    std::os::unix::fs::FileExt::read_exact_at(file, piece, offset)
}

#[cfg(windows)]
fn read_exact_at(file: &File, piece: &mut [u8], offset: u64) -> io::Result<()> {
    let mut done = 0;
    while done < piece.len() {
        let at = offset + done as u64;
        match std::os::windows::fs::FileExt::seek_read(file, &mut piece[done..], at)? {
            0 => return Err(io::ErrorKind::UnexpectedEof.into()),
            read => done += read,
        }
    }
    Ok(())
}

#[cfg(not(any(unix, windows)))]
fn read_exact_at(_: &File, _: &mut [u8], _: u64) -> io::Result<()> {
    Err(io::ErrorKind::Unsupported.into())
}
