//! Lists of instance numbers.

use std::mem::MaybeUninit;

use part21::InstanceId;

use crate::arguments::store_optional;

/// A list of instance numbers.
pub struct p21_ids(Vec<u64>);

impl p21_ids {
    pub(crate) fn new(ids: impl Iterator<Item = impl Into<InstanceId>>) -> Self {
        Self(ids.map(|id| id.into().get()).collect())
    }
}

/// The numbers as an array, with its length in `len`. An empty list gives NULL.
#[unsafe(no_mangle)]
pub extern "C" fn p21_ids_data(
    ids: Option<&p21_ids>,
    len: Option<&mut MaybeUninit<usize>>,
) -> *const u64 {
    let ids = ids.map(|ids| &ids.0).filter(|ids| !ids.is_empty());
    store_optional(len, ids.map_or(0, Vec::len));
    ids.map_or(std::ptr::null(), Vec::as_ptr)
}

/// Frees a list of numbers.
#[unsafe(no_mangle)]
pub extern "C" fn p21_ids_free(ids: Option<Box<p21_ids>>) {
    drop(ids);
}
