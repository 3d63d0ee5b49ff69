//! Parses instances into a chunk. It needs no context, so it can start at any statement.

use std::ops::Range;

use super::declarations::Declaration;
use super::deferred::DeferredTokens;
use super::frame;
use super::hole::Hole;
use super::window::{Pause, Window};
use crate::diagnostic::{Code, Diagnostic, InstanceId, Log, Severity};
use crate::limits::{KEYWORDS_CEILING, Limits, UNCLOSED_COMMENTS};
use crate::model::{Chunk, Entry, Keywords, Patch, Schemas};
use crate::syntax::grammar::{self, NoteKind, PART, Parsed, Refusal, Statement};
use crate::syntax::repair::Repair;
use crate::syntax::vector::{self, Vectors};
use crate::syntax::{boundary, comment_end, fast, is_blank};

#[derive(Clone)]
pub(super) struct Scanner {
    limits: Limits,
    schemas: Schemas,
    pub(super) chunk: Chunk,
    pub(super) keywords: Keywords,
    pub(super) log: Log,
    pub(super) deferred: DeferredTokens,
    parsed: Parsed,
    unclosed_comments: usize,
}

/// Why a scanner stopped early.
pub(super) enum Halt {
    Pause(Pause),
    /// It found a statement that is not an instance. The position is still at its start.
    Declaration(Box<Declaration>),
}

impl From<Pause> for Halt {
    fn from(pause: Pause) -> Self {
        Self::Pause(pause)
    }
}

/// The instance that a statement starts to define, even if the rest of it is damaged.
fn name_of(record: Window<'_>, owner: Option<u64>) -> Option<InstanceId> {
    let own = || boundary::instance_name(record.text, 0).map(|(id, _)| id);
    owner.or_else(own).map(InstanceId)
}

/// Reads the records that start in `range`, and stops at the first that needs the full grammar.
struct FastRun<'r> {
    scanner: &'r mut Scanner,
    text: &'r [u8],
    range: Range<usize>,
}

impl vector::Job for FastRun<'_> {
    /// Where it stopped.
    type Output = usize;

    #[inline(always)]
    fn run(self, vectors: impl Vectors) -> usize {
        let (scanner, text, mut at) = (self.scanner, self.text, self.range.start);
        let (chunk, key) = (&mut scanner.chunk, &mut scanner.parsed.key);
        if chunk.entries.is_empty() {
            chunk.base = at;
        }
        let (base, entries, words) = (chunk.base, chunk.entries.vec(), chunk.words.vec());
        while at < self.range.end {
            if fast::is_space(text[at]) {
                at += 1;
                continue;
            }
            let (record, first_word) = (&text[at..], words.len());
            if let Some(found) = fast::instance(vectors, record, words, key)
                && found.id != 0
                && found.length <= scanner.limits.record_size
                && let Some(kind) = match found.keyword {
                    Range { start, end } if start < end => scanner.keywords.intern_prefix(
                        &record[start..],
                        end - start,
                        &scanner.schemas,
                    ),
                    _ => scanner.keywords.intern_if_valid(key, &scanner.schemas),
                }
                && let Some(entry) = Entry::new(found.id, kind, at - base, first_word)
            {
                entries.push(entry);
                at += found.length;
                // This saves a round of the loop after nearly every record.
                match text[at..] {
                    [b'\n', ..] => at += 1,
                    [b'\r', b'\n', ..] => at += 2,
                    _ => {}
                }
            } else {
                words.truncate(first_word);
                break;
            }
        }
        at
    }
}

impl Scanner {
    pub(super) fn new(limits: Limits, schemas: Schemas) -> Self {
        Self {
            limits,
            schemas,
            chunk: Chunk::default(),
            keywords: Keywords::default(),
            log: Log::new(limits.repeats),
            deferred: DeferredTokens::default(),
            parsed: Parsed::default(),
            unclosed_comments: 0,
        }
    }

    /// Reads each statement that starts before `stop`.
    pub(super) fn run(
        &mut self,
        window: Window<'_>,
        at: &mut usize,
        stop: usize,
    ) -> Result<(), Halt> {
        loop {
            if self.limits.nesting >= fast::NESTING {
                *at = vector::run_with_widest(FastRun {
                    scanner: self,
                    text: window.text,
                    range: *at..stop.min(window.text.len()),
                });
            }
            *at += window.text[*at..]
                .iter()
                .take_while(|&&byte| is_blank(byte) && byte != 0)
                .count();
            if *at >= stop {
                return Ok(());
            }
            *at += self.statement(window, *at, None)?;
        }
    }

