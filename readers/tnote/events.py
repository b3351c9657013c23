"""Turns a voice's entries into events, with their appoggiaturas, ties and slurs."""

from collections.abc import Mapping

from cnconvert.diagnostics import Log
from cnconvert.model import Bar, Event, GraceStyle, Note
from cnconvert.readers.builder import PartBuilder
from cnconvert.readers.tnote.fingering import fingering
from cnconvert.readers.tnote.voices import Entry, ParsedVoice
from cnconvert.readers.tnote.words import BEAT
from cnconvert.readers.typed_bars import Text

_SHORTEST_GRACE = 64


class EventBuilder:
    """Builds the voices of one section. `bars` is by number."""

    def __init__(self, bars: Mapping[int, Bar], resolution: int, text: Text, log: Log) -> None:
        self.bars, self.resolution, self.text, self.log = bars, resolution, text, log

    def build(self, part: PartBuilder, voice: ParsedVoice, hand: str) -> list[Event]:
        events: list[Event] = []
        played: list[tuple[Entry, Event, int]] = []  # with graces, and with the number of each one's bar
        for number in sorted(voice.bars):
            entries = voice.bars[number].entries
            if entries:
                made = self._bar_events(entries, self.bars[number].start, hand)
                played += [(entry, event, number) for entry, event in zip(entries, made, strict=True)]
                events += _with_graces_attached(made, self.bars[number])
        self._link(part, played, voice.name)
        return events

    def _bar_events(self, entries: list[Entry], tick: int, hand: str) -> list[Event]:
        events = []
        for entry in entries:
            word = entry.word
            notes = [Note(entry.octave + semitones) for semitones in word.semitones]
            for note, finger in zip(notes, entry.fingers, strict=False):
                note.fingering = fingering(finger, hand)
            if word.appoggiatura:
                events.append(Event(tick, 0, notes, word.marks, grace=_grace_style(entry.value)))
            else:
                events.append(Event(tick, entry.value * self.resolution // BEAT, notes, word.marks))
                tick += events[-1].length
        return events

    def _link(self, part: PartBuilder, played: list[tuple[Entry, Event, int]], name: str) -> None:
        """`_` ties where the pitch stays and slurs where it moves. The slurs of one chain of `_` are one slur."""
        slur: tuple[Event, Event] | None = None
        for index, (entry, event, number) in enumerate(played):
            following = played[index + 1] if index + 1 < len(played) else None
            linked = entry.word.links_on or (following is not None and following[0].word.links_back)
            if linked and following and event.notes and following[1].notes and following[2] <= number + 1:
                if not self._tie(played, index):
                    slur = (slur[0] if slur else event, following[1])
                continue
            if linked:
                place = self.text.place(entry.offset, number, name)
                self.log.warn("loose-tie", "a tie or slur has a note at only one end; it is skipped", place)
            if slur:
                part.add_slur(*slur)
                slur = None

    def _tie(self, played: list[tuple[Entry, Event, int]], index: int) -> bool:
        """Ties the pitches that the next event repeats, if there are any."""
        _, event, number = played[index]
        if event.grace:
            return False
        later = next((at for at in range(index + 1, len(played)) if not played[at][1].grace), None)
        if later is None:
            return False
        _, following, following_number = played[later]
        held = {note.pitch for note in event.notes} & {note.pitch for note in following.notes}
        if not held or (following_number != number and following.onset != self.bars[number].end):
            return False
        # Through any padding at the end of the bar, so that the note is not struck again.
        event.length = following.onset - event.onset
        for note in event.notes:
            note.tie_start = note.pitch in held
        for note in following.notes:
            note.tie_stop = note.pitch in held
        return True


def _with_graces_attached(made: list[Event], bar: Bar) -> list[Event]:
    """A grace note leads to the next event of its bar, and at the bar's end it follows the last."""
    events = []
    graces: list[Event] = []
    for event in made:
        if event.grace:
            graces.append(event)
        else:
            if graces:
                event.graces, graces = tuple(graces), []
            events.append(event)
    if graces:
        events = events or [Event(bar.start, bar.length)]
        events[-1].after_graces = tuple(graces)
    return events


def _grace_style(value: int) -> GraceStyle:
    """The printed value nearest to `value` that is not shorter."""
    in_a_whole = max(1, 4 * BEAT // value)
    return GraceStyle(min(1 << in_a_whole.bit_length() - 1, _SHORTEST_GRACE))
