//! Default knowledge through the command.

use crate::{Desk, data, example};

#[test]
fn the_papers_animals_give_two_disjuncts_with_defaults_and_four_without() {
    let Some(data) = data() else { return };
    let (desk, [known, new]) =
        (Desk::new(), ["animals", "new-animals"].map(|name| format!("{}/classic/{name}.classic", data.display())));
    for (flags, disjuncts, emu) in [(&[][..], 2, "positive"), (&["--no-defaults"], 4, "negative")] {
        let report = desk.json(&[&["learn", &known, "-o", "model"], flags].concat()).remove(0);
        assert_eq!(report["rules"].as_array().unwrap().len(), disjuncts);
        assert_eq!(desk.labels("model", &new), [emu, "negative"]);
    }
}

#[test]
fn a_model_without_its_terms_classifies_the_mornings_alike() {
    let (desk, held_out) = (Desk::new(), example("mornings-held-out.classic"));
    desk.text(&["learn", &example("mornings.classic"), "-o", "whole"]);
    desk.text(&["learn", &example("mornings.classic"), "-o", "bare", "--bare"]);
    let labels = desk.labels("whole", &held_out);
    assert!(labels.contains(&"positive".into()) && labels.contains(&"negative".into()));
    assert_eq!(desk.labels("bare", &held_out), labels);
    assert!(desk.text(&["inspect", "whole", "--format", "taxonomy"]).contains("usually Goes-out"));
    desk.refuses(&["inspect", "bare", "--format", "taxonomy"], 1, "holds no terms");
}

#[test]
fn every_learner_can_use_a_theory_on_a_table() {
    let desk = Desk::new();
    desk.write("theory.classic", "default: ill value true and resting value true -> leaves <= \"10:00\"\n");
    // A day is fine if she leaves by ten, or has the excuse that the theory knows.
    let row = |day: usize| {
        let (hour, ill, resting) = (7 + day % 7, day.is_multiple_of(3), day.is_multiple_of(2));
        format!("{hour:02}:00,{ill},{resting},{}\n", if hour <= 10 || ill && resting { "yes" } else { "no" })
    };
    desk.write("days.csv", &format!("leaves,ill,resting,class\n{}", (0..84).map(row).collect::<String>()));
    desk.write("new.csv", "leaves,ill,resting\n09:00,false,false\n15:00,true,true\n15:00,true,false\n");
    for learner in ["elena", "parcel-ex", "celoe"] {
        let learn = |flags: &[&str]| {
            desk.json(&[&["learn", "days.csv", "--theory", "theory.classic", "--learner", learner], flags].concat())
                .remove(0)
        };
        let (with, without) = (learn(&["-o", "model"]), learn(&["--no-defaults"]));
        assert!(
            with["length"] == 1 && with["rules"][0].as_str().unwrap().contains("usually") && without["length"] != 1,
            "{with} {without}"
        );
        assert_eq!(desk.labels("model", "new.csv"), ["yes", "yes", "no"], "{learner}");
    }
}

#[test]
fn attachments_of_format_1_are_still_read() {
    let (desk, sample) = (Desk::new(), |name: &str| example(&format!("../tests/samples/{name}-v1.model")));
    desk.write(
        "today.classic",
        "instance today: rises value \"07:30\" and Goes-out and Breakfast\ninstance lost: Radio\n",
    );
    assert_eq!(desk.labels(&sample("mornings"), "today.classic"), ["positive", "negative"]);
    assert!(desk.text(&["inspect", &sample("mornings"), "--format", "taxonomy"]).contains("usually Breakfast"));
    desk.write("today.csv", "room,minutes,start\nbedroom,480,2026-03-01 22:40\n");
    assert_eq!(desk.labels(&sample("activities-points"), "today.csv"), ["sleeping"]);
}

#[test]
fn inverse_roles_serve_on_observations_and_are_refused_in_descriptions() {
    let desk = Desk::new();
    desk.write("inverse.classic", "positive a: inverse visits min 1\nnegative b: Thing\n");
    desk.refuses(&["learn", "inverse.classic"], 1, "cannot use `inverse`");

    desk.write(
        "home.ttl",
        "@prefix : <http://example.org/#> .\n\
         :ann a :Person . :bob a :Person . :cat a :Person . :dan a :Person .\n\
         :eve :visits :cat, :dan .\n",
    );
    desk.write("theory.classic", "default: Person -> inverse visits min 1\n");
    desk.write(
        "lonely.conf",
        "prefixes = [ (\"ex\", \"http://example.org/#\") ]\nks.type = \"OWL File\"\nks.fileName = \"home.ttl\"\n\
         lp.positiveExamples = { \"ex:ann\", \"ex:bob\" }\nlp.negativeExamples = { \"ex:cat\", \"ex:dan\" }\n",
    );
    let learn = ["learn", "lonely.conf", "--learner", "elena", "--theory", "theory.classic", "-o", "m"];
    assert!(desk.text(&learn).contains("visits"));
    assert_eq!(desk.labels("m", "home.ttl")[..4], ["positive", "positive", "negative", "negative"]);
    desk.write("today.classic", "instance today: Person\n");
    desk.refuses(&["classify", "m", "today.classic"], 1, "cannot use `inverse`");
}

#[test]
fn bedtimes_give_one_range_round_midnight() {
    let desk = Desk::new();
    let nights = ["23:00", "23:40", "00:30", "01:00"].map(|bed| ("positive", bed));
    let rows = [&nights[..], &[("negative", "04:00"), ("negative", "20:00")]].concat();
    let lines = |line: fn(&str, &str) -> String| rows.iter().map(|(label, bed)| line(label, bed)).collect::<String>();
    desk.write("nights.csv", &format!("bed,class\n{}", lines(|label, bed| format!("{bed},{label}\n"))));
    desk.write("nights.classic", &lines(|label, bed| format!("{label} '{bed}': bed value {bed}\n")));
    desk.write("new.csv", "bed\n00:00\n12:00\n");
    desk.write("new.classic", "instance a: bed some (time[>= 23:30] or time[<= 00:10])\ninstance b: bed >= 22:00\n");
    for kind in ["csv", "classic"] {
        let text = desk.text(&["learn", &format!("nights.{kind}"), "--learner", "elena", "-o", "model"]);
        assert!(text.contains("positive if bed is from 23:00 to 01:00\n") && !text.contains(" 2. "), "{text}");
        assert_eq!(desk.labels("model", "new.csv"), ["positive", "negative"]);
        assert_eq!(desk.labels("model", "new.classic"), ["positive", "negative"]);
    }
}
