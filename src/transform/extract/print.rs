//! Prints the kept instances, and parses the text into a new model.

use std::cell::RefCell;
use std::ops::Range;

use foldhash::{HashMap, HashSet};

use super::roles::{Roles, is_plain_list};
use super::sets::{InstanceSet, LongList, MultiMap, SMALL};
use super::targets::targets;
use crate::diagnostic::{Code, Diagnostic, Result};
use crate::model::{Anchor, Header, Instance, Model};
use crate::syntax::{Token, number, spans};
use crate::transform::content::fields;
use crate::transform::copy::{self, unresolved_numbers};
use crate::write::frame;

pub(super) struct Printer<'m> {
    model: &'m Model<'m>,
    roles: Roles,
    /// The model's header, without its anchors and external references.
    header: Header,
    /// The positions of the anchors, under the first instance that each names.
    anchors: MultiMap,
    /// The positions of the anchors that name no instance.
    unattached_anchors: Vec<u32>,
    long_records: RefCell<HashMap<u32, LongRecord<'m>>>,
}

impl<'m> Printer<'m> {
    pub(super) fn new(model: &'m Model<'m>, roles: &Roles) -> Self {
        let mut header = model.header().clone();
        header.references.clear();
        let (mut anchors, mut unattached_anchors) = (Vec::new(), Vec::new());
        for (anchor, at) in header.anchors.drain(..).zip(0..) {
            match anchor.numbers().iter().find_map(|&it| model.get(it)) {
                Some(instance) => anchors.push((instance.slot(), at)),
                None => unattached_anchors.push(at),
            }
        }
        Self {
            model,
            roles: roles.clone(),
            header,
            anchors: MultiMap::new(anchors),
            unattached_anchors,
            long_records: RefCell::default(),
        }
    }

    /// The diagnostics of the new model include `warnings`, and warnings of any other lost data.
    pub(super) fn model(
        &self,
        kept: &InstanceSet,
        mut warnings: Vec<Diagnostic>,
    ) -> Result<Model<'static>> {
        let copied = || kept.in_file_order(self.model);
        warnings.extend(copy::losses(self.model, |it| kept.has(it), copied));
        let mut new = copy::parse(self.model, self.text(kept, &mut warnings)?, None)?;
        new.diagnostics.append(&mut warnings);
        Ok(new)
    }

    fn text(&self, kept: &InstanceSet, warnings: &mut Vec<Diagnostic>) -> Result<Vec<u8>> {
        let model = self.model;
        let instances = kept.in_file_order(model);
        let mut header = self.header(kept, &instances);
        let count = header.entities.len();
        header
            .entities
            .retain(|entity| frame::entity(entity, &mut Vec::new()).is_ok());
        if header.entities.len() < count {
            let message = "header entities with values that cannot be written are left out";
            warnings.push(copy::warning(model, Code::LEFT_OUT, message));
        }
        header.fit_level(model.needed_level());
        let mut text = Vec::new();
        frame::opening(&header, &mut text)?;
        // Empty sections stay, since header entities may name them.
        let sections = model.sections();
        let has_names = sections.iter().any(|section| section.name().is_some());
        let sections = if has_names {
            sections.iter().map(Some).collect()
        } else {
            vec![None]
        };
        let mut instances = instances.into_iter().peekable();
        for (index, section) in sections.iter().enumerate() {
            frame::data(section.and_then(|it| it.name().zip(it.schema())), &mut text);
            let end = sections
                .get(index + 1)
                .and_then(|next| Some(next.as_ref()?.start));
            let is_within =
                |it: &Instance<'_>| end.is_none_or(|end| it.offset().is_some_and(|at| at < end));
            while let Some(instance) = instances.next_if(is_within) {
                self.record(instance, kept, &mut text);
                text.push(b'\n');
            }
            text.extend(frame::SECTION_END);
        }
        text.extend(frame::LAST_LINE);
        Ok(text)
    }

    /// Appends a normalized record, without the members of its lists that are not kept.
    fn record(&self, instance: Instance<'m>, kept: &InstanceSet, out: &mut Vec<u8>) {
        let start = out.len();
        if instance.tape().words.len() > SMALL && self.roles.of(instance).is_collection {
            let mut records = self.long_records.borrow_mut();
            let record = records.entry(instance.slot());
            let record = record.or_insert_with(|| LongRecord::new(instance, &self.roles));
            record.print(kept, out);
        } else {
            instance.print(instance.id().0, &mut self.model.normalizer(out));
            if targets(instance).all(|target| kept.has(target)) {
                return;
            }
        }
        let whole = out.split_off(start);
        let is_cut = |id| self.model.get(id).is_some_and(|target| !kept.has(target));
        cut_lists(&whole, is_cut, out);
    }

    /// The header, with the anchors of what is kept and the external references that are used.
    fn header(&self, kept: &InstanceSet, instances: &[Instance<'_>]) -> Header {
        let (old, mut header) = (self.model.header(), self.header.clone());
        let mut used = HashSet::default();
        if !(old.references.is_empty() && self.unattached_anchors.is_empty()) {
            used.extend(instances.iter().flat_map(|&it| unresolved_numbers(it)));
        }
        let mut positions = self.unattached_anchors.clone();
        positions.extend(instances.iter().flat_map(|it| self.anchors.get(it.slot())));
        positions.sort_unstable();
        let is_kept = |number| self.model.get(number).map(|instance| kept.has(instance));
        let anchors = positions.iter().map(|&at| &old.anchors[at as usize]);
        let anchors = anchors.filter(|anchor| {
            let numbers = anchor.numbers();
            numbers.iter().all(|&number| is_kept(number) != Some(false))
                && (numbers.is_empty()
                    || numbers
                        .iter()
                        .any(|&number| is_kept(number).is_some() || used.contains(&number)))
        });
        header.anchors = anchors.cloned().collect();
        used.extend(header.anchors.iter().flat_map(Anchor::numbers));
        let references = old.references.iter();
        let references = references.filter(|reference| used.contains(&reference.number()));
        header.references = references.cloned().collect();
        header
    }
}

