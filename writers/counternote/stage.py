"""Writes stages: titles and credits, voices, raps."""

import re

from cnconvert.model import ClefChange, Direction, GroupSymbol, Metadata, Movement, Part, StaffKey, Transposition
from cnconvert.model.pitch import pitch_name
from cnconvert.notations.counternote.dialects import Dialect
from cnconvert.notations.counternote.naming import needs_defining
from cnconvert.notations.counternote.raps import Rap, rap_name
from cnconvert.notations.counternote.text import quote, stage_value
from cnconvert.notations.counternote.tweaks import (
    FAMILIAR_STAGE_KEYS,
    OTHER_KEY,
    RESERVED_STAGE_KEYS,
    SETTING_KEYS,
    STAGE_KEYS,
    tweak_text,
)
from cnconvert.writers.counternote.directions import direction_item
from cnconvert.writers.counternote.rows import Row, Section

_HANDS = ("right hand", "left hand")


def metadata_lines(metadata: Metadata, title_key: str) -> list[str]:
    entries = [(title_key, metadata.title), *((key, getattr(metadata, name)) for name, key in STAGE_KEYS.items())]
    entries += [(_key(name), text) for name, text in metadata.other]
    return [f"{key}: {stage_value(text)}" for key, text in entries if text]


def _key(name: str) -> str:
    key = "-".join(re.findall("[A-Z0-9]+", name.upper()))
    is_taken = key in RESERVED_STAGE_KEYS or key in FAMILIAR_STAGE_KEYS or key in SETTING_KEYS
    is_plain = key[:1].isalpha() and len(key) > 2 and not is_taken and not key.startswith(OTHER_KEY)
    return key if is_plain else (OTHER_KEY + key).rstrip("-")


def belongs_on_stage(direction: Direction) -> bool:
    return direction.onset == 0 and isinstance(direction, ClefChange | Transposition | StaffKey)


def voice_lines(movement: Movement, sections: list[Section], directions: list[list[Direction]]) -> list[str]:
    lines = ["VOICES:"] if sections else []
    for index, section in enumerate(sections):
        part, first = section.part, section.rows[0]
        opening = [direction for direction in directions[index] if belongs_on_stage(direction)]
        for row in section.rows:
            staff = row.voice.staff
            tweaks = (
                _part_tweaks(part) + _group_tweaks(movement, sections, index)
                if row is first
                else [f"with {first.label}"]
            )
            tweaks += [f"staff {staff + 1}"] * bool(staff)
            tweaks += sorted(filter(None, (direction_item(found) for found in opening if found.staff == staff)))
            opening = [found for found in opening if found.staff != staff]
            name = part.name or part.instrument.name or f"Part {index + 1}"
            lines.append(_entry(row.label, name if row is first else row.voice.name or _role(row, part, name), tweaks))
        if section.comp:
            lines.append(_entry(section.comp.label, "Chords", ["comp"]) + f" #[with {first.label}]#" * bool(index))
    return lines


def rap_lines(raps: dict[Rap, str], dialect: Dialect) -> list[str]:
    defined = [
        _entry(word, rap_name(rap), [f"drum {rap.key}"]) for rap, word in raps.items() if needs_defining(word, dialect)
    ]
    return ["RAPS:", *defined] if defined else []


def _entry(key: str, text: str, tweaks: list[str]) -> str:
    return f"  {key}: {stage_value(text)} {tweak_text(tweaks)}".rstrip()


def _role(row: Row, part: Part, name: str) -> str:
    name = " ".join(name.split())
    return f"{name}, {_HANDS[row.voice.staff]}" if part.staves == len(_HANDS) else name


def _part_tweaks(part: Part) -> list[str]:
    instrument = part.instrument
    items = (
        not part.name and "unnamed",
        part.abbreviation and f"short {quote(part.abbreviation)}",
        instrument.name not in ("", part.name) and f"instrument {quote(instrument.name)}",
        instrument.program is not None and f"program {instrument.program + 1}",
        instrument.channel is not None and f"channel {instrument.channel + 1}",
        bool(instrument.tuning) and " ".join(("tuning", *map(pitch_name, instrument.tuning))),
        bool(instrument.capo) and f"capo {instrument.capo}",
    )
    return [item for item in items if item]


def _group_tweaks(movement: Movement, sections: list[Section], index: int) -> list[str]:
    return [
        f"{'group' if group.symbol is GroupSymbol.NONE else group.symbol.value} to {sections[group.last].rows[0].label}"
        + (f" {quote(group.name)}" if group.name else "")
        for group in movement.groups
        if group.first == index
    ]
