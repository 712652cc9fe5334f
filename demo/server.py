"""Run Home Assistant on loopback, from a configuration that is thrown away."""

import asyncio
from collections.abc import AsyncIterator, Awaitable
from contextlib import asynccontextmanager, suppress
from dataclasses import dataclass
from functools import partial
import json
from pathlib import Path
import shutil
import socket
import sys
from tempfile import TemporaryDirectory
from typing import Any

from aiohttp import ClientError, ClientSession

from homeassistant.components.http.config import HTTP_STORAGE_SCHEMA, STORAGE_VERSION

from .client import Client
from .hass import HOST

RGB, BACKLIGHT = "light.simulated_ncp5623", "light.simulated_ncp5008"
DOOR = "input_boolean.front_door"

_PROJECT = Path(__file__).parent.parent
_START_SECONDS = 300
# Home Assistant's exit code when the user has asked for a restart.
_RESTART = 100


class DemoError(Exception):
    """The demo cannot run. The message is written for the user to read."""


@dataclass
class Server:
    """A running Home Assistant process, with its API client and its log file."""

    client: Client
    log: Path
    task: asyncio.Task[None]

    async def started(self) -> None:
        """Wait until Home Assistant is running. On its first start, also sign in."""
        for _ in range(_START_SECONDS * 4):
            with suppress(ClientError):
                if "Authorization" not in self.client.session.headers:
                    await self.client.create_owner()
                if (await self.client.get("config"))["state"] == "RUNNING":
                    return
            await asyncio.sleep(0.25)
            if self.task.done():
                break
        tail = (await asyncio.to_thread(self.log.read_text))[-3000:]
        raise DemoError(f"Home Assistant did not start. Its log ends:\n{tail}")


@dataclass
class Demo:
    """A running Home Assistant, and the config entries of its two chips."""

    client: Client
    rgb: str
    backlight: str
    log: Path
    ended: Awaitable[None]

    @property
    def dashboard(self) -> str:
        """The URL of the dashboard."""
        return f"{self.client.url}/ncp-led/demo"


@asynccontextmanager
async def running_hass(folder: Path, port: int, module: str) -> AsyncIterator[Server]:
    """Run Home Assistant from a configuration folder. Port 0 picks a free port."""
    port, log = _claim(port), folder / "output.log"
    _write_settings(folder, port)
    task = asyncio.create_task(_serve(module, folder, log))
    try:
        async with ClientSession(raise_for_status=True) as session:
            server = Server(Client(f"http://{HOST}:{port}", session), log, task)
            await server.started()
            yield server
    finally:
        task.cancel()
        await asyncio.wait([task])


@asynccontextmanager
async def running_demo(port: int, module: str = "demo.hass") -> AsyncIterator[Demo]:
    """Start Home Assistant with the demo's configuration, and add the chips."""
    with TemporaryDirectory(prefix="ncp-led-demo-") as name:
        folder = Path(name)
        shutil.copytree(_PROJECT / "demo/config", folder, dirs_exist_ok=True)
        shutil.copytree(_PROJECT / "blueprints", folder / "blueprints")
        # Disable Home Assistant's Marketplace, or it would fetch its catalogue from the
        # internet.
        store_marketplace(folder, disabled_by="user", data={})
        async with running_hass(folder, port, module) as server:
            rgb, backlight = await _add_chips(server.client)
            ended = asyncio.shield(server.task)
            yield Demo(server.client, rgb, backlight, server.log, ended)


def store_marketplace(folder: Path, **fields: Any) -> None:
    """Store a config entry for the Marketplace, so that it creates none itself."""
    entry = {
        "entry_id": "marketplace",
        "domain": "marketplace",
        "title": "",
        "source": "system",
        "version": 1,
    }
    _store(folder, "core.config_entries", 1, entries=[entry | fields])


def _store(folder: Path, key: str, version: int, **data: Any) -> None:
    """Write a file in the .storage folder, before Home Assistant starts."""
    (folder / ".storage").mkdir(exist_ok=True)
    content = {"key": key, "version": version, "data": data}
    (folder / ".storage" / key).write_text(json.dumps(content))


async def _add_chips(client: Client) -> tuple[str, str]:
    """Add both chips, lit and with a named alert, and return their entries' IDs."""
    rgb = await client.add_chip("ncp5623", bus="simulated", bias_kohm=48, max_led_ma=30)
    backlight = await client.add_chip("ncp500x_remote", gpio_chip="simulated")
    await client.add_alert(
        rgb, name="Door open", rgb_color=[0, 80, 255], entity_id=DOOR
    )
    turn_on = partial(client.post, "services/light/turn_on")
    await turn_on(entity_id=RGB, rgb_color=[255, 140, 40], brightness=230)
    await turn_on(entity_id=BACKLIGHT, brightness=180)
    return rgb, backlight


def _claim(port: int) -> int:
    """Return the port if it is free, or any free port for 0. Else raise DemoError."""
    try:
        with socket.create_server((HOST, port)) as listener:
            return int(listener.getsockname()[1])
    except (OSError, OverflowError) as error:
        raise DemoError(
            f"Port {port} is in use or not allowed. Pick another with --port."
        ) from error


def _write_settings(folder: Path, port: int) -> None:
    """Store settings that skip most of onboarding, and listen on loopback only."""
    save = partial(_store, folder)
    save("onboarding", 4, done=["core_config", "analytics", "integration"])
    # Home Assistant treats HTTP settings in YAML as a trial, and later reverts to
    # listening on every interface. So they are written to its storage as final.
    stable = HTTP_STORAGE_SCHEMA({"server_host": [HOST], "server_port": port})
    save("http", STORAGE_VERSION, stable=stable, pending=None, yaml_migration_done=True)


async def _serve(module: str, folder: Path, log: Path) -> None:
    """Run Home Assistant as a child process, and start it again when it asks to."""
    command = (sys.executable, "-m", module, "-c", folder, "--skip-pip")
    code = _RESTART
    with log.open("w") as output:
        while code == _RESTART:
            # Home Assistant finds the integration in its working directory. It runs in
            # a session of its own, so that Ctrl-C reaches only this process, which then
            # stops it.
            process = await asyncio.create_subprocess_exec(
                *command,
                cwd=_PROJECT,
                stdout=output,
                stderr=output,
                start_new_session=True,
            )
            try:
                code = await process.wait()
            finally:
                with suppress(ProcessLookupError):
                    process.terminate()
                await process.wait()
