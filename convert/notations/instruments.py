"""How the instruments of a band or orchestra are written: their clefs and transpositions."""

import re
from typing import NamedTuple

from cnconvert.model import BASS, TREBLE, Clef, ClefSign
from cnconvert.model.checks import HIGHEST_PITCH, LOWEST_PITCH
from cnconvert.model.pitch import spelling_of
from cnconvert.notations.general_midi import CHOIR_PROGRAMS, program_for_name

_OCTAVE_TREBLE, _ALTO, _TENOR = Clef(ClefSign.G, 2, -1), Clef(ClefSign.C, 3), Clef(ClefSign.C, 4)


class Writing(NamedTuple):
    clefs: tuple[Clef, ...]  # that its players read, the usual one first
    lowest: int  # sounding pitches, with a little to spare
    highest: int
    semitones: int = 0  # from written to sounding pitch
    fifths: int = 0
    lowest_written: int | None = None  # on the usual instrument, where `lowest` is more generous


class Player(NamedTuple):
    """An instrument that a user asks for."""

    name: str
    program: int | None
    clef: Clef | None = None  # None to go by the notes
    semitones: int = 0
    fifths: int = 0
    lowest: int = LOWEST_PITCH  # sounding
    highest: int = HIGHEST_PITCH


_GUITAR = Writing((_OCTAVE_TREBLE,), 35, 88, lowest_written=40)
_BASS = Writing((BASS,), 21, 62, -12, lowest_written=40)
_TRUMPET = Writing((TREBLE,), 52, 86, -2, -2, 54)
_BY_PROGRAM = {
    9: Writing((TREBLE,), 77, 108, 24),  # glockenspiel
    13: Writing((TREBLE,), 65, 108, 12),  # xylophone
    **dict.fromkeys(range(24, 32), _GUITAR),
    **dict.fromkeys((*range(32, 40), 43), _BASS),
    40: Writing((TREBLE,), 55, 105),  # violin
    41: Writing((_ALTO, TREBLE), 48, 93),  # viola
    42: Writing((BASS, TREBLE), 36, 84),  # cello
    47: Writing((BASS,), 33, 62),  # timpani
    56: _TRUMPET,
    57: Writing((BASS, _TENOR), 28, 77, lowest_written=40),  # trombone
    58: Writing((BASS,), 22, 67, lowest_written=26),  # tuba
    59: _TRUMPET,
    60: Writing((TREBLE, BASS), 34, 79, -7, -1, 42),  # horn in F
    64: Writing((TREBLE,), 55, 91, -2, -2, 58),  # the saxophones
    65: Writing((TREBLE,), 48, 86, -9, -3, 58),
    66: Writing((TREBLE,), 43, 81, -14, -2, 58),
    67: Writing((TREBLE,), 35, 72, -21, -3, 57),
    68: Writing((TREBLE,), 57, 93, lowest_written=58),  # oboe
    69: Writing((TREBLE,), 51, 84, -7, -1, 59),  # English horn
    70: Writing((BASS, _TENOR), 33, 77, lowest_written=34),  # bassoon
    71: Writing((TREBLE,), 49, 94, -2, -2, 52),  # clarinet in B flat
    72: Writing((TREBLE,), 72, 108, 12, lowest_written=62),  # piccolo
    73: Writing((TREBLE,), 59, 98, lowest_written=60),  # flute
    105: Writing((_OCTAVE_TREBLE,), 47, 84),  # banjo
}
# Instruments that General MIDI plays with another's program.
_BY_NAME = (
    (r"bass ?(clarinet|klarinette)|clarinette basse|clarinetto basso", Writing((TREBLE,), 33, 79, -14, -2, 51)),
    (r"alto clarinet", Writing((TREBLE,), 42, 82, -9, -3, 51)),
    (r"contra ?(bassoon|fagott)|kontrafagott", Writing((BASS,), 21, 60, -12)),
    (r"alto flute", Writing((TREBLE,), 55, 91, -5, 1)),
    (r"\bbari(tone)?\.? ?sax", _BY_PROGRAM[67]),
    (r"fl[uü]e?gel ?horn", _TRUMPET),
    (r"(alto|tenor) horn", Writing((TREBLE,), 45, 77, -9, -3)),
    (r"euphonium|baritone horn", Writing((BASS, _TENOR), 34, 72)),
    (r"ukulele", Writing((TREBLE,), 55, 84, lowest_written=60)),
    (r"mandolin", Writing((TREBLE,), 55, 93)),
)
# What "in ..." makes of a clarinet, trumpet or horn: semitones and fifths, within an octave below.
_KEYS = {
    "c": (0, 0),
    "bb": (-2, -2),
    "a": (-3, 3),
    "g": (-5, 1),
    "f": (-7, -1),
    "e": (-8, 4),
    "eb": (-9, -3),
    "d": (-10, 2),
}
_KEYED = {56: -3, 59: -3, 71: -3, 60: -10}  # by program, the lowest that it transposes; other keys lie above
_IN_KEY = re.compile(r"\bin ([a-g])( ?(?:b|♭|-?flat))?(?![a-z#♯])|^([be])(b|♭|-? ?flat) |^([acdf]) (?=clar|trump|horn)")
_ANY_KEY = re.compile(r"^([a-g])([b♭#♯]|[- ]?flat)? |\bin ([a-g])([b♭#♯]|[- ]?flat)?$")
_SAME_FAMILY = (range(24, 32), range(64, 68))  # here a bare "Guitar" or "Sax" leaves the choice to the program
_LEAST_IN_RANGE = 0.9  # of the notes


