"""The demo: a real Home Assistant with simulated chips, started by scripts/demo.

Read the files in this order:

- `__main__`: the command line.
- `server`: starts Home Assistant in a temporary folder, and adds the chips.
- `client`: the calls to Home Assistant's REST API.
- `check`: sends commands, and checks what the simulated chips did.
- `hass` and `requirements`: small helpers that each run as a process of their own.
"""
