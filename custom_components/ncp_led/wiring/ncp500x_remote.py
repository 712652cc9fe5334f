"""An NCP5008 or NCP5009 in REMOTE mode."""

from typing import override

from ..const import CONF_CLOCK_LINE, CONF_CS_LINE, CONF_DEFAULT_TRANSITION
from ..driver.connections import GpioConnection
from ..driver.host.devices import DeviceKind
from ..driver.render.ensemble import Ensemble
from ..driver.render.single_output import LevelPalette
from ..driver.simulations import GpioSimulation
from .backlight import BacklightWiring
from .settings import Settings


class RemoteWiring(BacklightWiring):
    """A backlight chip that is set to seven levels by GPIO lines on CS and CLOCK."""

    main_device = DeviceKind.GPIO
    line_fields = (CONF_CS_LINE, CONF_CLOCK_LINE)
    option_names = (CONF_DEFAULT_TRANSITION,)

    @override
    def connection(self) -> GpioConnection:
        """Return the connection through the CS and CLOCK lines."""
        return GpioConnection(*map(self.host.line, self.line_fields))

    @override
    def simulation(self) -> GpioSimulation:
        """Return the recipe for a simulated chip in REMOTE mode."""
        return GpioSimulation(local=False)

    @override
    def lights(self, settings: Settings) -> Ensemble[int]:
        """Return one light with seven brightness levels."""
        return Ensemble(LevelPalette())
