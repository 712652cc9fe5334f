"""scripts/released-names, run on a small package in a throwaway repository."""

import subprocess
import sys

import pytest

from ..messages import PROJECT

pytest.importorskip("griffe", reason="Only the main test environment has griffe.")

FOLDER = "custom_components/ncp_led"
LIGHT = """
LIMIT = 37
_SECRET = 1
def fade(seconds, steps=8): ...
class Light:
    def turn_on(self, brightness): ...
"""
RELEASED_FILES = {
    "__init__.py": '__all__ = ["offered"]\noffered = 1\nunlisted = 2\n',
    "light.py": LIGHT,
}


def git(repository, *arguments):
    author = ("-c", "user.name=Test", "-c", "user.email=test@example.com")
    command = ("git", *author, "-c", "commit.gpgsign=false", *arguments)
    return subprocess.check_output(command, cwd=repository, text=True).strip()


def commit(repository):
    git(repository, "add", ".")
    git(repository, "commit", "-qm", "Change")
    return git(repository, "rev-parse", "HEAD")


def replace(file, old, new):
    assert old in file.read_text()
    file.write_text(file.read_text().replace(old, new))


def check(repository, *arguments):
    command = (sys.executable, PROJECT / "scripts/lib/released_names.py", *arguments)
    return subprocess.run(
        command, cwd=repository, capture_output=True, text=True, check=False
    )


@pytest.fixture
def repository(tmp_path):
    """Return a repository whose first commit is its last release."""
    repository = tmp_path / "repository"
    (repository / FOLDER).mkdir(parents=True)
    for name, source in RELEASED_FILES.items():
        (repository / FOLDER / name).write_text(source)
    git(repository, "init", "-q")
    settings = f'[tool.ncp_led]\nlast-release = "{commit(repository)}"\n'
    (repository / "pyproject.toml").write_text(settings)
    commit(repository)
    return repository


@pytest.mark.parametrize(
    ("file", "old", "new", "reported"),
    [
        ("light.py", "LIMIT = 37", "", "ncp_led.light.LIMIT"),
        ("light.py", "turn_on", "switch_on", "ncp_led.light.Light.turn_on"),
        ("light.py", "seconds", "duration", "ncp_led.light.fade(seconds)"),
        ("light.py", "steps=8", "steps", "ncp_led.light.fade(steps)"),
        ("__init__.py", "unlisted = 2", "", "ncp_led.unlisted"),
    ],
)
def test_a_broken_name_or_argument_is_listed(repository, file, old, new, reported):
    replace(repository / FOLDER / file, old, new)
    result = check(repository)
    assert result.returncode == 1
    assert f"{reported}: " in result.stdout


def test_a_deleted_module_is_listed(repository):
    (repository / FOLDER / "light.py").unlink()
    result = check(repository)
    assert result.returncode == 1
    assert "ncp_led.light: " in result.stdout


@pytest.mark.parametrize(
    ("old", "new"),
    [("37", "30"), ("steps=8", "steps=4, curve=None"), ("_SECRET = 1", "")],
)
def test_values_defaults_and_private_names_may_change(repository, old, new):
    replace(repository / FOLDER / "light.py", old, new)
    assert check(repository).returncode == 0


def test_a_renamed_module_that_forwards_its_names_is_no_break(repository):
    (repository / FOLDER / "lamp.py").write_text(LIGHT)
    forward = "from .lamp import LIMIT, Light, fade\n"
    (repository / FOLDER / "light.py").write_text(forward)
    assert check(repository).returncode == 0


def test_a_given_commit_is_compared_in_place_of_the_last_release(repository):
    (repository / FOLDER / "sensor.py").write_text("")
    later = commit(repository)
    (repository / FOLDER / "sensor.py").unlink()
    assert check(repository).returncode == 0
    assert "ncp_led.sensor: " in check(repository, later).stdout


def test_an_unknown_commit_is_an_error_and_not_a_pass(repository):
    result = check(repository, "nonsense")
    assert result.returncode == 2
    assert "no commit nonsense" in result.stderr


def test_a_shallow_clone_is_told_to_fetch_the_history(repository, tmp_path):
    git(tmp_path, "clone", "-q", "--depth=1", repository.as_uri(), "shallow")
    result = check(tmp_path / "shallow")
    assert result.returncode == 2
    assert "git fetch --unshallow" in result.stderr
    git(tmp_path / "shallow", "fetch", "-q", "--unshallow")
    assert check(tmp_path / "shallow").returncode == 0
