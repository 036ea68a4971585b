//! Surveys the saturated facts for what is worth saying where.
//!
//! Domains, ranges and disjointness are read off the facts. That is at least as tight as what the schema
//! declares, and works where it declares nothing.

use crate::Kind;
use crate::error::{Pool, Result};
use crate::facts::{Capacity, Datum, KnowledgeBase, Span};
use crate::memory::{List, Workspace, bits};

/// Where a concept applies: to the examples, or to the objects of one role.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Context(usize);

impl Context {
    pub const EXAMPLES: Self = Self(0);
}

/// A class that splits the context, a property with a value in it, or a role with a link out of it.
pub const USEFUL: u8 = 1;
/// The role's inverse is useful.
pub const USEFUL_BACKWARDS: u8 = 2;
/// A useful class with no useful superclass.
pub const MOST_GENERAL: u8 = 4;
/// A useful class with no useful subclass.
pub const MOST_SPECIFIC: u8 = 8;
/// A useful property that some of the context lacks.
pub const PARTIAL: u8 = 16;

/// How many roles deep the search goes.
pub const ROLE_DEPTH: u8 = 6;

const UNREACHED: u32 = 0;
const MIXED: u32 = u32::MAX;

/// What one predicate offers to a refinement.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub struct Range {
    /// A property's cuts. For a role, `start` is the context of its objects, and that of its subjects follows.
    pub cuts: Span,
    /// The most links of the role from one individual, and to one.
    pub fan: u32,
    pub fan_back: u32,
}

pub struct Vocabulary<'a> {
    ranges: &'a mut [Range],
    /// Positions in a property's sorted values: each distinct text, or the first value past each class boundary.
    cuts: List<'a, u32>,
    flags: &'a mut [u8],
    contexts: usize,
}

impl<'a> Vocabulary<'a> {
    pub fn carve(workspace: &mut Workspace<'a>, of: &Capacity) -> Self {
        Self {
            ranges: workspace.take(of.predicates()),
            cuts: List::carve(workspace, of.values as usize, Pool::Values),
            flags: workspace.take_table((of.roles as usize).saturating_mul(2).saturating_add(1), of.predicates()),
            contexts: 1,
        }
    }

    pub fn untouched_bytes(&self) -> usize {
        self.cuts.untouched_bytes()
    }

    /// Does piece `piece` of the survey, counting from 0, and says whether that was the last.
    /// `reach` is working space with an entry for each individual, which must last from piece to piece.
    pub fn survey(
        &mut self,
        piece: usize,
        base: &KnowledgeBase<'_>,
        examples: &[u64],
        reach: &mut [u32],
    ) -> Result<bool> {
        let predicates = self.ranges.len();
        if piece == 0 {
            trace_labels(base, examples, reach);
        } else if piece <= predicates {
            self.survey_predicate(base, piece as u16 - 1, reach)?;
        } else if piece == predicates + 1 {
            self.survey_context(base, Context::EXAMPLES, examples, None);
        } else {
            let role = (piece - predicates - 2) as u16;
            if base.kind(role >> 1) == Kind::Role {
                self.survey_context(base, self.objects(role), base.subjects(role ^ 1), Some(role));
            }
        }
        Ok(piece == 3 * predicates + 1)
    }

    fn survey_predicate(&mut self, base: &KnowledgeBase<'_>, predicate: u16, reach: &[u32]) -> Result<()> {
        let (kind, start) = (base.kind(predicate), self.cuts.len());
        let mut range = Range::default();
        if kind == Kind::Role {
            let fan = |role| base.links_of(role).chunk_by(|a, b| a.from == b.from).map(<[_]>::len).max().unwrap_or(0);
            (range.fan, range.fan_back) = (fan(predicate << 1) as u32, fan(predicate << 1 | 1) as u32);
            range.cuts.start = self.contexts as u32;
            self.contexts += 2;
        } else if kind > Kind::Boolean {
            let values = base.values_of(predicate);
            let (mut position, mut below) = (0, UNREACHED);
            for equal in values.chunk_by(|a, b| a.key == b.key) {
                let label = equal.iter().fold(UNREACHED, |label, datum| merge(label, reach[datum.subject as usize]));
                let is_cut = match kind {
                    // In a long list, a text that occurs once is a name, and a rule about it says nothing new.
                    Kind::Text => equal.len() > 1 || values.len() <= 64,
                    // The earliest time follows the latest.
                    _ if below == UNREACHED => kind == Kind::Time,
                    _ => label != below || label == MIXED,
                };
                if label != UNREACHED {
                    below = label;
                    if is_cut {
                        self.cuts.push(position)?;
                    }
                }
                position += equal.len() as u32;
            }
            range.cuts = Span::new(start..self.cuts.len());
        }
        self.ranges[usize::from(predicate)] = range;
        Ok(())
    }

