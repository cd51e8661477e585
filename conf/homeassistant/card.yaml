# A dashboard card for an LED&KEY. Paste it under Add card > Manual, and replace kitchen_desk with
# your node and panel.
type: vertical-stack
cards:
  - type: entities
    title: LED&KEY
    show_header_toggle: false
    entities:
      - { entity: text.kitchen_desk, name: Text }
      - { entity: number.kitchen_desk_bar, name: Bar }
  - type: tile
    entity: light.kitchen_desk_brightness
    name: Brightness
    features:
      - type: light-brightness
  - type: glance
    title: LEDs
    columns: 8
    show_state: false
    state_color: true
    entities:
      - { entity: switch.kitchen_desk_led1, name: "1", tap_action: { action: toggle } }
      - { entity: switch.kitchen_desk_led2, name: "2", tap_action: { action: toggle } }
      - { entity: switch.kitchen_desk_led3, name: "3", tap_action: { action: toggle } }
      - { entity: switch.kitchen_desk_led4, name: "4", tap_action: { action: toggle } }
      - { entity: switch.kitchen_desk_led5, name: "5", tap_action: { action: toggle } }
      - { entity: switch.kitchen_desk_led6, name: "6", tap_action: { action: toggle } }
      - { entity: switch.kitchen_desk_led7, name: "7", tap_action: { action: toggle } }
      - { entity: switch.kitchen_desk_led8, name: "8", tap_action: { action: toggle } }
  - type: entities
    title: Keys
    entities:
      - { entity: event.kitchen_desk_s1, name: S1 }
      - { entity: event.kitchen_desk_s2, name: S2 }
      - { entity: event.kitchen_desk_s3, name: S3 }
      - { entity: event.kitchen_desk_s4, name: S4 }
      - { entity: event.kitchen_desk_s5, name: S5 }
      - { entity: event.kitchen_desk_s6, name: S6 }
      - { entity: event.kitchen_desk_s7, name: S7 }
      - { entity: event.kitchen_desk_s8, name: S8 }
