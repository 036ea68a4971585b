//! The plain rule set that strategies fill, passes improve, and the model writer reads.

use core::ops::{Deref, DerefMut};

use crate::concept::{Arena, Id, Op};
use crate::error::{self, Result};
use crate::memory::bits::Rows;
use crate::memory::{List, Workspace, plain};
use crate::search::Side;

/// How the rules that fire give an answer. Where none fires, the default label is the answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// All rules define one label, and any of them is enough.
    Definition = 0,
    /// The first rule that fires decides: MRL.
    List = 1,
    /// The training examples that fired exactly the same rules decide: MRSI.
    Intersection = 2,
    /// The training examples that fired any of the same rules decide: MRSU.
    Union = 3,
    /// The training coverage of the rules that fire is added up: CN2.
    Sum = 4,
    /// Each label starts with some points, and each rule that fires adds its own to its label.
    Points = 5,
}

pub struct RuleSet<'a> {
    /// The concepts of the definitions. A search builds its tree here too.
    pub arena: Arena<'a>,
    pub pool: Pool<'a>,
    /// What each label starts with under [`Method::Points`], in nats.
    pub biases: &'a mut [f32],
    pub method: Method,
    /// Those of the rules on the shelf, where a finished rule set waits while a rival is learned.
    pub shelved_biases: &'a mut [f32],
    pub shelved_method: Method,
}

impl RuleSet<'_> {
    /// Exchanges the rules at hand for those on the shelf.
    pub fn swap_with_shelf(&mut self) {
        self.pool.iter_mut().for_each(|definition| definition.purpose ^= SHELVED);
        core::mem::swap(&mut self.biases, &mut self.shelved_biases);
        core::mem::swap(&mut self.method, &mut self.shelved_method);
    }

    /// Drops the rules at hand.
    pub fn clear(&mut self) {
        self.pool.retain(&|_, definition| definition.is_shelved());
        self.biases.fill(0.0);
    }

    /// The union of one label's definitions of one purpose.
    pub fn union_of(&mut self, purpose: Purpose, label: u8) -> Result<Id> {
        let mut definitions = self.pool.of(purpose, label);
        self.arena.join(Op::OR, |arena| definitions.try_for_each(|(_, own)| arena.push_operand(Op::OR, own.concept)))
    }
}

/// Added to the purpose of a definition on the shelf, so that no strategy or pass takes it for its own.
const SHELVED: u8 = 0x80;

/// What a definition is kept for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    /// A rule for its label.
    Rule,
    /// An exception to all rules of its label.
    Fortifier,
    /// A counter-partial definition.
    Counter,
    /// A candidate for fortification.
    Candidate,
    /// A description that becomes a rule once it has its exceptions.
    Description,
}

impl Purpose {
    /// The examples that such a definition describes.
    pub fn side(self) -> Side {
        if matches!(self, Self::Rule | Self::Description) { Side::Positive } else { Side::Negative }
    }
}

#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct Definition {
    pub concept: Id,
    /// The training examples that it covers on its own side.
    pub covered: u32,
    /// How much it counts beside the others of its purpose. The pass that ranks them sets it.
    pub weight: f32,
    pub length: u16,
    pub label: u8,
    pub purpose: u8,
}

plain!(Definition { concept: Id, covered: u32, weight: f32, length: u16, label: u8, purpose: u8 });

impl Definition {
    pub fn is(&self, purpose: Purpose) -> bool {
        self.purpose == purpose as u8
    }

    pub fn is_shelved(&self) -> bool {
        self.purpose & SHELVED != 0
    }

    /// Whether it belongs in the model.
    pub fn lasts(&self) -> bool {
        self.is(Purpose::Rule) || self.is(Purpose::Fortifier)
    }
}

/// The definitions accepted so far, each with the examples that it covers.
///
/// - Row `i` belongs to definition `i`, however they are moved or removed.
/// - There is always one more row than definitions, even when the pool is full, so evaluating never needs room.
/// - Removing keeps the order of the rest, which is what breaks ties.
pub struct Pool<'a> {
    list: List<'a, Definition>,
    /// One row for each definition, and one more in which the next is prepared.
    rows: Rows<'a>,
}

impl<'a> Pool<'a> {
    pub fn carve(workspace: &mut Workspace<'a>, definitions: usize, width: usize) -> Self {
        Self {
            list: List::carve(workspace, definitions, error::Pool::Rules),
            rows: Rows::carve(workspace, definitions + 1, width),
        }
    }

    pub fn untouched_bytes(&self) -> usize {
        (self.list.capacity() - self.list.peak()) * (size_of::<Definition>() + self.rows.width() * 8)
    }

    /// The words of a row, which reach the last example.
    pub fn width(&self) -> usize {
        self.rows.width()
    }

    pub fn room(&self) -> usize {
        self.list.room()
    }

    pub fn row(&self, index: usize) -> &[u64] {
        self.rows.row(index)
    }

    pub fn row_mut(&mut self, index: usize) -> &mut [u64] {
        self.rows.row_mut(index)
    }

