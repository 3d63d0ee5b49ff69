//! ISO/TS 10303-1211: cardinality of relationship.

use std::fmt;

use super::Found;
use super::faults::{expect, malformed, target, untyped};
use super::object::{object, readers};
use super::reading::Reading;
use crate::mim::{self, ElementarySpaceEnumerators};
use crate::{Error, Instance, InstanceId, Model, Param, Result, Sink};

/// The counts that are allowed.
///
/// ```
/// use part21::arm::Cardinality;
/// assert_eq!(Cardinality::between(2, 3).to_string(), "[2..3]");
/// assert_eq!(Cardinality::at_least(1).to_string(), "[1..*]");
/// assert_eq!(Cardinality::one_of([4, 2]).to_string(), "{2, 4}");
/// assert!(!Cardinality::one_of([2, 4]).admits(3));
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Cardinality(Space);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Space {
    Interval(Option<i64>, Option<i64>),
    /// Ascending and distinct.
    Finite(Vec<i64>),
}

impl Cardinality {
    /// From `min` to `max`, both included.
    pub fn between(min: i64, max: i64) -> Self {
        Self(Space::Interval(Some(min), Some(max)))
    }

    /// `min` or more.
    pub fn at_least(min: i64) -> Self {
        Self(Space::Interval(Some(min), None))
    }

    /// `max` or fewer.
    pub fn at_most(max: i64) -> Self {
        Self(Space::Interval(None, Some(max)))
    }

    /// Any count.
    pub fn any() -> Self {
        Self(Space::Interval(None, None))
    }

    /// Exactly these counts.
    pub fn one_of(counts: impl IntoIterator<Item = i64>) -> Self {
        let mut counts: Vec<i64> = counts.into_iter().collect();
        counts.sort_unstable();
        counts.dedup();
        Self(Space::Finite(counts))
    }

    /// The lowest count, if there is one.
    pub fn min(&self) -> Option<i64> {
        match &self.0 {
            Space::Interval(min, _) => *min,
            Space::Finite(counts) => counts.first().copied(),
        }
    }

    /// The highest count, if there is one.
    pub fn max(&self) -> Option<i64> {
        match &self.0 {
            Space::Interval(_, max) => *max,
            Space::Finite(counts) => counts.last().copied(),
        }
    }

    /// The counts, if they are listed one by one.
    pub fn counts(&self) -> Option<&[i64]> {
        match &self.0 {
            Space::Interval(..) => None,
            Space::Finite(counts) => Some(counts),
        }
    }

    /// Whether the count is allowed.
    pub fn admits(&self, count: i64) -> bool {
        match &self.0 {
            Space::Interval(min, max) => {
                min.is_none_or(|min| min <= count) && max.is_none_or(|max| count <= max)
            }
            Space::Finite(counts) => counts.binary_search(&count).is_ok(),
        }
    }

    fn is_reversed(&self) -> bool {
        self.min()
            .zip(self.max())
            .is_some_and(|(min, max)| min > max)
    }

    fn gather(reading: &Reading<'_>, space: Instance<'_>) -> Result<Self> {
        if let Some(interval) = space.cast::<mim::FiniteIntegerInterval>() {
            Ok(Self::between(interval.min()?, interval.max()?))
        } else if let Some(interval) = space.cast::<mim::IntegerIntervalFromMin>() {
            interval.min().map(Self::at_least)
        } else if let Some(interval) = space.cast::<mim::IntegerIntervalToMax>() {
            interval.max().map(Self::at_most)
        } else if let Some(finite) = space.cast::<mim::FiniteSpace>() {
            let count = |member: Result<crate::Value<'_>>| {
                reading.allowance.spend(size_of::<i64>());
                let member = member?;
                let count = untyped(member).as_integer();
                count.ok_or_else(|| malformed(space, &format!("{member} is not a count")))
            };
            let counts = finite.members()?.iter().map(count);
            counts.collect::<Result<Vec<_>>>().map(Self::one_of)
        } else if let Some(elementary) = space.cast::<mim::ElementarySpace>()
            && elementary.space_id()? == ElementarySpaceEnumerators::Integers
        {
            Ok(Self::any())
        } else {
            Err(malformed(space, "a cardinality needs a space of integers"))
        }
    }

    fn write(&self, sink: &mut impl Sink) -> Result<InstanceId> {
        match self.0 {
            _ if self.is_reversed() => Err(Error::invalid_value(format!(
                "the bounds of {self} are reversed"
            ))),
            Space::Interval(Some(min), Some(max)) => {
                sink.add(mim::FiniteIntegerInterval::builder().min(min).max(max))
            }
            Space::Interval(Some(min), None) => {
                sink.add(mim::IntegerIntervalFromMin::builder().min(min))
            }
            Space::Interval(None, Some(max)) => {
                sink.add(mim::IntegerIntervalToMax::builder().max(max))
            }
            Space::Interval(None, None) => sink.add(
                mim::ElementarySpace::builder().space_id(ElementarySpaceEnumerators::Integers),
            ),
            Space::Finite(ref counts) => {
                let members = counts.iter().map(|&it| Param::typed("MATHS_INTEGER", it));
                sink.add(mim::FiniteSpace::builder().members(members.collect::<Vec<_>>()))
            }
        }
    }
}

