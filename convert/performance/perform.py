"""A score as it is played: what MIDI, audio and a page's player share.

Times are quarter notes from the start of the performance; `Performance.seconds` turns them into seconds.
"""

from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import islice

from cnconvert.analysis.keys.centres import signatures
from cnconvert.analysis.play_order import play_order
from cnconvert.analysis.tempo_map import FASTEST, SLOWEST, TempoMap, with_fermatas, written_tempos
from cnconvert.diagnostics import Log, Place
from cnconvert.limits import Limits
from cnconvert.losses import Kind, features, place_of
from cnconvert.model import ControlKind, Instrument, Lyric, Mark, Movement, Part, Score
from cnconvert.model.takes import Take
from cnconvert.model.walk import bar_index, part_events
from cnconvert.options import Options
from cnconvert.performance import ornaments
from cnconvert.performance.controls import played_controls
from cnconvert.performance.instruments import Channels, Instruments, PlayedControl, setup_controls
from cnconvert.performance.notes import ACCENTS, GATES, PartPlayer, Passage, PlayedNote
from cnconvert.performance.silent import without_silent_signs
from cnconvert.transforms.join import part_places
from cnconvert.transforms.system_directions import system_dynamics, with_directions
from cnconvert.transforms.unfold import unfold_in_order

_ALWAYS_PLAYED: frozenset[Kind] = frozenset({*ACCENTS, Mark.NO_ROLL}) | features("""
    MICROTONE UNPITCHED VELOCITY BEND BEND_PATH SILENT NOTE_PASSES BRACKETED_HEAD HALF_TIE SILENT_MARK
    SILENT_DIRECTION DYNAMIC DYNAMIC_LEVEL DYNAMIC_SCOPE HAIRPIN NIENTE PEDAL PEDAL_KIND CONTROL
    INSTRUMENT INSTRUMENT_CHANGE DOUBLING BANK KIT MIX
    MOVEMENT TEMPO TEMPO_RAMP TEMPO_PASSES REPEAT REPEAT_AFTER_JUMP ENDING JUMP JUMP_RULE
""")
_INTERPRETED: frozenset[Kind] = frozenset(
    {*GATES, *ornaments.ORNAMENTS, *ornaments.INFLECTIONS}
    | {Mark.FERMATA, Mark.ROLL, Mark.ROLL_DOWN, Mark.LET_RING, Mark.VIBRATO}
) | features("""
    GRACE FERMATA_LENGTH FERMATA_STRETCH BARLINE_FERMATA ORNAMENT_ACCIDENTAL TURN_ACCIDENTAL SLUR TREMOLO GLIDE
    SWING STAFF_SWING WIDE_ORNAMENT
""")


@dataclass(slots=True)
class Replay:
    """One MIDI channel of a take."""

    port: int
    notes: list[tuple[float, float, int, int]]  # start, end, key and velocity
    messages: list[tuple[float, int, int, int]]  # time, status and two data bytes


@dataclass(slots=True)
class PlayedPart:
    """A part through all movements. Its lists are in order of time."""

    name: str
    program: int
    channel: int | None
    notes: list[PlayedNote] = field(default_factory=list)
    controls: list[PlayedControl] = field(default_factory=list)
    lyrics: list[tuple[float, Lyric]] = field(default_factory=list)
    unsung: list[float] = field(default_factory=list)  # the times of syllables in verses that no repeat reaches
    instrument: Instrument = field(default_factory=Instrument)  # the latest that it has taken up
    replay: Replay | None = None  # in place of notes and controls
    counts_in: bool = False  # it is over before any other part plays


@dataclass(slots=True)
class Performance:
    passages: list[Passage]
    parts: list[PlayedPart]
    tempos: TempoMap
    end: float
    take: Take | None = None  # if its times are that take's
    exclusives: list[tuple[float, int, bytes]] = field(default_factory=list)  # the take's, each with its port

    def seconds(self, time: float) -> float:
        return self.tempos.seconds(time)

    def place(self, time: float, part: str = "") -> Place:
        """The written bar that is played at `time`, for a diagnostic."""
        passage = self.passages[max(0, bisect_right(self.passages, time, key=lambda passage: passage.start) - 1)]
        if not passage.order:
            return Place(part=part)
        tick = round((time - passage.start) * passage.played.resolution)
        return Place(bar=passage.written.bars[passage.order[bar_index(passage.played.bars, tick)]].number, part=part)


@dataclass(frozen=True, slots=True)
class SoundingNote:
    """`start` and `end` are seconds. The last three fields say where the note is written."""

    start: float
    end: float
    pitch: float  # a MIDI key with its cents, or a drum's key
    velocity: int
    unpitched: bool
    part: int  # in `Performance.parts`
    voice: int
    movement: int
    bar: int  # an index
    tick: int


@dataclass(frozen=True, slots=True)
class SoundingBar:
    start: float  # seconds
    end: float
    movement: int
    bar: int  # its index as written


def played_kinds(literal: bool) -> frozenset[Kind]:
    """The kinds of content that can be heard in a performance."""
    return _ALWAYS_PLAYED if literal else _ALWAYS_PLAYED | _INTERPRETED


