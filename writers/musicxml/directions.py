"""What stands between a part's notes: dynamics, words, signs, lines and chord symbols."""

from collections.abc import Iterator, Sequence
from typing import assert_never

from cnconvert.model import (
    Bar,
    ChordSymbol,
    ClefChange,
    Control,
    DrawnLine,
    Dynamic,
    FiguredBass,
    Hairpin,
    InnerBarline,
    InstrumentChange,
    MultiRest,
    OctaveLine,
    Part,
    Pedal,
    Shorthand,
    ShorthandKind,
    StaffKey,
    StaffLines,
    StaffMeter,
    StaffSwing,
    Symbol,
    Transposition,
    Words,
)
from cnconvert.model.any_direction import AnyDirection, known_directions
from cnconvert.model.walk import bar_index
from cnconvert.notations.musicxml import BARLINES, DYNAMICS
from cnconvert.writers.measures.settings import BarSetting
from cnconvert.writers.musicxml.glyphs import symbol_element
from cnconvert.writers.musicxml.harmony import figured_bass, harmony_head
from cnconvert.writers.musicxml.inserts import ABOVE, BELOW, Figures, Insert, bare_sound, direction
from cnconvert.writers.musicxml.instruments import PartEntry, dynamics_attribute
from cnconvert.writers.musicxml.lines import LineEnd, line_ends
from cnconvert.writers.musicxml.markup import element
from cnconvert.writers.xml_text import escape


def part_inserts(
    part: Part, entry: PartEntry, bars: Sequence[Bar], settings: Sequence[BarSetting]
) -> list[list[Insert]]:
    """The inserts of each bar. Of those at one tick, the ends of lines come first."""
    return _Placer(part, entry, bars, settings).inserts()


