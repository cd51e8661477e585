blueprint:
  name: "ledkey: act on a key"
  description: >-
    Runs actions when a key or chord of a ledkey panel is used. A restart of Home Assistant, the
    daemon or the broker never runs them.
  domain: automation
  homeassistant:
    min_version: 2024.11.0
  input:
    key:
      name: Key
      selector:
        entity:
          filter:
            integration: mqtt
            domain: event
    gesture:
      name: Gesture
      description: >-
        A press comes at once. A click waits to see that it is not a double click, a long press or
        part of a chord. Repeats need repeat_ms in the panel's configuration.
      default: click
      selector:
        select:
          options:
            - { value: press, label: Press }
            - { value: release, label: Release }
            - { value: click, label: Click }
            - { value: double_click, label: Double click }
            - { value: long_press, label: Long press }
            - { value: repeat, label: Repeat }
    actions:
      name: Actions
      selector:
        action:

mode: queued
max: 50

variables:
  gesture: !input gesture

# Without "to" or "from": the state is a time, which two events in one millisecond share.
triggers:
  - trigger: state
    entity_id: !input key

# An entity that returns from "unavailable" shows its last event again. One that was "unknown" has
# had its first.
conditions:
  - condition: template
    value_template: >-
      {% set old, new = trigger.from_state, trigger.to_state %}
      {{ old is not none and new is not none
         and old.state != 'unavailable' and new.state not in ['unavailable', 'unknown']
         and new.attributes.get('event_type') == gesture
         and (new.state != old.state or new.attributes.get('seq') != old.attributes.get('seq')) }}

actions: !input actions
