"""Reads a line of music, a token at a time."""

import re
from collections.abc import Callable

from cnconvert.model import Event, Mark
from cnconvert.notations.abc import usual_tuplet_time
from cnconvert.readers.abc import barlines
from cnconvert.readers.abc.decorations import decorate, is_decoration
from cnconvert.readers.abc.draft import TuneDraft
from cnconvert.readers.abc.fields import number
from cnconvert.readers.abc.keys import ACCIDENTAL
from cnconvert.readers.abc.notes import NoteReader, Ratio
from cnconvert.readers.abc.voices import Decoration, Head, OpenTuplet, VoiceDraft
from cnconvert.readers.builder import add_mark
from cnconvert.readers.typed_bars import quoted

QUOTED = r'"(?:[^"\\]++|\\"(?=[AEIOUYaeiouy][^"|]*+")|\\[^"]?|(?!))*+"'
# A `!` also breaks lines, so a name has spaces only if it has a letter that is no note.
DECORATION = r'![^!\s|\[\]"]{1,40}+!|!(?=[A-Za-z. ]{0,30}[h-tw])[A-Za-z][A-Za-z. ]{0,30}+!|\+[^+\s|\[\]"]{1,40}+\+'
_PASSES = r"[0-9]++(?:(?:[-,]|\.(?=[0-9]))[0-9]++|(?!))*+\.?"
_BAR = r":*+\[?\|(?:\||\]|\[\|(?!\])|:++(?=\|)|:++\[(?=\|)|(?!))*+:*+"
_ODD_BAR = r"\[\|\]|\.\||: \|(?![|\]:])|\| :(?![|:]| \|)"  # invisible, dotted, or a repeat sign with a space in it
_LENGTH = r"[0-9/]*+"
_NOTE = rf"({ACCIDENTAL})?([A-Ga-g])([,']*+)({_LENGTH})"
_TOKENS = {
    "note": _NOTE,
    "field": r"\[[A-Za-z]:(?![|:])[^\]]*+\]?",
    "bar": rf"(?:{_ODD_BAR}|{_BAR}|:++\]?)(?:{_PASSES})?",
    "text": QUOTED,
    "ending": rf'\[ ?{_PASSES}|\["[^"]*+"(?![^\s|\]]{{0,30}}\])',
    "chord": r"\[",
    "chord_end": rf"\]{_LENGTH}",
    "broken": r">{1,3}|<{1,3}",
    "overlay": r"\(&|&\)|&",
    "tuplet": r"\([0-9]++(?::[0-9]*+){0,2}",
    "slur": r"\.?\([,']?",
    "slur_end": r"\.?\)",
    "tie": r"\.?-[,']?",
    "rest": rf"[zx]{_LENGTH}",
    "bar_rest": r"[ZX][0-9]*+",
    "graces": r"\{/?",
    "graces_end": r"\}",
    "decoration": DECORATION,
    "spacer": r"y[0-9]*+",
    "symbol": r"[.~H-Wh-w]",
    "length": r"[0-9/]++",
    "nothing": r"[`$!\\]|\*$",
    "unknown": r'"[^|]*+|[^\s]',
}
_TOKEN = re.compile(r"\s*+(?:" + "|".join(f"(?P<{name}>{pattern})" for name, pattern in _TOKENS.items()) + ")")
_OLD_CHORD = re.compile(rf"(?:{_NOTE}-?){{2,}}+")


