//! Edits. Each makes new text for the records that it touches and parses that, so an edited
//! model is always one that reading could have given.

use std::collections::BTreeSet;
use std::ops::Range;

use foldhash::HashSet;

use super::resolve::Tally;
use super::{Anchor, Chunk, Header, Instance, Model, Patch};
use crate::diagnostic::{Error, ErrorKind, InstanceId, Result};
use crate::limits::{INSTANCE_CEILING, NESTING_CEILING};
use crate::syntax::grammar::{self, NoteKind, Parsed};
use crate::syntax::{IntoRecord, Level, Param, TapeSlice, WordKind, print, spans};

/// How a model differs from its source.
#[derive(Clone, Debug, Default)]
pub(crate) struct Edits {
    /// Slots from this one on were added.
    pub(crate) loaded_slots: u32,
    /// The loaded slots that were changed or removed.
    pub(crate) touched: BTreeSet<u32>,
    /// The header as it was read, once it has been set.
    pub(crate) old_header: Option<Header>,
    /// The slot of each skipped duplicate and of the first definition of its number, sorted by the
    /// latter.
    pub(super) duplicates: Vec<(u32, u32)>,
    /// Whether a transform has replaced the source text.
    pub(crate) is_revised: bool,
}

/// Names an attribute to [`Model::set`]: a `&str`, or a 0-based position.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum AttributeKey<'a> {
    /// As for [`Instance::attribute`].
    Name(&'a str),
    /// Among [`Instance::params`].
    Position(usize),
}

impl<'a> From<&'a str> for AttributeKey<'a> {
    fn from(name: &'a str) -> Self {
        Self::Name(name)
    }
}

impl From<usize> for AttributeKey<'_> {
    fn from(position: usize) -> Self {
        Self::Position(position)
    }
}

/// The position of an attribute among the parameters of all parts.
pub(super) fn position_of(instance: Instance<'_>, attribute: AttributeKey<'_>) -> Result<usize> {
    let name = match attribute {
        AttributeKey::Position(position) => return Ok(position),
        AttributeKey::Name(name) => name,
    };
    instance.attribute(name)?;
    let place = instance.place_of(name)?;
    let earlier_parts = instance.parts().take(place.part as usize);
    Ok(earlier_parts.flat_map(|part| part.params()).count() + place.position as usize)
}

/// A record that was parsed and resolved, so that storing it cannot fail.
struct Prepared {
    patch: Patch,
    key: Vec<u8>,
    level: Level,
}

