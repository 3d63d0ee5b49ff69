//! The sequential pass through a file, from its first byte to its last, a window at a time.

use encoding_rs::UTF_8;

use super::deferred::{DeferredChecks, DeferredTokens};
use super::scan::{Halt, Scanner};
use super::structure::{Section, Structure};
use super::window::{Pause, Window};
use super::{Reader, frame};
use crate::diagnostic::{Code, Diagnostic, Log};
use crate::limits::Limits;
use crate::model::Outline;
use crate::syntax::Level;

#[derive(Clone)]
pub(super) struct Pass {
    limits: Limits,
    pub(super) scanner: Scanner,
    pub(super) structure: Structure,
    pub(super) checks: DeferredChecks,
    /// The position in the window.
    pub(super) at: usize,
    deferred_diagnostics: Vec<Diagnostic>,
    is_utf16: bool,
    has_opened: bool,
}

impl Pass {
    pub(super) fn new(reader: &Reader, is_utf16: bool) -> Self {
        let encoding = is_utf16.then_some(UTF_8).or(reader.encoding);
        Self {
            limits: reader.limits,
            scanner: Scanner::new(reader.limits, reader.schemas.clone()),
            structure: Structure::new(reader.limits),
            checks: DeferredChecks::new(encoding),
            at: 0,
            deferred_diagnostics: Vec::new(),
            is_utf16,
            has_opened: false,
        }
    }

    /// Whether the next statement needs no context, so that a piece which starts here can be used.
    pub(super) fn is_among_instances(&self) -> bool {
        self.structure.open == Some(Section::Data) && self.structure.owner.is_none()
    }

    /// Reads one statement or separator, or in a DATA section all instances that start before
    /// `stop`. After [`Pause::Incomplete`], call it again with more text.
    pub(super) fn step(
        &mut self,
        window: Window<'_>,
        stop: usize,
        outline: &mut Outline,
    ) -> Result<(), Pause> {
        let outcome = if !self.has_opened {
            self.open(window).map_err(Halt::from)
        } else if self.is_among_instances() {
            self.scanner.run(window, &mut self.at, stop)
        } else {
            self.step_outside_data(window, outline)
        };
        match outcome {
            Ok(()) => Ok(()),
            Err(Halt::Declaration(declaration)) => {
                self.scanner.log_declaration(&declaration);
                if declaration.keyword == "FILE_NAME" && self.checks.header_text.is_empty() {
                    self.checks.header_text.clone_from(&declaration.text);
                }
                self.at += declaration.length;
                self.structure.take(*declaration, outline)
            }
            Err(Halt::Pause(pause)) => {
                let is_at_end = self.has_opened && window.is_last && self.at == window.text.len();
                if is_at_end && !self.structure.has_ended {
                    self.structure.cut_short(window.offset(self.at));
                }
                Err(pause)
            }
        }
    }

    fn open(&mut self, window: Window<'_>) -> Result<(), Pause> {
        let log = &mut self.structure.log;
        let (start, has_mark) = frame::opening(window, log)?;
        if self.is_utf16 {
            let message = "the file is in UTF-16, not ASCII or UTF-8";
            log.warn_at(Code::ENCODING, message, 0, None);
        } else if has_mark {
            let message = "the file starts with a byte-order mark";
            log.warn_at(Code::BYTE_ORDER_MARK, message, 0, None);
        }
        (self.at, self.has_opened) = (start, true);
        Ok(())
    }

    fn step_outside_data(&mut self, window: Window<'_>, outline: &mut Outline) -> Result<(), Halt> {
        let record = window.record_at(self.at, &self.limits);
        let is_comment = record.text.starts_with(b"/*");
        let mut incomplete = |_| record.incomplete(&self.limits, &mut self.structure.log);
        // NUL bytes around the exchange structure are padding. Inside it, the scanner checks them.
        let is_inside = self.structure.has_begun && !self.structure.has_ended;
        let separator = match record.text {
            [0, ..] if is_inside => Some(0),
            text => frame::separator(text).map(|length| {
                match text[..length]
                    .iter()
                    .position(|&byte| byte == 0 && is_inside)
                {
                    Some(_) if is_comment => 0,
                    nul => nul.unwrap_or(length),
                }
            }),
        };
        match separator {
            Some(length @ 1..) if !is_comment || length <= self.limits.record_size => {
                self.at += length;
                return Ok(());
            }
            None => record.require(usize::MAX).map_err(&mut incomplete)?,
            _ => record.require(frame::SIGNATURE.len())?,
        }
        if self.structure.open.is_none()
            && record.text.starts_with(frame::SIGNATURE)
            && let Some((content, length)) = frame::signature(record).map_err(incomplete)?
        {
            self.signature(content, record.base, outline);
            self.at += length;
            return Ok(());
        }
        if self.structure.has_ended {
            if !record.text.is_empty() {
                self.structure
                    .log
                    .push(frame::trailing_text(window.prefix_at(self.at, usize::MAX))?);
            }
            return Err(Pause::Done.into());
        }
        let count = self.scanner.chunk.entries.len();
        self.at += self
            .scanner
            .statement(window, self.at, self.structure.owner)?;
        let is_owner = self.structure.owner.take().is_some();
        if self.scanner.chunk.entries.len() > count {
            if let Some(scope) = outline.scopes.last_mut().filter(|_| is_owner) {
                scope.has_record = true;
            }
            self.structure.require(Section::Data, record.base, outline);
        }
        Ok(())
    }

    fn signature(&mut self, content: String, offset: u64, outline: &mut Outline) {
        if outline.signatures.is_empty() {
            self.structure
                .declarations
                .need(Level::Edition3, "a signature", offset);
        }
        if !self.structure.has_ended {
            let message = "a signature belongs after `END-ISO-10303-21;`";
            self.structure
                .log
                .push(Diagnostic::warning(Code::SECTION, message).at(offset));
        }
        outline.signatures.push(content);
    }

    /// Decodes the header, and runs the checks that needed it or the encoding.
    pub(super) fn run_deferred_checks<'r>(
        &mut self,
        tokens: impl Iterator<Item = &'r DeferredTokens>,
        outline: &mut Outline,
    ) {
        // These do not come in file order, so it is too early to cap them.
        let mut log = Log::new(usize::MAX);
        self.structure
            .declarations
            .decode(self.checks.encoding(), outline, &mut log);
        self.deferred_diagnostics.append(&mut log.entries);
        let mut log = Log::new(self.limits.repeats);
        tokens.for_each(|tokens| self.checks.check(tokens, outline, &mut log));
        self.deferred_diagnostics.append(&mut log.entries);
    }

    /// The diagnostics since the last call.
    pub(super) fn take_diagnostics(&mut self) -> Vec<Diagnostic> {
        let mut diagnostics = self.scanner.log.take();
        diagnostics.append(&mut self.structure.log.take());
        diagnostics.append(&mut self.deferred_diagnostics);
        diagnostics
    }
}
