//! Finds a property's best test for a growing rule, in one pass over its sorted values.

use crate::Kind;
use crate::concept::{Id, Node, Op, key};
use crate::error::Result;
use crate::facts::{Datum, KnowledgeBase};
use crate::learn::pass::key_between;
use crate::learn::session::Session;
use crate::learn::{evidence, odds};
use crate::memory::bits;
use crate::tuning::boost::{GAIN_DAMPING, GAIN_RIDGE, VALUES_A_CONCEPT};

/// Each pass round the clock moves one end of a range of times, from where the last left the other.
const TIME_PASSES: u8 = 3;
/// What ¬ adds to a test's price, in nats. It only makes `x = b` win over `x ≠ a` where they are the same.
const NEGATION_PRICE: f32 = 0.01;

/// The slope and the curvature of the log-likelihood in one label's points, over some examples.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Sums {
    slope: f32,
    curvature: f32,
}

impl Sums {
    /// Takes in an example, whose residual is 1 or 0 less its probability of the label.
    #[inline(always)]
    pub fn add(&mut self, residual: f32) {
        self.slope += residual;
        self.curvature += libm::fabsf(residual) - residual * residual;
    }

    #[inline(always)]
    fn without(self, part: Self) -> Self {
        Self { slope: self.slope - part.slope, curvature: self.curvature - part.curvature }
    }
}

/// Reckons the nats that a rule would save, from the sums over all examples.
#[derive(Clone, Copy, Default)]
pub struct Gauge {
    mean_slope: f32,
    per_curvature: f32,
}

impl Gauge {
    pub fn new(all: Sums) -> Self {
        let per_curvature = 1.0 / (all.curvature + f32::EPSILON);
        Self { mean_slope: all.slope * per_curvature, per_curvature }
    }

    /// Newton's estimate, where the points that the label starts with move too.
    #[cfg_attr(not(target_os = "none"), inline(always))]
    pub fn gain(self, Sums { slope, curvature }: Sums) -> f32 {
        let slope = (slope - self.mean_slope * curvature).max(0.0);
        let curvature = libm::fabsf(curvature * (1.0 - curvature * self.per_curvature));
        0.5 * slope * slope / (curvature + GAIN_DAMPING * slope + GAIN_RIDGE)
    }
}

/// The keys on either side of a bound: the last value below it, and the first above.
type Gap = [u64; 2];

/// A test, before its bounds are rounded.
#[derive(Clone, Copy)]
pub struct Test {
    /// The rule's gain with it, less its price.
    pub worth: f32,
    op: Op,
    is_negated: bool,
    predicate: u16,
    /// Where its values start and end.
    gaps: [Gap; 2],
}

impl Default for Test {
    fn default() -> Self {
        Self { worth: f32::MIN, op: Op::TOP, is_negated: false, predicate: 0, gaps: [[0; 2]; 2] }
    }
}

impl Test {
    pub fn build(&self, session: &mut Session<'_, '_>) -> Result<Id> {
        let (arena, predicate, [start, end]) = (&mut session.rules.arena, self.predicate, self.gaps);
        let bound = |gap: Gap, side: usize| key_between(session.base, predicate, gap[0], gap[1]).unwrap_or(gap[side]);
        let test = match self.op {
            Op::BETWEEN => arena.between(predicate, bound(start, 1), bound(end, 0)),
            Op::FROM => arena.intern(Node::keyed(Op::FROM, predicate, bound(start, 1))),
            Op::UP_TO => arena.intern(Node::keyed(Op::UP_TO, predicate, bound(end, 0))),
            op => arena.intern(Node::keyed(op, predicate, start[0])),
        }?;
        if self.is_negated { arena.not(test) } else { Ok(test) }
    }
}

struct Sweep<'s> {
    /// Zero for the examples that the rule does not cover.
    residuals: &'s [f32],
    covered: Sums,
    gauge: Gauge,
    may_negate: bool,
    predicate: u16,
    /// The price of any test on the predicate.
    price: f32,
    best: &'s mut Test,
}

/// Puts a predicate's best test in `best`, if it is worth more. `price` is what each nat of its cost is charged.
pub fn sweep(session: &mut Session<'_, '_>, predicate: u16, covered: Sums, gauge: Gauge, price: f32, best: &mut Test) {
    let ([name, value], base) = (evidence::costs_of_test(session, predicate), &*session.base);
    let (_, residuals) = odds::split(session.scratch, base.labels.len());
    let (may_negate, price) = (session.options.negation, price * (name + value));
    Sweep { residuals, covered, gauge, may_negate, predicate, price, best }.run(base);
    let work = 1 + residuals.len().max(base.values_of(predicate).len()) / VALUES_A_CONCEPT;
    session.tested += work as u64;
    session.effort += work as u32;
}

