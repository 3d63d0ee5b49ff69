//! Memory straight from the operating system: mapped files, and slabs of huge pages for the arena.
//!
//! Faults on fresh 4 KiB pages are a large part of a load; `docs/performance.md` has the figures.

#![allow(unsafe_code)]

use std::fs::File;
use std::ops::{Deref, DerefMut, Range};
use std::ptr::NonNull;
use std::sync::{Arc, Mutex};
use std::{fmt, io, slice};

use memmap2::{Mmap, MmapMut, MmapRaw};

use crate::limits::tuned;
use crate::threads;

/// Zeroed memory, on huge pages if the system grants them.
fn huge_pages(size: usize) -> io::Result<MmapMut> {
    let pages = MmapMut::map_anon(size)?;
    #[cfg(target_os = "linux")]
    let _ = pages.advise(memmap2::Advice::HugePage);
    Ok(pages)
}

/// The address range of some pages. It borrows nothing, so one thread can fault the pages in while
/// another writes to them.
#[cfg_attr(not(target_os = "linux"), allow(dead_code))]
pub(super) struct Addresses(Range<usize>);

impl Addresses {
    pub(super) fn of(pages: &[u8]) -> Self {
        let start = pages.as_ptr().addr();
        Self(start..start + pages.len())
    }

    /// Faults all the pages in with one system call, instead of one fault for each.
    pub(super) fn populate(&self) {
        #[cfg(target_os = "linux")]
        // SAFETY: this advice changes neither content nor mappings, whatever is at the addresses.
        let _ = unsafe {
            let start = std::ptr::without_provenance_mut(self.0.start);
            rustix::mm::madvise(start, self.0.len(), rustix::mm::Advice::LinuxPopulateWrite)
        };
    }
}

/// # Safety
/// The file must not change while the map lives.
pub(crate) unsafe fn map(file: &File) -> io::Result<Mmap> {
    // SAFETY: the caller promises what `Mmap` asks for.
    unsafe { Mmap::map(file) }
}

/// An array that is either a `Vec`, which can grow, or a fixed part of a slab.
pub(crate) struct Column<T>(Storage<T>);

enum Storage<T> {
    Heap(Vec<T>),
    /// `items` are initialized, lie in `_slab`, and are reached through nothing else.
    Slab {
        items: NonNull<[T]>,
        _slab: Arc<MmapRaw>,
    },
}

// SAFETY: a column alone owns its items, as a `Vec` does.
unsafe impl<T: Send> Send for Column<T> {}
// SAFETY: as for `Send`.
unsafe impl<T: Sync> Sync for Column<T> {}

impl<T: Copy> Column<T> {
    /// Moves the items back to the heap, if they are not there.
    #[inline]
    pub(crate) fn vec(&mut self) -> &mut Vec<T> {
        if let Storage::Slab { .. } = self.0 {
            *self = self.to_vec().into();
        }
        match &mut self.0 {
            Storage::Heap(items) => items,
            Storage::Slab { .. } => unreachable!(),
        }
    }
}

impl<T> Deref for Column<T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        match &self.0 {
            Storage::Heap(items) => items,
            // SAFETY: see `Storage::Slab`; the borrow of `self` keeps the slab mapped.
            Storage::Slab { items, .. } => unsafe { items.as_ref() },
        }
    }
}

impl<T> DerefMut for Column<T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut [T] {
        match &mut self.0 {
            Storage::Heap(items) => items,
            // SAFETY: as for `deref`, and this borrow of `self` is the only one.
            Storage::Slab { items, .. } => unsafe { items.as_mut() },
        }
    }
}

impl<T> From<Vec<T>> for Column<T> {
    fn from(items: Vec<T>) -> Self {
        Self(Storage::Heap(items))
    }
}

impl<T> Default for Column<T> {
    fn default() -> Self {
        Vec::new().into()
    }
}

impl<T: Copy> Clone for Column<T> {
    fn clone(&self) -> Self {
        self.to_vec().into()
    }
}

impl<T: fmt::Debug> fmt::Debug for Column<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (**self).fmt(f)
    }
}

const SLAB_SIZE: usize = tuned(16 << 20, 2 << 10);
/// A longer column stays in its `Vec`, since copying it would need twice the memory.
const LONGEST_COPY: usize = SLAB_SIZE / 4;
/// Slabs are used only from this much text for each thread, since each wastes part of a huge page.
const TEXT_PER_THREAD: usize = tuned(8 << 20, 1 << 10);

/// A slab, and how many of its bytes are in use.
type OpenSlab = (Arc<MmapRaw>, usize);

/// For each thread, the slab that it is filling. A slab is one large mapping that columns share.
pub(crate) struct Slabs(Vec<Mutex<Option<OpenSlab>>>);

impl Slabs {
    pub(crate) fn for_text(length: usize) -> Self {
        let threads = if length < TEXT_PER_THREAD {
            0
        } else {
            threads::count()
        };
        let has_slabs = cfg!(target_os = "linux") && length >= threads * TEXT_PER_THREAD;
        Self(
            (0..threads)
                .filter(|_| has_slabs)
                .map(|_| Mutex::default())
                .collect(),
        )
    }

    /// Empties `items` into a column without spare capacity.
    pub(crate) fn take<T: Copy>(&self, items: &mut Vec<T>) -> Column<T> {
        if size_of_val(&**items) > LONGEST_COPY {
            items.shrink_to_fit();
            return std::mem::take(items).into();
        }
        let column = self.copy(items).unwrap_or_else(|| items.clone().into());
        items.clear();
        column
    }

    fn copy<T: Copy>(&self, items: &[T]) -> Option<Column<T>> {
        const ALIGNMENT: usize = 64;
        const { assert!(align_of::<T>() <= ALIGNMENT) };
        let size = size_of_val(items).next_multiple_of(ALIGNMENT);
        let mut open = self.0.get(threads::index()?)?.lock().ok()?;
        if open
            .as_ref()
            .is_none_or(|(slab, used)| size > slab.len() - used)
        {
            *open = Some((Arc::new(huge_pages(SLAB_SIZE.max(size)).ok()?.into()), 0));
        }
        let (slab, used) = open.as_mut()?;
        // SAFETY: `size` bytes from `used` on lie in the slab, are aligned as its start and each
        // size is, and have not been given out, so they overlap neither `items` nor a column.
        let items = unsafe {
            let start = slab.as_mut_ptr().add(*used).cast::<T>();
            start.copy_from_nonoverlapping(items.as_ptr(), items.len());
            NonNull::from(slice::from_raw_parts_mut(start, items.len()))
        };
        *used += size;
        Some(Column(Storage::Slab {
            items,
            _slab: Arc::clone(slab),
        }))
    }
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use super::*;

    #[test]
    fn columns_stay_apart_and_outlive_their_slabs_owner() {
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(1)
            .build()
            .unwrap();
        let items = |index: u32| vec![index; index as usize * 33_333];
        let mut columns: Vec<_> = pool.install(|| {
            let slabs = Slabs::for_text(TEXT_PER_THREAD);
            (0..20).map(|index| slabs.take(&mut items(index))).collect()
        });
        assert!(
            columns
                .iter()
                .all(|column| matches!(column.0, Storage::Slab { .. }))
        );
        columns[3].fill(7);
        columns[4].vec().push(4);
        assert!(columns[3].iter().all(|&item| item == 7) && columns[4].len() == items(4).len() + 1);
        assert!(
            (5..20)
                .chain(0..3)
                .all(|index| *columns[index as usize] == *items(index))
        );
    }
}
