//! `Reading`: the state that all readers of objects share. Readers are lenient: a faulty attribute
//! becomes a warning, and reading goes on.

use std::borrow::Cow;
use std::mem;
use std::sync::Arc;

use foldhash::HashMap;

use super::allowance::Allowance;
use super::faults::{diagnose, is_alike, malformed};
use super::links::{Link, Links, Sources};
use super::nature::{Nature, Natures};
use super::object::{Object, Origin};
use super::{Found, RepresentationContext, Unit};
use crate::mim::{self, Domain, List, View};
use crate::schema::NameKey;
use crate::threads::{self, ParallelIterator};
use crate::{Diagnostic, Error, Instance, InstanceId, Model, Result, Severity, Value};

/// Reads one object, starting from its main instance.
pub(crate) type Gather<'m, T> = fn(&mut Reading<'m>, Instance<'m>) -> Result<T>;

/// The number of objects in one parallel task. It does not depend on the number of threads, so
/// neither do the warnings.
const RUN: usize = crate::limits::tuned(512, 2);
/// The number of objects that an iterator reads ahead.
const BATCH: usize = 16 * RUN;

/// The lookup tables, the budget and the caches for reading, and the warnings of the current
/// object.
pub(crate) struct Reading<'m> {
    model: &'m Model<'m>,
    links: Links,
    pub(crate) allowance: Allowance,
    natures: Natures,
    pub(crate) warnings: Vec<Diagnostic>,
    /// This cache and the next keep only what was read without a warning, so that every object that
    /// uses a faulty unit or context gets the warning.
    pub(super) units: HashMap<Instance<'m>, Unit>,
    pub(super) contexts: HashMap<Instance<'m>, Arc<RepresentationContext>>,
    /// Caches the definition of each occurrence, since an occurrence may have thousands of usages.
    pub(super) bases: HashMap<Instance<'m>, Instance<'m>>,
}

impl<'m> Reading<'m> {
    /// For reading many objects of a model.
    pub(crate) fn for_all(model: &'m Model<'m>) -> Self {
        Self::new(model, Links::for_all(), Allowance::new(model))
    }

    /// For reading the few objects around one instance.
    pub(crate) fn near(instance: Instance<'m>) -> Self {
        let model = instance.model();
        Self::new(model, Links::for_one(), Allowance::new(model))
    }

    fn new(model: &'m Model<'m>, links: Links, allowance: Allowance) -> Self {
        Self {
            model,
            links,
            allowance,
            natures: Natures::default(),
            warnings: Vec::new(),
            units: HashMap::default(),
            contexts: HashMap::default(),
            bases: HashMap::default(),
        }
    }

