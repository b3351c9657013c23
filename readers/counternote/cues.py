"""Reads cues: what they put in force, and what they say of their own bar."""

import re
from collections.abc import Iterable
from dataclasses import replace
from fractions import Fraction

from cnconvert.diagnostics import Log
from cnconvert.model import Bar, Barline, Centre, Key, Meter, MeterSymbol, Mode, Swing, Tempo
from cnconvert.notations.counternote.cue_words import CUE_WORD, PULSE, cue_word_kind
from cnconvert.notations.counternote.dialects import Dialect
from cnconvert.notations.counternote.editions import TWEAKS, Edition
from cnconvert.notations.counternote.familiar import is_near_miss, starts_as_cue
from cnconvert.notations.counternote.holds import DEFAULT_GROOVE, QUARTER, Groove, parse_groove
from cnconvert.notations.counternote.seeds import read_mode, read_seed, under_signature
from cnconvert.notations.counternote.tweaks import METER_SYMBOLS, ONWARDS, Tweak, read_key
from cnconvert.notations.counternote.words import Setting
from cnconvert.readers.counternote import values
from cnconvert.readers.counternote.bar_signs import SIGN_NAMES, BarCues, TempoCue, take_sign
from cnconvert.readers.counternote.editions import tweaks_in
from cnconvert.readers.counternote.first_edition import ON_A_CUE
from cnconvert.readers.counternote.sheet import Stretch
from cnconvert.readers.counternote.slips.in_cues import warn_of_near_miss
from cnconvert.readers.counternote.sounds import Kind, Sound

_MODES = {mode.value: mode for mode in Mode}
NAMES = frozenset(
    {
        *_MODES,
        *METER_SYMBOLS,
        *SIGN_NAMES,
        "atonal",
        "unmetered",
        "meter",
        "swing",
        "straight",
        "spell",
        "concert-pitch",
    }
)


