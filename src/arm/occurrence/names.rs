//! Recognizes the placeholder names that exporters write, and shortens long names.

use std::borrow::Cow;

use crate::arm::reading::Reading;
use crate::{Instance, mim};

/// The most characters of a name that a node prints, or takes from its usage or assembly.
const NAME_LENGTH: usize = 200;

/// What exporters write when there is no name. A counter may follow.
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

/// Trims a name and limits its length, since a node is printed once for each assembly that uses it.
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

/// Whether a name is empty or a placeholder. A plain number is a real name: many products have no
/// other.
pub(super) fn is_placeholder(name: &str) -> bool {
    let name = name.trim();
    match stem(name) {
        "" => name.is_empty(),
        // Designers call parts `Shell` or `Face`. Geometry kernels write these in capitals.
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
