"""The imports run one way, as CONTRIBUTING.md draws them."""

import ast
from collections import defaultdict
from graphlib import TopologicalSorter
from importlib import import_module
from importlib.util import resolve_name
from itertools import combinations
import re
import subprocess
import sys

import pytest

from ..messages import INTEGRATION, PROJECT

ROOT = "custom_components.ncp_led"
FILES = sorted(INTEGRATION.rglob("*.py"))
PACKAGES = [
    ".".join(file.parent.relative_to(PROJECT).parts)
    for file in FILES
    if file.stem == "__init__" and file.parent != INTEGRATION
]
MODULES = {
    *PACKAGES,
    *(".".join(file.relative_to(PROJECT).with_suffix("").parts) for file in FILES),
}
MAP = (PROJECT / "CONTRIBUTING.md").read_text()


def imports():
    """Yield each import as the importing module, its source and the names taken."""
    for file in FILES:
        parts = file.relative_to(PROJECT).with_suffix("").parts
        for node in ast.walk(ast.parse(file.read_text())):
            if isinstance(node, ast.Import):
                yield from ((".".join(parts), alias.name, []) for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                name = "." * node.level + (node.module or "")
                source = resolve_name(name, ".".join(parts[:-1]))
                for alias in node.names:
                    whole = f"{source}.{alias.name}"
                    found = (whole, []) if whole in MODULES else (source, [alias.name])
                    yield ".".join(parts), *found


IMPORTS = [*imports()]


def part_of(package, module):
    """Return the package's file or folder that holds a module, or None if outside."""
    inside = module.startswith(f"{package}.")
    return module.removeprefix(f"{package}.").partition(".")[0] if inside else None


def uses_within(package):
    """Map each file or folder of a package to the others that it imports from."""
    uses = defaultdict(set)
    for module, source, _ in IMPORTS:
        user, used = part_of(package, module), part_of(package, source)
        if user and used and user != used:
            uses[user].add(used)
    return uses


def test_each_folder_is_on_the_map_and_imports_only_from_those_below():
    folders = re.findall(r"^  (\w+)/ ", MAP, re.MULTILINE)
    assert {*folders} == {part_of(ROOT, package) for package in PACKAGES}
    uses = uses_within(ROOT)
    # Add an edge from each folder to those drawn below it. An import that goes up,
    # even by way of a top-level file, then makes a cycle, and the sorter raises.
    for upper, lower in combinations(folders, 2):
        uses[upper].add(lower)
    assert next(TopologicalSorter(uses).static_order()) == "driver"


def test_render_goes_from_a_still_colour_over_time_to_the_ncp5623():
    package = f"{ROOT}.driver.render"
    order = import_module(package).__all__
    uses = uses_within(package)
    assert uses
    for user, used in uses.items():
        assert used <= {*order[: order.index(user)]}, user


def test_the_driver_s_folders_keep_apart():
    uses = uses_within(f"{ROOT}.driver")
    assert uses["render"] == {"chips"}
    assert uses["chips"] | uses["host"] == {"errors", "phrase", "ports"}
    assert uses["simulator"] == {"errors", "phrase"}


def test_only_the_palettes_of_a_chip_know_it():
    render, chips = f"{ROOT}.driver.render", f"{ROOT}.driver.chips"
    users = {
        part_of(render, user) for user, source, _ in IMPORTS if part_of(chips, source)
    }
    others = {user for user in users if user and not user.startswith("ncp5623_")}
    assert others == {"single_output"}


def test_the_driver_knows_nothing_of_home_assistant():
    sources = {
        source for module, source, _ in IMPORTS if part_of(ROOT, module) == "driver"
    }
    assert "smbus2" in sources
    assert not [source for source in sources if source.startswith("homeassistant")]


@pytest.mark.parametrize("package", PACKAGES)
def test_only_what_a_package_offers_is_used_outside_it(package):
    used = set()
    for module, source, names in IMPORTS:
        if not part_of(package, module):
            used |= {*names} if source == package else {part_of(package, source)}
    used.discard(None)
    assert used
    assert used <= {*import_module(package).__all__}


def test_file_names_are_plain():
    assert {file.stem for file in FILES if file.stem[0] == "_"} == {"__init__"}


def test_periphery_is_not_loaded_before_a_line_or_a_channel_is_used():
    script = (
        "import sys, custom_components.ncp_led.config_flow;"
        "sys.exit('periphery' in sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script], cwd=PROJECT, check=True)
