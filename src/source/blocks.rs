//! Reads decompressed text block by block, so that scanning can start before it is all inflated.

use std::io::{self, Read};

use memmap2::MmapMut;

use super::pages::Addresses;
use super::{BYTE_ORDER_MARK, Bytes};
use crate::diagnostic::{Error, Result};
use crate::limits::tuned;
use crate::threads;

const BLOCK_SIZE: usize = tuned(2 << 20, 1 << 10);

/// A part of the final text.
pub(crate) struct Block<'t> {
    pub(crate) bytes: &'t [u8],
    pub(crate) offset: usize,
    pub(crate) expected_total: usize,
}

/// Follows the reading of the input: it can cancel it, and gets the blocks as they are filled.
pub(crate) trait Observer: Sync {
    /// Called regularly during a long read. An error stops the read.
    fn tick(&self) -> Result<()>;

    /// Called from any thread and in any order, for some blocks or for none.
    fn block(&self, block: Block<'_>);
}

/// The observer that does nothing.
impl Observer for () {
    fn tick(&self) -> Result<()> {
        Ok(())
    }

    fn block(&self, _: Block<'_>) {}
}

/// Text with another start is likely to be refused, so its blocks are not worth scanning early.
fn is_exchange_text(start: &[u8]) -> bool {
    let start = start.strip_prefix(BYTE_ORDER_MARK).unwrap_or(start);
    start.starts_with(b"ISO-10303-21")
}

/// Reads up to the end or the first error, and returns the bytes in either case.
pub(super) fn read(
    mut reader: impl Read + Send,
    expected_size: Option<usize>,
    observer: &dyn Observer,
) -> (Bytes<'static>, Result<()>) {
    let mut rest = Vec::new();
    let large_size =
        expected_size.filter(|&size| cfg!(any(unix, windows)) && size >= 2 * BLOCK_SIZE);
    let Some(mut pages) = large_size.and_then(|size| MmapMut::map_anon(size).ok()) else {
        let outcome = read_all(reader, &mut rest, observer);
        return (Bytes::Owned(rest), outcome);
    };
    let mut filled = 0;
    let outcome = fill_blocks(&mut reader, &mut pages, &mut filled, observer);
    let outcome = outcome.and_then(|()| {
        reader
            .by_ref()
            .take(1)
            .read_to_end(&mut rest)
            .map_err(unreadable)
    });
    if filled == pages.len() && rest.is_empty() {
        return (Bytes::Pages(pages), outcome.map(drop));
    }
    // The stated size was wrong. The blocks that the observer has seen keep their offsets.
    let mut text = [&pages[..filled], &rest].concat();
    drop(pages);
    let outcome = outcome.and_then(|_| read_all(reader, &mut text, observer));
    (Bytes::Owned(text), outcome)
}

/// One thread reads. The others fault in the pages of the next block, and pass each filled block
/// to the observer.
fn fill_blocks(
    reader: &mut (impl Read + Send),
    pages: &mut [u8],
    filled: &mut usize,
    observer: &dyn Observer,
) -> Result<()> {
    let expected_total = pages.len();
    let addresses: Vec<_> = pages.chunks(BLOCK_SIZE).map(Addresses::of).collect();
    let mut ahead = addresses.iter().skip(1);
    threads::scope(|scope| {
        let mut is_worth_scanning = None;
        for bytes in pages.chunks_mut(BLOCK_SIZE) {
            observer.tick()?;
            if let Some(next) = ahead.next() {
                scope.spawn(|_| next.populate());
            }
            let offset = *filled;
            while let free @ [_, ..] = &mut bytes[*filled - offset..] {
                match reader.read(free).map_err(unreadable)? {
                    0 => return Ok(()),
                    length => *filled += length,
                }
            }
            if *is_worth_scanning.get_or_insert_with(|| is_exchange_text(bytes)) {
                let block = Block {
                    bytes,
                    offset,
                    expected_total,
                };
                scope.spawn(move |_| observer.block(block));
            }
        }
        Ok(())
    })
}

/// Appends the whole input to `bytes`, and gives the observer regular chances to cancel.
pub(crate) fn read_all(
    mut reader: impl Read,
    bytes: &mut Vec<u8>,
    observer: &dyn Observer,
) -> Result<()> {
    const STEP: u64 = tuned(8 << 20, 1 << 10) as u64;
    loop {
        let read = reader.by_ref().take(STEP).read_to_end(bytes);
        if (read.map_err(unreadable)? as u64) < STEP {
            return Ok(());
        }
        observer.tick()?;
    }
}

pub(super) fn unreadable(error: io::Error) -> Error {
    Error::io("cannot read the input", error)
}
