//! Parses a value from the text that a [`RepresentationItem`] prints.

use super::number::{Notation, Numeral};
use super::reusable::Reusable;
use crate::arm::{Measure, PropertyValue, RepresentationItem, Tolerance, Unit};
use crate::limits::VALUE_NESTING_CEILING;

/// The error tells the user why a text that looks like a number is not valid.
type Parsed<T> = Result<T, String>;

/// A number, a limit or a range, taken apart.
#[derive(Clone, Copy)]
struct Numeric<'t> {
    number: Numeral<'t>,
    form: Form<'t>,
    /// The two offsets, in any order. A missing second one is the negative of the first.
    tolerance: Option<(Numeral<'t>, Option<Numeral<'t>>)>,
    /// As written after the number, or empty.
    unit: &'t str,
    /// Whether the unit follows the number without a space.
    is_joined: bool,
    /// What is in parentheses at the end.
    notes: Option<&'t str>,
}

#[derive(Clone, Copy)]
enum Form<'t> {
    Number,
    Minimum,
    Maximum,
    /// With its upper limit.
    Range(Numeral<'t>),
}

impl<'t> Numeric<'t> {
    fn split(text: &'t str) -> Option<Self> {
        let enclosed = text.strip_suffix(')').and_then(|it| it.rsplit_once(" ("));
        let (text, notes) = enclosed.map_or((text, None), |(text, notes)| (text, Some(notes)));
        let (mut form, text) = match (after(text, &["≥", ">="]), after(text, &["≤", "<="])) {
            (Some(rest), _) => (Form::Minimum, rest),
            (_, Some(rest)) => (Form::Maximum, rest),
            _ => (Form::Number, text),
        };
        let (number, all_after) = Numeral::split(text)?;
        let marks = ["..", "…", "±", "+", "-", "−"];
        let end = marks.iter().filter_map(|it| all_after.find(it)).min();
        let (first_unit, mut rest) = all_after.split_at(end.unwrap_or(all_after.len()));
        if let Some(upper) = after(rest, &["...", "..", "…"]) {
            let (upper, after) = Numeral::split(upper).filter(|_| matches!(form, Form::Number))?;
            (form, rest) = (Form::Range(upper), after);
        }
        let mut tolerance = None;
        if let Some(size) = after(rest, &["±", "+/-", "+-"]) {
            let (size, after) = Numeral::split(size)?;
            (tolerance, rest) = (Some((size, None)), after);
        } else if let Some((first, second, after)) = offsets(rest) {
            (tolerance, rest) = (Some((first, Some(second))), after);
        }
        // The unit may be after the first number, after the last, or after both.
        let unit = match (first_unit.trim(), rest.trim()) {
            _ if tolerance.is_none() && !matches!(form, Form::Range(_)) => all_after,
            (_, "") => first_unit,
            (first, last) if first.is_empty() || first == last => rest,
            _ => return None,
        };
        Some(Self {
            number,
            form,
            tolerance,
            unit: unit.trim(),
            is_joined: !unit.starts_with(char::is_whitespace),
            notes,
        })
    }

    /// Whether it is a single number without a tolerance. Ordinary text may start with one too.
    fn is_plain(&self) -> bool {
        matches!(self.form, Form::Number) && self.tolerance.is_none()
    }

    #[cfg(feature = "csv")]
    fn numerals(&self) -> impl Iterator<Item = Numeral<'t>> {
        let upper = match self.form {
            Form::Range(upper) => Some(upper),
            _ => None,
        };
        let (first, second) = self.tolerance.unzip();
        let all = [Some(self.number), upper, first, second.flatten()];
        all.into_iter().flatten()
    }
}

/// What follows one of the prefixes.
fn after<'t>(text: &'t str, prefixes: &[&str]) -> Option<&'t str> {
    let text = text.trim_start();
    let rest = prefixes.iter().find_map(|it| text.strip_prefix(it));
    rest.map(str::trim_start)
}

