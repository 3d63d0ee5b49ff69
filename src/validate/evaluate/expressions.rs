//! Evaluates each kind of expression.

use super::Evaluator;
use super::cache::Task;
use super::conversion::Declared;
use super::stop::{Outcome, Stop, fault};
use super::value::{Aggregate, Tag, Value, mismatch};
use crate::schema::code::{Expression, Operator, Truth};

impl<'a> Evaluator<'a> {
    /// Variables and the most common literals cost no step, and avoid the recursive call.
    #[inline]
    pub(super) fn value(&mut self, expression: &'a Expression) -> Outcome<Value<'a>> {
        match expression {
            Expression::Variable(variable) => Ok(self.variable(*variable).clone()),
            Expression::Integer(number) => Ok(Value::Integer(*number, Tag::NONE)),
            Expression::Text(literal) => Ok(Value::Literal(literal, Tag::NONE)),
            _ => self.compound(expression),
        }
    }

    fn compound(&mut self, expression: &'a Expression) -> Outcome<Value<'a>> {
        self.descend(|this| match expression {
            Expression::Variable(_) | Expression::Integer(_) | Expression::Text(_) => {
                this.value(expression)
            }
            Expression::Indeterminate => Ok(Value::Indeterminate),
            Expression::Real(number) => Ok(Value::real(*number)),
            Expression::Logical(truth) => Ok(Value::logical(*truth)),
            Expression::Binary(bits) => this
                .spend_on_text(bits.len())
                .map(|()| Value::Binary((**bits).into(), Tag::NONE)),
            Expression::Item(key, defined) => Ok(Value::Item(*key, Tag::of(*defined))),
            Expression::Take(variable) => Ok(std::mem::take(this.variable(*variable))),
            Expression::Constant(index) => this.cached(Task::Constant(*index), |this| {
                this.formula(&this.rules.constants[*index as usize], Value::Indeterminate)
            }),
            Expression::Population(entity) => this.instances_of(*entity),
            Expression::Aggregate(elements) => this.initializer(elements),
            Expression::Attribute(base, name) => this
                .value(base)
                .and_then(|base| this.attribute(&base, *name)),
            Expression::Group(base, entity) => {
                this.value(base).and_then(|base| this.group(base, *entity))
            }
            Expression::Partial(base, entity) => this
                .value(base)
                .and_then(|base| this.partial(&base, *entity)),
            Expression::Index(operands) => this.index(operands),
            Expression::Slice(operands) => this.slice(operands),
            Expression::Not(operand) => this.truth(operand).map(|truth| Value::logical(!truth)),
            Expression::Negate(operand) => this
                .value(operand)
                .and_then(|operand| this.apply(Operator::Subtract, Value::integer(0), operand)),
            Expression::All(operands) => this.and_or(operands, Truth::False).map(Value::logical),
            Expression::Any(operands) => this.and_or(operands, Truth::True).map(Value::logical),
            Expression::Chain(first, rest) => this.chain(first, rest),
            Expression::Interval(operands, operators) => this.interval(operands, *operators),
            Expression::IsA(operand, name) => this
                .value(operand)
                .and_then(|operand| this.is_a(&operand, *name))
                .map(Value::logical),
            Expression::TypeCount(operand, names) => this
                .value(operand)
                .and_then(|operand| this.count_types(&operand, names))
                .map(Value::integer),
            Expression::Query(query) => this.query(query),
            Expression::Reachable(function, step) => this.reachable(*function, step),
            Expression::Builtin(builtin, arguments) => this.builtin(*builtin, arguments),
            Expression::Call(function, arguments) => this.call(*function, arguments),
            Expression::Construct(entity, arguments) => this.construct(*entity, arguments),
            Expression::Convert(operand, to, receiver) => this
                .value(operand)
                .and_then(|value| this.convert(value, Declared::Written(to), *receiver)),
            Expression::Invalid(message) => fault(format!("in the schema, {message}")),
        })
    }

    pub(super) fn truth(&mut self, expression: &'a Expression) -> Outcome<Truth> {
        // These need not wrap their result in a value.
        match expression {
            Expression::Not(operand) => self.descend(|this| Ok(!this.truth(operand)?)),
            Expression::IsA(operand, name) => self.descend(|this| {
                let operand = this.value(operand)?;
                this.is_a(&operand, *name).map(Truth::from)
            }),
            Expression::All(operands) => self.descend(|this| this.and_or(operands, Truth::False)),
            Expression::Any(operands) => self.descend(|this| this.and_or(operands, Truth::True)),
            Expression::Chain(first, rest) => self.descend(|this| this.chain(first, rest)?.truth()),
            _ => self.value(expression)?.truth(),
        }
    }

    /// `None` if it is indeterminate.
    pub(super) fn integer(&mut self, expression: &'a Expression) -> Outcome<Option<i64>> {
        let value = self.value(expression)?;
        match value.as_integer() {
            None if value.exists() => mismatch("an integer", &value),
            number => Ok(number),
        }
    }

    /// AND or OR. One operand with the `decisive` value gives the result, even if another has a
    /// fault.
    fn and_or(&mut self, operands: &'a [Expression], decisive: Truth) -> Outcome<Truth> {
        let mut outcome = Ok(!decisive);
        for operand in operands {
            match self.spend(1).and_then(|()| self.truth(operand)) {
                Ok(truth) if truth == decisive => return Ok(decisive),
                Ok(Truth::Unknown) if outcome.is_ok() => outcome = Ok(Truth::Unknown),
                Ok(_) => {}
                Err(Stop::Fault(message)) => outcome = Err(Stop::Fault(message)),
                Err(stop) => return Err(stop),
            }
        }
        outcome
    }

    fn chain(
        &mut self,
        first: &'a Expression,
        rest: &'a [(Operator, Expression)],
    ) -> Outcome<Value<'a>> {
        self.spend(rest.len())?;
        let mut left = self.value(first)?;
        for (operator, right) in rest {
            let right = self.value(right)?;
            left = self.apply(*operator, left, right)?;
        }
        Ok(left)
    }

    fn interval(
        &mut self,
        [low, item, high]: &'a [Expression; 3],
        operators: [Operator; 2],
    ) -> Outcome<Value<'a>> {
        let (low, item, high) = (self.value(low)?, self.value(item)?, self.value(high)?);
        if !(low.exists() && item.exists() && high.exists()) {
            return Ok(Value::logical(Truth::Unknown));
        }
        let above = self.compare(operators[0], &low, &item)?;
        Ok(Value::logical(above.min(self.compare(
            operators[1],
            &item,
            &high,
        )?)))
    }