def writing_of(name: str, program: int | None, pitches: list[int]) -> Writing | None:
    """By the part's name, or else its program. None if the instrument is unknown, or could not play the notes."""
    name = name.lower()
    program = _meant_program(name, program)
    writing = _usual_writing(name, program)
    if writing is None:
        return None
    playable = sum(writing.lowest <= pitch <= writing.highest for pitch in pitches)
    return writing if playable >= _LEAST_IN_RANGE * len(pitches) else None


def player_named(name: str) -> Player:
    """The instrument of a name such as "Bb trumpet", "viola" or just "Eb". Raises ValueError."""
    name = " ".join(name.split())
    words, title = name.lower(), name[:1].upper() + name[1:]
    if (key := re.sub("♭|[- ]?flat", "b", words).removesuffix(" instrument").removeprefix("in ")) in _KEYS:
        return Player(f"{key.capitalize()} instrument", None, TREBLE, *_KEYS[key])
    program = _meant_program("bass guitar" if words == "bass" else words, None)
    writing = _usual_writing(words, program)
    if writing is None and program is None:
        raise ValueError(f"{name!r} is no known instrument; try a name such as 'Bb trumpet' or viola, or a key: Eb")
    if writing is None:
        return Player(title, program)
    if (named := _ANY_KEY.search(words)) and writing.clefs[0] is TREBLE:
        step, sign = named[1] or named[3], named[2] or named[4] or ""
        if spelling_of(step.upper(), 1 if sign in ("#", "♯") else -bool(sign)) != writing.fifths:
            raise ValueError(f"{name!r}: that instrument is not known in that key; give the key alone, such as Eb")
    lowest = writing.lowest if writing.lowest_written is None else writing.lowest_written + writing.semitones
    return Player(title, program, writing.clefs[0], writing.semitones, writing.fifths, lowest, writing.highest)


def _usual_writing(name: str, program: int | None) -> Writing | None:
    writing = next((found for pattern, found in _BY_NAME if re.search(pattern, name)), None)
    if writing is None and program is not None:
        writing = _BY_PROGRAM.get(program)
        if writing and program in _KEYED:
            writing = _in_named_key(writing, name, _KEYED[program])
    return writing


def _meant_program(name: str, program: int | None) -> int | None:
    named = program_for_name(name)
    if named is None or program is None:
        return program if named is None else named
    if named in CHOIR_PROGRAMS:  # "Bass" and "Tenor" are instruments as often as singers
        return named if re.search(r"vo[ciz]|choir|chorus", name) else program
    is_vague = not re.search("sopran|alto|tenor|bari", name)
    return program if is_vague and any(named in family and program in family for family in _SAME_FAMILY) else named


def _in_named_key(writing: Writing, name: str, lowest: int) -> Writing:
    found = _IN_KEY.search(name)
    key = found and (found[1] or found[3] or found[5]) + "b" * bool(found[2] or found[4])
    if key not in _KEYS:
        return writing
    semitones, fifths = _KEYS[key]
    semitones += 12 * (semitones < lowest)
    moved = semitones - writing.semitones
    lowest, highest = writing.lowest + min(0, moved), writing.highest + max(0, moved)
    return writing._replace(lowest=lowest, highest=highest, semitones=semitones, fifths=fifths)
