//! The ways in which an evaluation can end without a result.

use std::fmt;

/// Why an evaluation has no result.
#[derive(Clone, Debug)]
pub(in crate::validate) enum Stop {
    Budget,
    Depth,
    /// The depth is allowed, but needs a larger stack.
    Stack,
    /// A fault in the file or the schema prevents the evaluation.
    Fault(Box<str>),
}

impl fmt::Display for Stop {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Budget => "it needs more steps than the limit `rule_steps` allows",
            Self::Depth => "its calls or values nest too deeply, perhaps in a cycle",
            Self::Stack => {
                "its calls nest too deeply for the stack, and no thread could be started"
            }
            Self::Fault(fault) => fault,
        })
    }
}

pub(in crate::validate) type Outcome<T> = Result<T, Stop>;

#[cold]
pub(super) fn fault<T>(message: impl Into<Box<str>>) -> Outcome<T> {
    Err(Stop::Fault(message.into()))
}
