//! The identifiers that FILE_SCHEMA has for the common standards.

use super::header_shape::schema_name;
use super::{Header, Model};
use crate::diagnostic::{Code, Diagnostic};

/// Schema identifiers, for [`new`](Self::new) and [`with_schemas`](Self::with_schemas).
impl Header {
    /// The first edition of AP203.
    pub const AP203: &str = "CONFIG_CONTROL_DESIGN";
    /// The second edition of AP203.
    pub const AP203E2: &str = "AP203_CONFIGURATION_CONTROLLED_3D_DESIGN_OF_MECHANICAL_PARTS_AND_ASSEMBLIES_MIM_LF { 1 0 10303 403 2 1 2 }";
    /// AP214, as most CAD systems name it.
    pub const AP214: &str = "AUTOMOTIVE_DESIGN { 1 0 10303 214 1 1 1 1 }";
    /// The first edition of AP242.
    pub const AP242E1: &str =
        "AP242_MANAGED_MODEL_BASED_3D_ENGINEERING_MIM_LF { 1 0 10303 442 1 1 4 }";
    /// The second edition of AP242.
    pub const AP242: &str =
        "AP242_MANAGED_MODEL_BASED_3D_ENGINEERING_MIM_LF { 1 0 10303 442 3 1 4 }";
    /// IFC 2x3.
    pub const IFC2X3: &str = "IFC2X3";
    /// IFC 4.
    pub const IFC4: &str = "IFC4";
    /// IFC 4.3, as ISO 16739-1:2024 has it.
    pub const IFC4X3: &str = "IFC4X3_ADD2";

    /// A warning for each schema that is given by a nickname, which other programs do not
    /// recognize. Writing a model gives these too, unless its file had the nickname already.
    ///
    /// ```
    /// use part21::Header;
    /// assert_eq!(Header::new("AP242").warnings().len(), 1);
    /// assert_eq!(Header::new(Header::AP242).warnings(), []);
    /// ```
    pub fn warnings(&self) -> Vec<Diagnostic> {
        let schemas = self.schemas().iter();
        schemas.filter_map(|it| nickname_warning(it)).collect()
    }
}

impl Model<'_> {
    /// The [`Header::warnings`] that did not come with the file.
    pub(crate) fn new_header_warnings(&self) -> impl Iterator<Item = Diagnostic> {
        let old = self.edits.old_header.as_ref().unwrap_or(self.header());
        let schemas = self.header().schemas().iter();
        schemas.filter_map(|it| nickname_warning(it).filter(|_| !old.schemas().contains(it)))
    }
}

fn nickname_warning(identifier: &str) -> Option<Diagnostic> {
    let mut name = schema_name(identifier);
    name.retain(|it| it.is_ascii_alphanumeric());
    let name = name.strip_prefix("STEP").unwrap_or(&name);
    let standard = name.strip_prefix("AP").or(name.strip_prefix("ISO10303"));
    let (part, edition) = standard.unwrap_or(name).split_at_checked(3)?;
    // A suffix other than an edition such as `IS` or `ED2` makes it the name of a real schema.
    if edition.len() > 3 || matches!(edition, "ARM" | "MIM") {
        return None;
    }
    let real = match (part, edition) {
        ("203", "E2" | "ED2") => Some(Header::AP203E2),
        ("203", _) => Some(Header::AP203),
        ("214", _) => Some(Header::AP214),
        ("242", "E1" | "ED1") => Some(Header::AP242E1),
        ("242", _) => Some(Header::AP242),
        ("IFC", "") => Some(Header::IFC4),
        _ if standard.is_some() && part.bytes().all(|it| it.is_ascii_digit()) => None,
        _ => return None,
    };
    let advice = real.map(|real| format!(", such as '{real}'"));
    let message = format!(
        "'{identifier}' is a nickname; FILE_SCHEMA needs the identifier of a schema{}",
        advice.unwrap_or_default()
    );
    Some(Diagnostic::warning(Code::HEADER, message))
}
