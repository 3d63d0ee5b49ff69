//! The answer of `p21 cardinalities`.
//!
//! JSON calls `end` what the table calls `relationship_end`.

use serde::Serialize;

use super::Labels;
use super::answer::{Answer, Inquiry, owned};
use super::sheet::Sheet;
use crate::arm::CardinalityOfRelationship;
use crate::{InstanceId, Model, Result};

/// The cardinalities of a model (ISO/TS 10303-1211).
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Cardinalities {
    /// In file order. An instance that gives both ends is listed twice.
    pub cardinalities: Vec<Cardinality>,
}

/// A [`CardinalityOfRelationship`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Cardinality {
    /// The instance that it was read from.
    pub instance: InstanceId,
    /// `relating` or `related`.
    pub end: String,
    /// The least count, if there is one.
    pub min: Option<i64>,
    /// The greatest count, if there is one.
    pub max: Option<i64>,
    /// The counts, where they are listed one by one.
    pub counts: Option<Vec<i64>>,
    /// The number space, if it is not a space of integers. `min` and `max` are then `None`.
    pub other_space: Option<InstanceId>,
    /// The counts or the space as text for display, such as `[2..3]`.
    pub text: String,
    /// The relationship that it constrains.
    pub relationship: InstanceId,
    /// Its identifier.
    pub id: String,
    /// Its name.
    pub name: String,
    /// Its description.
    pub description: Option<String>,
}

impl Cardinalities {
    /// Reads all cardinalities of a model.
    ///
    /// ```
    /// let model = part21::open("test-data/trailer.stp")?;
    /// let answer = part21::report::Cardinalities::of(&model)?;
    /// let axles = &answer.cardinalities[0];
    /// assert_eq!((&*axles.name, axles.min, axles.max), ("axles per trailer", Some(2), Some(3)));
    /// # Ok::<(), part21::Error>(())
    /// ```
    ///
    /// # Errors
    /// None: a malformed cardinality is reported in the answer's diagnostics.
    pub fn of(model: &Model<'_>) -> Result<Answer<Self>> {
        Inquiry::answer(model, &[CardinalityOfRelationship::ENTITIES], |inquiry| {
            let all = inquiry.read(CardinalityOfRelationship::all(model));
            let all = all.iter().map(|it| Cardinality {
                instance: it.instance().id(),
                end: it.end().to_string(),
                min: it.cardinality().min(),
                max: it.cardinality().max(),
                counts: it.cardinality().counts().map(Vec::from),
                other_space: it.cardinality().other_space(),
                text: it.cardinality().to_string(),
                relationship: it.relationship(),
                id: it.id().into(),
                name: it.name().into(),
                description: owned(it.description()),
            });
            Ok(Self {
                cardinalities: all.collect(),
            })
        })
    }

    /// A row for each cardinality.
    pub fn sheet(&self, model: &Model<'_>) -> Sheet {
        let labels = Labels::new(model);
        let rows = self.cardinalities.iter().map(|it| {
            [
                it.instance.to_string(),
                it.name.clone(),
                it.end.clone(),
                it.text.clone(),
                labels.of(it.relationship),
            ]
        });
        Sheet::new(
            &["instance", "name", "end", "cardinality", "relationship"],
            rows,
        )
    }
}

#[cfg(feature = "import")]
super::tables::table! {
    CARDINALITIES "cardinalities": answers.cardinalities, for it in &cardinalities.cardinalities => {
        instance: Id = it.instance,
        relationship: Id = it.relationship,
        relationship_end: Text = &it.end,
        min: Integer = it.min,
        max: Integer = it.max,
        counts: Integers = it.counts.as_deref(),
        id: Text = &it.id,
        name: Text = &it.name,
        description: Text = it.description.as_ref(),
        other_space: Id = it.other_space,
        text: Text = &it.text,
    }
}
