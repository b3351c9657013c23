"""Guitar Pro 6, 7 and 8: from a GPIF document to a `Song`."""

from fractions import Fraction

from cnconvert.diagnostics import Place
from cnconvert.model import Bar, Barline, Clef, ClefSign, Key, Meter, Mode, Swing, Tempo
from cnconvert.readers.guitarpro.gpif_beats import OCTAVES, BeatReader
from cnconvert.readers.guitarpro.gpif_tracks import StaffSetup, place_of, read_track
from cnconvert.readers.guitarpro.gpif_values import GpifReporter, text_of
from cnconvert.readers.guitarpro.song import Song, StaffBar, metadata_of
from cnconvert.readers.xml_documents import Element

_CLEFS = {
    "G2": (ClefSign.G, 2),
    "F4": (ClefSign.F, 4),
    "C3": (ClefSign.C, 3),
    "C4": (ClefSign.C, 4),
    "Neutral": (ClefSign.PERCUSSION, 3),
}
_SWINGS = {
    name + word: Swing(share, unit)
    for name, share in (("Triplet", 2 / 3), ("Dotted", 0.75), ("Scottish", 0.25))
    for word, unit in (("8th", 8), ("16th", 16))
}
_TEMPO_BEATS = {1: Fraction(1, 2), 2: Fraction(1), 3: Fraction(3, 2), 4: Fraction(2), 5: Fraction(3)}
_BAR_REPEATS = {"Simple": 1, "FirstOfDouble": 2}
_KNOWN_IN_BARS = frozenset(
    {"Key", "Time", "Bars", "Repeat", "AlternateEndings", "DoubleBar", "Section", "TripletFeel", "Directions"}
    | {"Fermatas", "FreeTime", "XProperties"}
)


def read_gpif(root: Element, reporter: GpifReporter) -> Song:
    fields = {field.tag: (field.text or "").strip() for field in root.iterfind("Score/*")}
    song = Song(metadata_of(fields), notice=fields.get("Notices", ""))
    song.has_pickup = root.find("MasterTrack/Anacrusis") is not None
    master_bars = root.findall("MasterBars/MasterBar")
    reporter.check("bars", len(master_bars))
    for index, element in enumerate(master_bars):
        reporter.here = Place(bar=index + (not song.has_pickup))
        _add_bar(song, element, reporter)
    reporter.here = Place()
    _add_tempos(song, root, reporter)
    tracks = [read_track(element, song.bars, reporter) for element in root.iterfind("Tracks/Track")]
    song.tracks = [track for track, _ in tracks]
    staves = [
        (track, bars, setup) for track, setups in tracks for bars, setup in zip(track.staves, setups, strict=True)
    ]
    reporter.check("voices", len(staves))
    reporter.check("bars", len(staves) * len(master_bars))
    beats = BeatReader(root, reporter)
    for bar, element in zip(song.bars, master_bars, strict=True):
        names = text_of(element, "Bars").split()
        reporter.here = Place(bar=bar.number)
        if len(names) != len(staves):
            reporter.fail("guitarpro-damaged", "the file is damaged: a bar does not have one entry for each staff")
        for name, (track, bars, setup) in zip(names, staves, strict=True):
            reporter.here = Place(bar=bar.number, part=track.name)
            bars.append(_staff_bar(beats.element("Bar", name), setup, beats, reporter))
    reporter.here = Place()
    if root.find("BackingTrack") is not None:
        reporter.skip("audio tracks")
    return song


def _add_bar(song: Song, element: Element, reporter: GpifReporter) -> None:
    index = len(song.bars)
    reporter.skip_unknown([child.tag for child in element], _KNOWN_IN_BARS, "bar")
    beats, _, unit = text_of(element, "Time").partition("/")
    meter = Meter(reporter.whole(beats, 1, 999, 4), reporter.whole(unit, 1, 128, 4))
    mode = Mode.MINOR if text_of(element, "Key/Mode").lower() == "minor" else Mode.MAJOR
    key = Key(reporter.whole(element.findtext("Key/AccidentalCount"), -7, 7), mode)
    bar = Bar(0, 0, index + (not song.has_pickup), meter, key, swing=_SWINGS.get(text_of(element, "TripletFeel")))
    bar.section = " ".join(filter(None, (text_of(element, "Section/Letter"), text_of(element, "Section/Text"))))
    bar.barline = Barline.DOUBLE if element.find("DoubleBar") is not None else None
    bar.ending = tuple(
        sorted({reporter.whole(word, 1, 99, 1) for word in text_of(element, "AlternateEndings").split()})
    )
    if (repeat := element.find("Repeat")) is not None:
        bar.repeat_start = repeat.get("start") == "true"
        times = reporter.whole(repeat.get("count"), 0, 999) if repeat.get("end") == "true" else 1
        bar.repeat_times = 0 if times == 1 else times or 2
    if element.find("FreeTime") is not None:
        reporter.skip("signs for free time")
    song.bars.append(bar)
    song.directions += [(index, (sign.text or "").strip()) for sign in element.iterfind("Directions/*")]
    for offset in element.iterfind("Fermatas/Fermata/Offset"):
        top, _, bottom = (offset.text or "").partition("/")
        song.fermatas.add((index, Fraction(reporter.whole(top, 0, 10**6), reporter.whole(bottom, 1, 10**6, 1))))


def _add_tempos(song: Song, root: Element, reporter: GpifReporter) -> None:
    for automation in root.iterfind("MasterTrack/Automations/Automation[Type='Tempo']"):
        count, _, unit = text_of(automation, "Value").partition(" ")
        beat, speed = _TEMPO_BEATS[reporter.whole(unit, 1, 5, 2)], reporter.number(count, 1, 9_999)
        if speed and (place := place_of(automation, song.bars, reporter)):
            is_printed = text_of(automation, "Visible") != "false"
            tempo = Tempo(0, speed * beat, text_of(automation, "Text"), beat if is_printed else None)
            song.tempos.append((*place, tempo, text_of(automation, "Linear") == "true"))


def _staff_bar(element: Element, setup: StaffSetup, beats: BeatReader, reporter: GpifReporter) -> StaffBar:
    names = text_of(element, "Voices").split()
    reporter.check("voices", len(names))
    bar = StaffBar([[] if name == "-1" else beats.voice(name, setup) for name in names])
    if clef := _CLEFS.get(text_of(element, "Clef")):
        bar.clef = Clef(*clef, OCTAVES.get(text_of(element, "Ottavia"), 0))
    bar.repeats_bars = _BAR_REPEATS.get(text_of(element, "SimileMark"), 0)
    return bar
