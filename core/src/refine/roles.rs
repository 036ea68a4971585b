//! Surveys the links, and refines with ∃, ∀, ≥n and ≤n.

use super::Vocabulary;
use super::operator::{Extension, Operator, Place, gallop};
use super::vocabulary::{Context, MIXED, MOST_SPECIFIC, Roles, UNREACHED, USEFUL, USEFUL_BACKWARDS, merge};
use crate::Kind;
use crate::concept::{Id, Node, Op, RoleCode};
use crate::error::Result;
use crate::facts::{KnowledgeBase, Record};
use crate::memory::bits;
use crate::tuning::operator::ROLE_DEPTH;

/// The lengths of `∃r.⊤` and of `≤n r.⊤`.
const QUANTIFIER: u32 = 3;
const CARDINALITY: u32 = 4;

impl Vocabulary<'_> {
    /// Lets the search follow links. Call it before the survey.
    pub fn enable_roles(&mut self) {
        self.roles = Some(&Roles { survey, flags, refine: Extension { start, narrow } });
    }
}

fn survey(vocabulary: &mut Vocabulary<'_>, base: &KnowledgeBase<'_>, reach: &mut [u32]) {
    for predicate in (0..base.predicates.len() as u16).filter(|&predicate| base.kind(predicate) == Kind::Role) {
        let degree = |role| base.links_of(role).chunk_by(|a, b| a.from == b.from).map(<[_]>::len).max().unwrap_or(0);
        vocabulary.add_role(predicate, RoleCode::both(predicate).map(|role| degree(role) as u32));
    }
    spread_labels(base, reach);
}

/// Marks each individual with the label of the examples that lead to it, so that nested values have class
/// boundaries too.
fn spread_labels(base: &KnowledgeBase<'_>, reach: &mut [u32]) {
    // Forward links first, so that an inverse link adds only the individuals that nothing else reaches.
    for backwards in [false, true] {
        let mut spreading = true;
        while core::mem::take(&mut spreading) {
            for link in base.links.list.iter().filter(|link| backwards || !link.role.is_inverse()) {
                let (from, to) = (reach[link.from as usize], &mut reach[link.to as usize]);
                let label = match backwards {
                    false => merge(from, *to),
                    true if from != UNREACHED && *to == UNREACHED => MIXED,
                    true => *to,
                };
                spreading |= label != *to;
                *to = label;
            }
        }
    }
}

fn flags(
    vocabulary: &Vocabulary<'_>,
    base: &KnowledgeBase<'_>,
    members: &[u64],
    via: Option<RoleCode>,
    role: u16,
) -> u8 {
    // Some roles can only lead back to where `via` started.
    let returns = |role| via.is_some_and(|via| vocabulary.degree(role) == 1 && same_links(base, via.inverse(), role));
    let leads_on = |role| bits::intersects(members, base.subjects(role)) && !returns(role);
    let [forwards, backwards] = RoleCode::both(role);
    let has_twin =
        || (0..base.predicates.len() as u16).any(|other| same_links(base, RoleCode::forwards(other), backwards));
    (if leads_on(forwards) { USEFUL } else { 0 })
        | if leads_on(backwards) && !has_twin() { USEFUL_BACKWARDS } else { 0 }
}

fn same_links(base: &KnowledgeBase<'_>, a: RoleCode, b: RoleCode) -> bool {
    let (left, right) = (base.links_of(a), base.links_of(b));
    base.kind(a.predicate()) == Kind::Role
        && !base.predicates[usize::from(a.predicate())].is_ignored()
        && left.len() == right.len()
        && left.iter().zip(right).all(|(l, r)| (l.from, l.to) == (r.from, r.to))
}

pub(super) fn is_offered(operator: &Operator<'_, '_>, context: Context, role: RoleCode) -> bool {
    let flags = operator.vocabulary.flags(context)[usize::from(role.predicate())];
    if role.is_inverse() { operator.language.inverse && flags & USEFUL_BACKWARDS != 0 } else { flags & USEFUL != 0 }
}

