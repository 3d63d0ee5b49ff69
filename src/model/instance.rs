//! The handle of one instance.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::Range;

use smallvec::SmallVec;

use super::layout::Place;
use super::{Chunk, DataSection, Layout, Model, Patch, Value, Values};
use crate::diagnostic::{Diagnostic, Error, ErrorKind, InstanceId, Result};
use crate::schema::NameKey;
use crate::syntax::print::Normalizer;
use crate::syntax::{Param, Record, TapeSlice, ValueKind, WordKind, number, spans};

/// An entity instance of a [`Model`] or a [`Stream`](crate::Stream), of any type.
///
/// It prints as its normalized record, such as `#2=VERTEX_POINT('',#1);`.
///
/// ```
/// let model = part21::open("test-data/bracket.stp")?;
/// let point = model.instance(21)?;
/// assert_eq!(point.type_name(), "CARTESIAN_POINT");
/// assert!(point.is_a("representation_item"));
/// assert_eq!(point.params().nth(1).unwrap().to_string(), "(0.,0.,0.)");
/// # Ok::<(), part21::Error>(())
/// ```
#[derive(Clone, Copy)]
pub struct Instance<'m> {
    model: &'m Model<'m>,
    chunk: &'m Chunk,
    index: u32,
}

impl<'m> Instance<'m> {
    #[inline]
    pub(crate) fn new(model: &'m Model<'m>, chunk: &'m Chunk, index: u32) -> Self {
        Self {
            model,
            chunk,
            index,
        }
    }

    /// Its number in the file.
    #[inline]
    pub fn id(self) -> InstanceId {
        InstanceId(self.chunk.id(self.index))
    }

    #[inline]
    pub(crate) fn model(self) -> &'m Model<'m> {
        self.model
    }

    /// Its dense index in the model, in file order.
    #[inline]
    pub(crate) fn slot(self) -> u32 {
        self.chunk.first_slot + self.index
    }

    /// The index of its interned type.
    #[inline]
    pub(crate) fn kind(self) -> u32 {
        self.chunk.kind(self.index)
    }

