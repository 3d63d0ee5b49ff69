//! Interns the keywords of one chunk while it is parsed.

use indexmap::IndexMap;

use super::Schemas;
use crate::limits::KEYWORDS_CEILING;
use crate::syntax::grammar::PART;

/// The first bytes of a keyword, which are hashed and compared as `u64`s.
const HEAD: usize = 32;
const RECENT_BITS: u32 = 8;

#[derive(Clone, Debug, Default)]
pub(crate) struct Keywords {
    /// Each key, with whether its parts are out of order.
    keys: IndexMap<Box<[u8]>, bool, foldhash::fast::RandomState>,
    /// A direct-mapped cache in front of `keys`, for the keywords of simple instances.
    recent: Vec<Recent>,
}

#[derive(Clone, Copy, Debug, Default)]
struct Recent {
    head: [u64; HEAD / 8],
    length: u32,
    kind: u32,
}

impl Keywords {
    /// The index of a key, and whether its parts are out of order.
    pub(crate) fn intern(&mut self, key: &[u8], schemas: &Schemas) -> (u32, bool) {
        if let Some((index, _, &is_unsorted)) = self.keys.get_full(key) {
            return (index as u32, is_unsorted);
        }
        let is_unsorted = key.first() == Some(&PART) && schemas.is_unsorted(key);
        (
            self.keys.insert_full(key.into(), is_unsorted).0 as u32,
            is_unsorted,
        )
    }

    /// The index of a key. `None` if it needs a diagnostic, being too long or out of order.
    pub(crate) fn intern_if_valid(&mut self, key: &[u8], schemas: &Schemas) -> Option<u32> {
        let (kind, is_unsorted) =
            (key.len() <= KEYWORDS_CEILING).then(|| self.intern(key, schemas))?;
        (!is_unsorted).then_some(kind)
    }

    /// The same, for the simple keyword that is the first `length` bytes of `text`.
    #[inline(always)]
    pub(crate) fn intern_prefix(
        &mut self,
        text: &[u8],
        length: usize,
        schemas: &Schemas,
    ) -> Option<u32> {
        static MASKS: [[u8; HEAD]; 2] = [[0xFF; HEAD], [0; HEAD]];
        let keyword = &text[..length];
        let Some(bytes) = text.first_chunk::<HEAD>() else {
            return self.intern_if_valid(keyword, schemas);
        };
        let mask = &MASKS.as_flattened()[HEAD - length.min(HEAD)..][..HEAD];
        let word = |bytes: &[u8], index: usize| u64::from_le_bytes(bytes.as_chunks().0[index]);
        let head: [u64; HEAD / 8] =
            std::array::from_fn(|index| word(bytes, index) & word(mask, index));
        let mixed =
            (head[0] ^ head[2].rotate_left(29)).wrapping_add(head[1].rotate_left(13) ^ head[3]);
        let place = ((mixed ^ length as u64).wrapping_mul(0x9E37_79B9_7F4A_7C15)
            >> (64 - RECENT_BITS)) as usize;
        if let Some(recent) = self.recent.get(place)
            && recent.length as usize == length
            && recent
                .head
                .iter()
                .zip(head)
                .fold(0, |difference, (a, b)| difference | (a ^ b))
                == 0
            && (length <= HEAD || self.key(recent.kind) == keyword)
        {
            return Some(recent.kind);
        }
        self.remember(keyword, head, place, schemas)
    }

    #[cold]
    fn remember(
        &mut self,
        keyword: &[u8],
        head: [u64; HEAD / 8],
        place: usize,
        schemas: &Schemas,
    ) -> Option<u32> {
        let kind = self.intern_if_valid(keyword, schemas)?;
        self.recent.resize(1 << RECENT_BITS, Recent::default());
        self.recent[place] = Recent {
            head,
            length: keyword.len() as u32,
            kind,
        };
        Some(kind)
    }

    fn key(&self, kind: u32) -> &[u8] {
        self.keys
            .get_index(kind as usize)
            .map_or(&[], |(key, _)| key)
    }

    /// The keys from the index `first` on.
    pub(crate) fn keys_from(&self, first: usize) -> impl Iterator<Item = &[u8]> {
        self.keys[first..].keys().map(|key| &**key)
    }

    /// Starts afresh, and gives the keys in the order of their indexes.
    pub(crate) fn take(&mut self) -> Vec<Box<[u8]>> {
        self.recent.clear();
        self.keys.drain(..).map(|(key, _)| key).collect()
    }
}
