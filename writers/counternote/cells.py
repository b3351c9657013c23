"""Turns one voice's bar into cells for the columns."""

from dataclasses import dataclass

from cnconvert.model import Event
from cnconvert.model.events import is_plain_rest
from cnconvert.notations.counternote.dialects import BREATH, TIE
from cnconvert.notations.counternote.holds import HOLDS, holds_for
from cnconvert.writers.columns import Cell
from cnconvert.writers.counternote.arts import SoundWriter, Written
from cnconvert.writers.counternote.chants import SILENT, takes_syllable
from cnconvert.writers.counternote.directions import Extras
from cnconvert.writers.counternote.rhythm import Frame, Piece
from cnconvert.writers.counternote.written import Trimmings


@dataclass(slots=True)
class SoundCell(Cell):
    piece: Piece | None = None
    event: Event | None = None
    # These are yet to be placed, in `lead` or above the voice.
    tweaks: tuple[str, ...] = ()
    directions: list[tuple[int, str]] | None = None


def sound_cells(
    events: list[Event],
    pieces: tuple[Piece, ...],
    writer: SoundWriter,
    extras: dict[int, Extras],
    tuplets: dict[int, list[str]],
) -> list[SoundCell]:
    cells: list[SoundCell] = []
    must_part: list[int] = []
    words = writer.scene.namer.words
    is_usual = writer.is_usual
    for piece in pieces:
        event = events[piece.event]
        notes = event.notes
        extra = extras.get(id(event)) if extras else None
        word: str | None
        if not piece.is_first:
            word = _held(event, extra)
        elif id(event) in writer.dressed or not is_usual:
            word = writer.simple_word(event)
        elif not notes:
            word = BREATH
        elif notes[0].tie_stop:
            word = TIE
        else:  # as `simple_word` has it; most sounds come this way, so they are spared the call
            word = words[(notes[0].pitch,) if len(notes) == 1 else tuple([note.pitch for note in notes])]
        if piece.is_hold:
            cells.append(
                SoundCell(piece.offset, piece.after, "", "}}" if extra and extra.pedal_up else "", piece=piece)
            )
            continue
        cell = SoundCell(
            piece.offset, word or "", piece.before, piece.after, piece.glued, piece.loose, 0, False, piece, event
        )
        cells.append(cell)
        if extra or tuplets or not word:
            is_last = len(cells) == len(pieces) or pieces[len(cells)].event != piece.event
            trimmings = _any_trimmings(cell, event, piece, writer, extra, tuplets.get(piece.offset), is_last)
        elif (event.marks or event.slurs_opened or event.slurs_closed) and piece.is_first:
            trimmings = _usual_trimmings(event, piece, writer)
        else:
            continue
        cell.lead, cell.tail, cell.loose_tail, cell.tweaks, is_parted = trimmings
        if is_parted:
            must_part.append(len(cells) - 1)
    for index in must_part:
        come_apart(cells, index)
    return cells


def come_apart(cells: list[SoundCell], index: int) -> None:
    """If the cell is one of a duplet, writes that as two plain notes."""
    second = index if cells[index].glued else index + 1
    if second < len(cells) and cells[second].glued and cells[second].loose_tail is not None:
        before, cell = cells[second - 1], cells[second]
        before.tail = before.loose_tail or before.tail
        cell.tail, cell.glued = cell.loose_tail or "", False


def _held(event: Event, extra: Extras | None) -> str:
    return BREATH if is_plain_rest(event) and not (extra and extra.word) else TIE


def _any_trimmings(
    cell: SoundCell,
    event: Event,
    piece: Piece,
    writer: SoundWriter,
    extra: Extras | None,
    tuplet: list[str] | None,
    is_last: bool,
) -> Trimmings:
    """Also gives the cell its directions, and its word if it has no simple one. `is_last` is of the event's pieces."""
    is_marked = piece.is_first and (event.marks or event.slurs_opened or event.slurs_closed)
    if extra and piece.is_first:
        cell.directions = extra.directions
    if cell.word and not tuplet and not (extra and (extra.pedal_down or extra.pedal_up or extra.word or extra.tweaks)):
        return (
            _usual_trimmings(event, piece, writer) if is_marked else (cell.lead, cell.tail, cell.loose_tail, (), False)
        )
    is_bare = cell.word and not is_marked
    written = Written(cell.word, [*(tuplet or ())]) if is_bare else writer.write(event, piece, tuplet)
    if extra:
        _add_extras(written, extra, piece.is_first, is_last)
    cell.word = written.word
    return _trimmings(written, piece)


