"""Signs that are one element each: as a mark where the IR has one, and as a glyph where it is rarer."""

from functools import cache

from lxml import etree

from cnconvert.model import Event, Glyph, Mark
from cnconvert.notations import musicxml as names
from cnconvert.readers.builder import End, add_mark
from cnconvert.readers.musicxml.drafts import PartDraft
from cnconvert.readers.musicxml.values import Element, is_hidden, tidy

_MARKS = {name: mark for mark, name in (names.ARTICULATIONS | names.ORNAMENTS | names.TECHNIQUES).items()} | {
    "fermata": Mark.FERMATA,
    "delayed-inverted-turn": Mark.INVERTED_TURN,
    "vertical-turn": Mark.TURN,
    "inverted-vertical-turn": Mark.INVERTED_TURN,
    "open": Mark.OPEN,
}
# These have one form, and are most of all marks.
PLAIN_MARKS = {name: mark for mark, name in names.ARTICULATIONS.items() if mark not in (Mark.BREATH, Mark.CAESURA)}
_OTHER_MARKS = {text: mark for mark, text in names.OTHER_TECHNIQUES.items()}
_OTHERS = ("other-articulation", "other-ornament", "other-technical", "other-notation")
_TELLING_ATTRIBUTES = ("long", "approach", "departure", "slash")
_TELLING_CHILDREN = ("natural", "artificial", "harmon-closed", "hole-closed")
_USUAL_TEXTS = ("", "normal", "comma")
_AFTER_GRACES = 2**40  # a note comes after all the grace notes at its tick


def add_glyph(event: Event, glyph: Glyph) -> None:
    if glyph not in event.glyphs:
        event.glyphs += (glyph,)


def read_mark(draft: PartDraft, element: Element, event: Event) -> None:
    tag = element.tag
    if tag in PLAIN_MARKS:
        add_mark(event, PLAIN_MARKS[tag])
    elif tag in _OTHERS:
        _read_other(element, event)
    else:
        mark, form = _MARKS.get(tag), _form(element)
        name = _names_by_form().get(form)
        if mark:
            add_mark(event, mark)
        if mark and is_hidden(element):
            add_glyph(event, Glyph(mark=mark))
        elif name:
            add_glyph(event, Glyph(name, mark=mark))
        elif not mark:
            draft.misplaced(tag)
        elif len(form) > 1 and tag not in ("hammer-on", "pull-off", "tap"):  # whose text is only their letter
            draft.skip(f"unusual forms of <{tag}>")


def _read_other(element: Element, event: Event) -> None:
    name, text = tidy(element.get("smufl")), tidy(element.text)
    if text in _OTHER_MARKS:
        add_mark(event, _OTHER_MARKS[text])
    elif (name or text) and element.get("type") != "stop" and not is_hidden(element):
        add_glyph(event, Glyph(name, text))


def _form(element: Element) -> tuple[str, ...]:
    """What tells one sign from another of its tag."""
    form = [
        element.tag,
        *(f"{name}={value}" for name in _TELLING_ATTRIBUTES if (value := element.get(name, "no")) != "no"),
    ]
    if (text := tidy(element.text)) not in _USUAL_TEXTS:
        form.append(text)
    return (*form, *(f"{child.tag}={tidy(child.text)}" for child in element if child.tag in _TELLING_CHILDREN))


@cache
def _names_by_form() -> dict[tuple[str, ...], str]:
    return {_form(etree.fromstring(text)): name for name, (_, text) in names.GLYPH_ELEMENTS.items()}


def glyph_name(element: Element) -> str | None:
    return _names_by_form().get(_form(element))


def end_of(element: Element) -> tuple[bool, str] | None:
    """Whether a slur or a wavy line starts or stops, and its number; None if it only goes on."""
    kind = element.get("type")
    return (kind == "start", element.get("number") or "1") if kind == "start" or kind == "stop" else None


def add_end(draft: PartDraft, ends: list[End[Event]], end: tuple[bool, str], event: Event, voice: str) -> None:
    if event.grace:
        # A grace note that follows its host has that host's onset, but sounds at its end.
        host = draft.latest.get(voice)
        follows = host is not None and bool(host.after_graces) and host.after_graces[-1] is event
        time = (host.end if host and follows else event.onset, draft.grace_count)
    else:
        time = (event.onset, _AFTER_GRACES)
    ends.append(End(end[0], time, len(draft.grid.bars) - 1, voice, end[1], event))
