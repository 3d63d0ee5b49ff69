//! Anchors and external references, which link files to each other (clauses 9 and 10).

use crate::diagnostic::InstanceId;
use crate::syntax::Param;

/// A name under which other files can refer to something in this one: `<bore>=#7{rev:3};`.
///
/// ```
/// use part21::{Anchor, InstanceId};
/// let mut model = part21::open("test-data/bracket.stp")?;
/// let anchor = Anchor::new("part", InstanceId::from(3)).with_tag("rev", "A");
/// model.set_header(model.header().clone().with_anchors([anchor]))?;
/// let mut text = Vec::new();
/// model.write(&mut text)?;
/// assert!(String::from_utf8_lossy(&text).contains("<part>=#3{rev:'A'};"));
/// # Ok::<(), part21::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Anchor {
    pub(crate) name: String,
    pub(crate) item: Param,
    pub(crate) tags: Vec<(String, Param)>,
}

impl Anchor {
    /// An anchor. Its name is a URI fragment that is not all digits.
    pub fn new(name: impl Into<String>, item: impl Into<Param>) -> Self {
        Self {
            name: name.into(),
            item: item.into(),
            tags: Vec::new(),
        }
    }

    /// Adds a tag.
    #[must_use]
    pub fn with_tag(mut self, name: impl Into<String>, item: impl Into<Param>) -> Self {
        self.tags.push((name.into(), item.into()));
        self
    }

    /// Its name, without the brackets.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// What it names.
    pub fn item(&self) -> &Param {
        &self.item
    }

    /// The name and the item of each tag.
    pub fn tags(&self) -> impl Iterator<Item = (&str, &Param)> {
        self.tags.iter().map(|(name, item)| (&**name, item))
    }

    pub(crate) fn for_each_leaf(&self, mut visit: impl FnMut(&Param)) {
        self.item.for_each_leaf(&mut visit);
        self.tags()
            .for_each(|(_, item)| item.for_each_leaf(&mut visit));
    }

    pub(crate) fn for_each_leaf_mut(&mut self, mut visit: impl FnMut(&mut Param)) {
        let tags = self.tags.iter_mut().map(|(_, item)| item);
        let mut pending: Vec<&mut Param> = tags.chain([&mut self.item]).collect();
        while let Some(param) = pending.pop() {
            match param {
                Param::List(elements) => pending.extend(elements),
                leaf => visit(leaf),
            }
        }
    }

    /// The number of each `#n` and `@n` in it.
    pub(crate) fn numbers(&self) -> Vec<u64> {
        let mut numbers = Vec::new();
        self.for_each_leaf(|leaf| {
            if let Param::Reference(InstanceId(number)) | Param::ValueInstance(number) = leaf {
                numbers.push(*number);
            }
        });
        numbers
    }
}

/// Binds a number to an instance or value in another file: `#90=<bolts.stp#m8>;`.
///
/// Reading never follows one; [`Links`](crate::Links) does, on request.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ExternalReference {
    pub(crate) number: u64,
    is_value: bool,
    pub(crate) uri: String,
}

impl ExternalReference {
    /// Binds `#id` to an entity instance.
    pub fn entity(id: impl Into<InstanceId>, uri: impl Into<String>) -> Self {
        Self {
            number: id.into().0,
            is_value: false,
            uri: uri.into(),
        }
    }

    /// Binds `@number` to a value.
    pub fn value(number: u64, uri: impl Into<String>) -> Self {
        Self {
            number,
            is_value: true,
            uri: uri.into(),
        }
    }

    /// The number after the `#` or `@`.
    pub fn number(&self) -> u64 {
        self.number
    }

    /// The instance number that it binds, or `None` if it binds a value.
    pub fn id(&self) -> Option<InstanceId> {
        (!self.is_value).then_some(InstanceId(self.number))
    }

    /// The URI, without the brackets.
    pub fn uri(&self) -> &str {
        &self.uri
    }
}
