//! The diagnostics for dangling and duplicate instance numbers, for a load and a streamed check.
//!
//! `base` is the offset in the file that the offset of an instance counts from. In a load it is 0.

use super::{Instance, Outline};
use crate::diagnostic::{Code, Diagnostic, InstanceId, Log, Severity};
use crate::syntax::{Param, spans};

fn locate(instance: Instance<'_>, base: u64, diagnostic: Diagnostic) -> Diagnostic {
    let mut diagnostic = instance.locate(diagnostic);
    diagnostic.offset = diagnostic.offset.map(|offset| base + offset);
    diagnostic
}

/// Collects duplicate definitions. [`finish`](Self::finish) writes their messages, which need the
/// line of the first definition.
pub(crate) struct Duplicates {
    repeats: usize,
    log: Log,
    /// Kept apart from `log`, since a load finds them afterwards, and a log needs file order.
    external: Log,
    /// The offset of a first definition, and the index of the entry that names it.
    firsts: Vec<(u64, usize)>,
}

impl Duplicates {
    pub(crate) fn new(repeats: usize) -> Self {
        Self {
            repeats,
            log: Log::new(repeats),
            external: Log::new(repeats),
            firsts: Vec::new(),
        }
    }

    pub(crate) fn note(
        &mut self,
        later: Instance<'_>,
        base: u64,
        first_offset: u64,
        is_same: bool,
    ) {
        let severity = if is_same {
            Severity::Warning
        } else {
            Severity::Error
        };
        if !self.log.omit(Code::DUPLICATE_ID, severity, 1) {
            self.firsts.push((first_offset, self.log.entries.len()));
            let diagnostic = Diagnostic::new(severity, Code::DUPLICATE_ID, "");
            self.log.push(locate(later, base, diagnostic));
        }
    }

    /// Notes an instance whose number the REFERENCE section has too.
    pub(crate) fn note_external(&mut self, instance: Instance<'_>, base: u64) {
        let message = format!("{} is defined in the REFERENCE section too", instance.id());
        let diagnostic = Diagnostic::error(Code::DUPLICATE_ID, message);
        self.external.push(locate(instance, base, diagnostic));
    }

    /// The offsets whose locations are needed: of the later definitions, and of the first ones.
    pub(crate) fn offsets(&self) -> impl Iterator<Item = u64> {
        let entries = self.log.entries.iter().chain(&self.external.entries);
        let later = entries.filter_map(|entry| entry.offset);
        later.chain(self.firsts.iter().map(|&(offset, _)| offset))
    }

    /// `line_at` is called with rising offsets.
    pub(crate) fn finish(mut self, mut line_at: impl FnMut(u64) -> u64) -> Log {
        self.firsts.sort_unstable();
        for (offset, index) in self.firsts {
            let (entry, line) = (&mut self.log.entries[index], line_at(offset));
            let id = entry.instance.unwrap_or(InstanceId(0));
            entry.message = match entry.severity {
                Severity::Warning => format!("{id} repeats its definition on line {line}"),
                _ => format!("{id} is defined differently on line {line}; this one is skipped"),
            };
        }
        Log::merge(
            self.repeats,
            [self.log.entries, self.external.entries].concat(),
        )
    }
}

pub(crate) fn dangling_anchors(
    outline: &Outline,
    mut dangles: impl FnMut(InstanceId) -> bool,
    log: &mut Log,
) {
    for (anchor, &offset) in outline.header.anchors().iter().zip(&outline.anchor_offsets) {
        anchor.for_each_leaf(|leaf| match leaf {
            Param::Reference(id) if dangles(*id) => log.warn(Code::DANGLING_REFERENCE, |code| {
                let message = format!("an anchor names {id}, which is not defined");
                Diagnostic::warning(code, message).at(offset)
            }),
            _ => {}
        });
    }
}

pub(crate) fn dangling_references(
    instance: Instance<'_>,
    base: u64,
    mut dangles: impl FnMut(InstanceId) -> bool,
    log: &mut Log,
) {
    let mut places = None;
    for (position, value) in instance.reference_values().enumerate() {
        let Some(id) = value.id().filter(|&id| dangles(id)) else {
            continue;
        };
        log.warn(Code::DANGLING_REFERENCE, |code| {
            let places = places.get_or_insert_with(|| reference_offsets(instance, base));
            let message = format!("{} refers to {id}, which is not defined", instance.id());
            let mut diagnostic = locate(instance, base, Diagnostic::warning(code, message));
            diagnostic.offset = places.get(position).copied().or(diagnostic.offset);
            diagnostic
        });
    }
}

/// Empty for a repaired instance, whose text is not that of the source.
fn reference_offsets(instance: Instance<'_>, base: u64) -> Vec<u64> {
    let start = instance.offset().filter(|_| instance.patch().is_none());
    let names = spans::entity_names(instance.tape().text).skip(1);
    names
        .map_while(|(_, span)| Some(base + (start? + span.start) as u64))
        .collect()
}
