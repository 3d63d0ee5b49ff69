//! Reading objects from files as exporters write them: what is amiss is noted, and reading goes on.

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

pub(crate) type Gather<'m, T> = fn(&mut Reading<'m>, Instance<'m>) -> Result<T>;

/// Objects that one task reads. The runs, and so the warnings, are the same for any number of threads.
const RUN: usize = crate::limits::tuned(512, 2);
/// Objects that are read ahead of the caller.
const BATCH: usize = 16 * RUN;

pub(crate) struct Reading<'m> {
    model: &'m Model<'m>,
    links: Links,
    pub(crate) allowance: Allowance,
    natures: Natures,
    pub(crate) warnings: Vec<Diagnostic>,
    /// Only those without a fault, so that each object has the warnings of its parts.
    pub(super) units: HashMap<Instance<'m>, Unit>,
    pub(super) contexts: HashMap<Instance<'m>, Arc<RepresentationContext>>,
    /// The definitions of occurrences, of which one may have thousands of usages.
    pub(super) bases: HashMap<Instance<'m>, Instance<'m>>,
}

impl<'m> Reading<'m> {
    /// For going through a whole model.
    pub(crate) fn for_all(model: &'m Model<'m>) -> Self {
        Self::new(model, Links::for_all(), Allowance::new(model))
    }

    /// For the few objects around an instance.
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

    pub(crate) fn one<T>(instance: Instance<'m>, gather: Gather<'m, T>) -> Result<Found<'m, T>> {
        let mut reading = Self::near(instance);
        let found = reading.find(instance, gather);
        let within_limit = reading.allowance.check();
        within_limit
            .map_err(|it| it.about(instance.id()))
            .and(found)
    }

    /// Past the allowance, one error stands for all that are left.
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

    /// Maps runs of instances in order, each with a reading of its own. A small model starts no
    /// threads.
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

    /// The message may have been cut from a long value of the instance that it is about.
    #[cold]
    fn pay_for(&self, error: &Error) {
        let instance = error.instance().and_then(|id| self.model.get(id));
        let record = instance.map_or(0, |it| it.text().len());
        self.allowance.spend(record + error.to_string().len());
    }

    pub(crate) fn warn(&mut self, instance: Instance<'_>, fault: &str) {
        self.keep::<()>(Err(malformed(instance, fault)));
    }

    /// The value, or else a warning.
    #[inline]
    pub(crate) fn keep<T>(&mut self, result: Result<T>) -> Option<T> {
        result.map_err(|error| self.note(&error)).ok()
    }

    #[cold]
    fn note(&mut self, error: &Error) {
        self.pay_for(error);
        self.warnings.push(diagnose(error, Severity::Warning));
    }

    /// A part of a type that the model does not know keeps its number, and has a warning.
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

    /// A text that the object cannot do without.
    #[inline]
    pub(crate) fn required<'t>(&self, result: Result<Cow<'t, str>>) -> Result<Cow<'t, str>> {
        result.inspect(|text| self.allowance.spend(text.len()))
    }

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

    /// The elements that can be read.
    pub(crate) fn elements<T: Domain<'m>>(&mut self, list: Result<List<'m, T>>) -> Vec<T> {
        let elements = self.keep(list).into_iter().flatten();
        let elements: Vec<T> = elements.filter_map(|it| self.keep(it)).collect();
        self.allowance.spend(size_of_val(&*elements));
        elements
    }

    /// Gathers each instance that an attribute lists, whatever its type.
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
        // Most lists have one element, and what is gathered is large.
        let mut all = Vec::with_capacity(count);
        all.extend(elements.filter_map(one));
        all
    }

    /// The `items` of an assignment, whichever subtype declares them.
    pub(crate) fn items(&mut self, assignment: Instance<'m>) -> Vec<InstanceId> {
        self.each_of(assignment, "items", |_, item| Ok(item.id()))
    }

    /// The instances that name `target` in the link's attribute, in file order.
    #[inline]
    pub(crate) fn linked(&self, link: Link, target: Instance<'m>) -> Sources<'m> {
        match self.allowance.is_overdrawn() {
            true => Sources::new(),
            false => self.links.sources(link, target, &self.allowance),
        }
    }

    /// As [`linked`](Self::linked), as views.
    pub(crate) fn sources<V: View<'m>>(
        &self,
        link: Link,
        target: Instance<'m>,
    ) -> impl Iterator<Item = V> + use<'m, V> {
        let sources = self.linked(link, target).into_iter();
        sources.filter_map(Instance::cast)
    }

    /// The one instance that carries an attribute for its owner.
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
