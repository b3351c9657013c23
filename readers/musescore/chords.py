"""Chords and rests, with their signs and lyrics."""

from cnconvert.model import Event, Glide, Glyph, GraceStyle, Lyric, Mark, Syllabic
from cnconvert.readers.builder import add_mark
from cnconvert.readers.musescore.notes import read_note
from cnconvert.readers.musescore.reading import VOICES_ON_A_STAFF, Reading, Spot, Staff
from cnconvert.readers.musescore.signs import add_chord_line, add_sign, silence
from cnconvert.readers.musescore.spanners import note_spanner
from cnconvert.readers.musescore.tables import TREMOLOS
from cnconvert.readers.musescore.values import Element, fraction, is_hidden, is_off, is_on, whole, word

_LONG_VALUES = {"long": 16, "breve": 8, "whole": 4, "half": 2, "quarter": 1}  # in quarters
_SHORT_VALUES = {"eighth": 2, "32nd": 8, **{f"{4 * parts}th": parts for parts in (4, 16, 32, 64, 128, 256)}}
_GRACES = frozenset(
    {"acciaccatura", "appoggiatura", "grace4", "grace16", "grace32", "grace8after", "grace16after", "grace32after"}
)
_SYLLABICS = {syllabic.value: syllabic for syllabic in Syllabic}
_ROLLS = {"2": Mark.ROLL_DOWN, "5": Mark.ROLL_DOWN, "3": Mark.NO_ROLL}
_FIRST_WITH_ROLLS_OVER_TRACKS = 4.2  # before it, a roll's span counts staves


def grace_kind(element: Element) -> str:
    return next((child.tag for child in element if child.tag in _GRACES), "")


def nominal_length(reading: Reading, element: Element) -> int | None:
    """Before any tuplet. None for a rest that fills its bar."""
    name, stated = word(element, "durationType"), element.find("duration")
    if name == "measure":
        return None
    if stated is not None:  # each chord of a tremolo between two has half of its printed value
        return reading.ticks(stated.text) or reading.ticks(f"{stated.get('z')}/{stated.get('n')}")
    if name not in _LONG_VALUES and name not in _SHORT_VALUES:
        reading.refuse(f"{name[:20]!r} is no note value", element)
    plain = reading.quarter * _LONG_VALUES.get(name, 1) // _SHORT_VALUES.get(name, 1)
    return 2 * plain - (plain >> whole(element, "dots"))


def read_event(reading: Reading, staff: Staff, element: Element, spot: Spot, length: int) -> Event:
    event = Event(spot.tick, length)
    reading.events[spot.staff, spot.voice, spot.tick, spot.grace] = event
    if spot.grace is not None:
        name = word(element, "durationType")
        value = 4 * _SHORT_VALUES.get(name, 1) // min(_LONG_VALUES.get(name, 1), 4)
        event.grace = GraceStyle(value, grace_kind(element) == "acciaccatura")
    for child in element:
        if child.tag == "Note":
            event.notes.append(read_note(reading, staff, child, event, spot))
        elif child.tag != "durationType":
            _read_detail(reading, staff, child, event, spot)
    reading.spend("notes", len(event.notes))
    if len(event.notes) > 1:
        event.notes.sort(key=lambda note: note.pitch)
    moved = staff.place + (whole(element, "staffMove") or whole(element, "move"))
    event.cue |= bool(event.notes) and all(note.small for note in event.notes)
    for note in event.notes:
        note.small &= not event.cue
        note.silent |= spot.voice in staff.muted_voices
        note.staff = moved if moved != staff.place and 0 <= moved < staff.part.staves else None
    return event


def _read_detail(reading: Reading, staff: Staff, element: Element, event: Event, spot: Spot) -> None:
    match element.tag:
        case "Spanner" | "Slur":
            note_spanner(reading, element, spot)
        case "Articulation" | "Ornament" | "Tapping" | "Fermata":
            add_sign(reading, event, element)
        case "Lyrics":
            _read_lyric(reading, element, event)
        case "Arpeggio":
            _read_roll(reading, element, event, spot)
        case "Tremolo" | "TremoloSingleChord" | "TremoloTwoChord":
            event.tremolo = TREMOLOS.get(word(element), 1)
            event.tremolo_to_next = word(element).startswith("c")
            event.silent_tremolo = is_off(element, "play")
        case "ChordLine":
            add_chord_line(event, element)
        case "Glissando" if staff.voices.get(spot.voice):  # version 2 has it on the chord where it ends
            for note in staff.voices[spot.voice][-1].notes[-1:]:
                note.glide = Glide.STEPPED if word(element) == "1" else Glide.SMOOTH
        case "Symbol":
            event.glyphs += (Glyph(word(element, "name")),)
        case "small":
            event.cue = is_on(element, ".")
        case "noStem":
            event.stemless = is_on(element, ".")


def _read_roll(reading: Reading, element: Element, event: Event, spot: Spot) -> None:
    add_mark(event, _ROLLS.get(word(element), Mark.ROLL))
    if is_off(element, "play"):
        silence(event, *_ROLLS.values(), Mark.ROLL)
    span = whole(element, "span", 1)
    if span > 1 and spot.grace is None:
        by_tracks = reading.version >= _FIRST_WITH_ROLLS_OVER_TRACKS
        reading.rolls.append((spot, span if by_tracks else span * VOICES_ON_A_STAFF - spot.voice))


def _read_lyric(reading: Reading, element: Element, event: Event) -> None:
    text = reading.text_in(element).replace("\n", " ")
    if not text:
        return
    syllabic = _SYLLABICS.get(word(element, "syllabic"), Syllabic.SINGLE)
    is_held = whole(element, "ticks") > 0 or (fraction(element.findtext("ticks_f")) or (0, 1))[0] > 0
    verse = max(0, whole(element, "no")) + 1
    taken = {lyric.verse for lyric in event.lyrics}
    while verse in taken:
        verse += 1
    reading.check("voices", verse)
    lyric = Lyric(text, verse, syllabic, is_held and syllabic.ends_word, is_hidden(element))
    event.lyrics = tuple(sorted((*event.lyrics, lyric), key=lambda own: own.verse))
