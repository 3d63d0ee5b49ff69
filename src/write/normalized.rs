//! Writes a model as conforming text, with one record on each line.

use std::io::Write;
use std::path::Path;

use foldhash::HashSet;

use super::messages::{failed, in_file, voided_signature};
use super::{OutputFile, frame};
use crate::diagnostic::{Code, Diagnostic, Result, Severity};
use crate::model::header_shape::{self, REQUIRED};
use crate::model::{Chunk, Header, Instance, Model};
use crate::syntax::{Level, Record};
use crate::threads::{self, IndexedParallelIterator, ParallelIterator};

/// A model to be written as conforming ASCII, with one record on each line and no comments.
/// Instance numbers and values are kept. Faults that reading warned of are repaired where possible.
///
/// ```
/// let model = part21::parse(b"ISO-10303-21; DATA; #07 = point(1e3, 'it's'); ENDSEC; END-ISO-10303-21;")?;
/// let mut text = Vec::new();
/// let unrepaired = model.normalized().write(&mut text)?;
/// assert!(unrepaired.is_empty());
/// let strict = part21::Reader::new().strict().parse(&text)?;
/// assert_eq!(strict.instance(7)?.to_string(), "#7=POINT(1000.,'it''s');");
/// # Ok::<(), part21::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Normalized<'m> {
    model: &'m Model<'m>,
}

impl<'m> Normalized<'m> {
    pub(super) fn new(model: &'m Model<'m>) -> Self {
        Self { model }
    }

    /// Writes the text, and gives a warning for each thing that was not repaired or is left out.
    ///
    /// # Errors
    /// If writing fails.
    pub fn write(self, mut out: impl Write) -> Result<Vec<Diagnostic>> {
        let mut plan = Plan {
            model: self.model,
            inserts: Vec::new(),
            owners: HashSet::default(),
            warnings: Vec::new(),
        };
        plan.write(&mut out)?;
        Ok(plan.warnings)
    }

    /// Like [`write`](Self::write), to a file as [`Model::save`] does.
    ///
    /// # Errors
    /// If writing fails.
    pub fn save(self, path: impl AsRef<Path>) -> Result<Vec<Diagnostic>> {
        OutputFile::save(self.model, path.as_ref(), |file| self.write(file))
    }
}

/// The state of one normalized write.
struct Plan<'m> {
    model: &'m Model<'m>,
    /// Text that opens or closes a section or scope, with the slot that it is written before.
    inserts: Vec<(u32, Vec<u8>)>,
    /// The slots of scope owners. Their `#n=` is written at the start of the scope.
    owners: HashSet<u32>,
    warnings: Vec<Diagnostic>,
}

