"""Which instrument a part plays when, and the controls that set each up."""

from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum

from cnconvert.model import ControlKind, Instrument, InstrumentChange, Part
from cnconvert.notations.general_midi import BANK, CENTRE_PAN, FINE_BANK, PAN, USUAL_VOLUME, VOLUME, program_of


class Channels(Enum):
    """Which of a part's channels a control is for."""

    OWN = "own"  # those of its pitched notes or, if it has none, of its drums
    PITCHED = "pitched"
    DRUMS = "drums"


@dataclass(slots=True)
class PlayedControl:
    time: float
    kind: ControlKind
    number: int
    value: float
    channels: Channels = Channels.OWN


class Instruments:
    """A part's instruments, one after another."""

    def __init__(self, part: Part) -> None:
        changes = {0: part.instrument}
        changes |= {found.onset: found.instrument for found in part.directions if isinstance(found, InstrumentChange)}
        self.onsets, self.played = list(changes), list(changes.values())
        self.programs = [program_of(instrument, part.name) for instrument in self.played]

    def at(self, tick: int) -> Instrument:
        return self.played[bisect_right(self.onsets, tick) - 1]

    def program_at(self, tick: int) -> int:
        return self.programs[bisect_right(self.onsets, tick) - 1]


def setup_controls(instrument: Instrument, before: Instrument, time: float) -> Iterator[PlayedControl]:
    """The bank, kit, volume and pan. What only the instrument `before` has set goes back to the usual."""
    if instrument.bank != before.bank:
        for number, value in zip((BANK, FINE_BANK), divmod(instrument.bank or 0, 128), strict=True):
            yield PlayedControl(time, ControlKind.CONTROLLER, number, value, Channels.PITCHED)
    if instrument.kit != before.kit:
        yield PlayedControl(time, ControlKind.PROGRAM, 0, instrument.kit or 0, Channels.DRUMS)
    for number, own, former, usual in (
        (VOLUME, instrument.volume, before.volume, USUAL_VOLUME),
        (PAN, instrument.pan, before.pan, CENTRE_PAN),
    ):
        for channels in (Channels.PITCHED, Channels.DRUMS) if own != former else ():
            yield PlayedControl(time, ControlKind.CONTROLLER, number, usual if own is None else own, channels)