def _add_extras(written: Written, extra: Extras, is_first: bool, is_last: bool) -> None:
    if is_first:
        written.word = extra.word or written.word
        written.tweaks[:0] = extra.tweaks
        written.lead = "{{" * extra.pedal_down + written.lead
    if is_last and extra.pedal_up:
        written.closers += "}}"


def _usual_trimmings(event: Event, piece: Piece, writer: SoundWriter) -> Trimmings:
    """For an event that has a `simple_word`. Few differ in what stands round it, so each is written once."""
    opened, closed = len(event.slurs_opened), len(event.slurs_closed)
    key = (event.marks, opened, closed, piece.before, piece.after, piece.slots, piece.glued, piece.loose)
    known = writer.scene.trimmings
    return known.get(key) or known.setdefault(key, _trimmings(writer.write(event, piece), piece))


def _trimmings(written: Written, piece: Piece) -> Trimmings:
    ending = written.after_holds + written.closers
    loose = None if piece.loose is None else written.arts + piece.loose + ending
    if piece.slots or (piece.loose and piece.after != piece.loose):
        tail = written.arts + written.closers + piece.after
    else:
        tail = written.arts + (written.holds or piece.after) + ending
    # A duplet comes apart for a sign that needs a hold of its own, or for a grace note's tweak between its sounds.
    is_parted = loose is not None and (written.is_plain or (piece.glued and "#" in written.lead))
    return piece.before + written.lead, tail, loose, tuple(written.tweaks), is_parted


def padding_cells(frame: Frame) -> list[SoundCell]:
    """The holds that stand for what a pickup lacks."""
    cells, onset = [], -frame.missing * frame.resolution
    for hold in holds_for(frame.missing) if frame.may_be_padded else "":
        cells.append(SoundCell(onset, hold))
        onset += HOLDS[hold] * frame.resolution
    return cells


def bracket_ties(cells: list[SoundCell]) -> None:
    """Where `aa` after a nested cut would widen that cut, a tie there is a cut of its own: `[aa]`."""
    after_cut = False
    for cell in cells:
        piece = cell.piece
        if piece and after_cut and cell.glued and cell.word == TIE and not piece.before:
            cell.lead = "[" + cell.lead
            cell.tail = cell.tail.removesuffix(piece.after) + "]" + piece.after
        else:
            after_cut = bool(piece and "]" in piece.after)


def tie_over(cells: list[SoundCell], sign: str, fills_bar: bool) -> None:
    """Marks the last sound as going on in the next bar; a plain note that ends a full bar needs no holds then."""
    last = cells[-1]
    piece = last.piece
    if fills_bar and piece and not piece.glued and not piece.is_hold and last.tail == piece.after:
        last.tail = ""
    last.tail += sign
    if last.loose_tail is not None:
        last.loose_tail += sign


def chant_cells(cells: list[SoundCell], syllables: dict[int, dict[int, str]]) -> dict[int, list[SoundCell]]:
    """By verse, a cell under each sound that the chant counts. Sung graces hang to the left of their note."""
    counted = []  # each cell, with the texts of its own sound and of its graces
    sung_verses: set[int] = set()
    for cell in cells:
        event = cell.event
        if not (event and cell.piece and cell.piece.is_first):
            continue
        graces = []
        for grace in event.graces + event.after_graces:
            if texts := syllables.get(id(grace)):
                graces.append(texts)
                sung_verses.update(texts)
        if texts := syllables.get(id(event)):
            sung_verses.update(texts)
            counted.append((cell, texts, graces))
        elif takes_syllable(event):
            counted.append((cell, {}, graces))
        elif graces:
            counted.append((cell, graces.pop(), graces))
    return {
        verse: [
            SoundCell(
                cell.onset, own.get(verse, SILENT), _sung_graces(graces, verse) if graces else "", floats=cell.glued
            )
            for cell, own, graces in counted
        ]
        for verse in sorted(sung_verses)
    }


def _sung_graces(graces: list[dict[int, str]], verse: int) -> str:
    return "".join(f"{texts.get(verse, SILENT)} " for texts in graces)