class CueReader:
    """What is in force as a track goes on."""

    def __init__(self, dialect: Dialect, log: Log, edition: Edition = Edition.TYPED, tweaks: int = TWEAKS) -> None:
        self.dialect, self.log, self.edition = dialect, log, edition
        self.tweaks = 1 if edition is Edition.FIRST else tweaks
        self.setting = Setting(dialect)
        self.groove = DEFAULT_GROOVE
        self.meter: Meter | None = DEFAULT_GROOVE.meter
        self.centre: Centre | None = None
        self.key: Key | None = None
        self.swing: Swing | None = None
        self.spelled_as: int | None = None
        self.spells_exactly = edition is Edition.EXACT
        self.concert_pitch = False
        self.barline: Barline | None = None  # that runs on
        self.understood = 0  # seeds and modes, which tell the versions apart

    def read(self, number: int, lines: list[Stretch]) -> BarCues:
        cues = BarCues(Bar(0, 0, number))
        if lines:
            self._read_lines(lines, cues)
        bar = cues.bar
        bar.spelled_as, bar.barline = self.spelled_as, bar.barline or self.barline
        bar.meter, bar.key, bar.centre, bar.swing = self.meter, self.key, self.centre, self.swing
        return cues

    def _read_lines(self, lines: list[Stretch], cues: BarCues) -> None:
        tweaks: list[tuple[Tweak, Stretch]] = []
        pulses: list[re.Match[str]] = []
        key = self.key
        for line in lines:
            self._read_line(line, cues, tweaks, pulses)
        if pulses:
            cues.tempos.append(TempoCue(self._pulse(pulses, lines[0])))
        for tweak, line in tweaks:
            if tweak.name not in NAMES and tweak.name not in ("key", "/barline"):
                cues.for_voices.append(Sound(Kind.SIGNS, line, line.start, tweaks=(tweak,)))
                continue
            with values.reading(tweak, line.place(), self.log, self.dialect):
                if tweak.name == "barline" and tweak.arguments[1:] in ((ONWARDS,), ("…",)) and self.tweaks >= 3:
                    self.barline = Barline(tweak.arguments[0])
                elif tweak.name in SIGN_NAMES:
                    take_sign(tweak, cues)
                elif not self._take_setting(tweak):
                    cues.for_voices.append(Sound(Kind.SIGNS, line, line.start, tweaks=(tweak,)))
        is_new_signature = (key and key.fifths) != (self.key and self.key.fifths)
        if is_new_signature and not any(tweak.name == "spell" for tweak, _ in tweaks):
            self.spelled_as = None

    def set_groove(self, groove: Groove) -> None:
        self.groove, self.meter = groove, groove.meter

    def _read_line(
        self, line: Stretch, cues: BarCues, tweaks: list[tuple[Tweak, Stretch]], pulses: list[re.Match[str]]
    ) -> None:
        text = line.text
        if self.dialect.has_keys and text.startswith("##"):
            cues.bar.remarks += (text[2:].strip(),)
            return
        body = text if text.startswith("#[") or text[0] not in "#@" else text[1:]
        words = CUE_WORD.findall(body)
        bare_pulses = self.dialect.has_keys and text[0] != "#"
        kinds = [cue_word_kind(word, self.dialect, bare_pulses) for word in words]
        if not all(kinds):
            cues.bar.remarks += (body.strip(),)
            # The first release wrote remarks that only its own, plainer check lets pass.
            if (
                starts_as_cue(words, kinds)
                if self.edition is Edition.FIRST
                else is_near_miss(body.strip(), self.dialect)
            ):
                warn_of_near_miss(line, words, kinds, self.dialect, self.log)
            return
        if kinds.count("seed") > 1:
            message = "every word here is a seed, so this is a cue and no remark; the last seed holds"
            self.log.warn("two-seeds", message, line.place())
        self._take_words(zip(words, kinds, strict=True), line, tweaks, pulses)

    def _take_words(
        self,
        words: Iterable[tuple[str, str | None]],
        line: Stretch,
        tweaks: list[tuple[Tweak, Stretch]],
        pulses: list[re.Match[str]],
    ) -> None:
        """`words` come with their kinds."""
        seed = mode = None
        for word, kind in words:
            if kind == "seed":
                seed = word
            elif kind == "mode":
                mode = word
            elif kind == "tweak":
                tweaks += [(tweak, line) for tweak in tweaks_in(word, self.tweaks, ON_A_CUE)]
            elif kind == "groove":
                self._take_groove(word, line)
            elif found := PULSE.fullmatch(word.removeprefix("@")):
                pulses.append(found)
        if seed or mode:
            self._take_seed(seed, mode)

    def _take_groove(self, word: str, line: Stretch) -> None:
        try:
            self.set_groove(parse_groove(word[1:-1]))
        except ValueError as error:
            self.log.error("bad-groove", str(error), line.place(line.line.find(word)))

    def _take_seed(self, seed: str | None, mode_word: str | None) -> None:
        dialect = self.dialect
        self.understood += 1
        mode_word = (mode_word or "").removeprefix("@")
        mode = read_mode(mode_word, dialect)
        start = dialect.tone_starts.get(mode_word[:1].lower()) if mode_word[:1] != "X" else None
        root = read_seed(seed.removeprefix("@"), dialect) if seed else None
        if root is not None:
            self.setting = Setting(dialect, root, seeded=True)
        tonic = self.setting.root
        if start is not None and dialect.has_keys:
            tonic += start
        elif start is not None and root is None:
            self.setting, tonic = Setting(dialect), start
        self._set_centre(Centre.on(tonic, mode))

    def _set_centre(self, centre: Centre) -> None:
        self.centre, self.key = centre, centre.key if centre.mode else None

    def _pulse(self, pulses: list[re.Match[str]], line: Stretch) -> Tempo:
        click = Fraction(self.groove.click, QUARTER)
        words = [found[3] for found in pulses if found[3]]
        speed, beat = None, None
        for found in pulses:
            if found[1] and float(found[1]):
                speed = (float(found[1]) + float(found[2] or found[1])) / 2 * float(click)
                beat = None if found[2] else click
                words += [f"{found[1]}-{found[2]}"] if found[2] else []
            elif found[1]:
                self.log.error("bad-pulse", "a pulse is more than 0 clicks a minute", line.place())
        return Tempo(0, speed, " ".join(words), beat)

    def _take_setting(self, tweak: Tweak) -> bool:
        name, arguments = tweak.name, tweak.arguments
        if name == "key":
            self.centre, self.key = under_signature(self.centre, self.key, read_key(arguments[0]))
        elif name in _MODES and not arguments:
            self._set_centre(Centre.on(self.centre.pitch_class if self.centre else self.setting.root, _MODES[name]))
        elif name == "atonal":
            self.centre = self.key = None
        elif name == "unmetered":
            self.meter = None
        elif name == "meter":
            self.meter = values.meter(arguments[0])
        elif name in METER_SYMBOLS:
            self._set_symbol(METER_SYMBOLS[name])
        elif name == "swing":
            self.swing = values.swing(arguments)
        elif name == "spell" and arguments == ("exact",):
            self.spells_exactly = True
        elif name == "spell":
            self.spelled_as = None if arguments[0] == "key" else read_key(arguments[0])
        elif name == "concert-pitch":
            self.concert_pitch = True
        elif name == "/barline":
            self.barline = None
        elif name == "straight":
            self.swing = None
        else:
            return False
        return True

    def _set_symbol(self, symbol: MeterSymbol) -> None:
        if self.meter:
            self.meter = replace(self.meter, symbol=symbol)
