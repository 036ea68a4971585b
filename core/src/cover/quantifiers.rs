//! Evaluates ∃, ∀, ≥n and ≤n over sorted links. Only a program that enables roles links this.

use super::Evaluator;
use crate::concept::{Id, Node, Op, RoleCode};
use crate::facts::{KnowledgeBase, Link, from_individual};
use crate::memory::bits;
use crate::memory::kernel::Kernel;

impl Evaluator<'_> {
    /// Lets the evaluator follow links.
    pub fn enable_roles(&mut self) {
        self.quantify = Some(|evaluator, base, node, slot, inner| evaluator.quantifier(base, node, slot, inner));
    }

    /// Fills `slot` with the extension of a quantifier, from that of its filler in `inner`.
    fn quantifier(&mut self, base: &KnowledgeBase<'_>, node: Node, slot: usize, inner: usize) {
        let (row, filler) = self.cache.rows.pair(slot, inner);
        let role = node.role();
        let holds_without_links = match node.op {
            Op::EXISTS => false,
            Op::AT_LEAST => node.b == 0,
            _ => true,
        };
        bits::fill(row, if holds_without_links { base.individuals } else { 0 });
        match node.op {
            Op::EXISTS if node.first() == Id::TOP => bits::copy(row, base.subjects(role)),
            Op::EXISTS if is_sparse(base, self.kernel, role, filler) => {
                each_link_into(base, role, filler, |from| bits::set(row, from))
            }
            Op::EXISTS => flip_subjects(base.links_of(role), row, |to| bits::get(filler, to)),
            Op::ALL if node.first() == Id::TOP => {}
            Op::ALL => flip_subjects(base.links_of(role), row, |to| !bits::get(filler, to)),
            _ => {
                if self.counted.replace((role, node.first())) != Some((role, node.first())) {
                    bits::ones(base.subjects(role)).for_each(|subject| self.degrees[subject] = 0);
                    if is_sparse(base, self.kernel, role, filler) {
                        each_link_into(base, role, filler, |from| self.degrees[from] += 1);
                    } else {
                        count_links(base.links_of(role), filler, self.degrees);
                    }
                }
                for subject in bits::ones(base.subjects(role)) {
                    let degree = self.degrees[subject];
                    let holds = if node.op == Op::AT_LEAST { degree >= node.b } else { degree <= node.b };
                    row[subject / 64] ^= u64::from(holds != holds_without_links) << (subject % 64);
                }
            }
        }
    }
}

/// Flips the bit of each subject with a link whose object passes. The word being built stays in a register.
#[inline]
fn flip_subjects(links: &[Link], row: &mut [u64], passes: impl Fn(usize) -> bool) {
    let (mut index, mut word) = (0, 0);
    for link in links {
        if link.from as usize / 64 != index {
            row[index] ^= core::mem::take(&mut word);
            index = link.from as usize / 64;
        }
        word |= u64::from(passes(link.to as usize)) << (link.from % 64);
    }
    if let Some(last) = row.get_mut(index) {
        *last ^= word;
    }
}

/// Stores for each subject how many of its links lead into `filler`, without a branch that depends on the facts.
fn count_links(links: &[Link], filler: &[u64], degrees: &mut [u32]) {
    let (mut subject, mut degree) = (u32::MAX, 0);
    for link in links {
        degree =
            (degree & u32::from(link.from == subject).wrapping_neg()) + u32::from(bits::get(filler, link.to as usize));
        subject = link.from;
        degrees[subject as usize] = degree;
    }
}

/// Whether so few links lead into `filler` that looking them up beats reading all of the role's.
fn is_sparse(base: &KnowledgeBase<'_>, kernel: Kernel, role: RoleCode, filler: &[u64]) -> bool {
    kernel.shared(filler, base.subjects(role.inverse())) as usize * 16 < base.links_of(role).len()
}

/// Calls `visit` with the subject of each link of the role that leads into `filler`.
#[inline]
fn each_link_into(base: &KnowledgeBase<'_>, role: RoleCode, filler: &[u64], mut visit: impl FnMut(usize)) {
    let (mut backward, objects) = (base.links_of(role.inverse()), base.subjects(role.inverse()));
    for object in bits::ones(filler).filter(|&object| bits::get(objects, object)) {
        let (run, rest) = from_individual(backward, object as u32);
        run.iter().for_each(|link| visit(link.to as usize));
        backward = rest;
    }
}
