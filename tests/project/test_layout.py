"""The imports run one way, as CONTRIBUTING.md draws them."""

import ast
from collections import defaultdict
from importlib.util import resolve_name
import re
import subprocess
import sys

from ..messages import INTEGRATION, PROJECT

ROOT = "custom_components.ncp_led"


def imported_by(file):
    """Yield the full name of everything that a file imports."""
    package = ".".join(file.parent.relative_to(PROJECT).parts)
    for node in ast.walk(ast.parse(file.read_text())):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            source = resolve_name("." * node.level + (node.module or ""), package)
            yield from (f"{source}.{alias.name}" for alias in node.names)


def imports_of_each_part():
    """Map each top-level file or folder to the others, and the libraries, it uses."""
    uses = defaultdict(set)
    for file in INTEGRATION.rglob("*.py"):
        part = file.relative_to(INTEGRATION).with_suffix("").parts[0]
        for name in imported_by(file):
            uses[part].add(name.removeprefix(f"{ROOT}.").partition(".")[0])
    return uses


def test_each_folder_imports_only_from_those_below_it():
    drawn = re.findall(r"(?m)^  (\w+)/ ", (PROJECT / "CONTRIBUTING.md").read_text())
    uses = imports_of_each_part()
    top_files = {file.stem for file in INTEGRATION.glob("*.py")}

    def reached_from(folder):
        """Return what a folder imports, directly or by way of top-level files."""
        reached, found = set(), uses[folder]
        while found - reached:
            reached |= found
            found = {used for file in reached & top_files for used in uses[file]}
        return reached

    assert drawn[-1] == "driver"
    for place, folder in enumerate(drawn):
        assert not reached_from(folder) & {*drawn[:place]}, folder
    assert "smbus2" in uses["driver"]
    assert not uses["driver"] & {"homeassistant", *top_files}


def test_periphery_is_not_loaded_before_a_line_or_a_channel_is_used():
    script = (
        "import sys, custom_components.ncp_led.config_flow;"
        "sys.exit('periphery' in sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script], cwd=PROJECT, check=True)
