"""Control events: what a measure says about its notes from outside its staves."""

from collections.abc import Callable
from operator import attrgetter

from cnconvert.model import (
    DrawnLine,
    Dynamic,
    Glide,
    Hairpin,
    Hook,
    Mark,
    OctaveLine,
    Pedal,
    PedalKind,
    PedalStyle,
    Stroke,
    Words,
)
from cnconvert.notations.mei import DISPLACEMENTS, PEDALS, PLAIN_WORDS
from cnconvert.readers.builder import End, add_mark
from cnconvert.readers.mei.harmony import read_harmony
from cnconvert.readers.mei.jumps import read_repeat_mark
from cnconvert.readers.mei.places import Placed, named_anchor
from cnconvert.readers.mei.reading import Anchor, Control, Reading, Staff
from cnconvert.readers.mei.tempos import read_tempo
from cnconvert.readers.mei.values import references, text_of, whole

_ON_A_NOTE = ("slur", "phrase", "tie", "lv", "trill", "mordent", "turn", "arpeg", "gliss", "fing", "fermata")
_FOR_ALL_STAVES = ("tempo", "reh", "repeatMark")
_FOR_THE_SYSTEM = "system"  # in @type
_PEDAL_STYLES = {"line": PedalStyle.LINE, "pedstar": PedalStyle.SIGNS, "altpedstar": PedalStyle.SIGNS}
_STROKES = {stroke.value: stroke for stroke in Stroke}


def read_controls(reading: Reading) -> None:
    for staff in reading.staves.values():
        staff.anchors.sort(key=attrgetter("tick"))
    pedals = []
    for control in reading.controls:
        tag = control.element.tag
        for staff in _staves_of(reading, control):
            placed = Placed(reading, control, staff)
            if tag == "pedal":
                pedals.append(placed)
            else:
                _READERS[tag](placed)
    _pair_pedals(reading, pedals)
    _read_slur_attributes(reading)


def _staves_of(reading: Reading, control: Control) -> list[Staff]:
    element = control.element
    anchor = named_anchor(reading, element, 0)
    if anchor and element.tag in _ON_A_NOTE:
        return [anchor.staff]
    within = next(element.iterancestors("staff"), None)
    names = element.get("staff", "" if within is None else within.get("n", "")).split()
    named = [staff for name in names if (staff := reading.staff_named(control.source, name))]
    # What stands between the staves of one part is said once.
    staves = list({id(staff.part): staff for staff in reversed(named)}.values())[::-1]
    if not staves:
        staves = (
            [anchor.staff] if anchor else [own for own in reading.staves.values() if own.source == control.source][:1]
        )
    if not staves:
        reading.document.skip("control events with no staff", element)
    if element.tag in ("octave", "fermata"):
        return named or staves
    return staves[:1] if element.tag in _FOR_ALL_STAVES else staves


def _mark(placed: Placed, mark: Mark, sounding: bool = True) -> Anchor | None:
    anchor = placed.start_anchor(sounding)
    if anchor is None:
        placed.skip()
    else:
        add_mark(anchor.event, mark)
    return anchor


def _slur(placed: Placed) -> None:
    first, last = placed.start_anchor(), placed.end_anchor()
    if first and not last:
        first.staff.builder.set_spot(first.event, placed.element)
        first.staff.builder.add_slur(first.event, None)
    elif not first or not last or first is last:
        placed.skip("that do not join two notes")
    elif first.staff.part is not last.staff.part:
        placed.skip("that join two parts")
    else:
        first, last = sorted((first, last), key=attrgetter("tick"))
        placed.reading.slurs[first, last] = None
        if placed.element.get("lform") in ("dashed", "dotted"):
            add_mark(first.event, Mark.DASHED_SLUR)


def _read_slur_attributes(reading: Reading) -> None:
    """slur="i1" opens and "t1" closes. Some files say the same again in <slur> elements."""
    firsts, lasts = {first for first, _ in reading.slurs}, {last for _, last in reading.slurs}
    for staff in reading.staves.values():
        for order, anchor in enumerate(staff.anchors):
            marks = {mark for inner in anchor.element.iter() for mark in inner.get("slur", "").split()}
            for mark in sorted(marks, reverse=True):
                starts = mark[0] == "i"
                if mark[0] in "it" and anchor not in (firsts if starts else lasts):
                    end = End(starts, (anchor.tick, order), anchor.bar, (staff, anchor.layer), mark[1:], anchor.event)
                    staff.builder.slur_ends.append(end)
                    staff.builder.set_spot(anchor.event, anchor.element)


