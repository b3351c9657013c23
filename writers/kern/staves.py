"""Each staff's spines, and what stands in them beside the notes."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise

from cnconvert.limits import Limits
from cnconvert.model import ChordSymbol, Direction, Dynamic, Event, Hairpin, Key, Part, Voice, Words
from cnconvert.model.events import is_plain_rest
from cnconvert.model.walk import bar_index, events_by_bar
from cnconvert.writers.kern.layers import Layer, layer_of
from cnconvert.writers.kern.lyrics import TextSpines
from cnconvert.writers.kern.settings import Rank, settings_of
from cnconvert.writers.kern.texts import chord_field, dynamic_fields, hairpin_signs, words_field
from cnconvert.writers.kern.tokens import TokenWriter
from cnconvert.writers.measures.report import Reporter
from cnconvert.writers.measures.rhythm import Frame
from cnconvert.writers.measures.settings import bar_settings


@dataclass(slots=True, eq=False)
class Staff:
    part: Part
    index: int  # in its part
    tokens: TokenWriter
    voices: dict[int, list[list[Event]]]  # by bar, the events of each voice that does more than rest there
    texts: TextSpines
    width: int = 1  # how many spines it is split into now
    # By tick
    settings: dict[int, dict[Rank, str]] = field(default_factory=dict)
    words: dict[int, list[str]] = field(default_factory=dict)
    dynamics: dict[int, list[str]] = field(default_factory=dict)
    closing_dynamics: dict[int, str] = field(default_factory=dict)  # for the last line before the tick
    wordings: dict[int, str] = field(default_factory=dict)
    chords: dict[int, str] = field(default_factory=dict)

    @property
    def companions(self) -> list[str]:
        return ["**text"] * self.texts.count + ["**dynam"] * bool(self.dynamics) + ["**mxhm"] * bool(self.chords)

    def layers(self, index: int, frame: Frame) -> list[Layer]:
        """The upper voice first."""
        sounding = self.voices.get(index, [])
        return [layer_of(events, frame, self.index, len(sounding) < 2, self.tokens) for events in sounding or [[]]]


def staves_of(part: Part, signifiers: set[str], limits: Limits, report: Reporter) -> Iterator[Staff]:
    """From the top down."""
    movement = report.movement
    tokens = TokenWriter(part, report, signifiers)
    in_force = bar_settings(part, movement, [bar.key or Key(0) for bar in movement.bars])
    for index in range(part.staves):
        voices = [voice for voice in part.voices if voice.staff == index]
        texts = TextSpines(voices, part, report)
        limits.check("voices", texts.count, report.log)
        by_bar: dict[int, list[list[Event]]] = {}
        for voice in voices:
            for bar, events in events_by_bar(voice, movement.bars).items():
                if not all(map(is_plain_rest, events)):
                    by_bar.setdefault(bar, []).append(events)
        staff = Staff(part, index, tokens, by_bar, texts)
        for tick, rank, text in settings_of(part, index, in_force, report):
            staff.settings.setdefault(tick, {})[rank] = text
        for voice in voices:
            _report_after_graces(voice, part, report)
        _add_texts(staff, [each for each in part.directions if each.staff == index], report)
        yield staff


def _report_after_graces(voice: Voice, part: Part, report: Reporter) -> None:
    bars = report.movement.bars
    for event, following in pairwise(voice.events):
        if event.after_graces and event.end == following.onset < bars[bar_index(bars, event.onset)].end:
            message = "inside a bar, grace notes after a note become those before the next in **kern"
            report.note("moved-grace", message, event.onset, part)


def _add_texts(staff: Staff, directions: list[Direction], report: Reporter) -> None:
    for tick, sign in hairpin_signs([each for each in directions if isinstance(each, Hairpin)], staff.part, report):
        if len(sign) > 1:
            staff.closing_dynamics[tick] = sign
        else:
            staff.dynamics.setdefault(tick, []).append(sign)
    for each in directions:
        tick = each.onset
        if isinstance(each, Words) and each.text.strip():
            staff.words.setdefault(tick, []).append(words_field(each.text, each.below))
        elif isinstance(each, Dynamic) and each.mark.strip():
            sign, wording = dynamic_fields(each.mark)
            is_crowded = tick in staff.wordings or (wording and any(map(str.isalpha, staff.dynamics.get(tick, ()))))
            if not sign or is_crowded or tick == report.movement.end:
                report.warn("lost-dynamic", "this dynamic is only text in **kern", tick, staff.part)
                staff.words.setdefault(tick, []).append(words_field(each.mark, below=True))
                continue
            signs = staff.dynamics.setdefault(tick, [])
            signs.insert(len(signs) - (signs[-1:] in (["<"], [">"])), sign)
            if wording:
                staff.wordings[tick] = wording
    chords: dict[int, list[ChordSymbol]] = {}
    for chord in (each for each in directions if isinstance(each, ChordSymbol)):
        together = chords.get(chord.onset, [])
        if chord.onset == report.movement.end or (together and (together[-1].alternate or not chord.alternate)):
            message = "a chord symbol with no time of its own is not kept in **kern"
            report.warn("lost-chord-symbol", message, chord.onset, staff.part)
        else:
            chords[chord.onset] = [*together, chord]
    staff.chords = {tick: chord_field(symbols, staff.part, report) for tick, symbols in chords.items()}
