//! Wraps a reader, to decompress its bytes and convert UTF-16 as they are read.

use std::fs::File;
use std::io::{self, Read, Seek, Take};
use std::path::Path;

use super::file::cannot_read;
use super::inflate::Inflater;
use super::peek::Peeked;
use super::utf16::Transcoder;
use super::{Container, Utf16, archive};
use crate::diagnostic::{Error, Result};
use crate::limits::Limits;

pub(crate) struct Text<R> {
    decompressed: Peeked<Decompressed<R>>,
    is_compressed: bool,
    transcoder: Option<Transcoder>,
}

enum Decompressed<R> {
    Plain(Peeked<R>),
    Gzip(Inflater<Peeked<R>>),
    Zip(Inflater<Take<ZipCopy>>),
}

/// Holds a streamed ZIP, whose directory is at its end. A file keeps memory bounded.
#[cfg(not(target_family = "wasm"))]
type ZipCopy = File;

/// WebAssembly has no temporary files, so the compressed bytes stay in memory.
#[cfg(target_family = "wasm")]
type ZipCopy = io::Cursor<Vec<u8>>;

#[cfg(not(target_family = "wasm"))]
fn copy_zip(zip: &mut impl Read) -> Result<ZipCopy> {
    let failed = |error| Error::io("cannot copy the ZIP to a temporary file", error);
    let mut copy = tempfile::tempfile().map_err(failed)?;
    io::copy(zip, &mut copy).map_err(failed)?;
    Ok(copy)
}

#[cfg(target_family = "wasm")]
fn copy_zip(zip: &mut impl Read) -> Result<ZipCopy> {
    let mut bytes = Vec::new();
    zip.read_to_end(&mut bytes)
        .map_err(|error| Error::io("cannot copy the ZIP to memory", error))?;
    Ok(io::Cursor::new(bytes))
}

impl Text<File> {
    pub(crate) fn open(path: &Path, limits: &Limits) -> Result<Self> {
        let file = File::open(path).map_err(|error| cannot_read(path, error))?;
        Self::new(file, Some(path), limits, true)
    }
}

impl<R: Read> Text<R> {
    /// `path` helps to choose among the members of a ZIP. A container inside a container is not
    /// opened (`may_be_compressed` is then false), since the two inflation ratios would multiply.
    pub(crate) fn new(
        reader: R,
        path: Option<&Path>,
        limits: &Limits,
        may_be_compressed: bool,
    ) -> Result<Self> {
        let mut stored = Peeked::new(reader, 4);
        let decompressed = match Container::of_bytes(stored.start()) {
            Container::Gzip if may_be_compressed => {
                Decompressed::Gzip(Inflater::gzip(stored, limits))
            }
            Container::Zip if may_be_compressed => {
                let mut copy = copy_zip(&mut stored)?;
                Decompressed::Zip(archive::find_member(&mut copy, path)?.open(copy, limits)?)
            }
            _ => Decompressed::Plain(stored),
        };
        let is_compressed = !matches!(decompressed, Decompressed::Plain(_));
        let decompressed = Peeked::new(decompressed, Utf16::SAMPLE as u64);
        let transcoder = Utf16::of_bytes(decompressed.start()).map(Transcoder::new);
        Ok(Self {
            decompressed,
            is_compressed,
            transcoder,
        })
    }

    pub(crate) fn is_compressed(&self) -> bool {
        self.is_compressed
    }

    pub(crate) fn utf16(&self) -> Option<Utf16> {
        self.transcoder.as_ref().map(|transcoder| transcoder.order)
    }
}

/// A reader of the decompressed content, or `None` for a plain file. A ZIP gives the member that
/// loading would choose.
pub(crate) fn inflate_file(path: &Path, limits: &Limits) -> Result<Option<impl Read + use<>>> {
    let (mut file, mut start) = (File::open(path)?, [0; 4]);
    file.read_exact(&mut start)?;
    Ok(match Container::of_bytes(&start) {
        Container::Plain => None,
        Container::Gzip => {
            file.rewind()?;
            Some(Inflater::gzip(file.take(u64::MAX), limits))
        }
        Container::Zip => Some(archive::find_member(&mut file, Some(path))?.open(file, limits)?),
    })
}

impl<R: Read> Read for Decompressed<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self {
            Self::Plain(reader) => reader.read(buffer),
            Self::Gzip(reader) => reader.read(buffer),
            Self::Zip(reader) => reader.read(buffer),
        }
    }
}

impl<R: Read> Read for Text<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match &mut self.transcoder {
            Some(transcoder) => transcoder.read(&mut self.decompressed, buffer),
            None => self.decompressed.read(buffer),
        }
    }
}
