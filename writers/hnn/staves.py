"""Gives each voice a staff."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

from cnconvert.diagnostics import Log, Place
from cnconvert.harmony.chord_symbols import chord_from_intervals, chord_intervals, chord_name
from cnconvert.losses import place_of
from cnconvert.model import Centre, ChordSymbol, Movement, Note, Part, Voice
from cnconvert.model.checks import HIGHEST_PITCH
from cnconvert.model.pitch import pitch_class_of
from cnconvert.notations.general_midi import PROGRAM_NAMES, program_for_name
from cnconvert.notations.hnn import CHORD_TRACK, DRUM_STAFF, DRUM_ZERO, root_spelling, zero_of
from cnconvert.notations.hnn_chords import nearest_quality, voicing
from cnconvert.transforms.whole_ties import with_whole_ties
from cnconvert.writers.hnn.timing import Timing
from cnconvert.writers.lanes import ChordOrRest, Lane, lane_of, note_split_voices

PartSymbol = tuple[Part, ChordSymbol]


@dataclass(slots=True)
class Staff:
    properties: dict[str, object]
    lane: Lane


def part_staves(
    movement: Movement, centre: Centre | None, timing: Timing, log: Log
) -> tuple[list[Staff], list[PartSymbol]]:
    """The staves, and the chord symbols that none of them sounds."""
    staves: list[Staff] = []
    silent: list[PartSymbol] = []
    parts = movement.parts or ([Part()] if movement.bars else [])
    for number, part in enumerate(parts):
        layers, further = [], []
        voices_left = Counter(voice.staff for voice in part.voices)  # on each staff, the part's own come first
        for voice in with_whole_ties(part):
            voices_left[voice.staff] -= 1
            for count, (drums, chords) in enumerate(_layers(voice, 2 * zero_of(centre))):
                layers.append((voice.staff, drums, chords))
                if count or voices_left[voice.staff] < 0:
                    further.append(len(layers) - 1)
        _report_tuning(part, movement, log)
        symbols = [direction for direction in part.directions if isinstance(direction, ChordSymbol)]
        if not _sound_symbols(symbols, [chords for _, drums, chords in layers if not drums], part, centre):
            silent += [(part, symbol) for symbol in symbols]
        else:
            for symbol in symbols:
                note_if_renamed(symbol, centre, place_of(movement, symbol.onset, part), log)
        barred = [(staff, drums, lane_of(chords, movement.bars, timing.scale)) for staff, drums, chords in layers]
        note_split_voices((barred[index][2] for index in further), part, movement.bars, log)
        lanes = [(staff, drums, own) for staff, drums, lane in barred for own in timing.writable(lane, part.name)]
        used = {staff for staff, _, _ in lanes}
        lanes += [(staff, False, {}) for staff in range(part.staves) if staff not in used]
        staves += _named(sorted(lanes, key=lambda lane: lane[0]), part, number)
    return staves, silent


def _layers(voice: Voice, zero: int) -> Iterator[tuple[bool, list[ChordOrRest]]]:
    """The voice's pitched notes and its drums, since a staff has one or the other."""
    layers: dict[bool, list[ChordOrRest]] = {False: [], True: []}
    held: list[tuple[bool, tuple[int, ...]]] = []
    for event in voice.events:
        if not event.notes:
            continue
        sounding = held or _chords(event.notes, zero)
        tied = event.notes[0].tie_start
        for drums, pitches in sounding:
            layers[drums].append(ChordOrRest(event.onset, event.length, pitches, tied, event))
        held = sounding if tied else []
    return ((drums, chords) for drums, chords in layers.items() if chords)


def _chords(notes: list[Note], zero: int) -> list[tuple[bool, tuple[int, ...]]]:
    pitched = sorted(_quarter_tones(note) - zero for note in notes if not note.unpitched)
    drums = [2 * (note.pitch - DRUM_ZERO) for note in notes if note.unpitched] if len(pitched) < len(notes) else []
    return [(kind, tuple(pitches)) for kind, pitches in ((False, pitched), (True, drums)) if pitches]


def _quarter_tones(note: Note) -> int:
    return max(0, min(2 * HIGHEST_PITCH + 1, 2 * note.pitch + round(note.cents / 50))) if note.cents else 2 * note.pitch


