"""One note of a chord. Its stored pitch is the sounding one, but for any octave line over it."""

from cnconvert.model import AccidentalStyle, BendPoint, Event, Glide, Glyph, Mark, Note, Notehead
from cnconvert.model.checks import HIGHEST_PITCH, LOWEST_PITCH
from cnconvert.model.pitch import pitch_class_of
from cnconvert.notations.general_midi import drum
from cnconvert.notations.smufl import PRIVATE_CHARACTER, with_plain_signs
from cnconvert.readers.builder import add_mark
from cnconvert.readers.builder.part import state_half_tie
from cnconvert.readers.musescore.reading import Reading, Spot, Staff
from cnconvert.readers.musescore.signs import add_chord_line
from cnconvert.readers.musescore.tables import MICROTONES, PLAIN_ACCIDENTALS, head_named
from cnconvert.readers.musescore.tags import READ
from cnconvert.readers.musescore.values import Element, is_hidden, is_off, is_on, number, whole, word

TPC_OF_C = 14  # MuseScore's "tonal pitch classes" lie on the line of fifths too
_TPCS = range(-1, 34)
_TOP_LINE = 38  # F5, as `Note.position` counts
_LETTERS = "CDEFGAB"
_BRACKETS = {"1": AccidentalStyle.PARENTHESES, "2": AccidentalStyle.BRACKETS}
_FILLS = {"whole": False, "half": False, "quarter": True, "0": False, "1": False, "2": True}
_BEND_STEPS, _BEND_PER_SEMITONE = 60, 50  # a bend's points count sixtieths of the note, and hundredths of a tone
_PLAIN = frozenset({"pitch", "tpc", "tpc2", "eid"})


def read_note(reading: Reading, staff: Staff, element: Element, event: Event, spot: Spot) -> Note:
    pitch, tpc = whole(element, "pitch", -1), whole(element, "tpc", -2)
    if not LOWEST_PITCH <= pitch <= HIGHEST_PITCH:
        reading.refuse("a note has no pitch, or one out of range", element)
    note = Note(pitch, hidden=is_hidden(element))
    drums = staff.setup_at(spot.tick).drums
    if drums is not None or staff.group == "percussion":
        _make_drum(note, (drums or {}).get(pitch))
    elif tpc in _TPCS and pitch_class_of(tpc - TPC_OF_C) == pitch % 12:
        note.spelling = tpc - TPC_OF_C
    for child in element:
        if child.tag not in _PLAIN and not _read_look(reading, child, note, event):
            _read_playing(reading, child, note, event, element)
    if note.tie_start and whole(element, "Spanner[@type='Tie']/next/location/measures") > 1:
        staff.builder.far_ties.add(id(note))
    if note.bracketed and note.head is None:
        note.head, note.bracketed = Notehead.GHOST, False
    return note


def _make_drum(note: Note, look: tuple[Notehead | None, int] | None) -> None:
    note.unpitched = True
    if look:
        usual, (head, steps_down) = drum(note.pitch), look
        note.head = None if head in (usual.head or Notehead.NORMAL, None) else head
        position = _TOP_LINE - steps_down
        if position != 7 * usual.octave + _LETTERS.index(usual.step) and 0 <= position < 70:
            note.position = position


def _read_look(reading: Reading, element: Element, note: Note, event: Event) -> bool:
    """Returns whether the element is one that it knows."""
    match element.tag:
        case "Accidental":
            _read_accidental(reading, element, note)
        case "head":
            head = head_named(word(element, "."))
            if head is None:
                reading.skip("unusual noteheads", element)
            note.head = note.head if head in (None, Notehead.NORMAL) else head
        case "headType":
            filled = _FILLS.get(word(element, "."))
            note.filled = None if filled == (event.length < 2 * reading.quarter) else filled
        case "dead":
            note.head = Notehead.CROSS
        case "ghost" if reading.version < 4:
            note.head = Notehead.CROSS
        case "ghost" | "parentheses":
            note.bracketed = word(element, ".") not in ("0", "none")
        case "Symbol" if word(element, "name").startswith("noteheadParenthesis"):
            note.bracketed = True
        case "Symbol":
            event.glyphs += (Glyph(word(element, "name")),)
        case "ChordLine":
            add_chord_line(event, element)
        case "small":
            note.small = is_on(element, ".")
        case "Fingering" | "Text":
            text = PRIVATE_CHARACTER.sub("", with_plain_signs(reading.text_in(element)))
            if "string" in word(element, "style").lower() and text.isdecimal() and len(text) < 3:
                note.string = int(text) or None
            else:
                note.fingering = " ".join((*note.fingering.split(), *text.split()))
        case _:
            return False
    return True