impl Sweep<'_> {
    fn run(&mut self, base: &KnowledgeBase<'_>) {
        let (predicate, kind) = (self.predicate, base.kind(self.predicate));
        let values = base.values_of(predicate);
        if kind == Kind::Boolean {
            for truth in [key::TRUE, key::FALSE] {
                self.offer_either(Op::EQUALS, truth, self.sum(base.row(predicate, truth == key::TRUE)));
            }
            return;
        }
        let mut valued = self.covered;
        if values.len() < base.individuals || !base.is_single_valued(predicate) || !kind.is_data() {
            valued = self.sum(base.row(predicate, false));
            self.offer_either(if kind.is_data() { Op::HAS } else { Op::CLASS }, 0, valued);
        }
        match kind {
            Kind::Text => self.texts(values),
            Kind::Number => _ = self.bounds(values, 0, valued, [Op::UP_TO, Op::FROM]),
            Kind::Time => {
                let (rival, mut start) = (*self.best, 0);
                for _ in 0..TIME_PASSES {
                    self.best.worth = f32::MIN;
                    start = self.bounds(values, start, valued, [Op::BETWEEN; 2]);
                }
                if rival.worth >= self.best.worth {
                    *self.best = rival;
                }
            }
            _ => {}
        }
    }

    #[inline(always)]
    fn residual(&self, individual: usize) -> f32 {
        self.residuals.get(individual).copied().unwrap_or(0.0)
    }

    fn sum(&self, members: &[u64]) -> Sums {
        let mut sums = Sums::default();
        bits::ones(members).for_each(|member| sums.add(self.residual(member)));
        sums
    }

    /// Says whether the test is the best so far.
    #[cfg_attr(not(target_os = "none"), inline(always))]
    fn offer(&mut self, op: Op, is_negated: bool, gaps: [Gap; 2], sums: Sums) -> bool {
        let worth = self.gauge.gain(sums) - self.price - if is_negated { NEGATION_PRICE } else { 0.0 };
        let is_best = worth > self.best.worth;
        if is_best {
            *self.best = Test { worth, op, is_negated, predicate: self.predicate, gaps };
        }
        is_best
    }

    fn offer_either(&mut self, op: Op, key: u64, sums: Sums) {
        self.offer(op, false, [[key; 2]; 2], sums);
        if self.may_negate {
            self.offer(op, true, [[key; 2]; 2], self.covered.without(sums));
        }
    }

    fn texts(&mut self, values: &[Datum]) {
        for equal in values.chunk_by(|a, b| a.key == b.key) {
            let mut sums = Sums::default();
            equal.iter().for_each(|datum| sums.add(self.residual(datum.subject as usize)));
            // A text that occurs once is a name.
            if let [first, _, ..] = equal {
                self.offer_either(Op::EQUALS, first.key, sums);
            }
        }
    }

    /// Cuts the covered values in two at each gap, going round from the one at `start`, and offers the earlier part
    /// and the later with their constructors. Gives the place of the best cut.
    fn bounds(&mut self, values: &[Datum], start: usize, valued: Sums, [earlier, later]: [Op; 2]) -> usize {
        let (before, after) = values.split_at(start);
        let is_covered = |datum: &&Datum| self.residual(datum.subject as usize) != 0.0;
        let last = before.iter().rfind(is_covered).or_else(|| after.iter().rfind(is_covered));
        let (mut seam, mut below, mut sums, mut best) = ([last.map_or(0, |last| last.key), 0], 0, Sums::default(), 0);
        for (offset, part) in [(start, after), (0, before)] {
            for (place, datum) in (offset..).zip(part) {
                let residual = self.residual(datum.subject as usize);
                // One test of both, since the processor can predict that far better than the first alone.
                if (residual != 0.0) & (datum.key != below) {
                    let gap = [below, datum.key];
                    if below == key::ABSENT {
                        seam[1] = datum.key;
                    } else if self.offer(earlier, false, [seam, gap], sums)
                        | self.offer(later, false, [gap, seam], valued.without(sums))
                    {
                        best = place;
                    }
                    below = datum.key;
                }
                sums.add(residual);
            }
        }
        best
    }
}
