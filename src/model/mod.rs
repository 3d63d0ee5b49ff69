//! The arena of instances, and the handles that read and edit it.

mod anchor;
mod arena;
mod bits;
mod edit;
mod header;
mod header_edit;
pub(crate) mod header_shape;
mod ids;
mod indexes;
mod instance;
mod keywords;
mod layout;
pub(crate) mod misnumbered;
mod named;
mod numbers;
mod outline;
mod reals;
mod resolve;
mod schema_names;
mod schemas;
mod sink;
mod value;
mod walk;

use std::fmt;

use encoding_rs::Encoding;
use indexmap::IndexMap;

pub use anchor::{Anchor, ExternalReference};
pub(crate) use arena::{Arena, CHUNK_SPAN, Chunk, Entry, Patch};
pub(crate) use bits::BitSet;
pub use edit::AttributeKey;
pub(crate) use edit::splice;
pub use header::Header;
pub use instance::{Instance, Part};
pub(crate) use keywords::Keywords;
pub(crate) use layout::{Layout, Place, Types};
pub use numbers::Numbers;
pub use outline::DataSection;
pub(crate) use outline::{HeaderEntity, Outline, Scope};
pub(crate) use schemas::Schemas;
pub use sink::Sink;
pub(crate) use sink::{Destination, Transaction};
pub use value::{Value, Values};

use crate::diagnostic::{Diagnostic, Error, ErrorKind, InstanceId, Result};
use crate::limits::Limits;
use crate::schema::{NameKey, Schema};
use crate::source::{Container, Source};
use crate::syntax::Level;
use crate::threads::{self, IndexedParallelIterator, ParallelIterator};

/// A loaded file: its header, and its instances with their references resolved.
///
/// It keeps the text of the file, or with [`parse`](crate::parse) borrows it, and decodes values
/// on demand. A clone copies everything except borrowed text.
///
/// ```
/// let text = "ISO-10303-21; HEADER; ENDSEC; DATA;
///     #1=CARTESIAN_POINT('origin',(0.,0.,0.)); #2=VERTEX_POINT('',#1);
///     ENDSEC; END-ISO-10303-21;";
/// let model = part21::parse(text.as_bytes())?;
/// let point = model.instance(1)?;
/// assert_eq!(point.params().next().and_then(|name| name.as_string()).unwrap(), "origin");
/// assert_eq!(point.referrers().next().unwrap().type_name(), "VERTEX_POINT");
/// # Ok::<(), part21::Error>(())
/// ```
#[derive(Clone)]
pub struct Model<'source> {
    pub(crate) source: Source<'source>,
    pub(crate) encoding: &'static Encoding,
    pub(crate) limits: Limits,
    pub(crate) outline: Outline,
    pub(crate) arena: Arena,
    pub(crate) types: Types,
    pub(crate) diagnostics: Vec<Diagnostic>,
    pub(crate) edits: edit::Edits,
    /// Whether it holds only the current instance of a stream.
    pub(crate) is_streamed: bool,
    ids: ids::IdIndex,
    indexes: indexes::Indexes,
}

impl<'source> Model<'source> {
    pub(crate) fn without_instances(
        source: Source<'source>,
        schemas: Schemas,
        limits: Limits,
    ) -> Self {
        Self {
            source,
            encoding: encoding_rs::UTF_8,
            limits,
            outline: Outline::default(),
            arena: Arena::default(),
            types: Types::new(schemas),
            diagnostics: Vec::new(),
            edits: edit::Edits::default(),
            is_streamed: false,
            ids: ids::IdIndex::default(),
            indexes: indexes::Indexes::default(),
        }
    }

