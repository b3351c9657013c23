"""The `measure` blocks."""

from collections.abc import Iterator

from cnconvert.analysis.keys.centres import signatures
from cnconvert.analysis.rhythm.pickups import opens_with_pickup
from cnconvert.diagnostics import Log
from cnconvert.model import Bar, Jump, Movement
from cnconvert.notations.tenuto import BARLINES, NORMAL_VOICES
from cnconvert.writers.measures.report import Reporter
from cnconvert.writers.measures.rhythm import frames_of
from cnconvert.writers.tenuto.header import INDENT
from cnconvert.writers.tenuto.lyrics import LyricLines
from cnconvert.writers.tenuto.settings import Entries, Settings, braced, writable_key
from cnconvert.writers.tenuto.signs import Signs
from cnconvert.writers.tenuto.staves import Anchor, Staff
from cnconvert.writers.tenuto.text import comment, duration, string
from cnconvert.writers.tenuto.voices import VoiceText

_BARLINE_SIGNS = {barline: sign for sign, barline in BARLINES.items()}
_LOCAL_KEYS = ("curve", "x_ramp", "x_tempos")


class Measures:
    def __init__(self, movement: Movement, staves: dict[Staff, Signs], log: Log) -> None:
        self._movement = movement
        self._signs = staves
        self._frames = frames_of(movement)
        self._keys = [writable_key(key) for key in signatures(movement)] if movement.bars else []
        settings = Settings(Reporter(movement, log), opens_with_pickup(movement))
        self._changes = [settings.changes(bar, key) for bar, key in zip(movement.bars, self._keys, strict=True)]
        self._has_pickup = opens_with_pickup(movement)
        self._has_coda = any(bar.to_coda for bar in movement.bars)
        self._lyrics: dict[tuple[Staff, int], LyricLines] = {}
        self._width = max(len(staff.name) for staff in staves) + 1
        self._lead_staff = next(iter(staves))
        # The lanes that have music, by bar and staff, so that a large score with few notes is quick too.
        self._present: list[dict[Staff, list[int]]] = [{} for _ in movement.bars]
        for staff in staves:
            for index in staff.anchors:
                self._present[index][staff] = []
            for number, lane in enumerate(staff.lanes, 1):
                for index in lane:
                    self._present[index].setdefault(staff, []).append(number)

    def take_opening_settings(self) -> Entries:
        """Those of the first bar that belong in the global `meta`."""
        if not self._changes or any(key in self._changes[0] for key in _LOCAL_KEYS):
            return {}
        opening, self._changes[0] = self._changes[0], {}
        return opening

    def lines(self) -> Iterator[str]:
        for index, bar in enumerate(self._movement.bars):
            entries = self._changes[index] | self._form(index, bar)
            body = [f"meta {braced(entries)}"] if entries else []
            body += self._music(index, bar)
            head = f"measure {index + (not self._has_pickup)} {{"
            yield from (line for remark in bar.remarks for line in comment(remark))
            if len(body) == 1 and len(self._signs) == 1:
                yield f"{head} {body[0]} }}"
            else:
                yield from (head, *(INDENT + line for line in body), "}")
        for lyrics in self._lyrics.values():
            lyrics.finish()

    def _form(self, index: int, bar: Bar) -> Entries:
        entries = {}
        if index == 0 and self._has_pickup:
            entries["pickup"] = duration(bar.length, self._movement.resolution)
        if bar.ending:
            entries["volta"] = string(",".join(map(str, bar.ending)) + ".")
        if bar.repeat_times not in (0, 2):
            entries["x_times"] = str(bar.repeat_times)
        if bar.barline and (bar.repeat_times or bar.barline not in _BARLINE_SIGNS):
            name = bar.barline.value
            entries["x_barline"] = name if name.isalpha() else string(name)
        if bar.number != (self._movement.bars[index - 1].number + 1 if index else int(not self._has_pickup)):
            entries["x_number"] = str(min(max(bar.number, -(10**9)), 10**9))
        return entries

    def _music(self, index: int, bar: Bar) -> Iterator[str]:
        opening, closing = self._navigation(bar)
        for staff, numbers in (self._present[index] or {self._lead_staff: []}).items():
            anchors = staff.anchors.get(index, {})
            if opening:
                anchors[bar.start] = [Anchor(opening), *anchors.get(bar.start, [])]
            yield from self._staff_lines(staff, numbers or [1], index, anchors, closing)
            opening = closing = ""

    def _navigation(self, bar: Bar) -> tuple[str, str]:
        """The attributes for the bar's first event, and for its last."""
        opening = ".segno" * bar.segno + ".coda" * bar.coda + (f".mark({string(bar.section)})" if bar.section else "")
        closing = ".to_coda" * bar.to_coda + ".fine" * bar.fine
        if bar.jump:
            closing += f".{'dc' if bar.jump is Jump.DA_CAPO else 'ds'}_al_{'coda' if self._has_coda else 'fine'}"
        return opening, closing

    def _staff_lines(
        self, staff: Staff, numbers: list[int], index: int, anchors: dict[int, list[Anchor]], closing: str
    ) -> Iterator[str]:
        signs = self._signs[staff]
        voices: dict[int, str] = {}
        lyrics = []
        for number in numbers:
            voice = self._voice_text(staff, index, anchors)
            events = staff.lanes[number - 1].get(index, []) if staff.lanes else []
            voices[number] = voice.of_events(events, rests_in_gaps=not voices, closing="" if voices else closing)
            if (staff, number) not in self._lyrics:
                self._lyrics[staff, number] = LyricLines(signs)
            verses = self._lyrics[staff, number].of_bar(voice.written)
            target = staff.name if number == 1 else f"{staff.name}:v{number}"
            for verse, words in verses.items():
                lyrics.append(f'{target}.lyric{"" if verses.keys() == {1} else f"_{verse}"}: "{words}"')
        if anchors:
            free = next(number for number in range(2, len(voices) + 3) if number not in voices)
            voices[free] = self._voice_text(staff, index, anchors).of_spaces()
        yield from self._assignment(staff, voices, index)
        yield from lyrics

    def _voice_text(self, staff: Staff, index: int, anchors: dict[int, list[Anchor]]) -> VoiceText:
        return VoiceText(staff, self._frames[index], self._keys[index].fifths, self._signs[staff], anchors)

    def _assignment(self, staff: Staff, voices: dict[int, str], index: int) -> Iterator[str]:
        bar = self._movement.bars[index]
        start = "|: " if bar.repeat_start else ""
        end = ":|" if bar.repeat_times else _BARLINE_SIGNS.get(bar.barline, "|") if bar.barline else "|"
        label = f"{staff.name}:"
        if voices.keys() == {1}:
            yield f"{label:{self._width}} {start}{voices[1]} {end}"
        elif len(voices) == 1 and (number := min(voices)) <= NORMAL_VOICES:
            yield f"{label:{self._width}} {{ v{number}: {start}{voices[number]} {end} }}"
        elif (last := max(voices)) <= NORMAL_VOICES:
            yield f"{label} {{"
            yield from (f"{INDENT}v{number}: {start}{voices[number]} {end}" for number in sorted(voices))
            yield "}"
        else:
            # Only four voices have names, but any number can be parted by bar lines.
            silence = self._voice_text(staff, index, {}).of_spaces()
            yield label
            for number in range(1, last + 1):
                yield f"{INDENT}{start}{voices.get(number, silence)} {end if number == last else '|'}"
                start = ""
