"""How one note looks and sounds: its pitch, attributes, size, head and accidental."""

from functools import lru_cache

from cnconvert.model import AccidentalStyle, Note, Notehead
from cnconvert.model.pitch import alter_of, step_of
from cnconvert.notations.general_midi import drum
from cnconvert.notations.musicxml import ACCIDENTAL_STYLES, ACCIDENTALS, NOTEHEADS
from cnconvert.writers.measures.pitches import LETTERS, Accidental, Head
from cnconvert.writers.musicxml.instruments import dynamics_attribute
from cnconvert.writers.musicxml.markup import time_only, unprinted
from cnconvert.writers.xml_text import decimal

_QUARTER_TONES = {-3: "three-quarters-flat", -1: "quarter-flat", 1: "quarter-sharp", 3: "three-quarters-sharp"}
_ACCIDENTALS = _QUARTER_TONES | {2 * alter: name for alter, name in ACCIDENTALS.items()}
_ARROWS = {0: "", 1: "-up", -1: "-down"}
_ACCIDENTAL_STYLES: dict[AccidentalStyle | None, str] = {
    None: "",
    **{style: f' {name}="yes"' for style, name in ACCIDENTAL_STYLES.items()},
    AccidentalStyle.PLAIN: ' cautionary="yes" parentheses="no"',
}


def size_and_sound(note: Note, small: bool, is_grace: bool, value: str) -> tuple[str, str, str]:
    """The attributes of its <note>, its <cue/> if it has one, and `value` with its size."""
    # Notation programs print every <cue/> small, so a rhythm slash is silenced by its loudness instead.
    cue = note.silent and (small or note.head is not Notehead.SLASH)
    velocity = 0 if note.silent and not cue else note.velocity
    attributes = unprinted(note.hidden) + dynamics_attribute(velocity) + time_only(note.passes)
    size = ("grace-cue" if is_grace else "cue") if small else "full"
    return attributes, "<cue/>" * cue, sized(value, size) if small or cue else value


def sized(value: str, size: str) -> str:
    """`value` starts with a <type>."""
    return value.replace("<type>", f'<type size="{size}">')


@lru_cache(maxsize=4096)
def pitch(head: Head) -> str:
    # MusicXML's octaves run from 0 to 9. Beyond them the alteration makes up the difference.
    octave = max(0, min(9, head.octave))
    exact = alter_of(head.spelling) + 12 * (head.octave - octave) + head.cents / 100
    alter = f"<alter>{decimal(exact)}</alter>" if exact else ""
    return f"<pitch><step>{step_of(head.spelling)}</step>{alter}<octave>{octave}</octave></pitch>"


def accidental(sign: Accidental, style: AccidentalStyle | None) -> str:
    return f"<accidental{_ACCIDENTAL_STYLES[style]}>{_name(sign)}</accidental>"


def accidental_marks(signs: dict[bool, Accidental]) -> str:
    return "".join(
        f'<accidental-mark placement="{"above" if is_above else "below"}">{_name(sign)}</accidental-mark>'
        for is_above, sign in signs.items()
    )


def _name(sign: Accidental) -> str:
    return _ACCIDENTALS.get(sign.quarter_tones, "other") + _ARROWS[sign.arrow]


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
