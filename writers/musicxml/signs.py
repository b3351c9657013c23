"""The <notations> and <lyric> elements of one part's notes."""

from collections import defaultdict
from functools import lru_cache
from itertools import zip_longest

from cnconvert.model import ELISION, Event, Glyph, Lyric, Mark, Note, Part, Syllabic
from cnconvert.model.walk import with_graces
from cnconvert.notations import musicxml as names
from cnconvert.transforms.split_at_bars import CLOSING_MARKS
from cnconvert.writers.musicxml.bends import Bends
from cnconvert.writers.musicxml.glyphs import glyph_element
from cnconvert.writers.musicxml.markup import element, time_only, unprinted, wrap
from cnconvert.writers.musicxml.numbering import Numbering
from cnconvert.writers.xml_text import decimal, escape

_LEGATO_MARKS = (Mark.HAMMER_ON, Mark.PULL_OFF)
_LINKING_MARKS = frozenset({*_LEGATO_MARKS, Mark.NO_ROLL, Mark.TRILL_LINE})
_WITH_A_NEIGHBOUR = (Mark.TRILL, Mark.UPPER_MORDENT, Mark.LOWER_MORDENT)
_TRILL_STEPS = {0: "unison", 1: "half", 2: "whole"}
_GLIDE_LINES = {"slide": "solid", "glissando": "wavy"}
_MOST_STROKES = 8
DASHED = ' line-type="dashed"'

# What the first note of a chord carries for all of it: the children of <technical>, the other children of <notations>,
# and what follows that element, which is a second, hidden one and the lyrics.
EventSigns = tuple[str, str, str]


