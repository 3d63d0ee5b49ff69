//! Reading: a whole file in parallel, or one instance at a time.
//!
//! Both are a [`pass::Pass`] over the text, so both give the same instances and diagnostics.

#[cfg(test)]
mod agreement;
mod check;
mod declarations;
mod deferred;
mod frame;
mod hole;
mod links;
mod load;
mod options;
mod pass;
mod pieces;
mod progress;
mod refusal;
mod scan;
mod stream;
mod structure;
mod window;

use std::fs::File;
use std::io::Read;
use std::path::Path;
use std::sync::Arc;

pub use links::{Links, LocalFiles, Resolver, Target};
pub use options::Reader;
use pieces::PieceScans;
pub use progress::Progress;
use refusal::refusal;
pub use stream::Stream;

use crate::diagnostic::{Diagnostic, Result};
use crate::limits::tuned;
use crate::model::Model;
use crate::source::{Bytes, Source, Text, map, read_all, read_file};

impl Reader {
    /// Loads a file, which may be compressed with gzip or ZIP.
    ///
    /// ```
    /// let model = part21::Reader::new().strict().open("test-data/bracket.stp")?;
    /// assert_eq!(model.len(), 19);
    /// # Ok::<(), part21::Error>(())
    /// ```
    ///
    /// # Errors
    /// If it cannot be read, exceeds a limit, or has errors and [`recover`](Self::recover) is not
    /// set. [`Error::diagnostics`](crate::Error::diagnostics) then has all that was found.
    pub fn open(&self, path: impl AsRef<Path>) -> Result<Model<'static>> {
        let scans = PieceScans::new(self);
        let bytes = read_file(path.as_ref(), &scans)?;
        self.load(bytes, Some(path.as_ref().into()), &scans)
    }

    /// Like [`open`](Self::open), but maps a large file instead of copying it, which is faster.
    ///
    /// ```
    /// // SAFETY: nothing writes to this file.
    /// let model = unsafe { part21::Reader::new().map("test-data/bracket.stp") }?;
    /// assert_eq!(model.len(), 19);
    /// # Ok::<(), part21::Error>(())
    /// ```
    ///
    /// # Safety
    /// While the model lives, nothing may change the content or the length of the file. On Unix
    /// it may be replaced by a rename, as [`Model::save`] does.
    ///
    /// # Errors
    /// As for [`open`](Self::open).
    #[allow(unsafe_code)]
    pub unsafe fn map(&self, path: impl AsRef<Path>) -> Result<Model<'static>> {
        let path = path.as_ref();
        let is_large = path
            .metadata()
            .is_ok_and(|found| found.is_file() && found.len() >= tuned(1 << 20, 1 << 10) as u64);
        // SAFETY: the caller promises that the file does not change.
        match is_large.then(|| File::open(path).and_then(|file| unsafe { map(&file) })) {
            Some(Ok(mapped)) => self.load(
                Bytes::Mapped(mapped),
                Some(path.into()),
                &PieceScans::new(self),
            ),
            _ => self.open(path),
        }
    }

    /// Loads from memory. The model borrows the bytes, unless they are compressed or UTF-16.
    ///
    /// # Errors
    /// As for [`open`](Self::open).
    pub fn parse<'source>(&self, bytes: &'source [u8]) -> Result<Model<'source>> {
        self.load(Bytes::Borrowed(bytes), None, &PieceScans::new(self))
    }

    /// Loads from memory that the model takes over, so that the text is not copied.
    ///
    /// ```
    /// let bytes = std::fs::read("test-data/bracket.stp")?;
    /// let model: part21::Model<'static> = part21::Reader::new().parse_vec(bytes)?;
    /// assert_eq!(model.header().name(), "bracket.stp");
    /// # Ok::<(), part21::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`open`](Self::open).
    pub fn parse_vec(&self, bytes: Vec<u8>) -> Result<Model<'static>> {
        self.parse_owned(bytes, None)
    }

    /// Reads `input` to its end, and loads that.
    ///
    /// ```
    /// let input = std::fs::File::open("test-data/bracket.stp")?;
    /// assert_eq!(part21::Reader::new().read(input)?.len(), 19);
    /// # Ok::<(), part21::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`open`](Self::open).
    pub fn read(&self, input: impl Read) -> Result<Model<'static>> {
        let (mut bytes, scans) = (Vec::new(), PieceScans::new(self));
        read_all(input, &mut bytes, &scans)?;
        self.load(Bytes::Owned(bytes), None, &scans)
    }

    /// Reads the header of `input`, and leaves the instances to be pulled one by one.
    /// [`Stream`] has an example.
    ///
    /// # Errors
    /// As for [`open`](Self::open), for the text before the first instance.
    pub fn stream<R: Read>(&self, input: R) -> Result<Stream<R>> {
        Stream::new(self.clone(), Text::new(input, None, &self.limits, true)?)
    }

    /// Like [`stream`](Self::stream), for a file. Of a ZIP with several exchange files, it reads
    /// the one that [`open`](Self::open) would.
    ///
    /// ```
    /// let mut stream = part21::Reader::new().stream_file("test-data/bracket.stp")?;
    /// assert_eq!(stream.next_instance()?.unwrap().type_name(), "APPLICATION_CONTEXT");
    /// # Ok::<(), part21::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the file cannot be opened, and as for [`stream`](Self::stream).
    pub fn stream_file(&self, path: impl AsRef<Path>) -> Result<Stream<File>> {
        Stream::new(self.clone(), Text::open(path.as_ref(), &self.limits)?)
    }

    /// Loads text that the crate made, or that a resolver gave.
    pub(crate) fn parse_owned(
        &self,
        bytes: Vec<u8>,
        path: Option<Arc<Path>>,
    ) -> Result<Model<'static>> {
        self.load(Bytes::Owned(bytes), path, &PieceScans::new(self))
    }

    fn load<'s>(
        &self,
        bytes: Bytes<'s>,
        path: Option<Arc<Path>>,
        scans: &PieceScans<'_>,
    ) -> Result<Model<'s>> {
        let decompressed = Source::unpack(bytes, path.clone(), &self.limits, scans);
        let (source, damage) = decompressed.map_err(|error| match error.diagnostics() {
            [] => error,
            found => {
                let in_file = |found: &Diagnostic| Diagnostic {
                    file: path.clone(),
                    ..found.clone()
                };
                refusal(found.iter().map(in_file).collect())
            }
        })?;
        load::load(scans, source, damage)
    }
}
