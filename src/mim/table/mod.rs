//! The built-in entities that have no view, as text that is parsed only for what a file uses.
//!
//! Each `.txt` file here holds trees of entities: a line is a subtype of the line that it is
//! indented under. A line that ends in `(`, `,`, `+` or `|` continues on the next.
//!
//! | Line | Means |
//! |---|---|
//! | `name` | An entity without attributes of its own |
//! | `name abstract`; `name = SHORT` | It is abstract; it has a short name |
//! | `name + other` | `other` is its second supertype |
//! | `name (a: TYPE, b: optional TYPE)` | Its own attributes |
//! | `name (*owner.a)` | It derives an inherited attribute, which is then written as `*` |
//! | `@ap203 @pdm name ...` | In files of these standards, this replaces the line without `@` |
//! | `name:` | A heading: the entity is declared elsewhere, and subtypes of it follow |
//! | `name: + other (a: TYPE)` | The same, and its view leaves out a supertype or part of a type |
//!
//! | `TYPE` | Means |
//! |---|---|
//! | `text`, `integer`, `real`, `number`, `boolean`, `logical` | A simple type |
//! | The name of an entity, or of a type that has a view | That |
//! | `set TYPE`, `list TYPE` | An aggregate of any size |
//! | `LEFT\|RIGHT`; `curve\|surface` | An enumeration; a select |
//! | `ref`; `any` | Any instance; any value. These stand for what differs between schemas |

mod body;
mod outline;

use crate::schema::{NameKey, SchemaKind};
use outline::{Line, Outline, Role};

static TEXT: &str = concat!(
    include_str!("aspects.txt"),
    include_str!("assignments.txt"),
    include_str!("composites.txt"),
    include_str!("drawings.txt"),
    include_str!("electronics.txt"),
    include_str!("geometry.txt"),
    include_str!("groups.txt"),
    include_str!("products.txt"),
    include_str!("properties.txt"),
    include_str!("shapes.txt"),
    include_str!("solids.txt"),
    include_str!("styles.txt"),
    include_str!("tolerances.txt"),
    include_str!("units.txt"),
);

/// Computed at compile time, so that the program does not scan the text at startup.
#[allow(long_running_const_eval)]
static OUTLINE: Outline = Outline::of(TEXT);

/// The standards that declare some entity in another way than the latest AP242 does.
pub(super) const EDITIONS: [(&str, SchemaKind); 8] = [
    ("@ap203", SchemaKind::Ap203),
    ("@ap203e2", SchemaKind::Ap203e2),
    ("@ap209", SchemaKind::Ap209),
    ("@ap210", SchemaKind::Ap210),
    ("@ap214", SchemaKind::Ap214),
    ("@ap239", SchemaKind::Ap239),
    ("@ap242e1", SchemaKind::Ap242e1),
    ("@pdm", SchemaKind::Pdm),
];

/// The lines that declare entities, without their variants.
pub(super) fn entities() -> &'static [Line] {
    OUTLINE.entities.as_slice()
}

/// The line that declares the entity at a position of [`entities`] in one standard.
pub(super) fn line(position: usize, kind: SchemaKind) -> &'static Line {
    let usual = &entities()[position];
    let tag = EDITIONS.iter().find(|&&(_, it)| it == kind);
    let applies = |line: &&Line| tag.is_some_and(|(tag, _)| line.tags().any(|it| it == *tag));
    let variant = amendments(usual.key, Role::Variant).find(applies);
    variant.unwrap_or(usual)
}

/// What the table adds to the entity of a view.
pub(super) fn addition(entity: NameKey) -> Option<&'static Line> {
    amendments(entity, Role::Addition).next()
}

fn amendments(entity: NameKey, role: Role) -> impl Iterator<Item = &'static Line> {
    let all = OUTLINE.amendments.as_slice().iter();
    all.filter(move |line| line.key == entity && line.role == role)
}
