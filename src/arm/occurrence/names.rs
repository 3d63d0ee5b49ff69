//! QuantityNames for the products that an exporter left without one.

use std::borrow::Cow;

use crate::arm::reading::Reading;
use crate::{Instance, mim};

/// Characters of a name that a node prints or borrows.
const NAME_LENGTH: usize = 200;

/// What exporters write for want of a name, perhaps with a counter behind it.
const PLACEHOLDERS: [&str; 11] = [
    "",
    "solid",
    "compound",
    "compsolid",
    "shell",
    "face",
    "none",
    "unnamed",
    "unknown",
    "nauo",
    "open cascade step translator",
];

/// A name without padding, cut if it is very long: a node is printed once for each assembly.
pub(super) fn brief(name: &str) -> Cow<'_, str> {
    shortened(name, NAME_LENGTH)
}

/// Trims a name, and replaces whatever follows its first `length` characters with `...`.
pub(crate) fn shortened(name: &str, length: usize) -> Cow<'_, str> {
    match name.char_indices().nth(length) {
        Some((end, _)) => format!("{}...", name[..end].trim()).into(),
        None => name.trim().into(),
    }
}

/// The name before a counter, such as the `.1` of `wheel.1`.
pub(super) fn stem(name: &str) -> &str {
    name.trim_end_matches(|it: char| it.is_ascii_digit() || " .:_-<>[]#".contains(it))
}

/// Numbers are names: many products are known by nothing else.
pub(super) fn is_placeholder(name: &str) -> bool {
    let name = name.trim();
    match stem(name) {
        "" => name.is_empty(),
        // `Shell` and `Face` are what a designer calls a part, and `SHELL` what a kernel does.
        "Shell" | "shell" | "Face" | "face" => false,
        stem => PLACEHOLDERS.iter().any(|it| stem.eq_ignore_ascii_case(it)),
    }
}

/// The name of a usage or mapped item, unless it is a counter or an exporter's label.
pub(super) fn name_of_usage(reading: &Reading<'_>, usage: Instance<'_>) -> Option<String> {
    let name = match usage.cast::<mim::ProductDefinitionRelationship>() {
        Some(usage) => usage.name(),
        None => usage.cast::<mim::RepresentationItem>()?.name(),
    };
    let name = reading.required(name).ok()?;
    let says_nothing = is_placeholder(stem(&name))
        || name.starts_with("=>")
        || name.to_ascii_lowercase().starts_with("next assembly");
    (!says_nothing).then(|| brief(&name).into_owned())
}
