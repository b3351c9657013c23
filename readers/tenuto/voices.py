"""One measure's music as timed events: sticky state, tuplets, grace notes and voice groups."""

from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import groupby
from math import gcd
from operator import attrgetter

from cnconvert.model import Event, GraceStyle, Note
from cnconvert.model.checks import HIGHEST_PITCH, LOWEST_PITCH
from cnconvert.notations.tenuto import Style, usual_grace_value
from cnconvert.readers.builder.part import state_tuplet
from cnconvert.readers.tenuto import attributes
from cnconvert.readers.tenuto.form import CLOSING_SIGNS, Bracket, Sign
from cnconvert.readers.tenuto.notes import SPACE, Engines, silence_of
from cnconvert.readers.tenuto.site import Context, Site
from cnconvert.readers.tenuto.staves import Staff, StaffVoice, Sticky
from cnconvert.readers.tenuto.syntax import (
    Assignment,
    BarLine,
    Ending,
    Entries,
    EventSyntax,
    Item,
    Meta,
    Tuplet,
    VoiceGroup,
)
from cnconvert.readers.tenuto.tokens import Token

_QUARTER = Fraction(1)
_UNVALUED = GraceStyle(0, slashed=True)  # until it is known how many stand together
_PITCH = attrgetter("pitch")


@dataclass(slots=True)
class Run:
    """One voice of one assignment, as it is walked."""

    staff: Staff
    number: int
    voice: StaffVoice
    sticky: Sticky
    tick: int
    scale: tuple[int, int] = (1, 1)  # of the tuplets round it
    flows: bool = False  # a multiplied duration has carried it past the bar line


