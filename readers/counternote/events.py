"""Makes a part's events and directions from the sounds of its voices."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from fractions import Fraction
from itertools import count
from operator import attrgetter

from cnconvert.model import Bar, Event, Mark, Note, Part, Tuplet, Voice
from cnconvert.model.walk import bar_index
from cnconvert.notations.counternote.editions import Edition
from cnconvert.notations.counternote.raps import Rap
from cnconvert.notations.counternote.strings import Hand, struck_pitches
from cnconvert.notations.counternote.tweaks import OFF, ONWARDS, RUNNING, Tweak, usual_grace
from cnconvert.readers.counternote import note_tweaks, values
from cnconvert.readers.counternote.arts import Context
from cnconvert.readers.counternote.comps import COMP_TWEAKS, chord_symbols
from cnconvert.readers.counternote.directions import Directions
from cnconvert.readers.counternote.slips.in_tweaks import report_unknown_tweak
from cnconvert.readers.counternote.sounds import SIGNS, STRUCK, TICKS_PER_QUARTER, TIED, Kind, Sound, Time
from cnconvert.readers.counternote.stage import Habits, Player
from cnconvert.transforms.copying import moved_event
from cnconvert.transforms.split_at_bars import continuation, split_at_bars

_PITCH = attrgetter("pitch")


@dataclass(slots=True)
class _Progress:
    """What one voice has left open."""

    voices: list[Voice]  # its own, and one for each depth of ring
    last: list[Event | None] = field(default_factory=lambda: [None])  # in each of those; None after a plain breath
    smooths: list[tuple[Event, Sound]] = field(default_factory=list)
    early_smooths: int = 0  # opened at the end of the bar before
    running: dict[str, Tweak] = field(default_factory=dict)
    hands: dict[int, Hand] | None = None  # on a fretted staff, one for each depth of ring
    tuplet_end: Time = 0  # of the last that a tweak stated, which outweighs the cuts under it


class PartBuilder:
    def __init__(
        self, part: Part, bars: list[Bar], ticks: Callable[[Time], int], habits: Habits, context: Context
    ) -> None:
        self.part, self.bars, self.ticks, self.habits = part, bars, ticks, habits
        self.context, self.log = context, context.log
        self.bar_starts = {bar.start for bar in bars}
        self.end = bars[-1].end if bars else 0
        self.directions = Directions(habits.pedals, ticks, bars, self.log)
        self.slur_numbers = count(1)
        self.named_slurs: dict[tuple[str, ...], tuple[list[tuple[Event, Sound]], list[tuple[Event, Sound]]]] = {}

    def add(self, player: Player) -> None:
        progress = _Progress([player.voice])
        if any(voice.staff == player.voice.staff for voice in self.habits.fretted):
            progress.hands = defaultdict(lambda: Hand(self.part.instrument))
        ticks, events, last = self.ticks, player.voice.events, progress.last
        is_usual = not player.is_comp and not self.habits.kit and progress.hands is None
        for sound in player.sounds:
            onset = ticks(sound.onset)
            if sound.tweaks or sound.pedal_down or sound.pedal_up or sound.graces:
                self._directions(sound, onset, player)
            elif is_usual and not progress.early_smooths and not progress.running and _is_simple(sound):
                last[0] = event = Event(onset, ticks(sound.length), sound.notes, sound.marks, sound.lyrics)
                events.append(event)
                continue
            if player.is_comp:
                self._symbols(sound, onset, player)
            elif sound.kind is not SIGNS:
                self._event(sound, onset, progress)
            else:
                self._signs(sound, progress)
        for _, sound in progress.smooths:
            self.log.warn("open-smooth", "expected a `)` to close this smooth; it is left out", sound.place)
        self.part.voices += progress.voices[1:]

    def finish(self) -> None:
        for opened, closed in self.named_slurs.values():
            for ends in (opened, closed):
                ends.sort(key=lambda end: end[0].onset)
            for (first, _), (last, _) in zip(opened, closed, strict=False):
                self._slur(first, last)
            for _, sound in opened[len(closed) :] + closed[len(opened) :]:
                self.log.warn("open-smooth", "this slur has only one end; it is left out", sound.place)
        for voice in self.part.voices:
            voice.events = split_at_bars(voice.events, self.bars)
        self.part.voices.sort(key=lambda voice: voice.staff)
        self.part.directions = self.directions.finish()

    def _directions(self, main: Sound, onset: int, player: Player) -> None:
        staff = player.voice.staff
        for sound in (*main.graces, main):
            if sound.pedal_down:
                self.directions.press_pedal(onset, staff, sound.place)
            if sound.pedal_up:
                self.directions.lift_pedal(self.ticks(main.end), staff, sound.place)
            for tweak in sound.tweaks:
                if tweak.name not in note_tweaks.NAMES and tweak.name not in COMP_TWEAKS:
                    tick = onset + self.ticks(tweak.offset * TICKS_PER_QUARTER) if tweak.offset else onset
                    place, dialect = sound.place, self.context.setting.dialect
                    with values.reading(tweak, place, self.log, dialect):
                        if not self.directions.take(tweak, min(tick, self.end), player.voice, place):
                            report_unknown_tweak(tweak, dialect, place, self.log)
                elif tweak.name in COMP_TWEAKS and not player.is_comp:
                    self.log.warn("bad-tweak", "a chord symbol belongs in a voice marked `#[comp]#`", sound.place)

    def _symbols(self, sound: Sound, onset: int, player: Player) -> None:
        key = self.bars[bar_index(self.bars, onset)].key if self.bars else None
        if self.context.edition is Edition.FIRST:
            sound = replace(sound, tweaks=tuple(tweak for tweak in sound.tweaks if tweak.name != "hidden"))
        try:
            self.directions.found += chord_symbols(sound, onset, player.voice.staff, key, player.suffixes, self.log)
        except ValueError as error:
            self.log.warn("bad-tweak", f"cannot read the chord `{str(error)[:60]}`; it is ignored", sound.place)
        is_chord = sound.kind in (Kind.STRUCK, Kind.TIE) or any(tweak.name == "N.C." for tweak in sound.tweaks)
        if player.slash and is_chord and sound.length:
            slash = moved_event(player.slash, onset)
            slash.length, slash.marks = self.ticks(sound.length), sound.marks
            player.voice.events.append(slash)

    def _signs(self, sound: Sound, progress: _Progress) -> None:
        """What stands with no sound goes to the nearest one that it can mean."""
        progress.early_smooths += sound.opens
        last = progress.last[0]
        if last:
            self._decorate(last, sound, progress, opens=0)
        elif sound.closes or any(tweak.name in note_tweaks.NAMES for tweak in sound.tweaks):
            self._decorate(Event(0, 0), sound, _Progress(progress.voices), opens=0)

    def _event(self, sound: Sound, onset: int, progress: _Progress) -> None:
        while len(progress.voices) <= sound.ring:
            progress.voices.append(Voice(staff=progress.voices[0].staff))
            progress.last.append(None)
        event = Event(onset, self.ticks(sound.length), sound.notes)
        if self.habits.kit:
            self._print_drums(sound)
        last = progress.last[sound.ring]
        is_plain = not progress.early_smooths and not _is_decorated(sound)
        is_tie = sound.kind is TIED
        if is_tie and last:
            if is_plain and last.end == onset and onset not in self.bar_starts:
                last.length += event.length
                return
            self._hold_on(event, last, sound)
        elif is_tie and not progress.voices[sound.ring].events and not onset:
            self.log.warn("stray-tie", "`aa` has no sound before it to hold; it is read as a breath", sound.place)
        elif len(event.notes) > 1:
            event.notes.sort(key=_PITCH)
        if not is_plain:
            if sound.graces:
                self._add_graces(event, sound, progress)
            self._decorate(event, sound, progress, sound.opens + progress.early_smooths)
            progress.early_smooths = 0
        if event.tuplets:
            progress.tuplet_end = max(progress.tuplet_end, sound.onset + event.tuplets[0].length * TICKS_PER_QUARTER)
        elif sound.tuplet and sound.onset >= progress.tuplet_end:
            slots, normal = sound.tuplet
            event.tuplets = (Tuplet(slots, normal, Fraction(slots * sound.length, TICKS_PER_QUARTER)),)
        elif is_plain and not event.notes:
            progress.last[sound.ring] = None
            return
        for tweak in progress.running.values() if progress.running and event.notes else ():
            # A sound's own value outweighs its run's.
            if not (tweak.arguments and any(own.name == tweak.name and not _starts_run(own) for own in sound.tweaks)):
                note_tweaks.apply_tweak(tweak, event, self.part.staves)
        if progress.hands is not None:
            for played in (*event.graces, event, *event.after_graces):
                progress.hands[sound.ring].complete(struck_pitches(played.notes))
        progress.voices[sound.ring].events.append(event)
        progress.last[sound.ring] = event

    def _print_drums(self, main: Sound) -> None:
        for note in (note for sound in (*main.graces, main) for note in sound.notes if note.unpitched):
            note.position, note.head = self.habits.kit.get(Rap(note.pitch, note.name), (None, None))

    def _hold_on(self, event: Event, last: Event, sound: Sound) -> None:
        event.notes = [continuation(note) for note in last.notes]
        if all(note.hidden for note in event.notes):
            # A whole sound says for itself whether it is hidden.
            event.notes = [replace(note, hidden=False) for note in event.notes]
        is_adjacent = last.end == event.onset
        if last.notes and not is_adjacent:
            message = "the sound that `aa` holds ended before this; it is struck again"
            self.log.warn("stray-tie", message, sound.place)
        for held, note in zip(last.notes, event.notes, strict=True):
            held.tie_start = note.tie_stop = is_adjacent

    def _add_graces(self, event: Event, sound: Sound, progress: _Progress) -> None:
        graces = [grace for grace in sound.graces if grace.notes]
        for grace in graces:
            is_after = any(tweak.name == "after" for tweak in grace.tweaks)
            style = event.graces[-1].grace if event.graces and not is_after else usual_grace(len(graces))
            small = Event(event.onset, 0, sorted(grace.notes, key=lambda note: note.pitch), grace=style)
            self._decorate(small, grace, progress, grace.opens)
            if is_after:
                event.after_graces += (small,)
            else:
                event.graces += (small,)

    def _decorate(self, event: Event, sound: Sound, progress: _Progress, opens: int) -> None:
        event.marks += sound.marks
        event.lyrics += sound.lyrics
        event.neighbour = sound.neighbour or event.neighbour
        event.tremolo = sound.tremolo or event.tremolo
        if sound.stay:
            event.fermata_extra = self.ticks(sound.stay)
        for note in event.notes if sound.glide else ():
            note.glide = sound.glide
        for tweak in sound.tweaks:
            if tweak.name == Mark.FERMATA.value and tweak.offset:
                event.fermata_extra = self.ticks(tweak.offset * TICKS_PER_QUARTER)
            if _starts_run(tweak):
                with values.reading(tweak, sound.place, self.log):
                    run = replace(tweak, arguments=tweak.arguments[:-1])
                    note_tweaks.apply_tweak(run, Event(0, 0, [Note(0)]), self.part.staves)  # to find a bad value now
                    progress.running[tweak.name] = run
            elif tweak.name[1:] in RUNNING:
                progress.running.pop(tweak.name[1:], None)
            elif tweak.name in ("slur", "/slur") and event.length + bool(event.grace):
                self.named_slurs.setdefault(tweak.arguments, ([], []))[tweak.name == "/slur"].append((event, sound))
            elif tweak.name in note_tweaks.NAMES:
                with values.reading(tweak, sound.place, self.log):
                    is_worked_out = progress.hands is not None and struck_pitches(event.notes) == event.notes
                    if tweak.name in ("string", "fret") and OFF in tweak.arguments and not is_worked_out:
                        raise ValueError(tweak.source)
                    note_tweaks.apply_tweak(tweak, event, self.part.staves)
        if len(event.marks) > 1:
            event.marks = tuple(dict.fromkeys(event.marks))
        if opens or sound.closes:
            self._smooths(event, sound, progress.smooths, opens)

    def _smooths(self, event: Event, sound: Sound, waiting: list[tuple[Event, Sound]], opens: int) -> None:
        """A sound ends the smooths that were open before it starts its own."""
        earlier = min(sound.closes, len(waiting))
        for _ in range(earlier):
            self._slur(waiting.pop()[0], event)
        waiting += [(event, sound)] * opens
        for _ in range(sound.closes - earlier):
            if waiting:
                self._slur(waiting.pop()[0], event)
            else:
                self.log.warn("open-smooth", "`)` closes no smooth", sound.place)

    def _slur(self, first: Event, last: Event) -> None:
        number = next(self.slur_numbers)
        first.slurs_opened += (number,)
        last.slurs_closed += (number,)


def _starts_run(tweak: Tweak) -> bool:
    values_taken = tweak.name in ("head", "pass", "vel")
    return tweak.name in RUNNING and tweak.arguments[values_taken:] in ((ONWARDS,), ("…",))


def _is_simple(sound: Sound) -> bool:
    """Whether a sound with no tweak or grace note is one word with at most its syllables and a mark, as most are."""
    if sound.kind is not STRUCK or sound.opens or sound.closes or sound.ring or len(sound.marks) > 1:
        return False
    is_one_word = sound.reading is not None and len(sound.reading.pitches) == len(sound.notes)
    return is_one_word and not (sound.tremolo or sound.glide or sound.tuplet or sound.neighbour or sound.stay)


def _is_decorated(sound: Sound) -> bool:
    """Whether more was typed on it than pitch and length."""
    if sound.marks or sound.opens or sound.closes or sound.graces or sound.lyrics or sound.tremolo or sound.glide:
        return True
    return bool(sound.tweaks) and any(tweak.name in note_tweaks.NAMES for tweak in sound.tweaks)
