//! Runs the optimiser over a label's rules and fortifiers.

use super::optimiser::Optimiser;
use crate::concept::{Cursor, Id, Op};
use crate::error::Result;
use crate::learn::session::{Flow, Session, Task};
use crate::rules::{Method, Purpose};
use crate::tuning::simplify::FACTOR_DEPTH;

#[derive(Default)]
pub struct Simplify;

impl Task for Simplify {
    fn advance(&mut self, session: &mut Session<'_, '_>) -> Result<Flow> {
        session.rules.pool.keep_lasting();
        session.collect_if_due();
        let before = session.size_of_rules();
        for index in 0..session.rules.pool.len() {
            let definition = session.rules.pool[index];
            if definition.label == session.label
                && definition.lasts()
                && let Ok(concept) = optimiser(session).simplify(definition.concept)
                && concept != definition.concept
            {
                session.replace(index, concept);
            }
        }
        // In a definition the rules are one union. Elsewhere it matters which rule fires, so they stay apart.
        if session.rules.method == Method::Definition && session.profile.factors {
            let _ = factor_rules(session);
        }
        let _ = merge_fortifiers(session);
        let (after, saved) = (session.size_of_rules(), &mut session.saved);
        saved.0 = saved.0.wrapping_add(before.0.wrapping_sub(after.0));
        saved.1 = saved.1.wrapping_add(before.1.wrapping_sub(after.1));
        Ok(Flow::Done)
    }
}

fn optimiser<'r, 'a>(session: &'r mut Session<'a, '_>) -> Optimiser<'r, 'a> {
    Optimiser { base: session.base, entailment: session.entailment, arena: &mut session.rules.arena }
}

fn factor_rules(session: &mut Session<'_, '_>) -> Result<()> {
    let union = session.rules.union_of(Purpose::Rule, session.label)?;
    let factored = optimiser(session).factor(union, FACTOR_DEPTH)?;
    if factored == union { Ok(()) } else { replace_all(session, Purpose::Rule, factored) }
}

/// Fortifiers act as one union, in which the same disjunct may recur, or lie within another.
fn merge_fortifiers(session: &mut Session<'_, '_>) -> Result<()> {
    let union = session.rules.union_of(Purpose::Fortifier, session.label)?;
    let merged = optimiser(session).drop_idle(Op::OR, union)?;
    replace_all(session, Purpose::Fortifier, merged)
}

/// Puts the disjuncts of `union` in place of the present label's definitions of one purpose, if they all fit.
fn replace_all(session: &mut Session<'_, '_>, purpose: Purpose, union: Id) -> Result<()> {
    let (label, count) = (session.label, session.rules.arena.operands(Op::OR, union).count());
    if count > session.own(purpose).count() + session.rules.pool.room() {
        return Ok(());
    }
    // Nothing is replaced until all are known to fit the evaluator.
    for commit in [false, true] {
        if commit {
            session.rules.pool.retain(&|_, definition| !definition.is(purpose) || definition.label != label);
        }
        let mut rest = Cursor::new(Op::OR, union);
        while let Some(disjunct) = rest.next(session.rules.arena.nodes()) {
            if commit { session.keep(disjunct, purpose)? } else { _ = session.evaluate(disjunct)? }
        }
    }
    Ok(())
}
