//! Pulls one instance at a time from any reader.

use std::fmt;
use std::io::{self, Read};
use std::mem::take;

use super::Reader;
use super::pass::Pass;
use super::progress::Meter;
use super::refusal::{blame_container, is_fatal, refusal};
use super::window::{Pause, Window};
use crate::diagnostic::{Diagnostic, Error, Locator, Log, Result};
use crate::limits::{ENCODING_WINDOW, tuned};
use crate::model::{Chunk, Header, Instance, Model, Outline};
use crate::source::{Bytes, Source, Text, container_damage};

const BUFFER_SIZE: usize = tuned(64 << 10, 256);
/// Text kept on each side of a position, for the source line of a diagnostic.
pub(super) const MARGIN: usize = 64;
/// A file can have any number of types. To bound memory, their table is cleared above this size.
const MOST_TYPES: usize = tuned(4096, 8);

/// The instances of a file, one at a time, in memory bounded by the header and the largest record.
///
/// References are not resolved, so dangling and duplicate numbers go unreported. A legacy
/// encoding is guessed from the 16 MiB that follow its first string.
///
/// ```
/// let file = std::fs::File::open("test-data/bracket.stp")?;
/// let mut stream = part21::Reader::new().stream(file)?;
/// assert_eq!(stream.header().name(), "bracket.stp");
/// let mut points = 0;
/// while let Some(instance) = stream.next_instance()? {
///     points += usize::from(instance.is_a("cartesian_point"));
/// }
/// assert!(points > 0);
/// # Ok::<(), part21::Error>(())
/// ```
pub struct Stream<R> {
    reader: Reader,
    meter: Meter,
    input: Input<R>,
    pass: Pass,
    /// Holds the header. While the caller has an instance, it also holds the buffer and the chunk.
    model: Model<'static>,
    locator: Locator,
    log: Log,
    /// The offset up to which diagnostics have been located.
    located_up_to: u64,
    is_done: bool,
    /// Whether reading the header also read an instance, which is yet to be returned.
    is_ahead: bool,
}

struct Input<R> {
    text: Text<R>,
    /// Reads go here first, so that `buffer` need not be zeroed before each.
    read_buffer: Vec<u8>,
    buffer: Vec<u8>,
    /// The offset of the buffer in the file.
    base: u64,
    is_last: bool,
    container_damage: Option<Diagnostic>,
}

impl<R: Read> Input<R> {
    fn window(&self) -> Window<'_> {
        Window {
            text: &self.buffer,
            base: self.base,
            is_last: self.is_last,
        }
    }

    /// Reads until the buffer has `length` bytes, or the input ends.
    fn fill(&mut self, length: usize, meter: &Meter) -> Result<()> {
        while self.buffer.len() < length && !self.is_last {
            let filled = self.buffer.len();
            match self.text.read(&mut self.read_buffer) {
                Ok(0) => self.is_last = true,
                Ok(read) => self.buffer.extend_from_slice(&self.read_buffer[..read]),
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => {
                    let damage = container_damage(Error::io("cannot read the input", error))?;
                    self.container_damage = Some(damage.at(self.base + filled as u64));
                    self.is_last = true;
                }
            }
            meter.advance(self.buffer.len() - filled)?;
        }
        Ok(())
    }
}

impl<R: Read> Stream<R> {
    pub(super) fn new(reader: Reader, text: Text<R>) -> Result<Self> {
        let source = Source::plain(Bytes::Owned(Vec::new()), None);
        let mut model = Model::without_instances(source, reader.schemas.clone(), reader.limits);
        model.is_streamed = true;
        model.arena.push_chunk(Chunk::default());
        let mut stream = Self {
            meter: Meter::new(reader.report.clone()),
            pass: Pass::new(&reader, text.utf16().is_some()),
            input: Input {
                text,
                read_buffer: vec![0; BUFFER_SIZE],
                buffer: Vec::new(),
                base: 0,
                is_last: false,
                container_damage: None,
            },
            model,
            locator: Locator::default(),
            log: Log::new(reader.limits.repeats),
            located_up_to: 0,
            is_done: false,
            is_ahead: false,
            reader,
        };
        while !stream.is_done && !stream.pass.structure.is_past_header() {
            stream.step()?;
        }
        stream.model.follow_header();
        stream.is_ahead = !stream.pass.scanner.chunk.entries.is_empty();
        Ok(stream)
    }

