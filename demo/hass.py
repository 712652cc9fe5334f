"""Run Home Assistant's own main function, with its mDNS socket kept on loopback."""

import sys
from unittest.mock import patch

from homeassistant.__main__ import main as hass_main

HOST = "127.0.0.1"


def main() -> int:
    """Run Home Assistant, and return its exit code."""
    # Home Assistant's HTTP client opens mDNS on every network interface, and no setting
    # prevents that. So the interfaces are patched to loopback alone.
    with patch(
        "homeassistant.components.zeroconf._async_get_zc_args",
        return_value={"interfaces": [HOST], "unicast": True},
    ):
        return hass_main()


if __name__ == "__main__":
    sys.exit(main())