def _read_playing(reading: Reading, element: Element, note: Note, event: Event, owner: Element) -> None:
    kind = element.get("type", "") if element.tag == "Spanner" else element.tag
    goes_on = element.tag != "Spanner" or element.find("next") is not None
    match kind:
        case "Tie":
            note.tie_start |= goes_on
            note.tie_stop |= not goes_on
            if whole(element, ".//lineType") and Mark.DASHED_TIE not in event.marks:
                event.marks += (Mark.DASHED_TIE,)
        case "endSpanner":  # version 2's, of a tie or a glissando
            note.tie_stop |= element.get("id") not in reading.glissando_ids
        case "LaissezVib":
            add_mark(event, Mark.LET_RING)
        case "PartialTie":
            state_half_tie(note, word(element, "partialSpannerDirection") == "incoming")
        case "Glissando" | "GuitarBend":
            body = element.find(kind) if element.tag == "Spanner" else element
            if goes_on and body is not None:
                note.glide = Glide.STEPPED if word(body) == "1" else Glide.SMOOTH
                event.silent_glide = is_off(body, "play")
                reading.glissando_ids.add(body.get("id", ""))
        case "Bend":
            _read_bend(reading, element, note, event)
        case "play":
            note.silent = is_off(element, ".")
        case "tuning":
            _detune(note, number(element.text, 0))
        case "string":
            note.string = whole(element, ".") + 1 if whole(element, ".") >= 0 else None
        case "fret":
            note.fret = whole(element, ".") if whole(element, ".") >= 0 else None
        case "velocity" if reading.version >= 4 or word(owner, "veloType") in ("user", "1"):
            note.velocity = min(whole(element, "."), 127) if whole(element, ".") > 0 else None
        case "velocity" | "Events":
            reading.skip("changes to the loudness or timing of single notes", element)
        case _ if element.tag == "Spanner" and goes_on and kind in READ["Spanner"]:
            reading.skip("lines between two notes", element)


def _read_accidental(reading: Reading, element: Element, note: Note) -> None:
    name = word(element).removeprefix("accidental")
    owner = element.getparent()
    if name in MICROTONES:
        # A tuning, where there is one, says exactly what the sign says roughly.
        if owner is None or not number(owner.findtext("tuning"), 0):
            _detune(note, 100 * MICROTONES[name])
    elif not PLAIN_ACCIDENTALS.fullmatch(name):
        reading.skip("unusual accidentals", element)
    elif not is_hidden(element):
        by_hand = AccidentalStyle.PLAIN if word(element, "role") == "1" else None
        note.accidental = _BRACKETS.get(word(element, "bracket") or word(element, "hasBracket"), by_hand)


def _detune(note: Note, cents: float) -> None:
    semitones = int(cents / 100)
    if not note.unpitched and LOWEST_PITCH <= note.pitch + semitones <= HIGHEST_PITCH:
        note.pitch, note.cents = note.pitch + semitones, cents - 100 * semitones
        note.spelling = None if note.spelling is None or abs(semitones) > 1 else note.spelling + 7 * semitones


def _read_bend(reading: Reading, element: Element, note: Note, event: Event) -> None:
    quarters = event.length / reading.quarter
    points = [
        BendPoint(
            max(0, number(point.get("time"), 0)) / _BEND_STEPS * quarters,
            max(-24, min(24, number(point.get("pitch"), 0) / _BEND_PER_SEMITONE)),
        )
        for point in element.iterfind("point")
    ]
    if points:
        note.bend_path = tuple(sorted(points, key=lambda point: point.time))
        note.bend = note.bend_path[-1].semitones