class Signs:
    """Call `slurs`, `for_event` and `for_note` in the order of the file: they number the slurs and lines as they go."""

    def __init__(self, part: Part, resolution: int) -> None:
        self._numberings: defaultdict[str, Numbering] = defaultdict(Numbering)
        # The ends of what joins a note or event to the next, under its `id`: the tag, and what identifies the pair
        self._starts: dict[int, list[tuple[str, int]]] = {}
        self._stops: dict[int, list[tuple[str, int]]] = {}
        self.linked: set[int] = set()  # the `id` of each note and event that has such an end
        self.stranded: list[Event] = []  # whose glides lead nowhere
        self._bracket_tops: dict[int, int] = {}  # by onset, the highest pitch that is marked not to be rolled
        self._bent: list[tuple[Event, Note]] = []
        for voice in part.voices:
            self._link(list(with_graces(voice)))
        self.bends = Bends(part, self._bent, resolution)

    @property
    def dropped(self) -> int:
        return sum(numbering.dropped for numbering in self._numberings.values())

    def next_bar(self) -> None:
        for numbering in self._numberings.values():
            numbering.next_bar()

    def _link(self, events: list[Event]) -> None:
        line_start: Event | None = None
        for event, following in zip_longest(events, events[1:]):
            for note in event.notes:
                if note.glide:
                    self._link_glide(names.GLIDES[note.glide], note, event, following)
                if note.bend_path:
                    self._bent.append((event, note))
            if _LINKING_MARKS.isdisjoint(event.marks):
                continue
            target = following if following and following.notes else None
            if Mark.NO_ROLL in event.marks and event.notes:
                self._bracket_tops[event.onset] = max(event.notes[-1].pitch, self._bracket_tops.get(event.onset, 0))
            for mark in _LEGATO_MARKS:
                if mark in event.marks:
                    self._join(names.TECHNIQUES[mark], event, target or event)
            if Mark.TRILL_LINE in event.marks:
                line_start = line_start or event
                if not target or Mark.TRILL_LINE not in target.marks or Mark.TRILL in target.marks:
                    self._join("wavy-line", line_start, event)
                    line_start = None

    def _link_glide(self, tag: str, note: Note, event: Event, following: Event | None) -> None:
        if following and following.notes:
            index = list(map(id, event.notes)).index(id(note))
            self._join(tag, note, following.notes[min(index, len(following.notes) - 1)])
        else:
            self.stranded.append(event)

    def _join(self, tag: str, start: Note | Event, stop: Note | Event) -> None:
        self._starts.setdefault(id(start), []).append((tag, id(start)))
        self._stops.setdefault(id(stop), []).append((tag, id(start)))
        self.linked |= {id(start), id(stop)}

    def _end(self, tag: str, kind: str, pair: int, voice: int, attributes: str = "", text: str = "") -> str:
        number = self._numberings[tag].number(pair, voice)
        if number is None:
            return ""
        return f'<{tag} type="{kind}" number="{number}"{attributes}' + (f">{text}</{tag}>" if text else "/>")

    def for_event(
        self, event: Event, first: bool, last: bool, voice: int, accidentals: str, tremolo: str, on_tab: bool
    ) -> EventSigns:
        """The signs of one of an event's pieces. `accidentals` are those of its ornament."""
        marks, glyphs = event.marks, event.glyphs
        waves = on_tab and Mark.VIBRATO in marks
        if waves:
            marks = tuple(mark for mark in marks if mark is not Mark.VIBRATO)
        techniques, ornaments, others, hidden = _marks(marks, glyphs, first, last, event.neighbour)
        ornaments += accidentals if ornaments else ""
        if waves:
            ends = ("start",) * first + ("stop",) * last
            ornaments += "".join(self._end("wavy-line", kind, -id(event), voice) for kind in ends)
        for kind, tag, pair in self._event_ends(event) if id(event) in self.linked else ():
            if tag == "wavy-line":
                ornaments += self._end(tag, kind, pair, voice) if (first if kind == "start" else last) else ""
            elif first:
                techniques += self._end(tag, kind, pair, voice, text=tag[0].upper() * (kind == "start"))
        return techniques, others + wrap("ornaments", ornaments + tremolo), hidden

    def _event_ends(self, event: Event) -> list[tuple[str, str, int]]:
        """What ends here comes first, unless it also starts here."""
        stops = [("stop", tag, pair) for tag, pair in self._stops.get(id(event), ())]
        starts = [("start", tag, pair) for tag, pair in self._starts.get(id(event), ())]
        return sorted(starts + stops, key=lambda end: end[2] == id(event))

    def slurs(self, event: Event, voice: int) -> str:
        starts = stops = ""
        # Numbering the new slurs first keeps them apart from those that end here.
        for slur in event.slurs_opened:
            starts += self._end("slur", "start", slur, voice, DASHED * (Mark.DASHED_SLUR in event.marks))
        for slur in event.slurs_closed:
            if slur in event.slurs_opened:
                starts += self._end("slur", "stop", slur, voice)
            else:
                stops += self._end("slur", "stop", slur, voice)
        return stops + starts

    def bracket_end(self, event: Event, index: int) -> str:
        """A single note is one end of a bracket that reaches into another voice."""
        if len(event.notes) == 1:
            return "bottom" if event.notes[0].pitch < self._bracket_tops.get(event.onset, 0) else "top"
        return "bottom" if index == 0 else "top" if index == len(event.notes) - 1 else ""

    def for_note(self, note: Note, first: bool, last: bool, voice: int) -> str:
        """The ends of its glides."""
        ends = [("stop", *end) for end in self._stops.get(id(note), ()) if first]
        ends += [("start", *end) for end in self._starts.get(id(note), ()) if last]
        return "".join(
            self._end(tag, kind, pair, voice, f' line-type="{_GLIDE_LINES[tag]}"') for kind, tag, pair in ends
        )


@lru_cache(maxsize=1024)
def chord_signs(marks: tuple[Mark, ...], end: str, first: bool, last: bool) -> str:
    """The signs that every note of a chord carries. `end` is that of the bracket round it, if the note has one."""
    found = '<tied type="let-ring"/>' * (last and Mark.LET_RING in marks)
    if first and Mark.ROLL_DOWN in marks:
        found += '<arpeggiate direction="down"/>'
    elif first and Mark.ROLL in marks:
        found += "<arpeggiate/>"
    if first and Mark.NO_ROLL in marks and end:
        found += f'<non-arpeggiate type="{end}"/>'
    return found


def note_techniques(note: Note, first: bool, string: int | None, fret: int | None) -> str:
    found = element("fingering", note.fingering) if first else ""
    if string is not None and string > 0:
        found += f"<string>{string}</string>"
    if fret is not None and fret >= 0:
        found += f"<fret>{fret}</fret>"
    if note.bend and first and not note.bend_path:
        found += f"<bend><bend-alter>{decimal(note.bend)}</bend-alter></bend>"
    if note.partial and first:
        found += element("other-technical", f"{names.PARTIAL_PREFIX}{note.partial}")
    return found


