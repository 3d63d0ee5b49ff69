//! The entry of one member in the directory of a ZIP archive (APPNOTE.TXT, 4.3.7 and 4.3.12).
//!
//! The crate `zip` decodes names and merges equal ones. Saving has to keep the exact bytes,
//! so it reads and writes these records itself.

use std::io::{self, Read, Write};

pub(crate) const SIGNATURE: &[u8] = b"PK\x01\x02";
const LOCAL_SIGNATURE: &[u8] = b"PK\x03\x04";

/// A size or offset with this value is really in the ZIP64 field.
const SEE_ZIP64: u32 = u32::MAX;
const ZIP64_FIELD: u16 = 1;
const VERSION_WITH_DEFLATE: u16 = 20;
pub(crate) const VERSION_WITH_ZIP64: u16 = 45;
const DEFLATE: u16 = 8;
const NAME_IS_UTF8: u16 = 1 << 11;

#[derive(Clone, Default)]
pub(crate) struct Entry {
    made_by: u16,
    version_needed: u16,
    flags: u16,
    method: u16,
    time_and_date: u32,
    checksum: u32,
    pub(crate) size: u64,
    pub(crate) compressed_size: u64,
    internal_attributes: u16,
    /// Holds the mode, if the member was made on Unix.
    external_attributes: u32,
    /// Where its local header starts.
    pub(crate) offset: u64,
    name: Vec<u8>,
    /// All extra fields but that of ZIP64.
    extra: Vec<u8>,
    comment: Vec<u8>,
}

impl Entry {
    /// A plain file of mode 644. Its date is the earliest, so that no output depends on the clock.
    pub(crate) fn new(name: &[u8]) -> Self {
        const UNIX: u16 = 3 << 8;
        const FIRST_OF_JANUARY_1980: u32 = 0x21 << 16;
        let is_utf8 = !name.is_ascii() && str::from_utf8(name).is_ok();
        Self {
            made_by: UNIX | VERSION_WITH_DEFLATE,
            flags: if is_utf8 { NAME_IS_UTF8 } else { 0 },
            time_and_date: FIRST_OF_JANUARY_1980,
            external_attributes: 0o100_644 << 16,
            name: name.into(),
            ..Self::default()
        }
    }

    pub(crate) fn read(input: &mut impl Read) -> io::Result<Self> {
        let _signature = read_u32(input)?;
        let mut entry = Self {
            made_by: read_u16(input)?,
            version_needed: read_u16(input)?,
            flags: read_u16(input)?,
            method: read_u16(input)?,
            time_and_date: read_u32(input)?,
            checksum: read_u32(input)?,
            compressed_size: read_u32(input)?.into(),
            size: read_u32(input)?.into(),
            ..Self::default()
        };
        let [name, extra, comment] = [read_u16(input)?, read_u16(input)?, read_u16(input)?];
        let _disk = read_u16(input)?;
        entry.internal_attributes = read_u16(input)?;
        entry.external_attributes = read_u32(input)?;
        entry.offset = read_u32(input)?.into();
        entry.name = read_bytes(input, name)?;
        entry.extra = read_bytes(input, extra)?;
        entry.comment = read_bytes(input, comment)?;

        let zip64 = take_zip64_field(&mut entry.extra);
        let mut wide_numbers = zip64.as_chunks().0.iter().copied().map(u64::from_le_bytes);
        for number in [
            &mut entry.size,
            &mut entry.compressed_size,
            &mut entry.offset,
        ] {
            if *number == u64::from(SEE_ZIP64) {
                *number = wide_numbers.next().unwrap_or(*number);
            }
        }
        Ok(entry)
    }

    /// Describes new content, which is deflated and has its sizes in its local header.
    pub(crate) fn set_content(&mut self, checksum: u32, size: u64, compressed_size: u64) {
        (self.checksum, self.size, self.compressed_size) = (checksum, size, compressed_size);
        self.method = DEFLATE;
        self.flags &= NAME_IS_UTF8;
        self.version_needed = match self.is_large() {
            true => VERSION_WITH_ZIP64,
            false => VERSION_WITH_DEFLATE,
        };
    }

    fn is_large(&self) -> bool {
        self.size.max(self.compressed_size) >= SEE_ZIP64.into()
    }

