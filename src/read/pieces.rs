//! Scans pieces of a text in parallel, each from a place where an instance seems to start.

use std::mem::take;
use std::ops::Range;
use std::sync::{Mutex, OnceLock};

use super::Reader;
use super::deferred::DeferredTokens;
use super::progress::Meter;
use super::scan::{Halt, Scanner};
use super::window::{Pause, Window};
use crate::diagnostic::{Code, Diagnostic, Result};
use crate::model::Chunk;
use crate::source::{Block, Observer, Slabs};
use crate::syntax::boundary::guess_instances;
use crate::threads::{self, IndexedParallelIterator, ParallelIterator, lock};

/// What a scanner read from one stretch of the text.
pub(super) struct Piece {
    pub(super) chunk: Chunk,
    pub(super) keywords: Vec<Box<[u8]>>,
    pub(super) deferred: DeferredTokens,
    pub(super) diagnostics: Vec<Diagnostic>,
    pub(super) id_range: (u64, u64),
}

impl Piece {
    /// Copies the scanner's results without spare capacity. The scanner keeps its buffers for
    /// reuse.
    pub(super) fn take(scanner: &mut Scanner, slabs: &Slabs) -> Self {
        let ids = scanner.chunk.ids_and_kinds().map(|(id, _)| id);
        let id_range = ids.fold((u64::MAX, 0), |(low, high), id| (id.min(low), id.max(high)));
        Self {
            chunk: scanner.chunk.take_exact(slabs),
            keywords: scanner.keywords.take(),
            deferred: take(&mut scanner.deferred),
            diagnostics: scanner.log.take(),
            id_range,
        }
    }
}

/// A piece that is valid only if an instance really starts at `start`.
pub(super) struct GuessedPiece {
    pub(super) start: usize,
    pub(super) end: usize,
    pub(super) piece: Piece,
}

/// One task: scan the statements that start in `starts`, reading no text from `limit` on. The limit
/// keeps a wrong guess from searching to the end of the file, as for the end of a string.
struct Stretch {
    starts: Range<usize>,
    limit: usize,
}

/// Runs the parallel scans of one load and collects their pieces: first in blocks as they are
/// inflated, and then in the text that no block covered.
pub(super) struct PieceScans<'r> {
    pub(super) reader: &'r Reader,
    pub(super) meter: Meter,
    slabs: OnceLock<Slabs>,
    idle_scanners: Mutex<Vec<Scanner>>,
    guesses: Mutex<Vec<GuessedPiece>>,
}

impl<'r> PieceScans<'r> {
    pub(super) fn new(reader: &'r Reader) -> Self {
        Self {
            reader,
            meter: Meter::new(reader.report.clone()),
            slabs: OnceLock::new(),
            idle_scanners: Mutex::default(),
            guesses: Mutex::default(),
        }
    }

    pub(super) fn slabs(&self, text_length: usize) -> &Slabs {
        self.slabs.get_or_init(|| Slabs::for_text(text_length))
    }

    /// Scans what no block has covered, and gives all guesses in order.
    pub(super) fn finish(&self, text: &[u8]) -> Result<Vec<GuessedPiece>> {
        let size = self.reader.piece_size;
        if text.len() <= 2 * size {
            return Ok(Vec::new());
        }
        let mut stretches = Vec::new();
        for gap in self.gaps(text.len()) {
            let guess = |index| self.first_guess(text, &gap, index);
            let indexes = 0..gap.len().div_ceil(size);
            let starts: Vec<usize> = match indexes.len() {
                ..8 => indexes.filter_map(guess).collect(),
                _ => threads::iter(indexes).filter_map(guess).collect(),
            };
            stretches.extend(to_stretches(
                &starts,
                gap.end,
                text.len().min(gap.end + size),
            ));
        }
        let slabs = self.slabs(text.len());
        let stretches = threads::iter(stretches).with_max_len(1);
        stretches.try_for_each(|stretch| self.scan(text, 0, stretch, slabs))?;
        lock(&self.idle_scanners).clear();
        let mut guesses = take(&mut *lock(&self.guesses));
        guesses.sort_unstable_by_key(|guess| (guess.start, guess.end));
        Ok(guesses)
    }

    fn gaps(&self, text_length: usize) -> Vec<Range<usize>> {
        let guesses = lock(&self.guesses);
        let mut covered: Vec<_> = guesses.iter().map(|it| (it.start, it.end)).collect();
        covered.push((text_length, text_length));
        covered.sort_unstable();
        let (mut gaps, mut at) = (Vec::new(), 0);
        for (start, end) in covered {
            gaps.extend((at < start).then_some(at..start));
            at = at.max(end);
        }
        gaps
    }

    /// The first `#n=` in the piece with that index, counted from the start of `range`.
    fn first_guess(&self, text: &[u8], range: &Range<usize>, index: usize) -> Option<usize> {
        let start = range.start + index * self.reader.piece_size;
        guess_instances(text, start..range.end.min(start + self.reader.piece_size)).next()
    }

    /// `offset` is that of `text` in the whole text.
    fn scan(&self, text: &[u8], offset: usize, stretch: Stretch, slabs: &Slabs) -> Result<()> {
        let (reader, Range { start, end: stop }) = (self.reader, stretch.starts);
        let idle = lock(&self.idle_scanners).pop();
        let mut scanner =
            idle.unwrap_or_else(|| Scanner::new(reader.limits, reader.schemas.clone()));
        let window = Window {
            text: &text[..stretch.limit],
            base: offset as u64,
            is_last: false,
        };
        let mut end = start;
        let outcome = scanner.run(window, &mut end, stop.min(start + 2 * reader.piece_size));
        if let Err(Halt::Pause(Pause::Done)) = outcome {
            // The sequential pass will reach the same limit, and report it then.
            scanner
                .log
                .entries
                .retain(|found| found.code != Code::LIMIT);
        }
        let mut piece = Piece::take(&mut scanner, slabs);
        piece.chunk.base += offset;
        lock(&self.idle_scanners).push(scanner);
        lock(&self.guesses).push(GuessedPiece {
            start: offset + start,
            end: offset + end,
            piece,
        });
        self.meter.advance(stop - start)
    }
}

/// A stretch from each of `starts` to the next, and from the last to `end`.
fn to_stretches(starts: &[usize], end: usize, limit: usize) -> impl Iterator<Item = Stretch> {
    (0..starts.len()).map(move |index| Stretch {
        starts: starts[index]..starts.get(index + 1).copied().unwrap_or(end),
        limit: starts.get(index + 2).copied().unwrap_or(limit),
    })
}

impl Observer for PieceScans<'_> {
    fn tick(&self) -> Result<()> {
        self.meter.advance(0)
    }

    fn block(&self, block: Block<'_>) {
        let text = block.bytes;
        // The last record may go on in the next block, so it is left for `finish`.
        let range = 0..guess_instances(text, 0..text.len())
            .next_back()
            .unwrap_or(0);
        let indexes = 0..range.end.div_ceil(self.reader.piece_size);
        let starts: Vec<_> = indexes
            .filter_map(|index| self.first_guess(text, &range, index))
            .collect();
        let slabs = self.slabs(block.expected_total);
        // The only error is that the caller has cancelled, which the meter remembers.
        let _ = to_stretches(&starts, range.end, text.len())
            .try_for_each(|stretch| self.scan(text, block.offset, stretch, slabs));
    }
}
