//! Copies a data set into a knowledge base that fits it exactly.

use alloc::vec::Vec;

use fortalice_core::{
    self as core, Capacity, Concept, Individual, Kind, KnowledgeBase, Label, Pool, Predicate, Term, Value,
};

use crate::heap::{Collect, Grow, bits, zeroed};
use crate::{Axiom, DataRange, Dataset, Error, Expression, Role};

/// A data set with the names that only its axioms and some further expressions mention, and the order of its
/// individuals in the knowledge base.
pub struct Plan<'d> {
    dataset: &'d Dataset,
    /// The data set's own predicates and texts, with the same ids, and then the further ones.
    pub symbols: Dataset,
    /// The individuals in their new order, and each one's new id.
    pub order: Vec<Individual>,
    pub moved: Vec<Individual>,
    pub capacity: Capacity,
}

impl<'d> Plan<'d> {
    /// Puts `examples` first, since the search reads rows only as far as the last example.
    pub fn new(dataset: &'d Dataset, examples: &[(Individual, Label)], further: &[&Expression]) -> Result<Self, Error> {
        let count = dataset.individual_count();
        let mut is_example = bits(count)?;
        for (example, _) in examples {
            *is_example.get_mut(example.index()).ok_or(Error::ForeignId)? = true;
        }
        let all = || (0..count).filter_map(Individual::new);
        let order = is_example.iter_ones().chain(is_example.iter_zeros()).filter_map(Individual::new).try_vec()?;
        let mut moved = all().try_vec()?;
        order.iter().zip(all()).for_each(|(old, new)| moved[old.index()] = new);
        let mut plan = Self { dataset, symbols: dataset.symbols()?, order, moved, capacity: Capacity::default() };
        let mut concepts = 0;
        for axiom in dataset.axioms() {
            concepts += plan.declare_axiom(axiom)?;
        }
        for expression in further {
            concepts += plan.declare(expression)?;
        }
        plan.measure(concepts, further.len());
        Ok(plan)
    }

    fn measure(&mut self, concepts: usize, rules: usize) {
        let Self { dataset, symbols, capacity, .. } = self;
        let size = |count: usize| u32::try_from(count).unwrap_or(u32::MAX);
        let kinds = |wanted: fn(Kind) -> bool| size(symbols.predicates().filter(|&(_, _, kind)| wanted(kind)).count());
        let facts =
            |wanted: fn(Value) -> bool| size(dataset.assertions().iter().filter(|fact| wanted(fact.value)).count());
        let names = symbols.predicates().map(|(_, name, _)| name).chain(symbols.labels().map(|(_, name)| name));
        capacity.individuals = size(dataset.individual_count());
        capacity.classes = kinds(|kind| matches!(kind, Kind::Class | Kind::Nominal));
        capacity.roles = kinds(|kind| kind == Kind::Role);
        capacity.properties = kinds(Kind::is_data);
        capacity.labels = size(symbols.labels().count());
        capacity.values = facts(|value| matches!(value, Value::Number(_) | Value::Time(_) | Value::Text(_)));
        capacity.links = facts(|value| matches!(value, Value::Link(_)));
        capacity.texts = size(symbols.texts().count());
        capacity.name_bytes = size(names.chain(symbols.texts().map(|(_, text)| text)).map(str::len).sum());
        let copies = |axiom: &Axiom| if matches!(axiom, Axiom::SubProperty(..)) { DATA_KINDS.len() } else { 1 };
        capacity.axioms = size(dataset.axioms().iter().map(copies).sum::<usize>() + rules);
        capacity.concepts = size(concepts);
    }

    /// Declares the names in an axiom, and returns how many nodes it may take.
    fn declare_axiom(&mut self, axiom: &Axiom) -> Result<usize, Error> {
        let (names, kind) = match axiom {
            Axiom::SubClass(body, class) => {
                self.symbols.declare(class, Kind::Class)?;
                return self.declare(body);
            }
            Axiom::Disjoint(a, b) => ([a, b], Kind::Class),
            Axiom::SubRole(role, parent) => ([&role.name, parent], Kind::Role),
            Axiom::Transitive(role) => ([role, role], Kind::Role),
            Axiom::SubProperty(..) => return self.declare_superproperties().map(|()| 0),
        };
        names.into_iter().try_for_each(|name| self.symbols.declare(name, kind).map(drop))?;
        Ok(0)
    }

