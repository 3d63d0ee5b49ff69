//! Formats types, values and counts for messages.

use std::fmt;

use crate::model::{Instance, Value};
use crate::schema::{Dictionary, Type};

pub(super) struct Expected<'a>(pub(super) &'a Dictionary, pub(super) &'a Type);

impl fmt::Display for Expected<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let dictionary = self.0;
        match self.1 {
            Type::Any => f.write_str("a value"),
            Type::AnyEntity => f.write_str("an instance"),
            Type::Entity(entity) => f.write_str(&dictionary.entity(*entity).name),
            Type::Defined(defined) => {
                f.write_str(&dictionary.defined_type(*defined).name)?;
                match dictionary.underlying(self.1) {
                    Type::Select(_) => Ok(()),
                    // An aggregate may be of its own type, so its elements are left out.
                    Type::Aggregate(aggregate) => write!(f, " ({})", keyword(aggregate.kind)),
                    underlying => write!(f, " ({})", Expected(dictionary, underlying)),
                }
            }
            Type::Enumeration(items) if items.len() <= 8 => write!(f, ".{}.", items.join(". or .")),
            Type::Enumeration(_) => f.write_str("an item of its enumeration"),
            Type::Select(members) => {
                let members = members
                    .iter()
                    .map(|member| Expected(dictionary, member).to_string());
                f.write_str(&members.collect::<Vec<_>>().join(" or "))
            }
            Type::Aggregate(aggregate) => {
                write!(
                    f,
                    "{} OF {}",
                    keyword(aggregate.kind),
                    Expected(dictionary, &aggregate.element)
                )
            }
            simple => f.write_str(&keyword(simple)),
        }
    }
}

/// The variants of simple types and aggregates are named after their keywords.
fn keyword(variant: impl fmt::Debug) -> String {
    format!("{variant:?}").to_ascii_uppercase()
}

pub(super) struct Found<'a>(pub(super) Value<'a>);

impl fmt::Display for Found<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0.as_instance() {
            Some(target) => write!(f, "{}, which is {}", target.id(), type_of(target)),
            None => write!(f, "{}", Truncated(&self.0.to_string(), 60)),
        }
    }
}

/// The type name of an instance, truncated: that of a complex instance can be very long, and many
/// messages may repeat it.
pub(super) fn type_of(instance: Instance<'_>) -> Truncated<'_> {
    Truncated(instance.type_name(), 500)
}

/// Displays at most the given number of characters of a text, followed by `...` if it has more.
pub(super) struct Truncated<'a>(pub(super) &'a str, pub(super) usize);

impl fmt::Display for Truncated<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0.char_indices().nth(self.1) {
            Some((end, _)) => write!(f, "{}...", &self.0[..end]),
            None => f.write_str(self.0),
        }
    }
}

pub(super) fn count(number: impl TryInto<u8> + fmt::Display + Copy, unit: &str) -> String {
    let plural = if matches!(number.try_into(), Ok(1)) {
        ""
    } else {
        "s"
    };
    format!("{number} {unit}{plural}")
}

/// What was expected, if the number found is out of bounds.
pub(super) fn outside(found: usize, least: i64, most: Option<i64>, unit: &str) -> Option<String> {
    let is_within = (least..=most.unwrap_or(i64::MAX)).contains(&(found as i64));
    (!is_within).then(|| match most {
        None => format!("at least {}", count(least, unit)),
        Some(most) if most == least => format!("exactly {}", count(most, unit)),
        Some(most) if least == 0 => format!("at most {}", count(most, unit)),
        Some(most) => format!("{least} to {}", count(most, unit)),
    })
}