class MusicReader:
    def __init__(self, tune: TuneDraft, voice: VoiceDraft, read_field: Callable[[str, str], None]) -> None:
        self.tune, self.context = tune, tune.context
        self.voice = voice
        self.notes = NoteReader(tune)
        self._read_field = read_field
        self._chord: list[tuple[Head, Ratio, list[Decoration]]] | None = None
        self._chord_ties: list[Head] = []
        self._chord_slur_ends = 0
        self._graces: list[Event] | None = None  # inside braces
        self._slashed = False
        self._outside: list[list[Decoration]] = []  # what stood before the open braces and bracket
        self._count = 0  # of notes that are not yet spent

    def read(self, text: str) -> None:
        self._scan(text, 0)
        self._close_brackets()
        self.context.spend("notes", self._count)
        self._count = 0

    def _scan(self, text: str, start: int) -> None:
        context, notes = self.context, self.notes
        most = context.limits.notes
        for token in _TOKEN.finditer(text):
            kind = token.lastgroup or ""
            context.offset = start + token.start(kind)
            if kind != "note":
                _HANDLERS[kind](self, token[kind])
                continue
            sign, letter, commas, length = token.group(2, 3, 4, 5)
            voice = self.voice
            ratio = notes.ratio(length) if length else (1, 1)
            head = notes.head(voice, sign, letter, commas, self._graces is None)
            self._count += 1
            if self._count > most:
                context.check("notes", self._count)
            if self._chord is None:
                self._add([head], ratio)
            else:
                self._chord.append((head, ratio, voice.decorations))
                voice.decorations = []
                context.check("voices", len(self._chord))

    def _add(self, heads: list[Head], ratio: Ratio) -> Event:
        voice = self.voice
        if self._graces is None:
            if ratio[0]:
                return self.notes.add(voice, heads, voice.unit * ratio[0], ratio[1])
            # abcm2ps's stemless note, which it counts as a quarter
            event = self.notes.add(voice, heads, self.context.whole, 4)
            event.stemless = True
            return event
        event = self.notes.grace(voice, heads, ratio, self._slashed)
        self._graces.append(event)
        decorate(self.tune, voice, event, voice.time)
        return event

    def _close_brackets(self) -> None:
        if self._chord is not None:
            self.context.fault("a chord's `]` is missing")
            self.chord_end("]")
        if self._graces is not None:
            self.context.fault("the `}` of grace notes is missing")
            self.graces_end("}")

    def _set_decorations_aside(self) -> None:
        self._outside.append(self.voice.decorations)
        self.voice.decorations = []

    def _take_decorations_back(self) -> None:
        self.voice.decorations = self._outside.pop() + self.voice.decorations

    def field(self, text: str) -> None:
        self._close_brackets()
        if text[-1] != "]":
            self.context.fault("a field's `]` is missing, so it takes the rest of the line")
        self._read_field(text[1], text[3:].removesuffix("]").strip())

    def bar(self, text: str) -> None:
        self._close_brackets()
        self.settle()
        barlines.add_bar_line(self.tune, self.voice, text.replace(" ", ""))

    def ending(self, text: str) -> None:
        self._close_brackets()
        barlines.add_ending(self.tune, self.voice, text[1:].strip())

    def overlay(self, text: str) -> None:
        self._close_brackets()
        self.settle()
        barlines.overlay(self.tune, self.voice, text)

    def settle(self) -> None:
        """Places what was waiting for a note, where none comes."""
        voice = self.voice
        layer = voice.layer
        if voice.graces and layer.last and layer.last.notes and layer.last.end == voice.time:
            layer.last.after_graces += self.notes.take_graces(voice)
            self.context.check("voices", len(layer.last.after_graces))
        if voice.decorations:
            decorate(self.tune, voice, None, voice.time)

    def spacer(self, text: str) -> None:
        if self._chord is None and self._graces is None:
            self.settle()

    def text(self, text: str) -> None:
        waiting = self._outside[0] if self._outside else self.voice.decorations
        waiting.append(Decoration(text[1:-1], True, self.context.spot))

    def decoration(self, text: str) -> None:
        name = text[1:-1]
        if not is_decoration(name) and _OLD_CHORD.fullmatch(name) and self._chord is None:
            if text[0] == "+":
                self._scan(f"[{name}]", self.context.offset)
                return
            if self.context.version < (2, 0) and not name.islower() and len(re.findall("[A-Ga-g]", name)) > 2:
                self.context.warn("abc-line-break", "notes between two `!` are read as notes between line breaks")
                self._scan(name, self.context.offset + 1)
                return
        self.voice.decorations.append(Decoration(name, False, self.context.spot))

    def symbol(self, text: str) -> None:
        meaning = self.tune.symbols.get(text)
        if meaning is None:
            self.unknown(text)
        else:
            self.voice.decorations.append(Decoration(meaning.strip('"'), meaning[0] == '"', self.context.spot))

    def chord(self, text: str) -> None:
        if self._chord is not None:
            self.context.fault("a chord's `]` is missing")
            self.chord_end("]")
        self._chord, self._chord_ties, self._chord_slur_ends = [], [], 0
        self._set_decorations_aside()

    def chord_end(self, text: str) -> None:
        members, self._chord = self._chord, None
        if members is None:
            self.unknown(text)
            return
        self._take_decorations_back()
        if not members:
            return
        (top, bottom), (scale, divisor) = members[0][1], self.notes.ratio(text[1:])
        if any(ratio[0] * bottom != ratio[1] * top for _, ratio, _ in members):
            self.context.warn("abc-chord-lengths", "the notes of a chord differ in length; all get that of the first")
        event = self._add([head for head, _, _ in members], (top * scale, bottom * divisor))
        for head, _, decorations in members:
            if decorations:
                self.voice.decorations = decorations
                decorate(self.tune, self.voice, event, event.onset, [head[0]])
        if self._graces is not None:
            for note, _, _ in self._chord_ties:
                note.tie_start = True
        elif self._chord_ties:
            self.notes.tie(self.voice, self._chord_ties)
        for _ in range(self._chord_slur_ends):
            self.slur_end(")")

    def graces(self, text: str) -> None:
        self._close_brackets()
        self._graces, self._slashed = [], len(text) > 1
        self._set_decorations_aside()

    def graces_end(self, text: str) -> None:
        if self._graces is None:
            self.unknown(text)
            return
        if self._chord is not None:
            self.chord_end("]")
        self.notes.end_graces(self._graces)
        self._graces = None
        self._take_decorations_back()

    def rest(self, text: str) -> None:
        if self._chord is not None or self._graces is not None:
            self.context.skip("a rest in a chord or among grace notes")
            return
        top, bottom = self.notes.ratio(text[1:])
        self._count += 1
        self.notes.add(self.voice, [], self.voice.unit * top, bottom, visible=text[0] == "z")

    def bar_rest(self, text: str) -> None:
        self._close_brackets()
        voice, context = self.voice, self.context
        count = number(text[1:] or "1", context)
        context.spend("expansion", count)
        context.check("bars", count)
        if not voice.meter:
            context.fault("a bar's rest has no meter to give its length; it lasts a whole note")
        length = voice.meter.ticks(context.whole // 4) if voice.meter else context.whole
        if text[0] == "Z":
            voice.long_rests[voice.time] = count
        for index in range(count):
            if index:
                barlines.add_bar_line(self.tune, voice, "|")
            self.notes.add(voice, [], length, 1, visible=text[0] == "Z")

    def broken(self, text: str) -> None:
        if self._chord is None and self._graces is None:
            self.notes.break_rhythm(self.voice, text)
        else:
            self.context.skip("a broken rhythm in a chord or among grace notes")

    def tuplet(self, text: str) -> None:
        notes, time, count = (number(digits or "0", self.context) for digits in [*text[1:].split(":"), "", ""][:3])
        if not notes:
            self.context.refuse("a tuplet cannot have zero notes")
        if self._graces is not None:
            return
        meter, tuplets = self.voice.meter, self.voice.layer.tuplets
        compound = meter is not None and meter.beats > 3 and meter.beats % 3 == 0
        tuplets.append(OpenTuplet(notes, time or usual_tuplet_time(notes, compound), count or notes))
        self.context.check("nesting", len(tuplets))

    def slur(self, text: str) -> None:
        self.voice.slur_starts.append((text[0] == ".", self.context.spot))
        self.context.check("nesting", len(self.voice.slur_starts))

    def slur_end(self, text: str) -> None:
        voice = self.voice
        if self._chord is not None:
            self._chord_slur_ends += 1
            return
        last = voice.graces[-1] if voice.graces else voice.layer.events[-1] if voice.layer.events else None
        self.notes.close_slur(voice, last, self.context.spot)

    def tie(self, text: str) -> None:
        voice = self.voice
        if voice.graces and not self._chord and (self._graces or not voice.layer.heads):
            for note in voice.graces[-1].notes:
                note.tie_start = True
                voice.spots.append((note, self.context.spot))
        elif self._graces is not None and not self._chord:
            self.context.warn("abc-tie", "a tie that follows no note is left out")
        elif self._chord:
            if not self._chord_ties or self._chord_ties[-1] is not self._chord[-1][0]:
                self._chord_ties.append(self._chord[-1][0])
        elif voice.layer.last and voice.layer.heads and self._chord is None:
            self.notes.tie(voice, voice.layer.heads)
            if text[0] == ".":
                add_mark(voice.layer.last, Mark.DASHED_TIE)
        else:
            self.context.warn("abc-tie", "a tie that follows no note is left out")

    def length(self, text: str) -> None:
        self.context.fault(f"the length {quoted(text)} follows no note, and is left out")

    def nothing(self, text: str) -> None:
        """Line breaks, and spacing within a beam."""

    def unknown(self, text: str) -> None:
        what = "this text has no closing quote" if text[0] == '"' else f"{quoted(text)} means nothing here"
        self.context.fault(f"{what}, and is left out")


_HANDLERS: dict[str, Callable[[MusicReader, str], None]] = {
    name: getattr(MusicReader, name) for name in _TOKENS if name != "note"
}
