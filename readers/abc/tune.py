"""Goes through a tune's lines: its header, and then its body."""

import re
from collections.abc import Sequence
from dataclasses import replace

from cnconvert.model import Alignment, Tempo
from cnconvert.notations.abc import OTHER_FIELDS
from cnconvert.notations.abc_text import decoded
from cnconvert.readers.abc.barlines import end_voice
from cnconvert.readers.abc.book import MUSIC, TEXT, Line, looks_like_music
from cnconvert.readers.abc.directives import add_text, align_voices, read_directive
from cnconvert.readers.abc.draft import TuneDraft
from cnconvert.readers.abc.fields import parse_meter, parse_tempo, parse_unit, usual_unit
from cnconvert.readers.abc.keys import parse_key, parse_voice
from cnconvert.readers.abc.lyrics import add_symbols, add_words
from cnconvert.readers.abc.macros import Macros
from cnconvert.readers.abc.music import MusicReader
from cnconvert.readers.abc.voices import BarEnd, VoiceDraft
from cnconvert.readers.typed_bars import quoted

_SYMBOL = re.compile(r'([~H-Wh-w]) *= *(?:[!+]([^!+"]+|\+)[!+]|("[^"]+")|([a-z]+))')
_OF_A_VOICE = re.compile(r"MIDI[ =]+(?!program +\d+ +\d)|clef|stafflines|octave")
_CURLY_QUOTES = re.compile("[“”„]")
_TEXT_OR_TYPOGRAPHY = re.compile(r'"[^"]*"|\[[A-Za-z]:[^\]]*\]|[“”„]([^“”„"]*)[“”"]|[‘’‚–]')
_PLAIN_SIGNS = {"‘": "'", "’": "'", "‚": ",", "–": "-"}


