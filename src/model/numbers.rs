//! One numeric attribute of all instances of an entity, as a matrix.

use super::{AttributeKey, Instance, Model, Value};
use crate::diagnostic::Result;
use crate::syntax::ValueKind;

/// Lists of unequal length are padded up to this one, as for 2D points among 3D ones. Padding
/// longer lists could take quadratic memory.
const PADDED_WIDTH: usize = 4;

/// Up to here, an `f64` holds every integer.
const EXACT_INTEGERS: u64 = 1 << f64::MANTISSA_DIGITS;

/// What [`Model::numbers`] gives: a row for each instance, in file order.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Numbers {
    /// The numbers, row after row. `$` becomes NaN, and a short list is padded with NaN.
    pub values: Vec<f64>,
    /// The number of instances.
    pub rows: usize,
    /// The length of a row, or `None` if the attribute is one number and not a list.
    pub width: Option<usize>,
    /// Whether there are values, and all are written as integers.
    pub are_integers: bool,
}

/// The rows of neighbouring instances, not yet padded.
#[derive(Default)]
struct Run {
    values: Vec<f64>,
    lengths: Vec<u32>,
    has_lists: bool,
    has_single_numbers: bool,
    has_reals: bool,
    has_other_values: bool,
}

impl Run {
    fn push_row(&mut self, value: Option<Value<'_>>) {
        let start = self.values.len();
        match value.map(|value| (value, value.as_list())) {
            Some((_, Some(elements))) => {
                self.has_lists = true;
                elements.for_each(|element| self.push_number(element));
            }
            Some((value, None)) if value.is_null() => {}
            Some((value, None)) => {
                self.has_single_numbers = true;
                self.push_number(value);
            }
            None => self.has_other_values = true,
        }
        self.lengths.push((self.values.len() - start) as u32);
    }

    fn push_number(&mut self, value: Value<'_>) {
        let Some(number) = value.as_real() else {
            self.has_other_values = true;
            return;
        };
        let is_large = number.abs() >= EXACT_INTEGERS as f64;
        // Finding the kind scans the text again, which most numbers can skip.
        if is_large || !self.has_reals {
            let is_integer = value.kind() == ValueKind::Integer;
            self.has_reals |= !is_integer;
            self.has_other_values |= is_integer && is_large;
        }
        self.values.push(number);
    }
}

impl Model<'_> {
    /// One attribute of all [instances of](Self::instances_of) an entity, read on all cores.
    ///
    /// It is `None` unless the values make a matrix: apart from `$`, they must be all numbers, or
    /// all lists of numbers. The lists may differ in length only if none has more than four.
    ///
    /// ```
    /// let model = part21::open("test-data/bracket.stp")?;
    /// let points = model.numbers("cartesian_point", "coordinates")?.unwrap();
    /// assert_eq!((points.rows, points.width), (4, Some(3)));
    /// assert_eq!(points.values[6..9], [40.0, 12.5, 0.0]);
    /// assert_eq!(model.numbers("cartesian_point", "name")?, None);
    /// # Ok::<(), part21::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the attribute is given by a name that one of the types does not have.
    pub fn numbers<'a>(
        &self,
        entity: &str,
        attribute: impl Into<AttributeKey<'a>>,
    ) -> Result<Option<Numbers>> {
        let (entity, attribute) = (self.types.schemas.key(entity), attribute.into());
        let kinds = 0..self.types.len() as u32;
        let is_wanted: Vec<bool> = kinds.map(|it| self.types.layout(it).is(entity)).collect();
        // Each run remembers where the attribute is in the type that it saw last.
        let start = || (Ok(Run::default()), None);
        let runs = self.par_fold(start, |(outcome, last), instance: Instance<'_>| {
            let kind = instance.kind();
            let (true, Ok(run)) = (is_wanted[kind as usize], &mut *outcome) else {
                return;
            };
            match (attribute, *last) {
                (AttributeKey::Position(at), _) => run.push_row(instance.params().nth(at)),
                (_, Some((seen, place))) if seen == kind => run.push_row(instance.value_at(place)),
                (AttributeKey::Name(name), _) => match instance.place_of(name) {
                    Ok(place) => {
                        *last = Some((kind, place));
                        run.push_row(instance.value_at(place));
                    }
                    Err(error) => *outcome = Err(error),
                },
            }
        });
        let runs = runs.into_iter().map(|(outcome, _)| outcome);
        Ok(join(&runs.collect::<Result<Vec<_>>>()?))
    }
}

fn join(runs: &[Run]) -> Option<Numbers> {
    let has_lists = runs.iter().any(|run| run.has_lists);
    let is_unfit = |run: &Run| run.has_other_values || has_lists && run.has_single_numbers;
    let longest = runs.iter().flat_map(|run| &run.lengths).max();
    let width = longest.filter(|_| has_lists).map_or(1, |&it| it as usize);
    let is_full = |run: &Run| run.values.len() == run.lengths.len().saturating_mul(width);
    let has_gaps = !runs.iter().all(is_full);
    if runs.iter().any(is_unfit) || has_gaps && width > PADDED_WIDTH {
        return None;
    }
    let rows = runs.iter().map(|run| run.lengths.len()).sum();
    let mut values = Vec::with_capacity(rows * width);
    for run in runs {
        let mut rest = &run.values[..];
        for &length in &run.lengths {
            let row;
            (row, rest) = rest.split_at(length as usize);
            values.extend((0..width).map(|at| row.get(at).copied().unwrap_or(f64::NAN)));
        }
    }
    Some(Numbers {
        are_integers: !values.is_empty() && !has_gaps && !runs.iter().any(|run| run.has_reals),
        values,
        rows,
        width: has_lists.then_some(width),
    })
}
