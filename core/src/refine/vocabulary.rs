//! Surveys the saturated facts for what is worth saying where.
//!
//! Domains, ranges and disjointness are read off the facts. That is at least as tight as what the schema
//! declares, and works where it declares nothing.

use super::Starts;
use super::operator::{Extension, Operator};
use crate::Kind;
use crate::concept::RoleCode;
use crate::error::{Pool, Result};
use crate::facts::{Capacity, Datum, KnowledgeBase, Span};
use crate::memory::{List, Workspace, bits, plain};
use crate::tuning::operator::FEW_TEXTS;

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

/// An individual to which no example leads, and one to which those of several labels do. Others have a label plus 1.
pub(super) const UNREACHED: u32 = 0;
pub(super) const MIXED: u32 = u32::MAX;

/// What `roles` adds to the survey and to the operator.
pub(super) struct Roles {
    /// Adds each role to the vocabulary, and passes the examples' labels on along the links.
    pub survey: fn(&mut Vocabulary<'_>, &KnowledgeBase<'_>, &mut [u32]),
    pub flags: RoleFlags,
    pub refine: Extension,
}

/// The flags of a role's predicate among some individuals, which another role may have led to.
type RoleFlags = fn(&Vocabulary<'_>, &KnowledgeBase<'_>, &[u64], Option<RoleCode>, u16) -> u8;

