"""How one note looks and sounds, where that is not the usual: its attributes, size, head and accidental."""

from cnconvert.model import AccidentalStyle, Note, Notehead
from cnconvert.notations.general_midi import drum
from cnconvert.notations.musicxml import ACCIDENTAL_STYLES, NOTEHEADS
from cnconvert.writers.musicxml.instruments import dynamics_attribute
from cnconvert.writers.musicxml.markup import time_only, unprinted

LETTERS = "CDEFGAB"
_HIGHEST_POSITION = 69  # B9
_ACCIDENTAL_STYLES: dict[AccidentalStyle | None, str] = {
    None: "",
    **{style: f' {name}="yes"' for style, name in ACCIDENTAL_STYLES.items()},
    AccidentalStyle.PLAIN: ' cautionary="yes" parentheses="no"',
}


def size_and_sound(note: Note, small: bool, value: str) -> tuple[str, str, str]:
    """The attributes of its <note>, its <cue/> if it has one, and `value` with its size."""
    # Notation programs print every <cue/> small, so a rhythm slash is silenced by its loudness instead.
    cue = note.silent and (small or note.head is not Notehead.SLASH)
    velocity = 0 if note.silent and not cue else note.velocity
    attributes = unprinted(note.hidden) + dynamics_attribute(velocity) + time_only(note.passes)
    return attributes, "<cue/>" * cue, sized(value, "cue" if small else "full") if small or cue else value


def sized(value: str, size: str) -> str:
    """`value` starts with a <type>."""
    return value.replace("<type>", f'<type size="{size}">')


def accidental(sign: str, style: AccidentalStyle | None) -> str:
    return f"<accidental{_ACCIDENTAL_STYLES[style]}>{sign}</accidental>"


def position_of(note: Note) -> int:
    """An unpitched note's place, in letters from C0."""
    if note.position is not None:
        return min(max(note.position, 0), _HIGHEST_POSITION)
    place = drum(note.pitch)
    return 7 * place.octave + LETTERS.index(place.step)


def unpitched(position: int) -> str:
    octave, letter = divmod(position, 7)
    place = f"<display-step>{LETTERS[letter]}</display-step><display-octave>{octave}</display-octave>"
    return f"<unpitched>{place}</unpitched>"


def notehead(note: Note) -> str:
    ghost = note.head is Notehead.GHOST
    shape = None if ghost else note.head
    if not shape and note.unpitched:
        shape = drum(note.pitch).head
    attributes = "" if note.filled is None else f' filled="{"yes" if note.filled else "no"}"'
    attributes += ' parentheses="yes"' * (ghost or note.bracketed)
    return f"<notehead{attributes}>{NOTEHEADS[shape or Notehead.NORMAL]}</notehead>" if shape or attributes else ""
