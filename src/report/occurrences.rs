//! The answer of `p21 occurrences`, and the tables `occurrences` and `products`.
//!
//! JSON calls `of` what the table calls `occurrence_of`.

use serde::Serialize;

use super::answer::{Answer, Inquiry, owned};
use super::sheet::{Sheet, cell};
use super::{Labels, Quantity};
use crate::arm::{Found, OccurrenceKind, ProductOccurrence};
use crate::{InstanceId, Model, Result};

/// The occurrences of a model (ISO/TS 10303-1063).
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Occurrences {
    /// Each occurrence once, however the file encodes it.
    pub occurrences: Vec<Occurrence>,
}

/// A [`ProductOccurrence`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Occurrence {
    /// The instance that it was read from.
    pub instance: InstanceId,
    /// `part` or `function`.
    pub of: &'static str,
    /// `single`, `quantified`, `selected` or `specified`.
    pub kind: String,
    /// The product definition or the specification that it is an occurrence of.
    pub derived_from: Option<InstanceId>,
    /// What `derived_from` is: `definition` or `specification`.
    pub basis: &'static str,
    /// Its identifier.
    pub id: String,
    /// The name of its usage.
    pub name: String,
    /// Its description.
    pub description: Option<String>,
    /// What the assembly calls it, such as `R12`.
    pub reference_designator: Option<String>,
    /// The definition of the assembly that uses it.
    pub assembly: Option<InstanceId>,
    /// Its usage in that assembly.
    pub usage: Option<InstanceId>,
    /// How the file encodes it: `occurrence`, `usage`, `both` or `mapped`.
    pub encoding: String,
    /// For a selected occurrence, the criterion that decides its quantity.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub criterion: Option<Option<String>>,
    /// For a specified occurrence, the usage in the upper assembly.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub upper_usage: Option<InstanceId>,
    /// For a specified occurrence, the usage of the component itself.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub next_usage: Option<InstanceId>,
    /// Its quantity in its assembly. A specified occurrence has none.
    #[serde(flatten)]
    pub quantity: Option<Quantity>,
}

impl Occurrence {
    fn new(it: &Found<'_, ProductOccurrence>) -> Self {
        let (criterion, usages) = match it.kind() {
            OccurrenceKind::Selected { criterion, .. } => (Some(criterion.clone()), None),
            &OccurrenceKind::Specified {
                upper_usage,
                next_usage,
            } => (None, Some((upper_usage, next_usage))),
            _ => (None, None),
        };
        let (upper_usage, next_usage) = usages.unzip();
        Self {
            instance: it.instance().id(),
            of: if it.is_function() { "function" } else { "part" },
            kind: it.kind().to_string(),
            derived_from: it.derived_from(),
            basis: match it.is_specification_based() {
                true => "specification",
                false => "definition",
            },
            id: it.id().into(),
            name: it.name().into(),
            description: owned(it.description()),
            reference_designator: owned(it.reference_designator()),
            assembly: it.assembly(),
            usage: it.usage(),
            encoding: it.encoding().to_string(),
            criterion,
            upper_usage,
            next_usage,
            quantity: it.kind().quantity().as_ref().map(Quantity::new),
        }
    }
}

impl Occurrences {
    /// Reads all occurrences of a model.
    ///
    /// ```
    /// let model = part21::open("test-data/trailer.stp")?;
    /// let answer = part21::report::Occurrences::of(&model)?;
    /// let shims = answer.occurrences.iter().find(|it| it.id == "shims").unwrap();
    /// assert_eq!(shims.kind, "selected");
    /// assert_eq!(shims.quantity.as_ref().unwrap().to_string(), "1 .. 3");
    /// # Ok::<(), part21::Error>(())
    /// ```
    ///
    /// # Errors
    /// None: a malformed occurrence is reported in the answer's diagnostics.
    pub fn of(model: &Model<'_>) -> Result<Answer<Self>> {
        Self::of_source(model.into())
    }