/// Two offsets such as `+0.2/-0.1` or `+0.2/0`, and what follows them. They need their signs, since
/// `1-1/2` is a fraction.
fn offsets(text: &str) -> Option<(Numeral<'_>, Numeral<'_>, &str)> {
    let is_offset = |text: &&str| text.starts_with(['+', '-', '−', '0']);
    let (first, rest) = Numeral::split(Some(text.trim_start()).filter(is_offset)?)?;
    let (second, rest) = Numeral::split(after(rest, &["/"]).filter(is_offset)?)?;
    Some((first, second, rest))
}

/// Parses values for one model, whose own units it knows.
pub(super) struct ValueParser<'a> {
    pub(super) reusable: &'a Reusable,
    pub(super) notation: Notation,
    /// The unit of numbers that have none. If there is one, each value must be a number.
    pub(super) unit: Option<&'a Unit>,
}

impl ValueParser<'_> {
    /// Anything that is not a number, limit, range, list, set or boolean is a text.
    pub(super) fn parse(&self, text: &str) -> Parsed<RepresentationItem> {
        self.parse_at(text.trim(), 0)
    }

    /// The notation that the numbers of a value prove, and whether they have a unit.
    #[cfg(feature = "csv")]
    pub(super) fn evidence(&self, text: &str) -> Option<(Notation, bool)> {
        let numeric = Numeric::split(text.trim())?;
        let has_unit = self.unit_of(&numeric).ok()??.is_some();
        if !has_unit && numeric.number.looks_like_code(Notation::default()) {
            return None;
        }
        let mut notation = Notation::default();
        numeric
            .numerals()
            .for_each(|it| notation.merge(it.notation()));
        Some((notation, has_unit))
    }

    /// The word after a number, if the value is taken as text because that word is not a known
    /// unit.
    pub(super) fn unknown_unit<'t>(&self, text: &'t str) -> Option<&'t str> {
        let numeric = Numeric::split(text.trim())?;
        let is_word = !numeric.is_joined && !numeric.unit.contains(char::is_whitespace);
        (is_word && self.reusable.unit(numeric.unit).is_none()).then_some(numeric.unit)
    }

    fn parse_at(&self, text: &str, depth: usize) -> Parsed<RepresentationItem> {
        if let Some(item) = self.compound(text, depth)? {
            return Ok(item);
        }
        if let Some(numeric) = Numeric::split(text)
            && let Some(unit) = self.unit_of(&numeric)?
            && let Some(item) = self.number(&numeric, unit)?
        {
            return Ok(item);
        }
        if let Some(unit) = self.unit {
            return Err(format!("expected a number in {unit}, found `{text}`"));
        }
        Ok(match text.to_ascii_lowercase().parse::<bool>() {
            Ok(value) if self.reusable.has_literals => RepresentationItem::new("", value),
            _ => RepresentationItem::new("", text),
        })
    }

    fn compound(&self, text: &str, depth: usize) -> Parsed<Option<RepresentationItem>> {
        let inside = |open, close| text.strip_prefix(open)?.strip_suffix(close);
        let (elements, make): (_, fn(_) -> _) = match (inside('[', ']'), inside('{', '}')) {
            (Some(inside), _) => (split_elements(inside), PropertyValue::List),
            (_, Some(inside)) => (split_elements(inside), PropertyValue::Set),
            _ => return Ok(None),
        };
        let Some(elements) = elements else {
            return Ok(None);
        };
        if depth >= VALUE_NESTING_CEILING {
            return Err(format!("lists nest more than {VALUE_NESTING_CEILING} deep"));
        }
        let items = elements.into_iter().map(|it| self.parse_at(it, depth + 1));
        let value = make(items.collect::<Parsed<_>>()?);
        Ok(Some(RepresentationItem::new("", value)))
    }

    /// `None` if the value is a text after all, and `Some(None)` for a number without a unit.
    fn unit_of(&self, numeric: &Numeric<'_>) -> Parsed<Option<Option<Unit>>> {
        let symbol = numeric.unit;
        if symbol.is_empty() {
            return Ok(Some(self.unit.cloned()));
        }
        let may_be_text = numeric.is_plain() && self.unit.is_none();
        // `316L`, `6H` and `5A2` are far more often codes than litres, henries and amperes.
        let is_code = numeric.is_joined
            && symbol.starts_with(|it: char| it.is_ascii_alphabetic())
            && symbol.chars().filter(|it| !it.is_ascii_digit()).count() == 1;
        match self.reusable.unit(symbol) {
            _ if may_be_text && is_code => Ok(None),
            Some(unit) => match self.unit {
                Some(expected) if expected.dimensions() != unit.dimensions() => Err(format!(
                    "expected a number in {expected}, found one in {unit}"
                )),
                _ => Ok(Some(Some(unit))),
            },
            None if numeric.is_plain() => Ok(None),
            None => Err(format!("`{symbol}` is not a known unit")),
        }
    }

    /// `None` for digits that are better kept as text.
    fn number(
        &self,
        numeric: &Numeric<'_>,
        unit: Option<Unit>,
    ) -> Parsed<Option<RepresentationItem>> {
        let is_bare = unit.is_none() && numeric.is_plain();
        if is_bare && numeric.number.looks_like_code(self.notation) {
            return Ok(None);
        }
        let value = numeric.number.value(self.notation)?;
        if is_bare && numeric.notes.is_none() && self.reusable.has_literals {
            return Ok(Some(match numeric.number.is_whole(value) {
                true => RepresentationItem::new("", value as i64),
                false => RepresentationItem::new("", value),
            }));
        }
        let unit = unit.unwrap_or_else(Unit::ratio);
        let measure = Measure::new(value, unit.clone());
        let value = match numeric.form {
            Form::Number => PropertyValue::Number(measure),
            Form::Minimum => PropertyValue::Minimum(measure),
            Form::Maximum => PropertyValue::Maximum(measure),
            Form::Range(upper) => match upper.value(self.notation)? {
                upper if upper < value => return Err("the range ends below its start".into()),
                upper => PropertyValue::Range(measure, Measure::new(upper, unit)),
            },
        };
        let mut item = RepresentationItem::new("", value);
        if let Some((first, second)) = numeric.tolerance {
            let first = first.value(self.notation)?;
            let second = second.map_or(Ok(-first), |it| it.value(self.notation))?;
            item = item.with_tolerance(Tolerance::new(first.min(second), first.max(second)));
        }
        Ok(Some(with_notes(item, numeric.notes)))
    }
}

