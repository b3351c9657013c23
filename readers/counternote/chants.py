"""Reads chants, and gives each syllable to its sound."""

import re
from dataclasses import dataclass

from cnconvert.diagnostics import Log
from cnconvert.limits import Limits
from cnconvert.model import Lyric, Syllabic
from cnconvert.notations.counternote.text import straighten
from cnconvert.readers.counternote.sheet import Segment, Stretch
from cnconvert.readers.counternote.sounds import SIGNS, STRUCK, Sound

_VERSE = re.compile(r"\s*#\[verse (-?\d{1,6})(\.?)\]#$")
CHANT_TOKEN = re.compile(r"(?P<syllable>(?:\\.|[^\s_~\\-])+)|(?P<hyphen>-+)|(?P<more>_)|(?P<line>~)")
_ESCAPE = re.compile(r"\\(u[0-9a-fA-F]{4}|.)")
_SILENT = "*"


# By whether the syllable follows another of its word, and whether one follows it
_SYLLABICS = {
    (is_later, goes_on): Syllabic.of(starts_word=not is_later, ends_word=not goes_on)
    for is_later in (False, True)
    for goes_on in (False, True)
}


@dataclass(slots=True)
class _Verse:
    number: int
    last: Sound | None = None  # that has a syllable
    place: int = 0  # of that syllable among the sound's
    last_is_later: bool = False  # in its word
    in_word: bool = False
    label: str = ""  # for its next syllable

    def add(self, text: str, sound: Sound) -> None:
        self.last, self.place, self.last_is_later = sound, len(sound.lyrics), self.in_word
        sound.lyrics += (Lyric(text, self.number, _SYLLABICS[self.in_word, False], label=self.label),)
        self.in_word, self.label = False, ""

    def change_last(self, hyphen: bool = False, extend: bool = False) -> None:
        if self.last:
            lyrics = [*self.last.lyrics]
            old = lyrics[self.place]
            syllabic = _SYLLABICS[self.last_is_later, True] if hyphen else old.syllabic
            lyrics[self.place] = Lyric(old.text, old.verse, syllabic, old.extend or extend, label=old.label)
            self.last.lyrics = tuple(lyrics)


class Singer:
    """One voice's verses, which go on from bar to bar."""

    def __init__(self, limits: Limits, log: Log) -> None:
        self.limits, self.log = limits, log
        self.verses: dict[int, _Verse] = {}

    def sing(self, segments: list[Segment], sounds: list[Sound]) -> None:
        sung = []
        for main in sounds:
            if main.graces:
                sung += [grace for grace in main.graces if takes_syllable(grace, is_main=False)]
            if takes_syllable(main, is_main=True):
                sung.append(main)
        by_line: dict[int, list[Sound]] = {}
        for sound in sung:
            by_line.setdefault(sound.line.number, []).append(sound)
        unsung: list[Sound] = []
        for segment in segments:
            own = by_line.get(segment.music.number, [])
            number = 0
            for chant in segment.chants:
                text = straighten(chant.text)
                stated = _VERSE.search(text) if text.endswith("]#") else None
                number = int(stated[1]) if stated else number + 1
                chant.check_limit("voices", abs(number), self.limits, self.log)
                verse = self.verses.get(number) or self.verses.setdefault(number, _Verse(number))
                if stated and stated[2]:
                    verse.label = f"{number}."
                tokens = list(CHANT_TOKEN.finditer(_inside_quotes(text[: stated.start()] if stated else text)))
                # One chant may stand under all the lines of a wrapped voice.
                is_longer = unsung and sum(token.lastgroup in ("syllable", "more") for token in tokens) > len(own)
                self._sing_line(tokens, unsung + own if is_longer else own, verse, chant)
            unsung = [] if segment.chants else unsung + own

    def _sing_line(self, tokens: list[re.Match[str]], sounds: list[Sound], verse: _Verse, chant: Stretch) -> None:
        waiting = iter(sounds)
        for token in tokens:
            kind, text = token.lastgroup, token[0]
            if kind == "hyphen":
                if not _only_leads(token):
                    verse.change_last(hyphen=True)
                verse.in_word = True
                continue
            if kind == "line" or (kind == "more" and not verse.in_word):
                verse.change_last(extend=True)
            if kind == "line":
                continue
            sound = next(waiting, None)
            if kind != "syllable" or text == _SILENT:
                continue
            if sound:
                verse.add(_unescape(text) if "\\" in text else text, sound)
            else:
                self.log.tally("chant-too-long", "a chant has more syllables than its voice has sounds", chant.place())


def takes_syllable(sound: Sound, is_main: bool) -> bool:
    if is_main and sound.kind is STRUCK:
        return True
    return bool(sound.tweaks) and sound.kind is not SIGNS and any(tweak.name == "sung" for tweak in sound.tweaks)


def _only_leads(hyphen: re.Match[str]) -> bool:
    """Whether a hyphen touches the syllable after it and not the one before, of which it then says nothing."""
    before, after = hyphen.string[: hyphen.start()][-1:], hyphen.string[hyphen.end() : hyphen.end() + 1]
    return not before.strip() and bool(after.strip())


def _inside_quotes(text: str) -> str:
    body = text[1:]
    backslashes = len(body[:-1]) - len(body[:-1].rstrip("\\"))
    return body[:-1] if body.endswith('"') and backslashes % 2 == 0 else body


def _unescape(text: str) -> str:
    return _ESCAPE.sub(lambda found: chr(int(found[1][1:], 16)) if len(found[1]) > 1 else found[1], text)
