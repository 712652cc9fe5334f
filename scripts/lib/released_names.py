"""Compare the integration with a release. Runs in the root of a git checkout."""

import argparse
from collections.abc import Iterator
from io import BytesIO
from pathlib import Path
import subprocess
import sys
import tarfile
from tempfile import TemporaryDirectory
import tomllib

import griffe

PACKAGE = "ncp_led"
FOLDER = f"custom_components/{PACKAGE}"
# griffe reports these too, but code that was written for the release still runs.
HARMLESS = {
    griffe.BreakageKind.ATTRIBUTE_CHANGED_VALUE,
    griffe.BreakageKind.PARAMETER_CHANGED_DEFAULT,
}


class MissingReleaseError(Exception):
    """The release cannot be read from git. The message says what to do."""


def git(*arguments: str) -> bytes | None:
    """Return the output of a git command, or None if it failed."""
    result = subprocess.run(["git", *arguments], stdout=subprocess.PIPE, check=False)
    return None if result.returncode else result.stdout


def last_release() -> str:
    """Return the commit of the last release."""
    settings = tomllib.loads(Path("pyproject.toml").read_text())
    return str(settings["tool"][PACKAGE]["last-release"])


def unpack(commit: str, root: Path) -> None:
    """Write the integration as it was at `commit` into the folder `root`."""
    if git("rev-parse", "--quiet", "--verify", f"{commit}^{{commit}}") is None:
        if git("rev-parse", "--is-shallow-repository") == b"true\n":
            raise MissingReleaseError(
                f"This clone is shallow and lacks the commit {commit}. "
                "Run `git fetch --unshallow`, then try again."
            )
        raise MissingReleaseError(f"There is no commit {commit} here.")
    if (archive := git("archive", commit, FOLDER)) is None:
        raise MissingReleaseError(f"The commit {commit} has no {FOLDER}.")
    with tarfile.open(fileobj=BytesIO(archive)) as files:
        files.extractall(root, filter="data")


def load(root: Path) -> griffe.Object | griffe.Alias:
    """Read the integration in the folder `root`, without importing it."""
    return griffe.load(
        PACKAGE,
        search_paths=[(root / FOLDER).parent],
        try_relative_path=False,
        allow_inspection=False,
        resolve_aliases=True,
        resolve_external=False,
    )


def mark_defined_names_public(module: griffe.Object | griffe.Alias) -> None:
    """Have griffe check each name that a module defines without a leading underscore.

    Where a module has an `__all__`, griffe would otherwise check only the names in it.
    """
    for name, member in module.members.items():
        if not member.is_alias and not name.startswith("_"):
            member.public = True
            if member.is_module:
                mark_defined_names_public(member)


def find_breaks(released_root: Path, present_root: Path) -> Iterator[str]:
    """Yield a line for each released name or argument that no longer works."""
    released = load(released_root)
    mark_defined_names_public(released)
    for breakage in griffe.find_breaking_changes(released, load(present_root)):
        if breakage.kind in HARMLESS:
            continue
        name = breakage.obj.path
        for value in (breakage.old_value, breakage.new_value):
            if isinstance(value, griffe.Parameter):
                name += f"({value.name})"
                break
        yield f"{name}: {breakage.kind.value}"


def main() -> int:
    """Print what is broken, and return the exit status."""
    parser = argparse.ArgumentParser(prog="scripts/released-names")
    parser.add_argument("commit", nargs="?")
    commit = parser.parse_args().commit or last_release()
    with TemporaryDirectory() as released_root:
        try:
            unpack(commit, Path(released_root))
        except MissingReleaseError as error:
            print(f"error: {error}", file=sys.stderr)
            return 2
        breaks = sorted({*find_breaks(Path(released_root), Path.cwd())})
    if not breaks:
        print(f"Every name and argument of {commit} is kept.")
        return 0
    print(*breaks, sep="\n")
    print(f"Broken since {commit}: {len(breaks)}.")
    print('"What later releases keep" in CONTRIBUTING.md says how to keep a name.')
    return 1


if __name__ == "__main__":
    sys.exit(main())