/// Applies notes such as `estimated, 3 digits` as qualifiers and a precision.
fn with_notes(mut item: RepresentationItem, notes: Option<&str>) -> RepresentationItem {
    let mut qualifiers = Vec::new();
    for note in notes.into_iter().flat_map(|it| it.split(", ")) {
        let count = note.strip_suffix(" digits").or(note.strip_suffix(" digit"));
        match count.and_then(|it| it.parse().ok()) {
            Some(digits) if item.precision().is_none() => item = item.with_precision(digits),
            _ => qualifiers.push(note),
        }
    }
    item.with_qualifiers(qualifiers)
}

/// Splits at each comma and space outside brackets. `None` if the brackets do not pair, or an
/// element is empty.
fn split_elements(text: &str) -> Option<Vec<&str>> {
    let (mut elements, mut start, mut depth) = (Vec::new(), 0, 0usize);
    for (at, character) in text.char_indices() {
        match character {
            '[' | '{' | '(' => depth += 1,
            ']' | '}' | ')' => depth = depth.checked_sub(1)?,
            ',' if depth == 0 && text[at + 1..].starts_with(' ') => {
                elements.push(text[start..at].trim());
                start = at + 1;
            }
            _ => {}
        }
    }
    elements.push(text[start..].trim());
    (depth == 0 && !elements.contains(&"")).then_some(elements)
}
