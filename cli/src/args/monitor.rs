//! The arguments of `home` and `monitor`.

use std::path::PathBuf;

use clap::Args;
use jiff::Timestamp;
use jiff::civil::DateTime;
use jiff::tz::TimeZone;

use crate::input::parse_zone;
use crate::job::Temper;

#[derive(Debug, Args)]
pub struct HomeArgs {
    /// Home Assistant history exports, which may overlap
    #[arg(required = true)]
    pub history: Vec<PathBuf>,
    /// The home's time zone, such as Europe/Madrid, to write in the file
    #[arg(long, value_name = "ZONE", value_parser = parse_zone)]
    pub timezone: Option<TimeZone>,
}

#[derive(Debug, Args)]
pub struct MonitorArgs {
    /// Home Assistant history exports, which may overlap
    #[arg(required = true)]
    pub history: Vec<PathBuf>,
    /// Each sensor's role and room, as `fortalice home` writes them [default: the model's, or guessed]
    #[arg(long, value_name = "FILE")]
    pub home: Option<PathBuf>,
    #[command(flatten)]
    pub judging: JudgingArgs,
    /// Judge up to this time, such as 2025-01-12T18:00:00Z, 2025-01-12 19:00 in the home's zone, or `now` [default: the last row]
    #[arg(long, value_name = "TIME", value_parser = until)]
    pub until: Option<Until>,
    /// Write a page for a carer: how things stand, each day with its alerts, trends and the sensors' health
    #[arg(long, value_name = "FILE.html")]
    pub report: Option<PathBuf>,
    /// Print one JSON object an alert
    #[arg(long)]
    pub json: bool,
}

/// What `monitor` and `watch` share.
#[derive(Debug, Args)]
pub struct JudgingArgs {
    /// A model from `learn --activities`: each activity that it names is judged by its usual time and length
    #[arg(long, value_name = "MODEL")]
    pub model: Option<PathBuf>,
    /// For how many days only the limits are judged, while the routine is learned
    #[arg(long, value_name = "N", default_value_t = 10)]
    pub train_days: u32,
    /// The home's time zone, such as Europe/Madrid [default: the home file's, or UTC]
    #[arg(long, value_name = "ZONE", value_parser = parse_zone)]
    pub timezone: Option<TimeZone>,
    /// The false alarms a day to aim for; fewer mean later alerts and more misses [default: 0.5]
    #[arg(long, value_name = "N", value_parser = alerts_per_day)]
    pub alerts_per_day: Option<f32>,
}

impl JudgingArgs {
    pub fn temper(&self) -> Temper {
        Temper { train_days: self.train_days, alerts_per_day: self.alerts_per_day }
    }
}

/// The end of a replay.
#[derive(Clone, Copy, Debug)]
pub enum Until {
    Instant(Timestamp),
    /// On the home's wall clock.
    Local(DateTime),
}

impl Until {
    pub fn instant(self, zone: &TimeZone) -> Result<Timestamp, jiff::Error> {
        match self {
            Self::Instant(instant) => Ok(instant),
            Self::Local(time) => zone.to_timestamp(time),
        }
    }
}

pub(super) fn until(text: &str) -> Result<Until, String> {
    let instant = if text == "now" { Ok(Timestamp::now()) } else { text.parse() };
    let found = instant.map(Until::Instant).or_else(|_| text.parse().map(Until::Local));
    found.map_err(|_| "give a time such as 2025-01-12T18:00:00Z or 2025-01-12 19:00, or `now`".into())
}

fn alerts_per_day(text: &str) -> Result<f32, String> {
    text.parse()
        .ok()
        .filter(|&alerts| alerts > 0.0 && alerts <= 100.0)
        .ok_or("give a number above 0 and at most 100".into())
}
