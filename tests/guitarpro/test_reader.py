"""Guitar Pro files: the older ones as PyGuitarPro writes them, and the newer as small GPIF documents."""

import json
import random
import struct
import zipfile
from contextlib import suppress
from io import BytesIO

import guitarpro as gp
import pytest

import cnconvert
from cnconvert import ConversionError, Limits, Log
from cnconvert import model as m
from cnconvert.analysis.play_order import play_order
from tests.support import SHARED, needs_shared, notes_of, read

VERSIONS = [(3, 0, 0), (4, 0, 6), (5, 1, 0)]


def song_of(*bars):
    """Each bar is a list of quarter notes, each a list of (string, fret, and the fields of its effect)."""
    song = gp.Song(measureHeaders=[gp.MeasureHeader(number + 1) for number in range(len(bars))])
    for measure, beats in zip(song.tracks[0].measures, bars, strict=True):
        for notes in beats:
            beat = gp.Beat(measure.voices[0], status=gp.BeatStatus.normal if notes else gp.BeatStatus.rest)
            for string, fret, *effect in notes:
                fields = dict(*effect)
                kind = gp.NoteType[fields.pop("type", "normal")]
                beat.notes.append(gp.Note(beat, fret, string=string, type=kind, effect=gp.NoteEffect(**fields)))
            measure.voices[0].beats.append(beat)
    return song


def saved(song, version=VERSIONS[-1], encoding="cp1252"):
    gp.write(song, file := BytesIO(), version=version, encoding=encoding)
    return file.getvalue()


def events_of(data):
    return read(data)[0].movements[0].parts[0].voices[0].events


@pytest.mark.parametrize("version", VERSIONS)
def test_pitches_follow_the_tuning_and_the_capo_and_ties_their_string(version):
    song = song_of([[(6, 0)], [(4, 2), (5, 2)], [], [(1, 3)]], [[(1, 0, {"type": "tie"})]])
    song.tracks[0].offset, song.tracks[0].strings[5].value = 2, 38
    score, said = read(saved(song, version))
    assert (notes_of(score), said) == ([(0, 1, 40), (1, 1, 49), (1, 1, 54), (3, 2, 69)], [])
    part = score.movements[0].parts[0]
    assert (part.instrument.tuning, part.instrument.capo, part.tab_twin) == ((38, 45, 50, 55, 59, 64), 2, True)
    assert [(note.string, note.fret) for note in part.voices[0].events[1].notes] == [(5, 2), (4, 2)]


@pytest.mark.parametrize(
    ("fret", "harmonic", "pitch", "partial"),
    [
        (12, gp.NaturalHarmonic(), 52, 2),
        (7, gp.NaturalHarmonic(), 59, 3),
        (5, gp.NaturalHarmonic(), 64, 4),
        (9, gp.NaturalHarmonic(), 68, 5),
        (3, gp.PinchHarmonic(), 55, 2),
        (3, gp.TappedHarmonic(10), 62, 3),
        (3, gp.ArtificialHarmonic(gp.PitchClass("G"), gp.Octave.quindicesima), 67, 4),
    ],
)
def test_a_harmonic_has_the_pitch_that_sounds(fret, harmonic, pitch, partial):
    (note,) = events_of(saved(song_of([[(6, fret, {"harmonic": harmonic})]])))[0].notes
    assert (note.pitch, note.partial, note.fret) == (pitch, partial, fret)


def test_a_guitarists_techniques():
    release = gp.BendEffect(points=[gp.BendPoint(0, 0), gp.BendPoint(6, 4), gp.BendPoint(12, 0)])
    first = [[(3, 5, {"hammer": True})], [(3, 7, {"hammer": True})], [(3, 5, {"slides": [gp.SlideType.shiftSlideTo]})]]
    second = [[(6, 0, {"palmMute": True})], [(6, 0, {"palmMute": True, "type": "dead"})]]
    last = [(6, 3, {"ghostNote": True, "letRing": True})]
    part = read(saved(song_of([*first, [(3, 9, {"bend": release})]], [*second, last])))[0].movements[0].parts[0]
    events = part.voices[0].events
    assert [event.marks for event in events[:2] + events[6:7]] == [
        (m.Mark.HAMMER_ON,),
        (m.Mark.PULL_OFF,),
        (m.Mark.LET_RING,),
    ]
    assert events[2].notes[0].glide is m.Glide.STEPPED
    assert [(point.time, point.semitones) for point in events[3].notes[0].bend_path] == [(0, 0), (0.5, 2), (1, 0)]
    assert [event.notes[0].head for event in events[5:7]] == [m.Notehead.CROSS, m.Notehead.GHOST]
    assert m.Words(events[4].onset, 0, "P.M.") in part.directions
    assert m.DrawnLine(events[4].onset, 0, events[5].end) in part.directions


