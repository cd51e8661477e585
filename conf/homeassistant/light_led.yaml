blueprint:
  name: "ledkey: light an LED"
  description: >-
    Lights an LED of a ledkey panel while an entity is on, open or in another state that you name.
    The LED is put right after a restart or an outage, and is dark while the entity is unavailable.
  domain: automation
  homeassistant:
    min_version: 2024.11.0
  input:
    entity:
      name: Entity
      selector:
        entity:
    led:
      name: LED
      selector:
        entity:
          filter:
            integration: mqtt
            domain: [switch, select]
    lit_states:
      name: States that light it
      description: As in Developer tools > States, where an open door's sensor is "on".
      default: ["on", open, opening, closing, unlocked, home, playing]
      selector:
        text:
          multiple: true
    color:
      name: Colour
      description: Only for a two-colour LED.
      default: red
      selector:
        select:
          options: [red, red-blink, green, green-blink]
          custom_value: true

mode: queued
max: 50

variables:
  entity: !input entity
  led: !input led
  lit_states: !input lit_states
  color: !input color
  has_colors: "{{ led.startswith('select.') }}"
  is_lit: "{{ states(entity) | lower in lit_states | map('trim') | map('lower') | list }}"
  wanted: "{{ 'off' if not is_lit else color if has_colors else 'on' }}"

triggers:
  # With an empty "to", a change of attributes alone does not count.
  - trigger: state
    entity_id: !input entity
    to:
  - trigger: state
    entity_id: !input led
    from: unavailable
  - trigger: homeassistant
    event: start
  - trigger: event
    event_type: automation_reloaded
  # A command is lost if the daemon's link has just died and the broker has not noticed yet.
  - trigger: time_pattern
    id: check
    minutes: "*"

conditions:
  - alias: The LED is available, and the check of each minute has found it wrong
    condition: template
    value_template: >-
      {{ states[led] is not none and not is_state(led, 'unavailable')
         and (trigger.get('id') != 'check' or not is_state(led, wanted)) }}

actions:
  - if: "{{ has_colors }}"
    then:
      - action: select.select_option
        target:
          entity_id: !input led
        data:
          option: "{{ wanted }}"
    else:
      - action: "switch.turn_{{ wanted }}"
        target:
          entity_id: !input led
