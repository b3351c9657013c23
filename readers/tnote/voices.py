"""Turns a section's lines into each voice's bars, with every octave and value that carries over filled in."""

import re
from dataclasses import dataclass, field
from fractions import Fraction

from cnconvert.diagnostics import Log, Place
from cnconvert.limits import Limits
from cnconvert.model.checks import HIGHEST_PITCH
from cnconvert.notations.tnote import LARGEST_NUMBER
from cnconvert.readers.tnote.document import Section, VoiceLine
from cnconvert.readers.tnote.fingering import fingers_over
from cnconvert.readers.tnote.words import BEAT, Word, parse_word
from cnconvert.readers.typed_bars import Text, quoted

DEFAULT_BEATS = Fraction(4)
# More than a few slips: the file is in another notation, or in tnote's earlier one.
_MOST_STRAY_WORDS = 20
_MIDDLE_C = 60
_WORDS = re.compile(r"\S+")
_EXPECTED = "a note is an octave (o-u), pitches (1-9, A-C, or 0 for a rest) and a value, as in `r15b`"


@dataclass(slots=True)
class Entry:
    """A word in its place."""

    word: Word
    offset: int
    octave: int
    value: int  # in steps of BEAT; 0 while it is unknown
    fingers: str = ""


@dataclass(slots=True)
class VoiceBar:
    offset: int
    entries: list[Entry] = field(default_factory=list)
    fill: int = 0  # without appoggiaturas


@dataclass(slots=True)
class ParsedVoice:
    name: str
    bars: dict[int, VoiceBar] = field(default_factory=dict)  # by number
    octave: int | None = None
    value: int = 0


class VoiceParser:
    def __init__(self, text: Text, limits: Limits, log: Log) -> None:
        self.text, self.limits, self.log = text, limits, log
        self.voices: dict[str, ParsedVoice] = {}
        self._beats = DEFAULT_BEATS
        self._full = 0  # the steps in a bar
        self._strays = 0
        self._splits: set[tuple[int, int | None]] = set()  # each bar that another follows on its line, and the column

    def parse(self, section: Section) -> list[ParsedVoice]:
        for index, line in enumerate(section.lines):
            if index in section.beats or not index:
                self._beats = section.beats.get(index, DEFAULT_BEATS)
                self._full = int(self._beats * BEAT)
            self._take_line(line)
        return list(self.voices.values())

    def _take_line(self, line: VoiceLine) -> None:
        voice = self.voices.get(line.voice) or self.voices.setdefault(line.voice, ParsedVoice(line.voice))
        words = _WORDS.finditer(self.text.content, line.notes_start, line.end)
        number = line.bar
        bar = voice.bars.setdefault(number, VoiceBar(line.start))
        entries: list[Entry] = []
        match = next(words, None)
        while match:
            following = next(words, None)
            if following and following[0] == voice.name and self._starts_bar(match, voice, number):
                self._supply_value(voice, bar, number)
                number += 1
                bar = voice.bars.setdefault(number, VoiceBar(match.start()))
                following = next(words, None)
            elif entry := self._take_word(match, voice, bar, number):
                entries.append(entry)
            match = following
        self._supply_value(voice, bar, number)
        if line.fingers:
            self._attach_fingers(line.fingers, entries)

    def _starts_bar(self, match: re.Match[str], voice: ParsedVoice, number: int) -> bool:
        """`2 C` may be two notes. It is bar 2 of voice C once bar 1 is full, or where another voice has its bar 2."""
        if match[0].lstrip("0") != str(number + 1):
            return False
        place = (number, self.text.place(match.start()).column)
        if parse_word(voice.name) and voice.bars[number].fill < self._full and place not in self._splits:
            return False
        self.limits.check("bars", number + 1, self.log, self.text.place(match.start()))
        self._splits.add(place)
        return True

    def _take_word(self, match: re.Match[str], voice: ParsedVoice, bar: VoiceBar, number: int) -> Entry | None:
        word = parse_word(match[0])
        if word is None:
            self._report_stray(match[0], self.text.place(match.start(), number, voice.name))
            return None
        if word.octave is not None:
            voice.octave = word.octave
        elif voice.octave is None and word.semitones:
            place = self.text.place(match.start(), number, voice.name)
            self.log.warn("no-octave", "the voice's first note has no octave; `r` is assumed", place)
            voice.octave = _MIDDLE_C
        voice.value = word.value or voice.value
        entry = Entry(word, match.start(), voice.octave or 0, voice.value)
        if word.semitones and entry.octave + word.semitones[-1] > HIGHEST_PITCH:
            place = self.text.place(match.start(), number, voice.name)
            self.log.error("pitch-range", f"{quoted(match[0])} is too high", place)
        bar.entries.append(entry)
        if not word.appoggiatura:
            bar.fill += entry.value
            if bar.fill // BEAT > self.limits.bar_length:
                self.limits.check("bar_length", bar.fill // BEAT, self.log, self.text.place(match.start()))
        return entry

    def _report_stray(self, word: str, place: Place) -> None:
        self._strays += 1
        if self._strays > _MOST_STRAY_WORDS:
            self.log.fail("syntax", f"{quoted(word)} is no note, and too much has been skipped; {_EXPECTED}", place)
        self.log.warn("stray-token", f"{quoted(word)} is no note and is skipped; {_EXPECTED}", place)

    def _supply_value(self, voice: ParsedVoice, bar: VoiceBar, number: int) -> None:
        """A voice that starts with no value gets the plain one that completes its bar, or else a beat."""
        if not bar.entries or bar.entries[0].value:
            return
        unknown = [entry for entry in bar.entries if not entry.value]
        timed = sum(not entry.word.appoggiatura for entry in unknown)
        share = (self._beats - Fraction(bar.fill, BEAT)) / max(timed, 1)
        if not (bar.fill and share > 0 and 1 in (share.numerator, share.denominator)):
            share = Fraction(1)
        if max(share.numerator, share.denominator) > LARGEST_NUMBER:
            share = Fraction(1)
        for entry in unknown:
            entry.value = int(share * BEAT)
        bar.fill += timed * unknown[0].value
        voice.value = voice.value or unknown[0].value
        place = self.text.place(unknown[0].offset, number, voice.name)
        self.log.warn(
            "no-value", f"the voice's first note has no value; its length in beats is taken as {share}", place
        )

    def _attach_fingers(self, span: tuple[int, int], entries: list[Entry]) -> None:
        notes = [entry for entry in entries if entry.word.semitones]
        targets = [(entry.offset, len(entry.word.semitones)) for entry in notes]
        for entry, fingers in zip(notes, fingers_over(span, targets, self.text, self.log), strict=True):
            entry.fingers = fingers
