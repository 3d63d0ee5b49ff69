//! The grammar of ISO 10303-11:2004, annex A, by recursive descent.

mod algorithms;
mod declarations;
mod expressions;

use std::sync::LazyLock;

use foldhash::HashSet;
use logos::{Lexer, Logos};

use super::ast::{Name, Schema};
use super::lexer::Token;
use super::sources::{Sources, Span};
use crate::diagnostic::{Code, Diagnostic};
use crate::schema::NameKey;

/// How deep declarations, statements and expressions may nest.
const MAX_NESTING: usize = 128;

/// The keywords that would be ambiguous as names.
static RESERVED: LazyLock<HashSet<NameKey>> = LazyLock::new(|| {
    "ABSTRACT AGGREGATE ALIAS AND ANDOR ARRAY AS BAG BEGIN BINARY BOOLEAN BY CASE CONSTANT DERIVE \
     DIV ELSE END END_ALIAS END_CASE END_CONSTANT END_ENTITY END_FUNCTION END_IF END_LOCAL \
     END_PROCEDURE END_REPEAT END_RULE END_SCHEMA END_SUBTYPE_CONSTRAINT END_TYPE ENTITY \
     ENUMERATION ESCAPE FOR FROM FUNCTION IF IN INTEGER INVERSE LIKE LIST LOCAL LOGICAL MOD NOT \
     NUMBER OF ONEOF OPTIONAL OR OTHERWISE PROCEDURE QUERY REAL REPEAT RETURN RULE SCHEMA SELECT \
     SET SKIP STRING SUBTYPE SUPERTYPE THEN TO TYPE UNIQUE UNTIL VAR WHERE WHILE XOR"
        .split(' ')
        .map(NameKey::of)
        .collect()
});

type Parsed<T> = Result<T, Box<Diagnostic>>;

/// Parses one of the texts, as far as its first error.
pub(super) fn parse(sources: &Sources, file: Span) -> crate::Result<Vec<Schema>> {
    let mut parser = Parser {
        lexer: Token::lexer(sources.text(file)),
        base: file.start,
        token: Token::End,
        text: "",
        span: file,
        previous_end: file.start,
        depth: 0,
        deepest: 0,
    };
    parser.file().map_err(|error| sources.error(vec![*error]))
}

struct Parser<'t> {
    lexer: Lexer<'t, Token>,
    base: usize,
    token: Token,
    text: &'t str,
    span: Span,
    previous_end: usize,
    depth: usize,
    /// The greatest depth within the current operand.
    deepest: usize,
}

impl Parser<'_> {
    fn file(&mut self) -> Parsed<Vec<Schema>> {
        self.advance()?;
        let mut schemas = vec![self.schema()?];
        while self.token != Token::End {
            schemas.push(self.schema()?);
        }
        Ok(schemas)
    }

    fn advance(&mut self) -> Parsed<()> {
        let token = self.lexer.next().unwrap_or(Ok(Token::End));
        self.previous_end = self.span.end;
        self.text = self.lexer.slice();
        self.span = Span {
            start: self.base + self.lexer.span().start,
            end: self.base + self.lexer.span().end,
        };
        self.token = token.map_err(|()| match self.text.chars().next() {
            Some('(') => self.error("this remark is never closed"),
            Some('\'') => self.error("this string is never closed"),
            Some('"') => self.error("a string in double quotes holds only hexadecimal digits"),
            other => self.error(format!("unexpected character {:?}", other.unwrap_or(' '))),
        })?;
        Ok(())
    }

    fn error(&self, message: impl Into<String>) -> Box<Diagnostic> {
        Box::new(Diagnostic::error(Code::EXPRESS_SYNTAX, message).at(self.span.start as u64))
    }

    fn expected(&self, what: &str) -> Box<Diagnostic> {
        self.error(match self.token {
            Token::End => format!("expected {what}, but the text ends"),
            _ => format!("expected {what}, found `{:.40}`", self.text),
        })
    }

    /// Whether the current token is this keyword or symbol.
    fn at(&self, text: &str) -> bool {
        self.text.eq_ignore_ascii_case(text)
    }

    /// Whether the token after the current one is this symbol.
    fn before(&self, symbol: &str) -> bool {
        let mut lexer = self.lexer.clone();
        lexer.next();
        lexer.slice() == symbol
    }

    fn eat(&mut self, text: &str) -> Parsed<bool> {
        let found = self.at(text);
        if found {
            self.advance()?;
        }
        Ok(found)
    }

    fn expect(&mut self, text: &str) -> Parsed<()> {
        if self.eat(text)? {
            return Ok(());
        }
        Err(self.expected(&format!("`{text}`")))
    }

    /// A closing keyword and its semicolon.
    fn end(&mut self, keyword: &str) -> Parsed<()> {
        self.expect(keyword)?;
        self.expect(";")
    }

    fn at_name(&self) -> bool {
        self.token == Token::Word && !RESERVED.contains(&NameKey::of(self.text))
    }

    fn name(&mut self) -> Parsed<Name> {
        if !self.at_name() {
            return Err(self.expected("a name"));
        }
        self.word()
    }

    /// A name, which may be a reserved word because no keyword is possible here.
    fn word(&mut self) -> Parsed<Name> {
        if self.token != Token::Word {
            return Err(self.expected("a name"));
        }
        let name = Name {
            key: NameKey::of(self.text),
            span: self.span,
        };
        self.advance()?;
        Ok(name)
    }

    /// If the next token is `keyword`, consumes it and parses `item`.
    fn after<T>(&mut self, keyword: &str, item: fn(&mut Self) -> Parsed<T>) -> Parsed<Option<T>> {
        self.eat(keyword)?.then(|| item(self)).transpose()
    }

    fn separated<T>(&mut self, by: &str, item: fn(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.eat(by)? {
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// `(item, item)`.
    fn list<T>(&mut self, item: fn(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        self.expect("(")?;
        let items = self.separated(",", item)?;
        self.expect(")")?;
        Ok(items)
    }

    fn since(&self, start: Span) -> Span {
        Span {
            start: start.start,
            end: self.previous_end,
        }
    }

    fn deepen(&mut self) -> Parsed<()> {
        self.depth += 1;
        self.deepest = self.deepest.max(self.depth);
        if self.depth > MAX_NESTING {
            let mut error = self.error(format!("nested more than {MAX_NESTING} levels deep"));
            error.code = Code::LIMIT;
            return Err(error);
        }
        Ok(())
    }

    fn nested<T>(&mut self, item: fn(&mut Self) -> Parsed<T>) -> Parsed<T> {
        let depth = self.depth;
        self.deepen()?;
        let item = item(self);
        self.depth = depth;
        item
    }
}