    /// A property has every kind that its subproperties have.
    fn declare_superproperties(&mut self) -> Result<(), Error> {
        let mut growing = true;
        while ::core::mem::take(&mut growing) {
            for axiom in self.dataset.axioms() {
                let Axiom::SubProperty(property, parent) = axiom else { continue };
                for kind in DATA_KINDS {
                    if self.symbols.find_predicate(property, kind).is_some()
                        && self.symbols.find_predicate(parent, kind).is_none()
                    {
                        self.symbols.declare(parent, kind)?;
                        growing = true;
                    }
                }
            }
        }
        Ok(())
    }

    /// Declares the names in an expression, and returns how many nodes it may take.
    fn declare(&mut self, expression: &Expression) -> Result<usize, Error> {
        let (mut nodes, mut waiting) = (0, [(expression, 1)].try_vec()?);
        while let Some((expression, depth)) = waiting.pop() {
            if depth > Expression::DEPTH_LIMIT {
                return Err(core::Error::TooComplex.into());
            }
            waiting.try_extend(expression.operands().iter().map(|operand| (operand, depth + 1)))?;
            nodes += chain_length(expression).max(1);
            let (name, kind) = match expression {
                Expression::Class(name) => (name, Kind::Class),
                Expression::Nominal(name) => (name, Kind::Nominal),
                Expression::Exists(role, _)
                | Expression::All(role, _)
                | Expression::AtLeast(_, role, _)
                | Expression::AtMost(_, role, _) => (&role.name, Kind::Role),
                Expression::Data(name, range) => {
                    nodes += if *range == DataRange::Any { 2 * DATA_KINDS.len() } else { 2 };
                    if let DataRange::Text(text) = range {
                        self.symbols.text(text)?;
                    }
                    let Some(kind) = kind_of(range) else { continue };
                    (name, kind)
                }
                _ => continue,
            };
            self.symbols.declare(name, kind)?;
        }
        Ok(nodes)
    }

