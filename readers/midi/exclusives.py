"""The system-exclusive messages that change which notes are heard: those of General MIDI, Roland GS and Yamaha XG."""

from dataclasses import dataclass
from enum import Enum, auto

from cnconvert.notations.general_midi import DRUM_CHANNEL

_GS_RESETS = (b"\x40\x00\x7f", b"\x00\x00\x7f")  # addresses
_GS_KEY_SHIFT = b"\x40\x00\x05"
_GS_RHYTHM_PART, _GS_PART_SHIFT, _GS_SCALE = 0x15, 0x16, range(0x40, 0x4C)
_XG_RESETS = (b"\x00\x00\x7e", b"\x00\x00\x7f")
_XG_TRANSPOSE = b"\x00\x00\x06"
_XG_PART, _XG_PART_MODE, _XG_PART_SHIFT, _XG_SCALE = 0x08, 0x07, 0x08, range(0x41, 0x4D)
_CENTRE = 0x40


class Standard(Enum):
    GM = auto()
    GS = auto()
    XG = auto()


class Order(Enum):
    RESET = auto()
    DRUMS = auto()  # its value is 1 for drums, and 0 for an instrument
    FINE_TUNING = auto()  # these three are in cents, and add up
    COARSE_TUNING = auto()
    PART_SHIFT = auto()
    TUNING_TABLE = auto()


@dataclass(frozen=True, slots=True)
class Exclusive:
    standard: Standard
    order: Order | None  # None if it changes only the sound
    channel: int | None = None  # None for all
    value: float = 0.0


def understood(data: bytes) -> Exclusive | None:
    """`data` follows the F0 and the length. None for the messages of other devices."""
    if len(data) >= 4 and data[0] in (0x7E, 0x7F):
        return _universal(data)
    if len(data) >= 8 and data[0] == 0x41 and data[2:4] == b"\x42\x12":
        return _gs(data[4:7], data[7])
    if len(data) >= 7 and data[0] == 0x43 and data[1] >> 4 == 1 and data[2] == 0x4C:
        return _xg(data[3:6], data[6])
    return None


def _universal(data: bytes) -> Exclusive | None:
    if data[0] == 0x7E and data[2:4] in (b"\x09\x01", b"\x09\x03"):
        return Exclusive(Standard.GM, Order.RESET)
    if data[0] == 0x7F and len(data) >= 6 and data[2:4] == b"\x04\x03":
        cents = ((data[5] & 0x7F) << 7 | data[4] & 0x7F) / 0x2000 * 100 - 100
        return Exclusive(Standard.GM, Order.FINE_TUNING, value=cents)
    if data[0] == 0x7F and len(data) >= 6 and data[2:4] == b"\x04\x04":
        return Exclusive(Standard.GM, Order.COARSE_TUNING, value=100 * (data[5] - _CENTRE))
    return Exclusive(Standard.GM, Order.TUNING_TABLE) if data[2] == 0x08 else None


def _gs(address: bytes, value: int) -> Exclusive:
    if address in _GS_RESETS:
        return Exclusive(Standard.GS, Order.RESET)
    if address == _GS_KEY_SHIFT:
        return Exclusive(Standard.GS, Order.COARSE_TUNING, value=100 * (value - _CENTRE))
    if address[0] == 0x40 and address[1] >> 4 == 1:
        part = address[1] & 0x0F  # GS numbers its parts with channel 10 first
        channel = part - (part < 10) if part else DRUM_CHANNEL
        if address[2] == _GS_RHYTHM_PART:
            return Exclusive(Standard.GS, Order.DRUMS, channel, value > 0)
        if address[2] == _GS_PART_SHIFT:
            return Exclusive(Standard.GS, Order.PART_SHIFT, channel, 100 * (value - _CENTRE))
        if address[2] in _GS_SCALE:
            return Exclusive(Standard.GS, Order.TUNING_TABLE)
    return Exclusive(Standard.GS, None)


def _xg(address: bytes, value: int) -> Exclusive:
    if address in _XG_RESETS:
        return Exclusive(Standard.XG, Order.RESET)
    if address == _XG_TRANSPOSE:
        return Exclusive(Standard.XG, Order.COARSE_TUNING, value=100 * (value - _CENTRE))
    if address[0] == _XG_PART and address[1] < 16:
        if address[2] == _XG_PART_MODE:
            return Exclusive(Standard.XG, Order.DRUMS, address[1], value > 0)
        if address[2] == _XG_PART_SHIFT:
            return Exclusive(Standard.XG, Order.PART_SHIFT, address[1], 100 * (value - _CENTRE))
        if address[2] in _XG_SCALE and value != _CENTRE:
            return Exclusive(Standard.XG, Order.TUNING_TABLE)
    return Exclusive(Standard.XG, None)
