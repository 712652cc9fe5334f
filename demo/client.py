"""Home Assistant's REST API, as far as the demo needs it."""

from dataclasses import dataclass
import secrets
from typing import Any

from aiohttp import ClientSession


@dataclass
class Client:
    """A connection to one Home Assistant."""

    url: str
    session: ClientSession

    async def get(self, path: str) -> Any:
        """Return the JSON at a path below /api."""
        async with self.session.get(f"{self.url}/api/{path}") as response:
            return await response.json()

    async def post(self, path: str, **body: Any) -> Any:
        """Send JSON to a path below /api."""
        async with self.session.post(f"{self.url}/api/{path}", json=body) as response:
            return await response.json()

    async def create_owner(self) -> None:
        """Finish Home Assistant's onboarding: create its first user, and sign in."""
        client_id = f"{self.url}/"
        owner = await self.post(
            "onboarding/users",
            name="Demo",
            username="demo",
            password=secrets.token_urlsafe(),
            client_id=client_id,
            language="en",
        )
        grant = {
            "grant_type": "authorization_code",
            "code": owner["auth_code"],
            "client_id": client_id,
        }
        async with self.session.post(f"{self.url}/auth/token", data=grant) as response:
            token = (await response.json())["access_token"]
        self.session.headers["Authorization"] = f"Bearer {token}"

    async def add_chip(self, wiring: str, **answers: Any) -> str:
        """Go through the config flow, and return the new entry's ID."""
        step = await self.post("config/config_entries/flow", handler="ncp_led")
        flow = f"config/config_entries/flow/{step['flow_id']}"
        await self.post(flow, next_step_id=wiring)
        return str((await self.post(flow, **answers))["result"]["entry_id"])

    async def add_alert(self, entry_id: str, **answers: Any) -> None:
        """Add a named alert to a chip's config entry, through the subentry flow."""
        flows = "config/config_entries/subentries/flow"
        step = await self.post(flows, handler=[entry_id, "alert"])
        await self.post(f"{flows}/{step['flow_id']}", **answers)

    async def chip(self, entry_id: str) -> Any:
        """Return the "chip" section of a config entry's diagnostics."""
        return (await self.get(f"diagnostics/config_entry/{entry_id}"))["data"]["chip"]

    async def simulator(self, entry_id: str) -> Any:
        """Return what a simulated chip has received and emitted."""
        return (await self.chip(entry_id))["simulator"]
