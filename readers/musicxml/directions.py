"""<direction> and <sound>: what each holds, and whether its words are a tempo, a jump or only words."""

import re
from dataclasses import dataclass, field, replace
from functools import cache

from lxml import etree

from cnconvert.model import Dynamic, Glyph, Symbol, Tempo, Words
from cnconvert.notations.musicxml import SYMBOL_ELEMENTS
from cnconvert.notations.smufl import CHARACTERS_BY_NAME
from cnconvert.readers.musicxml.drafts import PartDraft
from cnconvert.readers.musicxml.dynamics import read_dynamics, read_level
from cnconvert.readers.musicxml.jumps import read_signs
from cnconvert.readers.musicxml.lines import LINE_TAGS, read_line
from cnconvert.readers.musicxml.sounds import read_playback, read_swing
from cnconvert.readers.musicxml.tempos import played_speed, read_tempo
from cnconvert.readers.musicxml.values import Element, is_hidden, tidy

_EMPTY_BRACKETS = re.compile(r"[(\[] {0,9}[)\]]")


@dataclass(slots=True, eq=False, repr=False)
class _Instruction:
    """What a direction holds that can only be understood together."""

    tick: int  # where it is printed
    played_at: int
    staff: int = 0
    below: bool = False
    text: str = ""
    symbols: list[str] = field(default_factory=list)  # "segno" and "coda"
    dynamics: list[Dynamic] = field(default_factory=list)
    has_pedal: bool = False
    system: bool = False
    is_heading: bool = False
    metronomes: list[Element] = field(default_factory=list)
    sound: Element | None = None


def read_direction(draft: PartDraft, element: Element, tick: int) -> None:
    instruction = _Instruction(tick, tick, 0, element.get("placement") == "below")
    instruction.system = element.get("system") in ("only-top", "also-top")
    contents: list[Element] = []
    for child in element:
        tag = child.tag
        if tag == "direction-type":
            contents += child
        elif tag == "staff":
            instruction.staff = draft.staff(child.text)
        elif tag == "sound":
            instruction.sound = child
        elif tag == "offset":
            instruction.tick = offset_tick(draft, child, tick)
            instruction.played_at = instruction.tick if child.get("sound") == "yes" else tick
        elif tag != "voice":
            draft.misplaced(tag)
    for child in contents:
        _read_content(draft, child, instruction)
    if instruction.sound is not None:
        _read_sound(draft, instruction.sound, instruction, tick)
    if instruction.text or instruction.symbols or instruction.metronomes or instruction.sound is not None:
        instruction.is_heading = element.get("directive") == "yes"
        _read_instruction(draft, instruction)


def read_sound(draft: PartDraft, element: Element, tick: int) -> None:
    """A <sound> outside any direction."""
    instruction = _Instruction(tick, tick, sound=element)
    _read_sound(draft, element, instruction, tick)
    _read_instruction(draft, instruction)


def offset_tick(draft: PartDraft, offset: Element, tick: int) -> int:
    start = draft.grid.bars[-1].start
    return max(0, start + draft.clock.settle(tick - start + draft.clock.ticks(offset.text)))


def _read_content(draft: PartDraft, element: Element, instruction: _Instruction) -> None:
    """One child of a <direction-type>: read at once if it stands alone, or else added to `instruction`."""
    tag, tick, staff = element.tag, instruction.tick, instruction.staff
    if tag == "dynamics":
        instruction.dynamics += read_dynamics(draft, element, tick, staff)
    elif tag in LINE_TAGS:
        read_line(draft, element, tick, staff, instruction.below, instruction.system)
        instruction.has_pedal = instruction.has_pedal or tag == "pedal"
    elif tag == "words":
        instruction.text = _joined(instruction.text, element.text or "")
    elif tag == "metronome":
        instruction.metronomes.append(element)
    elif tag == "rehearsal":
        draft.grid.sections.append((draft.part, Words(tick, staff, tidy(element.text))))
    elif tag in ("segno", "coda"):
        instruction.symbols.append(tag)
    elif tag == "symbol" and tidy(element.text) in ("segno", "coda"):
        instruction.symbols.append(tidy(element.text))
    elif tag == "symbol" and tidy(element.text) in CHARACTERS_BY_NAME:
        instruction.text += CHARACTERS_BY_NAME[tidy(element.text)]
    elif glyph := _glyph(element):
        if (glyph.name or glyph.text) and not is_hidden(element):
            draft.part.directions.append(Symbol(tick, staff, glyph, instruction.below, instruction.system))
    else:
        draft.misplaced(tag)


def _glyph(element: Element) -> Glyph | None:
    if element.tag == "symbol":
        return Glyph(tidy(element.text))
    if element.tag == "other-direction":
        return Glyph(tidy(element.get("smufl")), tidy(element.text))
    name = _symbol_names().get((element.tag, element.get("type")))
    return Glyph(name) if name else None


@cache
def _symbol_names() -> dict[tuple[str, str | None], str]:
    elements = {name: etree.fromstring(text) for name, text in SYMBOL_ELEMENTS.items()}
    return {(element.tag, element.get("type")): name for name, element in elements.items()}


def _joined(text: str, more: str) -> str:
    """Exporters cut words where the font changes, and the parser drops a piece that is only a space."""
    return f"{text} {more}" if text[-1:].strip() and more[:1].isalnum() else text + more


def _read_sound(draft: PartDraft, sound: Element, instruction: _Instruction, tick: int) -> None:
    """Takes the sound from `instruction` if it gives only a loudness, as most do."""
    offset = sound.find("offset") if len(sound) else None
    if offset is not None:
        instruction.played_at = offset_tick(draft, offset, tick)
    if level := sound.get("dynamics"):
        read_level(draft, level, instruction.dynamics, instruction.played_at, instruction.staff)
        if len(sound.keys()) == 1 and not len(sound):
            instruction.sound = None


def _read_instruction(draft: PartDraft, instruction: _Instruction) -> None:
    """Each reader in turn may claim the words."""
    words = Words(instruction.tick, instruction.staff, tidy(instruction.text), instruction.below, instruction.system)
    sound = instruction.sound
    if sound is not None:
        read_playback(draft, sound, words, instruction.played_at, instruction.has_pedal)
    marks = read_swing(draft, sound, instruction.metronomes, words)
    builder = draft.grid.builder
    tempo = read_tempo(draft, marks[0] if marks else None, sound)
    if read_signs(draft, words, instruction.symbols, sound, is_tempo=tempo is not None):
        words.text = ""
    if tempo:
        is_stated = played_speed(sound) is not None
        text = _EMPTY_BRACKETS.sub("", words.text).strip() if marks else words.text  # they stood round the mark
        builder.add_tempo(instruction.played_at if is_stated else words.onset, replace(tempo, text=text), is_stated)
    elif words.text and instruction.is_heading:
        builder.add_tempo(words.onset, Tempo(0, text=words.text))
    elif words.text:
        builder.add_words(draft.builder, words, draft.grid.index)
    for mark in marks[1:]:
        if further := read_tempo(draft, mark, None):
            builder.add_tempo(words.onset, further, is_stated=False)
