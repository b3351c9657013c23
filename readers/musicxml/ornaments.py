"""<ornaments>, and the accidentals that tune their other notes."""

from cnconvert.model import ClefSign, Event, Glyph, Mark, Note
from cnconvert.model.pitch import alter_of, step_of
from cnconvert.notations.musicxml import ACCIDENTALS
from cnconvert.readers.builder import add_mark
from cnconvert.readers.musicxml.drafts import PartDraft
from cnconvert.readers.musicxml.marks import add_end, add_glyph, end_of, glyph_name, read_mark
from cnconvert.readers.musicxml.pitches import LETTERS, natural_pitch, shift_of
from cnconvert.readers.musicxml.values import Element, tidy, within

_ALTERS = {name: alter for alter, name in ACCIDENTALS.items()} | {"sharp-sharp": 2, "double-flat": -2}
_TRILL_STEPS = {"half": 1, "whole": 2}
_SIDES = {"trill-mark": 1, "inverted-mordent": 1, "shake": 1, "wavy-line": 1, "mordent": -1}
_SIDES_OF_MARKS = {Mark.TRILL: 1, Mark.UPPER_MORDENT: 1, Mark.SHAKE: 1, Mark.LOWER_MORDENT: -1}
_TURNS = frozenset({Mark.TURN, Mark.INVERTED_TURN, Mark.DELAYED_TURN})
_BOTH = 0  # the side of a turn


def read_ornaments(draft: PartDraft, element: Element, event: Event, note: Note | None, voice: str, staff: int) -> None:
    side = None
    for child in element:
        tag = child.tag
        if tag == "tremolo":
            _read_tremolo(child, event)
        elif tag == "wavy-line":
            if child.get("type") == "start" and _is_vibrato(draft, child, event, staff):
                add_mark(event, Mark.VIBRATO)
            if end := end_of(child):
                add_end(draft, draft.builder.wavy_line_ends, end, event, voice)
        elif tag == "accidental-mark":
            _read_accidental(draft, child, event, note, staff, side)
        else:
            read_mark(draft, child, event)
        if tag in _SIDES or tag.endswith("turn"):
            side = _SIDES.get(tag, _BOTH)
            if step := _TRILL_STEPS.get(child.get("trill-step", "")):
                event.neighbour = (side or 1) * step


def read_lone_accidental(draft: PartDraft, element: Element, event: Event, note: Note | None, staff: int) -> None:
    """One outside <ornaments> belongs to the note's ornament all the same, if it has one."""
    sides = (_BOTH if mark in _TURNS else _SIDES_OF_MARKS.get(mark) for mark in event.marks)
    _read_accidental(draft, element, event, note, staff, next((side for side in sides if side is not None), None))


def _is_vibrato(draft: PartDraft, wavy_line: Element, event: Event, staff: int) -> bool:
    """A wavy line with no trill sign, for a fretted instrument."""
    if "vibrato" in wavy_line.get("smufl", "").lower():
        return True
    ornaments = wavy_line.getparent()
    if Mark.TRILL in event.marks or (ornaments is not None and ornaments.find("trill-mark") is not None):
        return False
    return draft.clefs.get(staff) is ClefSign.TAB or bool(draft.part.instrument.tuning)


def _read_accidental(
    draft: PartDraft, element: Element, event: Event, note: Note | None, staff: int, side: int | None
) -> None:
    alter = _ALTERS.get(tidy(element.text))
    if side is None or alter is None or note is None or note.spelling is None:
        if name := glyph_name(element):
            add_glyph(event, Glyph(name))
        else:
            draft.skip("unusual accidentals over notes")
        return
    written = note.spelling - shift_of(draft, staff).fifths
    placement = element.get("placement")
    if side == _BOTH and (placement == "below" or (placement is None and event.neighbour is not None)):
        event.second_neighbour = _neighbour(written, -1, alter)
    else:
        event.neighbour = _neighbour(written, side or 1, alter)


def _neighbour(written: int, side: int, alter: int) -> int:
    """Semitones from a note to the next letter up or down, which has the accidental `alter`."""
    letter = step_of(written)
    octave, index = divmod(LETTERS.index(letter) + side, 7)
    return natural_pitch(LETTERS[index], octave) + alter - natural_pitch(letter, 0) - alter_of(written)


def _read_tremolo(element: Element, event: Event) -> None:
    kind = element.get("type")
    if kind != "stop":
        event.tremolo = within(element.text, 1, 8) or 3
        event.tremolo_to_next = kind == "start"
    if kind == "unmeasured":
        add_glyph(event, Glyph(tidy(element.get("smufl")) or "buzzRoll"))
