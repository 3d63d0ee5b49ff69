//! Reading: a whole file in parallel, or one instance at a time.
//!
//! Both are a [`pass::Pass`] over the text, so both give the same instances and diagnostics.

#[cfg(test)]
mod agreement;
mod check;
mod declarations;
mod frame;
mod hole;
mod links;
mod load;
mod pass;
mod pieces;
mod progress;
mod review;
mod scan;
mod stream;
mod structure;
mod window;

use std::fmt;
use std::fs::File;
use std::io::Read;
use std::ops::ControlFlow;
use std::path::Path;
use std::sync::Arc;

use encoding_rs::Encoding;

pub use links::{Links, LocalFiles, Resolver, Target};
use pieces::Guesser;
pub use progress::Progress;
use progress::Report;
pub use stream::Stream;

use crate::diagnostic::{Code, Diagnostic, Error, ErrorKind, Result, Severity};
use crate::limits::{Limits, tuned};
use crate::model::{Model, Schemas};
use crate::schema::Schema;
use crate::source::{Bytes, Source, encoding_for_label, map, read_all, read_file};

/// Options for reading. [`open`](crate::open) and [`parse`](crate::parse) use the defaults.
///
/// ```
/// use part21::{Reader, Severity};
/// let text = b"ISO-10303-21; HEADER; ENDSEC; DATA; #1=A(1); #2=B(?); #3=C(";
/// assert!(Reader::new().parse(text).is_err());
///
/// let model = Reader::new().recover().parse(text)?;
/// assert_eq!(model.len(), 1);
/// assert!(model.diagnostics().iter().any(|found| found.severity() == Severity::Error));
/// # Ok::<(), part21::Error>(())
/// ```
#[derive(Clone)]
pub struct Reader {
    is_strict: bool,
    recovers: bool,
    encoding: Option<&'static Encoding>,
    schemas: Schemas,
    limits: Limits,
    report: Option<Report>,
    piece_size: usize,
}

impl Default for Reader {
    fn default() -> Self {
        Self::new()
    }
}

impl Reader {
    /// Accepts a file whose meaning is clear, with warnings, and refuses one that loses data.
    pub fn new() -> Self {
        Self {
            is_strict: false,
            recovers: false,
            encoding: None,
            schemas: Schemas::new(None),
            limits: Limits::new(),
            report: None,
            piece_size: pieces::PIECE_SIZE,
        }
    }

    /// Makes every departure from the standard an error.
    #[must_use]
    pub fn strict(mut self) -> Self {
        self.is_strict = true;
        self
    }

    /// Gives the readable part of a file that has errors, which are then among its diagnostics.
    /// Input in another format, or past a limit, is still refused.
    #[must_use]
    pub fn recover(mut self) -> Self {
        self.recovers = true;
        self
    }

    /// Names the encoding of raw bytes in strings, such as `gbk`, instead of detecting it.
    ///
    /// # Errors
    /// If the label is none of the WHATWG Encoding Standard.
    pub fn encoding(mut self, label: &str) -> Result<Self> {
        self.encoding = Some(encoding_for_label(label)?);
        Ok(self)
    }

    /// Binds a schema, as [`Model::set_schema`] does.
    #[must_use]
    pub fn schema(mut self, schema: &Schema) -> Self {
        self.schemas.bound = Some(schema.clone());
        self
    }

    /// Sets the caps on the input.
    #[must_use]
    pub fn limits(mut self, limits: Limits) -> Self {
        self.limits = limits;
        self
    }

    /// Calls `report` as reading goes on, from any thread but from one at a time. If it breaks,
    /// reading stops with [`ErrorKind::Cancelled`].
    #[must_use]
    pub fn progress(
        mut self,
        report: impl Fn(Progress) -> ControlFlow<()> + Send + Sync + 'static,
    ) -> Self {
        self.report = Some(Arc::new(report));
        self
    }

    /// Lets a fuzzer vary the size of the pieces, up to the usual size.
    #[cfg(fuzzing)]
    #[must_use]
    pub fn piece_size(self, piece_size: usize) -> Self {
        let piece_size = piece_size.min(pieces::PIECE_SIZE);
        Self { piece_size, ..self }
    }

