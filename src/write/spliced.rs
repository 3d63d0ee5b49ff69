//! Writes the source of a model with its edits spliced in.

use std::io::Write;
use std::ops::Range;

use foldhash::HashSet;

use super::frame;
use super::messages::failed;
use crate::diagnostic::{InstanceId, Result};
use crate::model::{Header, Instance, Model};
use crate::syntax::{Record, spans};

pub(super) fn write(model: &Model<'_>, out: &mut dyn Write) -> Result<()> {
    let splices = Splices::new(model, &Revision::new(model.header()))?;
    let written = splices
        .pieces()
        .try_for_each(|bytes| match model.source.utf16 {
            Some(order) => out.write_all(&order.encode(bytes)),
            None => out.write_all(bytes),
        });
    written.map_err(failed)
}

/// What a transform changes in the text of a model, on top of its edits.
pub(crate) struct Revision<'r> {
    pub(crate) header: &'r Header,
    pub(crate) renumbering: Option<Renumbering<'r>>,
    /// New openings of DATA sections, each with the start of the old one.
    pub(crate) openings: Vec<(usize, Vec<u8>)>,
    /// Lines to follow the last instance.
    pub(crate) appendix: Vec<u8>,
}

#[derive(Clone, Copy)]
pub(crate) struct Renumbering<'r> {
    pub(crate) new_number: &'r (dyn Fn(u64) -> u64 + Sync),
    pub(crate) drops_slot: &'r (dyn Fn(u32) -> bool + Sync),
}

impl<'r> Revision<'r> {
    pub(crate) fn new(header: &'r Header) -> Self {
        Self {
            header,
            renumbering: None,
            openings: Vec::new(),
            appendix: Vec::new(),
        }
    }

    /// The text of the model so revised, in the encoding of its source but never in UTF-16.
    pub(crate) fn text_of(&self, model: &Model<'_>) -> Result<Vec<u8>> {
        let splices = Splices::new(model, self)?;
        let mut text = Vec::with_capacity(splices.pieces().map(<[u8]>::len).sum());
        splices
            .pieces()
            .for_each(|piece| text.extend_from_slice(piece));
        Ok(text)
    }
}

/// The line ending of the first line. It is empty for a file on one line, which then stays on one.
fn line_end(text: &[u8]) -> &'static [u8] {
    match memchr::memchr2(b'\n', b'\r', text.trim_ascii_end()).map(|at| &text[at..]) {
        Some([b'\r', b'\n', ..]) => b"\r\n",
        Some([b'\r', ..]) => b"\r",
        Some(_) => b"\n",
        None => b"",
    }
}

struct Splices<'m> {
    model: &'m Model<'m>,
    text: &'m [u8],
    line_end: &'static [u8],
    list: Vec<Splice>,
}

type Splice = (Range<usize>, Vec<u8>);

fn is_space(byte: &&u8) -> bool {
    matches!(byte, b' ' | b'\t')
}

impl<'m> Splices<'m> {
    fn new(model: &'m Model<'m>, revision: &Revision<'_>) -> Result<Self> {
        let text = &*model.source.text;
        let mut splices = Self {
            model,
            text,
            line_end: line_end(text),
            list: Vec::new(),
        };
        let old = model.edits.old_header.as_ref().unwrap_or(model.header());
        if old != revision.header {
            frame::check(revision.header, old)?;
            splices.header(old, revision.header)?;
        }
        for (start, opening) in &revision.openings {
            // The source may lack its `DATA;`, which reading only warns of.
            let is_there = text[*start..].starts_with(b"DATA");
            let length = if is_there {
                spans::statement_length(&text[*start..])
            } else {
                0
            };
            splices
                .list
                .push((*start..start + length, opening.trim_ascii_end().to_vec()));
        }
        let owners = splices.scopes(revision.renumbering);
        match revision.renumbering {
            Some(renumbering) => splices.renumbered_instances(renumbering, &owners),
            None => splices.changed_instances(&owners),
        }
        splices.added_instances(revision);
        splices.sort();
        splices.supply_semicolons();
        Ok(splices)
    }

