//! Fails each allocation in turn on the way from a theory's text to a model, as the C interface takes it.
//!
//! An allocation that cannot report failure aborts this test. `RUST_BACKTRACE=1` then shows where it is.

#[path = "classic/generate.rs"]
mod generate;
#[path = "syntax/random.rs"]
mod random;

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

use fortalice_alloc::classic::Theory;
use fortalice_alloc::internals::parse_theory;
use fortalice_alloc::syntax::Names;
use fortalice_alloc::{Axiom, Dataset, Error, Expression, Role, Settings, learn, run_elena, validation_examples};
use fortalice_core::{Fortification, Kind, Value};
use random::Random;

const WORKSPACE_BYTES: usize = 64 << 10;

thread_local! {
    /// How many allocations succeed before one fails.
    static COUNTDOWN: Cell<Option<usize>> = const { Cell::new(None) };
    static LIVE_BYTES: Cell<usize> = const { Cell::new(0) };
}

struct Failing;

#[global_allocator]
static HEAP: Failing = Failing;

// SAFETY: every block comes from the system's allocator and goes back to it, and null is a valid refusal.
unsafe impl GlobalAlloc for Failing {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        if COUNTDOWN.replace(COUNTDOWN.get().and_then(|left| left.checked_sub(1))) == Some(0) {
            return std::ptr::null_mut();
        }
        LIVE_BYTES.set(LIVE_BYTES.get().wrapping_add(layout.size()));
        // SAFETY: the caller's promise about the layout is the one that the system's allocator needs.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        LIVE_BYTES.set(LIVE_BYTES.get().wrapping_sub(layout.size()));
        // SAFETY: the caller passes a block from `alloc`, with its layout.
        unsafe { System.dealloc(block, layout) }
    }
}

/// Runs the task with its first allocation failing, then its second, until it needs no more. Returns what it then gave.
fn sweep<T>(data: &Dataset, mut task: impl FnMut(&mut Dataset) -> Result<T, Error>) -> T {
    let mut granted = 0;
    loop {
        let (before, mut copy) = (LIVE_BYTES.get(), data.clone());
        COUNTDOWN.set(Some(granted));
        let outcome = task(&mut copy);
        if COUNTDOWN.take().is_some() {
            assert!(granted > 0);
            return outcome.unwrap();
        }
        drop(copy);
        assert!(matches!(outcome, Err(Error::OutOfMemory(_))), "allocation {granted} failed unnoticed");
        assert_eq!(LIVE_BYTES.get(), before, "allocation {granted} failed and something leaked");
        granted += 1;
    }
}

fn problem(random: &mut Random) -> Dataset {
    let (mut data, everyone) = generate::world(random);
    let labels = ["yes", "no"].map(|name| data.label(name).unwrap());
    everyone.iter().zip([0, 0, 1, 0]).for_each(|(&x, label)| data.add_example(x, labels[label]).unwrap());
    let twice = data.declare("http://example.org/#twice", Kind::Number).unwrap();
    data.declare("http://example.com/#twice", Kind::Number).unwrap();
    [1.0, 2.0].into_iter().for_each(|number| data.assert(everyone[0], twice, Value::Number(number)).unwrap());
    data.add_axiom(Axiom::SubRole(Role { name: "r".into(), inverse: true }, "s".into()));
    data.add_axiom(Axiom::SubProperty("x".into(), "y".into()));
    data.add_axiom(Axiom::SubClass(!Expression::Class("D".into()), "D".into()));
    data
}

#[test]
fn learning_reports_each_failure_and_otherwise_gives_the_usual_model() {
    let mut random = Random(31);
    for round in 0..8 {
        let data = problem(&mut random);
        let names = Names::from(&data);
        let mut texts = std::iter::repeat_with(|| generate::theory(&mut random, 1).0);
        let text = texts.find(|text| Theory::parse(text, Some(&names)).is_ok()).unwrap();
        let mut start = Settings::default();
        (start.memory, start.options.max_concepts) = (Some(WORKSPACE_BYTES), 200);
        start.options.fortification = [Fortification::None, Fortification::Validation][round % 2];
        let run = |data: &mut Dataset, theory: Theory| {
            let mut settings = start.clone();
            data.add_theory(&theory)?;
            run_elena(data, &theory, None, &mut settings, &mut |_| true)?;
            Ok((learn(data, &settings, &mut |_| true)?.model, settings))
        };
        let (model, settings) = sweep(&data, |data| run(data, parse_theory(&text, data)?.unwrap()));
        assert_eq!(model, run(&mut data.clone(), Theory::parse(&text, Some(&names)).unwrap()).unwrap().0, "{text}");
        assert!(round % 2 == 0 || settings.aside == validation_examples(data.examples(), settings.options.seed));
    }
}

#[test]
fn reading_a_theory_reports_each_failure() {
    let mut random = Random(32);
    let data = problem(&mut random);
    let chosen = [
        r#"default: 'A' -> w some {"\u{e9}", "10:00"} and f only xsd:boolean and inverse r exactly 2"#,
        "default: A -> x some (double[>= 1] or {0})",
        "default: Aa bb -> A",
        "default: twice > 1 -> A",
        "default: x -> A",
        "default: A -> a",
        "default: A -> t value true",
        "default: A -> x value 1^^xsd:date",
        "default: A -> w value \"open",
        "default: A -> r min 2 and $",
        "incoherent: usually A or B",
        "positive a: A",
    ];
    let generated = (0..40).map(|_| generate::theory(&mut random, 2).0);
    for text in chosen.map(String::from).into_iter().chain(generated) {
        let read = sweep(&data, |data| parse_theory(&text, data));
        assert_eq!(read, Theory::parse(&text, Some(&Names::from(&data))));
    }
}
