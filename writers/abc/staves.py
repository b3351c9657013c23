"""What is in force on a staff, bar by bar: its clefs, written key and transposition."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import groupby
from operator import itemgetter
from typing import NamedTuple

from cnconvert.analysis.keys.centres import infer_centres, signatures
from cnconvert.model import TREBLE, Clef, ClefSign, Key, Mode, Movement, Part, Transposition
from cnconvert.notations.abc import transposition_fifths
from cnconvert.writers.measures.report import Reporter
from cnconvert.writers.measures.settings import MOST_FIFTHS, BarSetting, StaffSetting, bar_settings


class Setting(NamedTuple):
    key: Key  # as written
    semitones: int  # from written to sounding pitch
    fifths: int  # likewise, and enharmonic where the signature would pass seven sharps or flats


@dataclass(slots=True, eq=False)
class Staff:
    clefs: dict[int, Clef]  # by tick, from 0; all have the same octave
    settings: list[Setting]  # for each bar
    key_changes: dict[int, Setting]  # inside bars, by tick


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
    # `transpose=` counts only semitones, so notes are spelled by the interval that a reader will take it for.
    directions = [
        replace(each, fifths=transposition_fifths(each.semitones)) if isinstance(each, Transposition) else each
        for each in part.directions
    ]
    bars = report.movement.bars
    in_force = bar_settings(replace(part, directions=directions), report.movement, keys)
    _report_respelling(part, in_force, report)
    staves = []
    for staff in range(part.staves):
        clefs, settings, key_changes = {}, [], {}
        last_signature = 0
        for bar, setting in zip(bars, in_force, strict=True):
            clefs[bar.start] = setting.staves[staff].clef
            settings.append(_setting(setting.staves[staff]))
            if abs(signature := setting.staves[staff].signature) > MOST_FIFTHS and signature != last_signature:
                message = "a signature of more than seven sharps or flats becomes its enharmonic in ABC"
                report.warn("lost-key", message, bar.start, part)
            last_signature = signature
            for tick, changed_staff, before, after in setting.changes:
                if changed_staff == staff:
                    clefs[tick] = after.clef
                    if after.signature != before.signature:
                        key_changes[tick] = _setting(after)
        transposes = any(setting.semitones for setting in settings)
        staves.append(Staff(_writable(_changes_only(clefs), transposes, part, report), settings, key_changes))
    return staves


def _report_respelling(part: Part, in_force: Sequence[BarSetting], report: Reporter) -> None:
    """The written notes are right, but a reader spells what they sound by the plainest interval."""
    transpositions = [each for each in part.directions if isinstance(each, Transposition)]
    is_unusual = any(each.fifths != transposition_fifths(each.semitones) for each in transpositions)
    for bar, setting in zip(report.movement.bars, in_force, strict=True):
        if is_unusual or any(_setting(staff).fifths != staff.transposition.fifths for staff in setting.staves):
            message = "notes under an extreme key or an unusual transposition are spelled enharmonically in ABC"
            report.note("respelled", message, bar.start, part)


def _changes_only(clefs: dict[int, Clef]) -> dict[int, Clef]:
    return dict(next(run) for _, run in groupby(clefs.items(), key=itemgetter(1)))


def _writable(clefs: dict[int, Clef], transposes: bool, part: Part, report: Reporter) -> dict[int, Clef]:
    """Programs disagree on the pitch under an octave clef that comes and goes, or that meets a transposition."""
    octaves = {clef.octaves for clef in clefs.values()}
    is_steady = octaves in ({1}, {-1}) and not transposes
    is_steady = is_steady and all(clef.sign in (ClefSign.G, ClefSign.F, ClefSign.C) for clef in clefs.values())
    written: dict[int, Clef] = {}
    before = None
    for tick, clef in clefs.items():
        if clef.sign is ClefSign.TAB or not 1 <= clef.line <= 5:
            report.warn("lost-clef", "tablature and other unusual clefs become a treble clef in ABC", tick, part)
            clef = replace(TREBLE, octaves=clef.octaves * is_steady)
        elif clef.octaves and not is_steady:
            report.warn("lost-clef", "an octave clef that changes or transposes loses its 8 in ABC", tick, part)
            clef = replace(clef, octaves=0)
        if clef != before:
            written[tick] = before = clef
    return written


@lru_cache(maxsize=256)
def _setting(staff: StaffSetting) -> Setting:
    key = staff.key or Key(0, Mode.MAJOR)
    signature = key.fifths if abs(key.fifths) <= MOST_FIFTHS else (key.fifths + 5) % 12 - 5
    return Setting(Key(signature, key.mode), staff.shift.semitones, staff.shift.fifths + key.fifths - signature)