    /// Detaches the model from the slice that it borrows or the file that it maps, by copying the
    /// text. Text that the model already owns is not copied, and nothing is parsed again.
    ///
    /// ```
    /// let bytes = std::fs::read("test-data/bracket.stp")?;
    /// let model: part21::Model<'static> = part21::parse(&bytes)?.into_owned();
    /// drop(bytes);
    /// assert_eq!(model.header().name(), "bracket.stp");
    /// # Ok::<(), part21::Error>(())
    /// ```
    pub fn into_owned(self) -> Model<'static> {
        Model {
            source: self.source.into_owned(),
            encoding: self.encoding,
            limits: self.limits,
            outline: self.outline,
            arena: self.arena,
            types: self.types,
            diagnostics: self.diagnostics,
            edits: self.edits,
            is_streamed: self.is_streamed,
            ids: self.ids,
            indexes: self.indexes,
        }
    }

    /// The number of instances.
    pub fn len(&self) -> usize {
        self.arena.slot_count() as usize - self.arena.removed
    }

    /// Whether there is no instance.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The instance with that number, if there is one.
    ///
    /// ```
    /// let model = part21::open("test-data/bracket.stp")?;
    /// assert_eq!(model.get(22).unwrap().to_string(), "#22=DIRECTION('',(0.,0.,1.));");
    /// assert!(model.get(13).is_none());
    /// # Ok::<(), part21::Error>(())
    /// ```
    pub fn get(&self, id: impl Into<InstanceId>) -> Option<Instance<'_>> {
        Some(self.at(self.ids.find(id.into().0)?)).filter(|instance| !instance.is_removed())
    }

    /// Like [`get`](Self::get), for when the instance has to be there.
    ///
    /// # Errors
    /// [`ErrorKind::NotFound`], with a message that names the number.
    pub fn instance(&self, id: impl Into<InstanceId>) -> Result<Instance<'_>> {
        let id = id.into();
        let missing = || Error::new(ErrorKind::NotFound, format!("there is no instance {id}"));
        self.get(id).ok_or_else(|| missing().about(id))
    }

    /// The instance in a slot. Slots count from 0 in file order, and removal leaves them empty.
    #[inline]
    pub(crate) fn at(&self, slot: u32) -> Instance<'_> {
        let chunk = self.arena.chunk_of(slot);
        Instance::new(self, chunk, slot - chunk.first_slot)
    }

    pub(crate) fn instances_in<'m>(
        &'m self,
        chunk: &'m Chunk,
    ) -> impl Iterator<Item = Instance<'m>> + Clone {
        let instances =
            (0..chunk.entries.len() as u32).map(|index| Instance::new(self, chunk, index));
        instances.filter(|instance| !instance.is_removed())
    }

    /// All instances, in file order.
    ///
    /// ```
    /// let model = part21::open("test-data/bracket.stp")?;
    /// assert_eq!(model.instances().filter(|it| it.is_complex()).count(), 3);
    /// # Ok::<(), part21::Error>(())
    /// ```
    pub fn instances(&self) -> impl Iterator<Item = Instance<'_>> + Clone {
        self.arena
            .chunks
            .iter()
            .flat_map(|chunk| self.instances_in(chunk))
    }

    /// All instances, as a parallel iterator of rayon 1. Collecting it keeps the file order.
    ///
    /// ```
    /// use rayon::prelude::*;
    /// let model = part21::open("test-data/bracket.stp")?;
    /// let points = model.par_instances().filter(|it| it.is_a("cartesian_point"));
    /// assert_eq!(points.count(), 4);
    /// # Ok::<(), part21::Error>(())
    /// ```
    pub fn par_instances(&self) -> impl ParallelIterator<Item = Instance<'_>> {
        let instances = threads::iter(0..self.arena.slot_count()).map(|slot| self.at(slot));
        instances.filter(|instance| !instance.is_removed())
    }

    /// The instances of an entity, in file order. This includes subtypes that the dictionary
    /// knows, short names, and complex instances with such a part. The name may be in any case.
    ///
    /// ```
    /// let model = part21::open("test-data/bracket.stp")?;
    /// let units: Vec<u64> = model.instances_of("named_unit").map(|it| it.id().get()).collect();
    /// assert_eq!(units, [11, 12]);
    /// # Ok::<(), part21::Error>(())
    /// ```
    pub fn instances_of(
        &self,
        entity: &str,
    ) -> impl Iterator<Item = Instance<'_>> + Clone + use<'_, 'source> {
        self.instances_of_key(self.types.schemas.key(entity))
    }

    pub(crate) fn instances_of_key(
        &self,
        entity: NameKey,
    ) -> impl Iterator<Item = Instance<'_>> + Clone + use<'_, 'source> {
        let slots = self.slots_where(|layout| layout.is(entity));
        slots
            .into_iter()
            .map(|slot| self.at(slot))
            .filter(|instance| !instance.is_removed())
    }

    /// Folds runs of instances in parallel, each from a new `start`, and gives the results in
    /// file order for the caller to combine. The runs do not depend on the number of threads.
    ///
    /// ```
    /// # let model = part21::parse(b"ISO-10303-21;DATA;#1=A(1.5);#2=B(2);ENDSEC;END-ISO-10303-21;")?;
    /// let runs = model.par_fold(Vec::new, |numbers, instance| {
    ///     numbers.extend(instance.params().filter_map(|value| value.as_real()));
    /// });
    /// assert_eq!(runs.concat(), [1.5, 2.0]);
    /// # Ok::<(), part21::Error>(())
    /// ```
    pub fn par_fold<'m, T: Send>(
        &'m self,
        start: impl Fn() -> T + Sync,
        fold: impl Fn(&mut T, Instance<'m>) + Sync,
    ) -> Vec<T> {
        self.map_chunks(|chunk| {
            let mut state = start();
            self.instances_in(chunk)
                .for_each(|instance| fold(&mut state, instance));
            state
        })
    }

    /// Maps each chunk, in parallel unless the model is small.
    pub(crate) fn map_chunks<'m, T: Send>(&'m self, map: impl Fn(&'m Chunk) -> T + Sync) -> Vec<T> {
        match self.arena.is_large() {
            true => threads::iter(&self.arena.chunks)
                .with_max_len(2)
                .map(&map)
                .collect(),
            false => self.arena.chunks.iter().map(map).collect(),
        }
    }

    /// How many references there are among the parameters of all instances.
    pub fn reference_count(&self) -> u64 {
        let count = |chunk: &Chunk| match chunk.references {
            Some(count) => count,
            None => self
                .instances_in(chunk)
                .map(|i| i.reference_values().count() as u64)
                .sum(),
        };
        self.arena.chunks.iter().map(count).sum()
    }

    /// Each [type name](Instance::type_name) with its number of instances, the most frequent first.
    ///
    /// ```
    /// let model = part21::open("test-data/bracket.stp")?;
    /// assert_eq!(model.type_counts()[0], ("CARTESIAN_POINT", 4));
    /// # Ok::<(), part21::Error>(())
    /// ```
    pub fn type_counts(&self) -> Vec<(&str, usize)> {
        let mut counts = IndexMap::<&str, usize>::new();
        for (kind, count) in self
            .counts_by_kind()
            .into_iter()
            .enumerate()
            .filter(|(_, n)| *n > 0)
        {
            *counts
                .entry(&self.types.layout(kind as u32).name)
                .or_default() += count;
        }
        counts.sort_unstable_by(|a, a_count, b, b_count| (b_count, a).cmp(&(a_count, b)));
        counts.into_iter().collect()
    }

    /// The header, with the anchors and external references.
    pub fn header(&self) -> &Header {
        &self.outline.header
    }

    /// The DATA sections, in file order.
    pub fn sections(&self) -> &[DataSection] {
        &self.outline.sections
    }

    /// The instance that owns a scope, even if it was removed. `None` if its record is damaged.
    pub(crate) fn scope_owner(&self, scope: &Scope) -> Option<Instance<'_>> {
        let slot = self
            .arena
            .first_slot_from(scope.closing.end, self.edits.loaded_slots);
        (scope.has_record && slot < self.edits.loaded_slots).then(|| self.at(slot))
    }

    /// The lowest implementation level that allows the model's instances, sections and signatures.
    pub(crate) fn needed_level(&self) -> Level {
        let is_named = self.sections().iter().any(|section| section.name.is_some());
        let is_signed = !self.outline.signatures.is_empty();
        let needs = [
            self.outline.needed_level,
            is_named.then_some(Level::Edition2),
            is_signed.then_some(Level::Edition3),
        ];
        needs.into_iter().flatten().max().unwrap_or(Level::Edition1)
    }

    /// The Base64 content of each SIGNATURE section. Signatures are not verified.
    pub fn signatures(&self) -> impl Iterator<Item = &str> {
        self.outline.signatures.iter().map(String::as_str)
    }

    /// What reading found, in file order. Errors are among them only after
    /// [`Reader::recover`](crate::Reader::recover).
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// How the file was compressed.
    pub fn container(&self) -> Container {
        self.source.container
    }

    /// The dictionary that gives instances their types: the bound one, or else the built-in one.
    pub fn schema(&self) -> &Schema {
        self.types.schemas.first()
    }

    /// Binds a schema, replacing any earlier one. Entities that it lacks are still found in the
    /// built-in one.
    ///
    /// ```
    /// let express = "SCHEMA shop; ENTITY bolt; size : REAL; END_ENTITY; END_SCHEMA;";
    /// let schema = part21::Schema::parse(express)?;
    /// let mut model = part21::parse(b"ISO-10303-21;DATA;#1=BOLT(8.);ENDSEC;END-ISO-10303-21;")?;
    /// model.set_schema(&schema);
    /// assert_eq!(model.instance(1)?.attribute("size")?.as_real(), Some(8.0));
    /// # Ok::<(), part21::Error>(())
    /// ```
    pub fn set_schema(&mut self, schema: &Schema) {
        self.types.bind(schema.clone());
    }
}

impl fmt::Debug for Model<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut debug = f.debug_struct("Model");
        debug
            .field("instances", &self.len())
            .field("diagnostics", &self.diagnostics);
        debug.finish_non_exhaustive()
    }
}
