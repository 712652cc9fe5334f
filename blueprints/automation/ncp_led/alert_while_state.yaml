blueprint:
  name: "NCP LED: alert while an entity is in a state"
  description: >-
    Shows an alert on an NCP LED light for as long as an entity is in a given
    state, and clears it afterwards. The light's own state is left alone. A named
    alert, added on the integration's page, does this with no automation.
  domain: automation
  homeassistant:
    min_version: 2026.3.0
  input:
    watched_entity:
      name: Entity
      selector:
        entity:
    watched_state:
      name: State
      description: As the developer tools show it, so "on" for an open door.
      default: "on"
      selector:
        text:
    light:
      name: Light
      selector:
        entity:
          filter:
            integration: ncp_led
            domain: light
    rgb_color:
      name: Color
      default: [255, 0, 0]
      selector:
        color_rgb:
    brightness:
      name: Brightness
      default: 255
      selector:
        number:
          min: 1
          max: 255
    pattern:
      name: Pattern
      default: blink
      selector:
        select:
          options:
            - { value: solid, label: Solid }
            - { value: blink, label: Blink }
            - { value: breathe, label: Breathe }
            - { value: heartbeat, label: Heartbeat }
    priority:
      name: Priority
      description: Of several alerts, the highest shows.
      default: 50
      selector:
        number:
          min: 0
          max: 100
    alert_id:
      name: Alert ID
      description: If left empty, this automation's entity ID is used.
      default: ""
      selector:
        text:

mode: queued
max_exceeded: silent

variables:
  given_id: !input alert_id
  alert_id: "{{ given_id if given_id != '' else this.entity_id[-64:] }}"

triggers:
  - trigger: state
    entity_id: !input watched_entity
    to: ~
  # The entity may have changed while the light or this automation was away.
  - trigger: state
    entity_id: !input light
    from: unavailable
  - trigger: homeassistant
    event: start
  - trigger: event
    event_type: automation_reloaded

actions:
  - if:
      - condition: state
        entity_id: !input watched_entity
        state: !input watched_state
    then:
      - action: ncp_led.alert
        target:
          entity_id: !input light
        data:
          id: "{{ alert_id }}"
          priority: !input priority
          rgb_color: !input rgb_color
          brightness: !input brightness
          pattern: !input pattern
    else:
      - action: ncp_led.clear_alert
        target:
          entity_id: !input light
        data:
          id: "{{ alert_id }}"
