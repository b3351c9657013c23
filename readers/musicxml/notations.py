"""What a note carries: ties, slurs, articulations, ornaments, techniques, its head and its lyrics."""

from cnconvert.model import Event, Glyph, Mark, Note
from cnconvert.notations import musicxml as names
from cnconvert.readers.musicxml.bends import read_bends
from cnconvert.readers.musicxml.drafts import PartDraft
from cnconvert.readers.musicxml.dynamics import read_dynamics
from cnconvert.readers.musicxml.heads import read_accidental, read_head
from cnconvert.readers.musicxml.instruments import note_instrument
from cnconvert.readers.musicxml.lyrics import read_lyric
from cnconvert.readers.musicxml.marks import add_end, add_glyph, add_mark, read_mark
from cnconvert.readers.musicxml.ornaments import read_lone_accidental, read_ornaments
from cnconvert.readers.musicxml.values import Element, is_hidden, tidy, within

_GLIDES = {name: glide for glide, name in names.GLIDES.items()}
_BROKEN = ("dashed", "dotted")


def read_details(
    draft: PartDraft, details: list[Element], event: Event, note: Note | None, voice: str, staff: int
) -> None:
    """Reads the children of a <note> that say nothing of its pitch or time."""
    has_tie = False
    for element in details:
        tag = element.tag
        if tag == "notations":
            _read_notations(draft, element, event, note, voice, staff)
        elif tag == "lyric":
            read_lyric(draft, element, event)
        elif tag == "tie":
            has_tie = True
            _read_tie(element, event, note)
        elif note:
            _read_look(draft, element, event, note)
        elif tag == "notehead" and element.get("parentheses") == "yes":
            draft.skip("parentheses round rests")
    if note and (note.tie_start or note.tie_stop):
        draft.ties.append((event, note, voice))
        if not has_tie and note.tie_start and note.tie_stop and _starts_before_it_stops(details):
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


def _starts_before_it_stops(details: list[Element]) -> bool:
    """The schema's way to write a tie with one side."""
    return [tied.get("type") for element in details for tied in element.iter("tied")] == ["start", "stop"]


def _read_notations(
    draft: PartDraft, element: Element, event: Event, note: Note | None, voice: str, staff: int
) -> None:
    before = event.marks
    for child in element:
        tag = child.tag
        if tag == "slur":
            add_end(draft, draft.slurs, child, event, voice)
            if child.get("line-type") in _BROKEN and child.get("type") == "start":
                add_mark(event, Mark.DASHED_SLUR)
        elif tag == "articulations":
            for sign in child:
                read_mark(draft, sign, event)
        elif tag == "tied":
            _read_tie(child, event, note)
            if child.get("line-type") in _BROKEN and child.get("type") == "start":
                add_mark(event, Mark.DASHED_TIE)
        elif tag != "tuplet":
            _read_rarer_notation(draft, child, event, note, voice, staff)
    if element.keys() and is_hidden(element):
        _hide(draft, element, event, event.marks[len(before) :])


def _hide(draft: PartDraft, notations: Element, event: Event, marks: tuple[Mark, ...]) -> None:
    event.glyphs = tuple(glyph for glyph in event.glyphs if glyph.mark not in marks)
    for mark in marks:
        add_glyph(event, Glyph(mark=mark))
    if any(child.get("type") == "start" for child in notations.iterchildren("slur", "glissando", "slide")):
        draft.skip("the flags that hide slurs and glissandi")


def _read_tie(element: Element, event: Event, note: Note | None) -> None:
    if note:
        kind = element.get("type")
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
