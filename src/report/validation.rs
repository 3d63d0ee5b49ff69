//! How the report of a validation serializes.

use serde::ser::{Serialize, SerializeMap, Serializer};

use super::serialize::{Entries, object};
use crate::validate::Report;

/// With the keys of `p21 validate --json`, except `file`.
impl Serialize for Report {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let rules = [
            ("passed", self.passed()),
            ("failed", self.failed()),
            ("undecided", self.undecided()),
        ];
        let map = object!(serializer, {
            "diagnostics": self.diagnostics(),
            "rules": Entries(|| rules),
            "undecided_rules": Entries(|| self.undecided_rules()),
            "unchecked": self.unchecked(),
            "unchecked_types": Entries(|| self.unchecked_types()),
            "schema": self.schema(),
            "complete": self.is_complete(),
        });
        map.end()
    }
}
