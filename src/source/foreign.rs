//! Recognizes other formats that people mistake for an exchange file, for a helpful message.

use memchr::memmem;

/// Says what a file is, if its first bytes are those of another known format.
pub(crate) fn describe_foreign(start: &[u8]) -> Option<&'static str> {
    let text = start.trim_ascii_start();
    let head = text[..text.len().min(2048)].to_ascii_lowercase();
    let has = |needle: &str| memmem::find(&head, needle.as_bytes()).is_some();
    let starts = |magic: &[u8]| text.starts_with(magic);
    let is_markup = starts(b"<") && !starts(b"<<");
    Some(if text.is_empty() {
        "the file is empty"
    } else if start.iter().all(|&byte| byte == 0) {
        "the file holds only zero bytes"
    } else if starts(b"version https://git-lfs") {
        "this is a Git LFS pointer, not the file itself: fetch it with `git lfs pull`"
    } else if starts(b"/annex/objects/") {
        "this is a git-annex pointer, not the file itself"
    } else if is_markup && (has("<!doctype html") || has("<html")) {
        "this is a web page (HTML): download the raw file instead"
    } else if is_markup && (has("10303") || has("ifcxml")) {
        "this is STEP XML or ifcXML (ISO 10303-28), not the text encoding of ISO 10303-21"
    } else if is_markup {
        "this is XML, not ISO 10303-21"
    } else if head.starts_with(b"solid") || is_binary_stl(start) {
        "this is an STL mesh, not a STEP file"
    } else if starts(b"\xFF\xFE\0\0") || starts(b"\0\0\xFE\xFF") {
        "this is UTF-32 text: save it as UTF-8"
    } else if starts(b"\x1F\x8B") || starts(b"PK\x03\x04") {
        "this is a packed file inside a packed file: unpack it once"
    } else if start.get(257..262) == Some(b"ustar") {
        "this is a tar archive: unpack it first"
    } else if ARCHIVES.iter().any(|magic| starts(magic)) {
        "this is packed with something other than gzip or ZIP: unpack it first"
    } else if starts(b"%PDF") {
        "this is a PDF document, not a STEP file"
    } else if starts(b"\xD0\xCF\x11\xE0") {
        "this is a compound document, such as a native CAD file: export it as STEP"
    } else if start
        .get(72..80)
        .is_some_and(|id| id == b"S      1" || id == b"S0000001")
    {
        "this is an IGES file, not a STEP file"
    } else if head.starts_with(b"schema ") || starts(b"(*") {
        "this is an EXPRESS schema, not an exchange file"
    } else {
        return None;
    })
}

const ARCHIVES: [&[u8]; 5] = [
    b"Rar!",
    b"7z\xBC\xAF",
    b"BZh",
    b"\xFD7zXZ",
    b"\x28\xB5\x2F\xFD",
];

/// An 80-byte title, a count of triangles, and then a first normal that is zero or of length one.
fn is_binary_stl(start: &[u8]) -> bool {
    let Some((words, _)) = start.get(80..134).map(<[u8]>::as_chunks::<4>) else {
        return false;
    };
    let square: f32 = words[1..4]
        .iter()
        .map(|&word| f32::from_le_bytes(word).powi(2))
        .sum();
    (1..1 << 27).contains(&u32::from_le_bytes(words[0]))
        && (square == 0.0 || (square - 1.0).abs() < 0.01)
}
