//! The parts of the `fortalice` command. Not a stable interface.
//!
//! A command reads `input`, runs a `job` on it, and writes `output`.
//!
//! ```
//! use clap::Parser;
//! use fortalice_cli::args::{Cli, Command};
//!
//! let cli = Cli::try_parse_from(["fortalice", "learn", "showers.csv", "--label", "verdict"])?;
//! assert!(matches!(cli.command, Command::Learn { .. }));
//! # Ok::<(), clap::Error>(())
//! ```

#![allow(missing_docs, reason = "only the command's own tests and fuzzers use this library")]

pub mod args;
pub mod commands;
pub mod input;
pub mod job;
#[cfg(feature = "mqtt")]
mod mqtt;
pub mod output;
