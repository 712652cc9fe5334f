"""The texts that the user reads."""

import json
from pathlib import Path

PROJECT = Path(__file__).parent.parent
INTEGRATION = PROJECT / "custom_components/ncp_led"
TEXTS = json.loads((INTEGRATION / "translations/en.json").read_text())


def refusal_in(step):
    """Return the place and the key of a form's error."""
    (refusal,) = step["errors"].items()
    return refusal


def error_shown(step, flow="config"):
    """Return the message that a form shows, with its placeholders filled in."""
    text = TEXTS[flow]["error"][refusal_in(step)[1]]
    return text.format(**step["description_placeholders"] or {})


def labels(step, field):
    """Return the options of a form's list, by value."""
    options = step["data_schema"].schema[field].config["options"]
    return {option["value"]: option["label"] for option in options}


def asked_in(step):
    """Return the names of a form's fields that show without unfolding anything."""
    names = []
    for name, part in step["data_schema"].schema.items():
        if not hasattr(part, "options"):
            names.append(str(name))
        elif not part.options["collapsed"]:
            names += map(str, part.schema.schema)
    return names