    #[inline]
    pub(crate) fn layout(self) -> &'m Layout {
        self.model.types.layout(self.kind())
    }

    #[inline]
    pub(crate) fn is_removed(self) -> bool {
        self.chunk.is_removed(self.index)
    }

    #[inline]
    pub(crate) fn tape(self) -> TapeSlice<'m> {
        self.chunk.tape(self.index, &self.model.source.text)
    }

    pub(crate) fn patch(self) -> Option<&'m Patch> {
        self.chunk.patch_of(self.index)
    }

    /// Where it starts in the source, unless it was added.
    pub(crate) fn offset(self) -> Option<usize> {
        let is_added = self.patch().is_some_and(|patch| patch.source_length == 0);
        (!is_added).then(|| self.chunk.offset(self.index))
    }

    /// Its conforming text: as in the source, unless it was repaired or edited.
    pub(crate) fn text(self) -> &'m [u8] {
        let text = self.tape().text;
        &text[..spans::statement_length(text)]
    }

    pub(crate) fn source_span(self) -> Option<Range<usize>> {
        let length = self
            .patch()
            .map_or_else(|| self.text().len(), |patch| patch.source_length);
        self.offset().map(|start| start..start + length)
    }

    /// Gives a diagnostic this instance's number, file and offset. A `Locator` then finds its line.
    pub(crate) fn locate(self, mut diagnostic: Diagnostic) -> Diagnostic {
        diagnostic.offset = self.offset().map(|offset| offset as u64);
        diagnostic.file = self.model.source.path.clone();
        diagnostic.about(self.id())
    }

    /// The name of its entity, in upper case. A short name that the dictionary knows is expanded.
    /// For a complex instance, the names of its parts are sorted and joined by `+`.
    pub fn type_name(self) -> &'m str {
        &self.layout().name
    }

    /// Whether it is written as a list of parts.
    #[inline]
    pub fn is_complex(self) -> bool {
        self.layout().is_complex
    }

    /// Whether it is of that entity, or of a subtype that the dictionary knows.
    pub fn is_a(self, entity: &str) -> bool {
        self.is(self.model.types.schemas.key(entity))
    }

    #[inline]
    pub(crate) fn is(self, entity: NameKey) -> bool {
        self.layout().is(entity)
    }

    /// Whether a dictionary has its entity, or that of each of its parts.
    pub(crate) fn is_known(self) -> bool {
        self.layout().is_known
    }

    /// Its parameters; for a complex instance, those of all parts in a row.
    #[inline]
    pub fn params(self) -> Values<'m> {
        match self.is_complex() {
            true => Values::of_parts(self.model, self.tape()),
            false => Values::new(self.model, self.tape()),
        }
    }

    /// Its parts, in the order of the file. A simple instance has one.
    ///
    /// ```
    /// let model = part21::open("test-data/bracket.stp")?;
    /// let names: Vec<_> = model.instance(11)?.parts().map(|part| part.type_name()).collect();
    /// assert_eq!(names, ["LENGTH_UNIT", "NAMED_UNIT", "SI_UNIT"]);
    /// # Ok::<(), part21::Error>(())
    /// ```
    pub fn parts(self) -> impl Iterator<Item = Part<'m>> + Clone {
        let (model, layout, mut tape) = (self.model, self.layout(), self.tape());
        (0..layout.parts.len() as u32).map_while(move |index| {
            let tape = if layout.is_complex {
                tape.next()?.children()
            } else {
                tape
            };
            Some(Part {
                model,
                layout,
                index,
                tape,
            })
        })
    }

    /// An explicit attribute, by its name in any case. Where supertypes have the same name for
    /// different attributes, write `entity.attribute`.
    ///
    /// ```
    /// let model = part21::open("test-data/bracket.stp")?;
    /// let product = model.instance(4)?.attribute("of_product")?.as_instance().unwrap();
    /// assert_eq!(product.attribute("id")?.as_string().unwrap(), "BR-40");
    /// # Ok::<(), part21::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the dictionary lacks the entity or the attribute, or the record is too short.
    pub fn attribute(self, name: &str) -> Result<Value<'m>> {
        self.value_at(self.place_of(name)?).ok_or_else(|| {
            let message = format!(
                "{} {} has too few parameters for `{name}`",
                self.id(),
                self.type_name()
            );
            Error::new(ErrorKind::InvalidInstance, message).about(self.id())
        })
    }

    pub(super) fn place_of(self, name: &str) -> Result<&'m Place> {
        let (owner, attribute) = match name.split_once('.') {
            Some((owner, attribute)) => (Some(NameKey::of(owner)), NameKey::of(attribute)),
            None => (None, NameKey::of(name)),
        };
        let places = &self.layout().places;
        let mut matches = places.iter().filter(|place| {
            place.attribute == attribute && owner.is_none_or(|owner| place.owner == owner)
        });
        let problem = match (matches.next(), matches.next()) {
            (Some(place), None) => return Ok(place),
            (Some(_), Some(_)) => format!("has several attributes `{name}`: write `entity.{name}`"),
            _ if !self.is_known() => {
                format!(
                    "is not in the dictionary, so `{name}` needs the file's schema or a position"
                )
            }
            _ => {
                let names: Vec<&str> = places.iter().map(|place| &*place.name).collect();
                format!("has no attribute `{name}`; it has: {}", names.join(", "))
            }
        };
        let message = format!("{} {} {problem}", self.id(), self.type_name());
        Err(Error::new(ErrorKind::NotFound, message).about(self.id()))
    }

    /// The value of the attribute that `owner` declares, if the record has it.
    #[inline]
    pub(crate) fn attribute_value(self, owner: NameKey, attribute: NameKey) -> Option<Value<'m>> {
        self.value_at(self.layout().place(owner, attribute)?)
    }

    #[inline]
    pub(crate) fn value_at(self, place: &Place) -> Option<Value<'m>> {
        let mut tape = self.tape();
        if self.is_complex() {
            tape = tape.nth(place.part as usize)?.children();
        }
        Some(Value::new(self.model, tape.nth(place.position as usize)?))
    }

    /// Each reference at any depth, resolved or not.
    pub(crate) fn reference_values(self) -> impl Iterator<Item = TapeSlice<'m>> + Clone {
        let TapeSlice { text, words } = self.tape();
        let values = words.chunks(1).map(move |words| TapeSlice { text, words });
        values.filter(|value| match value.token() {
            Some(token) => token[0] == b'#' && value.kind() == ValueKind::Reference,
            None => matches!(value.word_kind(), WordKind::Id(_) | WordKind::Slot(_)),
        })
    }

    /// The slot of each resolved reference.
    #[inline]
    pub(crate) fn target_slots(self) -> impl Iterator<Item = u32> + Clone {
        self.tape().target_slots()
    }

    /// The number in each of its references, at any depth, in order and with repeats. Those of
    /// dangling and external references are included.
    ///
    /// ```
    /// let model = part21::open("test-data/bracket.stp")?;
    /// let numbers: Vec<u64> = model.instance(9)?.references().map(|id| id.get()).collect();
    /// assert_eq!(numbers, [20, 26, 10]);
    /// # Ok::<(), part21::Error>(())
    /// ```
    pub fn references(self) -> impl Iterator<Item = InstanceId> + Clone {
        self.reference_values()
            .filter_map(move |tape| Value::new(self.model, tape).as_id())
    }

    /// The instances that refer to it, in file order and each once. The first call builds an
    /// index for the whole model. An instance of a stream has none.
    ///
    /// ```
    /// let model = part21::open("test-data/bracket.stp")?;
    /// let users: Vec<u64> = model.instance(21)?.referrers().map(|it| it.id().get()).collect();
    /// assert_eq!(users, [20, 26]);
    /// # Ok::<(), part21::Error>(())
    /// ```
    pub fn referrers(self) -> impl Iterator<Item = Instance<'m>> + Clone {
        self.model
            .referrer_slots(self.slot())
            .map(move |slot| self.model.at(slot))
    }

    /// The DATA section that contains it. Added instances go in the last.
    pub fn section(self) -> Option<&'m DataSection> {
        let sections = self.model.sections();
        let offset = self.offset().unwrap_or(usize::MAX);
        sections[..sections.partition_point(|section| section.start <= offset)].last()
    }

    /// A copy that can be changed and written.
    ///
    /// # Errors
    /// If an integer does not fit in 64 bits.
    pub fn to_record(self) -> Result<Record> {
        let parts = self.parts().map(|part| {
            let params = part.params().map(Value::to_param).collect::<Result<_>>()?;
            Ok((part.type_name().to_owned(), params))
        });
        Ok(Record {
            parts: parts.collect::<Result<_>>()?,
        })
    }

    /// Appends its record in normal form, without name or semicolon.
    pub(crate) fn print_record(self, printer: &mut Normalizer<'_, impl Fn(u32) -> u64>) {
        let (layout, tape) = (self.layout(), self.tape());
        if !layout.is_complex {
            printer
                .out
                .extend_from_slice(self.model.types.key(self.kind()));
            return printer.list(tape);
        }
        printer.out.push(b'(');
        if layout.is_unsorted {
            let mut parts: SmallVec<[_; 8]> =
                layout.parts.iter().map(|p| &p.name).zip(tape).collect();
            parts.sort_by_key(|&(name, _)| name);
            parts.into_iter().for_each(|(_, part)| printer.value(part));
        } else {
            tape.for_each(|part| printer.value(part));
        }
        printer.out.push(b')');
    }

    /// Whether it does not conform even when normalized, as with NaN or a dangling reference.
    pub(crate) fn has_fault(self) -> bool {
        let mut text = Vec::new();
        let mut printer = self.model.normalizer(&mut text);
        self.print_record(&mut printer);
        let references = self.model.header().references();
        let mut open = self.reference_values().filter_map(TapeSlice::id);
        printer.has_defect
            || self.id().0 == 0
            || open.any(|id| references.iter().all(|r| r.id() != Some(id)))
    }

    /// Appends it in normal form, under the number `id`.
    pub(crate) fn print(self, id: u64, printer: &mut Normalizer<'_, impl Fn(u32) -> u64>) {
        number::print_name(b'#', id, printer.out);
        printer.out.push(b'=');
        self.print_record(printer);
        printer.out.push(b';');
    }
}