    /// Reads a single object.
    pub(crate) fn one<T>(instance: Instance<'m>, gather: Gather<'m, T>) -> Result<Found<'m, T>> {
        let mut reading = Self::near(instance);
        let found = reading.find(instance, gather);
        let within_limit = reading.allowance.check();
        within_limit
            .map_err(|it| it.about(instance.id()))
            .and(found)
    }

    /// Reads an object from each instance, in batches. If the budget is exceeded, the iterator
    /// yields one error and ends.
    pub(crate) fn each<T: Send>(
        self,
        instances: impl IntoIterator<Item = Instance<'m>>,
        gather: Gather<'m, T>,
    ) -> impl Iterator<Item = Result<Found<'m, T>>> {
        let mut instances = Some(instances.into_iter());
        let batches = std::iter::from_fn(move || {
            let batch: Vec<_> = instances.as_mut()?.take(BATCH).collect();
            if batch.len() < BATCH {
                instances = None;
            }
            let runs = self.in_runs(&batch, |reading, it| reading.find(it, gather));
            Some(runs.unwrap_or_else(|error| {
                instances = None;
                vec![vec![Err(error)]]
            }))
        });
        batches.flatten().flatten()
    }

    /// Maps the instances in runs of [`RUN`], and returns the results in order. Each run has its
    /// own `Reading`. Only a large model uses threads.
    pub(crate) fn in_runs<T: Send>(
        &self,
        instances: &[Instance<'m>],
        map: impl Fn(&mut Self, Instance<'m>) -> T + Sync,
    ) -> Result<Vec<Vec<T>>> {
        let (model, links, allowance) = (self.model, &self.links, self.allowance.cloner());
        let map = |run: &[Instance<'m>]| {
            let mut reading = Self::new(model, links.clone(), allowance());
            let mut results = Vec::with_capacity(run.len());
            results.extend(
                reading
                    .allowance
                    .bound(run)
                    .map(|&it| map(&mut reading, it)),
            );
            results
        };
        let runs = match instances.len() > RUN && model.arena.is_large() {
            true => threads::chunks(instances, RUN).map(map).collect(),
            false => instances.chunks(RUN).map(map).collect(),
        };
        self.allowance.check().map(|()| runs)
    }

    /// Reads one object, and moves the warnings collected so far into the result.
    pub(crate) fn find<T>(
        &mut self,
        instance: Instance<'m>,
        gather: impl FnOnce(&mut Self, Instance<'m>) -> Result<T>,
    ) -> Result<Found<'m, T>> {
        let object = gather(self, instance).inspect_err(|error| self.pay_for(error));
        let warnings = mem::take(&mut self.warnings);
        Ok(Found {
            instance,
            object: object.map_err(|error| error.about(instance.id()))?,
            warnings,
        })
    }

    /// Charges the budget for an error. The whole record counts, since the message may have been
    /// shortened from a long parameter.
    #[cold]
    fn pay_for(&self, error: &Error) {
        let instance = error.instance().and_then(|id| self.model.get(id));
        let record = instance.map_or(0, |it| it.text().len());
        self.allowance.spend(record + error.to_string().len());
    }

    pub(crate) fn warn(&mut self, instance: Instance<'_>, fault: &str) {
        self.keep::<()>(Err(malformed(instance, fault)));
    }

    /// Returns the value. An error is recorded as a warning, and gives `None`.
    #[inline]
    pub(crate) fn keep<T>(&mut self, result: Result<T>) -> Option<T> {
        result.map_err(|error| self.note(&error)).ok()
    }

    #[cold]
    fn note(&mut self, error: &Error) {
        self.pay_for(error);
        self.warnings.push(diagnose(error, Severity::Warning));
    }

    /// Calls `gather`. If that fails for an instance of an unknown type, records a warning and
    /// returns a blank object whose origin is the instance.
    pub(super) fn or_blank<T: Object>(
        &mut self,
        instance: Instance<'m>,
        gather: Gather<'m, T>,
        blank: fn() -> T,
    ) -> Result<T> {
        match gather(self, instance) {
            Err(error) if !instance.is_known() => {
                self.keep::<()>(Err(error));
                let mut part = blank();
                if let Some(origin) = part.origin_mut() {
                    *origin = Origin::Read(instance.id());
                }
                Ok(part)
            }
            gathered => gathered,
        }
    }

    /// A required string. It is charged to the budget, and an error is passed on.
    #[inline]
    pub(crate) fn required<'t>(&self, result: Result<Cow<'t, str>>) -> Result<Cow<'t, str>> {
        result.inspect(|text| self.allowance.spend(text.len()))
    }

    /// A string that is empty, with a warning, if it cannot be read.
    #[inline]
    pub(crate) fn text(&mut self, result: Result<Cow<'_, str>>) -> String {
        self.optional(result.map(Some)).unwrap_or_default()
    }

    #[inline]
    pub(crate) fn optional(&mut self, result: Result<Option<Cow<'_, str>>>) -> Option<String> {
        let text = self.keep(result)??;
        self.allowance.spend(text.len());
        Some(text.into_owned())
    }

    pub(crate) fn is_named(&self, name: Result<Cow<'_, str>>, prescribed: &str) -> bool {
        self.required(name)
            .is_ok_and(|it| is_alike(&it, prescribed))
    }

    /// The elements of a list that can be read. Each other element gets a warning.
    pub(crate) fn elements<T: Domain<'m>>(&mut self, list: Result<List<'m, T>>) -> Vec<T> {
        let elements = self.keep(list).into_iter().flatten();
        let elements: Vec<T> = elements.filter_map(|it| self.keep(it)).collect();
        self.allowance.spend(size_of_val(&*elements));
        elements
    }

    /// Calls `gather` on each instance in a list attribute. An element that fails gets a warning.
    pub(crate) fn each_of<T>(
        &mut self,
        owner: Instance<'m>,
        attribute: &str,
        gather: Gather<'m, T>,
    ) -> Vec<T> {
        let Some(elements) = owner.attribute(attribute).ok().and_then(|it| it.as_list()) else {
            self.warn(owner, &format!("`{attribute}`: expected a list"));
            return Vec::new();
        };
        let count = elements.clone().count();
        self.allowance.spend(count * size_of::<T>());
        let one = |element: Value<'m>| {
            if self.allowance.is_overdrawn() {
                return None;
            }
            let instance = element.as_instance().ok_or_else(|| {
                let fault = format!("`{attribute}`: {element} is not an instance in the file");
                malformed(owner, &fault)
            });
            let gathered = instance.and_then(|instance| gather(self, instance));
            self.keep(gathered)
        };
        // Allocate exactly: most lists have one element, and `T` may be large.
        let mut all = Vec::with_capacity(count);
        all.extend(elements.filter_map(one));
        all
    }

    /// The `items` of an assignment, whichever subtype declares them.
    pub(crate) fn items(&mut self, assignment: Instance<'m>) -> Vec<InstanceId> {
        self.each_of(assignment, "items", |_, item| Ok(item.id()))
    }

    /// The instances that refer to `target` in the link's attribute, in file order.
    #[inline]
    pub(crate) fn linked(&self, link: Link, target: Instance<'m>) -> Sources<'m> {
        match self.allowance.is_overdrawn() {
            true => Sources::new(),
            false => self.links.sources(link, target, &self.allowance),
        }
    }

    /// Like [`linked`](Self::linked), but returns views.
    pub(crate) fn sources<V: View<'m>>(
        &self,
        link: Link,
        target: Instance<'m>,
    ) -> impl Iterator<Item = V> + use<'m, V> {
        let sources = self.linked(link, target).into_iter();
        sources.filter_map(Instance::cast)
    }

    /// The instance that holds an attribute on behalf of `owner`, such as its `id_attribute`. If
    /// there are several, this warns and returns the first.
    #[inline]
    pub(crate) fn carrier<V: View<'m>>(&mut self, link: Link, owner: Instance<'m>) -> Option<V> {
        if self.links.is_unused(link) {
            return None;
        }
        let mut carriers = self.sources::<V>(link, owner);
        let first = carriers.next()?;
        if carriers.next().is_some() {
            let entity = V::declaration();
            self.warn(
                owner,
                &format!("has more than one {entity:?}, and the first counts"),
            );
        }
        Some(first)
    }

    pub(crate) fn id_of(&mut self, owner: Instance<'m>) -> Option<String> {
        let carrier: mim::IdAttribute = self.carrier(Link::ID, owner)?;
        self.optional(carrier.attribute_value().map(Some))
    }

    pub(crate) fn name_of(&mut self, owner: Instance<'m>) -> Option<String> {
        let carrier: mim::NameAttribute = self.carrier(Link::NAME, owner)?;
        self.optional(carrier.attribute_value().map(Some))
    }

    pub(crate) fn description_of(&mut self, owner: Instance<'m>) -> Option<String> {
        let carrier: mim::DescriptionAttribute = self.carrier(Link::DESCRIPTION, owner)?;
        self.optional(carrier.attribute_value().map(Some))
    }

    pub(crate) fn role_of(&mut self, owner: Instance<'m>) -> Option<String> {
        let carrier: mim::RoleAssociation = self.carrier(Link::ROLE, owner)?;
        self.optional(carrier.role().and_then(|role| role.name()).map(Some))
    }
}

impl Reading<'_> {
    /// The name of the context of a product definition.
    pub(super) fn context<'m>(&self, definition: Instance<'m>) -> Option<Cow<'m, str>> {
        let definition = definition.cast::<mim::ProductDefinition>()?;
        let name = definition.frame_of_reference().and_then(|it| it.name());
        self.required(name).ok()
    }

    pub(super) fn nature(&self, definition: Instance<'_>) -> Nature {
        let [owner, attribute] = const {
            [
                NameKey::of("product_definition"),
                NameKey::of("frame_of_reference"),
            ]
        };
        let frame = definition
            .attribute_value(owner, attribute)
            .and_then(|it| it.as_instance());
        let Some(slot) = frame.map(Instance::slot) else {
            return Nature::Part;
        };
        let recent = &self.natures.0[slot as usize % self.natures.0.len()];
        let known = recent.get().filter(|it| it.0 == slot);
        let by_name = || Nature::named(&self.context(definition).unwrap_or_default());
        let nature = known.map_or_else(by_name, |it| it.1);
        recent.set(Some((slot, nature)));
        nature
    }
}
