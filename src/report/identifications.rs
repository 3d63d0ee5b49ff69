//! The answer of `p21 ids`: the identifiers that are assigned to items.

use serde::Serialize;

use super::Labels;
use super::answer::{Answer, Inquiry, each_or_none, limit_repeats, owned};
use super::sheet::{Sheet, cell};
use crate::arm::{Found, IdentificationAssignment};
use crate::{InstanceId, Model, Result};

/// The identifiers of a model (ISO/TS 10303-1021).
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Identifications {
    /// In file order.
    pub identifications: Vec<Identification>,
}

/// An [`IdentificationAssignment`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Identification {
    /// The instance that it was read from.
    pub instance: InstanceId,
    /// The identifier.
    pub identifier: String,
    /// What kind of identifier it is.
    pub role: String,
    /// Its description.
    pub description: Option<String>,
    /// What it identifies.
    pub items: Vec<InstanceId>,
    /// The names of the organizations within which it applies.
    pub owners: Vec<String>,
    /// The role of each owner, such as `id owner`.
    pub owner_roles: Vec<String>,
}

impl Identifications {
    /// Reads all identifiers of a model, or only those of `item`.
    ///
    /// ```
    /// let model = part21::open("test-data/trailer.stp")?;
    /// let answer = part21::report::Identifications::of(&model, Some("WH-30"))?;
    /// assert_eq!(answer.identifications[0].identifier, "155/80R13");
    /// # Ok::<(), part21::Error>(())
    /// ```
    ///
    /// # Errors
    /// If `item` names nothing, or several products.
    pub fn of(model: &Model<'_>, item: Option<&str>) -> Result<Answer<Self>> {
        Inquiry::answer(model, &[IdentificationAssignment::ENTITIES], |inquiry| {
            Ok(Self::new(match inquiry.item(item)? {
                Some(item) => inquiry.read(IdentificationAssignment::of(item)),
                None => inquiry.read(IdentificationAssignment::all(model)),
            }))
        })
    }

    /// Reads the assignments of one identifier, to find the items that have it.
    ///
    /// ```
    /// let model = part21::open("test-data/trailer.stp")?;
    /// let answer = part21::report::Identifications::named(&model, "INV-0042")?;
    /// assert_eq!(answer.identifications[0].items, [8.into()]);
    /// # Ok::<(), part21::Error>(())
    /// ```
    ///
    /// # Errors
    /// None: a malformed assignment is reported in the answer's diagnostics.
    pub fn named(model: &Model<'_>, identifier: &str) -> Result<Answer<Self>> {
        Inquiry::answer(model, &[IdentificationAssignment::ENTITIES], |inquiry| {
            Ok(Self::new(
                inquiry.read(IdentificationAssignment::named(model, identifier)),
            ))
        })
    }

    fn new(all: Vec<Found<'_, IdentificationAssignment>>) -> Self {
        let all = all.iter().map(|it| Identification {
            instance: it.instance().id(),
            identifier: it.identifier().into(),
            role: it.role().into(),
            description: owned(it.description()),
            items: it.items().into(),
            owners: it.owners().iter().map(ToString::to_string).collect(),
            owner_roles: it.owners().iter().map(|it| it.role().into()).collect(),
        });
        Self {
            identifications: all.collect(),
        }
    }

    /// A row for each item of each identifier.
    ///
    /// # Errors
    /// If the text that the rows repeat exceeds the limit.
    pub fn sheet(&self, model: &Model<'_>) -> Result<Sheet> {
        let repeats = self.identifications.iter().map(|it| {
            let texts = [&it.identifier, &it.role]
                .into_iter()
                .chain(&it.description);
            let size: usize = texts.chain(&it.owners).map(String::len).sum();
            size.saturating_mul(it.items.len().saturating_sub(1))
        });
        limit_repeats(model, repeats)?;
        let labels = &Labels::new(model);
        let titles = &[
            "instance",
            "identifier",
            "role",
            "item",
            "description",
            "owner",
        ];
        let rows = self.identifications.iter().flat_map(|it| {
            each_or_none(&it.items).map(move |item| {
                [
                    it.instance.to_string(),
                    it.identifier.clone(),
                    it.role.clone(),
                    cell(item.map(|&id| labels.of(id))),
                    cell(it.description.as_ref()),
                    it.owners.join("; "),
                ]
            })
        });
        Ok(Sheet::new(titles, rows))
    }
}

#[cfg(feature = "import")]
super::tables::table! {
    IDENTIFICATIONS "identifications": answers.identifications, for (it, item) in {
        let all = identifications.identifications.iter();
        all.flat_map(|it| each_or_none(&it.items).map(move |item| (it, item.copied())))
    } => {
        instance: Id = it.instance,
        identifier: Text = &it.identifier,
        role: Text = &it.role,
        description: Text = it.description.as_ref(),
        item: Id = item,
        item_type: Text = answers.type_of(item),
        owners: Texts = &it.owners[..],
        owner_roles: Texts = &it.owner_roles[..],
    }
}
