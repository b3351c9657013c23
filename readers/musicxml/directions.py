"""<direction> and <sound>: dynamics, words, lines, tempos, and the signs of jumps."""

from cnconvert.model import Dynamic, Hairpin, Line, OctaveLine, Pedal, Swing, Tempo, Words
from cnconvert.readers.musicxml.drafts import End, PartDraft, Sign
from cnconvert.readers.musicxml.jumps import SOUND_SIGNS, sign_in_words
from cnconvert.readers.musicxml.tempos import read_tempo
from cnconvert.readers.musicxml.values import Element, fields, integer, tidy

_SWING_WORDS = ("swing", "straight")
_SKIPPED = {
    "dashes": "dashed lines after words",
    "bracket": "bracket lines",
    "harp-pedals": "harp pedal diagrams",
    "accordion-registration": "accordion registrations",
    "percussion": "percussion pictograms",
}


def read_direction(draft: PartDraft, element: Element, tick: int) -> None:
    staff = 0
    sound = None
    contents: list[Element] = []
    for child in element:
        tag = child.tag
        if tag == "direction-type":
            contents += child
        elif tag == "staff":
            staff = draft.staff(child.text)
        elif tag == "sound":
            sound = child
        elif tag == "offset":
            tick = offset_tick(draft, child, tick)
    text = ""
    metronome = None
    symbols = []
    for child in contents:
        tag = child.tag
        if tag == "dynamics":
            read_dynamics(draft, child, tick, staff)
        elif tag in ("wedge", "pedal", "octave-shift"):
            _read_line(draft, child, tick, staff)
        elif tag == "words":
            text = _joined(text, child.text or "")
        elif tag == "metronome":
            metronome = child
        elif tag == "rehearsal":
            draft.grid.sections.append((tick, tidy(child.text)))
        elif tag in ("segno", "coda"):
            symbols.append(tag)
        elif tag == "symbol" and tidy(child.text) in ("segno", "coda"):
            symbols.append(tidy(child.text))
        elif child.get("type") not in ("stop", "continue") and tag != "image":
            draft.skip(_SKIPPED.get(tag) or f"<{tag[:40]}> directions")
    if text or symbols or metronome is not None or (sound is not None and (sound.keys() != ["dynamics"] or len(sound))):
        words = Words(tick, staff, tidy(text), element.get("placement") == "below")
        is_heading = element.get("directive") == "yes" or element.get("system") == "only-top"
        _read_instruction(draft, words, symbols, metronome, sound, is_heading)


def read_sound(draft: PartDraft, element: Element, tick: int) -> None:
    """A <sound> outside any direction."""
    _read_instruction(draft, Words(tick, 0, ""), [], None, element, is_heading=False)


def offset_tick(draft: PartDraft, offset: Element, tick: int) -> int:
    start = draft.grid.bars[-1].start
    return max(0, start + draft.clock.settle(tick - start + draft.clock.ticks(offset.text)))


def read_dynamics(draft: PartDraft, element: Element, tick: int, staff: int) -> None:
    for child in element:
        mark = child.tag
        if mark == "other-dynamics":
            mark = tidy(child.text)
        if mark:
            draft.part.directions.append(Dynamic(tick, staff, mark))


def _joined(text: str, more: str) -> str:
    """Exporters cut words where the font changes, and the parser drops a piece that is only a space."""
    return f"{text} {more}" if text[-1:].strip() and more[:1].isalnum() else text + more


def _read_line(draft: PartDraft, element: Element, tick: int, staff: int) -> None:
    tag, kind = element.tag, element.get("type")
    line: Line
    if tag == "wedge":
        line = Hairpin(tick, staff, tick, kind == "crescendo")
        starts, stops = kind in ("crescendo", "diminuendo"), kind == "stop"
    elif tag == "pedal":
        line = Pedal(tick, staff, tick)
        starts, stops = kind in ("start", "change", "resume"), kind in ("stop", "change", "discontinue")
        if kind == "sostenuto":
            draft.skip("sostenuto pedal marks")
    else:
        octaves = max(1, min(3, (integer(element.get("size"), 8) + 2) // 7))
        line = OctaveLine(tick, staff, tick, octaves if kind == "down" else -octaves)
        starts, stops = kind in ("up", "down"), kind == "stop"
    ends, name = draft.lines[type(line)], element.get("number") or "1"
    if stops:
        ends.append(End(False, (tick, 0), draft.grid.index, staff, name, line))
    if starts:
        ends.append(End(True, (tick, 0), draft.grid.index, staff, name, line))


def _read_instruction(
    draft: PartDraft,
    words: Words,
    symbols: list[str],
    metronome: Element | None,
    sound: Element | None,
    is_heading: bool,
) -> None:
    """Words are a tempo, a jump or only words, by what comes with them."""
    grid, tick = draft.grid, words.onset
    stated = [] if sound is None else [kind for name, kind in SOUND_SIGNS.items() if sound.get(name, "no") != "no"]
    grid.signs += [Sign(kind, grid.index, tick, stated=True) for kind in stated]
    named, only_sign = sign_in_words(words.text) if words.text else (None, False)
    if not stated and named:
        grid.signs.append(Sign(named, grid.index, tick, False, (draft.part, words) if only_sign else None))
    elif not stated:
        grid.signs += [Sign(kind if kind == "segno" else "coda-sign", grid.index, tick, False) for kind in symbols]
    text = "" if only_sign else words.text

    if sound is not None and len(sound) and _read_sound_children(draft, sound) and text.lower() in _SWING_WORDS:
        text = ""
    tempo = read_tempo(draft, tick, text, metronome, sound)
    if tempo or (is_heading and text and not stated and not named):
        grid.tempos.append(tempo or Tempo(tick, text=text))
    elif text:
        draft.part.directions.append(words)


def _read_sound_children(draft: PartDraft, sound: Element) -> bool:
    """Returns whether it sets the swing."""
    for child in sound:
        if child.tag == "swing":
            found = fields(child)
            first, second = integer(found.get("first")), integer(found.get("second"))
            share = first / (first + second) if first > 0 and second > 0 else 0.5
            swing = Swing(share, 16 if found.get("swing-type") == "16th" else 8)
            draft.grid.swings[draft.grid.index] = swing if share != 0.5 and 0.01 < share < 0.99 else None
        elif child.tag in ("midi-instrument", "instrument-change"):
            draft.skip("changes of instrument sound")
    return sound.find("swing") is not None
