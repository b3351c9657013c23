"""Reads MusicXML 1.0 to 4.0: partwise or timewise, plain or zipped. docs/musicxml-reading.md gives its rules."""

from fractions import Fraction
from operator import attrgetter

from cnconvert.diagnostics import Log
from cnconvert.model import ClefChange, Direction, Line, Movement, Part, Score, Transposition
from cnconvert.options import Options
from cnconvert.readers.musicxml.clock import Timebase
from cnconvert.readers.musicxml.document import open_document
from cnconvert.readers.musicxml.drafts import GridDraft, PartDraft
from cnconvert.readers.musicxml.grid import Column, read_bars, settle_bars
from cnconvert.readers.musicxml.header import read_groups, read_metadata, read_part
from cnconvert.readers.musicxml.keys import settle_keys
from cnconvert.readers.musicxml.notes import Fragments
from cnconvert.readers.musicxml.resolution import coarsen_resolution
from cnconvert.readers.musicxml.spans import settle_spans, settle_ties
from cnconvert.readers.musicxml.values import Element
from cnconvert.readers.musicxml.voices import build_voices, cut_overhangs
from cnconvert.source import Source


def read(source: Source, options: Options, log: Log) -> Score:
    limits = options.limits
    root, fragments = open_document(source, limits, log)
    identities, columns = _partwise(root) if root.tag == "score-partwise" else _timewise(root)
    limits.check("voices", len(identities), log)
    limits.check("bars", len(columns), log)
    grid = GridDraft(Timebase((root, fragments), limits, log), limits, log)
    entries = {entry.get("id"): entry for entry in root.iterfind("part-list/score-part")}
    if identities == [None] and len(entries) == 1:
        identities = list(entries)
    drafts = []
    for identity in identities:
        part, drums = read_part(entries.get(identity))
        drafts.append(PartDraft(part, grid, grid.clock(Fraction(1)), drums))
    if columns:
        read_bars(grid, drafts, columns, Fragments(fragments))
        _settle(grid, drafts)
    groups = read_groups(root, {identity: index for index, identity in enumerate(identities)})
    movement = Movement(grid.timebase.resolution, grid.bars, [draft.part for draft in drafts], groups)
    coarsen_resolution(movement)
    return Score([movement], read_metadata(root))


def _partwise(root: Element) -> tuple[list[str | None], list[Column]]:
    """The id of each part, and the measures of all parts side by side."""
    parts = root.findall("part")
    columns: list[Column] = []
    for index, part in enumerate(parts):
        for position, measure in enumerate(part.iterchildren("measure")):
            if position == len(columns):
                columns.append((measure, []))
            columns[position][1].append((index, measure))
    return [part.get("id") for part in parts], columns


def _timewise(root: Element) -> tuple[list[str | None], list[Column]]:
    indexes: dict[str | None, int] = {}
    columns = [
        (measure, [(indexes.setdefault(part.get("id"), len(indexes)), part) for part in measure.iterchildren("part")])
        for measure in root.iterchildren("measure")
    ]
    return list(indexes), columns


def _settle(grid: GridDraft, drafts: list[PartDraft]) -> None:
    settle_bars(grid)
    for draft in drafts:
        tied_graces = settle_ties(draft)
        build_voices(draft)
        settle_spans(draft, tied_graces)
        if draft.overhangs:
            cut_overhangs(draft)
    settle_keys(drafts, grid.bars)
    for draft in drafts:
        _order_directions(draft.part, grid.bars[-1].end)


def _order_directions(part: Part, end: int) -> None:
    """Sorts them, brings them inside the movement, and drops clefs and transpositions that change nothing."""
    part.directions.sort(key=attrgetter("onset"))
    kept: list[Direction] = []
    in_force: dict[int | None, object] = {None: (0, 0)}
    for direction in part.directions:
        if direction.onset > end:
            direction.onset = end
        if isinstance(direction, Line):
            direction.end = min(direction.end, end)
        elif isinstance(direction, ClefChange):
            if in_force.get(direction.staff) == direction.clef:
                continue
            in_force[direction.staff] = direction.clef
        elif isinstance(direction, Transposition):
            if in_force[None] == (direction.semitones, direction.fifths):
                continue
            in_force[None] = (direction.semitones, direction.fifths)
        kept.append(direction)
    part.directions = kept