impl Model<'_> {
    /// Sets one attribute. The rest of the record keeps its text.
    ///
    /// A whole number is written as a real where the dictionary says that it is a REAL, also in
    /// lists and typed values.
    ///
    /// ```
    /// # let mut model = part21::parse(b"ISO-10303-21;DATA;#1=GROUP('a',$);ENDSEC;END-ISO-10303-21;")?;
    /// model.set(1, 0, "spares")?;
    /// assert_eq!(model.instance(1)?.to_string(), "#1=GROUP('spares',$);");
    /// # Ok::<(), part21::Error>(())
    /// ```
    ///
    /// # Errors
    /// If there is no such instance or attribute, or the value cannot be written or refers to an
    /// instance that is not there. After any error of an edit, the model is as it was.
    pub fn set<'a>(
        &mut self,
        id: impl Into<InstanceId>,
        attribute: impl Into<AttributeKey<'a>>,
        value: impl Into<Param>,
    ) -> Result<()> {
        let instance = self.instance(id)?;
        let position = position_of(instance, attribute.into())?;
        let text = instance.text();
        let spans = spans::parameters(text, instance.is_complex());
        let span = spans.get(position).cloned().ok_or_else(|| {
            let (id, count) = (instance.id(), spans.len());
            let message = format!("{id} has {count} parameters, so none at position {position}");
            Error::new(ErrorKind::NotFound, message).about(id)
        })?;
        let (mut value, mut new_value) = (value.into(), Vec::new());
        self.integers_to_reals(instance, position, &mut value);
        print::param(
            &value,
            1 + usize::from(instance.is_complex()),
            &mut new_value,
        )?;
        self.set_text(instance.slot(), splice(text, [(span, new_value)]))
    }

    /// Gives an instance a new record, from a typed builder or plain values. It keeps its number
    /// and its place in the file.
    ///
    /// ```
    /// let mut model = part21::open("test-data/bracket.stp")?;
    /// model.replace(22, part21::Record::new("DIRECTION", ["x".into(), [1.0, 0.0, 0.0].into()]))?;
    /// assert_eq!(model.instance(22)?.to_string(), "#22=DIRECTION('x',(1.,0.,0.));");
    /// # Ok::<(), part21::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`set`](Self::set).
    pub fn replace(&mut self, id: impl Into<InstanceId>, record: impl IntoRecord) -> Result<()> {
        let instance = self.instance(id)?;
        let name = &instance.text()[..spans::record_start(instance.text())];
        self.set_text(instance.slot(), self.record_text(name.to_vec(), record)?)
    }

    /// Adds an instance at the end, under a number above all others.
    ///
    /// ```
    /// let mut model = part21::open("test-data/bracket.stp")?;
    /// let point = model.instance(21)?.id();
    /// let vertex = model.add(part21::Record::new("VERTEX_POINT", ["".into(), point.into()]))?;
    /// assert_eq!(model.instance(vertex)?.to_string(), "#27=VERTEX_POINT('',#21);");
    /// # Ok::<(), part21::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the record cannot be written, or refers to an instance that is not there.
    pub fn add(&mut self, record: impl IntoRecord) -> Result<InstanceId> {
        let slot = self.arena.slot_count();
        let id = self
            .ids
            .highest
            .checked_add(1)
            .filter(|_| (slot as usize) < INSTANCE_CEILING);
        let id = id.ok_or_else(|| Error::new(ErrorKind::Limit, "no instance number is left"))?;
        let text = self.record_text(format!("#{id}=").into_bytes(), record)?;
        let prepared = self.prepare(text, None)?;
        if self
            .arena
            .chunks
            .last()
            .is_none_or(|last| last.first_slot < self.edits.loaded_slots)
        {
            self.arena.push_chunk(Chunk::default());
        }
        let last = self.arena.chunks.len() - 1;
        self.arena.chunks[last].push(id, 0, 0, 0);
        self.arena.count_last_chunk();
        self.ids.add(id, slot);
        self.put(slot, prepared, None);
        Ok(InstanceId(id))
    }

    /// Removes instances, which may refer to each other.
    ///
    /// ```
    /// let mut model = part21::open("test-data/bracket.stp")?;
    /// assert_eq!(model.remove([7]).unwrap_err().kind(), part21::ErrorKind::StillReferenced);
    /// model.remove([7, 8])?;
    /// assert!(model.get(7).is_none());
    /// # Ok::<(), part21::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`ErrorKind::StillReferenced`] names the other instances or anchors that refer to one.
    pub fn remove(&mut self, ids: impl IntoIterator<Item = impl Into<InstanceId>>) -> Result<()> {
        let slots = ids.into_iter().map(|id| Ok(self.instance(id)?.slot()));
        let slots = slots.collect::<Result<BTreeSet<u32>>>()?;
        let anchored: HashSet<u64> = self
            .header()
            .anchors()
            .iter()
            .flat_map(Anchor::numbers)
            .collect();
        for instance in slots.iter().map(|&slot| self.at(slot)) {
            let referrers = instance
                .referrers()
                .filter(|referrer| !slots.contains(&referrer.slot()));
            let referrers =
                referrers.map(|referrer| format!("{} {}", referrer.id(), referrer.type_name()));
            let anchors = match anchored.contains(&instance.id().0) {
                true => self.header().anchors(),
                false => &[],
            };
            let anchors = anchors
                .iter()
                .filter(|anchor| anchor.numbers().contains(&instance.id().0));
            let mut referrers =
                referrers.chain(anchors.map(|anchor| format!("<{}>", anchor.name())));
            let mut named = referrers.by_ref().take(10).collect::<Vec<_>>().join(", ");
            if let more @ 1.. = referrers.count() {
                named += &format!(" and {more} more");
            }
            if !named.is_empty() {
                let message = format!("{} is still referred to by {named}", instance.id());
                return Err(Error::new(ErrorKind::StillReferenced, message).about(instance.id()));
            }
        }
        for slot in slots {
            let targets: Vec<u32> = self.at(slot).target_slots().collect();
            self.indexes.retarget(slot, &targets, &[]);
            self.arena.remove(slot);
            self.touch(slot);
        }
        Ok(())
    }

    /// Makes all instances and anchors that refer to `from` refer to `to`. `from` may be a
    /// dangling number.
    ///
    /// ```
    /// let mut model = part21::open("test-data/bracket.stp")?;
    /// model.redirect(21, 23)?;
    /// assert_eq!(model.instance(20)?.to_string(), "#20=AXIS2_PLACEMENT_3D('',#23,#22,$);");
    /// # Ok::<(), part21::Error>(())
    /// ```
    ///
    /// # Errors
    /// If `to` is not there, or is `#0`, which nothing may refer to.
    pub fn redirect(
        &mut self,
        from: impl Into<InstanceId>,
        to: impl Into<InstanceId>,
    ) -> Result<()> {
        let (from, to) = (from.into(), self.instance(to)?.id());
        let mut name = Vec::new();
        print::param(&to.into(), 0, &mut name)?;
        let referrers: Vec<Instance<'_>> = match self.get(from) {
            Some(target) => target.referrers().collect(),
            None => self
                .instances()
                .filter(|i| i.references().any(|id| id == from))
                .collect(),
        };
        let prepare = |referrer: Instance<'_>| {
            let names = spans::entity_names(referrer.text())
                .skip(1)
                .filter(|(id, _)| *id == from.0);
            let text = splice(referrer.text(), names.map(|(_, span)| (span, &name)));
            Ok((referrer.slot(), self.prepare(text, Some(referrer))?))
        };
        for (slot, prepared) in referrers
            .into_iter()
            .map(prepare)
            .collect::<Result<Vec<_>>>()?
        {
            self.put_over(slot, prepared);
        }
        if !self.header().anchors().is_empty() {
            for anchor in &mut self.header_mut().anchors {
                anchor.for_each_leaf_mut(|leaf| {
                    if *leaf == Param::Reference(from) {
                        *leaf = Param::Reference(to);
                    }
                });
            }
        }
        Ok(())
    }

    /// The highest number that is defined or referred to.
    pub(crate) fn highest_number(&self) -> u64 {
        self.ids.highest
    }

    /// Whether it differs from what was read.
    pub(crate) fn is_edited(&self) -> bool {
        self.edits.is_revised
            || !self.edits.touched.is_empty()
            || (self.edits.loaded_slots..self.arena.slot_count())
                .any(|slot| !self.at(slot).is_removed())
            || self
                .edits
                .old_header
                .as_ref()
                .is_some_and(|old| old != self.header())
    }

    fn record_text(&self, mut text: Vec<u8>, record: impl IntoRecord) -> Result<Vec<u8>> {
        let long_name = |keyword: &str| self.types.schemas.long_name(keyword);
        print::record(&record.into_record()?, long_name, &mut text)?;
        text.push(b';');
        Ok(text)
    }

    /// Gives the instance in a slot the whole text `#1=...;`.
    pub(crate) fn set_text(&mut self, slot: u32, text: Vec<u8>) -> Result<()> {
        if text != self.at(slot).text() {
            let prepared = self.prepare(text, Some(self.at(slot)))?;
            self.put_over(slot, prepared);
        }
        Ok(())
    }

    fn prepare(&self, text: Vec<u8>, old: Option<Instance<'_>>) -> Result<Prepared> {
        let (mut words, mut parsed) = (Vec::new(), Parsed::default());
        grammar::statement(&text, NESTING_CEILING, &mut words, &mut parsed)
            .map_err(|refusal| Error::invalid_value(refusal.describe(&text)))?;
        let find = |id| self.get(id).map(Instance::slot);
        Tally::default().resolve_with_text(&mut words, &text, find);
        let unresolved = words
            .chunks(1)
            .filter_map(|words| TapeSlice { text: &text, words }.id());
        let mut unresolved = unresolved.peekable();
        if unresolved.peek().is_some() {
            // A reference may stay unresolved if it is external, or dangled before the edit.
            let external = self
                .header()
                .references()
                .iter()
                .filter_map(|reference| reference.id());
            let allowed: HashSet<_> = old
                .iter()
                .flat_map(|old| old.reference_values())
                .filter_map(TapeSlice::id)
                .chain(external)
                .collect();
            if let Some(missing) = unresolved.find(|id| !allowed.contains(id)) {
                self.instance(missing)?;
            }
        }
        let mut uses_values = false;
        for note in parsed
            .notes
            .iter()
            .filter(|note| note.kind == NoteKind::Value)
        {
            uses_values = true;
            self.check_value_instance(&text[note.at..], old)?;
        }
        let source_length = old
            .and_then(Instance::source_span)
            .map_or(0, |span| span.len());
        Ok(Prepared {
            patch: Patch {
                text: text.into(),
                words: words.into(),
                source_length,
            },
            key: parsed.key,
            level: if uses_values {
                Level::Values
            } else {
                Level::Edition1
            },
        })
    }

    fn put_over(&mut self, slot: u32, prepared: Prepared) {
        let old = self.at(slot);
        self.put(
            slot,
            prepared,
            Some((old.kind(), old.target_slots().collect())),
        );
        self.touch(slot);
    }

    /// `old` has the type and the targets of what was in the slot.
    fn put(&mut self, slot: u32, prepared: Prepared, old: Option<(u32, Vec<u32>)>) {
        let kind = self.types.intern(&prepared.key);
        let targets = prepared
            .patch
            .words
            .iter()
            .filter_map(|word| match word.word_kind() {
                WordKind::Slot(target) => Some(target),
                _ => None,
            });
        let (old_kind, old_targets) = old.unzip();
        self.indexes.retarget(
            slot,
            &old_targets.unwrap_or_default(),
            &targets.collect::<Vec<_>>(),
        );
        self.indexes.retype(slot, old_kind, kind);
        let (chunk, index) = self.arena.locate_mut(slot);
        chunk.set_kind(index, kind);
        chunk.patch(index, prepared.patch);
        if prepared.level > Level::Edition1 {
            self.outline.needed_level = Some(prepared.level);
            self.header_mut().fit_level(prepared.level);
        }
    }

    /// Marks a loaded slot as changed. Its skipped duplicates are marked too, so that saving drops
    /// them; the next reader would otherwise find the old definition.
    fn touch(&mut self, slot: u32) {
        let Edits {
            loaded_slots,
            touched,
            duplicates,
            ..
        } = &mut self.edits;
        if slot < *loaded_slots && touched.insert(slot) {
            let from = duplicates.partition_point(|&(_, first)| first < slot);
            let same = duplicates[from..]
                .iter()
                .take_while(|&&(_, first)| first == slot);
            touched.extend(same.map(|&(later, _)| later));
        }
    }
}

/// `text` with each span, in order, replaced.
pub(crate) fn splice(
    text: &[u8],
    replacements: impl IntoIterator<Item = (Range<usize>, impl AsRef<[u8]>)>,
) -> Vec<u8> {
    let (mut spliced, mut done) = (Vec::with_capacity(text.len()), 0);
    for (span, replacement) in replacements {
        spliced.extend_from_slice(&text[done..span.start]);
        spliced.extend_from_slice(replacement.as_ref());
        done = span.end;
    }
    spliced.extend_from_slice(&text[done..]);
    spliced
}