    fn sort(&mut self) {
        self.list.sort_by_key(|(span, _)| (span.start, span.end));
    }

    /// A record that lacks its semicolon was ended by what followed it, which may now be gone.
    fn supply_semicolons(&mut self) {
        let model = self.model;
        let patched = model.arena.chunks.iter().flat_map(|chunk| {
            let indexes = chunk.patches.keys();
            indexes.map(move |&index| Instance::new(model, chunk, index))
        });
        let ends = patched.filter_map(|instance| self.exposed_end(instance));
        let mut list: Vec<_> = ends.map(|end| (end..end, b";".to_vec())).collect();
        if !list.is_empty() {
            // They go before other text that is put in at the same place.
            list.append(&mut self.list);
            self.list = list;
            self.sort();
        }
    }

    /// The end of a record that stays, has no semicolon, and is followed by a change.
    fn exposed_end(&self, instance: Instance<'_>) -> Option<usize> {
        let end = instance.source_span()?.end;
        let (before, after) = self
            .list
            .split_at(self.list.partition_point(|(span, _)| span.start < end));
        let (change, new) = after.first()?;
        let next = Some(instance.slot() + 1)
            .filter(|&slot| slot < self.model.edits.loaded_slots)
            .and_then(|slot| self.model.at(slot).offset());
        let is_exposed = self.text[end - 1] != b';'
            && before.last().is_none_or(|(span, _)| span.end < end)
            && next.is_none_or(|next| change.start <= next)
            && !new.trim_ascii_start().starts_with(b"#");
        is_exposed.then_some(end)
    }

    /// The output, as alternating slices of the source and of new text.
    fn pieces(&self) -> impl Iterator<Item = &[u8]> {
        let (mut done, end, mut is_after_word) = (0, self.text.len(), false);
        let is_word_byte = |byte: u8| byte.is_ascii_alphanumeric() || byte == b'!';
        let splices = self.list.iter().map(|(span, new)| (span.clone(), &**new));
        splices
            .chain([(end..end, &[][..])])
            .flat_map(move |(span, new)| {
                let kept = &self.text[done..span.start.max(done)];
                done = done.max(span.end);
                [kept, new]
            })
            .filter(|piece| !piece.is_empty())
            .flat_map(move |piece| {
                // A keyword that lacks its semicolon would run into the next one.
                let runs_on = is_after_word && is_word_byte(piece[0]);
                is_after_word = is_word_byte(piece[piece.len() - 1]);
                [&b" "[..usize::from(runs_on)], piece]
            })
    }

    /// The start of the line, if only spaces lie between it and `at`.
    fn line_start(&self, at: usize) -> Option<usize> {
        let start = at - self.text[..at].iter().rev().take_while(is_space).count();
        matches!(self.text[..start].last(), None | Some(b'\n' | b'\r')).then_some(start)
    }

    /// Extends the span to its whole line, if the line has nothing else.
    fn with_line(&self, span: Range<usize>) -> Range<usize> {
        let end = span.end + self.text[span.end..].iter().take_while(is_space).count();
        match (self.line_start(span.start), &self.text[end..]) {
            (Some(start), [b'\r', b'\n', ..]) => start..end + 2,
            (Some(start), [b'\r' | b'\n', ..]) => start..end + 1,
            _ => span,
        }
    }

    fn remove(&mut self, span: Range<usize>) {
        self.list.push((self.with_line(span), Vec::new()));
    }

    /// Converts the line feeds of printed text, which are all between statements, to the file's
    /// style.
    fn with_line_ends(&self, lines: &[u8]) -> Vec<u8> {
        lines
            .split(|&byte| byte == b'\n')
            .collect::<Vec<_>>()
            .join(self.line_end)
    }

    fn insert_before(&mut self, at: usize, lines: &[u8]) {
        let at = self.line_start(at).unwrap_or(at);
        self.put_statements(at..at, lines);
    }

    /// Replaces a span that starts where a statement ends.
    fn replace_after(&mut self, span: Range<usize>, lines: &[u8]) {
        let lines = lines
            .strip_suffix(b"\n")
            .map(|lines| [b"\n", lines].concat());
        self.put_statements(span, &lines.unwrap_or_default());
    }

