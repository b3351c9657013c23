"""Takes the notes out of a file's text before it is parsed.

A score of thousands of notes has a few dozen pitches, a few hundred ways of saying a length, voice and staff, and
not many more sets of notations. So each note is cut into those three fragments, without its stem, beams and place
on the page, and each distinct fragment is parsed and read once. That halves the time that a score takes.

This only ever saves time. A note that the pattern does not match stays in the file, and if the text has misled the
pattern, as a comment can, the result does not parse or has the wrong counts, and the file is parsed as it stands.
"""

import re
from collections import defaultdict
from collections.abc import Iterable
from itertools import count
from typing import NamedTuple, TypeVar

RUN = "run-of-notes"  # stands for notes in a row; its text has the indexes of each one's three fragments
BACKUP = "backup"  # in a run, as a note's body: a <backup>, with its duration in place of the pitch

_Key = TypeVar("_Key")


def _up_to(tags: str) -> str:
    return rf"[^<]*+(?:<(?!{tags}/?note[\s>])[^<]*+)*+"


_BODY = _up_to("stem(?![^<>]*+>none)|beam|notations|lyric|")  # the lack of a stem is more than layout
_PITCH = r"(?:<pitch>[^h]*+h>)?"  # no tag inside it has an h
_LAYOUT = r"(?:<stem[^<]*+</stem>[^<]*+|)(?:<beam[^<]*+</beam>[^<]*+)*+"
# `_BODY` would match these too, but more slowly.
_USUAL_START = r"(?:\s*+<duration>[^<]*+</duration>\s*+<voice>[^<]*+</voice>\s*+<type>[^<]*+</type>|)"
_USUAL_END = r"(?:<staff>[^<]*+</staff>|)"
_NOTE = re.compile(
    (
        r'<note(?=[\s>])(?: (?:default|relative)-[xy]="[^"<>]*+")*+([^<>/]*+>'
        r"\s*+(?:<(?:chord|grace|cue)[^<>]*+>\s*+)*+)"
        rf"({_PITCH})({_USUAL_START}{_BODY}){_LAYOUT}({_USUAL_END}{_BODY}){_LAYOUT}({_up_to('')})</note>[ \t\r\n]*+"
    ).encode()
)
_STRIDE = _NOTE.groups + 1
_BACKUP = re.compile(rf"</{RUN}><backup>\s*+<duration>(\d++)</duration>\s*+</backup>\s*+<{RUN}>".encode())


class Condensed(NamedTuple):
    score: bytes  # the file, with runs in place of its notes
    fragments: bytes  # a document with three lists of <note>: the pitches, the bodies, and the notations and lyrics
    counts: list[int]  # of each list


def condense(data: bytes) -> Condensed | None:
    pieces = _NOTE.split(data)
    between, starts, pitches, fronts, backs, tails = (pieces[first::_STRIDE] for first in range(_STRIDE))
    pitch_indexes, distinct_pitches = _numbered(pitches)
    body_indexes, distinct_bodies = _numbered(zip(starts, fronts, backs, strict=True))
    tail_indexes, distinct_tails = _numbered(tails)
    opening, closing = f"<{RUN}>".encode(), f"</{RUN}>".encode()
    outline = [b""] * (4 * len(pitches) + 1)
    outline[0::4] = [closing + text + opening if text else text for text in between]
    outline[1::4], outline[2::4], outline[3::4] = pitch_indexes, body_indexes, tail_indexes
    score = b"".join(outline)[len(closing) : -len(opening)]
    if b"<![CDATA[" in score:
        return None
    score = _BACKUP.sub(lambda found: b"-%s %s - " % (found[1], BACKUP.encode()), score)
    lists = (
        [b"<note>%s</note>" % pitch for pitch in distinct_pitches],
        [b"<note%s%s%s</note>" % body for body in distinct_bodies],
        [b"<note>%s</note>" % tail for tail in distinct_tails],
    )
    fragments = b"".join(b"<list>%s</list>" % b"".join(notes) for notes in lists)
    return Condensed(score, b"<fragments>%s</fragments>" % fragments, [len(notes) for notes in lists])


def _numbered(keys: Iterable[_Key]) -> tuple[list[bytes], list[_Key]]:
    """The index of each key among the distinct ones, as text; and those."""
    indexes: defaultdict[_Key, bytes] = defaultdict(map(b"%d ".__mod__, count()).__next__)
    return list(map(indexes.__getitem__, keys)), list(indexes)
