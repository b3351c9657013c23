"""The words for the keys of a keyboard, and where in a text the next one goes."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from enum import Enum
from typing import NamedTuple

from cnconvert.harmony.roots import chord_root
from cnconvert.limits import Limits
from cnconvert.notations.counternote.dialects import BREATH, TIE, Dialect
from cnconvert.notations.counternote.holds import HOLDS, holds_for, length_of
from cnconvert.notations.counternote.raps import Rap
from cnconvert.notations.counternote.text import TWEAK
from cnconvert.notations.counternote.words import Setting
from cnconvert.readers.counternote import stage
from cnconvert.readers.counternote.cues import CueReader
from cnconvert.readers.counternote.lines import sort_lines
from cnconvert.readers.counternote.markup.tokeniser import Deaf
from cnconvert.readers.counternote.markup.words import Markup, WordKind
from cnconvert.readers.counternote.sheet import BarText, Stretch, TrackText, VoiceText
from cnconvert.readers.counternote.slips.advice import namer_in
from cnconvert.readers.counternote.timeline import OWN_GROOVE

_MAJOR_TRIAD = (0, 4, 7)
_GROUP = re.compile(rf"(?:{TWEAK.pattern}\s*|\[[^]]*\]|\S)+")  # a sound with all that clings to it
_JUMP = re.compile(r"\s*%[A-Za-z].*|\s*$")


class Playing(Enum):
    NOTES = "notes"
    CHORD_SYMBOLS = "chords"
    DRUMS = "drums"


class Cursor(NamedTuple):
    """Lines and columns count from 0. `stop` is the end of a selection within the line."""

    line: int
    start: int
    stop: int


class NoWord(Exception):
    """Its text is for the user."""


def word_for(pitches: Sequence[int], playing: Playing, setting: Setting, raps: Mapping[str, Rap]) -> str | None:
    """In a line of chord symbols, one key stands for its major chord."""
    keys, namer = sorted(set(pitches)), namer_in(setting)
    if playing is Playing.DRUMS:
        words = [next((word for word, rap in raps.items() if rap.key == key), "") for key in keys]
        return setting.dialect.sync.join(words) if all(words) else None
    if playing is Playing.NOTES:
        return namer.word(tuple(keys))
    if len(keys) == 1:
        return namer.chord(keys[0] % 12, _MAJOR_TRIAD, None)
    root = chord_root(tuple(keys), namer.tonic)
    return namer.chord(root, sorted({0, *((key - root) % 12 for key in keys)}), keys[0] % 12)


def playing_by_line(markup: Markup) -> dict[int, Playing]:
    """For each line of a voice, by its index. A voice plays drums if it has no other sounds."""
    playing = {}
    for track in markup.sheet.tracks:
        lines_by_voice: dict[str | int, list[int]] = {}
        for bar in track.bars:
            for voice in bar.voices:
                numbers = [segment.music.number - 1 for segment in voice.segments]
                lines_by_voice.setdefault(_identity(voice, bar), []).extend(numbers)
        for numbers in lines_by_voice.values():
            kinds = {word.kind for number in numbers for word in markup.lines[number].words}
            own = Playing.NOTES
            if markup.lines[numbers[0]].is_comp:
                own = Playing.CHORD_SYMBOLS
            elif WordKind.RAP in kinds and not kinds & {WordKind.PITCH, WordKind.KNIT}:
                own = Playing.DRUMS
            playing.update(dict.fromkeys(numbers, own))
    return playing


@dataclass(frozen=True, slots=True)
class Entry:
    """What a press of the keyboard asks for."""

    sound: Sequence[int] | str  # pitches, or the word for a rest or a tie
    holds: str
    playing: Playing = Playing.NOTES


def entered(text: str, cursor: Cursor, entry: Entry, dialect: Dialect, limits: Limits) -> tuple[str, Cursor]:
    """The text with the sound after the one at the cursor, or in place of a selected word. Raises NoWord.

    From the end of a full bar it goes on in the next, which is made if there is none, and ties what does not fit.
    Away from every bar, it goes at the end of the piece.
    """
    lines, sheet = text.split("\n"), sort_lines(text, dialect, limits, Deaf())
    tracks = [track for track in sheet.tracks if track.bars]
    if not tracks:
        opened = text.rstrip("\n") + "\n" * bool(text.strip()) + "1\n  | |\n"
        if not any(track.bars for track in sort_lines(opened, dialect, limits, Deaf()).tracks):
            raise NoWord("there is no bar to type in")
        return entered(opened, Cursor(0, 0, 0), entry, dialect, limits)
    track = next((track for track in reversed(tracks) if track.bars[0].first_line <= cursor.line + 1), tracks[0])
    index, voice, music = _place_of(cursor.line + 1, track)
    cues = CueReader(dialect, Deaf(), sheet.edition)
    for bar in track.bars[: index + 1]:
        cues.read(bar.number, bar.cues)
    raps = stage.read_raps(stage.listed("RAPS", sheet.stage, track.stage), dialect, Deaf())
    word = entry.sound if isinstance(entry.sound, str) else word_for(entry.sound, entry.playing, cues.setting, raps)
    if not word:
        raise NoWord("no word says this here")

    is_in_music = music.number == cursor.line + 1
    if is_in_music and music.start <= cursor.start < cursor.stop <= music.stop:
        selected = music.line[cursor.start : cursor.stop]
        return _spliced(lines, music, cursor.start, cursor.stop, word + entry.holds * (not selected.isalpha()))
    end = _end_of_sounds(voice.segments[-1].music)
    at = _after_group(music, cursor.start) if is_in_music else _end_of_sounds(music)
    length, room = length_of(entry.holds), _room(voice, cues.groove.written)
    if music is voice.segments[-1].music and at >= end and length > room:
        if room > 0:
            text, cursor = entered(text, cursor, replace(entry, holds=holds_for(room)), dialect, limits)
            rest = Entry(BREATH if word == BREATH else TIE, holds_for(length - room))
            return entered(text, cursor, rest, dialect, limits)
        if onward := _next_bar(lines, track, index, voice):
            return entered(*onward, entry, dialect, limits)
    return _spliced(lines, music, at, at, word + entry.holds)


def _place_of(number: int, track: TrackText) -> tuple[int, VoiceText, Stretch]:
    """The bar's index, the voice and its line, for the line with this number."""
    voiced = [(index, bar) for index, bar in enumerate(track.bars) if bar.voices]
    if not voiced:
        raise NoWord("a bar needs a voice to type in, such as `| |`")
    index, bar = next((pair for pair in voiced if _is_in(pair[1], number)), voiced[-1])
    above = [(voice, own.music) for voice in bar.voices for own in voice.segments if own.music.number <= number]
    if above and number <= bar.last_line:
        return index, *max(above, key=lambda pair: pair[1].number)
    return index, bar.voices[0], bar.voices[0].segments[-1].music


