blueprint:
  name: "NCP LED: display"
  description: >-
    Wakes a backlight on motion, and fades it out once there has been none for a
    while. It is dim at night and bright by day, or follows a light sensor.
  domain: automation
  homeassistant:
    min_version: 2026.3.0
  input:
    motion_sensor:
      name: Motion sensor
      description: While it is unavailable, that counts as no motion.
      selector:
        entity:
          filter:
            domain: [binary_sensor, input_boolean]
    light:
      name: Backlight
      selector:
        entity:
          filter:
            integration: ncp_led
            domain: light
    stay_on:
      name: Stay on for
      description: Counted from the end of the motion, or the backlight's last change.
      default: 60
      selector:
        number:
          min: 0
          max: 86400
          mode: box
          unit_of_measurement: s
    fade_out:
      name: Fade out over
      default: 5
      selector:
        number:
          min: 0
          max: 600
          mode: box
          unit_of_measurement: s
    dark_brightness:
      name: Brightness in the dark
      description: Without a light sensor's value, it is dark while the sun is down.
      default: 10
      selector: &percent
        number:
          min: 1
          max: 100
          unit_of_measurement: "%"
    bright_brightness:
      name: Brightness in bright light
      description: Swap the two to dim in a bright room, as the NCP5009's photo input does.
      default: 100
      selector: *percent
    ambient:
      name: Light sensor
      icon: mdi:brightness-auto
      collapsed: true
      input:
        light_sensor:
          name: Light sensor
          description: Optional.
          default: []
          selector:
            entity:
              filter:
                domain: sensor
                device_class: illuminance
        dark_lux:
          name: Dark at
          default: 5
          selector: &lux
            number:
              min: 0
              max: 100000
              mode: box
              unit_of_measurement: lx
        bright_lux:
          name: Bright at
          default: 300
          selector: *lux
        own_lux:
          name: The display's own light
          description: >-
            The most that the display adds to the sensor's value at full brightness.
            Raise this if the display reacts to itself.
          default: 50
          selector: *lux

# Each run ends by waiting for the time to fade out, and the next run replaces that wait.
mode: restart

variables:
  motion_sensor: !input motion_sensor
  light: !input light
  stay_on: !input stay_on
  fade_out: !input fade_out
  dark_brightness: !input dark_brightness
  bright_brightness: !input bright_brightness
  light_sensor: !input light_sensor
  dark_lux: !input dark_lux
  bright_lux: !input bright_lux
  own_lux: !input own_lux

triggers:
  - trigger: state
    id: motion
    entity_id: !input motion_sensor
    to: ~
  - trigger: state
    id: ambient
    entity_id: !input light_sensor
    to: ~
  - trigger: state
    id: ambient
    entity_id: sun.sun
    to: ~
  # Something else has turned the backlight on, or has ended its slow fade.
  - trigger: state
    id: lit
    entity_id: !input light
    from: "off"
    to: "on"
  - trigger: state
    id: lit
    entity_id: !input light
    attribute: fade_ends
  # The motion may have changed while the backlight or this automation was away.
  - trigger: state
    entity_id: !input light
    not_from: ["on", "off"]
    to: ["on", "off"]
  - trigger: homeassistant
    event: start
  - trigger: event
    event_type: automation_reloaded
  # This automation has been switched on.
  - trigger: template
    value_template: "{{ this is mapping and is_state(this.entity_id, 'on') }}"

conditions:
  - alias: Not set off by this automation's own command
    condition: template
    value_template: >-
      {{ trigger.id != 'lit' or (not is_state(motion_sensor, 'on')
         and is_state(light, 'on') and state_attr(light, 'fade_ends') is none) }}

actions:
  - condition: "{{ has_value(light) }}"
  - variables:
      lux: "{{ states(light_sensor) if light_sensor else none }}"
      # One device may report motion and light together. The second report then replaces
      # the run of the first, so it has to wake the display too.
      wake: >-
        {{ is_state(motion_sensor, 'on') and (trigger.id | default('') != 'ambient'
           or now() - states[motion_sensor].last_changed < timedelta(seconds=1)) }}
      # A light sensor can take a minute to report that the display has gone dark.
      glowing: >-
        {{ is_state(light, 'on')
           or now() - states[light].last_changed < timedelta(seconds=fade_out + 60) }}
      steady: "{{ is_state(light, 'on') and state_attr(light, 'fade_ends') is none }}"

  # A display that may be lighting its sensor first returns to its last brightness.
  - if: "{{ wake and glowing and is_number(lux) and not steady }}"
    then:
      - action: light.turn_on
        target:
          entity_id: !input light
        data:
          transition: 0.5

  - variables:
      present: >-
        {{ (state_attr(light, 'brightness') or 255)
           if is_state(light, 'on') and state_attr(light, 'fade_ends') is none else 0 }}
      # The room's own light is the sensor's value, less anything up to the display's share.
      # A lit display stays as it is while its brightness fits some value in that range, and
      # else moves only to the range's near end. So it never overshoots, and cannot hunt.
      wanted: >-
        {% set dark, bright = dark_brightness * 2.55, bright_brightness * 2.55 %}
        {% macro brightness_at(value) %}
          {# The eye compares ratios, so the scale is logarithmic. #}
          {% set past_dark = log(1 + max(0, value)) - log(1 + dark_lux) %}
          {% set span = log(1 + bright_lux) - log(1 + dark_lux) %}
          {% set share = past_dark / span if span else (1 if past_dark > 0 else 0) %}
          {{ (dark + (bright - dark) * min(1, max(0, share))) | round }}
        {% endmacro %}
        {% macro nearest_fit(least, most) %}
          {% set ends = [brightness_at(least) | int, brightness_at(most) | int] %}
          {{ min(max(ends), max(min(ends), present)) }}
        {% endmacro %}
        {% if is_number(lux) and present %}
          {% set most = lux | float %}
          {# The lowest of an NCP5008's seven levels already gives a fifth of its light. #}
          {% set least = most - own_lux * min(1, 0.2 + present / 255) %}
          {# The margin keeps a noisy sensor from moving the display. #}
          {% set fits = nearest_fit(least / 1.4 - 1, most * 1.4 + 1) | int == present %}
          {{ present if fits else nearest_fit(least, most) | int }}
        {% elif is_number(lux) %}
          {{ brightness_at(lux | float) | int }}
        {% elif light_sensor and present %}
          {{ present }}
        {% elif has_value('sun.sun') %}
          {{ (bright if is_state('sun.sun', 'above_horizon') else dark) | round }}
        {% else %}
          {{ min(dark, bright) | round }}
        {% endif %}
  # A display that was turned on by hand keeps its brightness until a sensor reports.
  - if: >-
      {{ (wake or (present > 0 and trigger.id | default('') == 'ambient'))
         and wanted != present }}
    then:
      - action: light.turn_on
        target:
          entity_id: !input light
        data:
          brightness: "{{ wanted }}"
          transition: "{{ 2 if steady else 0.5 }}"

  - condition: "{{ is_state(light, 'on') and not is_state(motion_sensor, 'on') }}"
  - delay: >-
      {% set motion = states[motion_sensor] %}
      {% set changed = now() if trigger.id | default('') == 'motion' else states[light].last_updated %}
      {% set since = max(changed, motion.last_changed) if motion else changed %}
      {{ min(stay_on, max(0, stay_on - (now() - since).total_seconds())) | round(3) }}
  - condition: state
    entity_id: !input light
    state: "on"
  - action: light.turn_off
    target:
      entity_id: !input light
    data:
      transition: !input fade_out
