"""The demo's Home Assistant, cut off from the checkout and from the real GitHub."""

from dataclasses import replace
import os
from pathlib import Path
import sys
from unittest.mock import patch

from aiohttp import ClientConnectionError, TCPConnector

from homeassistant.components.marketplace import profiles

from ..messages import PROJECT
from demo.hass import main

STAND_IN = os.environ["NCP_LED_GITHUB"]
connect = TCPConnector.connect


async def connect_to_the_stand_in_only(connector, request, *arguments, **options):
    # In case a later Marketplace has an address that is not in its profile.
    if str(request.url.origin()) != STAND_IN:
        print(f"Refused to reach {request.url}", flush=True)
        raise ClientConnectionError
    return await connect(connector, request, *arguments, **options)


def report_code(event, arguments):
    # No API tells from which folder an integration was loaded.
    if event == "exec" and "custom_components" in arguments[0].co_filename:
        print(f"Running {arguments[0].co_filename}", flush=True)


profiles.PROFILES[profiles.DEFAULT_PROFILE] = replace(
    profiles.GITHUB,
    **{part: f"{STAND_IN}/{part}" for part in ("api", "github", "raw", "catalog")},
)
sys.path[:] = [path for path in sys.path if Path(path).resolve() != PROJECT.resolve()]
sys.addaudithook(report_code)
with patch.object(TCPConnector, "connect", connect_to_the_stand_in_only):
    sys.exit(main())
