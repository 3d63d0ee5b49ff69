//! Substrings, LIKE, VALUE and FORMAT.

use super::Evaluator;
use super::stop::{Outcome, fault};
use super::value::{Tag, Value, mismatch};
use crate::schema::code::Truth;

impl<'a> Evaluator<'a> {
    /// The characters or bits from `first` to `last`, counted from 1.
    pub(super) fn substring(
        &mut self,
        whole: &Value<'a>,
        first: Option<i64>,
        last: Option<i64>,
    ) -> Outcome<Value<'a>> {
        let text = match (whole, whole.as_text()) {
            (Value::Indeterminate, _) => return Ok(Value::Indeterminate),
            (Value::Binary(bits, _), _) => &**bits,
            (_, Some(text)) => text,
            (other, None) => return mismatch("an aggregate, string or binary", other),
        };
        self.spend_on_text(text.len())?;
        let length = text.chars().count() as i64;
        let Some((first, last)) = first
            .zip(last)
            .filter(|&(a, b)| 1 <= a && a <= b && b <= length)
        else {
            return Ok(Value::Indeterminate);
        };
        let part: String = text
            .chars()
            .take(last as usize)
            .skip(first as usize - 1)
            .collect();
        Ok(match whole {
            Value::Binary(..) => Value::Binary(part.into(), Tag::NONE),
            _ => Value::string(&part),
        })
    }

    /// ISO 10303-11, 12.2.5.
    pub(super) fn like(&mut self, target: &Value<'a>, pattern: &Value<'a>) -> Outcome<Truth> {
        if !target.exists() || !pattern.exists() {
            return Ok(Truth::Unknown);
        }
        let (Some(target), Some(pattern)) = (target.as_text(), pattern.as_text()) else {
            return fault(format!(
                "it matches {} with {}",
                target.kind(),
                pattern.kind()
            ));
        };
        self.spend((target.len() + 1).saturating_mul(pattern.len() + 1) / 4)?;
        let target: Vec<char> = target.chars().collect();
        // For each prefix of the target, by length: whether the pattern so far matches it.
        let mut matched: Vec<bool> = (0..=target.len()).map(|length| length == 0).collect();
        let mut pattern = pattern.chars().peekable();
        while pattern.peek().is_some() {
            let negated = pattern.next_if_eq(&'!').is_some();
            let escaped = pattern.next_if_eq(&'\\').is_some();
            let symbol = pattern.next().unwrap_or(if escaped { '\\' } else { '!' });
            // Whether the symbol can have started at or before the current place.
            let mut started = false;
            // `$` stands for a word, with or without the space that ends it.
            let mut follows_word = false;
            for (length, matches) in matched.iter_mut().enumerate() {
                let (before, next) = (*matches, target.get(length).copied());
                *matches = match symbol {
                    '*' | '&' | '$' if !escaped => {
                        started |= before;
                        let ends =
                            next.is_none() || symbol == '*' || symbol == '$' && next == Some(' ');
                        let matches = started && ends || follows_word;
                        follows_word = symbol == '$' && started && ends;
                        started &= symbol != '$' || !ends;
                        matches
                    }
                    _ => std::mem::replace(
                        &mut started,
                        before && next.is_some_and(|next| fits(symbol, escaped, next) != negated),
                    ),
                };
            }
        }
        Ok(matched[target.len()].into())
    }
}

fn fits(symbol: char, escaped: bool, character: char) -> bool {
    match symbol {
        '@' if !escaped => character.is_alphabetic(),
        '^' if !escaped => character.is_uppercase(),
        '#' if !escaped => character.is_ascii_digit(),
        '?' if !escaped => true,
        _ => symbol == character,
    }
}

/// The number that an integer or real literal means, which may have a sign (ISO 10303-11, 15.27).
pub(super) fn number<'a>(literal: &str) -> Option<Value<'a>> {
    let unsigned = literal.strip_prefix(['+', '-']).unwrap_or(literal);
    let whole = unsigned.split('.').next()?;
    if whole.is_empty() || !whole.bytes().all(|byte| byte.is_ascii_digit()) {
        return None;
    }
    let integer = literal.parse::<i64>().map(Value::integer);
    integer.or_else(|_| literal.parse().map(Value::real)).ok()
}

/// ISO 10303-11, 15.9. `None` if the pattern is none of its forms.
pub(super) fn format(number: f64, is_integer: bool, pattern: &str) -> Option<String> {
    match pattern {
        "" => symbolic(number, if is_integer { "7I" } else { "10E" }),
        _ if pattern.contains('#') => picture(number, pattern),
        _ => symbolic(number, pattern),
    }
}

/// `[sign]width[.decimals]type`, where a width with a leading zero pads with zeros.
fn symbolic(number: f64, pattern: &str) -> Option<String> {
    let (size, kind) = pattern.split_at_checked(pattern.len() - 1)?;
    let size = size.trim_start_matches(['+', '-']);
    let (width, decimals) = size
        .split_once('.')
        .map_or((size, None), |(w, d)| (w, Some(d)));
    let decimals = decimals
        .map(str::parse::<u8>)
        .transpose()
        .ok()?
        .map(usize::from);
    let (is_padded, width) = (
        width.starts_with('0'),
        usize::from(width.parse::<u8>().ok()?),
    );
    let magnitude = number.abs();
    let digits = match kind {
        "I" => format!("{:.0}", magnitude.round()),
        "F" => format!("{magnitude:.*}", decimals.unwrap_or(2)),
        "E" => {
            let digits = format!(
                "{magnitude:.*E}",
                decimals.unwrap_or(width.saturating_sub(7).max(1))
            );
            let (mantissa, exponent) = digits.split_once('E')?;
            format!("{mantissa}E{:+03}", exponent.parse::<i32>().ok()?)
        }
        _ => return None,
    };
    let sign = match (number < 0.0, pattern.starts_with('+')) {
        (true, _) => "-",
        (false, true) => "+",
        (false, false) => "",
    };
    Some(if is_padded {
        format!("{sign}{digits:0>0$}", width.saturating_sub(sign.len()))
    } else {
        format!("{:>width$}", format!("{sign}{digits}"))
    })
}

/// A picture such as `###,###.##`. Of two different separators the later is the decimal one.
fn picture(number: f64, pattern: &str) -> Option<String> {
    let comma_is_decimal = pattern.contains('.') && pattern.rfind(',') > pattern.rfind('.');
    let point = pattern.rfind(if comma_is_decimal { ',' } else { '.' });
    let decimals = u8::try_from(
        pattern[point.unwrap_or(pattern.len())..]
            .matches('#')
            .count(),
    )
    .ok()?;
    let digits = format!("{:.*}", usize::from(decimals), number.abs());
    let mut digits = digits.chars().rev().filter(char::is_ascii_digit).peekable();
    let is_negative = number < 0.0;
    let mut reversed = Vec::new();
    for (at, symbol) in pattern.char_indices().rev() {
        reversed.push(match symbol {
            '#' => digits.next().unwrap_or(' '),
            ',' | '.' if Some(at) != point && digits.peek().is_none() => ' ',
            '+' | '-' if is_negative => '-',
            '-' | '(' | ')' if !is_negative => ' ',
            other => other,
        });
    }
    reversed.extend(digits);
    reversed.extend((is_negative && !pattern.contains(['+', '-', '('])).then_some('-'));
    Some(reversed.iter().rev().collect())
}
