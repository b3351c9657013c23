"""What a note carries: ties, slurs, articulations, ornaments, techniques, its head and its lyrics."""

from cnconvert.model import Event, Mark, Note, Notehead
from cnconvert.model.pitch import alter_of, step_of
from cnconvert.notations import musicxml as names
from cnconvert.notations.general_midi import drum
from cnconvert.readers.musicxml.directions import read_dynamics
from cnconvert.readers.musicxml.drafts import End, PartDraft
from cnconvert.readers.musicxml.lyrics import read_lyric
from cnconvert.readers.musicxml.pitches import natural_pitch, shift_of
from cnconvert.readers.musicxml.values import Element, number, tidy, within

_MARKS = {name: mark for mark, name in (names.ARTICULATIONS | names.ORNAMENTS | names.TECHNIQUES).items()} | {
    "delayed-inverted-turn": Mark.INVERTED_TURN,
    "vertical-turn": Mark.TURN,
    "inverted-vertical-turn": Mark.INVERTED_TURN,
    "open": Mark.OPEN,
}
_OTHER_MARKS = {text: mark for mark, text in names.OTHER_TECHNIQUES.items()}
_GLIDES = {name: glide for glide, name in names.GLIDES.items()}
HEADS = {name: head for head, name in names.NOTEHEADS.items()}
_ALTERS = {name: alter for alter, name in names.ACCIDENTALS.items()} | {"sharp-sharp": 2, "double-flat": -2}
_TRILL_STEPS = {"half": 1, "whole": 2}
_NEIGHBOURS = {"trill-mark": 1, "inverted-mordent": 1, "shake": 1, "wavy-line": 1, "mordent": -1}
_LETTERS = "CDEFGAB"
_AFTER_GRACES = 2**40  # a note comes after all the grace notes at its tick


def add_mark(event: Event, mark: Mark) -> None:
    if mark not in event.marks:
        event.marks += (mark,)


def read_details(
    draft: PartDraft, details: list[Element], event: Event, note: Note | None, voice: str, staff: int
) -> None:
    """Reads the children of a <note> that say nothing of its pitch or time."""
    for element in details:
        tag = element.tag
        if tag == "notations":
            _read_notations(draft, element, event, note, voice, staff)
        elif tag == "lyric":
            read_lyric(draft, element, event)
        elif tag == "tie":
            _read_tie(element, event, note)
        elif tag == "cue":
            event.cue = note is not None
        elif tag == "notehead" and note:
            _read_head(draft, element, note)
    if note and (note.tie_start or note.tie_stop):
        draft.ties.append((event, note, voice))


def _read_notations(
    draft: PartDraft, element: Element, event: Event, note: Note | None, voice: str, staff: int
) -> None:
    for child in element:
        tag = child.tag
        if tag == "slur":
            _add_end(draft, draft.slurs, child, event, voice)
        elif tag == "articulations":
            for sign in child:
                _read_mark(draft, sign, event)
        elif tag == "tied":
            _read_tie(child, event, note)
        elif tag != "tuplet":
            _read_rarer_notation(draft, child, event, note, voice, staff)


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


def _add_end(draft: PartDraft, ends: list[End[Event]], element: Element, event: Event, voice: str) -> None:
    kind = element.get("type")
    if kind != "start" and kind != "stop":
        return
    if event.grace:
        # A grace note that follows its host has that host's onset, but sounds at its end.
        host = draft.latest.get(voice)
        follows = host is not None and bool(host.after_graces) and host.after_graces[-1] is event
        time = (host.end if host and follows else event.onset, draft.grace_count)
    else:
        time = (event.onset, _AFTER_GRACES)
    ends.append(End(kind == "start", time, len(draft.grid.bars) - 1, voice, element.get("number") or "1", event))


def _read_mark(draft: PartDraft, element: Element, event: Event) -> None:
    mark = _MARKS.get(element.tag) or _OTHER_MARKS.get(tidy(element.text))
    if mark is None:
        draft.skip(f"<{element.tag[:40]}> signs")
    elif mark not in event.marks:
        event.marks += (mark,)


