//! Combines the rules of all labels into a list, in order of χ²: MRL.

use crate::error::Result;
use crate::learn::layout::set;
use crate::learn::session::{Flow, Session, Task};
use crate::memory::bits;
use crate::rules::Purpose;

#[derive(Default)]
pub struct Order {
    /// The place in the list that is filled next.
    place: usize,
}

impl Task for Order {
    /// Moves the rule with the greatest χ² on the examples that no earlier rule covers to the next place.
    fn advance(&mut self, session: &mut Session<'_, '_>) -> Result<Flow> {
        let (kernel, base, pool, sets) = (session.kernel(), &*session.base, &mut session.rules.pool, &mut session.sets);
        let left = sets.row_mut(set::SCRATCH);
        base.all_examples(left);
        (0..self.place)
            .filter(|&index| pool[index].is(Purpose::Rule))
            .for_each(|index| bits::remove(left, pool.row(index)));
        let mut best = (-1.0, self.place);
        for index in (self.place..pool.len()).filter(|&index| pool[index].is(Purpose::Rule)) {
            bits::copy(sets.row_mut(set::SPARE), pool.row(index));
            sets.apply(set::SPARE, bits::and, set::SCRATCH);
            let (covered, left) = (&sets.row(set::SPARE)[..pool.width()], sets.row(set::SCRATCH));
            let classes = (0..base.labels.len()).map(|label| kernel.and_count(base.examples(label), [covered, left]));
            let score = chi_squared(kernel.count(covered), kernel.count(left), classes);
            best = if score > best.0 { (score, index) } else { best };
            session.effort += base.labels.len() as u32;
        }
        if best.0 < 0.0 {
            return Ok(Flow::Done);
        }
        // Rotating keeps the order of the rest, which is what breaks ties.
        (self.place..best.1).rev().for_each(|index| pool.swap(index, index + 1));
        self.place += 1;
        Ok(Flow::Busy)
    }
}

/// χ² of a rule that covers `covered` of `all` examples. `classes` gives each label's covered and total examples.
pub fn chi_squared(covered: u32, all: u32, classes: impl Iterator<Item = [u32; 2]>) -> f32 {
    let terms = classes.filter(|&[_, size]| size > 0 && covered > 0 && covered < all).map(|[hit, size]| {
        let surplus = hit as f32 * all as f32 - covered as f32 * size as f32;
        surplus * surplus / (covered as f32 * size as f32 * (all - covered) as f32)
    });
    terms.fold(0.0, |sum, term| sum + term)
}
