"""One voice's variable: its events bar by bar, with tuplets, grace notes, ties and slurs."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import count, pairwise

from cnconvert.analysis.rhythm.beams import grace_values
from cnconvert.analysis.rhythm.values import Piece
from cnconvert.model import Event, Mark
from cnconvert.notations.lilypond import BREAKS
from cnconvert.writers.lilypond.lanes import BarText, Sheet, Signs, grace_length
from cnconvert.writers.lilypond.notes import Heads, Kind, NoteWriter
from cnconvert.writers.lilypond.values import note_value
from cnconvert.writers.measures.layout import BarVoice, Stem, is_doubled
from cnconvert.writers.measures.movement import Measure
from cnconvert.writers.measures.rhythm import Rhythm

_ROLES = {Stem.UP: (r"\voiceOne", r"\voiceThree"), Stem.DOWN: (r"\voiceTwo", r"\voiceFour")}
_ALONE = r"\oneVoice"
_QUARTER = 2  # its value


@dataclass(slots=True)
class VoiceBar:
    measure: Measure
    voice: BarVoice
    events: list[Event | None]  # for each piece
    heads: Heads

    @classmethod
    def of(cls, measure: Measure, voice: BarVoice, heads: Heads) -> "VoiceBar":
        """Adds to `heads` the notes of events that are printed as several."""
        if voice.bar_rest:
            return cls(measure, voice, [voice.held[0]], heads)
        events = list(Rhythm(voice.held, tuple(voice.pieces)).events(measure.frame.bar.start))
        for piece, event in zip(voice.pieces, events, strict=True):
            if event and (whole := voice.held[piece.span]) and whole is not event:
                pairs = zip(event.notes, whole.notes, strict=True)
                heads.update((id(note), heads[id(original)]) for note, original in pairs if not note.unpitched)
        return cls(measure, voice, events, heads)


class VoiceWriter:
    def __init__(self, sheet: Sheet, part_number: int, bars: list[VoiceBar | None], kind: Kind, strings: int) -> None:
        self._sheet, self._part_number, self._bars = sheet, part_number, bars
        self.home = next(bar.voice.home for bar in bars if bar)
        self.notes = NoteWriter(sheet, part_number, kind, strings)
        self.events = [event for bar in bars if bar for event in bar.events if event]
        self.sung = [event for host in self.events for event in (*host.graces, host, *host.after_graces) if event.notes]
        self._tied = self._ties()
        self._slurs = self._slur_signs()
        self._staff, self._role, self._is_small = self.home, _ALONE, False
        self._staff_names: Sequence[str] = ()
        self._trills = False

    def onsets(self) -> set[int]:
        """Where it has a note, a rest or a spacer on its own staff."""
        ticks = set()
        for bar in filter(None, self._bars):
            if bar.voice.staff == self.home and not bar.voice.crosses:
                start = bar.measure.frame.bar.start
                ticks |= {start + piece.offset for piece in bar.voice.pieces}
        return ticks

    def lines(self, signs: Signs, staff_names: Sequence[str]) -> list[str]:
        """`staff_names` are those of the part's staves that it can cross to, and "" for the others."""
        self._staff_names = staff_names
        texts = [self._bar(bar, signs) if bar else self._absent(index) for index, bar in enumerate(self._bars)]
        texts[-1].closing += signs.closing.get(self._sheet.movement.end, []) + [r"<>\stopTrillSpan"] * self._trills
        is_tied_over_grace = any(
            (before.after_graces or event.graces) and any(id(note) in self._tied for note in before.notes)
            for before, event in pairwise(self.events)
        )
        return [r"\set tieWaitForNote = ##t"] * is_tied_over_grace + self._sheet.lines(texts)

    def _absent(self, index: int) -> BarText:
        return BarText(f"s{self._sheet.duration(self._sheet.bars[index].length)}" + self._trill_end(), is_empty=True)

    def _bar(self, bar: VoiceBar, signs: Signs) -> BarText:
        voice, start = bar.voice, bar.measure.frame.bar.start
        opening = self._go_to(voice.staff, None) if not voice.crosses else []
        opening += signs.before.get(start, [])
        if (role := _role(bar)) != self._role:
            opening.append(role)
            self._role = role
        first = bar.events[0]
        if voice.bar_rest and not (first and (first.graces or first.after_graces)):
            attached = (self.notes.marks(first) if first else "") + self._trill_end()
            attached += self._slurs.get(id(first), "") + "".join(signs.after.get(start, ()))
            symbol = "s" if 0 in voice.hidden else "r" if bar.measure.frame.lead or id(first) in self._slurs else "R"
            rest = symbol + self._sheet.duration(voice.pieces[0].length)
            return BarText(
                " ".join([rest + attached, *_breaks(first)]), opening, is_empty=not attached and symbol != "r"
            )
        music = " ".join(self._pieces(bar, signs))
        return BarText(music, opening, graces=grace_length(first.graces) if first else Fraction(0))

    def _pieces(self, bar: VoiceBar, signs: Signs) -> Iterator[str]:
        start, heads = bar.measure.frame.bar.start, bar.heads
        last_value = ""
        alternation = ""  # the value of both notes of a tremolo, from its first note until its second
        for index, (piece, event) in enumerate(zip(bar.voice.pieces, bar.events, strict=True)):
            tick = start + piece.offset
            yield from signs.before.get(tick, []) if index else []
            yield from self._go_to_notes(bar.voice, event)
            if event and event.graces:
                yield self._graces(event.graces, heads, r"\slashedGrace" if _is_slashed(event.graces) else r"\grace")
                last_value = ""
            tuplets = piece.tuplets[:-1] if is_doubled(piece) else piece.tuplets
            for tuplet in tuplets[len(piece.tuplets) - piece.opens :]:
                is_plain = tuplet.value is None
                yield (
                    rf"\scaleDurations {tuplet.normal}/{tuplet.actual} {{"
                    if is_plain
                    else rf"\tuplet {tuplet.actual}/{tuplet.normal} {{"
                )
            value = note_value(piece.value + is_doubled(piece), piece.dots)
            if bar.voice.bar_rest:
                value = self._sheet.duration(piece.length)
            is_second = bool(alternation)
            if event and event.tremolo_to_next and not is_second:
                following = bar.events[index + 1] if index + 1 < len(bar.events) else None
                if repeat := self._alternation(piece, event, following):
                    alternation = repeat[1]
                    yield rf"\repeat tremolo {repeat[0]} {{"
            value = alternation or value
            strokes = self._strokes(piece, event) if event and not alternation else ""
            shown = value + strokes if value != last_value or strokes else ""
            last_value = value
            attached = "".join(signs.after.get(tick, ()))
            yield from self._event(event, shown, attached, bar.voice.is_unseen(piece), heads)
            if event and event.after_graces:
                last_value = ""
            if is_second:
                alternation = ""
                yield "}"
            yield from ["}"] * (piece.closes - is_doubled(piece))

    def _event(self, event: Event | None, value: str, attached: str, is_unseen: bool, heads: Heads) -> Iterator[str]:
        attached = self._trill_end() + attached
        if event is None or (is_unseen and not event.notes):
            yield ("s" if is_unseen else "r") + value + attached
            return
        if Mark.TRILL_LINE in event.marks:
            tweak = "" if Mark.TRILL in event.marks else r"-\tweak bound-details.left.text ##f "
            self._trills, attached = True, attached + tweak + r"\startTrillSpan"
        yield from self._openings(event)
        if event.after_graces:
            yield r"\afterGrace"
        yield self.notes.text(event, value, heads, self._tied) + self._slurs.get(id(event), "") + attached
        if event.after_graces:
            yield self._graces(event.after_graces, heads, "")
        yield from _breaks(event)

    def _openings(self, event: Event) -> list[str]:
        commands = self.notes.openings(event)
        if event.cue != self._is_small and not event.grace:
            commands.append(r"\tiny" if event.cue else r"\normalsize")
            self._is_small = event.cue
        return commands

    def _graces(self, graces: tuple[Event, ...], heads: Heads, command: str) -> str:
        words, last_value = [], None
        for grace, (value, _) in zip(graces, grace_values(graces), strict=True):
            if grace.grace and grace.grace.slashed != (command == r"\slashedGrace"):
                self._lose("grace-slash", "the slash of this grace note is", grace.onset)
            if grace.cue:
                self._lose("cue", "the small size of a grace note is", grace.onset)
            text = self.notes.text(grace, note_value(value) if value != last_value else "", heads, set())
            words += [*self._openings(grace), text + self._slurs.get(id(grace), "")]
            last_value = value
        return f"{command} {{ {' '.join(words)} }}".strip()

    def _strokes(self, piece: Piece, event: Event) -> str:
        if not event.tremolo or event.tremolo_to_next or not event.notes:
            return ""
        return f":{2 ** (max(piece.value + is_doubled(piece), _QUARTER) + event.tremolo)}"

    def _alternation(self, piece: Piece, event: Event, following: Event | None) -> tuple[int, str] | None:
        """How often two notes alternate, and their value."""
        value = max(piece.value, _QUARTER) + (event.tremolo or 1)
        times = Fraction(2**value, 2) / Fraction(2) ** piece.value * (2 - Fraction(1, 2**piece.dots))
        has_graces = any(one and (one.graces or one.after_graces) for one in (event, following))
        if is_doubled(piece) and times.denominator == 1 and not has_graces:
            return int(times), note_value(value)
        self._lose("tremolo", "a tremolo between notes of these lengths is", event.onset)
        return None

    def _trill_end(self) -> str:
        was_trilling, self._trills = self._trills, False
        return r"\stopTrillSpan" * was_trilling

    def _go_to_notes(self, voice: BarVoice, event: Event | None) -> list[str]:
        if not voice.crosses or not event or not event.notes:
            return []
        staves = [voice.staff_of(note) for note in event.notes]
        staff = max(staves, key=staves.count)
        for other in (other for other in staves if other != staff):
            kind = "staff" if other == self.home else "cross-staff"
            self._lose(kind, "the staff of a note in a chord that is divided between two is", event.onset)
        return self._go_to(staff, event)

    def _go_to(self, staff: int, event: Event | None) -> list[str]:
        if staff == self._staff:
            return []
        if not self._staff_names[staff]:
            self._lose("cross-staff", "a move to another kind of staff is", event.onset if event else 0)
            return []
        self._staff = staff
        return [rf'\change Staff = "{self._staff_names[staff]}"']

    def _ties(self) -> set[int]:
        tied = set()
        for event, following in zip(self.events, [*self.events[1:], None], strict=False):
            held = (
                [note.pitch for note in following.notes if note.tie_stop]
                if following and following.onset == event.end
                else []
            )
            for note in (note for note in event.notes if note.tie_start):
                if note.pitch in held:
                    tied.add(id(note))
                else:
                    self._lose("note", "a tie into another voice is", event.onset)
        return tied

    def _slur_signs(self) -> dict[int, str]:
        """By the `id` of an event. A slur that starts under another is numbered."""
        events = [event for host in self.events for event in (*host.graces, host, *host.after_graces)]
        ends = {slur: index for index, event in enumerate(events) for slur in event.slurs_closed}
        signs: dict[int, str] = {}
        open_levels: dict[int, int] = {}
        for index, event in enumerate(events):
            text = "".join(_slur(open_levels.pop(slur), ")") for slur in event.slurs_closed if slur in open_levels)
            for slur in event.slurs_opened:
                if ends.get(slur, -1) > index:
                    open_levels[slur] = next(level for level in count() if level not in open_levels.values())
                    text += _slur(open_levels[slur], "(")
                else:
                    self._lose_slur(events, index)
            if text:
                signs[id(event)] = text
        return signs

    def _lose_slur(self, events: list[Event], index: int) -> None:
        """It is reported where its first note is struck."""
        is_dashed = Mark.DASHED_SLUR in events[index].marks
        while index and events[index].notes and all(note.tie_stop for note in events[index].notes):
            index -= 1
        self._lose("slur", "a slur into another voice is", events[index].onset)
        if is_dashed:
            self._lose("dashed-slur", "a dashed slur into another voice is", events[index].onset)

    def _lose(self, kind: str, what: str, tick: int) -> None:
        self._sheet.lose(kind, what, tick, self._part_number)


def _slur(level: int, bracket: str) -> str:
    return rf"\={level}{bracket}" if level else bracket


def _breaks(event: Event | None) -> list[str]:
    return ["\\" + BREAKS[mark] for mark in event.marks if mark in BREAKS] if event else []


def _is_slashed(graces: tuple[Event, ...]) -> bool:
    return all(grace.grace and grace.grace.slashed for grace in graces)


def _role(bar: VoiceBar) -> str:
    """Which way its stems and rests go, where it shares its staff."""
    voice = bar.voice
    sharing = [other for other in bar.measure.voices if other.staff == voice.staff and _is_seen(other)]
    if len(sharing) < 2 or not _is_seen(voice):
        return _ALONE
    way = voice.grace_stem or Stem.UP
    rank = [other.number for other in sharing if (other.grace_stem or Stem.UP) is way].index(voice.number)
    return _ROLES[way][min(rank, 1)]


def _is_seen(voice: BarVoice) -> bool:
    return any(not note.hidden for event in voice.events for note in event.notes)
