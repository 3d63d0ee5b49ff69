//! Values and records as conforming text. Every path that writes ends here.

use encoding_rs::Encoding;
use logos::Logos;
use smallvec::SmallVec;

use super::tape::name_bytes;
use super::{Level, Param, Record, TapeSlice, Token, WordKind, number, string};
use crate::diagnostic::{Error, Result};
use crate::limits::{KEYWORDS_CEILING, Limits};

/// Appends a record, without name or semicolon. Parts are sorted by their `long_name`.
pub(crate) fn record(
    record: &Record,
    long_name: impl Fn(&str) -> String,
    out: &mut Vec<u8>,
) -> Result<()> {
    if record.parts().map(|(name, _)| name.len()).sum::<usize>() > KEYWORDS_CEILING {
        return Err(Error::invalid_value(Limits::too_many_keywords().message));
    }
    if let [(name, params)] = &*record.parts {
        return part(name, params, 1, out);
    }
    let mut parts: SmallVec<[_; 8]> = record
        .parts()
        .map(|(name, params)| (long_name(name), name, params))
        .collect();
    parts.sort_by(|a, b| a.0.cmp(&b.0));
    if let Some(pair) = parts.windows(2).find(|pair| pair[0].0 == pair[1].0) {
        let message = format!("a complex instance has the part {} twice", pair[0].0);
        return Err(Error::invalid_value(message));
    }
    out.push(b'(');
    parts
        .iter()
        .try_for_each(|(_, name, params)| part(name, params, 2, out))?;
    out.push(b')');
    Ok(())
}

pub(crate) fn part(name: &str, params: &[Param], depth: usize, out: &mut Vec<u8>) -> Result<()> {
    keyword(name, out)?;
    list(params, depth, out, param)
}

fn keyword(name: &str, out: &mut Vec<u8>) -> Result<()> {
    // The lexer's two keywords with hyphens only frame a file.
    let text = if name.contains('-') { "" } else { name };
    let token = checked(Token::Keyword, &text.to_ascii_uppercase(), out);
    token.ok_or_else(|| Error::invalid_value(format!("`{name}` is not a keyword")))
}

/// Appends `text` if the lexer takes it for exactly one `token`.
pub(crate) fn checked(token: Token, text: &str, out: &mut Vec<u8>) -> Option<()> {
    (Token::of(text.as_bytes()) == Some(token)).then(|| out.extend_from_slice(text.as_bytes()))
}

pub(crate) fn resource(uri: &str, out: &mut Vec<u8>) -> Result<()> {
    checked(Token::Resource, &format!("<{uri}>"), out).ok_or_else(|| {
        Error::invalid_value(format!(
            "`{uri}` is not a URI: percent-encode its spaces and non-ASCII"
        ))
    })
}

type Print = fn(&Param, usize, &mut Vec<u8>) -> Result<()>;

/// `depth` counts the parentheses that are open once this list's is.
fn list(params: &[Param], depth: usize, out: &mut Vec<u8>, print: Print) -> Result<()> {
    if depth > Limits::new().nesting {
        return Err(Error::invalid_value(format!(
            "a value is {}",
            Limits::new().too_deep().message
        )));
    }
    out.push(b'(');
    for (index, element) in params.iter().enumerate() {
        out.extend((index > 0).then_some(b','));
        print(element, depth, out)?;
    }
    out.push(b')');
    Ok(())
}

