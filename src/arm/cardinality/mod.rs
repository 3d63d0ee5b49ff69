//! ISO/TS 10303-1211: cardinality of relationship.

mod other_space;
mod text;

use other_space::OtherSpace;

use super::Found;
use super::faults::{expect, malformed, target, untyped};
use super::object::{object, readers};
use super::reading::Reading;
use super::writing::write_object;
use crate::mim::{self, ElementarySpaceEnumerators};
use crate::{Error, Instance, InstanceId, Model, Param, Result, Sink};

/// The counts that are allowed: a `maths_space`.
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
    Other(Box<OtherSpace>),
}

readers!(Cardinality);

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

    /// The lowest count, if there is one and the space is [of integers](Self::other_space).
    pub fn min(&self) -> Option<i64> {
        match &self.0 {
            Space::Interval(min, _) => *min,
            Space::Finite(counts) => counts.first().copied(),
            Space::Other(_) => None,
        }
    }

    /// The highest count, if there is one and the space is [of integers](Self::other_space).
    pub fn max(&self) -> Option<i64> {
        match &self.0 {
            Space::Interval(_, max) => *max,
            Space::Finite(counts) => counts.last().copied(),
            Space::Other(_) => None,
        }
    }

    /// The counts, if they are listed one by one.
    pub fn counts(&self) -> Option<&[i64]> {
        match &self.0 {
            Space::Interval(..) | Space::Other(_) => None,
            Space::Finite(counts) => Some(counts),
        }
    }

    /// The instance of the space, if it is not a space of integers: an interval of reals, for
    /// example.
    ///
    /// Such a space is legal, but has no [`min`](Self::min), [`max`](Self::max) or
    /// [`counts`](Self::counts). Writing the cardinality refers to this instance.
    pub fn other_space(&self) -> Option<InstanceId> {
        match &self.0 {
            Space::Other(other) => Some(other.instance),
            _ => None,
        }
    }

    /// Whether the count is allowed. A space of reals allows the whole numbers in it.
    pub fn admits(&self, count: i64) -> bool {
        match &self.0 {
            Space::Interval(min, max) => {
                min.is_none_or(|min| min <= count) && max.is_none_or(|max| count <= max)
            }
            Space::Finite(counts) => counts.binary_search(&count).is_ok(),
            Space::Other(other) => other.whole_numbers.admits(count),
        }
    }

    fn check_order(&self) -> Result<()> {
        match self.min().zip(self.max()) {
            Some((min, max)) if min > max => Err(Error::invalid_value(format!(
                "the bounds of {self} are reversed"
            ))),
            _ => Ok(()),
        }
    }

    fn gather<'m>(reading: &mut Reading<'m>, space: Instance<'m>) -> Result<Self> {
        if let Some(interval) = space.cast::<mim::FiniteIntegerInterval>() {
            Ok(Self::between(interval.min()?, interval.max()?))
        } else if let Some(interval) = space.cast::<mim::IntegerIntervalFromMin>() {
            interval.min().map(Self::at_least)
        } else if let Some(interval) = space.cast::<mim::IntegerIntervalToMax>() {
            interval.max().map(Self::at_most)
        } else if let Some(finite) = space.cast::<mim::FiniteSpace>()
            && let Some(counts) = integers(reading, finite)?
        {
            Ok(Self::one_of(counts))
        } else if let Some(elementary) = space.cast::<mim::ElementarySpace>()
            && elementary.space_id()? == ElementarySpaceEnumerators::Integers
        {
            Ok(Self::any())
        } else {
            let other = OtherSpace::gather(reading, space)?;
            Ok(Self(Space::Other(Box::new(other))))
        }
    }

    fn write(&self, sink: &mut impl Sink) -> Result<InstanceId> {
        self.check_order()?;
        match self.0 {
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
            Space::Other(ref other) => Ok(other.instance),
        }
    }
}

/// The members of a finite space, if all of them are integers.
fn integers(reading: &Reading<'_>, space: mim::FiniteSpace<'_>) -> Result<Option<Vec<i64>>> {
    let members = space.members()?.iter();
    let members = members.inspect(|_| reading.allowance.spend(size_of::<i64>()));
    members.map(|it| Ok(untyped(it?).as_integer())).collect()
}

