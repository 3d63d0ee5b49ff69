//! Recognizes the standard that FILE_SCHEMA names.

/// The standard that an entry of FILE_SCHEMA names, as far as this library tells them apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum SchemaKind {
    /// The first edition of AP203: `CONFIG_CONTROL_DESIGN`.
    Ap203,
    Ap203e2,
    /// AP209 from its second edition on.
    Ap209,
    /// The first edition of AP210. It has the names of later entities, with other supertypes.
    Ap210e1,
    Ap210,
    Ap214,
    Ap239,
    Ap242e1,
    /// AP242 from its second edition on, or without an edition.
    Ap242,
    Pdm,
    /// Another schema that is built on the same resources, such as the MIM of one module.
    OtherMim,
    /// An application reference model: `product` and other names mean something else in it.
    Arm,
    Ifc,
    Unknown,
}

impl SchemaKind {
    /// Classifies an entry of FILE_SCHEMA. Nicknames such as `AP214` count, as exporters write
    /// them.
    pub(crate) fn of(entry: &str) -> Self {
        let name = bare_name(entry).to_ascii_uppercase();
        let starts = |prefixes: &[&str]| prefixes.iter().any(|it| name.starts_with(it));
        let has_word = |word| name.split('_').any(|it| it == word);
        match &*name {
            _ if has_word("ARM") => Self::Arm,
            _ if starts(&["IFC"]) => Self::Ifc,
            _ if starts(&["CONFIG_CONTROL_DESIGN"]) && !has_word("ED2") => Self::Ap203,
            _ if starts(&["AP203_CONFIG", "AP203E2", "CONFIGURATION_CONTROL_3D"]) => Self::Ap203e2,
            _ if starts(&["AP209"]) => Self::Ap209,
            "ELECTRONIC_ASSEMBLY_INTERCONNECT_AND_PACKAGING_DESIGN" => Self::Ap210e1,
            _ if starts(&["AP210"]) => Self::Ap210,
            _ if starts(&["AP214", "AUTOMOTIVE_DESIGN"]) => Self::Ap214,
            // `AP239_PROPERTIES_MIM` is the schema of one module.
            _ if starts(&["AP239_PRODUCT_LIFE"]) || starts(&["AP239"]) && !has_word("MIM") => {
                Self::Ap239
            }
            _ if starts(&["AP242"]) && version(entry) == Some("1") => Self::Ap242e1,
            _ if starts(&["AP242"]) => Self::Ap242,
            _ if starts(&["PDM_SCHEMA"]) => Self::Pdm,
            _ if starts(&["AP2", "CONFIG_CONTROL", "CONFIGURATION_CONTROL"]) => Self::OtherMim,
            _ if has_word("MIM") => Self::OtherMim,
            "STRUCTURAL_ANALYSIS_DESIGN" | "INTEGRATED_CNC_SCHEMA" => Self::OtherMim,
            _ => Self::Unknown,
        }
    }

    /// Classifies all of FILE_SCHEMA, by the first of its most specific entries.
    pub(crate) fn of_all(entries: &[String]) -> Self {
        let kinds = entries.iter().map(|entry| Self::of(entry));
        let vagueness = |kind: &Self| match kind {
            Self::Unknown => 2,
            Self::OtherMim => 1,
            _ => 0,
        };
        kinds.min_by_key(vagueness).unwrap_or(Self::Unknown)
    }
}

/// An entry of FILE_SCHEMA, without its object identifier.
pub(crate) fn bare_name(entry: &str) -> &str {
    let mut words = entry
        .trim_start()
        .split(|c: char| !c.is_ascii_alphanumeric() && c != '_');
    words.next().unwrap_or_default()
}

/// The fifth number of an object identifier such as `{ 1 0 10303 442 1 1 4 }`.
fn version(entry: &str) -> Option<&str> {
    entry.split_once('{')?.1.split_whitespace().nth(4)
}

#[cfg(test)]
mod tests {
    use super::SchemaKind::{self, *};

    #[test]
    fn names_are_classified_as_exporters_write_them() {
        let ap242 = "AP242_MANAGED_MODEL_BASED_3D_ENGINEERING_MIM_LF";
        for (entry, kind) in [
            ("config_control_design", Ap203),
            ("CONFIGURATION_CONTROL_3D_DESIGN_ED2_MIM_LF", Ap203e2),
            ("AP203", OtherMim),
            ("AUTOMOTIVE_DESIGN_CC2 { 1 2 10303 214 -1 1 5 4 }", Ap214),
            ("AP214IS", Ap214),
            (&format!("{ap242} {{1 0 10303 442 1 1 4 }}"), Ap242e1),
            (&format!("{ap242}. {{ 1 0 10303 442 3 1 4 }}"), Ap242),
            (ap242, Ap242),
            ("AP239_PRODUCT_LIFE_CYCLE_SUPPORT_MIM_LF", Ap239),
            ("AP239_PRODUCT_LIFE_CYCLE_SUPPORT_ARM_LF", Arm),
            ("ap210_arm_extended", Arm),
            ("GROUP_MIM", OtherMim),
            ("IFC4X3_ADD2", Ifc),
            ("FARM_MACHINES", Unknown),
            ("", Unknown),
        ] {
            assert_eq!(SchemaKind::of(entry), kind, "{entry}");
        }
        let entries = ["SHOP", "GROUP_MIM", "PDM_SCHEMA", "IFC4"].map(String::from);
        assert_eq!(SchemaKind::of_all(&entries), Pdm);
        assert_eq!(SchemaKind::of_all(&[]), Unknown);
    }
}
