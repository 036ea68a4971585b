//! Builds fillers from the bottom up, for a search whose nodes are single conditions on the examples.
//!
//! A node's children have its filler with one edit, anywhere inside it. Each gets the count that splits the open
//! examples best, in whichever direction, over the filler or its complement. Fillers that give every example the same
//! counts are twins, as are those that differ only in their bounds, and only the first of them is edited further.

use super::split::{self, Histograms, Sides, merit};
use super::worker::Editor;
use super::{Batch, Child, Counts, Side, Worker};
use crate::concept::position::{find, replace, size};
use crate::concept::{Id, Node, Op, RoleCode};
use crate::error::Result;
use crate::memory::{mix, sort_by_key};
use crate::refine::Operator;
use crate::tuning::bottom_up::{BOUND_STARTS, MOST_INNER_COUNT, SWEPT_COUNTS};
use crate::tuning::search::TWIN_PENALTY;

/// Shorter conditions come first, and a twin after all others of its length.
pub const EDITOR: Editor = Editor {
    expand,
    priority: |totals, counts, length| {
        MERIT_WEIGHT * merit(split::sides(totals), split::sides(counts)) - f32::from(length)
    },
};
pub const MERIT_WEIGHT: f32 = 0.8 * TWIN_PENALTY;

/// The role whose objects a concept describes, or nothing for the examples.
type Via = Option<RoleCode>;

struct Edits<'e, 'w, 'b> {
    worker: &'e mut Worker<'w>,
    batch: &'e Batch<'b>,
    tested: &'e mut u32,
    /// The outermost role. With none, the filler is itself the condition.
    role: Via,
    filler: Id,
}

/// A place in the filler, and how a new concept is joined to what is there.
#[derive(Clone, Copy)]
struct Site {
    position: usize,
    via: Via,
    joined: Option<(Op, Id)>,
}

/// One way to make a condition of a filler, with the examples that meet it.
#[derive(Clone, Copy, Default)]
struct Cut {
    value: f32,
    /// At least this many links lead into the filler, or else into its complement.
    count: u32,
    of_complement: bool,
    /// Whether the condition is the opposite of that.
    is_negated: bool,
    covered: Sides,
}

fn expand(worker: &mut Worker<'_>, batch: &Batch<'_>, parent: Id, tested: &mut u32) -> Result<()> {
    let arena = &mut worker.evaluator.arena;
    arena.stack.clear();
    let node = arena.node(parent);
    let node = if node.op == Op::NOT { arena.node(node.first()) } else { node };
    let mut edits = Edits { worker, batch, tested, role: None, filler: parent };
    let outcome = if parent == Id::TOP {
        edits.start()
    } else if node.op.is_quantifier() {
        (edits.role, edits.filler) = (Some(node.role()), node.first());
        edits.tune().and_then(|()| edits.edit())
    } else {
        edits.tune()
    };
    // Of twins, the best is merged first.
    let all = split::sides(batch.goal.totals);
    sort_by_key(&mut worker.children, |child| {
        (child.length, !merit(all, split::sides(child.counts)).to_bits(), child.replaces)
    });
    worker.children.iter_mut().for_each(|child| child.replaces = 0);
    outcome
}

impl<'w> Edits<'_, 'w, '_> {
    fn operator(&mut self) -> Operator<'_, 'w> {
        let Batch { base, vocabulary, goal, .. } = *self.batch;
        Operator { base, vocabulary, language: goal.language, arena: &mut self.worker.evaluator.arena }
    }

    fn node(&self, concept: Id) -> Node {
        self.worker.evaluator.arena.node(concept)
    }

    /// Visits the tests that split a role's objects.
    fn each_test(
        &mut self,
        via: Via,
        with_rare: bool,
        visit: &mut dyn FnMut(&mut Self, Id) -> Result<()>,
    ) -> Result<()> {
        let mark = self.worker.evaluator.arena.stack.len();
        self.operator().push_tests(via, with_rare)?;
        for index in mark..self.worker.evaluator.arena.stack.len() {
            visit(self, self.worker.evaluator.arena.stack[index])?;
        }
        self.worker.evaluator.arena.stack.truncate(mark);
        Ok(())
    }

    fn each_role(&mut self, via: Via, visit: &mut dyn FnMut(&mut Self, RoleCode) -> Result<()>) -> Result<()> {
        let mut from = 0;
        while let Some(role) = self.operator().next_role(via, from) {
            visit(self, role)?;
            from = role.stored() + 1;
        }
        Ok(())
    }

    /// The examples' own tests, and each of their roles with ⊤ or a test.
    fn start(&mut self) -> Result<()> {
        self.each_test(None, true, &mut |edits, test| edits.offer(test))?;
        self.each_role(None, &mut |edits, role| {
            edits.role = Some(role);
            edits.offer(Id::TOP)?;
            edits.each_test(Some(role), true, &mut |edits, test| edits.offer(test))
        })
    }

