"""Turns one voice's bar into cells for the columns."""

from dataclasses import dataclass

from cnconvert.model import Event
from cnconvert.model.events import is_plain_rest
from cnconvert.notations.counternote.dialects import BREATH, TIE
from cnconvert.notations.counternote.holds import HOLDS, holds_for
from cnconvert.notations.counternote.tweaks import tweak_text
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


def sound_cells(
    events: list[Event],
    pieces: tuple[Piece, ...],
    writer: SoundWriter,
    extras: dict[int, Extras],
    tuplets: dict[int, list[str]],
) -> list[SoundCell]:
    cells: list[SoundCell] = []
    parts_next = False
    for index, piece in enumerate(pieces):
        event = events[piece.event]
        extra = extras.get(id(event)) if extras else None
        word = writer.simple_word(event) if piece.is_first else _held(event, extra)
        is_marked = (event.marks or event.slurs_opened or event.slurs_closed) and piece.is_first
        tuplet = tuplets.get(piece.offset) if tuplets else None
        if piece.is_hold:
            cell = SoundCell(piece.offset, piece.after, tail="}}" if extra and extra.pedal_up else "", piece=piece)
        elif word and not extra and not is_marked and not tuplet:
            cell = SoundCell(piece.offset, word, piece.before, piece.after, piece.glued, piece.loose, 0, piece, event)
        else:
            if word and not extra and not tuplet:
                lead, tail, loose, is_parted = _usual_trimmings(event, piece, writer)
            else:
                written = Written(word, []) if word and not is_marked else writer.write(event, piece)
                written.tweaks += tuplet or ()
                if extra:
                    is_last = index + 1 == len(pieces) or pieces[index + 1].event != piece.event
                    _add_extras(written, extra, piece.is_first, is_last)
                word, (lead, tail, loose, is_parted) = written.word, _trimmings(written, piece)
            cell = SoundCell(piece.offset, word, lead, tail, piece.glued, loose, 0, piece, event)
            parts_next = parts_next or is_parted
        if parts_next and piece.glued:
            before = cells[-1]
            before.tail = before.loose_tail or before.tail
            cell.tail, cell.glued, parts_next = cell.loose_tail or "", False, False
        cells.append(cell)
    return cells


def _held(event: Event, extra: Extras | None) -> str:
    return BREATH if is_plain_rest(event) and not (extra and extra.word) else TIE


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
    if not written.tweaks:
        lead = piece.before + written.lead
    elif piece.slots and piece.glued:
        lead = piece.before + tweak_text(written.tweaks) + written.lead
    else:
        lead = f"{tweak_text(written.tweaks)} {piece.before}{written.lead}"
    ending = written.after_holds + written.closers
    loose = None if piece.loose is None else written.arts + piece.loose + ending
    if piece.slots or (piece.loose and piece.after != piece.loose):
        tail = written.arts + written.closers + piece.after
    else:
        tail = written.arts + (written.holds or piece.after) + ending
    # A duplet comes apart for a sign that needs a hold of its own, or for a tweak between its sounds.
    is_parted = loose is not None and (written.is_plain or (piece.glued and bool(written.tweaks or "#" in lead)))
    return lead, tail, loose, is_parted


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
        if event and cell.piece and cell.piece.is_first:
            sung = []
            for sound in (*event.graces, *event.after_graces, event):
                texts = syllables.get(id(sound), {})
                if texts or takes_syllable(sound):
                    sung.append(texts)
                    sung_verses.update(texts)
            if sung:
                counted.append((cell, sung.pop(), sung))
    return {
        verse: [
            SoundCell(cell.onset, own.get(verse, SILENT), _sung_graces(graces, verse) if graces else "")
            for cell, own, graces in counted
        ]
        for verse in sorted(sung_verses)
    }


def _sung_graces(graces: list[dict[int, str]], verse: int) -> str:
    return "".join(f"{texts.get(verse, SILENT)} " for texts in graces)
