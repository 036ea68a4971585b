//! The AND-and-count kernels, in which the search spends most of its time on large problems.

#![allow(unsafe_code)]

/// One implementation of AND-and-count that this processor can run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Kernel(Level);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    Portable,
    #[cfg(target_arch = "x86_64")]
    Popcnt,
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    Avx2,
    #[cfg(all(target_arch = "aarch64", target_feature = "neon"))]
    Neon,
}

impl Kernel {
    /// The kernels that this processor can run, slowest first.
    pub fn available() -> impl Iterator<Item = Self> {
        let levels = [
            (Level::Portable, true),
            #[cfg(target_arch = "x86_64")]
            (Level::Popcnt, x86::features() & x86::POPCNT != 0),
            #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
            (Level::Avx2, x86::features() & x86::AVX2 != 0),
            #[cfg(all(target_arch = "aarch64", target_feature = "neon"))]
            (Level::Neon, true),
        ];
        levels.into_iter().filter_map(|(level, runs)| runs.then_some(Self(level)))
    }

    /// The fastest kernel that this processor can run.
    pub fn best() -> Self {
        Self::available().last().unwrap_or(Self(Level::Portable))
    }

    /// How many members `row` shares with each mask, in one pass over the width of the shortest.
    #[inline]
    pub fn and_count<const N: usize>(self, row: &[u64], masks: [&[u64]; N]) -> [u32; N] {
        match self.0 {
            // Counting a word takes dozens of instructions on a microcontroller, so one loop serves every N there.
            Level::Portable if cfg!(target_os = "none") => masks.map(|mask| shared_words(row, mask)),
            Level::Portable => words(row, masks),
            // SAFETY: `available` gives this level only where the processor has POPCNT.
            #[cfg(target_arch = "x86_64")]
            Level::Popcnt => unsafe { x86::popcnt(row, masks) },
            // SAFETY: `available` gives this level only where AVX2 and POPCNT are usable.
            #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
            Level::Avx2 => unsafe { x86::avx2(row, masks) },
            // SAFETY: the target has NEON.
            #[cfg(all(target_arch = "aarch64", target_feature = "neon"))]
            Level::Neon => unsafe { neon(row, masks) },
        }
    }

    /// How many members two rows share.
    pub fn shared(self, a: &[u64], b: &[u64]) -> u32 {
        self.and_count(a, [b])[0]
    }

    /// How many members a row has.
    pub fn count(self, row: &[u64]) -> u32 {
        self.shared(row, row)
    }
}

#[inline(never)]
fn shared_words(row: &[u64], mask: &[u64]) -> u32 {
    row.iter().zip(mask).fold(0, |count, (word, mask)| count + (word & mask).count_ones())
}

