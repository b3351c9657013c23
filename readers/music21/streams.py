"""From a music21 stream of any kind to a score. The stream is left as it was."""

from collections import defaultdict
from typing import Any

from cnconvert.diagnostics import Log
from cnconvert.limits import Limits
from cnconvert.model import GroupSymbol, Metadata, Movement, PartGroup, Score, Transposition
from cnconvert.readers.builder import MovementBuilder, Reporter
from cnconvert.readers.music21.grid import lay_bars, mark_form, things
from cnconvert.readers.music21.parts import PartReader
from cnconvert.readers.music21.timeline import Staff, flatten

_SYMBOLS = {symbol.value: symbol for symbol in GroupSymbol} | {"square": GroupSymbol.BRACKET}
_FIELDS = {name: name for name in ("composer", "lyricist", "arranger", "performer")} | {
    "title": "title",
    "alternativeTitle": "subtitle",
    "parentTitle": "work",
    "copyright": "rights",
}
_NOT_THE_WORKS = frozenset({"software", "number", "filePath", "fileFormat", "fileNumber", "corpusFilePath"})
_PLACEHOLDERS = frozenset({"Music21", "Music21 Fragment"})
_FILE_NAMES = (".xml", ".mxl", ".musicxml")


def score_from_stream(stream: Any, limits: Limits, log: Log) -> Score:
    """Each score of an Opus is a movement."""
    is_opus = "Opus" in stream.classSet
    pieces = list(stream.scores) if is_opus else [stream]
    movements = [_movement(piece, limits, log) for piece in pieces]
    whole = _metadata(stream) if is_opus else Metadata()
    # What a lone movement says of itself, it says of the score.
    if len(movements) == 1 and whole == Metadata():
        whole, movements[0].metadata = movements[0].metadata, whole
    return Score(movements, whole)


def _movement(stream: Any, limits: Limits, log: Log) -> Movement:
    resolution, staves = flatten(_staff_streams(stream), limits, log)
    shifts = [_transpositions(staff) for staff in staves]
    spanners = _spanners(stream, staves)
    if any(shifts) or any("Ottava" in spanner.classSet and spanner.transposing for spanner in spanners):
        stream = stream.toSoundingPitch()
        resolution, staves = flatten(_staff_streams(stream), limits, log)
        spanners = _spanners(stream, staves)
    limits.check("voices", len(staves), log)
    builder = MovementBuilder(Reporter("music21", limits, log), resolution)
    builder.bars += lay_bars(staves, resolution, limits, log)
    builder.movement.metadata = _metadata(stream)
    if not builder.bars:
        return builder.movement
    mark_form(builder, staves, spanners)
    members = _parts(staves, spanners)
    for indexes, part_spanners in zip(members, _by_part(spanners, staves, members), strict=True):
        reader = PartReader(builder, [staves[index] for index in indexes])
        reader.builder.part.directions += shifts[indexes[0]]
        reader.read(part_spanners)
    builder.movement.groups = _groups(spanners, staves, members)
    return builder.finish()


def _staff_streams(stream: Any) -> list[Any]:
    return [thing for thing in stream.elements if "Part" in thing.classSet] or [stream]


def _spanners(stream: Any, staves: list[Staff]) -> list[Any]:
    objects = [*stream.elements, *(item.thing for staff in staves for item in staff.items)]
    return list({id(thing): thing for thing in objects if "Spanner" in thing.classSet}.values())


def _transpositions(staff: Staff) -> list[Transposition]:
    """Of a staff that music21 holds at written pitch."""
    if staff.stream.atSoundingPitch is not False:
        return []
    found = []
    last = (0, 0)
    for item in things([staff], "Instrument"):
        interval = item.thing.transposition
        semitones = round(interval.semitones) if interval else 0
        shift = (semitones, 7 * semitones - 12 * interval.generic.staffDistance if interval else 0)
        if shift != last:
            found.append(Transposition(item.onset, 0, *shift))
            last = shift
    return found


def _grouped(group: Any, staves: list[Staff]) -> list[int]:
    streams = {id(stream) for stream in group.getSpannedElements()}
    return [index for index, staff in enumerate(staves) if id(staff.stream) in streams]


def _parts(staves: list[Staff], spanners: list[Any]) -> list[list[int]]:
    """The staves of each part. PartStaffs in a group of their own are one part."""
    groups = [_grouped(spanner, staves) for spanner in spanners if "StaffGroup" in spanner.classSet]
    tops: dict[int, int] = {}
    for group in sorted(groups, key=len):
        if all("PartStaff" in staves[index].stream.classSet and index not in tops for index in group):
            tops |= dict.fromkeys(group, group[0])
    members = defaultdict(list)
    for index in range(len(staves)):
        members[tops.get(index, index)].append(index)
    return list(members.values())


def _by_part(spanners: list[Any], staves: list[Staff], members: list[list[int]]) -> list[list[Any]]:
    """Each spanner of notes, under the part of its first."""
    parts = {id(item.thing): part for part, own in enumerate(members) for index in own for item in staves[index].items}
    found: list[list[Any]] = [[] for _ in members]
    for spanner in spanners:
        if len(spanner) and id(spanner.getFirst()) in parts:
            found[parts[id(spanner.getFirst())]].append(spanner)
    return found


def _groups(spanners: list[Any], staves: list[Staff], members: list[list[int]]) -> list[PartGroup]:
    part_of = {index: part for part, own in enumerate(members) for index in own}
    groups = []
    for spanner in spanners:
        if "StaffGroup" in spanner.classSet:
            parts = {part_of[index] for index in _grouped(spanner, staves)}
            symbol = _SYMBOLS.get(spanner.symbol, GroupSymbol.NONE)
            if len(parts) > 1:
                groups.append(PartGroup(min(parts), max(parts), symbol, spanner.name or ""))
    return groups


def _metadata(stream: Any) -> Metadata:
    metadata = Metadata()
    for name, value in stream.metadata.all() if stream.metadata else ():
        text = str(value).strip()
        if name in _NOT_THE_WORKS or text in _PLACEHOLDERS or not text:
            continue
        if name in _FIELDS:
            setattr(metadata, _FIELDS[name], "\n".join(filter(None, (getattr(metadata, _FIELDS[name]), text))))
        elif name != "movementName":
            metadata.other += ((name, text),)
    # music21 names a movement after its file when the file gives no name.
    own = (stream.metadata.movementName or "").strip() if stream.metadata else ""
    if own and own != metadata.title and own not in _PLACEHOLDERS and not own.lower().endswith(_FILE_NAMES):
        metadata.work, metadata.title = metadata.work or metadata.title, own
    return metadata
