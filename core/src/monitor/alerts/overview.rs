//! How things stand, and what is not being judged.

use super::{Situation, Topic};
use crate::error::Result;
use crate::monitor::home::Purpose;
use crate::monitor::rules::weekly_figure;
use crate::monitor::{EpisodeKind, HOUR, MINUTE, Mark, Monitor, Place, Sensor, SensorRole, Watch};

/// A fall that takes longer than this many minutes to notice is as good as unnoticed.
const SLOW: u32 = 4 * HOUR / MINUTE;
/// The times of day at which that is checked.
const NIGHT: u32 = 6 * HOUR;
const WAKING: [u32; 3] = [10 * HOUR, 15 * HOUR, 21 * HOUR];

/// How things stand.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Standing {
    /// As usual.
    Normal,
    /// Something keeps the monitor from judging as it should. For a sensor: it is dead, stuck or far too quiet, or
    /// it has neither a role nor rules.
    Unknown,
    /// Something unusual is going on.
    Abnormal,
}

/// Something that is not being judged. The first six make the home's standing unknown while they last. The rest
/// follow from the home's sensors and habits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum BlindSpot {
    /// Most or all sensors are unavailable.
    SensorsLost = 0,
    /// Some sensor's standing is unknown.
    Sensor = 1,
    /// The routine has not been learned yet, so only the limits hold.
    NoRoutine = 2,
    /// The clock is in doubt, so times of day are not judged.
    Clock = 3,
    /// There has been no sign of life since a gap in the watch, so her place is not known.
    Gap = 4,
    /// She is away on holiday.
    Holiday = 5,
    /// The buffer has no room for some model, where those that raise only notices go first. Or the options leave too
    /// little room to save the sensors' state, so that a restart forgets their episodes and habits.
    Memory = 6,
    /// With no exit or presence sensor, being out cannot be told from lying still.
    Outings = 7,
    /// No kitchen is in daily use, so missed meals are not noticed.
    Meals = 8,
    /// With no bathroom sensor, night visits are not counted.
    NightVisits = 9,
    /// With no bed or bedroom sensor, staying in the bedroom is not noticed.
    Bedroom = 10,
    /// Her sleep often follows a bathroom sensor, so a fall there at night is noticed only in the morning.
    NightFalls = 11,
    /// In some room over four hours without a sign of life are usual by day or in the evening, so a fall there is
    /// noticed late.
    DayFalls = 12,
    /// There are too few days at home yet to see a trend.
    Trends = 13,
}

impl BlindSpot {
    const PASSING: [Self; 6] =
        [Self::SensorsLost, Self::Sensor, Self::NoRoutine, Self::Clock, Self::Gap, Self::Holiday];
    const LASTING: [Self; 8] = [
        Self::Memory,
        Self::Outings,
        Self::Meals,
        Self::NightVisits,
        Self::Bedroom,
        Self::NightFalls,
        Self::DayFalls,
        Self::Trends,
    ];
}

/// The home at a glance.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Overview {
    /// How the home stands.
    pub standing: Standing,
    /// Where she is taken to be.
    pub place: Place,
    /// The sensor that tells so, and with it the room.
    pub place_sensor: Option<Sensor>,
    /// The last sign of life: its sensor and its local time.
    pub last_sign: Option<(Sensor, u32)>,
    /// The seconds that have been watched since.
    pub silent_seconds: u32,
}

