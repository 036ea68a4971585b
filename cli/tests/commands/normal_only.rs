//! Normal-only learning, on simulated tables.

use fortalice_alloc::{Dataset, Settings, classify, learn};
use fortalice_core::internals::mix;
use fortalice_core::{Algorithm, Individual, Kind, Label, Method, Model, Value};

use crate::Desk;

struct Dice(u64);

impl Dice {
    fn seeded(seed: u64) -> Self {
        Self(mix(seed))
    }

    fn uniform(&mut self) -> f64 {
        self.0 = self.0.wrapping_add(1);
        ((mix(self.0) >> 11) as f64 + 0.5) / (1u64 << 53) as f64
    }

    fn normal(&mut self, mean: f64, deviation: f64) -> f64 {
        mean + deviation * (-2.0 * self.uniform().ln()).sqrt() * (std::f64::consts::TAU * self.uniform()).cos()
    }

    fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[(self.uniform() * items.len() as f64) as usize]
    }
}

type Row<'r> = &'r dyn Fn(&mut Dice) -> String;

fn rows(seed: u64, count: usize, row: Row<'_>) -> String {
    let dice = &mut Dice::seeded(seed);
    (0..count).map(|_| row(dice) + "\n").collect()
}

fn cells(count: usize, mut cell: impl FnMut(usize) -> f64) -> String {
    (0..count).map(|column| format!("{:.3}", cell(column))).collect::<Vec<_>>().join(",")
}

/// A model, learned from a table with this header.
struct Learned<'h> {
    desk: Desk,
    header: &'h str,
    report: serde_json::Value,
}

impl<'h> Learned<'h> {
    fn from(header: &'h str, rows: &str, options: &[&str]) -> Self {
        let desk = Desk::new();
        desk.write("in.csv", &format!("{header}\n{rows}"));
        let report = desk.json(&[&["learn", "in.csv", "--normal-only", "-o", "model"], options].concat()).remove(0);
        Self { desk, header, report }
    }

    /// The share of the rows that it calls abnormal.
    fn alarms(&self, rows: &str) -> f64 {
        self.desk.write("new.csv", &format!("{}\n{rows}", self.header));
        let labels = self.desk.labels("model", "new.csv");
        labels.iter().filter(|label| *label == "abnormal").count() as f64 / labels.len() as f64
    }

    #[track_caller]
    fn parts(&self, normal: &str, abnormal: &str) {
        assert_eq!([normal, abnormal].map(|rows| self.alarms(rows)), [0.0, 1.0], "{}", self.report["rules"]);
    }
}

