//! The owned form of an instance, for writing and editing.

use smallvec::{SmallVec, smallvec};

use super::Param;
use crate::diagnostic::Result;

/// The content of an instance to write, or of a header entity: keywords with their parameters.
///
/// ```
/// use part21::{Param, Record};
/// let point = Record::new("CARTESIAN_POINT", ["origin".into(), [0.0, 0.0].into()]);
/// let metre = Record::new("SI_UNIT", [Param::Null, Param::Enumeration("METRE".into())])
///     .with_part("NAMED_UNIT", [Param::Derived])
///     .with_part("LENGTH_UNIT", []);
/// assert_eq!(metre.parts().count(), 3);
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Record {
    /// Never empty, and with keywords in upper case.
    pub(crate) parts: SmallVec<[(String, Vec<Param>); 1]>,
}

impl Record {
    /// A simple instance. The keyword may be in any case, and is checked when it is written.
    pub fn new(keyword: impl Into<String>, params: impl IntoIterator<Item = Param>) -> Self {
        Self { parts: smallvec![] }.with_part(keyword, params)
    }

    /// Adds a part, which makes it a complex instance. Writing sorts the parts.
    #[must_use]
    pub fn with_part(
        mut self,
        keyword: impl Into<String>,
        params: impl IntoIterator<Item = Param>,
    ) -> Self {
        let mut keyword = keyword.into();
        keyword.make_ascii_uppercase();
        self.parts.push((keyword, params.into_iter().collect()));
        self
    }

    /// The keyword and the parameters of each part. A simple instance has one.
    pub fn parts(&self) -> impl ExactSizeIterator<Item = (&str, &[Param])> {
        self.parts
            .iter()
            .map(|(keyword, params)| (&**keyword, &**params))
    }

    pub(crate) fn first_part(&self) -> (&str, &[Param]) {
        (&self.parts[0].0, &self.parts[0].1)
    }

    pub(crate) fn for_each_leaf(&self, mut visit: impl FnMut(&Param)) {
        let params = self.parts().flat_map(|(_, params)| params);
        params.for_each(|param| param.for_each_leaf(&mut visit));
    }
}

/// Converts into the record of one instance: a [`Record`], or the builder of a typed entity.
pub trait IntoRecord {
    /// Makes the record.
    ///
    /// # Errors
    /// If something required is missing.
    fn into_record(self) -> Result<Record>;
}

impl IntoRecord for Record {
    fn into_record(self) -> Result<Record> {
        Ok(self)
    }
}
