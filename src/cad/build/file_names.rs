//! Makes file names from product names, so that they are safe and distinct on any file system.

use foldhash::{HashMap, HashSet};
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

/// The most bytes of a name, without its counter and extension. Windows allows 260 characters for a
/// whole path.
const LONGEST: usize = 100;

#[derive(Default)]
pub(super) struct FileNames {
    taken: HashSet<String>,
    /// The last counter of each name, so that many parts of one name take linear time.
    counters: HashMap<String, u64>,
}

impl FileNames {
    /// Marks the file name of `path` as taken.
    pub(super) fn reserve(&mut self, path: &str) {
        let name = path.rsplit(['/', '\\']).next().unwrap_or(path);
        self.taken.insert(folded(name.trim()));
    }

    /// `label.stp`, or else the first free one of `label-2.stp`, `label-3.stp` and so on.
    pub(super) fn claim(&mut self, label: &str) -> String {
        let stem = safe_stem(label);
        let mut name = format!("{stem}.stp");
        while !self.taken.insert(folded(&name)) {
            let counter = self.counters.entry(folded(&stem)).or_insert(1);
            *counter += 1;
            name = format!("{stem}-{counter}.stp");
        }
        name
    }
}

/// A key that is equal for names that a file system may treat as the same.
fn folded(name: &str) -> String {
    let decomposed: String = name.nfkd().collect();
    // Both directions, since `ẞ` is the capital of `ß`, whose capital is `SS`.
    decomposed.to_lowercase().to_uppercase().nfkd().collect()
}

fn safe_stem(label: &str) -> String {
    let label = without_extension(label.trim());
    let mut stem = String::new();
    // Truncate before normalizing, since most of a long label is discarded anyway.
    for character in label.chars().take(4 * LONGEST).nfc() {
        let character = if is_safe(character) { character } else { '_' };
        if stem.len() + character.len_utf8() > LONGEST {
            break;
        }
        let is_bad_start = stem.is_empty() && !character.is_alphanumeric() && character != '(';
        let is_repeat = matches!(character, '_' | '.') && stem.ends_with(character);
        if !is_bad_start && !is_repeat {
            stem.push(character);
        }
    }
    match stem.trim_end_matches(['.', ' ', '_']) {
        "" => "part".into(),
        stem if is_device(stem) => format!("_{stem}"),
        stem => stem.into(),
    }
}

fn without_extension(label: &str) -> &str {
    let is_ours = |it: &str| it.eq_ignore_ascii_case("stp") || it.eq_ignore_ascii_case("step");
    match label.rsplit_once('.') {
        Some((stem, extension)) if is_ours(extension) => stem,
        _ => label,
    }
}

fn is_safe(character: char) -> bool {
    // Letters and marks that show nothing. Some file systems ignore them.
    let is_invisible = matches!(character,
        '\u{34f}' | '\u{115f}' | '\u{1160}' | '\u{17b4}' | '\u{17b5}' | '\u{180b}'..='\u{180f}'
        | '\u{3164}' | '\u{fe00}'..='\u{fe0f}' | '\u{ffa0}' | '\u{e0100}'..='\u{e01ef}');
    let is_text = character.is_alphanumeric() || is_combining_mark(character);
    is_text && !is_invisible || " ()+,-._".contains(character)
}

/// Windows takes these for devices, whatever follows the first dot.
fn is_device(stem: &str) -> bool {
    let first = folded(stem.split('.').next().unwrap_or(stem).trim_end());
    matches!(
        first.as_bytes(),
        b"CON"
            | b"PRN"
            | b"AUX"
            | b"NUL"
            | [b'C', b'O', b'M', b'0'..=b'9']
            | [b'L', b'P', b'T', b'0'..=b'9']
    )
}
