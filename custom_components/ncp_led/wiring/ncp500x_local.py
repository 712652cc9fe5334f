"""An NCP5008 or NCP5009 in LOCAL mode."""

from typing import override

from ..const import CONF_CS_LINE
from ..driver.connections import GpioConnection
from ..driver.host.devices import DeviceKind
from ..driver.render.ensemble import Ensemble
from ..driver.render.single_output import LevelPalette
from ..driver.simulations import GpioSimulation
from .backlight import BacklightWiring
from .settings import Settings


class LocalWiring(BacklightWiring):
    """A backlight chip that is switched on and off by one GPIO line on its CS pin."""

    main_device = DeviceKind.GPIO
    line_fields = (CONF_CS_LINE,)
    option_names = ()

    @override
    def connection(self) -> GpioConnection:
        """Return the connection through the CS line."""
        return GpioConnection(self.host.line(CONF_CS_LINE), None)

    @override
    def simulation(self) -> GpioSimulation:
        """Return the recipe for a simulated chip in LOCAL mode."""
        return GpioSimulation(local=True)

    @override
    def lights(self, settings: Settings) -> Ensemble[int]:
        """Return one light that is either on or off."""
        return Ensemble(LevelPalette(1))
