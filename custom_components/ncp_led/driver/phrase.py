"""Words that the driver gives to people, in a form that can be translated."""

from collections.abc import Iterable, Mapping
from typing import Self


class Phrase(str):
    """An English text that remembers its translation key and its placeholders.

    Logs and diagnostics use it as the string that it is. Forms and errors call
    `translated` with the `common` texts of the user's language.
    """

    __slots__ = ("facts", "key", "template")

    template: str
    key: str
    facts: Mapping[str, str]

    def __new__(cls, template: str, key: str = "", /, **facts: str) -> Self:
        """Fill the facts into the English template. A fact may be a phrase itself."""
        phrase = super().__new__(cls, template.format(**facts) if facts else template)
        phrase.template, phrase.key, phrase.facts = template, key, facts
        return phrase

    def translated(self, texts: Mapping[str, str]) -> str:
        """Fill the facts into the text for the key, or into the English if none."""
        facts = {
            name: fact.translated(texts) if isinstance(fact, Phrase) else fact
            for name, fact in self.facts.items()
        }
        return texts.get(self.key, self.template).format(**facts)


def joined(separator: str, parts: Iterable[str]) -> Phrase:
    """Join texts with punctuation, so that the phrases among them stay translatable."""
    facts = {f"part{index}": part for index, part in enumerate(parts)}
    return Phrase(separator.join(f"{{{name}}}" for name in facts), **facts)