def test_repeats_endings_and_jumps():
    song = song_of(*[[[(1, fret)]] for fret in range(5)])
    bars = song.measureHeaders
    bars[0].isRepeatOpen, bars[1].repeatClose, bars[1].repeatAlternative, bars[2].repeatAlternative = True, 1, 1, 2
    bars[2].fromDirection, bars[3].fromDirection = gp.DirectionSign("Da Coda"), gp.DirectionSign("Da Capo al Coda")
    bars[4].direction = gp.DirectionSign("Coda")
    assert play_order(read(saved(song))[0].movements[0].bars, Limits(), Log()) == [0, 1, 0, 2, 3, 0, 2, 4]


def test_words_pass_over_rests_and_ties_and_none_is_lost():
    song = song_of([[(1, 0)], [], [(1, 1)], [(1, 0, {"type": "tie"})]], [[(1, 3)], [(1, 5)]])
    song.title, song.lyrics.lines[0].lyrics = "Подмосковные вечера", "[Verse]\nНе-слы  ны+в саду да-же"
    score, said = read(saved(song, encoding="cp1251"), encoding="cp1251")
    lyrics = [(event.onset, *event.lyrics) for event in score.movements[0].parts[0].voices[0].events if event.lyrics]
    assert [(onset, lyric.text, lyric.syllabic.value) for onset, lyric in lyrics] == [
        (0, "Не", "begin"),
        (2, "слы", "end"),
        (5, "ны‿в", "single"),
    ]
    assert (score.metadata.title, score.movements[0].credits[0].text) == ("Подмосковные вечера", "саду даже")
    assert [found.code for found in said] == ["guitarpro-lyrics"]


def test_a_bar_that_is_too_full_keeps_its_notes():
    score, said = read(saved(song_of([[(1, 0)]] * 5, [[(1, 1)]])))
    assert (notes_of(score)[-1], [(found.code, found.place.bar) for found in said]) == ((5, 1, 65), [("bar-length", 1)])


def gpif(track, notes, beats="0 1", rhythm="", master=""):
    """One bar of eighth notes."""
    return f"""<GPIF><Score><Title>Riff</Title></Score><MasterTrack>{master}</MasterTrack>
    <Tracks><Track id="0"><Name>One</Name>{track}</Track></Tracks>
    <MasterBars><MasterBar><Time>2/4</Time><Bars>0</Bars></MasterBar></MasterBars>
    <Bars><Bar id="0"><Voices>0 -1</Voices></Bar></Bars><Voices><Voice id="0"><Beats>{beats}</Beats></Voice></Voices>
    <Beats>{"".join(f'<Beat id="{n}"><Rhythm ref="0"/><Notes>{n}</Notes></Beat>' for n in range(len(notes)))}</Beats>
    <Notes>{"".join(f'<Note id="{n}">{note}</Note>' for n, note in enumerate(notes))}</Notes>
    <Rhythms><Rhythm id="0"><NoteValue>Eighth</NoteValue>{rhythm}</Rhythm></Rhythms></GPIF>""".encode()


def props(**values):
    entries = "".join(f"<Property name='{name}'>{value}</Property>" for name, value in values.items())
    return f"<Properties>{entries}</Properties>"


def stop(string, fret, **others):
    return props(String=f"<String>{string}</String>", Fret=f"<Fret>{fret}</Fret>", **others)


GUITAR = props(Tuning="<Pitches>40 45 50 55 59 64</Pitches>", CapoFret="<Fret>1</Fret>")
RIFF = gpif(GUITAR, [stop(0, 3), stop(5, 0)], "0 1 0", '<PrimaryTuplet num="3" den="2"/>')


