//! The command line. Scripts depend on these names.

mod activities;
mod evaluate;
mod monitor;
mod pictures;
mod watch;

use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, Parser, Subcommand, ValueEnum, ValueHint};

pub use self::activities::ActivityArgs;
pub use self::evaluate::{Configuration, EvaluateArgs};
pub use self::monitor::{HomeArgs, MonitorArgs, Until};
pub use self::pictures::{PictureArgs, View};
pub use self::watch::{MqttArgs, WatchArgs};
use crate::input::{ColumnOverride, DateOrder, DecimalMark, Delimiter, Encoding, TableOptions};

/// Options that do not go together, or do not suit the input. The exit status is 2.
#[derive(Debug)]
pub struct Usage(pub String);

impl std::fmt::Display for Usage {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for Usage {}

/// Learns readable description-logic rules, with their exceptions, and classifies observations with them.
#[derive(Debug, Parser)]
#[command(
    name = "fortalice",
    version,
    after_help = "\
Examples:
  fortalice learn showers.csv -o showers.model
  fortalice classify showers.model today.csv --explain
  fortalice evaluate problem.conf --learner celoe
  fortalice monitor history.csv --train-days 10 --timezone Europe/Madrid
  fortalice watch --home home.toml --state state --mqtt mqtt://localhost

Exit status: 0 for success, 1 for bad input, 2 for bad usage."
)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Debug, Subcommand)]
pub enum Command {
    /// Learn rules from examples
    #[command(after_help = "\
Examples:
  fortalice learn showers.csv --label verdict -o showers.model
  fortalice learn routine.csv --normal-only --report routine.html
  fortalice learn history.csv --activities labels.csv --home home.toml -o activities.model
  fortalice learn aunt.conf --learner parcel-ex --memory 128KiB --json
  fortalice learn family.owl --examples relatives.csv --multiclass mrsi --diagram lattice.svg")]
    Learn(Box<LearnArgs>),
    /// Apply a model to each row or named individual, or name the activities in a history
    #[command(after_help = "\
Examples:
  fortalice classify showers.model today.csv --explain
  fortalice classify activities.model history.csv --explain
  fortalice classify aunt.model family.owl --json")]
    Classify(ClassifyArgs),
    /// Cross-validate, and compare ways of learning
    #[command(after_help = "\
Examples:
  fortalice evaluate showers.csv --folds 5 --report showers.html
  fortalice evaluate problem.conf --learner celoe --fortify none --compare '--fortify tc'
  fortalice evaluate history.csv --activities labels.csv --report activities.html
  fortalice evaluate car.csv ecoli.csv scale.csv --multiclass cn2 --compare '--multiclass mrsi' --json")]
    Evaluate(Box<EvaluateArgs>),
    /// List the individuals that satisfy a class expression
    #[command(after_help = "\
Examples:
  fortalice query family.owl 'Female and hasSibling some (hasChild some Thing)'
  fortalice query showers.csv 'minutes > 15 and season value \"winter\"'")]
    Query(QueryArgs),
    /// Print a model's rules
    #[command(after_help = "\
Examples:
  fortalice inspect showers.model
  fortalice inspect showers.model --format c > showers_model.h")]
    Inspect(InspectArgs),
    /// Guess each sensor's role and room from a history, as a home file to edit
    #[command(after_help = "\
Example:
  fortalice home history.csv --timezone Europe/Madrid > home.toml")]
    Home(HomeArgs),
    /// Replay a home's history as a live monitor would see it, and list the alerts
    #[command(after_help = "\
Examples:
  fortalice monitor history.csv --timezone Europe/Madrid
  fortalice monitor january.csv february.csv --home home.toml --until now --report home.html

This is no medical or emergency device. It misses things, and it raises false alarms.")]
    Monitor(MonitorArgs),
    /// Watch a home live, from MQTT or from JSON lines, and print each alert as JSON
    #[command(after_help = "\
Examples:
  fortalice watch --home home.toml --state state --history history.csv --mqtt mqtt://USER@localhost
  fortalice watch --home home.toml --state state --replay < events.jsonl

This is no medical or emergency device. It misses things, and it raises false alarms.")]
    Watch(Box<WatchArgs>),
    /// Print a completion script for a shell
    #[command(
        after_help = "Example:\n  fortalice completions bash > ~/.local/share/bash-completion/completions/fortalice"
    )]
    Completions { shell: clap_complete::Shell },
}

