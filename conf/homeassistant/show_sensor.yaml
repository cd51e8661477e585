blueprint:
  name: "ledkey: show a sensor"
  description: >-
    Keeps the state of any entity, or one of its attributes, on a ledkey display. It is sent when you
    save, on each change and once a minute, but not while a timer is on the display. The display shows
    dashes while the entity is unavailable, and after three minutes without word from Home Assistant.
  domain: automation
  homeassistant:
    min_version: 2024.11.0
  input:
    sensor:
      name: Entity
      selector:
        entity:
    attribute:
      name: Attribute
      description: >-
        Leave it empty to show the state. For a weather entity, write temperature or humidity; for a
        thermostat, current_temperature. Developer tools > States lists an entity's attributes.
      default: ""
      selector:
        text:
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
  typed_attribute: !input attribute
  # An entity's dialog shows current_temperature as "Current temperature".
  attribute: >-
    {{ typed_attribute if state_attr(sensor, typed_attribute) is not none
       else typed_attribute | trim | lower | replace(' ', '_') }}
  display: !input display
  decimals: !input decimals
  suffix: !input suffix

triggers:
  - trigger: state
    id: changed
    entity_id: !input sensor
  # The wait leaves a countdown's 0:00 in view for a moment.
  - trigger: state
    entity_id: !input display
    attribute: timer
    from: true
    to: false
    for: { seconds: 3 }
  - trigger: time_pattern
    minutes: "*"
  - trigger: event
    event_type: automation_reloaded

conditions:
  - alias: The display is available, and has no timer that new content would cancel
    condition: template
    value_template: "{{ state_attr(display, 'topic') is not none and not state_attr(display, 'timer') }}"
  # After a restart, the value returns with the next minute.
  - alias: A change is one of the value that is shown, and not a restart
    condition: template
    value_template: >-
      {% set old, new = trigger.get('from_state'), trigger.get('to_state') %}
      {% if trigger.get('id') != 'changed' %}
        true
      {% elif old is none or new is none or old.state == 'unavailable' %}
        false
      {% elif attribute %}
        {{ new.state == 'unavailable' or old.attributes.get(attribute) != new.attributes.get(attribute) }}
      {% else %}
        {{ old.state not in ['unknown', new.state] }}
      {% endif %}

actions:
  - action: mqtt.publish
    data:
      topic: "{{ state_attr(display, 'topic') }}"
      payload: >-
        {% set use_attribute = attribute and not is_state(sensor, 'unavailable') %}
        {% set found = state_attr(sensor, attribute) if use_attribute else states(sensor) %}
        {% set value = 'unknown' if found is none else found | string %}
        {% if is_number(value) or value in ['unknown', 'unavailable'] %}
          {{ {'number': value, 'decimals': decimals | int, 'suffix': suffix, 'expire': 180} | to_json }}
        {% else %}
          {{ {'text': value[:255], 'expire': 180} | to_json }}
        {% endif %}
