"""Splits a whole text into words. It never fails: what the reader cannot place stays plain."""

import re
from collections.abc import Mapping
from dataclasses import replace

from cnconvert.diagnostics import NOWHERE, ConversionError, Log, Place
from cnconvert.limits import Limits
from cnconvert.notations.counternote.cue_words import CUE_WORD, cue_word_kind
from cnconvert.notations.counternote.dialects import BREATH, TIE, Dialect
from cnconvert.notations.counternote.raps import Rap
from cnconvert.notations.counternote.text import TWEAK
from cnconvert.notations.counternote.words import Setting, read_word
from cnconvert.readers.counternote import stage
from cnconvert.readers.counternote.chants import CHANT_TOKEN
from cnconvert.readers.counternote.cues import CueReader
from cnconvert.readers.counternote.lines import sort_lines
from cnconvert.readers.counternote.markup.words import Line, Markup, Word, WordKind
from cnconvert.readers.counternote.sheet import BarText, Entry, Sheet, Stretch, TrackText
from cnconvert.readers.counternote.timeline import OWN_GROOVE
from cnconvert.readers.counternote.tokens import tokenise

_FRAME = ("++*", "+++", "*++", "***")
_KINDS = {  # of a voice's tokens; the others are arts
    **dict.fromkeys(("holds", "separator", "wider", "[", "]", "+", "++"), WordKind.HOLD),
    **dict.fromkeys(("rep", "jump"), WordKind.FORM),
    "tweak": WordKind.TWEAK,
    "stray": WordKind.PLAIN,
}
_CHANT = re.compile(rf'(["“„”])(.*?)((?<!\\)["“”])?\s*({TWEAK.pattern})?')


class Deaf(Log):
    """Lets the reader's steps go on past any number of errors."""

    def error(self, code: str, message: str, place: Place = NOWHERE) -> None:
        pass


def split(text: str, dialect: Dialect, limits: Limits) -> Markup:
    """`text` has `\\n` for every line end."""
    lines = [Line(line, Setting(dialect)) for line in text.split("\n")]
    try:
        sheet = sort_lines(text, dialect, limits, Deaf())
        _Splitter(lines, dialect).take(sheet)
    except ConversionError:  # past a limit
        sheet = Sheet()
    return Markup(lines, sheet)


