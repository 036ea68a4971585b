//! Refines classes along the subclass axioms.

use super::Vocabulary;
use super::operator::Operator;
use super::vocabulary::{Context, Hierarchy, MOST_GENERAL, MOST_SPECIFIC, USEFUL};
use crate::concept::{Node, Op};
use crate::error::Result;
use crate::facts::KnowledgeBase;

impl Vocabulary<'_> {
    /// Lets the search follow subclass axioms. Call it before the survey.
    pub fn enable_hierarchy(&mut self) {
        self.hierarchy = Some(&Hierarchy { mark_extremes, neighbours, superclass });
    }
}

/// The subclass pairs, without the cycles that equivalent classes make.
fn is_proper(base: &KnowledgeBase<'_>, sub: u16, parent: u16) -> bool {
    sub > parent || base.row(sub, false) != base.row(parent, false)
}

fn mark_extremes(base: &KnowledgeBase<'_>, flags: &mut [u8]) {
    for (sub, parent) in base.hierarchy().filter(|&(sub, parent)| is_proper(base, sub, parent)) {
        if flags[usize::from(sub)] & flags[usize::from(parent)] & USEFUL != 0 {
            flags[usize::from(sub)] &= !MOST_GENERAL;
            flags[usize::from(parent)] &= !MOST_SPECIFIC;
        }
    }
}

fn neighbours(operator: &mut Operator<'_, '_>, class: u16, context: Context, below: bool) -> Result<()> {
    let (base, flags) = (operator.base, operator.vocabulary.flags(context));
    for (sub, parent) in base.hierarchy() {
        let (from, to) = if below { (parent, sub) } else { (sub, parent) };
        if from == class && flags[usize::from(to)] & USEFUL != 0 && is_proper(base, sub, parent) {
            operator.emit(Node::new(Op::CLASS, to, 0, 0))?;
        }
    }
    Ok(())
}

fn superclass(base: &KnowledgeBase<'_>, class: u16, index: usize) -> Option<u16> {
    base.hierarchy().filter(|&(sub, _)| sub == class).nth(index).map(|(_, parent)| parent)
}
