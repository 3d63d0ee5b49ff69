//! Gets the input text from a slice, a file or a reader, decompressing it and converting UTF-16.

pub(crate) mod archive;
mod blocks;
mod bytes;
mod container;
mod encoding;
mod file;
mod foreign;
mod inflate;
mod locale;
mod pages;
mod peek;
mod text;
mod utf16;

use std::io::Cursor;
use std::path::Path;
use std::sync::Arc;

#[cfg(feature = "cad")]
pub(crate) use archive::EXTENSIONS;
pub(crate) use archive::{Archive, ROOT_MEMBER};
pub(crate) use blocks::{Block, Observer, read_all};
pub(crate) use bytes::{BYTE_ORDER_MARK, Bytes};
pub use container::Container;
pub(crate) use encoding::{EncodingGuess, detect_encoding, encoding_for_label};
pub(crate) use file::read_file;
pub(crate) use foreign::describe_foreign;
pub(crate) use locale::Locale;
pub(crate) use pages::{Column, Slabs, map};
pub(crate) use text::{Text, inflate_file};
pub(crate) use utf16::Utf16;

use crate::diagnostic::{Diagnostic, Error, ErrorKind, Result};
use crate::limits::Limits;

/// The text of an exchange structure, and how it was stored.
#[derive(Clone)]
pub(crate) struct Source<'source> {
    pub(crate) text: Bytes<'source>,
    pub(crate) path: Option<Arc<Path>>,
    pub(crate) container: Container,
    pub(crate) archive: Option<Archive<'source>>,
    pub(crate) utf16: Option<Utf16>,
}

impl<'source> Source<'source> {
    pub(crate) fn plain(text: Bytes<'source>, path: Option<Arc<Path>>) -> Self {
        Self {
            text,
            path,
            container: Container::Plain,
            archive: None,
            utf16: None,
        }
    }

    pub(crate) fn into_owned(self) -> Source<'static> {
        Source {
            text: self.text.into_owned(),
            path: self.path,
            container: self.container,
            archive: self.archive.map(|archive| Archive {
                member: archive.member,
                with_others: archive.with_others.map(Bytes::into_owned),
            }),
            utf16: self.utf16,
        }
    }

    /// Decompresses the bytes and converts UTF-16, where needed. A damaged container still gives
    /// the text before the damage, with a diagnostic.
    pub(crate) fn unpack(
        stored: Bytes<'source>,
        path: Option<Arc<Path>>,
        limits: &Limits,
        observer: &dyn Observer,
    ) -> Result<(Self, Option<Diagnostic>)> {
        let container = Container::of_bytes(&stored);
        if container == Container::Plain && Utf16::of_bytes(&stored).is_none() {
            return Ok((Self::plain(stored, path), None));
        }
        let mut member = None;
        // A container states the size of its text. That may be wrong, so it is only a hint.
        let plausible = |size: u64| {
            let most = limits.most_inflated(stored.len() as u64);
            usize::try_from(size).ok().filter(|_| size <= most)
        };
        let ((text, outcome), utf16) = if container == Container::Zip {
            let found = archive::find_member(Cursor::new(&*stored), path.as_deref())?;
            let reader = Text::new(
                found.open(Cursor::new(&*stored), limits)?,
                None,
                limits,
                false,
            )?;
            let (size, utf16) = (plausible(found.entry.size), reader.utf16());
            member = Some(found);
            (blocks::read(reader, size, observer), utf16)
        } else {
            let reader = Text::new(&*stored, None, limits, true)?;
            let trailer = stored.last_chunk().filter(|_| container == Container::Gzip);
            let size = trailer.and_then(|&size| plausible(u32::from_le_bytes(size).into()));
            let utf16 = reader.utf16();
            (blocks::read(reader, size, observer), utf16)
        };
        let damage = outcome.err().map(container_damage).transpose()?;
        let damage = damage.map(|damage| damage.at(text.len() as u64));
        let archive = member.map(|member| Archive::new(stored, member));
        Ok((
            Self {
                text,
                path,
                container,
                archive,
                utf16,
            },
            damage,
        ))
    }
}

/// Extracts the diagnostic from the error of a damaged container. Any other error is passed on.
pub(crate) fn container_damage(error: Error) -> Result<Diagnostic> {
    match error.diagnostics() {
        [damage] if error.kind() == ErrorKind::InvalidFile => Ok(damage.clone()),
        _ => Err(error),
    }
}