fn start(operator: &mut Operator<'_, '_>, place: Place, length: u32) -> Result<()> {
    let (base, vocabulary) = (operator.base, operator.vocabulary);
    if place.roles_deep >= ROLE_DEPTH
        || length != QUANTIFIER && (length != CARDINALITY || !operator.language.cardinality)
    {
        return Ok(());
    }
    let useful = (0..).zip(vocabulary.flags(place.context)).filter(|&(_, &flags)| flags != 0);
    for role in useful.filter(|&(id, _)| base.kind(id) == Kind::Role).flat_map(|(id, _)| RoleCode::both(id)) {
        if !is_offered(operator, place.context, role) {
            continue;
        }
        if length == QUANTIFIER {
            operator.emit(Node::quantifier(Op::EXISTS, role, Id::TOP, 0))?;
            operator.emit(Node::quantifier(Op::ALL, role, Id::TOP, 0))?;
        } else if vocabulary.degree(role) > 1 {
            let mark = operator.arena.stack.len();
            operator.arena.stack.push(Id::TOP)?;
            for (class, flags) in (0..).zip(vocabulary.flags(vocabulary.objects(role))) {
                if flags & MOST_SPECIFIC != 0 {
                    operator.emit(Node::new(Op::CLASS, class, 0, 0))?;
                }
            }
            operator.wrap(mark, Node::quantifier(Op::AT_MOST, role, Id::TOP, vocabulary.degree(role) - 1))?;
        }
    }
    Ok(())
}

fn narrow(operator: &mut Operator<'_, '_>, conjunct: Id, place: Place, growth: u32) -> Result<()> {
    let node = operator.arena.node(conjunct);
    let inside = Place { context: operator.vocabulary.objects(node.role()), roles_deep: place.roles_deep + 1 };
    if node.op != Op::AT_MOST && inside.roles_deep <= ROLE_DEPTH {
        let mark = operator.arena.stack.len();
        operator.refine_at(node.first(), inside, growth)?;
        operator.wrap(mark, node)?;
    }
    narrow_quantifier(operator, node, place, growth)
}

/// It is apart from [`narrow`], whose frame is on the stack once for each level of nesting.
#[inline(never)]
fn narrow_quantifier(operator: &mut Operator<'_, '_>, node: Node, place: Place, growth: u32) -> Result<()> {
    let (base, role) = (operator.base, node.role());
    let degree = if operator.language.cardinality { operator.vocabulary.degree(role) } else { 0 };
    match (node.op, growth) {
        (Op::ALL, 0) if node.first() == Id::TOP => operator.emit(Node { a: Id::BOTTOM.0, ..node }),
        (Op::EXISTS, 1) if degree > 1 => operator.emit(Node { op: Op::AT_LEAST, b: 2, ..node }),
        (Op::EXISTS | Op::AT_LEAST, 0) => {
            if node.op == Op::AT_LEAST {
                gallop(degree.saturating_sub(node.b) as usize)
                    .try_for_each(|step| operator.emit(Node { b: node.b + step as u32, ..node }))?;
            }
            for axiom in base.axioms_of(Record::SUB_ROLE).iter().filter(|axiom| axiom.head == role.predicate().into()) {
                let sub = axiom.role().inverse_if(role.is_inverse());
                if sub != role && is_offered(operator, place.context, sub) {
                    operator.emit(node.with_role(sub))?;
                }
            }
            Ok(())
        }
        (Op::AT_MOST, 0) => {
            let near = gallop((node.b - node.b / 2) as usize).map(|step| node.b - step as u32);
            let far = gallop((node.b / 2) as usize).map(|step| step as u32 - 1);
            near.chain(far).try_for_each(|b| operator.emit(Node { b, ..node }))?;
            operator.widen_inside(node, operator.vocabulary.objects(role))
        }
        _ => Ok(()),
    }
}
