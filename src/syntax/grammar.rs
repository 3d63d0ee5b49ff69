//! The one grammar: a statement at a time, from tokens to a tape (5.5).
//!
//! It needs no context, and reads nothing past the end of a statement. So a chunk, a stream and
//! an edit all get the same result from the same text.

use std::ops::Range;

use logos::{Lexer, Logos};
use smallvec::SmallVec;

use super::{Token, Word, number, number_list, string};
use crate::limits::{NESTING_CEILING, RECORD_SIZE_CEILING};

/// What a statement is, and so what its tape holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Statement {
    /// `#1=A(...);` gives its parameters, and `#1=(A(...)B(...));` a typed value for each part.
    Instance(u64),
    /// `KEYWORD;`
    Keyword,
    /// `KEYWORD(...);` gives its parameters.
    Entity,
    /// `<name>=item{tag:item};` gives the name, the item, and then each tag and its item.
    Anchor,
    /// `#1=<uri>;` or `@1=<uri>;` gives the name and the resource.
    Reference,
    /// `#1=&SCOPE`
    ScopeStart(u64),
    /// `ENDSCOPE /#2,#3/` gives the exports. The owner's record starts after it.
    ScopeEnd,
}

/// The results of parsing a statement, other than its tape.
#[derive(Clone, Debug, Default)]
pub(crate) struct Parsed {
    /// The keyword; for a complex instance, each part's keyword after a [`PART`] byte.
    pub(crate) key: Vec<u8>,
    pub(crate) notes: Vec<Note>,
    pub(crate) length: usize,
}

/// Precedes the keyword of each part in the key of a complex instance, as in `+A+B`.
pub(crate) const PART: u8 = b'+';