/// Appends a parameter that is inside `depth` parentheses.
pub(crate) fn param(value: &Param, depth: usize, out: &mut Vec<u8>) -> Result<()> {
    let refuse = |message: String| Err(Error::invalid_value(message));
    match value {
        Param::Null => out.push(b'$'),
        Param::Derived => out.push(b'*'),
        Param::Integer(value) => out.extend(itoa::Buffer::new().format(*value).as_bytes()),
        Param::Real(value) if value.is_finite() => number::print_real(*value, out),
        Param::Real(value) => return refuse(format!("the real {value} cannot be written")),
        Param::String(value) => string::encode(value, out),
        Param::Enumeration(item) => {
            if checked(
                Token::Enumeration,
                &format!(".{item}.").to_ascii_uppercase(),
                out,
            )
            .is_none()
            {
                return refuse(format!("`{item}` is not the name of an enumeration item"));
            }
        }
        Param::Binary(bits) => number::print_bits(bits, out),
        Param::Reference(id) if id.0 > 0 => number::print_name(b'#', id.0, out),
        Param::ValueInstance(number @ 1..) => number::print_name(b'@', *number, out),
        Param::Reference(_) | Param::ValueInstance(_) => {
            return refuse("instance numbers start at 1".into());
        }
        Param::List(elements) => return list(elements, depth + 1, out, param),
        Param::Typed(name, value) => {
            return part(name, std::slice::from_ref(value), depth + 1, out);
        }
        Param::Constant(name) => {
            if checked(Token::Constant, &name.to_ascii_uppercase(), out).is_none() {
                return refuse(format!("`{name}` is not a constant such as #ORIGIN or @PI"));
            }
        }
        Param::Resource(uri) => return refuse(format!("<{uri}> can stand only in an anchor")),
    }
    Ok(())
}

/// Appends the item of an anchor or of its tag.
pub(crate) fn anchor_item(value: &Param, depth: usize, out: &mut Vec<u8>) -> Result<()> {
    match value {
        Param::Resource(uri) => resource(uri, out),
        Param::List(elements) => list(elements, depth + 1, out, anchor_item),
        Param::Derived | Param::Typed(..) => Err(Error::invalid_value(
            "an anchor cannot hold `*` or a typed value",
        )),
        _ => param(value, depth, out),
    }
}

/// Prints values that were read, in their normal spelling.
pub(crate) struct Normalizer<'o, F> {
    pub(crate) out: &'o mut Vec<u8>,
    encoding: &'static Encoding,
    /// The instance number to print for a slot.
    id_of: F,
    /// The implementation level that the printed values need.
    pub(crate) level: Level,
    /// Whether a value was copied that has no conforming spelling.
    pub(crate) has_defect: bool,
}

impl<'o, F: Fn(u32) -> u64> Normalizer<'o, F> {
    pub(crate) fn new(out: &'o mut Vec<u8>, encoding: &'static Encoding, id_of: F) -> Self {
        Self {
            out,
            encoding,
            id_of,
            level: Level::Edition1,
            has_defect: false,
        }
    }

    /// Appends values in parentheses.
    pub(crate) fn list(&mut self, values: TapeSlice<'_>) {
        self.out.push(b'(');
        for value in values {
            self.value(value);
            self.out.push(b',');
        }
        if !values.words.is_empty() {
            self.out.pop();
        }
        self.out.push(b')');
    }

    #[inline]
    pub(crate) fn value(&mut self, value: TapeSlice<'_>) {
        match value.word_kind() {
            WordKind::Token(offset) if !value.is_list() => self.token(&value.text[offset..]),
            WordKind::Id(id) => number::print_name(b'#', id, self.out),
            WordKind::Slot(slot) => number::print_name(b'#', (self.id_of)(slot), self.out),
            WordKind::Token(_) | WordKind::List(_) => self.list(value.children()),
            WordKind::Typed(_) => {
                self.out.extend_from_slice(value.keyword().as_bytes());
                self.list(value.children());
            }
        }
    }

    #[inline]
    fn token(&mut self, text: &[u8]) {
        let out = &mut *self.out;
        match *text {
            [byte @ (b'$' | b'*'), ..] => out.push(byte),
            [b'\'', ..] => match string::body(text) {
                (body, true) => out.extend_from_slice(&text[..body.len() + 2]),
                (body, false) => string::encode(&string::decode(body, self.encoding).0, out),
            },
            [b'.', ..] => out.extend_from_slice(&text[..=name_bytes(text).len()]),
            [b'#', b'0'..=b'9', ..] => {
                number::print_name(b'#', number::name(text).unwrap_or_default(), out);
            }
            [b'0'..=b'9' | b'+' | b'-', ..] if number::normalize(text, out) => {}
            _ => {
                let mut lexer = Token::lexer(text);
                match lexer.next() {
                    Some(Ok(Token::Binary)) => {}
                    Some(Ok(Token::ValueName | Token::Constant)) => self.level = Level::Values,
                    _ => self.has_defect = true,
                }
                out.extend_from_slice(lexer.slice());
            }
        }
    }
}