/// Cuts all rows to one width, which lets the compiler drop the bounds checks from the loops.
#[inline(always)]
fn trim<'a, const N: usize>(row: &'a [u64], masks: [&'a [u64]; N]) -> (&'a [u64], [&'a [u64]; N]) {
    let width = masks.iter().fold(row.len(), |width, mask| width.min(mask.len()));
    (&row[..width], masks.map(|mask| &mask[..width]))
}

#[inline(always)]
fn words<const N: usize>(row: &[u64], masks: [&[u64]; N]) -> [u32; N] {
    let (row, masks) = trim(row, masks);
    let mut counts = [0; N];
    add_words(row, masks, 0, &mut counts);
    counts
}

#[inline(always)]
fn add_words<const N: usize>(row: &[u64], masks: [&[u64]; N], start: usize, counts: &mut [u32; N]) {
    for (index, word) in row.iter().enumerate().skip(start) {
        for (count, mask) in counts.iter_mut().zip(masks) {
            *count += (word & mask[index]).count_ones();
        }
    }
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use core::arch::x86_64::*;
    use core::sync::atomic::{AtomicU8, Ordering::Relaxed};

    pub const POPCNT: u8 = 1;
    pub const AVX2: u8 = 2;
    const PROBED: u8 = 4;

    /// The library's only static: CPUID traps in a virtual machine, and then costs more than a small search.
    pub fn features() -> u8 {
        static FEATURES: AtomicU8 = AtomicU8::new(0);
        if FEATURES.load(Relaxed) == 0 {
            FEATURES.store(probe() | PROBED, Relaxed);
        }
        FEATURES.load(Relaxed)
    }

    #[allow(unused_unsafe, reason = "CPUID is a safe function only in newer compilers")]
    fn probe() -> u8 {
        // SAFETY: every x86-64 processor has CPUID, and XGETBV runs only once CPUID has reported OSXSAVE.
        unsafe {
            let basic = __cpuid(1).ecx;
            if basic >> 23 & 1 == 0 {
                return 0;
            }
            let system_saves_ymm = basic >> 27 & 3 == 3 && _xgetbv(0) & 6 == 6;
            let avx2 = system_saves_ymm && __cpuid(0).eax >= 7 && __cpuid_count(7, 0).ebx >> 5 & 1 != 0;
            if avx2 { POPCNT | AVX2 } else { POPCNT }
        }
    }

    #[target_feature(enable = "popcnt")]
    pub fn popcnt<const N: usize>(row: &[u64], masks: [&[u64]; N]) -> [u32; N] {
        super::words(row, masks)
    }

    /// Looks up each nibble's count with a shuffle (Muła, Kurz and Lemire, 2018).
    #[cfg(target_feature = "sse2")]
    #[target_feature(enable = "avx2,popcnt")]
    pub fn avx2<const N: usize>(row: &[u64], masks: [&[u64]; N]) -> [u32; N] {
        /// A byte gains at most 8 a vector, so 31 vectors cannot overflow it.
        const BLOCK: usize = 31 * 4;
        let (row, masks) = super::trim(row, masks);
        let mut counts = [0; N];
        // Below this width, adding up the lanes costs more than the vectors save.
        let end = if row.len() < 12 { 0 } else { row.len() & !3 };
        let table = _mm256_broadcastsi128_si256(_mm_setr_epi8(0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4));
        let (nibble, zero) = (_mm256_set1_epi8(15), _mm256_setzero_si256());
        let mut index = 0;
        while index < end {
            let mut bytes = [zero; N];
            let stop = end.min(index + BLOCK);
            while index < stop {
                // SAFETY: `index + 4 <= end`, and `trim` left every row at least `end` words long.
                let load = |words: &[u64]| unsafe { _mm256_loadu_si256(words.as_ptr().add(index).cast()) };
                let word = load(row);
                let (low, high) =
                    (_mm256_and_si256(word, nibble), _mm256_and_si256(_mm256_srli_epi16(word, 4), nibble));
                for (bytes, mask) in bytes.iter_mut().zip(masks) {
                    let mask = load(mask);
                    let low = _mm256_shuffle_epi8(table, _mm256_and_si256(low, mask));
                    let high = _mm256_shuffle_epi8(table, _mm256_and_si256(high, _mm256_srli_epi16(mask, 4)));
                    *bytes = _mm256_add_epi8(*bytes, _mm256_add_epi8(low, high));
                }
                index += 4;
            }
            for (count, bytes) in counts.iter_mut().zip(bytes) {
                let lanes = _mm256_sad_epu8(bytes, zero);
                let halves = _mm_add_epi64(_mm256_castsi256_si128(lanes), _mm256_extracti128_si256(lanes, 1));
                *count += (_mm_cvtsi128_si64(halves) + _mm_extract_epi64(halves, 1)) as u32;
            }
        }
        for (index, word) in row.iter().enumerate().skip(end) {
            // Hiding the word keeps the compiler from vectorising a loop of at most 11 turns.
            let word = core::hint::black_box(*word);
            for (count, mask) in counts.iter_mut().zip(masks) {
                *count += (word & mask[index]).count_ones();
            }
        }
        counts
    }
}

#[cfg(all(target_arch = "aarch64", target_feature = "neon"))]
#[target_feature(enable = "neon")]
fn neon<const N: usize>(row: &[u64], masks: [&[u64]; N]) -> [u32; N] {
    use core::arch::aarch64::*;
    let (row, masks) = trim(row, masks);
    let end = row.len() & !1;
    let mut sums = [vdupq_n_u32(0); N];
    for index in (0..end).step_by(2) {
        // SAFETY: `index + 2 <= end`, and `trim` left every row at least `end` words long.
        let load = |words: &[u64]| unsafe { vld1q_u8(words.as_ptr().add(index).cast()) };
        let word = load(row);
        for (sum, mask) in sums.iter_mut().zip(masks) {
            *sum = vpadalq_u16(*sum, vpaddlq_u8(vcntq_u8(vandq_u8(word, load(mask)))));
        }
    }
    let mut counts = sums.map(|sum| vaddvq_u32(sum));
    add_words(row, masks, end, &mut counts);
    counts
}
