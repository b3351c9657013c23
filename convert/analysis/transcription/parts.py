"""Makes the parts of a movement from their drafts.

Adds lyrics, dynamics, pedals and program changes at the nearest notes, then splits the notes at bar lines.
"""

from bisect import bisect_left
from dataclasses import replace

from cnconvert.analysis.transcription.drafts import Draft
from cnconvert.analysis.transcription.events import Ruler, make_events
from cnconvert.model import (
    ELISION,
    Control,
    ControlKind,
    Dynamic,
    Event,
    Lyric,
    Movement,
    Part,
    Pedal,
    Syllabic,
    Transposition,
    Voice,
)
from cnconvert.notations.instruments import writing_of
from cnconvert.transforms.split_at_bars import split_at_bars

_PEDAL_DELAY_PARTS = 16  # a pedal goes down about one such part of a quarter after its notes
_PEDAL_SNAP_PARTS = 2  # and its release moves to a note's edge within one such part


def make_part(draft: Draft, movement: Movement, ruler: Ruler, velocities: bool, concert_pitch: bool) -> Part:
    player = draft.player
    voices = [Voice(make_events(chords, ruler, player.drums, velocities), staff) for staff, chords in draft.voices]
    part = Part(player.name, voices, voices[-1].staff + 1, instrument=player.instrument)
    if player.lyrics:
        _add_lyrics(voices, [(ruler.exactly(tick - draft.timing.lag), lyric) for tick, lyric in player.lyrics])
    part.directions += [Dynamic(ruler(onset), 0, mark) for onset, mark in draft.dynamics]
    if player.pedals:
        part.directions += _pedals(player.pedals, part, movement, ruler)
    for tick, program in player.programs:
        onset = min(ruler.near(tick), movement.end)
        part.directions.append(Control(onset, 0, onset, ControlKind.PROGRAM, value=program))
    part.directions += _transposition(draft, concert_pitch)
    part.directions.sort(key=lambda direction: direction.onset)
    for voice in voices:
        voice.events = split_at_bars(voice.events, movement.bars)
    return part


def _transposition(draft: Draft, concert_pitch: bool) -> list[Transposition]:
    """At concert pitch too, an instrument that sounds whole octaves from its notes is written so."""
    player = draft.player
    if player.drums or player.lyrics or player.two_handed or len(player.staves) > 1:
        return []
    pitches = [strike.pitch for strike in player.staves[0]]
    programs = {player.instrument.program, *(program for _, program in player.programs)}
    # A track that changes its sound is transposed only if all its instruments are alike.
    writings = [writing_of(player.name if len(programs) == 1 else "", program, pitches) for program in programs]
    intervals = {(writing.semitones, writing.fifths) if writing else (0, 0) for writing in writings}
    semitones, fifths = intervals.pop()
    return [] if intervals or not semitones or (concert_pitch and fifths) else [Transposition(0, 0, semitones, fifths)]


def _nearest(ticks: list[int], tick: float) -> int:
    index = bisect_left(ticks, tick)
    return min(ticks[max(0, index - 1) : index + 1], key=lambda other: abs(other - tick))


def _add_lyrics(voices: list[Voice], lyrics: list[tuple[float, Lyric]]) -> None:
    """Each syllable goes on the note that starts nearest to it, in the highest voice that has one."""
    events: dict[int, Event] = {event.onset: event for voice in reversed(voices) for event in voice.events}
    onsets = sorted(events)
    sung: dict[tuple[int, int], list[Lyric]] = {}
    for tick, lyric in lyrics:
        sung.setdefault((_nearest(onsets, tick), lyric.verse), []).append(lyric)
    for onset, verse in sorted(sung):
        events[onset].lyrics += (_joined(sung[onset, verse]),)


def _joined(syllables: list[Lyric]) -> Lyric:
    """Several syllables on one note."""
    text = "".join(lyric.text + ELISION * lyric.syllabic.ends_word for lyric in syllables[:-1])
    syllabic = Syllabic.of(starts_word=syllables[0].syllabic.starts_word, ends_word=syllables[-1].syllabic.ends_word)
    return replace(syllables[-1], text=text + syllables[-1].text, syllabic=syllabic)


def _pedals(presses: list[tuple[int, int]], part: Part, movement: Movement, ruler: Ruler) -> list[Pedal]:
    """A pedal goes down a little after the notes that it is written under, and comes up as the next are struck."""
    events = [event for voice in part.voices for event in voice.events]
    onsets = sorted({event.onset for event in events})
    edges = sorted({*onsets, *(event.end for event in events)})
    pedals: list[Pedal] = []
    for down, up in presses:
        start = _nearest(onsets, ruler.exactly(down) - movement.resolution / _PEDAL_DELAY_PARTS)
        end = _nearest(edges, ruler.exactly(up))
        if abs(end - ruler.near(up)) > movement.resolution // _PEDAL_SNAP_PARTS:
            end = min(ruler.near(up), movement.end)
        if pedals and start <= pedals[-1].onset:
            pedals[-1].end = max(end, pedals[-1].end)
        elif end > start:
            if pedals:
                pedals[-1].end = min(pedals[-1].end, start)
            pedals.append(Pedal(start, part.staves - 1, end))
    return pedals
