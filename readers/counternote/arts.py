"""Reads one sound with all that clings to it: arts, graces, licks and syncs."""

from dataclasses import dataclass
from math import log2
from typing import NoReturn

from cnconvert.diagnostics import Log, Mend
from cnconvert.limits import Limits
from cnconvert.model import Mark, Note
from cnconvert.model.checks import HIGHEST_PITCH, LOWEST_PITCH
from cnconvert.notations.counternote.dialects import BREATH, TIE
from cnconvert.notations.counternote.editions import TWEAKS, Edition
from cnconvert.notations.counternote.raps import Rap
from cnconvert.notations.counternote.tweaks import USUAL_TREMOLO, Tweak
from cnconvert.notations.counternote.words import Setting, WordForm, lone_rank, nearest, read_word, signed
from cnconvert.readers.counternote.editions import tweaks_in
from cnconvert.readers.counternote.licks import Step, apply_lick, as_run, glide_of
from cnconvert.readers.counternote.slips.in_voices import Surroundings, foreign_at
from cnconvert.readers.counternote.slips.typos import unknown_word
from cnconvert.readers.counternote.sounds import Kind, Sound
from cnconvert.readers.counternote.tokens import Token

_PREFIXES = frozenset({"tweak", "(", "{{", "&", "$", "<", ">"})
_SUFFIXES = frozenset({"node", "bang", "flam", "glide", "~", "?", ")", "&", "$"})
_BEFORE = {"&": Mark.ROLL, "$": Mark.UP_BOW}
_AFTER = {"&": Mark.ROLL_DOWN, "$": Mark.DOWN_BOW, "~": Mark.VIBRATO, "?": Mark.FERMATA}
_HIGHEST_NODE = 64


class BadVoice(Exception):
    """The error is logged, and the rest of the voice cannot be read."""


@dataclass(slots=True)
class Context:
    setting: Setting
    raps: dict[str, Rap]
    limits: Limits
    log: Log
    edition: Edition = Edition.TYPED
    tweaks: int = TWEAKS  # the number of their edition
    used_older_letters: bool = False

    @property
    def states_third_edition(self) -> bool:
        """Or a later one. A rep then repeats smooths and tweaks too, and a ring is the next voice's."""
        return self.edition is not Edition.TYPED and self.tweaks >= 3


