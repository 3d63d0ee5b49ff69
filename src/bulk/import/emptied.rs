//! Detects a path of the run below which every previously imported file is gone.
//!
//! A volume that is not mounted looks like that, and its rows may have taken days to import, so
//! they are not removed without confirmation.

use std::path::{Path, PathBuf};

use blake3::Hash;
use foldhash::{HashMap, HashSet};
use walkdir::WalkDir;

use super::names::is_there;
use super::stamp::hash_file;
use super::walk::{is_exchange_file, is_hidden};

/// For each path of the run, the state of the files that were imported from it, in all shards.
#[derive(Default)]
pub(super) struct Emptied(HashMap<PathBuf, Earlier>);

enum Earlier {
    /// At least one file is still in its place.
    Present,
    /// All files seen so far are gone: their number, and their hashes.
    Gone(u64, HashSet<Hash>),
}

impl Emptied {
    /// Notes that the tables hold `file`, which is below `root`.
    pub(super) fn note(&mut self, root: &Path, file: &Path, hash: Option<Hash>) {
        let earlier = self
            .0
            .entry(root.into())
            .or_insert_with(|| Earlier::Gone(0, HashSet::default()));
        if let Earlier::Gone(count, hashes) = earlier {
            if is_there(file) == Some(false) {
                *count += 1;
                hashes.extend(hash);
            } else {
                *earlier = Earlier::Present;
            }
        }
    }

    /// The number of files that `root` has lost, or `None` if any is still there, even under a new
    /// name.
    pub(super) fn lost(&self, root: &Path) -> Option<u64> {
        let Earlier::Gone(count, hashes) = self.0.get(root)? else {
            return None;
        };
        let was_renamed = |path: &Path| {
            path.is_file()
                && is_exchange_file(path)
                && hash_file(path).is_ok_and(|(hash, _)| hashes.contains(&hash))
        };
        // A hidden folder may be a wastebasket or a snapshot, and is not imported.
        let visible = WalkDir::new(root)
            .into_iter()
            .filter_entry(|entry| entry.depth() == 0 || !is_hidden(entry));
        let is_in_use = visible.flatten().any(|entry| was_renamed(entry.path()));
        (!is_in_use).then_some(*count)
    }
}
