//! The streaming writer, which writes instances as they are added.

use std::collections::BTreeMap;
use std::fmt;
use std::io::Write;

use foldhash::HashSet;
use smallvec::SmallVec;

use super::frame;
use super::id_set::IdSet;
use super::messages::failed;
use crate::diagnostic::{Error, ErrorKind, InstanceId, Result};
use crate::limits::{Limits, tuned};
use crate::model::{Destination, Header, Instance, Schemas, Sink, Transaction, header_shape};
use crate::schema::Schema;
use crate::syntax::{IntoRecord, Level, Param, number, print};

const BUFFER_SIZE: usize = tuned(64 << 10, 256);

/// Writes a file instance by instance, without a model, and only ever as conforming text.
///
/// It buffers its output. Memory grows only with gaps in the numbering and with forward
/// references that are still open. A call that refuses its arguments writes nothing.
///
/// ```
/// use part21::{Header, Record, Writer};
/// let mut writer = Writer::new(Vec::new(), Header::new("AUTOMOTIVE_DESIGN"))?;
/// let point = writer.reserve()?;
/// writer.add(Record::new("VERTEX_POINT", ["".into(), point.into()]))?;
/// writer.add_as(point, Record::new("CARTESIAN_POINT", ["tip".into(), [0.1, 2e-9].into()]))?;
/// let text = String::from_utf8(writer.finish()?).unwrap();
/// assert!(text.contains("#2=VERTEX_POINT('',#1);\n#1=CARTESIAN_POINT('tip',(0.1,2.E-9));"));
/// # Ok::<(), part21::Error>(())
/// ```
#[must_use = "the file is whole only after `finish`"]
pub struct Writer<W> {
    out: W,
    buffer: Vec<u8>,
    has_failed: bool,
    header: Header,
    /// The level that was declared, once the header has been written.
    level: Option<Level>,
    schemas: Schemas,
    section_names: HashSet<String>,
    /// The owner of each open scope.
    scopes: Vec<InstanceId>,
    written: IdSet,
    /// The numbers that the REFERENCE section binds to values.
    values: HashSet<u64>,
    /// Numbers that are not yet written, each with the first reason that it must be.
    awaited: BTreeMap<u64, Claim>,
    allows_dangling: bool,
    highest: u64,
}

#[derive(Clone, Copy)]
enum Claim {
    Reservation,
    Anchor,
    Instance(InstanceId),
}

/// The text of a record, with the level that it needs and the numbers that it refers to.
struct Printed {
    text: Vec<u8>,
    level: Level,
    references: SmallVec<[u64; 8]>,
}

impl<W: Write> Writer<W> {
    /// Starts a file. Its implementation level is raised to what the header and the first call
    /// need; a constant in a later instance needs `4;3` to be set in the header.
    ///
    /// # Errors
    /// If the header cannot be written as conforming text.
    pub fn new(out: W, header: Header) -> Result<Self> {
        frame::check(&header, &Header::default())?;
        let mut writer = Self {
            out,
            buffer: Vec::new(),
            has_failed: false,
            header: Header::default(),
            level: None,
            schemas: Schemas::new(Schema::builtin),
            section_names: HashSet::default(),
            scopes: Vec::new(),
            written: IdSet::default(),
            values: HashSet::default(),
            awaited: BTreeMap::new(),
            allows_dangling: false,
            highest: 0,
        };
        for reference in header.references() {
            writer.mark_written(reference.number());
            writer
                .values
                .extend(reference.id().is_none().then_some(reference.number()));
        }
        let mut printed = Printed {
            text: Vec::new(),
            level: Level::Edition1,
            references: SmallVec::new(),
        };
        for anchor in header.anchors() {
            writer.note_requirements(|visit| anchor.for_each_leaf(visit), &mut printed)?;
        }
        writer.await_targets(&printed.references, Claim::Anchor);
        writer.header = header;
        Ok(writer)
    }

    /// Lets [`finish`](Self::finish) accept references to instances never written, as in a
    /// copy of a faulty file or of a part of one. Reading the result warns of each.
    pub fn allow_dangling(mut self) -> Self {
        self.allows_dangling = true;
        self.awaited
            .retain(|_, claim| matches!(claim, Claim::Reservation));
        self
    }

    /// Writes an instance under the number after the highest so far.
    ///
    /// # Errors
    /// If the record has no conforming text, as with NaN or a bad keyword, or writing fails.
    pub fn add(&mut self, record: impl IntoRecord) -> Result<InstanceId> {
        let id = self.next_id()?;
        self.add_as(id, record).map(|()| id)
    }

    /// A fresh number for a forward reference. [`add_as`](Self::add_as) has to write it later.
    ///
    /// # Errors
    /// If no number is left.
    pub fn reserve(&mut self) -> Result<InstanceId> {
        let id = self.next_id()?;
        self.highest = id.0;
        self.awaited.insert(id.0, Claim::Reservation);
        Ok(id)
    }

