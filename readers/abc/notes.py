"""Notes, chords and rests: their pitches, lengths, ties and slurs."""

from math import trunc
from operator import attrgetter

from cnconvert.model import Event, GraceStyle, Mark, Note
from cnconvert.model.checks import HIGHEST_PITCH, LOWEST_PITCH
from cnconvert.model.pitch import spelling_of
from cnconvert.notations.abc import LETTERS, SEMITONES, usual_grace_value
from cnconvert.notations.general_midi import DRUM_CHANNEL
from cnconvert.readers.abc.context import Spot
from cnconvert.readers.abc.decorations import decorate
from cnconvert.readers.abc.draft import TuneDraft
from cnconvert.readers.abc.fields import number
from cnconvert.readers.abc.keys import alter_of_sign
from cnconvert.readers.abc.voices import Head, Layer, VoiceDraft
from cnconvert.readers.builder import add_mark
from cnconvert.readers.typed_bars import quoted

Ratio = tuple[int, int]

_NATURALS = {letter: spelling_of(letter) for letter in LETTERS}
_PITCH = attrgetter("pitch")
_SHORTEST_GRACE = 128


class NoteReader:
    def __init__(self, tune: TuneDraft) -> None:
        self.tune, self.context = tune, tune.context
        self._ratios: dict[str, Ratio] = {"": (1, 1)}

    def ratio(self, text: str) -> Ratio:
        """The multiple of the unit length that `3/2` or `//` stands for."""
        found = self._ratios.get(text)
        if found is None:
            top, *divisors = text.split("/", 64)
            bottom = 1
            for divisor in divisors:
                bottom *= number(divisor.replace("/", "") or "2", self.context)
            found = self._ratios[text] = (number(top or "1", self.context), bottom)
            if not bottom:
                self.context.refuse(f"the length {quoted(text)} divides by zero")
        return found

    def head(self, voice: VoiceDraft, sign: str | None, typed: str, commas: str, may_hold: bool = True) -> Head:
        """A note, by its accidental, its letter and its octave marks. It takes up a tie that is waiting for it."""
        letter = typed.upper()
        octave = 4 if letter == typed else 5
        if commas:
            octave += commas.count("'") - commas.count(",")
        layer = voice.layer
        tied = layer.tied if layer.tied and may_hold and layer.last and layer.last.end == voice.time else None
        if tied and not sign:
            # A tie carries its accidental over the bar line, but to no further note.
            for index, (before, before_letter, before_octave) in enumerate(tied):
                if before_letter == letter and before_octave == octave:
                    return self._held(tied, index, before.spelling), letter, octave
        note = self._note(voice, letter, octave, self._alter(voice, sign, letter, octave))
        if tied:
            for index, (before, _, _) in enumerate(tied):
                if abs(100 * (before.pitch - note.pitch) + before.cents - note.cents) < 1:
                    spelling = note.spelling if before.pitch == note.pitch else before.spelling
                    return self._held(tied, index, spelling), letter, octave
        return note, letter, octave

    def _alter(self, voice: VoiceDraft, sign: str | None, letter: str, octave: int) -> float:
        if sign:
            alter = alter_of_sign(sign, self.context)
            if self.tune.propagation != "not":
                in_force = voice.accidentals.setdefault(letter, {})
                in_force.pop(octave, None)
                in_force[octave] = alter
            return alter
        alter = voice.signature.alters[letter]
        if letter not in voice.accidentals:
            return alter
        in_force = voice.accidentals[letter]
        in_octave = in_force.get(octave, alter)
        if self.tune.propagation == "octave":
            return in_octave
        latest = next(reversed(in_force.values()))
        if latest != in_octave:
            message = "an accidental holds in other octaves too, unless `%%propagate-accidentals octave` is set"
            self.context.note("abc-accidentals", message)
        return latest

    def _note(self, voice: VoiceDraft, letter: str, octave: int, alter: float) -> Note:
        semitones = trunc(alter)
        pitch = 12 * (octave + 1 + voice.octaves) + SEMITONES[letter] + semitones + voice.semitones
        if not LOWEST_PITCH <= pitch <= HIGHEST_PITCH or abs(semitones) > 3:
            self.context.refuse("this note is out of range")
        if voice.channel == DRUM_CHANNEL:
            return Note(voice.drums.get(pitch, pitch), unpitched=True)
        note = Note(pitch, _NATURALS[letter] + 7 * semitones + voice.fifths)
        if alter != semitones:
            note.cents = round(100 * (alter - semitones), 2)
        return note

    def _held(self, tied: list[Head], index: int, spelling: int | None) -> Note:
        before = tied.pop(index)[0]
        before.tie_start = True
        return Note(before.pitch, spelling, tie_stop=True, cents=before.cents, unpitched=before.unpitched)

    def add(self, voice: VoiceDraft, heads: list[Head], top: int, bottom: int, visible: bool = True) -> Event:
        """A note, chord or rest that lasts `top` / `bottom` ticks, but for tuplets and broken rhythm."""
        layer = voice.layer
        if layer.tuplets or layer.broken:
            top, bottom = _scaled(layer, top, bottom)
        length = top if bottom == 1 else self.context.ticks(top, bottom)
        if not length:
            self.context.refuse("a note or rest cannot have a length of zero")
        if length > self.context.whole:
            self.context.check("bar_length", 4 * length // self.context.whole)
        notes = [heads[0][0]] if len(heads) == 1 else sorted((head[0] for head in heads), key=_PITCH)
        event = Event(voice.time, length, notes)
        voice.time += length
        if layer.tuplets:
            _count_in_tuplets(layer, event)
        if layer.tie_spot:
            self.end_ties(voice, layer, notes)
        if voice.graces:
            event.graces = self.take_graces(voice)
        if voice.slur_starts and visible:
            self._open_slurs(voice, event)
        if layer.trilling and notes:
            add_mark(event, Mark.TRILL_LINE)
        if voice.decorations:
            decorate(self.tune, voice, event, event.onset)
        if voice.staff_move:
            voice.moved.append((event, *voice.staff_move))
        if visible or event.marks or event.graces:  # `x` is a gap
            layer.events.append(event)
        if notes and not voice.depth:
            voice.sung.append(event)
        layer.last, layer.heads = event, heads
        return event

    def grace(self, voice: VoiceDraft, heads: list[Head], ratio: Ratio, slashed: bool) -> Event:
        """Its length is a multiple of the usual value until `end_graces` knows how many there are."""
        event = Event(voice.time, 0, sorted((head[0] for head in heads), key=_PITCH))
        event.grace = GraceStyle(max(1, _SHORTEST_GRACE * ratio[1] // max(1, ratio[0])), slashed)
        if voice.slur_starts:
            self._open_slurs(voice, event)
        voice.graces.append(event)
        return event

    def end_graces(self, graces: list[Event]) -> None:
        for event in graces:
            if event.grace:
                value = usual_grace_value(len(graces)) * event.grace.value // _SHORTEST_GRACE
                event.grace = GraceStyle(
                    1 << (min(_SHORTEST_GRACE, max(1, value)) - 1).bit_length(), event.grace.slashed
                )

    def take_graces(self, voice: VoiceDraft) -> tuple[Event, ...]:
        graces, voice.graces = tuple(voice.graces), []
        return graces

    def tie(self, voice: VoiceDraft, heads: list[Head]) -> None:
        layer = voice.layer
        layer.tied = list(heads)
        layer.tie_spot = self.context.spot

    def end_ties(self, voice: VoiceDraft, layer: Layer, following: list[Note]) -> None:
        """A tie on a chord may hold only some of its notes. One that holds none is left to the builder."""
        if layer.tie_spot and not any(note.tie_stop for note in following):
            for note, _, _ in layer.tied:
                note.tie_start = True
                voice.spots.append((note, layer.tie_spot))
        layer.tied, layer.tie_spot = [], None

    def _open_slurs(self, voice: VoiceDraft, event: Event) -> None:
        voice.layer.slurs += [(event, dotted, spot) for dotted, spot in voice.slur_starts]
        voice.slur_starts = []
        self.context.check("voices", len(voice.layer.slurs))

    def close_slur(self, voice: VoiceDraft, last: Event | None, spot: Spot) -> None:
        """`(A(B)c)` is two slurs that meet on B."""
        opened = voice.layer.slurs
        index = len(opened) - 1
        while index > 0 and opened[index][0] is last:
            index -= 1
        if last is None:
            self.context.fault("this `)` follows no note, and is left out", spot)
        elif index < 0:
            voice.slurs.append((None, last))
            voice.spots.append((last, spot))
        else:
            first, dotted, _ = opened.pop(index)
            if first is last:
                self.context.warn("abc-slur", "a slur on a single note is left out", spot)
                return
            voice.slurs.append((first, last))
            if dotted:
                add_mark(first, Mark.DASHED_SLUR)

    def break_rhythm(self, voice: VoiceDraft, signs: str) -> None:
        """`>` dots the note before it and halves the next."""
        layer = voice.layer
        last = layer.last
        if last is None or last.end != voice.time or last.onset < voice.bar_start or layer.broken:
            self.context.fault(f"{quoted(signs)} follows no note in its bar, and is left out")
            return
        bottom = 1 << len(signs)
        own, other = (2 * bottom - 1, 1) if signs[0] == ">" else (1, 2 * bottom - 1)
        last.length = self.context.ticks(last.length * own, bottom)
        voice.time = last.end
        layer.broken = (other, bottom)


def _scaled(layer: Layer, top: int, bottom: int) -> Ratio:
    if layer.broken:
        top, bottom, layer.broken = top * layer.broken[0], bottom * layer.broken[1], None
    for tuplet in layer.tuplets:
        top, bottom = top * tuplet.normal, bottom * tuplet.actual
    return top, bottom


def _count_in_tuplets(layer: Layer, event: Event) -> None:
    for tuplet in reversed(layer.tuplets):
        tuplet.first = tuplet.first or event
        tuplet.notes_to_go -= 1
        if not tuplet.notes_to_go:
            layer.closed_tuplets.append((tuplet, event))
    layer.tuplets = [tuplet for tuplet in layer.tuplets if tuplet.notes_to_go]