class _Placer:
    def __init__(self, part: Part, entry: PartEntry, bars: Sequence[Bar], settings: Sequence[BarSetting]) -> None:
        self._part, self._entry, self._bars, self._settings = part, entry, bars, settings
        # A singer's dynamics go above the staff, clear of the words.
        self._sung = part.staves == 1 and any(event.lyrics for voice in part.voices for event in voice.events)
        self._ends: list[list[Insert]] = [[] for _ in bars]
        self._others: list[list[Insert]] = [[] for _ in bars]
        # By onset, staff and side: the words that no line has taken yet
        self._words: dict[tuple[int, int, bool], list[Words]] = {}
        self._dynamics: dict[tuple[int, int], list[Dynamic]] = {}

    def inserts(self) -> list[list[Insert]]:
        directions = known_directions(self._part.directions)
        for found in directions:
            if isinstance(found, Words):
                self._words.setdefault((found.onset, found.staff, found.below), []).append(found)
            elif isinstance(found, Dynamic):
                self._dynamics.setdefault((found.onset, found.staff), []).append(found)
        self._add_lines()
        for found in directions:
            for insert in self._inserts_for(found):
                self._others[bar_index(self._bars, insert.tick)].append(insert)
        return [first + second for first, second in zip(self._ends, self._others, strict=True)]

    def _add_lines(self) -> None:
        for line, below, start, stop in line_ends(self._part, self._bars, self._sung):
            system = isinstance(line, DrawnLine) and line.system
            leading = self._words.get((line.onset, line.staff, below)) if isinstance(line, DrawnLine) else None
            if leading and leading[-1].system == system:
                # In one direction, notation programs make the words the start of the line.
                start = LineEnd((_words(leading.pop()), *start.kinds))
            opening = self._placed(line.onset, line.staff, start.kinds, below, start.sound, system)
            closing = self._placed(line.end, line.staff, stop.kinds, below, stop.sound, system)
            self._others[bar_index(self._bars, line.onset)].append(opening)
            if line.end > line.onset:
                self._ends[bar_index(self._bars, line.end - 1)].append(closing)
            else:
                self._others[bar_index(self._bars, line.end)].append(closing)

    def _label(self, staff: int) -> str:
        return f"<staff>{staff + 1}</staff>" * (self._part.staves > 1)

    def _placed(
        self, tick: int, staff: int, kinds: Sequence[str], below: bool, sound: str = "", system: bool = False
    ) -> Insert:
        """`sound` is the attributes of a <sound>, which by itself cannot name a staff."""
        if not kinds and not staff:
            return bare_sound(tick, staff, sound)
        played = sound and f"<sound{sound}/>"
        attributes = (BELOW if below else ABOVE) + (' system="only-top"' if system else "")
        return direction(tick, staff, kinds or ["<words/>"], attributes, played, self._label(staff))

    def _inserts_for(self, found: AnyDirection) -> Iterator[Insert]:
        tick, staff = found.onset, found.staff
        match found:
            case Dynamic():
                yield from self._dynamic(tick, staff, self._dynamics.pop((tick, staff), []))
            case Words():
                if waiting := self._words[tick, staff, found.below]:
                    words = waiting.pop(0)
                    yield self._placed(tick, staff, [_words(words)], found.below, system=words.system)
            case Symbol():
                yield self._placed(tick, staff, [symbol_element(found.glyph)], found.below, system=found.system)
            case ChordSymbol():
                fifths = self._settings[bar_index(self._bars, tick)].staves[staff].shift.fifths
                yield Insert(tick, staff, harmony_head(found, fifths), f"{self._label(staff)}</harmony>")
            case FiguredBass():
                yield Figures(tick, staff, figured_bass(found), "</figured-bass>", found.end)
            case InnerBarline():
                style = BARLINES[found.style] if found.style else "regular"
                yield Insert(tick, 0, f'<barline location="middle"><bar-style>{style}</bar-style></barline>', None)
            case Shorthand():
                yield from self._shorthand(found)
            case InstrumentChange() | Control():
                if setting := self._entry.setting(found):
                    yield bare_sound(tick, 0, "", setting)
            case Hairpin() | OctaveLine() | Pedal() | DrawnLine():
                pass  # `_add_lines` places these
            case ClefChange() | StaffKey() | StaffMeter() | StaffLines() | Transposition():
                pass  # these are a bar's <attributes>
            case MultiRest():
                count = bar_index(self._bars, found.end - 1) - bar_index(self._bars, tick) + 1
                style = f"<measure-style><multiple-rest>{max(1, count)}</multiple-rest></measure-style>"
                yield Insert(tick, 0, f"<attributes>{style}</attributes>", None)
            case StaffSwing():
                pass  # not kept
            case _:
                assert_never(found)

    def _dynamic(self, tick: int, staff: int, together: list[Dynamic]) -> Iterator[Insert]:
        """Marks at one time, such as "più" and "f", are one element, or they would be printed over each other."""
        marks = "".join(
            f"<{each.mark}/>" if each.mark in DYNAMICS else element("other-dynamics", each.mark) for each in together
        )
        velocity = next((each.velocity for each in reversed(together) if each.velocity), None)
        if marks or velocity:
            kinds = [f"<dynamics>{marks}</dynamics>"] if marks else []
            yield self._placed(tick, staff, kinds, not self._sung, dynamics_attribute(velocity))

    def _shorthand(self, shorthand: Shorthand) -> Iterator[Insert]:
        number = f' number="{shorthand.staff + 1}"' * (self._part.staves > 1)
        match shorthand.kind:
            case ShorthandKind.BAR_REPEAT:
                tag, start = "measure-repeat", f">{shorthand.size}</measure-repeat>"
            case ShorthandKind.BEAT_REPEAT:
                tag, start = "beat-repeat", f' slashes="{shorthand.size}"/>'
            case _:
                tag, start = "slash", f' use-stems="{"yes" if shorthand.kind is ShorthandKind.RHYTHM else "no"}"/>'
        for tick, style in (shorthand.onset, f'<{tag} type="start"{start}'), (shorthand.end, f'<{tag} type="stop"/>'):
            if shorthand.onset < shorthand.end and tick < self._bars[-1].end:
                attributes = f"<attributes><measure-style{number}>{style}</measure-style></attributes>"
                yield Insert(tick, shorthand.staff, attributes, None)


def _words(words: Words) -> str:
    return f'<words font-style="italic">{escape(words.text)}</words>'