impl Model<'_> {
    /// Prints values of this model with their own instance numbers.
    pub(crate) fn normalizer<'o>(
        &self,
        out: &'o mut Vec<u8>,
    ) -> Normalizer<'o, impl Fn(u32) -> u64> {
        Normalizer::new(out, self.encoding, |slot| self.arena.id(slot))
    }
}

impl PartialEq for Instance<'_> {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.chunk, other.chunk) && self.index == other.index
    }
}

impl Eq for Instance<'_> {}

impl Hash for Instance<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.slot().hash(state);
    }
}

impl From<Instance<'_>> for InstanceId {
    fn from(instance: Instance<'_>) -> Self {
        instance.id()
    }
}

impl From<Instance<'_>> for Param {
    fn from(instance: Instance<'_>) -> Self {
        Self::Reference(instance.id())
    }
}

impl fmt::Display for Instance<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut text = Vec::new();
        self.print(self.id().0, &mut self.model.normalizer(&mut text));
        f.pad(&String::from_utf8_lossy(&text))
    }
}

impl fmt::Debug for Instance<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// One keyword of an instance, with its parameters.
#[derive(Clone, Copy)]
pub struct Part<'m> {
    model: &'m Model<'m>,
    layout: &'m Layout,
    index: u32,
    tape: TapeSlice<'m>,
}

impl<'m> Part<'m> {
    /// The name of its entity, as [`Instance::type_name`] gives it.
    pub fn type_name(self) -> &'m str {
        &self.layout.parts[self.index as usize].name
    }

    /// Its parameters.
    pub fn params(self) -> Values<'m> {
        Values::new(self.model, self.tape)
    }

    /// Its parameters, each with the name of its attribute if the dictionary has that.
    pub fn attributes(self) -> impl Iterator<Item = (Option<&'m str>, Value<'m>)> {
        let places = &self.layout.places;
        let places = &places[places.partition_point(|place| place.part < self.index)..];
        let mut places = places
            .iter()
            .take_while(move |place| place.part == self.index);
        self.params()
            .map(move |value| (places.next().map(|place| &*place.name), value))
    }
}

impl fmt::Debug for Part<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{:?}", self.type_name(), self.params())
    }
}