    pub(super) fn of_source(source: super::Source<'_>) -> Result<Answer<Self>> {
        Inquiry::answer(source.model, &[ProductOccurrence::ENTITIES], |inquiry| {
            let all = inquiry.read(ProductOccurrence::all_with(source.model, source.tree));
            let occurrences = all.iter().map(Occurrence::new).collect();
            Ok(Self { occurrences })
        })
    }

    /// A row for each occurrence.
    pub fn sheet(&self, model: &Model<'_>) -> Sheet {
        let labels = Labels::new(model);
        let titles = &[
            "instance",
            "id",
            "name",
            "of",
            "kind",
            "quantity",
            "derived_from",
            "assembly",
            "designator",
        ];
        let rows = self.occurrences.iter().map(|it| {
            [
                it.instance.to_string(),
                it.id.clone(),
                it.name.clone(),
                it.of.into(),
                it.kind.clone(),
                cell(it.quantity.as_ref()),
                cell(it.derived_from.map(|id| labels.of(id))),
                cell(it.assembly.map(|id| labels.of(id))),
                cell(it.reference_designator.as_ref()),
            ]
        });
        Sheet::new(titles, rows)
    }
}

#[cfg(feature = "import")]
super::tables::table! {
    OCCURRENCES "occurrences": answers.occurrences, for it in &occurrences.occurrences => {
        instance: Id = it.instance,
        id: Text = &it.id,
        name: Text = &it.name,
        description: Text = it.description.as_ref(),
        occurrence_of: Text = it.of,
        kind: Text = &it.kind,
        assembly: Id = it.assembly,
        derived_from: Id = it.derived_from,
        usage: Id = it.usage,
        reference_designator: Text = it.reference_designator.as_ref(),
        quantity: Real = it.quantity.as_ref().map(|it| it.min),
        max_quantity: Real = it.quantity.as_ref().and_then(|it| it.max),
        unit: Text = it.quantity.as_ref().and_then(|it| it.unit.as_ref()),
        basis: Text = it.basis,
        encoding: Text = &it.encoding,
        criterion: Text = it.criterion.as_ref().and_then(Option::as_ref),
        upper_usage: Id = it.upper_usage,
        next_usage: Id = it.next_usage,
    }
}

/// Every product definition, for the table `products`.
#[cfg(feature = "import")]
#[derive(Default)]
pub(super) struct Products(Vec<(InstanceId, crate::arm::ProductView)>);

#[cfg(feature = "import")]
impl Products {
    pub(super) fn of(model: &Model<'_>) -> Result<Answer<Self>> {
        use crate::arm::ProductView;
        // The entities of the occurrences, so that both tables share one warning about unknown
        // types.
        Inquiry::answer(model, &[ProductOccurrence::ENTITIES], |inquiry| {
            let all = inquiry.read(ProductView::all(model)).into_iter();
            Ok(Self(
                all.map(|it| (it.instance().id(), it.into_object()))
                    .collect(),
            ))
        })
    }
}

#[cfg(feature = "import")]
super::tables::table! {
    PRODUCTS "products": answers.products, for (instance, it) in {
        // An occurrence may itself be a product definition. It gets a row here only if another
        // occurrence refers to it.
        let occurrences = &answers.occurrences().occurrences;
        let mut unlisted: foldhash::HashSet<_> = occurrences.iter().map(|it| it.instance).collect();
        let joined = occurrences.iter().flat_map(|it| [it.assembly, it.derived_from]);
        joined.flatten().for_each(|it| _ = unlisted.remove(&it));
        products.0.iter().filter(move |(instance, _)| !unlisted.contains(instance))
    } => {
        instance: Id = *instance,
        id: Text = it.id(),
        name: Text = it.name(),
        description: Text = it.description(),
        version: Text = it.version(),
        view_id: Text = it.view(),
        context: Text = it.context(),
        category: Text = it.category(),
        external_files: Texts = it.files(),
    }
}
