//! String types, and the entities that hold an attribute for another instance (ISO 10303-41).

crate::entities! {
    pub(super) static SUPPORT = "support";

    pub type Identifier("identifier") { STRING }
    pub type Label("label") { STRING }
    pub type Text("text") { STRING }

    /// Gives an id to an instance that has no attribute for one.
    pub entity IdAttribute("id_attribute", "IDATT") {
        attribute_value: Identifier;
        identified_item: GENERIC_ENTITY;
    }
    /// Gives a name to an instance that has no attribute for one.
    pub entity NameAttribute("name_attribute") {
        attribute_value: Label;
        named_item: GENERIC_ENTITY;
    }
    /// Gives a description to an instance that has no attribute for one.
    pub entity DescriptionAttribute("description_attribute") {
        attribute_value: Text;
        described_item: GENERIC_ENTITY;
    }
    /// Gives a role to an assignment that has no attribute for one.
    pub entity RoleAssociation("role_association", "RLASS") {
        role: ObjectRole;
        item_with_role: GENERIC_ENTITY;
    }
    pub entity ObjectRole("object_role", "OBJRL") { name: Label; description: OPTIONAL Text; }
    pub entity CharacterizedObject("characterized_object", "CHROBJ") {
        name: Label;
        description: OPTIONAL Text;
    }
}
