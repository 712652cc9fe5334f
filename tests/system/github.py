"""A stand-in for GitHub and the catalogue, which serves releases from git."""

from base64 import b64encode
from contextlib import asynccontextmanager

from aiohttp import web
from aiohttp.test_utils import TestServer

from .releases import git
from demo.hass import HOST

REPOSITORY = "example/ncp_led"
REPOSITORY_ID = "5623"


class GitHub:
    """Answers only what the Marketplace is known to ask, and notes anything else."""

    def __init__(self):
        self.url = None
        self.unserved = []
        self._releases = {}

    def publish(self, release):
        """Make a release the newest one, tagged with its manifest's version."""
        self._releases = {release.version: release} | self._releases

    @asynccontextmanager
    async def serving(self):
        api = f"/api/repos/{REPOSITORY}"
        routes = {
            "/api/rate_limit": self._rate_limit,
            api: self._record,
            f"{api}/releases": self._release_list,
            f"{api}/branches/main": self._branch,
            f"{api}/git/trees/{{tag}}": self._tree,
            f"{api}/contents/{{path:.+}}": self._contents,
            f"/raw/{REPOSITORY}/{{tag}}/{{path:.+}}": self._raw,
            f"/github/{REPOSITORY}/archive/refs/tags/{{tag}}.zip": self._archive,
            "/catalog/{kind:integration|plugin|template|theme}/data.json": self._empty,
            "/catalog/{list:critical|removed}/data.json": self._empty,
        }
        app = web.Application(middlewares=[self._note_failures])
        app.add_routes(web.get(path, handler) for path, handler in routes.items())
        async with TestServer(app, host=HOST) as server:
            self.url = f"http://{HOST}:{server.port}"
            yield

    @web.middleware
    async def _note_failures(self, request, handler):
        # The Marketplace gets over most failures in silence, or by another route.
        try:
            return await handler(request)
        except Exception as error:
            self.unserved.append(f"{request.method} {request.path_qs}: {error!r}")
            raise

    def _release(self, request):
        tag = request.match_info.get("tag") or request.query.get("ref")
        if tag not in self._releases:
            raise web.HTTPNotFound
        return self._releases[tag]

    def _file(self, request):
        release, path = self._release(request), request.match_info["path"]
        if release.tree().get(path) != "blob":
            raise web.HTTPNotFound
        return release.read(path)

    async def _rate_limit(self, request):
        return web.json_response({"resources": {"core": {"remaining": 5000}}})

    async def _record(self, request):
        record = {
            "id": int(REPOSITORY_ID),
            "full_name": REPOSITORY,
            "default_branch": "main",
        }
        return web.json_response(record)

    async def _release_list(self, request):
        final = {"draft": False, "prerelease": False, "assets": []}
        return web.json_response([{"tag_name": tag} | final for tag in self._releases])

    async def _branch(self, request):
        newest, *_ = self._releases.values()
        return web.json_response({"commit": {"sha": newest.commit}})

    async def _tree(self, request):
        tree = self._release(request).tree()
        entries = [{"path": path, "type": kind} for path, kind in tree.items()]
        return web.json_response({"tree": entries})

    async def _contents(self, request):
        content = b64encode(self._file(request)).decode()
        return web.json_response({"encoding": "base64", "content": content})

    async def _raw(self, request):
        # If the newest release has a README, the Marketplace also asks for that of the
        # installed release, which may have none. That 404 is not noted as a failure.
        path = request.match_info["path"]
        if path == "README.md" and path not in self._release(request).tree():
            return web.Response(status=404)
        return web.Response(body=self._file(request))

    async def _archive(self, request):
        release = self._release(request)
        prefix = f"--prefix=ncp_led-{release.version}/"
        return web.Response(body=git("archive", "--format=zip", prefix, release.commit))

    async def _empty(self, request):
        return web.json_response([] if "list" in request.match_info else {})
