//! `watch --mqtt` with a real broker.

use std::process::Command;

use serde_json::{Value, json};

use crate::mosquitto::{Mosquitto, PASSWORD};
use crate::{Desk, HOME, Running, WATCH, brief, example, said};

/// A broker that has a retained state for each sensor, of which the fridge is open.
fn broker(home: &str) -> Option<Mosquitto> {
    let broker = Mosquitto::start(home, |_| "")?;
    [("hall", "off"), ("fridge", "on"), ("smoke", "off")]
        .into_iter()
        .for_each(|(name, state)| broker.stream(name, state));
    Some(broker)
}

fn lacks(status: &Value, words: &str) -> bool {
    status["not_judged"].to_string().contains(words)
}

fn is_hazard(alert: &Value) -> bool {
    alert["kind"] == "hazard" && alert["severity"] == "urgent"
}

#[test]
fn an_alert_goes_out_and_a_mark_comes_back() {
    let Some(mut broker) = broker(HOME) else { return };
    broker.publish_with("fortalice/mark", &["-r", "-m", r#"{"situation": 1, "mark": "normal"}"#]);
    let mut watcher = broker.watcher(&[]);
    let status = broker.status(|status| !lacks(status, "unavailable"));
    assert_eq!((&status["standing"], &status["last_sign_of_life"]), (&json!("unknown"), &Value::Null));
    assert_eq!(broker.heard().iter().filter(|line| line.contains("/config ")).count(), 8);

    broker.stream("fridge", "off");
    broker.status(|status| status["place"] == "kitchen" && status["last_sign_of_life"].is_string());
    broker.stream("smoke", "on");
    let alert = broker.next("alert", is_hazard);
    assert_eq!(watcher.out.wait_for("hazard"), alert.to_string());
    broker.status(|status| status["standing"] == "abnormal" && status["severity"] == "urgent");

    broker.stream("smoke", "off");
    broker.publish("fortalice/mark", &json!({"situation": alert["situation"], "mark": "abnormal"}).to_string());
    broker.status(|status| status["latest_alert"]["mark"] == "abnormal");
    broker.publish("fortalice/mark", r#"{"mark": "normal"}"#);
    broker.status(|status| status["situations"][0]["mark"] == "normal");
    broker.publish("fortalice/mark", r#"{"situation": 99, "mark": "normal"}"#);
    watcher.said.wait_for("situation 99 is not known");

    assert!(watcher.end("TERM"));
    broker.next("availability", |word| word == "offline");
    assert_eq!(brief(&broker.all("alert")), ["1 hazard urgent"]);
}

#[test]
fn a_killed_watcher_goes_on_and_hears_the_alarm_that_it_missed() {
    let Some(mut broker) = broker(&format!("{HOME}\"binary_sensor.leak\" = {{ role = \"hazard\" }}")) else { return };
    let mut watcher = broker.watcher(&[]);
    [("hall", "on"), ("smoke", "on")].into_iter().for_each(|(name, state)| broker.stream(name, state));
    broker.next("alert", is_hazard);
    broker.publish("fortalice/mark", r#"{"situation": 1, "mark": "abnormal"}"#);
    broker.publish("fortalice/holiday/set", "ON");
    let before = broker.status(|status| status["holiday"] == true && status["latest_alert"]["mark"] == "abnormal");
    watcher.end("KILL");
    broker.next("availability", |word| word == "offline");

    [("leak", "on"), ("leak", "off"), ("fridge", "off")]
        .into_iter()
        .for_each(|(name, state)| broker.stream(name, state));
    let _watcher = broker.watcher(&[]);
    assert_eq!(broker.next("alert", is_hazard)["entity"], "binary_sensor.leak");
    let after = broker.status(|status| status["situations"][1]["situation"] == 2);
    assert!(["holiday", "last_sign_of_life", "place"].iter().all(|&key| after[key] == before[key]), "{after}");
    assert_eq!(after["situations"][0]["mark"], "abnormal");
    assert_eq!(brief(&broker.all("alert")), ["1 hazard urgent", "2 hazard urgent"]);
}

#[test]
fn without_the_broker_it_is_blind_and_what_waited_is_sent_later() {
    let Some(mut broker) = Mosquitto::start(HOME, |desk| {
        desk.write("rights", "user hub\ntopic #\nuser watcher\ntopic deny fortalice/alert\ntopic #\n");
        "acl_file rights\n"
    }) else {
        return;
    };
    let mut watcher = broker.watcher(&[]);
    [("hall", "off"), ("fridge", "off"), ("smoke", "on"), ("smoke", "off")]
        .into_iter()
        .for_each(|(name, state)| broker.stream(name, state));
    broker.status(|status| {
        status["warnings"].to_string().contains("publish on fortalice/alert") && !lacks(status, "unavailable")
    });
    assert!(broker.all("alert").is_empty());
    broker.kill();
    watcher.said.wait_for("no connection to the broker");
    watcher.end("KILL");

    // It starts with no broker, and the one that comes has forgotten all.
    let watcher = broker.desk.start(&["--mqtt", &broker.url(), "--mqtt-password-file", "password"]);
    watcher.said.wait_for("no connection to the broker");
    crate::until(|| {
        std::fs::read_to_string(broker.desk.path("state/report.html"))
            .ok()
            .filter(|page| page.contains("no connection"))
    })
    .unwrap();
    broker.resume();
    watcher.said.wait_for("publish on fortalice/alert");
    broker.desk.write("rights", "user hub\ntopic #\nuser watcher\ntopic #\n");
    broker.kill();
    broker.resume();
    let alert = crate::until(|| {
        broker.all("alert").pop().or_else(|| {
            // The watcher may be back before the listener is, as it may be before Home Assistant.
            broker.publish("homeassistant/status", "online");
            None
        })
    });
    assert!(alert.is_some_and(|alert| is_hazard(&alert)) && watcher.out.all().is_empty());
}

#[test]
fn after_a_restart_of_the_broker_it_is_blind_until_the_hub_is_heard() {
    let Some(mut broker) = broker(HOME) else { return };
    let watcher = broker.watcher(&[]);
    broker.status(|status| !lacks(status, "unavailable"));
    broker.kill();
    watcher.said.wait_for("trying again");
    broker.resume();
    broker.next("availability", |word| word == "online");
    let status = broker.status(|status| status["headline"] == "The monitor cannot see the home");
    assert_eq!(status["awaited"].as_array().unwrap().len(), 3);
    broker.publish(
        "fortalice/states",
        r#"{"binary_sensor.hall": "on", "binary_sensor.fridge": "off", "binary_sensor.smoke": "off"}"#,
    );
    broker.status(|status| {
        !lacks(status, "unavailable") && status["awaited"] == json!([]) && status["last_sign_of_life"].is_null()
    });
    broker.stream("smoke", "on");
    broker.next("alert", is_hazard);

    broker.publish("homeassistant/status", "offline");
    broker.status(|status| lacks(status, "hub on homeassistant/status") && lacks(status, "binary_sensor.hall"));
    broker.publish("homeassistant/status", "online");
    assert_eq!(broker.next("alert", is_hazard)["situation"], 1);
    broker.status(|status| !lacks(status, "unavailable"));
}

#[test]
fn a_call_while_home_assistant_is_down_reaches_it_later_whatever_restarts() {
    let pendant = "pendant = { role = \"hazard\", topic = \"z/Fob\", field = \"action\", on_when = [\"emergency\"] }";
    let Some(mut broker) = broker(&format!("{HOME}{pendant}")) else { return };
    let mut watcher = broker.watcher(&[]);
    broker.publish("homeassistant/status", "offline");
    broker.publish("z/Fob", r#"{"action":"disarm"}"#);
    let status = broker.status(|status| lacks(status, "hub on homeassistant/status") && !lacks(status, "pendant"));
    assert!(status["latest_alert"].is_null());
    broker.publish("z/Fob", r#"{"action":"emergency"}"#);
    let alert = broker.next("alert", is_hazard);
    assert!(watcher.end("TERM"));

    // The retained states are as fresh as ever, though nothing streams them.
    let mut watcher = broker.watcher(&[]);
    broker.status(|status| lacks(status, "hub on homeassistant/status") && lacks(status, "binary_sensor.hall"));
    watcher.end("KILL");
    broker.publish_with("homeassistant/status", &["-r", "-m", "online"]);
    assert_eq!(broker.all("alert").len(), 1);
    let _watcher = broker.watcher(&[]);
    assert_eq!(broker.next("alert", is_hazard), alert);
}

#[test]
fn a_wrong_password_is_told_and_no_password_is_shown() {
    let Some(mut broker) = broker(HOME) else { return };
    let with = |broker: &Mosquitto, password: &str| {
        let mut command =
            broker.desk.command(&[&WATCH[..], &["--mqtt", &format!("127.0.0.1:{}", broker.port)]].concat());
        command.env("FORTALICE_MQTT_USERNAME", "watcher").env("FORTALICE_MQTT_PASSWORD", password);
        command
    };
    let output = with(&broker, "wrong horse").output().unwrap();
    assert!(output.status.code() == Some(1) && said(&output).contains("refused the user name or the password"));
    assert!(!said(&output).contains("horse") && broker.all("availability").is_empty());

    let mut watcher = Running::new(&mut with(&broker, PASSWORD));
    broker.next("availability", |word| word == "online");
    // Once it has been let in, a refusal may pass, as while Home Assistant's broker cannot ask Home Assistant.
    broker.desk.write("users", "");
    broker.reload();
    watcher.said.wait_for("refused the user name or the password; trying again");
    assert!(watcher.end("TERM") && !watcher.said.all().concat().contains("horse"));
    for file in std::fs::read_dir(broker.desk.path("state")).unwrap() {
        assert!(!String::from_utf8_lossy(&std::fs::read(file.unwrap().path()).unwrap()).contains("horse"));
    }
}

#[test]
fn an_address_that_is_refused_is_not_repeated() {
    let desk = Desk::new(HOME);
    for (options, status, words) in [
        (&["--mqtt", "mqtt://me:horse@127.0.0.1:1"][..], 2, "list of processes"),
        (&["--mqtt", "mqtt://127.0.0.1:1?password=horse"], 2, "--mqtt takes"),
        (&["--mqtt", "horse://127.0.0.1:1"], 2, "--mqtt takes"),
        (&["--mqtt", "mqtt://me@127.0.0.1:1", "--mqtt-password-file", "horse"], 1, "cannot be read"),
        (&["--mqtt", "mqtt://127.0.0.1:1", "--mqtt-ca", "home.toml"], 2, "mqtts://"),
        (&["--mqtt", "mqtts://127.0.0.1:1", "--mqtt-ca", "home.toml"], 1, "holds no certificate"),
        (&["--mqtt", "mqtt://127.0.0.1:1", "--replay"], 2, "cannot be used with"),
    ] {
        let output = desk.watch(options, "");
        assert!(output.status.code() == Some(status) && said(&output).contains(words), "{}", said(&output));
        assert!(!said(&output).contains("horse") && !desk.path("state").exists());
    }
}

#[test]
fn tls_takes_only_a_broker_that_the_authority_has_signed() {
    let certify = |desk: &Desk| {
        let leaf = "-CA ours.crt -CAkey ours.key -addext basicConstraints=CA:FALSE -addext subjectAltName=IP:127.0.0.1";
        for (name, more) in [("ours", ""), ("theirs", ""), ("broker", leaf)] {
            let args = format!(
                "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN={name} -keyout {name}.key -out {name}.crt {more}"
            );
            assert!(
                Command::new("openssl")
                    .current_dir(&desk.0)
                    .args(args.split_whitespace())
                    .output()
                    .unwrap()
                    .status
                    .success()
            );
        }
        "certfile broker.crt\nkeyfile broker.key\n"
    };
    let Some(mut broker) = Mosquitto::start(HOME, certify) else { return };
    let url = broker.url().replace("mqtt:", "mqtts:");
    let start =
        |authority| broker.desk.start(&["--mqtt", &url, "--mqtt-password-file", "password", "--mqtt-ca", authority]);
    start("theirs.crt").said.wait_for("TLS failed");
    assert!(broker.all("availability").is_empty());
    let _watcher = start("ours.crt");
    broker.next("availability", |word| word == "online");
    broker.stream("smoke", "on");
    broker.next("alert", is_hazard);
}

#[test]
fn zigbee2mqtt_is_followed_through_junk_and_floods() {
    let home = r#"[sensors]
        "Front door" = { role = "exit", room = "hall", topic = "zigbee2mqtt/Front door", field = "contact" }
        pendant = { role = "hazard", topic = "zigbee2mqtt/Pendant", field = "action" }"#;
    let Some(mut broker) = Mosquitto::start(home, |_| "") else { return };
    let (door, pendant) = ("zigbee2mqtt/Front door", "zigbee2mqtt/Pendant");
    for topic in ["zigbee2mqtt/bridge/state", "zigbee2mqtt/Front door/availability", "zigbee2mqtt/Pendant/availability"]
    {
        broker.publish_with(topic, &["-r", "-m", r#"{"state":"online"}"#]);
    }
    broker.desk.write("huge", vec![b' '; 20 << 20]);
    broker.publish_with(pendant, &["-r", "-f", "huge"]);
    let watcher = broker.watcher(&[]);
    broker.status(|status| !lacks(status, "unavailable"));

    broker.publish(door, r#"{"contact":true,"battery":91}"#);
    broker.publish(door, "{\"contact\":");
    broker.status(|status| lacks(status, "Front door") && status["last_sign_of_life"].is_null());
    broker.publish(door, r#"{"contact":false}"#);
    broker.status(|status| !lacks(status, "unavailable") && status["place"] == "out");
    broker.publish("zigbee2mqtt/Pendant/availability", r#"{"state":"offline"}"#);
    broker.status(|status| lacks(status, "pendant"));
    broker.publish("zigbee2mqtt/Pendant/availability", r#"{"state":"online"}"#);

    broker.publish_with(pendant, &["-f", "huge"]);
    broker.flood(door, &"{\"contact\":true}\njunk\n{\"contact\":false}\n".repeat(10_000));
    broker.publish(pendant, r#"{"action":"emergency"}"#);
    assert_eq!(broker.next("alert", is_hazard)["entity"], "pendant");
    let said = watcher.said.all();
    assert!(said.len() < 10 && !said.concat().contains("no connection"), "{said:#?}");
}

#[test]
fn with_a_history_it_judges_from_the_first_day() {
    let home = std::fs::read_to_string(Desk::simulated().path("home.toml")).unwrap();
    let Some(mut broker) = Mosquitto::start(&(home + "\"binary_sensor.leak\" = { role = \"hazard\" }"), |_| "") else {
        return;
    };
    let history = example("history.csv");
    assert!(
        broker
            .desk
            .run(&["learn", &history, "--activities", &example("labels.csv"), "-o", "a.model"], "")
            .status
            .success()
    );
    ["leak", "bed", "fridge", "front_door", "kettle", "shower", "sofa"]
        .into_iter()
        .for_each(|name| broker.stream(name, "off"));
    let _watcher = broker.watcher(&["--history", &history, "--model", "a.model"]);
    // That it is in the export does not show that it is in the stream.
    broker.status(|status| !lacks(status, "the routine") && lacks(status, "silent: binary_sensor.toilet\""));
    broker.stream("toilet", "on");
    broker.status(|status| status["place"] == "bathroom" && !lacks(status, "unavailable"));
    let alerts = broker.all("alert");
    assert!(alerts.len() == 1 && alerts[0]["reason"].to_string().contains("was not watched"), "{alerts:?}");
}
