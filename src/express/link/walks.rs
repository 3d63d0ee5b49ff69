//! Recognizes three functions of ISO 10303-43 by the structure of their code. They walk up from an
//! item to all that use it. Evaluated as written, they would dominate the time to validate any
//! shape, so `validate/evaluate/walks.rs` replaces them.

use crate::schema::code::Expression::{self, *};
use crate::schema::code::{self, Algorithm, Ascent, Holders, Literal, Operator, Statement, Truth};
use crate::schema::{AggregateKind, TypeName};

/// Binds a pattern, or returns `None`.
macro_rules! expect {
    ($pattern:pat = $value:expr) => {
        let $pattern = $value else { return None };
    };
}

const FIRST: code::Variable = code::Variable {
    level: 0,
    position: 0,
};
const SECOND: code::Variable = code::Variable {
    level: 0,
    position: 1,
};

pub(super) fn recognize(own_index: u32, function: &mut Algorithm) {
    if function.level == 0 && function.by_reference.len() == 2 {
        function.ascent = ascent(own_index, &function.body);
        if let Some(step) = take_step(own_index, &mut function.body) {
            function.body = [Statement::Return(Reachable(own_index, Box::new(step)))].into();
        }
    }
}

/// `item_in_context`, which `compatible_dimension` calls for every point and every context.
fn ascent(own_index: u32, body: &[Statement]) -> Option<Ascent> {
    expect!(
        [
            Statement::If(found, _, climb),
            Statement::Return(Logical(Truth::False))
        ] = body
    );
    // SIZEOF(USEDIN(item, role) * context.inverse) > 0
    expect!(Chain(users, product) = not_empty(found)?);
    expect!([(Operator::Multiply, Attribute(context, inverse))] = &**product);
    // above := QUERY(z <* USEDIN(item, ...) | type IN TYPEOF(z))
    expect!([fill, each] = &**climb);
    expect!((above, Query(query)) = assignment(fill)?);
    expect!(IsA(tested, by_way_of) = &query.condition);
    // IF itself(above[i], context) THEN RETURN
    expect!(
        (
            counter,
            [Statement::If(Call(callee, arguments), _, otherwise)]
        ) = for_each(each, above)?
    );
    expect!(([element, passed], []) = (&**arguments, &**otherwise));
    let is_match = *callee == own_index
        && above.position > SECOND.position
        && role_of_first(&query.source).is_some()
        && is(tested, query.variable)
        && is_element(element, above, counter)
        && is(context, SECOND)
        && is(passed, SECOND);
    is_match.then_some(Ascent {
        by_way_of: *by_way_of,
        role: role_of_first(users)?.role?,
        inverse: inverse.declared?,
    })
}

/// `using_items`, which follows every path although visiting each item once is enough. Removes and
/// returns the expression that gives the next items.
fn take_step(own_index: u32, body: &mut [Statement]) -> Option<Expression> {
    expect!([_, start, mark, fill, each, Statement::Return(returned)] = &*body);
    expect!((SECOND, Variable(SECOND)) = set_assignment(&body[0])?);
    // result := []; seen := checked + item
    expect!((result, Aggregate(elements)) = set_assignment(start)?);
    expect!((seen, Chain(checked, added)) = set_assignment(mark)?);
    expect!([(Operator::Add, item)] = &**added);
    // next := QUERY(z <* function(USEDIN(item, ...)) | (type IN TYPEOF(z)) OR ...)
    expect!((next, Query(query)) = set_assignment(fill)?);
    expect!((Call(_, users), Any(tests)) = (&query.source, &query.condition));
    expect!([users] = &**users);
    // IF NOT (next[i] IN seen) THEN result := result + next[i] + itself(next[i], seen)
    expect!((counter, [Statement::If(Not(is_seen), then, otherwise)]) = for_each(each, next)?);
    expect!((Chain(candidate, membership), [gather], []) = (&**is_seen, &**then, &**otherwise));
    expect!([(Operator::In, members)] = &**membership);
    expect!((target, Chain(so_far, sum)) = set_assignment(gather)?);
    expect!(
        [
            (Operator::Add, element),
            (Operator::Add, Call(callee, arguments))
        ] = &**sum
    );
    expect!(([onward, passed], Convert(returned, ..)) = (&**arguments, returned));
    let mut positions = [result, seen, next].map(|variable| variable.position);
    positions.sort_unstable();
    let is_match = *callee == own_index
        && positions == [2, 3, 4]
        && elements.is_empty()
        && is(checked, SECOND)
        && is(item, FIRST)
        && role_of_first(users).is_some()
        && tests
            .iter()
            .all(|test| matches!(test, IsA(z, _) if is(z, query.variable)))
        && [&**candidate, element, onward]
            .iter()
            .all(|each| is_element(each, next, counter))
        && [members, passed].iter().all(|each| is(each, seen))
        && [so_far, returned].iter().all(|each| is(each, result))
        && target == result;
    expect!((true, Statement::Assign(_, step)) = (is_match, &mut body[3]));
    Some(std::mem::replace(step, Indeterminate))
}

