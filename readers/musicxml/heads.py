"""A note's head and its printed accidental."""

from cnconvert.model import Note, Notehead
from cnconvert.notations.general_midi import drum
from cnconvert.notations.musicxml import ACCIDENTAL_STYLES, ACCIDENTALS, NOTEHEADS
from cnconvert.readers.musicxml.clock import QUARTERS
from cnconvert.readers.musicxml.drafts import PartDraft
from cnconvert.readers.musicxml.values import Element, tidy

HEADS = {name: head for head, name in NOTEHEADS.items()} | {"": Notehead.NORMAL}
# A writer works these out from the pitch.
_IMPLIED_ACCIDENTALS = frozenset(
    {*ACCIDENTALS.values(), "", "sharp-sharp", "double-flat", "natural-sharp", "natural-flat"}
    | {"quarter-flat", "quarter-sharp", "three-quarters-flat", "three-quarters-sharp"}
)


def read_head(draft: PartDraft, element: Element, note: Note) -> None:
    shape = HEADS.get(tidy(element.text))
    if shape is None:
        if "DoubleWhole" in element.get("smufl", ""):
            draft.guess("musicxml-head", "a breve's square notehead is read as the usual one")
        else:
            draft.skip("noteheads of other shapes than MusicXML names")
        shape = Notehead.NORMAL
    # A drum's usual head says no more than its key does.
    usual = (drum(note.pitch).head if note.unpitched else None) or Notehead.NORMAL
    is_usual = shape is usual and not (note.silent and shape is not Notehead.NORMAL)
    if not is_usual and not (shape is Notehead.NONE and note.hidden):
        note.head = shape
    if element.get("parentheses") == "yes":
        note.head, note.bracketed = note.head or Notehead.GHOST, note.head is not None
    filled, written = element.get("filled"), element.getparent()
    if filled in ("yes", "no") and written is not None and shape is not Notehead.NONE:
        is_black = QUARTERS.get(tidy(written.findtext("type")), 1) < 2
        note.filled = None if is_black == (filled == "yes") else not is_black


def read_accidental(draft: PartDraft, element: Element, note: Note) -> None:
    if tidy(element.text) not in _IMPLIED_ACCIDENTALS:
        draft.skip("the shapes of unusual microtonal accidentals")
    if not note.unpitched and not note.hidden:
        note.accidental = next((style for style, name in ACCIDENTAL_STYLES.items() if element.get(name) == "yes"), None)
