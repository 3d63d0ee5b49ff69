//! Reading objects from files as exporters write them: what is amiss is noted, and reading goes on.

use std::borrow::Cow;
use std::mem;

use foldhash::HashMap;
use rayon::prelude::*;

use super::links::{Link, Links};
use super::object::{Object, Origin};
use super::occurrence::context::Natures;
use super::{Found, RepresentationContext, Unit};
use crate::mim::{self, Domain, List, View};
use crate::schema::NameKey;
use crate::{Code, Diagnostic, Error, ErrorKind, Instance, InstanceId, Result, Sink, Value};

pub(super) type Gather<'m, T> = fn(&mut Reading<'m>, Instance<'m>) -> Result<T>;

/// Objects that one task reads. The runs, and so the warnings, are the same for any number of threads.
const RUN: usize = 512;
/// Objects that are read ahead of the caller.
const BATCH: usize = 16 * RUN;

pub(super) struct Reading<'m> {
    pub(super) links: Links,
    pub(super) natures: Natures,
    pub(super) warnings: Vec<Diagnostic>,
    pub(super) units: HashMap<Instance<'m>, Unit>,
    pub(super) contexts: HashMap<Instance<'m>, RepresentationContext>,
}

impl<'m> Reading<'m> {
    pub(super) fn for_all() -> Self {
        Self::new(Links::for_all())
    }

    fn new(links: Links) -> Self {
        Self {
            links,
            natures: Natures::default(),
            warnings: Vec::new(),
            units: HashMap::default(),
            contexts: HashMap::default(),
        }
    }

    pub(super) fn one<T>(instance: Instance<'m>, gather: Gather<'m, T>) -> Result<Found<'m, T>> {
        Self::new(Links::for_one()).find(instance, gather)
    }

    pub(super) fn each<T: Send>(
        mut instances: impl Iterator<Item = Instance<'m>>,
        gather: Gather<'m, T>,
    ) -> impl Iterator<Item = Result<Found<'m, T>>> {
        let reading = Self::for_all();
        let batches = std::iter::from_fn(move || {
            let batch: Vec<_> = instances.by_ref().take(BATCH).collect();
            let runs = reading.in_runs(&batch, |reading, run| -> Vec<_> {
                run.iter().map(|&it| reading.find(it, gather)).collect()
            });
            Some(runs).filter(|it| !it.is_empty())
        });
        batches.flatten().flatten()
    }

    /// Maps runs of instances in order, each with a reading of its own. A small model starts no
    /// threads.
    pub(super) fn in_runs<T: Send>(
        &self,
        instances: &[Instance<'m>],
        map: impl Fn(&mut Self, &[Instance<'m>]) -> T + Sync,
    ) -> Vec<T> {
        let links = &self.links;
        let map = |run| map(&mut Self::new(links.clone()), run);
        match instances.len() > RUN && instances[0].model().arena.is_large() {
            true => instances.par_chunks(RUN).map(map).collect(),
            false => instances.chunks(RUN).map(map).collect(),
        }
    }

    pub(super) fn find<T>(
        &mut self,
        instance: Instance<'m>,
        gather: Gather<'m, T>,
    ) -> Result<Found<'m, T>> {
        let object = gather(self, instance).map_err(|error| error.about(instance.id()));
        let warnings = mem::take(&mut self.warnings);
        object.map(|object| Found {
            instance,
            object,
            warnings,
        })
    }

    pub(super) fn warn(&mut self, instance: Instance<'_>, fault: &str) {
        self.keep::<()>(Err(malformed(instance, fault)));
    }

    /// The value, or else a warning.
    pub(super) fn keep<T>(&mut self, result: Result<T>) -> Option<T> {
        let note = |error: Error| {
            let warning = Diagnostic::warning(Code::MODULE_MAPPING, error.to_string());
            self.warnings.push(warning.about(error.instance()));
        };
        result.map_err(note).ok()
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

    pub(super) fn text(&mut self, result: Result<Cow<'_, str>>) -> String {
        self.keep(result).unwrap_or_default().into_owned()
    }

    pub(super) fn optional(&mut self, result: Result<Option<Cow<'_, str>>>) -> Option<String> {
        self.keep(result).flatten().map(Cow::into_owned)
    }

    /// The elements that can be read.
    pub(super) fn elements<T: Domain<'m>>(&mut self, list: Result<List<'m, T>>) -> Vec<T> {
        let elements = self.keep(list).into_iter().flatten();
        elements.filter_map(|it| self.keep(it)).collect()
    }

    /// Gathers each instance that an attribute lists, whatever its type.
    pub(super) fn each_of<T>(
        &mut self,
        owner: Instance<'m>,
        attribute: &str,
        gather: Gather<'m, T>,
    ) -> Vec<T> {
        let Some(elements) = owner.attribute(attribute).ok().and_then(|it| it.as_list()) else {
            self.warn(owner, &format!("`{attribute}`: expected a list"));
            return Vec::new();
        };
        let one = |element: Value<'m>| {
            let instance = element.as_instance().ok_or_else(|| {
                let fault = format!("`{attribute}`: {element} is not an instance in the file");
                malformed(owner, &fault)
            });
            let gathered = instance.and_then(|instance| gather(self, instance));
            self.keep(gathered)
        };
        // Most lists have one element, and what is gathered is large.
        let mut all = Vec::with_capacity(elements.clone().count());
        all.extend(elements.filter_map(one));
        all
    }

    /// The `items` of an assignment, whichever subtype declares them.
    pub(super) fn items(&mut self, assignment: Instance<'m>) -> Vec<InstanceId> {
        self.each_of(assignment, "items", |_, item| Ok(item.id()))
    }

    pub(super) fn sources<V: View<'m>>(
        &self,
        link: Link,
        target: Instance<'m>,
    ) -> impl Iterator<Item = V> + use<'m, V> {
        let sources = self.links.sources(link, target).into_iter();
        sources.filter_map(Instance::cast)
    }

    /// The one instance that carries an attribute for its owner.
    #[inline]
    pub(super) fn carrier<V: View<'m>>(&mut self, link: Link, owner: Instance<'m>) -> Option<V> {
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

    pub(super) fn id_of(&mut self, owner: Instance<'m>) -> Option<String> {
        let carrier: mim::IdAttribute = self.carrier(Link::ID, owner)?;
        self.optional(carrier.attribute_value().map(Some))
    }

    pub(super) fn name_of(&mut self, owner: Instance<'m>) -> Option<String> {
        let carrier: mim::NameAttribute = self.carrier(Link::NAME, owner)?;
        self.optional(carrier.attribute_value().map(Some))
    }

    pub(super) fn description_of(&mut self, owner: Instance<'m>) -> Option<String> {
        let carrier: mim::DescriptionAttribute = self.carrier(Link::DESCRIPTION, owner)?;
        self.optional(carrier.attribute_value().map(Some))
    }

    pub(super) fn role_of(&mut self, owner: Instance<'m>) -> Option<String> {
        let carrier: mim::RoleAssociation = self.carrier(Link::ROLE, owner)?;
        self.optional(carrier.role().and_then(|role| role.name()).map(Some))
    }
}

