//! The legal spaces of a cardinality that are not of integers (ISO 10303-50).

use super::{Cardinality, Space};
use crate::arm::faults::{expect, malformed, untyped};
use crate::arm::reading::Reading;
use crate::mim::{self, ElementarySpaceEnumerators as Elementary};
use crate::{Instance, InstanceId, Result, Value};

/// A space of reals, of tuples or of other values.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct OtherSpace {
    pub(super) instance: InstanceId,
    /// How it prints.
    pub(super) text: String,
    /// The whole numbers in the space, for [`Cardinality::admits`].
    pub(super) whole_numbers: Cardinality,
}

impl OtherSpace {
    pub(super) fn gather<'m>(reading: &mut Reading<'m>, space: Instance<'m>) -> Result<Self> {
        // An instance of an unknown type may well be a space.
        if space.is_known() {
            expect::<mim::MathsSpace>(space)?;
        }
        reading.allowance.spend(space.text().len());
        let (text, whole_numbers) = match real_interval(space)? {
            Some(interval) => interval,
            None => (as_written(space), whole_members(space)),
        };
        reading.warn(
            space,
            "is not a space of integers, so it has no lowest or highest count",
        );
        Ok(Self {
            instance: space.id(),
            text,
            whole_numbers,
        })
    }
}

/// One end of an interval of reals.
#[derive(Clone, Copy)]
struct Bound {
    value: f64,
    is_included: bool,
}

/// The text and the whole numbers of the space, if it is an interval of reals.
fn real_interval(space: Instance<'_>) -> Result<Option<(String, Cardinality)>> {
    let mut params = space.params();
    let mut bound = || {
        let (value, closure) = (params.next(), params.next());
        let is_included = match closure.and_then(Value::as_enumeration) {
            Some("CLOSED") => Some(true),
            Some("OPEN") => Some(false),
            _ => None,
        };
        match (value.and_then(Value::as_real), is_included) {
            (Some(value), Some(is_included)) => Ok(Some(Bound { value, is_included })),
            _ => Err(malformed(
                space,
                "a bound needs a number, and .OPEN. or .CLOSED.",
            )),
        }
    };
    let (min, max) = if space.is_a("finite_real_interval") {
        (bound()?, bound()?)
    } else if space.is_a("real_interval_from_min") {
        (bound()?, None)
    } else if space.is_a("real_interval_to_max") {
        (None, bound()?)
    } else {
        return Ok(None);
    };
    let lowest = min.map(|it| match it.is_included {
        true => it.value.ceil() as i64,
        false => (it.value.floor() as i64).saturating_add(1),
    });
    let highest = max.map(|it| match it.is_included {
        true => it.value.floor() as i64,
        false => (it.value.ceil() as i64).saturating_sub(1),
    });
    let is_open = |bound: Option<Bound>| bound.is_some_and(|it| !it.is_included);
    let number = |bound: Option<Bound>| bound.map_or("*".into(), |it| it.value.to_string());
    let text = format!(
        "reals {}{}..{}{}",
        if is_open(min) { '(' } else { '[' },
        number(min),
        number(max),
        if is_open(max) { ')' } else { ']' },
    );
    Ok(Some((text, Cardinality(Space::Interval(lowest, highest)))))
}

/// Such as `elementary_space(.ES_REALS.)`.
fn as_written(space: Instance<'_>) -> String {
    let params: Vec<String> = space.params().map(|it| it.to_string()).collect();
    format!(
        "{}({})",
        space.type_name().to_ascii_lowercase(),
        params.join(",")
    )
}

fn whole_members(space: Instance<'_>) -> Cardinality {
    let elementary = space.cast::<mim::ElementarySpace>();
    if let Some(Ok(Elementary::Numbers | Elementary::Reals | Elementary::Generics)) =
        elementary.map(|it| it.space_id())
    {
        return Cardinality::any();
    }
    let members = space
        .cast::<mim::FiniteSpace>()
        .and_then(|it| it.members().ok());
    let members = members.into_iter().flatten().flatten().map(untyped);
    Cardinality::one_of(members.filter_map(|member| {
        let whole = member.as_real().filter(|it| it.fract() == 0.0);
        member.as_integer().or(whole.map(|it| it as i64))
    }))
}
