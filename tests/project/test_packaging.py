"""What HACS and Home Assistant ask of the repository."""

import json
from pathlib import Path

from PIL import Image
import pytest

from homeassistant import components
from homeassistant.util.yaml import load_yaml_dict

from ..messages import INTEGRATION, PROJECT

MANIFEST = json.loads((INTEGRATION / "manifest.json").read_text())


def test_the_tests_install_the_manifest_s_requirements():
    lines = (PROJECT / "requirements.txt").read_text().splitlines()
    assert [line for line in lines if line[0] != "#"] == MANIFEST["requirements"]


def test_the_manifest_has_the_keys_of_hacs_in_the_order_of_hassfest():
    assert {"codeowners", "documentation", "issue_tracker", "version"} <= {*MANIFEST}
    assert list(MANIFEST) == ["domain", "name", *sorted(list(MANIFEST)[2:])]


@pytest.mark.parametrize(("name", "pixels"), [("icon", 256), ("icon@2x", 512)])
def test_the_brand_icon(name, pixels):
    with Image.open(INTEGRATION / f"brand/{name}.png") as icon:
        assert (icon.format, icon.size) == ("PNG", (pixels, pixels))


def test_each_rule_of_the_quality_scale_is_met_or_has_a_reason():
    ours = load_yaml_dict(INTEGRATION / "quality_scale.yaml")["rules"]
    model = Path(components.__file__).parent / "wled/quality_scale.yaml"
    assert ours.keys() >= load_yaml_dict(model)["rules"].keys()
    assert all(rule == "done" or rule["comment"] for rule in ours.values())
