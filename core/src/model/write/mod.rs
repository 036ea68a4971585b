//! Writes a rule set as a model. It runs twice: once to size the sections, and once to fill them.

mod concepts;
mod counts;
mod schema;

use super::crc32;
use super::format::{self, Method, POINTS_PER_NAT};
use crate::error::{Error, Result};
use crate::facts::{Entry, KnowledgeBase};
use crate::rules::{Pool, Purpose, RuleSet};
use concepts::Copier;

/// The sections that only some models have. A program links the code for those that it may write.
pub struct Sections {
    texts: Option<Put>,
    pub groups: Option<&'static Section>,
    pub axioms: Option<&'static Section>,
}

type Put = fn(&mut Writer<'_, '_, '_>);

pub struct Section {
    /// Gives slots to the predicates that it needs.
    need: fn(&mut KnowledgeBase<'_>),
    put: Put,
}

impl Sections {
    /// For one definition over numbers and times.
    pub const NONE: Self = Self { texts: None, groups: None, axioms: None };
    /// For any rules, if there are no axioms and the method needs no groups.
    pub const TEXTS: Self = Self { texts: Some(|writer| writer.put_texts()), ..Self::NONE };
    pub const GROUPS: &Section = &Section {
        need: |_| {},
        put: |writer| {
            if writer.rules.method.needs_groups() {
                writer.put_groups();
            }
        },
    };
    pub const AXIOMS: &Section = &Section { need: schema::need_premises, put: |writer| writer.put_axioms() };

    fn put(&self, writer: &mut Writer<'_, '_, '_>) {
        self.texts.inspect(|put| put(writer));
        self.groups.inspect(|section| (section.put)(writer));
        self.axioms.inspect(|section| (section.put)(writer));
    }
}

/// Writes the model to the start of `out`, and returns its size. `working` is two rows of all individuals.
pub fn write(
    rules: &mut RuleSet<'_>,
    base: &mut KnowledgeBase<'_>,
    sections: &Sections,
    working: [&mut [u64]; 2],
    out: &mut [u8],
) -> Result<usize> {
    let slots = assign_slots(rules, base, sections);
    let mut writer = Writer { rules, base, working: working.map(|row| &mut *row), output: Output::new(&mut []) };
    let default = writer.put_rules();
    sections.put(&mut writer);
    let (sizes, follows_links) = (writer.output.at, writer.output.follows_links);
    let needed = sizes.iter().fold(format::HEADER, |sum, size| sum.saturating_add(*size));
    writer.output = Output::new(out.get_mut(..needed).ok_or(Error::BufferTooSmall { needed })?);
    let output = &mut writer.output;
    output.put(0, &format::MAGIC);
    let kind = u32::from(format::VERSION) | (writer.rules.method as u32) << 16 | u32::from(default) << 24;
    output.put_words(0, &[0, kind, u32::from(slots) | u32::from(follows_links) << 16]);
    sizes.iter().for_each(|&size| output.put_words(0, &[size as u32]));
    for section in 1..format::SECTIONS {
        output.at[section] = output.at[section - 1] + sizes[section - 1];
    }
    writer.put_rules();
    sections.put(&mut writer);
    let checksum = crc32(&writer.output.out[format::CHECKED_FROM..]);
    writer.output.out[4..8].copy_from_slice(&checksum.to_le_bytes());
    Ok(needed)
}

/// Numbers the predicates that the rules depend on, directly or through axioms, and says how many they are.
fn assign_slots(rules: &RuleSet<'_>, base: &mut KnowledgeBase<'_>, sections: &Sections) -> u16 {
    base.predicates.iter_mut().for_each(|entry| entry.slot = format::NO_SLOT);
    for definition in rules.pool.iter().filter(|definition| definition.lasts()) {
        rules.arena.walk(definition.concept, false, &mut |node, _| _ = need(&mut base.predicates, node.mentions()));
    }
    sections.axioms.inspect(|section| (section.need)(base));
    let needed = base.predicates.iter_mut().filter(|entry| entry.slot != format::NO_SLOT);
    needed.fold(0, |slot, entry| {
        entry.slot = slot;
        slot + 1
    })
}

/// Gives a predicate a slot, which is numbered later, and says whether it had none.
fn need(predicates: &mut [Entry], predicate: Option<u16>) -> bool {
    predicate.is_some_and(|predicate| core::mem::take(&mut predicates[usize::from(predicate)].slot) != 0)
}

/// The places of the rules in the pool.
fn rule_places<'p>(pool: &'p Pool<'_>) -> impl Iterator<Item = usize> + 'p {
    (0..pool.len()).filter(|&index| pool[index].is(Purpose::Rule))
}

/// The output, with a position in each section. Bytes past its end are counted and dropped.
struct Output<'o> {
    out: &'o mut [u8],
    at: [usize; format::SECTIONS],
    nodes: u32,
    names: u32,
    follows_links: bool,
}

impl<'o> Output<'o> {
    fn new(out: &'o mut [u8]) -> Self {
        Self { out, at: [0; format::SECTIONS], nodes: 0, names: 0, follows_links: false }
    }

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

struct Writer<'w, 'a, 'k> {
    rules: &'w mut RuleSet<'a>,
    base: &'w mut KnowledgeBase<'k>,
    working: [&'w mut [u64]; 2],
    output: Output<'w>,
}

impl Writer<'_, '_, '_> {
    /// Writes the sections that every model has, and returns the default label.
    fn put_rules(&mut self) -> u8 {
        let has_points = self.rules.method == Method::Points;
        let points = |weight: f32| {
            if has_points { (weight * POINTS_PER_NAT + libm::copysignf(0.5, weight)) as i32 } else { 0 }
        };
        for (&name, &bias) in self.base.labels.iter().zip(self.rules.biases.iter()) {
            self.output.put_named(format::LABELS, self.base.name(name), points(bias) as u32);
        }
        for entry in self.base.predicates.iter() {
            self.output.put_named(
                format::PREDICATES,
                self.base.name(entry.name),
                u32::from(entry.slot) | u32::from(entry.kind) << 16,
            );
        }
        for rule in rule_places(&self.rules.pool).map(|index| self.rules.pool[index]) {
            self.output
                .put_words(format::RULES, &[u32::from(rule.label) | (points(rule.weight).min(0xffff) as u32) << 16]);
        }
        let mut most_points = (0, i32::MIN);
        for (label, &bias) in self.rules.biases.iter().enumerate() {
            most_points = if points(bias) > most_points.1 { (label as u8, points(bias)) } else { most_points };
        }
        let (KnowledgeBase { predicates, axioms, .. }, pool) = (&*self.base, &self.rules.pool);
        self.rules.arena.with_numbers(|nodes, lengths, numbers| {
            Copier { output: &mut self.output, predicates, nodes, lengths, numbers }.put_conditions(pool, axioms);
        });
        let commonest_uncovered = self.put_counts();
        match self.rules.method {
            Method::Definition => 1,
            // With no rule, rounding the points could hand a narrow lead to the first label.
            Method::Points if self.rules.pool.rule_count() > 0 => most_points.0,
            _ => commonest_uncovered,
        }
    }
}
