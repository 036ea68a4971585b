//! The functions that take a [`Value`], as Rust calls them.
//!
//! C may leave a value's unused member unset, so the exported ones take a `MaybeUninit`, which has the same ABI.

use core::mem::MaybeUninit;

use crate::{Learner, Observation, Status, Value, facts, observation};

/// Adds a fact to a learner, as the header describes.
pub unsafe extern "C" fn fortalice_learner_add_fact(
    learner: *mut Learner,
    individual: u32,
    predicate: u32,
    value: Value,
) -> Status {
    // SAFETY: the caller keeps the same rules.
    unsafe { facts::fortalice_learner_add_fact(learner, individual, predicate, MaybeUninit::new(value)) }
}

/// Adds a fact to an observation, as the header describes.
pub unsafe extern "C" fn fortalice_observation_add_fact(
    observation: *mut Observation,
    individual: u32,
    predicate: u32,
    value: Value,
) -> Status {
    // SAFETY: the caller keeps the same rules.
    unsafe { observation::fortalice_observation_add_fact(observation, individual, predicate, MaybeUninit::new(value)) }
}
