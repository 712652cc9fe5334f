homeassistant:
  name: NCP LED demo
  country: US
  auth_providers:
    # The demo listens on loopback only, so whoever reaches it is let in.
    - type: trusted_networks
      trusted_networks: [127.0.0.1]
      allow_bypass_login: true
    - type: homeassistant

# To see what opened an alert, and when.
history:
logbook:
recorder:
  # The simulated currents and pictures change five times a second.
  exclude:
    domains: [image]
    entity_globs: [sensor.simulated_*_current]

# Home Assistant's editors save to these three files, and load only what is included.
automation: !include automations.yaml
scene: !include scenes.yaml
script: !include scripts.yaml

# It stands for a door sensor. A named alert follows it.
input_boolean:
  front_door:
    name: Front door
    icon: mdi:door

# It stands for a CO₂ sensor. The gauge blueprint follows it.
input_number:
  co2:
    name: CO₂
    icon: mdi:molecule-co2
    min: 600
    max: 1400
    step: 20
    initial: 900
    unit_of_measurement: ppm

lovelace:
  dashboards:
    ncp-led:
      mode: yaml
      filename: dashboard.yaml
      title: NCP LED
      icon: mdi:led-on
