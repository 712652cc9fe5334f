"""Look up texts in Home Assistant's language.

The frontend translates forms and messages itself, but shows their placeholders and
the labels of lists as Python gives them. Those are translated here.
"""

from collections.abc import Mapping
import re

from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers import translation

from .const import DOMAIN
from .driver.phrase import Phrase

# The characters with which Markdown makes emphasis, code, links, HTML and entities.
_MARKUP = re.compile(r"[\\`*_~\[\]<>&|]")


def as_text(typed: str) -> str:
    """Escape what a person has typed, for a place that shows Markdown."""
    return _MARKUP.sub(r"\\\g<0>", " ".join(typed.split()))


async def async_load_texts(hass: HomeAssistant) -> None:
    """Load the translations, as Home Assistant does only once a chip is set up."""
    await translation.async_load_integrations(hass, {DOMAIN})


@callback
def async_texts(hass: HomeAssistant, section: str) -> dict[str, str]:
    """Return one section of the translation file, by the dotted keys within it."""
    start = f"component.{DOMAIN}.{section}."
    # Just after a change of language, only English may have been loaded.
    return {
        key.removeprefix(start): text
        for language in (translation.LOCALE_EN, hass.config.language)
        for key, text in translation.async_get_cached_translations(
            hass, language, section, DOMAIN
        ).items()
    }


@callback
def async_translate(hass: HomeAssistant, text: str) -> str:
    """Translate `text` to Home Assistant's language, if it is a `Phrase`.

    A `Phrase` is an English string that carries its translation key.
    """
    if isinstance(text, Phrase):
        return text.translated(async_texts(hass, "common"))
    return text


@callback
def async_translate_all(
    hass: HomeAssistant, placeholders: Mapping[str, str]
) -> dict[str, str]:
    """Translate each placeholder whose value is a `Phrase`, a translatable string."""
    return {name: async_translate(hass, text) for name, text in placeholders.items()}