#[test]
fn false_alarms_are_within_a_factor_of_two_of_those_asked_for() {
    let tables: [(&str, Row<'_>); 5] = [
        ("a", &|dice| cells(1, |_| dice.normal(0.0, 1.0))),
        ("a,b,c", &|dice| cells(3, |_| dice.normal(0.0, 1.0).exp())),
        ("a,b,c,d,e,f,g,h", &|dice| {
            let shared = dice.normal(0.0, 1.0);
            cells(8, |_| dice.normal(shared, 0.5))
        }),
        ("a,b,c,d,e,f", &|dice| cells(6, |_| (-2.0 * dice.uniform().ln()).floor())),
        ("a,b,c,d,e,f", &|dice| {
            [(); 6].map(|()| ["red", "green", "blue", "grey"][(dice.uniform().powi(4) * 3.5) as usize]).join(",")
        }),
    ];
    for (table, (header, row)) in tables.into_iter().enumerate() {
        for (option, share) in [("1%", 0.01), ("5%", 0.05), ("20%", 0.2)] {
            let alarms = |seed| {
                Learned::from(header, &rows(seed, 500, row), &["--false-alarms", option]).alarms(&rows(99, 2000, row))
            };
            let mean = (0..5).map(alarms).sum::<f64>() / 5.0;
            assert!((share / 2.0..share * 2.0).contains(&mean), "table {table} at {option}: {mean}");
        }
    }
}

#[test]
fn strays_do_not_stretch_a_range() {
    for (seed, (count, strays)) in
        [(40, "0\n"), (1000, "0\n0\n0\n"), (100, "-999\n"), (300, "1\n"), (500, "0\n6553\n")].into_iter().enumerate()
    {
        let pulses = rows(seed as u64, count, &|dice| format!("{:.0}", dice.normal(70.0, 6.0)));
        for share in ["1%", "5%"] {
            let learned = Learned::from("pulse", &(pulses.clone() + strays), &["--false-alarms", share]);
            learned.parts("65\n70\n75\n", "0\n20\n160\n");
        }
    }
}

#[test]
fn a_stray_zero_leaves_a_routine_its_lower_bound() {
    let showers = rows(1, 40, &|dice| format!("07:{:02.0},{:.1}", dice.uniform() * 59.0, dice.normal(12.0, 2.0)));
    Learned::from("start,minutes", &(showers + "07:10,0\n"), &[]).parts("07:30,11\n", "07:30,1\n03:00,11\n");
}

#[test]
fn modes_leave_gaps() {
    let watts = |dice: &mut Dice| {
        let mode = dice.pick(&[2.0, 2.0, 90.0, 90.0, 400.0]);
        format!("{:.1}", dice.normal(mode, mode / 20.0))
    };
    for extra in ["", "45\n", "9999\n-9999\n"] {
        Learned::from("watts", &(rows(1, 400, &watts) + extra), &[]).parts("2\n90\n400\n", "30\n60\n250\n");
    }
    let logged = rows(2, 100, &|dice| format!("{:02.0}:30,{}", dice.uniform() * 23.0, watts(dice)));
    Learned::from("time,watts", &logged, &[]).parts("12:00,2\n12:00,90\n", "12:00,45\n");
}

#[test]
fn simple_data_gets_a_short_definition() {
    for seed in 0..10 {
        let report = Learned::from("a,b,c", &rows(seed, 300, &|dice| cells(3, |_| dice.normal(9.0, 1.0))), &[]).report;
        assert_eq!((&report["method"], &report["length"]), (&"definition".into(), &5.into()), "{}", report["rules"]);
    }
}

#[test]
fn values_and_pairs_never_seen_are_abnormal() {
    let entries = rows(1, 200, &|dice| dice.pick(&["front,staff", "front,guest", "back,staff"]).into());
    Learned::from("door,badge", &entries, &[]).parts(&entries, "roof,staff\nfront,stolen\nback,guest\n");
}

#[test]
fn numbers_that_go_together_may_not_part() {
    let people = rows(1, 500, &|dice| {
        let height = dice.normal(170.0, 10.0);
        format!("{height:.0},{:.0}", dice.normal(height - 100.0, 4.0))
    });
    Learned::from("height,weight", &people, &[]).parts("158,58\n170,70\n182,82\n", "158,82\n182,58\n");
}

#[test]
fn many_mild_signs_are_abnormal_and_one_is_not() {
    let learned = Learned::from("a,b,c,d,e,f", &rows(1, 600, &|dice| cells(6, |_| dice.normal(0.0, 1.0))), &[]);
    learned.parts("0,0,0,0,0,0\n2,0,0,0,0,0\n0,0,0,0,0,-2\n", "2,2,2,2,2,2\n9,0,0,0,0,0\n");
    assert_eq!(learned.report["method"], "points");
}

#[test]
fn a_scorecard_leads_with_what_the_normal_rule_lacks() {
    let log = rows(1, 600, &|dice| cells(6, |_| dice.normal(0.0, 1.0)));
    let Learned { desk, header, .. } = Learned::from("a,b,c,d,e,f", &log, &[]);
    desk.write("new.csv", &format!("{header}\n0,,0,0,0,0\n2,9,0,0,0,0\nunknown,9,0,0,0,0\n2,2,2,2,2,2\n0,0,0,0,0,0\n"));
    let answers = desk.json(&["classify", "model", "new.csv", "--explain"]);
    let leads = answers.iter().map(|answer| answer["explanation"].as_str().unwrap().split(';').next().unwrap());
    let leads: Vec<_> = leads.collect();
    assert!(leads[..3].iter().all(|lead| lead.contains("comes nearest, but needs: b is from")), "{leads:?}");
    assert!(leads[3].starts_with("for: abnormal") && leads[4].starts_with("for: normal"), "{leads:?}");
    let card = desk.text(&["inspect", "model"]);
    assert!(card.contains("Covers") && !card.contains("Right") && !card.contains(" 0 of "), "{card}");
}

#[test]
fn a_short_log_gets_whole_bounds_and_exceptions_for_categories() {
    let entries = rows(1, 200, &|dice| {
        let entry = dice.pick(&["front,staff", "front,guest", "back,staff"]);
        format!("{entry},{:.0},{:02.0}:30", 3.0 + dice.uniform() * 17.0, 8.0 + dice.uniform() * 9.0)
    });
    let learned = Learned::from("door,badge,people,time", &entries, &[]);
    learned.parts(&entries, "back,guest,10,12:00\n");
    assert!(!learned.report["rules"].to_string().contains('.'), "{}", learned.report["rules"]);
}

#[test]
fn a_short_log_raises_more_alarms_when_asked() {
    let shower = |dice: &mut Dice| format!("07:{:02.0},{:.1}", dice.uniform() * 59.0, dice.normal(12.0, 2.0));
    for (option, shares) in [("5%", 0.0..0.05), ("20%", 0.1..0.25), ("50%", 0.25..0.55)] {
        let learned = Learned::from("start,minutes", &rows(1, 200, &shower), &["--false-alarms", option]);
        let alarms = learned.alarms(&rows(2, 1000, &shower));
        assert!(shares.contains(&alarms), "{option}: {alarms}");
    }
}

#[test]
fn a_split_keeps_to_max_rules() {
    let log = rows(1, 300, &|dice| {
        let (device, watts) = dice.pick(&[("lamp", 8.0), ("screen", 100.0), ("kettle", 2000.0)]);
        format!("{device},{:.1}", dice.normal(watts, watts / 20.0))
    });
    for (most, rules) in [("1", 1), ("2", 1), ("3", 3)] {
        let learned = Learned::from("device,watts", &log, &["--max-rules", most]);
        assert_eq!(learned.report["rules"].as_array().unwrap().len(), rules);
        assert!(learned.alarms(&log) < 0.1, "{most}: {}", learned.report["rules"]);
    }
}

#[test]
fn each_group_is_judged_by_its_own_signs() {
    let machine = |dice: &mut Dice, name: &str| {
        format!("{name},{}", cells(5, |_| dice.normal(if name == "pump" { 50.0 } else { 10.0 }, 1.0)))
    };
    let alarms = [1, 2, 3, 4, 5, 6].map(|seed| {
        let log = rows(seed, 900, &|dice| machine(dice, "fan")) + &rows(seed + 1, 100, &|dice| machine(dice, "pump"));
        let learned = Learned::from("machine,a,b,c,d,e", &log, &[]);
        learned.parts("fan,10,10,10,10,10\n", "fan,50,50,50,50,50\npump,52,52,52,52,52\n");
        learned.alarms(&rows(99, 500, &|dice| machine(dice, "pump")))
    });
    assert!(alarms.iter().sum::<f64>() / 6.0 < 0.1, "{alarms:?}");
}

#[test]
fn little_memory_costs_detail_and_raises_no_more_alarms() {
    let row = |dice: &mut Dice| {
        let group = dice.pick(&[1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16]);
        format!("g{group},{}", cells(8, |_| dice.normal(f64::from(group) * 10.0, 1.0)))
    };
    let (header, log, desk) = ("group,a,b,c,d,e,f,g,h", rows(1, 800, &row), Desk::new());
    desk.write("in.csv", &format!("{header}\n{log}"));
    let refusal = desk.run(&["learn", "in.csv", "--normal-only", "--memory", "1KiB"]).stderr;
    let refusal = String::from_utf8(refusal).unwrap();
    let least: usize = refusal.split("at least ").nth(1).unwrap().split(' ').next().unwrap().parse().unwrap();
    for spare in [0, 2000, 10_000, 40_000] {
        let learned = Learned::from(header, &log, &["--memory", &(least + spare).to_string()]);
        assert_eq!(learned.report["stop_reason"], "memory");
        assert!(learned.alarms(&rows(2, 1000, &row)) < 0.1, "{spare}: {}", learned.report["rules"]);
        assert_eq!(learned.alarms("g1,900,900,900,900,900,900,900,900\n"), 1.0, "{spare}");
    }
}

#[test]
fn examples_set_aside_and_abnormal_ones_hold_among_many_columns() {
    let (mut dataset, dice) = (Dataset::new(), &mut Dice::seeded(1));
    let columns = ["a", "b", "c", "d", "e"].map(|name| dataset.declare(name, Kind::Number).unwrap());
    let labels = ["normal", "abnormal"].map(|name| dataset.label(name).unwrap());
    let mut add = |label: Label, numbers: [f64; 5]| {
        let row = dataset.anonymous_individual().unwrap();
        columns.into_iter().zip(numbers).for_each(|(of, own)| dataset.assert(row, of, Value::Number(own)).unwrap());
        (row, label)
    };
    let ordinary: Vec<_> = (0..200).map(|_| add(labels[0], [(); 5].map(|()| dice.normal(10.0, 1.0)))).collect();
    let (aside, marked) = (add(labels[0], [20.0; 5]), add(labels[1], [11.5, 8.5, 11.5, 8.5, 11.5]));
    for (example, label) in [aside, marked] {
        let mut settings = Settings::default();
        settings.options.algorithm = Algorithm::NormalOnly;
        settings.examples = Some([&ordinary[..], &[(example, label)]].concat());
        settings.aside = Vec::<Individual>::from_iter((label == labels[0]).then_some(example));
        let bytes = learn(&dataset, &settings, &mut |_| true).unwrap().model;
        let model = Model::load(&bytes).unwrap();
        let verdict = classify(&model, &dataset, &[example]).unwrap().remove(0);
        assert_eq!((model.method(), verdict.label), (Method::Definition, Some(label)));
    }
}

#[test]
fn extreme_numbers_give_a_model() {
    let extremes = [f64::MAX, f64::MIN, f64::MIN_POSITIVE, 5e-324, 0.0, 1e18, -1e300, 1.0];
    for seed in 0..20 {
        let row = |dice: &mut Dice| [(); 5].map(|()| format!("{:e}", dice.pick(&extremes[seed % 7..]))).join(",");
        let log = rows(seed as u64, 1 + seed * seed, &row);
        assert!(Learned::from("a,b,c,d,e", &log, &[]).alarms(&log) < 0.1, "seed {seed}");
    }
}

#[test]
fn a_useless_model_and_too_few_rows_get_warnings() {
    let warnings = |table: String, share: &str| {
        let desk = Desk::new();
        desk.write("in.csv", &table);
        let said = desk.run(&["learn", "in.csv", "--normal-only", "--false-alarms", share]).stderr;
        String::from_utf8(said).unwrap().lines().filter(|line| line.starts_with("warning:")).collect::<String>()
    };
    let switches = rows(1, 100, &|dice| dice.pick(&["true", "false"]).into());
    assert!(warnings(format!("on\n{switches}"), "5%").contains("accepts everything"));
    let times = format!("start\n{}", rows(1, 100, &|dice| format!("07:{:02.0}", dice.uniform() * 59.0)));
    assert!(warnings(times.clone(), "20%").contains("rejects 0 of 100 training rows, far fewer than the 20%"));
    assert_eq!(warnings(times, "5%"), "");
    let numbers = |count| format!("x\n{}", rows(1, count, &|dice| cells(1, |_| dice.uniform())));
    assert!(warnings(numbers(98), "1%").contains("give at least 99 rows, or --false-alarms 2%"));
    assert_eq!([warnings(numbers(99), "1%"), warnings(numbers(19), "5%")], ["", ""]);
}
