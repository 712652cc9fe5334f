# The dashboard's buttons run these.
- id: sunrise
  alias: Sunrise
  mode: restart
  triggers: []
  actions:
    - action: light.turn_on
      target: { entity_id: light.simulated_ncp5623 }
      data: { rgb_color: [255, 40, 0], brightness: 1, transition: 0 }
    - action: light.turn_on
      target: { entity_id: light.simulated_ncp5623 }
      data: { color_temp_kelvin: 4000, brightness: 255, transition: 5 }

- id: colour_tour
  alias: Colour tour
  mode: restart
  triggers: []
  actions:
    - repeat:
        for_each: [red, lime, blue]
        sequence:
          - action: light.turn_on
            target: { entity_id: light.simulated_ncp5623 }
            data: { color_name: "{{ repeat.item }}", brightness: 255, transition: 1.5 }
          - delay: 1.5

- id: fade_out
  alias: Fade out
  triggers: []
  actions:
    - action: light.turn_off
      target: { entity_id: light.simulated_ncp5623 }
      data: { transition: 2 }

- id: wake_the_display
  alias: Wake the display
  mode: restart
  triggers: []
  actions:
    - action: light.turn_on
      target: { entity_id: light.simulated_ncp5008 }
      data: { brightness: 255, transition: 1.5 }
    - delay: 3
    - action: light.turn_on
      target: { entity_id: light.simulated_ncp5008 }
      data: { brightness: 70, transition: 2 }

# It starts off, or it would take the colour light from the other examples.
- id: gauge
  alias: Gauge
  initial_state: false
  use_blueprint:
    path: ncp_led/gauge.yaml
    input: { sensor: input_number.co2, light: light.simulated_ncp5623 }
