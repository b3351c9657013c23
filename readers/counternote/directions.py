"""Tweaks and pedal signs that become a part's directions."""

from collections import deque
from dataclasses import dataclass

from cnconvert.diagnostics import Log, Place
from cnconvert.model import (
    ClefChange,
    Direction,
    Dynamic,
    Hairpin,
    Key,
    Line,
    OctaveLine,
    Pedal,
    StaffKey,
    Transposition,
    Words,
)
from cnconvert.notations.counternote.tweaks import DYNAMIC, OCTAVE_LINES, Tweak, plain, read_key, usual_fifths
from cnconvert.readers.counternote import values

_OCTAVES = {name: octaves for octaves, name in OCTAVE_LINES.items()}
_LINES = frozenset({"<", ">", "ped", *_OCTAVES})


@dataclass(frozen=True, slots=True)
class _End:
    tick: int
    staff: int
    place: Place


class Directions:
    """Collects one part's directions, and pairs the ends of its lines."""

    def __init__(self, log: Log) -> None:
        self.log = log
        self.found: list[Direction] = []
        self._ends: dict[tuple[str, int], tuple[list[_End], list[_End]]] = {}

    def take(self, tweak: Tweak, tick: int, staff: int, place: Place) -> None:
        """Raises ValueError or LookupError for bad arguments."""
        name, arguments = tweak.name, tweak.arguments
        if name.removeprefix("/") in _LINES and not arguments:
            self.add_end(name.removeprefix("/"), name[0] == "/", tick, staff, place)
        elif DYNAMIC.fullmatch(name) and not arguments:
            self.found.append(Dynamic(tick, staff, name))
        elif name in ("", "below") and tweak.text:
            self.found.append(Words(tick, staff, tweak.text, below=name == "below"))
        elif name == "dynamic":
            self.found.append(Dynamic(tick, staff, plain(arguments[0])))
        elif name == "clef":
            self.found.append(ClefChange(tick, staff, values.clef(arguments)))
        elif name == "key":
            self.found.append(StaffKey(tick, staff, None if arguments[0] == "auto" else Key(read_key(arguments[0]))))
        elif name == "transpose":
            semitones = values.whole(arguments[0], -96, 96)
            fifths = values.whole(arguments[1], -30, 30) if len(arguments) > 1 else usual_fifths(semitones)
            if (7 * fifths - semitones) % 12:
                raise ValueError(tweak.source)
            self.found.append(Transposition(tick, staff, semitones, fifths))
        elif name:
            self.log.note("tweak-as-text", f"the tweak `{tweak.source[:60]}` is kept as text", place)
            self.found.append(Words(tick, staff, tweak.source))

    def add_end(self, name: str, closes: bool, tick: int, staff: int, place: Place) -> None:
        # One pedal serves all the staves.
        key = (name, 0 if name == "ped" else staff)
        self._ends.setdefault(key, ([], []))[closes].append(_End(tick, staff, place))

    def finish(self, last_tick: int) -> list[Direction]:
        dynamics = sorted(found.onset for found in self.found if isinstance(found, Dynamic))
        for (name, _), (starts, stops) in self._ends.items():
            starts.sort(key=lambda end: end.tick)
            waiting = deque(sorted(stops, key=lambda end: end.tick))
            for index, start in enumerate(starts):
                while waiting and waiting[0].tick < start.tick:
                    self._stray(name, waiting.popleft())
                following = starts[index + 1].tick if index + 1 < len(starts) else last_tick
                if waiting and (len(waiting) >= len(starts) - index or waiting[0].tick <= following):
                    end = waiting.popleft().tick
                else:
                    later = (tick for tick in dynamics if tick > start.tick) if name in "<>" else iter(())
                    end = min(following, next(later, last_tick))
                    self.log.note(
                        "open-line", f"a `{name}` is never closed, so it lasts as long as it can", start.place
                    )
                self.found.append(_line(name, start, end))
            for stop in waiting:
                self._stray(name, stop)
        return sorted(self.found, key=lambda found: found.onset)

    def _stray(self, name: str, stop: _End) -> None:
        self.log.warn("stray-end", f"this ends a `{'{{' if name == 'ped' else name}` that was never opened", stop.place)


def _line(name: str, start: _End, end: int) -> Line:
    if name == "ped":
        return Pedal(start.tick, start.staff, end)
    if name in _OCTAVES:
        return OctaveLine(start.tick, start.staff, end, _OCTAVES[name])
    return Hairpin(start.tick, start.staff, end, name == "<")