#[derive(Debug, Args)]
pub struct LearnArgs {
    /// A table, an ontology, a DL-Learner .conf file or a .classic file; or for activities, one home's histories
    #[arg(required = true, value_name = "INPUT", value_hint = ValueHint::FilePath)]
    pub inputs: Vec<PathBuf>,
    /// Save the model here
    #[arg(short, long, value_name = "MODEL")]
    pub output: Option<PathBuf>,
    /// Leave out of the model what only this command reads: the columns' layout, Eléna's terms and the home file
    #[arg(long)]
    pub bare: bool,
    /// How to print the rules
    #[arg(long, value_enum, default_value_t, conflicts_with = "json")]
    pub format: Format,
    /// Print one JSON object with the rules and figures
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    pub problem: ProblemArgs,
    #[command(flatten)]
    pub activity: ActivityArgs,
    #[command(flatten)]
    pub learning: LearningArgs,
    #[command(flatten)]
    pub pictures: PictureArgs,
}

#[derive(Debug, Args)]
pub struct ClassifyArgs {
    /// A model saved by `learn` or by a device
    pub model: PathBuf,
    /// A table, an ontology, a .conf file or a .classic file; or for a model of activities, one home's histories
    #[arg(required = true, value_name = "INPUT", value_hint = ValueHint::FilePath)]
    pub inputs: Vec<PathBuf>,
    /// Say which rule or exception decided
    #[arg(long)]
    pub explain: bool,
    /// Print one JSON object a line
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    pub table: TableArgs,
    #[command(flatten)]
    pub activity: ActivityArgs,
    /// Answer up to this time, such as 2025-01-12 19:00 in the home's zone, or `now` [default: the last row]
    #[arg(long, value_name = "TIME", value_parser = monitor::until, help_heading = "Activities")]
    pub until: Option<Until>,
    /// Write a page with each day's activities, beside any that --activities gives
    #[arg(long, value_name = "FILE.html", help_heading = "Activities")]
    pub report: Option<PathBuf>,
}

#[derive(Debug, Args)]
pub struct QueryArgs {
    /// A table, an ontology, a .conf file or a .classic file
    pub input: PathBuf,
    /// A class expression in Manchester syntax
    pub expression: String,
    /// Default rules, whose `usually` and `excepted` classes the expression may name
    #[arg(long, value_name = "FILE")]
    pub theory: Option<PathBuf>,
    #[command(flatten)]
    pub table: TableArgs,
}

