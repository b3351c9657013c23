"""A movement's parts as Tenuto staves: their names, their styles, and the voices on each."""

import re
import unicodedata
from collections import Counter
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from cnconvert.model import Event, Instrument, Movement, Note, Notehead, OctaveLine, Part, Voice
from cnconvert.model.walk import events_by_bar, with_graces
from cnconvert.notations.general_midi import drum
from cnconvert.notations.tenuto import HIGHEST_CAPO, KEYWORDS, KIT, NATURAL_HARMONICS, Style
from cnconvert.writers.measures.voices import sharing_voices

EventsByBar = dict[int, list[Event]]  # one Tenuto voice: its events by bar index

_SHORT_NAMES = {
    **dict.fromkeys(("piano", "pianoforte", "klavier"), "pno"),
    **dict.fromkeys(("voice", "voix", "singstimme", "chant", "canto"), "vox"),
    **dict.fromkeys(("violin", "violino"), "vln"),
    **dict.fromkeys(("cello", "violoncello"), "vlc"),
    **dict.fromkeys(("drums", "drum", "drumset"), "drm"),
    **dict.fromkeys(("sax", "saxophone"), "sax"),
    "viola": "vla",
    "guitar": "gtr",
    "soprano": "sop",
}
_KIT_NAMES = {key: name for name, key in KIT.items()}


class Anchor(NamedTuple):
    """An attribute for whichever event starts at its tick. A ramp also needs that event to last until `end`."""

    text: str
    end: int | None = None


@dataclass(slots=True, eq=False)
class Staff:
    part: Part
    place: int  # its staff in the part
    style: Style
    lanes: list[EventsByBar]
    name: str = ""
    drums: dict[int, str] = field(default_factory=dict)  # by General MIDI key
    settings: dict[str, str] = field(default_factory=dict)  # for its `def`
    anchors: dict[int, dict[int, list[Anchor]]] = field(default_factory=dict)  # by bar index, then tick
    keyswitches: set[int] = field(default_factory=set)
    pressures: dict[tuple[int, int], str] = field(default_factory=dict)  # by tick and key
    ottavas: list[OctaveLine] = field(default_factory=list)


def plan_staves(movement: Movement) -> list[list[Staff]]:
    """The staves of each part. A score with no part gets an empty one, to carry its bar lines."""
    parts = movement.parts or [Part()]
    stems = [_stem(part) for part in parts]
    totals, seen = Counter(stems), Counter[str]()
    planned = []
    for part, stem in zip(parts, stems, strict=True):
        seen[stem] += 1
        name = f"{stem}{seen[stem]}" if totals[stem] > 1 else stem
        staves = _part_staves(part, movement)
        hands = len(staves) == 2 and all(staff.style is Style.STANDARD for staff in staves)
        for index, staff in enumerate(staves):
            suffix = ("rh", "lh")[index] if hands else index + 1
            staff.name = f"{name}_{suffix}" if len(staves) > 1 else name
        planned.append(staves)
    return planned


def _stem(part: Part) -> str:
    """Letters alone, so that the numbers added to it cannot make two names alike."""
    plain = unicodedata.normalize("NFKD", part.name[:200]).encode("ascii", "ignore").decode().lower()
    words = [word for word in re.findall("[a-z]+", plain) if len(word) > 1]
    short = next((_SHORT_NAMES[word] for word in words if word in _SHORT_NAMES), None)
    stem = short or (words[0][:8] if words else "part")
    return "part" if stem in KEYWORDS else stem


def _part_staves(part: Part, movement: Movement) -> list[Staff]:
    on_staff: list[list[Voice]] = [[] for _ in range(part.staves)]
    for voice in part.voices:
        on_staff[voice.staff].append(voice)
    staves = []
    for place, voices in enumerate(on_staff):
        notes = [note for voice in voices for event in with_graces(voice) for note in event.notes]
        pitched = [note for note in notes if not note.unpitched]
        keys = sorted({note.pitch for note in notes if note.unpitched})
        if pitched or not keys:
            fretted = (
                pitched
                and has_writable_strings(part.instrument)
                and all(_fits_frets(note, part.instrument) for note in pitched)
            )
            own = [_only(voice, unpitched=False) for voice in voices] if keys else voices
            staves.append(Staff(part, place, Style.TAB if fretted else Style.STANDARD, _lanes(own, movement)))
        if keys:
            own = [_only(voice, unpitched=True) for voice in voices] if pitched else voices
            staves.append(Staff(part, place, Style.GRID, _lanes(own, movement), drums=_drum_names(keys)))
    return staves


def has_writable_strings(instrument: Instrument) -> bool:
    return (
        bool(instrument.tuning)
        and 0 <= instrument.capo <= HIGHEST_CAPO
        and all(0 <= key < 128 for key in instrument.tuning)
    )


def _fits_frets(note: Note, instrument: Instrument) -> bool:
    if note.string is None or not 1 <= note.string <= len(instrument.tuning):
        return False
    above = note.pitch - instrument.tuning[-note.string] - instrument.capo
    if note.fret is None:
        return above == 0 and note.head is Notehead.CROSS
    return NATURAL_HARMONICS.get(note.fret) == (note.partial, above) if note.partial else 0 <= note.fret == above


def _drum_names(keys: list[int]) -> dict[int, str]:
    if all(key in _KIT_NAMES for key in keys):
        return _KIT_NAMES
    own = {key: "_".join(re.findall(r"\w+", drum(key).name.lower())) for key in keys}
    return {key: name if _KIT_NAMES.get(key, "r") == "r" else _KIT_NAMES[key] for key, name in own.items()}


def _only(voice: Voice, unpitched: bool) -> Voice:
    """A staff is either pitched or a grid, so a voice with both kinds of note is written on two."""
    return Voice([kept for event in voice.events if (kept := _share(event, unpitched))])


def _share(event: Event, unpitched: bool) -> Event | None:
    notes = [note for note in event.notes if note.unpitched == unpitched]
    graces, after = (
        tuple(kept for grace in group if (kept := _share(grace, unpitched)))
        for group in (event.graces, event.after_graces)
    )
    takes_the_signs = unpitched == (bool(event.notes) and all(note.unpitched for note in event.notes))
    if takes_the_signs:
        return replace(event, notes=notes, graces=graces, after_graces=after)
    if notes or graces or after:
        return Event(event.onset, event.length, notes, graces=graces, after_graces=after, grace=event.grace)
    return None


def _lanes(voices: list[Voice], movement: Movement) -> list[EventsByBar]:
    """Beyond the usual four, a voice moves into a lane that is free in all of its bars."""
    lanes = [lane for voice in voices if (lane := events_by_bar(voice, movement.bars))]
    return [dict(sorted(bar for index in group for bar in lanes[index].items())) for group in sharing_voices(lanes)]


def lane_events(lane: EventsByBar) -> list[Event]:
    """With the grace notes, in playing order."""
    return [event for events in lane.values() for event in with_graces(Voice(events))]
