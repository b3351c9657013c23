"""Sorts the lines of a tnote file into its header, sections, settings, fingerings and voices."""

import re
from dataclasses import dataclass, field
from fractions import Fraction

from cnconvert.diagnostics import Log, Place
from cnconvert.limits import Limits
from cnconvert.notations.tnote import HEADER_FIELDS, SECTION_KEYS
from cnconvert.readers.typed_bars import Text, quoted

_LINE = re.compile(r"\S[^\n]*")
_VOICE = re.compile(r"([0-9]++)\s++([^\W\d]\S*+)")
_FINGERS = re.compile(r"[-0-9tnmrlhkfps\s]+")
_NOTE_WITH_OCTAVE = re.compile(r"[a-z][0-9]")
_BOUNDARY = re.compile(r"(START|END)\s+SECTION", re.I)
_NUMBER = re.compile(r"[0-9]{1,20}(?:[.,][0-9]{1,20}|/0{0,20}[1-9][0-9]{0,19})?")
_NOTE_START = re.compile(r"\S[ \t]++[_.]?[m-x]?(?=[0-9A-C])")
_NOT_PITCHES = bytes(set(range(256)) - set(b"0123456789ABC"))


@dataclass(slots=True)
class VoiceLine:
    """A line that starts with a bar's number and a voice's name. Its places are offsets in the text."""

    bar: int
    voice: str
    start: int
    notes_start: int
    end: int
    fingers: tuple[int, int] | None  # where the fingerings above it start and end


@dataclass(slots=True)
class Section:
    header: list[tuple[str, str]] = field(default_factory=list)
    lines: list[VoiceLine] = field(default_factory=list)
    # By the index of the line that follows each: the values of `bpb` and `bpm`.
    beats: dict[int, Fraction] = field(default_factory=dict)
    tempos: dict[int, float] = field(default_factory=dict)


def parse_document(text: Text, limits: Limits, log: Log) -> tuple[list[tuple[str, str]], list[Section]]:
    """The file's header as keys and values, and its sections."""
    limits.check("expansion", text.content.count("\n"), log)
    text.check_count(_NOTE_START, "notes", limits, log)
    parser = _Parser(text, limits, log)
    for match in _LINE.finditer(text.content):
        parser.take(match.group().rstrip(), match.start())
    parser.drop_fingers()
    if not parser.sections and not any(key.lower() in HEADER_FIELDS for key, _ in parser.header):
        log.fail(
            "syntax", "no tnote here; expected a header, a section or a voice such as `1 R r1a 3 5 6`", text.place(0)
        )
    return parser.header, parser.sections


class _Parser:
    def __init__(self, text: Text, limits: Limits, log: Log) -> None:
        self.text, self.limits, self.log = text, limits, log
        self.header: list[tuple[str, str]] = []
        self.sections: list[Section] = []
        self.open: Section | None = None
        self.fingers: tuple[int, int] | None = None
        self.voices: set[str] = set()
        self.notes = 0
        self.bars_before = 0
        self.lowest = self.highest = 0  # of the open section's bar numbers

    def take(self, line: str, start: int) -> None:
        voice = _VOICE.match(line)
        if _FINGERS.fullmatch(line) and self._may_be_fingering(line, voice):
            self.drop_fingers()
            self.fingers = (start, start + len(line))
        elif voice:
            self._take_voice(voice, line, start)
        else:
            self.drop_fingers()
            self._take_other(line, start)

    def drop_fingers(self) -> None:
        if self.fingers:
            place = self.text.place(self.fingers[0])
            self.log.warn("stray-fingering", "these fingerings have no voice under them; they are skipped", place)
            self.fingers = None

    def _may_be_fingering(self, line: str, voice: re.Match[str] | None) -> bool:
        """`0 h k` is a fingering, and `1 r r1 3` a voice."""
        return not voice or not (voice[2] in self.voices or _NOTE_WITH_OCTAVE.search(line))

    def _take_voice(self, voice: re.Match[str], line: str, start: int) -> None:
        section = self.open or self._start_section()
        bar = int(voice[1].lstrip("0")[:20] or 0)
        if not section.lines:
            self.lowest = self.highest = bar
        self.lowest, self.highest = min(self.lowest, bar), max(self.highest, bar)
        self.voices.add(voice[2])
        self.notes += len(line[voice.end() :].encode("ascii", "ignore").translate(None, _NOT_PITCHES))
        self._check("bars", max(bar, self.bars_before + self.highest - self.lowest + 1), start)
        self._check("voices", len(self.voices), start)
        self._check("notes", self.notes, start)
        section.lines.append(VoiceLine(bar, voice[2], start, start + voice.end(), start + len(line), self.fingers))
        self.fingers = None

    def _check(self, limit: str, value: int, start: int) -> None:
        if value > getattr(self.limits, limit):
            self.limits.check(limit, value, self.log, Place(self.text.content.count("\n", 0, start) + 1, 1))

    def _take_other(self, line: str, start: int) -> None:
        key = line.split(None, 1)[0]
        value = line[len(key) :].lstrip()
        name = key.lower().rstrip(":")
        if boundary := _BOUNDARY.fullmatch(line):
            self.open = self._start_section() if boundary[1].upper() == "START" else None
        elif name in SECTION_KEYS:
            self._take_setting(name, value, start + len(line) - len(value))
        elif line.startswith(("(", "#", "//")):
            self.log.warn("stray-text", "this line is no tnote; it is skipped", self.text.place(start))
        elif key[0].isalpha() and not (self.open and self.open.lines):
            (self.open.header if self.open else self.header).append((key.rstrip(":"), value))
        else:
            message = f"expected a bar number and a voice, as in `1 R r1a`, but found {quoted(line)}"
            self.log.error("syntax", message, self.text.place(start))

    def _take_setting(self, name: str, value: str, start: int) -> None:
        section = self.open or self._start_section()
        if name == "section_title":
            if section.lines or any(key == "title" for key, _ in section.header):
                section = self._start_section()
            section.header.append(("title", value))
        elif not _NUMBER.fullmatch(value) or not (number := Fraction(value.replace(",", "."))):
            message = f"{name} must be a number above 0, not {quoted(value)}"
            self.log.error("bad-setting", message, self.text.place(start))
        elif name == "bpm":
            section.tempos[len(section.lines)] = float(number)
        else:
            self._check("bar_length", int(number), start)
            section.beats[len(section.lines)] = number

    def _start_section(self) -> Section:
        if self.sections:
            self.bars_before += self.highest - self.lowest + 1
        self.lowest = self.highest = 0
        self.voices = set()
        self.limits.check("bars", self.bars_before, self.log)
        self.open = Section()
        self.sections.append(self.open)
        return self.open
