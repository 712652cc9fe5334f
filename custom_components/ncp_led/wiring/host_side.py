"""Read which of the host's devices and GPIO lines a config entry uses."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

from ..const import CONF_GPIO_CHIP, CONF_IDENTITIES, SIMULATED
from ..driver.connections import Claim
from ..driver.host.devices import DeviceKind
from ..driver.host.identity import DeviceId

type EntryData = Mapping[str, Any]


@dataclass(frozen=True, slots=True)
class HostSide:
    """The devices and GPIO lines that a chip is on. A simulated chip has none."""

    simulated: bool
    devices: Mapping[DeviceKind, DeviceId]
    # Each GPIO line's offset, by its form field. None until the user has picked a line.
    lines: Mapping[str, int | None]

    @classmethod
    def read(
        cls, data: EntryData, main_device: DeviceKind, line_fields: tuple[str, ...]
    ) -> Self:
        """Read an entry's data, or a flow's answers so far."""
        if data.get(main_device) == SIMULATED:
            return cls(simulated=True, devices={}, lines={})
        kinds = map(DeviceKind, data.get(CONF_IDENTITIES, ()))
        fields = line_fields if CONF_GPIO_CHIP in data else ()
        return cls(
            simulated=False,
            devices={kind: device_id_of(data, kind) for kind in kinds},
            lines={
                field: None if data.get(field) is None else int(data[field])
                for field in fields
            },
        )

    def line(self, field: str) -> Claim:
        """Return the GPIO line picked in a form field. Raise KeyError if none is."""
        if (offset := self.lines[field]) is None:
            raise KeyError(field)
        return Claim(self.devices[DeviceKind.GPIO], offset)


def device_id_of(data: EntryData, kind: DeviceKind) -> DeviceId:
    """Return the identity that was stored for one of the host's devices."""
    stored = data[CONF_IDENTITIES][kind]
    twins = tuple(stored["twins"])
    return DeviceId(kind, data[kind], stored["name"], stored["place"], twins)


def with_device(data: EntryData, device: DeviceId) -> dict[str, Any]:
    """Return a copy of an entry's data, with a host device's path and identity set."""
    stored = {"name": device.name, "place": device.place, "twins": list(device.twins)}
    identities = {**data.get(CONF_IDENTITIES, {}), device.kind.value: stored}
    return {**data, device.kind.value: device.path, CONF_IDENTITIES: identities}
