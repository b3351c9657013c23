"""Writes stages: titles and credits, voices, raps."""

import re
from dataclasses import replace

from cnconvert.diagnostics import Log, Place
from cnconvert.losses.finders import telling_names
from cnconvert.model import (
    Alignment,
    ClefChange,
    Control,
    Direction,
    GroupSymbol,
    Metadata,
    Movement,
    Part,
    PedalStyle,
    StaffKey,
    StaffLines,
    StaffMeter,
    Transposition,
)
from cnconvert.notations.counternote.dialects import Dialect
from cnconvert.notations.counternote.naming import needs_defining
from cnconvert.notations.counternote.raps import Rap, rap_name
from cnconvert.notations.counternote.short_forms import with_tablature_named
from cnconvert.notations.counternote.text import quote, stage_value
from cnconvert.notations.counternote.tweaks import (
    FAMILIAR_STAGE_KEYS,
    OTHER_KEY,
    PAGE_TEXT_KEY,
    RESERVED_STAGE_KEYS,
    SETTING_KEYS,
    STAGE_KEYS,
    item_text,
    tweak_text,
)
from cnconvert.notations.general_midi import DRUMS, goes_without_saying
from cnconvert.writers.counternote.charts import chart_item
from cnconvert.writers.counternote.comps import usual_suffixes
from cnconvert.writers.counternote.details import kit_of
from cnconvert.writers.counternote.directions import usual_pedals
from cnconvert.writers.counternote.items import PEDAL_STYLES, direction_item, instrument_settings
from cnconvert.writers.counternote.note_tweaks import position_text
from cnconvert.writers.counternote.rows import Row, Section

_OnStage = ClefChange | Transposition | StaffKey | StaffMeter | StaffLines


def metadata_lines(metadata: Metadata, title_key: str) -> list[str]:
    entries = [(title_key, metadata.title), *((key, getattr(metadata, name)) for name, key in STAGE_KEYS.items())]
    entries += [(_key(name), text) for name, text in metadata.other]
    return [f"{key}: {stage_value(text)}" for key, text in entries if text]


def _key(name: str) -> str:
    key = "-".join(re.findall("[A-Z0-9]+", name.upper()))
    is_taken = key in RESERVED_STAGE_KEYS or key in FAMILIAR_STAGE_KEYS or key in (*SETTING_KEYS, PAGE_TEXT_KEY)
    is_plain = key[:1].isalpha() and len(key) > 2 and not is_taken and not key.startswith(OTHER_KEY)
    return key if is_plain else (OTHER_KEY + key).rstrip("-")


def credit_lines(movement: Movement) -> list[str]:
    lines = []
    for credit in movement.credits:
        place = ["below"] * credit.below + [credit.alignment.value] * (credit.alignment is not Alignment.CENTRE)
        lines.append(f"{PAGE_TEXT_KEY}: {stage_value(credit.text)} {tweak_text(place)}".rstrip())
    return lines


def belongs_on_stage(direction: Direction) -> bool:
    if isinstance(direction, Control):
        return direction.end == 0
    return direction.onset == 0 and isinstance(direction, _OnStage)


def voice_lines(
    movement: Movement,
    sections: list[Section],
    directions: list[list[Direction]],
    raps: dict[Rap, str],
    only_in_rings: set[Row],
) -> list[str]:
    lines = []
    for index, section in enumerate(sections):
        part, first = section.part, section.carriers[0]
        opening = [direction for direction in directions[index] if belongs_on_stage(direction)]
        own = _part_tweaks(part, usual_pedals(directions[index])) + _kit_tweaks(section, raps)
        own += _group_tweaks(movement, sections, index)
        leaders: dict[int, Row] = {}  # the first voice of each staff
        last_rows = {row.voice.staff: row for row in section.rows}
        for row in section.rows:
            staff = row.voice.staff
            leader = leaders.setdefault(staff, row)
            if leader is row:
                tweaks = own if row is first else [f"with {first.label}"]
                tweaks = with_tablature_named(tweaks + _staff_tweaks(section, staff, opening))
                lines.append(_entry(row.label, part.name if row is first else row.voice.name or _role(row), tweaks))
            elif row not in only_in_rings or row is not last_rows[staff]:
                lines.append(_entry(row.label, row.voice.name, [f"with {leader.label}"]))
        if section.comp:
            tweaks = [f"print {name} {quote(text)}" for name, text in usual_suffixes(part).items()]
            if section.rows:
                name, tweaks = "chords", [f"with {first.label}"] * bool(index) + tweaks
            else:
                chart = [chart_item(section.slashes)] if section.slashes else []
                name, tweaks = part.name, chart + own + _staff_tweaks(section, 0, opening) + tweaks
            lines.append(f"{_entry(section.comp.label, name, ['comp'])} {tweak_text(tweaks)}".rstrip())
    return ["VOICES:", *lines] if lines else []


def report_first_voices(sections: list[Section], log: Log) -> None:
    """The line of a part's first voice has the part's name, and no room for its own."""
    for section in sections:
        if section.rows and telling_names(replace(section.part, voices=[section.rows[0].voice])):
            message = "the name of a part's first voice is not kept in Counternote"
            log.tally("lost-voice-name", message, Place(part=section.part.name))


def rap_lines(raps: dict[Rap, str], dialect: Dialect) -> list[str]:
    defined = [
        _entry(word, rap_name(rap), [f"drum {rap.key}"] if rap.name or rap.key not in DRUMS else [])
        for rap, word in raps.items()
        if needs_defining(word, dialect)
    ]
    return ["RAPS:", *defined] if defined else []


def _entry(key: str, text: str, tweaks: list[str]) -> str:
    return "  " + item_text(f"{key}:", stage_value(text), tweak_text(tweaks))


def _role(row: Row) -> str:
    return "left hand" if row.label == "l" else ""


def _part_tweaks(part: Part, pedals: PedalStyle | None) -> list[str]:
    instrument = part.instrument
    if goes_without_saying(instrument.program, instrument.name, part.name):
        instrument = replace(instrument, program=None)
    items = (
        part.abbreviation and f"short {quote(part.abbreviation)}",
        instrument.name not in ("", part.name) and f"instrument {quote(instrument.name)}",
        *(item_text(name, *texts) for name, texts in instrument_settings(instrument)),
        part.tab_twin and "with-tab",
        pedals and f"pedals {PEDAL_STYLES[pedals]}",
    )
    return [item for item in items if item]


def _staff_tweaks(section: Section, staff: int, opening: list[Direction]) -> list[str]:
    items = filter(None, (direction_item(direction) for direction in opening if direction.staff == staff))
    tweaks = [f"staff {staff + 1}"] * bool(staff) + ["fretted"] * (staff in section.fretted)
    return tweaks + sorted(items, key=lambda item: item.partition(" ")[0])


def _kit_tweaks(section: Section, raps: dict[Rap, str]) -> list[str]:
    return [
        item_text("print", raps[Rap(*drum)], position is not None and position_text(position), head and head.value)
        for drum, (position, head) in kit_of(section.rows).items()
    ]


def _group_tweaks(movement: Movement, sections: list[Section], index: int) -> list[str]:
    return [
        item_text(
            "group" if group.symbol is GroupSymbol.NONE else group.symbol.value,
            f"to {sections[group.last].carriers[0].label}",
            group.name and quote(group.name),
        )
        for group in movement.groups
        if group.first == index
    ]
