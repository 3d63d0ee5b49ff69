//! Expressions (ISO 10303-11, clause 12).

use super::{Parsed, Parser};
use crate::express::ast::Expression;
use crate::express::lexer::Token;
use crate::schema::code::{Operator, Truth};

/// The binary operators, from the loosest binding to the tightest.
const PRECEDENCE: [&[(&str, Operator)]; 4] = [
    &[
        ("=", Operator::Equal),
        ("<>", Operator::NotEqual),
        ("<", Operator::Less),
        ("<=", Operator::LessOrEqual),
        (">", Operator::Greater),
        (">=", Operator::GreaterOrEqual),
        (":=:", Operator::Same),
        (":<>:", Operator::NotSame),
        ("IN", Operator::In),
        ("LIKE", Operator::Like),
    ],
    &[
        ("+", Operator::Add),
        ("-", Operator::Subtract),
        ("OR", Operator::Or),
        ("XOR", Operator::Xor),
    ],
    &[
        ("*", Operator::Multiply),
        ("/", Operator::Divide),
        ("DIV", Operator::Div),
        ("MOD", Operator::Mod),
        ("AND", Operator::And),
        ("||", Operator::Join),
    ],
    &[("**", Operator::Power)],
];

/// Operands of one precedence, whose last operator still waits for its right operand.
struct OpenChain {
    level: usize,
    first: Expression,
    rest: Vec<(Operator, Expression)>,
    waiting: Operator,
}

