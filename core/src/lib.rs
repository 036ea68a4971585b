//! Learns and runs description-logic rules in a caller's buffer, with no heap.

#![no_std]
#![deny(unsafe_code)]

mod symbol;

pub use symbol::{Individual, Kind, Label, Predicate, Text, Value};
