"""What a note carries: ties, slurs, articulations, ornaments, techniques, its head and its lyrics."""

from collections.abc import Iterable
from typing import Any, Literal

from cnconvert.model import Event, Glyph, Mark, Note
from cnconvert.notations import musicxml as names
from cnconvert.readers.builder import add_mark
from cnconvert.readers.musicxml.bends import read_bends
from cnconvert.readers.musicxml.drafts import PartDraft, VoiceOnStaff
from cnconvert.readers.musicxml.dynamics import read_dynamics
from cnconvert.readers.musicxml.heads import read_accidental, read_head
from cnconvert.readers.musicxml.instruments import note_instrument
from cnconvert.readers.musicxml.lyrics import read_lyric
from cnconvert.readers.musicxml.marks import PLAIN_MARKS, add_end, add_glyph, end_of, read_mark
from cnconvert.readers.musicxml.ornaments import read_lone_accidental, read_ornaments
from cnconvert.readers.musicxml.tuplets import read_tuplet, tuplet_end
from cnconvert.readers.musicxml.values import Element, is_hidden, tidy, within

_GLIDES = {name: glide for glide, name in names.GLIDES.items()}
_BROKEN = ("dashed", "dotted")

# One thing that a note carries: its kind, and its mark, slur's end or tie's type, or else its element.
_Kind = Literal["mark", "slur", "tie", "tied", "tuplet", "lyric", "sign", "notation", "look", "hidden", "shown"]
Detail = tuple[_Kind, Any]


def list_details(elements: Iterable[Element]) -> list[Detail]:
    """Of the children of a <note> that say nothing of its pitch or time. One list serves all notes that share them."""
    details: list[Detail] = []
    for element in elements:
        tag = element.tag
        if tag == "notations" and is_hidden(element):
            details += [("hidden", element), *_list_notations(element), ("shown", element)]
        elif tag == "notations":
            details += _list_notations(element)
        elif tag == "tie":
            details.append(("tie", element.get("type")))
        else:
            details.append(("lyric" if tag == "lyric" else "look", element))
    return details


def _list_notations(element: Element) -> list[Detail]:
    details: list[Detail] = []
    for child in element:
        tag = child.tag
        if tag == "slur":
            if end := end_of(child):
                details.append(("slur", end))
            if _starts_broken(child):
                details.append(("mark", Mark.DASHED_SLUR))
        elif tag == "articulations":
            for sign in child:
                mark = PLAIN_MARKS.get(sign.tag)
                details.append(("mark", mark) if mark else ("sign", sign))
        elif tag == "tied":
            details.append(("tied", child.get("type")))
            if _starts_broken(child):
                details.append(("mark", Mark.DASHED_TIE))
        elif tag == "tuplet":
            details.append(("tuplet", tuplet_end(child)))
        else:
            details.append(("notation", child))
    return details


def _starts_broken(line: Element) -> bool:
    return line.get("line-type") in _BROKEN and line.get("type") == "start"


def read_details(draft: PartDraft, details: list[Detail], event: Event, note: Note | None, place: VoiceOnStaff) -> None:
    voice, staff = place
    shown_marks = 0
    for kind, value in details:
        if kind == "slur":
            add_end(draft, draft.builder.slur_ends, value, event, voice)
        elif kind == "mark":
            add_mark(event, value)
        elif kind == "lyric":
            read_lyric(draft, value, event)
        elif kind == "tie" or kind == "tied":
            _read_tie(value, event, note)
        elif kind == "tuplet":
            read_tuplet(draft, value, event, voice)
        elif kind == "notation":
            _read_rarer_notation(draft, value, event, note, voice, staff)
        elif kind == "sign":
            read_mark(draft, value, event)
        elif kind == "hidden":
            shown_marks = len(event.marks)
        elif kind == "shown":
            _hide(draft, value, event, event.marks[shown_marks:])
        elif note:
            _read_look(draft, value, event, note)
        elif value.tag == "notehead" and value.get("parentheses") == "yes":
            draft.skip("parentheses round rests")
    if note and (note.tie_start or note.tie_stop):
        draft.ties.append((event, note))
        if note.tie_start and note.tie_stop and _starts_before_it_stops(details):
            draft.lone_ties.add(id(note))


