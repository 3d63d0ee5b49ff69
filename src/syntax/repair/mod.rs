//! The forgiving path: finds where a refused statement ends, and rewrites it for the grammar.
//!
//! It fixes only what has one clear meaning, and the grammar decides whether the result is valid.
//! To keep the time linear, reading never resumes before the start of the last string examined.

mod spelling;
mod strings;

use spelling::{respell, symbol};

use super::Token;
use super::boundary::{self, LOOKAHEAD};
use super::octets::{comment_end, is_ignored, match_end, skip_blanks, skip_ignored};
use crate::diagnostic::Code;

const SECTION_KEYWORDS: [&[u8]; 7] = [
    b"ISO-10303-21",
    b"HEADER",
    b"ANCHOR",
    b"REFERENCE",
    b"DATA",
    b"ENDSEC",
    b"END-ISO-10303-21",
];

/// A departure from the standard, at an offset in the statement.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Finding {
    pub(crate) code: Code,
    pub(crate) message: &'static str,
    pub(crate) at: usize,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Repair {
    /// The statement, rewritten.
    pub(crate) text: Vec<u8>,
    pub(crate) findings: Vec<Finding>,
    /// A fault that cannot be repaired, if this message is better than the grammar's would be.
    pub(crate) damage: Option<Finding>,
    /// Where the next statement is to be looked for.
    pub(crate) length: usize,
    /// How far the source was examined. If a window is shorter and the file goes on, the repair
    /// must be repeated with more text.
    pub(crate) seen: usize,
    pub(crate) has_unclosed_comment: bool,
    /// Pairs of an offset in `text` and in the source, at each point where their difference
    /// changes.
    origins: Vec<(usize, usize)>,
}

impl Repair {
    /// Rewrites the statement that `source` starts with. For the record that follows `ENDSCOPE`,
    /// `owner` is its instance number, which the file has at the start of the scope.
    pub(crate) fn of(source: &[u8], owner: Option<u64>) -> Self {
        let mut rewriter = Rewriter {
            source,
            at: 0,
            depth: 0,
            last: None,
            last_end: 0,
            is_complex: false,
            repair: Self::default(),
        };
        if let Some(owner) = owner {
            rewriter.emit(Token::Equals, format!("#{owner}=").as_bytes());
        }
        while rewriter.step().is_some() {}
        let mut repair = rewriter.repair;
        repair.length = rewriter.at.max(usize::from(owner.is_none()));
        repair.seen = repair.seen.max(rewriter.at) + LOOKAHEAD;
        repair
    }

    /// The offset in the source that an offset in the rewritten text came from.
    pub(crate) fn origin(&self, at: usize) -> usize {
        let before = self
            .origins
            .partition_point(|&(rewritten, _)| rewritten <= at);
        let (rewritten, source) = before.checked_sub(1).map_or((0, 0), |i| self.origins[i]);
        (source + at - rewritten).min(self.length)
    }
}

struct Rewriter<'s> {
    source: &'s [u8],
    at: usize,
    depth: usize,
    last: Option<Token>,
    last_end: usize,
    is_complex: bool,
    repair: Repair,
}

