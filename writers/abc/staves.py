"""What is in force on a staff, bar by bar: its clefs, written key and transposition."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from cnconvert.analysis.clefs import infer_clefs
from cnconvert.analysis.keys.centres import infer_centres, signatures
from cnconvert.model import TREBLE, Clef, ClefChange, ClefSign, Key, Mode, Movement, Part, StaffKey, Transposition
from cnconvert.notations.abc import transposition_fifths
from cnconvert.writers.abc.rows import Reporter

_MOST_FIFTHS = 7


class Setting(NamedTuple):
    key: Key  # as written
    semitones: int  # from written to sounding pitch
    fifths: int  # likewise, and enharmonic where the signature would pass seven sharps or flats


@dataclass(slots=True)
class Staff:
    clefs: dict[int, Clef]  # by tick, from 0; all have the same octave
    settings: list[Setting]  # for each bar


def named_keys(movement: Movement) -> list[Key]:
    """Each bar's signature. K: has to name a tonic, so one that the source leaves open is inferred."""
    keys = signatures(movement)
    stated = [bar.centre for bar in movement.bars]
    is_open = any(not key.mode and not centre for key, centre in zip(keys, stated, strict=True))
    named: list[Key] = []
    for index, centre in enumerate(infer_centres(movement) if is_open else stated):
        key = keys[index]
        if index and key == keys[index - 1] and stated[index] == stated[index - 1]:
            key = named[-1]
        elif centre and centre.mode and centre.key.fifths == key.fifths and (stated[index] or not key.mode):
            key = centre.key
        named.append(Key(key.fifths, key.mode or Mode.MAJOR))
    return named


def staves_of(part: Part, keys: Sequence[Key], report: Reporter) -> list[Staff]:
    changes = [
        found for found in (*infer_clefs(part, report.movement), *part.directions) if isinstance(found, ClefChange)
    ]
    staves = []
    for staff in range(part.staves):
        clefs = {0: TREBLE} | {found.onset: found.clef for found in changes if found.staff == staff}
        settings = _settings(part, staff, keys, clefs[0], report)
        transposes = any(setting.semitones for setting in settings)
        staves.append(Staff(_writable(clefs, transposes, part, report), settings))
    return staves


def _writable(clefs: dict[int, Clef], transposes: bool, part: Part, report: Reporter) -> dict[int, Clef]:
    """Programs disagree on the pitch under an octave clef that comes and goes, or that meets a transposition."""
    octaves = {clef.octaves for clef in clefs.values()}
    is_steady = octaves in ({1}, {-1}) and not transposes
    is_steady = is_steady and all(clef.sign in (ClefSign.G, ClefSign.F, ClefSign.C) for clef in clefs.values())
    written: dict[int, Clef] = {}
    before = None
    for tick, clef in sorted(clefs.items()):
        if clef.sign is ClefSign.TAB or not 1 <= clef.line <= 5:
            report("lost-clef", "tablature and other unusual clefs become a treble clef in ABC", tick, part)
            clef = replace(TREBLE, octaves=clef.octaves * is_steady)
        elif clef.octaves and not is_steady:
            report("lost-clef", "an octave clef that changes or transposes loses its 8 in ABC", tick, part)
            clef = replace(clef, octaves=0)
        if clef != before and (not tick or tick < report.movement.end):
            written[tick] = before = clef
    return written


def _settings(part: Part, staff: int, keys: Sequence[Key], clef: Clef, report: Reporter) -> list[Setting]:
    """A change within a bar waits for the bar line; the notes keep their sounding pitch."""
    waiting = [found for found in reversed(part.directions) if isinstance(found, StaffKey | Transposition)]
    own_key, semitones = None, 0
    settings = []
    for bar, key in zip(report.movement.bars, keys, strict=True):
        while waiting and waiting[-1].onset <= bar.start:
            change = waiting.pop()
            if isinstance(change, StaffKey):
                own_key = change.key if change.staff == staff else own_key
            elif change.staff == staff or not change.staff_only:
                semitones = change.semitones
        fifths = transposition_fifths(semitones)
        written = own_key or Key(key.fifths - fifths, key.mode)
        if clef.sign is ClefSign.PERCUSSION and not own_key:
            written = Key(0)
        if abs(written.fifths) > _MOST_FIFTHS:
            enharmonic = (written.fifths + 5) % 12 - 5
            fifths += written.fifths - enharmonic
            written = Key(enharmonic, written.mode)
        settings.append(Setting(written, semitones, fifths))
    return settings
