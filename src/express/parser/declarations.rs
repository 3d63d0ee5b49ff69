//! Schemas, types and entities.

use super::{Parsed, Parser};
use crate::express::ast::{
    Aggregate, Attribute, AttributeKind, AttributeName, Combination, Constructed, Declaration,
    DefinedType, Entity, Expression, Interface, Rule, Schema, Subtypes, Type,
};
use crate::express::lexer::Token;
use crate::schema::{AggregateKind, Type as Simple};

impl Parser<'_> {
    pub(super) fn schema(&mut self) -> Parsed<Schema> {
        self.expect("SCHEMA")?;
        let name = self.name()?;
        if matches!(self.token, Token::String | Token::EncodedString) {
            self.advance()?;
        }
        self.expect(";")?;
        let mut interfaces = Vec::new();
        while self.at("USE") || self.at("REFERENCE") {
            interfaces.push(self.interface()?);
        }
        let declarations = self.declarations()?;
        if !self.at("END_SCHEMA") {
            return Err(self.expected("a declaration or `END_SCHEMA`"));
        }
        self.end("END_SCHEMA")?;
        Ok(Schema {
            name,
            interfaces,
            declarations,
        })
    }

    fn interface(&mut self) -> Parsed<Interface> {
        let is_use = self.at("USE");
        self.advance()?;
        self.expect("FROM")?;
        let schema = self.name()?;
        let mut items = Vec::new();
        if self.at("(") {
            items = self.list(|parser| {
                let name = parser.name()?;
                Ok((name, parser.after("AS", Self::name)?.unwrap_or(name)))
            })?;
        }
        self.expect(";")?;
        Ok(Interface {
            is_use,
            schema,
            items,
        })
    }

    pub(super) fn declarations(&mut self) -> Parsed<Vec<Declaration>> {
        let mut all = Vec::new();
        loop {
            if self.eat("ENTITY")? {
                all.push(Declaration::Entity(self.entity()?));
            } else if self.eat("TYPE")? {
                all.push(Declaration::Type(self.defined_type()?));
            } else if self.eat("SUBTYPE_CONSTRAINT")? {
                all.push(self.subtype_constraint()?);
            } else if self.eat("CONSTANT")? {
                let constants = self.variables("END_CONSTANT")?;
                all.extend(constants.into_iter().map(Declaration::Constant));
            } else if self.at("FUNCTION") || self.at("PROCEDURE") || self.at("RULE") {
                all.push(Declaration::Algorithm(self.nested(Self::algorithm)?));
            } else {
                return Ok(all);
            }
        }
    }

    fn defined_type(&mut self) -> Parsed<DefinedType> {
        let name = self.name()?;
        self.expect("=")?;
        let extensible = self.eat("EXTENSIBLE")?;
        if extensible {
            self.eat("GENERIC_ENTITY")?;
        }
        let underlying = if self.at("SELECT") || self.at("ENUMERATION") {
            Type::Constructed(self.constructed()?)
        } else if extensible {
            return Err(self.expected("`SELECT` or `ENUMERATION`"));
        } else {
            self.domain()?
        };
        self.expect(";")?;
        let rules = self.where_clause()?;
        self.end("END_TYPE")?;
        Ok(DefinedType {
            name,
            underlying,
            rules,
        })
    }

    fn constructed(&mut self) -> Parsed<Constructed> {
        let is_select = self.at("SELECT");
        self.advance()?;
        let based_on = self.after("BASED_ON", Self::name)?;
        let listed = match based_on {
            Some(_) => self.eat("WITH")?,
            None if is_select => self.at("("),
            None => self.eat("OF")?,
        };
        let items = listed.then(|| self.list(Self::word)).transpose()?;
        Ok(Constructed {
            is_select,
            based_on,
            items: items.unwrap_or_default(),
        })
    }

    pub(super) fn domain(&mut self) -> Parsed<Type> {
        let start = self.span;
        let simple = match self.text.to_ascii_uppercase().as_str() {
            "ARRAY" | "BAG" | "LIST" | "SET" | "AGGREGATE" => return self.nested(Self::aggregate),
            "INTEGER" => Simple::Integer,
            "REAL" => Simple::Real,
            "NUMBER" => Simple::Number,
            "BOOLEAN" => Simple::Boolean,
            "LOGICAL" => Simple::Logical,
            "STRING" => Simple::String,
            "BINARY" => Simple::Binary,
            "GENERIC" => Simple::Any,
            "GENERIC_ENTITY" => Simple::AnyEntity,
            _ if self.at_name() => return self.name().map(Type::Named),
            _ => return Err(self.expected("a type")),
        };
        self.advance()?;
        match simple {
            Simple::Any | Simple::AnyEntity => drop(self.after(":", Self::name)?),
            // The precision of a REAL forbids no value, so it is ignored.
            Simple::Real if self.at("(") => drop(self.parenthesized()?),
            Simple::String | Simple::Binary if self.at("(") => {
                let width = Box::new(self.parenthesized()?);
                let is_fixed = self.eat("FIXED")?;
                return Ok(Type::Sized(simple, width, is_fixed, self.since(start)));
            }
            _ => {}
        }
        Ok(Type::Simple(simple))
    }

    fn aggregate(&mut self) -> Parsed<Type> {
        let start = self.span;
        let kinds = [
            ("ARRAY", AggregateKind::Array),
            ("BAG", AggregateKind::Bag),
            ("LIST", AggregateKind::List),
            ("SET", AggregateKind::Set),
        ];
        let kind = kinds.into_iter().find(|(keyword, _)| self.at(keyword));
        self.advance()?;
        if kind.is_none() {
            self.after(":", Self::name)?;
        }
        let bounds = self.after("[", |parser| {
            let lower = parser.expression()?;
            parser.expect(":")?;
            let upper = parser.expression()?;
            parser.expect("]")?;
            Ok([lower, upper])
        })?;
        self.expect("OF")?;
        Ok(Type::Aggregate(Box::new(Aggregate {
            kind: kind.map(|(_, kind)| kind),
            bounds,
            optional: self.eat("OPTIONAL")?,
            unique: self.eat("UNIQUE")?,
            element: self.domain()?,
            span: self.since(start),
        })))
    }

    fn entity(&mut self) -> Parsed<Entity> {
        let name = self.name()?;
        let mut subtypes = Subtypes {
            is_abstract: self.eat("ABSTRACT")?,
            ..Subtypes::default()
        };
        if self.eat("SUPERTYPE")? && self.eat("OF")? {
            subtypes.combination = Some(self.combination()?);
        }
        let supertypes = self.after("SUBTYPE", |parser| {
            parser.expect("OF")?;
            parser.list(Self::name)
        })?;
        self.expect(";")?;
        let mut attributes = Vec::new();
        for section in ["", "DERIVE", "INVERSE"] {
            if section.is_empty() || self.eat(section)? {
                while self.at_name() {
                    attributes.push(self.attribute(section)?);
                }
            }
        }
        let mut unique = Vec::new();
        if self.eat("UNIQUE")? {
            while self.at_name() {
                unique.push(self.rule(|parser| {
                    let attributes = parser.separated(",", Self::reference)?;
                    let elements = attributes.into_iter().map(|attribute| (attribute, None));
                    Ok(Expression::Aggregate(elements.collect()))
                })?);
            }
        }
        let rules = self.where_clause()?;
        self.end("END_ENTITY")?;
        Ok(Entity {
            name,
            subtypes,
            supertypes: supertypes.unwrap_or_default(),
            attributes,
            unique,
            rules,
        })
    }

    fn attribute(&mut self, section: &str) -> Parsed<Attribute> {
        let names = self.separated(",", Self::attribute_name)?;
        self.expect(":")?;
        let optional = self.eat("OPTIONAL")?;
        let domain = self.domain()?;
        let kind = match section {
            "DERIVE" => {
                self.expect(":=")?;
                AttributeKind::Derived(self.expression()?)
            }
            "INVERSE" => {
                self.expect("FOR")?;
                let first = self.name()?;
                let second = self.after(".", Self::name)?;
                AttributeKind::Inverse {
                    entity: second.map(|_| first),
                    attribute: second.unwrap_or(first),
                }
            }
            _ => AttributeKind::Explicit { optional },
        };
        self.expect(";")?;
        Ok(Attribute {
            names,
            domain,
            kind,
        })
    }

    fn attribute_name(&mut self) -> Parsed<AttributeName> {
        if !self.eat("SELF")? {
            return Ok(AttributeName {
                name: self.name()?,
                redeclares: None,
            });
        }
        self.expect("\\")?;
        let supertype = self.name()?;
        self.expect(".")?;
        let attribute = self.name()?;
        Ok(AttributeName {
            name: self.after("RENAMED", Self::name)?.unwrap_or(attribute),
            redeclares: Some((supertype, attribute)),
        })
    }

    fn subtype_constraint(&mut self) -> Parsed<Declaration> {
        self.name()?;
        self.expect("FOR")?;
        let entity = self.name()?;
        self.expect(";")?;
        let mut subtypes = Subtypes::default();
        if self.eat("ABSTRACT")? {
            subtypes.is_abstract = true;
            self.end("SUPERTYPE")?;
        }
        if self.eat("TOTAL_OVER")? {
            subtypes.total_over = self.list(Self::name)?;
            self.expect(";")?;
        }
        if !self.at("END_SUBTYPE_CONSTRAINT") {
            subtypes.combination = Some(self.combination()?);
            self.expect(";")?;
        }
        self.end("END_SUBTYPE_CONSTRAINT")?;
        Ok(Declaration::Constraint(entity, subtypes))
    }

    fn combination(&mut self) -> Parsed<Combination> {
        self.nested(|parser| {
            let factor = |parser: &mut Self| {
                let terms = parser.separated("AND", Self::combination_term)?;
                Ok(joined(terms, Combination::And))
            };
            Ok(joined(
                parser.separated("ANDOR", factor)?,
                Combination::AndOr,
            ))
        })
    }

    fn combination_term(&mut self) -> Parsed<Combination> {
        if self.eat("ONEOF")? {
            self.list(Self::combination).map(Combination::OneOf)
        } else if self.eat("(")? {
            let inner = self.combination()?;
            self.expect(")")?;
            Ok(inner)
        } else {
            self.name().map(Combination::Entity)
        }
    }

    pub(super) fn where_clause(&mut self) -> Parsed<Vec<Rule>> {
        let mut rules = Vec::new();
        if self.eat("WHERE")? {
            while !["END_ENTITY", "END_TYPE", "END_RULE"]
                .iter()
                .any(|end| self.at(end))
            {
                rules.push(self.rule(Self::expression)?);
            }
        }
        Ok(rules)
    }

    fn rule(&mut self, test: fn(&mut Self) -> Parsed<Expression>) -> Parsed<Rule> {
        let mut label = None;
        if self.token == Token::Word && self.before(":") {
            label = Some(self.word()?);
            self.advance()?;
        }
        let start = self.span;
        let test = test(self)?;
        let span = self.since(start);
        self.expect(";")?;
        Ok(Rule { label, test, span })
    }
}

fn joined(operands: Vec<Combination>, join: fn(Vec<Combination>) -> Combination) -> Combination {
    <[_; 1]>::try_from(operands).map_or_else(join, |[only]| only)
}
