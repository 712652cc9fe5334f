"""Words that the driver gives to people, in a form that can be translated."""

from collections.abc import Iterable, Mapping
from typing import Self


class Phrase(str):
    """An English text that remembers its translation key and its placeholders.

    Logs and diagnostics use it as a plain string. Forms and errors call `translated`
    with the `common` section of the user's translation file.
    """

    __slots__ = ("facts", "key", "template")

    template: str
    key: str
    facts: Mapping[str, str]

    def __new__(cls, template: str, key: str = "", /, **facts: str) -> Self:
        """Build the text from an English template and its placeholders' values.

        `key` is the translation key. A value in `facts` may itself be a `Phrase`.
        """
        phrase = super().__new__(cls, template.format(**facts) if facts else template)
        phrase.template, phrase.key, phrase.facts = template, key, facts
        return phrase

    def translated(self, texts: Mapping[str, str]) -> str:
        """Return this phrase in the language of `texts`, with placeholders filled.

        `texts` maps translation keys to templates. A missing key gives the English.
        """
        facts = {
            name: fact.translated(texts) if isinstance(fact, Phrase) else fact
            for name, fact in self.facts.items()
        }
        return texts.get(self.key, self.template).format(**facts)


def joined(separator: str, parts: Iterable[str]) -> Phrase:
    """Join texts with a separator. Each `Phrase` among them stays translatable."""
    facts = {f"part{index}": part for index, part in enumerate(parts)}
    return Phrase(separator.join(f"{{{name}}}" for name in facts), **facts)
