"""Reads most voices from groups that have been read before, since music repeats itself.

A group is what stands between spaces, with any tweak before it. `read_phrase` reads each figure once, with `ha` for
all its words, and a group is its figure with its own pitches. A voice in which a group depends on its neighbours, or
draws a message, is left to `read_phrase` whole.
"""

import re
from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

from cnconvert.diagnostics import ConversionError, Log
from cnconvert.limits import Limits
from cnconvert.model import Note
from cnconvert.model.checks import HIGHEST_PITCH, LOWEST_PITCH
from cnconvert.model.copies import copied
from cnconvert.notations.counternote.dialects import BREATH, TIE, V0_9
from cnconvert.notations.counternote.raps import Rap
from cnconvert.notations.counternote.words import Reading, Setting, read_word
from cnconvert.readers.counternote.arts import Context
from cnconvert.readers.counternote.editions import tweaks_in
from cnconvert.readers.counternote.phrases import Phrase, read_phrase
from cnconvert.readers.counternote.sheet import Stretch
from cnconvert.readers.counternote.slips.in_voices import MAY_MISLEAD
from cnconvert.readers.counternote.sounds import Kind, Sound, Time

_GROUP = re.compile(r"(?:[^\s#]++|#\[.*?\]# ?|#|(?!))++")
_FIGURE = re.compile(r"(?:(#\[(?:(?!\]#).)*\]#) )?([A-Za-z;:,.='()!?{}\[\]-]+)")  # no sign of it depends on a pitch
_WORD = re.compile(r"([A-Za-z]+)")
_ANY_WORD, _NO_PITCH = "ha", (TIE, BREATH)
# Reps, jumps and cuts that run on; a tie that is ornamented from what it holds
_DEPENDS_ON_OTHERS = re.compile(r"%|\+(?!aa|\d)|aa.*[\^/\\]")
_LONGEST_GROUP = 80  # characters
_MOST_GROUPS = 4096  # that are kept for one setting


# A sound whose onset counts from the start of its group; its index in the group's text; its pitches, if they are not
# its own; and whether it has only a kind and a time. Plain tuples are much quicker to make than named ones.
_Slot = tuple[Sound, int, Reading | None, bool]


class _Group(NamedTuple):
    slots: list[_Slot]
    opening: Time
    length: Time
    closes_voice: bool = False  # it is only tweaks, which wait for no sound if they stand last


