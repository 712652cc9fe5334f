"""Print the requirements that the installed Home Assistant needs to start."""

import json
from pathlib import Path
from typing import Any

from homeassistant import bootstrap

_PACKAGE = Path(bootstrap.__file__).parent


def _manifests(domains: set[str]) -> list[dict[str, Any]]:
    """Return the manifests of some integrations and of all that they depend on."""
    found: dict[str, dict[str, Any]] = {}
    while missing := domains - found.keys():
        for domain in missing:
            path = _PACKAGE / "components" / domain / "manifest.json"
            found[domain] = json.loads(path.read_text())
            domains.update(found[domain].get("dependencies", ()))
    return list(found.values())


if __name__ == "__main__":
    print("-c", (_PACKAGE / "package_constraints.txt").as_uri())
    # Several default integrations import hassio without declaring it as a dependency,
    # so it is added here.
    for manifest in _manifests(
        {*bootstrap.DEFAULT_INTEGRATIONS, "hassio", "history", "logbook"}
    ):
        print(*manifest.get("requirements", ()), sep="\n")
