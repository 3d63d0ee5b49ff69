//! Implementation levels (8.2.2): which features a file may use.

use super::Param;
use crate::diagnostic::{Code, Diagnostic};

/// Each level allows all that the ones before it do, but for scopes, which only the first has.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Level {
    Edition1,
    /// Named sections, and their header entities.
    Edition2,
    /// Anchors, signatures and UTF-8.
    Edition3,
    References,
    /// Value instances and constants.
    Values,
}

impl Level {
    pub(crate) fn parse(text: &str) -> Option<Self> {
        Some(match text {
            "2;1" | "2;2" => Self::Edition1,
            "3;1" | "3;2" => Self::Edition2,
            "4;1" => Self::Edition3,
            "4;2" => Self::References,
            "4;3" => Self::Values,
            _ => return None,
        })
    }

    pub(crate) fn as_str(self) -> &'static str {
        match self {
            Self::Edition1 => "2;1",
            Self::Edition2 => "3;1",
            Self::Edition3 => "4;1",
            Self::References => "4;2",
            Self::Values => "4;3",
        }
    }

    /// The warning for a `feature` of this level in a file that declares a lower one.
    pub(crate) fn fault(self, declared: Option<Self>, feature: &str) -> Option<Diagnostic> {
        let declared = declared.filter(|&declared| declared < self)?.as_str();
        let message = format!(
            "{feature} needs implementation level {}, not {declared}",
            self.as_str()
        );
        Some(Diagnostic::warning(Code::IMPLEMENTATION_LEVEL, message))
    }

    /// The level that one value needs. Lists and typed values are not searched.
    pub(crate) fn of_leaf(param: &Param) -> Self {
        match param {
            Param::ValueInstance(_) | Param::Constant(_) => Self::Values,
            _ => Self::Edition1,
        }
    }
}
