"""The tracks of a GPIF document: their instruments, tunings, chord diagrams and words."""

import re
from dataclasses import dataclass
from fractions import Fraction

from cnconvert.model import Bar, Barre, ChordDiagram, Instrument
from cnconvert.readers.guitarpro.gpif_values import GpifReporter, properties, text_of, value_of
from cnconvert.readers.guitarpro.song import Change, Chord, Track
from cnconvert.readers.xml_documents import Element

_FRETTED = re.compile("guitar|bass$|ukulele|banjo|mandolin", re.IGNORECASE)
_FINGER_NAMES = {"Thumb": "T", "Index": "1", "Middle": "2", "Ring": "3", "Rank": "3", "Pinky": "4"}
_PAN, _VOLUME = 11, 12  # their places among a channel strip's parameters
_MIX_CONTROLLERS = {f"DSPParam_{_PAN}": 10, f"DSPParam_{_VOLUME}": 7}
_MOST_STRINGS = 12
_DRUM_CHANNEL = "9"


@dataclass(slots=True)
class StaffSetup:
    """What the notes of a staff are read against."""

    tuning: tuple[int, ...]
    is_fretted: bool
    is_drums: bool
    drum_keys: list[int]  # by articulation
    chords: dict[str, Chord]


def read_track(element: Element, bars: list[Bar], reporter: GpifReporter) -> tuple[Track, list[StaffSetup]]:
    track = Track(text_of(element, "Name"), Instrument(), text_of(element, "ShortName"))
    kind = text_of(element, "InstrumentSet/Type")
    track.is_drums = (
        kind == "drumKit"
        or element.find("*[@table='Percussion']") is not None
        or text_of(element, "MidiConnection/PrimaryChannel") == _DRUM_CHANNEL
    )
    track.is_muted = text_of(element, "PlaybackState") == "Mute"
    whole = reporter.whole
    track.transposition = whole(element.findtext("PartSounding/TranspositionPitch"), -48, 48) or (
        12 * whole(element.findtext("Transpose/Octave"), -4, 4)
        + whole(element.findtext("Transpose/Chromatic"), -24, 24)
    )
    track.verses = [
        (whole(line.findtext("Offset"), 0, len(bars)), line.findtext("Text") or "")
        for line in element.iterfind("Lyrics/Line")
    ]
    _read_sounds(element, track, bars, reporter)
    keys = element.iterfind("InstrumentSet/Elements/Element/Articulations/Articulation/OutputMidiNumber")
    drum_keys = [whole(key.text, 0, 127) for key in keys] if track.is_drums else []
    old_name = next((instrument.get("ref", "") for instrument in element.iterfind("Instrument")), "")
    staves = element.findall("Staves/Staff") or [element] * (2 if old_name.endswith(("-gs", "GrandStaff")) else 1)
    setups = []
    for staff in staves:
        found = properties(element) | properties(staff)
        pitches = found["Tuning"].findtext("Pitches") or "" if "Tuning" in found else ""
        tuning = tuple(whole(pitch, 0, 127) for pitch in pitches.split()[:_MOST_STRINGS])
        is_fretted = any(tuning) and not track.is_drums and (not kind or bool(_FRETTED.search(kind)))
        track.instrument.capo = whole(value_of(found, "CapoFret"), 0, 48)
        if whole(value_of(found, "PartialCapoFret"), 0, 48):
            reporter.skip("partial capos, which change the pitch of open strings,")
        items = (
            item
            for name in ("ChordCollection", "DiagramCollection")
            if name in found
            for item in found[name].iter("Item")
        )
        chords = {item.get("id", ""): Chord(item.get("name", ""), _diagram(item, reporter)) for item in items}
        setups.append(StaffSetup(tuning, is_fretted, track.is_drums, drum_keys, chords))
    track.tunings = [setup.tuning for setup in setups]
    track.has_tablature = all(setup.is_fretted for setup in setups)
    track.staves = [[] for _ in setups]
    return track, setups


def place_of(automation: Element, bars: list[Bar], reporter: GpifReporter) -> tuple[int, Fraction] | None:
    """The bar's index and the quarters into it. The file gives a share of the bar."""
    index = reporter.whole(automation.findtext("Bar"), 0, 10**9)
    if index >= len(bars):
        return None
    meter, share = bars[index].meter, reporter.number(automation.findtext("Position"), -99, 99)
    quarters = meter.quarters if meter else Fraction(4)
    return index, Fraction(min(1.0, max(0.0, share)) * quarters).limit_denominator(48)


def _read_sounds(element: Element, track: Track, bars: list[Bar], reporter: GpifReporter) -> None:
    instrument = track.instrument
    programs = {
        ";".join(text_of(sound, name) for name in ("Path", "Name", "Role")): sound.findtext("MIDI/Program")
        for sound in element.iterfind("Sounds/Sound")
    }
    first = next(iter(programs.values()), None) or element.findtext("*/Program")
    if first is not None and not track.is_drums:
        instrument.program = reporter.whole(first, 0, 127)
    strip = text_of(element, "RSE/ChannelStrip/Parameters").split()
    if len(strip) > _VOLUME:
        instrument.pan, instrument.volume = (_level(strip[index], reporter) for index in (_PAN, _VOLUME))
    for automation in element.iter("Automation"):
        kind, value, place = (
            text_of(automation, "Type"),
            text_of(automation, "Value"),
            place_of(automation, bars, reporter),
        )
        if place is None:
            continue
        if kind == "Sound":
            if value in programs and not track.is_drums:
                track.changes.append(Change(*place, program=reporter.whole(programs[value], 0, 127)))
        elif kind == "SustainPedal":
            if not value.endswith("2"):  # which only holds it
                track.changes.append(Change(*place, pedal_down=value.endswith("1")))
        elif any(place) and kind in _MIX_CONTROLLERS:
            track.changes.append(Change(*place, controller=(_MIX_CONTROLLERS[kind], _level(value, reporter))))
        elif any(place):
            reporter.skip("changes of a track's effects")


def _level(text: str, reporter: GpifReporter) -> int:
    return min(127, round(128 * reporter.number(text, 0, 2, 0.5)))


def _diagram(item: Element, reporter: GpifReporter) -> ChordDiagram | None:
    diagram = item.find("Diagram")
    if diagram is None or diagram.find("Property[@name='ShowDiagram'][@value='false']") is not None:
        return None
    count, base = (
        reporter.whole(diagram.get("stringCount"), 1, _MOST_STRINGS, 6),
        reporter.whole(diagram.get("baseFret"), 0, 48),
    )
    frets: list[int | None] = [None] * count
    for stop in diagram.iterfind("Fret"):
        fret = reporter.whole(stop.get("fret"), 0, 48)
        frets[reporter.whole(stop.get("string"), 0, count - 1)] = base + fret if fret else 0
    if all(fret is None for fret in frets):
        return None
    fingers = [""] * count
    for position in diagram.iterfind("Fingering/Position"):
        if finger := _FINGER_NAMES.get(position.get("finger", "")):
            fingers[reporter.whole(position.get("string"), 0, count - 1)] = finger
    barres = []
    for finger in sorted(set(fingers) - {""}):
        strings = [string for string, name in enumerate(fingers) if name == finger]
        if len(strings) > 1 and (fret := frets[strings[0]] or 0):
            barres.append(Barre(fret, strings[0], strings[-1]))
    height = reporter.whole(diagram.get("fretCount"), 1, 24, 5)
    return ChordDiagram(tuple(frets), tuple(fingers) if any(fingers) else (), tuple(barres), base + 1, height)
