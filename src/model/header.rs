//! The typed header (clause 8).

use super::{Anchor, ExternalReference, header_shape};
use crate::syntax::{Level, Param, Record, print};

/// Everything before the instances: the header entities, anchors and external references.
///
/// A field that the file leaves out is empty.
///
/// ```
/// use part21::Header;
/// let header = Header::new(Header::AP214)
///     .with_name("trailer.stp")
///     .with_time_stamp("2026-03-28T09:30:00Z")
///     .with_authors(["Design office"]);
/// assert!(header.schemas()[0].starts_with("AUTOMOTIVE_DESIGN"));
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Header {
    description: Vec<String>,
    implementation_level: String,
    name: String,
    time_stamp: String,
    authors: Vec<String>,
    organizations: Vec<String>,
    preprocessor_version: String,
    originating_system: String,
    authorization: String,
    schemas: Vec<String>,
    pub(crate) entities: Vec<Record>,
    pub(crate) anchors: Vec<Anchor>,
    pub(crate) references: Vec<ExternalReference>,
}

macro_rules! texts {
    ($($(#[$doc:meta])* $field:ident, $with:ident;)*) => {$(
        $(#[$doc])*
        pub fn $field(&self) -> &str {
            &self.$field
        }

        #[doc = concat!("Sets the [`", stringify!($field), "`](Self::", stringify!($field), ").")]
        #[must_use]
        pub fn $with(mut self, text: impl Into<String>) -> Self {
            self.$field = text.into();
            self
        }
    )*};
}

macro_rules! lists {
    ($($(#[$doc:meta])* $field:ident: $element:ty, $with:ident;)*) => {$(
        $(#[$doc])*
        pub fn $field(&self) -> &[$element] {
            &self.$field
        }

        #[doc = concat!("Sets the [`", stringify!($field), "`](Self::", stringify!($field), ").")]
        #[must_use]
        pub fn $with(mut self, list: impl IntoIterator<Item = impl Into<$element>>) -> Self {
            self.$field = list.into_iter().map(Into::into).collect();
            self
        }
    )*};
}

impl Header {
    /// A header that names its schema, and nothing else. The time stamp is the caller's to set,
    /// so that output never depends on the clock.
    ///
    /// The schema is written as given. Pass a constant such as [`Header::AP242`]: `"AP242"` is
    /// only a nickname, which [`warnings`](Self::warnings) reports.
    pub fn new(schema: impl Into<String>) -> Self {
        Self::default()
            .with_schemas([schema])
            .with_implementation_level(Level::Edition1.as_str())
    }

    texts! {
        /// The edition and features of the file, such as `2;1`. Writing raises it where needed.
        implementation_level, with_implementation_level;
        /// The name of the file or of its content.
        name, with_name;
        /// When the file was made, in ISO 8601.
        time_stamp, with_time_stamp;
        /// The program that wrote the file.
        preprocessor_version, with_preprocessor_version;
        /// The system that the data came from.
        originating_system, with_originating_system;
        /// Who approved sending the file.
        authorization, with_authorization;
    }

    lists! {
        /// The lines that describe the content.
        description: String, with_description;
        /// Who made the file.
        authors: String, with_authors;
        /// The organizations of the authors.
        organizations: String, with_organizations;
        /// The schemas of the instances, each perhaps with an object identifier in braces.
        schemas: String, with_schemas;
        /// The entities beyond the three that every file has, such as `SECTION_LANGUAGE`.
        entities: Record, with_entities;
        /// The ANCHOR section.
        anchors: Anchor, with_anchors;
        /// The REFERENCE section.
        references: ExternalReference, with_references;
    }

    /// Copies the fields of one of the three required entities, even if they are malformed.
    pub(crate) fn set_fields_from(&mut self, record: &Record) {
        let (keyword, params) = record.first_part();
        let mut fields = params
            .iter()
            .map(strings)
            .chain(std::iter::repeat(Vec::new()));
        let mut list = || fields.next().unwrap_or_default();
        match keyword {
            "FILE_DESCRIPTION" => {
                (self.description, self.implementation_level) = (list(), list().join(" "));
            }
            "FILE_NAME" => {
                (self.name, self.time_stamp) = (list().join(" "), list().join(" "));
                (self.authors, self.organizations) = (list(), list());
                self.preprocessor_version = list().join(" ");
                (self.originating_system, self.authorization) =
                    (list().join(" "), list().join(" "));
            }
            _ => self.schemas = params.iter().flat_map(strings).collect(),
        }
    }

    /// The three required entities.
    pub(crate) fn required_entities(&self) -> [Record; 3] {
        let list = |list: &[String]| match list {
            [] => Param::from([""]),
            _ => list.iter().collect(),
        };
        let text = |text: &String| Param::from(text);
        let [description, name, schema] = header_shape::REQUIRED;
        let name_fields = [
            text(&self.name),
            text(&self.time_stamp),
            list(&self.authors),
            list(&self.organizations),
            text(&self.preprocessor_version),
            text(&self.originating_system),
            text(&self.authorization),
        ];
        [
            Record::new(
                description,
                [list(&self.description), text(&self.implementation_level)],
            ),
            Record::new(name, name_fields),
            Record::new(schema, [list(&self.schemas)]),
        ]
    }

    /// The lowest level that allows what the header holds.
    pub(crate) fn needed_level(&self) -> Level {
        let entities = self
            .entities
            .iter()
            .map(|entity| header_shape::level(entity.first_part().0));
        let references = self
            .references
            .iter()
            .map(|reference| match reference.id() {
                Some(_) => Level::References,
                None => Level::Values,
            });
        let mut level = entities.chain(references).max().unwrap_or(Level::Edition1);
        for anchor in &self.anchors {
            anchor.for_each_leaf(|leaf| level = level.max(Level::of_leaf(leaf)));
            level = level.max(Level::Edition3);
        }
        level
    }

    /// Raises the implementation level to `needed` and to what the header itself needs.
    pub(crate) fn fit_level(&mut self, needed: Level) -> Level {
        let needed = needed.max(self.needed_level());
        let declared = Level::parse(&self.implementation_level).filter(|&level| level >= needed);
        // `2;2` and `3;2` promise that all instances are written as complex ones, so use class 1.
        if declared.is_none_or(|level| level < Level::Edition3) {
            self.implementation_level = declared.unwrap_or(needed).as_str().into();
        }
        declared.unwrap_or(needed)
    }
}

/// The texts in a field. `$` and `('')` are how exporters say that there is none.
fn strings(field: &Param) -> Vec<String> {
    let mut strings = Vec::new();
    field.for_each_leaf(|leaf| match leaf {
        Param::String(text) => strings.push(text.clone()),
        Param::Null => {}
        other => {
            let mut text = Vec::new();
            if print::param(other, 0, &mut text).is_ok() {
                strings.push(String::from_utf8_lossy(&text).into_owned());
            }
        }
    });
    if strings == [""] { Vec::new() } else { strings }
}
