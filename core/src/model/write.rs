//! Writes a learner's best model so far. It runs twice: once to size the sections, and once to fill them.

use super::crc32;
use super::format::{self, Method, POINTS_PER_NAT, Sense};
use crate::Kind;
use crate::concept::{Id, Node, Op, key, operands};
use crate::error::{Error, Result};
use crate::facts::{Entry, KnowledgeBase, Record, Span};
use crate::learn::{Learner, Part, Pool};
use crate::memory::bits;

const UNWRITTEN: u32 = u32::MAX;

/// The output, with a position in each section. Bytes past its end are counted and dropped.
struct Writer<'o> {
    out: &'o mut [u8],
    at: [usize; format::SECTIONS],
    nodes: u32,
    names: u32,
    follows_links: bool,
}

impl Writer<'_> {
    #[inline(never)]
    fn put(&mut self, section: usize, bytes: &[u8]) {
        let start = self.at[section];
        self.at[section] += bytes.len();
        if let Some(place) = self.out.get_mut(start..self.at[section]) {
            place.copy_from_slice(bytes);
        }
    }

    fn put_words(&mut self, section: usize, words: &[u32]) {
        words.iter().for_each(|word| self.put(section, &word.to_le_bytes()));
    }

    fn put_named(&mut self, section: usize, name: &[u8], detail: u32) {
        self.put_words(section, &[self.names, name.len() as u32, detail]);
        self.put(format::NAMES, name);
        self.put(format::NAMES, &[0]);
        self.names += name.len() as u32 + 1;
    }
}

/// Copies concepts from one arena into the model, each node once, with slots in place of predicates.
struct Copier<'r, 'o> {
    writer: &'r mut Writer<'o>,
    predicates: &'r [Entry],
    nodes: &'r [Node],
    lengths: &'r [u16],
    numbers: &'r mut [u32],
}

impl Copier<'_, '_> {
    fn copy(&mut self, concept: Id) -> u32 {
        // A chain is written from its end, without recursing along it.
        while self.numbers[concept.index()] == UNWRITTEN {
            let (mut id, op) = (concept, self.nodes[concept.index()].op);
            let mut node = self.nodes[id.index()];
            while op.is_chain() && self.nodes[node.b as usize].op == op && self.numbers[node.b as usize] == UNWRITTEN {
                (id, node) = (node.second(), self.nodes[node.b as usize]);
            }
            if op.has_first() {
                node.a = self.copy(node.first());
            }
            if op.has_second() {
                node.b = self.copy(node.second());
            }
            let predicate = self.slot_field(node);
            self.writer.follows_links |= op.is_quantifier();
            self.writer.put_words(
                format::NODES,
                &[u32::from_le_bytes([op.0, node.depth, 0, 0]) | u32::from(predicate) << 16, node.a, node.b],
            );
            self.writer.put(format::NODES, &self.lengths[id.index()].to_le_bytes());
            self.numbers[id.index()] = self.writer.nodes;
            self.writer.nodes += 1;
        }
        self.numbers[concept.index()]
    }

    fn slot_field(&self, node: Node) -> u16 {
        let slot = node.mentions().map_or(0, |predicate| self.predicates[usize::from(predicate)].scratch);
        if node.op.is_quantifier() { slot << 1 | node.predicate & 1 } else { slot }
    }

    /// Writes each distinct condition of each block of 64 rules once, with the rules that have it.
    fn put_conditions(&mut self, pool: &Pool<'_>, axioms: &[Record]) {
        let nodes = self.nodes;
        let inherits = |property: u16| {
            axioms.iter().any(|axiom| (axiom.kind, axiom.head) == (Record::SUB_PROPERTY, property.into()))
        };
        for (place, rule) in rules(pool).enumerate() {
            for index in 0usize.. {
                let mut earlier = 0..index;
                let is_next = &mut |_| earlier.next().is_none();
                let Some((concept, sense)) = condition(pool, nodes, rule, is_next) else { break };
                let has_it = |other| condition(pool, nodes, other, &mut |found| found == (concept, sense)).is_some();
                let block = rules(pool).skip(place & !63).take(64).enumerate();
                let sharers = block.fold(0u64, |sharers, (bit, other)| sharers | u64::from(has_it(other)) << bit);
                if sharers.trailing_zeros() as usize != place % 64 {
                    continue;
                }
                let (number, node) = (self.copy(concept), nodes[concept.index()]);
                // A property that inherits values has them in several slots.
                let range = (node.op.is_test() && !inherits(node.predicate))
                    .then(|| node.range(|bound| nodes[bound.index()].key()));
                let keys = range.and_then(|range| format::meeting_keys(range, sense != Sense::Required));
                let ((first, span), slot) =
                    keys.map_or(((0, u64::MAX), format::NO_SLOT), |keys| (keys, self.slot_field(node)));
                [sharers, first, span].iter().for_each(|word| self.writer.put(format::CONDITIONS, &word.to_le_bytes()));
                self.writer.put_words(
                    format::CONDITIONS,
                    &[number, u32::from(slot) | ((place / 64) as u32) << 16 | (sense as u32) << 24],
                );
            }
        }
    }
}

