"""Ports for the parts that need one channel but set it up differently, as two drum kits do."""

from cnconvert.diagnostics import Log, Place
from cnconvert.model import ControlKind
from cnconvert.performance.instruments import Channels
from cnconvert.writers.midi.channels import PORTS, Seat

_Setup = tuple[
    tuple[float, ...], tuple[tuple[float, int, float], ...]
]  # programs; and the time, number and value of the rest


def part_rivals(seats: list[Seat], log: Log) -> None:
    """Moves each part on to the first port where no other has set its channels up differently."""
    taken: dict[tuple[int, int], _Setup] = {}
    for seat in seats:
        claims = _claims(seat)
        first = seat.port
        for port in range(first, PORTS):
            if all(taken.get((port, number), setup) == setup for number, setup in claims.items()):
                seat.port = port
                break
        if seat.port != first:
            message = "parts that set one channel up differently are on different ports"
            place = Place(part=seat.part.name)
            if any(taken.get((first, number), setup)[0] != setup[0] for number, setup in claims.items()):
                log.tally("midi-ports", f"{message}; a player that ignores ports gives them one sound", place)
            else:
                log.note("midi-ports", f"{message}; a player that ignores ports gives them one volume and pan", place)
        taken.update(((seat.port, number), setup) for number, setup in claims.items())


def _claims(seat: Seat) -> dict[int, _Setup]:
    claims = {}
    if seat.channels and seat.channels[0].presses:
        claims[seat.channels[0].number] = _setup(seat, Channels.PITCHED, seat.part.program)
    if seat.drums and not seat.part.counts_in:
        claims[seat.drums.number] = _setup(seat, Channels.DRUMS, 0)
    return claims


def _setup(seat: Seat, channels: Channels, first_program: int) -> _Setup:
    own = [control for control in seat.part.controls if control.channels is channels]
    programs = {0.0: float(first_program)} | {each.time: each.value for each in own if each.kind is ControlKind.PROGRAM}
    others = ((each.time, each.number, each.value) for each in own if each.kind is not ControlKind.PROGRAM)
    return tuple(programs.values()), tuple(others)
