"""A voice's verses. Every note has a syllable or a `_`, so slurs and ties cannot shift the words."""

from collections.abc import Sequence

from cnconvert.model import ELISION, Event, Lyric
from cnconvert.writers.lilypond.text import string, syllable

_WIDTH = 80


def verse_lines(events: Sequence[Event], verse: int) -> list[str]:
    """`events` are the notes that take a syllable, in order."""
    lines, line = [], ""
    waiting = 0  # notes with no syllable, which matter only if one follows
    is_melisma, end = False, 0
    for event in events:
        lyric = next((lyric for lyric in event.lyrics if lyric.verse == verse and lyric.text), None)
        if lyric is None:
            if is_melisma and event.onset <= end:
                line, end = line + " _", event.end
            else:
                is_melisma, waiting = False, waiting + 1
            continue
        if len(line) > _WIDTH and not line.rstrip(" _").endswith("--"):
            lines.append(line.strip())
            line = ""
        if waiting:
            line += rf" \repeat unfold {waiting} {{ \skip 1 }}" if waiting > 2 else r" \skip 1" * waiting
        line += " " + _word(lyric)
        waiting, is_melisma, end = 0, True, event.end
    return [*lines, line.strip()]


def _word(lyric: Lyric) -> str:
    label = rf"\set stanza = {string(lyric.label)} " if lyric.label else ""
    hidden = r"\once \hide LyricText " if lyric.hidden else ""
    # In a string of its own, a tilde is the tie between two syllables on one note.
    text = rf"\markup {string(lyric.text)}" if "~" in lyric.text else syllable(lyric.text.replace(ELISION, "~"))
    return label + hidden + text + (" --" if not lyric.syllabic.ends_word else " __" if lyric.extend else "")
