# The project's own assessment. Home Assistant does not grade custom integrations.
rules:
  # Bronze
  action-setup: done
  appropriate-polling:
    status: exempt
    comment: The chips cannot be read. Their state is written again every 30 s.
  brands: done
  common-modules: done
  config-flow-test-coverage: done
  config-flow: done
  dependency-transparency:
    status: todo
    comment: |
      smbus2 and python-periphery are both on PyPI under the MIT licence. The rule also
      asks that a public pipeline builds and publishes each. smbus2 has one, but the
      only workflow of python-periphery runs its tests.
  docs-actions: done
  docs-conditions:
    status: exempt
    comment: The integration has no conditions of its own.
  docs-high-level-description: done
  docs-installation-instructions: done
  docs-removal-instructions: done
  docs-triggers:
    status: exempt
    comment: The integration has no triggers of its own.
  entity-event-setup: done
  entity-unique-id: done
  has-entity-name: done
  runtime-data: done
  test-before-configure: done
  test-before-setup:
    status: exempt
    comment: >-
      An entry loads without its chip, so that its alerts go on working and the light is
      back within seconds. A repair issue gives the cause meanwhile.
  unique-config-entry: done

  # Silver
  action-exceptions:
    status: done
    comment: A silent chip is no error for an alert, which is kept until it can show.
  config-entry-unloading: done
  docs-configuration-parameters: done
  docs-installation-parameters: done
  entity-unavailable:
    status: done
    comment: The entities of alerts stay available, as alerts do not need the chip.
  integration-owner:
    status: todo
    comment: There is no account to name until the repository has a public address.
  log-when-unavailable:
    status: done
    comment: |
      One line when a chip is lost, and one when it is back. The rule asks for the level
      info. The first line is a warning on purpose: Home Assistant hides info by default,
      and a status light that cannot show its alerts should not go unnoticed.
  parallel-updates: done
  reauthentication-flow:
    status: exempt
    comment: The chips have no credentials.
  test-coverage: done

  # Gold
  devices: done
  diagnostics: done
  discovery-update-info:
    status: exempt
    comment: There is no network address. A renumbered bus is followed through sysfs.
  discovery:
    status: exempt
    comment: The chips cannot be identified, and a scan could disturb other devices.
  docs-data-update: done
  docs-examples: done
  docs-known-limitations: done
  docs-supported-devices: done
  docs-supported-functions: done
  docs-troubleshooting: done
  docs-use-cases: done
  dynamic-devices:
    status: exempt
    comment: An entry is one wired chip.
  entity-category: done
  entity-device-class: done
  entity-disabled-by-default: done
  entity-translations: done
  exception-translations: done
  icon-translations: done
  reconfiguration-flow: done
  repair-issues: done
  stale-devices:
    status: done
    comment: An alert is deleted from its device's page. A chip goes with its entry.

  # Platinum
  async-dependency:
    status: todo
    comment: |
      Not met, on purpose. The rule exempts only dependencies that do no I/O, and both of
      ours block. Linux has only blocking calls for I2C, GPIO output and PWM, so an async
      library would need a thread too. Each bus makes its calls on a thread of its own.
  inject-websession:
    status: exempt
    comment: The integration makes no HTTP requests.
  strict-typing: done
