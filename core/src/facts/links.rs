//! Sorted lists of links, closed under role axioms. Knowledge bases and observations share them.

use core::ops::Range;

use super::Record;
use crate::concept::RoleCode;
use crate::error::{Pool, Result};
use crate::memory::{List, Workspace, plain};

/// The most entries of one individual's new links that are searched for repeats. Past that, sorting removes them.
const SCANNED: usize = 8192;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(C)]
pub struct Link {
    pub role: RoleCode,
    pub from: u32,
    pub to: u32,
}

plain!(Link { role: RoleCode, from: u32, to: u32 });

impl Link {
    #[inline]
    fn order(&self) -> (u64, u32) {
        (u64::from(self.role.stored()) << 32 | u64::from(self.from), self.to)
    }
}

/// Every link is stored in both directions, so that an inverse role is a role like any other.
pub struct Links<'a> {
    pub list: List<'a, Link>,
}

impl<'a> Links<'a> {
    pub fn carve(workspace: &mut Workspace<'a>, links: usize) -> Self {
        Self { list: List::carve(workspace, links.saturating_mul(2), Pool::Links) }
    }

    /// A list with room for none.
    pub fn none() -> Self {
        Self { list: List::over(&mut [], Pool::Links) }
    }

    pub fn add(&mut self, link: Link) -> Result<()> {
        self.list.reserve(2)?;
        self.list.push(link)?;
        self.list.push(Link { role: link.role.inverse(), from: link.to, to: link.from })
    }

    /// Sorts the links and adds all that the axioms imply. On failure, those added so far stay.
    pub fn close(&mut self, axioms: impl Iterator<Item = Record> + Clone) -> Result<()> {
        self.list.sort_distinct(Link::order);
        loop {
            let sorted = self.list.len();
            let outcome = axioms.clone().try_for_each(|axiom| self.apply(axiom, sorted));
            if self.list.len() == sorted {
                return outcome;
            }
            // One pass can derive a link many times, so a full list is no failure until nothing new fits.
            self.list.sort_distinct(Link::order);
        }
    }

    fn apply(&mut self, axiom: Record, sorted: usize) -> Result<()> {
        let role = RoleCode::forwards(axiom.head as u16);
        let source = match axiom.kind {
            Record::SUB_ROLE => axiom.role(),
            Record::TRANSITIVE => role,
            _ => return Ok(()),
        };
        let (mut from, mut own) = (u32::MAX, 0);
        for index in self.span(sorted, source, 0, u32::MAX) {
            let Some(&link) = self.list.get(index) else { break };
            if link.from != from {
                (from, own) = (link.from, self.list.len());
            }
            let is_transitive = axiom.kind == Record::TRANSITIVE;
            let (mut via, mut next) = (link.to, self.list.len());
            // Following each new link at once closes a chain in one pass, and derives no link twice.
            loop {
                let targets = if is_transitive { self.span(sorted, role, via, via) } else { index..index + 1 };
                self.link_to(targets, sorted, (role, from), own)?;
                match self.list.get(next) {
                    Some(new) if is_transitive && self.list.len() - own <= SCANNED => (via, next) = (new.to, next + 2),
                    _ => break,
                }
            }
        }
        Ok(())
    }

    /// Links `from` to the objects of some sorted links. Those that this pass has given it so far start at `own`.
    fn link_to(
        &mut self,
        targets: Range<usize>,
        sorted: usize,
        (role, from): (RoleCode, u32),
        own: usize,
    ) -> Result<()> {
        let mut known = self.span(sorted, role, from, from);
        for target in targets {
            let Some(&Link { to, .. }) = self.list.get(target) else { break };
            let (implied, rest) = (Link { role, from, to }, self.list.get(known.clone()).unwrap_or_default());
            // In a closed role the next known link is nearly always the one.
            let skipped = if rest.first() == Some(&implied) { 0 } else { rest.partition_point(|link| link.to < to) };
            let is_known = rest.get(skipped) == Some(&implied);
            known.start += skipped + usize::from(is_known);
            let new = self.list.get(own..).filter(|new| new.len() <= SCANNED).unwrap_or_default();
            if !is_known && !new.iter().step_by(2).any(|link| link.to == to) {
                self.add(implied)?;
            }
        }
        Ok(())
    }

    /// Where the role's links from the individuals `first` to `last` lie among the first `sorted` links.
    pub fn span(&self, sorted: usize, role: RoleCode, first: u32, last: u32) -> Range<usize> {
        let links = self.list.get(..sorted).unwrap_or_default();
        let (before, role) =
            (|bound| links.partition_point(|link| link.order().0 < bound), u64::from(role.stored()) << 32);
        before(role + u64::from(first))..before(role + u64::from(last) + 1)
    }
}

/// Splits one role's sorted links into those from `individual` and those after them.
#[inline]
pub fn from_individual(links: &[Link], individual: u32) -> (&[Link], &[Link]) {
    // Gallop first: callers ask in ascending order, so the run is usually near the front.
    let mut reach = 4;
    while links.get(reach).is_some_and(|link| link.from < individual) {
        reach *= 4;
    }
    let start = links[..reach.min(links.len())].partition_point(|link| link.from < individual);
    let rest = &links[start..];
    rest.split_at(rest.iter().take_while(|link| link.from == individual).count())
}
