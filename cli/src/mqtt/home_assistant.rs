//! Whether Home Assistant is there. While it is not, its sensors are lost, and it misses the alerts that are sent.

use fortalice_core::Severity;

use crate::input::live::{News, Topics, Word};
use crate::job::{DAY, HomeAssistant, Raised, Watcher};

/// In seconds: how often it is asked for the states, and how long one that has answered before may take.
const ASKING: i64 = 600;
const ANSWERING: i64 = 180;
/// It may have been gone for this many seconds before anyone says so.
const UNNOTICED: i64 = 120;
/// An answer is expected for so many days after the last. By then its automation has been removed on purpose.
const EXPECTED_DAYS: i64 = 7;

/// What is known of it on one connection. Times are in Unix seconds.
pub struct Presence {
    /// When the connection began, until Home Assistant is heard on it.
    unheard_since: Option<i64>,
    asked: i64,
    is_answer_due: bool,
}

impl Presence {
    pub fn new(now: i64) -> Self {
        Self { unheard_since: Some(now), asked: now, is_answer_due: true }
    }

    pub fn hear<'h>(&mut self, word: Word, watcher: &mut Watcher<'_>, topics: &mut Topics<'h>) -> Vec<News<'h>> {
        let (now, known) = (watcher.gateway.now(), watcher.home_assistant());
        match word {
            Word::Will => {
                watcher.note_home_assistant(HomeAssistant { left: known.left.or(Some(now)), ..known });
                return Vec::new();
            }
            // That word may have outlived it, and if it is there it will answer.
            Word::Retained if known.left.is_some() && is_expected(known, now) => return topics.lose_home_assistant(),
            _ => {}
        }
        // A birth with no will before it ends an absence that began before this connection.
        let absent = (word == Word::Birth).then(|| self.unheard_since.unwrap_or(now).max(now - DAY));
        known.left.or(absent).into_iter().for_each(|left| send_again(watcher, left - UNNOTICED));
        match word {
            Word::Birth => *self = Self { unheard_since: None, ..Self::new(now) },
            Word::Retained => (self.asked, self.is_answer_due) = (now, true),
            _ => (self.unheard_since, self.is_answer_due) = (None, false),
        }
        let answered = if word == Word::Answer { Some(now / DAY) } else { known.answered };
        watcher.note_home_assistant(HomeAssistant { left: None, answered });
        Vec::new()
    }

    /// Asks it again when that is due, and gives up its sensors if it does not answer.
    pub fn follow<'h>(&mut self, watcher: &mut Watcher<'_>, topics: &mut Topics<'h>) -> Vec<News<'h>> {
        let (now, known) = (watcher.gateway.now(), watcher.home_assistant());
        // The clock has jumped.
        if !(0..=2 * ASKING).contains(&(now - self.asked)) && known.left.is_none() {
            self.asked = now;
        }
        if !self.is_answer_due && now - self.asked >= ASKING {
            (self.asked, self.is_answer_due) = (now, true);
            topics.ask_again();
        }
        let is_overdue = self.is_answer_due && now - self.asked >= ANSWERING && topics.streamed().next().is_some();
        if !is_overdue || !is_expected(known, now) || known.left.is_some() {
            return Vec::new();
        }
        watcher.note_home_assistant(HomeAssistant { left: Some(self.asked), ..known });
        topics.lose_home_assistant()
    }
}

fn is_expected(known: HomeAssistant, now: i64) -> bool {
    known.answered.is_some_and(|day| now / DAY - day <= EXPECTED_DAYS)
}

/// The broker keeps no alerts for it. So it gets those that needed a carer since a time, and the urgent that go on.
fn send_again(watcher: &mut Watcher<'_>, since: i64) {
    let (gateway, findings) = (&watcher.gateway, &watcher.gateway.findings);
    let is_missed = |alert: &&Raised| alert.needs_carer() && alert.delivered.is_some_and(|time| time >= since);
    let urgent = gateway.situations().filter(|open| open.severity == Severity::Urgent);
    let urgent = urgent.map(|open| findings.of_situation(open.situation).cloned().unwrap_or(open));
    let all = findings.alerts.iter().filter(is_missed).cloned().chain(urgent);
    let again: Vec<_> = all.filter(|alert| alert.mark.is_none()).collect();
    again.into_iter().for_each(|alert| watcher.send_again(alert));
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::input::live::{Prefixes, Report};
    use crate::input::{Notes, parse_home};
    use crate::job::{AlertId, Buffers, Folder, Gateway, Held, Source, Temper};

    #[test]
    fn one_that_stops_answering_is_given_up_and_one_that_never_did_is_not() {
        let home = parse_home(b"[sensors]\n\"binary_sensor.hall\" = { role = \"motion\" }", &mut Notes::new()).unwrap();
        let [own, statestream, discovery] = ["own", "hub", "hub"].map(String::from);
        let (prefixes, start) = (Prefixes { own, statestream, discovery }, 1_740_816_000);
        for (word, lost_after) in [(Word::Answer, Some(ASKING + ANSWERING)), (Word::Change, None)] {
            let (folder, mut buffers) = (tempfile::tempdir().unwrap(), Buffers::default());
            let gateway =
                Gateway::new(&home, Temper { train_days: 10, alerts_per_day: None }, None, &mut buffers).unwrap();
            let watcher =
                &mut Watcher::new(gateway, Folder::open(folder.path()).unwrap(), Held::default(), Source::Mqtt)
                    .unwrap();
            let (mut topics, mut presence) = (Topics::new(&home, &prefixes).unwrap(), Presence::new(start));
            watcher.go_live(start);
            presence.hear(word, watcher, &mut topics);
            let is_lost = |&second: &i64| {
                watcher.pass(start + second);
                presence.follow(watcher, &mut topics).contains(&News::Sensor("binary_sensor.hall", Report::Lost))
            };
            assert_eq!((0..4 * ASKING).find(is_lost), lost_after);
            assert_eq!(watcher.home_assistant().left, lost_after.map(|_| start + ASKING));
            assert_eq!(presence.hear(Word::Retained, watcher, &mut topics).is_empty(), lost_after.is_none());

            // One change does not end the expectation.
            presence.hear(Word::Change, watcher, &mut topics);
            let is_lost = |second: i64| {
                watcher.pass(start + second);
                !presence.follow(watcher, &mut topics).is_empty()
            };
            assert_eq!((ASKING + ANSWERING..8 * ASKING).any(is_lost), lost_after.is_some());

            // Only an alert of the time around its absence is sent again.
            for (seconds_before, count) in [(2 * UNNOTICED, 0), (UNNOTICED / 2, 1)] {
                presence.hear(Word::Birth, watcher, &mut topics);
                watcher.gateway.raise_fault("a fault", None);
                watcher
                    .waiting()
                    .cloned()
                    .chain(watcher.gateway.findings.latest().cloned())
                    .collect::<Vec<_>>()
                    .iter()
                    .for_each(|alert| watcher.note_delivered(AlertId::of(alert)));
                presence = Presence::new(watcher.gateway.now());
                watcher.pass(watcher.gateway.now() + seconds_before);
                [Word::Will, Word::Birth].into_iter().for_each(|word| _ = presence.hear(word, watcher, &mut topics));
                assert_eq!(watcher.waiting().filter(|alert| alert.reason == "a fault").count(), count);
            }
        }
    }
}