class SoundReader:
    """A place in a voice's tokens, and the signs that wait there for their sound."""

    def __init__(self, tokens: list[Token], context: Context, held: Sound | None, around: Surroundings) -> None:
        self.around = around
        self.tokens, self.context, self.dialect = tokens, context, context.setting.dialect
        self.at = 0
        self.held = held  # the last struck sound, which a trill on a tie starts from
        self.marks: tuple[Mark, ...] = ()
        self.tweaks: tuple[Tweak, ...] = ()
        self.opens = 0
        self.pedal_down = False
        self.faulty = False
        self.foreign: tuple[int, int] | None = None  # the line and index of the last fault, if it is another notation's

    def error(self, code: str, message: str, token: Token, mends: tuple[Mend, ...] = ()) -> None:
        self.faulty = True
        foreign = foreign_at(token, self.around)
        before, self.foreign = self.foreign, foreign and (token.line.number, foreign.start)
        if foreign is None:
            self.context.log.error(code, message, token.line.place(token.position, mends))
        elif self.foreign != before:
            fault = message if code == "no-hold" else f"`{foreign.text}` is not Counternote"
            self.context.log.error(code, f"{fault}; {foreign.advice}", token.line.place(foreign.start, foreign.mends))

    def give_up(self, code: str, message: str, token: Token) -> NoReturn:
        self.error(code, message, token)
        raise BadVoice

    def take_prefix(self) -> bool:
        """Takes the next token if it is a sign that stands before a sound."""
        token = self.tokens[self.at]
        kind = token.kind
        if kind == "tweak":
            self.tweaks += tweaks_in(token.text, self.context.tweaks)
        elif kind == "(":
            self.opens += 1
        elif kind == "{{":
            self.pedal_down = True
        elif kind == "bang" and token.text[0] == self.dialect.bang and self.sound_follows(self.at + 1):
            self.marks += (Mark.ACCENT,)
        elif kind == "~" and self.tokens[self.at - 1].kind in ("space", "end") and self.sound_follows(self.at + 1):
            self.marks += (Mark.VIBRATO,)
        elif kind in _BEFORE and self.sound_follows(self.at + 1):
            self.marks += (_BEFORE[kind],)
        elif kind in ("<", ">"):
            self.context.log.tally("skipped-rush", "rush and drag are not kept", token.line.place(token.position))
        else:
            return False
        self.at += 1
        return True

    def sound_follows(self, index: int, kinds: tuple[str, ...] = ("word", "[")) -> bool:
        """Whether a sound starts at `index`, with nothing before it but its own signs."""
        tokens = self.tokens
        while tokens[index].kind in _PREFIXES or (tokens[index].kind == "bang" and tokens[index].text in "!*"):
            index += 1
        return tokens[index].kind in kinds

    def with_prefixes(self, sound: Sound) -> Sound:
        if self.marks or self.tweaks or self.opens or self.pedal_down:
            sound.marks += self.marks
            sound.tweaks += self.tweaks
            sound.opens += self.opens
            sound.pedal_down |= self.pedal_down
            self.marks, self.tweaks, self.opens, self.pedal_down = (), (), 0, False
        return sound

    def read_sound(self, syncs: bool) -> Sound:
        """Reads from a word to the last sign before its hold."""
        sound = self._chain()
        while syncs and self._at_sync(sound):
            self.at += 1
            while self.take_prefix():
                pass
            sound.sync_with(self._chain())
        if sound.kind is Kind.STRUCK:
            self.held = sound
        return sound

    def take_suffix(self, sound: Sound, after_hold: bool) -> bool:
        """Takes the next token if it is a sign that follows its sound."""
        token = self.tokens[self.at]
        kind = token.kind
        if kind == ")":
            sound.closes += 1
        elif kind in _AFTER:
            sound.marks += (_AFTER[kind],)
        elif kind == "bang":
            self._bang(sound, token, after_hold)
        elif kind == "node":
            self._node(sound, token)
        elif kind == "glide":
            sound.glide = glide_of(token)
        elif token.text == "^" and len(sound.notes or (self.held.notes if self.held else ())) > 1:
            sound.marks += (Mark.ROLL,)
        elif kind == "flam":
            self.error("bad-art", f"expected a sound or a rhyme after `{token.text}`", token)
        else:
            return False
        self.at += 1
        return True

    def _at_sync(self, sound: Sound) -> bool:
        token = self.tokens[self.at]
        if token.kind != "separator" and token.text != self.dialect.sync:
            return False
        if not self.sound_follows(self.at + 1, ("word",)):
            return False
        word = next(self.tokens[at].text for at in range(self.at, len(self.tokens)) if self.tokens[at].kind == "word")
        if sound.kind is not Kind.STRUCK or word in (TIE, BREATH):
            return False
        if token.kind != "separator":
            return True
        rap = self.context.raps.get(word)
        last = sound.notes[-1] if sound.notes else None
        after_rap = last is not None and last.unpitched
        return (rap is not None or after_rap) and not (last and after_rap and rap == (last.pitch, last.name))

    def _chain(self) -> Sound:
        """A word and whatever flams and glides join to it."""
        tokens = self.tokens
        if len(tokens[self.at].text) > 1 and tokens[self.at + 1].kind not in _SUFFIXES:
            return self._word()
        lone = self._lone_flam()
        sound = self._word()
        if lone:
            sound.graces = (self._flam_onto(lone, sound),)
        lick: list[Step] = []
        while True:
            link = tokens[self.at]
            if self._is_grace_hold(link):
                sound, lick = self._land(sound, lick, link), []
            elif link.kind in ("flam", "glide") and self.sound_follows(self.at + 1, ("word",)):
                if step := self._step(link, lick[-1].to if lick else sound):
                    lick.append(step)
                else:
                    sound, lick = self._land(sound, lick, link), []
            elif self._ends_chain(link) or not self.take_suffix(sound, after_hold=False):
                break
        if lick:
            self._apply_lick(sound, lick)
        return sound

    def _step(self, link: Token, before: Sound) -> Step | None:
        """Reads a link and its sound. A flam onto a whole word is no step: it stops a token short, for `_land`."""
        self.at += 1
        while self.take_prefix():
            pass
        if len(self.tokens[self.at].text) <= 1:
            return Step(link, self._rhyme(before), is_whole_word=False)
        if link.text == "^":
            self.at -= 1
            return None
        return Step(link, self._target(before, link), is_whole_word=True)

    def _ends_chain(self, token: Token) -> bool:
        """Whether what looks like an art is, in this version, a sync or a hold."""
        return token.text == self.dialect.sync == "!" or (self.dialect.special_holds and token.kind == "?")

    def _is_grace_hold(self, token: Token) -> bool:
        """Whether this `!` is the hold of a grace note, which a sound must follow."""
        if token.text != "!" or not self.dialect.special_holds:
            return False
        index = self.at + 1
        while self.tokens[index].kind in ("space", ")", "tweak"):
            index += 1
        spaced = any(self.tokens[at].kind == "space" for at in range(self.at, index))
        return (spaced or self.dialect.sync != "!") and self.sound_follows(index, ("word",))

    def _land(self, sound: Sound, lick: list[Step], link: Token) -> Sound:
        """Makes graces of all that was read so far, and reads the sound that they lead to."""
        graces = (*sound.graces, *as_run(sound, lick))
        self.context.limits.check("expansion", len(graces) ** 2, self.context.log, link.line.place(link.position))
        self.at += 1
        while self.tokens[self.at].kind != "word":
            if not self.take_prefix():
                graces[-1].closes += self.tokens[self.at].kind == ")"
                self.at += 1
        sound.graces = ()
        landing = self._word()
        landing.graces = graces
        return landing

    def _lone_flam(self) -> Token | None:
        token, link = self.tokens[self.at : self.at + 2]
        if len(token.text) > 1 or link.text != "^" or self.tokens[self.at + 2].kind != "word":
            return None
        self.at += 2
        return token

    def _flam_onto(self, letter: Token, landing: Sound) -> Sound:
        """A span start gives the landing's rank in another file; any other letter names a rank."""
        setting, pitch = self.context.setting, self._top(landing)
        if pitch is not None and letter.text in self.dialect.span_starts:
            file = self.dialect.span_starts[letter.text]
            return self._single(setting.root + 12 * file + signed(pitch - setting.root), letter)
        return self._near(letter, pitch)

    def _word(self) -> Sound:
        token = self.tokens[self.at]
        self.at += 1
        word, context = token.text, self.context
        sound = Sound(Kind.STRUCK, token.line, token.position)
        if word in context.raps:
            rap = context.raps[word]
            sound.notes = [Note(rap.key, unpitched=True, name=rap.name)]
        elif word in (TIE, BREATH):
            sound.kind = Kind.TIE if word == TIE else Kind.BREATH
        elif reading := read_word(word, context.setting):
            sound.reading = reading
            for pitch in reading.pitches:
                note = Note(pitch)
                note.cents = reading.cents
                sound.notes.append(note)
            self._check_range(sound, token)
            if reading.older_letters and not context.used_older_letters:
                context.used_older_letters = True
                message = f"`{word}` has an older letter: `s` is read as `z` and `t` as `p`, here and in what follows"
                context.log.warn("older-letters", message, sound.place)
        else:
            message, mends = unknown_word(token, context.setting, context.raps)
            self.error("unknown-word", message, token, mends)
        return self.with_prefixes(sound)

    def _check_range(self, sound: Sound, token: Token) -> None:
        if sound.notes and not LOWEST_PITCH <= sound.notes[0].pitch <= sound.notes[-1].pitch <= HIGHEST_PITCH:
            self.error("out-of-range", f"`{token.text[:40]}` is higher or lower than any instrument", token)

    def _top(self, sound: Sound) -> int | None:
        notes = self.held.notes if sound.kind is Kind.TIE and self.held else sound.notes
        return notes[-1].pitch if notes and not notes[-1].unpitched else None

    def _rhyme(self, before: Sound) -> Sound:
        self.at += 1
        return self._near(self.tokens[self.at - 1], self._top(before))

    def _near(self, letter: Token, pitch: int | None) -> Sound:
        rank = lone_rank(letter.text, self.context.setting)
        if rank is None or pitch is None:
            if not self.faulty:
                self.error("bad-art", f"`{letter.text}` names no pitch here", letter)
            return Sound(Kind.STRUCK, letter.line, letter.position)
        return self._single(nearest(rank, pitch), letter)

    def _single(self, pitch: int, token: Token) -> Sound:
        sound = Sound(Kind.STRUCK, token.line, token.position, [Note(pitch)])
        self._check_range(sound, token)
        return sound

    def _target(self, before: Sound, link: Token) -> Sound:
        """The whole word that a glide or trill goes to. After a tone, a glide's span is an interval."""
        token = self.tokens[self.at]
        target = self._word()
        forms = [sound.reading and sound.reading.form for sound in (before, target)]
        if link.kind == "glide" and forms == [WordForm.TONE, WordForm.SPAN]:
            target.notes[0].pitch += before.notes[0].pitch - self.context.setting.root
            self._check_range(target, token)
        return target

    def _apply_lick(self, sound: Sound, lick: list[Step]) -> None:
        top = self._top(sound)
        if top is not None and all(step.to.notes for step in lick):
            apply_lick(sound, top, lick, self.context.log)
        elif not self.faulty:
            self.error("bad-art", f"`{lick[0].link.text}` goes between two pitches", lick[0].link)

    def _bang(self, sound: Sound, token: Token, after_hold: bool) -> None:
        count = len(token.text)
        if count > 1:
            sound.tremolo = USUAL_TREMOLO
        if count % 2 and token.text[0] == self.dialect.bang:
            sound.marks += (Mark.STACCATISSIMO if after_hold else Mark.STACCATO,)
        elif count % 2:
            self.error("bad-art", f"expected a sound after `!`; staccato is `{self.dialect.bang}`", token)

    def _node(self, sound: Sound, token: Token) -> None:
        partial = int(token.text[1:5])
        if not 1 <= partial <= _HIGHEST_NODE or any(note.unpitched for note in sound.notes):
            self.error("bad-art", f"a node follows a pitch, and is a harmonic from 1 to {_HIGHEST_NODE}", token)
            return
        sound.marks += (Mark.HARMONIC,)
        for note in sound.notes:
            note.pitch += round(12 * log2(partial))
            note.partial = partial
        self._check_range(sound, token)