/// Which class of a relationship a cardinality belongs to. It counts the links that each member of
/// that class has. UML draws the same number at the opposite end.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum End {
    /// The whole: "each trailer has two or three axles".
    Relating,
    /// The part: "each axle is on at most one trailer".
    Related,
}

object! {
    /// How often one member of a class takes part in a relationship between classes.
    ///
    /// It describes the world, and does not constrain the instances of the file.
    ///
    /// ```
    /// use part21::arm::{Cardinality, CardinalityOfRelationship, End, IndependentProperty};
    /// let mut model = part21::open("test-data/trailer.stp")?;
    /// let has_wheel = IndependentProperty::new("R-2", "axle has wheel").write(&mut model)?;
    /// let counts = Cardinality::one_of([2, 4]);
    /// let id = CardinalityOfRelationship::new(End::Relating, counts, has_wheel).write(&mut model)?;
    ///
    /// let found = CardinalityOfRelationship::read(model.instance(id)?)?;
    /// assert!(found.cardinality().admits(4) && !found.cardinality().admits(3));
    /// # Ok::<(), part21::Error>(())
    /// ```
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

    /// All cardinalities of a model, in file order. An instance of both entities gives two, one for
    /// each end. A negative bound, or a space that is not of integers, is kept and has a warning. A
    /// malformed one is an `Err`, and the iteration continues.
    pub fn all<'m>(model: &'m Model<'_>) -> impl Iterator<Item = Result<Found<'m, Self>>> {
        let contexts = model.all::<mim::MathsSpaceContext>();
        let cardinalities = contexts
            .map(|it| it.instance())
            .filter(|&it| ends(it).count() > 0);
        let firsts = Reading::for_all(model).each(cardinalities, Self::gather);
        firsts.flat_map(|first| {
            let second = first.as_ref().ok().and_then(|first| {
                let end = ends(first.instance).nth(1)?;
                let mut second = first.clone();
                second.object.end = end;
                Some(Ok(second))
            });
            std::iter::once(first).chain(second)
        })
    }

    /// Reads the cardinality of an instance. If the instance is of both entities, this returns the
    /// relating end, with a warning.
    ///
    /// # Errors
    /// If the instance is of another entity, or lacks an attribute that the object needs.
    pub fn read(instance: Instance<'_>) -> Result<Found<'_, Self>> {
        Reading::one(instance, |reading, instance| {
            if ends(instance).count() > 1 {
                reading.warn(
                    instance,
                    "gives the related end too, which only `all` lists",
                );
            }
            Self::gather(reading, instance)
        })
    }

    fn gather<'m>(reading: &mut Reading<'m>, instance: Instance<'m>) -> Result<Self> {
        let end = ends(instance).next();
        let end = end.ok_or_else(|| malformed(instance, "expected a cardinality"))?;
        let view: mim::MathsSpaceContext = expect(instance)?;
        let cardinality = Cardinality::gather(reading, target(view, "abstract_space")?)?;
        if let Err(fault) = cardinality.check_order() {
            return Err(malformed(instance, &fault.to_string()));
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
    /// No application protocol has the two entities of this module, so they are written whichever
    /// protocol FILE_SCHEMA names. The file then conforms only if it also names
    /// `CARDINALITY_OF_RELATIONSHIP_MIM`. [`write_strict`](Self::write_strict) refuses instead.
    ///
    /// # Errors
    /// If the lower bound exceeds the upper, if a schema is bound that
    /// [does not allow it](crate::arm#schemas), or if the sink fails.
    pub fn write(&self, sink: &mut impl Sink) -> Result<InstanceId> {
        write_object(sink, "a cardinality", |sink| {
            sink.tolerate_missing_entities();
            self.write_strict(sink)
        })
    }

    /// Like [`write`](Self::write), but checks FILE_SCHEMA as the writers of all other objects do.
    ///
    /// # Errors
    /// As for `write`, and if FILE_SCHEMA names only standards that lack the entities.
    pub fn write_strict(&self, sink: &mut impl Sink) -> Result<InstanceId> {
        write_object(sink, "a cardinality", |sink| {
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

fn ends(instance: Instance<'_>) -> impl Iterator<Item = End> {
    let relating = instance.cast::<mim::CardinalityOfRelatingClass>();
    let related = instance.cast::<mim::CardinalityOfRelatedClass>();
    let ends = [
        relating.map(|_| End::Relating),
        related.map(|_| End::Related),
    ];
    ends.into_iter().flatten()
}
