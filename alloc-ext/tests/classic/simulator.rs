//! Simulates the mornings of someone who lives alone, as a `.classic` file.
//!
//! She has three habits. Each is kept, broken for a reason that her carer knows of, or broken with no such reason.
//! A morning is positive if nothing in it is unexplained.

use crate::random::Random;

pub const THEORY: &str = "\
default: Bus-booked -> Goes-out
default: Market-day -> Goes-out
default: Kettle-on -> Breakfast
default: Late-night -> rises <= \"08:00\"
incoherent: Goes-out and Unwell
incoherent: Goes-out and Icy
incoherent: Breakfast and Fasting
incoherent: Breakfast and Brunch-visit
";

#[derive(Clone, Copy, PartialEq)]
enum Outcome {
    Kept,
    Excused,
    Missed,
}

pub fn mornings(seed: u64, count: usize) -> String {
    let mut random = Random(seed);
    (1..=count).map(|day| morning(&mut random, day)).collect()
}

fn morning(random: &mut Random, day: usize) -> String {
    let outcomes = [(); 3].map(|()| match random.below(100) {
        0..45 => Outcome::Kept,
        45..80 => Outcome::Excused,
        _ => Outcome::Missed,
    });
    let mut facts = Vec::new();
    let habits: [(_, &[_], _); 2] = [
        ("Goes-out", &["Bus-booked", "Market-day"], ["Unwell", "Icy"]),
        ("Breakfast", &["Kettle-on"], ["Fasting", "Brunch-visit"]),
    ];
    for ((habit, cues, obstacles), outcome) in habits.into_iter().zip(outcomes) {
        let (cue, obstacle, either) = (random.pick(cues), random.pick(&obstacles), random.below(2) == 0);
        match outcome {
            Outcome::Kept => facts.extend([habit].into_iter().chain(either.then_some(cue))),
            Outcome::Excused => facts.extend([cue, obstacle]),
            Outcome::Missed => facts.push(if either { cue } else { obstacle }),
        }
    }
    let early = outcomes[2] == Outcome::Kept;
    let minute = if early { 390 + 15 * random.below(7) } else { 495 + 15 * random.below(7) };
    if outcomes[2] == Outcome::Excused || (early && random.below(4) == 0) {
        facts.push("Late-night");
    }
    facts.extend(["Radio", "Rain", "Phone-call"].into_iter().filter(|_| random.below(3) == 0));
    let label = if outcomes.contains(&Outcome::Missed) { "negative" } else { "positive" };
    format!("{label} day{day}: rises value \"{:02}:{:02}\" and {}\n", minute / 60, minute % 60, facts.join(" and "))
}