def _is_in(bar: BarText, number: int) -> bool:
    return bar.where.number <= number <= bar.last_line or any(cue.number == number for cue in bar.cues)


def _identity(voice: VoiceText, bar: BarText) -> str | int:
    """Its label, or else its place among the lines with none."""
    return voice.label or [other for other in bar.voices if not other.label].index(voice)


def _room(voice: VoiceText, full_length: int) -> int:
    """The thirty-seconds that a voice lacks. A rep, or a groove of its own, counts as filling it."""
    first = voice.segments[0].music
    text = TWEAK.sub("", " ".join(segment.music.text for segment in voice.segments))
    if "%%" in text or OWN_GROOVE.match(first.line, first.start, first.stop):
        return 0
    return full_length - sum(HOLDS.get(sign, 0) for sign in text.partition("%")[0])


def _end_of_sounds(music: Stretch) -> int:
    ending = _JUMP.search(music.line, music.start, music.stop)
    return ending.start() if ending else music.stop


def _after_group(music: Stretch, column: int) -> int:
    """Between two sounds, and never inside one."""
    end = _end_of_sounds(music)
    stops = [group.end() for group in _GROUP.finditer(music.line, music.start, end) if group.start() < column]
    return stops[-1] if stops else music.start


def _next_bar(lines: list[str], track: TrackText, index: int, voice: VoiceText) -> tuple[str, Cursor] | None:
    """The text with an empty line for this voice in the next bar, and the cursor in it, if there can be one."""
    bar, music = track.bars[index], voice.segments[0].music
    head = music.line[: music.start]
    if index + 1 == len(track.bars):
        if _identity(voice, bar) not in (voice.label, 0):
            return None
        indent = bar.where.line[: bar.where.start] if bar.is_numbered else ""
        at, added = bar.last_line, [f"{indent}{bar.number + 1}", head + " |"]
    else:
        following = track.bars[index + 1]
        identities = [_identity(other, following) for other in following.voices]
        own = _identity(voice, bar)
        if own in identities:
            line = following.voices[identities.index(own)].segments[0].music
            return None if line.text.strip() else ("\n".join(lines), Cursor(line.number - 1, line.start, line.start))
        if own not in (voice.label, 0):
            return None
        at = following.last_line
        if voice is bar.voices[0] and following.voices:
            at = min((following.voices[0].segments[0].music.number, *following.voices[0].above)) - 1
        added = [head + " |"]
    return "\n".join(lines[:at] + added + lines[at:]), Cursor(at + len(added) - 1, len(head), len(head))


def _spliced(lines: list[str], music: Stretch, start: int, stop: int, word: str) -> tuple[str, Cursor]:
    line = lines[music.number - 1]
    before, after = line[:start], line[stop:]
    if start == stop:
        before, after = before + " ", after if after[:1] in (" ", "") else " " + after
    column = len(before + word)
    changed = [*lines[: music.number - 1], before + word + after, *lines[music.number :]]
    return "\n".join(changed), Cursor(music.number - 1, column, column)