impl Plan<'_> {
    fn warn(&mut self, code: Code, message: impl Into<String>) {
        self.warnings
            .push(in_file(self.model, Diagnostic::warning(code, message)));
    }

    fn write(&mut self, out: &mut dyn Write) -> Result<()> {
        let model = self.model;
        let mut header = self.header();
        let level = header.fit_level(model.needed_level());
        let mut inserts = self.sections(&mut header);
        inserts.extend(self.scopes(level));
        inserts.sort_by_key(|&(offset, _)| offset);
        let slot_from = |offset| {
            model
                .arena
                .first_slot_from(offset, model.edits.loaded_slots)
        };
        self.inserts = inserts
            .into_iter()
            .map(|(offset, text)| (slot_from(offset), text))
            .collect();

        let mut text = Vec::new();
        frame::opening(&header, &mut text)?;
        out.write_all(&text).map_err(failed)?;
        self.instances(out).map_err(failed)?;
        text.clear();
        let after_all = self
            .inserts
            .iter()
            .filter(|(slot, _)| *slot == model.arena.slot_count());
        text.extend(after_all.flat_map(|(_, insert)| insert));
        text.extend([frame::SECTION_END, frame::LAST_LINE].concat());
        for signature in model.signatures() {
            text.extend(
                [
                    b"SIGNATURE\n",
                    signature.as_bytes(),
                    b"\n",
                    frame::SECTION_END,
                ]
                .concat(),
            );
        }
        out.write_all(&text)
            .and_then(|()| out.flush())
            .map_err(failed)?;
        self.warn_of_unrepaired();
        self.warnings.extend(voided_signature(model));
        self.warnings.extend(model.new_header_warnings());
        Ok(())
    }

    fn header(&mut self) -> Header {
        let mut header = self.model.header().clone();
        let required = header.required_entities();
        let mut seen = HashSet::default();
        for entity in &self.model.outline.header_entities {
            let (keyword, fields) = entity.record.first_part();
            let Some(index) = REQUIRED.iter().position(|&required| required == keyword) else {
                continue;
            };
            if !seen.insert(keyword)
                || index < 2 && fields.len() > required[index].first_part().1.len()
            {
                self.warn(
                    Code::LEFT_OUT,
                    format!("a repeat of {keyword}, or its surplus fields, are left out"),
                );
            }
        }
        let model = self.model;
        for reference in header
            .references
            .extract_if(.., |reference| model.get(reference.number()).is_some())
        {
            let message = format!(
                "the reference to <{}> is left out: an instance has its number",
                reference.uri()
            );
            // If it bound an `@n`, uses of that now dangle.
            self.warn(
                if reference.id().is_some() {
                    Code::LEFT_OUT
                } else {
                    Code::NOT_REPAIRED
                },
                message,
            );
        }
        for mut entity in std::mem::take(&mut header.entities) {
            let (keyword, fields) = entity.first_part();
            if let Err(error) = frame::entity(&entity, &mut Vec::new()) {
                self.warn(
                    Code::LEFT_OUT,
                    format!("the header entity {keyword} is left out: {error}"),
                );
                continue;
            }
            match header_shape::fault(&entity) {
                Some(_) if header_shape::level(keyword) == Level::Edition1 => {
                    entity = Record::new(format!("!{keyword}"), fields.to_vec());
                }
                Some(fault) => self.warn(Code::NOT_REPAIRED, fault),
                None => {}
            }
            header.entities.push(entity);
        }
        header
    }

    /// The opening of each DATA section, with its offset in the source. If no section has a name,
    /// all are merged. Otherwise each gets a unique name, and a schema that the header lists.
    fn sections(&mut self, header: &mut Header) -> Vec<(usize, Vec<u8>)> {
        let sections = self.model.sections();
        if sections.iter().all(|section| section.name().is_none()) {
            let mut text = Vec::new();
            frame::data(None, &mut text);
            return vec![(0, text)];
        }
        let mut schemas = header.schemas().to_vec();
        let mut listed: HashSet<String> = schemas
            .iter()
            .map(|schema| header_shape::schema_name(schema))
            .collect();
        let given: HashSet<&str> = sections
            .iter()
            .filter_map(|section| section.name())
            .collect();
        let (mut used, mut inserts) = (HashSet::default(), Vec::new());
        let mut spare_names = (1..)
            .map(|number| format!("section {number}"))
            .filter(|name| !given.contains(&**name));
        for section in sections {
            let name = section
                .name()
                .filter(|&name| used.insert(name))
                .map(String::from);
            let name = name.or_else(|| spare_names.next()).unwrap_or_default();
            let schema = section
                .schema()
                .filter(|schema| !schema.is_empty())
                .or(schemas.first().map(|first| &**first))
                .unwrap_or("UNKNOWN")
                .to_owned();
            let mut text = if inserts.is_empty() {
                Vec::new()
            } else {
                frame::SECTION_END.to_vec()
            };
            frame::data(Some((&name, &schema)), &mut text);
            inserts.push((section.start, text));
            if listed.insert(header_shape::schema_name(&schema)) {
                schemas.push(schema);
            }
        }
        *header = std::mem::take(header).with_schemas(schemas);
        inserts
    }

    fn scopes(&mut self, level: Level) -> Vec<(usize, Vec<u8>)> {
        let (model, mut inserts) = (self.model, Vec::new());
        if level > Level::Edition1 && !model.outline.scopes.is_empty() {
            self.warn(
                Code::LEFT_OUT,
                "the scopes are left out, and their members kept: only level 2;1 has scopes",
            );
            return inserts;
        }
        for scope in &model.outline.scopes {
            let Some(owner) = model.scope_owner(scope).filter(|owner| !owner.is_removed()) else {
                continue;
            };
            let (mut opening, mut closing) = (Vec::new(), Vec::new());
            frame::scope_start(scope.owner, &mut opening);
            frame::scope_end(
                scope
                    .exports
                    .iter()
                    .copied()
                    .filter(|&id| model.get(id).is_some()),
                &mut closing,
            );
            inserts.extend([
                (scope.opening.start, opening),
                (scope.closing.start, closing),
            ]);
            self.owners.insert(owner.slot());
        }
        inserts
    }

    /// Prints a few chunks at a time in parallel, so that memory does not grow with the model.
    fn instances(&self, out: &mut dyn Write) -> std::io::Result<()> {
        let is_parallel = self.model.arena.is_large();
        let width = if is_parallel { 4 * threads::count() } else { 1 };
        let mut buffers = vec![Vec::new(); width];
        for batch in self.model.arena.chunks.chunks(width) {
            match is_parallel {
                true => threads::iter(batch)
                    .zip(&mut buffers)
                    .for_each(|(chunk, text)| self.chunk(chunk, text)),
                false => self.chunk(&batch[0], &mut buffers[0]),
            }
            buffers[..batch.len()]
                .iter()
                .try_for_each(|text| out.write_all(text))?;
        }
        Ok(())
    }

    fn chunk(&self, chunk: &Chunk, buffer: &mut Vec<u8>) {
        // The `Vec`s are adjacent in memory. Moving this one to the stack avoids false sharing.
        let mut text = std::mem::take(buffer);
        text.clear();
        let inserts = &self.inserts[self
            .inserts
            .partition_point(|(slot, _)| *slot < chunk.first_slot)..];
        let end = chunk.first_slot + chunk.entries.len() as u32;
        let mut inserts = inserts
            .iter()
            .take_while(|(slot, _)| *slot < end)
            .peekable();
        let mut printer = self.model.normalizer(&mut text);
        for instance in self.model.instances_in(chunk) {
            let mut is_owner = false;
            while let Some((_, insert)) = inserts.next_if(|(slot, _)| *slot <= instance.slot()) {
                printer.out.extend_from_slice(insert);
                is_owner = self.owners.contains(&instance.slot());
            }
            if is_owner {
                instance.print_record(&mut printer);
                printer.out.push(b';');
            } else {
                instance.print(instance.id().0, &mut printer);
            }
            printer.out.push(b'\n');
        }
        drop(printer);
        text.extend(inserts.flat_map(|(_, insert)| insert));
        *buffer = text;
    }

    /// Repeats, as warnings, the diagnostics of reading that still apply to the output.
    fn warn_of_unrepaired(&mut self) {
        let model = self.model;
        for found in model.diagnostics() {
            let kept = found.instance.and_then(|id| model.get(id));
            let is_kept = kept.and_then(Instance::offset).map(|at| at as u64) == found.offset;
            let is_skipped = match found.code {
                Code::SYNTAX | Code::SECOND_FILE => true,
                Code::DUPLICATE_ID => {
                    found.severity == Severity::Error && (!is_kept || found.omitted > 0)
                }
                Code::TRUNCATED => found.instance.is_some(),
                _ => false,
            };
            let code = match found.code {
                _ if is_skipped => Code::LEFT_OUT,
                Code::DANGLING_REFERENCE
                | Code::NOT_FINITE
                | Code::RESOURCE_PARAMETER
                | Code::ZERO_ID => Code::NOT_REPAIRED,
                Code::UNDECODABLE_TEXT | Code::LEADING_TEXT | Code::TRAILING_TEXT => Code::LEFT_OUT,
                _ => continue,
            };
            let is_edited = |now: Instance<'_>| model.edits.touched.contains(&now.slot());
            let is_fixed = found.instance.is_some()
                && kept.is_none_or(|now| is_edited(now) && !now.has_fault());
            if is_skipped || !is_fixed {
                self.warnings.push(Diagnostic {
                    code,
                    severity: Severity::Warning,
                    ..found.clone()
                });
            } else if found.omitted > 0 {
                // This instance is fixed, but its diagnostic also counts faults of unknown others.
                let message = format!(
                    "reading found {} more of `{}` than it listed, and they may remain",
                    found.omitted, found.code
                );
                self.warn(code, message);
            }
        }
    }
}
