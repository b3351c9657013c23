"""Tempos and swing: their words, metronome marks and sounds."""

from collections.abc import Iterator
from fractions import Fraction

from cnconvert.analysis.rhythm.lengths import value_of
from cnconvert.model import Swing, SwingMark, Tempo
from cnconvert.writers.musicxml.inserts import ABOVE, Insert, bare_sound, direction
from cnconvert.writers.musicxml.markup import element, time_only, wrap
from cnconvert.writers.musicxml.values import TYPE_NAMES
from cnconvert.writers.xml_text import decimal, escape

_AS_A_TEMPO = f'{ABOVE} directive="yes"'
_BOLD = ' font-weight="bold"'
_MOST_TIED = 4


def tempo_inserts(tick: int, tempo: Tempo, speed: float) -> Iterator[Insert]:
    """`speed` is the one in force."""
    text = tempo.text or ("" if not tempo.ramp else "accel." if tempo.ramp.target > speed else "rit.")
    metronome = _metronome(tempo)
    # The space keeps the words from touching the metronome mark.
    kinds = list(filter(None, (element("words", text + " " * bool(text and metronome), _BOLD), metronome)))
    played = tempo.quarters_per_minute
    settings = (f' tempo="{decimal(played)}"' if played else "") + time_only(tempo.passes)
    if kinds or played:
        # Notation programs look for a tempo only in a direction, and MuseScore prints one that has no words.
        yield direction(tick, 0, kinds or ["<words> </words>"], _AS_A_TEMPO, settings and f"<sound{settings}/>")


def _metronome(tempo: Tempo) -> str:
    if not tempo.beat:
        return ""
    unit, beat = (own, tempo.beat) if (own := _beat_unit(tempo.beat)) else (_beat_unit(Fraction(1)), Fraction(1))
    if tempo.equals:
        other = _beat_unit(tempo.equals)
        return wrap("metronome", own and other and own + other)
    if tempo.count is not None:
        return wrap("metronome", own and f"{own}<per-minute>{escape(tempo.count)}</per-minute>")
    if not tempo.quarters_per_minute:
        return ""
    return wrap("metronome", f"{unit}<per-minute>{decimal(round(tempo.quarters_per_minute / beat, 2))}</per-minute>")


def _beat_unit(quarters: Fraction) -> str:
    """A note, or a few that are tied; nothing if no plain values add up to the length."""
    units: list[str] = []
    while quarters and len(units) < _MOST_TIED:
        longest = Fraction(2) ** (quarters.numerator.bit_length() - quarters.denominator.bit_length())
        for length in (quarters, longest):
            if found := value_of(length.numerator, 4 * length.denominator):
                units.append(f"<beat-unit>{TYPE_NAMES[found[0]]}</beat-unit>" + "<beat-unit-dot/>" * found[1])
                quarters -= length
                break
        if not found or quarters < 0:
            return ""
    return "" if quarters else units[0] + "".join(wrap("beat-unit-tied", unit) for unit in units[1:])


def swing_insert(tick: int, swing: Swing | None, before: Swing | None) -> Insert:
    share = Fraction(swing.share if swing else 0.5).limit_denominator(100)
    first, second = share.numerator, share.denominator - share.numerator
    if swing and first != second and min(first, second) > 0:
        kind = "16th" if swing.unit == 16 else "eighth"
        setting = f"<swing><first>{first}</first><second>{second}</second><swing-type>{kind}</swing-type></swing>"
        # The notes get the word too, since few programs draw them.
        printed = [element("words", "Swing 16ths" if swing.unit == 16 else "Swing", _BOLD)]
        printed += [_swung_notes(swing.unit == 16)] * (swing.mark is SwingMark.NOTES)
        marked: Swing | None = swing
    else:
        setting = "<swing><straight/></swing>"
        printed, marked = [element("words", "Straight", _BOLD)], before
    if not marked or marked.mark is SwingMark.NONE:
        return bare_sound(tick, 0, "", setting)
    return direction(tick, 0, printed, ABOVE, f"<sound>{setting}</sound>")


def _swung_notes(sixteenths: bool) -> str:
    """Two even notes, an equals sign, and a long and a short one in a triplet."""
    long, short = ("eighth", "16th") if sixteenths else ("quarter", "eighth")
    ratio = f"<actual-notes>3</actual-notes><normal-notes>2</normal-notes><normal-type>{short}</normal-type>"

    def note(value: str, signs: str) -> str:
        return f"<metronome-note><metronome-type>{value}</metronome-type>{signs}</metronome-note>"

    even = "".join(note(short, f'<metronome-beam number="1">{end}</metronome-beam>') for end in ("begin", "end"))
    uneven = "".join(
        note(value, f'<metronome-tuplet type="{end}">{ratio}</metronome-tuplet>')
        for value, end in ((long, "start"), (short, "stop"))
    )
    return f"<metronome>{even}<metronome-relation>equals</metronome-relation>{uneven}</metronome>"
