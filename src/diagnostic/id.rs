//! Instance numbers.

use std::fmt;
use std::str::FromStr;

use super::{Error, ErrorKind};

/// The number of an instance in its file: the 12 of `#12`.
///
/// ```
/// use part21::InstanceId;
/// assert_eq!("#12".parse::<InstanceId>()?, InstanceId::from(12));
/// assert_eq!(InstanceId::from(12).to_string(), "#12");
/// # Ok::<(), part21::Error>(())
/// ```
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct InstanceId(pub(crate) u64);

impl InstanceId {
    /// The bare number.
    pub const fn get(self) -> u64 {
        self.0
    }
}

impl From<u64> for InstanceId {
    fn from(number: u64) -> Self {
        Self(number)
    }
}

impl From<&InstanceId> for InstanceId {
    fn from(id: &InstanceId) -> Self {
        *id
    }
}

impl FromStr for InstanceId {
    type Err = Error;

    /// Accepts `#12` and `12`.
    fn from_str(text: &str) -> Result<Self, Error> {
        let digits = text.strip_prefix('#').unwrap_or(text);
        digits.parse().map(Self).map_err(|_| {
            let message = format!("`{text}` is not an instance number such as 12 or #12");
            Error::new(ErrorKind::InvalidValue, message)
        })
    }
}

impl fmt::Display for InstanceId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&format!("#{}", self.0))
    }
}

impl fmt::Debug for InstanceId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
