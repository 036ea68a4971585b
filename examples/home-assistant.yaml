# Home Assistant's side of `fortalice watch`, as a package. docs/home-assistant.md says where it goes.
# Put your phone's name in place of `your_phone`, in both places.

# If you add a filter here, let every sensor of the home file through, or the watcher misses its changes.
mqtt_statestream:
  base_topic: homeassistant

automation:
  # Statestream sends only changes, so the watcher asks for the states that it has not heard.
  - id: fortalice_states
    alias: Fortalice gets the states that it waits for
    mode: queued
    trigger:
      - platform: mqtt
        topic: fortalice/status
    condition:
      - condition: template
        value_template: "{{ trigger.payload_json.awaited | count > 0 }}"
    action:
      - service: mqtt.publish
        data:
          topic: fortalice/states
          payload: >-
            {%- set found = namespace(pairs=[]) -%}
            {%- for entity in trigger.payload_json.awaited -%}
              {%- set state = 'unavailable' if states[entity] is none else states(entity) -%}
              {%- set found.pairs = found.pairs + [(entity, state)] -%}
            {%- endfor -%}
            {{ dict(found.pairs) | tojson }}

  # An urgent alert sounds even on a muted phone. A check, such as lost sensors, comes as an ordinary notification.
  - id: fortalice_alert
    alias: Fortalice alerts a phone
    mode: parallel
    max: 500
    trigger:
      - platform: mqtt
        topic: fortalice/alert
        qos: 1
    variables:
      alert: "{{ trigger.payload_json }}"
      is_urgent: "{{ trigger.payload_json.severity == 'urgent' }}"
    condition:
      - condition: template
        value_template: "{{ alert.severity != 'notice' }}"
    action:
      - service: notify.mobile_app_your_phone
        data:
          title: "{{ 'Someone may need help now' if is_urgent else 'Look today' }}"
          message: "{{ alert.reason }} (told at {{ alert.time | as_timestamp | timestamp_custom('%a %H:%M') }})"
          data:
            # An alert that comes twice replaces itself.
            tag: "fortalice_{{ alert.situation }}"
            # Android
            ttl: 0
            priority: high
            channel: "{{ 'alarm_stream' if is_urgent else 'Fortalice' }}"
            # iOS
            push:
              interruption-level: "{{ 'critical' if is_urgent else 'active' }}"
            actions:
              - action: "fortalice:normal:{{ alert.situation }}"
                title: That was fine
              - action: "fortalice:abnormal:{{ alert.situation }}"
                title: That was real

  - id: fortalice_mark
    alias: Fortalice gets a mark from a phone
    mode: queued
    trigger:
      - platform: event
        event_type: mobile_app_notification_action
    condition:
      - condition: template
        value_template: "{{ trigger.event.data.action.lower().startswith('fortalice:') }}"
    action:
      - service: mqtt.publish
        data:
          topic: fortalice/mark
          qos: 1
          payload: >-
            {%- set _, mark, situation = trigger.event.data.action.lower().split(':') -%}
            {{ {'situation': situation | int, 'mark': mark} | tojson }}

  # The standing is unavailable when the watcher has stopped or hangs, and when the broker is down.
  - id: fortalice_offline
    alias: Fortalice is offline
    trigger:
      - platform: state
        entity_id: sensor.fortalice_standing
        to: unavailable
        for: "00:05:00"
      # As a reminder, and in case it was offline already when Home Assistant started.
      - platform: time_pattern
        hours: "/3"
    condition:
      - condition: template
        value_template: "{{ states['sensor.fortalice_standing'] is none or states('sensor.fortalice_standing') == 'unavailable' }}"
    action:
      - service: notify.mobile_app_your_phone
        data:
          title: The home is not being watched
          message: Fortalice is offline, so no alert can come. Check the gateway and the MQTT broker.
          data:
            tag: fortalice_offline
            ttl: 0
            priority: high
