//! The answer of `p21 diff`.

use serde::Serialize;

use crate::transform::{AttributeChange, Change, Diff, HeaderChange};
use crate::{Instance, InstanceId, Value};

/// A serializable view of a [`Diff`]. Unlike the other answers it borrows the two models, since the
/// values that changed may be large.
#[derive(Clone, Debug, Serialize)]
pub struct Differences<'d> {
    added: Vec<Record<'d>>,
    removed: Vec<Record<'d>>,
    changed: Vec<Changed<'d>>,
    anchors: Vec<Field<'d>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    header: Option<Vec<Field<'d>>>,
}

#[derive(Clone, Debug, Serialize)]
struct Record<'d> {
    id: InstanceId,
    r#type: &'d str,
    record: String,
}

#[derive(Clone, Debug, Serialize)]
struct Changed<'d> {
    before: InstanceId,
    after: InstanceId,
    r#type: &'d str,
    attributes: Vec<Attribute<'d>>,
}

#[derive(Clone, Debug, Serialize)]
struct Attribute<'d> {
    name: Option<&'d str>,
    position: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    before: Option<Value<'d>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    after: Option<Value<'d>>,
}

#[derive(Clone, Debug, Serialize)]
struct Field<'d> {
    name: &'d str,
    before: Option<&'d str>,
    after: Option<&'d str>,
}

impl<'d> Differences<'d> {
    /// The differences in instances and anchors, and with `with_header` also those in the headers.
    ///
    /// ```
    /// let before = part21::open("test-data/bolt.stp")?;
    /// let mut after = part21::open("test-data/bolt.stp")?;
    /// after.set(4, "name", "screw")?;
    /// let diff = part21::transform::diff(&before, &after);
    /// let json = serde_json::to_value(part21::report::Differences::new(&diff, false)).unwrap();
    /// assert_eq!(json["changed"][0]["attributes"][0]["after"], "screw");
    /// # Ok::<(), part21::Error>(())
    /// ```
    pub fn new(diff: &'d Diff<'d>, with_header: bool) -> Self {
        let record = |it: &Instance<'d>| Record {
            id: it.id(),
            r#type: it.type_name(),
            record: it.to_string(),
        };
        let attribute = |it: &'d AttributeChange<'d>| Attribute {
            name: it.name(),
            position: it.position(),
            before: it.before(),
            after: it.after(),
        };
        let change = |it: &'d Change<'d>| Changed {
            before: it.before().id(),
            after: it.after().id(),
            r#type: it.before().type_name(),
            attributes: it.attributes().iter().map(attribute).collect(),
        };
        let field = |it: &'d HeaderChange| Field {
            name: it.name(),
            before: it.before(),
            after: it.after(),
        };
        Self {
            added: diff.added().iter().map(record).collect(),
            removed: diff.removed().iter().map(record).collect(),
            changed: diff.changed().iter().map(change).collect(),
            anchors: diff.anchors().iter().map(field).collect(),
            header: with_header.then(|| diff.header().iter().map(field).collect()),
        }
    }
}