/// `[2..3]`, `[1..*]`, or with gaps `{2, 4}`.
impl fmt::Display for Cardinality {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let has_gap = |counts: &[i64]| counts.windows(2).any(|pair| pair[0] + 1 != pair[1]);
        let bound = |bound: Option<i64>| bound.map_or("*".into(), |it| it.to_string());
        f.pad(&match self.counts() {
            Some(counts) if counts.is_empty() || has_gap(counts) => {
                let counts: Vec<String> = counts.iter().map(i64::to_string).collect();
                format!("{{{}}}", counts.join(", "))
            }
            _ => format!("[{}..{}]", bound(self.min()), bound(self.max())),
        })
    }
}

/// The class whose members' links a cardinality counts: the end opposite to where UML draws it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum End {
    /// The whole: "each trailer has two or three axles".
    Relating,
    /// The part: "each axle is on at most one trailer".
    Related,
}

/// `relating` or `related`.
impl fmt::Display for End {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Relating => "relating",
            Self::Related => "related",
        })
    }
}

object! {
    /// How often one member of a class takes part in a relationship between classes.
    ///
    /// It describes the world, and does not constrain the instances of the file.
    #[derive(Eq, Hash)]
    pub struct CardinalityOfRelationship {
        /// Which class it is about.
        end: Copied<End>;
        /// The counts.
        cardinality: Held<Cardinality>;
        /// The relationship between the classes.
        relationship: Copied<InstanceId>;
        /// An identifier, which the module leaves to the writer.
        id, with_id: Text;
        /// A name, which the module leaves to the writer.
        name, with_name: Text;
        /// A description.
        description, with_description: OptionalText;
    }
}

readers!(CardinalityOfRelationship);

impl CardinalityOfRelationship {
    /// With an empty id and name.
    pub fn new(end: End, cardinality: Cardinality, relationship: impl Into<InstanceId>) -> Self {
        Self {
            end,
            cardinality,
            relationship: relationship.into(),
            id: String::new(),
            name: String::new(),
            description: None,
        }
    }

    /// All in a model, in file order. One whose space is not of integers is an error, and the
    /// others follow. One with a negative bound keeps it, and has a warning.
    pub fn all<'m>(model: &'m Model<'_>) -> impl Iterator<Item = Result<Found<'m, Self>>> {
        let contexts = model
            .all::<mim::MathsSpaceContext>()
            .map(|it| it.instance());
        Reading::for_all(model).each(contexts.filter(|&it| end_of(it).is_some()), Self::gather)
    }

    fn gather<'m>(reading: &mut Reading<'m>, instance: Instance<'m>) -> Result<Self> {
        let end = end_of(instance).ok_or_else(|| malformed(instance, "expected a cardinality"))?;
        let view: mim::MathsSpaceContext = expect(instance)?;
        let cardinality = Cardinality::gather(reading, target(view, "abstract_space")?)?;
        if cardinality.is_reversed() {
            return Err(malformed(
                instance,
                &format!("the bounds of {cardinality} are reversed"),
            ));
        }
        if cardinality
            .min()
            .or(cardinality.max())
            .is_some_and(|it| it < 0)
        {
            reading.warn(instance, &format!("{cardinality} has a negative bound"));
        }
        Ok(Self {
            end,
            cardinality,
            relationship: view.physical_space()?.id(),
            id: reading.text(view.id()),
            name: reading.text(view.name()),
            description: reading.optional(view.description()),
        })
    }

    /// Writes the space and the cardinality.
    ///
    /// # Errors
    /// If the lower bound exceeds the upper, or the sink fails.
    pub fn write(&self, sink: &mut impl Sink) -> Result<InstanceId> {
        sink.all_or_none(|sink| {
            let context = mim::MathsSpaceContext::builder()
                .id(self.id())
                .name(self.name())
                .description(self.description())
                .abstract_space(self.cardinality.write(sink)?)
                .physical_space(self.relationship);
            sink.add(match self.end {
                End::Relating => context.with(mim::CardinalityOfRelatingClass::builder()),
                End::Related => context.with(mim::CardinalityOfRelatedClass::builder()),
            })
        })
    }
}

fn end_of(instance: Instance<'_>) -> Option<End> {
    let relating = instance.cast::<mim::CardinalityOfRelatingClass>();
    let related = instance.cast::<mim::CardinalityOfRelatedClass>();
    relating
        .map(|_| End::Relating)
        .or(related.map(|_| End::Related))
}