def _tie(placed: Placed) -> None:
    starts, stops = placed.heads(placed.start_anchor(), "startid"), placed.heads(placed.end_anchor(), "endid")
    if not starts:
        placed.skip()
        return
    placed.reading.tie_elements.append((placed.element, starts, stops))
    if placed.element.get("lform") in ("dashed", "dotted"):
        add_mark(starts[0].anchor.event, Mark.DASHED_TIE)


def _ornament(placed: Placed) -> None:
    element = placed.element
    form = element.get("form")
    if element.tag == "mordent":
        mark = Mark.UPPER_MORDENT if form in ("upper", "inv") else Mark.LOWER_MORDENT
    elif element.tag == "trill":
        mark = Mark.TRILL
    elif element.get("delayed") == "true":
        mark = Mark.DELAYED_TURN
    else:
        mark = Mark.INVERTED_TURN if form in ("lower", "inv") else Mark.TURN
    anchor = _mark(placed, mark)
    if anchor and (element.get("accidupper") or element.get("accidlower")):
        placed.reading.ornaments.append((anchor, element))
    if anchor and mark is Mark.TRILL and element.get("extender", str(placed.end() is not None).lower()) == "true":
        end = placed.end(through=True) or 0
        inside = (own for own in placed.between(anchor.tick, end) if own.layer == anchor.layer)
        for own in (anchor, *inside):
            if own is anchor or not own.event.grace or own.tick > anchor.tick:  # not those that lead to the trill
                add_mark(own.event, Mark.TRILL_LINE)


def _fermata(placed: Placed) -> None:
    if not placed.first and placed.onset == placed.bar.end:
        placed.bar.fermata = True
    else:
        _mark(placed, Mark.FERMATA, sounding=False)


def _pause(placed: Placed) -> None:
    """A breath comes after the note that sounds at its timestamp."""
    mark = Mark.BREATH if placed.element.tag == "breath" else Mark.CAESURA
    before = placed.sounding_anchor()
    if placed.first or not before:
        _mark(placed, mark, sounding=False)
    else:
        add_mark(before.event, mark)


def _arpeggio(placed: Placed) -> None:
    reading, element = placed.reading, placed.element
    mark = {"down": Mark.ROLL_DOWN, "nonarp": Mark.NO_ROLL}.get(element.get("order", ""), Mark.ROLL)
    _mark(placed, mark)
    for name in references(element.get("plist")):
        if (target := reading.document.named.get(name)) is not None and target in reading.anchors:
            add_mark(reading.anchors[target].event, mark)


def _on_note(placed: Placed) -> None:
    heads = placed.heads(placed.start_anchor(), "startid")
    if not heads:
        placed.skip()
    elif placed.element.tag == "gliss":
        heads[-1].note.glide = Glide.SMOOTH if placed.element.get("lform") == "solid" else Glide.STEPPED
    else:
        note = next((head.note for head in heads if not head.note.fingering), heads[-1].note)
        note.fingering = " ".join(filter(None, (note.fingering, text_of(placed.element))))


def _dynamic(placed: Placed) -> None:
    text, level = text_of(placed.element), whole(placed.element.get("val"))
    velocity = level if 0 < level < 128 else None
    if text or velocity:
        placed.staff.say(Dynamic(placed.onset, placed.staff.place, text, velocity))
    _extender(placed)


def _words(placed: Placed) -> None:
    if text := text_of(placed.element):
        words = Words(placed.onset, placed.staff.place, text, placed.element.get("place") == "below")
        words.system = _has_type(placed, _FOR_THE_SYSTEM)
        if _has_type(placed, PLAIN_WORDS):
            placed.staff.say(words)
        else:
            placed.reading.builder.add_words(placed.staff.builder, words, placed.index)
    _extender(placed)