/// `using_representations`, which a rule calls for every representation item.
pub(super) fn holders(function: &Algorithm, all: &[Algorithm]) -> Option<Holders> {
    expect!((0, 1) = (function.level, function.by_reference.len()));
    expect!(
        [
            start,
            fill,
            direct,
            climb,
            each,
            Statement::Return(returned)
        ] = &*function.body
    );
    // result := []; users := USEDIN(item, role); result := result + users[i]
    expect!((result, Aggregate(elements)) = plain_assignment(start, AggregateKind::Set)?);
    let (users, used_in) = plain_assignment(fill, AggregateKind::Bag)?;
    let role = role_of_first(used_in)?.role?;
    // above := using_items(item, [])
    expect!((above, Call(walk, arguments)) = plain_assignment(climb, AggregateKind::Set)?);
    expect!([Variable(FIRST), Aggregate(excluded)] = &**arguments);
    // users := USEDIN(above[i], role); result := result + users[j]
    expect!((counter, [refill, indirect]) = for_each(each, above)?);
    expect!(
        (refilled, Builtin(code::Builtin::UsedIn, arguments)) =
            plain_assignment(refill, AggregateKind::Bag)?
    );
    expect!([element, Text(same_role)] = &**arguments);
    expect!(Convert(_, to, _) = returned);
    let mut positions = [result, users, above].map(|variable| variable.position);
    positions.sort_unstable();
    let is_match = positions == [1, 2, 3]
        && elements.is_empty()
        && excluded.is_empty()
        && refilled == users
        && same_role.role == Some(role)
        && is_element(element, above, counter)
        && gathers(direct, users) == Some(result)
        && gathers(indirect, users) == Some(result)
        && matches!(&**to, code::Conversion::Aggregate(to) if to.levels == 1)
        && is(plain(returned, AggregateKind::Set)?, result);
    let by_way_of = types_passed(&all[*walk as usize], all).filter(|_| is_match)?;
    Some(Holders { by_way_of, role })
}

/// The types that `using_items` passes through, if it follows references in every role.
fn types_passed(walk: &Algorithm, all: &[Algorithm]) -> Option<Box<[TypeName]>> {
    expect!([Statement::Return(Reachable(_, step))] = &*walk.body);
    expect!(Query(query) = plain(step, AggregateKind::Set)?);
    expect!((Call(as_set, users), Any(tests)) = (&query.source, &query.condition));
    let is_match = role_of_first(users.first()?)?.text.is_empty()
        && bag_to_set(&all[*as_set as usize]).is_some();
    let names = tests.iter().map(|test| {
        expect!(IsA(_, name) = test);
        Some(*name)
    });
    is_match.then(|| names.collect())?
}

