//! What a watcher reads while it runs: each line of the input as a JSON line, and as a payload on one of its topics.

#![no_main]

use fortalice_cli::input::live::{Line, News, Prefixes, Report, Topics, Word, parse_line};
use fortalice_cli::input::{Notes, parse_home};
use fortalice_fuzz::check_message;

const HOME: &str = r#"[sensors]
"binary_sensor.smoke" = { role = "hazard" }
door = { role = "exit", topic = "z/door", field = "contact" }
pendant = { role = "hazard", topic = "z/pendant", field = "action" }"#;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let home = parse_home(HOME.as_bytes(), &mut Notes::new()).unwrap();
    let [own, statestream, discovery] = ["own", "hub", "hub"].map(String::from);
    let mut topics = Topics::new(&home, &Prefixes { own, statestream, discovery }).unwrap();
    let names: Vec<String> = topics.subscriptions().map(|(topic, _)| topic.into()).collect();
    topics.settle();
    for line in bytes.split(|&byte| byte == b'\n') {
        match parse_line(line) {
            Ok(Line::State { entity, state, .. }) => [entity, state].iter().for_each(|text| check_state(text)),
            Ok(_) => {}
            Err(why) => check_message(why),
        }
        for (topic, is_retained) in names.iter().flat_map(|topic| [(topic, false), (topic, true)]) {
            for news in topics.read(topic, line, is_retained) {
                match news {
                    News::Sensor(_, Report::Found(state)) => check_state(&state),
                    News::Sensor(_, Report::State(state)) if !is_retained => check_state(&state),
                    News::Sensor(_, Report::State(_)) | News::Mark(_) | News::HomeAssistant(Word::Birth) => {
                        assert!(!is_retained, "{news:?}")
                    }
                    News::NoField(_, why) | News::Warning(why) => check_message(why),
                    _ => {}
                }
            }
        }
    }
});

fn check_state(text: &str) {
    assert!(text.chars().count() <= 255 && !text.contains(char::is_control), "{text:?}");
}
