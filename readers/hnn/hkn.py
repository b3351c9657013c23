"""The `.hkn` JSON file. Only `measures_data.staves` is required, and unknown keys are ignored."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from cnconvert.diagnostics import Log, Place
from cnconvert.limits import Limits
from cnconvert.model import Centre, Instrument, Metadata, Mode
from cnconvert.notations.general_midi import program_for_name
from cnconvert.notations.hnn import CHORD_TRACK, CREDITS, DRUM_STAFF, Signature, parse_tonic
from cnconvert.readers.hnn.document import Document, Staff
from cnconvert.readers.hnn.json_places import Path, PlacedJson
from cnconvert.readers.hnn.measure import parse_signature
from cnconvert.readers.typed_bars import Text, quoted

_DATA = "measures_data"
_HEADER_HOLDERS: tuple[Path, ...] = ((), ("metadata",), ("settings",))
_DECIMAL = re.compile(r"\s*[0-9]{1,9}(\.[0-9]{1,20})?\s*")
_FASTEST = 10**9


def parse_hkn(text: Text, limits: Limits, log: Log) -> Document:
    return _File(PlacedJson(text, limits, log), limits, log).document()


class _File:
    def __init__(self, json: PlacedJson, limits: Limits, log: Log) -> None:
        self.json, self.limits, self.log = json, limits, log

    def document(self) -> Document:
        data = self._at((_DATA, "staves"))
        if not isinstance(data, list):
            message = "expected `measures_data.staves`: for each staff, an array of its measures"
            self.log.fail("hkn-structure", message, self.json.place((_DATA, "staves")))
        self.limits.check("voices", len(data), self.log)
        staves = [self._staff(index) for index in self._order(len(data))]
        if isinstance(self._at((_DATA, "chords")), list):
            staves.append(replace(self._measures((_DATA, "chords")), name="Chords", chord_track=True))
        self.log.stop_on_errors()
        credits = {key: next((self._text(path) for path in self._header(key)), "") for key in CREDITS}
        return Document(staves, Metadata(**credits, other=()), self._centre(), self._tempo(), self._signature())

    def _at(self, path: Path) -> Any:
        value = self.json.root
        for step in path:
            if isinstance(value, dict):
                value = value.get(step)
            elif isinstance(value, list) and isinstance(step, int) and step < len(value):
                value = value[step]
            else:
                return None
        return value

    def _text(self, path: Path) -> str:
        value = self._at(path)
        # JSON can escape half of a surrogate pair, which no output could encode.
        return value.encode(errors="replace").decode() if isinstance(value, str) else ""

    def _whole(self, path: Path) -> int | None:
        value = self._at(path)
        return value if type(value) is int and value >= 0 else None

    def _header(self, *keys: str) -> Iterator[Path]:
        paths = ((*holder, key) for key in keys for holder in _HEADER_HOLDERS)
        return (path for path in paths if self._at(path) not in (None, ""))

    def _ignore(self, path: Path, expected: str) -> None:
        message = f"{quoted(str(self._at(path)))} is no {expected}; it is ignored"
        self.log.warn("bad-setting", message, self.json.place(path))

    def _order(self, count: int) -> list[int]:
        given = self._at(("staffOrder",))
        if given is None:
            return list(range(count))
        listed = [index for index in given if type(index) is int and 0 <= index < count] if type(given) is list else []
        order = list(dict.fromkeys([*listed, *range(count)]))
        if order != given:
            message = f"staffOrder should list each of the {count} staves once, from 0; any that it lacks go last"
            self.log.warn("staff-order", message, self.json.place(("staffOrder",)))
        return order

    def _measures(self, path: Path) -> Staff:
        measures = self._at(path)
        if not isinstance(measures, list):
            if measures is not None:
                self.log.error(
                    "hkn-structure", "a staff's notation must be an array of measures", self.json.place(path)
                )
            measures = []
        self.limits.check("bars", len(measures), self.log)
        for index, measure in enumerate(measures):
            if measure is not None and not isinstance(measure, str):
                message = 'a measure must be a string, such as "0q,4q,7h"'
                self.log.error("hkn-structure", message, self.json.place((*path, index)))

        def locate(measure: int, offset: int) -> Place:
            return self.json.place((*path, measure), offset)

        return Staff([measure or "" for measure in measures], locate)

    def _staff(self, index: int) -> Staff:
        staff = self._measures((_DATA, "staves", index))
        path = ("staves", index)
        staff.name = self._text((*path, "name")) or self._text((*path, "label")) or self._text(path)
        instrument, kind = self._text((*path, "instrument")), self._text((*path, "type"))
        drums = self._at((*path, "drums"))
        staff.drums = drums if type(drums) is bool else bool(DRUM_STAFF.search(f"{staff.name} {instrument} {kind}"))
        staff.chord_track = self._at((*path, "isChordTrack")) is True or bool(
            CHORD_TRACK.search(f"{staff.name} {kind}")
        )
        program = self._whole((*path, "instrument"))
        if program is None or program > 127:
            program = program_for_name(instrument)
        staff.instrument = Instrument(instrument, None if staff.drums else program)
        staff.part = self._whole((*path, "part"))
        staff.part_staff = self._whole((*path, "partStaff")) or 0
        return staff

    def _centre(self) -> Centre | None:
        mode = self._mode()
        for path in self._header("tonic", "key"):
            number = self._whole(path)
            centre = parse_tonic(self._text(path)) if number is None else Centre.on(number, None)
            if centre:
                return Centre(centre.tonic, centre.mode or mode)
            self._ignore(path, "tonic such as D, F# or Bb")
        if mode:
            self.log.warn("bad-setting", "a mode with no tonic is ignored", self.json.place(next(self._header("mode"))))
        return None

    def _mode(self) -> Mode | None:
        for path in self._header("mode"):
            centre = parse_tonic("C " + self._text(path))
            if centre and centre.mode:
                return centre.mode
            self._ignore(path, "mode such as major, minor or dorian")
        return None

    def _tempo(self) -> float | None:
        for path in self._header("tempo", "bpm"):
            value = self._at(path)
            if isinstance(value, str) and _DECIMAL.fullmatch(value):
                value = float(value)
            if type(value) in (int, float) and 1 / _FASTEST < value < _FASTEST:
                return float(value)
            self._ignore(path, "tempo in quarters a minute")
        return None

    def _signature(self) -> Signature | None:
        for path in self._header("timeSignature", "time_signature", "timeSig", "meter"):
            value = self._at(path)
            if isinstance(value, dict):
                value = [value.get("numerator"), value.get("denominator")]
            written = "/".join(map(str, value)) if isinstance(value, list) else str(value).strip("[] ")
            if signature := parse_signature(written):
                return signature
            self._ignore(path, "time signature such as 3/4")
        return None