class MeasureMusic:
    def __init__(self, context: Context, engines: Engines, index: int, start: int, full: int) -> None:
        self._context = context
        self._reporter = context.reporter
        self._engines = engines
        self._index = index
        self._start = start
        self._end = start + full
        self._voices: list[StaffVoice] = []
        self._entry_states: dict[Staff, Sticky] = {}
        self._numbers: dict[Staff, int] = {}  # the voice that each staff's last assignment got
        self.inline: list[tuple[int, Entries]] = []
        self.notes = 0

    @property
    def staves(self) -> list[Staff]:
        return list(self._entry_states)

    def play(self, assignment: Assignment) -> Run:
        """A staff that is named again in the measure gains a voice, which starts from the same state as the first."""
        staff = self._context.staves[assignment.staff.text]
        sticky = replace(self._entry_states[staff]) if staff in self._entry_states else staff.sticky
        if sticky is staff.sticky:
            self._entry_states[staff] = replace(sticky)
        only_groups = not any(isinstance(item, EventSyntax | Tuplet | Ending) for item in assignment.items)
        number = 1
        if not only_groups:
            number = self._numbers[staff] = self._free_number(staff, self._numbers.get(staff, 1))
        run = Run(staff, number, StaffVoice() if only_groups else self._voice(staff, number), sticky, self._start)
        form = self._context.form
        signs, brackets = len(form.signs), len(form.brackets)
        self._walk(assignment.items, run, owns_voice=not only_groups)
        if not run.flows:
            # Whatever follows the last event stands at the end of the bar, however the bar is padded.
            for sign in form.signs[signs:]:
                if sign.tick == run.tick and (
                    run.tick > self._start or sign.name not in ("|:", "mark", "segno", "coda")
                ):
                    sign.tick = None
            for bracket in form.brackets[brackets:]:
                bracket.end = None if bracket.end == run.tick else bracket.end
        return run

    def finish(self, end: int) -> None:
        for voice in self._voices:
            if voice.beam:
                self._reporter.correct("W4001", "this beam has no `.bme`", "it ends at the bar line", voice.beam)
                voice.beam = None
            for _, group in groupby(voice.after_graces, key=lambda pair: id(pair[0])):
                hosts, graces = zip(*group, strict=True)
                _follow(hosts[0], [_valued([grace])[0] for grace in graces])
            if voice.graces and len(voice.events) > voice.first:
                _follow(voice.events[-1], _valued(voice.graces))
            elif voice.graces:
                voice.events.append(Event(self._start, end - self._start))
                voice.events[-1].graces = tuple(_moved(grace, self._start) for grace in _valued(voice.graces))
            voice.graces, voice.after_graces = [], []

    def _free_number(self, staff: Staff, number: int) -> int:
        while number in staff.voices and staff.voices[number].measure == self._index:
            number += 1
        self._reporter.check("voices", number, staff.token)
        return number

    def _voice(self, staff: Staff, number: int) -> StaffVoice:
        voice = staff.voices.get(number)
        if voice is None:
            voice = staff.voices[number] = StaffVoice()
        if voice.measure != self._index:
            voice.measure, voice.first = self._index, len(voice.events)
            self._voices.append(voice)
        return voice

    def _walk(self, items: list[Item], run: Run, owns_voice: bool = True) -> None:
        for item in items:
            if isinstance(item, EventSyntax):
                self._sound(item, run)
            elif isinstance(item, BarLine):
                self._bar_line(item, run)
            elif isinstance(item, Tuplet):
                self._tuplet(item, run)
            elif isinstance(item, VoiceGroup):
                self._group(item, run, owns_voice)
            elif isinstance(item, Meta):
                self.inline.append((run.tick, item.entries))
            else:
                start = run.tick
                self._walk(item.items, run)
                self._context.form.brackets.append(Bracket(item.token, run.staff, item.passes, start, run.tick))

    def _bar_line(self, line: BarLine, run: Run) -> None:
        signs = self._context.form.signs
        signs.append(Sign(line.token, run.staff, line.sign, run.tick))
        if line.attributes:
            first = len(signs)
            attributes.apply(Site(self._context, run.staff, run.voice, Event(run.tick, 0), [], line.attributes))
            for sign in signs[first:]:
                if sign.name in CLOSING_SIGNS:
                    sign.tick = run.tick

    def _group(self, group: VoiceGroup, outer: Run, owns_voice: bool) -> None:
        runs = []
        signs = self._context.form.signs
        for layer in group.layers:
            number = outer.number + layer.number - 1
            if layer.number > 1 or not owns_voice:
                voice = outer.staff.voices.get(number)
                busy = voice and voice.measure == self._index and voice.events and voice.events[-1].end > outer.tick
                number = self._free_number(outer.staff, number) if busy else number
            sticky = outer.sticky if layer.number == 1 else Sticky(_QUARTER, 4, self._index, self._index)
            run = Run(outer.staff, number, self._voice(outer.staff, number), sticky, outer.tick, outer.scale)
            first = len(signs)
            self._walk(layer.items, run)
            runs.append((layer.token, run, signs[first:]))
        longest = max(run.tick for _, run, _ in runs)
        for token, run, own_signs in runs:
            if run.tick < longest:
                has, most = (self._context.quarters(end - outer.tick) for end in (run.tick, longest))
                self._reporter.correct("E3002", f"this voice lasts {has} and another {most}", "it is padded", token)
                for sign in own_signs:
                    sign.tick = longest if sign.tick == run.tick and sign.name != "|:" else sign.tick
            outer.flows |= run.flows
        outer.tick = longest

    def _tuplet(self, tuplet: Tuplet, run: Run) -> None:
        start, outer = run.tick, run.scale
        run.scale = (outer[0] * tuplet.normal, outer[1] * tuplet.actual)
        count = len(run.voice.events)
        self._walk(tuplet.items, run)
        for first in run.voice.events[count : count + 1]:
            if first.onset == start:
                state_tuplet(first, tuplet.actual, tuplet.normal, run.tick - start, self._context.resolution)
        # The contents must come to `actual` notes of some plain or dotted value.
        written, slots = (run.tick - start) * run.scale[1], run.scale[0] * tuplet.actual * self._context.resolution
        run.scale = outer
        if (slots // gcd(written, slots)).bit_count() != 1:
            fault = f"the notes do not divide into the {tuplet.actual} of a {tuplet.actual}/{tuplet.normal} tuplet"
            self._reporter.correct("E3003", fault, "each is scaled all the same", tuplet.token)

    def _ticks(self, syntax: EventSyntax, run: Run) -> int:
        sticky = run.sticky
        if syntax.length is not None:
            sticky.length = syntax.length
        elif sticky.length is None:
            fault = "the staff's first event has no duration"
            if run.staff.style is Style.TAB:
                self._reporter.error("E1001", fault, syntax.token)
            else:
                self._reporter.correct("no-duration", fault, "it is a quarter", syntax.token)
        elif sticky.length_from != self._index and self._reporter.scope.strict:
            self._reporter.error("strict", "in strict mode a measure's first event needs its duration", syntax.token)
        length = sticky.length = sticky.length or _QUARTER
        sticky.length_from = self._index
        if syntax.times is not None:
            length *= syntax.times
        ticks = self._context.resolution * length.numerator * run.scale[0] // (length.denominator * run.scale[1])
        if syntax.times is not None and run.tick < self._end < run.tick + ticks:
            run.flows = True
        return ticks

    def _sound(self, syntax: EventSyntax, run: Run) -> None:
        staff, voice = run.staff, run.voice
        silence = silence_of(syntax, staff)
        event = Event(run.tick, 0, grace=_UNVALUED) if syntax.grace else Event(run.tick, self._ticks(syntax, run))
        run.tick += event.length
        if not silence:
            self._add_notes(syntax, event, run)
        elif syntax.times is not None and silence != SPACE and event.onset == self._start:
            staff.long_rests[event.onset] = event.length
        site = Site(self._context, staff, voice, event, event.notes, syntax.attributes) if syntax.attributes else None
        if site:
            attributes.apply(site)
        if event.notes:
            self._settle(event, staff, syntax.token)
        if syntax.grace:
            self._add_grace(event, voice, bool(site and site.after))
            return
        if voice.graces:
            event.graces = (*(_moved(grace, event.onset) for grace in _valued(voice.graces)), *event.graces)
            voice.graces = []
        blank = silence == SPACE or (silence and site and site.blank)
        if not blank or event.marks or event.graces or (site and _is_slurred(event, staff, voice)):
            voice.events.append(event)

    def _add_notes(self, syntax: EventSyntax, event: Event, run: Run) -> None:
        staff = run.staff
        for head in syntax.heads:
            if note := self._engines.note(head, staff, run.sticky, self._index):
                event.notes.append(note)
                if head.attributes:
                    attributes.apply(Site(self._context, staff, run.voice, event, [note], head.attributes))
                if head.tied or syntax.tied:
                    self._tie(event, note, run, head.token)
        if syntax.chord:
            event.notes.sort(key=_PITCH)
        self.notes += len(event.notes)

    def _tie(self, event: Event, note: Note, run: Run, token: Token) -> None:
        if event.grace:
            run.voice.slurred.append(event)
        else:
            run.staff.ties.append((event, note, run.voice, token))

    def _settle(self, event: Event, staff: Staff, token: Token) -> None:
        if staff.held_marks:
            event.marks += tuple(mark for mark in staff.held_marks if mark not in event.marks)
        if len(event.notes) > 1:
            event.notes.sort(key=_PITCH)
        if event.notes[0].pitch < LOWEST_PITCH or event.notes[-1].pitch > HIGHEST_PITCH or event.graces:
            for own in (event, *event.graces):
                if fold_into_range(own):
                    self._reporter.warn("W4003", "the pitch is out of range, and is moved by octaves", token)

    def _add_grace(self, grace: Event, voice: StaffVoice, follows: bool) -> None:
        if grace.notes and follows and len(voice.events) > voice.first:
            voice.after_graces.append((voice.events[-1], grace))
        elif grace.notes:
            voice.graces.append(grace)


def fold_into_range(event: Event) -> bool:
    """Whether any note had to move."""
    outside = [note for note in event.notes if not LOWEST_PITCH <= note.pitch <= HIGHEST_PITCH]
    for note in outside:
        note.pitch = note.pitch % 12 if note.pitch < 0 else HIGHEST_PITCH - (HIGHEST_PITCH - note.pitch) % 12
    if outside:
        event.notes.sort(key=_PITCH)
    return bool(outside)


def _moved(grace: Event, onset: int) -> Event:
    grace.onset = onset
    return grace


def _follow(host: Event, graces: list[Event]) -> None:
    host.after_graces += tuple(_moved(grace, host.onset) for grace in graces)


def _valued(graces: list[Event]) -> list[Event]:
    for grace in graces:
        if grace.grace and not grace.grace.value:
            grace.grace = GraceStyle(usual_grace_value(len(graces)), grace.grace.slashed)
    return graces


def _is_slurred(event: Event, staff: Staff, voice: StaffVoice) -> bool:
    signs = [sign[0] for sign in voice.slur_signs[-1:]] + [sign[1] for sign in staff.numbered_slurs[-1:]]
    return any(signed is event for signed in signs + voice.slurred[-1:])