pub(super) fn malformed(instance: Instance<'_>, fault: &str) -> Error {
    let message = format!("{} {}: {fault}", instance.id(), instance.type_name());
    Error::new(ErrorKind::InvalidInstance, message).about(instance.id())
}

pub(super) fn expect<'m, V: View<'m>>(instance: Instance<'m>) -> Result<V> {
    instance.cast().ok_or_else(|| {
        let fault = match (V::declaration(), instance.is_known()) {
            (entity, true) => format!("expected {entity:?}"),
            (entity, false) => format!("its schema must be bound to read it as {entity:?}"),
        };
        malformed(instance, &fault)
    })
}

/// The instance that an attribute names, whatever its type. `V` declares the attribute.
#[inline(always)]
pub(super) fn target<'m, V: View<'m>>(view: V, attribute: &str) -> Result<Instance<'m>> {
    let instance = view.handle().instance();
    let value = instance.slot_value(V::declaration().name.key, NameKey::of(attribute));
    value
        .and_then(Value::as_instance)
        .ok_or_else(|| no_target(instance, attribute, value))
}

#[cold]
fn no_target(instance: Instance<'_>, attribute: &str, value: Option<Value<'_>>) -> Error {
    let found = value.map_or("too few parameters".into(), |it| it.to_string());
    malformed(
        instance,
        &format!("`{attribute}`: expected an instance in the file, found {found}"),
    )
}

/// Whether a name is one that a mapping prescribes. Exporters differ in case and padding.
pub(super) fn is_named(name: Result<Cow<'_, str>>, prescribed: &str) -> bool {
    name.is_ok_and(|name| name.trim().eq_ignore_ascii_case(prescribed))
}

/// Writes the instances that carry an attribute for their owner.
pub(super) trait Carriers: Sink + Sized {
    fn add_id(&mut self, owner: InstanceId, id: Option<&str>) -> Result<()> {
        let carrier = |id| {
            mim::IdAttribute::builder()
                .attribute_value(id)
                .identified_item(owner)
        };
        id.map_or(Ok(()), |id| self.add(carrier(id)).map(drop))
    }

    fn add_name(&mut self, owner: InstanceId, name: Option<&str>) -> Result<()> {
        let carrier = |name| {
            mim::NameAttribute::builder()
                .attribute_value(name)
                .named_item(owner)
        };
        name.map_or(Ok(()), |name| self.add(carrier(name)).map(drop))
    }

    fn add_description(&mut self, owner: InstanceId, text: Option<&str>) -> Result<()> {
        let Some(text) = text else { return Ok(()) };
        let mut carrier = mim::DescriptionAttribute::builder().attribute_value(text);
        self.add(carrier.described_item(owner)).map(drop)
    }

    fn add_role(&mut self, owner: InstanceId, name: Option<&str>) -> Result<()> {
        let Some(name) = name else { return Ok(()) };
        let role = self.add(mim::ObjectRole::builder().name(name))?;
        let association = mim::RoleAssociation::builder()
            .role(role)
            .item_with_role(owner);
        self.add(association).map(drop)
    }
}

impl<S: Sink> Carriers for S {}

/// Refuses what cannot be a set of items, before any instance of the object is written.
pub(super) fn check_items(items: &[InstanceId]) -> Result<()> {
    let mut sorted = items.to_vec();
    sorted.sort_unstable();
    match sorted.windows(2).find(|pair| pair[0] == pair[1]) {
        Some(pair) => Err(Error::invalid_value(format!("{} is listed twice", pair[0]))),
        None if items.is_empty() => Err(Error::invalid_value("an assignment needs an item")),
        None => Ok(()),
    }
}