/// A token that the grammar accepts, but that needs a further check or a warning.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Note {
    pub(crate) kind: NoteKind,
    pub(crate) at: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum NoteKind {
    /// It has a backslash, or bytes outside ASCII.
    String,
    NotFinite,
    Resource,
    /// A value instance or a constant.
    Value,
    /// A reference whose number is too large for a word.
    LargeId,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Refusal {
    Expected(&'static str, Range<usize>),
    TooDeep(usize),
    TooLong,
}

impl Refusal {
    pub(crate) fn describe(&self, text: &[u8]) -> String {
        let Self::Expected(expected, span) = self else {
            return "it is nested too deeply, or too long".into();
        };
        let found = &text[span.start..text.len().min(span.start + 40)];
        let found = String::from_utf8_lossy(found);
        // A byte that is no token may be the first of a longer character.
        let end = (span.len()..found.len()).find(|&end| found.is_char_boundary(end));
        match &found[..end.unwrap_or(found.len())] {
            "" => format!("expected {expected}, but the record ends here"),
            found => format!("expected {expected}, found `{found}`"),
        }
    }
}

/// Parses the statement that `text` starts with. After a refusal, the caller must truncate `words`.
pub(crate) fn statement(
    text: &[u8],
    nesting: usize,
    words: &mut Vec<Word>,
    parsed: &mut Parsed,
) -> Result<Statement, Refusal> {
    let mut parser = Parser::new(text, nesting, words, parsed);
    let statement = parser.statement()?;
    parser.parsed.length = parser.lexer.span().end;
    Ok(statement)
}

/// Parses a text that is one parameter.
pub(crate) fn parameter(
    text: &[u8],
    words: &mut Vec<Word>,
    parsed: &mut Parsed,
) -> Result<(), Refusal> {
    let mut parser = Parser::new(text, NESTING_CEILING, words, parsed);
    let first = parser.next();
    parser.value(first, 0)?;
    match parser.lexer.next() {
        None => Ok(()),
        Some(_) => Err(parser.refuse("nothing more")),
    }
}

struct Parser<'t, 'o> {
    lexer: Lexer<'t, Token>,
    nesting: usize,
    words: &'o mut Vec<Word>,
    parsed: &'o mut Parsed,
}

impl<'t, 'o> Parser<'t, 'o> {
    fn new(
        text: &'t [u8],
        nesting: usize,
        words: &'o mut Vec<Word>,
        parsed: &'o mut Parsed,
    ) -> Self {
        parsed.key.clear();
        parsed.notes.clear();
        let lexer = Token::lexer(&text[..text.len().min(RECORD_SIZE_CEILING)]);
        Self {
            lexer,
            nesting,
            words,
            parsed,
        }
    }

    /// `None` at the end, and for text that is no token.
    fn next(&mut self) -> Option<Token> {
        self.lexer.next()?.ok()
    }

    fn refuse(&self, expected: &'static str) -> Refusal {
        Refusal::Expected(expected, self.lexer.span())
    }

    fn expect(&mut self, token: Token, expected: &'static str) -> Result<(), Refusal> {
        if self.next() == Some(token) {
            Ok(())
        } else {
            Err(self.refuse(expected))
        }
    }

    fn push_token(&mut self) {
        self.words.push(Word::token(self.lexer.span().start));
    }

    fn note(&mut self, kind: NoteKind) {
        self.parsed.notes.push(Note {
            kind,
            at: self.lexer.span().start,
        });
    }

    fn number(&self) -> Result<u64, Refusal> {
        number::name(self.lexer.slice()).ok_or_else(|| self.refuse("a number of at most 64 bits"))
    }

    fn statement(&mut self) -> Result<Statement, Refusal> {
        let statement = match self.next() {
            Some(name @ (Token::EntityName | Token::ValueName)) => {
                let (id, name_at) = (self.number()?, self.lexer.span().start);
                self.expect(Token::Equals, "`=`")?;
                match (name, self.next()) {
                    (_, Some(Token::Resource)) => {
                        self.words.push(Word::token(name_at));
                        self.push_token();
                        Statement::Reference
                    }
                    (Token::ValueName, _) => return Err(self.refuse("a `<uri>`")),
                    (_, Some(Token::Scope)) => return Ok(Statement::ScopeStart(id)),
                    (_, first) => self.instance(first).map(|()| Statement::Instance(id))?,
                }
            }
            Some(Token::Keyword) if self.lexer.slice() == b"ENDSCOPE" => return self.scope_end(),
            Some(Token::Keyword) => {
                self.parsed.key.extend_from_slice(self.lexer.slice());
                match self.next() {
                    Some(Token::Semicolon) => return Ok(Statement::Keyword),
                    Some(Token::Open) => self.parameters(1).map(|()| Statement::Entity)?,
                    _ => return Err(self.refuse("`(` or `;`")),
                }
            }
            Some(Token::Resource) => return self.anchor(),
            _ => return Err(self.refuse("an instance name or a keyword")),
        };
        self.expect(Token::Semicolon, "`;`")?;
        Ok(statement)
    }

    fn instance(&mut self, first: Option<Token>) -> Result<(), Refusal> {
        match first {
            Some(Token::Keyword) => {
                self.parsed.key.extend_from_slice(self.lexer.slice());
                self.expect(Token::Open, "`(`")?;
                self.parameters(1)
            }
            Some(Token::Open) => loop {
                match self.next() {
                    Some(Token::Keyword) => self.part()?,
                    Some(Token::Close) if !self.parsed.key.is_empty() => return Ok(()),
                    _ => return Err(self.refuse("the keyword of a part")),
                }
            },
            _ => Err(self.refuse("a keyword or `(`")),
        }
    }

    fn part(&mut self) -> Result<(), Refusal> {
        self.parsed.key.push(PART);
        self.parsed.key.extend_from_slice(self.lexer.slice());
        let open = self.words.len();
        self.words.push(Word::TYPED);
        self.push_token();
        self.expect(Token::Open, "`(`")?;
        self.parameters(2)?;
        Word::close(self.words, open).ok_or(Refusal::TooLong)
    }

    /// The parameters after a `(`, including their `)`.
    fn parameters(&mut self, depth: usize) -> Result<(), Refusal> {
        let mut token = self.next();
        if token == Some(Token::Close) {
            return Ok(());
        }
        loop {
            self.value(token, depth)?;
            match self.next() {
                Some(Token::Comma) => token = self.next(),
                Some(Token::Close) => return Ok(()),
                _ => return Err(self.refuse("`,` or `)`")),
            }
        }
    }

    /// The value that starts with `token`, inside `depth` parentheses.
    fn value(&mut self, mut token: Option<Token>, depth: usize) -> Result<(), Refusal> {
        let mut open = SmallVec::<[(usize, Word); 8]>::new();
        loop {
            if token == Some(Token::Open)
                && depth + open.len() < self.nesting
                && let Some(length) = number_list::length_in(self.lexer.remainder())
            {
                self.push_token();
                self.lexer.bump(length);
            } else if let Some(kind @ (Token::Open | Token::Keyword)) = token {
                let word = if kind == Token::Open {
                    Word::LIST
                } else {
                    Word::TYPED
                };
                open.push((self.words.len(), word));
                self.words.push(word);
                if word == Word::TYPED {
                    self.push_token();
                    self.expect(Token::Open, "`(` after the name of a type")?;
                }
                if depth + open.len() > self.nesting {
                    return Err(Refusal::TooDeep(self.lexer.span().start));
                }
                token = self.next();
                if token != Some(Token::Close) || word == Word::TYPED {
                    continue;
                }
                open.pop();
            } else {
                self.leaf(token)?;
            }
            loop {
                let Some(&(start, word)) = open.last() else {
                    return Ok(());
                };
                match self.next() {
                    Some(Token::Comma) if word == Word::LIST => break,
                    Some(Token::Close) => Word::close(self.words, start).ok_or(Refusal::TooLong)?,
                    _ if word == Word::LIST => return Err(self.refuse("`,` or `)`")),
                    _ => return Err(self.refuse("`)` after the one value of a type")),
                }
                open.pop();
            }
            token = self.next();
        }
    }

    fn leaf(&mut self, token: Option<Token>) -> Result<(), Refusal> {
        use Token::*;
        match token {
            Some(Real) if number::overflows(self.lexer.slice()) => self.note(NoteKind::NotFinite),
            Some(Null | Derived | Integer | Real | Enumeration | Binary) => {}
            Some(String) => {
                let (body, is_plain) = string::body(self.lexer.slice());
                if !is_plain && (!body.is_ascii() || body.contains(&b'\\')) {
                    self.note(NoteKind::String);
                }
            }
            Some(EntityName) => match Word::id(self.number()?) {
                Some(word) => {
                    self.words.push(word);
                    return Ok(());
                }
                None => self.note(NoteKind::LargeId),
            },
            Some(ValueName) => self.number().map(|_| self.note(NoteKind::Value))?,
            Some(Constant) => self.note(NoteKind::Value),
            Some(NotFinite) => self.note(NoteKind::NotFinite),
            Some(Resource) => self.note(NoteKind::Resource),
            _ => return Err(self.refuse("a parameter")),
        }
        self.push_token();
        Ok(())
    }

    fn anchor(&mut self) -> Result<Statement, Refusal> {
        self.push_token();
        self.expect(Token::Equals, "`=`")?;
        let first = self.next();
        self.value(first, 0)?;
        loop {
            match self.next() {
                Some(Token::Semicolon) => return Ok(Statement::Anchor),
                Some(Token::TagOpen) => self.push_token(),
                _ => return Err(self.refuse("a `{tag:item}` or `;`")),
            }
            let first = self.next();
            self.value(first, 0)?;
            self.expect(Token::TagClose, "`}`")?;
        }
    }

    fn scope_end(&mut self) -> Result<Statement, Refusal> {
        let before = self.lexer.clone();
        match self.next() {
            Some(Token::Slash) => {}
            Some(Token::Keyword | Token::Open) => {
                self.lexer = before;
                return Ok(Statement::ScopeEnd);
            }
            _ => return Err(self.refuse("a record, or an export list")),
        }
        loop {
            self.expect(Token::EntityName, "an instance name")?;
            self.leaf(Some(Token::EntityName))?;
            match self.next() {
                Some(Token::Comma) => {}
                // At the end of a window, this slash might still be the start of a comment.
                Some(Token::Slash) if !self.lexer.remainder().is_empty() => {
                    return Ok(Statement::ScopeEnd);
                }
                _ => return Err(self.refuse("`,` or `/`")),
            }
        }
    }
}