    fn initializer(
        &mut self,
        elements: &'a [(Expression, Option<Expression>)],
    ) -> Outcome<Value<'a>> {
        let mut aggregate = Aggregate::new(None);
        for (element, times) in elements {
            let element = self.value(element)?;
            let times = times
                .as_ref()
                .map_or(Ok(Some(1)), |times| self.integer(times))?;
            let Some(times) = times.filter(|&times| times >= 0) else {
                return Ok(Value::Indeterminate);
            };
            // On a 32-bit system too, a huge count must run out of steps.
            let times = usize::try_from(times).unwrap_or(usize::MAX);
            self.spend(times.max(1))?;
            std::iter::repeat_n(element, times).try_for_each(|element| aggregate.push(element))?;
        }
        Ok(aggregate.into())
    }

    fn index(&mut self, [base, index]: &'a [Expression; 2]) -> Outcome<Value<'a>> {
        let (base, index) = (self.value(base)?, self.integer(index)?);
        if !base.is_aggregate() {
            return self.substring(&base, index, index);
        }
        let aggregate = self.aggregate(base)?;
        let position = index.and_then(|index| aggregate.position(index));
        Ok(position
            .map(|position| aggregate.items()[position].clone())
            .unwrap_or_default())
    }

    fn slice(&mut self, [base, first, last]: &'a [Expression; 3]) -> Outcome<Value<'a>> {
        let (base, first, last) = (self.value(base)?, self.integer(first)?, self.integer(last)?);
        self.substring(&base, first, last)
    }
}
