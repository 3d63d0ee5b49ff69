//! Writes a ZIP archive with one new member, and the other members of an old one byte for byte.

use std::fs::File;
use std::io::{self, Seek, Write};
use std::ops::Range;
use std::path::Path;

use flate2::Crc;
use flate2::write::DeflateEncoder;

use crate::source::archive::entry::{self, Entry, VERSION_WITH_ZIP64};
use crate::source::archive::{Member, has_exchange_extension};
use crate::source::{Archive, ROOT_MEMBER};

/// Deflates the new member into a scratch file. Its sizes are then known before its header is
/// written, so ZIP64 is used only if needed, and the archive can go to a pipe.
pub(super) struct ZipEncoder {
    encoder: DeflateEncoder<File>,
    checksum: Crc,
    size: u64,
}

impl ZipEncoder {
    pub(super) fn new(scratch: File) -> Self {
        Self {
            encoder: DeflateEncoder::new(scratch, flate2::Compression::default()),
            checksum: Crc::new(),
            size: 0,
        }
    }

    /// Writes `old` with new content in its member, or else a new archive that suits `path`.
    pub(super) fn finish(
        self,
        path: &Path,
        old: Option<&Archive<'_>>,
        out: &mut impl Write,
    ) -> io::Result<()> {
        let mut content = self.encoder.finish()?;
        let compressed_size = content.stream_position()?;
        content.rewind()?;

        let mut layout = match old {
            None => Layout::alone(Entry::new(&member_name(path))),
            Some(old) => match old.with_others.as_deref() {
                Some(archive) => Layout::of(archive, &old.member)?,
                None => Layout::alone(old.member.entry.clone()),
            },
        };
        let (local_extra, comment) = old
            .map(|old| (&*old.member.local_extra, &*old.member.archive_comment))
            .unwrap_or_default();
        let own = &mut layout.entries[layout.own];
        own.set_content(self.checksum.sum(), self.size, compressed_size);
        let header = own.local_header(local_extra)?;

        out.write_all(layout.before)?;
        out.write_all(&header)?;
        io::copy(&mut content, out)?;
        out.write_all(layout.after)?;
        layout.write_directory(header.len() as u64 + compressed_size, comment, out)
    }
}

impl Write for ZipEncoder {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let written = self.encoder.write(bytes)?;
        self.checksum.update(&bytes[..written]);
        self.size += written as u64;
        Ok(written)
    }

    /// Nothing can reach the archive before the member is whole.
    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// The name that other readers look for in an archive of that name.
fn member_name(archive: &Path) -> Vec<u8> {
    let stem = archive.file_stem().unwrap_or_default();
    let extension = archive.extension().unwrap_or_default().to_ascii_lowercase();
    let ending: &[u8] = match extension.as_encoded_bytes() {
        b"stpz" => b".stp",
        b"ifczip" => b".ifc",
        _ if has_exchange_extension(Path::new(stem)) => b"",
        _ => return ROOT_MEMBER.into(),
    };
    [stem.as_encoded_bytes(), ending].concat()
}

/// An archive, split into the bytes before and after the member that is replaced.
struct Layout<'old> {
    before: &'old [u8],
    /// The length of the old member, with its local header.
    gap: u64,
    /// From the end of that member up to the directory.
    after: &'old [u8],
    entries: Vec<Entry>,
    /// The index of the entry that is replaced.
    own: usize,
}

impl<'old> Layout<'old> {
    fn alone(mut entry: Entry) -> Self {
        entry.offset = 0;
        Self {
            before: &[],
            gap: 0,
            after: &[],
            entries: vec![entry],
            own: 0,
        }
    }

    fn of(archive: &'old [u8], member: &Member) -> io::Result<Self> {
        let damaged =
            || io::Error::other("the ZIP archive has members that overlap or are damaged");
        let slice = |range: Range<u64>| {
            let (start, end) = (range.start.try_into().ok()?, range.end.try_into().ok()?);
            archive.get(start..end)
        };
        let length = archive.len() as u64;
        let mut directory = slice(member.directory_start..length).ok_or_else(damaged)?;
        let (mut entries, mut own) = (Vec::new(), None);
        while directory.starts_with(entry::SIGNATURE) {
            if length - directory.len() as u64 == member.entry_start {
                own = Some(entries.len());
            }
            let mut entry = Entry::read(&mut directory).map_err(|_| damaged())?;
            entry.offset = entry.offset.saturating_add(member.archive_start);
            entries.push(entry);
        }
        let own = own.ok_or_else(damaged)?;
        let start = entries[own].offset;
        let mut end = member.directory_start;
        for (_, other) in entries
            .iter()
            .enumerate()
            .filter(|&(index, _)| index != own)
        {
            let limit = if other.offset > start {
                end = end.min(other.offset);
                member.directory_start
            } else {
                start
            };
            if other.offset.saturating_add(other.compressed_size) >= limit {
                return Err(damaged());
            }
        }
        Ok(Self {
            before: slice(0..start).ok_or_else(damaged)?,
            after: slice(end..member.directory_start).ok_or_else(damaged)?,
            gap: end.checked_sub(start).ok_or_else(damaged)?,
            entries,
            own,
        })
    }