    /// Writes an instance under a number that was reserved, or any other that is free.
    ///
    /// # Errors
    /// As for [`add`](Self::add), and if the number is zero or taken.
    pub fn add_as(&mut self, id: impl Into<InstanceId>, record: impl IntoRecord) -> Result<()> {
        let printed = self.print(record)?;
        self.put(id.into(), printed)
    }

    /// Writes an instance of a model or stream in normal form, under its own number. No later
    /// [`add`](Self::add) takes a number that it refers to.
    ///
    /// ```
    /// let model = part21::open("test-data/bracket.stp")?;
    /// let mut writer = part21::Writer::new(Vec::new(), model.header().clone())?;
    /// for instance in model.instance(3)?.traverse(usize::MAX) {
    ///     writer.copy(instance)?;
    /// }
    /// assert_eq!(part21::parse(&writer.finish()?)?.len(), 3);
    /// # Ok::<(), part21::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`add_as`](Self::add_as).
    pub fn copy(&mut self, instance: Instance<'_>) -> Result<()> {
        let mut text = Vec::new();
        let mut normalizer = instance.model().normalizer(&mut text);
        instance.print_record(&mut normalizer);
        let references: SmallVec<_> = instance.references().map(InstanceId::get).collect();
        let highest = references.iter().copied().max().unwrap_or(0);
        let needs_checks = normalizer.has_defect || normalizer.level > Level::Edition1;
        drop(normalizer);
        let printed = match needs_checks || references.contains(&0) {
            true => self.print(instance.to_record()?)?,
            false => Printed {
                text,
                level: Level::Edition1,
                references,
            },
        };
        self.put(instance.id(), printed)?;
        self.highest = self.highest.max(highest);
        Ok(())
    }

    /// Starts a named DATA section. The first must be started before any instance is written.
    ///
    /// # Errors
    /// If the name is taken, the header does not list the schema, or instances were written
    /// outside a named section.
    pub fn begin_section(&mut self, name: &str, schema: &str) -> Result<()> {
        let is_schema = |listed: &String| {
            header_shape::schema_name(listed) == header_shape::schema_name(schema)
        };
        let fault = if self.level.is_some() && self.section_names.is_empty() {
            "the instances before it are in no named section"
        } else if !self.header.schemas().iter().any(is_schema) {
            "the header does not list its schema"
        } else if self.section_names.insert(name.into()) {
            match self.level {
                None => self.begin(Level::Edition2)?,
                Some(_) => self.buffer.extend(frame::SECTION_END),
            }
            frame::data(Some((name, schema)), &mut self.buffer);
            return Ok(());
        } else {
            "an earlier one has that name"
        };
        Err(Error::invalid_value(format!(
            "cannot begin the section `{name}`: {fault}"
        )))
    }

    /// Opens an edition 1 scope, and gives the number of its owner. The instances up to
    /// [`end_scope`](Self::end_scope) are its members.
    ///
    /// # Errors
    /// If the implementation level is not `2;1`.
    pub fn begin_scope(&mut self) -> Result<InstanceId> {
        let level = self
            .level
            .unwrap_or_else(|| self.header.clone().fit_level(Level::Edition1));
        if level != Level::Edition1 || self.scopes.len() >= Limits::new().nesting {
            return Err(Error::invalid_value(
                "scopes need implementation level 2;1, and nest at most 128 deep",
            ));
        }
        let owner = self.next_id()?;
        self.require(Level::Edition1)?;
        self.mark_written(owner.0);
        self.scopes.push(owner);
        frame::scope_start(owner, &mut self.buffer);
        Ok(owner)
    }

    /// Closes the innermost scope, with the members that it exports and the record of its owner.
    ///
    /// # Errors
    /// As for [`add`](Self::add), and if no scope is open.
    pub fn end_scope(&mut self, exports: &[InstanceId], record: impl IntoRecord) -> Result<()> {
        let printed = self.print(record)?;
        let is_written = |export: &InstanceId| self.written.contains(export.0);
        let Some(&owner) = self
            .scopes
            .last()
            .filter(|_| exports.iter().all(is_written))
        else {
            return Err(Error::invalid_value(
                "no scope is open, or an export has not been written",
            ));
        };
        self.require(printed.level)?;
        self.scopes.pop();
        frame::scope_end(exports.iter().copied(), &mut self.buffer);
        self.append(owner, &printed)
    }

