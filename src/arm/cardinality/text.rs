//! Printing and parsing of cardinalities.

use std::fmt;
use std::str::FromStr;

use super::{Cardinality, End, Space};
use crate::arm::faults::is_alike;
use crate::{Error, Result};

/// `[2..3]`, `[1..*]`, with gaps `{2, 4}`, or for another space `reals [0.5..2)`.
impl fmt::Display for Cardinality {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Space::Other(other) = &self.0 {
            return f.pad(&other.text);
        }
        let has_gap = |counts: &[i64]| counts.windows(2).any(|pair| pair[0] + 1 != pair[1]);
        let bound = |bound: Option<i64>| bound.map_or("*".into(), |it| it.to_string());
        f.pad(&match self.counts() {
            Some(counts) if counts.is_empty() || has_gap(counts) => {
                let counts: Vec<String> = counts.iter().map(i64::to_string).collect();
                format!("{{{}}}", counts.join(", "))
            }
            _ => format!("[{}..{}]", bound(self.min()), bound(self.max())),
        })
    }
}

/// Parses a space of integers in its printed form, and also `2..3`, `1..`, `..3`, `4` and `*`.
impl FromStr for Cardinality {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let counts = parse(text.trim()).ok_or_else(|| {
            let forms = "4, 2..3, 1..*, *..3, * or {2, 4}";
            Error::invalid_value(format!("`{text}` is no cardinality: write {forms}"))
        })?;
        counts.check_order().map(|()| counts)
    }
}

fn parse(text: &str) -> Option<Cardinality> {
    let within = |open, close| Some(text.strip_prefix(open)?.strip_suffix(close)?.trim());
    if let Some(list) = within('{', '}') {
        let counts = list.split_terminator(',').map(|it| it.trim().parse().ok());
        return counts.collect::<Option<Vec<_>>>().map(Cardinality::one_of);
    }
    let bound = |bound: &str| match bound.trim() {
        "" | "*" => Some(None),
        number => number.parse().ok().map(Some),
    };
    let interval = Some(within('[', ']').unwrap_or(text)).filter(|it| !it.is_empty())?;
    let (min, max) = interval.split_once("..").unwrap_or((interval, interval));
    Some(Cardinality(Space::Interval(bound(min)?, bound(max)?)))
}

/// `relating` or `related`.
impl fmt::Display for End {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Relating => "relating",
            Self::Related => "related",
        })
    }
}

/// Parses `relating` or `related`.
impl FromStr for End {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let mut ends = [Self::Relating, Self::Related].into_iter();
        ends.find(|end| is_alike(text, &end.to_string()))
            .ok_or_else(|| {
                Error::invalid_value(format!("`{text}` is no end: write relating or related"))
            })
    }
}
