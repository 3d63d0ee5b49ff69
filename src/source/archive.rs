//! Finds the exchange file in a ZIP archive (annex A.4, and the `.stpZ` and `.ifczip` agreements).

use std::io::{Cursor, Read, Seek, SeekFrom, Take};
use std::path::Path;

use zip::result::ZipError;
use zip::{CompressionMethod, ZipArchive};

use super::inflate::{Inflater, damaged};
use super::{Bytes, read_all};
use crate::diagnostic::{Error, Result};
use crate::limits::Limits;

pub(crate) const ROOT_MEMBER: &str = "ISO-10303.p21";
pub(crate) const EXTENSIONS: [&str; 7] = ["stp", "step", "p21", "ifc", "spf", "210", "stpnc"];

/// The archive that a model came from.
#[derive(Clone)]
pub(crate) struct Archive<'source> {
    /// The name of the member that was read.
    pub(crate) member: String,
    /// The packed bytes, kept only if they hold other files, so that saving can keep those.
    pub(crate) with_others: Option<Bytes<'source>>,
}

impl<'source> Archive<'source> {
    pub(super) fn new(packed: Bytes<'source>, member: Member) -> Self {
        Self {
            member: member.name,
            with_others: member.has_others.then_some(packed),
        }
    }

    /// The content of another member, if there is one of that name.
    pub(crate) fn read(&self, name: &str, limits: &Limits) -> Result<Option<Vec<u8>>> {
        let Some(packed) = self.with_others.as_deref() else {
            return Ok(None);
        };
        let mut archive = ZipArchive::new(Cursor::new(packed)).map_err(unreadable)?;
        let Some(index) = archive.index_for_name(name) else {
            return Ok(None);
        };
        let member = Member::new(&mut archive, index, name.into(), true)?;
        let mut content = Vec::new();
        read_all(
            member.open(Cursor::new(packed), limits)?,
            &mut content,
            &|| Ok(()),
        )?;
        Ok(Some(content))
    }
}

pub(super) struct Member {
    name: String,
    has_others: bool,
    start: u64,
    packed_size: u64,
    is_deflated: bool,
    checksum: u32,
}

fn unreadable(error: ZipError) -> Error {
    damaged(format!("the ZIP archive is damaged or cut short: {error}"))
}

pub(super) fn find_member(reader: impl Read + Seek, path: Option<&Path>) -> Result<Member> {
    let mut archive = ZipArchive::new(reader).map_err(unreadable)?;
    let names = archive
        .file_names()
        .map(|name| name.map(String::from).map_err(unreadable));
    let names = names.collect::<Result<Vec<_>>>()?;
    let is_file = |name: &str| {
        let base = name.rsplit('/').next().unwrap_or_default();
        !base.is_empty() && !base.starts_with('.')
    };
    let files: Vec<usize> = (0..names.len())
        .filter(|&index| is_file(&names[index]))
        .collect();
    let stem = path.and_then(Path::file_stem);
    let preferences: [&dyn Fn(&Path) -> bool; 4] = [
        &|name| name == Path::new(ROOT_MEMBER),
        &|name| {
            let extension = name.extension().unwrap_or_default();
            EXTENSIONS
                .iter()
                .any(|known| extension.eq_ignore_ascii_case(known))
        },
        &|name| name.components().count() == 1,
        &|name| stem.is_some() && (name.file_stem() == stem || name.file_name() == stem),
    ];
    let mut candidates = files.clone();
    for is_preferred in preferences {
        let is_preferred = |&index: &usize| is_preferred(Path::new(&names[index]));
        if candidates.iter().any(is_preferred) {
            candidates.retain(is_preferred);
        }
    }
    match candidates[..] {
        [] => Err(damaged("the ZIP archive holds no file".into())),
        [index] => Member::new(&mut archive, index, names[index].clone(), files.len() > 1),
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
        archive: &mut ZipArchive<impl Read + Seek>,
        index: usize,
        name: String,
        has_others: bool,
    ) -> Result<Self> {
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
        let start = file
            .data_start()
            .ok_or_else(|| unreadable(ZipError::FileNotFound))?;
        let (packed_size, checksum) = (file.compressed_size(), file.crc32());
        Ok(Self {
            name,
            has_others,
            start,
            packed_size,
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
            .seek(SeekFrom::Start(self.start))
            .map_err(|error| unreadable(error.into()))?;
        let packed = archive.take(self.packed_size);
        Ok(Inflater::member(
            packed,
            self.is_deflated,
            self.checksum,
            limits,
        ))
    }
}
