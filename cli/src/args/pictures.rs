//! The options of `learn` that draw its model.

use std::path::PathBuf;

use clap::{Args, ValueEnum};

#[derive(Debug, Args)]
#[command(next_help_heading = "Pictures")]
pub struct PictureArgs {
    /// Write one self-contained page with the rules and pictures of them
    #[arg(long, value_name = "FILE.html")]
    pub report: Option<PathBuf>,
    /// Draw how the rules overlap on the examples, as .svg or .dot
    #[arg(long, value_name = "FILE")]
    pub diagram: Option<PathBuf>,
    /// What the diagram shows
    #[arg(long, value_enum, default_value_t, requires = "diagram")]
    pub view: View,
    /// Cut the diagram at this many boxes
    #[arg(long, value_name = "N", default_value_t = 64, requires = "diagram")]
    #[arg(value_parser = clap::value_parser!(u16).range(1..=5000))]
    pub max_boxes: u16,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub enum View {
    /// The concept lattice, with class counts
    #[default]
    Lattice,
    /// The concept lattice, with MRSI's probabilities
    Probabilities,
    /// The rules in the order of MRL
    List,
    /// The rule tree of MRSI
    MrsiTree,
    /// The rule tree of MRSU
    MrsuTree,
}
