"""Which voices share a staff, a part or a bracket, as %%score and %%staves say."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from cnconvert.model import GroupSymbol
from cnconvert.readers.abc.draft import TuneDraft
from cnconvert.readers.abc.voices import VoiceDraft

Staff = list[VoiceDraft]

_WORD = re.compile(r"[][(){}*]|[^][(){}*|\s]+")


@dataclass(slots=True)
class System:
    parts: list[list[Staff]] = field(default_factory=list)
    groups: list[tuple[int, int, GroupSymbol]] = field(default_factory=list)  # the first and last part of each


def system_of(tune: TuneDraft, voices: Sequence[VoiceDraft]) -> System:
    """The layout that names most voices counts. A voice that it leaves out is kept, on a staff of its own."""
    waiting = {voice.label: voice for voice in voices}
    system = System()
    layouts = [(name, _WORD.findall(text)) for name, text in tune.layouts]
    if layouts:
        name, words = max(layouts, key=lambda layout: len(waiting.keys() & layout[1]))
        _add_layout(system, words, waiting, floats=name == "staves")
    for voice in waiting.values():
        if voice.settings.merge and system.parts:
            system.parts[-1][-1].append(voice)
        else:
            system.parts.append([[voice]])
    return system


def _add_layout(system: System, words: list[str], waiting: dict[str, VoiceDraft], floats: bool) -> None:
    parts = system.parts
    opened: list[tuple[str, int]] = []
    shared: Staff | None = None  # between parentheses
    is_floating = False
    for word in words:
        if word in ("(", ")"):
            shared = [] if word == "(" else None
        elif word in ("[", "{"):
            opened.append((word, len(parts)))
        elif word in ("]", "}") and opened:
            _close(system, *opened.pop(), floats)
        elif word in waiting:
            voice = waiting.pop(word)
            if shared or (is_floating and parts):
                parts[-1][-1].append(voice)
            else:
                parts.append([[voice]])
            if shared is not None:
                shared.append(voice)
        is_floating = word == "*"


def _close(system: System, bracket: str, first: int, floats: bool) -> None:
    """A brace joins the staves of one instrument, unless they have names of their own."""
    inside = system.parts[first:]
    staves = [staff for part in inside for staff in part]
    names = {next((voice.name for voice in staff if voice.name), "") for staff in staves} - {""}
    if bracket == "{" and len(staves) > 1 and len(names) < 2:
        if floats and [len(staff) for staff in staves] == [1, 1, 1]:
            staves = [staves[0] + staves[1], staves[2]]
        system.parts[first:] = [staves]
        system.groups = [group for group in system.groups if group[0] < first]
    elif len(inside) > 1:
        symbol = GroupSymbol.BRACE if bracket == "{" else GroupSymbol.BRACKET
        system.groups.append((first, len(system.parts) - 1, symbol))
