//! Alerts, and their text. The text is put together by hand, so that no formatting code is linked.

use super::{DAY, Episode, EpisodeKind, HOUR, Monitor};
use crate::error::{Error, Result};

/// What is unusual.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum AlertKind {
    /// A sensor has been on for longer than usual.
    TooLong,
    /// A sensor came on at an unusual time of day.
    UnusualTime,
    /// The home is silent at a time when it usually is not.
    Silence,
    /// This is like an episode that a carer marked abnormal.
    LikeMarked,
}

/// Something that a carer should hear of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Alert {
    /// What is unusual.
    pub kind: AlertKind,
    /// The local time at which it was raised.
    pub time: u32,
    /// The episode so far. Its sensor, kind and start name it to [`Monitor::mark`].
    pub episode: Episode,
    /// What would be usual, from the first to the second: lengths in seconds for [`AlertKind::TooLong`]; times of
    /// day in seconds, perhaps round midnight, for [`AlertKind::UnusualTime`] and [`AlertKind::Silence`].
    pub usual: (u32, u32),
}

/// Text in a buffer. What does not fit is counted.
struct Text<'o> {
    out: &'o mut [u8],
    length: usize,
}

impl Text<'_> {
    #[inline(never)]
    fn bytes(&mut self, bytes: &[u8]) -> &mut Self {
        if let Some(place) = self.out.get_mut(self.length..self.length + bytes.len()) {
            place.copy_from_slice(bytes);
        }
        self.length += bytes.len();
        self
    }

    fn words(&mut self, words: &str) -> &mut Self {
        self.bytes(words.as_bytes())
    }

    fn number(&mut self, number: u32, least_digits: usize) -> &mut Self {
        let (mut digits, mut rest, mut start) = ([b'0'; 10], number, 10);
        while rest > 0 || 10 - start < least_digits {
            start -= 1;
            (digits[start], rest) = (b'0' + (rest % 10) as u8, rest / 10);
        }
        self.bytes(&digits[start..])
    }

    fn clock(&mut self, time: u32) -> &mut Self {
        self.number(time % DAY / HOUR, 2).words(":").number(time % HOUR / 60, 2)
    }

    fn duration(&mut self, seconds: u32) -> &mut Self {
        let minutes = seconds.saturating_add(30) / 60;
        match seconds {
            0..120 => self.number(seconds, 1).words(" s"),
            120..7200 => self.number(minutes, 1).words(" min"),
            _ if minutes.is_multiple_of(60) => self.number(minutes / 60, 1).words(" h"),
            _ => self.number(minutes / 60, 1).words(" h ").number(minutes % 60, 1).words(" min"),
        }
    }
}

impl Monitor<'_> {
    /// Writes why an alert was raised, in English: "shower on for 48 min; usual is 4 min to 20 min". The text
    /// takes at most 128 bytes more than the sensor's name.
    pub fn describe<'o>(&self, alert: &Alert, out: &'o mut [u8]) -> Result<&'o str> {
        let name = self.name(alert.episode.sensor).ok_or(Error::UnknownId)?;
        let needed = alert.put(name, &mut []);
        let out = out.get_mut(..needed).ok_or(Error::BufferTooSmall { needed })?;
        alert.put(name, out);
        str::from_utf8(out).map_err(|_| Error::Damaged)
    }
}

impl Alert {
    /// Writes the text as far as it fits, and returns its whole length.
    fn put(&self, name: &str, out: &mut [u8]) -> usize {
        let (Self { kind, episode, usual: (from, to), .. }, mut text) = (*self, Text { out, length: 0 });
        match (episode.kind, kind) {
            (EpisodeKind::Silence, _) => text
                .words("no activity for ")
                .duration(episode.seconds)
                .words(", since ")
                .words(name)
                .words(" at ")
                .clock(episode.start),
            (_, AlertKind::UnusualTime) => text.words(name).words(" on at ").clock(episode.start),
            _ => text.words(name).words(" on for ").duration(episode.seconds),
        };
        match kind {
            AlertKind::TooLong if from == 0 => text.words("; usual is up to ").duration(to),
            AlertKind::TooLong => text.words("; usual is ").duration(from).words(" to ").duration(to),
            AlertKind::UnusualTime => text.words("; that is not usual from ").clock(to).words(" to ").clock(from),
            AlertKind::Silence => text.words("; such silence is not usual from ").clock(to).words(" to ").clock(from),
            AlertKind::LikeMarked if episode.kind == EpisodeKind::Silence => {
                text.words("; like a silence that was marked abnormal")
            }
            AlertKind::LikeMarked => {
                text.words(" from ").clock(episode.start).words("; like an episode that was marked abnormal")
            }
        };
        text.length
    }
}