    /// Moves each of the filler's bounds uphill, in steps that halve.
    fn tune(&mut self) -> Result<()> {
        let (first, mut best) = (self.filler, None);
        for position in 0..size(&self.worker.evaluator.arena, first) {
            let whole = self.filler;
            let Some((part, _)) = find(&self.worker.evaluator.arena, whole, position) else { break };
            let bound = self.node(part);
            if !matches!(bound.op, Op::FROM | Op::UP_TO) {
                continue;
            }
            let cuts = self.batch.vocabulary.cuts(self.batch.base, bound.predicate);
            let mut height = match best {
                Some(height) => height,
                None => self.measure(whole)?.0[0].value,
            };
            let mut at = cuts.rank(bound.key()).saturating_sub(usize::from(bound.op == Op::FROM));
            let mut step = cuts.count().div_ceil(BOUND_STARTS);
            while step > 0 {
                let from = at;
                for cut in [from + step, from.wrapping_sub(step)].into_iter().filter(|&cut| cut < cuts.count()) {
                    let key = if bound.op == Op::FROM { cuts.above(cut) } else { cuts.below(cut) };
                    let arena = &mut self.worker.evaluator.arena;
                    let moved = arena.intern(Node::keyed(bound.op, bound.predicate, key))?;
                    let edited = replace(arena, whole, position, moved)?;
                    let own = self.measure(edited)?.0[0].value;
                    if own > height {
                        (height, at, self.filler) = (own, cut, edited);
                    }
                }
                step = if at == from { step * 3 / 5 } else { step };
            }
            best = Some(height);
        }
        if self.filler == first { Ok(()) } else { self.offer(self.filler) }
    }

    fn edit(&mut self) -> Result<()> {
        self.edit_from(self.filler, 0, self.role, true)
    }

    /// Edits the part at a position of the filler, and then those within it.
    fn edit_from(&mut self, part: Id, position: usize, via: Via, is_whole: bool) -> Result<()> {
        let (node, site) = (self.node(part), Site { position, via, joined: None });
        let unnegated = if node.op == Op::NOT { self.node(node.first()) } else { node };
        if !is_whole {
            self.put(site, Id::TOP)?;
            self.put(site, Id::BOTTOM)?;
        } else if !matches!(part, Id::TOP | Id::BOTTOM) {
            [Op::AND, Op::OR]
                .into_iter()
                .try_for_each(|op| self.put_literals(Site { joined: Some((op, part)), ..site }))?;
        }
        if node.op.is_chain() {
            let (mut rest, mut inner) = (crate::concept::Cursor::new(node.op, part), position + 1);
            while let Some(operand) = rest.next(self.worker.evaluator.arena.nodes()) {
                self.edit_from(operand, inner, via, false)?;
                inner += size(&self.worker.evaluator.arena, operand);
            }
            Ok(())
        } else if unnegated.op.is_quantifier() {
            let (role, filler) = (unnegated.role(), unnegated.first());
            self.put_quantifiers(site, role, filler, MOST_INNER_COUNT)?;
            self.edit_from(filler, position + 1 + usize::from(node.op == Op::NOT), Some(role), true)
        } else {
            self.put_literals(site)
        }
    }

    /// Puts each test at a site, each count of links, and ∃ and ∀ over each test.
    fn put_literals(&mut self, site: Site) -> Result<()> {
        self.each_test(site.via, false, &mut |edits, test| edits.put_both(site, test))?;
        self.each_role(site.via, &mut |edits, role| {
            edits.put_quantifiers(site, role, Id::TOP, MOST_INNER_COUNT)?;
            edits.each_test(Some(role), false, &mut |edits, test| edits.put_quantifiers(site, role, test, 1))
        })
    }

    /// Puts each count up to `most` of links into a filler at a site, and each into its complement.
    fn put_quantifiers(&mut self, site: Site, role: RoleCode, filler: Id, most: u32) -> Result<()> {
        let degree = self.batch.vocabulary.degree(role);
        let most = if self.batch.goal.language.cardinality { degree.min(most) } else { 1 };
        let complement = self.operator().complement(filler, Some(role))?;
        for filler in [filler, complement].into_iter().filter(|&filler| filler != Id::BOTTOM) {
            for count in 1..=most {
                let quantifier = self.operator().at_least(count, role, filler)?;
                self.put_both(site, quantifier)?;
            }
        }
        Ok(())
    }

    fn put_both(&mut self, site: Site, concept: Id) -> Result<()> {
        self.put(site, concept)?;
        // The complement of the whole filler is swept anyway.
        if site.position == 0 && site.joined.is_none() {
            return Ok(());
        }
        let complement = self.operator().complement(concept, site.via)?;
        self.put(site, complement)
    }

