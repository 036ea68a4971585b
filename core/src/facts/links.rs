//! Sorted lists of links, closed under role axioms. Knowledge bases and observations share them.

use super::Record;
use crate::error::{Pool, Result};
use crate::memory::{List, Workspace};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(C)]
pub struct Link {
    /// Twice the role's number, plus 1 for its inverse.
    pub role: u32,
    pub from: u32,
    pub to: u32,
}

impl Link {
    #[inline]
    fn order(&self) -> (u64, u32) {
        (u64::from(self.role) << 32 | u64::from(self.from), self.to)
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

    pub fn add(&mut self, link: Link) -> Result<()> {
        self.list.reserve(2)?;
        self.list.push(link)?;
        self.list.push(Link { role: link.role ^ 1, from: link.to, to: link.from })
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
        let role = axiom.head << 1;
        let source = match axiom.kind {
            Record::SUB_ROLE => axiom.body,
            Record::TRANSITIVE => role,
            _ => return Ok(()),
        };
        for index in self.span(sorted, source, 0, u32::MAX) {
            let Some(&link) = self.list.get(index) else { break };
            let targets = match axiom.kind {
                Record::TRANSITIVE => self.span(sorted, role, link.to, link.to),
                _ => index..index + 1,
            };
            for target in targets {
                let Some(&Link { to, .. }) = self.list.get(target) else { break };
                let implied = Link { role, from: link.from, to };
                let known = self.list.get(..sorted).unwrap_or_default();
                if known.binary_search_by_key(&implied.order(), Link::order).is_err() {
                    self.add(implied)?;
                }
            }
        }
        Ok(())
    }

    /// Where the role's links from the individuals `first` to `last` lie among the first `sorted` links.
    pub fn span(&self, sorted: usize, role: u32, first: u32, last: u32) -> core::ops::Range<usize> {
        let links = self.list.get(..sorted).unwrap_or_default();
        let (before, role) = (|bound| links.partition_point(|link| link.order().0 < bound), u64::from(role) << 32);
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
