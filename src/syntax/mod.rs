//! The text of ISO 10303-21: its tokens, the one grammar, and the codecs of its values.
//! Numbers such as (6.4.3) in these files are clauses of that standard.
//!
//! Up to three parsers try each statement. [`fast`] takes the common shape of an instance.
//! [`grammar`] takes all that conforms. [`repair`] rewrites the rest for the grammar to try again.

#[cfg(target_arch = "x86_64")]
mod avx2;
pub(crate) mod boundary;
pub(crate) mod fast;
pub(crate) mod grammar;
mod level;
pub(crate) mod number;
mod number_list;
mod octets;
mod param;
pub(crate) mod print;
mod record;
pub(crate) mod repair;
pub(crate) mod spans;
pub(crate) mod string;
mod tape;
mod token;
pub(crate) mod vector;

pub(crate) use level::Level;
pub(crate) use octets::{comment_end, is_blank};
pub use param::Param;
pub use record::{IntoRecord, Record};
pub use tape::ValueKind;
pub(crate) use tape::{TapeSlice, Word, WordKind};
pub(crate) use token::Token;
