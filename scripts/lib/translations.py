"""Drop the translations whose English has changed, and list what is untranslated.

`scripts/translated.json` has a fingerprint of each English text as the translations
last saw it, and the keys that each language is known to lack.
"""

import argparse
from collections.abc import Collection, Iterator, Mapping
from hashlib import sha256
import json
from pathlib import Path
import re
from typing import Any

PROJECT = Path(__file__).resolve().parents[2]
FOLDER = Path("custom_components/ncp_led/translations")
RECORD = Path("scripts/translated.json")

# Placeholders, what is to be typed, and the targets of links.
_FIXED_PART = re.compile(r"\{\w+\}|`[^`]+`|\]\([^)]+\)")


def read_texts(project: Path, language: str) -> dict[str, str]:
    """Return a language's texts by their dotted keys."""
    return dict(_flattened(_read(project / FOLDER / f"{language}.json")))


def languages(project: Path) -> list[str]:
    """Return the languages that have a file, apart from English."""
    return sorted({file.stem for file in (project / FOLDER).glob("*.json")} - {"en"})


def problems(project: Path) -> Iterator[str]:
    """Yield a line for each text that is missing, extra, outdated or broken."""
    english, record = read_texts(project, "en"), _read(project / RECORD)
    changed = _changed_keys(english, record)
    for language in languages(project):
        texts = read_texts(project, language)
        known_gaps = record["untranslated"].get(language, [])
        for key in sorted(texts.keys() | english.keys()):
            if key not in english:
                yield f"{language}: {key} is not in English"
            elif key not in texts:
                if key not in known_gaps:
                    yield f"{language}: {key} is missing"
            elif key in changed:
                yield f"{language}: {key} has changed in English"
            elif not _fits(texts[key], english[key]):
                yield f"{language}: {key} has other placeholders, code or links"


def update(project: Path, keep: Collection[str] = ()) -> dict[str, list[str]]:
    """Drop outdated, broken and extra texts, and return what each language lacks.

    The languages in `keep` are taken to match the changed English already.
    """
    english, record = read_texts(project, "en"), _read(project / RECORD)
    # The translations of a new text can only have been made from its present English.
    changed = _changed_keys(english, record) & record["english"].keys()
    untranslated = {}
    for language in languages(project):
        texts = read_texts(project, language)
        outdated = set() if language in keep else changed
        current = texts.keys() - outdated
        kept = {
            key: texts[key]
            for key, original in english.items()
            if key in current and _fits(texts[key], original)
        }
        _write(project / FOLDER / f"{language}.json", _nested(kept))
        if missing := [key for key in english if key not in kept]:
            untranslated[language] = missing
    fingerprints = {key: _fingerprint(text) for key, text in english.items()}
    _write(project / RECORD, {"untranslated": untranslated, "english": fingerprints})
    return untranslated


def main() -> None:
    """Update the project's translations, as the command line asks."""
    parser = argparse.ArgumentParser(prog="scripts/translations", description=__doc__)
    parser.add_argument(
        "--keep",
        nargs="+",
        default=[],
        choices=[*languages(PROJECT), "all"],
        metavar="LANGUAGE",
        help="languages that you have already brought up to date, or all",
    )
    keep = parser.parse_args().keep
    untranslated = update(PROJECT, languages(PROJECT) if "all" in keep else keep)
    for key in sorted({key for keys in untranslated.values() for key in keys}):
        lacking = (language for language, keys in untranslated.items() if key in keys)
        print(f"{key} shows in English in: {', '.join(lacking)}")
    if not untranslated:
        print("Every text is translated.")


def _changed_keys(english: Mapping[str, str], record: Mapping[str, Any]) -> set[str]:
    """Return the keys whose English differs from what the translations last saw."""
    return {
        key
        for key, text in english.items()
        if record["english"].get(key) != _fingerprint(text)
    }


def _fingerprint(text: str) -> str:
    return sha256(text.encode()).hexdigest()[:8]


def _fits(text: str, english: str) -> bool:
    """Return whether a text has its English's placeholders, code and links intact."""
    has_stray_brace = re.search(r"[{}]", _FIXED_PART.sub("", text))
    same_parts = {*_FIXED_PART.findall(text)} == {*_FIXED_PART.findall(english)}
    return bool(text) and same_parts and not has_stray_brace


def _flattened(tree: Mapping[str, Any], start: str = "") -> Iterator[tuple[str, str]]:
    for name, branch in tree.items():
        if isinstance(branch, str):
            yield start + name, branch
        else:
            yield from _flattened(branch, f"{start}{name}.")


def _nested(texts: Mapping[str, str]) -> dict[str, Any]:
    tree: dict[str, Any] = {}
    for key, text in texts.items():
        *parents, name = key.split(".")
        branch = tree
        for parent in parents:
            branch = branch.setdefault(parent, {})
        branch[name] = text
    return tree


def _read(file: Path) -> Any:
    return json.loads(file.read_text(encoding="utf-8"))


def _write(file: Path, data: object) -> None:
    text = json.dumps(data, indent=2, ensure_ascii=False)
    file.write_text(f"{text}\n", encoding="utf-8")


if __name__ == "__main__":
    main()
