//! One source of choices for seeded tests and for fuzzers.

use fortalice_core::internals::mix;

/// Reads a fuzzer's bytes while they last, and then draws from a seed.
pub struct Dice<'a> {
    bytes: &'a [u8],
    state: u64,
}

impl<'a> Dice<'a> {
    /// Choices drawn from a seed.
    pub fn seeded(seed: u64) -> Self {
        Self { bytes: &[], state: mix(seed) }
    }

    /// Choices that follow `bytes`, so that a small change in them makes a small change in the case.
    pub fn from_bytes(bytes: &'a [u8]) -> Self {
        Self { bytes, state: 0 }
    }

    /// Any number.
    pub fn word(&mut self) -> u64 {
        self.state = self.state.wrapping_add(1);
        mix(self.state)
    }

    /// A number below `limit`.
    pub fn below(&mut self, limit: usize) -> usize {
        match self.bytes.split_first() {
            Some((&byte, rest)) if limit <= 256 => {
                self.bytes = rest;
                usize::from(byte) % limit
            }
            _ => (self.word() % limit as u64) as usize,
        }
    }

    /// True once in `times`.
    pub fn one_in(&mut self, times: usize) -> bool {
        self.below(times) == 0
    }

    /// One of `items`.
    pub fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())]
    }
}
