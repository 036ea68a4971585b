use fortalice_alloc::{Expression, syntax};

use crate::{names, parse};

#[test]
fn other_spellings_mean_the_standard_form() {
    for (written, standard) in [
        ("x:Male that not <http://b.example/Room>", "Male and not <http://b.example/Room>"),
        ("owl:Thing or 'Male' and Nothing # why", "Thing or (Male and Nothing)"),
        ("inverse(married) some {ann}", "inverse married value ann"),
        ("married exactly 2", "married min 2 Thing and married max 2 Thing"),
        ("minutes>=4.5", "minutes some xsd:double[>= 4.5]"),
        ("minutes some integer[> 5, < \"7\"^^xsd:int]", "minutes some xsd:double[> 5, < 7]"),
        ("minutes = 1.5e+1f", "minutes value 15"),
        ("minutes only double[>= 1, < 2]", "not ((minutes some xsd:double[< 1]) or (minutes some xsd:double[>= 2]))"),
        ("minutes some (double[< 1] or {3})", "(minutes some xsd:double[< 1]) or minutes value 3"),
        ("minutes max 0", "not (minutes some rdfs:Literal)"),
        ("weekday only {true}", "not (weekday value false)"),
        ("season only {\"a\"}", "not (season some rdfs:Literal) or season value \"a\""),
        ("season value winter", "season value \"winter\""),
        ("'start time' < 9:30", "'start time' some xsd:time[<= \"09:29:59\"^^xsd:time]"),
        (
            "mixed value 3 or mixed value \"3\" or mixed value bob",
            "mixed value 3 or mixed value \"3\" or mixed value bob",
        ),
    ] {
        assert_eq!(syntax::manchester(&parse(written), &names()), standard);
    }
}

#[test]
fn errors_give_the_place_and_the_cause() {
    for (text, line, column, cause) in [
        ("Male and\r\n  Mael", 2, 3, "did you mean `Male`?"),
        ("Room", 1, 1, "ambiguous"),
        ("minutes", 1, 1, "is a property"),
        ("start time > 5", 1, 1, "single quotes"),
        ("married some ann", 1, 14, "it is an individual"),
        ("(Male", 1, 6, "expected `)`"),
        ("minutes value \"long\"", 1, 15, "expected a finite number"),
        ("minutes > 1e999", 1, 11, "expected a finite number"),
        ("season > 3", 1, 8, "neither numbers nor times"),
        ("'start time' >= \"25:00\"", 1, 17, "time of day"),
        ("'start time' some time[>= 22:00, <= 6:00]", 1, 19, "across midnight"),
        ("married min -1", 1, 13, "whole number"),
        ("season value \"é", 1, 14, "never closed"),
        ("", 1, 1, "found nothing"),
    ] {
        let error = syntax::parse(text, &names()).unwrap_err();
        assert!(error.message.contains(cause), "{text}: {error}");
        assert_eq!((error.line, error.column), (line, column), "{text}: {error}");
    }
}

#[test]
fn nesting_is_bounded() {
    let deepest = parse(&("married some ".repeat(Expression::DEPTH_LIMIT - 1) + "Male"));
    assert_eq!(parse(&syntax::manchester(&deepest, &names())), deepest);
    for (opening, times) in [("not ", Expression::DEPTH_LIMIT), ("(", 50_000), ("married exactly 1 ", 40)] {
        assert!(syntax::parse(&(opening.repeat(times) + "Male"), &names()).is_err());
    }
    assert!(syntax::parse(&format!("minutes some {}", "(".repeat(50_000)), &names()).is_err());
}