/// Whether a function is `bag_to_set`, which keeps the first of each element.
fn bag_to_set(function: &Algorithm) -> Option<()> {
    expect!([receive, start, each, Statement::Return(returned)] = &*function.body);
    expect!((FIRST, Variable(FIRST)) = plain_assignment(receive, AggregateKind::Bag)?);
    expect!((set, Aggregate(elements)) = plain_assignment(start, AggregateKind::Set)?);
    let is_match = elements.is_empty()
        && set != FIRST
        && gathers(each, FIRST) == Some(set)
        && is(plain(returned, AggregateKind::Set)?, set);
    is_match.then_some(())
}

/// The `set` of a loop that does `set := set + source[i]` for each element.
fn gathers(statement: &Statement, source: code::Variable) -> Option<code::Variable> {
    expect!((counter, [add]) = for_each(statement, source)?);
    expect!((set, Chain(so_far, sum)) = plain_assignment(add, AggregateKind::Set)?);
    expect!([(Operator::Add, element)] = &**sum);
    (is(so_far, set) && is_element(element, source, counter)).then_some(set)
}

/// The operand of a conversion to an aggregate of this kind and of any size.
fn plain(value: &Expression, kind: AggregateKind) -> Option<&Expression> {
    expect!(Convert(operand, to, _) = value);
    expect!(code::Conversion::Aggregate(to) = &**to);
    let is_unbounded = matches!(to.bounds, None | Some([Integer(0), Indeterminate]));
    (to.kind == kind && is_unbounded).then_some(operand)
}

fn plain_assignment(
    statement: &Statement,
    kind: AggregateKind,
) -> Option<(code::Variable, &Expression)> {
    expect!(Statement::Assign(Variable(target), value) = statement);
    Some((*target, plain(value, kind)?))
}

fn is(operand: &Expression, variable: code::Variable) -> bool {
    matches!(operand, Variable(each) | Take(each) if *each == variable)
}

fn is_element(operand: &Expression, aggregate: code::Variable, index: code::Variable) -> bool {
    matches!(operand, Index(operands) if is(&operands[0], aggregate) && is(&operands[1], index))
}

fn assignment(statement: &Statement) -> Option<(code::Variable, &Expression)> {
    expect!(Statement::Assign(Variable(target), Convert(value, ..)) = statement);
    Some((*target, value))
}

fn set_assignment(statement: &Statement) -> Option<(code::Variable, &Expression)> {
    expect!(Statement::Assign(_, Convert(_, to, _)) = statement);
    expect!(code::Conversion::Aggregate(to) = &**to);
    assignment(statement).filter(|_| to.kind == AggregateKind::Set)
}

/// The `x` of `SIZEOF(x) > 0`.
fn not_empty(condition: &Expression) -> Option<&Expression> {
    expect!(Chain(size, comparison) = condition);
    expect!([(Operator::Greater, Integer(0))] = &**comparison);
    expect!(Builtin(code::Builtin::SizeOf, operands) = &**size);
    operands.first()
}

/// The counter and body of `IF SIZEOF(x) > 0 THEN REPEAT i := 1 TO HIINDEX(x)`.
fn for_each(
    statement: &Statement,
    aggregate: code::Variable,
) -> Option<(code::Variable, &[Statement])> {
    expect!(Statement::If(condition, then, otherwise) = statement);
    expect!(([Statement::Repeat(repeat)], []) = (&**then, &**otherwise));
    expect!((None, None) = (&repeat.precondition, &repeat.postcondition));
    expect!(
        Some((
            counter,
            [
                Integer(1),
                Builtin(code::Builtin::HiIndex, last),
                Integer(1)
            ]
        )) = &repeat.counter
    );
    (is(not_empty(condition)?, aggregate) && is(&last[0], aggregate))
        .then_some((*counter, &repeat.body))
}

/// The `role` of `USEDIN(first_parameter, role)`.
fn role_of_first(used_in: &Expression) -> Option<&Literal> {
    expect!(Builtin(code::Builtin::UsedIn, arguments) = used_in);
    expect!([Variable(FIRST), Text(role)] = &**arguments);
    Some(role)
}