/// Methods that return an `Option` give `None` once the statement has ended.
impl Rewriter<'_> {
    fn emit(&mut self, token: Token, text: &[u8]) {
        let rewritten = &mut self.repair.text;
        let is_word = |byte: Option<&u8>| byte.is_some_and(|b| !b"(),;={}".contains(b));
        if is_word(rewritten.last()) && is_word(text.first()) {
            rewritten.push(b' ');
        }
        let (last_rewritten, last_source) = self.repair.origins.last().copied().unwrap_or((0, 0));
        if last_source + rewritten.len() != self.at + last_rewritten {
            self.repair.origins.push((rewritten.len(), self.at));
        }
        rewritten.extend_from_slice(text);
        self.last = Some(token);
    }

    fn take(&mut self, token: Token, text: &[u8], end: usize) -> Option<()> {
        self.emit(token, text);
        (self.at, self.last_end) = (end, end);
        Some(())
    }

    fn warn(&mut self, code: Code, message: &'static str, at: usize) {
        self.repair.findings.push(Finding { code, message, at });
    }

    fn note_seen(&mut self, at: usize) {
        self.repair.seen = self.repair.seen.max(at);
    }

    /// Gives the statement up, and resumes at the first boundary from `from` on.
    fn abandon(&mut self, from: usize) -> Option<()> {
        self.at = boundary::find(self.source, from..self.source.len()).unwrap_or(self.source.len());
        None
    }

    fn fail(&mut self, code: Code, message: &'static str, at: usize, from: usize) -> Option<()> {
        self.repair.damage = Some(Finding { code, message, at });
        self.abandon(from)
    }

    /// The end of the separators at `at`, or as an error the start of an unclosed comment.
    fn gap_end(&mut self, mut at: usize) -> Result<usize, usize> {
        loop {
            at = skip_blanks(self.source, at);
            self.note_seen(skip_ignored(
                self.source,
                skip_ignored(self.source, at + 1) + 1,
            ));
            let starts = |pattern| match_end(self.source, at, pattern);
            at = if let Some(body) = starts(b"/*") {
                let end = comment_end(self.source, body);
                self.note_seen(end.unwrap_or(self.source.len()));
                end.ok_or(at)?
            } else if let Some(end) = starts(br"\N\").or_else(|| starts(br"\F\")) {
                end
            } else {
                return Ok(at);
            };
        }
    }

    fn unclosed_comment(&mut self, at: usize) -> Option<()> {
        self.repair.has_unclosed_comment = true;
        self.fail(Code::SYNTAX, "this comment is never closed", at, at)
    }

    fn is_section_keyword(&self) -> bool {
        SECTION_KEYWORDS.contains(&&*self.repair.text)
    }

    fn is_in_header(&self) -> bool {
        self.repair
            .text
            .first()
            .is_some_and(|&byte| byte.is_ascii_uppercase() || byte == b'!')
    }

    fn step(&mut self) -> Option<()> {
        match self.gap_end(self.at) {
            Ok(end) => self.at = end,
            Err(comment) => return self.unclosed_comment(comment),
        }
        let (source, at) = (self.source, self.at);
        let next = source.get(at).copied();
        if self.last.is_none() && at > 0 {
            return None;
        }
        if self.repair.text.starts_with(b"ENDSCOPE") && self.is_at_owner(next) {
            // The grammar has to see that a record follows.
            self.repair.text.push(b'(');
            return None;
        }
        let is_whole = self.depth == 0 && self.last == Some(Token::Close)
            || self.is_section_keyword() && next != Some(b'(');
        let is_at_next = self.last.is_some() && boundary::starts_statement(source, at);
        let is_followed = next.is_none_or(|byte| byte.is_ascii_alphabetic() || byte == b'!');
        let is_instance = self.repair.text.starts_with(b"#");
        if is_whole && (is_at_next || is_followed && (!is_instance || next.is_none())) {
            // What follows the record is read again, and reported then.
            self.repair.findings.retain(|it| it.at < self.last_end);
            self.warn(Code::SEMICOLON, "a semicolon is missing", self.last_end);
            self.at = self.last_end;
            self.emit(Token::Semicolon, b";");
            return None;
        }
        let Some(byte) = next else {
            return self.fail(Code::TRUNCATED, "the file ends inside this record", 0, at);
        };
        if is_at_next {
            return None;
        }
        self.token(byte)
    }

    fn is_at_owner(&self, next: Option<u8>) -> bool {
        self.repair.text == b"ENDSCOPE" && next != Some(b'/')
            || self.last == Some(Token::Slash) && !self.repair.text.ends_with(b"ENDSCOPE /")
    }

    fn token(&mut self, byte: u8) -> Option<()> {
        let (source, at) = (self.source, self.at);
        let parameter_depth = 1 + usize::from(self.is_complex);
        match byte {
            b';' => {
                self.take(Token::Semicolon, b";", at + 1);
                return None;
            }
            b'\'' => return self.string(),
            b'<' => return self.delimited(b'>'),
            b'"' => return self.delimited(b'"'),
            b'{' => return self.delimited(b':'),
            b'(' => {
                self.is_complex |= self.depth == 0 && self.last == Some(Token::Equals);
                self.depth += 1;
            }
            b',' if self.is_complex && self.depth == 1 && self.last == Some(Token::Close) => {
                self.warn(
                    Code::STRAY_CHARACTER,
                    "the parts of an instance take no comma",
                    at,
                );
                self.at += 1;
                return Some(());
            }
            b')' if self.last == Some(Token::Comma) && self.depth > parameter_depth => {
                self.warn(
                    Code::EMPTY_PARAMETER,
                    "a list ends in a comma, which is ignored",
                    at,
                );
                self.repair.text.pop();
                self.depth -= 1;
            }
            b',' | b')' => {
                let opens = self.last == Some(Token::Open) && byte == b',';
                if opens || self.last == Some(Token::Comma) {
                    self.warn(
                        Code::EMPTY_PARAMETER,
                        "an empty parameter is read as `$`",
                        at,
                    );
                    self.emit(Token::Null, b"$");
                }
                self.depth = self.depth.saturating_sub(usize::from(byte == b')'));
            }
            b'=' | b'$' | b'*' | b'/' | b'}' => {}
            _ if is_word_byte(byte) || byte == b'#' => return self.word(),
            _ if symbol(&source[at..]).is_some() => return self.word(),
            _ => return self.stray(),
        }
        self.take(Token::of(&source[at..=at])?, &[byte], at + 1)
    }

    fn stray(&mut self) -> Option<()> {
        let at = self.at;
        self.at += match self.source[at..] {
            // Outside a string these octets cannot be text of a legacy code page, and are ignored.
            [0xF5..=0xFF, ..] => {
                self.at += 1;
                return Some(());
            }
            [0xA0, ..] => 1,
            [0xC2, 0xA0, ..] => 2,
            [0xEF, 0xBB, 0xBF, ..] | [0xE2, 0x80, 0x8B, ..] | [0xE3, 0x80, 0x80, ..] => 3,
            _ => return self.bare_text().unwrap_or_else(|| self.junk(at + 1)),
        };
        self.warn(
            Code::STRAY_CHARACTER,
            "an invisible character is read as a space",
            at,
        );
        Some(())
    }

    /// Copies text that is not a token, so that the grammar can say what it expected there.
    fn junk(&mut self, end: usize) -> Option<()> {
        let rest = &self.source[end..self.source.len().min(end + 3)];
        let end = end + rest.iter().take_while(|&&byte| byte & 0xC0 == 0x80).count();
        let text = &self.source[self.at..end];
        self.emit(Token::Comment, text);
        let text = &text[..text.len().min(LOOKAHEAD)];
        if text.len() > 1 && text.is_ascii() && self.depth > 0 {
            let message = "this is no number, name or other value";
            return self.fail(Code::SYNTAX, message, self.at, self.at);
        }
        self.abandon(self.at)
    }

    /// A resource, a binary, or the start of a tag.
    fn delimited(&mut self, closer: u8) -> Option<()> {
        let (source, at) = (self.source, self.at);
        let stops = |&byte: &u8| {
            byte == closer || byte == source[at] || b"'(),".contains(&byte) && closer != b'>'
        };
        let end = source[at + 1..]
            .iter()
            .position(stops)
            .map_or(source.len(), |i| at + i + 2);
        self.note_seen(end);
        let mut text: Vec<u8> = source[at..end]
            .iter()
            .copied()
            .filter(|&b| !is_ignored(b))
            .collect();
        match closer {
            b':' => text.retain(|&byte| byte != b' '),
            b'"' => text = without_print_directives(&text),
            _ => {}
        }
        if closer == b'"' && text.iter().any(u8::is_ascii_lowercase) {
            text.make_ascii_uppercase();
            self.warn(Code::LOWER_CASE, "a binary has lower-case digits", at);
        }
        match Token::of(&text) {
            Some(token) => self.take(token, &text, end),
            None => self.junk(at + 1),
        }
    }

    fn word(&mut self) -> Option<()> {
        let (source, at) = (self.source, self.at);
        let mut word = symbol(&source[at..]).unwrap_or(&source[at..=at]).to_vec();
        let (mut end, mut next) = (at + word.len(), at + word.len());
        while let Some(&byte) = source.get(next) {
            if is_ignored(byte) {
                let is = |keyword: &&[u8]| word.eq_ignore_ascii_case(keyword);
                if SECTION_KEYWORDS.iter().any(is) && self.last.is_none()
                    || is(&&b"ENDSCOPE"[..])
                    || is(&&b"&SCOPE"[..])
                    || word != b"END-" && boundary::starts_statement(source, next + 1)
                {
                    break;
                }
            } else if is_word_byte(byte) || byte == b'#' && word.ends_with(b"1.") {
                word.push(byte);
                end = next + 1;
            } else if let Some(more) = nan_kind(&word, &source[next..]).or(symbol(&source[next..]))
            {
                word.extend(more);
                end = next + more.len();
                next = end - 1;
            } else {
                break;
            }
            next += 1;
        }
        self.note_seen(next);
        let after = skip_blanks(source, end);
        self.note_seen(after);
        let is_value = self.depth > 0 && matches!(source.get(after), Some(b',' | b')'));
        let is_bare = |token| token == Token::Keyword && source.get(after) != Some(&b'(');
        let respelled = match Token::of(&word) {
            Some(Token::Keyword) if is_value => respell(&word, true).map(|(text, _)| (text, None)),
            Some(_) => Some((word, None)),
            None => respell(&word, is_value),
        };
        let token = respelled.as_ref().and_then(|(text, _)| Token::of(text));
        if (token.is_none_or(is_bare) || !is_value && token != Some(Token::Keyword))
            && let Some(outcome) = self.bare_text()
        {
            return outcome;
        }
        let (Some(token), Some((text, code))) = (token, respelled) else {
            return self.junk(end);
        };
        match code {
            Some(Code::LOWER_CASE) => self.warn(Code::LOWER_CASE, "this must be in upper case", at),
            Some(code) => {
                self.warn(
                    code,
                    "this is read as a number, but the standard spells one as in `-1.5E-3`",
                    at,
                );
            }
            None => {}
        }
        self.take(token, &text, end);
        (token != Token::Scope).then_some(())
    }
}

fn is_word_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || b"_.+-@!&".contains(&byte)
}

/// The `(ind)` of `-nan(ind)`.
fn nan_kind<'s>(word: &[u8], rest: &'s [u8]) -> Option<&'s [u8]> {
    let kind = [&b"(ind)"[..], b"(snan)"]
        .into_iter()
        .find(|kind| rest.starts_with(kind))?;
    word.ends_with(b"nan").then(|| &rest[..kind.len()])
}

fn without_print_directives(mut text: &[u8]) -> Vec<u8> {
    let mut kept = Vec::with_capacity(text.len());
    while let [byte, rest @ ..] = text {
        text = match text {
            [b'\\', b'N' | b'F', b'\\', rest @ ..] => rest,
            _ => {
                kept.push(*byte);
                rest
            }
        };
    }
    kept
}
