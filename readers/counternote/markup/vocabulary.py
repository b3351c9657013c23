"""The tweaks that there are, for completing and explaining them. `tweaks.md` is the manual's own page."""

import re
from collections.abc import Iterator
from functools import cache
from importlib.resources import files
from typing import NamedTuple

from cnconvert.model import Mode
from cnconvert.notations.counternote.tweaks import CLEFS, DYNAMIC, OCTAVE_LINES, Tweak, parse_tweaks
from cnconvert.readers.counternote import cues, direction_tweaks, note_tweaks, stage

_ROW = re.compile(r"\| (`.*?) \| (.*) \|")
_CODE = re.compile(r"`([^`]+)`")
_LOUDNESS = {
    "ppp": "as soft as can be",
    "pp": "very soft",
    "p": "soft",
    "mp": "moderately soft",
    "mf": "moderately loud",
    "f": "loud",
    "ff": "very loud",
    "fff": "as loud as can be",
    "fp": "loud, then at once soft",
    "sf": "with sudden force",
    "sfz": "with sudden force",
}


class Usage(NamedTuple):
    example: str  # as it is typed between `#[` and `]#`
    name: str
    place: str  # `voice`, `cue` or `stage`
    meaning: str


@cache
def usages() -> tuple[Usage, ...]:
    """Every example in the manual's tables, the members of the series that it only begins, and the reader's names."""
    found = [Usage(name, name, "voice", f"a dynamic: {meaning}") for name, meaning in _LOUDNESS.items()]
    found += _documented()
    found += [Usage(f"clef {name}", "clef", "voice", "a clef") for name in CLEFS]
    found += [Usage(mode.value, mode.value, "cue", "the mode") for mode in Mode]
    for name in OCTAVE_LINES.values():
        found += [Usage(sign + name, sign + name, "voice", "an end of an octave line") for sign in ("", "/")]
    described = {usage.name for usage in found}
    known = {"voice": note_tweaks.NAMES | direction_tweaks.NAMES, "cue": cues.NAMES, "stage": stage.NAMES}
    for place, names in known.items():
        found += [Usage(name, name, place, "a tweak") for name in sorted(names - described) if name[:1] not in "/"]
    firsts = {(usage.example, usage.place): usage for usage in reversed(found)}
    return tuple(usage for usage in found if firsts[usage.example, usage.place] is usage)


def _documented() -> Iterator[Usage]:
    place = "voice"
    for line in files(__package__).joinpath("tweaks.md").read_text(encoding="utf-8").splitlines():
        if line.startswith("## "):
            place = next((word for word in ("cue", "stage") if word in line.split()), "voice")
        elif row := _ROW.fullmatch(line):
            for example in _CODE.findall(row[1]):
                yield from (Usage(example, tweak.name, place, row[2]) for tweak in parse_tweaks(f"#[{example}]#")[:1])


def tweak_meaning(tweak: Tweak, place: str) -> str:
    if not tweak.name:
        return "words above the staff"
    named = [usage for usage in usages() if usage.name == tweak.name]
    if named:
        return max(named, key=lambda usage: (usage.place == place, usage.example == tweak.source)).meaning
    if DYNAMIC.fullmatch(tweak.name):
        return "a dynamic"
    if tweak.name.startswith("/") and any(usage.name == tweak.name[1:] for usage in usages()):
        return f"the end of `{tweak.name[1:]}`"
    if place == "stage" and tweak.name in ("tweaks", "exact"):
        return "how cnconvert wrote this text, so that later releases read it alike"
    return {"chant": "the verse that these lyrics are", "stage": "a tweak"}.get(place, "kept as text")
