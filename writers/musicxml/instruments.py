"""The <score-part> of each part: its name, and an instrument for each sound that it plays, drums included."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import astuple, dataclass
from itertools import cycle

from cnconvert.model import Control, ControlKind, Event, Instrument, InstrumentChange, Part
from cnconvert.model.walk import part_events
from cnconvert.notations.general_midi import DRUM_CHANNEL, PROGRAM_NAMES, drum
from cnconvert.notations.musicxml import FORTE_VELOCITY, pan_degrees, volume_percent
from cnconvert.writers.musicxml.markup import element
from cnconvert.writers.xml_text import decimal, escape

_CHANNELS, _BANKS = 16, 16384
_VOLUME, _PAN = 7, 10
Sound = tuple[int, str] | None  # a drum's key and its own name, if it has one; None for the pitched notes


@dataclass(frozen=True, slots=True)
class PartEntry:
    id: str
    element: str
    onsets: list[int]  # of the part's instruments, one after another
    ids: list[dict[Sound, str]]  # of the sounds of each
    names_instruments: bool  # whether each note has to say which it is on

    def ids_at(self, tick: int) -> dict[Sound, str]:
        return self.ids[bisect_right(self.onsets, tick) - 1]

    def setting(self, change: InstrumentChange | Control) -> str:
        """The children of a <sound> that makes the change; none if MusicXML has no way to."""
        sound, own = next(iter(self.ids_at(change.onset).items()))
        if isinstance(change, InstrumentChange):
            kit = f'<midi-instrument id="{own}">{_settings(change.instrument, sound)}</midi-instrument>'
            return kit if sound else f'<instrument-change id="{own}"/>'
        settings = control_setting(change)
        return settings and f'<midi-instrument id="{own}">{settings}</midi-instrument>'


def dynamics_attribute(velocity: int | None) -> str:
    return "" if velocity is None else f' dynamics="{decimal(round(100 * max(0, velocity) / FORTE_VELOCITY, 2))}"'


def control_setting(control: Control) -> str:
    """MusicXML has steps of program, volume and pan, and no other control."""
    value = round(min(max(control.value, 0), 127))
    if control.kind is ControlKind.PROGRAM:
        return _program(value)
    if control.kind is not ControlKind.CONTROLLER or control.target is not None:
        return ""
    return _mix(value if control.number == _VOLUME else None, value if control.number == _PAN else None)


def part_entries(parts: Sequence[Part]) -> list[PartEntry]:
    claimed = {DRUM_CHANNEL, *(part.instrument.channel for part in parts)}
    channels = cycle([channel for channel in range(_CHANNELS) if channel not in claimed] or [0])
    return [_entry(part, f"P{number}", channels) for number, part in enumerate(parts, 1)]


def _entry(part: Part, part_id: str, channels: Iterator[int]) -> PartEntry:
    changes = {0: part.instrument}
    changes |= {found.onset: found.instrument for found in part.directions if isinstance(found, InstrumentChange)}
    onsets = list(changes)
    listing = _Listing(part_id, channels)
    ids = [listing.ids(*each) for each in zip(changes.values(), _sounds(part, onsets), strict=True)]
    lines = [f"<part-name>{escape(part.name)}</part-name>", element("part-abbreviation", part.abbreviation)]
    children = "".join(f"      {line}\n" for line in (*lines, *listing.definitions, *listing.playback) if line)
    several = len(listing.definitions) > 1 or None not in ids[0]
    return PartEntry(part_id, f'<score-part id="{part_id}">\n{children}    </score-part>', onsets, ids, several)


def _sounds(part: Part, onsets: list[int]) -> list[set[Sound]]:
    """What is played from each onset to the next. A rhythm slash is no drum."""
    sections: list[list[Event]] = [[] for _ in onsets]
    if len(onsets) == 1:
        sections[0] += part_events(part)
    else:
        for event in part_events(part):
            sections[bisect_right(onsets, event.onset) - 1].append(event)
    return [
        {
            (note.pitch, note.name) if note.unpitched else None
            for event in events
            for note in event.notes
            if not (note.unpitched and note.silent)
        }
        for events in sections
    ]


class _Listing:
    """Gives each sound of each of a part's instruments one id, however often the player comes back to it."""

    def __init__(self, part_id: str, channels: Iterator[int]) -> None:
        self._part_id, self._channels = part_id, channels
        self._channel: int | None = None
        self._ids: dict[tuple[tuple[object, ...], Sound], str] = {}
        self.definitions: list[str] = []
        self.playback: list[str] = []

    def ids(self, instrument: Instrument, sounds: set[Sound]) -> dict[Sound, str]:
        drums = sorted(sound for sound in sounds if sound)
        pitched = [None] * (None in sounds or not drums or bool(instrument.name))
        return {sound: self._id(instrument, sound) for sound in (*pitched, *drums)}

    def _id(self, instrument: Instrument, sound: Sound) -> str:
        identity = (astuple(instrument), sound)
        if identity not in self._ids:
            # The ending tells our reader that the name, not the key, is what identifies the sound.
            own = self._ids[identity] = f"{self._part_id}-I{len(self._ids) + 1}" + "-named" * bool(sound and sound[1])
            name = f"<instrument-name>{escape(sound[1] or drum(sound[0]).name if sound else instrument.name)}"
            self.definitions.append(f'<score-instrument id="{own}">{name}</instrument-name></score-instrument>')
            settings = _settings(instrument, sound)
            if settings or instrument.channel is not None:
                channel = f"<midi-channel>{self._channel_of(instrument, sound) + 1}</midi-channel>"
                self.playback.append(f'<midi-instrument id="{own}">{channel}{settings}</midi-instrument>')
        return self._ids[identity]

    def _channel_of(self, instrument: Instrument, sound: Sound) -> int:
        if sound and not instrument.unpitched_on_program:
            return DRUM_CHANNEL
        if instrument.channel is not None and 0 <= instrument.channel < _CHANNELS:
            return instrument.channel
        if self._channel is None:
            self._channel = next(self._channels)
        return self._channel


def _settings(instrument: Instrument, sound: Sound) -> str:
    """The children of a <midi-instrument>, after its channel."""
    bank = instrument.bank
    if sound and not instrument.unpitched_on_program:
        patch = _program(instrument.kit)
    else:
        patch = f"<midi-bank>{bank + 1}</midi-bank>" if bank is not None and 0 <= bank < _BANKS else ""
        patch += _program((instrument.program or 0) if sound else instrument.program)
    key = f"<midi-unpitched>{min(sound[0], 127) + 1}</midi-unpitched>" if sound else ""
    return patch + key + _mix(instrument.volume, instrument.pan)


def _program(program: int | None) -> str:
    return (
        f"<midi-program>{program + 1}</midi-program>"
        if program is not None and 0 <= program < len(PROGRAM_NAMES)
        else ""
    )


def _mix(volume: int | None, pan: int | None) -> str:
    return "".join(
        element(tag, decimal(round(measure(min(max(value, 0), 127)), 2)))
        for tag, measure, value in (("volume", volume_percent, volume), ("pan", pan_degrees, pan))
        if value is not None
    )
