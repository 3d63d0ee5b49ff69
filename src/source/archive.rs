//! Finds the exchange file in a ZIP archive (annex A.4, and the `.stpZ` and `.ifczip` agreements).

pub(crate) mod entry;

use std::io::{self, Cursor, Read, Seek, SeekFrom, Take};
use std::path::Path;

use zip::result::ZipError;
use zip::{CompressionMethod, ZipArchive};

use super::inflate::{Inflater, damaged};
use super::{Bytes, read_all};
use crate::diagnostic::{Error, Result};
use crate::limits::Limits;
use entry::{Entry, read_local_extra};

pub(crate) const ROOT_MEMBER: &str = "ISO-10303.p21";
pub(crate) const EXTENSIONS: [&str; 7] = ["stp", "step", "p21", "ifc", "spf", "210", "stpnc"];

/// The archive that a model came from.
#[derive(Clone)]
pub(crate) struct Archive<'source> {
    /// The member that was read.
    pub(crate) member: Box<Member>,
    /// The whole archive, kept only if it has other members, which saving has to copy.
    pub(crate) with_others: Option<Bytes<'source>>,
}

impl<'source> Archive<'source> {
    pub(super) fn new(bytes: Bytes<'source>, member: Member) -> Self {
        Self {
            with_others: member.has_others.then_some(bytes),
            member: Box::new(member),
        }
    }

    /// The content of another member, if there is one of that name.
    pub(crate) fn read(&self, name: &str, limits: &Limits) -> Result<Option<Vec<u8>>> {
        let Some(bytes) = self.with_others.as_deref() else {
            return Ok(None);
        };
        let archive = ZipArchive::new(Cursor::new(bytes)).map_err(unreadable)?;
        let Some(index) = archive.index_for_name(name) else {
            return Ok(None);
        };
        let member = Member::new(archive, index, name.into(), true)?;
        let mut content = Vec::new();
        read_all(member.open(Cursor::new(bytes), limits)?, &mut content, &())?;
        Ok(Some(content))
    }

    /// Whether reading would choose the same member if the archive had that path.
    pub(crate) fn keeps_its_member_at(&self, path: &Path) -> bool {
        self.with_others.as_deref().is_none_or(|bytes| {
            find_member(Cursor::new(bytes), Some(path))
                .is_ok_and(|found| found.entry_start == self.member.entry_start)
        })
    }
}

/// One member, with what is needed to decompress it, or to write the archive with new content in
/// it.
#[derive(Clone)]
pub(crate) struct Member {
    pub(crate) name: String,
    pub(crate) entry: Entry,
    /// The extra fields of its local header.
    pub(crate) local_extra: Vec<u8>,
    pub(crate) archive_comment: Vec<u8>,
    /// Whether there are other files, not counting hidden ones. They may refer to this one by name.
    pub(crate) has_other_files: bool,
    /// Whether the archive has any other entry, even a hidden file or a folder.
    has_others: bool,
    /// What the offsets in the directory count from: not 0 if something precedes the archive.
    pub(crate) archive_start: u64,
    pub(crate) directory_start: u64,
    pub(crate) entry_start: u64,
    content_start: u64,
    compressed_size: u64,
    is_deflated: bool,
    checksum: u32,
}

fn unreadable(error: impl Into<ZipError>) -> Error {
    let error = error.into();
    damaged(format!("the ZIP archive is damaged or cut short: {error}"))
}

pub(crate) fn has_exchange_extension(name: &Path) -> bool {
    let extension = name.extension().unwrap_or_default();
    EXTENSIONS
        .iter()
        .any(|known| extension.eq_ignore_ascii_case(known))
}

fn is_visible(name: &Path) -> bool {
    let name = name.file_name().unwrap_or_default();
    !name.as_encoded_bytes().starts_with(b".")
}

