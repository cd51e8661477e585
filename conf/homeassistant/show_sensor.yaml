blueprint:
  name: "ledkey: show a sensor"
  description: >-
    Keeps a sensor's value on a ledkey display. It is sent when you save, on each change and once a
    minute. The display shows dashes while the sensor is unavailable, and after three minutes
    without word from Home Assistant.
  domain: automation
  homeassistant:
    min_version: 2024.11.0
  input:
    sensor:
      name: Sensor
      selector:
        entity:
          filter:
            domain: [sensor, number, input_number, counter]
    display:
      name: Display
      selector:
        entity:
          filter:
            integration: mqtt
            domain: text
    decimals:
      name: Decimals
      description: Fewer are shown where the number would not fit.
      default: 1
      selector:
        number:
          min: 0
          max: 9
    suffix:
      name: Suffix
      description: Follows the number, such as °C. At most 16 characters.
      default: ""
      selector:
        text:

mode: queued

variables:
  sensor: !input sensor
  display: !input display
  decimals: !input decimals
  suffix: !input suffix

# A restart triggers none of these: the value returns with the next minute.
triggers:
  - trigger: state
    entity_id: !input sensor
    not_from: [unavailable, unknown]
  - trigger: time_pattern
    minutes: "*"
  - trigger: event
    event_type: automation_reloaded

conditions:
  - condition: template
    value_template: >-
      {{ trigger.get('from_state', true) is not none and state_attr(display, 'topic') is not none }}

actions:
  - action: mqtt.publish
    data:
      topic: "{{ state_attr(display, 'topic') }}"
      payload: >-
        {% set value = states(sensor) %}
        {% if is_number(value) or not has_value(sensor) %}
          {{ {'number': value, 'decimals': decimals | int, 'suffix': suffix, 'expire': 180} | to_json }}
        {% else %}
          {{ {'text': value, 'expire': 180} | to_json }}
        {% endif %}
