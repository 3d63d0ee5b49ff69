//! The ways in which a file can be compressed.

use std::path::Path;

/// How a file is compressed. Reading detects this from the bytes, not from the name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Container {
    /// Not compressed.
    Plain,
    /// gzip, as in `.stp.gz`.
    Gzip,
    /// A ZIP archive: `.stpZ`, `.ifczip`, or that of edition 3.
    Zip,
}

impl Container {
    pub(crate) fn of_bytes(start: &[u8]) -> Self {
        match start {
            [0x1F, 0x8B, ..] => Self::Gzip,
            [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] => Self::Zip,
            _ => Self::Plain,
        }
    }

    pub(crate) fn of_name(path: &Path) -> Self {
        let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
        match extension.as_encoded_bytes() {
            b"gz" => Self::Gzip,
            b"zip" | b"stpz" | b"ifczip" => Self::Zip,
            _ => Self::Plain,
        }
    }
}