impl Parser<'_> {
    pub(super) fn expression(&mut self) -> Parsed<Expression> {
        self.nested(|parser| parser.chain(0))
    }

    /// An expression without a comparison at its top.
    fn simple_expression(&mut self) -> Parsed<Expression> {
        self.nested(|parser| parser.chain(1))
    }

    pub(super) fn parenthesized(&mut self) -> Parsed<Expression> {
        self.expect("(")?;
        let inner = self.expression()?;
        self.expect(")")?;
        Ok(inner)
    }

    /// Operands joined by operators of this precedence or a tighter one.
    ///
    /// It is a loop, so that only brackets take up stack.
    fn chain(&mut self, loosest: usize) -> Parsed<Expression> {
        let mut open = Vec::new();
        loop {
            let operand = self.operand()?;
            if let Some(whole) = attach(&mut open, operand, self.operator(loosest)) {
                return Ok(whole);
            }
            self.advance()?;
        }
    }

    /// The current token as an operator with its precedence, if that is tight enough.
    fn operator(&self, loosest: usize) -> Option<(usize, Operator)> {
        (loosest..PRECEDENCE.len()).find_map(|level| {
            let found = PRECEDENCE[level].iter().find(|(text, _)| self.at(text))?;
            Some((level, found.1))
        })
    }

    fn operand(&mut self) -> Parsed<Expression> {
        let outer = std::mem::replace(&mut self.deepest, self.depth);
        let operand = self.primary();
        self.deepest = self.deepest.max(outer);
        operand
    }

    fn primary(&mut self) -> Parsed<Expression> {
        if self.at("NOT") || self.at("-") || self.at("+") {
            return self.nested(Self::unary);
        }
        let primary = match self.text {
            "(" => self.parenthesized(),
            "[" => self.initializer(),
            "{" => self.interval(),
            _ if self.at("QUERY") => self.query(),
            _ if self.token == Token::Word && self.truth().is_none() => self.name_or_call(),
            _ => self.literal(),
        };
        self.qualified(primary?)
    }

    fn unary(&mut self) -> Parsed<Expression> {
        let sign = self.text;
        self.advance()?;
        Ok(match (sign, self.operand()?) {
            ("+", operand) => operand,
            ("-", Expression::Integer(number)) => Expression::Integer(-number),
            ("-", operand) => Expression::Negate(Box::new(operand)),
            (_, operand) => Expression::Not(Box::new(operand)),
        })
    }

    fn truth(&self) -> Option<Truth> {
        let names = [
            ("FALSE", Truth::False),
            ("UNKNOWN", Truth::Unknown),
            ("TRUE", Truth::True),
        ];
        names.iter().find(|name| self.at(name.0)).map(|name| name.1)
    }

    fn literal(&mut self) -> Parsed<Expression> {
        let real = || self.text.parse().ok().map(Expression::Real);
        let inner = || &self.text[1..self.text.len() - 1];
        let literal = match self.token {
            Token::Integer => self
                .text
                .parse()
                .ok()
                .map(Expression::Integer)
                .or_else(real),
            Token::Real => real(),
            Token::String => Some(Expression::Text(inner().replace("''", "'"))),
            Token::EncodedString => Some(Expression::Text(decode(inner()).ok_or_else(|| {
                self.error("an encoded string has eight hexadecimal digits for each character")
            })?)),
            Token::Binary => Some(Expression::Binary(self.span)),
            _ if self.at("?") => Some(Expression::Indeterminate),
            _ => self.truth().map(Expression::Logical),
        };
        let literal = literal.ok_or_else(|| self.expected("an expression"))?;
        self.advance()?;
        Ok(literal)
    }

    /// A name or call, with its qualifiers.
    pub(super) fn reference(&mut self) -> Parsed<Expression> {
        self.deepest = self.depth;
        let base = self.name_or_call()?;
        self.qualified(base)
    }

    fn name_or_call(&mut self) -> Parsed<Expression> {
        if !self.at_name() {
            return Err(self.expected("an expression"));
        }
        let name = self.word()?;
        if !self.eat("(")? {
            return Ok(Expression::Name(name));
        }
        let mut arguments = Vec::new();
        if !self.at(")") {
            arguments = self.separated(",", Self::expression)?;
        }
        self.expect(")")?;
        Ok(Expression::Call(name, arguments))
    }

    fn qualified(&mut self, mut base: Expression) -> Parsed<Expression> {
        let depth = self.depth;
        while matches!(self.text, "." | "\\" | "[") {
            // A qualifier puts its whole base one level deeper in the tree.
            self.depth = self.depth.max(self.deepest);
            self.deepen()?;
            base = self.qualifier(base)?;
        }
        self.depth = depth;
        Ok(base)
    }

    fn qualifier(&mut self, base: Expression) -> Parsed<Expression> {
        if self.eat(".")? {
            return Ok(Expression::Attribute(Box::new(base), self.word()?));
        }
        if self.eat("\\")? {
            return Ok(Expression::Group(Box::new(base), self.name()?));
        }
        self.expect("[")?;
        let first = self.expression()?;
        let last = self.after(":", Self::expression)?;
        self.expect("]")?;
        Ok(match last {
            Some(last) => Expression::Slice(Box::new([base, first, last])),
            None => Expression::Index(Box::new([base, first])),
        })
    }

    fn initializer(&mut self) -> Parsed<Expression> {
        self.advance()?;
        let mut elements = Vec::new();
        if !self.at("]") {
            elements = self.separated(",", |parser| {
                Ok((parser.expression()?, parser.after(":", Self::expression)?))
            })?;
        }
        self.expect("]")?;
        Ok(Expression::Aggregate(elements))
    }

    fn interval(&mut self) -> Parsed<Expression> {
        self.advance()?;
        let low = self.simple_expression()?;
        let first = self.interval_operator()?;
        let item = self.simple_expression()?;
        let second = self.interval_operator()?;
        let high = self.simple_expression()?;
        self.expect("}")?;
        Ok(Expression::Interval(
            Box::new([low, item, high]),
            [first, second],
        ))
    }

    fn interval_operator(&mut self) -> Parsed<Operator> {
        if self.eat("<=")? {
            return Ok(Operator::LessOrEqual);
        }
        self.expect("<").map(|()| Operator::Less)
    }

    fn query(&mut self) -> Parsed<Expression> {
        self.advance()?;
        self.expect("(")?;
        let variable = self.name()?;
        self.expect("<*")?;
        let source = self.simple_expression()?;
        self.expect("|")?;
        let condition = self.expression()?;
        self.expect(")")?;
        Ok(Expression::Query(variable, Box::new([source, condition])))
    }
}

/// Adds an operand, and closes the chains that bind tighter than the `next` operator. Without one,
/// it closes them all and returns the whole expression.
fn attach(
    open: &mut Vec<OpenChain>,
    mut operand: Expression,
    next: Option<(usize, Operator)>,
) -> Option<Expression> {
    while let Some(mut chain) =
        open.pop_if(|chain| next.is_none_or(|(level, _)| chain.level > level))
    {
        chain.rest.push((chain.waiting, operand));
        operand = Expression::Chain(Box::new(chain.first), chain.rest);
    }
    let Some((level, operator)) = next else {
        return Some(operand);
    };
    match open.last_mut() {
        Some(chain) if chain.level == level => {
            chain.rest.push((chain.waiting, operand));
            chain.waiting = operator;
        }
        _ => open.push(OpenChain {
            level,
            first: operand,
            rest: Vec::new(),
            waiting: operator,
        }),
    }
    None
}

fn decode(digits: &str) -> Option<String> {
    let character = |at| char::from_u32(u32::from_str_radix(digits.get(at..at + 8)?, 16).ok()?);
    (0..digits.len()).step_by(8).map(character).collect()
}
