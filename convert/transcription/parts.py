"""Makes the parts of a movement from their drafts.

Adds lyrics, dynamics, pedals and program changes at the nearest notes, then splits the notes at bar lines.
"""

from collections.abc import Sequence
from dataclasses import replace

from cnconvert.diagnostics import Log, Place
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
    Words,
)
from cnconvert.notations.instruments import writing_of
from cnconvert.options import Options
from cnconvert.registry.entries.midi import EVERY_PEDAL
from cnconvert.transcription.drafts import Draft
from cnconvert.transcription.events import Ruler, make_events, nearest
from cnconvert.transcription.pedals import pedal_marks, with_words_for_steady_pedalling
from cnconvert.transforms.split_at_bars import split_at_bars


def make_part(draft: Draft, movement: Movement, ruler: Ruler, options: Options, log: Log) -> Part:
    player, velocities = draft.player, options.target == "audio"
    voices = [Voice(make_events(chords, ruler, player.drums, velocities), staff) for staff, chords in draft.voices]
    part = Part(player.name, voices, voices[-1].staff + 1, instrument=player.instrument)
    if player.lyrics:
        _add_lyrics(voices, [(ruler.exactly(tick - draft.timing.lag), lyric) for tick, lyric in player.lyrics])
    part.directions += [Dynamic(ruler(onset), 0, mark) for onset, mark in draft.dynamics]
    if player.pedals:
        part.directions += _pedalling(draft, part, movement, ruler, options, log)
    for tick, program in player.programs:
        onset = min(ruler.near(tick), movement.end)
        part.directions.append(Control(onset, 0, onset, ControlKind.PROGRAM, value=program))
    part.directions += _transposition(draft, options.concert_pitch)
    part.directions.sort(key=lambda direction: direction.onset)
    for voice in voices:
        voice.events = split_at_bars(voice.events, movement.bars)
    return part


def _pedalling(
    draft: Draft, part: Part, movement: Movement, ruler: Ruler, options: Options, log: Log
) -> Sequence[Pedal | Words]:
    pedals = pedal_marks(draft.player.pedals, part, movement, ruler, draft.is_by_hand)
    if not draft.is_by_hand or options.get(EVERY_PEDAL) or options.target == "audio":
        return pedals
    marks = with_words_for_steady_pedalling(pedals, movement)
    if marks != pedals:
        message = 'steady pedalling is written as "con Ped."; --every-pedal writes each change'
        log.note("pedal", message, Place(part=part.name))
    return marks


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


def _add_lyrics(voices: list[Voice], lyrics: list[tuple[float, Lyric]]) -> None:
    """Each syllable goes on the note that starts nearest to it, in the highest voice that has one."""
    events: dict[int, Event] = {event.onset: event for voice in reversed(voices) for event in voice.events}
    onsets = sorted(events)
    sung: dict[tuple[int, int], list[Lyric]] = {}
    for tick, lyric in lyrics:
        sung.setdefault((nearest(onsets, tick), lyric.verse), []).append(lyric)
    for onset, verse in sorted(sung):
        events[onset].lyrics += (_joined(sung[onset, verse]),)


def _joined(syllables: list[Lyric]) -> Lyric:
    """Several syllables on one note."""
    text = "".join(lyric.text + ELISION * lyric.syllabic.ends_word for lyric in syllables[:-1])
    syllabic = Syllabic.of(starts_word=syllables[0].syllabic.starts_word, ends_word=syllables[-1].syllabic.ends_word)
    return replace(syllables[-1], text=text + syllables[-1].text, syllabic=syllabic)