class KnownGroups(dict[str, _Group | None]):
    """Those of one setting. Each is read when it is first looked up, and is None if it cannot be read alone."""

    def __init__(self, setting: Setting, raps: dict[str, Rap], limits: Limits, tweaks: int) -> None:
        self.setting, self.raps, self.limits, self.tweaks = setting, raps, limits, tweaks
        self.figure = _figures(limits, tweaks)
        self.readings: dict[str, Reading] = {}  # of the words that are only pitches

    def phrase(self, lines: list[Stretch]) -> Phrase | None:
        sounds: list[Sound] = []
        now: Time = 0
        opening: Time = 0
        is_closed = False
        for line in lines:
            for found in _GROUP.finditer(line.line, line.start, line.stop):
                group = self[found[0]]
                if group is None or is_closed:
                    return None
                slots, holds, length, is_closed = group
                if holds and not sounds:
                    opening += holds
                elif holds and sounds[-1].ring:
                    return None
                elif holds:
                    sounds[-1].length += holds
                start = found.start()
                for model, index, reading, is_bare in slots:
                    if is_bare:
                        notes = [*map(Note, reading.pitches)] if reading else []
                        sound = Sound(model.kind, line, start + index, notes, reading, now + model.onset, model.length)
                    else:
                        sound = _copy(model, line, start + index, reading)
                        sound.onset += now
                    sounds.append(sound)
                now += length
        return Phrase(sounds, now, opening)

    def __missing__(self, text: str) -> _Group | None:
        if len(text) > _LONGEST_GROUP:
            return None
        if len(self) > _MOST_GROUPS:
            self.clear()
            self.readings.clear()
        group = None
        if not MAY_MISLEAD.search(text):
            group = self._from_figure(text) or _read_alone(
                text, Context(self.setting, self.raps, self.limits, Log(), tweaks=self.tweaks)
            )
        self[text] = group
        return group

    def _from_figure(self, text: str) -> _Group | None:
        found = _FIGURE.fullmatch(text)
        if found is None:
            return None
        pieces = _WORD.split(found[2])  # signs and words in turn
        words = pieces[1::2]
        pieces[1::2] = [word if word in _NO_PITCH else _ANY_WORD for word in words]
        figure = self.figure("".join(pieces))
        if figure is None or len(figure.slots) != len(words) or (found[1] and not words):
            return None
        slots: list[_Slot] = []
        index = found.start(2)
        for (model, _, _, is_bare), signs, word in zip(figure.slots, pieces[::2], words, strict=False):
            reading = None
            if word not in _NO_PITCH and (reading := self.readings.get(word) or self._reading(word)) is None:
                return None
            slots.append((model, index + len(signs), reading, is_bare))
            index += len(signs) + len(word)
        if found[1]:
            model, index, reading, _ = slots[0]
            model = model.copy(model.line, 0)
            model.tweaks = tweaks_in(found[1], self.tweaks)
            slots[0] = model, index, reading, False
        return _Group(slots, figure.opening, figure.length)

    def _reading(self, word: str) -> Reading | None:
        reading = None if word in self.raps else read_word(word, self.setting)
        if reading is None or reading.cents or reading.older_letters:
            return None
        if reading.pitches[0] < LOWEST_PITCH or reading.pitches[-1] > HIGHEST_PITCH:
            return None
        self.readings[word] = reading
        return reading


def known_groups(context: Context) -> KnownGroups | None:
    """None for a version in which `!` and `?` can be holds, since a sign may then reach across a space."""
    if context.setting.dialect.special_holds:
        return None
    return _groups(context.setting, tuple(context.raps.items()), context.limits, context.tweaks)


@lru_cache(maxsize=16)
def _groups(setting: Setting, raps: tuple[tuple[str, Rap], ...], limits: Limits, tweaks: int) -> KnownGroups:
    return KnownGroups(setting, dict(raps), limits, tweaks)


@lru_cache(maxsize=4)
def _figures(limits: Limits, tweaks: int) -> Callable[[str], _Group | None]:
    """Figures are the same in every key."""

    @lru_cache(maxsize=8192)
    def figure(text: str) -> _Group | None:
        group = _read_alone(text, Context(Setting(V0_9), {}, limits, Log(), tweaks=tweaks))
        return group and group._replace(slots=[(model, 0, None, _is_bare(model)) for model, *_ in group.slots])

    return figure


def _is_bare(sound: Sound) -> bool:
    return sound == Sound(sound.kind, sound.line, sound.index, sound.notes, sound.reading, sound.onset, sound.length)


def _read_alone(text: str, context: Context) -> _Group | None:
    if _DEPENDS_ON_OTHERS.search(text):
        return None
    try:
        phrase = read_phrase([Stretch(text, 0, 0, len(text))], context, 0, None, is_comp=False)
    except ConversionError:
        return None
    has_signs = any(sound.kind is Kind.SIGNS for sound in phrase.sounds)
    closes_voice = has_signs and text.startswith("#[") and text.rstrip().endswith("]#") and not phrase.length
    if context.log.diagnostics or (has_signs and not closes_voice):
        return None
    slots: list[_Slot] = [(sound, sound.index, None, False) for sound in phrase.sounds]
    return _Group(slots, phrase.opening, phrase.length, closes_voice)


def _copy(model: Sound, line: Stretch, index: int, reading: Reading | None) -> Sound:
    sound = model.copy(line, index)
    if reading:
        sound.notes, sound.reading = [*map(Note, reading.pitches)], reading
    else:
        sound.notes = [*map(copied, model.notes)]
    if model.graces:
        sound.graces = tuple([_copy(grace, line, index + grace.index - model.index, None) for grace in model.graces])
    return sound