    fn put(&mut self, site: Site, concept: Id) -> Result<()> {
        let arena = &mut self.worker.evaluator.arena;
        let new = site.joined.map_or(Ok(concept), |(op, old)| arena.join_all(op, &[old, concept]))?;
        let edited = replace(arena, self.filler, site.position, new)?;
        // Only the neutral operand leaves a chain, and the other makes it constant.
        let is_idle = matches!(concept, Id::TOP | Id::BOTTOM) && arena.length(edited) >= arena.length(self.filler);
        if is_idle || edited == self.filler { Ok(()) } else { self.offer(edited) }
    }

    /// A filler's cut with the most merit, those that cover most of each side alone, and a hash of its counts.
    fn measure(&mut self, filler: Id) -> Result<([Cut; 3], u32)> {
        *self.tested += 1;
        let Batch { base, sets, goal, .. } = *self.batch;
        let (all, open, kernel) = (split::sides(goal.totals), [sets[2], sets[3]], self.worker.evaluator.kernel);
        let extension = self.worker.evaluator.extension(base, filler);
        let mut cuts = [Cut::default(); 3];
        let mut consider = |count, of_complement, covered: Sides| {
            let cut = Cut { value: merit(all, covered), count, of_complement, is_negated: false, covered };
            if cut.value > cuts[0].value {
                cuts[0] = cut;
            }
            for cut in [cut, Cut { is_negated: true, covered: split::rest(all, covered), ..cut }] {
                let side = usize::from(cut.covered[0] == 0);
                if split::is_pure(cut.covered) && cut.covered[side] > cuts[1 + side].covered[side] {
                    cuts[1 + side] = cut;
                }
            }
        };
        let Some(role) = self.role else {
            consider(1, false, kernel.and_count(&extension[..open[0].len()], open));
            return Ok((cuts, self.outline(filler)));
        };
        let mut histograms = Histograms::EMPTY;
        histograms.fill(base, role, extension, open);
        for (histogram, of_complement) in histograms.counts.iter().zip([false, true]) {
            let mut covered = all;
            for count in 1..if goal.language.cardinality { SWEPT_COUNTS } else { 2 } {
                if histogram[count - 1] != [0; 2] {
                    covered = split::rest(covered, histogram[count - 1]);
                    consider(count as u32, of_complement, covered);
                }
            }
        }
        let mut has_bound = false;
        self.worker
            .evaluator
            .arena
            .walk(filler, false, &mut |node, _| has_bound |= matches!(node.op, Op::FROM | Op::UP_TO));
        Ok((cuts, if has_bound { self.outline(filler) } else { histograms.hash }))
    }

    /// A hash of the role and a filler that leaves out its bounds.
    fn outline(&self, filler: Id) -> u32 {
        let mut hash = self.role.map_or(u64::MAX, |role| role.stored().into());
        self.worker.evaluator.arena.walk(filler, false, &mut |node, _| {
            let detail = match node.op {
                Op::EQUALS => node.key(),
                op if op.is_quantifier() => node.b.into(),
                _ => 0,
            };
            hash = mix(hash ^ detail ^ u64::from(node.op.0) << 56 ^ u64::from(node.predicate) << 40);
        });
        hash as u32
    }

    /// Lists a filler with its best cut, and with any that would be a better result.
    fn offer(&mut self, filler: Id) -> Result<()> {
        let (cuts, coverage) = self.measure(filler)?;
        let shortest = self.worker.evaluator.arena.length(filler);
        for (cut, side) in cuts.into_iter().zip([None, Some(Side::Positive), Some(Side::Negative)]) {
            let counts = Counts::from([cut.covered[0], cut.covered[1], cut.covered[0], cut.covered[1]]);
            if cut.count == 0 || side.is_some_and(|side| !self.batch.goal.can_improve(side, counts, shortest)) {
                continue;
            }
            let (role, operator) = (self.role, &mut self.operator());
            let inner = if cut.of_complement { operator.complement(filler, role)? } else { filler };
            // Without ¬ a whole condition may still be an exception, as in ParCEL-Ex.
            let mut is_allowed = true;
            operator
                .arena
                .walk(inner, false, &mut |node, _| is_allowed &= node.op != Op::NOT || operator.language.negation);
            if !is_allowed {
                continue;
            }
            let condition = role.map_or(Ok(inner), |role| operator.at_least(cut.count, role, inner))?;
            let conjunct = if cut.is_negated { operator.complement(condition, None)? } else { condition };
            let length = operator.arena.length(conjunct);
            // A full list loses the last edits, the same ones in every worker.
            // Until the list is sorted, a child has its own place where that of the parent's one conjunct belongs.
            if let Ok(replaces) = u16::try_from(self.worker.children.len()) {
                let _ = self.worker.children.push(Child { conjunct, counts, coverage, replaces, length });
            }
        }
        Ok(())
    }
}