def _read_rarer_notation(
    draft: PartDraft, element: Element, event: Event, note: Note | None, voice: str, staff: int
) -> None:
    tag = element.tag
    if tag == "fermata":
        add_mark(event, Mark.FERMATA)
    elif tag == "arpeggiate":
        if Mark.ROLL not in event.marks and Mark.ROLL_DOWN not in event.marks:
            add_mark(event, Mark.ROLL_DOWN if element.get("direction") == "down" else Mark.ROLL)
    elif tag == "non-arpeggiate":
        add_mark(event, Mark.NO_ROLL)
    elif tag == "ornaments":
        _read_ornaments(draft, element, event, note, voice, staff)
    elif tag == "technical":
        for child in element:
            _read_technique(draft, child, event, note)
    elif tag == "dynamics":
        read_dynamics(draft, element, event.onset, staff)
    elif tag in _GLIDES:
        if note and element.get("type") == "start":
            note.glide = _GLIDES[tag]
    elif tag not in ("footnote", "level"):
        _read_mark(draft, element, event)


def _read_ornaments(
    draft: PartDraft, element: Element, event: Event, note: Note | None, voice: str, staff: int
) -> None:
    side = 0
    for child in element:
        tag = child.tag
        if tag == "tremolo":
            _read_tremolo(child, event)
        elif tag == "wavy-line":
            _add_end(draft, draft.wavy_lines, child, event, voice)
        elif tag == "accidental-mark":
            alter = _ALTERS.get(tidy(child.text))
            if side and alter is not None and note and note.spelling is not None:
                event.neighbour = _neighbour(note.spelling - shift_of(draft, staff).fifths, side, alter)
            else:
                draft.skip("accidentals on turns")
        else:
            _read_mark(draft, child, event)
        if tag in _NEIGHBOURS:
            side = _NEIGHBOURS[tag]
            if step := _TRILL_STEPS.get(child.get("trill-step", "")):
                event.neighbour = side * step


def _neighbour(written: int, side: int, alter: int) -> int:
    """Semitones from a note to the next letter up or down, which has the accidental `alter`."""
    letter = step_of(written)
    octave, index = divmod(_LETTERS.index(letter) + side, 7)
    return natural_pitch(_LETTERS[index], octave) + alter - natural_pitch(letter, 0) - alter_of(written)


def _read_tremolo(element: Element, event: Event) -> None:
    kind = element.get("type")
    if kind != "stop":
        event.tremolo = within(element.text, 1, 8) or 3
        event.tremolo_to_next = kind == "start"


def _read_technique(draft: PartDraft, element: Element, event: Event, note: Note | None) -> None:
    tag, text = element.tag, tidy(element.text)
    if tag in ("hammer-on", "pull-off") and element.get("type") == "stop":
        return
    if note and tag in ("fingering", "pluck"):
        joint = "-" if element.get("substitution") == "yes" else " "
        note.fingering = joint.join(filter(None, (note.fingering, text)))
    elif note and tag == "string":
        note.string = within(text, 1, 99)
    elif note and tag == "fret":
        note.fret = within(text, 0, 99)
    elif note and tag == "bend":
        note.bend = max(-48.0, min(48.0, note.bend + float(number(element.findtext("bend-alter")) or 0)))
    elif note and tag == "other-technical" and text.startswith(names.PARTIAL_PREFIX):
        note.partial = within(text.removeprefix(names.PARTIAL_PREFIX), 1, 64) or 0
    else:
        _read_mark(draft, element, event)


def _read_head(draft: PartDraft, element: Element, note: Note) -> None:
    shape = tidy(element.text)
    if shape == "normal" and element.get("parentheses") != "yes":
        note.head = Notehead.NORMAL if note.unpitched and drum(note.pitch).head else None
    elif shape in HEADS and shape != "normal":
        # A drum's usual head says no more than its key does.
        note.head = None if note.unpitched and HEADS[shape] is drum(note.pitch).head else HEADS[shape]
    elif element.get("parentheses") == "yes":
        note.head = Notehead.GHOST
    elif shape not in ("", "normal"):
        draft.skip("unusual notehead shapes")
