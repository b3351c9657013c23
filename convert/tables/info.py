"""What a score is, in the few facts that a catalogue lists."""

from dataclasses import dataclass
from hashlib import sha256
from math import gcd, lcm

from cnconvert.analysis.keys.centres import main_centre
from cnconvert.analysis.tempo_map import with_fermatas, written_tempos
from cnconvert.diagnostics import ConversionError, Log
from cnconvert.limits import Limits
from cnconvert.model import Movement, Note, Part, Score
from cnconvert.model.pitch import pitch_name
from cnconvert.model.walk import notes_of, part_events
from cnconvert.tables.in_force import key_name, meter_name
from cnconvert.tables.played import recording_clock
from cnconvert.transforms.join import part_places
from cnconvert.transforms.unfold import unfold

_FINGERPRINT_DIGITS = 16


@dataclass(frozen=True, slots=True)
class PartInfo:
    name: str
    lowest: str | None  # sounding, such as "G3"; None for a part with no pitched notes
    highest: str | None


@dataclass(frozen=True, slots=True)
class Info:
    """The key, meter and tempo are those in which the piece opens. None stands for what it lacks."""

    title: str | None
    composer: str | None
    movements: int
    parts: tuple[PartInfo, ...]
    key: str | None
    meter: str | None
    tempo: float | None  # quarters a minute
    bars: int
    playing_time: float  # seconds, with repeats
    has_words: bool
    fingerprint: str | None


def describe(score: Score, limits: Limits) -> Info:
    movements = [movement for movement in score.movements if movement.bars]
    first = movements[0] if movements else Movement(1)
    played = [_as_played(movement, limits) for movement in movements]
    speeds = (tempo.quarters_per_minute for bar in first.bars for tempo in bar.tempos)
    speed = next(filter(None, speeds), None)
    parts = [part for movement in movements for part in movement.parts]
    return Info(
        title=score.metadata.title or first.metadata.title or score.metadata.work or None,
        composer=score.metadata.composer or first.metadata.composer or None,
        movements=len(movements),
        parts=_parts(movements),
        key=key_name(main_centre(first) if movements else None) or None,
        meter=meter_name(next((bar.meter for bar in first.bars if bar.meter), None)) or None,
        tempo=speed and round(speed, 2),
        bars=sum(len(movement.bars) for movement in movements),
        playing_time=round(sum(map(_seconds, played)), 2),
        has_words=any(event.lyrics for part in parts for event in part_events(part)),
        fingerprint=fingerprint(played),
    )


def fingerprint(played: list[Movement]) -> str | None:
    """A hash of which pitches are struck when, counted from the first note.

    It leaves out what formats disagree on: lengths, parts and voices, unisons, grace notes and silent notes.
    """
    quarter = lcm(*(movement.resolution for movement in played))
    strikes: set[tuple[int, bool, int]] = set()
    start = 0
    for movement in played:
        scale = quarter // movement.resolution
        for voice in (voice for part in movement.parts for voice in part.voices):
            for event in voice.events:
                struck = (note for note in event.notes if not note.tie_stop and not note.silent)
                strikes.update((start + event.onset * scale, note.unpitched, note.pitch) for note in struck)
        start += movement.end * scale
    if not strikes:
        return None
    ordered = sorted(strikes)
    first_tick = ordered[0][0]
    first_pitch = next((pitch for _, is_drum, pitch in ordered if not is_drum), 0)
    unit = gcd(quarter, *(tick - first_tick for tick, _, _ in ordered))
    words = [
        f"{(tick - first_tick) // unit}:{f'drum{pitch}' if is_drum else pitch - first_pitch}"
        for tick, is_drum, pitch in ordered
    ]
    return sha256(f"{quarter // unit} {' '.join(words)}".encode()).hexdigest()[:_FINGERPRINT_DIGITS]


def _as_played(movement: Movement, limits: Limits) -> Movement:
    """As written, if its repeats pass the limits: describing a file must not fail its conversion."""
    try:
        return unfold(movement, limits, Log())
    except ConversionError:
        return movement


def _seconds(movement: Movement) -> float:
    if take := movement.take:
        channels = (channel for part in movement.parts if part.take for channel in part.take.channels)
        last_release = max((stop for channel in channels for _, stop, _, _ in channel.notes), default=0)
        return recording_clock(take).seconds(last_release / take.resolution)
    return with_fermatas(written_tempos(movement), movement).seconds(movement.end / movement.resolution)


def _parts(movements: list[Movement]) -> tuple[PartInfo, ...]:
    """A part that plays in several movements is listed once."""
    places: dict[tuple[str, int], int] = {}
    players: dict[int, list[Part]] = {}
    for movement in movements:
        for part, place in zip(movement.parts, part_places(movement.parts, places), strict=True):
            players.setdefault(place, []).append(part)
    return tuple(_part(parts, number) for number, parts in enumerate(players.values(), 1))


def _part(parts: list[Part], number: int) -> PartInfo:
    notes = (note for part in parts for voice in part.voices for note in notes_of(voice))
    by_pitch = {note.pitch: note for note in notes if not note.unpitched and not note.silent}
    name = parts[0].name or parts[0].instrument.name or f"Part {number}"
    if not by_pitch:
        return PartInfo(name, None, None)
    return PartInfo(name, _name(by_pitch[min(by_pitch)]), _name(by_pitch[max(by_pitch)]))


def _name(note: Note) -> str:
    return pitch_name(note.pitch, note.spelling)
