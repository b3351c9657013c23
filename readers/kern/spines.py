"""Cuts a file into pieces and records, and follows its spines as they split, join, swap, start and end."""

import re
from collections.abc import Iterator
from itertools import groupby

from cnconvert.readers.kern.context import SYNTAX, Context, Piece, Record, Spine, Track

PATH_SIGNS = frozenset(("*^", "*v", "*x", "*+", "*-"))
_OPENS_HEADER = re.compile(r"!!!(COM|OTL|OPR|OMV|OMD)")
_WIDE_GAP = re.compile(r"\s{2,}|\t")


def pieces_of(text: str, context: Context) -> Iterator[Piece]:
    piece = Piece()
    spines: tuple[Spine, ...] = ()
    between: list[Record] = []  # the comments outside any piece
    has_tabs = True
    for number, whole in enumerate(text.split("\n"), 1):
        line = whole.strip()
        if not line:
            continue
        if line.startswith("!!") and not line.startswith("!!\t!"):
            (piece.records if spines else between).append(Record(number, whole, "!!", [line], ()))
            continue
        if not spines:
            if not line.startswith("**"):
                context.skip("text outside the spines", (Record(number, whole, "", [line], ()), 0))
                continue
            if piece.tracks:
                cut = _next_header(between)
                yield _finished(piece, between[:cut])
                between = between[cut:]
            names = line.split()
            context.check("voices", len(names), (Record(number, whole, "*", names, ()), 0))
            piece, between, has_tabs = Piece(between, [Track("") for _ in names]), [], "\t" in line or len(names) == 1
            spines = tuple(_new_layer(track, set()) for track in piece.tracks)
        record = Record(
            number, whole, line[0] if line[0] in "*!=" else "", _fields(line, len(spines), has_tabs), spines
        )
        if len(record.fields) != len(spines):
            _refuse_width(record, context)
            continue
        piece.records.append(record)
        if record.kind == "*":
            spines = _followed(record, piece, context)
    if spines:
        context.warn(SYNTAX, "the spines do not end with `*-`; the file may be cut short", (piece.records[-1], 0))
    if piece.tracks:
        yield _finished(piece, between)


def _fields(line: str, count: int, has_tabs: bool) -> list[str]:
    fields = line.split("\t")
    if len(fields) != count or " " in line:
        fields = [field for each in fields if (field := each.strip())]
    if len(fields) != count and not (has_tabs and "\t" in line):
        # Tabs become spaces in mail and on web pages. One space also divides a chord, so it is trusted last.
        fields = _WIDE_GAP.split(line)
        if len(fields) != count and not has_tabs:
            fields = line.split()
    return fields


def _refuse_width(record: Record, context: Context) -> None:
    found, wanted = len(record.fields), len(record.spines)
    if record.kind == "!":
        context.skip("a comment that does not have a field for each spine", (record, 0))
    else:
        message = f"this line has {found} field{'s' * (found != 1)} for {wanted} spine{'s' * (wanted != 1)}"
        context.fail(
            SYNTAX, f"{message}; a tab divides fields, and `.` fills an empty one", (record, min(found, wanted))
        )


def _next_header(comments: list[Record]) -> int:
    """Where the comments after one piece give way to those before the next."""
    texts = [record.fields[0] for record in comments]
    segments = (index for index, text in enumerate(texts) if text.startswith("!!!!SEGMENT"))
    headers = (index for index, text in enumerate(texts) if _OPENS_HEADER.match(text))
    return next(segments, next(headers, len(texts)))


def _finished(piece: Piece, trailing: list[Record]) -> Piece:
    piece.records += trailing
    piece.universal = [record for record in piece.records if record.fields[0].startswith("!!!!")]
    owner = next((track for track in piece.tracks if track.kind == "kern"), None)
    verses = 0
    for track in piece.tracks:
        if track.kind == "kern":
            verses = verses if track is owner else 0
            owner = track
        else:
            track.owner = owner
            if track.kind in ("text", "silbe", "lyrics"):
                track.verse = verses = verses + 1
    return piece


def _new_layer(track: Track, in_use: set[Spine]) -> Spine:
    spine = next((layer for layer in track.layers if layer not in in_use), None)
    if spine is None:
        track.layers.append(spine := Spine(track))
    in_use.add(spine)
    return spine


def _new_track(piece: Piece, after: Track, record: Record, context: Context) -> Spine:
    context.check("voices", len(piece.tracks) + 1, (record, 0))
    track = Track("")
    piece.tracks.insert(piece.tracks.index(after) + 1, track)
    return _new_layer(track, set())


def _followed(record: Record, piece: Piece, context: Context) -> tuple[Spine, ...]:
    """The spines after a line of interpretations."""
    spines = list(record.spines)
    for index, field in enumerate(record.fields):
        if not field.startswith("*"):
            context.fail(SYNTAX, "every field of a line of interpretations starts with `*`", (record, index))
        if field.startswith("**"):
            if spines[index].track.kind:
                spines[index] = _new_track(piece, spines[index].track, record, context)
            spines[index].track.kind = field[2:] or "?"
        elif not spines[index].track.kind:
            context.fail(SYNTAX, "a new spine starts with its kind, such as `**kern`", (record, index))
    if PATH_SIGNS.isdisjoint(record.fields):
        return tuple(spines)
    swapped = [index for index, field in enumerate(record.fields) if field == "*x"]
    if len(swapped) % 2:
        context.fail(SYNTAX, "`*x` needs a second spine to change places with", (record, swapped[-1]))
    for one, other in zip(swapped[::2], swapped[1::2], strict=True):
        spines[one], spines[other] = spines[other], spines[one]
    context.check("voices", len(spines) + record.fields.count("*^") + record.fields.count("*+"), (record, 0))
    in_use = set(spines)
    following: list[Spine] = []
    for field, group in groupby(range(len(spines)), key=record.fields.__getitem__):
        indexes = list(group)
        if field == "*v":
            following.append(_joined([spines[index] for index in indexes], record, indexes[0], context))
        elif field != "*-":
            for spine in (spines[index] for index in indexes):
                following.append(spine)
                if field == "*^":
                    following.append(_new_layer(spine.track, in_use))
                    record.restarted += ((following[-1], ()),)
                elif field == "*+":
                    following.append(_new_track(piece, spine.track, record, context))
    return tuple(following)


def _joined(spines: list[Spine], record: Record, index: int, context: Context) -> Spine:
    track = spines[0].track
    if len(spines) == 1:
        context.warn(SYNTAX, "`*v` has no neighbour to join; the spine goes on", (record, index))
    if any(spine.track.kind != track.kind for spine in spines):
        context.fail(SYNTAX, "spines of different kinds cannot join", (record, index))
    kept = min((spine for spine in spines if spine.track is track), key=track.layers.index)
    record.restarted += ((kept, tuple(spine for spine in spines if spine is not kept)),)
    return kept
