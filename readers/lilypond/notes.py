"""From a step's heads to notes, and the post-events that belong to one note."""

from collections.abc import Iterable
from typing import Any

from cnconvert.model import AccidentalStyle, Glide, Note, Notehead
from cnconvert.model.checks import HIGHEST_PITCH, LOWEST_PITCH
from cnconvert.notations.lilypond import HEAD_STYLES
from cnconvert.readers.lilypond.contexts import Placed
from cnconvert.readers.lilypond.files import Files
from cnconvert.readers.lilypond.music import Head, Post, text_of
from cnconvert.readers.lilypond.pitches import MIDDLE_C, Pitch

_HEADS = {style: head for head, style in HEAD_STYLES.items() if head is not Notehead.NORMAL}
_HEADS |= dict.fromkeys(("harmonic", "harmonic-black", "diamond"), Notehead.DIAMOND)
_ACCIDENTALS = {"!": AccidentalStyle.PLAIN, "?": AccidentalStyle.PARENTHESES}
_SMALL = -2  # the font size from which a note is small


def is_unseen(properties: dict[str, Any], prefix: str) -> bool:
    return properties.get(f"{prefix}transparent") is True or properties.get(f"{prefix}stencil") is False


def is_small(size: Any) -> bool:
    return isinstance(size, int) and size <= _SMALL


def note_of(head: Head, placed: Placed, transposition: Pitch, files: Files) -> Note | None:
    """`transposition` is the pitch that sounds for a written middle C."""
    if head.pitch:
        pitch = head.pitch.moved(MIDDLE_C, placed.interval).moved(MIDDLE_C, transposition)
        note = Note(pitch.key, pitch.spelling, cents=float(pitch.cents), accidental=_ACCIDENTALS.get(head.accidental))
    else:
        note = Note(head.drum, unpitched=True)
    if not LOWEST_PITCH <= note.pitch <= HIGHEST_PITCH:
        files.warn("pitch-range", "a note that is too high or too low to be played is left out", placed.step.spot)
        return None
    note.silent = placed.quoted == "cue"
    note.hidden = is_unseen(placed.properties, "NoteHead.")
    note.head = _HEADS.get(text_of(placed.properties.get("NoteHead.style")))
    if head.tweaks:
        _tweak(note, dict(head.tweaks))
    add_posts(note, head.posts)
    return note


def _tweak(note: Note, tweaks: dict[str, Any]) -> None:
    note.hidden = note.hidden or is_unseen(tweaks, "")
    note.small = is_small(tweaks.get("font-size"))
    style = text_of(tweaks.get("style"))
    note.head = Notehead.NORMAL if style == "default" and note.unpitched else _HEADS.get(style, note.head)
    if tweaks.get("parenthesized"):
        note.bracketed = note.head is not None
        note.head = note.head or Notehead.GHOST


def add_posts(note: Note, posts: Iterable[Post]) -> None:
    for post in posts:
        match post.name:
            case "~":
                note.tie_start = True
            case "repeatTie":
                note.tie_from_jump = True
            case "laissezVibrer":
                note.tie_to_jump = True  # until it is known whether play leaps from here
            case "finger":
                note.fingering = f"{note.fingering}-{post.value}" if note.fingering else post.value
            case "string":
                note.string = post.value or None
            case "harmonic":
                note.head = Notehead.DIAMOND
            case "glissando":
                note.glide = Glide.SMOOTH


def share_posts(notes: list[Note], posts: tuple[Post, ...]) -> None:
    """Those after a chord are for all its notes, but that fingers and strings go to one each."""
    for name in ("finger", "string"):
        for index, post in enumerate(post for post in posts if post.name == name):
            add_posts(notes[min(index, len(notes) - 1)], [post])
    others = [post for post in posts if post.name not in ("finger", "string")]
    for note in notes:
        add_posts(note, others)