class _Splitter:
    def __init__(self, lines: list[Line], dialect: Dialect) -> None:
        self.lines, self.dialect = lines, dialect
        self.cues = CueReader(dialect, Deaf())
        self.raps: Mapping[str, Rap] = {}
        self.bar_count = 0

    def take(self, sheet: Sheet) -> None:
        self._entries(sheet.stage)
        for track in sheet.tracks:
            self._track(track, sheet)
        rounds = {name for track in sheet.tracks for bar in track.bars for name in bar.rounds}
        rounds.update(name for track in sheet.tracks for name in track.closing_rounds)
        following = None
        for line in reversed(self.lines):
            line.words.sort(key=lambda word: word.start)
            text = line.text.strip()
            if text and not line.words:
                self._bare_line(line, text, text in rounds, following)
            if line.bar is not None or text in _FRAME:
                following = line.bar

    def _bare_line(self, line: Line, text: str, is_round: bool, following_bar: int | None) -> None:
        """One of which the sheet keeps no place."""
        start = line.text.index(text)
        if text in _FRAME:
            line.words.append(Word(text, start, WordKind.STAGE, "frame"))
        elif is_round:
            line.words.append(Word(text, start, WordKind.FORM, "round"))
            line.bar = following_bar
        elif text[0] == "#":
            line.words.append(Word(text, start, WordKind.REMARK))

    def _track(self, track: TrackText, sheet: Sheet) -> None:
        self.cues = CueReader(self.dialect, Deaf(), sheet.edition)
        self.raps = stage.read_raps(stage.listed("RAPS", sheet.stage, track.stage), self.dialect, Deaf())
        voices = stage.listed("VOICES", track.stage) or stage.listed("VOICES", sheet.stage)
        comps = {
            entry.key for entry in voices if any(tweak.name == "comp" for tweak in stage.split_value(entry.value)[1])
        }
        self._entries(track.stage)
        for bar in track.bars:
            self._bar_head(bar)
            for voice in bar.voices:
                is_comp = voice.label in comps
                for segment in voice.segments:
                    self._voice(segment.music, voice.label, is_comp, segment is voice.segments[0])
                    for chant in segment.chants:
                        self._chant(chant)
            self.bar_count += 1
        for cue in track.closing_cues:
            self._cue(cue, self.bar_count - 1)

    def _line(self, stretch: Stretch, bar: int | None) -> Line:
        line = self.lines[stretch.number - 1]
        line.setting, line.raps, line.bar = self.cues.setting, self.raps, bar
        line.fifths = self.cues.key.fifths if self.cues.key else self.cues.centre.tonic if self.cues.centre else 0
        return line

    def _entries(self, entries: list[Entry]) -> None:
        for entry in entries:
            value, line = entry.value, self._line(entry.value, None)
            _add(line, 0, value.start - len(":"), WordKind.STAGE, "key")
            at = value.start
            for tweak in TWEAK.finditer(value.line, value.start, value.stop):
                _add(line, at, tweak.start(), WordKind.TEXT)
                _add(line, *tweak.span(), WordKind.TWEAK, "stage")
                at = tweak.end()
            _add(line, at, value.stop, WordKind.TEXT)
            self._entries(entry.entries)

    def _bar_head(self, bar: BarText) -> None:
        for cue in bar.cues:
            self._cue(cue, self.bar_count)
        where = bar.where
        if not bar.voices or bar.voices[0].segments[0].music.number != where.number:
            stop = where.start + len(where.text.partition("#")[0])
            _add(self._line(where, self.bar_count), where.start, stop, WordKind.FORM, "bar")

    def _cue(self, cue: Stretch, bar: int) -> None:
        is_remark = bool(self.cues.read(0, [cue]).bar.remarks)
        line = self._line(cue, bar)
        if not line.text.startswith(cue.line):  # an aside of the newest version, which the sheet has rewritten
            _add(line, 0, len(line.text), WordKind.REMARK if is_remark else WordKind.TWEAK)
        elif is_remark:
            _add(line, cue.start, cue.stop, WordKind.REMARK)
        else:
            has_sign = cue.text[0] == "#" and not cue.text.startswith("#[")
            _add(line, cue.start, cue.start + has_sign, WordKind.CUE, "sign")
            for found in CUE_WORD.finditer(cue.line, cue.start + has_sign, cue.stop):
                role = cue_word_kind(found[0], self.dialect, self.dialect.has_keys) or ""
                _add(line, *found.span(), *((WordKind.TWEAK, "cue") if role == "tweak" else (WordKind.CUE, role)))

    def _voice(self, music: Stretch, label: str, is_comp: bool, is_first: bool) -> None:
        line = self._line(music, self.bar_count)
        line.is_comp = is_comp
        if label:
            start = line.text.find(label, 0, music.start)
            _add(line, max(start, 0), start + len(label) if start >= 0 else 0, WordKind.LABEL)
        if is_first and (groove := OWN_GROOVE.match(music.line, music.start, music.stop)):
            _add(line, *groove.span(), WordKind.CUE, "groove")
            music = replace(music, start=groove.end())
        for token in tokenise([music], self.dialect):
            role = token.kind
            if role == "word":
                line.words.append(Word(token.text, token.position, _kind_of_word(token.text, line), role))
            elif role not in ("space", "end"):
                # A token's text has its typography mended, so that `…` is three characters long.
                stop = token.position + len(token.text)
                if not music.line.startswith(token.text, token.position):
                    stop = _typed_end(music, token.position, token.text)
                _add(line, token.position, stop, _KINDS.get(role, WordKind.ART), role)

    def _chant(self, chant: Stretch) -> None:
        line = self._line(chant, self.bar_count)
        if found := _CHANT.fullmatch(chant.line, chant.start, chant.stop):
            _add(line, *found.span(1), WordKind.CHANT, "quote")
            for token in CHANT_TOKEN.finditer(chant.line, *found.span(2)):
                _add(line, *token.span(), WordKind.CHANT, token.lastgroup or "")
            _add(line, *found.span(3), WordKind.CHANT, "quote")
            _add(line, *found.span(4), WordKind.TWEAK, "chant")


def _add(line: Line, start: int, stop: int, kind: WordKind, role: str = "") -> None:
    """Without the spaces at its ends."""
    text = line.text[start:stop]
    if word := text.strip():
        line.words.append(Word(word, start + len(text) - len(text.lstrip()), kind, role))


def _typed_end(music: Stretch, start: int, mended: str) -> int:
    stop, length = start, 0
    while length < len(mended):
        length += len("...") if music.line[stop] == "…" else 1
        stop += 1
    return stop


def _kind_of_word(word: str, line: Line) -> WordKind:
    if word in line.raps:
        return WordKind.RAP
    if word in (TIE, BREATH):
        return WordKind.TIE if word == TIE else WordKind.BREATH
    reading = read_word(word, line.setting)
    if reading is None or (len(word) == 1 and word.islower()):
        return WordKind.ART if len(word) == 1 and word.islower() else WordKind.PLAIN
    return WordKind.COMP if line.is_comp else WordKind.KNIT if len(reading.pitches) > 1 else WordKind.PITCH
