//! Whether Home Assistant is there. While it is not, its sensors are lost, and it misses the alerts that are sent.

use fortalice_core::Severity;

use crate::input::live::{News, Topics, Word};
use crate::job::{HomeAssistant, Raised, Watcher};

/// In seconds: how often it is asked for the states, and how long one that has answered before may take.
const ASKING: i64 = 600;
const ANSWERING: i64 = 180;
/// It may have been gone for this many seconds before anyone says so.
const UNNOTICED: i64 = 300;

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

    pub fn hear(&mut self, word: Word, watcher: &mut Watcher<'_>) {
        let (now, mut known) = (watcher.gateway.now(), watcher.home_assistant());
        if word == Word::Will {
            known.left.get_or_insert(now);
            return watcher.note_home_assistant(known);
        }
        // One that streams, but has left a question unanswered, may no longer have the automation.
        let is_overdue = self.is_answer_due && now - self.asked >= ANSWERING;
        let answers = word == Word::Answer || known.answers && !(word == Word::Change && is_overdue);
        let reconnected = (word == Word::Birth).then(|| self.unheard_since.unwrap_or(now));
        if let Some(left) = known.left.into_iter().chain(reconnected).min() {
            send_again(watcher, left - UNNOTICED);
        }
        match word {
            Word::Birth => *self = Self { unheard_since: None, ..Self::new(now) },
            // A retained word may have outlived it.
            Word::Retained => (self.asked, self.is_answer_due) = (now, true),
            _ => (self.unheard_since, self.is_answer_due) = (None, false),
        }
        watcher.note_home_assistant(HomeAssistant { left: None, answers });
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
        if !is_overdue || !known.answers || known.left.is_some() {
            return Vec::new();
        }
        watcher.note_home_assistant(HomeAssistant { left: Some(self.asked), ..known });
        topics.lose_home_assistant()
    }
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
    use crate::job::{Buffers, Folder, Gateway, Held, Source, Temper};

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
            presence.hear(word, watcher);
            let is_lost = |&second: &i64| {
                watcher.pass(start + second);
                presence.follow(watcher, &mut topics).contains(&News::Sensor("binary_sensor.hall", Report::Lost))
            };
            assert_eq!((0..4 * ASKING).find(is_lost), lost_after);
            assert_eq!(watcher.home_assistant().left, lost_after.map(|_| start + ASKING));
        }
    }
}
