homeassistant:
  name: NCP LED demo
  country: US
  auth_providers:
    # The demo listens on loopback only, so whoever reaches it is let in.
    - type: trusted_networks
      trusted_networks: [127.0.0.1]
      allow_bypass_login: true
    - type: homeassistant

automation: !include automations.yaml

lovelace:
  dashboards:
    ncp-led:
      mode: yaml
      filename: dashboard.yaml
      title: NCP LED
      icon: mdi:led-on
