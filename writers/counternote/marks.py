"""Writes a sound's marks: as the version's own signs where they can stand, and otherwise as tweaks."""

from fractions import Fraction

from cnconvert.model import Event, Mark
from cnconvert.notations.counternote.dialects import TIE, Dialect
from cnconvert.notations.counternote.holds import holds_for
from cnconvert.notations.counternote.tweaks import USUAL_TREMOLO
from cnconvert.writers.counternote.rhythm import FINER, Piece
from cnconvert.writers.counternote.written import Scene, Written

_MOST_TREMOLO_STROKES = 8
_LONGEST_STAY = 1024  # thirty-seconds


def write_marks(scene: Scene, event: Event, written: Written, marks: list[Mark], piece: Piece | None) -> None:
    """`piece` is None for a grace note."""
    if event.tremolo:
        written.arts += "!!"
        if event.tremolo != USUAL_TREMOLO:
            written.tweaks.append(f"trem {min(_MOST_TREMOLO_STROKES, max(1, event.tremolo))}")
    for mark in marks:
        if _write_sign(scene, mark, event, written, piece):
            continue
        if mark is Mark.FERMATA and event.fermata_extra > 0:
            written.tweaks.append(f"{mark.value} +{Fraction(event.fermata_extra, scene.resolution)}")
        elif mark not in event.silent_marks:  # `unplayed` names those
            written.tweaks.append(mark.value)


def _write_sign(scene: Scene, mark: Mark, event: Event, written: Written, piece: Piece | None) -> bool:
    """Writes the version's own sign for a mark, if it has one that can stand here."""
    dialect, can_be_plain = scene.dialect, piece is not None and not piece.slots
    if mark is Mark.ACCENT:
        written.lead += dialect.bang
    elif mark is Mark.STACCATO and (can_be_plain or not bang_is_a_hold(dialect)):
        written.arts += dialect.bang
        written.is_plain |= bang_is_a_hold(dialect)
    elif mark is Mark.STACCATISSIMO and can_be_plain:
        written.after_holds, written.is_plain = dialect.bang, True
    elif mark is Mark.VIBRATO:
        written.arts += "~"
    elif mark is Mark.FERMATA and piece:
        return _write_stay(scene, event, written, piece)
    elif mark is Mark.ROLL or mark is Mark.ROLL_DOWN:
        is_knit = len(event.notes) > 1 and written.word != TIE and written.word.isalpha()
        return is_knit and _write_roll(dialect, mark, written, is_grace=piece is None)
    else:
        return False
    return True


def _write_roll(dialect: Dialect, mark: Mark, written: Written, is_grace: bool) -> bool:
    if dialect.has_keys and mark is Mark.ROLL:
        written.lead += "&"
    elif dialect.has_keys:
        written.arts += "&"
    elif mark is Mark.ROLL and not is_grace and "^" not in written.arts:
        written.arts = "^" + written.arts
    else:
        return False
    return True


def _write_stay(scene: Scene, event: Event, written: Written, piece: Piece) -> bool:
    if scene.dialect.special_holds:
        if piece.slots or piece.loose or piece.after != "." or written.after_holds or event.fermata_extra:
            return False
        written.holds = "?"
    elif piece.slots:
        written.arts += "" if event.fermata_extra else "?"
        return not event.fermata_extra
    else:
        extra = holds_for(min(_LONGEST_STAY, max(0, event.fermata_extra) * FINER // scene.resolution))
        written.after_holds, written.is_plain = f"?{extra}{written.after_holds}", True
    return True


def bang_is_a_hold(dialect: Dialect) -> bool:
    """Whether a `!` after a sound, with no hold to follow, makes it a grace note."""
    return dialect.special_holds and dialect.bang == "!"