    /// The row after the last, in which the next definition's coverage is prepared.
    pub fn next_row(&self) -> &[u64] {
        self.row(self.len())
    }

    /// Adds a definition, whose coverage is already in the row after the last.
    pub fn push(&mut self, definition: Definition) -> Result<()> {
        debug_assert!(self.next_row().len() == self.width());
        self.list.push(definition)
    }

    /// Gives a definition the coverage in the row after the last.
    pub fn take_next_row(&mut self, index: usize) {
        debug_assert!(index < self.len());
        self.rows.swap(index, self.list.len());
    }

    pub fn remove_from_row(&mut self, index: usize, other: usize) {
        self.rows.apply(index, crate::memory::bits::remove, other);
    }

    /// The definitions of one purpose and label, with their rows.
    pub fn of(&self, purpose: Purpose, label: u8) -> impl Iterator<Item = (usize, &Definition)> {
        self.list.iter().enumerate().filter(move |(_, definition)| definition.is(purpose) && definition.label == label)
    }

    /// The number of all labels' rules.
    pub fn rule_count(&self) -> usize {
        self.list.iter().filter(|definition| definition.is(Purpose::Rule)).count()
    }

    /// Drops what a strategy needed only for its search.
    pub fn keep_lasting(&mut self) {
        self.retain(&|_, definition| definition.lasts() || definition.is_shelved());
    }

    /// The number of one label's definitions of one purpose, and the length of their union.
    pub fn size_of(&self, purpose: Purpose, label: u8) -> (u32, u32) {
        let lengths = self.of(purpose, label).map(|(_, definition)| u32::from(definition.length));
        lengths.fold((0, 0), |(count, sum), length| (count + 1, sum + length + count.min(1)))
    }

    /// Whether one row covers none of `examples` that another does not.
    pub fn is_within(&self, inner: usize, outer: usize, examples: &[u64]) -> bool {
        let words = self.row(inner).iter().zip(self.row(outer)).zip(examples);
        words.into_iter().all(|((inner, outer), examples)| inner & !outer & examples == 0)
    }

    /// Whether two rows cover the same of `examples`.
    pub fn is_twin(&self, a: usize, b: usize, examples: &[u64]) -> bool {
        self.is_within(a, b, examples) && self.is_within(b, a, examples)
    }

    pub fn swap(&mut self, a: usize, b: usize) {
        self.list.swap(a, b);
        if a != b {
            self.rows.swap(a, b);
        }
    }

    /// Removes the definitions that `keep` rejects by index and content, and keeps the order of the rest.
    pub fn retain(&mut self, keep: &dyn Fn(usize, &Definition) -> bool) {
        let mut kept = 0;
        for index in 0..self.list.len() {
            if keep(index, &self.list[index]) {
                self.swap(kept, index);
                kept += 1;
            }
        }
        self.list.truncate(kept);
    }
}

impl Deref for Pool<'_> {
    type Target = [Definition];

    fn deref(&self) -> &[Definition] {
        &self.list
    }
}

impl DerefMut for Pool<'_> {
    fn deref_mut(&mut self) -> &mut [Definition] {
        &mut self.list
    }
}

#[cfg(test)]
mod tests {
    use std::vec::Vec;

    use super::*;
    use crate::memory::mix;

    #[test]
    fn each_row_stays_with_its_definition() {
        let mut buffer = [0xa5; 1024];
        let mut pool = Pool::carve(&mut Workspace::new(&mut buffer), 8, 2);
        // Each definition's concept, and the word that fills its row.
        let (mut expected, mut refusals) = (Vec::new(), 0);
        for (turn, dice) in (0..2000).map(|turn| (turn, mix(turn.into()))) {
            let [a, b] = [8, 24].map(|shift| (dice >> shift) as usize % expected.len().max(1));
            pool.row_mut(expected.len()).copy_from_slice(&[dice; 2]);
            match dice % 8 {
                0 if !expected.is_empty() => {
                    pool.swap(a, b);
                    expected.swap(a, b);
                }
                1 if !expected.is_empty() => {
                    pool.take_next_row(a);
                    expected[a] = (pool[a].concept, dice);
                }
                2 => {
                    pool.retain(&|_, definition| definition.concept.0 % 3 != turn % 3);
                    expected.retain(|(concept, _): &(Id, u64)| concept.0 % 3 != turn % 3);
                }
                _ => {
                    let new =
                        Definition { concept: Id(turn), covered: 0, weight: 0.0, length: 1, label: 0, purpose: 0 };
                    assert_eq!(pool.push(new).is_ok(), expected.len() < 8);
                    if expected.len() < 8 { expected.push((Id(turn), dice)) } else { refusals += 1 }
                }
            }
            let found: Vec<_> = (0..pool.len()).map(|index| (pool[index].concept, pool.row(index).to_vec())).collect();
            assert_eq!(found, expected.iter().map(|&(concept, word)| (concept, [word; 2].into())).collect::<Vec<_>>());
        }
        assert!(refusals > 0);
    }
}
