//! The calls that give facts and learn from them.

use std::ptr::null_mut;

use fortalice::*;

use crate::caller::{Caller, Of, zero};

pub unsafe fn call(c: &mut Caller<'_>) {
    // SAFETY: each handle is null or lies in a buffer that `c` keeps, and the other pointers are null or to live values.
    unsafe {
        let choice = c.dice.below(20);
        if choice == 0 {
            return open(c);
        }
        let (learner, id) = (c.handle(Of::Learner), &mut 0);
        let status = match choice {
            1 => fortalice_learner_declare(learner, c.name(), c.number(7), id),
            2 => fortalice_learner_declare_label(learner, c.name(), id),
            3 => fortalice_learner_declare_text(learner, c.name(), id),
            4 => fortalice_learner_ignore(learner, c.number(8)),
            5 | 6 => fortalice_learner_add_concept(learner, &term(c), id),
            7 | 8 => fortalice_learner_add_axiom(learner, c.number(8), c.number(10), c.number(8)),
            9 => fortalice_learner_add_individual(learner, id),
            10 => fortalice_learner_add_fact(learner, c.number(12), c.number(8), c.value()),
            11 => fortalice_learner_add_example(learner, c.number(12), c.number(3)),
            12 => fortalice_learner_set_aside(learner, c.number(12)),
            13 => fortalice_learner_begin(learner, &options(c)),
            14 | 15 => fortalice_learner_step(learner, c.number(200).saturating_mul(20), &mut zero()),
            16 => fortalice_learner_stop(learner),
            17 => fortalice_learner_end(learner),
            _ => {
                let (size, mut written) = (c.dice.pick(&[4096, 4096, 0, 100, 300]), 0);
                let bytes = c.buffer(size);
                let status = fortalice_learner_write_model(learner, bytes, size, &mut written);
                if status == Status::Ok {
                    c.model = std::slice::from_raw_parts(bytes.cast(), written).to_vec();
                    assert_eq!(fortalice_core::Model::load(&c.model).unwrap().bytes().len(), written);
                }
                status
            }
        };
        c.check(status);
    }
}

unsafe fn open(c: &mut Caller<'_>) {
    // SAFETY: the buffer is a new one of `size` bytes that `c` keeps, and the other pointers are to locals.
    unsafe {
        let mut room = |ample: u32| if c.dice.below(8) == 7 { c.number(4) } else { ample };
        let capacity = Capacity {
            size: size_of::<Capacity>() as u32,
            individuals: room(16),
            classes: room(4),
            roles: room(2),
            properties: room(5),
            labels: room(3),
            values: room(60),
            links: room(40),
            texts: room(4),
            name_bytes: room(100),
            axioms: room(8),
            concepts: room(24),
        };
        let (mut size, mut learner) = (0, null_mut());
        if !c.check(fortalice_learner_size(&capacity, &mut size)) || size > 1 << 20 {
            return;
        }
        size += c.dice.pick(&[0, 1, 500, 20_000]);
        let status = fortalice_learner_init(c.buffer(size), size, &capacity, &mut learner);
        assert_eq!(status, Status::Ok, "the stated size is not enough");
        c.keep(Of::Learner, status, learner);
        if c.dice.below(4) < 3 {
            fill(c, learner);
        }
    }
}

/// Gives a whole problem at once, which single calls would seldom add up to.
unsafe fn fill(c: &mut Caller<'_>, learner: *mut Learner) {
    // SAFETY: the learner was just made, and each name ends in a zero.
    unsafe {
        let id = &mut 0;
        for kind in 0..7 {
            c.check(fortalice_learner_declare(learner, [b'a' + kind as u8, 0].as_ptr().cast(), kind, id));
        }
        for name in [c"a", c"b", c"c"].into_iter().take(2 + c.dice.below(2)) {
            c.check(fortalice_learner_declare_label(learner, name.as_ptr(), id));
            c.check(fortalice_learner_declare_text(learner, name.as_ptr(), id));
        }
        for individual in 0..10 {
            c.check(fortalice_learner_add_individual(learner, id));
            let label = c.number(3);
            c.check(fortalice_learner_add_example(learner, individual, label));
            for (predicate, r#type) in (0..).zip([2, 2, 3, 4, 5, 6, 7]) {
                let integer = (c.dice.word() % 4) as u32;
                let value = Value { r#type, integer, number: integer.into() };
                if integer < 3 {
                    c.check(fortalice_learner_add_fact(learner, individual, predicate, value));
                }
            }
        }
    }
}

fn term(c: &mut Caller<'_>) -> Term {
    Term {
        constructor: c.number(13),
        predicate: c.number(8),
        inverse: c.number(2),
        count: c.number(4),
        first: c.number(10),
        second: c.number(10),
        low: c.value(),
        high: c.value(),
    }
}

unsafe fn options(c: &mut Caller<'_>) -> Options {
    // SAFETY: the options are all numbers.
    let mut options: Options = unsafe { zero() };
    // SAFETY: the size is that of `options`.
    assert_eq!(unsafe { fortalice_options_init(&mut options, size_of::<Options>()) }, Status::Ok);
    (options.algorithm, options.combination, options.reduction) = (c.number(6), c.number(3), c.number(2));
    (options.fortification, options.multiclass) = (c.number(6), c.number(5));
    (options.inverse_roles, options.simplify) = (c.number(2) as u8, c.number(2) as u8);
    (options.search, options.max_rules, options.balance) = (c.number(2), c.number(4), c.number(8) / 7);
    options.max_concepts = c.dice.pick(&[300, 0, 1, 2000]);
    match c.dice.below(8) {
        5 => options.noise = c.share(),
        6 => options.candidate_share = c.share(),
        7 => options.false_alarms = c.share(),
        _ => {}
    }
    options
}