    fn survey_context(&mut self, base: &KnowledgeBase<'_>, context: Context, members: &[u64], via: Option<u16>) {
        let count = self.ranges.len();
        for predicate in 0..count as u16 {
            let (first, second) = (base.row(predicate, false), || base.row(predicate, true));
            let (some, all) = (bits::intersects(members, first), bits::is_subset(members, first));
            let flag = |flag: u8, holds: bool| if holds { flag } else { 0 };
            self.flags[context.0 * count + usize::from(predicate)] = match base.kind(predicate) {
                _ if base.predicates[usize::from(predicate)].is_ignored() => 0,
                // An example's own name is no reason for its label.
                Kind::Nominal if via.is_none() => 0,
                Kind::Class | Kind::Nominal => flag(USEFUL | MOST_GENERAL | MOST_SPECIFIC, some && !all),
                Kind::Role => {
                    let leads_on =
                        |role| bits::intersects(members, base.subjects(role)) && !self.returns(base, via, role);
                    let (forwards, backwards) = (predicate << 1, predicate << 1 | 1);
                    let has_twin = || (0..count as u16).any(|other| same_links(base, other << 1, backwards));
                    flag(USEFUL, leads_on(forwards)) | flag(USEFUL_BACKWARDS, leads_on(backwards) && !has_twin())
                }
                Kind::Boolean => {
                    let varies = !all && !bits::is_subset(members, second());
                    let lacking =
                        members.iter().zip(first).zip(second()).any(|((all, no), yes)| all & !(no | yes) != 0);
                    flag(USEFUL | flag(PARTIAL, lacking), varies && (some || bits::intersects(members, second())))
                }
                _ => flag(USEFUL | flag(PARTIAL, !all), some),
            };
        }
        let flags = &mut self.flags[context.0 * count..][..count];
        for (sub, parent) in Self::proper_hierarchy(base) {
            if flags[usize::from(sub)] & flags[usize::from(parent)] & USEFUL != 0 {
                flags[usize::from(sub)] &= !MOST_GENERAL;
                flags[usize::from(parent)] &= !MOST_SPECIFIC;
            }
        }
    }

    /// Whether following `role` after `via` can only lead back to the start.
    fn returns(&self, base: &KnowledgeBase<'_>, via: Option<u16>, role: u16) -> bool {
        via.is_some_and(|via| self.fan(role) == 1 && same_links(base, via ^ 1, role))
    }

    /// The subclass pairs, without the cycles that equivalent classes make.
    fn proper_hierarchy<'b>(base: &'b KnowledgeBase<'_>) -> impl Iterator<Item = (u16, u16)> + 'b {
        base.hierarchy().filter(|&(sub, parent)| Self::is_proper(base, sub, parent))
    }

    pub fn is_proper(base: &KnowledgeBase<'_>, sub: u16, parent: u16) -> bool {
        sub > parent || base.row(sub, false) != base.row(parent, false)
    }

    /// The flags of all predicates in a context.
    #[inline]
    pub fn flags(&self, context: Context) -> &[u8] {
        &self.flags[context.0 * self.ranges.len()..][..self.ranges.len()]
    }

    /// The context of a role's objects.
    pub fn objects(&self, role: u16) -> Context {
        Context(self.ranges[usize::from(role >> 1)].cuts.start as usize + usize::from(role & 1))
    }

    /// The most links of the role that one individual has.
    pub fn fan(&self, role: u16) -> u32 {
        let range = &self.ranges[usize::from(role >> 1)];
        if role & 1 == 0 { range.fan } else { range.fan_back }
    }

    pub fn has_roles(&self) -> bool {
        self.contexts > 1
    }

    pub fn cuts<'b>(&'b self, base: &'b KnowledgeBase<'_>, property: u16) -> Cuts<'b> {
        Cuts { positions: self.ranges[usize::from(property)].cuts.of(&self.cuts), values: base.values_of(property) }
    }
}

/// The places where a property's sorted values are worth cutting.
#[derive(Clone, Copy)]
pub struct Cuts<'a> {
    positions: &'a [u32],
    values: &'a [Datum],
}

impl Cuts<'_> {
    pub fn count(self) -> usize {
        self.positions.len()
    }

    /// The first key above a cut.
    pub fn above(self, cut: usize) -> u64 {
        self.values[self.positions[cut] as usize].key
    }

    /// The last key below a cut. Below the earliest time comes the latest.
    pub fn below(self, cut: usize) -> u64 {
        self.values[(self.positions[cut] as usize).checked_sub(1).unwrap_or(self.values.len() - 1)].key
    }

    /// How many cuts have `above(cut) <= key`.
    pub fn rank(self, key: u64) -> usize {
        self.positions.partition_point(|&position| self.values[position as usize].key <= key)
    }
}

fn same_links(base: &KnowledgeBase<'_>, a: u16, b: u16) -> bool {
    let (left, right) = (base.links_of(a), base.links_of(b));
    base.kind(a >> 1) == Kind::Role
        && !base.predicates[usize::from(a >> 1)].is_ignored()
        && left.len() == right.len()
        && left.iter().zip(right).all(|(l, r)| (l.from, l.to) == (r.from, r.to))
}

fn merge(a: u32, b: u32) -> u32 {
    if a == UNREACHED || b == UNREACHED || a == b { a | b } else { MIXED }
}

/// Marks each individual with the label of the examples that lead to it, so that nested values have class
/// boundaries too.
fn trace_labels(base: &KnowledgeBase<'_>, examples: &[u64], reach: &mut [u32]) {
    reach.fill(UNREACHED);
    for label in 0..base.labels.len() {
        let members = bits::ones(base.examples(label)).filter(|&example| bits::get(examples, example));
        members.for_each(|example| reach[example] = label as u32 + 1);
    }
    // Forward links first, so that an inverse link adds only the individuals that nothing else reaches.
    for backwards in [0, 1] {
        let mut spreading = true;
        while core::mem::take(&mut spreading) {
            for link in base.links.list.iter().filter(|link| link.role & 1 <= backwards) {
                let (from, to) = (reach[link.from as usize], &mut reach[link.to as usize]);
                let label = match backwards {
                    0 => merge(from, *to),
                    _ if from != UNREACHED && *to == UNREACHED => MIXED,
                    _ => *to,
                };
                spreading |= label != *to;
                *to = label;
            }
        }
    }
}
