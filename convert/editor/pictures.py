"""The staff and the sound for the page. A short score is engraved whole, and a long one as it is looked at."""

import hashlib
from collections.abc import Sequence
from threading import Lock

from cnconvert.assist.checking import Checked, check
from cnconvert.diagnostics import Log
from cnconvert.editor import passages
from cnconvert.editor.reading import Reading
from cnconvert.editor.requests import Action, Answer, BadRequest, Request
from cnconvert.editor.sketches import sketched
from cnconvert.editor.warm_engraver import WarmEngraver
from cnconvert.model import Movement
from cnconvert.options import Options
from cnconvert.writers.html.staves import Printing, System
from cnconvert.writers.html.timeline import timeline
from cnconvert.writers.measures.movement import merged_metadata

_WIDTHS = range(600, 4001)  # of a system, in Verovio's units
_STAFF_HEIGHT = 210  # with the space round it
_MOST_READINGS = 3  # for a text, the one before a burst of typing, and another tab's


class Pictures:
    def __init__(self, options: Options) -> None:
        self._options = options
        self.engraver = WarmEngraver()
        self._readings: dict[str, Reading] = {}  # by a hash of the text, the last used last
        self._using = Lock()
        self.by_name: dict[str, Action] = {"staff": self._staff, "passage": self._passage, "playback": self._playback}

    def check(self, text: str) -> Checked:
        """Keeps the reading, for the picture that is asked for next."""
        checked = check(text, self._options.limits)
        if checked.outcome:
            self._use(_key_of(text), Reading(text, checked.outcome))
        return checked

    def _use(self, key: str, new: Reading | None = None) -> Reading | None:
        with self._using:
            if reading := self._readings.pop(key, None) or new:
                self._readings[key] = reading
            while len(self._readings) > _MOST_READINGS:
                del self._readings[next(iter(self._readings))]
        return reading

    def _reading_of(self, text: str, log: Log) -> Reading:
        if self._use(_key_of(text)) is None:
            self.check(text)
        return self._use(_key_of(text)) or log.fail("not-music", "the text has errors")

    def _staff(self, request: Request, log: Log) -> Answer:
        """Every passage with its bars. Those that are `inView`, or all of a short score, come with their pictures."""
        text, width = request.get("text"), _width(request)
        reading, in_view = self._reading_of(text, log), _bars(request, "inView")
        score, drawing = reading.score, _Drawing(request)
        whole = [] if reading.is_long else drawing.whole(reading, width, self.engraver, log)
        sections = []
        for index, movement in enumerate(score.movements):
            own = self._passages(reading, index, width, in_view, drawing, log) if reading.is_long else whole[index]
            if own and len(score.movements) > 1:
                own[0]["heading"] = movement.metadata.title or f"Movement {index + 1}"
            sections += own
        metadata = merged_metadata(
            score.metadata, (score.movements[0] if len(score.movements) == 1 else score).metadata
        )
        heading = {"title": metadata.title, "composer": metadata.composer}
        return {"reading": _key_of(text), "isLong": reading.is_long, "passages": sections, **heading, **drawing.shared}

    def _passages(
        self, reading: Reading, index: int, width: int, in_view: range, drawing: "_Drawing", log: Log
    ) -> list[Answer]:
        movement, first = reading.movements[index], reading.first_bars[index]
        shape = width / (_STAFF_HEIGHT * max(1, sum(part.staves for part in movement.parts)))
        sections = []
        for passage in passages.passages(movement, reading.bar_widths[index], width):
            section: Answer = {"bars": [first + passage.start, first + passage.stop], "shape": shape}
            if first + passage.start < in_view.stop and in_view.start < first + passage.stop:
                section |= self._drawn(reading, index, passage, None, width, drawing, log)
            sections.append(section)
        return sections

    def _passage(self, request: Request, log: Log) -> Answer:
        """As the reading has it; or if a later `text` is given, a sketch of that, if one can be made."""
        reading = self._use(request.get("reading"))
        if reading is None:
            return {"isForgotten": True}
        if (place := reading.place_of(_bars(request, "bars"))) is None:
            raise BadRequest("no such bars")
        drawing = _Drawing(request)
        drawn = self._drawn(reading, *place, request.get("text", str | None), _width(request), drawing, log)
        return {**drawn, **drawing.shared}

    def _drawn(
        self, reading: Reading, index: int, passage: range, text: str | None, width: int, drawing: "_Drawing", log: Log
    ) -> Answer:
        limits, whole = self._options.limits, reading.movements[index]
        bars = passages.with_margins(passage, len(whole.bars))
        movement: Movement | None = passages.window(whole, bars, limits)
        if movement and text is not None:
            movement = sketched(reading, index, bars, text, movement, limits)
        if movement is None:
            return {}
        first = bars.stop - len(movement.bars)  # the index in the whole of its first bar
        start, stop = passage.start - first, passage.stop - first
        printing = Printing([movement], log, _voices([movement], [reading.players[index]]))
        (systems,) = printing.systems(width, passages.breaking_at([start, stop], self.engraver.engrave))
        drawing.share(printing)
        # The later systems of a long bar have no bars of their own, and stand after it.
        own = [system for system in systems if start < system.bars.stop <= stop]
        return drawing.picture(own, reading.first_bars[index] + first)

    def _playback(self, request: Request, log: Log) -> Answer:
        # What a synthesiser leaves out is no fault of the text.
        return {"playback": timeline(self._reading_of(request.get("text"), log).score, self._options, Log())}


class _Drawing:
    """The pictures of one answer. Those that the page has already are only named."""

    def __init__(self, request: Request) -> None:
        self._known = set(map(str, request.get("known", list)))
        self.shared: Answer = {"glyphs": {}, "fonts": []}

    def whole(self, reading: Reading, width: int, engraver: WarmEngraver, log: Log) -> list[list[Answer]]:
        movements = reading.score.movements
        printing = Printing(movements, log, _voices(movements, reading.players))
        by_movement = printing.systems(width, engraver.engrave)
        self.share(printing)
        return [
            [{"bars": [system.bars.start, system.bars.stop], **self.picture([system], 0)} for system in systems]
            for systems in by_movement
        ]

    def share(self, printing: Printing) -> None:
        self.shared["glyphs"] |= printing.glyphs
        self.shared["fonts"] = list(printing.fonts) or self.shared["fonts"]

    def picture(self, systems: Sequence[System], first_bar: int) -> Answer:
        """Its `data-bar` counts from `firstBar`."""
        svg = "".join(system.svg for system in systems)
        key = _key_of(svg)
        return {"key": key, "firstBar": first_bar} | ({} if key in self._known else {"svg": svg})


def _voices(movements: Sequence[Movement], players: Sequence[list[str]]) -> dict[int, int]:
    """For the `id` of each event's list of notes, the voice that its word's timing has."""
    numbers: dict[int, int] = {}
    for movement, keys in zip(movements, players, strict=True):
        for voice in (voice for part in movement.parts for voice in part.voices if voice.label in keys):
            numbers |= dict.fromkeys((id(event.notes) for event in voice.events), keys.index(voice.label))
    return numbers


def _key_of(text: str) -> str:
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()[:16]


def _width(request: Request) -> int:
    width: int = request.get("width", int)
    return min(max(width, _WIDTHS[0]), _WIDTHS[-1])


def _bars(request: Request, name: str) -> range:
    ends = request.get(name, list)
    if len(ends) != 2 or not all(isinstance(end, int) for end in ends):
        raise BadRequest("expected a first bar, and the bar after the last")
    return range(*ends)
