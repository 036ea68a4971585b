//! Validates a model's bytes once, so that nothing that reads them later can fail.

use super::crc32;
use super::format::{self, AxiomBytes, ConditionBytes, Method, NamedBytes, NodeBytes, RuleBytes, u16_at, u32_at};
use crate::concept::{DEPTH_LIMIT, Id, Node, Op};
use crate::error::{Error, Result};
use crate::facts::Record;
use crate::{Kind, Label, Predicate};

/// Rules, the part of the schema that they need, and names, read in place from bytes that may lie in flash.
///
/// It is never written to, so one model can serve many threads, each with its own [`crate::Observation`].
#[derive(Clone, Copy)]
pub struct Model<'m> {
    bytes: &'m [u8],
    pub(crate) labels: &'m [NamedBytes],
    pub(crate) predicates: &'m [NamedBytes],
    pub(crate) rules: &'m [RuleBytes],
    pub(crate) nodes: &'m [NodeBytes],
    pub(crate) conditions: &'m [ConditionBytes],
    pub(crate) axioms: &'m [AxiomBytes],
    pub(crate) slots: u16,
    pub(crate) method: Method,
    pub(crate) default: Label,
    pub(crate) follows_links: bool,
    /// Whether some condition is more than one test, and whether some is a range round midnight.
    pub(crate) has_compounds: bool,
    pub(crate) has_wrapping: bool,
}

fn require(holds: bool) -> Result<()> {
    if holds { Ok(()) } else { Err(Error::Damaged) }
}

/// The records of a section, whose size must be a multiple of theirs.
fn records<const N: usize>(section: &[u8]) -> Result<&[[u8; N]]> {
    let (records, rest) = section.as_chunks();
    require(rest.is_empty()).map(|()| records)
}

/// As `str::from_utf8` judges it, in a fifth of the flash.
fn is_utf8(bytes: &[u8]) -> bool {
    // How many bytes of a character are still to come, and the range of the next.
    let (mut left, mut low, mut high) = (0, 0x80, 0xbf);
    for &byte in bytes {
        if left > 0 && (low..=high).contains(&byte) {
            (left, low, high) = (left - 1, 0x80, 0xbf);
        } else if left == 0 && (0xc2..=0xf4).contains(&byte) {
            left = byte.leading_ones() - 1;
            match byte {
                0xe0 => low = 0xa0,
                0xed => high = 0x9f,
                0xf0 => low = 0x90,
                0xf4 => high = 0x8f,
                _ => {}
            }
        } else if left > 0 || byte >= 0x80 {
            return false;
        }
    }
    left == 0
}

/// Where a section starts; for [`format::SECTIONS`], where the model ends.
fn offset(bytes: &[u8], section: usize) -> usize {
    let sizes = (0..section).map(|earlier| u32_at(bytes, format::SIZES_AT + 4 * earlier) as usize);
    sizes.fold(format::HEADER, usize::saturating_add)
}

fn section(bytes: &[u8], section: usize) -> &[u8] {
    bytes.get(offset(bytes, section)..offset(bytes, section + 1)).unwrap_or_default()
}

impl<'m> Model<'m> {
    /// Checks the model at the start of `bytes` in full. They may have any alignment, and may go on past its end.
    pub fn load(bytes: &'m [u8]) -> Result<Self> {
        if format::field(bytes, 0) != format::MAGIC {
            return Err(Error::NotAModel);
        }
        let header: &[u8; format::HEADER] = bytes.first_chunk().ok_or(Error::Damaged)?;
        let (version, end) = (u16_at(header, 8), offset(header, format::SECTIONS));
        if version > format::VERSION {
            return Err(Error::NewerFormat);
        }
        let checked = bytes.get(format::CHECKED_FROM..end).ok_or(Error::Damaged)?;
        require(version == format::VERSION && crc32(checked) == u32_at(header, 4))?;
        let mut model = Self::lay_over(bytes.get(..end).unwrap_or_default(), header)?;
        model.check_symbols()?;
        model.check_nodes()?;
        model.check_rules()?;
        model.check_axioms()?;
        Ok(model)
    }

    /// Reads exactly the bytes of a model that this program wrote and kept, without checking them again.
    pub(crate) fn reopen(bytes: &'m [u8]) -> Option<Self> {
        // Assuming the worst of the conditions only forgoes a shortcut.
        Some(Self { has_compounds: true, has_wrapping: true, ..Self::lay_over(bytes, bytes.first_chunk()?).ok()? })
    }

    #[inline(always)]
    fn lay_over(bytes: &'m [u8], header: &[u8; format::HEADER]) -> Result<Self> {
        Ok(Self {
            bytes,
            labels: records(section(bytes, format::LABELS))?,
            predicates: records(section(bytes, format::PREDICATES))?,
            rules: records(section(bytes, format::RULES))?,
            nodes: records(section(bytes, format::NODES))?,
            conditions: records(section(bytes, format::CONDITIONS))?,
            axioms: records(section(bytes, format::AXIOMS))?,
            slots: u16_at(header, 12),
            method: Method::from_code(header[10]).ok_or(Error::Damaged)?,
            default: Label(header[11]),
            follows_links: header[14] & format::FOLLOWS_LINKS != 0,
            has_compounds: false,
            has_wrapping: false,
        })
    }