    /// The header, with the anchors and external references.
    pub fn header(&self) -> &Header {
        self.model.header()
    }

    /// What has been found so far.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.log.entries
    }

    /// The next instance, or `None` after the last.
    ///
    /// # Errors
    /// As for [`Reader::open`], when the stream reaches the fault. The stream then ends.
    pub fn next_instance(&mut self) -> Result<Option<Instance<'_>>> {
        if !take(&mut self.is_ahead) {
            self.reclaim_buffers();
            while self.pass.scanner.chunk.entries.is_empty() {
                if self.is_done {
                    return Ok(None);
                }
                self.step().inspect_err(|_| {
                    self.is_done = true;
                    self.pass.scanner.chunk.clear();
                })?;
            }
        }
        for key in self.pass.scanner.keywords.keys_from(self.model.types.len()) {
            self.model.types.intern(key);
        }
        self.swap_with_model();
        self.model.arena.count_last_chunk();
        Ok(Some(self.model.at(0)))
    }

    /// Like `next_instance`, with the file offset that `Instance::offset` is relative to.
    pub(super) fn next_with_base(&mut self) -> Result<Option<(Instance<'_>, u64)>> {
        let has_instance = self.next_instance()?.is_some();
        Ok(has_instance.then(|| (self.model.at(0), self.input.base)))
    }

    pub(super) fn outline(&self) -> &Outline {
        &self.model.outline
    }

    fn swap_with_model(&mut self) {
        std::mem::swap(
            &mut self.model.arena.chunks[0],
            &mut self.pass.scanner.chunk,
        );
        if let Bytes::Owned(lent) = &mut self.model.source.text {
            std::mem::swap(lent, &mut self.input.buffer);
        }
    }

    fn reclaim_buffers(&mut self) {
        if !self.model.arena.chunks[0].entries.is_empty() {
            self.swap_with_model();
            self.pass.scanner.chunk.clear();
        }
        if self.model.types.len() > MOST_TYPES {
            self.model.types.clear();
            self.pass.scanner.keywords.take();
        }
    }

    fn step(&mut self) -> Result<()> {
        let stop = self.pass.at + 1;
        match self
            .pass
            .step(self.input.window(), stop, &mut self.model.outline)
        {
            Ok(()) => {}
            Err(Pause::Incomplete) => return self.refill(),
            Err(Pause::Done) => self.is_done = true,
        }
        if self.is_done || self.pass.structure.is_past_header() {
            self.report_pending()?;
        }
        Ok(())
    }

    /// Drops the text that has been parsed, and reads until the unparsed text has doubled. Parsing
    /// a long record again after each refill then takes linear time.
    fn refill(&mut self) -> Result<()> {
        if self.pass.structure.is_past_header() {
            self.report_pending()?;
            self.pass.at -= self.drop_text_before(self.pass.at);
            if self.input.buffer.len() < BUFFER_SIZE {
                self.input.buffer.shrink_to(4 * BUFFER_SIZE);
            }
        }
        let length = self.input.buffer.len();
        self.input
            .fill(length + (length - self.pass.at).max(1), &self.meter)
    }

    /// Gives the number of bytes that were dropped.
    fn drop_text_before(&mut self, at: usize) -> usize {
        let (input, dropped) = (&mut self.input, at.saturating_sub(MARGIN));
        self.locator
            .advance(&input.buffer, input.base, input.base + dropped as u64);
        input.buffer.drain(..dropped);
        input.base += dropped as u64;
        dropped
    }

    /// Runs the deferred checks, and locates and logs new diagnostics. Fails if one refuses the
    /// file.
    fn report_pending(&mut self) -> Result<()> {
        let pass = &self.pass;
        let is_refused = [&pass.scanner.log, &pass.structure.log]
            .iter()
            .any(|log| log.entries.iter().any(is_fatal));
        if !is_refused
            && (pass.structure.declarations.has_pending() || !pass.scanner.deferred.is_empty())
        {
            if pass.scanner.deferred.has_strings() && !pass.checks.knows_encoding() {
                self.guess_encoding()?;
            }
            self.model.encoding = self.pass.checks.encoding();
            let deferred = self.pass.scanner.deferred.take();
            self.pass
                .run_deferred_checks(std::iter::once(&deferred), &mut self.model.outline);
            // Instance offsets are relative to the buffer. A start of 0 makes `Instance::section`
            // find the latest section.
            if let Some(section) = self.model.outline.sections.last_mut() {
                section.start = 0;
            }
        }
        self.model.outline.scopes.clear();
        let mut found = self.pass.take_diagnostics();
        if found.is_empty() && !self.is_done {
            return Ok(());
        }
        found.sort_by_key(|diagnostic| (diagnostic.offset, diagnostic.code));
        let furthest = found.last().and_then(|last| last.offset).unwrap_or(0);
        self.input.fill(
            furthest.saturating_sub(self.input.base) as usize + MARGIN,
            &self.meter,
        )?;
        let first_new = self.log.entries.len();
        found
            .into_iter()
            .for_each(|diagnostic| self.report(diagnostic));
        if self.is_done && !is_refused {
            self.read_to_checksum()?;
        }
        if self.is_done
            && let Some(damage) = self.input.container_damage.take()
        {
            self.report(damage);
            blame_container(&mut self.log.entries);
        }
        match self.log.entries[first_new..]
            .iter()
            .any(|diagnostic| self.reader.refuses(diagnostic))
        {
            true => Err(refusal(self.log.entries.clone())),
            false => Ok(()),
        }
    }

    fn report(&mut self, mut diagnostic: Diagnostic) {
        self.reader.apply_strictness(&mut diagnostic);
        if !self
            .log
            .omit(diagnostic.code, diagnostic.severity, 1 + diagnostic.omitted)
        {
            self.located_up_to = self.located_up_to.max(diagnostic.offset.unwrap_or(0));
            diagnostic.location = Some(self.locator.locate(
                &self.input.buffer,
                self.input.base,
                self.located_up_to,
            ));
            self.log.push(diagnostic);
        }
    }

    /// Reads on past the last line of a compressed file, since its checksum comes at the very end.
    fn read_to_checksum(&mut self) -> Result<()> {
        while self.input.text.is_compressed() && !self.input.is_last {
            self.drop_text_before(self.input.buffer.len());
            self.input.fill(2 * MARGIN, &self.meter)?;
        }
        Ok(())
    }

    /// Runs a copy of the pass ahead, so that the guess has more strings than the current one.
    fn guess_encoding(&mut self) -> Result<()> {
        self.input
            .fill(self.pass.at + ENCODING_WINDOW, &self.meter)?;
        let chunk = std::mem::take(&mut self.pass.scanner.chunk);
        let (mut lookahead, mut outline) = (self.pass.clone(), self.model.outline.clone());
        self.pass.scanner.chunk = chunk;
        while !self.is_done
            && lookahead.scanner.deferred.wants_samples()
            && lookahead
                .step(
                    self.input.window(),
                    lookahead.at + BUFFER_SIZE,
                    &mut outline,
                )
                .is_ok()
        {
            lookahead.scanner.chunk.clear();
            lookahead.scanner.keywords.take();
        }
        let checks = &mut self.pass.checks;
        checks.header_text = lookahead.checks.header_text;
        checks.guess_encoding(std::iter::once(&lookahead.scanner.deferred));
        Ok(())
    }
}

impl<R> fmt::Debug for Stream<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Stream")
            .field("diagnostics", &self.log.entries)
            .finish_non_exhaustive()
    }
}
