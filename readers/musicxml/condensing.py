"""Takes the notes out of a file's text before it is parsed.

A score of thousands of notes has a few dozen pitches, a few hundred ways of saying a length, voice and staff, and
not many more sets of notations. So each note is cut into those three fragments, without its stem, beams, plain
accidental and place on the page, and each distinct fragment is parsed and read once. That halves the time that a
score takes.

This only ever saves time. A note that the pattern does not match stays in the file, and if the text has misled the
pattern, as a comment can, the result does not parse or has the wrong counts, and the file is parsed as it stands.
"""

import re
from collections import defaultdict
from collections.abc import Iterable
from itertools import compress, count, pairwise
from typing import NamedTuple, TypeVar

RUN = "run-of-notes"  # stands for notes in a row; its text is its key in `Runs`

_Key = TypeVar("_Key")


def _up_to(tags: str) -> str:
    return rf"[^<]*+(?>(?:<(?!{tags}/?note[\s>])[^<]*+)*)"


_STEM = "stem(?![^<>]*+>none)"  # the lack of a stem is more than layout
_BODY_ENDS = f"{_STEM}|beam|notations|lyric|"
_PLAIN_ACCIDENTAL = rf"accidental>(?:sharp|flat|natural)</accidental>\s*+(?=<{_STEM}|<staff>)"  # the pitch says it
_PITCH = r"(?:<pitch>[^h]*+h>|)"  # no tag inside it has an h
_LAYOUT = r"(?:<stem[^<]*+</stem>[^<]*+|)(?>(?:<beam[^<]*+</beam>[^<]*+)*)"
# `_up_to` would match these too, but more slowly.
_USUAL_START = r"(?:[^<]*+<duration>[^<]*+</duration>[^<]*+<voice>[^<]*+</voice>[^<]*+<type>[^<]*+</type>|)"
_USUAL_END = r"(?:<staff>[^<]*+</staff>|)"
_BACKUP = r"(?:<backup>\s*+<duration>(\d++)</duration>\s*+</backup>[ \t\r\n]*+|)"
_NOTE = re.compile(
    (
        r'<note(?=[\s>])(?>(?: (?:default|relative)-[xy]="[^"<>]*+")*)([^<>/]*+>'
        r"[^<]*+(?>(?:<(?:chord|grace|cue)[^<]*+)*))"
        rf"({_PITCH})({_USUAL_START}{_up_to(f'{_PLAIN_ACCIDENTAL}|{_BODY_ENDS}')})(?:<{_PLAIN_ACCIDENTAL}|){_LAYOUT}"
        rf"({_USUAL_END}{_up_to(_BODY_ENDS)}){_LAYOUT}({_up_to('')})</note>[ \t\r\n]*+{_BACKUP}"
    ).encode()
)
_STRIDE = _NOTE.groups + 1


# The notes of each run, by its key: the indexes of a note's three fragments, and the duration of a <backup> after it
Runs = dict[str | None, list[tuple[int, int, int, bytes | None]]]


class Condensed(NamedTuple):
    score: bytes  # the file, with runs in place of its notes
    fragments: bytes  # a document with three lists of <note>: the pitches, the bodies, and the notations and lyrics
    counts: list[int]  # of each list
    runs: Runs


def condense(data: bytes) -> Condensed | None:
    pieces = _NOTE.split(data)
    between, starts, pitches, fronts, backs, tails, backups = (pieces[first::_STRIDE] for first in range(_STRIDE))
    pitch_indexes, distinct_pitches = _numbered(pitches)
    body_indexes, distinct_bodies = _numbered(zip(starts, fronts, backs, strict=True))
    tail_indexes, distinct_tails = _numbered(tails)
    breaks = [*compress(count(), between[:-1]), len(pitches)]
    run = f"%s<{RUN}>%d</{RUN}>".encode()
    score = b"".join([run % (between[start], start) for start in breaks[:-1]] + between[-1:])
    if not between[0] or b"<![CDATA[" in score or score.count(RUN.encode()) != 2 * len(breaks[:-1]):
        return None
    taken = list(zip(pitch_indexes, body_indexes, tail_indexes, backups, strict=True))
    runs: Runs = {str(start): taken[start:stop] for start, stop in pairwise(breaks)}
    lists = (
        [b"<note>%s</note>" % pitch for pitch in distinct_pitches],
        [b"<note%s%s%s</note>" % body for body in distinct_bodies],
        [b"<note>%s</note>" % tail for tail in distinct_tails],
    )
    fragments = b"".join(b"<list>%s</list>" % b"".join(notes) for notes in lists)
    return Condensed(score, b"<fragments>%s</fragments>" % fragments, [len(notes) for notes in lists], runs)


def _numbered(keys: Iterable[_Key]) -> tuple[list[int], list[_Key]]:
    """The index of each key among the distinct ones; and those."""
    indexes: defaultdict[_Key, int] = defaultdict(count().__next__)
    return list(map(indexes.__getitem__, keys)), list(indexes)
