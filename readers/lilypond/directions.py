"""What stands at a time on a staff: clefs, keys and octave lines; dynamics, pedals and words; chord names, figures."""

import re
from bisect import bisect_right
from collections.abc import Callable
from fractions import Fraction
from itertools import groupby
from typing import Any

from cnconvert.model import (
    TREBLE,
    ChordKind,
    ChordSymbol,
    Clef,
    ClefChange,
    ClefSign,
    DrawnLine,
    Dynamic,
    FiguredBass,
    Hairpin,
    Key,
    Line,
    Mode,
    OctaveLine,
    Pedal,
    PedalKind,
    PedalStyle,
    StaffLines,
    Stroke,
    Transposition,
    Words,
)
from cnconvert.notations.lilypond import CLEFS, DYNAMICS, PEDALS
from cnconvert.readers.builder import MovementBuilder, PartBuilder, Sign, SignKind
from cnconvert.readers.builder.keys import printable_fifths
from cnconvert.readers.lilypond.bars import Clock
from cnconvert.readers.lilypond.chords import kind_of_pitches
from cnconvert.readers.lilypond.contexts import Context, Placed
from cnconvert.readers.lilypond.music import ChordName, Figures, Markup, Post, Sort, text_of
from cnconvert.readers.lilypond.pitches import MIDDLE_C, Pitch
from cnconvert.readers.lilypond.vocabulary import TEXT_HAIRPINS, UNREAD_POSTS

TAB, _PERCUSSION = Clef(ClefSign.TAB, 5), Clef(ClefSign.PERCUSSION, 3)
_CLEFS = {name: Clef(*place) for place, name in CLEFS.items()} | {"tab": TAB, "moderntab": TAB}
_SAME_CLEFS = {"violin": "treble", "G": "treble", "G2": "treble", "F": "bass", "C": "alto", "varC": "alto"}
_SAME_CLEFS |= {"GG": "treble_8", "tenorG": "treble_8", "varpercussion": "percussion"}
_CLEF = re.compile(r"(.*?)(?:([_^])[(\[]?(8|15|22)[)\]]?)?")
_OLD_CLEF = re.compile(r"\w+-([cfg])([1-5]?)")
_USUAL_CLEFS = {"DrumStaff": _PERCUSSION, "TabStaff": TAB, "RhythmicStaff": _PERCUSSION}
_PEDALS = {name: (kind, name == names[0]) for kind, names in PEDALS.items() for name in names}
_PEDAL_PROPERTIES = {PedalKind.SUSTAIN: "Sustain", PedalKind.SOSTENUTO: "Sostenuto", PedalKind.SOFT: "UnaCorda"}
_PEDAL_STYLES = {"mixed": None, "bracket": PedalStyle.LINE}
_STROKES = {"line": Stroke.SOLID, "dotted-line": Stroke.DOTTED, "trill": Stroke.WAVY}
_SPAN_TEXTS = ("TextSpanner.bound-details.left.text", "TextSpanner.edge-text")
_STOPS = {"!", "stopTextSpan", *(names[1] for names in PEDALS.values())}
_MOST_WORDS_IN_A_DYNAMIC = 4


class Transpositions:
    """Gives the pitch that sounds for a written middle C, on a staff at a time."""

    def __init__(self) -> None:
        self._changes: dict[Context, tuple[list[Fraction], list[Pitch]]] = {}

    def changes(self, staff: Context) -> tuple[list[Fraction], list[Pitch]]:
        if staff not in self._changes:
            stated = [
                one for one in staff.stated("transposition", "instrumentTransposition") if isinstance(one.value, Pitch)
            ]
            self._changes[staff] = [one.time for one in stated], [one.value for one in stated]
        return self._changes[staff]

    def __call__(self, staff: Context, time: Fraction) -> Pitch:
        times, pitches = self.changes(staff)
        index = bisect_right(times, time)
        return pitches[index - 1] if index else MIDDLE_C


