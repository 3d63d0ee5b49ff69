//! The options of reading.

use std::fmt;
use std::ops::ControlFlow;
use std::sync::Arc;

use encoding_rs::Encoding;

use super::progress::{Progress, Report};
use super::refusal::is_fatal;
use crate::diagnostic::{Diagnostic, Result, Severity};
use crate::limits::Limits;
use crate::model::{CHUNK_SPAN, Schemas};
use crate::schema::Schema;
use crate::source::encoding_for_label;

/// The bytes that one task of a load scans. A piece ends where the next one finds its first
/// instance, so it can be up to twice as long, and must still fit one chunk.
const PIECE_SIZE: usize = CHUNK_SPAN / 2;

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
    pub(super) is_strict: bool,
    pub(super) recovers: bool,
    pub(super) encoding: Option<&'static Encoding>,
    pub(super) schemas: Schemas,
    pub(super) limits: Limits,
    pub(super) report: Option<Report>,
    pub(super) piece_size: usize,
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
            schemas: Schemas::new(Schema::builtin),
            limits: Limits::new(),
            report: None,
            piece_size: PIECE_SIZE,
        }
    }

    /// Makes every departure from the standard an error.
    ///
    /// ```
    /// let text = std::fs::read_to_string("test-data/bracket.stp")?.replace("2.5E1", "25e0");
    /// assert!(part21::Reader::new().parse(text.as_bytes()).is_ok());
    /// assert!(part21::Reader::new().strict().parse(text.as_bytes()).is_err());
    /// # Ok::<(), part21::Error>(())
    /// ```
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
    /// ```
    /// let text = b"ISO-10303-21;DATA;#1=GROUP('\xCF\xD3\xD8',$);ENDSEC;END-ISO-10303-21;";
    /// let model = part21::Reader::new().encoding("koi8-r")?.parse(text)?;
    /// assert_eq!(model.instance(1)?.attribute("name")?.as_string().unwrap(), "ось");
    /// # Ok::<(), part21::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the WHATWG Encoding Standard has no such label.
    pub fn encoding(mut self, label: &str) -> Result<Self> {
        self.encoding = Some(encoding_for_label(label)?);
        Ok(self)
    }

    /// Binds a schema, as [`Model::set_schema`](crate::Model::set_schema) does.
    #[must_use]
    pub fn schema(mut self, schema: &Schema) -> Self {
        self.schemas.bound = Some(schema.clone());
        self
    }

    /// Sets the limits on the input.
    #[must_use]
    pub fn limits(mut self, limits: Limits) -> Self {
        self.limits = limits;
        self
    }

    /// Calls `report` during reading, from any thread but never concurrently. If it returns
    /// `Break`, reading stops with [`ErrorKind::Cancelled`](crate::ErrorKind::Cancelled).
    ///
    /// ```
    /// let reader = part21::Reader::new().progress(|_| std::ops::ControlFlow::Break(()));
    /// let error = reader.open("test-data/bracket.stp").unwrap_err();
    /// assert_eq!(error.kind(), part21::ErrorKind::Cancelled);
    /// ```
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
        let piece_size = piece_size.min(PIECE_SIZE);
        Self { piece_size, ..self }
    }

    pub(crate) fn caps(&self) -> &Limits {
        &self.limits
    }

    /// The options that affect the result and differ from those of `new().recover()`. An import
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

    pub(super) fn apply_strictness(&self, diagnostic: &mut Diagnostic) {
        if self.is_strict {
            diagnostic.severity = Severity::Error;
        }
    }

    pub(super) fn refuses(&self, diagnostic: &Diagnostic) -> bool {
        is_fatal(diagnostic) || !self.recovers && diagnostic.severity == Severity::Error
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
