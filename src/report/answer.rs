//! [`Answer`], which pairs a result with its diagnostics, and the helpers that gather one.

use std::ops::Deref;

use foldhash::HashSet;
use serde::ser::{Serialize, Serializer};

use super::Source;
use crate::arm::occurrence::item::{ItemFinder, Prefer};
use crate::arm::{self, Found};
use crate::{Code, Diagnostic, Error, ErrorKind, Instance, Model, Result, Severity};

/// A result that was read from a model, with whether it is complete. It dereferences to `T`.
///
/// It serializes with the keys of `T`, followed by `complete` and `not_understood`.
///
/// ```
/// use part21::{Reader, report::PartsList};
///
/// // This file is cut off, so parts may be missing from the list.
/// let model = Reader::new().recover().open("test-data/import-v1/vault/cut.stp")?;
/// assert!(!PartsList::of(&model, None)?.is_complete());
/// # Ok::<(), part21::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Answer<T> {
    found: T,
    diagnostics: Vec<Diagnostic>,
    /// The first error of the load. A record that was skipped may have been part of any answer.
    load_error: Option<Diagnostic>,
}

impl<T> Answer<T> {
    /// Whether the file was read without errors, and everything that affects the answer was
    /// understood.
    pub fn is_complete(&self) -> bool {
        self.load_error.is_none() && self.diagnostics.is_empty()
    }

    /// What was not understood: unknown types, a schema that is not mapped, and malformed objects.
    /// The faults that the load found are in [`Model::diagnostics`].
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// The result, without its diagnostics.
    pub fn into_found(self) -> T {
        self.found
    }
}

impl<T> Deref for Answer<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.found
    }
}

impl<T: Serialize> Serialize for Answer<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(serde::Serialize)]
        struct Keys<'a, T> {
            #[serde(flatten)]
            found: &'a T,
            complete: bool,
            not_understood: Vec<&'a Diagnostic>,
        }
        let keys = Keys {
            found: &self.found,
            complete: self.is_complete(),
            not_understood: self.load_error.iter().chain(&self.diagnostics).collect(),
        };
        keys.serialize(serializer)
    }
}

/// Collects what is not understood while an answer is gathered.
pub(super) struct Inquiry<'m> {
    pub(super) model: &'m Model<'m>,
    diagnostics: Vec<Diagnostic>,
}

impl<'m> Inquiry<'m> {
    /// Runs `gather` and wraps its result. `entities` are those that it reads: an unknown type that
    /// may be a subtype of one gets a warning. If the schema is not mapped, such as IFC, the answer
    /// is empty and its diagnostic says why.
    pub(super) fn answer<T: Default>(
        model: &'m Model<'_>,
        entities: &[&[&str]],
        gather: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<Answer<T>> {
        let missed = arm::unknown::not_understood(model, &entities.concat());
        let is_unmapped = missed.iter().any(|it| it.code() == Code::UNMAPPED_SCHEMA);
        let mut inquiry = Self {
            model,
            diagnostics: missed.into_iter().collect(),
        };
        let found = match is_unmapped {
            true => T::default(),
            false => gather(&mut inquiry)?,
        };
        Ok(inquiry.finish(found))
    }

    /// Turns an error into an empty, incomplete answer, since a table of the import cannot fail.
    #[cfg(feature = "import")]
    pub(super) fn or_empty<T: Default>(
        model: &'m Model<'_>,
        answer: Result<Answer<T>>,
    ) -> Answer<T> {
        answer.unwrap_or_else(|error| {
            let diagnostics = vec![Diagnostic::error(Code::LIMIT, error.to_string())];
            Self { model, diagnostics }.finish(T::default())
        })
    }

    fn finish<T>(mut self, found: T) -> Answer<T> {
        // Objects of two kinds may report the same faulty instance.
        let mut seen = HashSet::default();
        self.diagnostics
            .retain(|it| seen.insert((it.instance, it.message.clone())));
        Answer {
            found,
            diagnostics: self.diagnostics,
            load_error: first_error(self.model.diagnostics()).cloned(),
        }
    }

    pub(super) fn note(&mut self, diagnostics: &[Diagnostic]) {
        self.diagnostics.extend_from_slice(diagnostics);
    }

    /// Keeps the objects that were read, and turns each error into a diagnostic.
    pub(super) fn read<T>(
        &mut self,
        results: impl Iterator<Item = Result<Found<'m, T>>>,
    ) -> Vec<Found<'m, T>> {
        let (objects, diagnostics) = arm::sift(self.model, results);
        self.diagnostics.extend(diagnostics);
        objects
    }

    /// Resolves the `item` argument. Any instance can have properties, groups or identifiers, so a
    /// number is taken as an instance number before it is taken as the id of a product.
    pub(super) fn item(&self, item: Option<&str>) -> Result<Option<Instance<'m>>> {
        let find = |item| ItemFinder::new(self.model).find_preferring(item, Prefer::Number);
        item.map(find).transpose()
    }
}

/// An answer may repeat this many bytes from row to row, whatever the size of the file.
const REPEAT_BASE: usize = 64 << 20;
/// It may repeat this many more for each instance of the file.
const REPEAT_PER_INSTANCE: usize = 1 << 10;

/// Fails if `sizes`, the bytes that rows would repeat, add up to more than the limit. This keeps
/// output linear in the input, for example when a long name is copied into many rows.
pub(super) fn limit_repeats<'m>(
    source: impl Into<Source<'m>>,
    sizes: impl Iterator<Item = usize>,
) -> Result<()> {
    let limit = REPEAT_PER_INSTANCE
        .saturating_mul(source.into().len())
        .saturating_add(REPEAT_BASE);
    if sizes.fold(0, usize::saturating_add) <= limit {
        return Ok(());
    }
    let (mebibytes, each) = (REPEAT_BASE >> 20, REPEAT_PER_INSTANCE);
    let message = format!(
        "the output would repeat more than the limit of {mebibytes} MiB and {each} bytes for each instance"
    );
    Err(Error::new(ErrorKind::Limit, message))
}

/// Each item as `Some`, or one `None` if there are none, so that an empty list still gets a row.
pub(super) fn each_or_none<T>(
    items: impl IntoIterator<Item = T>,
) -> impl Iterator<Item = Option<T>> {
    let mut items = items.into_iter();
    std::iter::once(items.next()).chain(items.map(Some))
}

pub(super) fn owned(text: Option<&str>) -> Option<String> {
    text.map(str::to_owned)
}

pub(crate) fn first_error(diagnostics: &[Diagnostic]) -> Option<&Diagnostic> {
    diagnostics
        .iter()
        .find(|it| it.severity() == Severity::Error)
}