    /// The model's own bytes, without any that followed them.
    pub fn bytes(&self) -> &'m [u8] {
        self.bytes
    }

    pub(crate) fn section(&self, index: usize) -> &'m [u8] {
        section(self.bytes, index)
    }

    pub(crate) fn texts(&self) -> &'m [NamedBytes] {
        self.section(format::TEXTS).as_chunks().0
    }

    /// A name's bytes. In the model a zero byte follows them, for C.
    pub(crate) fn name(&self, named: &NamedBytes) -> Option<&'m [u8]> {
        let (name, rest) =
            self.section(format::NAMES).get(u32_at(named, 0) as usize..)?.split_at_checked(u32_at(named, 4) as usize)?;
        (rest.first() == Some(&0)).then_some(name)
    }

    #[inline]
    pub(crate) fn node(&self, id: Id) -> Node {
        self.nodes.get(id.index()).map_or(Node::new(Op::BOTTOM, 0, 0, 0), format::node)
    }

    /// A predicate's slot and the code of its kind.
    #[inline]
    pub(crate) fn placement(&self, predicate: Predicate) -> Option<(u16, u8)> {
        self.predicates.get(predicate.index()).map(format::placement)
    }

    /// The words of a set of rules.
    #[inline]
    pub(crate) fn blocks(&self) -> usize {
        self.rules.len().div_ceil(64)
    }

    pub(crate) fn group_bytes(&self) -> usize {
        self.blocks() * 8 + self.labels.len() * 4
    }

    fn check_symbols(&self) -> Result<()> {
        require(self.default.index() < self.labels.len() && self.labels.len() <= Label::LIMIT)?;
        require(self.predicates.len() <= Predicate::LIMIT)?;
        for table in [self.labels, self.predicates, records(self.section(format::TEXTS))?] {
            require(table.iter().all(|named| self.name(named).is_some_and(is_utf8)))?;
        }
        // Slots count up in the order of the predicates that have one.
        let mut slots = 0;
        for named in self.predicates {
            let slot = u16_at(named, 8);
            require(Kind::from_code(named[10]).is_some() && (slot == format::NO_SLOT || slot == slots))?;
            slots += u16::from(slot != format::NO_SLOT);
        }
        require(slots == self.slots)
    }

    /// Children come before their parents, and the stated depths and lengths are true and within the limits. That
    /// bounds both the stack and the time of classifying.
    fn check_nodes(&self) -> Result<()> {
        for (index, bytes) in self.nodes.iter().enumerate() {
            let node = format::node(bytes);
            let is_earlier = |has: bool, child: u32| !has || (child as usize) < index;
            require(
                node.op <= Op::OR
                    && is_earlier(node.op.has_first(), node.a)
                    && is_earlier(node.op.has_second(), node.b),
            )?;
            require(
                node.mentions().is_none_or(|slot| slot < self.slots)
                    && (self.follows_links || !node.op.is_quantifier()),
            )?;
            let (depth, length) =
                node.measure(|id| (self.node(id), self.nodes.get(id.index()).map_or(0, format::node_length)));
            require(depth == node.depth && depth <= DEPTH_LIMIT && length == u32::from(format::node_length(bytes)))?;
        }
        Ok(())
    }

    fn check_rules(&mut self) -> Result<()> {
        require(self.blocks() <= 256 && self.rules.iter().all(|rule| usize::from(rule[0]) < self.labels.len()))?;
        require(self.section(format::COUNTS).len() == (self.rules.len() + 2) * self.labels.len() * 4)?;
        require(self.section(format::GROUPS).len().checked_rem(self.group_bytes()) == Some(0))?;
        let mut block = 0;
        for condition in self.conditions.iter().map(format::condition) {
            require(block <= condition.block && usize::from(condition.block) < self.blocks() && condition.sense <= 2)?;
            block = condition.block;
            require((condition.node as usize) < self.nodes.len())?;
            // The shortcut must say what the node says.
            let node = self.node(Id(condition.node));
            let range = node.range(|bound| self.node(bound).key());
            let expected = match condition.slot {
                format::NO_SLOT => Some((0, u64::MAX)),
                slot => format::meeting_keys(range, condition.sense != 0)
                    .filter(|_| node.op.is_test() && node.predicate == slot),
            };
            require(expected == Some((condition.first, condition.span)))?;
            self.has_compounds |= condition.slot == format::NO_SLOT;
            self.has_wrapping |= range.0 > range.1;
        }
        Ok(())
    }

    fn check_axioms(&self) -> Result<()> {
        let (slots, mut previous) = (u32::from(self.slots), (0, 0));
        for axiom in self.axioms.iter().map(format::axiom) {
            let bodies = match axiom.kind {
                Record::SUB_CLASS => self.nodes.len() as u32,
                Record::SUB_ROLE => 2 * slots,
                _ => slots,
            };
            require(axiom.head < slots && axiom.body < bodies && previous <= (axiom.kind, axiom.level))?;
            previous = (axiom.kind, axiom.level);
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn judges_utf8_as_the_library_does() {
        let edges = [0, 0x7f, 0x80, 0xbf, 0xc0, 0xc2];
        for [first, second] in (0..=u16::MAX).map(u16::to_le_bytes) {
            for (third, fourth) in edges.into_iter().flat_map(|third| edges.map(|fourth| (third, fourth))) {
                let bytes = [first, second, third, fourth];
                assert_eq!(super::is_utf8(&bytes), str::from_utf8(&bytes).is_ok(), "{bytes:x?}");
            }
        }
    }
}