/// The places of the rules in the pool.
fn rules<'p>(pool: &'p Pool<'_>) -> impl Iterator<Item = usize> + 'p {
    (0..pool.len()).filter(|&index| pool[index].is(Part::Rule))
}

/// The first wanted one of a rule's conditions: its conjuncts, with each negated union split up, and then its label's
/// fortifiers.
#[inline(never)]
fn condition(
    pool: &Pool<'_>,
    nodes: &[Node],
    rule: usize,
    wanted: &mut dyn FnMut((Id, Sense)) -> bool,
) -> Option<(Id, Sense)> {
    for conjunct in operands(nodes, Op::AND, pool[rule].concept) {
        let node = nodes[conjunct.index()];
        let (op, whole, sense) = if node.op == Op::NOT {
            (Op::OR, node.first(), Sense::Exception)
        } else {
            (Op::AND, conjunct, Sense::Required)
        };
        for part in operands(nodes, op, whole) {
            if wanted((part, sense)) {
                return Some((part, sense));
            }
        }
    }
    pool.of(Part::Fortifier, pool[rule].label)
        .map(|(_, fortifier)| (fortifier.concept, Sense::Fortifier))
        .find(|&found| wanted(found))
}

/// Whether the model needs an axiom, once the needed predicates have slots.
fn is_needed(predicates: &[Entry], axiom: &Record) -> bool {
    axiom.kind <= Record::SUB_PROPERTY && predicates[axiom.head as usize].scratch != format::NO_SLOT
}

/// Marks a predicate as needed, and says whether that is new.
fn need(predicates: &mut [Entry], predicate: Option<u16>) -> bool {
    predicate.is_some_and(|predicate| core::mem::take(&mut predicates[usize::from(predicate)].scratch) != 0)
}

impl Learner<'_, '_> {
    /// The size of the model that [`Self::write_model`] would write now.
    pub fn model_bytes(&mut self) -> Result<usize> {
        match self.write_model(&mut []) {
            Err(Error::BufferTooSmall { needed }) => Ok(needed),
            outcome => outcome,
        }
    }

    /// Writes the best model so far to the start of `out`, and returns its size. Learning can go on afterwards.
    ///
    /// It fails with [`Error::Empty`] during the first steps, which saturate the facts.
    pub fn write_model(&mut self, out: &mut [u8]) -> Result<usize> {
        self.with_best_so_far(&mut |learner| {
            learner.assign_slots(Self::need_axioms);
            learner.write_sections(out, Self::put_schema)
        })
    }

    /// Writes a finished definition over numbers and times, with no axioms.
    pub(crate) fn write_plain_model(&mut self, out: &mut [u8]) -> Result<usize> {
        self.assign_slots(|_| {});
        self.write_sections(out, |_, _| {})
    }

