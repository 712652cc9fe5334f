"""The integration's folder alone, as HACS delivers it."""

import os
import shutil
import subprocess
import sys

import pytest

from homeassistant.const import __version__

from ..messages import PROJECT


def run(*command, **options):
    return subprocess.run(command, stdout=subprocess.PIPE, check=True, **options).stdout


@pytest.mark.timeout(900)
def test_home_assistant_installs_the_requirements_and_runs_a_light(tmp_path):
    config, venv = tmp_path / "config", tmp_path / "venv"
    config.mkdir()
    archive = run("git", "archive", "HEAD", "custom_components/ncp_led", cwd=PROJECT)
    run("tar", "-x", input=archive, cwd=config)
    uv = os.environ["UV"]
    run(uv, "venv", "-q", "--no-project", "-p", sys.executable, venv)
    run(uv, "pip", "install", "-q", "-p", venv, f"homeassistant=={__version__}")
    shutil.copytree(PROJECT / "tests/bench", tmp_path / "bench")
    script = shutil.copy(PROJECT / "tests/system/installed_light.py", tmp_path)

    output = run(venv / "bin/python", script, cwd=tmp_path, text=True)
    assert output.splitlines() == [
        str(config / "custom_components/ncp_led/__init__.py"),
        "NCP5623 on 0.0 30.0 0.0",
    ]