#[derive(Debug, Args)]
pub struct InspectArgs {
    /// A model saved by `learn` or by a device
    pub model: PathBuf,
    /// How to print the rules
    #[arg(long, value_enum, default_value_t)]
    pub format: Format,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub enum Format {
    /// Plain English
    #[default]
    Sentences,
    /// Manchester syntax, which `query` reads
    Manchester,
    /// Description-logic symbols
    Dl,
    /// An OWL ontology in Turtle
    Owl,
    /// A C header with the model's bytes, its ids and the workspace that it needs
    C,
    /// Eléna's terms, ordered by subsumption
    Taxonomy,
}

/// What the examples are.
#[derive(Clone, Debug, Default, Args)]
#[command(next_help_heading = "Problem")]
pub struct ProblemArgs {
    /// The table's column to learn [default: the one called class, label or target, else the last]
    #[arg(long, value_name = "COLUMN", conflicts_with = "normal_only")]
    pub label: Option<String>,
    /// All rows are normal: learn what would be abnormal
    #[arg(long)]
    pub normal_only: bool,
    /// Of a table's two labels, the one to define
    #[arg(long, value_name = "LABEL", conflicts_with = "normal_only")]
    pub positive: Option<String>,
    /// For an ontology: a table of individuals and their labels
    #[arg(long, value_name = "FILE", conflicts_with = "normal_only")]
    pub examples: Option<PathBuf>,
    /// Default rules and incoherences, in a .classic file
    #[arg(long, value_name = "FILE")]
    pub theory: Option<PathBuf>,
    /// Ignore all default rules
    #[arg(long)]
    pub no_defaults: bool,
    #[command(flatten)]
    pub table: TableArgs,
}

/// How to read a table. Whatever is not given is detected.
#[derive(Clone, Debug, Default, Args)]
#[command(next_help_heading = "Tables")]
pub struct TableArgs {
    /// Give a column a type: number, boolean, category, time, timestamp or ignore
    #[arg(long, value_name = "NAME=TYPE")]
    pub column: Vec<ColumnOverride>,
    /// How to read 01/02/2024: day-first or month-first
    #[arg(long, value_name = "ORDER")]
    pub date_order: Option<DateOrder>,
    /// The decimal mark: point or comma
    #[arg(long, value_name = "MARK")]
    pub decimal: Option<DecimalMark>,
    /// What separates cells: comma, semicolon, tab or bar
    #[arg(long)]
    pub delimiter: Option<Delimiter>,
    /// The encoding of a file without a byte-order mark, such as windows-1250
    #[arg(long)]
    pub encoding: Option<Encoding>,
}

fn first_given<const N: usize>(flags: [(&'static str, bool); N]) -> Option<&'static str> {
    flags.into_iter().find(|&(_, is_given)| is_given).map(|(flag, _)| flag)
}

impl ProblemArgs {
    /// The first of these options that was given.
    pub fn first_flag(&self) -> Option<&'static str> {
        first_given([
            ("--label", self.label.is_some()),
            ("--normal-only", self.normal_only),
            ("--positive", self.positive.is_some()),
            ("--examples", self.examples.is_some()),
            ("--theory", self.theory.is_some()),
            ("--no-defaults", self.no_defaults),
        ])
        .or(self.table.first_flag())
    }
}

impl TableArgs {
    pub fn first_flag(&self) -> Option<&'static str> {
        first_given([
            ("--column", !self.column.is_empty()),
            ("--date-order", self.date_order.is_some()),
            ("--decimal", self.decimal.is_some()),
            ("--delimiter", self.delimiter.is_some()),
            ("--encoding", self.encoding.is_some()),
        ])
    }

    pub fn options(&self) -> TableOptions {
        let Self { column, date_order, decimal, delimiter, encoding } = self.clone();
        TableOptions { columns: column, date_order, decimal, delimiter, encoding, ..TableOptions::default() }
    }
}

/// How to learn. What is not given comes from a .conf file, or else is the default.
#[derive(Clone, Debug, Default, Args)]
#[command(next_help_heading = "Learning")]
pub struct LearningArgs {
    /// The base learner [default: auto]
    #[arg(long, value_enum)]
    pub learner: Option<Learner>,
    /// How ParCEL and ParCEL-Ex search [default: rounds]
    #[arg(long, value_enum)]
    pub search: Option<Search>,
    /// When ParCEL-Ex gives a description its exceptions [default: on-the-fly]
    #[arg(long, value_enum)]
    pub combine: Option<Combine>,
    /// Which cover of the positives to prefer [default: shortest]
    #[arg(long, value_enum)]
    pub reduce: Option<Reduce>,
    /// How to choose the exceptions that guard all rules [default: auto]
    #[arg(long, value_enum)]
    pub fortify: Option<Fortify>,
    /// How the rules of several labels give one answer [default: auto]
    #[arg(long, value_enum)]
    pub multiclass: Option<Multiclass>,
    /// The share of a label's examples that may stay uncovered, as 0.05 or 5% [default: 0]
    #[arg(long, value_name = "SHARE", value_parser = share)]
    pub noise: Option<f32>,
    /// The least share of the negatives that a fortifier covers [default: 2%]
    #[arg(long, value_name = "SHARE", value_parser = share)]
    pub candidate_share: Option<f32>,
    /// With --normal-only: the share of normal rows that may be called abnormal [default: 5%]
    #[arg(long, value_name = "SHARE", value_parser = false_alarms)]
    pub false_alarms: Option<f32>,
    /// The whole workspace, facts included, as on a device: 65536, 64KiB or 8MiB
    #[arg(long, value_name = "SIZE", value_parser = size)]
    pub memory: Option<usize>,
    /// The most rules that the model may have; the default learner spends them wherever they add accuracy
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    pub max_rules: Option<u32>,
    /// Count each label the same, however few examples it has
    #[arg(long)]
    pub balance: bool,
    /// End the search after about this many concepts [default: 2000000]
    #[arg(long, value_name = "N")]
    pub max_concepts: Option<u64>,
    /// End the search after this long, and keep the best model so far
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub time_limit: Option<Duration>,
    /// Threads for long searches; the model is the same for any number [default: up to 4]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..))]
    pub threads: Option<u16>,
    /// Picks validation examples, folds and the random ranking [default: 0]
    #[arg(long, value_name = "N")]
    pub seed: Option<u64>,
    /// Keep constructors out of the search
    #[arg(long, value_enum, value_delimiter = ',', value_name = "CONSTRUCTORS")]
    pub without: Vec<Constructor>,
    /// Let rules follow links backwards
    #[arg(long)]
    pub inverse_roles: bool,
    /// Leave the rules as they were found, without factoring or shortening
    #[arg(long)]
    pub no_simplify: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Learner {
    /// A short exact definition if there is one, else weighted rules that allow for noise
    Auto,
    /// Partial definitions with exceptions
    ParcelEx,
    /// Partial definitions
    Parcel,
    /// One concept
    Celoe,
    /// Least common subsumers, with default rules
    Elena,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Search {
    /// A tree for each definition, of which only the best is accepted
    Rounds,
    /// One tree, as in the paper's Algorithm 1; the learner is parcel-ex unless it is parcel
    Tree,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Combine {
    OnTheFly,
    Delayed,
    Lazy,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Reduce {
    Shortest,
    Fewest,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Fortify {
    /// Those that remove training negatives which the rules cover
    Auto,
    None,
    /// Ranked by training coverage
    Tc,
    /// Ranked on validation examples
    Fv,
    /// Ranked by overlap with the rules
    Overlap,
    Random,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Multiclass {
    /// One definition for two labels, else points
    Auto,
    /// A rule list
    Mrl,
    /// A rule set, by the intersection of coverage
    Mrsi,
    /// A rule set, by the union of coverage
    Mrsu,
    /// A rule set, by the sum of coverage
    Cn2,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Constructor {
    Negation,
    Cardinalities,
}

fn share(text: &str) -> Result<f32, String> {
    let (number, whole) = text.strip_suffix('%').map_or((text, 1.0), |percent| (percent, 100.0));
    let share = number.trim().parse::<f64>().ok().map(|number| (number / whole) as f32);
    share.filter(|share| (0.0..1.0).contains(share)).ok_or("give a share from 0 to below 1, as 0.05 or 5%".into())
}

fn false_alarms(text: &str) -> Result<f32, String> {
    share(text).ok().filter(|&share| share > 0.0 && share <= 0.5).ok_or("give a share above 0 and at most 50%".into())
}

fn size(text: &str) -> Result<usize, String> {
    let (number, unit) = text.split_at(text.find(|c: char| c.is_ascii_alphabetic()).unwrap_or(text.len()));
    let unit = match unit.to_ascii_lowercase().as_str() {
        "" | "b" => Some(1.0),
        "k" | "kib" => Some(1024.0),
        "m" | "mib" => Some(1024.0 * 1024.0),
        "g" | "gib" => Some(1024.0 * 1024.0 * 1024.0),
        "kb" => Some(1e3),
        "mb" => Some(1e6),
        "gb" => Some(1e9),
        _ => None,
    };
    let bytes = number.trim().parse::<f64>().ok().zip(unit).map(|(number, unit)| number * unit);
    bytes
        .filter(|bytes| *bytes >= 0.0)
        .map(|bytes| bytes as usize)
        .ok_or("give a size such as 65536, 64KiB or 8MiB".into())
}

fn seconds(text: &str) -> Result<Duration, String> {
    let duration = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.ok_or("give a number of seconds, such as 10 or 0.5".into())
}
