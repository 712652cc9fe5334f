name: Fault or hardware report
description: Something is wrong, or you have run NCP LED on a real chip.
body:
  - type: textarea
    id: observed
    attributes:
      label: What did you do, and what did the LED do?
      description: Say what you expected too. A report that all is well helps as much.
    validations:
      required: true
  - type: input
    id: hardware
    attributes:
      label: Chip, module and host
      placeholder: NCP5623B on a RAK14001, Raspberry Pi 4
    validations:
      required: true
  - type: textarea
    id: diagnostics
    attributes:
      label: Diagnostics
      description: >-
        In Settings > Devices & services > NCP LED, open the entry's menu, choose
        Download diagnostics, and drop the file here. Do it straight after the fault,
        as it holds only the last 100 writes. If the chip could not be added, give
        the form's message and your Home Assistant version instead.
    validations:
      required: true
  - type: textarea
    id: log
    attributes:
      label: Log lines that mention ncp_led
      render: text
