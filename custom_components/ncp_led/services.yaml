alert:
  target:
    entity:
      domain: light
  # No field has a `default`. The frontend ticks every field that has one as soon as the
  # action is picked, and such a call would replace that part of a named alert's look.
  fields:
    id:
      example: washer
      selector:
        text:
    priority:
      example: 90
      selector:
        number:
          min: 0
          max: 100
    rgb_color:
      example: "[255, 0, 0]"
      selector:
        color_rgb:
    color_name:
      example: green
      selector:
        text:
    hs_color:
      example: "[120, 100]"
      selector:
        object:
    color_temp_kelvin:
      example: 2700
      selector:
        color_temp:
          unit: kelvin
          min: 2000
          max: 6500
    brightness:
      example: 128
      selector:
        number:
          min: 1
          max: 255
    brightness_pct:
      example: 50
      selector:
        number:
          min: 1
          max: 100
          unit_of_measurement: "%"
    pattern:
      example: blink
      selector:
        select:
          translation_key: pattern
          options:
            - solid
            - blink
            - breathe
            - heartbeat
    period:
      example: 2
      selector:
        number:
          min: 0.4
          max: 60
          step: any
          mode: box
          unit_of_measurement: s
    duration:
      example: 30
      selector:
        duration:

clear_alert:
  target:
    entity:
      domain: light
  fields:
    id:
      example: washer
      selector:
        text:

stop_fade:
  target:
    entity:
      domain: light
