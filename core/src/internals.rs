//! What the project's other crates, tests and fuzzers build on. It may change in any release.

pub mod contents;

pub use crate::concept::{Arena, Id, Node, Op};
use crate::concept::{RoleCode, key};
pub use crate::cover::Evaluator;
pub use crate::learn::{Optimiser, by_axioms, chi_squared, is_for_validation, parallel};
pub use crate::memory::kernel::Kernel;
pub use crate::memory::{Workspace, as_str, mix};
pub use crate::model::{crc32, format};
pub use crate::refine::{Language, Operator, UNIONS, Vocabulary};
pub use crate::search::{Batch, Child, Worker};
pub use crate::sentence::clause;
use crate::{Capacity, Concept, Error, Individual, KnowledgeBase, Predicate, Reasoner, Term, Text, Value};
use crate::{Kind, memory::bits};

/// What the C interface keeps for its handle at the start of a learning buffer, on every target. The command
/// keeps as much, so that one size of memory gives one model.
pub const HANDLE_BYTES: usize = 2048;

/// The same for a recogniser, whose handle holds a learner too.
pub const RECOGNISER_HANDLE_BYTES: usize = 3072;

pub const ALL_PARTS: &[&crate::Part] = crate::Part::ALL;

/// Adds a text that the caller knows to be new, without searching for it.
pub fn add_text(base: &mut KnowledgeBase<'_>, text: &str) -> Result<Text, Error> {
    base.add_text(text)
}

/// Every label's [`crate::Observation::probability`], in the time of one.
pub fn probabilities(observation: &mut crate::Observation<'_>, labels: usize) -> impl Iterator<Item = f32> {
    observation.distribution().into_iter().flat_map(move |probability| (0..labels).filter_map(probability))
}

/// Calls `visit` with every fact of a saturated knowledge base.
pub fn each_fact(reasoner: &Reasoner<'_, '_>, visit: &mut dyn FnMut(Individual, Predicate, Value)) {
    let base = reasoner.base;
    for index in 0..base.predicates.len() as u16 {
        let (predicate, kind) = (Predicate(index), base.kind(index));
        let mut visit = |subject: u32, value| visit(Individual(subject), predicate, value);
        let mut members =
            |second, value| bits::ones(base.row(index, second)).for_each(|subject| visit(subject as u32, value));
        match kind {
            Kind::Class | Kind::Nominal => members(false, Value::Member),
            Kind::Boolean => [false, true].into_iter().for_each(|truth| members(truth, Value::Boolean(truth))),
            Kind::Role => base
                .links_of(RoleCode::forwards(index))
                .iter()
                .for_each(|link| visit(link.from, Value::Link(Individual(link.to)))),
            _ => base.values_of(index).iter().for_each(|datum| visit(datum.subject, key::to_value(datum.key, kind))),
        }
    }
}

/// What a test of the operator or the optimiser needs of a saturated knowledge base.
pub mod probe {
    use super::*;

    pub fn base<'r>(reasoner: &'r Reasoner<'_, '_>) -> &'r KnowledgeBase<'r> {
        reasoner.base
    }

    pub fn contents(base: &KnowledgeBase<'_>) -> Capacity {
        base.contents()
    }

    /// Copies one of the knowledge base's concepts into `arena`.
    pub fn import(base: &KnowledgeBase<'_>, concept: Concept, arena: &mut Arena<'_>) -> Result<Id, Error> {
        arena.import(base.arena.nodes(), concept.id())
    }

    /// The outermost constructor of a concept in `arena`.
    pub fn term(base: &KnowledgeBase<'_>, arena: &Arena<'_>, concept: Id) -> Term {
        let node = arena.node(concept);
        let predicate = node.mentions().unwrap_or(0);
        Term::read(
            node,
            Predicate(predicate),
            node.mentions().map_or(Kind::Class, |_| base.kind(predicate)),
            arena.range(node),
        )
    }
}

/// The seconds from one of a recogniser's answers to the next.
pub const ACTIVITY_STEP: u32 = crate::tuning::activity::STEP;

/// The names of the sensors that a model of activities was learned with.
pub fn recorded_sensors<'m>(model: &crate::Model<'m>) -> Result<impl Iterator<Item = &'m str> + use<'m>, Error> {
    Ok(crate::activity::Record::check(model)?.sensors().map(|sensor| sensor.name))
}

/// The rules that surely fired for a recogniser's last answer.
pub fn fired<'r>(recogniser: &'r crate::Recogniser<'_>) -> impl Iterator<Item = usize> + 'r {
    recogniser.fired()
}

/// Adds an activity to a monitor before it first comes.
pub fn activity_sensor(monitor: &mut crate::Monitor<'_>, name: &str) -> Result<crate::Sensor, Error> {
    monitor.activity_sensor(name)
}

/// A monitor's latest days at home, oldest first.
pub fn days<'m>(monitor: &'m crate::Monitor<'_>) -> &'m [crate::monitor::Day] {
    monitor.days_at_home()
}

/// For a gateway that goes on after a restart exactly as if it had never stopped.
pub mod working {
    use crate::{Error, Monitor, Recogniser, Sensor};

    /// Passes each field that a saved monitor leaves out through `exchange`, which reads it or replaces it.
    pub fn of_monitor(monitor: &mut Monitor<'_>, mut exchange: impl FnMut(u32) -> u32) {
        monitor.exchange_working_state(&mut exchange)
    }

    pub fn of_recogniser(recogniser: &mut Recogniser<'_>, mut exchange: impl FnMut(u32) -> u32) {
        recogniser.exchange_working_state(&mut exchange)
    }

    #[inline]
    pub fn models<'m>(monitor: &'m Monitor<'_>) -> &'m [u8] {
        monitor.all_models()
    }

    /// Gives a restored monitor the models of one with the same sensors, limits and options.
    #[inline]
    pub fn set_models(monitor: &mut Monitor<'_>, bytes: &[u8]) -> Result<(), Error> {
        monitor.set_all_models(bytes)
    }

    /// Has the next jump of the clock count as time switched off.
    #[inline]
    pub fn note_restart(monitor: &mut Monitor<'_>) {
        monitor.note_restart()
    }

    /// Ticks to a time that the clock has just been set to, so that the silence goes on with no gap.
    #[inline]
    pub fn set_clock(monitor: &mut Monitor<'_>, time: u32) {
        monitor.set_clock(time)
    }

    /// For a dead sensor, the seconds that its episode will leave out.
    #[inline]
    pub fn seconds_unchanged(monitor: &Monitor<'_>, sensor: Sensor) -> u32 {
        monitor.seconds_unchanged(sensor)
    }

    /// Adds seconds to a sensor's open episode.
    #[inline]
    pub fn lengthen_episode(monitor: &mut Monitor<'_>, sensor: Sensor, seconds: u32) {
        monitor.lengthen_episode(sensor, seconds)
    }
}

/// A number for a situation of the gateway's own, which none of the monitor's will have.
#[inline]
pub fn number_situation(monitor: &mut crate::Monitor<'_>) -> u32 {
    monitor.number_situation()
}