    fn write_sections(&mut self, out: &mut [u8], put_more: fn(&mut Self, &mut Writer<'_>)) -> Result<usize> {
        let mut sizes = Writer { out: &mut [], at: [0; format::SECTIONS], nodes: 0, names: 0, follows_links: false };
        let default = self.put_rules(&mut sizes);
        put_more(self, &mut sizes);
        let needed = sizes.at.iter().fold(format::HEADER, |sum, size| sum.saturating_add(*size));
        let out = out.get_mut(..needed).ok_or(Error::BufferTooSmall { needed })?;
        let slots = self.base.predicates.iter().filter(|entry| entry.scratch != format::NO_SLOT).count();
        let mut writer = Writer { out, at: [0; format::SECTIONS], nodes: 0, names: 0, follows_links: false };
        writer.put(0, &format::MAGIC);
        let kind = u32::from(format::VERSION) | (self.method() as u32) << 16 | u32::from(default) << 24;
        writer.put_words(0, &[0, kind, slots as u32 | u32::from(sizes.follows_links) << 16]);
        writer.put_words(0, &sizes.at.map(|size| size as u32));
        for section in 1..format::SECTIONS {
            writer.at[section] = writer.at[section - 1] + sizes.at[section - 1];
        }
        self.put_rules(&mut writer);
        put_more(self, &mut writer);
        let checksum = crc32(&writer.out[format::CHECKED_FROM..]);
        writer.out[4..8].copy_from_slice(&checksum.to_le_bytes());
        Ok(needed)
    }

    /// Numbers the predicates that the rules depend on, directly or through axioms, in their scratch.
    fn assign_slots(&mut self, need_more: fn(&mut Self)) {
        let predicates = &mut self.base.predicates;
        predicates.iter_mut().for_each(|entry| entry.scratch = format::NO_SLOT);
        for definition in self.stores.pool.iter().filter(|definition| definition.lasts()) {
            self.stores
                .reducer
                .arena
                .walk(definition.concept, false, &mut |node, _| _ = need(predicates, node.mentions()));
        }
        need_more(self);
        let needed = self.base.predicates.iter_mut().filter(|entry| entry.scratch == 0);
        needed.zip(0..).for_each(|(entry, slot)| entry.scratch = slot);
    }

    fn need_axioms(&mut self) {
        let KnowledgeBase { predicates, axioms, arena, .. } = &mut *self.base;
        let mut growing = true;
        while core::mem::take(&mut growing) {
            for axiom in axioms.iter() {
                match axiom.kind {
                    _ if !is_needed(predicates, axiom) => {}
                    Record::SUB_CLASS => {
                        arena.walk(axiom.concept(), false, &mut |node, _| growing |= need(predicates, node.mentions()))
                    }
                    Record::SUB_ROLE => growing |= need(predicates, Some(axiom.body as u16 >> 1)),
                    Record::SUB_PROPERTY => growing |= need(predicates, Some(axiom.body as u16)),
                    _ => {}
                }
            }
        }
    }

    /// Writes the sections that every model has, and returns the default label.
    fn put_rules(&mut self, writer: &mut Writer<'_>) -> u8 {
        let points = |weight: f32| {
            if self.method() == Method::Points { libm::floorf(weight * POINTS_PER_NAT + 0.5) as i32 } else { 0 }
        };
        for (&name, &bias) in self.base.labels.iter().zip(self.stores.biases.iter()) {
            writer.put_named(format::LABELS, self.base.name(name), points(bias) as u32);
        }
        for entry in self.base.predicates.iter() {
            writer.put_named(
                format::PREDICATES,
                self.base.name(entry.name),
                u32::from(entry.scratch) | u32::from(entry.kind) << 16,
            );
        }
        for rule in rules(&self.stores.pool).map(|index| self.stores.pool[index]) {
            writer.put_words(format::RULES, &[u32::from(rule.label) | (points(rule.weight).min(0xffff) as u32) << 16]);
        }
        let most_points = (0..self.base.labels.len()).rev().max_by_key(|&label| points(self.stores.biases[label]));
        let (KnowledgeBase { predicates, axioms, .. }, pool) = (&*self.base, &self.stores.pool);
        self.stores.reducer.arena.with_numbers(|nodes, lengths, numbers| {
            Copier { writer, predicates, nodes, lengths, numbers }.put_conditions(pool, axioms);
        });
        let commonest_uncovered = self.put_counts(writer);
        match self.method() {
            Method::Definition => 1,
            Method::Points => most_points.unwrap_or(0) as u8,
            _ => commonest_uncovered,
        }
    }

    /// Writes the sections that only some models have.
    fn put_schema(&mut self, writer: &mut Writer<'_>) {
        self.put_texts(writer);
        self.put_axioms(writer);
        if self.method().needs_groups() {
            self.put_groups(writer);
        }
    }

    /// Writes the texts that the rules and axioms mention, in ascending order.
    fn put_texts(&self, writer: &mut Writer<'_>) {
        let (base, mut written) = (&*self.base, 0);
        loop {
            let mut next = u64::MAX;
            let mut find = |node: Node, _| {
                if node.op == Op::EQUALS && base.kind(node.predicate) == Kind::Text && node.key() > written {
                    next = next.min(node.key());
                }
            };
            for definition in self.stores.pool.iter().filter(|definition| definition.lasts()) {
                self.stores.reducer.arena.walk(definition.concept, false, &mut find);
            }
            for axiom in base.axioms_of(Record::SUB_CLASS).iter().filter(|axiom| is_needed(&base.predicates, axiom)) {
                base.arena.walk(axiom.concept(), false, &mut find);
            }
            if next == u64::MAX {
                return;
            }
            let text = (next - key::FIRST) as usize;
            writer.put_named(
                format::TEXTS,
                base.name(base.texts.get(text).copied().unwrap_or(Span::default())),
                text as u32,
            );
            written = next;
        }
    }

    fn put_axioms(&mut self, writer: &mut Writer<'_>) {
        let KnowledgeBase { predicates, axioms, arena, .. } = &mut *self.base;
        arena.with_numbers(|nodes, lengths, numbers| {
            let mut copier = Copier { writer, predicates, nodes, lengths, numbers };
            let slot = |predicate: u32| u32::from(predicates[predicate as usize].scratch);
            for axiom in
                axioms.iter().filter(|axiom| is_needed(predicates, axiom) && axiom.kind != Record::SUB_PROPERTY)
            {
                let body = match axiom.kind {
                    Record::SUB_CLASS => copier.copy(axiom.concept()),
                    Record::SUB_ROLE => slot(axiom.body >> 1) << 1 | axiom.body & 1,
                    _ => 0,
                };
                copier.writer.put_words(
                    format::AXIOMS,
                    &[u32::from(axiom.level) | slot(axiom.head) << 16, body | u32::from(axiom.kind) << 30],
                );
            }
        });
        self.put_subproperties(writer);
    }

    /// Writes each needed property's subproperties at any remove, so that the classifier need not follow chains.
    fn put_subproperties(&mut self, writer: &mut Writer<'_>) {
        let KnowledgeBase { predicates, axioms, .. } = &mut *self.base;
        let pairs = || axioms.iter().filter(|axiom| axiom.kind == Record::SUB_PROPERTY);
        for parent in 0..predicates.len() {
            let slot = u32::from(predicates[parent].scratch);
            if slot == u32::from(format::NO_SLOT) || !pairs().any(|axiom| axiom.head as usize == parent) {
                continue;
            }
            predicates[parent].marks |= Entry::REACHED;
            let is_reached =
                |predicates: &[Entry], property: u32| predicates[property as usize].marks & Entry::REACHED != 0;
            while let Some(axiom) =
                pairs().find(|axiom| is_reached(predicates, axiom.head) && !is_reached(predicates, axiom.body))
            {
                let child = &mut predicates[axiom.body as usize];
                child.marks |= Entry::REACHED;
                writer.put_words(format::AXIOMS, &[slot << 16, u32::from(child.scratch) | u32::from(axiom.kind) << 30]);
            }
            predicates.iter_mut().for_each(|entry| entry.marks &= !Entry::REACHED);
        }
    }

    /// Writes each rule's examples by label, then those of no rule, then all. Returns the label that most of the
    /// uncovered examples have, or else most of all examples.
    fn put_counts(&mut self, writer: &mut Writer<'_>) -> u8 {
        let is_list = self.method() == Method::List;
        let (base, pool, kernel) = (&*self.base, &self.stores.pool, self.stores.worker.evaluator.kernel);
        let (uncovered, counted) = self.stores.sets.working_rows();
        bits::fill(uncovered, base.individuals);
        let mut put_row = |row: &[u64]| {
            (0..base.labels.len())
                .for_each(|label| writer.put_words(format::COUNTS, &[kernel.shared(row, base.examples(label))]));
        };
        for rule in rules(pool) {
            let counted = &mut counted[..pool.row(rule).len()];
            bits::copy(counted, pool.row(rule));
            if is_list {
                bits::and(counted, uncovered);
            }
            put_row(counted);
            bits::remove(uncovered, counted);
        }
        put_row(uncovered);
        bits::fill(counted, base.individuals);
        put_row(counted);
        let size = |&label: &usize| kernel.and_count(base.examples(label), [uncovered, counted]);
        (0..base.labels.len()).rev().max_by_key(size).unwrap_or(0) as u8
    }

    /// Groups the examples by the rules that they fire, and writes each group's rules and its examples by label.
    fn put_groups(&mut self, writer: &mut Writer<'_>) {
        let (base, pool, kernel) = (&*self.base, &self.stores.pool, self.stores.worker.evaluator.kernel);
        let (ungrouped, group) = self.stores.sets.working_rows();
        ungrouped.fill(0);
        (0..base.labels.len()).for_each(|label| bits::or(ungrouped, base.examples(label)));
        while let Some(example) = { bits::ones(ungrouped).next() } {
            bits::copy(group, ungrouped);
            let (mut word, count) = (0u64, rules(pool).count());
            for (place, rule) in rules(pool).enumerate() {
                let fires = bits::get(pool.row(rule), example);
                (if fires { bits::and } else { bits::remove })(group, pool.row(rule));
                word |= u64::from(fires) << (place % 64);
                if place % 64 == 63 || place + 1 == count {
                    writer.put(format::GROUPS, &core::mem::take(&mut word).to_le_bytes());
                }
            }
            (0..base.labels.len())
                .for_each(|label| writer.put_words(format::GROUPS, &[kernel.shared(group, base.examples(label))]));
            bits::remove(ungrouped, group);
        }
    }
}
