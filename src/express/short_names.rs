//! Tables of the short names that a file may use in place of long ones.

use std::path::Path;
use std::sync::Arc;

use super::sources;
use crate::diagnostic::{Error, ErrorKind, Result};
use crate::schema::{NameKey, Schema};

impl Schema {
    /// Adds the short names in a table file to the schema.
    ///
    /// Each line has the name of an entity or type and its short name, in either order, separated
    /// by a comma, semicolon, `=` or blanks. Further columns are ignored, and so are names that the
    /// schema lacks, since published tables cover many schemas. A table that names nothing in the
    /// schema, or gives one short name two meanings, is an error.
    ///
    /// ```
    /// let folder = tempfile::tempdir()?;
    /// let table = folder.path().join("short.csv");
    /// std::fs::write(&table, "BOLT,BLT")?;
    /// let schema = part21::Schema::parse("SCHEMA shop; ENTITY bolt; END_ENTITY; END_SCHEMA;")?
    ///     .with_short_names(&table)?;
    ///
    /// let text = b"ISO-10303-21; DATA; #1=BLT(); ENDSEC; END-ISO-10303-21;";
    /// let model = part21::Reader::new().schema(&schema).parse(text)?;
    /// assert_eq!(model.instances_of("bolt").count(), 1);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn with_short_names(self, table: impl AsRef<Path>) -> Result<Self> {
        self.add_short_names(&sources::read(table.as_ref())?, table.as_ref())
    }

    /// `path` is where the table was read from.
    pub(super) fn add_short_names(mut self, table: &str, path: &Path) -> Result<Self> {
        let refuse =
            |why: String| Error::new(ErrorKind::InvalidSchema, format!("{}{why}", path.display()));
        let dictionary = Arc::make_mut(&mut self.dictionary);
        let mut is_used = false;
        let text = table.replace("\r\n", "\n");
        for (line, number) in text.split(['\n', '\r']).zip(1..) {
            let cells = line.split(|c: char| c.is_whitespace() || ",;=\"'".contains(c));
            let mut cells = cells.filter(|cell| !cell.is_empty());
            let (Some(first), Some(second)) = (cells.next(), cells.next()) else {
                continue;
            };
            if !first.starts_with(|c: char| c.is_ascii_alphabetic()) {
                continue;
            }
            let meaning = |name| (dictionary.find_entity(name), dictionary.find_type(name));
            let is_reversed = second.len() > first.len()
                || meaning(first) == (None, None) && second.len() == first.len();
            let (long, short) = if is_reversed {
                (second, first)
            } else {
                (first, second)
            };
            match (meaning(long), meaning(short)) {
                ((None, None), _) => continue,
                ((Some(entity), _), (None, None)) => dictionary.add_short_name(short, entity),
                ((_, Some(defined)), (None, None)) => {
                    dictionary.name_type(NameKey::of(short), defined)
                }
                (meant, known) if meant == known => {}
                _ => {
                    return Err(refuse(format!(
                        ":{number}: {short} cannot stand for {long}, as it has another meaning"
                    )));
                }
            }
            is_used = true;
        }
        if !is_used {
            return Err(refuse(format!(
                " has no short name for schema {}",
                dictionary.name
            )));
        }
        Ok(self)
    }
}
