//! Gives a learner its schema and its observations.

use core::ffi::c_char;
use core::mem::MaybeUninit;

use fortalice_core::{Axiom, Concept, Role};

use crate::boundary::{self, call, output, string};
use crate::{FlatTerm, Kind, Learner, Status, Value};

/// What an axiom says of its `first` and `second`. Axioms apply in learning and in classifying.
#[repr(u32)]
pub enum AxiomKind {
    /// Whatever satisfies the concept `first` belongs to the class `second`. With EXISTS, this also states a role's
    /// domain or range. An axiom that makes a class depend on its own absence is not applied.
    SubClass = 0,
    /// Nothing belongs to both classes.
    Disjoint = 1,
    /// Each link of the role `first` is a link of the role `second`.
    SubRole = 2,
    /// Each link of the role `first`, turned round, is a link of the role `second`. Name one role twice to make it
    /// symmetric.
    InverseSubRole = 3,
    /// Each value of the property `first` is a value of the property `second`.
    SubProperty = 4,
    /// The role `first` is transitive. `second` is ignored.
    Transitive = 5,
    /// The concept `first` is a rule for the label `second`, for FORTALICE_ALGORITHM_GIVEN.
    Rule = 6,
}

/// Gives the id of the predicate with this name and fortalice_kind, and declares it if it is new.
/// Errors: WRONG_ORDER during a search, NOT_UTF8, OUT_OF_RANGE, FULL_CLASSES, FULL_ROLES, FULL_PROPERTIES, FULL_NAMES.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fortalice_learner_declare(
    learner: *mut Learner,
    name: *const c_char,
    kind: u32,
    predicate: *mut u32,
) -> Status {
    call(|| {
        // SAFETY: by the rules `predicate` is writable, this call has `learner` to itself, and `name` ends in a zero.
        let (predicate, base, name) = unsafe { (output(predicate)?, Learner::base(learner)?, string(name)?) };
        predicate.write(base.declare(name, Kind::decode(kind)?)?.index() as u32);
        Ok(())
    })
}

/// Gives the id of a label, and declares it if it is new. Of two labels, the rules describe the first.
/// Errors: WRONG_ORDER during a search, NOT_UTF8, FULL_LABELS, FULL_NAMES.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fortalice_learner_declare_label(
    learner: *mut Learner,
    name: *const c_char,
    label: *mut u32,
) -> Status {
    call(|| {
        // SAFETY: by the rules `label` is writable, this call has `learner` to itself, and `name` ends in a zero.
        let (label, base, name) = unsafe { (output(label)?, Learner::base(learner)?, string(name)?) };
        label.write(base.label(name)?.index() as u32);
        Ok(())
    })
}

/// Gives the id of a text value, and declares it if it is new.
/// Errors: WRONG_ORDER during a search, NOT_UTF8, FULL_TEXTS, FULL_NAMES.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fortalice_learner_declare_text(
    learner: *mut Learner,
    name: *const c_char,
    text: *mut u32,
) -> Status {
    call(|| {
        // SAFETY: by the rules `text` is writable, this call has `learner` to itself, and `name` ends in a zero.
        let (text, base, name) = unsafe { (output(text)?, Learner::base(learner)?, string(name)?) };
        text.write(base.text(name)?.index() as u32);
        Ok(())
    })
}

/// Keeps a predicate out of learned rules. Axioms still use it. Errors: WRONG_ORDER during a search, UNKNOWN_ID.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fortalice_learner_ignore(learner: *mut Learner, predicate: u32) -> Status {
    call(|| {
        // SAFETY: by the rules this call has `learner` to itself.
        let base = unsafe { Learner::base(learner) }?;
        Ok(base.ignore(boundary::predicate(predicate)?)?)
    })
}

/// Builds a concept for an axiom, from concepts built before. Equal concepts get equal ids.
/// Errors: WRONG_ORDER during a search, OUT_OF_RANGE, UNKNOWN_ID, WRONG_KIND, TOO_COMPLEX, FULL_CONCEPTS.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fortalice_learner_add_concept(
    learner: *mut Learner,
    term: *const FlatTerm,
    concept_id: *mut u32,
) -> Status {
    call(|| {
        // SAFETY: by the rules `concept_id` is writable, this call has `learner` to itself, and the fields that `term`
        // uses are set.
        let (concept_id, base, term) = unsafe { (output(concept_id)?, Learner::base(learner)?, FlatTerm::read(term)?) };
        concept_id.write(base.concept(term)?.index());
        Ok(())
    })
}

