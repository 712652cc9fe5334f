alert:
  target:
    entity:
      domain: light
  fields:
    id:
      default: default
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
    brightness:
      example: 128
      selector:
        number:
          min: 1
          max: 255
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
        number:
          min: 0.1
          max: 31536000
          step: any
          mode: box
          unit_of_measurement: s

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
