"""Walks through a score's music, and puts each step and setting at its time in its context."""

from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any

from cnconvert.model import Tuplet
from cnconvert.readers.lilypond.contexts import LEVELS, Context, Level, Placed, Stated, Tree
from cnconvert.readers.lilypond.files import Files
from cnconvert.readers.lilypond.music import ContextName, Form, Group, Head, Music, Setting, Sort, Step, settings_in
from cnconvert.readers.lilypond.pitches import MIDDLE_C, Pitch
from cnconvert.readers.lilypond.repeats import RepeatWalker
from cnconvert.readers.lilypond.settings import Settings
from cnconvert.readers.lilypond.walking import Cursor, Repeat, State
from cnconvert.readers.typed_bars import quoted

_ZERO, _ONE = Fraction(0), Fraction(1)
_HOMES = {Sort.SYLLABLE: "Lyrics", Sort.FIGURES: "FiguredBass"}


@dataclass(slots=True)
class Timeline:
    tree: Tree
    end: Fraction = _ZERO
    repeats: list[Repeat] = field(default_factory=list)


class Walker:
    def __init__(self, files: Files, quotes: dict[str, Music], context_types: dict[str, str]) -> None:
        self.files, self.timeline = files, Timeline(Tree(files))
        self.placed: list[Placed] = []  # in the order of the text
        self.last_chord: tuple[tuple[Head, ...], Pitch] = ((), MIDDLE_C)
        self._last_notes: tuple[tuple[Head, ...], Pitch] = self.last_chord
        self._tree, self._quotes, self._context_types = self.timeline.tree, quotes, context_types
        self._repeats = RepeatWalker(self)
        self._settings = Settings(self._tree, context_types)
        self._first_voice: Context | None = None  # to have a note, in the music that `\addlyrics` follows

    def run(self, music: Music, properties: dict[str, Any]) -> Timeline:
        self._tree.score.properties |= properties
        self._tree.score.history += [Stated(_ZERO, name, value, music.spot) for name, value in properties.items()]
        cursor = Cursor(_ZERO, self._tree.score)
        self.walk(music, cursor, State())
        self.timeline.end = cursor.time
        return self.timeline

    def walk(self, music: Music, cursor: Cursor, state: State) -> None:
        if isinstance(music, Step):
            self._step(music, cursor, state)
        elif isinstance(music, Setting):
            if not state.is_silent and not state.window:
                self._settings.apply(music, cursor, state)
        elif music.form in (Form.SEQUENCE, Form.ABSOLUTE, Form.TAGGED):
            for child in music.children:
                self.walk(child, cursor, state)
        else:
            self._group(music, cursor, state)

    def _group(self, group: Group, cursor: Cursor, state: State) -> None:
        match group.form:
            case Form.CONTEXT if state.window:
                self.walk(group.children[-1], cursor, state)
            case Form.TOGETHER | Form.VOICES if group.form is Form.TOGETHER or state.window:
                self._together([(child, cursor.context) for child in group.children], cursor, state)
            case Form.VOICES:
                self._voices(group, cursor, state)
            case Form.CONTEXT:
                self._context(group, cursor, state)
            case Form.TRANSPOSED:
                interval = MIDDLE_C.moved(*group.value).moved(MIDDLE_C, state.interval)
                self.walk(group.children[0], cursor, replace(state, interval=interval))
            case Form.SCALED:
                self.walk(group.children[0], cursor, self.scaled(state, group.value, group.spot))
            case Form.TUPLET:
                self._tuplet(group, cursor, state)
            case Form.GRACE:
                self.walk(group.children[0], cursor, replace(state, grace=group.value))
            case Form.AFTER_GRACE:
                self.walk(group.children[0], cursor, state)
                self.walk(group.children[1], cursor, replace(state, grace="afterGrace"))
            case Form.UNFOLDING:
                self.walk(group.children[0], cursor, replace(state, unfolds=state.unfolds | group.value))
            case Form.LYRICS_TO:
                self._lyrics(group.children[0], group.value, cursor, state)
            case Form.WITH_LYRICS:
                self._with_lyrics(group, cursor, state)
            case Form.AUTO_CHANGE:
                self._auto_change(group, cursor, state)
            case Form.SILENT:
                self.walk(group.children[0], cursor, replace(state, is_silent=True))
            case Form.QUOTING:
                self._quoting(group, cursor, state)
            case _:
                self._repeats.walk(group, cursor, state)

    def scaled(self, state: State, factor: Fraction, spot: int) -> State:
        scale = state.scale * factor
        self.files.check("resolution", max(scale.numerator, scale.denominator), spot)
        return replace(state, scale=scale)

    def _step(self, step: Step, cursor: Cursor, state: State) -> None:
        length = step.duration.length if state.scale == 1 else step.duration.length * state.scale
        if state.follows:
            length = _ONE if length else _ZERO
        elif state.grace:
            length = _ZERO
        time, cursor.time = cursor.time, cursor.time + length
        self.files.check("resolution", cursor.time.denominator, step.spot)
        heads, interval = self._heads(step, state)
        if state.is_silent or (step.sort is Sort.SKIP and not step.posts):
            return
        if state.window and not state.window[0] <= time < state.window[1]:
            return
        home = "DrumStaff" if heads and heads[0].drum else _HOMES.get(step.sort, "Staff")
        if step.sort is Sort.FIGURES and cursor.context.level is Level.STAFF:
            context = cursor.context
        else:
            context = cursor.context = self._tree.bottom(cursor.context, step.spot, home)
        staff = context.parent if context.level is Level.VOICE and context.parent else context
        if state.auto_change and heads and heads[0].pitch:
            split, upper, lower = state.auto_change
            staff = upper if heads[0].pitch.moved(MIDDLE_C, interval).place >= split.place else lower
        placed = Placed(
            step, time, length, heads, interval, staff, self._settings.in_force(context), state.grace, state.follows
        )
        if context.once and step.duration.length and step.content != " ":
            placed.properties, context.once = placed.properties | context.once, {}
        if heads and not self._first_voice:
            self._first_voice = context
        self.files.spend("notes", len(heads), step.spot)
        context.steps.append(placed)
        self.placed.append(placed)

    def _heads(self, step: Step, state: State) -> tuple[tuple[Head, ...], Pitch]:
        if step.sort in (Sort.SAME_CHORD, Sort.SAME_NOTES):
            heads, interval = self.last_chord if step.sort is Sort.SAME_CHORD else self._last_notes
            if not heads and not state.follows:
                self.files.warn(
                    "lilypond-syntax", "there are no notes before this to repeat, so it is a rest", step.spot
                )
            self._last_notes = tuple(_repeated(head) for head in heads), interval
            return self._last_notes
        if step.sort in (Sort.NOTE, Sort.CHORD):
            self._last_notes = step.heads, state.interval
            if step.sort is Sort.CHORD:
                self.last_chord = self._last_notes
            return self._last_notes
        return (), state.interval

    def _together(self, branches: list[tuple[Music, Context]], cursor: Cursor, state: State) -> None:
        start = cursor.time
        for music, context in branches:
            branch = Cursor(start, context)
            self.walk(music, branch, state)
            cursor.time = max(cursor.time, branch.time)

    def _voices(self, group: Group, cursor: Cursor, state: State) -> None:
        staff = self._tree.enter(cursor.context, ContextName("Staff"), group.spot)
        if cursor.context.level in (Level.SCORE, Level.GROUP):
            cursor.context = staff
        voices = [
            staff if staff.level is Level.LINE else self._tree.enter(staff, ContextName("Voice", name), group.spot)
            for name in group.value
        ]
        self._together(list(zip(group.children, voices, strict=False)), cursor, state)

    def _context(self, group: Group, cursor: Cursor, state: State) -> None:
        wanted, (*modifications, music) = group.value, group.children
        if wanted.type not in LEVELS:
            wanted = wanted._replace(type=self._context_types.get(wanted.type, ""))
        if wanted.type not in LEVELS:
            message = f"the context {quoted(group.value.type)} is not known, so its music is read without it"
            self.files.warn("lilypond-unknown", message, group.spot)
            wanted = ContextName("OneStaff", is_new=True)
        context = self._tree.enter(cursor.context, wanted, group.spot)
        for modification in modifications:
            self._settings.modify(context, modification, cursor.time)
        inner = Cursor(cursor.time, context)
        self.walk(music, inner, state)
        cursor.time = inner.time
        if cursor.context in inner.context.lineage():
            cursor.context = inner.context

    def _tuplet(self, group: Group, cursor: Cursor, state: State) -> None:
        (actual, normal, span), start, first = group.value, cursor.time, len(self.placed)
        self.walk(group.children[0], cursor, self.scaled(state, Fraction(normal, actual), group.spot))
        for placed in self.placed[first:] if actual != normal else ():
            wholes = placed.properties.get("tupletSpannerDuration")
            length = (span or (4 * wholes if isinstance(wholes, Fraction) and wholes > 0 else 0)) * state.scale
            length = length or cursor.time - start
            if placed.length and (placed.time - start) % length == 0:
                placed.tuplets = (Tuplet(actual, normal, min(length, cursor.time - placed.time)), *placed.tuplets)

    def _lyrics(self, music: Music, voice: str | Context, cursor: Cursor, state: State) -> None:
        """They take no time of their own."""
        context = cursor.context
        if context.level is not Level.LINE and not _names_a_context(music):
            context = self._tree.enter(context, ContextName("Lyrics", is_new=True), music.spot)
        self.walk(music, Cursor(_ZERO, context), replace(state, follows=(voice, cursor.time)))

    def _with_lyrics(self, group: Group, cursor: Cursor, state: State) -> None:
        start, outer, self._first_voice = Cursor(cursor.time, cursor.context), self._first_voice, None
        self._together([(group.children[0], cursor.context)], cursor, state)
        voice = self._first_voice
        self._first_voice = outer or voice
        for verse in group.children[1:]:
            context = self._tree.enter(start.context, ContextName("Lyrics", is_new=True), verse.spot)
            self._lyrics(verse, voice or "", Cursor(start.time, context), state)

    def _auto_change(self, group: Group, cursor: Cursor, state: State) -> None:
        holder = self._tree.holder(cursor.context, "GrandStaff")
        holder = holder or self._tree.enter(cursor.context, ContextName("PianoStaff", is_new=True), group.spot)
        upper, lower = (self._tree.enter(holder, ContextName("Staff", name), group.spot) for name in ("up", "down"))
        if not lower.stated("clef"):
            lower.history.append(Stated(cursor.time, "clef", "bass", group.spot))
        self._together([(group.children[0], upper)], cursor, replace(state, auto_change=(group.value, upper, lower)))

    def _quoting(self, group: Group, cursor: Cursor, state: State) -> None:
        """Cue notes go into a voice of their own."""
        (name, is_cue), start = group.value, cursor.time
        voice = cursor.context = self._tree.bottom(cursor.context, group.spot)
        self.walk(group.children[0], cursor, state)
        if state.window or state.is_silent:
            return
        if name not in self._quotes:
            self.files.warn("lilypond-function", "the music that is quoted here is not found", group.spot)
            return
        quote, first = self._quotes[name], len(self.placed)
        self.files.spend("expansion", quote.size, group.spot)
        if is_cue:
            voice = self._tree.enter(voice, ContextName("CueVoice", "cue"), group.spot)
        self.walk(quote, Cursor(_ZERO, voice), State(window=(start, cursor.time)))
        shift = next((one.value for one in settings_in(quote) if one.name == "transposition"), MIDDLE_C)
        for placed in self.placed[first:]:
            placed.interval = placed.interval.moved(MIDDLE_C, shift if isinstance(shift, Pitch) else MIDDLE_C)
            placed.quoted = "cue" if is_cue else "notes"
            if is_cue:
                placed.step = replace(placed.step, posts=tuple(one for one in placed.step.posts if one.name == "~"))


def _repeated(head: Head) -> Head:
    """Only its string goes with it."""
    return Head(head.pitch, head.drum, posts=tuple(post for post in head.posts if post.name == "string"))


def _names_a_context(music: Music) -> bool:
    return isinstance(music, Group) and music.form is Form.CONTEXT