/// Adds an axiom; `kind` is a fortalice_axiom. Errors: WRONG_ORDER during a search, OUT_OF_RANGE, UNKNOWN_ID,
/// WRONG_KIND, FULL_AXIOMS; SEALED once a search has applied an axiom with negation.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fortalice_learner_add_axiom(
    learner: *mut Learner,
    kind: u32,
    first: u32,
    second: u32,
) -> Status {
    call(|| {
        // SAFETY: by the rules this call has `learner` to itself.
        let base = unsafe { Learner::base(learner) }?;
        let (is, left, right) =
            (|wanted: AxiomKind| kind == wanted as u32, boundary::predicate(first), boundary::predicate(second));
        let inverse = is(AxiomKind::InverseSubRole);
        Ok(base.add_axiom(match () {
            () if is(AxiomKind::SubClass) => Axiom::SubClass(Concept::new(first), right?),
            () if is(AxiomKind::Disjoint) => Axiom::Disjoint(left?, right?),
            () if is(AxiomKind::SubRole) || inverse => Axiom::SubRole(Role { predicate: left?, inverse }, right?),
            () if is(AxiomKind::SubProperty) => Axiom::SubProperty(left?, right?),
            () if is(AxiomKind::Transitive) => Axiom::Transitive(left?),
            () if is(AxiomKind::Rule) => Axiom::Rule(Concept::new(first), boundary::label(second)?),
            () => return Err(Status::OutOfRange),
        })?)
    })
}

/// Adds an observation, or a part of one, with no facts yet. Learning is fastest if the examples come first.
/// Errors: WRONG_ORDER during a search, FULL_INDIVIDUALS.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fortalice_learner_add_individual(learner: *mut Learner, individual: *mut u32) -> Status {
    call(|| {
        // SAFETY: by the rules `individual` is writable, and this call has `learner` to itself.
        let (individual, base) = unsafe { (output(individual)?, Learner::base(learner)?) };
        individual.write(base.add_individual()?.index() as u32);
        Ok(())
    })
}

/// Adds a fact. An individual can have several values for one predicate. An absent value does nothing.
/// Errors: WRONG_ORDER during a search, UNKNOWN_ID, WRONG_KIND (also for NaN and infinity), FULL_VALUES, FULL_LINKS;
/// SEALED for an individual to which a search has applied an axiom with negation.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fortalice_learner_add_fact(
    learner: *mut Learner,
    individual: u32,
    predicate: u32,
    value: MaybeUninit<Value>,
) -> Status {
    call(|| {
        // SAFETY: by the rules this call has `learner` to itself.
        let base = unsafe { Learner::base(learner) }?;
        // SAFETY: by the rules the members that its type uses are set.
        let Some(value) = unsafe { Value::decode(&value) }? else { return Ok(()) };
        Ok(base.assert(boundary::individual(individual)?, boundary::predicate(predicate)?, value)?)
    })
}

/// Makes an individual an example of a label. Errors: WRONG_ORDER during a search, UNKNOWN_ID, RELABELLED.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fortalice_learner_add_example(learner: *mut Learner, individual: u32, label: u32) -> Status {
    call(|| {
        // SAFETY: by the rules this call has `learner` to itself.
        let base = unsafe { Learner::base(learner) }?;
        Ok(base.add_example(boundary::individual(individual)?, boundary::label(label)?)?)
    })
}

/// Sets an example apart. A ranked fortification validates on such examples instead of choosing its own. NORMAL_ONLY
/// does not stretch its ranges for them, and gives each a narrow rule. Errors: WRONG_ORDER during a search, UNKNOWN_ID.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fortalice_learner_set_aside(learner: *mut Learner, individual: u32) -> Status {
    call(|| {
        // SAFETY: by the rules this call has `learner` to itself.
        let base = unsafe { Learner::base(learner) }?;
        Ok(base.set_aside(boundary::individual(individual)?)?)
    })
}