    /// Reads the statement at `at`, and gives its length. With an `owner`, the statement is the
    /// record that follows the scope of that instance.
    pub(super) fn statement(
        &mut self,
        window: Window<'_>,
        at: usize,
        owner: Option<u64>,
    ) -> Result<usize, Halt> {
        let record = window.record_at(at, &self.limits);
        let start = self.chunk.words.len();
        let count = self.chunk.entries.len();
        let outcome = self.dispatch(record, at, owner);
        if self.chunk.entries.len() == count {
            self.chunk.words.vec().truncate(start);
        }
        match outcome {
            Err(Halt::Pause(Pause::Incomplete)) => {
                Err(record.incomplete(&self.limits, &mut self.log).into())
            }
            outcome => outcome,
        }
    }

    fn dispatch(
        &mut self,
        record: Window<'_>,
        at: usize,
        owner: Option<u64>,
    ) -> Result<usize, Halt> {
        let text = record.text;
        match text {
            _ if owner.is_some() => {}
            [] => {
                return Err(if record.is_last {
                    Pause::Done
                } else {
                    Pause::Incomplete
                }
                .into());
            }
            [b'/', b'*', ..] => match comment_end(text, 2) {
                Some(length) => {
                    self.check_length(record, length)?;
                    return Ok(self.skip_hole(record, length, None)?.unwrap_or(length));
                }
                None => record.require(usize::MAX)?,
            },
            [0, ..] => return Ok(self.skip_hole(record, 1, None)?.unwrap_or(1)),
            [b'/' | b'\\', ..] => {}
            _ if boundary::is_conflict_marker(text, 0) => return self.conflict_marker(record),
            _ => match self.parse(text) {
                Ok((statement, start)) => {
                    return match self.skip_hole(record, self.parsed.length, None)? {
                        Some(length) => Ok(length),
                        None => self.accept(statement, start, record, at, None),
                    };
                }
                Err(Refusal::Expected(_, span)) => record.require(span.end + 1)?,
                Err(refusal) => return Err(self.refuse_at(&refusal, record, |at| at)),
            },
        }
        self.repair(record, at, owner)
    }

    /// Gives the statement, and where its words start.
    fn parse(&mut self, text: &[u8]) -> Result<(Statement, usize), Refusal> {
        let words = self.chunk.words.vec();
        let start = words.len();
        let outcome = grammar::statement(text, self.limits.nesting, words, &mut self.parsed);
        outcome
            .map(|statement| (statement, start))
            .inspect_err(|_| words.truncate(start))
    }

    fn conflict_marker(&mut self, record: Window<'_>) -> Result<usize, Halt> {
        let length = memchr::memchr2(b'\n', b'\r', record.text).unwrap_or(record.text.len());
        record.require(length + 1)?;
        self.log.push(frame::conflict_marker().at(record.base));
        Ok(length)
    }

    /// Reports a run of NUL bytes in the first `length` bytes, and gives how many bytes to skip.
    fn skip_hole(
        &mut self,
        record: Window<'_>,
        length: usize,
        owner: Option<u64>,
    ) -> Result<Option<usize>, Halt> {
        let Some(hole) = Hole::find(record, length)? else {
            return Ok(None);
        };
        self.check_length(record, hole.resume)?;
        let id = name_of(record, owner);
        self.damage(Code::SYNTAX, record.offset(hole.start), id, || {
            hole.describe()
        });
        Ok(Some(hole.resume))
    }

    #[cold]
    fn repair(&mut self, record: Window<'_>, at: usize, owner: Option<u64>) -> Result<usize, Halt> {
        let repair = Repair::of(record.text, owner);
        record.require(repair.seen)?;
        let length = repair.length.min(record.text.len());
        self.check_length(record, length)?;
        self.unclosed_comments += usize::from(repair.has_unclosed_comment);
        let gives_up = repair.has_unclosed_comment && self.unclosed_comments > UNCLOSED_COMMENTS;
        if !gives_up && let Some(length) = self.skip_hole(record, length, owner)? {
            return Ok(length);
        }
        let id = name_of(record, owner);
        if let Some(damage) = repair.damage {
            let tail = if gives_up {
                ", and the rest of the file is skipped"
            } else {
                ""
            };
            self.damage(damage.code, record.offset(damage.at), id, || {
                format!("{}{tail}", damage.message)
            });
            return Ok(if gives_up { record.text.len() } else { length });
        }
        if matches!(&*repair.text, b"" | b";") {
            self.log_findings(&repair, record.base, None);
            if !repair.text.is_empty() {
                let message = "this semicolon ends nothing";
                self.log
                    .warn_at(Code::SEMICOLON, message, record.base, None);
            }
            return Ok(length);
        }
        match self.parse(&repair.text) {
            Ok((statement, start)) => self.accept(statement, start, record, at, Some(repair)),
            Err(ref refusal @ Refusal::Expected(_, ref span)) => {
                let offset = record.offset(repair.origin(span.start));
                self.damage(Code::SYNTAX, offset, id, || refusal.describe(&repair.text));
                Ok(length)
            }
            Err(refusal) => Err(self.refuse_at(&refusal, record, |at| repair.origin(at))),
        }
    }

