//! Each shape of expression, as English.

use fortalice_alloc::Expression;
use fortalice_alloc::syntax::{Names, english, parse};
use fortalice_core::Kind;

fn names() -> Names {
    let columns = [("x", Kind::Number), ("start", Kind::Time), ("colour", Kind::Text), ("smoker", Kind::Boolean)];
    let roles = "hasChild activityHasDuration married isPartOf knows hasRoom houseHasRoom neverHasGuest".split(' ');
    let others = [("Male", Kind::Class), ("Nurse", Kind::Class), ("Activity", Kind::Class), ("hasFur", Kind::Boolean)];
    let numbers = ["hasDurationValue", "hasAge", "charge"].map(|name| (name, Kind::Number));
    let locals = roles.map(|role| (role, Kind::Role)).chain(others).chain(numbers);
    let iris: Vec<_> = locals.map(|(name, kind)| (format!("http://a.example/#{name}"), kind)).collect();
    Names::new(iris.iter().map(|(name, kind)| (name.as_str(), *kind)).chain(columns), ["ann", "bob"])
}

#[track_caller]
fn check(cases: &[(&str, &str)]) {
    let names = names();
    for (text, clause) in cases {
        assert_eq!(english(&parse(text, &names).unwrap(), &names), *clause, "{text}");
    }
}

#[test]
fn values_of_one_column_are_one_condition() {
    check(&[
        ("Thing and not colour value red", "colour is not red"),
        ("not (not colour value red)", "colour is red"),
        (
            "colour value red or smoker value true or colour value blue",
            "(colour is one of blue, red) or smoker is true",
        ),
        ("x > 1 and (colour value b or colour value a)", "x is over 1 and colour is one of a, b"),
        ("not (colour value a or colour value b)", "colour is none of a, b"),
        ("not colour value a and x < 2 and not colour value b", "colour is none of a, b and x is under 2"),
        ("not colour value a or not colour value b", "colour is not a or colour is not b"),
        ("x value 10 or x value 9", "x is one of 9, 10"),
        (r#"colour value "a, b" or colour value c"#, r#"colour is one of "a, b", c"#),
        (r#"colour value "one of us""#, r#"colour is "one of us""#),
        (r#"colour value "wet or dry\u{1b}""#, r#"colour is "wet or dry\u{1b}""#),
        ("colour some Literal and not x some Literal", "colour has a value and x has no value"),
    ]);
}

#[test]
fn a_negated_bound_admits_a_missing_value() {
    check(&[
        ("not x >= 5", "x is under 5 (or missing)"),
        ("not x >= 7 and not x < 3", "x is at least 3 but under 7 (or missing)"),
        ("Male and not x some double[>= 3, <= 7]", "it is Male and (x is under 3, over 7 or missing)"),
        ("not x value 3", "x is not 3"),
        ("not smoker value true", "smoker is false (or missing)"),
        (r#"not start <= "10:00""#, "start is after 10:00 (or missing)"),
        (r#"not start some (time[>= "22:00"] or time[<= "06:00"])"#, "start is outside 22:00 to 06:00 (or missing)"),
    ]);
}

#[test]
fn bounds_are_joined_only_where_there_is_one_value() {
    check(&[
        ("x >= 4.5 and Male and x <= 19.5", "x is from 4.5 to 19.5 and it is Male"),
        ("x >= 3 and not x >= 7", "x is at least 3 but under 7"),
        ("x >= 3 and x <= 3", "x is 3"),
        ("x >= 3 and not x value 5", "x is at least 3 and x is not 5"),
        ("Male and (x < 3 or x > 7)", "it is Male and (x is under 3 or over 7)"),
        (r#"start >= "07:00" and start <= "09:00""#, "start is from 07:00 to 09:00"),
        (r#"start some (time[>= "22:00"] or time[<= "06:00"])"#, "start is from 22:00 to 06:00"),
        ("charge >= 3 and charge <= 7", "charge is at least 3 and charge is at most 7"),
        ("not hasAge >= 5", "it has no age that is at least 5"),
        ("hasAge >= 5 and not hasFur value true", "its age is at least 5 and hasFur is not true"),
    ]);
}

#[test]
fn a_role_is_a_noun_where_its_name_has_one() {
    check(&[
        ("activityHasDuration some hasDurationValue some double[>= 4.5, <= 19.5]", "its duration is from 4.5 to 19.5"),
        ("not activityHasDuration some hasDurationValue > 4", "it has no duration that is over 4"),
        ("activityHasDuration min 2 hasDurationValue > 4", "it has at least 2 durations that are over 4"),
        ("activityHasDuration only hasDurationValue > 4", "it has no durations except those that are over 4"),
        ("hasChild some hasAge < 3", "it has a child whose age is under 3"),
        ("inverse hasChild some Male", "it is a child of something of type Male"),
        ("inverse hasChild min 2 Thing", "it is a child of at least 2 things"),
        ("married some hasChild some Thing", "it is married to something that has a child"),
        ("isPartOf only Male", "it is part of nothing except things of type Male"),
        ("neverHasGuest some Thing", "it has a neverHasGuest link"),
        ("knows min 2 Male", "it has at least 2 knows links to things of type Male"),
        ("not inverse knows some Thing", "it has no knows link from something"),
        ("hasRoom some Thing and houseHasRoom some Thing", "it has a hasRoom link and it has a houseHasRoom link"),
    ]);
}

#[test]
fn counts_and_only_keep_their_meaning() {
    check(&[
        ("hasChild only Male", "it has no children except those of type Male"),
        ("hasChild only not Male", "it has no child of type Male"),
        ("hasChild only Nothing", "it has no child"),
        ("not hasChild only Male", "it has a child that is not of type Male"),
        ("not hasChild min 3 Thing", "it has at most 2 children"),
        ("not hasChild max 1 hasChild some Thing", "it has at least 2 children that have a child"),
        ("hasChild exactly 1 Male", "it has exactly 1 child of type Male"),
        ("hasChild min 2 Thing and hasChild max 4 Thing", "it has 2 to 4 children"),
        ("not hasChild exactly 2 Thing", "it has at most 1 child or it has at least 3 children"),
        ("hasChild value bob or hasChild value ann", "it has a child that is one of ann, bob"),
        ("hasChild min 0 Male", "always"),
        ("hasChild some Nothing", "never"),
    ]);
}

#[test]
fn brackets_show_what_each_clause_is_about() {
    check(&[
        ("hasChild some charge > 1 and charge > 2", "(it has a child whose charge is over 1) and charge is over 2"),
        ("hasChild some (charge > 1 and Male)", "it has a child of type Male whose charge is over 1"),
        ("hasChild some (Nurse or charge > 1)", "it has a child (that is of type Nurse or whose charge is over 1)"),
        (
            "hasChild some not (Male and Nurse)",
            "it has a child (that is not of type Male or that is not of type Nurse)",
        ),
        ("Male and (Nurse or x > 1)", "it is Male and (it is Nurse or x is over 1)"),
        ("not (Male and Nurse)", "not (it is Male and it is Nurse)"),
    ]);
}

#[test]
fn a_default_is_spelled_out() {
    let default = Expression::Class(r#"usually leaves some xsd:time[<= "10:00:00"^^xsd:time]"#.into());
    assert_eq!(english(&default, &names()), "exceptions aside, (leaves is no later than 10:00)");
}
