//! Loads a whole text: pieces in parallel, stitched together by one pass.
//!
//! A piece starts at a guessed `#n=`. It is used only if the sequential pass arrives exactly there.
//! The pass itself scans any text that no such piece covers.

use std::mem::take;

use super::pass::Pass;
use super::pieces::{Piece, PieceScans};
use super::refusal::{blame_container, is_fatal, refusal};
use super::window::Window;
use crate::diagnostic::{Code, Diagnostic, Locator, Log, Result};
use crate::limits::INSTANCE_CEILING;
use crate::model::Model;
use crate::source::Source;

fn stitch(scans: &PieceScans<'_>, model: &mut Model<'_>, pass: &mut Pass) -> Result<Vec<Piece>> {
    let (reader, meter) = (scans.reader, &scans.meter);
    let window = Window {
        text: &model.source.text,
        base: 0,
        is_last: true,
    };
    let mut pieces = Vec::new();
    // A file in another format is refused before any work is spent on it.
    if pass.step(window, 0, &mut model.outline).is_err() {
        return Ok(pieces);
    }
    let slabs = scans.slabs(window.text.len());
    let mut guesses = scans.finish(window.text)?.into_iter().peekable();
    let mut piece_end = pass.at + reader.piece_size;
    loop {
        while let Some(guess) = guesses.next_if(|guess| guess.start <= pass.at) {
            if guess.start == pass.at && pass.is_among_instances() {
                pieces.extend([Piece::take(&mut pass.scanner, slabs), guess.piece]);
                (pass.at, piece_end) = (guess.end, guess.end + reader.piece_size);
            }
        }
        if pass.at >= piece_end {
            pieces.push(Piece::take(&mut pass.scanner, slabs));
            piece_end = pass.at + reader.piece_size;
            meter.advance(0)?;
        }
        let stop = guesses
            .peek()
            .map_or(piece_end, |guess| guess.start.min(piece_end));
        if pass.step(window, stop, &mut model.outline).is_err() {
            pieces.push(Piece::take(&mut pass.scanner, slabs));
            return Ok(pieces);
        }
    }
}

pub(super) fn load<'s>(
    scans: &PieceScans<'_>,
    source: Source<'s>,
    container_damage: Option<Diagnostic>,
) -> Result<Model<'s>> {
    let (reader, meter) = (scans.reader, &scans.meter);
    meter.set_total(source.text.len())?;
    let mut pass = Pass::new(reader, source.utf16.is_some());
    let mut model = Model::without_instances(source, reader.schemas.clone(), reader.limits);
    let mut pieces = stitch(scans, &mut model, &mut pass)?;
    // At equal offsets the scanners' diagnostics come first, as they do in a stream.
    let mut found: Vec<_> = pieces
        .iter_mut()
        .flat_map(|piece| take(&mut piece.diagnostics))
        .collect();
    found.append(&mut pass.take_diagnostics());
    if pieces
        .iter()
        .map(|piece| piece.chunk.entries.len())
        .sum::<usize>()
        > INSTANCE_CEILING
    {
        let message =
            format!("a model holds at most {INSTANCE_CEILING} instances: stream this file");
        found.push(Diagnostic::error(Code::LIMIT, message));
    }
    if !found.iter().any(is_fatal) {
        let deferred = pieces.iter().map(|piece| &piece.deferred);
        pass.checks.guess_encoding(deferred.clone());
        model.encoding = pass.checks.encoding();
        pass.run_deferred_checks(deferred, &mut model.outline);
        found.append(&mut pass.take_diagnostics());
        found.append(&mut assemble(&mut model, pieces));
    }
    found.extend(container_damage);
    blame_container(&mut found);
    meter.advance(model.source.text.len())?;

    let mut found = Log::merge(reader.limits.repeats, found).entries;
    Locator::locate_all(&model.source.text, &mut found);
    for diagnostic in &mut found {
        diagnostic.file = model.source.path.clone();
        reader.apply_strictness(diagnostic);
    }
    if found.iter().any(|diagnostic| reader.refuses(diagnostic)) {
        return Err(refusal(found));
    }
    model.diagnostics = found;
    Ok(model)
}

/// Gives the model its chunks, and resolves their references.
fn assemble(model: &mut Model<'_>, pieces: Vec<Piece>) -> Vec<Diagnostic> {
    model.follow_header();
    let (mut kinds, mut id_range) = (Vec::new(), (u64::MAX, 0));
    for piece in pieces
        .into_iter()
        .filter(|piece| !piece.chunk.entries.is_empty())
    {
        kinds.push(
            piece
                .keywords
                .iter()
                .map(|key| model.types.intern(key))
                .collect(),
        );
        id_range = (
            id_range.0.min(piece.id_range.0),
            id_range.1.max(piece.id_range.1),
        );
        model.arena.push_chunk(piece.chunk);
    }
    let mut log = Log::new(model.limits.repeats);
    model.resolve(&kinds, id_range, &mut log);
    log.entries
}
