views:
  - title: NCP LED on simulated chips
    path: demo
    type: sections
    max_columns: 3
    sections:
      - type: grid
        cards:
          - type: heading
            heading: RGB light
          - type: tile
            entity: light.simulated_ncp5623
            grid_options: { columns: 12 }
            features:
              - type: light-brightness
              - type: light-color-temp
              - type: light-color-favorites
          - type: picture-entity
            entity: image.simulated_ncp5623_preview
            show_name: false
            show_state: false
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
            name: Colour tour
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

      - type: grid
        cards:
          - type: heading
            heading: Backlight
          - type: tile
            entity: light.simulated_ncp5008
            grid_options: { columns: 12 }
            features:
              - type: light-brightness
          - type: picture-entity
            entity: image.simulated_ncp5008_preview
            show_name: false
            show_state: false
          - type: button
            name: Wake the display
            icon: mdi:monitor
            icon_height: 28px
            grid_options: { columns: 6, rows: 2 }
            tap_action:
              action: perform-action
              perform_action: automation.trigger
              target: { entity_id: automation.wake_the_display }
          - type: button
            name: Breathe
            icon: mdi:sine-wave
            icon_height: 28px
            grid_options: { columns: 6, rows: 2 }
            tap_action:
              action: perform-action
              perform_action: light.turn_on
              target: { entity_id: light.simulated_ncp5008 }
              data: { effect: breathe }
          - type: heading
            heading: Effects of the RGB light
          - type: button
            name: Candle
            icon: mdi:candle
            icon_height: 28px
            grid_options: { columns: 3, rows: 2 }
            tap_action:
              action: perform-action
              perform_action: light.turn_on
              target: { entity_id: light.simulated_ncp5623 }
              data: { effect: candle }
          - type: button
            name: Heartbeat
            icon: mdi:heart-pulse
            icon_height: 28px
            grid_options: { columns: 3, rows: 2 }
            tap_action:
              action: perform-action
              perform_action: light.turn_on
              target: { entity_id: light.simulated_ncp5623 }
              data: { effect: heartbeat }
          - type: button
            name: Loop
            icon: mdi:looks
            icon_height: 28px
            grid_options: { columns: 3, rows: 2 }
            tap_action:
              action: perform-action
              perform_action: light.turn_on
              target: { entity_id: light.simulated_ncp5623 }
              data: { effect: colorloop }
          - type: button
            name: None
            icon: mdi:cancel
            icon_height: 28px
            grid_options: { columns: 3, rows: 2 }
            tap_action:
              action: perform-action
              perform_action: light.turn_on
              target: { entity_id: light.simulated_ncp5623 }
              data: { effect: "off" }

      - type: grid
        cards:
          - type: heading
            heading: Alerts
          - type: tile
            entity: sensor.simulated_ncp5623_alert
            name: Alert on top
            grid_options: { columns: 12 }
          - type: tile
            entity: input_boolean.front_door
            features:
              - type: toggle
          - type: tile
            entity: switch.door_open
            name: Its named alert
            features:
              - type: toggle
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
            entity: number.simulated_ncp5623_alert_brightness
            name: Alert brightness
            grid_options: { columns: 12 }
            features:
              - type: numeric-input
                style: slider