    /// Ends the file, and gives the output back, flushed.
    ///
    /// # Errors
    /// If a number that was reserved or referred to has not been written, a scope is open, or
    /// writing fails. The last line is then left out, so that no reader takes the file for whole.
    pub fn finish(mut self) -> Result<W> {
        if let Some((&id, claim)) = self.awaited.first_key_value() {
            let id = InstanceId(id);
            let message = match claim {
                Claim::Reservation => format!("{id} was reserved, but never written"),
                Claim::Anchor => format!("an anchor names {id}, which was never written"),
                Claim::Instance(by) => format!("{by} refers to {id}, which was never written"),
            };
            return Err(Error::invalid_value(message).about(id));
        }
        if let Some(owner) = self.scopes.pop() {
            let message = format!("the scope of {owner} was never ended");
            return Err(Error::invalid_value(message).about(owner));
        }
        self.require(Level::Edition1)?;
        self.buffer.extend(frame::SECTION_END);
        self.buffer.extend(frame::LAST_LINE);
        self.write_buffer()?;
        self.out.flush().map_err(failed)?;
        Ok(self.out)
    }

    fn next_id(&self) -> Result<InstanceId> {
        let id = self.highest.checked_add(1).map(InstanceId);
        id.ok_or_else(|| Error::new(ErrorKind::Limit, "no instance number is left"))
    }

    fn print(&self, record: impl IntoRecord) -> Result<Printed> {
        let record = record.into_record()?;
        let mut printed = Printed {
            text: Vec::with_capacity(128),
            level: Level::Edition1,
            references: SmallVec::new(),
        };
        print::record(
            &record,
            |keyword| self.schemas.long_name(keyword),
            &mut printed.text,
        )?;
        self.note_requirements(|visit| record.for_each_leaf(visit), &mut printed)?;
        Ok(printed)
    }

    /// Notes what the values that `walk` visits refer to, and the level that they need.
    fn note_requirements(
        &self,
        walk: impl FnOnce(&mut dyn FnMut(&Param)),
        printed: &mut Printed,
    ) -> Result<()> {
        let mut unbound = None;
        walk(&mut |leaf| {
            printed.level = printed.level.max(Level::of_leaf(leaf));
            match *leaf {
                Param::Reference(id) => printed.references.push(id.0),
                Param::ValueInstance(number) if !self.values.contains(&number) => {
                    unbound = Some(number)
                }
                _ => {}
            }
        });
        unbound.map_or(Ok(()), |number| {
            Err(Error::invalid_value(format!(
                "no external reference of the header binds @{number}"
            )))
        })
    }

    fn put(&mut self, id: InstanceId, printed: Printed) -> Result<()> {
        if id.0 == 0 || self.written.contains(id.0) {
            return Err(
                Error::invalid_value(format!("the number {id} is zero or taken")).about(id),
            );
        }
        self.require(printed.level)?;
        self.mark_written(id.0);
        number::print_name(b'#', id.0, &mut self.buffer);
        self.buffer.push(b'=');
        self.append(id, &printed)
    }

    fn append(&mut self, id: InstanceId, printed: &Printed) -> Result<()> {
        self.await_targets(&printed.references, Claim::Instance(id));
        self.buffer.extend_from_slice(&printed.text);
        self.buffer.extend(b";\n");
        if self.buffer.len() >= BUFFER_SIZE {
            self.write_buffer()
        } else {
            Ok(())
        }
    }

    fn mark_written(&mut self, id: u64) {
        self.written.insert(id);
        self.awaited.remove(&id);
        self.highest = self.highest.max(id);
    }

    fn await_targets(&mut self, references: &[u64], claim: Claim) {
        for &id in references.iter().filter(|_| !self.allows_dangling) {
            if !self.written.contains(id) || self.values.contains(&id) {
                self.awaited.entry(id).or_insert(claim);
            }
        }
    }

    fn begin(&mut self, needed: Level) -> Result<()> {
        self.level = Some(self.header.fit_level(needed));
        frame::opening(&self.header, &mut self.buffer)
    }

    /// Makes sure that a DATA section is open, in a file of at least that level.
    fn require(&mut self, needed: Level) -> Result<()> {
        match self.level {
            None => self
                .begin(needed)
                .map(|()| frame::data(None, &mut self.buffer)),
            Some(level) if level >= needed => Ok(()),
            Some(_) => Err(Error::invalid_value(format!(
                "this record needs implementation level {}: set that in the header",
                needed.as_str()
            ))),
        }
    }

    fn write_buffer(&mut self) -> Result<()> {
        // After a failure, nobody knows how much of the buffer went out.
        let outcome = match self.has_failed {
            true => Err(std::io::Error::other("an earlier write failed")),
            false => self.out.write_all(&self.buffer),
        };
        self.buffer.clear();
        self.has_failed = outcome.is_err();
        outcome.map_err(failed)
    }
}

impl<W: Write> Sink for Writer<W> {
    fn add(&mut self, record: impl IntoRecord) -> Result<InstanceId> {
        self.add(record)
    }
}

impl<W> Transaction for Writer<W> {
    fn destination(&self) -> Destination<'_> {
        Destination {
            header: &self.header,
            model: None,
            highest: self.highest,
            is_draft: false,
        }
    }
}

impl<W> fmt::Debug for Writer<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Writer")
            .field("highest", &self.highest)
            .finish_non_exhaustive()
    }
}
