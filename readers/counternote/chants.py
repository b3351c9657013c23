"""Reads chants, and gives each syllable to its sound."""

import re
from dataclasses import dataclass, replace

from cnconvert.diagnostics import Log
from cnconvert.limits import Limits
from cnconvert.model import Lyric, Syllabic
from cnconvert.notations.counternote.text import straighten
from cnconvert.readers.counternote.sheet import Segment, Stretch
from cnconvert.readers.counternote.sounds import Kind, Sound

_VERSE = re.compile(r"\s*#\[verse (-?\d{1,6})(\.?)\]#$")
CHANT_TOKEN = re.compile(r"(?P<syllable>(?:\\.|[^\s_~\\-])+)|(?P<hyphen>-+)|(?P<more>_)|(?P<line>~)")
_ESCAPE = re.compile(r"\\(u[0-9a-fA-F]{4}|.)")
_SILENT = "*"


@dataclass(slots=True)
class _Verse:
    last: Sound | None = None  # that has a syllable
    in_word: bool = False
    label: str = ""  # for its next syllable


class Singer:
    """One voice's verses, which go on from bar to bar."""

    def __init__(self, limits: Limits, log: Log) -> None:
        self.limits, self.log = limits, log
        self.verses: dict[int, _Verse] = {}

    def sing(self, segments: list[Segment], sounds: list[Sound]) -> None:
        sung = [sound for main in sounds for sound in (*main.graces, main) if takes_syllable(sound, sound is main)]
        by_line: dict[int, list[Sound]] = {}
        for sound in sung:
            by_line.setdefault(sound.line.number, []).append(sound)
        unsung: list[Sound] = []
        for segment in segments:
            own = by_line.get(segment.music.number, [])
            number = 0
            for chant in segment.chants:
                text = straighten(chant.text)
                stated = _VERSE.search(text)
                number = int(stated[1]) if stated else number + 1
                self.limits.check("voices", abs(number), self.log, chant.place())
                if stated and stated[2]:
                    self.verses.setdefault(number, _Verse()).label = f"{number}."
                tokens = list(CHANT_TOKEN.finditer(_inside_quotes(text[: stated.start()] if stated else text)))
                needed = sum(token.lastgroup in ("syllable", "more") for token in tokens)
                # One chant may stand under all the lines of a wrapped voice.
                self._sing_line(tokens, own if needed <= len(own) else unsung + own, number, chant)
            unsung = [] if segment.chants else unsung + own

    def _sing_line(self, tokens: list[re.Match[str]], sounds: list[Sound], number: int, chant: Stretch) -> None:
        verse = self.verses.setdefault(number, _Verse())
        waiting = iter(sounds)
        for token in tokens:
            kind, text = token.lastgroup, token[0]
            if kind == "hyphen":
                if not _only_leads(token):
                    self._change_last(verse, number, hyphen=True)
                verse.in_word = True
                continue
            if kind == "line" or (kind == "more" and not verse.in_word):
                self._change_last(verse, number, extend=True)
            if kind == "line":
                continue
            sound = next(waiting, None)
            if kind == "syllable" and text != _SILENT:
                self._add_syllable(_unescape(text), sound, verse, number, chant)

    def _add_syllable(self, text: str, sound: Sound | None, verse: _Verse, number: int, chant: Stretch) -> None:
        if sound is None:
            self.log.tally("chant-too-long", "a chant has more syllables than its voice has sounds", chant.place())
            return
        syllabic = Syllabic.of(starts_word=not verse.in_word, ends_word=True)
        sound.lyrics += (Lyric(text, number, syllabic, label=verse.label),)
        verse.last, verse.in_word, verse.label = sound, False, ""

    def _change_last(self, verse: _Verse, number: int, hyphen: bool = False, extend: bool = False) -> None:
        if verse.last:
            verse.last.lyrics = tuple(
                replace(
                    lyric,
                    syllabic=_with_hyphen(lyric.syllabic) if hyphen else lyric.syllabic,
                    extend=lyric.extend or extend,
                )
                if lyric.verse == number
                else lyric
                for lyric in verse.last.lyrics
            )


def _with_hyphen(syllabic: Syllabic) -> Syllabic:
    return Syllabic.of(starts_word=syllabic.starts_word, ends_word=False)


def takes_syllable(sound: Sound, is_main: bool) -> bool:
    if is_main and sound.kind is Kind.STRUCK:
        return True
    return sound.kind is not Kind.SIGNS and any(tweak.name == "sung" for tweak in sound.tweaks)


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
