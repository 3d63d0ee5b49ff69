//! `Found`: an object with the instance that it was read from, and its warnings.

use std::ops::Deref;

use foldhash::HashSet;

use super::faults::diagnose;
use crate::diagnostic::{Locator, Log};
use crate::{Diagnostic, Instance, Model, Result, Severity};

/// An object as read from a model. It dereferences to the object.
#[derive(Clone, Debug)]
pub struct Found<'m, T> {
    pub(super) instance: Instance<'m>,
    pub(super) object: T,
    pub(super) warnings: Vec<Diagnostic>,
}

impl<'m, T> Found<'m, T> {
    /// The main instance of the object, such as the `group` of a [`Group`](super::Group).
    pub fn instance(&self) -> Instance<'m> {
        self.instance
    }

    /// A warning for each attribute that could not be read and is left out or empty, such as a
    /// required name that is `$`.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// The object alone, which outlives the model.
    pub fn into_object(self) -> T {
        self.object
    }
}

impl<T> Deref for Found<'_, T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.object
    }
}

/// Splits the results of `all` or `of` into the objects that could be read, and the errors and
/// warnings. Each diagnostic is listed once, has its line, and counts towards
/// [`Limits::repeats`](crate::Limits::repeats).
///
/// ```
/// use part21::arm;
/// let model = part21::open("test-data/trailer.stp")?;
/// let (groups, diagnostics) = arm::sift(&model, arm::Group::all(&model));
/// assert!(!groups.is_empty() && diagnostics.is_empty());
/// # Ok::<(), part21::Error>(())
/// ```
pub fn sift<'m, T>(
    model: &Model<'_>,
    results: impl IntoIterator<Item = Result<Found<'m, T>>>,
) -> (Vec<Found<'m, T>>, Vec<Diagnostic>) {
    let (mut objects, mut diagnostics) = (Vec::new(), Vec::new());
    for result in results {
        match result {
            Ok(found) => {
                diagnostics.extend_from_slice(&found.warnings);
                objects.push(found);
            }
            Err(error) => diagnostics.push(diagnose(&error, Severity::Error)),
        }
    }
    (objects, locate(model, diagnostics))
}

/// Gives each diagnostic the line of its instance, and removes duplicates. Those arise when several
/// objects share a faulty instance.
pub(crate) fn locate(model: &Model<'_>, diagnostics: Vec<Diagnostic>) -> Vec<Diagnostic> {
    let mut seen = HashSet::default();
    let distinct = diagnostics
        .into_iter()
        .filter(|it| seen.insert((it.instance, it.message.clone())));
    let placed = distinct.map(|it| match it.instance.and_then(|id| model.get(id)) {
        Some(instance) => instance.locate(it),
        None => it,
    });
    let mut diagnostics = Log::merge(model.limits.repeats, placed.collect()).entries;
    Locator::locate_all(&model.source.text, &mut diagnostics);
    diagnostics
}