def _read_look(draft: PartDraft, element: Element, event: Event, note: Note) -> None:
    tag = element.tag
    if tag == "accidental":
        read_accidental(draft, element, note)
    elif tag == "notehead":
        read_head(draft, element, note)
    elif tag == "instrument":
        if not note.unpitched:
            note_instrument(draft, element.get("id", ""), event.onset)
    elif tag == "stem":
        event.stemless = event.stemless or _has_stem_to_lose(element, note)
    else:
        draft.misplaced(tag)


def _has_stem_to_lose(stem: Element, note: Note) -> bool:
    written = stem.getparent()
    return not note.hidden and written is not None and tidy(written.findtext("type")) not in ("whole", "breve")


def _starts_before_it_stops(details: list[Detail]) -> bool:
    """The schema's way to write a tie with one side."""
    return [detail for detail in details if detail[0] in ("tie", "tied")] == [("tied", "start"), ("tied", "stop")]


def _hide(draft: PartDraft, notations: Element, event: Event, marks: tuple[Mark, ...]) -> None:
    event.glyphs = tuple(glyph for glyph in event.glyphs if glyph.mark not in marks)
    for mark in marks:
        add_glyph(event, Glyph(mark=mark))
    if any(child.get("type") == "start" for child in notations.iterchildren("slur", "glissando", "slide")):
        draft.skip("the flags that hide slurs and glissandi")


def _read_tie(kind: str | None, event: Event, note: Note | None) -> None:
    if note:
        if kind == "start":
            note.tie_start = True
        elif kind == "stop":
            note.tie_stop = True
        elif kind == "continue":
            note.tie_start = note.tie_stop = True
        elif kind == "let-ring":
            add_mark(event, Mark.LET_RING)


def _read_rarer_notation(
    draft: PartDraft, element: Element, event: Event, note: Note | None, voice: str, staff: int
) -> None:
    tag = element.tag
    if tag == "arpeggiate":
        if Mark.ROLL not in event.marks and Mark.ROLL_DOWN not in event.marks:
            add_mark(event, Mark.ROLL_DOWN if element.get("direction") == "down" else Mark.ROLL)
    elif tag == "non-arpeggiate":
        add_mark(event, Mark.NO_ROLL)
    elif tag == "ornaments":
        read_ornaments(draft, element, event, note, voice, staff)
    elif tag == "accidental-mark":
        read_lone_accidental(draft, element, event, note, staff)
    elif tag == "technical":
        for child in element:
            _read_technique(draft, child, event, note)
        if note and element.find("bend") is not None:
            read_bends(draft, element, event, note, voice)
    elif tag == "dynamics":
        read_dynamics(draft, element, event.onset, staff)
    elif tag in _GLIDES:
        if note and element.get("type") == "start":
            note.glide = _GLIDES[tag]
    else:
        read_mark(draft, element, event)


def _read_technique(draft: PartDraft, element: Element, event: Event, note: Note | None) -> None:
    tag, text = element.tag, tidy(element.text)
    if tag == "bend" or (tag in ("hammer-on", "pull-off") and element.get("type") == "stop"):
        return
    if note and tag in ("fingering", "pluck"):
        joint = "-" if element.get("substitution") == "yes" else " "
        text = f"({text})" if text and element.get("alternate") == "yes" else text
        note.fingering = joint.join(filter(None, (note.fingering, text)))
    elif note and tag == "string":
        note.string = within(text, 1, 99)
    elif note and tag == "fret":
        note.fret = within(text, 0, 99)
    elif note and tag == "other-technical" and text.startswith(names.PARTIAL_PREFIX):
        note.partial = within(text.removeprefix(names.PARTIAL_PREFIX), 1, 64) or 0
    else:
        read_mark(draft, element, event)
