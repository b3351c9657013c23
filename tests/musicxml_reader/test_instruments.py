"""Instruments, drums and staves."""

import pytest

from cnconvert import model as m
from tests.musicxml_reader.building import attributes, directions, document, events, move, movement, note
from tests.support import read

START, BAR = attributes(), note("C4", 4)
PERCUSSION = attributes(more="<clef><sign>percussion</sign></clef>")


def patch(identity="a", name="", sound="", **midi):
    settings = "".join(
        f"<{tag}>{value}</{tag}>" for tag, value in ((key.replace("_", "-"), value) for key, value in midi.items())
    )
    named = f"<instrument-name>{name}</instrument-name><instrument-sound>{sound}</instrument-sound>"
    halves = {"score-instrument": named, "midi-instrument": settings}
    return "".join(f'<{tag} id="{identity}">{inside}</{tag}>' for tag, inside in halves.items())


def struck(step="C", octave=5, inside=""):
    place = f"<display-step>{step}</display-step><display-octave>{octave}</display-octave>"
    return f"<note><unpitched>{place}</unpitched><duration>4</duration>{inside}</note>"


def notes(found):
    return [each for event in events(found) for each in event.notes]


@pytest.mark.parametrize(
    "change",
    [
        note("A4", 4, '<instrument id="b"/>'),
        '<sound><instrument-change id="b"/></sound>' + BAR,
        '<sound><midi-instrument id="b"><midi-program>66</midi-program></midi-instrument></sound>' + BAR,
    ],
)
def test_a_player_doubles(change):
    entry = patch("a", "Flute", midi_program=74) + patch("b", "Alto Sax", midi_program=66)
    found = movement(START + note("C5", 4, '<instrument id="a"/>'), change, BAR, entry=entry)
    assert found.parts[0].instrument.program == 73
    assert directions(found, m.InstrumentChange) == [m.InstrumentChange(4, 0, m.Instrument("Alto Sax", 65))]


@pytest.mark.parametrize(
    ("sound", "program"),
    [
        ("wind.reed.saxophone.alto", 65),
        ("wind.reed.clarinet.bass", 71),
        ("wind.flutes.flute.piccolo", 72),
        ("pluck.bass.electric", 33),
        ("brass.french-horn", 60),
        ("drum.timpani", 47),
        ("voice.tenor", 52),
    ],
)
def test_a_standard_sound_gives_the_program(sound, program):
    assert movement(START + BAR, entry=patch(sound=sound)).parts[0].instrument.program == program


def test_bank_volume_and_pan():
    found = movement(START + BAR, entry=patch(midi_bank=9, midi_program=74, volume=20, pan=-90))
    assert found.parts[0].instrument == m.Instrument(program=73, bank=8, volume=25, pan=0)
    usual = movement(START + BAR, entry=patch(midi_bank=15489, volume=78.7402, pan=0))
    assert usual.parts[0].instrument == m.Instrument()


@pytest.mark.parametrize(
    ("start", "names", "entry", "keys"),
    [
        (PERCUSSION, "C2 D2", patch(midi_channel=10, midi_program=1), [36, 38]),
        (START, "C2 D2", patch(midi_channel=10), [36, 38]),
        (PERCUSSION, "F4 C5", "", [36, 38]),
        (START, "F4 C5", patch(name="Violin", midi_channel=10, midi_program=41), []),
    ],
)
def test_pitches_in_a_drum_part_are_drums(start, names, entry, keys):
    found = movement(start + "".join(note(name, 2) for name in names.split()), entry=entry)
    assert [each.pitch for each in notes(found) if each.unpitched] == keys


def test_a_guitars_slashes_are_printed_and_silent():
    entry = patch(name="Guitar", midi_channel=1, midi_program=26)
    [slash] = notes(movement(START + struck("B", 4, "<notehead>slash</notehead>"), entry=entry))
    assert (slash.silent, slash.head, slash.position) == (True, m.Notehead.SLASH, 34)