def _has_type(placed: Placed, name: str) -> bool:
    return name in placed.element.get("type", "").split()


def _extender(placed: Placed) -> None:
    if placed.element.get("extender") == "true":
        _line(placed)


def _line(placed: Placed) -> None:
    # Our own lines end at their time. Other programs give the time of the last note under them.
    element, end = placed.element, placed.end(through=not _has_type(placed, PLAIN_WORDS))
    if end is None or end < placed.onset:
        placed.skip("with no end")
        return
    is_bracket = element.tag == "bracketSpan"
    stroke = _STROKES.get(element.get("lform", ""), Stroke.SOLID if is_bracket else Stroke.DASHED)
    below = element.get("place") == "below"
    hook = (Hook.UP if below else Hook.DOWN) if is_bracket else None
    placed.staff.say(
        DrawnLine(placed.onset, placed.staff.place, end, stroke, hook, hook, below, _has_type(placed, _FOR_THE_SYSTEM))
    )


def _hairpin(placed: Placed) -> None:
    element, end = placed.element, placed.end()
    if end is not None and end <= placed.onset and placed.last:
        end = placed.last.event.end
    if end is None or end < placed.onset:
        placed.skip("with no end after their start")
    else:
        louder, niente = element.get("form") != "dim", element.get("niente") == "true"
        placed.staff.say(Hairpin(placed.onset, placed.staff.place, end, louder, niente))


def _octave(placed: Placed) -> None:
    element, staff, end = placed.element, placed.staff, placed.end(through=True)
    octaves = DISPLACEMENTS.get(element.get("dis", "8"), 0) * (-1 if element.get("dis.place") == "below" else 1)
    if end is None or end < placed.onset or not octaves:
        placed.skip("with no size, or no end after their start")
    elif element.get("coll"):
        placed.skip("that add an octave to the notes")
    else:
        staff.say(OctaveLine(placed.onset, staff.place, end, octaves))
        staff.octave_lines.append((placed.onset, end, octaves, element.get("layer", "")))


def _rehearsal(placed: Placed) -> None:
    bars = placed.reading.bars
    bar = bars[min(placed.index + (placed.onset >= placed.bar.end), len(bars) - 1)]
    if bar.section in ("", text_of(placed.element)):
        bar.section = text_of(placed.element)
    else:
        _words(placed)


def _pair_pedals(reading: Reading, marks: list[Placed]) -> None:
    down: dict[tuple[int, PedalKind], Pedal] = {}
    for placed in sorted(marks, key=lambda own: (own.onset, own.element.get("dir") != "up")):
        element, staff = placed.element, placed.staff
        kind, action = PEDALS.get(element.get("func", ""), PedalKind.SUSTAIN), element.get("dir", "down")
        held = down.pop((id(staff.part), kind), None)
        if held:
            held.end = placed.onset
        elif action == "up":
            placed.skip("that lift a pedal that is not down")
        if action == "half":
            reading.document.skip("the depths of half pedals", element)
        if action != "up":
            style = _PEDAL_STYLES.get(element.get("form", "")) if action != "bounce" or not held else held.style
            end = placed.end()
            pedal = Pedal(placed.onset, staff.place, max(placed.onset, end or reading.movement.end), kind, style)
            staff.say(pedal)
            if end is None:
                down[id(staff.part), kind] = pedal


_READERS: dict[str, Callable[[Placed], object]] = {
    **dict.fromkeys(("slur", "phrase"), _slur),
    **dict.fromkeys(("trill", "mordent", "turn"), _ornament),
    **dict.fromkeys(("breath", "caesura"), _pause),
    **dict.fromkeys(("gliss", "fing"), _on_note),
    "tie": _tie,
    "lv": lambda placed: _mark(placed, Mark.LET_RING),
    "fermata": _fermata,
    "arpeg": _arpeggio,
    "dynam": _dynamic,
    "dir": _words,
    "repeatMark": read_repeat_mark,
    "bracketSpan": _line,
    "hairpin": _hairpin,
    "octave": _octave,
    "reh": _rehearsal,
    "tempo": read_tempo,
    "harm": read_harmony,
}
