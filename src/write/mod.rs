//! Writing: instance by instance without a model, or a model as it was read or normalized.

#[cfg(unix)]
mod attributes;
mod blank;
#[cfg(unix)]
mod descriptor;
pub(crate) mod frame;
mod id_set;
mod messages;
mod normalized;
mod output_file;
mod spliced;
mod sync;
mod target;
mod writer;
mod zip;

use std::io::Write;
use std::path::Path;

use messages::{failed, voided_signature};
pub use normalized::Normalized;
pub use output_file::OutputFile;
pub(crate) use spliced::{Renumbering, Revision};
pub(crate) use sync::sync_folder;
pub use writer::Writer;

use crate::diagnostic::{Diagnostic, Result};
use crate::model::{Header, Model};
use crate::syntax::Level;

impl Model<'_> {
    /// Writes the text that was read, uncompressed and unchanged except for edits. Returns
    /// warnings, such as for a signature that an edit has voided. Damaged text in a recovered
    /// model stays as it was; [`normalized`](Self::normalized) leaves it out.
    ///
    /// ```
    /// let text = std::fs::read_to_string("test-data/bracket.stp")?;
    /// let mut model = part21::parse(text.as_bytes())?;
    /// model.set(3, "id", "BR-41")?;
    /// let mut written = Vec::new();
    /// model.write(&mut written)?;
    /// assert_eq!(written, text.replace("BR-40", "BR-41").as_bytes());
    /// # Ok::<(), part21::Error>(())
    /// ```
    ///
    /// # Errors
    /// If writing fails, or the header given to [`Model::new`] has no conforming text.
    pub fn write(&self, mut out: impl Write) -> Result<Vec<Diagnostic>> {
        spliced::write(self, &mut out)?;
        out.flush().map_err(failed)?;
        Ok(self
            .is_edited()
            .then(|| voided_signature(self))
            .flatten()
            .into_iter()
            .chain(self.new_header_warnings())
            .collect())
    }

    /// Like [`write`](Self::write), to an [`OutputFile`]: the file is replaced whole or not at all.
    /// Saved over the file that it came from, a model keeps that file's compression.
    ///
    /// ```
    /// # let folder = tempfile::tempdir()?;
    /// let mut model = part21::open("test-data/bracket.stp")?;
    /// model.set_header(model.header().clone().with_authors(["Design office"]))?;
    /// let path = folder.path().join("bracket.stp.gz");
    /// model.save(&path)?;
    /// assert_eq!(part21::open(&path)?.header().authors(), ["Design office"]);
    /// # Ok::<(), part21::Error>(())
    /// ```
    ///
    /// # Errors
    /// If writing fails.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<Vec<Diagnostic>> {
        OutputFile::save(self, path.as_ref(), |file| self.write(file))
    }

    /// Like [`save`](Self::save), but `write` puts the text into the file, and so can count it or
    /// stop half way. If it fails, the old file stays.
    ///
    /// ```
    /// # let folder = tempfile::tempdir()?;
    /// let model = part21::open("test-data/bracket.stp")?;
    /// let path = folder.path().join("bracket.stp.gz");
    /// let stopped = model.save_with(&path, |_| Err(std::io::Error::other("stopped").into()));
    /// assert!(stopped.is_err() && !path.exists());
    /// model.save_with(&path, |file| model.write(file))?;
    /// assert_eq!(part21::open(&path)?.len(), model.len());
    /// # Ok::<(), part21::Error>(())
    /// ```
    ///
    /// # Errors
    /// If `write` or the file fails.
    pub fn save_with(
        &self,
        path: impl AsRef<Path>,
        write: impl FnOnce(&mut dyn Write) -> Result<Vec<Diagnostic>>,
    ) -> Result<Vec<Diagnostic>> {
        OutputFile::save(self, path.as_ref(), |file| write(file))
    }

    /// The model as conforming text, to write or save.
    pub fn normalized(&self) -> Normalized<'_> {
        Normalized::new(self)
    }

    /// Changes the header. Fields that stay the same keep their text.
    ///
    /// # Errors
    /// If something new in it cannot be written, an anchor names a missing instance, or an
    /// external reference has the number of an instance or is dropped while in use.
    pub fn set_header(&mut self, mut header: Header) -> Result<()> {
        frame::check(&header, self.header())?;
        self.check_links(&header)?;
        let needed = header.needed_level().max(self.needed_level());
        let declared = Level::parse(header.implementation_level());
        let is_changed = header.implementation_level() != self.header().implementation_level();
        if is_changed && declared < Some(needed)
            || needed > self.header().needed_level().max(self.needed_level())
        {
            header.fit_level(needed);
        }
        self.put_header(header);
        Ok(())
    }
}