def _clef(name: str) -> Clef | None:
    found = _CLEF.fullmatch(_SAME_CLEFS.get(name, name))
    if not found:
        return None
    clef = _CLEFS.get(_SAME_CLEFS.get(found[1], found[1].removesuffix("varC")))
    if old := _OLD_CLEF.fullmatch(found[1]):
        clef = Clef(ClefSign(old[1].upper()), int(old[2] or {"c": 3, "f": 4, "g": 2}[old[1]]))
    if clef and found[2]:
        return Clef(clef.sign, clef.line, int(found[3]) // 7 * (1 if found[2] == "^" else -1))
    return clef


class StaffReader:
    def __init__(self, builder: MovementBuilder, part: PartBuilder, staff: int, ticks: Clock) -> None:
        self._builder, self._part, self._staff, self._ticks = builder, part, staff, ticks
        self._files = builder.reporter
        self._open: dict[object, Line] = {}  # by its sort

    def read_settings(self, context: Context, transpositions: Transpositions) -> None:
        add, staff = self._part.add_direction, self._staff
        add(ClefChange(0, staff, _USUAL_CLEFS.get(context.type, TREBLE)))
        if context.type == "RhythmicStaff":
            add(StaffLines(0, staff, 1))
        for time, pitch in zip(*transpositions.changes(context), strict=True):
            add(Transposition(self._ticks(time), staff, pitch.key - MIDDLE_C.key, pitch.spelling, staff_only=True))
        names = ("clef", "key", "ottava", "StaffSymbol.line-count", "keySignature", "keyAlterations")
        for time, name, value, spot in context.stated(*names, "instrumentTransposition"):
            tick = self._ticks(time)
            match name, value:
                case "clef", str() if clef := _clef(value):
                    add(ClefChange(tick, staff, clef))
                case "key", (Pitch() as tonic, Mode() as mode):
                    self._part.add_key(tick, Key(printable_fifths(tonic.spelling - mode.fifths), mode), staff)
                case "ottava", int(octaves) if abs(octaves) <= 3:
                    self._stop(OctaveLine, tick)
                    if octaves:
                        self._start(OctaveLine, OctaveLine(tick, staff, tick, octaves))
                case "instrumentTransposition", Pitch():
                    pass
                case "StaffSymbol.line-count", int() | None:
                    add(StaffLines(tick, staff, 5 if value is None else min(abs(value), 99)))
                case _:
                    what = {"clef": "clefs", "ottava": "octave lines", "instrumentTransposition": "transpositions"}
                    self._files.skip(f"{what.get(name, 'key signatures')} of this kind", spot)
        self._stop(OctaveLine, self._builder.movement.end)

    def read_posts(self, context: Context) -> None:
        """Those of a voice, or of a line of dynamics. At one time, what stops comes before what starts."""
        steps = sorted((placed for placed in context.steps if placed.step.posts), key=lambda placed: placed.time)
        for time, together in groupby(steps, key=lambda placed: placed.time):
            posts = [(post, placed) for placed in together for post in placed.step.posts]
            for post, placed in sorted(posts, key=lambda pair: (pair[0].name not in _STOPS, pair[0].name in "<>")):
                self._post(post, placed, self._ticks(time))
        self._part.unclosed_lines += self._open.values()

    def _post(self, post: Post, placed: Placed, tick: int) -> None:
        name, staff = post.name, self._staff
        if name in DYNAMICS or name == "dynamic":
            self._stop(Hairpin, tick)
            if mark := " ".join(post.value.split()) if post.value is not None else name:
                self._part.add_direction(Dynamic(tick, staff, mark))
        elif name in ("<", ">", "!", *TEXT_HAIRPINS):
            self._hairpin(post, placed.properties, tick)
        elif name in _PEDALS:
            kind, is_down = _PEDALS[name]
            self._stop(kind, tick)
            if is_down:
                style = text_of(placed.properties.get(f"pedal{_PEDAL_PROPERTIES[kind]}Style"))
                style = style or ("mixed" if kind is PedalKind.SOSTENUTO else "text")
                self._start(kind, Pedal(tick, staff, tick, kind, _PEDAL_STYLES.get(style, PedalStyle.SIGNS)))
        elif name in ("startTextSpan", "stopTextSpan"):
            self._stop(DrawnLine, tick)
            if name == "startTextSpan":
                self._text_span(post, placed.properties, tick)
        elif name == "text":
            self._words(post.value, tick, post.below is not False)
        elif name in ("segno", "coda"):
            kind_of_sign = SignKind.SEGNO if name == "segno" else SignKind.CODA_SYMBOL
            self._builder.signs.append(Sign(kind_of_sign, tick, is_symbol=True))
        elif name in UNREAD_POSTS:
            self._files.skip(f"signs such as `\\{name}`", post.spot)

    def _hairpin(self, post: Post, properties: dict[str, Any], tick: int) -> None:
        self._stop(Hairpin, tick)
        if post.name == "!":
            return
        text = properties.get("crescendoText" if post.name == "<" else "decrescendoText")
        if words := TEXT_HAIRPINS.get(post.name) or text_of(text):
            self._words(words, tick, post.below is not False)
        else:
            niente = dict(post.tweaks).get("circled-tip", properties.get("Hairpin.circled-tip")) is True
            self._start(Hairpin, Hairpin(tick, self._staff, tick, post.name == "<", niente))

    def _text_span(self, post: Post, properties: dict[str, Any], tick: int) -> None:
        looks = properties | {f"TextSpanner.{name}": value for name, value in post.tweaks}
        for text in (looks[name] for name in _SPAN_TEXTS if name in looks):
            self._words(text[0] if isinstance(text, list) and text else text, tick, bool(post.below))
        stroke = _STROKES.get(text_of(looks.get("TextSpanner.style")), Stroke.DASHED)
        self._start(DrawnLine, DrawnLine(tick, self._staff, tick, stroke, below=bool(post.below)))

    def _words(self, value: Any, tick: int, below: bool) -> None:
        text = text_of(value).strip()
        is_dynamic = isinstance(value, Markup) and "dynamic" in value.commands
        if text and is_dynamic and (len(text.split()) <= _MOST_WORDS_IN_A_DYNAMIC or "normal-text" in value.commands):
            self._part.add_direction(Dynamic(tick, self._staff, " ".join(text.split())))
        elif text:
            self._builder.add_words(self._part, Words(tick, self._staff, text, below))

    def _start(self, sort: object, line: Line) -> None:
        self._open[sort] = line

    def _stop(self, sort: object, tick: int) -> None:
        if (line := self._open.pop(sort, None)) and tick > line.onset:
            line.end = tick
            self._part.add_direction(line)

    def read_chord_names(self, context: Context, transposition: Callable[[Fraction], Pitch]) -> None:
        last = None
        for placed in sorted(context.steps, key=lambda placed: placed.time):
            symbol = self._chord_symbol(placed, placed.interval.moved(MIDDLE_C, transposition(placed.time)))
            name = symbol and (symbol.root, symbol.kind, symbol.bass, symbol.degrees)
            if symbol and not (name == last and placed.properties.get("chordChanges") is True):
                self._part.add_direction(symbol)
            last = name or last

    def _chord_symbol(self, placed: Placed, interval: Pitch) -> ChordSymbol | None:
        tick, name = self._ticks(placed.time), placed.step.content
        pitches = sorted((head.pitch for head in placed.heads if head.pitch), key=lambda pitch: pitch.height)
        if placed.step.sort is Sort.REST:
            return ChordSymbol(tick, self._staff, 0, ChordKind.NONE)
        if not pitches:
            return None
        if not isinstance(name, ChordName):
            name = ChordName(pitches[0], None, *kind_of_pitches(pitches[0], pitches))
        root, bass = (pitch and pitch.moved(MIDDLE_C, interval) for pitch in (name.root, name.bass))
        symbol = ChordSymbol(tick, self._staff, (root or MIDDLE_C).spelling, name.kind, bass and bass.spelling)
        symbol.degrees, symbol.hidden = name.degrees, placed.properties.get("ChordName.transparent") is True
        symbol.alternate = ("parenthesized", True) in placed.heads[0].tweaks
        return symbol

    def read_figures(self, context: Context) -> None:
        for placed in context.steps:
            if isinstance(content := placed.step.content, Figures):
                start, end = self._ticks(placed.time), self._ticks(placed.time + placed.length)
                if any(figure.number is not None or figure.prefix or figure.suffix for figure in content.figures):
                    self._part.add_direction(FiguredBass(start, self._staff, end, *content))
