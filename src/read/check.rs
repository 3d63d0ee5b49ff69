//! The diagnostics of a load, for a file that is too large to load.
//!
//! One stream collects the numbers that are defined and referred to. Only if some are missing or
//! defined twice does a second stream find where, and a plain reading then counts the lines.

use std::collections::hash_map::Entry;
use std::fs::File;
use std::hash::BuildHasher;
use std::io::Read;
use std::path::Path;

use foldhash::HashMap;

use super::Reader;
use super::stream::MARGIN;
use crate::diagnostic::{Diagnostic, Error, InstanceId, Location, Locator, Log, Result};
use crate::limits::tuned;
use crate::model::misnumbered::{Duplicates, also_external, dangling_anchors, dangling_references};
use crate::source::Text;

/// A set with one bit for each number, where numbers are close together.
#[derive(Default)]
struct Numbers(HashMap<u64, u64>);

impl Numbers {
    /// Whether the number is new.
    fn insert(&mut self, number: u64) -> bool {
        let (bits, bit) = (self.0.entry(number / 64).or_default(), 1 << (number % 64));
        std::mem::replace(bits, *bits | bit) & bit == 0
    }

    fn bits(&self, key: u64) -> u64 {
        self.0.get(&key).copied().unwrap_or(0)
    }

    fn contains(&self, number: u64) -> bool {
        self.bits(number / 64) >> (number % 64) & 1 == 1
    }
}

#[derive(Default)]
struct Census {
    defined: Numbers,
    repeated: Numbers,
    referred_to: Numbers,
    /// The instances of the REFERENCE section,
    external: Numbers,
    /// and the numbers of all its entries that are defined here too.
    clashing: Numbers,
}

impl Census {
    fn dangles(&self, id: InstanceId) -> bool {
        !self.defined.contains(id.0) && !self.external.contains(id.0)
    }

    fn has_faults(&self) -> bool {
        let is_open = |(&key, &bits): (&u64, &u64)| {
            bits & !self.defined.bits(key) & !self.external.bits(key) != 0
        };
        !self.repeated.0.is_empty()
            || !self.clashing.0.is_empty()
            || self.referred_to.0.iter().any(is_open)
    }
}

impl Reader {
    /// A refusal is an error with diagnostics, as for a load.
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
                self.weigh(diagnostic);
            }
            found
        };
        match lenient.check_twice(path) {
            Ok(found) => Ok(finish(&found)),
            Err(error) if error.diagnostics().is_empty() => Err(error),
            Err(error) => Err(super::refusal(finish(error.diagnostics()))),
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
        if census.has_faults() {
            self.find_faults(path, &census, &mut log)?;
        }
        if !log.entries.is_empty() {
            log.entries.sort_by_key(|fault| fault.offset);
            let mut lines = Lines::open(self, path)?;
            for fault in &mut log.entries {
                fault.location = fault.offset.map(|offset| lines.locate(offset));
            }
        }
        found.append(&mut log.entries);
        Ok(Log::merge(self.limits.repeats, found).entries)
    }

    fn find_faults(&self, path: &Path, census: &Census, log: &mut Log) -> Result<()> {
        let mut stream = self.stream_file(path)?;
        let mut duplicates = Duplicates::new(self.limits.repeats);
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
                log.push(also_external(instance, base));
            }
            dangling_references(instance, base, |id| census.dangles(id), log);
        }
        let mut lines = Lines::open(self, path)?;
        log.append(duplicates.finish(|offset| lines.locate(offset).line()));
        Ok(())
    }
}

/// Finds the lines of rising offsets, and holds only the text around the latest.
struct Lines {
    text: Text<File>,
    locator: Locator,
    window: Vec<u8>,
    base: u64,
}

impl Lines {
    const STEP: u64 = tuned(64 << 10, 256) as u64;

    fn open(reader: &Reader, path: &Path) -> Result<Self> {
        let failed = |error| Error::io(format_args!("cannot read {}", path.display()), error);
        Ok(Self {
            text: Text::named(
                File::open(path).map_err(failed)?,
                Some(path),
                &reader.limits,
                true,
            )?,
            locator: Locator::default(),
            window: Vec::new(),
            base: 0,
        })
    }

    fn locate(&mut self, offset: u64) -> Location {
        let mut has_more = true;
        while has_more && self.base + (self.window.len() as u64) < offset + MARGIN as u64 {
            let passed = self.window.len().saturating_sub(2 * MARGIN);
            self.locator
                .advance(&self.window, self.base, self.base + passed as u64);
            self.window.drain(..passed);
            self.base += passed as u64;
            // The stream has reported any damage, and no offset lies beyond it.
            let read = self
                .text
                .by_ref()
                .take(Self::STEP)
                .read_to_end(&mut self.window);
            has_more = read.is_ok_and(|length| length > 0);
        }
        self.locator.locate(&self.window, self.base, offset)
    }
}
