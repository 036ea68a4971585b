//! The pieces that fillers are put together from, and the complement of any concept.
//!
//! `via` is the role whose objects a concept describes, or nothing for the examples.

use super::Operator;
use super::roles::is_offered;
use super::vocabulary::{PARTIAL, USEFUL};
use crate::Kind;
use crate::concept::{Cursor, Id, Node, Op, RoleCode, key};
use crate::error::Result;
use crate::memory::kernel::Kernel;
use crate::tuning::bottom_up::{BOUND_STARTS, COMMON};

impl Operator<'_, '_> {
    /// Pushes the tests that split a role's objects, without their complements. Unless `with_rare`, a class or a text
    /// must hold for some share of them.
    pub fn push_tests(&mut self, via: Option<RoleCode>, with_rare: bool) -> Result<()> {
        let (base, kernel) = (self.base, Kernel::best());
        let members = via.filter(|_| !with_rare).map(|role| base.subjects(role.inverse()));
        let least = members.map_or(0, |members| kernel.count(members) / COMMON);
        for (predicate, &flags) in (0..).zip(self.vocabulary.flags(self.vocabulary.context(via))) {
            let (kind, cuts) = (base.kind(predicate), self.vocabulary.cuts(base, predicate));
            let is_rare = |members| kernel.shared(members, base.row(predicate, false)) < least;
            if flags & USEFUL == 0 || kind == Kind::Role || kind != Kind::Boolean && members.is_some_and(is_rare) {
                continue;
            }
            if flags & PARTIAL != 0 || !kind.is_data() {
                self.emit(Node::new(if kind.is_data() { Op::HAS } else { Op::CLASS }, predicate, 0, 0))?;
            }
            let (values, mut last) = (base.values_of(predicate), 0);
            match kind {
                Kind::Boolean => {
                    let truths = &[key::TRUE, key::FALSE][..1 + usize::from(flags & PARTIAL != 0)];
                    truths.iter().try_for_each(|&truth| self.emit(Node::keyed(Op::EQUALS, predicate, truth)))?;
                }
                Kind::Text => {
                    for equal in
                        values.chunk_by(|a, b| a.key == b.key).filter(|equal| equal.len() as u32 > least.max(1))
                    {
                        self.emit(Node::keyed(Op::EQUALS, predicate, equal[0].key))?;
                    }
                }
                Kind::Number if cuts.count() > 0 => {
                    for start in 0..BOUND_STARTS {
                        let middle = values[(2 * start + 1) * values.len() / (2 * BOUND_STARTS)].key;
                        let bound = cuts.above(cuts.rank(middle).saturating_sub(1));
                        if core::mem::replace(&mut last, bound) != bound {
                            self.emit(Node::keyed(Op::FROM, predicate, bound))?;
                        }
                    }
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// The first role from this stored code on that leads out of some share of a role's objects.
    pub fn next_role(&self, via: Option<RoleCode>, from: u32) -> Option<RoleCode> {
        (from..2 * self.base.predicates.len() as u32).map(RoleCode::from_stored).find(|&role| {
            let is_common = |via: RoleCode| {
                let members = self.base.subjects(via.inverse());
                let [leading, all] = Kernel::best().and_count(members, [self.base.subjects(role), members]);
                leading >= all / COMMON
            };
            self.base.kind(role.predicate()) == Kind::Role
                && is_offered(self, self.vocabulary.context(via), role)
                && via.is_none_or(is_common)
        })
    }

    /// `≥n r.C`, as `∃r.C` where n is 1.
    pub fn at_least(&mut self, count: u32, role: RoleCode, filler: Id) -> Result<Id> {
        let (op, count) = if count == 1 { (Op::EXISTS, 0) } else { (Op::AT_LEAST, count) };
        self.arena.intern(Node::quantifier(op, role, filler, count))
    }

    /// What a concept leaves out, with ¬ only on tests and on `∃r.A`.
    pub fn complement(&mut self, concept: Id, via: Option<RoleCode>) -> Result<Id> {
        let node = self.arena.node(concept);
        let (role, predicate) = (node.role(), node.predicate);
        // Where everything has just one value, each test has an opposite.
        let is_total = || {
            self.vocabulary.flags(self.vocabulary.context(via))[usize::from(predicate)] & PARTIAL == 0
                && self.base.is_single_valued(predicate)
        };
        let opposite = match node.op {
            Op::AND | Op::OR => {
                let dual = if node.op == Op::AND { Op::OR } else { Op::AND };
                let (mut rest, mut chain) = (Cursor::new(node.op, concept), None);
                while let Some(operand) = rest.next(self.arena.nodes()) {
                    let operand = self.complement(operand, via)?;
                    chain = Some(chain.map_or(Ok(operand), |chain| self.arena.join_all(dual, &[chain, operand]))?);
                }
                return Ok(chain.unwrap_or(concept));
            }
            Op::EXISTS | Op::ALL if !self.language.negation && !matches!(node.first(), Id::TOP | Id::BOTTOM) => {
                return self.arena.not(concept);
            }
            Op::EXISTS if self.arena.node(node.first()).op == Op::CLASS => return self.arena.not(concept),
            Op::EXISTS | Op::ALL => {
                let op = if node.op == Op::ALL { Op::EXISTS } else { Op::ALL };
                Node::quantifier(op, role, self.complement(node.first(), Some(role))?, 0)
            }
            Op::AT_LEAST => Node { op: Op::AT_MOST, b: node.b - 1, ..node },
            Op::AT_MOST => return self.at_least(node.b + 1, role, node.first()),
            Op::EQUALS if self.base.kind(predicate) == Kind::Boolean && is_total() => {
                Node::keyed(Op::EQUALS, predicate, key::TRUE + key::FALSE - node.key())
            }
            Op::FROM | Op::UP_TO if is_total() => {
                let values = self.base.values_of(predicate);
                let split = values.partition_point(|datum| datum.key < node.key() + u64::from(node.op == Op::UP_TO));
                let (op, place) =
                    if node.op == Op::FROM { (Op::UP_TO, split.wrapping_sub(1)) } else { (Op::FROM, split) };
                let Some(neighbour) = values.get(place) else { return self.arena.not(concept) };
                Node::keyed(op, predicate, neighbour.key)
            }
            _ => return self.arena.not(concept),
        };
        self.arena.intern(opposite)
    }
}
