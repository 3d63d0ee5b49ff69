//! Stable names for the kinds of diagnostic.

use std::fmt;

/// The stable name of a kind of [`Diagnostic`](crate::Diagnostic), such as `duplicate-id`.
///
/// The constants can be used in `match` patterns.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Code(pub(crate) &'static str);

impl Code {
    /// The name, as the command prints it.
    pub const fn as_str(self) -> &'static str {
        self.0
    }
}

impl fmt::Display for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.0)
    }
}

impl fmt::Debug for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.0)
    }
}

/// Declares codes, so that each folder can keep its own.
macro_rules! codes {
    ($($(#[$doc:meta])* $constant:ident = $name:literal;)*) => {
        impl $crate::Code {
            $($(#[$doc])* pub const $constant: Self = Self($name);)*
        }
    };
}
pub(crate) use codes;

codes! {
    /// The input is empty, or in another format.
    NOT_PART21 = "not-part21";
    /// The gzip or ZIP container is damaged, or holds no single exchange file.
    CONTAINER = "container";
    /// The input exceeds one of the [`Limits`](crate::Limits).
    LIMIT = "limit";
    /// The file starts with a byte-order mark.
    BYTE_ORDER_MARK = "byte-order-mark";
    /// The text is in UTF-16 or a legacy code page, or in UTF-8 at a level that forbids it.
    ENCODING = "encoding";
    /// Some bytes are not valid in the file's encoding.
    UNDECODABLE_TEXT = "undecodable-text";
    /// There is text before `ISO-10303-21;`.
    LEADING_TEXT = "leading-text";
    /// There is text after `END-ISO-10303-21;`.
    TRAILING_TEXT = "trailing-text";
    /// A second exchange structure follows the first, and was not read.
    SECOND_FILE = "second-file";
    /// The file holds the markers of a version-control merge conflict.
    MERGE_CONFLICT = "merge-conflict";
    /// The file ends too early.
    TRUNCATED = "truncated";
    /// A section keyword is missing, out of place or wrongly named.
    SECTION = "section";
    /// A header entity is missing, unknown, out of order or malformed.
    HEADER = "header";
    /// The file uses a feature that its implementation level forbids.
    IMPLEMENTATION_LEVEL = "implementation-level";
    /// A record could not be read, or NUL bytes took the place of text, and it was skipped.
    SYNTAX = "syntax";
    /// A keyword, enumeration or binary has lower-case letters.
    LOWER_CASE = "lower-case";
    /// A string has a lone backslash or a malformed escape.
    STRING_ESCAPE = "string-escape";
    /// A string has an apostrophe that is not doubled.
    APOSTROPHE = "apostrophe";
    /// A number is spelled as a program prints it, such as `1e3`, and not as the standard does.
    REAL_SPELLING = "real-spelling";
    /// A real is spelled as NaN or infinity, or is too large for an `f64`.
    NOT_FINITE = "not-finite";
    /// A parameter is empty, or a list ends in a comma.
    EMPTY_PARAMETER = "empty-parameter";
    /// A semicolon is missing or doubled.
    SEMICOLON = "semicolon";
    /// A character that is not a separator is between tokens.
    STRAY_CHARACTER = "stray-character";
    /// A `<uri>` is used as a parameter, which the standard does not allow.
    RESOURCE_PARAMETER = "resource-parameter";
    /// The parts of a complex instance are not in alphabetical order.
    COMPLEX_ORDER = "complex-order";
    /// An instance is named `#0`.
    ZERO_ID = "zero-id";
    /// An instance number or anchor name is defined more than once.
    DUPLICATE_ID = "duplicate-id";
    /// A reference names an instance that the file does not define.
    DANGLING_REFERENCE = "dangling-reference";
    /// What was written differs from what was signed, so the signatures no longer hold.
    SIGNATURE_VOIDED = "signature-voided";
    /// Normalized output still has a fault that was found on reading.
    NOT_REPAIRED = "not-repaired";
    /// Something that was read is left out of the output.
    LEFT_OUT = "left-out";
}
