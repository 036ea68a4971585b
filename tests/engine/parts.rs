//! A program that leaves parts out gets the same answers, or an error that names what it lacks.

use fortalice_core::{
    Algorithm, Axiom, Capacity, Error, Fortification, Kind, KnowledgeBase, Learner, Model, Multiclass, Need,
    Observation, Options, Part, Role, Search, Term, Value,
};
use fortalice_tests::dice::Dice;

const ROWS: u32 = 120;

/// A table of three labels, or two for normal-only learning. It may also have a role, and an axiom that a rule needs.
fn learn(options: &Options, [has_role, has_axiom]: [bool; 2], parts: Option<&[&Part]>) -> Result<Vec<u8>, Error> {
    let mut capacity = Capacity::default();
    (capacity.individuals, capacity.values, capacity.links, capacity.labels) = (ROWS, 2 * ROWS, ROWS, 3);
    (capacity.classes, capacity.roles, capacity.properties) = (2, 1, 2);
    (capacity.name_bytes, capacity.axioms, capacity.concepts) = (64, 1, 8);
    let mut facts = vec![0; KnowledgeBase::bytes(&capacity)];
    let mut base = KnowledgeBase::new(&mut facts, &capacity)?;
    let (x, y) = (base.declare("x", Kind::Number)?, base.declare("y", Kind::Number)?);
    let (marked, kind) = (base.declare("Marked", Kind::Class)?, base.declare("Kind", Kind::Class)?);
    let role = has_role.then(|| base.declare("next", Kind::Role)).transpose()?;
    let names = &["a", "b", "c"][..if options.algorithm == Algorithm::NormalOnly { 2 } else { 3 }];
    let labels = names.iter().map(|name| base.label(name)).collect::<Result<Vec<_>, _>>()?;
    if has_axiom {
        let term = match role {
            Some(predicate) => Term::Exists(Role { predicate, inverse: false }, base.concept(Term::Top)?),
            None => Term::Class(marked),
        };
        let body = base.concept(term)?;
        base.add_axiom(Axiom::SubClass(body, kind))?;
        base.ignore(marked)?;
    }
    let dice = &mut Dice::seeded(1);
    for _ in 0..ROWS {
        let (row, [a, b], is_special) = (base.add_individual()?, [dice.below(20), dice.below(20)], dice.one_in(4));
        base.assert(row, x, Value::Number(a as f64))?;
        base.assert(row, y, Value::Number(b as f64))?;
        if is_special {
            let (predicate, value) = role.map_or((marked, Value::Member), |role| (role, Value::Link(row)));
            base.assert(row, predicate, value)?;
        }
        base.add_example(row, labels[if is_special { labels.len() - 1 } else { usize::from(a > 12 && b > 5) }])?;
    }
    let mut buffer = vec![0; 1 << 17];
    let mut learner = match parts {
        Some(parts) => Learner::with_parts(&mut base, &mut buffer, options, parts)?,
        None => Learner::new(&mut base, &mut buffer, options)?,
    };
    while learner.step(1000)?.finished.is_none() {}
    let mut model = vec![0; learner.model_bytes()?];
    learner.write_model(&mut model)?;
    Ok(model)
}

#[test]
fn the_parts_that_are_needed_give_the_same_model_and_none_can_be_left_out() {
    let learners = [
        (Algorithm::Auto, Search::Rounds, Part::AUTO),
        (Algorithm::ParcelEx, Search::Rounds, Part::PARCEL_EX),
        (Algorithm::Parcel, Search::Rounds, Part::PARCEL),
        (Algorithm::ParcelEx, Search::Tree, Part::TREE),
        (Algorithm::Parcel, Search::Tree, Part::TREE),
        (Algorithm::Celoe, Search::Rounds, Part::CELOE),
        (Algorithm::NormalOnly, Search::Rounds, Part::NORMAL_ONLY),
    ];
    for ((algorithm, search, learner), choice) in
        learners.into_iter().flat_map(|one| (0..32).map(move |choice| (one, choice)))
    {
        let [has_role, has_axiom, simplifies, ranks, has_list] = [1, 2, 4, 8, 16].map(|bit| choice & bit != 0);
        let mut options = Options::default();
        (options.algorithm, options.search, options.simplify, options.max_concepts) =
            (algorithm, search, simplifies, 4000);
        options.fortification = if ranks { Fortification::Validation } else { Fortification::Auto };
        options.multiclass = if has_list { Multiclass::Mrl } else { Multiclass::Auto };
        let all = [
            (true, learner, Need::Learner),
            (has_role, Part::ROLES, Need::Roles),
            (has_role && algorithm == Algorithm::Auto, Part::AUTO_ROLES, Need::Roles),
            (has_list, Part::MULTICLASS, Need::Multiclass),
            (has_axiom, Part::AXIOMS, Need::Axioms),
            (simplifies, Part::SIMPLIFIER, Need::Simplifier),
            (ranks, Part::RANKING, Need::Ranking),
        ];
        let without = |left_out| {
            let places = (0..all.len()).filter(|&place| all[place].0 && Some(place) != left_out);
            let parts: Vec<_> = places.map(|place| all[place].1).collect();
            learn(&options, [has_role, has_axiom], Some(&parts))
        };
        assert_eq!(without(None).unwrap(), learn(&options, [has_role, has_axiom], None).unwrap(), "{options:?}");
        for (place, &(_, _, need)) in all.iter().enumerate().filter(|(_, one)| one.0) {
            assert_eq!(without(Some(place)), Err(Error::Needs(need)), "{options:?}");
        }
    }
}