def perform(score: Score, options: Options, log: Log) -> Performance:
    """The movements one after another, in play order. With `options.literal`, notes keep their written times."""
    passages = list(_passages(score, options, log))
    parts: list[PlayedPart] = []
    places: dict[tuple[str, int], int] = {}
    changes: list[tuple[float, float]] = []
    end, room = 0.0, options.limits.notes
    for passage in passages:
        movement = passage.played
        for part, place in zip(movement.parts, part_places(movement.parts, places), strict=True):
            if place == len(parts):
                parts.append(PlayedPart(part.name, Instruments(part).programs[0], part.instrument.channel))
            room -= _play_part(part, passage, parts[place], room)
            options.limits.check("notes", options.limits.notes - room, log)
        tempos = passage.tempos if options.literal else with_fermatas(passage.tempos, movement)
        end = passage.start + movement.end / movement.resolution
        changes += [(passage.start + time, speed) for time, speed in tempos.changes if passage.start + time < end]
    for played in parts:
        played.notes.sort(key=lambda note: note.start)
        played.controls.sort(key=lambda control: control.time)
        played.unsung.sort()
        played.lyrics.sort(key=lambda sung: sung[0])
    return Performance(passages, parts, TempoMap(changes), end)


def rough_seconds(score: Score, limits: Limits, log: Log) -> float:
    """About how long the score plays, from its bars alone: quick enough to refuse it by."""
    total = 0.0
    for movement in score.movements:
        tempos, quarter = written_tempos(movement), movement.resolution
        lengths = [tempos.seconds(bar.end / quarter) - tempos.seconds(bar.start / quarter) for bar in movement.bars]
        total += sum(lengths[index] for index in play_order(movement.bars, limits, Log(log.file)))
    return total


def sounding_notes(performance: Performance) -> list[SoundingNote]:
    """Every note that is struck, in order of time. The notes of an ornament all point to the note that bears it."""
    notes = [
        SoundingNote(
            performance.seconds(note.start),
            performance.seconds(note.end),
            note.pitch + note.cents / 100,
            note.velocity,
            note.unpitched,
            index,
            note.voice,
            note.movement,
            note.bar,
            note.tick,
        )
        for index, part in enumerate(performance.parts)
        for note in part.notes
    ]
    return sorted(notes, key=lambda note: note.start)


def sounding_bars(performance: Performance) -> list[SoundingBar]:
    """Every bar as often as it is played."""
    return [
        SoundingBar(
            performance.seconds(passage.start + bar.start / passage.played.resolution),
            performance.seconds(passage.start + bar.end / passage.played.resolution),
            passage.index,
            index,
        )
        for passage in performance.passages
        for bar, index in zip(passage.played.bars, passage.order, strict=True)
    ]


def _passages(score: Score, options: Options, log: Log) -> Iterator[Passage]:
    limits = options.limits
    start, bars = 0.0, 0
    for index, movement in enumerate(score.movements):
        order = play_order(movement.bars, limits, log)
        bars += len(order)
        limits.check("unfolded_bars", bars, log)
        played = _with_shared_dynamics(without_silent_signs(unfold_in_order(movement, order, limits, log)))
        written_keys = signatures(movement)
        keys = [written_keys[bar] for bar in order]
        for bar in movement.bars:
            if any(not SLOWEST <= (tempo.quarters_per_minute or SLOWEST) <= FASTEST for tempo in bar.tempos):
                message = f"a tempo is brought within {SLOWEST:g} to {FASTEST:g} quarters a minute"
                log.tally("tempo-range", message, place_of(movement, bar.start))
        yield Passage(played, movement, order, keys, index, start, written_tempos(played), options.literal)
        start += played.end / played.resolution


def _with_shared_dynamics(movement: Movement) -> Movement:
    shared = system_dynamics(movement.parts)
    return replace(movement, parts=[with_directions(part, shared) for part in movement.parts])


def _play_part(part: Part, passage: Passage, played: PlayedPart, room: int) -> int:
    """Adds to `played`, and returns how many notes and controls. It stops once they are more than `room`."""
    player = PartPlayer(part, passage)
    notes = list(islice(player.notes(), room + 1))
    own = played_controls(part, player.instruments, passage.played.resolution, passage.start, passage.literal)
    controls = list(islice(own, room + 1))
    _take_up(player.instruments, passage, played)
    played.notes += notes
    played.controls += controls
    _add_lyrics(part, player, played)
    return len(notes) + len(controls)


def _take_up(instruments: Instruments, passage: Passage, played: PlayedPart) -> None:
    """Adds the controls that set each instrument up. They come before the part's own of the same time."""
    changes = (
        each for each in played.controls if each.kind is ControlKind.PROGRAM and each.channels is not Channels.DRUMS
    )
    latest = max(reversed(list(changes)), key=lambda change: change.time, default=None)
    sounding = latest.value if latest else played.program
    for onset, instrument, program in zip(instruments.onsets, instruments.played, instruments.programs, strict=True):
        time = passage.start + onset / passage.played.resolution
        played.controls += setup_controls(instrument, played.instrument, time)
        # A bank counts from the next program change.
        if onset or (time and (program != sounding or instrument.bank != played.instrument.bank)):
            played.controls.append(PlayedControl(time, ControlKind.PROGRAM, 0, program, Channels.PITCHED))
        played.instrument = instrument


def _add_lyrics(part: Part, player: PartPlayer, played: PlayedPart) -> None:
    """In each bar, the first of the verses that unfolding has left there. Voices that sing together count once."""
    movement = player.passage.played
    words = [(bar_index(movement.bars, event.onset), event) for event in part_events(part) if event.lyrics]
    first_verse: dict[int, int] = {}
    for bar, event in words:
        first_verse[bar] = min(first_verse.get(bar, event.lyrics[0].verse), *(lyric.verse for lyric in event.lyrics))
    sung = []
    for bar, event in words:
        for lyric in event.lyrics:
            if lyric.verse == first_verse[bar]:
                sung.append((player.start_of(event), lyric))
            else:
                played.unsung.append(player.start_of(event))
    played.lyrics += dict.fromkeys(sung)