/// What `hierarchy` adds to them.
pub(super) struct Hierarchy {
    /// Leaves only the most general and the most specific classes of a context flagged as such.
    pub mark_extremes: fn(&KnowledgeBase<'_>, &mut [u8]),
    /// Pushes a class's direct subclasses, or else its direct superclasses.
    pub neighbours: fn(&mut Operator<'_, '_>, u16, Context, bool) -> Result<()>,
    pub superclass: fn(&KnowledgeBase<'_>, u16, usize) -> Option<u16>,
}

/// What the survey found of one role's predicate.
#[derive(Clone, Copy)]
#[repr(C)]
struct RoleSurvey {
    /// The context of its objects. That of its subjects follows.
    objects: u32,
    /// The most links from one individual, and to one.
    degrees: [u32; 2],
}

plain!(RoleSurvey { objects: u32, degrees: [u32; 2] });

pub struct Vocabulary<'a> {
    pub(super) starts: Starts,
    /// Where each predicate's cuts lie.
    spans: &'a mut [Span],
    /// One for each predicate, if any is a role.
    role_surveys: &'a mut [RoleSurvey],
    /// Positions in a property's sorted values: each distinct text, or the first value past each class boundary.
    cuts: List<'a, u32>,
    flags: &'a mut [u8],
    contexts: usize,
    pub(super) roles: Option<&'static Roles>,
    pub(super) hierarchy: Option<&'static Hierarchy>,
}

impl<'a> Vocabulary<'a> {
    pub fn carve(workspace: &mut Workspace<'a>, of: &Capacity, starts: Starts) -> Self {
        Self {
            starts,
            spans: workspace.take(of.predicates()),
            role_surveys: workspace.take(if of.roles > 0 { of.predicates() } else { 0 }),
            cuts: List::carve(workspace, of.values as usize, Pool::Values),
            flags: workspace.take_table((of.roles as usize).saturating_mul(2).saturating_add(1), of.predicates()),
            contexts: 1,
            roles: None,
            hierarchy: None,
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
        let predicates = self.spans.len();
        if piece == 0 {
            mark_labels(base, examples, reach);
            self.roles.inspect(|roles| (roles.survey)(self, base, reach));
        } else if piece <= predicates {
            self.survey_property(base, piece as u16 - 1, reach)?;
        } else if piece == predicates + 1 {
            self.survey_context(base, Context::EXAMPLES, examples, None);
        } else {
            let role = RoleCode::from_stored((piece - predicates - 2) as u32);
            if base.kind(role.predicate()) == Kind::Role {
                self.survey_context(base, self.objects(role), base.subjects(role.inverse()), Some(role));
            }
        }
        Ok(piece == 3 * predicates + 1)
    }

    /// Gives a role and its inverse their contexts. `degrees` are the most links from one individual, and to one.
    pub(super) fn add_role(&mut self, predicate: u16, degrees: [u32; 2]) {
        self.role_surveys[usize::from(predicate)] = RoleSurvey { objects: self.contexts as u32, degrees };
        self.contexts += 2;
    }

    fn survey_property(&mut self, base: &KnowledgeBase<'_>, predicate: u16, reach: &[u32]) -> Result<()> {
        let (kind, start) = (base.kind(predicate), self.cuts.len());
        if kind > Kind::Boolean {
            let values = base.values_of(predicate);
            let (mut position, mut below) = (0, UNREACHED);
            for equal in values.chunk_by(|a, b| a.key == b.key) {
                let label = equal.iter().fold(UNREACHED, |label, datum| merge(label, reach[datum.subject as usize]));
                let is_cut = match kind {
                    Kind::Text => equal.len() > 1 || values.len() <= FEW_TEXTS,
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
        }
        self.spans[usize::from(predicate)] = Span::new(start..self.cuts.len());
        Ok(())
    }

    fn survey_context(&mut self, base: &KnowledgeBase<'_>, context: Context, members: &[u64], via: Option<RoleCode>) {
        let count = self.spans.len();
        for predicate in 0..count as u16 {
            let (first, second) = (base.row(predicate, false), || base.row(predicate, true));
            let (some, all) = (bits::intersects(members, first), bits::is_subset(members, first));
            let flag = |flag: u8, holds: bool| if holds { flag } else { 0 };
            self.flags[context.0 * count + usize::from(predicate)] = match base.kind(predicate) {
                _ if base.predicates[usize::from(predicate)].is_ignored() => 0,
                // An example's own name is no reason for its label.
                Kind::Nominal if via.is_none() => 0,
                Kind::Class | Kind::Nominal => flag(USEFUL | MOST_GENERAL | MOST_SPECIFIC, some && !all),
                Kind::Role => self.roles.map_or(0, |roles| (roles.flags)(self, base, members, via, predicate)),
                Kind::Boolean => {
                    let varies = !all && !bits::is_subset(members, second());
                    let lacking =
                        members.iter().zip(first).zip(second()).any(|((all, no), yes)| all & !(no | yes) != 0);
                    flag(USEFUL | flag(PARTIAL, lacking), varies && (some || bits::intersects(members, second())))
                }
                _ => flag(USEFUL | flag(PARTIAL, !all), some),
            };
        }
        self.hierarchy
            .inspect(|hierarchy| (hierarchy.mark_extremes)(base, &mut self.flags[context.0 * count..][..count]));
    }

    /// The flags of all predicates in a context.
    #[inline]
    pub fn flags(&self, context: Context) -> &[u8] {
        &self.flags[context.0 * self.spans.len()..][..self.spans.len()]
    }

    /// The context of a role's objects.
    pub fn objects(&self, role: RoleCode) -> Context {
        Context(self.role_surveys[usize::from(role.predicate())].objects as usize + usize::from(role.is_inverse()))
    }

    /// That context, or with no role that of the examples.
    pub fn context(&self, via: Option<RoleCode>) -> Context {
        via.map_or(Context::EXAMPLES, |role| self.objects(role))
    }

    /// The most links of the role that one individual has.
    pub fn degree(&self, role: RoleCode) -> u32 {
        self.role_surveys[usize::from(role.predicate())].degrees[usize::from(role.is_inverse())]
    }

    /// One of a class's stated superclasses, counting from 0.
    pub fn superclass(&self, base: &KnowledgeBase<'_>, class: u16, index: usize) -> Option<u16> {
        (self.hierarchy?.superclass)(base, class, index)
    }

    pub fn has_roles(&self) -> bool {
        self.contexts > 1
    }

    pub fn cuts<'b>(&'b self, base: &'b KnowledgeBase<'_>, property: u16) -> Cuts<'b> {
        Cuts { positions: self.spans[usize::from(property)].of(&self.cuts), values: base.values_of(property) }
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

pub(super) fn merge(a: u32, b: u32) -> u32 {
    if a == UNREACHED || b == UNREACHED || a == b { a | b } else { MIXED }
}

fn mark_labels(base: &KnowledgeBase<'_>, examples: &[u64], reach: &mut [u32]) {
    reach.fill(UNREACHED);
    for label in 0..base.labels.len() {
        let members = bits::ones(base.examples(label)).filter(|&example| bits::get(examples, example));
        members.for_each(|example| reach[example] = label as u32 + 1);
    }
}