    fn put_statements(&mut self, span: Range<usize>, lines: &[u8]) {
        self.list.push((span, self.with_line_ends(lines)));
    }

    fn header(&mut self, old: &Header, new: &Header) -> Result<()> {
        let outline = &self.model.outline;
        let line = |record: &Record, out: &mut Vec<u8>| {
            frame::entity(record, out).map(|()| out.push(b'\n'))
        };
        let find = |record: &Record| {
            let keyword = record.first_part().0;
            outline
                .header_entities
                .iter()
                .find(|entity| entity.record.first_part().0 == keyword)
        };
        let (before, after) = (old.required_entities(), new.required_entities());
        let mut appended = Vec::new();
        for index in (0..after.len())
            .filter(|&index| before[index] != after[index] || outline.header_entities.is_empty())
        {
            let mut text = Vec::new();
            let Some(entity) = find(&after[index]) else {
                match after[index..].iter().find_map(find) {
                    Some(later) => {
                        line(&after[index], &mut text)?;
                        self.insert_before(later.span.start, &text);
                    }
                    None => line(&after[index], &mut appended)?,
                }
                continue;
            };
            let (old_fields, new_fields) =
                (before[index].first_part().1, after[index].first_part().1);
            let places = match entity.is_conforming {
                true => spans::parameters(&self.text[entity.span.clone()], false),
                false => Vec::new(),
            };
            if places.len() < new_fields.len() || index == 2 && places.len() > 1 {
                frame::entity(&after[index], &mut text)?;
                self.list.push((entity.span.clone(), text));
                continue;
            }
            for ((old, new), place) in old_fields.iter().zip(new_fields).zip(places) {
                if old != new {
                    let start = entity.span.start;
                    self.list
                        .push((start + place.start..start + place.end, frame::field(new)?));
                }
            }
        }
        if old.entities() != new.entities() {
            let is_required = |record: &Record| {
                after
                    .iter()
                    .any(|each| each.first_part().0 == record.first_part().0)
            };
            let mut wanted = new.entities().iter().peekable();
            for entity in outline
                .header_entities
                .iter()
                .filter(|entity| !is_required(&entity.record))
            {
                if wanted.next_if(|&wanted| *wanted == entity.record).is_none() {
                    self.remove(entity.span.clone());
                }
            }
            wanted.try_for_each(|record| line(record, &mut appended))?;
        }
        match outline
            .header_end
            .or(outline.header_entities.last().map(|last| last.span.end))
        {
            _ if appended.is_empty() => {}
            Some(end) => self.insert_before(end, &appended),
            None => self.insert_before(
                outline.links.start,
                &[b"HEADER;\n", &*appended, frame::SECTION_END].concat(),
            ),
        }
        if old.anchors() != new.anchors() || old.references() != new.references() {
            for early in &outline.early_links {
                self.put_statements(early.clone(), b"");
            }
            let mut lines = Vec::new();
            frame::links(new, &mut lines)?;
            self.replace_after(outline.links.clone(), &lines);
        }
        Ok(())
    }

    /// Splices the scopes. Returns the slots of their owners, whose `#n=` is at the scope's start.
    fn scopes(&mut self, renumbering: Option<Renumbering<'_>>) -> HashSet<u32> {
        let (model, mut owners) = (self.model, HashSet::default());
        let new_id =
            |id: InstanceId| renumbering.map_or(id, |it| InstanceId((it.new_number)(id.0)));
        for scope in &model.outline.scopes {
            let Some(owner) = model.scope_owner(scope) else {
                continue;
            };
            owners.insert(owner.slot());
            if owner.is_removed() {
                if renumbering.is_some() || model.edits.touched.contains(&owner.slot()) {
                    self.remove(scope.opening.clone());
                    self.remove(scope.closing.clone());
                }
                continue;
            }
            if new_id(scope.owner) != scope.owner {
                let mut text = Vec::new();
                frame::scope_start(new_id(scope.owner), &mut text);
                self.list
                    .push((scope.opening.clone(), text.trim_ascii_end().to_vec()));
            }
            let exports = scope
                .exports
                .iter()
                .copied()
                .filter(|&id| model.get(id).is_some());
            let exports = exports.map(new_id);
            let is_changed = renumbering.is_some() || !model.edits.touched.is_empty();
            if is_changed && !exports.clone().eq(scope.exports.iter().copied()) {
                let mut text = Vec::new();
                frame::scope_end(exports, &mut text);
                if self.text[scope.closing.end].is_ascii_whitespace() {
                    text.pop();
                }
                self.list.push((scope.closing.clone(), text));
            }
        }
        owners
    }