def _report_tuning(part: Part, movement: Movement, log: Log) -> None:
    for voice in part.voices:
        for event in voice.events:
            for note in event.notes:
                if note.cents % 50:
                    message = "microtones are rounded to quarter tones in HNN"
                    log.tally("lost-microtone", message, place_of(movement, event.onset, part))
                if note.name:
                    message = "drums that General MIDI lacks lose their names in HNN"
                    log.tally("lost-drum-name", message, place_of(movement, event.onset, part))


def _sound_symbols(
    symbols: list[ChordSymbol], layers: list[list[ChordOrRest]], part: Part, centre: Centre | None
) -> bool:
    """If the part plays each of its symbols just as HNN would, labels those chords with them."""
    if not symbols or CHORD_TRACK.search(part.name):
        return False
    struck = {
        (chord.onset, chord.pitches[0] % 24): chord
        for chords in layers
        for chord in chords
        if chord.event and not chord.event.notes[0].tie_stop
    }
    labelled = []
    for symbol in symbols:
        root, quality, intervals, exact = written_symbol(symbol, centre)
        chord = struck.pop((symbol.onset, root), None)
        label = _label(chord.pitches, intervals, quality.endswith("+")) if chord and exact else ""
        if not chord or not label:
            return False
        labelled.append((chord, label))
    for chord, label in labelled:
        chord.label = label
    return True


def _label(pitches: tuple[int, ...], intervals: tuple[int, ...], spectral: bool) -> str:
    """The quality that sounds as `pitches` and has the pitch classes of `intervals`, if there is one."""
    quality, played = nearest_quality(tuple((pitch - pitches[0]) // 2 for pitch in pitches))
    fits = voicing(pitches[0], played, spectral) == pitches and _classes(played) == _classes(intervals)
    return quality + "+" * spectral if fits else ""


def _classes(intervals: tuple[int, ...]) -> set[int]:
    return {interval % 12 for interval in intervals}


def written_symbol(symbol: ChordSymbol, centre: Centre | None) -> tuple[int, str, tuple[int, ...], bool]:
    """The root in quarter tones above the tonic, the quality, its intervals, and whether they are all of it."""
    wanted = chord_intervals(symbol)
    quality, intervals = nearest_quality(wanted)
    root = (2 * (pitch_class_of(symbol.root) - zero_of(centre)) + round(symbol.root_cents / 50)) % 24
    spectral = round(symbol.upper_cents / 50) == 1 and root % 2 == 0
    exact = (
        _classes(wanted) == _classes(intervals)
        and symbol.bass in (None, symbol.root)
        and symbol.root_cents % 50 == 0
        and symbol.upper_cents == 50 * spectral
    )
    return root, quality + "+" * spectral, intervals, exact


def note_if_renamed(symbol: ChordSymbol, centre: Centre | None, place: Place, log: Log) -> None:
    """HNN has one name for chords of the same notes, and spells a root by the tonic."""
    root, _, intervals, _ = written_symbol(symbol, centre)
    kind, degrees = chord_from_intervals(intervals)
    spelling = root_spelling(zero_of(centre) + root // 2, centre)
    if chord_name(ChordSymbol(0, 0, spelling, kind, None, degrees)) != chord_name(symbol):
        log.note("chord-renamed", "a chord symbol gets another name for the same notes", place)


def _named(lanes: list[tuple[int, bool, Lane]], part: Part, number: int) -> Iterator[Staff]:
    name = part.name or f"Staff {number + 1}"
    for count, (staff, drums, lane) in enumerate(lanes, 1):
        instrument = "Drums" if drums else _instrument_name(part)
        properties: dict[str, object] = {"name": f"{name} {count}" if len(lanes) > 1 else name}
        if instrument:
            properties["instrument"] = instrument
        if not drums and DRUM_STAFF.search(f"{name} {instrument}"):
            properties["drums"] = False
        if len(lanes) > 1:
            properties["part"] = number
        if staff and len(lanes) > 1:
            properties["partStaff"] = staff
        yield Staff(properties, lane)


def _instrument_name(part: Part) -> str:
    """A name that gives the part's program back."""
    name, program = part.instrument.name, part.instrument.program
    if program is None or program_for_name(name) == program or not 0 <= program < len(PROGRAM_NAMES):
        return name
    return PROGRAM_NAMES[program]
