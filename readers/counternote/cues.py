"""Reads cues: what they put in force, and what they say of their own bar."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from fractions import Fraction

from cnconvert.diagnostics import Log
from cnconvert.model import Bar, Barline, Centre, Curve, Jump, Key, Meter, MeterSymbol, Mode, Swing, Tempo
from cnconvert.notations.counternote.cue_words import CUE_WORD, PULSE, cue_word_kind
from cnconvert.notations.counternote.dialects import Dialect
from cnconvert.notations.counternote.editions import Edition
from cnconvert.notations.counternote.familiar import is_near_miss, starts_as_cue
from cnconvert.notations.counternote.holds import DEFAULT_GROOVE, QUARTER, Groove, parse_groove
from cnconvert.notations.counternote.seeds import read_mode, read_seed, under_signature
from cnconvert.notations.counternote.tweaks import METER_SYMBOLS, Tweak, is_quoted, parse_tweaks, read_key
from cnconvert.notations.counternote.words import Setting
from cnconvert.readers.counternote import values
from cnconvert.readers.counternote.sheet import Stretch
from cnconvert.readers.counternote.slips.in_cues import warn_of_near_miss
from cnconvert.readers.counternote.sounds import Kind, Sound

__all__ = ["CUE_WORD", "BarCues", "CueReader"]

_MODES = {mode.value: mode for mode in Mode}
_FLAGS = {"segno": "segno", "coda": "coda", "to-coda": "to_coda", "fine": "fine", "repeat-start": "repeat_start"}
_JUMPS = {"D.C.": Jump.DA_CAPO, "D.S.": Jump.DAL_SEGNO}


@dataclass(slots=True)
class TempoCue:
    """Times are in quarters."""

    tempo: Tempo
    offset: Fraction = Fraction(0)
    ramp: tuple[float, Fraction, Curve] | None = None


@dataclass(slots=True)
class BarCues:
    """`bar` has all but its times and tempos."""

    bar: Bar
    tempos: list[TempoCue] = field(default_factory=list)
    is_irregular: bool = False
    length: Fraction | None = None  # in quarters, where holds cannot add up to it
    mark: str | None = None
    repeat_times: int | None = None
    ending: tuple[int, ...] | None = None
    for_voices: list[Sound] = field(default_factory=list)


class CueReader:
    """What is in force as a track goes on."""

    def __init__(self, dialect: Dialect, log: Log, edition: Edition = Edition.TYPED) -> None:
        self.dialect, self.log, self.edition = dialect, log, edition
        self.setting = Setting(dialect)
        self.groove = DEFAULT_GROOVE
        self.meter: Meter | None = DEFAULT_GROOVE.meter
        self.centre: Centre | None = None
        self.key: Key | None = None
        self.swing: Swing | None = None
        self.understood = 0  # seeds and modes, which tell the versions apart

    def read(self, number: int, lines: list[Stretch]) -> BarCues:
        cues = BarCues(Bar(0, 0, number))
        tweaks: list[tuple[Tweak, Stretch]] = []
        pulses: list[re.Match[str]] = []
        for line in lines:
            self._read_line(line, cues, tweaks, pulses)
        if pulses:
            cues.tempos.append(TempoCue(self._pulse(pulses, lines[0])))
        for tweak, line in tweaks:
            with values.reading(tweak, line.place(), self.log):
                if not self._take_setting(tweak) and not self._take_sign(tweak, cues):
                    cues.for_voices.append(Sound(Kind.SIGNS, line, line.start, tweaks=(tweak,)))
        bar = cues.bar
        bar.meter, bar.key, bar.centre, bar.swing = self.meter, self.key, self.centre, self.swing
        return cues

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
        kinds = [self.kind_of(word, bare_pulses) for word in words]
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
                tweaks += [(tweak, line) for tweak in parse_tweaks(word)]
            elif kind == "groove":
                self._take_groove(word, line)
            elif found := PULSE.fullmatch(word.removeprefix("@")):
                pulses.append(found)
        if seed or mode:
            self._take_seed(seed, mode)

    def kind_of(self, word: str, bare_pulses: bool) -> str | None:
        return cue_word_kind(word, self.dialect, bare_pulses)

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
            beats, unit = arguments[0].split("/")
            groups = tuple(values.whole(group, 1, 10**6) for group in beats.split("+"))
            self.meter = Meter(sum(groups), values.whole(unit, 1, 10**6), groups if len(groups) > 1 else ())
        elif name in METER_SYMBOLS:
            self._set_symbol(METER_SYMBOLS[name])
        elif name == "swing":
            share = values.decimal(arguments[0], 1, 99) / 100 if arguments else 2 / 3
            self.swing = Swing(share, values.whole(arguments[1], 1, 256) if len(arguments) > 1 else 8)
        elif name == "straight":
            self.swing = None
        else:
            return False
        return True

    def _set_symbol(self, symbol: MeterSymbol) -> None:
        if self.meter:
            self.meter = replace(self.meter, symbol=symbol)

    def _take_sign(self, tweak: Tweak, cues: BarCues) -> bool:
        name, arguments = tweak.name, tweak.arguments
        if name in _FLAGS:
            setattr(cues.bar, _FLAGS[name], True)
        elif name in _JUMPS:
            cues.bar.jump = _JUMPS[name]
        elif name == "irregular":
            cues.is_irregular = True
        elif name == "length":
            cues.length = values.ratio(arguments[0])
        elif name == "mark":
            cues.mark = tweak.text
        elif name == "barline":
            cues.bar.barline = Barline(arguments[0])
        elif name == "repeat":
            cues.repeat_times = values.whole(arguments[0], 0, 10**9)
        elif name == "ending":
            cues.ending = tuple(values.whole(number, 1, 10**9) for number in arguments)
        elif name == "tempo":
            _take_tempo(tweak, cues)
        else:
            return False
        return True


def _take_tempo(tweak: Tweak, cues: BarCues) -> None:
    """With no offset it adds to the cue's pulse."""
    settings = dict(argument.partition("=")[::2] for argument in tweak.arguments if not is_quoted(argument))
    if settings.keys() - {"q", "beat", "unprinted", "to", "over", "curve"}:
        raise ValueError(tweak.source)
    adds = tweak.offset is None and bool(cues.tempos)
    cue = replace(cues.tempos[0]) if adds else TempoCue(Tempo(0), tweak.offset or Fraction(0))
    tempo = replace(cue.tempo, text=tweak.text or cue.tempo.text)
    if "q" in settings:
        tempo = replace(
            tempo, quarters_per_minute=values.decimal(settings["q"], 1e-6, 1e9), beat=tempo.beat or Fraction(1)
        )
    if "beat" in settings or "unprinted" in settings:
        tempo = replace(tempo, beat=values.ratio(settings["beat"]) if "beat" in settings else None)
    if "to" in settings:
        target = values.decimal(settings["to"], 1e-6, 1e9)
        cue.ramp = (target, values.ratio(settings["over"]), Curve(settings.get("curve", "linear")))
    cue.tempo = tempo
    if adds:
        cues.tempos[0] = cue
    else:
        cues.tempos.append(cue)
