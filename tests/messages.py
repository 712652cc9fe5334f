"""The texts that the user reads."""

import json
from pathlib import Path

PROJECT = Path(__file__).parent.parent
INTEGRATION = PROJECT / "custom_components/ncp_led"
TEXTS = json.loads((INTEGRATION / "translations/en.json").read_text())


def error_shown(step, flow="config"):
    """Return the message that a form shows, with its placeholders filled in."""
    text = TEXTS[flow]["error"][step["errors"]["base"]]
    return text.format(**step["description_placeholders"] or {})


def labels(step, field):
    """Return the options of a form's list, by value."""
    options = step["data_schema"].schema[field].config["options"]
    return {option["value"]: option["label"] for option in options}
