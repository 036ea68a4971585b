//! Sorts values and links so that concepts can be evaluated a set at a time.

use super::{Datum, Entry, KnowledgeBase, Link, Record, Span};
use crate::Kind;
use crate::concept::{RoleCode, key};
use crate::error::Result;
use crate::memory::bits;

fn order(datum: &Datum) -> (u32, u64, u32) {
    (datum.predicate, datum.key, datum.subject)
}

impl KnowledgeBase<'_> {
    /// Sorts the values, and finds each property's run.
    pub(crate) fn index_values(&mut self) {
        self.values.sort_distinct(order);
        self.find_runs();
    }

    /// Adds the values that subproperty axioms imply, to values that are indexed.
    pub(crate) fn close_values(&mut self) -> Result<()> {
        while self.inherit_values()? {
            self.find_runs();
        }
        Ok(())
    }

    fn find_runs(&mut self) {
        for predicate in 0..self.predicates.len() {
            if self.predicates[predicate].kind() <= Kind::Boolean {
                continue;
            }
            let span = self.find_values(self.values.len(), predicate as u32);
            self.predicates[predicate].forward = span;
            let entry = &mut self.predicates[predicate];
            let row = self.rows.row_mut(entry.row as usize);
            row.fill(0);
            for datum in span.of(&self.values) {
                entry.marks |= if bits::get(row, datum.subject as usize) { Entry::MANY_VALUED } else { 0 };
                entry.marks |= if key::is_whole(datum.key) { 0 } else { Entry::FRACTIONAL };
                bits::set(row, datum.subject as usize);
            }
        }
    }

    fn find_values(&self, sorted: usize, predicate: u32) -> Span {
        let values = &self.values[..sorted];
        let start = values.partition_point(|datum| datum.predicate < predicate);
        Span::new(start..values.partition_point(|datum| datum.predicate <= predicate))
    }

    /// Applies each subproperty axiom once, and says whether that added anything.
    fn inherit_values(&mut self) -> Result<bool> {
        let mut changed = false;
        for index in 0..self.axioms.len() {
            let Record { kind: Record::SUB_PROPERTY, head, body, .. } = self.axioms[index] else { continue };
            let (parent, child) = (self.predicates[head as usize], self.predicates[body as usize]);
            if parent.kind() == Kind::Boolean {
                for truth in 0..2 {
                    let (to, from) = self.rows.pair(parent.row as usize + truth, child.row as usize + truth);
                    changed |= !bits::is_subset(from, to);
                    bits::or(to, from);
                }
                continue;
            }
            let sorted = self.values.len();
            let span = self.find_values(sorted, body);
            for source in span.start..span.end {
                let datum = Datum { predicate: head, ..self.values[source as usize] };
                if self.values[..sorted].binary_search_by_key(&order(&datum), order).is_err() {
                    self.values.push(datum)?;
                }
            }
            if self.values.len() > sorted {
                self.values.sort_distinct(order);
                changed = true;
            }
        }
        Ok(changed)
    }

    /// Closes the links under the role axioms, and finds each role's runs, subjects and objects.
    pub(crate) fn index_links(&mut self) -> Result<()> {
        self.links.close(self.axioms.iter().copied())?;
        for (predicate, entry) in self.predicates.iter_mut().enumerate() {
            if entry.kind() != Kind::Role {
                continue;
            }
            let find = |role| Span::new(self.links.span(self.links.list.len(), role, 0, u32::MAX));
            [entry.forward, entry.backward] = RoleCode::both(predicate as u16).map(find);
            for (offset, span) in [entry.forward, entry.backward].into_iter().enumerate() {
                let row = self.rows.row_mut(entry.row as usize + offset);
                span.of(&self.links.list).iter().for_each(|link| bits::set(row, link.from as usize));
            }
        }
        Ok(())
    }

    /// A property's values, in ascending order.
    #[inline]
    pub(crate) fn values_of(&self, property: u16) -> &[Datum] {
        self.predicates[usize::from(property)].forward.of(&self.values)
    }

    /// A role's links, sorted by their subjects.
    #[inline]
    pub(crate) fn links_of(&self, role: RoleCode) -> &[Link] {
        let entry = &self.predicates[usize::from(role.predicate())];
        (if role.is_inverse() { entry.backward } else { entry.forward }).of(&self.links.list)
    }

    /// Whether all of a property's numbers are whole.
    pub(crate) fn is_whole(&self, property: u16) -> bool {
        self.predicates[usize::from(property)].marks & Entry::FRACTIONAL == 0
    }

    /// Whether no individual has two numbers, times or texts for the property.
    #[inline]
    pub(crate) fn is_single_valued(&self, property: u16) -> bool {
        self.predicates[usize::from(property)].marks & Entry::MANY_VALUED == 0
    }
}
