//! Whatever came before and whatever happens meanwhile, a home that falls still raises an alert by its limit.

use fortalice_core::{AlertKind, EpisodeKind, Limits, Mark, MonitorOptions, Reading, Sensor, SensorRole, Severity};
use fortalice_tests::dice::Dice;
use fortalice_tests::simulator::{DAY, HOUR, SENSORS, Use, days, events};

use super::gateway::{Gateway, MINUTE, id, until};

/// Does something that has made monitors go blind.
fn meddle(gateway: &mut Gateway, dice: &mut Dice<'_>, limits: &Limits) {
    let marks = [Mark::Normal, Mark::Normal, Mark::Abnormal];
    match dice.below(6) {
        0 => {
            gateway.restart();
            gateway.monitor.set_limits(limits).unwrap();
        }
        1 => {
            let jump = dice.pick(&[25 * MINUTE, HOUR, 9 * HOUR, 40 * DAY]);
            gateway.skew = gateway.skew.wrapping_add(if dice.one_in(2) { jump } else { jump.wrapping_neg() });
            // A jump hides the time since the last call, so one comes at once.
            gateway.monitor.tick(gateway.now.wrapping_add(gateway.skew));
        }
        2 => _ = gateway.monitor.relearn(),
        3 => {
            let kept: Vec<_> = gateway.monitor.episodes().collect();
            for episode in kept.into_iter().filter(|_| dice.one_in(3)).collect::<Vec<_>>() {
                gateway.monitor.mark(episode.sensor, episode.kind, episode.start, dice.pick(&marks)).unwrap();
            }
        }
        4 => {
            // The carer waves away whatever has not yet reached its limit.
            let open: Vec<_> = gateway.monitor.situations().map(|alert| alert.episode).collect();
            open.into_iter()
                .for_each(|open| gateway.monitor.mark(open.sensor, open.kind, open.start, Mark::Normal).unwrap());
        }
        _ => {
            let sensor = id(dice.pick(&SENSORS));
            [Reading::Dead, Reading::FoundOff].into_iter().for_each(|reading| gateway.report(sensor, reading));
        }
    }
}

#[test]
fn a_home_that_falls_still_raises_an_alert_by_its_limit() {
    for seed in 0..150 {
        let dice = &mut Dice::seeded(seed);
        let mut limits = Limits::default();
        limits.silence_seconds = (4 + dice.below(12) as u32) * HOUR;
        limits.away_seconds = limits.silence_seconds;
        let has_roles = !dice.one_in(4);
        let mut gateway = Gateway::with(&MonitorOptions::default(), has_roles);
        gateway.monitor.set_limits(&limits).unwrap();
        let boiler = gateway.add("boiler", SensorRole::Ignore, "");
        let (oven, phone) =
            (gateway.add("oven", SensorRole::Appliance, "kitchen"), gateway.add("phone", SensorRole::Presence, ""));
        let holiday = gateway.add("holiday", SensorRole::Holiday, "");

        // Any number of days, in some homes with silences as long as a day.
        let (fall, sparseness) = (HOUR + dice.below(12 * DAY as usize) as u32, dice.pick(&[1, 1, 4, 25]));
        let kept: Vec<Use> = days(seed, 13).into_iter().filter(|_| dice.one_in(sparseness)).collect();
        let uses = until(&kept, fall, &[Use { start: fall, seconds: 5, sensor: dice.pick(&[0, 1, 4, 5, 6]) }]);
        let still_from = events(&uses).last().unwrap().0;
        gateway.tick = 10 * MINUTE;
        while gateway.now < still_from {
            meddle(&mut gateway, dice, &limits);
            gateway.live(&uses, still_from.min(gateway.now + 1 + dice.below(DAY as usize) as u32));
        }

        gateway.tick = MINUTE;
        let (chatter, mut heard) = (1 + dice.below(90) as u32, Vec::new());
        for minute in 1..=limits.silence_seconds / MINUTE + 1 {
            if dice.one_in(40) {
                meddle(&mut gateway, dice, &limits);
            }
            let reading = if (minute / chatter).is_multiple_of(2) { Reading::On } else { Reading::Off };
            let chatterers: [Sensor; 4] = [boiler, oven, phone, holiday];
            chatterers[..2 + seed as usize % 3].iter().for_each(|&sensor| gateway.report(sensor, reading));
            heard.extend(gateway.live(&[], gateway.now + MINUTE).into_iter().map(|(alert, _)| alert));
        }
        heard.retain(|alert| {
            alert.severity > Severity::Notice
                && matches!(alert.episode.kind, EpisodeKind::Silence | EpisodeKind::NightSilence)
        });
        // The calls of the first release give only the first alert of a situation that nobody waves away.
        let least = if has_roles { limits.silence_seconds } else { 0 };
        let is_told = heard.iter().any(|alert| alert.episode.seconds >= least);
        assert!(is_told, "seed {seed}: {heard:?}");
    }
}

#[test]
fn a_caller_that_ticks_too_seldom_still_hears_of_a_silence() {
    let mut gateway = Gateway::new();
    gateway.tick = HOUR;
    let alerts = gateway.live(&[], 17 * HOUR);
    assert!(alerts.iter().any(|(alert, _)| alert.kind == AlertKind::Silence), "{alerts:?}");
}
