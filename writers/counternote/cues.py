"""Writes each bar's cue: seed, groove, pulse, and tweaks for what those cannot say."""

import re
from fractions import Fraction

from cnconvert.model import Bar, Barline, Curve, Meter, Movement, Tempo
from cnconvert.notations.counternote.dialects import Dialect
from cnconvert.notations.counternote.holds import groove_text, holds_for
from cnconvert.notations.counternote.seeds import read_mode, read_seed
from cnconvert.notations.counternote.text import quote
from cnconvert.notations.counternote.tweaks import ONWARDS, argument_for, passes_setting, tweak_text
from cnconvert.writers.counternote.items import METER_SYMBOLS, meter_text, swing_item
from cnconvert.writers.counternote.rhythm import FINER
from cnconvert.writers.counternote.rounds import Form
from cnconvert.writers.counternote.seeding import Seeding

_SHORTEST_RUN = 3
_PULSE_WORD = re.compile(r"[A-Za-z]+")
_PULSE_RANGE = re.compile(r"([1-9]\d{0,5})-([1-9]\d{0,5})")


class CueWriter:
    def __init__(
        self, movement: Movement, form: Form, spellings: dict[int, str], dialect: Dialect, is_plain: bool
    ) -> None:
        self.movement, self.form, self.spellings, self.dialect = movement, form, spellings, dialect
        self.is_plain = is_plain  # no tweak is written
        self.meter: Meter | None = None
        self.barline: Barline | None = None  # that runs on
        self.is_full: list[bool] = []  # for each bar so far, whether it is as long as its groove
        self.click = Fraction(1)  # in quarters
        self.groove_length = Fraction(4)

    def cue(self, index: int, seeding: Seeding, width: int) -> list[str]:
        """The bar's cue lines, if it needs any. Call it for each bar in turn."""
        bars = self.movement.bars
        bar, before = bars[index], bars[index - 1] if index else None
        words, tweaks = [*seeding.words], [*seeding.tweaks]
        if index in self.spellings:
            tweaks.append(self.spellings[index])
        if not before and self.movement.concert_pitch:
            tweaks.append("concert-pitch")
        meter = self._plain_meter(bar, index) if self.is_plain else bar.meter
        if not before or (meter is not self.meter and meter != self.meter):
            self._change_meter(meter, words, tweaks)
        if bar.meter_hidden:
            tweaks.append("hidden-meter")
        if bar.tempos:
            self._add_tempos(bar.tempos, words, tweaks)
        if bar.swing != (before.swing if before else None):
            tweaks.append(swing_item(bar.swing) if bar.swing else "straight")
        quarters, parts = self.groove_length.as_integer_ratio()
        self.is_full.append(bar.length * parts == quarters * self.movement.resolution)
        if not self.is_full[-1]:
            tweaks += self._length_tweaks(bar, index)
        tweaks += self.form.tweaks.get(index, ())
        if bar.barline or self.barline:
            tweaks += self._barline_tweaks(index)
        if bar.fermata:
            tweaks.append("barline-fermata")
        if self.is_plain:
            tweaks = []
        if not words and not tweaks:
            return []
        needs_sign = not (self.dialect.has_keys and seeding.words)
        line = " ".join(filter(None, (self.dialect.cue * needs_sign, *words)))
        whole = f"{line} {tweak_text(tweaks)}".rstrip()
        if len(whole) <= width or not tweaks:
            return [whole]
        return [line] * bool(words) + [f"{self.dialect.cue} {tweak_text([item])}" for item in tweaks]

    def _barline_tweaks(self, index: int) -> list[str]:
        """A style that several bars in a row have runs on."""
        bars = self.movement.bars
        style = bars[index].barline
        is_last = index + 1 == len(bars)
        if style is self.barline:
            return []
        if style is None or (is_last and style is Barline.FINAL):
            was_running, self.barline = self.barline, None
            return ["/barline"] if was_running else []
        if [bar.barline for bar in bars[index : index + _SHORTEST_RUN]].count(style) < _SHORTEST_RUN:
            return [f"barline {style.value}"]
        self.barline = style
        return [f"barline {style.value} {ONWARDS}"]

    def _plain_meter(self, bar: Bar, index: int) -> Meter | None:
        """With no tweak to excuse it, an odd bar needs a groove of its own."""
        resolution = self.movement.resolution
        if bar.meter and (bar.length == bar.meter.ticks(resolution) or self._is_short_at_edge(bar, index)):
            return bar.meter
        wholes = Fraction(-(-bar.length * FINER // resolution), 4 * FINER)
        unit = max(4, wholes.denominator)
        return Meter(int(wholes * unit), unit)

    def _is_short_at_edge(self, bar: Bar, index: int) -> bool:
        names = self.form.names
        at_edge = bar.number == 0 or index in names or index + 1 in names or index + 1 == len(self.movement.bars)
        return at_edge and bar.meter is not None and bar.length < bar.meter.ticks(self.movement.resolution)

    def _change_meter(self, meter: Meter | None, words: list[str], tweaks: list[str]) -> None:
        self.meter = meter
        if meter is None:
            tweaks.append("unmetered")
            return
        groove = groove_text(meter)
        self.click, self.groove_length = Fraction(4, meter.unit), meter.quarters
        if groove is None:
            count = -(-meter.quarters * FINER // 1)
            groove, self.click, self.groove_length = (
                f"{count}{holds_for(1)}",
                Fraction(1, FINER),
                Fraction(count, FINER),
            )
            tweaks.append(f"meter {meter_text(meter)}")
        words.append(f"|{groove}|")
        if meter.symbol:
            tweaks.append(METER_SYMBOLS[meter.symbol])

    def _length_tweaks(self, bar: Bar, index: int) -> list[str]:
        resolution = self.movement.resolution
        if bar.length * FINER % resolution:
            return [f"length {Fraction(bar.length, resolution)}"]
        is_meant = bar.meter is None or bar.length == bar.meter.ticks(resolution) or self._is_short_at_edge(bar, index)
        return [] if is_meant else ["irregular"]

    def _add_tempos(self, tempos: tuple[Tempo, ...], words: list[str], tweaks: list[str]) -> None:
        said = (tempo for tempo in tempos if tempo.text or tempo.quarters_per_minute or tempo.ramp or tempo.beat)
        for position, tempo in enumerate(sorted(said, key=lambda tempo: tempo.offset)):
            self._add_tempo(tempo, position == 0 and not tempo.offset, words, tweaks)

    def _add_tempo(self, tempo: Tempo, on_cue: bool, words: list[str], tweaks: list[str]) -> None:
        """A bar's first tempo is a pulse as far as it can be; the rest is a tweak."""
        text, speed, beat = tempo.text, tempo.quarters_per_minute, tempo.beat
        sign = "" if self.dialect.has_keys else "@"
        usual_beat = Fraction(1)
        clicks = speed / self.click if speed else 0
        span = _PULSE_RANGE.fullmatch(text)
        if on_cue and span and abs((int(span[1]) + int(span[2])) / 2 - clicks) < 0.01 and not beat:
            words.append(sign + text)
            text, speed = "", None
        elif on_cue:
            if _PULSE_WORD.fullmatch(text) and not read_seed(text, self.dialect) and not read_mode(text, self.dialect):
                words.append(sign + text)
                text = ""
            if 1 <= round(clicks) < 10**6:
                words.append(f"{sign}{round(clicks)}")
                usual_beat = self.click
                speed = speed if abs(round(clicks) - clicks) > 0.01 else None
        arguments = [quote(text) if text else "", f"q={speed:.5g}" if speed else ""]
        if tempo.quarters_per_minute and beat != usual_beat and (beat or not span or text):
            arguments.append(f"beat={beat}" if beat else "unprinted")
        elif beat and not tempo.quarters_per_minute:
            arguments.append(f"beat={beat}")
        if tempo.count is not None:
            arguments.append(f"count={argument_for(tempo.count)}")
        arguments += [f"equals={tempo.equals}" if tempo.equals else "", passes_setting(tempo.passes)]
        if tempo.ramp and tempo.ramp.length > 0:
            arguments.append(f"to={tempo.ramp.target:.5g} over={Fraction(tempo.ramp.length, self.movement.resolution)}")
            arguments.append("" if tempo.ramp.curve is Curve.LINEAR else f"curve={tempo.ramp.curve.value}")
        if any(arguments):
            offset = "" if on_cue else f"+{Fraction(tempo.offset, self.movement.resolution)}"
            tweaks.append(" ".join(filter(None, ("tempo", *arguments, offset))))


def remark_lines(bar: Bar, dialect: Dialect) -> list[str]:
    """A remark that would pass for a cue, or for a slip in one, is put in parentheses."""
    # Only typed sources have remarks.
    from cnconvert.notations.counternote.cue_words import CUE_WORD, cue_word_kind
    from cnconvert.notations.counternote.familiar import is_near_miss

    lines = []
    for text in (" ".join(line.split()) for remark in bar.remarks for line in remark.splitlines()):
        is_cue = text.startswith("#[") or all(cue_word_kind(word, dialect) for word in CUE_WORD.findall(text))
        if text and dialect.has_keys:
            lines.append(f"## {text}")
        elif text:
            lines.append(f"# ({text})" if is_cue or is_near_miss(text, dialect) else f"# {text}")
    return lines