def tremolo_element(kind: str, strokes: int) -> str:
    return f'<tremolo type="{kind}">{max(0, min(_MOST_STROKES, strokes))}</tremolo>'


def shown_marks(marks: tuple[Mark, ...], glyphs: tuple[Glyph, ...]) -> tuple[Mark, ...]:
    """Those for which no glyph stands."""
    return tuple(mark for mark in marks if all(glyph.mark is not mark for glyph in glyphs)) if glyphs else marks


@lru_cache(maxsize=1024)
def _marks(
    marks: tuple[Mark, ...], glyphs: tuple[Glyph, ...], first: bool, last: bool, neighbour: int | None
) -> tuple[str, str, str, str]:
    """One piece's techniques, its ornaments, its other notations, and a <notations> of what is only played."""

    def is_here(mark: Mark | None) -> bool:
        return last if mark in CLOSING_MARKS else first

    shown = [_mark_element(mark, neighbour) for mark in shown_marks(marks, glyphs) if is_here(mark)]
    hidden = []
    for glyph in glyphs:
        if is_here(glyph.mark):
            parent, child, plays = glyph_element(glyph)
            shown.append((parent, child))
            if glyph.mark and not plays:
                hidden.append(_mark_element(glyph.mark, neighbour))
                hidden.append(("notations", chord_signs((glyph.mark,), "top", first, last)))
    techniques, ornaments, others = _grouped(hidden)
    played = others + wrap("ornaments", ornaments) + wrap("technical", techniques)
    return *_grouped(shown), played and f"<notations{unprinted(True)}>{played}</notations>"


def _grouped(elements: list[tuple[str, str]]) -> tuple[str, str, str]:
    techniques, ornaments, articulations, others = (
        "".join(child for parent, child in elements if parent == wanted)
        for wanted in ("technical", "ornaments", "articulations", "notations")
    )
    return techniques, ornaments, others + wrap("articulations", articulations)


def _mark_element(mark: Mark, neighbour: int | None) -> tuple[str, str]:
    """Its parent's tag, and its element. One that joins notes, or stands on every note of a chord, has none here."""
    if mark in names.ORNAMENTS:
        return "ornaments", _ornament(mark, neighbour)
    if mark in names.ARTICULATIONS:
        return "articulations", f"<{names.ARTICULATIONS[mark]}/>"
    if mark is Mark.FERMATA:
        return "notations", "<fermata/>"
    if mark in names.TECHNIQUES and mark not in _LEGATO_MARKS:
        return "technical", f"<{names.TECHNIQUES[mark]}/>"
    return "technical", element("other-technical", names.OTHER_TECHNIQUES.get(mark, ""))


def _ornament(mark: Mark, neighbour: int | None) -> str:
    step = _TRILL_STEPS.get(abs(neighbour)) if neighbour is not None and mark in _WITH_A_NEIGHBOUR else None
    return f'<{names.ORNAMENTS[mark]} trill-step="{step}"/>' if step else f"<{names.ORNAMENTS[mark]}/>"


def lyric_element(lyric: Lyric) -> str:
    unusual = unprinted(lyric.hidden) + time_only(lyric.passes) if lyric.hidden or lyric.passes else ""
    start = f'<lyric number="{lyric.verse}"{unusual}>'
    extend = "<extend/>" * lyric.extend
    if extend and not lyric.text:
        return f"{start}{extend}</lyric>"
    # MusicXML has no place for a verse's label, so programs print it as a syllable that a no-break space joins on.
    label = f"{_syllables(lyric.label, Syllabic.SINGLE)}<elision>\u00a0</elision>" if lyric.label else ""
    return f"{start}{label}{_syllables(lyric.text, lyric.syllabic)}{extend}</lyric>"


def _syllables(text: str, syllabic: Syllabic) -> str:
    if ELISION not in text:
        return f"<syllabic>{syllabic.value}</syllabic><text>{escape(text)}</text>"
    syllables = text.split(ELISION)
    kinds = [Syllabic.SINGLE] * len(syllables)
    kinds[0] = Syllabic.of(starts_word=syllabic.starts_word, ends_word=True)
    kinds[-1] = Syllabic.of(starts_word=True, ends_word=syllabic.ends_word)
    return f"<elision>{ELISION}</elision>".join(map(_syllables, syllables, kinds))