#[test]
fn an_observation_of_one_row_answers_as_any_other_or_refuses_the_model() {
    let cases = [
        (Algorithm::Auto, Multiclass::Auto, [false, false], None),
        (Algorithm::ParcelEx, Multiclass::Auto, [false, false], None),
        (Algorithm::NormalOnly, Multiclass::Auto, [false, false], None),
        (Algorithm::Auto, Multiclass::Mrsu, [false, false], Some(Need::Multiclass)),
        (Algorithm::Auto, Multiclass::Auto, [true, false], Some(Need::Roles)),
        (Algorithm::Auto, Multiclass::Auto, [false, true], Some(Need::Axioms)),
    ];
    for (algorithm, multiclass, shape, need) in cases {
        let mut options = Options::default();
        (options.algorithm, options.multiclass) = (algorithm, multiclass);
        let bytes = learn(&options, shape, None).unwrap();
        let model = Model::load(&bytes).unwrap();
        let (mut small, mut large) = (vec![0xa5; Observation::bytes(&model, 1, 0)], vec![0; 1024]);
        assert!(Observation::for_row(&model, &mut small[1..]).is_err());
        let mut row = match Observation::for_row(&model, &mut small) {
            Ok(row) if need.is_none() => row,
            outcome => {
                assert_eq!(outcome.err(), need.map(Error::Needs));
                continue;
            }
        };
        let (mut general, dice) = (Observation::new(&model, &mut large, 1, 0).unwrap(), &mut Dice::seeded(2));
        for _ in 0..500 {
            let known = [Value::Number(dice.below(20) as f64), Value::Number(dice.below(20) as f64), Value::Member];
            let values = known.map(|value| dice.pick(&[Some(value), Some(value), Some(Value::Unknown), None]));
            let [own, other] = [&mut row, &mut general].map(|observation| {
                let subject = observation.set_row(values).unwrap();
                (observation.explain(subject), observation.probability(model.default_label()))
            });
            assert_eq!(own, other, "{values:?}");
        }
    }
}

#[test]
fn the_least_size_for_a_capacity_serves_every_table_within_it() {
    let kinds =
        [(Kind::Number, Value::Number(1.0)), (Kind::Time, Value::Time(1)), (Kind::Boolean, Value::Boolean(true))];
    for (rows, (kind, value)) in (2..300).flat_map(|rows| kinds.map(|kind| (rows, kind))) {
        let mut capacity = Capacity::default();
        (capacity.individuals, capacity.values, capacity.properties) = (rows, 3 * rows, 3);
        (capacity.labels, capacity.name_bytes) = (2, 8);
        let mut facts = vec![0; KnowledgeBase::bytes(&capacity)];
        let mut base = KnowledgeBase::new(&mut facts, &capacity).unwrap();
        let columns = ["x", "y", "z"].map(|name| base.declare(name, kind).unwrap());
        let labels = ["a", "b"].map(|name| base.label(name).unwrap());
        for label in labels.into_iter().cycle().take(rows as usize) {
            let row = base.add_individual().unwrap();
            columns.iter().for_each(|&column| base.assert(row, column, value).unwrap());
            base.add_example(row, label).unwrap();
        }
        let mut buffer = vec![0; Learner::least_bytes(&capacity)];
        assert_eq!(Learner::new(&mut base, &mut buffer, &Options::default()).err(), None, "{rows} rows of {kind:?}");
    }
}
