//! The diagnostics of a load, for a file that is too large to load.
//!
//! One stream collects the numbers that are defined and referred to. Only if some are missing or
//! defined twice does a second stream find where, and a last read finds the line numbers.

use std::collections::BTreeSet;
use std::collections::hash_map::Entry;
use std::hash::BuildHasher;
use std::io::Read;
use std::path::Path;

use foldhash::HashMap;

use super::Reader;
use super::refusal::refusal;
use super::stream::MARGIN;
use crate::diagnostic::{Diagnostic, InstanceId, Location, Locator, Log, Result};
use crate::limits::tuned;
use crate::model::BitSet;
use crate::model::misnumbered::{Duplicates, dangling_anchors, dangling_references};
use crate::source::Text;

/// The instance numbers that the first stream collects.
#[derive(Default)]
struct Census {
    defined: BitSet,
    repeated: BitSet,
    referred_to: BitSet,
    /// Bound to instances by the REFERENCE section.
    external: BitSet,
    /// Both in the REFERENCE section and defined in this file.
    clashing: BitSet,
}

impl Census {
    fn dangles(&self, id: InstanceId) -> bool {
        !self.defined.contains(id.0) && !self.external.contains(id.0)
    }

    fn has_faults(&self) -> bool {
        let mut defined_twice = self.repeated.iter().chain(self.clashing.iter());
        let mut referred_to = self.referred_to.iter().map(InstanceId);
        defined_twice.next().is_some() || referred_to.any(|id| self.dangles(id))
    }
}

impl Reader {
    /// The diagnostics that a load would give. A file that even recovery refuses gives an error.
    pub(crate) fn check_as_stream(&self, path: &Path) -> Result<Vec<Diagnostic>> {
        // As in a load, warnings become errors only after their repeats have been capped.
        let lenient = Self {
            is_strict: false,
            ..self.clone().recover()
        };
        let finish = |found: &[Diagnostic]| {
            let mut found = found.to_vec();
            for diagnostic in &mut found {
                diagnostic.file = Some(path.into());
                self.apply_strictness(diagnostic);
            }
            found
        };
        match lenient.check_twice(path) {
            Ok(found) => Ok(finish(&found)),
            Err(error) if error.diagnostics().is_empty() => Err(error),
            Err(error) => Err(refusal(finish(error.diagnostics()))),
        }
    }

    fn check_twice(&self, path: &Path) -> Result<Vec<Diagnostic>> {
        let (mut stream, mut census) = (self.stream_file(path)?, Census::default());
        while let Some(instance) = stream.next_instance()? {
            if !census.defined.insert(instance.id().0) {
                census.repeated.insert(instance.id().0);
            }
            for id in instance.references() {
                census.referred_to.insert(id.0);
            }
        }
        for reference in stream.header().references() {
            if let Some(id) = reference.id() {
                census.external.insert(id.0);
            }
            if census.defined.contains(reference.number()) {
                census.clashing.insert(reference.number());
            }
        }
        let mut log = Log::new(self.limits.repeats);
        dangling_anchors(stream.outline(), |id| census.dangles(id), &mut log);
        let mut found = stream.diagnostics().to_vec();
        drop(stream);
        let mut duplicates = Duplicates::new(self.limits.repeats);
        if census.has_faults() {
            self.find_faults(path, &census, &mut duplicates, &mut log)?;
        }
        let offsets = log.entries.iter().filter_map(|fault| fault.offset);
        let offsets: BTreeSet<_> = offsets.chain(duplicates.offsets()).collect();
        let locations = match offsets.is_empty() {
            true => HashMap::default(),
            false => locate_all(Text::open(path, &self.limits)?, offsets),
        };
        log.append(duplicates.finish(|offset| locations[&offset].line()));
        for fault in &mut log.entries {
            fault.location = fault.offset.map(|offset| locations[&offset].clone());
        }
        found.append(&mut log.entries);
        Ok(Log::merge(self.limits.repeats, found).entries)
    }

    fn find_faults(
        &self,
        path: &Path,
        census: &Census,
        duplicates: &mut Duplicates,
        log: &mut Log,
    ) -> Result<()> {
        let mut stream = self.stream_file(path)?;
        // Of a first definition, only the offset and a hash are kept.
        let (mut firsts, hasher) = (HashMap::default(), std::hash::RandomState::new());
        while let Some((instance, base)) = stream.next_with_base()? {
            let number = instance.id().0;
            if census.repeated.contains(number) {
                let hash = hasher.hash_one(instance.to_string());
                match firsts.entry(number) {
                    Entry::Vacant(first) => {
                        first.insert((base + instance.offset().unwrap_or(0) as u64, hash));
                    }
                    Entry::Occupied(first) => {
                        let (first_offset, first_hash) = *first.get();
                        duplicates.note(instance, base, first_offset, first_hash == hash);
                        continue;
                    }
                }
            }
            if census.clashing.contains(number) {
                duplicates.note_external(instance, base);
            }
            dangling_references(instance, base, |id| census.dangles(id), log);
        }
        Ok(())
    }
}

/// Finds the lines and columns of offsets in one read, holding only a small window of the text.
fn locate_all(mut text: impl Read, offsets: BTreeSet<u64>) -> HashMap<u64, Location> {
    const STEP: u64 = tuned(64 << 10, 256) as u64;
    let (mut locator, mut window, mut base) = (Locator::default(), Vec::new(), 0);
    let locate = |offset: u64| {
        let mut has_more = true;
        while has_more && base + (window.len() as u64) < offset + MARGIN as u64 {
            let passed = window.len().saturating_sub(2 * MARGIN);
            locator.advance(&window, base, base + passed as u64);
            window.drain(..passed);
            base += passed as u64;
            // The stream has reported any damage, and no offset lies beyond it.
            let read = text.by_ref().take(STEP).read_to_end(&mut window);
            has_more = read.is_ok_and(|length| length > 0);
        }
        (offset, locator.locate(&window, base, offset))
    };
    offsets.into_iter().map(locate).collect()
}
