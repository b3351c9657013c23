"""Reads a piece's records in order, and puts together its movement."""

from functools import cached_property

from cnconvert.model import Event, Movement
from cnconvert.readers.builder import MovementBuilder
from cnconvert.readers.kern.bars import lay_bars
from cnconvert.readers.kern.comments import read_comment, read_tempo_words
from cnconvert.readers.kern.companions import KINDS, end_hairpin, read_companion
from cnconvert.readers.kern.context import SYNTAX, Context, Piece, Record, Spine, Track
from cnconvert.readers.kern.draft import Draft
from cnconvert.readers.kern.form import read_form
from cnconvert.readers.kern.interpretations import read_interpretations
from cnconvert.readers.kern.notes import add_event, settle_graces
from cnconvert.readers.kern.parts import add_part, drop_usual_neighbours, staves_by_part
from cnconvert.readers.kern.recip import add_lengths
from cnconvert.readers.kern.references import metadata_of, references, signifiers_of
from cnconvert.readers.kern.timing import Timing, time_records
from cnconvert.readers.typed_bars import quoted


def movement_of(piece: Piece, context: Context) -> Movement:
    first = next(record for record in piece.records if record.spines)
    if any(track.kind == "recip" for track in piece.tracks):
        add_lengths(piece.records, context)
    timing = time_records(piece.records, signifiers_of(piece.records), context)
    draft = Draft(context, timing.resolution, timing.end)
    _Reader(piece, timing, draft).read()
    parts = staves_by_part(piece.tracks)
    builder = MovementBuilder(context, timing.resolution)
    builder.bars += lay_bars(draft, [track for staves in parts for staff in staves for track in staff], first)
    if builder.bars:
        read_form(builder, draft)
    else:
        context.warn("kern-empty", "this piece has no notes or rests", (first, 0))
    for time, tempo in draft.tempos:
        builder.add_tempo(time, tempo)
    companions = [track for track in piece.tracks if track.owner]
    for staves in parts:
        add_part(builder, staves, companions, context)
    if draft.is_written_out and not draft.expansion:
        for part, words in (sign.words for sign in builder.signs if sign.words):
            part.directions.append(words)
        builder.signs.clear()
    universal = set(piece.universal)
    builder.movement.metadata = metadata_of((record for record in piece.records if record not in universal), context)
    movement = builder.finish()
    drop_usual_neighbours(movement)
    return movement


class _Reader:
    def __init__(self, piece: Piece, timing: Timing, draft: Draft) -> None:
        self._piece, self._timing, self._draft, self._context = piece, timing, draft, draft.context
        self._top = next(track for track in reversed(piece.tracks) if track.kind == "kern")
        self._has_companions = any(track.owner for track in piece.tracks)
        self._wordings: dict[Spine, str] = {}

    def read(self) -> None:
        for record in self._piece.records:
            if not record.kind:
                self._read_data(record)
            elif record.kind == "=":
                self._read_barline(record)
            elif record.kind == "*":
                self._read_interpretations(record)
            elif record.kind == "!":
                for index, spine in enumerate(record.spines):
                    if wording := read_comment(record, index, spine.track, self._draft):
                        self._wordings[spine] = wording
            elif not record.fields[0].startswith("!!!") or ":" not in record.fields[0]:
                read_comment(record, 0, self._top, self._draft)
            else:
                for key, text, _ in references([record]):
                    if key == "OMD" and text:
                        time = record.time if record.time < self._timing.end or self._is_inside(record) else 0
                        read_tempo_words(text, time, self._draft)
        for track in self._piece.tracks:
            self._finish(track)

    def _is_inside(self, record: Record) -> bool:
        """Records about the whole piece may also follow it."""
        return record.number < self._last_line

    @cached_property
    def _last_line(self) -> int:
        return next(record.number for record in reversed(self._piece.records) if record.spines)

    def _read_data(self, record: Record) -> None:
        context, resolution = self._context, self._timing.resolution
        events: dict[Track | None, list[Event]] = {}
        for struck in self._timing.struck.pop(record, ()):
            event = add_event(record, struck, resolution, context)
            if event and self._has_companions:
                events.setdefault(record.spines[struck[0]].track, []).append(event)
        if self._has_companions:
            for index, spine in enumerate(record.spines):
                if spine.track.owner and record.fields[index] != ".":
                    wording = self._wordings.pop(spine, "")
                    read_companion(record, index, events.get(spine.track.owner, []), wording, context)

    def _read_barline(self, record: Record) -> None:
        texts = []
        for index, (text, spine) in enumerate(zip(record.fields, record.spines, strict=True)):
            if spine.track.kind == "kern":
                if not text.startswith(("=", ".")):
                    self._context.fail(
                        SYNTAX, "a bar line has to cross every spine, on a line of its own", (record, index)
                    )
                settle_graces(spine, record.time)
                texts.append(text)
        self._draft.barlines += [(record, text) for text in dict.fromkeys(texts) if text.startswith("=")]

    def _read_interpretations(self, record: Record) -> None:
        read_interpretations(record, self._draft)
        for index, text in enumerate(record.fields):
            if text.startswith("**") and text[2:] not in KINDS:
                self._context.skip(f"the spine {quoted(text)}", (record, index))
        for kept, ended in record.restarted:
            for spine in ended:
                settle_graces(spine, record.time)
                kept.graces += spine.graces
                spine.graces, spine.visiting = [], ""

    def _finish(self, track: Track) -> None:
        end_hairpin(track)
        for spine in track.layers:
            settle_graces(spine)
            if spine.graces:
                spine.voices.append(spine.graces)
