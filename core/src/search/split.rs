//! How well a condition splits the open examples, and the sweep that finds a filler's best count.

use super::Counts;
use crate::concept::RoleCode;
use crate::facts::KnowledgeBase;
use crate::memory::bits;
use crate::tuning::bottom_up::{PURITY_BONUS, SWEPT_COUNTS};

/// Open positives and open negatives.
pub type Sides = [u32; 2];

pub fn sides(counts: Counts) -> Sides {
    [counts.open_positive, counts.open_negative]
}

pub fn rest(all: Sides, part: Sides) -> Sides {
    [all[0] - part[0], all[1] - part[1]]
}

pub fn is_pure([positive, negative]: Sides) -> bool {
    (positive == 0) != (negative == 0)
}

/// Nearly proportional to the nats that state the examples' sides, and far quicker to reckon.
fn impurity([positive, negative]: Sides) -> f32 {
    let (product, all) = (positive as f32 * negative as f32, (positive + negative).max(1) as f32);
    product / all + 0.25 * libm::sqrtf(product)
}

/// The share of the doubt about the examples' sides that a part and its rest take away, from 0 to 1.
pub fn merit(all: Sides, part: Sides) -> f32 {
    let rest = rest(all, part);
    let gain = (1.0 - (impurity(part) + impurity(rest)) / impurity(all)).max(0.0);
    if is_pure(part) || is_pure(rest) { gain } else { gain / (1.0 + PURITY_BONUS) }
}

/// For each n, the examples with n links into a filler; and the same for the links that lead elsewhere. The last
/// takes in all greater counts.
pub struct Histograms {
    pub counts: [[Sides; SWEPT_COUNTS]; 2],
    /// A hash of each example's count.
    pub hash: u32,
}

impl Histograms {
    pub const EMPTY: Self = Self { counts: [[[0; 2]; SWEPT_COUNTS]; 2], hash: 0 };

    /// Counts the open positives and negatives in place, since a copy would take much of a device's stack.
    pub fn fill(&mut self, base: &KnowledgeBase<'_>, role: RoleCode, filler: &[u64], open: [&[u64]; 2]) {
        let (counts, mut hashes) = (&mut self.counts, [role.stored(); 2]);
        let mut links = base.links_of(role);
        for (start, (positives, negatives)) in (0..).step_by(64).zip(open[0].iter().zip(open[1])) {
            for example in bits::ones(&[positives | negatives]) {
                let (own, later) = crate::facts::from_individual(links, (start + example) as u32);
                let inside = own.iter().filter(|link| bits::get(filler, link.to as usize)).count();
                for (index, count) in [inside, own.len() - inside].into_iter().enumerate() {
                    counts[index][count.min(SWEPT_COUNTS - 1)][(negatives >> example & 1) as usize] += 1;
                    hashes[index] = (hashes[index] ^ count as u32).wrapping_mul(0x9e37_79b1).rotate_left(13);
                }
                links = later;
            }
        }
        // A filler and its complement are one.
        self.hash = hashes[0].wrapping_add(hashes[1]);
    }
}
