//! Numbers as people type them and spreadsheets save them: `1.25`, `1,25`, `1 250,5`, `1,250.5`.

/// Marks that can only separate thousands.
const SEPARATORS: [char; 6] = [' ', '\u{A0}', '\u{2009}', '\u{202F}', '\'', '’'];

/// The decimal marks and thousands separators that have been seen in a set of numbers.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Notation {
    pub(super) decimal_point: bool,
    pub(super) decimal_comma: bool,
    /// A point or a comma separates thousands.
    pub(super) groups: bool,
}

impl Notation {
    /// As the library prints numbers.
    pub(super) const PRINTED: Self = Self::with_decimal('.');

    pub(super) const fn with_decimal(mark: char) -> Self {
        Self {
            decimal_point: mark == '.',
            decimal_comma: mark == ',',
            groups: false,
        }
    }

    #[cfg(feature = "csv")]
    pub(super) fn merge(&mut self, other: Self) {
        self.decimal_point |= other.decimal_point;
        self.decimal_comma |= other.decimal_comma;
        self.groups |= other.groups;
    }

    fn decimal_mark(self) -> Option<char> {
        match (self.decimal_point, self.decimal_comma) {
            (true, false) => Some('.'),
            (false, true) => Some(','),
            _ => None,
        }
    }
}

/// The text of one number.
#[derive(Clone, Copy, Debug)]
pub(super) struct Numeral<'t> {
    text: &'t str,
    is_negative: bool,
    /// The digits, with their decimal mark and separators.
    digits: &'t str,
    /// Such as `e-3`, or empty.
    exponent: &'t str,
}

impl<'t> Numeral<'t> {
    /// The number at the start of a text, and what follows it.
    pub(super) fn split(text: &'t str) -> Option<(Self, &'t str)> {
        let unsigned = text.strip_prefix(['+', '-', '−']).unwrap_or(text);
        let starts_with_digit = |text: &str| text.starts_with(|it: char| it.is_ascii_digit());
        let is_part = |&(at, it): &(usize, char)| {
            let next = unsigned[at + it.len_utf8()..].bytes();
            let mut next_digits = next.take(4).take_while(u8::is_ascii_digit);
            match it {
                '0'..='9' => true,
                '.' | ',' => next_digits.next().is_some(),
                _ => at > 0 && SEPARATORS.contains(&it) && next_digits.count() == 3,
            }
        };
        let end = unsigned.char_indices().find(|it| !is_part(it));
        let (digits, rest) = unsigned.split_at(end.map_or(unsigned.len(), |it| it.0));
        let power = rest.strip_prefix(['e', 'E']);
        let power = power.map(|it| it.strip_prefix(['+', '-']).unwrap_or(it));
        let after = match power.filter(|it| starts_with_digit(it)) {
            Some(power) => power.trim_start_matches(|it: char| it.is_ascii_digit()),
            None => rest,
        };
        let numeral = Self {
            text: &text[..text.len() - after.len()],
            is_negative: text.starts_with(['-', '−']),
            digits,
            exponent: &rest[..rest.len() - after.len()],
        };
        let is_number = numeral.read('.').is_some() || numeral.read(',').is_some();
        is_number.then_some((numeral, after))
    }

    /// The value if `mark` is the decimal mark. `None` if the number is then malformed.
    fn read(self, mark: char) -> Option<f64> {
        let (whole, fraction) = self.digits.split_once(mark).unwrap_or((self.digits, ""));
        let mut groups = whole.split(|it: char| !it.is_ascii_digit());
        let first = groups.next()?;
        let is_grouped = first.len() < whole.len();
        let has_thousands = (1..=3).contains(&first.len())
            && !first.starts_with('0')
            && groups.all(|it| it.len() == 3)
            && self.exponent.is_empty();
        if is_grouped && !has_thousands {
            return None;
        }
        let whole = whole.replace(|it: char| !it.is_ascii_digit(), "");
        let value: f64 = format!("{whole}.{fraction}{}", self.exponent)
            .parse()
            .ok()?;
        Some(if self.is_negative { -value } else { value })
    }

    /// The notation that this number proves: `1,25` has a decimal comma, but `1,250` is ambiguous.
    pub(super) fn notation(self) -> Notation {
        let (mark, other) = match (self.read('.'), self.read(',')) {
            (Some(_), None) => ('.', ','),
            (None, Some(_)) => (',', '.'),
            _ => return Notation::default(),
        };
        Notation {
            groups: self.digits.contains(other),
            ..Notation::with_decimal(mark)
        }
    }

    /// The value, given the notation of the numbers around it. The error is a message for the user.
    pub(super) fn value(self, notation: Notation) -> Result<f64, String> {
        let value = match (self.read('.'), self.read(',')) {
            (Some(by_point), Some(by_comma)) if by_point != by_comma => {
                self.choose(by_point, by_comma, notation)?
            }
            (by_point, by_comma) => by_point.or(by_comma).unwrap_or(f64::NAN),
        };
        let has_vanished = value == 0.0 && self.digits.contains(|it| ('1'..='9').contains(&it));
        match value.is_finite() && !has_vanished {
            true => Ok(value),
            false => Err(format!("`{}` is too large or too small", self.text)),
        }
    }

    /// A wrong choice is off by a factor of 1000, so a mark is only taken to separate thousands
    /// where other numbers prove that it does.
    fn choose(self, by_point: f64, by_comma: f64, notation: Notation) -> Result<f64, String> {
        match notation.decimal_mark() {
            Some(mark) if notation.groups || self.digits.contains(mark) => {
                Ok(if mark == '.' { by_point } else { by_comma })
            }
            _ => {
                let whole = self.text.replace(['.', ','], "");
                let (text, small) = (self.text, by_point.abs().min(by_comma.abs()));
                Err(format!(
                    "`{text}` may mean {} or {whole}: write `{text}0` or `{whole}`",
                    small.copysign(by_point)
                ))
            }
        }
    }

    /// Whether this, without a unit, is more likely an identifier than a number: `007`, `12E3`,
    /// `555 123`, `10.200.100`, or more digits than an `f64` holds.
    pub(super) fn looks_like_code(self, notation: Notation) -> bool {
        let digits = self.digits.as_bytes();
        let is_whole = digits.iter().all(u8::is_ascii_digit);
        let shown = self.notation();
        let decimal_mark = shown.decimal_mark();
        let only_groups = shown.groups && !decimal_mark.is_some_and(|it| self.digits.contains(it));
        matches!(digits, [b'0', b'0'..=b'9', ..])
            || (is_whole && digits.len() > 15)
            || (is_whole && self.exponent.starts_with('E') && !self.exponent.contains(['+', '-']))
            || (decimal_mark.is_none() && self.digits.contains(' '))
            || (only_groups && !notation.groups)
    }

    /// Whether it has neither a fraction nor an exponent, given its value.
    pub(super) fn is_whole(self, value: f64) -> bool {
        let digits = self.digits.replace(|it: char| !it.is_ascii_digit(), "");
        self.exponent.is_empty() && digits.len() <= 15 && digits.parse() == Ok(value.abs())
    }
}
