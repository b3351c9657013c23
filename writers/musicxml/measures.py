"""One part's <measure> elements: its voices one after another, with the inserts in their places."""

from operator import attrgetter

from cnconvert.model import Bar
from cnconvert.writers.measures.layout import BarVoice
from cnconvert.writers.measures.movement import Measure
from cnconvert.writers.musicxml.form import MeasureTags
from cnconvert.writers.musicxml.inserts import Figures, Insert
from cnconvert.writers.musicxml.notes import NoteWriter
from cnconvert.writers.musicxml.staves import Attributes


def measure_element(
    measure: Measure, tags: MeasureTags, attributes: Attributes, inserts: list[Insert], notes: NoteWriter, ticks: int
) -> str:
    """`ticks` is the length of a division."""
    bar, voices = measure.frame.bar, measure.voices
    lines = [line for line in (tags.left, attributes.opening(bar, measure.setting)) if line]
    notes.open_bar(measure)
    waiting: dict[int, list[Insert]] = {}
    changes = list(attributes.changes(bar, measure.setting))
    for insert in sorted(changes + inserts, key=attrgetter("tick")):
        waiting.setdefault(insert.staff, []).append(insert)
    for voice in voices:
        if voice is not voices[0]:
            lines.append(_move("backup", bar.length // ticks))
        if voice.staff in waiting:
            _voice_with_inserts(bar, voice, waiting.pop(voice.staff)[::-1], notes, ticks, lines)
        else:
            for index in range(len(voice.pieces)):
                notes.piece(voice, index, lines)
    if tags.right:
        lines.append(tags.right)
    # MuseScore 3 skips one token after a mordent. If that is an end tag and not a space, it loses the rest of the part.
    body = "\n      ".join(lines).replace("/><", "/> <")
    return f"    {tags.opening}\n      {body}\n    </measure>\n"


def _voice_with_inserts(
    bar: Bar, voice: BarVoice, waiting: list[Insert], notes: NoteWriter, ticks: int, lines: list[str]
) -> None:
    """`waiting` has the earliest last."""
    for index, piece in enumerate(voice.pieces):
        figured = start = bar.start + piece.offset
        figures = ""
        while waiting and waiting[-1].tick < start + piece.length:
            insert = waiting.pop()
            if isinstance(insert, Figures):
                if insert.tick > figured:
                    figures += f"<figured-bass><figure/>{_duration((insert.tick - figured) // ticks)}</figured-bass>"
                figures += f"{insert.head}{_duration((insert.end - insert.tick) // ticks)}{insert.tail}"
                figured = insert.end
            else:
                lines += _placed(insert, (insert.tick - start) // ticks)
        if figures:
            lines.append(figures)
        notes.piece(voice, index, lines)
    for insert in reversed(waiting):
        lines += _placed(insert, 0)


def _placed(insert: Insert, later: int) -> list[str]:
    if not later:
        return [insert.head + (insert.tail or "")]
    if insert.tail is None:
        return [_move("forward", later), insert.head, _move("backup", later)]
    return [f'{insert.head}<offset sound="yes">{later}</offset>{insert.tail}']


def _move(tag: str, divisions: int) -> str:
    return f"<{tag}>{_duration(divisions)}</{tag}>"


def _duration(divisions: int) -> str:
    return f"<duration>{divisions}</duration>" if divisions else ""