impl Monitor<'_> {
    /// How one sensor stands.
    pub fn standing(&self, sensor: Sensor) -> Result<Standing> {
        self.check(sensor)?;
        let (watch, role) = (self.watch(sensor), self.role(sensor));
        let is_own =
            |situation: &Situation| situation.sensor == sensor.0 && situation.topic().kind() == EpisodeKind::Activity;
        let is_unusual = watch.has(Watch::OPEN)
            && match Mark::from_code(watch.mark) {
                Mark::Unusual | Mark::Related if role == SensorRole::Unassigned => true,
                Mark::Abnormal => true,
                _ => self.situations.list.iter().any(|situation| situation.is_pressing() && is_own(situation)),
            };
        let is_faulty = watch.quiet_days > 0 && (watch.is_vital() || role == SensorRole::Unassigned)
            || role != SensorRole::Unassigned
                && [Topic::Stuck, Topic::Unavailable]
                    .into_iter()
                    .any(|topic| self.situations.find(topic, sensor).is_some());
        Ok(match role {
            SensorRole::Ignore => Standing::Normal,
            _ if watch.has(Watch::DEAD) || !watch.has(Watch::HEARD) => Standing::Unknown,
            _ if is_unusual => Standing::Abnormal,
            _ if is_faulty => Standing::Unknown,
            SensorRole::Unassigned if self.model(sensor, EpisodeKind::Activity).is_none() => Standing::Unknown,
            _ => Standing::Normal,
        })
    }

    /// How the home stands: abnormal while a situation needs a carer, and otherwise unknown while it has a passing
    /// [`BlindSpot`].
    pub fn home_standing(&self) -> Standing {
        let is_pressing =
            |situation: &Situation| situation.is_pressing() && situation.topic().kind() != EpisodeKind::Health;
        if self.situations.list.iter().any(is_pressing) || self.has_sensor(Standing::Abnormal) {
            Standing::Abnormal
        } else if BlindSpot::PASSING.into_iter().any(|spot| self.has_blind_spot(spot)) {
            Standing::Unknown
        } else {
            Standing::Normal
        }
    }

    /// The home at a glance.
    pub fn overview(&self) -> Overview {
        let place = if self.health.is_lost { Place::Unknown } else { self.place() };
        Overview {
            standing: self.home_standing(),
            place,
            place_sensor: self.quiet.anchor.filter(|_| place != Place::Unknown),
            last_sign: self.quiet.last.map(|sensor| (sensor, self.quiet.start_local)),
            silent_seconds: self.clock.since(self.quiet.start),
        }
    }

    /// All that is not being judged now.
    pub fn blind_spots(&self) -> impl Iterator<Item = BlindSpot> + '_ {
        BlindSpot::PASSING.iter().chain(&BlindSpot::LASTING).copied().filter(|&spot| self.has_blind_spot(spot))
    }

    fn has_sensor(&self, standing: Standing) -> bool {
        self.sensors().any(|sensor| self.standing(sensor) == Ok(standing))
    }

    fn has_blind_spot(&self, spot: BlindSpot) -> bool {
        let is_slow = |kind, time, sensor| {
            let definition = self.definition(self.subject(kind, sensor)).filter(|_| self.has_learned);
            self.role(sensor).shows_life()
                && self.place_of(sensor) == Place::Room
                && definition.is_some_and(|own| own.most_at(time) > SLOW)
        };
        let feeds = |sensor| self.watch(sensor).is_in(Purpose::Kitchen) && self.is_habit(EpisodeKind::RoomWait, sensor);
        match spot {
            BlindSpot::SensorsLost => {
                self.health.is_lost || !self.watches.iter().any(|watch| watch.role().shows_life())
            }
            BlindSpot::Sensor => self.has_sensor(Standing::Unknown),
            BlindSpot::NoRoutine => !self.has_learned || !self.models.is_complete,
            BlindSpot::Clock => !self.clock.is_trusted(),
            BlindSpot::Gap => self.quiet.has_gap(),
            BlindSpot::Holiday => self.is_on_holiday(),
            BlindSpot::Memory => {
                self.models.is_crowded != [false; 2]
                    || !self.has_role(SensorRole::Unassigned) && !self.can_save_sensors()
            }
            BlindSpot::Outings => !self.has_role(SensorRole::Exit) && !self.has_role(SensorRole::Presence),
            BlindSpot::Meals => {
                if self.has_learned {
                    !self.sensors().any(feeds)
                } else {
                    !self.has_room(Purpose::Kitchen)
                }
            }
            BlindSpot::NightVisits => !self.has_room(Purpose::Bathroom),
            BlindSpot::Bedroom => !self.watches.iter().any(Watch::is_for_sleep),
            BlindSpot::NightFalls => self
                .sensors()
                .any(|sensor| self.has_night_routine(sensor) && is_slow(EpisodeKind::NightSilence, NIGHT, sensor)),
            BlindSpot::DayFalls => {
                self.sensors().any(|sensor| WAKING.iter().any(|&time| is_slow(EpisodeKind::Silence, time, sensor)))
            }
            BlindSpot::Trends => weekly_figure(&self.days, 0).is_none(),
        }
    }
}
