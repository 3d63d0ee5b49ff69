//! Handles recursive and very deep EXPRESS types, which Rust cannot express directly.

use std::cmp::Reverse;

use foldhash::HashSet;

use crate::diagnostic::{Error, ErrorKind, Result};
use crate::schema::{Dictionary, Type, TypeIndex};

/// How many levels of nested aggregates or selects keep their structure in Rust.
pub(super) const MAX_DEPTH: usize = 16;
/// How many selects the reading of one nested select may pass through.
const MAX_VISITS: usize = 256;
/// How many selects may be merged into one.
const MAX_MERGED: usize = 128;

/// Whether the type nests more than [`MAX_DEPTH`] aggregates, as `TYPE tree = LIST OF tree` does.
pub(super) fn nests_too_deeply(dictionary: &Dictionary, domain: &Type) -> bool {
    let mut levels = std::iter::successors(Some(domain), |&it| match dictionary.underlying(it) {
        Type::Aggregate(aggregate) => Some(&aggregate.element),
        _ => None,
    });
    levels.nth(MAX_DEPTH + 1).is_some()
}

fn members<'d>(dictionary: &'d Dictionary, domain: &'d Type) -> Option<&'d [Type]> {
    match dictionary.underlying(domain) {
        Type::Select(members) => Some(members),
        _ => None,
    }
}

/// Turns selects into the variants of enums.
pub(super) struct Selects<'d> {
    dictionary: &'d Dictionary,
    /// For each type, whether it is a select too deep or recursive to be a variant of another.
    must_flatten: Vec<bool>,
}

impl<'d> Selects<'d> {
    pub(super) fn new(dictionary: &'d Dictionary) -> Self {
        // After n rounds, `visits` has the number of paths of up to n selects from each select.
        let count = |visits: &[usize], domain| {
            let members = members(dictionary, domain)?.iter();
            let below = members.map(|member| match member {
                Type::Defined(defined) => visits[defined.0 as usize],
                _ => 0,
            });
            Some(below.fold(1, usize::saturating_add))
        };
        let round = |visits: &[usize]| -> Vec<usize> {
            let types = dictionary.types.iter();
            types
                .map(|it| count(visits, &it.underlying).unwrap_or(0))
                .collect()
        };
        let visits = (0..MAX_DEPTH).fold(vec![0; dictionary.types.len()], |it, _| round(&it));
        let later = round(&visits).into_iter().zip(visits);
        Self {
            dictionary,
            must_flatten: later
                .map(|(new, old)| new != old || new > MAX_VISITS)
                .collect(),
        }
    }

    /// The members of a select. A member that must be flattened is replaced by its own members.
    pub(super) fn variants(&self, select: TypeIndex) -> Result<Vec<&'d Type>> {
        let dictionary = self.dictionary;
        let defined = dictionary.defined_type(select);
        let backwards = |domain| members(dictionary, domain).unwrap_or_default().iter().rev();
        let mut waiting: Vec<_> = backwards(&defined.underlying).collect();
        let (mut types, mut entities) = (HashSet::from_iter([select]), HashSet::default());
        let (mut variants, mut merged) = (Vec::new(), 0);
        while let Some(member) = waiting.pop() {
            match member {
                Type::Entity(entity) if !entities.insert(*entity) => {}
                Type::Defined(inner) if !types.insert(*inner) => {}
                Type::Defined(inner) if self.must_flatten[inner.0 as usize] => {
                    waiting.extend(backwards(member));
                    merged += 1;
                }
                _ => variants.push(member),
            }
            if merged >= MAX_MERGED {
                let message = format!(
                    "`{}` is one of more than {MAX_MERGED} selects that hold one another",
                    defined.name
                );
                return Err(Error::new(ErrorKind::Limit, message));
            }
        }
        // A value takes the first variant that fits, so a subtype comes before its supertypes.
        variants.sort_by_cached_key(|member| match member {
            Type::Entity(entity) => {
                let lineage = dictionary.lineage(*entity).iter();
                Reverse(lineage.filter(|it| entities.contains(it)).count())
            }
            _ => Reverse(1),
        });
        Ok(variants)
    }
}
