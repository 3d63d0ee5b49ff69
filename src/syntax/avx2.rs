//! Vectors of 32 bytes, for x86-64 processors with AVX2.

#![allow(unsafe_code)]

use std::arch::x86_64::{
    _mm256_add_epi8, _mm256_cmpeq_epi8, _mm256_cmpgt_epi8, _mm256_loadu_si256,
    _mm256_movemask_epi8, _mm256_set1_epi8,
};

use super::vector::{Job, Vectors};

/// Proof that the processor has AVX2, and the bit instructions that came with it.
#[derive(Clone, Copy)]
pub(super) struct Avx2(());

impl Avx2 {
    #[inline]
    pub(super) fn detect() -> Option<Self> {
        let has_all = is_x86_feature_detected!("avx2")
            && is_x86_feature_detected!("bmi1")
            && is_x86_feature_detected!("bmi2");
        has_all.then_some(Self(()))
    }

    #[inline]
    pub(super) fn run<J: Job>(self, job: J) -> J::Output {
        #[target_feature(enable = "avx2,bmi1,bmi2")]
        fn run<J: Job>(avx2: Avx2, job: J) -> J::Output {
            job.run(avx2)
        }
        // SAFETY: only `detect` makes a `Self`, and it has checked these features.
        unsafe { run(self, job) }
    }
}

impl Vectors for Avx2 {
    #[inline(always)]
    fn within(self, bytes: &[u8; 32], low: u8, high: u8) -> u32 {
        // AVX2 compares only signed bytes, so `low` is moved to the lowest of those.
        let shift = i8::MIN.wrapping_sub_unsigned(low);
        let limit = i8::MIN.wrapping_add_unsigned(high - low + 1);
        // SAFETY: `self` proves AVX2. The load reads the 32 bytes, and needs no alignment.
        unsafe {
            let bytes = _mm256_loadu_si256(bytes.as_ptr().cast());
            let shifted = _mm256_add_epi8(bytes, _mm256_set1_epi8(shift));
            _mm256_movemask_epi8(_mm256_cmpgt_epi8(_mm256_set1_epi8(limit), shifted)) as u32
        }
    }

    #[inline(always)]
    fn equal(self, bytes: &[u8; 32], byte: u8) -> u32 {
        // SAFETY: as for `within`.
        unsafe {
            let bytes = _mm256_loadu_si256(bytes.as_ptr().cast());
            _mm256_movemask_epi8(_mm256_cmpeq_epi8(bytes, _mm256_set1_epi8(byte as i8))) as u32
        }
    }
}
