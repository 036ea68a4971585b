"""Holds a watcher's payloads, and the example package, to Home Assistant's schemas.

Home Assistant is only imported, and never started. So the templates are rendered by Jinja alone, and what they give
is sent to the watcher by hand.
"""

import contextlib
import datetime
import importlib
import json
import sys
import tempfile
from pathlib import Path
from types import SimpleNamespace
from typing import Any
from unittest import mock

import jinja2.sandbox
import yaml
from broker import LOOPBACK, ROOT, Broker
from homeassistant.components import mqtt_statestream
from homeassistant.components.automation import config as automation
from homeassistant.components.mqtt import discovery
from homeassistant.const import __version__ as version

HOME = """
timezone = "Europe/Madrid"
[sensors]
"binary_sensor.hall" = { role = "motion", room = "hall" }
"binary_sensor.smoke" = { role = "hazard", room = "kitchen" }
"event.mistyped" = { role = "use" }
"""
ENTITIES = [
    "sensor.standing",
    "sensor.last_sign_of_life",
    "sensor.place",
    "sensor.activity",
    "event.alert",
    "button.that_was_fine",
    "button.that_was_real",
    "switch.holiday",
]
JINJA = jinja2.sandbox.ImmutableSandboxedEnvironment(undefined=jinja2.StrictUndefined)
JINJA.filters["as_timestamp"] = datetime.datetime.fromisoformat
JINJA.filters["timestamp_custom"] = datetime.datetime.strftime


class States:
    """Stands in for `states` in a template."""

    def __init__(self, known: dict[str, str]) -> None:
        self.known = known

    def __call__(self, entity: str) -> str:
        return self.known.get(entity, "unknown")

    def __getitem__(self, entity: str) -> str | None:
        return self.known.get(entity)


def render(template: str, **variables: object) -> str:
    return str(JINJA.from_string(template).render(**variables)).strip()


def discovered(broker: Broker) -> dict[str, Any]:
    """Each entity's payload, once its schema has taken all of it."""
    found = {}
    while (message := broker.take())[1] != "fortalice/status":
        _, topic, payload = message
        match = discovery.TOPIC_MATCHER.match(topic.removeprefix("homeassistant/"))
        assert match, topic
        config, platform = json.loads(payload), f"homeassistant.components.mqtt.{match['component']}"
        # The schema drops a key that it does not know.
        assert set(importlib.import_module(platform).DISCOVERY_SCHEMA(config)) >= set(config), topic
        found[f"{match['component']}.{match['object_id']}"] = config
    assert list(found) == ENTITIES, list(found)
    assert len({config["unique_id"] for config in found.values()}) == len(found)
    assert len({json.dumps(config["device"]) for config in found.values()}) == 1
    found["status"] = json.loads(message[2])
    return found


def package() -> dict[str, Any]:
    """The example's automations by their ids, once their schemas have taken them."""
    text = (ROOT / "examples/home-assistant.yaml").read_text(encoding="utf-8")
    mqtt_statestream.CONFIG_SCHEMA(yaml.safe_load(text))
    for config in yaml.safe_load(text)["automation"]:
        automation.PLATFORM_SCHEMA(config)
    return {config["id"]: config for config in yaml.safe_load(text)["automation"]}


def fire(config: dict[str, Any], **variables: object) -> Any:
    """The data of an automation's action with its templates rendered, or nothing if its condition fails."""

    def rendered(value: object) -> object:
        if isinstance(value, dict):
            return {key: rendered(inner) for key, inner in value.items()}
        if isinstance(value, list):
            return [rendered(inner) for inner in value]
        return render(value, **variables) if isinstance(value, str) else value

    for name, template in config.get("variables", {}).items():
        variables[name] = JINJA.compile_expression(template.strip("{} "))(**variables)
    holds = rendered(config["condition"][0]["value_template"]) == "True"
    return rendered(config["action"][0]["data"]) if holds else None


def status_with(broker: Broker, words: str) -> Any:
    return json.loads(broker.wait_for("fortalice/status", lambda payload: words in payload)[1])


def check(broker: Broker) -> None:
    entities, automations = discovered(broker), package()

    def shown(entity: str, status: object) -> str:
        return render(entities[entity]["value_template"], value_json=status)

    # Home Assistant takes `None` for no value.
    status = entities["status"]
    assert [shown(entity, status) for entity in ENTITIES[:4]] == ["unknown", "None", "None", "None"]
    states = States({"binary_sensor.hall": "off", "binary_sensor.smoke": "off"})
    answer = fire(automations["fortalice_states"], trigger=SimpleNamespace(payload_json=status), states=states)
    broker.publish(answer["topic"], answer["payload"])
    status_with(broker, '"awaited":["event.mistyped"]')

    broker.publish("homeassistant/binary_sensor/hall/state", "on")
    status = status_with(broker, '"place":"hall"')
    assert shown("sensor.place", status) == "hall"
    assert datetime.datetime.fromisoformat(shown("sensor.last_sign_of_life", status)).tzinfo

    broker.publish("homeassistant/binary_sensor/smoke/state", "on")
    alert = json.loads(broker.wait_for(entities["event.alert"]["state_topic"])[1])
    assert json.loads(shown("event.alert", alert)) == alert | {"event_type": "urgent"}
    assert "urgent" in entities["event.alert"]["event_types"]
    notice = SimpleNamespace(payload_json=alert | {"severity": "notice"})
    assert fire(automations["fortalice_alert"], trigger=notice) is None
    phone = fire(automations["fortalice_alert"], trigger=SimpleNamespace(payload_json=alert))
    assert phone["message"].startswith("alarm from smoke") and phone["data"]["channel"] == "alarm_stream"

    tap = SimpleNamespace(event=SimpleNamespace(data=phone["data"]["actions"][1]))
    mark = fire(automations["fortalice_mark"], trigger=tap)
    broker.publish(mark["topic"], mark["payload"])
    status = status_with(broker, '"mark":"abnormal"')
    attributes = json.loads(render(entities["sensor.standing"]["json_attributes_template"], value_json=status))
    assert shown("sensor.standing", status) == "abnormal" and attributes["severity"] == "urgent"
    for button, word in [("button.that_was_fine", "normal"), ("button.that_was_real", "abnormal")]:
        broker.publish(entities[button]["command_topic"], entities[button]["payload_press"])
        status_with(broker, f'"mark":"{word}"')
    for position, truth in [("ON", "true"), ("OFF", "false")]:
        broker.publish(entities["switch.holiday"]["command_topic"], position)
        assert shown("switch.holiday", status_with(broker, f'"holiday":{truth}')) == position

    offline = automations["fortalice_offline"]
    standing = offline["trigger"][0]["entity_id"]
    assert standing == f"sensor.{entities['sensor.standing']['device']['name']}_standing".lower()
    told = [fire(offline, states=States({standing: state})) is not None for state in ["unavailable", "unknown"]]
    assert told == [True, False]


def main() -> None:
    command = Path(sys.argv[1]).resolve()
    with contextlib.ExitStack() as stack:
        # Later versions report each template that is checked with no Home Assistant running.
        stack.enter_context(mock.patch("homeassistant.helpers.frame.report_usage", create=True))
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        (folder / "home.toml").write_text(HOME, encoding="utf-8")
        broker = Broker(stack, folder)
        broker.start(command, "watch", "--home", "home.toml", "--state", "state", "--mqtt", f"{LOOPBACK}:{broker.port}")
        check(broker)
    print(f"{len(ENTITIES)} entities and the example package pass the schemas of Home Assistant {version}")


if __name__ == "__main__":
    main()