    /// Loads a file, which may be packed with gzip or ZIP.
    ///
    /// # Errors
    /// If it cannot be read, exceeds a limit, or has errors and [`recover`](Self::recover) is not
    /// set. [`Error::diagnostics`] then has all that was found.
    pub fn open(&self, path: impl AsRef<Path>) -> Result<Model<'static>> {
        let guesser = Guesser::new(self);
        let bytes = read_file(path.as_ref(), &guesser)?;
        self.load(bytes, Some(path.as_ref().into()), &guesser)
    }

    /// Like [`open`](Self::open), but maps a large file instead of copying it, which is faster.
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
                &Guesser::new(self),
            ),
            _ => self.open(path),
        }
    }

    /// Loads from memory. The model borrows the bytes, unless they are packed or UTF-16.
    ///
    /// # Errors
    /// As for [`open`](Self::open).
    pub fn parse<'source>(&self, bytes: &'source [u8]) -> Result<Model<'source>> {
        self.load(Bytes::Borrowed(bytes), None, &Guesser::new(self))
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

    /// Loads all that `input` gives.
    ///
    /// # Errors
    /// As for [`open`](Self::open).
    pub fn read(&self, input: impl Read) -> Result<Model<'static>> {
        let (mut bytes, guesser) = (Vec::new(), Guesser::new(self));
        read_all(input, &mut bytes, &guesser)?;
        self.load(Bytes::Owned(bytes), None, &guesser)
    }

    /// Reads the header of `input`, and leaves the instances to be pulled one by one.
    ///
    /// # Errors
    /// As for [`open`](Self::open), for what stands before the first instance.
    pub fn stream<R: Read>(&self, input: R) -> Result<Stream<R>> {
        Stream::new(self.clone(), input, None)
    }

    /// Like [`stream`](Self::stream), for a file. Of a ZIP with several exchange files, it reads
    /// the one that [`open`](Self::open) would.
    ///
    /// # Errors
    /// If the file cannot be opened, and as for [`stream`](Self::stream).
    pub fn stream_file(&self, path: impl AsRef<Path>) -> Result<Stream<File>> {
        let path = path.as_ref();
        let failed = |error| Error::io(format_args!("cannot read {}", path.display()), error);
        Stream::new(self.clone(), File::open(path).map_err(failed)?, Some(path))
    }

    pub(crate) fn caps(&self) -> &Limits {
        &self.limits
    }

    /// The options that bear on the result and differ from those of `new().recover()`. An import
    /// stores them, and reads a file again if they change.
    #[cfg(feature = "import")]
    pub(crate) fn changed_options(&self) -> Vec<String> {
        let (own, usual) = (self.limits, Limits::new());
        let options = [
            self.is_strict.then(|| "strict".into()),
            (!self.recovers).then(|| "no_recovery".into()),
            self.encoding.map(|it| format!("encoding={}", it.name())),
            self.schemas
                .bound
                .as_ref()
                .map(|it| format!("schema={}/{}", it.name(), it.dictionary.name_count())),
            (own.nesting != usual.nesting).then(|| format!("nesting={}", own.nesting)),
            (own.record_size != usual.record_size)
                .then(|| format!("record_size={}", own.record_size)),
            (own.inflation_ratio != usual.inflation_ratio)
                .then(|| format!("inflation_ratio={}", own.inflation_ratio)),
            (own.repeats != usual.repeats).then(|| format!("repeats={}", own.repeats)),
        ];
        options.into_iter().flatten().collect()
    }

    /// Loads text that the crate made, or that a resolver gave.
    pub(crate) fn parse_owned(
        &self,
        bytes: Vec<u8>,
        path: Option<Arc<Path>>,
    ) -> Result<Model<'static>> {
        self.load(Bytes::Owned(bytes), path, &Guesser::new(self))
    }

    fn load<'s>(
        &self,
        bytes: Bytes<'s>,
        path: Option<Arc<Path>>,
        guesser: &Guesser<'_>,
    ) -> Result<Model<'s>> {
        let unpacked = Source::unpack(bytes, path.clone(), &self.limits, guesser);
        let (source, damage) = unpacked.map_err(|error| match error.diagnostics() {
            [] => error,
            found => {
                let in_file = |found: &Diagnostic| Diagnostic {
                    file: path.clone(),
                    ..found.clone()
                };
                refusal(found.iter().map(in_file).collect())
            }
        })?;
        load::load(guesser, source, damage)
    }

    fn weigh(&self, diagnostic: &mut Diagnostic) {
        if self.is_strict {
            diagnostic.severity = Severity::Error;
        }
    }

    fn refuses(&self, diagnostic: &Diagnostic) -> bool {
        is_fatal(diagnostic) || !self.recovers && diagnostic.severity == Severity::Error
    }
}

/// Whether the input is refused for it, even by a reader that recovers.
fn is_fatal(diagnostic: &Diagnostic) -> bool {
    matches!(diagnostic.code, Code::LIMIT | Code::NOT_PART21)
}

/// Text from a damaged container is in no format because of that damage.
fn blame_container(found: &mut [Diagnostic]) {
    let cause = found
        .iter()
        .find(|found| found.code == Code::CONTAINER)
        .map(|found| found.message.clone());
    if let Some((refusal, cause)) = found
        .iter_mut()
        .find(|found| found.code == Code::NOT_PART21)
        .zip(cause)
    {
        refusal.message = cause;
    }
}

fn refusal(diagnostics: Vec<Diagnostic>) -> Error {
    match diagnostics.iter().find(|found| found.code == Code::LIMIT) {
        Some(limit) => Error::from_diagnostics(ErrorKind::Limit, vec![limit.clone()]),
        None => Error::from_diagnostics(ErrorKind::InvalidFile, diagnostics),
    }
}

impl fmt::Debug for Reader {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut debug = f.debug_struct("Reader");
        debug
            .field("strict", &self.is_strict)
            .field("recover", &self.recovers);
        debug.field("limits", &self.limits).finish_non_exhaustive()
    }
}
