"""A user of the Marketplace, who sends what its panel sends."""

import asyncio
from contextlib import asynccontextmanager
from dataclasses import dataclass
import time

from .github import REPOSITORY, REPOSITORY_ID
from demo.server import Server


async def eventually(read, expected, seconds=10):
    deadline = time.monotonic() + seconds
    while (found := await read()) != expected:
        assert time.monotonic() < deadline, f"Expected {expected}, found {found}"
        await asyncio.sleep(0.1)


@dataclass
class Marketplace:
    server: Server

    @asynccontextmanager
    async def _socket(self):
        client = self.server.client
        token = client.session.headers["Authorization"].removeprefix("Bearer ")
        async with client.session.ws_connect(f"{client.url}/api/websocket") as socket:
            await socket.receive_json()
            await socket.send_json({"type": "auth", "access_token": token})
            assert (await socket.receive_json())["type"] == "auth_ok"
            yield socket

    async def send(self, command, **fields):
        """Return the result of any WebSocket command."""
        async with self._socket() as socket:
            await socket.send_json({"id": 1, "type": command, **fields})
            answer = await socket.receive_json()
        assert answer["success"], f"{command}: {answer['error']['message']}"
        return answer["result"]

    async def ready(self):
        """Wait for what the Marketplace fetches after Home Assistant has started."""

        async def progress():
            info = await self.send("marketplace/info")
            return info["stage"], info["has_pending_tasks"]

        await eventually(progress, ("running", False), 60)

    async def page(self):
        return await self.send(
            "marketplace/repository/info", repository_id=REPOSITORY_ID
        )

    async def add_and_install(self):
        link = f"https://github.com/{REPOSITORY}"
        await self.send("marketplace/warning/accept")
        found = await self.send("marketplace/repositories/detect", repository=link)
        # With any other answer the user would have to pick the type.
        assert found == {"categories": ["integration"]}
        await self.send(
            "marketplace/repositories/add", repository=link, category="integration"
        )
        await self.send(
            "marketplace/repository/install",
            repository=REPOSITORY_ID,
            version=(await self.page())["available_version"],
        )

    async def refresh(self):
        await self.send("marketplace/repository/refresh", repository=REPOSITORY_ID)

    async def offer(self):
        """Return whether an update is offered, from which version and to which."""
        entity_id = (await self.page())["update_entity_id"]
        update = await self.server.client.get(f"states/{entity_id}")
        shown = update["attributes"]
        return update["state"], shown["installed_version"], shown["latest_version"]

    async def update(self):
        entity_id = (await self.page())["update_entity_id"]
        target = {"entity_id": entity_id}
        await self.send(
            "call_service", domain="update", service="install", target=target
        )

    async def repairs(self):
        """Return the IDs of the Marketplace's and the integration's repairs."""
        return {
            issue["translation_key"]: issue["issue_id"]
            for issue in (await self.send("repairs/list_issues"))["issues"]
            if issue["domain"] in ("marketplace", "ncp_led")
        }

    async def restart(self):
        """Confirm the repair that asks for a restart."""
        client, flows = self.server.client, "repairs/issues/fix"
        issue_id = (await self.repairs())["restart_required"]
        step = await client.post(flows, handler="marketplace", issue_id=issue_id)
        async with self._socket() as socket:
            await client.post(f"{flows}/{step['flow_id']}")
            # Wait for the socket to close, or the old process could pass for the new.
            await socket.receive(timeout=60)
        await self.server.started()
        await self.ready()