def test_a_taiko_keeps_its_program_and_a_kit_its_number():
    taiko = movement(START + struck(), entry=patch(midi_channel=3, midi_program=117, midi_unpitched=49))
    assert taiko.parts[0].instrument == m.Instrument(program=116, channel=2, unpitched_on_program=True)
    cymbals = movement(START + struck(), entry=patch(midi_channel=10, midi_program=49, midi_unpitched=60))
    assert (cymbals.parts[0].instrument, notes(cymbals)[0].pitch) == (m.Instrument(kit=48), 59)


def test_a_ghost_note_keeps_its_shape():
    cross = '<notehead parentheses="yes">x</notehead>'
    [hi_hat] = notes(movement(PERCUSSION + struck("G", 5, cross), entry=patch(midi_unpitched=43)))
    [dead] = notes(movement(START + note("C4", 4, cross)))
    assert (hi_hat.head, dead.head, dead.bracketed) == (m.Notehead.GHOST, m.Notehead.CROSS, True)


def test_a_one_line_staff():
    start = attributes(more="<staff-details><staff-lines>1</staff-lines></staff-details>")
    found = movement(start + struck("E", 4), entry=patch(midi_unpitched=82))
    assert (directions(found, m.StaffLines), notes(found)[0].position) == ([m.StaffLines(0, 0, 1)], 30)


def test_one_staff_transposes():
    more = '<staves>2</staves><transpose number="2"><diatonic>-4</diatonic><chromatic>-7</chromatic></transpose>'
    found = movement(attributes(more=more) + note("C5", 4) + move(-4) + note("C4", 4, "<staff>2</staff>", voice=2))
    assert [each.pitch for each in notes(found)] == [72, 53]
    assert directions(found, m.Transposition) == [m.Transposition(0, 1, -7, -1, staff_only=True)]


def test_a_concert_score_keeps_its_parts_transpositions():
    interval = "<diatonic>-1</diatonic><chromatic>-2</chromatic>"
    more = f"<key><fifths>0</fifths></key><for-part><part-transpose>{interval}</part-transpose></for-part>"
    found = movement(attributes(more=more) + BAR, head="<defaults><concert-score/></defaults>")
    assert (found.concert_pitch, notes(found)[0].pitch, found.bars[0].key) == (True, 60, m.Key(0))
    assert found.parts[0].directions == [m.Transposition(0, 0, -2, -2)]


def with_tablature(kind, name):
    more = (
        '<staves>2</staves><clef number="2"><sign>TAB</sign></clef>'
        f'<staff-details number="2"><staff-type>{kind}</staff-type></staff-details>'
        '<transpose number="1"><chromatic>0</chromatic><octave-change>-1</octave-change></transpose>'
    )
    fretted = note(name, 4, "<staff>2</staff>", "<technical><string>4</string><fret>2</fret></technical>", voice=5)
    chord = "<harmony><root><root-step>E</root-step></root><kind>major</kind></harmony>"
    return read(document([attributes(more=more) + chord + note("E4", 4) + move(-4) + chord + fretted]))[0].movements[0]


@pytest.mark.parametrize("kind", ["alternate", "regular"])
def test_a_tablature_that_repeats_the_staff_above_is_one_voice(kind):
    found = with_tablature(kind, "E3")
    assert (found.parts[0].staves, found.parts[0].tab_twin) == (1, True)
    assert [(each.pitch, each.string, each.fret) for each in notes(found)] == [(52, 4, 2)]
    assert found.parts[0].directions == [m.Transposition(0, 0, -12, 0), m.ChordSymbol(0, 0, 4, m.ChordKind.MAJOR)]


@pytest.mark.parametrize(("kind", "silent"), [("regular", False), ("ossia", True)])
def test_a_staff_with_other_notes_stays(kind, silent):
    assert [(each.pitch, each.silent) for each in notes(with_tablature(kind, "G3"))] == [(52, False), (55, silent)]
