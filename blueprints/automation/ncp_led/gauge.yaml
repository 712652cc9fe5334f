blueprint:
  name: "NCP LED: gauge"
  description: >-
    Colors a light by a sensor's value, from green through amber to red. While the
    sensor has no value, the light is a dim white. You switch the light and set its
    brightness as usual, and alerts show above the gauge.
  domain: automation
  homeassistant:
    min_version: 2026.3.0
  input:
    sensor:
      name: Sensor
      selector:
        entity:
          filter:
            domain: [sensor, number, input_number, counter]
    light:
      name: Light
      description: One with an RGB LED.
      selector:
        entity:
          filter:
            integration: ncp_led
            domain: light
    green_at:
      name: Green at
      description: In the sensor's unit. The two presets suit CO₂ in ppm.
      default: 800
      selector: &value
        number:
          mode: box
          step: any
    red_at:
      name: Red at
      description: >-
        Make this the lower number where low is bad, as for a battery. If both are
        equal, the light is red from that number up.
      default: 1200
      selector: *value

# Each run reads the newest value, so none is lost when the queue is full.
mode: queued
max_exceeded: silent

variables:
  sensor: !input sensor
  light: !input light
  green_at: !input green_at
  red_at: !input red_at

triggers:
  - trigger: state
    entity_id: !input sensor
    to: ~
  - trigger: state
    entity_id: !input light
    to: "on"
  - trigger: homeassistant
    event: start
  - trigger: event
    event_type: automation_reloaded
  # This automation has been switched on.
  - trigger: template
    value_template: "{{ this is mapping and is_state(this.entity_id, 'on') }}"

# The checks are among the actions, since a run by hand skips an automation's conditions.
actions:
  - condition: state
    entity_id: !input light
    state: "on"
  - variables:
      fade_ends: "{{ state_attr(light, 'fade_ends') | string }}"
      brightness: "{{ state_attr(light, 'brightness') }}"
      shown_color: "{{ (state_attr(light, 'rgb_color') or []) | list }}"
      switched_on: >-
        {{ trigger.entity_id | default('') == light and trigger.from_state is not none
           and trigger.from_state.state == 'off'
           and trigger.to_state.attributes.get('fade_ends') == state_attr(light, 'fade_ends') }}
  # In a slow fade to off the light is still on, and a color would keep it on. No attribute
  # gives a fade's direction, so the gauge waits until the fade is over or the light has
  # clearly risen. In a fade of color, the reported brightness can also go back.
  - wait_template: >-
      {{ switched_on or state_attr(light, 'fade_ends') is none or (
           state_attr(light, 'fade_ends') | string == fade_ends | string
           and (state_attr(light, 'rgb_color') or []) | list == shown_color
           and (state_attr(light, 'brightness') or 0) > brightness + 15) }}
  - condition: state
    entity_id: !input light
    state: "on"
  - variables:
      # The white is dimmed by its color, so that the light keeps its brightness.
      color: >-
        {% if is_number(states(sensor)) %}
          {% set past_green = states(sensor) | float - green_at %}
          {% set span = red_at - green_at %}
          {% set share = past_green / span if span else (1 if past_green >= 0 else 0) %}
          {% set share = min(1, max(0, share)) %}
          {# Green is at a hue of 120, amber at 40 and red at 0. #}
          {% set hue = max(120 - 160 * share, 80 - 80 * share) %}
          {{ [(255 * min(1, 2 - hue / 60)) | round, (255 * min(1, hue / 60)) | round, 0] }}
        {% else %}
          {{ [90, 90, 90] }}
        {% endif %}
  # Any command ends a flash, so none is sent without need.
  - alias: The color has to change
    condition: template
    value_template: "{{ (state_attr(light, 'rgb_color') or []) | list != color }}"
  - action: light.turn_on
    target:
      entity_id: !input light
    data:
      rgb_color: "{{ color }}"
      transition: "{{ 0 if switched_on else 1 }}"
