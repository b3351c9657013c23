"""The global `meta`, and the `def` and `group` statements."""

from collections.abc import Iterator

from cnconvert.diagnostics import Log
from cnconvert.model import GroupSymbol, Metadata, Movement, PartGroup
from cnconvert.model.pitch import pitch_name
from cnconvert.notations.general_midi import PROGRAM_NAMES, drum
from cnconvert.notations.tenuto import KIT, METADATA, PATCHES, TUNINGS, VERSION, Style
from cnconvert.writers.tenuto.settings import Entries, braced
from cnconvert.writers.tenuto.staves import Staff, has_writable_strings
from cnconvert.writers.tenuto.text import string

INDENT = "  "

_PATCH_NAMES = {program: name for name, program in PATCHES.items()}
_TUNING_NAMES = {tuning: name for name, tuning in TUNINGS.items()}
_BOTTOM_LINE = 7 * 4 + 2  # E4, in letters above C0


def meta_lines(metadata: Metadata, own: Metadata, settings: Entries) -> list[str]:
    """`own` is the movement's. Beside the score's title, its title is a subtitle."""
    texts = {name: getattr(metadata, name) or getattr(own, name) for name in METADATA}
    other = [*metadata.other, *own.other]
    for name in METADATA:
        if (text := getattr(own, name)) not in ("", texts[name]):
            if name == "title" and not texts["subtitle"]:
                texts["subtitle"] = text
            else:
                other.append((f"movement {name}", text))
    entries = {"tenuto_version": string(VERSION), **{name: string(text) for name, text in texts.items() if text}}
    if other:
        entries["x_other"] = "[" + ", ".join(f"[{string(name)}, {string(text)}]" for name, text in other) + "]"
    lines = [f"{INDENT}{key}: {value}," for key, value in (entries | settings).items()]
    return ["meta {", *lines[:-1], lines[-1].removesuffix(","), "}"]


def definition_lines(parts: list[list[Staff]], movement: Movement, log: Log) -> Iterator[str]:
    starting: dict[int, list[PartGroup]] = {}
    for group in sorted(movement.groups, key=lambda group: -group.last):
        starting.setdefault(group.first, []).append(group)
    ends: list[int] = []  # of the open groups
    for index, staves in enumerate(parts):
        if staves[0].part.instrument.tuning and not has_writable_strings(staves[0].part.instrument):
            log.tally("lost-tuning", "a tuning or capo that is out of range is not kept in Tenuto")
        for group in starting.get(index, []):
            if ends and group.last > ends[-1]:
                log.tally("lost-group", "part groups that overlap are not kept in Tenuto")
                continue
            yield INDENT * len(ends) + _group_line(group.name, group.symbol)
            ends.append(group.last)
        yield from (INDENT * len(ends) + line for line in _part_lines(staves))
        while ends and ends[-1] == index:
            ends.pop()
            yield INDENT * len(ends) + "}"


def _group_line(name: str, symbol: GroupSymbol) -> str:
    return f"group {string(name)} symbol={symbol.value} {{"


def _part_lines(staves: list[Staff]) -> list[str]:
    lines = [_definition(staff, staff is staves[0]) for staff in staves]
    if len(lines) == 1:
        return lines
    return [_group_line(staves[0].part.name, GroupSymbol.BRACE), *(INDENT + line for line in lines), "}"]


def _definition(staff: Staff, is_first: bool) -> str:
    part, instrument = staff.part, staff.part.instrument
    settings = {} if staff.style is Style.STANDARD else {"style": staff.style.value}
    if has_writable_strings(instrument) and (is_first or staff.style is Style.TAB):
        strings = (pitch_name(key) if key >= 12 else str(key) for key in instrument.tuning)
        settings["tuning"] = _TUNING_NAMES.get(instrument.tuning) or f"[{', '.join(strings)}]"
        if instrument.capo:
            settings["capo"] = str(instrument.capo)
    if staff.style is Style.GRID:
        settings["map"] = _drum_map(staff.drums)
    settings |= staff.settings
    if instrument.program is not None:
        program = instrument.program % len(PROGRAM_NAMES)
        name = _PATCH_NAMES.get(program) or string(f"gm:{PROGRAM_NAMES[program]}")
        settings["patch"] = str(program) if staff.style is Style.GRID else name
    if instrument.channel is not None:
        settings["channel"] = str(instrument.channel % 16 + 1)
    if staff.keyswitches:
        settings["keyswitch"] = braced({f"ks{key}": str(key) for key in sorted(staff.keyswitches)})
    if not is_first:
        settings["x_same_part"] = "true"
    if is_first and part.abbreviation:
        settings["x_short"] = string(part.abbreviation)
    if is_first and instrument.name not in ("", part.name):
        settings["x_instrument"] = string(instrument.name)
    return " ".join(["def", staff.name, string(part.name), *(f"{key}={value}" for key, value in settings.items())])


def _drum_map(names: dict[int, str]) -> str:
    if all(KIT.get(name) == key for key, name in names.items()):
        return "gm_kit"
    places = {key: 7 * drum(key).octave + "CDEFGAB".index(drum(key).step) - _BOTTOM_LINE for key in names}
    return braced({name: f"[{places[key]}, {min(key, 127)}]" for key, name in names.items()})