    fn changed_instances(&mut self, owners: &HashSet<u32>) {
        let model = self.model;
        for instance in model.edits.touched.iter().map(|&slot| model.at(slot)) {
            let Some(span) = instance.source_span() else {
                continue;
            };
            if instance.is_removed() {
                self.remove(span);
            } else {
                let start = own_text_start(instance, owners);
                self.list.push((span, instance.text()[start..].to_vec()));
            }
        }
    }

    /// Also drops skipped duplicates, since their old numbers may now belong to other instances.
    fn renumbered_instances(&mut self, renumbering: Renumbering<'_>, owners: &HashSet<u32>) {
        let model = self.model;
        let batches = model.map_chunks(|chunk| {
            let (mut list, mut new) = (Vec::<Splice>::new(), Vec::new());
            for index in 0..chunk.entries.len() as u32 {
                let instance = Instance::new(model, chunk, index);
                let Some(start) = instance.offset() else {
                    continue;
                };
                let old = &instance.tape().text[own_text_start(instance, owners)..];
                new.clear();
                let length = spans::renumber(old, renumbering.new_number, &mut new);
                let mut span =
                    start..start + instance.patch().map_or(length, |it| it.source_length);
                if instance.is_removed() || (renumbering.drops_slot)(instance.slot()) {
                    span = self.with_line(span);
                    new.clear();
                } else if new == old[..length] && !model.edits.touched.contains(&instance.slot()) {
                    continue;
                }
                // Neighbours share a splice, or there would be an allocation for each instance.
                if let Some((last, text)) = list.last_mut()
                    && let Some(gap) = self.text.get(last.end..span.start)
                    && gap.iter().all(u8::is_ascii_whitespace)
                {
                    text.extend_from_slice(gap);
                    text.extend_from_slice(&new);
                    last.end = span.end;
                } else {
                    list.push((span, new.clone()));
                }
            }
            list
        });
        self.list.extend(batches.into_iter().flatten());
    }

    fn added_instances(&mut self, revision: &Revision<'_>) {
        let model = self.model;
        let added = (model.edits.loaded_slots..model.arena.slot_count()).map(|slot| model.at(slot));
        let mut lines = Vec::new();
        for instance in added.filter(|instance| !instance.is_removed()) {
            match revision.renumbering {
                Some(it) if (it.drops_slot)(instance.slot()) => continue,
                Some(it) => drop(spans::renumber(instance.text(), it.new_number, &mut lines)),
                None => lines.extend_from_slice(instance.text()),
            }
            lines.push(b'\n');
        }
        lines.extend_from_slice(&revision.appendix);
        let last_loaded = || {
            model
                .at(model.edits.loaded_slots.checked_sub(1)?)
                .source_span()
        };
        match (model.outline.data_end, last_loaded()) {
            _ if lines.is_empty() => {}
            (Some(end), _) => self.insert_before(end, &lines),
            // The file is cut short, perhaps inside a string.
            (None, Some(last)) => self.replace_after(last.end..last.end, &lines),
            (None, None) => {
                let at = model.outline.links.end;
                self.replace_after(at..at, &[b"DATA;\n", &*lines, frame::SECTION_END].concat());
            }
        }
    }
}

/// Where an instance's text starts to match its source span. That of a scope owner lacks the `#n=`.
fn own_text_start(instance: Instance<'_>, owners: &HashSet<u32>) -> usize {
    match owners.contains(&instance.slot()) {
        true => spans::record_start(instance.tape().text),
        false => 0,
    }
}
