"""Reads MusicXML 1.0 to 4.0: partwise or timewise, plain or zipped. docs/formats/musicxml.md gives its rules."""

from operator import attrgetter

from cnconvert.diagnostics import Log, Place
from cnconvert.model import Movement, Score, Transposition
from cnconvert.options import Options
from cnconvert.readers.builder import MovementBuilder, Reporter, build_score
from cnconvert.readers.builder.voices import host_graces
from cnconvert.readers.musicxml.audit import audit
from cnconvert.readers.musicxml.barlines import split_at_inner_repeats
from cnconvert.readers.musicxml.clock import Timebase
from cnconvert.readers.musicxml.credits import read_credits
from cnconvert.readers.musicxml.document import open_document
from cnconvert.readers.musicxml.drafts import GridDraft, PartDraft
from cnconvert.readers.musicxml.figures import settle_figures
from cnconvert.readers.musicxml.fragments import Fragments
from cnconvert.readers.musicxml.grid import Column, read_bars, settle_bars
from cnconvert.readers.musicxml.header import read_groups, read_metadata, read_part, writes_small_notes_as_cues
from cnconvert.readers.musicxml.instruments import settle_instruments
from cnconvert.readers.musicxml.ties import close_gaps, undo_lone_ties
from cnconvert.readers.musicxml.twins import merge_twins
from cnconvert.readers.musicxml.values import Element
from cnconvert.source import Source

_DIRECTION_GRID = 4  # to a quarter


def read(source: Source, options: Options, log: Log) -> Score:
    limits = options.limits
    document = open_document(source, limits, log)
    root, fragments, _, runs = document
    identities, columns = _partwise(root) if root.tag == "score-partwise" else _timewise(root)
    limits.check("voices", len(identities), log)
    limits.check("bars", len(columns), log)
    reporter: Reporter[Place] = Reporter("musicxml", limits, log)
    timebase = Timebase((root, fragments), limits, log)
    builder = MovementBuilder(reporter, timebase.resolution)
    builder.direction_grid = _DIRECTION_GRID
    grid = GridDraft(timebase, builder, reporter, builder.bars)
    grid.cues_are_only_small = writes_small_notes_as_cues(root)
    entries = {entry.get("id"): entry for entry in root.iterfind("part-list/score-part")}
    if identities == [None] and len(entries) == 1:
        identities = list(entries)
    drafts = [read_part(entries.get(identity), grid) for identity in identities]
    if columns:
        read_bars(grid, drafts, columns, Fragments(fragments, runs))
        _settle(grid, drafts)
    movement, metadata = builder.movement, read_metadata(root)
    movement.groups = read_groups(root, {identity: index for index, identity in enumerate(identities)})
    movement.credits = read_credits(root, metadata)
    if any(shift.semitones % 12 for draft in drafts for shift in draft.for_part):
        _transpose_for_parts(movement, drafts)
    movement = builder.finish()
    audit(document, {identity: draft.part.name for identity, draft in zip(identities, drafts, strict=True)}, log)
    return build_score([movement], metadata, reporter)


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
        _settle_part(draft)
    if grid.inner_repeats:
        split_at_inner_repeats(grid)


def _settle_part(draft: PartDraft) -> None:
    for event in draft.small:
        if all(note.small for note in event.notes):
            event.cue = True
            for note in event.notes:
                note.small = False
    merge_twins(draft)
    draft.builder.ties_must_meet = True  # nothing but their meeting says which start a stop belongs to
    close_gaps(draft)
    undo_lone_ties(draft)
    _host_lone_graces(draft)
    settle_instruments(draft)
    if draft.figures:
        settle_figures(draft)


def _host_lone_graces(draft: PartDraft) -> None:
    """Grace notes with no note of their voice beside them stay in their own bar."""
    voices, bars = draft.builder.events, draft.grid.bars
    for voice in {voice for voice, _, _ in draft.hostless}:
        voices[voice].sort(key=attrgetter("onset"))
    for voice, index, graces in draft.hostless:
        host_graces(voices[voice], graces, bars[min(index, len(bars) - 1)])


def _transpose_for_parts(movement: Movement, drafts: list[PartDraft]) -> None:
    """The signatures of such a score are not transposed."""
    directions = (direction for part in movement.parts for direction in part.directions)
    movement.concert_pitch = not any(isinstance(one, Transposition) and one.semitones % 12 for one in directions)
    for draft in drafts:
        if draft.for_part:
            draft.builder.keys_are_sounding = movement.concert_pitch
            draft.part.directions += [shift for shift in draft.for_part if shift.staff < draft.part.staves]