def zipped(document):
    with zipfile.ZipFile(file := BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("Content/score.gpif", document)
    return file.getvalue()


def as_gpx(document):
    """A disk of one file, packed with plain runs and one copy for each run of zeros."""
    entry = struct.pack("<I", 2) + b"score.gpif".ljust(0x88, b"\0") + struct.pack("<III", len(document), 0, 2)
    disk = b"BCFS" + bytes(4096) + entry.ljust(4096, b"\0") + document.ljust(4096, b"\0")
    bits, at = "", 0
    while at < len(disk):
        if at >= 8 and disk[at - 8 : at + 7] == bytes(15):
            bits, at = bits + "1" + "0100" + "0001" + "1110", at + 7
        else:
            bits, at = bits + "0" + "10" + format(disk[at], "08b"), at + 1
    bits += "0" * (-len(bits) % 8)
    return b"BCFZ" + struct.pack("<I", len(disk)) + int(bits, 2).to_bytes(len(bits) // 8)


@pytest.mark.parametrize("pack", [zipped, as_gpx])
def test_the_newer_files(pack):
    score, said = read(pack(RIFF))
    assert [(3 * onset, pitch) for onset, _, pitch in notes_of(score)] == [(0, 44), (1, 65), (2, 44)] and said == []
    assert score.movements[0].parts[0].voices[0].events[0].tuplets == (m.Tuplet(3, 2, 1),)


def test_drums_by_articulation_and_by_element():
    keys = "".join(f"<Articulation><OutputMidiNumber>{key}</OutputMidiNumber></Articulation>" for key in (38, 49))
    elements = f"<Elements><Element><Articulations>{keys}</Articulations></Element></Elements>"
    kit = f"<InstrumentSet><Type>drumKit</Type>{elements}</InstrumentSet>"
    notes = ["<InstrumentArticulation>1</InstrumentArticulation>", props(Element="<E>10</E>", Variation="<V>2</V>")]
    assert [(event.notes[0].pitch, event.notes[0].unpitched) for event in events_of(gpif(kit, notes))] == [
        (49, True),
        (46, True),
    ]


def test_a_pickup_a_dotted_tempo_and_what_is_not_read():
    tempo = "<Automations><Automation><Type>Tempo</Type><Bar>0</Bar><Value>80 3</Value></Automation></Automations>"
    score, said = read(gpif(GUITAR, [stop(0, 3, Theremin="<Enable/>")], "0", master="<Anacrusis/>" + tempo))
    (bar,) = score.movements[0].bars
    assert (bar.number, 2 * bar.length, bar.tempos[0].quarters_per_minute) == (0, score.movements[0].resolution, 120)
    assert [(found.code, found.place.part) for found in said] == [("guitarpro-skipped", "One")]


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (saved(song_of([[(1, 0)]]))[:-9], "ends too soon, at byte .*track 1, measure 1"),
        (b"\x18FICHIER GUITAR PRO v2.21".ljust(99, b"\0"), "no file of Guitar Pro 3 to 8"),
        (zipped(random.Random(1).randbytes(999)), "locked"),
        (as_gpx(RIFF)[:700], "damaged"),
        (b"BCFZ\xff\xff\xff\x7f" + bytes(9), "bytes when unpacked"),
        (RIFF.replace(b"0 1 0", b"0 7"), "refers to a beat that it lacks"),
    ],
    ids=range(6),
)
def test_a_bad_file_is_refused_clearly(data, message):
    with pytest.raises(ConversionError, match=message):
        cnconvert.read(data, "guitarpro")


@pytest.mark.parametrize("data", [saved(song_of([[(1, 0)]] * 4)), gpif(GUITAR, [stop(0, 3)], "0 " * 4)], ids=range(2))
def test_limits_hold_while_reading(data):
    with pytest.raises(ConversionError, match="more than 3 notes"):
        cnconvert.read(data, limits=Limits(notes=3))


@pytest.mark.parametrize("version", VERSIONS)
def test_a_changed_byte_gives_a_sound_score_or_an_error(version):
    chance = random.Random(1)
    data = saved(song_of([[(1, 0, {"hammer": True})], [(1, 2), (2, 3)]], [[(1, 0, {"type": "tie"})]]), version)
    for _ in range(150):
        at = chance.randrange(len(data) - 260, len(data))
        with suppress(ConversionError):
            read(data[:at] + chance.randbytes(1) + data[at + 1 :])


@needs_shared
@pytest.mark.parametrize(
    "name", ["v3-tuplets.gp3", "v4-slides.gp4", "py-Voices.gp5", "v6-tuplets.gpx", "visual-tied-notes.gp"]
)
def test_real_files_have_the_notes_that_alphatab_finds(name):
    folder = SHARED / "data/guitarpro"
    notes = notes_of(read(folder / name)[0])
    strikes = sorted({(round(float(onset - notes[0][0]), 3), pitch) for onset, _, pitch in notes})
    expected = json.loads((folder / "notes.json").read_text())[name]
    assert strikes == [(pytest.approx(onset, abs=0.025), pitch) for onset, pitch in expected]


def test_a_note_that_is_tied_from_a_bent_grace_note_stays_bent():
    bent = stop(3, 7, Bended="<Enable/>", BendDestinationValue="<Float>100</Float>")
    document = gpif(GUITAR, [bent, '<Tie destination="true"/>' + stop(3, 7)])
    (event,) = events_of(document.replace(b'<Beat id="0">', b'<Beat id="0"><GraceNotes>OnBeat</GraceNotes>'))
    assert (event.graces[0].notes[0].bend, event.notes[0].bend_path) == (2, (m.BendPoint(0, 2),))