    /// Writes what follows the members, once `filled` bytes have taken the place of the gap.
    fn write_directory(self, filled: u64, comment: &[u8], out: &mut impl Write) -> io::Result<()> {
        let (count, gap_start) = (self.entries.len() as u64, self.before.len() as u64);
        let mut directory = Vec::new();
        for mut entry in self.entries {
            if entry.offset > gap_start {
                entry.offset = entry.offset - self.gap + filled;
            }
            entry.write(&mut directory)?;
        }
        out.write_all(&directory)?;
        let start = gap_start + filled + self.after.len() as u64;
        write_end(count, start..start + directory.len() as u64, comment, out)
    }
}

/// The records that say where the directory is (APPNOTE.TXT, 4.3.14 to 4.3.16).
fn write_end(
    count: u64,
    directory: Range<u64>,
    comment: &[u8],
    out: &mut impl Write,
) -> io::Result<()> {
    let size = directory.end - directory.start;
    let short_count = u16::try_from(count).unwrap_or(u16::MAX);
    let [short_size, short_start] =
        [size, directory.start].map(|number| u32::try_from(number).unwrap_or(u32::MAX));
    if short_count == u16::MAX || short_size.max(short_start) == u32::MAX {
        let zip64_end_and_locator: [&[u8]; _] = [
            b"PK\x06\x06",
            &44_u64.to_le_bytes(), // the length of the rest of this record
            &VERSION_WITH_ZIP64.to_le_bytes().repeat(2),
            &[0; 8], // this disk, and that of the directory
            &count.to_le_bytes().repeat(2),
            &size.to_le_bytes(),
            &directory.start.to_le_bytes(),
            b"PK\x06\x07",
            &[0; 4], // the disk of the record above
            &directory.end.to_le_bytes(),
            &1_u32.to_le_bytes(), // the number of disks
        ];
        out.write_all(&zip64_end_and_locator.concat())?;
    }
    let end: [&[u8]; _] = [
        b"PK\x05\x06",
        &[0; 4], // this disk, and that of the directory
        &short_count.to_le_bytes().repeat(2),
        &short_size.to_le_bytes(),
        &short_start.to_le_bytes(),
        &entry::length(comment)?,
        comment,
    ];
    out.write_all(&end.concat())
}

#[cfg(test)]
mod tests {
    use std::io::Cursor;

    use zip::ZipArchive;

    use super::*;

    const FIVE_GIB: u64 = 5 << 30;

    /// Deflating that much takes minutes in a debug build, so only the count of bytes is real.
    #[test]
    fn only_a_member_of_4_gib_or_more_is_zip64() {
        for (size, version) in [(0xFFFF_FFFE, 20), (0xFFFF_FFFF, 45), (FIVE_GIB, 45)] {
            let mut encoder = ZipEncoder::new(tempfile::tempfile().unwrap());
            encoder.size = size;
            let mut bytes = Vec::new();
            encoder
                .finish(Path::new("a.stpZ"), None, &mut bytes)
                .unwrap();

            let local = zip::read::read_zipfile_from_stream(&mut &*bytes)
                .map(|file| file.map(|it| it.size()));
            assert_eq!(local.unwrap(), Some(size));
            let mut archive = ZipArchive::new(Cursor::new(bytes)).unwrap();
            let member = archive.by_index_raw(0).unwrap();
            assert_eq!((member.size(), member.version_needed()), (size, version));
        }
    }

    /// The file is sparse: the content of the first member is a hole.
    #[cfg(unix)]
    #[test]
    fn a_member_that_is_pushed_past_4_gib_is_still_found() {
        let (mut large, mut next) = (Entry::new(b"large"), Entry::new(b"next"));
        large.set_content(0, FIVE_GIB, FIVE_GIB);
        next.set_content(0, 0, 0);
        next.offset = 100;
        let after = next.local_header(&[]).unwrap();
        let mut file = tempfile::tempfile().unwrap();
        file.write_all(&large.local_header(&[]).unwrap()).unwrap();
        let filled = file.seek(io::SeekFrom::Current(FIVE_GIB as i64)).unwrap();
        file.write_all(&after).unwrap();
        let layout = Layout {
            before: &[],
            gap: next.offset,
            after: &after,
            entries: vec![large, next],
            own: 0,
        };
        layout.write_directory(filled, b"", &mut file).unwrap();

        let mut archive = ZipArchive::new(&mut file).unwrap();
        assert_eq!(archive.by_index_raw(0).unwrap().compressed_size(), FIVE_GIB);
        assert_eq!(archive.by_index_raw(1).unwrap().header_start(), filled);
        let entry_start = archive.by_index_raw(1).unwrap().central_header_start();
        file.seek(io::SeekFrom::Start(entry_start)).unwrap();
        assert_eq!(Entry::read(&mut file).unwrap().offset, filled);
    }
}
