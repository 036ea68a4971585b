//! The fields of each saved record, in order. One list serves for writing and for reading.

use crate::monitor::home::NO_SENSOR;
use crate::monitor::observe::{Calendar, Clock, Day, Habits, Health, Quiet};
use crate::monitor::{Sensor, Situation, Tally, Watch};

/// The size of the home's record, which is the largest.
pub const HOME_BYTES: usize = 123;

/// Copies fields to or from little-endian bytes.
pub struct Fields {
    pub bytes: [u8; HOME_BYTES],
    at: usize,
    is_reading: bool,
}

impl Fields {
    pub fn new(is_reading: bool) -> Self {
        Self { bytes: [0; HOME_BYTES], at: 0, is_reading }
    }

    #[inline(never)]
    fn copy(&mut self, value: u32, size: usize) -> u32 {
        let (mut word, place) = ([0; 4], &mut self.bytes[self.at..self.at + size]);
        self.at += size;
        if !self.is_reading {
            place.copy_from_slice(&value.to_le_bytes()[..size]);
        }
        word[..size].copy_from_slice(place);
        u32::from_le_bytes(word)
    }

    #[inline(never)]
    fn words(&mut self, fields: &mut [&mut u32]) {
        fields.iter_mut().for_each(|field| **field = self.copy(**field, 4));
    }

    #[inline(never)]
    fn halves(&mut self, fields: &mut [&mut u16]) {
        fields.iter_mut().for_each(|field| **field = self.copy((**field).into(), 2) as u16);
    }

    #[inline(never)]
    fn bytes(&mut self, fields: &mut [&mut u8]) {
        fields.iter_mut().for_each(|field| **field = self.copy((**field).into(), 1) as u8);
    }

    fn sensor(&mut self, field: &mut Option<Sensor>) {
        *field = Sensor::new(self.copy(field.map_or(NO_SENSOR, |sensor| sensor.0).into(), 1) as usize);
    }

    fn time(&mut self, field: &mut Option<u32>) {
        *field = Some(self.copy(field.unwrap_or(u32::MAX), 4)).filter(|&time| time != u32::MAX);
    }

    fn tally(&mut self, Tally { start_local, start, amount, settled, mark }: &mut Tally) {
        self.words(&mut [start_local, start]);
        self.halves(&mut [amount]);
        self.bytes(&mut [settled, mark]);
    }

    pub fn home(&mut self, home: &mut Home) {
        let Home { clock, quiet, habits, calendar, health, situations } = home;
        self.words(&mut [situations, &mut clock.doubted_from, &mut clock.trusted_from]);
        clock.skew = self.copy(clock.skew.cast_unsigned(), 4).cast_signed();

        let Quiet { last, anchor, start_local, start, certain, exit_used, skipped, flags, mark } = quiet;
        self.words(&mut [start_local, start, certain, exit_used]);
        *skipped = self.copy(skipped.cast_unsigned(), 4).cast_signed();
        self.sensor(last);
        self.sensor(anchor);
        self.bytes(&mut [flags, mark]);

        let Habits { stay, visits, activity, half_hour: _, in_bathroom, about } = habits;
        [stay, visits, activity].into_iter().for_each(|tally| self.tally(tally));
        self.words(&mut [in_bathroom, about]);

        let Calendar {
            date: _,
            start,
            days_at_home,
            watched,
            out,
            in_bed,
            activity,
            outings,
            visits,
            half_hours,
            is_judged,
        } = calendar;
        self.words(&mut [start, days_at_home, watched, out, in_bed]);
        self.halves(&mut [activity]);
        self.bytes(&mut [outings, visits, half_hours]);
        *is_judged = self.copy((*is_judged).into(), 1) != 0;

        let Health { is_lost, lost, blind_since, neglected_since } = health;
        *is_lost = self.copy((*is_lost).into(), 1) != 0;
        self.words(&mut [lost]);
        [blind_since, neglected_since].into_iter().for_each(|since| self.time(since));
        debug_assert_eq!(self.at, HOME_BYTES);
    }

    pub fn situation(&mut self, situation: &mut Situation) {
        let Situation { number, start, seconds, raised, raised_local, ended_local, usual: [from, to], .. } = situation;
        self.words(&mut [number, start, seconds, raised, raised_local, ended_local, from, to]);
        let Situation { amount, bound, flags, sensor, previous, topic, kind, severity, place, .. } = situation;
        self.halves(&mut [amount, bound, flags]);
        self.bytes(&mut [sensor, previous, topic, kind, severity, place]);
        debug_assert_eq!(self.at, size_of::<Situation>());
    }

    pub fn watch(&mut self, watch: &mut Watch) {
        let Watch { start_local, start, changed, muted_until, down, days_used, on_above, waits, .. } = watch;
        self.words(&mut [start_local, start, changed, muted_until, down, days_used]);
        *on_above = f32::from_bits(self.copy(on_above.to_bits(), 4));
        waits.iter_mut().for_each(|tally| self.tally(tally));
        let Watch { flags, idle_minutes, days_known, settled_minutes, uses_today, usual_uses, .. } = watch;
        self.halves(&mut [flags, idle_minutes, days_known, settled_minutes, uses_today, usual_uses]);
        let Watch { previous, mark, role, room, purpose, faint_days, quiet_days, .. } = watch;
        self.bytes(&mut [previous, mark, role, room, purpose, faint_days, quiet_days, &mut 0]);
        debug_assert_eq!(self.at, size_of::<Watch>());
    }

    pub fn day(&mut self, day: &mut Day) {
        self.halves(&mut day.each_mut());
    }
}

/// What is saved of the whole home.
#[derive(Clone, Copy, Default)]
pub struct Home {
    pub clock: Clock,
    pub quiet: Quiet,
    pub habits: Habits,
    pub calendar: Calendar,
    pub health: Health,
    pub situations: u32,
}
