"""Gives words what only a reading of the whole text can tell: when they sound, and how their notes are spelled."""

from bisect import bisect_right
from collections.abc import Mapping, Sequence

from cnconvert.model.pitch import nearest_spelling, pitch_name
from cnconvert.readers.counternote.chants import takes_syllable
from cnconvert.readers.counternote.markup.words import SOUNDS, Line, Markup, Timing, Word, WordKind
from cnconvert.readers.counternote.sounds import Kind, Sound
from cnconvert.readers.counternote.timeline import Timeline


def add_timings(markup: Markup, timelines: Sequence[Timeline], spellings: Mapping[int, int]) -> None:
    """`timelines` come from reading the same text. `spellings` go by the `id` of a note."""
    words = {(number, word.start): word for number, line in enumerate(markup.lines, 1) for word in line.words}
    first_bar = 0
    for timeline in timelines:
        sung = _time_sounds(timeline, first_bar, words, markup.lines, spellings)
        _time_chants(timeline, sung, markup.lines)
        first_bar += len(timeline.bars)
    for line in markup.lines:
        _time_joined_words(line)


def _time_sounds(
    timeline: Timeline,
    first_bar: int,
    words: Mapping[tuple[int, int], Word],
    lines: list[Line],
    spellings: Mapping[int, int],
) -> dict[int, list[Timing]]:
    """Returns, by line number, the sounds that take a syllable."""
    starts = [bar.start for bar in timeline.bars]
    sung: dict[int, list[Timing]] = {}
    for voice, player in enumerate(timeline.cast.players.values()):
        held: tuple[str, ...] = ()
        for main in (sound for sound in player.sounds if sound.kind is not Kind.SIGNS):
            index = bisect_right(starts, main.onset) - 1
            bar = timeline.bars[index]
            timing = Timing(first_bar + index, voice, main.onset - bar.start, main.end - bar.start, bar.length)
            for grace, sound in enumerate((*main.graces, main), 1):
                number = sound.line.number
                held = held if sound.kind is Kind.TIE else _names(sound, lines[number - 1].fifths, spellings)
                if takes_syllable(sound, sound is main):
                    sung.setdefault(number, []).append(timing)
                word = words.get((number, sound.index))
                if word and word.timing is None:
                    is_grace = sound is not main and word.role != "rep"
                    word.timing, word.names = timing._replace(grace=grace) if is_grace else timing, held
                elif word and word.timing and word.timing.bar == timing.bar:  # a rep stands for several sounds
                    word.timing = word.timing._replace(end=timing.end)
    return sung


def _names(sound: Sound, fifths: int, spellings: Mapping[int, int]) -> tuple[str, ...]:
    return tuple(
        note_name(note.pitch, note.cents, fifths, spellings.get(id(note), note.spelling))
        for note in sound.notes
        if not note.unpitched
    )


def note_name(pitch: int, cents: float, fifths: int, spelling: int | None = None) -> str:
    name = pitch_name(pitch, nearest_spelling(pitch, fifths + 2) if spelling is None else spelling)
    return f"{name} {cents:+.0f} cents" if cents else name


def _time_chants(timeline: Timeline, sung: Mapping[int, list[Timing]], lines: list[Line]) -> None:
    for voice in (voice for bar in timeline.bars for voice in bar.text.voices):
        unsung: list[Timing] = []
        for segment in voice.segments:
            own = sung.get(segment.music.number, [])
            for chant in segment.chants:
                syllables = [word for word in lines[chant.number - 1].words if word.role in ("syllable", "more")]
                for word, timing in zip(syllables, own if len(syllables) <= len(own) else unsung + own, strict=False):
                    word.timing = timing
            unsung = [] if segment.chants else unsung + own


def _time_joined_words(line: Line) -> None:
    """The later words of a sync or a glide are one sound with the first."""
    timing, at = None, 0
    for word in line.words:
        if word.start > at or word.role == "holds":
            timing = None
        if word.kind in SOUNDS and word.kind is not WordKind.BREATH:
            timing = word.timing = word.timing or timing
        at = word.stop
