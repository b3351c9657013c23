"""Reads MusicXML 1.0 to 4.0: partwise or timewise, plain or zipped. docs/musicxml-reading.md gives its rules."""

from cnconvert.diagnostics import Log
from cnconvert.model import Movement, Score, Transposition
from cnconvert.options import Options
from cnconvert.readers.musicxml.audit import audit
from cnconvert.readers.musicxml.barlines import split_at_inner_repeats
from cnconvert.readers.musicxml.clock import Timebase
from cnconvert.readers.musicxml.credits import read_credits
from cnconvert.readers.musicxml.document import open_document
from cnconvert.readers.musicxml.drafts import GridDraft, PartDraft
from cnconvert.readers.musicxml.figures import settle_figures
from cnconvert.readers.musicxml.fragments import Fragments
from cnconvert.readers.musicxml.grid import Column, read_bars, settle_bars
from cnconvert.readers.musicxml.header import read_groups, read_metadata, read_part
from cnconvert.readers.musicxml.instruments import settle_instruments
from cnconvert.readers.musicxml.keys import settle_keys
from cnconvert.readers.musicxml.ordering import order_directions
from cnconvert.readers.musicxml.resolution import coarsen_resolution
from cnconvert.readers.musicxml.shorthands import fill_repeats
from cnconvert.readers.musicxml.spans import settle_spans, settle_ties
from cnconvert.readers.musicxml.twins import merge_twin_directions, merge_twins
from cnconvert.readers.musicxml.values import Element
from cnconvert.readers.musicxml.voices import build_voices, cut_overhangs
from cnconvert.source import Source


def read(source: Source, options: Options, log: Log) -> Score:
    limits = options.limits
    document = open_document(source, limits, log)
    root, fragments, _, runs = document
    identities, columns = _partwise(root) if root.tag == "score-partwise" else _timewise(root)
    limits.check("voices", len(identities), log)
    limits.check("bars", len(columns), log)
    grid = GridDraft(Timebase((root, fragments), limits, log), limits, log)
    entries = {entry.get("id"): entry for entry in root.iterfind("part-list/score-part")}
    if identities == [None] and len(entries) == 1:
        identities = list(entries)
    drafts = [read_part(entries.get(identity), grid) for identity in identities]
    if columns:
        read_bars(grid, drafts, columns, Fragments(fragments, runs))
        _settle(grid, drafts)
    groups = read_groups(root, {identity: index for index, identity in enumerate(identities)})
    movement = Movement(grid.timebase.resolution, grid.bars, [draft.part for draft in drafts], groups)
    metadata = read_metadata(root)
    movement.credits = read_credits(root, metadata)
    if any(each.semitones % 12 for draft in drafts for each in draft.for_part):
        _transpose_for_parts(movement, drafts)
    for part in movement.parts:
        order_directions(part, movement.end)
    coarsen_resolution(movement)
    audit(document, {identity: draft.part.name for identity, draft in zip(identities, drafts, strict=True)}, log)
    return Score([movement], metadata)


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
    split_at_inner_repeats(grid)
    for draft in drafts:
        if draft.overhangs or grid.inner_repeats:
            cut_overhangs(draft)
        fill_repeats(draft)
    settle_keys(drafts, grid.bars)


def _settle_part(draft: PartDraft) -> None:
    for event in draft.small:
        if all(note.small for note in event.notes):
            event.cue = True
            for note in event.notes:
                note.small = False
    merge_twins(draft)
    tied_graces = settle_ties(draft)
    build_voices(draft)
    settle_spans(draft, tied_graces)
    settle_instruments(draft)
    if draft.figures:
        settle_figures(draft)
    if draft.part.tab_twin:
        merge_twin_directions(draft)


def _transpose_for_parts(movement: Movement, drafts: list[PartDraft]) -> None:
    """After the keys are settled, since the score's signatures are not transposed."""
    said = (found for part in movement.parts for found in part.directions if isinstance(found, Transposition))
    movement.concert_pitch = not any(found.semitones % 12 for found in said)
    for draft in drafts:
        ticks = {each.onset for each in draft.for_part}
        others = (
            each for each in draft.part.directions if not (isinstance(each, Transposition) and each.onset in ticks)
        )
        draft.part.directions = [*(each for each in draft.for_part if each.staff < draft.part.staves), *others]