/// The cached text of a record that many extracts may share, with the spans of its long lists.
struct LongRecord<'m> {
    text: Vec<u8>,
    lists: Vec<(Range<usize>, LongList<'m>)>,
}

impl<'m> LongRecord<'m> {
    fn new(instance: Instance<'m>, roles: &Roles) -> Self {
        let mut text = Vec::new();
        instance.print(instance.id().0, &mut instance.model().normalizer(&mut text));
        let spans = spans::parameters(&text, instance.is_complex());
        let lists = spans.into_iter().zip(fields(instance));
        let lists = lists.filter(|(_, it)| roles.is_long_list(instance, it) && is_plain_list(it));
        let lists = lists.map(|(span, it)| (span, LongList::new(it.members(), |_| false)));
        let lists = lists.collect();
        Self { text, lists }
    }

    fn print(&self, kept: &InstanceSet, out: &mut Vec<u8>) {
        let mut done = 0;
        for (span, list) in &self.lists {
            // The parentheses at both ends of the span stay.
            out.extend_from_slice(&self.text[done..=span.start]);
            for (index, member) in list.select(kept).into_iter().enumerate() {
                out.extend((index > 0).then_some(b','));
                number::print_name(b'#', member.id().0, out);
            }
            done = span.end - 1;
        }
        out.extend_from_slice(&self.text[done..]);
    }
}

/// Appends a normalized record without the members of lists that are cut.
fn cut_lists(record: &[u8], is_cut: impl Fn(u64) -> bool, out: &mut Vec<u8>) {
    for (token, span) in spans::tokens(record) {
        let text = &record[span];
        match (token, out.last()) {
            (Token::EntityName, _) if number::name(text).is_some_and(&is_cut) => continue,
            (Token::Comma, Some(b'(' | b',')) => continue,
            (Token::Close, Some(b',')) => drop(out.pop()),
            _ => {}
        }
        out.extend_from_slice(text);
    }
}
