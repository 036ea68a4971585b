//! What the axioms say of how a concept and a class lie to each other. It is linked only with them.

use crate::concept::{Id, Node, Op};
use crate::facts::{KnowledgeBase, Record};
use crate::memory::bits;
use crate::tuning::simplify::AXIOM_DEPTH;

/// The `Entailment` of a knowledge base with axioms.
pub fn by_axioms(base: &KnowledgeBase<'_>, node: Node, class: u16, inside: bool) -> bool {
    if inside {
        entails(base, node, class, AXIOM_DEPTH)
    } else {
        are_disjoint(base, node, Node::new(Op::CLASS, class, 0, 0))
    }
}

/// Whether subclass and domain axioms put every instance of `node` in the class.
fn entails(base: &KnowledgeBase<'_>, node: Node, class: u16, depth: u8) -> bool {
    if node.op == Op::CLASS && node.predicate == class {
        return true;
    }
    let axioms = base.axioms_of(Record::SUB_CLASS).iter().filter(|axiom| axiom.head == u32::from(class));
    axioms.map(|axiom| base.arena.node(axiom.concept())).any(|body| match body.op {
        Op::CLASS => {
            depth > 0 && could_hold(base, node, body.predicate) && entails(base, node, body.predicate, depth - 1)
        }
        Op::EXISTS => body.first() == Id::TOP && node.op == Op::EXISTS && node.predicate == body.predicate,
        Op::HAS => node.op.is_test() && node.predicate == body.predicate,
        _ => false,
    })
}

/// Cuts the walk through a large hierarchy short wherever the facts already refute the implication.
fn could_hold(base: &KnowledgeBase<'_>, node: Node, class: u16) -> bool {
    node.op != Op::CLASS || bits::is_subset(base.row(node.predicate, false), base.row(class, false))
}

/// Whether the schema makes two classes disjoint, and the facts keep to that.
fn are_disjoint(base: &KnowledgeBase<'_>, a: Node, b: Node) -> bool {
    let within = |node, class: u32| entails(base, node, class as u16, AXIOM_DEPTH);
    let parts = |axiom: &Record| {
        within(a, axiom.head) && within(b, axiom.body) || within(a, axiom.body) && within(b, axiom.head)
    };
    !bits::intersects(base.row(a.predicate, false), base.row(b.predicate, false))
        && base.axioms_of(Record::DISJOINT).iter().any(parts)
}
