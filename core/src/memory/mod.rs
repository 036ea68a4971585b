//! The caller's buffer, and the plain containers that are carved from it.

pub mod bits;
pub mod kernel;
mod list;
mod sort;
mod text;
mod workspace;

pub use list::List;
pub use sort::sort_by_key;
pub(crate) use workspace::plain;
pub use workspace::{Plain, Workspace, as_floats, as_str};

/// Scrambles a number, for hashing and for seeded choices. This is the finaliser of SplitMix64.
pub const fn mix(seed: u64) -> u64 {
    let x = seed.wrapping_add(0x9e37_79b9_7f4a_7c15);
    let x = (x ^ (x >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let x = (x ^ (x >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    x ^ (x >> 31)
}
