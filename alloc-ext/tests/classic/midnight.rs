//! Ranges of times that cross midnight.

use fortalice_alloc::classic::{Document, Elena, Term, Theory};
use fortalice_alloc::{DataRange, Expression, Settings, classify, definition, run_elena};
use fortalice_core::{Label, Model};

use crate::random::Random;
use crate::{document, learn, term};

const HOUR: u32 = 3600;
const DAY: u32 = 24 * HOUR;

fn clock(second: u32) -> String {
    format!("\"{:02}:{:02}\"", second % DAY / HOUR, second % HOUR / 60)
}

fn range(from: u32, to: u32) -> String {
    let (wraps, from, to) = (from % DAY > to % DAY, clock(from), clock(to));
    if wraps {
        format!("t some (time[>= {from}] or time[<= {to}])")
    } else {
        format!("t some time[>= {from}, <= {to}]")
    }
}

/// Ranges end on the hour, so the half hours tell all their unions and intersections apart.
fn half_hours() -> impl Iterator<Item = u32> {
    (0..DAY).step_by(HOUR as usize / 2)
}

/// An intersection of ranges, and whether it holds at each half hour.
fn some_times(random: &mut Random) -> (Term, Vec<bool>) {
    let ranges: Vec<_> = (0..=random.below(3)).map(|_| [(); 2].map(|()| random.below(24) as u32 * HOUR)).collect();
    let texts: Vec<_> = ranges.iter().map(|&[from, length]| range(from, from + length)).collect();
    let holds = |at| ranges.iter().all(|[from, length]| (at + DAY - from) % DAY <= *length);
    (term(&texts.join(" and ")), half_hours().map(holds).collect())
}

#[test]
fn terms_agree_with_a_clock_face() {
    let mut random = Random(21);
    let instances: String = half_hours().map(|at| format!("instance {at}: t value {}\n", clock(at))).collect();
    let file = document(&instances);
    let data = file.to_dataset().unwrap();
    let check = |term: &Term, expected: &[bool]| {
        let subsumed: Vec<_> = file.instances.iter().map(|at| term.subsumes(&at.description)).collect();
        assert_eq!(subsumed, expected, "{term}");
        assert_eq!(crate::term(&term.to_string()), *term);
        let members = fortalice_alloc::query(&data, &Theory::default().compile(term)).unwrap();
        assert!(members.iter().map(|x| x.index()).eq((0..expected.len()).filter(|&i| expected[i])), "{term}");
    };
    for _ in 0..600 {
        let ((a, in_a), (b, in_b)) = (some_times(&mut random), some_times(&mut random));
        check(&a, &in_a);
        let either: Vec<_> = in_a.iter().zip(&in_b).map(|(a, b)| a | b).collect();
        check(&a.least_common_subsumer(&b), &either);
        assert_eq!(a.subsumes(&b), either == in_a, "{a} | {b}");
        assert_eq!(a == b, in_a == in_b, "{a} | {b}");
        let [usually_a, usually_b] = [&a, &b].map(|inner| term(&format!("usually ({inner})")));
        assert_eq!(usually_a.subsumes(&usually_b), either == in_a, "{a} | {b}");
    }
}

fn examples(positives: &[u32], negatives: &[u32]) -> Document {
    let line = |label, at: &u32| format!("{label} {at}: t value {}\n", clock(*at));
    let positives = positives.iter().map(|at| line("positive", at));
    document(&positives.chain(negatives.iter().map(|at| line("negative", at))).collect::<String>())
}

#[test]
fn one_range_is_learned_wherever_it_lies_on_the_clock() {
    for start in half_hours() {
        let end = start + 2 * HOUR;
        let file = examples(&[start + 40 * 60, end, start, start + 90 * 60], &[start + 5 * HOUR, start + 21 * HOUR]);
        assert_eq!(learn(&file.theory, &file).terms, [term(&range(start, end))]);
    }
}

#[test]
fn a_model_holds_the_range_round_midnight() {
    let file = examples(&[23 * HOUR, 23 * HOUR + 40 * 60, HOUR / 2, HOUR], &[4 * HOUR, 20 * HOUR]);
    let (data, positive) = (file.to_dataset().unwrap(), Label::new(0).unwrap());
    for instances in [None, Some(&file.instances[..])] {
        let mut settings = Settings::default();
        run_elena(&data, &file.theory, instances, &mut settings, &mut |_| true).unwrap();
        let learned = fortalice_alloc::learn(&data, &settings, &mut |_| true).unwrap();
        let model = Model::load(&learned.model).unwrap();
        let night = Expression::Data("t".into(), DataRange::Time { from: 23 * HOUR, to: HOUR });
        assert_eq!(definition(&model, positive), night);
        for &(example, label) in data.examples() {
            assert_eq!(classify(&model, &data, &[example]).unwrap()[0].label, Some(label));
        }
    }
}

#[test]
fn a_long_day_is_one_range_when_the_night_is_negative() {
    let file = examples(&[7 * HOUR, 21 * HOUR], &[2 * HOUR]);
    assert_eq!(learn(&file.theory, &file).terms, [term(&range(7 * HOUR, 21 * HOUR))]);
}

#[test]
fn a_default_can_cross_midnight() {
    let night = range(22 * HOUR, HOUR);
    let file = document(&format!(
        "default: Tired -> {night}
         positive early: Tired and t value 19:00
         positive late: t value 00:30
         positive usual: t value 22:00
         negative noon: t value 12:00"
    ));
    let [early, late] = [0, 1].map(|index| file.theory.extend(&file.instances[index].description));
    assert!(term(&format!("excepted ({night})")).subsumes(&early) && late == file.instances[1].description);
    let learned = learn(&file.theory, &file).terms;
    assert!(learned.len() == 1 && term(&format!("usually ({night})")).subsumes(&learned[0]), "{learned:?}");
}

#[test]
fn the_times_of_fillers_prove_a_range_either_way_round() {
    let file = document("instance home: r value a and r value b\ninstance a: t value 06:00\ninstance b: t value 22:00");
    let data = file.to_dataset().unwrap();
    let home = &Elena::default().describe(&file.theory, &data, &[data.find_individual("home").unwrap()])[0];
    for (from, to, holds) in [(6, 22, true), (22, 6, true), (23, 6, false)] {
        assert_eq!(term(&format!("r only ({})", range(from * HOUR, to * HOUR))).subsumes(home), holds);
    }
}