    fn damage(
        &mut self,
        code: Code,
        offset: u64,
        id: Option<InstanceId>,
        cause: impl FnOnce() -> String,
    ) {
        if !self.log.omit(code, Severity::Error, 1) {
            let skipped = id
                .map(|id| format!("; {id} is skipped"))
                .unwrap_or_default();
            self.log.push(
                Diagnostic::error(code, cause() + &skipped)
                    .at(offset)
                    .about(id),
            );
        }
    }

    fn check_length(&mut self, record: Window<'_>, length: usize) -> Result<(), Halt> {
        match length > self.limits.record_size {
            true => Err(self.refuse(self.limits.too_long().at(record.base))),
            false => Ok(()),
        }
    }

    fn refuse_at(
        &mut self,
        refusal: &Refusal,
        record: Window<'_>,
        origin: impl Fn(usize) -> usize,
    ) -> Halt {
        self.refuse(match *refusal {
            Refusal::TooDeep(at) => self.limits.too_deep().at(record.offset(origin(at))),
            _ => self.limits.too_long().at(record.base),
        })
    }

    fn refuse(&mut self, diagnostic: Diagnostic) -> Halt {
        self.log.push(diagnostic);
        Pause::Done.into()
    }

    /// Stores the statement that was just parsed, whose words are those from `start` on.
    fn accept(
        &mut self,
        statement: Statement,
        start: usize,
        record: Window<'_>,
        at: usize,
        repair: Option<Repair>,
    ) -> Result<usize, Halt> {
        let length = repair
            .as_ref()
            .map_or(self.parsed.length, |repair| repair.length);
        self.check_length(record, length)?;
        let text = repair
            .as_ref()
            .map_or_else(|| &record.text[..length], |repair| &repair.text);
        let Statement::Instance(id) = statement else {
            return Err(Halt::Declaration(Box::new(Declaration {
                statement,
                keyword: String::from_utf8_lossy(&self.parsed.key).into_owned(),
                text: text.to_vec(),
                words: self.chunk.words[start..].to_vec(),
                offset: record.base,
                length,
                repair,
            })));
        };
        if self.parsed.key.iter().filter(|&&byte| byte != PART).count() > KEYWORDS_CEILING {
            return Err(self.refuse(Limits::too_many_keywords().at(record.base)));
        }
        let instance = Some(InstanceId(id));
        self.log_notes(text, record.base, repair.as_ref(), instance);
        let (kind, is_unsorted) = self.keywords.intern(&self.parsed.key, &self.schemas);
        if is_unsorted {
            let message = "the parts of a complex instance must be in alphabetical order";
            self.log
                .warn_at(Code::COMPLEX_ORDER, message, record.base, instance);
        }
        if id == 0 {
            let message = "instance numbers start at 1";
            self.log
                .warn_at(Code::ZERO_ID, message, record.base, instance);
        }
        let patch = repair.map(|repair| Patch {
            text: repair.text.into(),
            words: self.chunk.words.vec().split_off(start).into(),
            source_length: length,
        });
        self.chunk.push(id, kind, at, start);
        if let Some(patch) = patch {
            self.chunk.patch(self.chunk.entries.len() as u32 - 1, patch);
        }
        Ok(length)
    }

    /// Logs the warnings of a declaration. Call it before the next statement overwrites its notes.
    pub(super) fn log_declaration(&mut self, declaration: &Declaration) {
        if declaration.statement != Statement::Entity {
            self.parsed
                .notes
                .retain(|note| note.kind == NoteKind::String);
        }
        self.parsed
            .notes
            .retain(|note| note.kind != NoteKind::Value);
        self.log_notes(
            &declaration.text,
            declaration.offset,
            declaration.repair.as_ref(),
            None,
        );
    }

    fn log_findings(&mut self, repair: &Repair, base: u64, id: Option<InstanceId>) {
        for finding in &repair.findings {
            let offset = base + finding.at as u64;
            self.log.warn_at(finding.code, finding.message, offset, id);
        }
    }

    fn log_notes(
        &mut self,
        text: &[u8],
        base: u64,
        repair: Option<&Repair>,
        id: Option<InstanceId>,
    ) {
        if let Some(repair) = repair {
            self.log_findings(repair, base, id);
        }
        for note in &self.parsed.notes {
            let offset = base + repair.map_or(note.at, |repair| repair.origin(note.at)) as u64;
            let mut warn = |code, message| self.log.warn_at(code, message, offset, id);
            match note.kind {
                NoteKind::NotFinite => warn(
                    Code::NOT_FINITE,
                    "this real is NaN, infinite, or too large for 64 bits",
                ),
                NoteKind::Resource => {
                    warn(
                        Code::RESOURCE_PARAMETER,
                        "a `<uri>` belongs in the REFERENCE section",
                    );
                }
                NoteKind::LargeId => self.chunk.has_large_ids = true,
                NoteKind::String => {
                    self.deferred
                        .string(&text[note.at..], offset, id, &mut self.log)
                }
                NoteKind::Value => self.deferred.value(&text[note.at..], offset, id),
            }
        }
    }
}
