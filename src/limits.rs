//! Every limit on the input, named once.

use crate::diagnostic::{Code, Diagnostic};

/// Limits that keep hostile input from exhausting memory, time or the stack.
///
/// Input past a limit is refused with [`ErrorKind::Limit`](crate::ErrorKind::Limit), and the
/// message names the method that raises it.
///
/// ```
/// use part21::{ErrorKind, Limits, Reader};
/// let reader = Reader::new().limits(Limits::new().nesting(2).record_size(1 << 20));
/// let text = b"ISO-10303-21;DATA;#1=A(((1)));ENDSEC;END-ISO-10303-21;";
/// assert_eq!(reader.parse(text).unwrap_err().kind(), ErrorKind::Limit);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limits {
    pub(crate) nesting: usize,
    pub(crate) record_size: usize,
    pub(crate) inflation_ratio: u64,
    pub(crate) rule_steps: u64,
    pub(crate) repeats: usize,
}

/// Code that walks values recurses, and must fit the stack of a worker thread.
pub(crate) const NESTING_CEILING: usize = 512;
/// The tape has 30 bits for an offset within a record.
pub(crate) const RECORD_SIZE_CEILING: usize = 1 << 30;
/// The tape has 30 bits for a slot.
pub(crate) const INSTANCE_CEILING: usize = 1 << 30;
/// Bytes in the keywords of one instance. Accessors walk its parts, and messages quote its type.
pub(crate) const KEYWORDS_CEILING: usize = 8 << 10;
/// Inflated text up to this size is accepted whatever its ratio.
const INFLATION_ALLOWANCE: u64 = 64 << 20;
/// How far text before the first line, or after the last, is searched for an exchange structure.
pub(crate) const SEARCH_WINDOW: usize = 64 << 10;
/// How far a stream reads ahead to detect a legacy encoding.
pub(crate) const ENCODING_WINDOW: usize = 16 << 20;
/// Each unclosed comment costs a search to the end, so recovery gives up after this many.
pub(crate) const UNCLOSED_COMMENTS: usize = 8;
/// Anchors that one external reference is forwarded through. A resolver can invent endless files.
pub(crate) const FORWARDS: usize = 128;
/// Levels of nested lists in the value of a property.
pub(crate) const VALUE_NESTING_CEILING: usize = 32;
/// The units that define one unit, counting repeats.
pub(crate) const UNIT_CEILING: usize = 64;
/// Each ARM object owns a copy of the data that it shares with others. Together the copies may
/// take this many bytes, plus [`SHARING_RATIO`] times the size of the model.
pub(crate) const SHARING_ALLOWANCE: u64 = 64 << 20;
/// See [`SHARING_ALLOWANCE`].
pub(crate) const SHARING_RATIO: u64 = 16;

/// A size at which the code changes method or splits its work. Results must not depend on it.
/// Under `--cfg fuzzing` it is tiny, so that inputs of a few KiB take the paths of large ones.
pub(crate) const fn tuned(normal: usize, when_fuzzing: usize) -> usize {
    if cfg!(fuzzing) { when_fuzzing } else { normal }
}

impl Default for Limits {
    fn default() -> Self {
        Self::new()
    }
}

impl Limits {
    /// The defaults.
    pub const fn new() -> Self {
        Self {
            nesting: 128,
            record_size: RECORD_SIZE_CEILING,
            inflation_ratio: 200,
            rule_steps: 10_000_000,
            repeats: 100,
        }
    }

    /// Levels of parentheses in a record, and of scopes. The default is 128, and the most 512.
    #[must_use]
    pub fn nesting(mut self, levels: usize) -> Self {
        self.nesting = levels.clamp(2, NESTING_CEILING);
        self
    }

    /// Bytes in one record or comment. The default is 1 GiB, which is also the most.
    #[must_use]
    pub fn record_size(mut self, bytes: usize) -> Self {
        self.record_size = bytes.clamp(1, RECORD_SIZE_CEILING);
        self
    }

    /// How many times its compressed size a container may inflate to, once past 64 MiB.
    /// The default is 200.
    #[must_use]
    pub fn inflation_ratio(mut self, ratio: u64) -> Self {
        self.inflation_ratio = ratio;
        self
    }

    /// Steps that one evaluation of a rule may take before it counts as undecided.
    /// The default is ten million.
    #[must_use]
    pub fn rule_steps(mut self, steps: u64) -> Self {
        self.rule_steps = steps;
        self
    }

    /// Diagnostics that are listed for each code; further ones are only counted.
    /// The default is 100.
    #[must_use]
    pub fn repeats(mut self, diagnostics: usize) -> Self {
        self.repeats = diagnostics.max(1);
        self
    }

    /// The most bytes that `compressed` bytes may inflate to.
    pub(crate) fn most_inflated(&self, compressed: u64) -> u64 {
        INFLATION_ALLOWANCE.max(compressed.saturating_mul(self.inflation_ratio))
    }

    pub(crate) fn too_deep(&self) -> Diagnostic {
        let message = format!(
            "more than {} levels deep (the `nesting` limit)",
            self.nesting
        );
        Diagnostic::error(Code::LIMIT, message)
    }

    pub(crate) fn too_many_keywords() -> Diagnostic {
        let message = format!(
            "the keywords of an instance have more than {KEYWORDS_CEILING} characters together"
        );
        Diagnostic::error(Code::LIMIT, message)
    }

    pub(crate) fn too_long(&self) -> Diagnostic {
        let message = format!(
            "this record or comment is longer than {} bytes (the `record_size` limit)",
            self.record_size
        );
        Diagnostic::error(Code::LIMIT, message)
    }
}
