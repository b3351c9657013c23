"""What a cue's tweaks say of their own bar: its signs, its length and its tempos."""

from dataclasses import dataclass, field, replace
from fractions import Fraction

from cnconvert.model import Bar, Barline, BarSign, Curve, SignDetail, Tempo
from cnconvert.notations.counternote.tweaks import JUMPS, Tweak
from cnconvert.readers.counternote import values
from cnconvert.readers.counternote.sounds import Sound

_SIGNS = {sign.value: sign for sign in BarSign if sign not in (BarSign.JUMP, BarSign.ENDING)}
_FLAGS = {"repeat-after-jump": "repeat_after_jump", "barline-fermata": "fermata", "hidden-meter": "meter_hidden"}
_GOALS = {sign.value: sign for sign in (BarSign.FINE, BarSign.TO_CODA)}
_OTHERS = ("irregular", "length", "mark", "barline", "repeat", "no-repeat-start", "ending", "tempo")
SIGN_NAMES = frozenset({*_SIGNS, *_FLAGS, *JUMPS, *_OTHERS})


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
    may_start_repeat: bool = True
    ending: tuple[int, ...] | None = None
    for_voices: list[Sound] = field(default_factory=list)


def take_sign(tweak: Tweak, cues: BarCues) -> None:
    """Takes one of `SIGN_NAMES`. Raises ValueError or LookupError for bad arguments."""
    name, arguments, bar = tweak.name, tweak.arguments, cues.bar
    if name in _SIGNS:
        _take_detail(tweak, _SIGNS[name], bar)
        setattr(bar, _SIGNS[name].name.lower(), True)
    elif name in JUMPS:
        _take_detail(tweak, BarSign.JUMP, bar)
        bar.jump = JUMPS[name]
    elif name == "ending":
        cues.ending = tuple(values.whole(number, 1, 10**9) for number in tweak.words)
        if cues.ending:
            _take_detail(tweak, BarSign.ENDING, bar)
    elif name in _FLAGS:
        setattr(bar, _FLAGS[name], True)
    elif name == "irregular":
        cues.is_irregular = True
    elif name == "length":
        cues.length = values.ratio(arguments[0])
    elif name == "mark":
        cues.mark = tweak.text
    elif name == "barline":
        bar.barline = Barline(arguments[0])
    elif name == "repeat":
        cues.repeat_times = values.whole(arguments[0], 0, 10**9)
    elif name == "no-repeat-start":
        cues.may_start_repeat = False
    else:
        _take_tempo(tweak, cues)


def _take_detail(tweak: Tweak, sign: BarSign, bar: Bar) -> None:
    settings = tweak.settings("name", "pass", "until")
    detail = SignDetail(
        sign,
        tweak.texts[0] if tweak.texts else None,
        settings.get("name", ""),
        values.passes(settings.get("pass", "")),
        _GOALS[settings["until"]] if "until" in settings else None,
    )
    if detail != SignDetail(sign):
        bar.details = (*(other for other in bar.details if other.sign is not sign), detail)


def _take_tempo(tweak: Tweak, cues: BarCues) -> None:
    """With no offset it adds to the cue's pulse."""
    settings = tweak.settings("q", "beat", "count", "equals", "pass", "to", "over", "curve")
    is_unprinted = values.has_flag(tweak, "unprinted")
    adds = tweak.offset is None and bool(cues.tempos)
    cue = replace(cues.tempos[0]) if adds else TempoCue(Tempo(0), tweak.offset or Fraction(0))
    tempo = replace(cue.tempo, text=tweak.text or cue.tempo.text)
    if "q" in settings:
        tempo = replace(
            tempo, quarters_per_minute=values.decimal(settings["q"], 1e-6, 1e9), beat=tempo.beat or Fraction(1)
        )
    if "beat" in settings or is_unprinted:
        tempo = replace(tempo, beat=values.ratio(settings["beat"]) if "beat" in settings else None)
    if "count" in settings or "equals" in settings:
        equals = values.ratio(settings["equals"]) if "equals" in settings else None
        tempo = replace(tempo, beat=tempo.beat or Fraction(1), count=settings.get("count"), equals=equals)
    if "pass" in settings:
        tempo = replace(tempo, passes=values.passes(settings["pass"]))
    if not tempo.beat:
        tempo = replace(tempo, count=None, equals=None)
    if "to" in settings:
        target = values.decimal(settings["to"], 1e-6, 1e9)
        cue.ramp = (target, values.ratio(settings["over"]), Curve(settings.get("curve", "linear")))
    cue.tempo = tempo
    if adds:
        cues.tempos[0] = cue
    else:
        cues.tempos.append(cue)
