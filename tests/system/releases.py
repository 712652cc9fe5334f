"""Releases, found in the history: the repository has no tags."""

from dataclasses import dataclass
from itertools import groupby
import json
from operator import attrgetter
import subprocess
import tomllib

from ..messages import PROJECT

FOLDER = "custom_components/ncp_led"
MANIFEST = f"{FOLDER}/manifest.json"


def git(*arguments):
    command = ("git", "-C", PROJECT, *arguments)
    return subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout


@dataclass(frozen=True)
class Release:
    commit: str

    @property
    def version(self):
        return json.loads(self.read(MANIFEST))["version"]

    def read(self, path):
        return git("cat-file", "blob", f"{self.commit}:{path}")

    def tree(self):
        """Return whether each path is a blob or a tree."""
        lines = git("ls-tree", "-rtz", self.commit).decode().split("\0")[:-1]
        return {line.split("\t", 1)[1]: line.split()[1] for line in lines}

    def integration(self):
        """Return the content of each of the integration's files."""
        return {
            path: self.read(path)
            for path, kind in self.tree().items()
            if kind == "blob" and path.startswith(f"{FOLDER}/")
        }


def head():
    return Release(git("rev-parse", "HEAD").decode().strip())


def is_shallow():
    return git("rev-parse", "--is-shallow-repository").strip() == b"true"


def last_release():
    """Return the release that pyproject.toml names, or None if this clone lacks it."""
    settings = tomllib.loads((PROJECT / "pyproject.toml").read_text())
    commit = settings["tool"]["ncp_led"]["last-release"]
    if is_shallow() and commit not in git("rev-list", "HEAD").decode().split():
        return None
    return Release(commit)


def earlier_release():
    """Return the release to update from, or None if this clone lacks it."""
    release = last_release()
    if release and release.version == head().version:
        # The Marketplace offers no update between two commits of the same version.
        return _start_of_previous_version()
    return release


def _start_of_previous_version():
    """Return the newest commit that set a version other than HEAD's, or None."""
    commits = git("rev-list", "--topo-order", "HEAD", "--", MANIFEST).decode().split()
    for version, releases in groupby(map(Release, commits), attrgetter("version")):
        if version != head().version:
            *_, oldest = releases
            # The commit at which a shallow clone is cut only seems to add the file.
            cut_off = oldest.commit == commits[-1] and is_shallow()
            return None if cut_off else oldest
    return None