pub(super) fn find_member(reader: impl Read + Seek, path: Option<&Path>) -> Result<Member> {
    let archive = ZipArchive::new(reader).map_err(unreadable)?;
    // Some programs on Windows write `\`. The choice must not depend on the system that reads.
    let names = archive
        .file_names()
        .map(|name| name.map(|name| name.replace('\\', "/")).map_err(unreadable));
    let names = names.collect::<Result<Vec<_>>>()?;
    let mut candidates: Vec<usize> = (0..names.len())
        .filter(|&index| !names[index].is_empty() && !names[index].ends_with('/'))
        .collect();
    let visible = candidates
        .iter()
        .filter(|&&index| is_visible(Path::new(&names[index])));
    let has_other_files = visible.count() > 1;
    let stem = path.and_then(Path::file_stem);
    let preferences: [&dyn Fn(&Path) -> bool; 5] = [
        &is_visible,
        &|name| name == Path::new(ROOT_MEMBER),
        &has_exchange_extension,
        &|name| name.components().count() == 1,
        &|name| stem.is_some() && (name.file_stem() == stem || name.file_name() == stem),
    ];
    for is_preferred in preferences {
        let is_preferred = |&index: &usize| is_preferred(Path::new(&names[index]));
        if candidates.iter().any(is_preferred) {
            candidates.retain(is_preferred);
        }
    }
    match candidates[..] {
        [] => Err(damaged("the ZIP archive holds no file".into())),
        [index] => Member::new(archive, index, names[index].clone(), has_other_files),
        _ => {
            let listed: Vec<&str> = candidates.iter().take(5).map(|&i| &*names[i]).collect();
            Err(damaged(format!(
                "the ZIP archive has no {ROOT_MEMBER}, and {} files that could be meant, such as \
                 {}: unpack it and name one",
                candidates.len(),
                listed.join(", ")
            )))
        }
    }
}

impl Member {
    fn new(
        mut archive: ZipArchive<impl Read + Seek>,
        index: usize,
        name: String,
        has_other_files: bool,
    ) -> Result<Self> {
        let has_others = archive.len() > 1 || archive.has_duplicate_names();
        let (archive_start, directory_start) =
            (archive.offset(), archive.central_directory_start());
        let archive_comment = archive.comment().into();
        let file = archive.by_index_raw(index).map_err(unreadable)?;
        if file.encrypted() {
            return Err(damaged(format!("{name} is encrypted in its ZIP archive")));
        }
        let is_deflated = match file.compression() {
            CompressionMethod::Deflated => true,
            CompressionMethod::Stored => false,
            other => {
                return Err(damaged(format!(
                    "{name} is packed with {other}, not Deflate"
                )));
            }
        };
        let content_start = file
            .data_start()
            .ok_or_else(|| unreadable(ZipError::FileNotFound))?;
        let (compressed_size, checksum) = (file.compressed_size(), file.crc32());
        let (entry_start, header_start) = (file.central_header_start(), file.header_start());
        drop(file);
        let mut bytes = archive.into_inner();
        Ok(Self {
            name,
            entry: read_at(&mut bytes, entry_start, Entry::read)?,
            local_extra: read_at(&mut bytes, header_start, read_local_extra)?,
            archive_comment,
            has_other_files,
            has_others,
            archive_start,
            directory_start,
            entry_start,
            content_start,
            compressed_size,
            is_deflated,
            checksum,
        })
    }

    pub(super) fn open<R: Read + Seek>(
        &self,
        mut archive: R,
        limits: &Limits,
    ) -> Result<Inflater<Take<R>>> {
        archive
            .seek(SeekFrom::Start(self.content_start))
            .map_err(unreadable)?;
        let compressed = archive.take(self.compressed_size);
        Ok(Inflater::member(
            compressed,
            self.is_deflated,
            self.checksum,
            limits,
        ))
    }
}

fn read_at<R: Seek, T>(
    archive: &mut R,
    start: u64,
    read: impl FnOnce(&mut R) -> io::Result<T>,
) -> Result<T> {
    archive.seek(SeekFrom::Start(start)).map_err(unreadable)?;
    read(archive).map_err(unreadable)
}