    /// Runs `task` on the filled knowledge base. If implied links or values do not fit, it starts over with more room.
    pub fn run<T>(
        &mut self,
        task: &mut dyn FnMut(&Self, &mut KnowledgeBase<'_>) -> Result<T, Error>,
    ) -> Result<T, Error> {
        loop {
            let mut buffer = allocate(KnowledgeBase::bytes(&self.capacity))?;
            let mut base = KnowledgeBase::new(&mut buffer, &self.capacity)?;
            self.fill(&mut base)?;
            match task(self, &mut base) {
                Err(Error::Core(core::Error::Full(Pool::Links))) => {
                    self.capacity.links = more_room(self.capacity.links)?
                }
                Err(Error::Core(core::Error::Full(Pool::Values))) => {
                    self.capacity.values = more_room(self.capacity.values)?
                }
                outcome => return outcome,
            }
        }
    }

    fn fill(&self, base: &mut KnowledgeBase<'_>) -> Result<(), Error> {
        self.order.iter().try_for_each(|_| base.add_individual().map(drop))?;
        self.symbols.labels().try_for_each(|(_, name)| base.label(name).map(drop))?;
        self.symbols.texts().try_for_each(|(_, text)| core::internals::add_text(base, text).map(drop))?;
        for (predicate, name, kind) in self.symbols.predicates() {
            base.declare(name, kind)?;
            if let Some(member) = self.dataset.find_individual(name).filter(|_| kind == Kind::Nominal) {
                base.assert(self.moved[member.index()], predicate, Value::Member)?;
                // A name that only an axiom or a query uses is not offered to the search.
                if self.dataset.predicate(predicate).is_none() {
                    base.ignore(predicate)?;
                }
            }
        }
        for fact in self.dataset.assertions() {
            let value =
                if let Value::Link(object) = fact.value { Value::Link(self.moved[object.index()]) } else { fact.value };
            base.assert(self.moved[fact.subject.index()], fact.predicate, value)?;
        }
        self.dataset.ignored().iter().try_for_each(|&predicate| base.ignore(predicate))?;
        self.dataset.axioms().iter().try_for_each(|axiom| self.add_axiom(base, axiom))
    }

    fn predicate(&self, name: &str, kind: Kind) -> Result<Predicate, Error> {
        self.symbols.find_predicate(name, kind).ok_or(Error::ForeignId)
    }

    fn role(&self, role: &Role) -> Result<core::Role, Error> {
        Ok(core::Role { predicate: self.predicate(&role.name, Kind::Role)?, inverse: role.inverse })
    }

    fn add_axiom(&self, base: &mut KnowledgeBase<'_>, axiom: &Axiom) -> Result<(), Error> {
        let class = |name| self.predicate(name, Kind::Class);
        let lowered = match axiom {
            Axiom::SubClass(body, head) => core::Axiom::SubClass(self.concept(base, body)?, class(head)?),
            Axiom::Disjoint(a, b) => core::Axiom::Disjoint(class(a)?, class(b)?),
            Axiom::SubRole(role, parent) => core::Axiom::SubRole(self.role(role)?, self.predicate(parent, Kind::Role)?),
            Axiom::Transitive(role) => core::Axiom::Transitive(self.predicate(role, Kind::Role)?),
            Axiom::SubProperty(property, parent) => {
                for kind in DATA_KINDS {
                    if let Some(property) = self.symbols.find_predicate(property, kind) {
                        base.add_axiom(core::Axiom::SubProperty(property, self.predicate(parent, kind)?))?;
                    }
                }
                return Ok(());
            }
        };
        Ok(base.add_axiom(lowered)?)
    }

    /// Builds an expression that was part of the plan.
    pub fn concept(&self, base: &mut KnowledgeBase<'_>, expression: &Expression) -> Result<Concept, Error> {
        let inner = expression.operands().iter().map(|operand| self.concept(base, operand)).try_results()?;
        let term = match expression {
            Expression::Top => Term::Top,
            Expression::Bottom => Term::Bottom,
            Expression::Class(name) => Term::Class(self.predicate(name, Kind::Class)?),
            Expression::Nominal(name) => Term::Class(self.predicate(name, Kind::Nominal)?),
            Expression::Not(_) => Term::Not(inner[0]),
            Expression::And(_) => return Ok(base.intersection(&inner)?),
            Expression::Or(_) => return Ok(base.union(&inner)?),
            Expression::Exists(role, _) => Term::Exists(self.role(role)?, inner[0]),
            Expression::All(role, _) => Term::All(self.role(role)?, inner[0]),
            Expression::AtLeast(count, role, _) => Term::AtLeast(*count, self.role(role)?, inner[0]),
            Expression::AtMost(count, role, _) => Term::AtMost(*count, self.role(role)?, inner[0]),
            Expression::Data(name, range) => return self.restriction(base, name, range),
        };
        Ok(base.concept(term)?)
    }

    fn restriction(&self, base: &mut KnowledgeBase<'_>, name: &str, range: &DataRange) -> Result<Concept, Error> {
        let property = || self.predicate(name, kind_of(range).unwrap_or(Kind::Text));
        let term = match range {
            DataRange::Any => {
                let properties = DATA_KINDS.into_iter().filter_map(|kind| self.symbols.find_predicate(name, kind));
                let tests =
                    properties.map(|property| base.concept(Term::Has(property)).map_err(Error::Core)).try_results()?;
                return Ok(base.union(&tests)?);
            }
            DataRange::Boolean(truth) => Term::Equals(property()?, Value::Boolean(*truth)),
            DataRange::Text(text) => {
                Term::Equals(property()?, Value::Text(self.symbols.find_text(text).ok_or(Error::ForeignId)?))
            }
            DataRange::Number { min, max } => Term::Numbers(property()?, *min, *max),
            DataRange::Time { from, to } => Term::Times(property()?, *from, *to),
        };
        Ok(base.concept(term)?)
    }
}

const DATA_KINDS: [Kind; 4] = [Kind::Boolean, Kind::Number, Kind::Time, Kind::Text];

/// The operands of a chain once nested ones are flattened into it. A double negation may hide one.
fn chain_length(expression: &Expression) -> usize {
    match expression {
        Expression::And(operands) | Expression::Or(operands) => operands.iter().map(chain_length).sum(),
        Expression::Not(inner) => chain_length(inner),
        Expression::Data(_, DataRange::Any) => DATA_KINDS.len(),
        _ => 1,
    }
}

fn kind_of(range: &DataRange) -> Option<Kind> {
    match range {
        DataRange::Any => None,
        DataRange::Boolean(_) => Some(Kind::Boolean),
        DataRange::Text(_) => Some(Kind::Text),
        DataRange::Number { .. } => Some(Kind::Number),
        DataRange::Time { .. } => Some(Kind::Time),
    }
}

/// The next size to try for links or values, when those that axioms imply did not fit.
pub fn more_room(room: u32) -> Result<u32, Error> {
    const MOST: u32 = 20_000_000;
    let full = Error::TooMany { what: "links or values once axioms are applied", limit: MOST as usize };
    (room < MOST).then(|| (room * 2 + 16).min(MOST)).ok_or(full)
}

/// A zeroed buffer, whose pages cost nothing until they are used.
pub fn allocate(bytes: usize) -> Result<Vec<u8>, Error> {
    Ok(zeroed(bytes)?)
}
