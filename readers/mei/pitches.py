"""Sounding pitches, from the written ones and all that is in force on their staves."""

from bisect import bisect_right
from operator import itemgetter

from cnconvert.model.checks import HIGHEST_PITCH, LOWEST_PITCH
from cnconvert.model.pitch import pitch_class_of, spelling_of
from cnconvert.notations.mei import ACCIDENTALS, LETTERS
from cnconvert.readers.mei.reading import Head, Reading, Staff
from cnconvert.readers.mei.ties import Ties
from cnconvert.readers.mei.values import whole

_SPELLINGS = {letter: spelling_of(letter.upper()) for letter in LETTERS}


def settle_pitches(reading: Reading, ties: Ties) -> None:
    for staff in reading.staves.values():
        staff.octave_lines.sort()
        staff.barlines.sort()
    heads = sorted(reading.heads, key=lambda head: (head.anchor.tick, head.anchor.event.length > 0))
    implied = _implied_alters(heads)
    unmarked = [head for head in heads if implied.get(head) and head not in ties]
    bare = [head for head in unmarked if head.gestural is None]
    # A file that gives most of these an @accid.ges means the others as naturals.
    is_gestural = 2 * len(bare) < len(unmarked)
    for head in bare if is_gestural else ():
        message = "a note with no @accid.ges is read as a natural, though the key or the bar would alter it"
        reading.document.warn("mei-accidental", message, head.element)
    displacements = _displacements(reading, heads)
    alters: dict[Head, int] = {}
    for head in heads:
        if head.note.unpitched:
            continue
        alter = head.written if head.gestural is None else head.gestural
        if alter is None:
            before = ties.get(head)
            held = alters.get(before) if before and before.letter == head.letter else None
            alter = held if held is not None else 0 if is_gestural else implied[head]
        alters[head] = alter
        _set_pitch(reading, head, alter, displacements.get(head, 0))
    _set_neighbours(reading)


def _implied_alters(heads: list[Head]) -> dict[Head, int]:
    """For each note with no written accidental, what the signature and the earlier ones in its bar say."""
    implied = {}
    in_force: dict[tuple[Staff, int, str, int], int] = {}
    for head in heads:
        if head.note.unpitched:
            continue
        stretch = head.anchor.bar + bisect_right(head.staff.barlines, head.anchor.tick)
        where = (head.staff, stretch, head.letter, head.octave)
        if head.written is not None:
            in_force[where] = head.written
        elif where in in_force:
            implied[head] = in_force[where]
        else:
            implied[head] = head.staff.alters_at(head.anchor.tick).get(head.letter, 0)
    return implied


def _set_pitch(reading: Reading, head: Head, quarter_tones: int, displacement: int) -> None:
    element, note = head.element, head.note
    letter = element.get("pname.ges", "")
    natural = _SPELLINGS.get(letter, _SPELLINGS[head.letter])
    gestural = element.get("oct.ges")
    octave = whole(gestural, head.octave) if gestural else head.octave + displacement
    alter = int(quarter_tones / 2)
    semitones, fifths = head.shift
    if letter in _SPELLINGS and letter != head.letter and (natural - _SPELLINGS[head.letter] - fifths) % 7 == 0:
        # The gestural letter is the sounding one already.
        semitones, fifths = 0, 0
        if not gestural:
            sounding = 12 * (octave + 1) + pitch_class_of(_SPELLINGS[head.letter]) + head.shift[0]
            octave = round((sounding - pitch_class_of(natural)) / 12) - 1
    note.pitch = 12 * (octave + 1) + pitch_class_of(natural) + alter + semitones
    note.spelling, note.cents = natural + 7 * alter + fifths, 50.0 * (quarter_tones - 2 * alter)
    if element.get("pname") is None and not letter and element.get("pnum") is not None:
        note.pitch, note.spelling = whole(element.get("pnum"), -1), None
    if not LOWEST_PITCH <= note.pitch <= HIGHEST_PITCH:
        reading.document.fail("mei-value", "this note is too low or too high to be played", element)


def _displacements(reading: Reading, heads: list[Head]) -> dict[Head, int]:
    """The octaves by which lines move notes. A file that gives some of them an @oct.ges means the others to stay."""
    lined = {head: octaves for head in heads if (octaves := _displacement(head))}
    bare = [head for head in lined if not head.element.get("oct.ges")]
    if len(bare) == len(lined):
        return lined
    for head in bare:
        message = "a note with no @oct.ges keeps its octave, though an octave line would move it"
        reading.document.warn("mei-octave", message, head.element)
    return {}


def _displacement(head: Head) -> int:
    lines, tick = head.staff.octave_lines, head.anchor.tick
    if lines and (index := bisect_right(lines, tick, key=itemgetter(0))):
        _, end, octaves, layer = lines[index - 1]
        if tick < end and layer in ("", head.anchor.layer):
            return octaves
    return 0


def _set_neighbours(reading: Reading) -> None:
    """The accidentals of ornaments."""
    for anchor, element in reading.ornaments:
        if not anchor.heads:
            continue
        top = max(anchor.heads, key=lambda head: head.note.pitch)
        found = []
        for name, step in (("accidupper", 1), ("accidlower", -1)):
            if (alter := ACCIDENTALS.get(element.get(name, ""))) is not None:
                letter = LETTERS[(LETTERS.index(top.letter) + step) % 7]
                other = pitch_class_of(_SPELLINGS[letter]) + alter // 2 + top.shift[0]
                found.append((other - top.note.pitch + 6) % 12 - 6)
        for semitones in filter(None, found):
            is_second = element.tag == "turn" and semitones < 0
            setattr(anchor.event, "second_neighbour" if is_second else "neighbour", semitones)
