views:
  - title: NCP LED
    path: demo
    type: sections
    max_columns: 3
    sections:
      - type: grid
        cards:
          - type: heading
            heading: Colour light
          - type: picture-entity
            entity: image.simulated_ncp5623_preview
            show_name: false
            show_state: false
          - type: tile
            entity: light.simulated_ncp5623
            grid_options: { columns: 12 }
            features:
              - type: light-brightness
              - type: light-color-temp
              - type: light-color-favorites
          - type: button
            name: Sunrise
            icon: mdi:weather-sunset-up
            icon_height: 28px
            grid_options: { columns: 4, rows: 2 }
            tap_action:
              action: perform-action
              perform_action: automation.trigger
              target: { entity_id: automation.sunrise }
          - type: button
            name: Colours
            icon: mdi:palette
            icon_height: 28px
            grid_options: { columns: 4, rows: 2 }
            tap_action:
              action: perform-action
              perform_action: automation.trigger
              target: { entity_id: automation.colour_tour }
          - type: button
            name: Fade out
            icon: mdi:weather-night
            icon_height: 28px
            grid_options: { columns: 4, rows: 2 }
            tap_action:
              action: perform-action
              perform_action: automation.trigger
              target: { entity_id: automation.fade_out }
          - type: button
            name: Candle
            icon: mdi:candle
            icon_height: 28px
            grid_options: { columns: 4, rows: 2 }
            tap_action:
              action: perform-action
              perform_action: light.turn_on
              target: { entity_id: light.simulated_ncp5623 }
              data: { effect: candle }
          - type: button
            name: Rainbow
            icon: mdi:looks
            icon_height: 28px
            grid_options: { columns: 4, rows: 2 }
            tap_action:
              action: perform-action
              perform_action: light.turn_on
              target: { entity_id: light.simulated_ncp5623 }
              data: { effect: colorloop }
          - type: button
            name: No effect
            icon: mdi:cancel
            icon_height: 28px
            grid_options: { columns: 4, rows: 2 }
            tap_action:
              action: perform-action
              perform_action: light.turn_on
              target: { entity_id: light.simulated_ncp5623 }
              data: { effect: "off" }

      - type: grid
        cards:
          - type: heading
            heading: Alerts on the colour light
          - type: button
            name: Leak
            icon: mdi:water-alert
            icon_height: 28px
            grid_options: { columns: 4, rows: 2 }
            tap_action:
              action: perform-action
              perform_action: ncp_led.alert
              target: { entity_id: light.simulated_ncp5623 }
              data: { id: leak, priority: 90, rgb_color: [255, 0, 0], pattern: blink, duration: 6 }
          - type: button
            name: Washer
            icon: mdi:washing-machine
            icon_height: 28px
            grid_options: { columns: 4, rows: 2 }
            tap_action:
              action: perform-action
              perform_action: ncp_led.alert
              target: { entity_id: light.simulated_ncp5623 }
              data: { id: washer, rgb_color: [0, 255, 0], pattern: breathe }
          - type: button
            name: Clear
            icon: mdi:bell-off
            icon_height: 28px
            grid_options: { columns: 4, rows: 2 }
            tap_action:
              action: perform-action
              perform_action: ncp_led.clear_alert
              target: { entity_id: light.simulated_ncp5623 }
          - type: tile
            entity: input_boolean.front_door
            name: Front door
            grid_options: { columns: 12 }
            features_position: inline
            features:
              - type: toggle
          - type: tile
            entity: switch.door_open
            name: Door alert
            grid_options: { columns: 12 }
            features_position: inline
            features:
              - type: toggle
          - type: tile
            entity: sensor.simulated_ncp5623_alert
            name: Showing now
            grid_options: { columns: 12 }
          - type: tile
            entity: number.simulated_ncp5623_alert_brightness
            name: Alert brightness
            grid_options: { columns: 12 }
            features:
              - type: numeric-input
                style: slider
          - type: logbook
            target: { entity_id: [switch.door_open, sensor.simulated_ncp5623_alert] }
            grid_options: { columns: 12, rows: 4 }

      - type: grid
        cards:
          - type: heading
            heading: Backlight
          - type: picture-entity
            entity: image.simulated_ncp5008_preview
            show_name: false
            show_state: false
          - type: tile
            entity: light.simulated_ncp5008
            grid_options: { columns: 12 }
            features:
              - type: light-brightness
          - type: button
            name: Wake up
            icon: mdi:monitor
            icon_height: 28px
            grid_options: { columns: 4, rows: 2 }
            tap_action:
              action: perform-action
              perform_action: automation.trigger
              target: { entity_id: automation.wake_the_display }
          - type: button
            name: Breathe
            icon: mdi:sine-wave
            icon_height: 28px
            grid_options: { columns: 4, rows: 2 }
            tap_action:
              action: perform-action
              perform_action: light.turn_on
              target: { entity_id: light.simulated_ncp5008 }
              data: { effect: breathe }
          - type: button
            name: No effect
            icon: mdi:cancel
            icon_height: 28px
            grid_options: { columns: 4, rows: 2 }
            tap_action:
              action: perform-action
              perform_action: light.turn_on
              target: { entity_id: light.simulated_ncp5008 }
              data: { effect: "off" }
          - type: heading
            heading: Gauge on the colour light
          - type: tile
            entity: automation.gauge
            grid_options: { columns: 12 }
            features_position: inline
            features:
              - type: toggle
          - type: tile
            entity: input_number.co2
            grid_options: { columns: 12 }
            features:
              - type: numeric-input
                style: slider
