//! A file that is replaced whole or not at all.

use std::fmt;
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use flate2::GzBuilder;
use flate2::read::GzDecoder;
use flate2::write::GzEncoder;

use super::target::Target;
use super::zip::ZipEncoder;
use crate::diagnostic::{Code, Diagnostic, Error, Result};
use crate::model::Model;
use crate::source::{Archive, Container};

crate::diagnostic::codes! {
    /// A model was saved into a ZIP under a name for which reading will not choose that member.
    OTHER_MEMBER = "other-member";
}

/// An output that replaces the file at its path only on [`commit`](Self::commit). Dropped
/// before that, or after a failure or a kill, it leaves the old file as it was.
///
/// The old file's permissions and extended attributes are kept, and a symbolic link is followed.
/// A pipe, a device and a path such as `/dev/stdout` are written directly. The extension chooses
/// the container: gzip for `.gz`, and ZIP for `.zip`, `.stpZ` and `.ifczip`. `docs/saving.md` has
/// the details.
///
/// ```
/// use part21::{Header, OutputFile, Writer};
/// # let folder = tempfile::tempdir()?;
/// let path = folder.path().join("empty.stpZ");
/// let file = Writer::new(OutputFile::create(&path)?, Header::new(Header::AP214))?.finish()?;
/// assert!(!path.exists());
/// file.commit()?;
/// assert_eq!(part21::open(&path)?.container(), part21::Container::Zip);
/// # Ok::<(), part21::Error>(())
/// ```
#[must_use = "the file is written only by `commit`"]
pub struct OutputFile {
    // Before `target`, so that the temporary file is closed before it is removed.
    encoder: Encoder,
    target: Target,
    path: PathBuf,
    has_failed: bool,
}

enum Encoder {
    Plain(BufWriter<File>),
    Gzip(Box<GzEncoder<File>>),
    Zip(Box<ZipEncoder>, File),
}

fn failed(path: &Path, error: io::Error) -> Error {
    Error::io(format_args!("cannot write {}", path.display()), error)
}

impl OutputFile {
    /// Starts the file, under a temporary name in the same folder.
    ///
    /// # Errors
    /// If that cannot be made, or the user may not write the old file.
    pub fn create(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        Self::start(path, Container::of_name(path), false).map_err(|error| failed(path, error))
    }

    pub(super) fn save(
        model: &Model<'_>,
        path: &Path,
        write: impl FnOnce(&mut Self) -> Result<Vec<Diagnostic>>,
    ) -> Result<Vec<Diagnostic>> {
        let origin = model.source.path.as_deref();
        let origin = origin.and_then(|origin| fs::canonicalize(origin).ok());
        let is_in_place = origin.is_some() && origin == fs::canonicalize(path).ok();
        let container = if is_in_place {
            model.container()
        } else {
            Container::of_name(path)
        };
        let archive = model.source.archive.as_ref().filter(|archive| {
            container == Container::Zip && (is_in_place || archive.member.has_other_files)
        });
        let mut file =
            Self::start(path, container, is_in_place).map_err(|error| failed(path, error))?;
        let mut warnings = write(&mut file)?;
        file.commit_within(archive)?;
        warnings.extend(archive.and_then(|archive| other_member_warning(archive, path)));
        Ok(warnings)
    }

    fn start(path: &Path, container: Container, is_in_place: bool) -> io::Result<Self> {
        let (target, file) = Target::open(path)?;
        let encoder = match container {
            Container::Plain => Encoder::Plain(BufWriter::with_capacity(64 << 10, file)),
            Container::Gzip => {
                let header = is_in_place.then(|| gzip_header_of(path)).flatten();
                let encoder = header
                    .unwrap_or_default()
                    .write(file, flate2::Compression::default());
                Encoder::Gzip(Box::new(encoder))
            }
            Container::Zip => Encoder::Zip(Box::new(ZipEncoder::new(target.scratch_file()?)), file),
        };
        Ok(Self {
            encoder,
            target,
            path: path.into(),
            has_failed: false,
        })
    }

    /// Ends the file, puts it in place, and waits for both to reach the disk.
    ///
    /// # Errors
    /// If that fails, or any write before it did.
    pub fn commit(self) -> Result<()> {
        self.commit_within(None)
    }

    /// For a ZIP, `archive` is copied, with new content for the member that was read.
    fn commit_within(self, archive: Option<&Archive<'_>>) -> Result<()> {
        let failed = |error| failed(&self.path, error);
        if self.has_failed {
            return Err(failed(io::Error::other("an earlier write failed")));
        }
        let file = match self.encoder {
            Encoder::Plain(writer) => writer.into_inner().map_err(|error| error.into_error()),
            Encoder::Gzip(writer) => writer.finish(),
            Encoder::Zip(encoder, mut file) => encoder
                .finish(&self.path, archive, &mut file)
                .map(|()| file),
        };
        file.and_then(|file| self.target.commit(file))
            .map_err(failed)
    }

    fn attempt<T>(
        &mut self,
        action: impl FnOnce(&mut dyn Write) -> io::Result<T>,
    ) -> io::Result<T> {
        let outcome = match &mut self.encoder {
            Encoder::Plain(writer) => action(writer),
            Encoder::Gzip(writer) => action(writer),
            Encoder::Zip(writer, _) => action(writer),
        };
        self.has_failed |= outcome
            .as_ref()
            .is_err_and(|error| error.kind() != io::ErrorKind::Interrupted);
        outcome
    }
}

/// The name and the comment that a gzip file holds. Programs that unpack it may use that name.
fn gzip_header_of(path: &Path) -> Option<GzBuilder> {
    // Opening a pipe would wait for a writer.
    let decoder = GzDecoder::new(path.is_file().then(|| File::open(path))?.ok()?);
    let (old, mut new) = (decoder.header()?, GzBuilder::new());
    if let Some(name) = old.filename() {
        new = new.filename(name);
    }
    if let Some(comment) = old.comment() {
        new = new.comment(comment);
    }
    Some(new)
}

/// Reading picks among several exchange files by the archive's name, so a new name may pick
/// another.
fn other_member_warning(archive: &Archive<'_>, path: &Path) -> Option<Diagnostic> {
    (!archive.keeps_its_member_at(path)).then(|| {
        let message = format!(
            "the model is saved as the member {}, which reading this archive will not choose: \
             name the archive after that member",
            archive.member.name
        );
        Diagnostic {
            file: Some(path.into()),
            ..Diagnostic::warning(Code::OTHER_MEMBER, message)
        }
    })
}

impl Write for OutputFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.attempt(|writer| writer.write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.attempt(|writer| writer.flush())
    }
}

impl fmt::Debug for OutputFile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("OutputFile").field(&self.path).finish()
    }
}