class TuneReader:
    def __init__(self, tune: TuneDraft) -> None:
        self.tune, self.context = tune, tune.context
        self._macros = Macros(tune.context)
        self._music = MusicReader(tune, tune.header, self._field)
        self._in_body = False
        self._has_key = False
        self._declared: list[tuple[str, Line]] = []  # the header's V: fields and their directives, by voice
        self._tempos: list[Line] = []  # of the header, which may give L: after them
        self._continued = False  # the last line of music ended in a backslash
        self._words: list[str] = []  # w: lines that do

    def read(self, lines: Sequence[Line]) -> None:
        for index, line in enumerate(lines):
            self.context.line, self.context.offset = line, 0
            following = lines[index + 1].kind if index + 1 < len(lines) else None
            if line.kind == MUSIC:
                self._read_music(line)
            elif line.kind == "w" and line.value.endswith("\\") and following == "w":
                self._words.append(line.value[:-1])
            else:
                if line.kind == "P" and following == "V" and self._in_body:
                    self._start_part()
                self._field(line.kind, line.value)
        for voice in self.tune.voices.values():
            self._end(voice)

    def _read_music(self, line: Line) -> None:
        if not self._has_key:
            if not looks_like_music(line):
                self._stray_text(line)
                return
            self.context.warn("abc-key", "the tune has no K: field before its notes; it is read with no signature")
            self._has_key = True
        if not self._in_body:
            self._start_body()
        text = self._macros.expanded(_as_typed(line.value))
        if text != line.value:
            self.context.line = line._replace(value=text, source=text, start=0)
        voice = self._music.voice
        if not self._continued:
            voice.line_start = len(voice.sung)
        self._catch_up(voice)
        self._music.read(text)
        self._continued = text.endswith("\\")

    def _stray_text(self, line: Line) -> None:
        fields = self.tune.fields
        if fields and fields[-1][0] == "H":  # a history may run over several lines
            fields.append(("H", line.value))
        else:
            self.context.skip("a line of the header that is no field")

    def _field(self, letter: str, text: str) -> None:
        tune, context, voice = self.tune, self.context, self._music.voice
        if letter in ("Q", "V") and '"' not in text and _CURLY_QUOTES.search(text):
            text = _CURLY_QUOTES.sub('"', text)
            context.line = context.line._replace(value=text) if context.line.kind == letter else context.line
        if letter == "K":
            voice.apply(parse_key(text, voice.signature, context), context)
            self._has_key = True  # but fields before the first note or V: still count for every voice
        elif letter == "M":
            voice.set_meter(parse_meter(text, context))
        elif letter == "L":
            voice.unit = parse_unit(text, context)
        elif letter == "V":
            self._voice_field(text)
        elif letter == "Q":
            self._tempo(text)
        elif letter == "P":
            self._part(text)
        elif letter == "I":
            if self._declared and not self._has_key and _OF_A_VOICE.match(text):
                self._declared.append((self._declared[-1][0], context.line))
            else:
                read_directive(tune, voice, text)
        elif letter == "w":
            add_words(tune, voice, " ".join([*self._words, text.removesuffix("\\")]))
            self._words = []
        elif letter in ("s", "d"):
            add_symbols(tune, voice, text)
        else:
            self._text_field(letter, text)

    def _text_field(self, letter: str, text: str) -> None:
        tune, voice = self.tune, self._music.voice
        if letter in ("W", TEXT):
            add_text(tune, text, Alignment.LEFT, below=letter == "W" or tune.end > 0)
        elif letter == "T" and voice.time:
            self._part(text)
        elif letter in ("T", "C") or letter in OTHER_FIELDS:
            tune.fields.append((letter, text))
        elif letter == "r":
            tune.remarks.setdefault(voice.time, []).append(decoded(text))
        elif letter == "m":
            self._macros.define(text)
        elif letter == "U" and (found := _SYMBOL.fullmatch(text)):
            tune.symbols[found[1]] = found[2] or found[3] or found[4]
        elif letter == "E":
            self.context.layout()
        elif letter != "X":
            self.context.skip(f"the field {quoted(letter + ':')}")

    def _start_body(self) -> None:
        context, header = self.context, self.tune.header
        spot = context.spot
        self._in_body = self._has_key = True
        header.unit = header.unit or usual_unit(header.meter, context.whole)
        for context.line in self._tempos:
            self._tempo(context.line.value)
        for label, context.line in self._declared:
            voice = self._voice(label)
            if context.line.kind == "V":
                voice.apply(parse_voice(context.line.value[len(label) :], context), context)
            else:
                read_directive(self.tune, voice, context.line.value)
        context.line, context.offset = spot
        self._music.voice = self._voice(self._declared[0][0] if self._declared else "")

    def _voice(self, label: str) -> VoiceDraft:
        voices = self.tune.voices
        if label not in voices:
            unnamed = voices.get("")
            # What comes before the first V: belongs to voice 1.
            if unnamed and (label == "1" or not (unnamed.time or unnamed.bar_ends)):
                unnamed.label = label
                voices[label] = voices.pop("")
            else:
                self.context.check("voices", len(voices) + 1)
                voices[label] = self.tune.header.heir(label)
        return voices[label]

    def _voice_field(self, text: str) -> None:
        label = (text.split() or [""])[0]
        if not self._has_key:
            self._declared.append((label, self.context.line))
            return
        if not self._in_body:
            self._start_body()
        voice = self._music.voice = self._voice(label)
        self._catch_up(voice)
        voice.line_start = len(voice.sung)
        if len(text) > len(label):
            voice.apply(parse_voice(text[len(label) :], self.context), self.context)

    def _catch_up(self, voice: VoiceDraft) -> None:
        if voice.time < self.tune.entry and not voice.depth:
            leader = max(self.tune.voices.values(), key=lambda other: other.time >= self.tune.entry)
            passed = [time for time in leader.bar_ends if voice.time < time <= self.tune.entry]
            self.context.spend("expansion", len(leader.bar_ends))
            voice.bar_ends |= {time: BarEnd(self.context.spot) for time in passed}
            voice.time, voice.bar_start = self.tune.entry, max(passed, default=voice.bar_start)

    def _start_part(self) -> None:
        """A P: that stands before the voices is for them all."""
        align_voices(self.tune)
        self._catch_up(self._music.voice)

    def _part(self, text: str) -> None:
        if not self._has_key:
            self.tune.order = (text, self.context.spot)
        elif text:
            sections, time, name = self.tune.sections, self._music.voice.time, decoded(text)
            if f": {name}: " not in f": {sections.setdefault(time, name)}: ":
                sections[time] = f"{sections[time][:200]}: {name}"

    def _tempo(self, text: str) -> None:
        if not self._in_body:
            self._tempos.append(self.context.line)
            return
        voice = self._music.voice
        if tempo := parse_tempo(text, voice.unit, self.context):
            self.tune.tempos[voice.time] = _joined(self.tune.tempos.get(voice.time), tempo)

    def _end(self, voice: VoiceDraft) -> None:
        self._music.voice = voice
        self._music.settle()
        end_voice(self.tune, voice)
        voice.layer.events += voice.graces
        for layer in voice.layers:
            self._music.notes.end_ties(voice, layer, [])
            for event, _, spot in layer.slurs:
                voice.slurs.append((event, None))
                voice.spots.append((event, spot))


def _as_typed(music: str) -> str:
    """Undoes what a word processor makes of quotes, octave marks and ties. Text in quotes or fields stays as it is."""
    if music.isascii():
        return music
    return _TEXT_OR_TYPOGRAPHY.sub(
        lambda found: _PLAIN_SIGNS.get(found[0], found[0]) if found[1] is None else f'"{found[1]}"', music
    )


def _joined(before: Tempo | None, tempo: Tempo) -> Tempo:
    """Two fields at one time may give the words and the speed."""
    if before is None:
        return tempo
    return replace(tempo if tempo.beat else before, text=tempo.text or before.text)
