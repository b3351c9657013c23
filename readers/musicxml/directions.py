"""<direction> and <sound>: dynamics, words, lines, tempos, and the signs of jumps."""

from dataclasses import dataclass, field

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


@dataclass(slots=True)
class _Instruction:
    """What a direction holds that can only be understood together."""

    text: str = ""
    symbols: list[str] = field(default_factory=list)  # "segno" and "coda"
    metronome: Element | None = None
    sound: Element | None = None

    def says_anything(self) -> bool:
        if self.text or self.symbols or self.metronome is not None:
            return True
        return self.sound is not None and (self.sound.keys() != ["dynamics"] or len(self.sound) > 0)


def read_direction(draft: PartDraft, element: Element, tick: int) -> None:
    staff = 0
    instruction = _Instruction()
    contents: list[Element] = []
    for child in element:
        tag = child.tag
        if tag == "direction-type":
            contents += child
        elif tag == "staff":
            staff = draft.staff(child.text)
        elif tag == "sound":
            instruction.sound = child
        elif tag == "offset":
            tick = offset_tick(draft, child, tick)
    for child in contents:
        _read_content(draft, child, tick, staff, instruction)
    if instruction.says_anything():
        words = Words(tick, staff, tidy(instruction.text), element.get("placement") == "below")
        is_heading = element.get("directive") == "yes" or element.get("system") == "only-top"
        _read_instruction(draft, words, instruction, is_heading)


def _read_content(draft: PartDraft, element: Element, tick: int, staff: int, instruction: _Instruction) -> None:
    """One child of a <direction-type>: read at once if it stands alone, or else added to `instruction`."""
    tag = element.tag
    if tag == "dynamics":
        read_dynamics(draft, element, tick, staff)
    elif tag in ("wedge", "pedal", "octave-shift"):
        _read_line(draft, element, tick, staff)
    elif tag == "words":
        instruction.text = _joined(instruction.text, element.text or "")
    elif tag == "metronome":
        instruction.metronome = element
    elif tag == "rehearsal":
        draft.grid.sections.append((tick, tidy(element.text)))
    elif tag in ("segno", "coda"):
        instruction.symbols.append(tag)
    elif tag == "symbol" and tidy(element.text) in ("segno", "coda"):
        instruction.symbols.append(tidy(element.text))
    elif element.get("type") not in ("stop", "continue") and tag != "image":
        draft.skip(_SKIPPED.get(tag) or f"<{tag[:40]}> directions")


def read_sound(draft: PartDraft, element: Element, tick: int) -> None:
    """A <sound> outside any direction."""
    _read_instruction(draft, Words(tick, 0, ""), _Instruction(sound=element), is_heading=False)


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


def _read_instruction(draft: PartDraft, words: Words, instruction: _Instruction, is_heading: bool) -> None:
    """Words are a tempo, a jump or only words, by what comes with them."""
    grid, tick = draft.grid, words.onset
    symbols, sound = instruction.symbols, instruction.sound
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
    tempo = read_tempo(draft, tick, text, instruction.metronome, sound)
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
