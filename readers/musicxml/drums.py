"""The General MIDI keys of unpitched notes."""

import re
from functools import lru_cache

from cnconvert.model import Note, Notehead
from cnconvert.notations.general_midi import DRUMS, drum_at
from cnconvert.readers.musicxml.drafts import PartDraft
from cnconvert.readers.musicxml.notations import HEADS
from cnconvert.readers.musicxml.values import Element, fields, integer, tidy

# Our writer ends an instrument's id so when its name, not its key, is what identifies the sound.
_NAMED = "-named"
# What scores call the drums, in English, Italian, German and French. The first that matches counts.
_EVERYDAY_NAMES = {
    37: "side ?stick|cross ?stick|rim",
    36: "bass drum|kick|gran ?cassa|gro(ss|ß)e trommel|grosse caisse",
    54: "tambourine?|tamburino?|tamburello|tambour de basque",
    38: "snare|side drum|tamburo|kleine trommel|caisse claire",
    46: "open hi.?hat|hi.?hat open",
    44: "pedal hi.?hat|hi.?hat (pedal|foot)",
    42: "hi.?hat",
    51: "ride",
    52: "china|gong|tam.?tam",
    55: "splash",
    49: "crash|cymbale?|piatti|becken",
    81: "triangle|triangolo|triangel",
    56: "cow ?bell",
    76: "wood ?block|temple block",
    75: "clave|castanet",
    70: "maraca|shaker",
    39: "clap",
    60: "bongo",
    63: "conga",
    67: "agogo",
    74: "g[uü]iro",
    43: "floor tom",
}


def unpitched_note(draft: PartDraft, position: Element, details: list[Element]) -> Note:
    """Its key is the instrument's own, else that of its name, else that of the note's place on a drum staff."""
    identity = next((child.get("id", "") for child in details if child.tag == "instrument"), "")
    if identity not in draft.drums and len(draft.drums) == 1:
        identity = next(iter(draft.drums))
    key, name = draft.drums.get(identity, (None, ""))
    if key is None:
        head = next((HEADS.get(tidy(child.text)) for child in details if child.tag == "notehead"), None)
        key = _key_named(name) or _key_named(draft.part.name) or _key_placed(position, head)
        draft.grid.log.note("musicxml-drum", "an unpitched note names no MIDI key; its drum is guessed", draft.place)
    return Note(key, unpitched=True, name=name if identity.endswith(_NAMED) else "")


def _key_placed(position: Element, head: Notehead | None) -> int:
    found = fields(position)
    return drum_at(found.get("display-step", ""), integer(found.get("display-octave")), head)


@lru_cache(maxsize=256)
def _key_named(name: str) -> int | None:
    name = name[:100].lower()
    exact = (key for key, sound in DRUMS.items() if sound.name.lower() == name)
    usual = (key for key, pattern in _EVERYDAY_NAMES.items() if re.search(rf"\b({pattern})s?\b", name))
    return next(exact, None) or next(usual, None)