    /// Writes it as it is listed in the directory.
    pub(crate) fn write(&self, out: &mut impl Write) -> io::Result<()> {
        let mut zip64 = Vec::new();
        let sizes = self.sizes(&mut zip64);
        let offset = narrow(self.offset, self.offset >= SEE_ZIP64.into(), &mut zip64);
        let version_needed = match zip64.is_empty() {
            true => self.version_needed,
            false => self.version_needed.max(VERSION_WITH_ZIP64),
        };
        let extra = with_zip64_field(&zip64, &self.extra)?;
        let fields: [&[u8]; _] = [
            SIGNATURE,
            &self.made_by.to_le_bytes(),
            &version_needed.to_le_bytes(),
            &self.shared_fields(sizes, &extra)?,
            &length(&self.comment)?,
            &[0; 2], // the disk
            &self.internal_attributes.to_le_bytes(),
            &self.external_attributes.to_le_bytes(),
            &offset,
            &self.name,
            &extra,
            &self.comment,
        ];
        out.write_all(&fields.concat())
    }

    /// The header before the content. It has extra fields of its own.
    pub(crate) fn local_header(&self, extra: &[u8]) -> io::Result<Vec<u8>> {
        let mut zip64 = Vec::new();
        let sizes = self.sizes(&mut zip64);
        let extra = with_zip64_field(&zip64, extra)?;
        let fields: [&[u8]; _] = [
            LOCAL_SIGNATURE,
            &self.version_needed.to_le_bytes(),
            &self.shared_fields(sizes, &extra)?,
            &self.name,
            &extra,
        ];
        Ok(fields.concat())
    }

    fn sizes(&self, zip64: &mut Vec<u8>) -> [[u8; 4]; 2] {
        [self.size, self.compressed_size].map(|size| narrow(size, self.is_large(), zip64))
    }

    /// The run of fields that the directory and the local header have in common.
    fn shared_fields(
        &self,
        [size, compressed_size]: [[u8; 4]; 2],
        extra: &[u8],
    ) -> io::Result<Vec<u8>> {
        let fields: [&[u8]; _] = [
            &self.flags.to_le_bytes(),
            &self.method.to_le_bytes(),
            &self.time_and_date.to_le_bytes(),
            &self.checksum.to_le_bytes(),
            &compressed_size,
            &size,
            &length(&self.name)?,
            &length(extra)?,
        ];
        Ok(fields.concat())
    }
}

/// Reads a local header, and gives its extra fields but that of ZIP64.
pub(super) fn read_local_extra(input: &mut impl Read) -> io::Result<Vec<u8>> {
    const FIELDS_BEFORE_THE_LENGTHS: u16 = 26;
    read_bytes(input, FIELDS_BEFORE_THE_LENGTHS)?;
    let [name, extra] = [read_u16(input)?, read_u16(input)?];
    read_bytes(input, name)?;
    let mut extra = read_bytes(input, extra)?;
    take_zip64_field(&mut extra);
    Ok(extra)
}

/// The 32-bit field for a number. A wide number is appended to `zip64`, and the field says so.
fn narrow(number: u64, is_wide: bool, zip64: &mut Vec<u8>) -> [u8; 4] {
    if is_wide {
        zip64.extend(number.to_le_bytes());
        return SEE_ZIP64.to_le_bytes();
    }
    (number as u32).to_le_bytes()
}

/// Removes the ZIP64 field from a run of extra fields, and gives its content.
fn take_zip64_field(extra: &mut Vec<u8>) -> Vec<u8> {
    let mut start = 0;
    while let Some(&[id_low, id_high, low, high]) = extra.get(start..start + 4) {
        let end = extra
            .len()
            .min(start + 4 + usize::from(u16::from_le_bytes([low, high])));
        if u16::from_le_bytes([id_low, id_high]) == ZIP64_FIELD {
            return extra.drain(start..end).skip(4).collect();
        }
        start = end;
    }
    Vec::new()
}

fn with_zip64_field(zip64: &[u8], extra: &[u8]) -> io::Result<Vec<u8>> {
    if zip64.is_empty() {
        return Ok(extra.into());
    }
    Ok([&ZIP64_FIELD.to_le_bytes(), &length(zip64)?, zip64, extra].concat())
}

pub(crate) fn length(field: &[u8]) -> io::Result<[u8; 2]> {
    u16::try_from(field.len())
        .map(u16::to_le_bytes)
        .map_err(|_| io::Error::other("a field of the ZIP archive would be longer than 64 KiB"))
}

fn read_u16(input: &mut impl Read) -> io::Result<u16> {
    let mut bytes = [0; 2];
    input
        .read_exact(&mut bytes)
        .map(|()| u16::from_le_bytes(bytes))
}

fn read_u32(input: &mut impl Read) -> io::Result<u32> {
    let mut bytes = [0; 4];
    input
        .read_exact(&mut bytes)
        .map(|()| u32::from_le_bytes(bytes))
}

fn read_bytes(input: &mut impl Read, length: u16) -> io::Result<Vec<u8>> {
    let mut bytes = vec![0; length.into()];
    input.read_exact(&mut bytes).map(|()| bytes)
}
