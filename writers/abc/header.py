"""Fields: titles and credits, meters, tempos, keys, clefs and the layout of the voices."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

from cnconvert.diagnostics import Log
from cnconvert.model import (
    Alignment,
    Bar,
    Clef,
    ClefSign,
    Credit,
    GroupSymbol,
    Key,
    Metadata,
    Meter,
    MeterSymbol,
    Mode,
    Tempo,
)
from cnconvert.model.pitch import spelling_name
from cnconvert.notations.abc import CLEFS, CREDIT_LABELS, MODES, OTHER_FIELDS
from cnconvert.notations.abc_text import encoded
from cnconvert.writers.abc.rows import Row
from cnconvert.writers.measures.report import Reporter
from cnconvert.writers.measures.voices import ON_A_STAFF

_LETTERS = {name: letter for letter, name in OTHER_FIELDS.items()}
_LABELS = frozenset(label.lower() for labels in CREDIT_LABELS.values() for label in labels)
_CLEF_NAMES = {place: name for name, place in CLEFS.items()}
_CLEF_SIGNS = {ClefSign.G: "treble", ClefSign.F: "bass", ClefSign.C: "alto"}
_BRACKETS = {GroupSymbol.BRACKET: "[]", GroupSymbol.BRACE: "{}"}


def _field(letter: str, text: str) -> str:
    # `C:|` would be a note and a repeat sign.
    return f"{letter}:{' ' * text.startswith(('|', ':'))}{encoded(text)}".rstrip()


def _lines(*texts: str) -> list[str]:
    return [line.strip() for text in dict.fromkeys(texts) for line in text.splitlines() if line.strip()]


def title_lines(whole: Metadata, own: Metadata, log: Log) -> list[str]:
    _report_fields(whole, log)
    _report_fields(own, log)
    titles = (_lines(whole.title, own.title) or [""]) + _lines(whole.subtitle, own.subtitle)
    return [*(_field("T", title) for title in titles), *_credit_lines(whole, own)]


def book_lines(whole: Metadata, log: Log) -> list[str]:
    """A file's header has no T: field."""
    _report_fields(whole, log)
    return [*(_field("B", title) for title in _lines(whole.title, whole.subtitle)), *_credit_lines(whole, Metadata())]


def _report_fields(metadata: Metadata, log: Log) -> None:
    for name, text in metadata.other:
        if name not in _LETTERS or len(_lines(text)) != 1:
            log.note("lost-metadata", "a header field that ABC has no letter or line for is written as notes")
    if len(_lines(metadata.title)) > 1:
        log.note("lost-metadata", "a title's further lines become subtitles in ABC", count=2)


def _credit_lines(whole: Metadata, own: Metadata) -> Iterator[str]:
    for role, (label, *_) in CREDIT_LABELS.items():
        for line in _lines(getattr(whole, role), getattr(own, role)):
            is_plain = role == "composer" and line.partition(":")[0].lower() not in _LABELS
            yield _field("C", line if is_plain else f"{label}: {line}")
    for name, text in whole.other + own.other:
        for line in _lines(text):
            yield _field(_LETTERS[name], line) if name in _LETTERS else _field("N", f"{name}: {line}")


def text_lines(credits: Sequence[Credit], below: bool, report: Reporter) -> Iterator[str]:
    for credit in credits:
        if credit.below == below:
            if credit.alignment is Alignment.RIGHT:
                report.warn("lost-page-text", "text at the right of the page is put at the left")
            for line in credit.text.splitlines():
                if credit.alignment is Alignment.CENTRE or not below:
                    name = "center" if credit.alignment is Alignment.CENTRE else "text"
                    yield f"%%{name} {encoded(line)}".rstrip()
                else:
                    yield _field("W", line)


def meter_text(meter: Meter | None) -> str:
    if meter is None:
        return "none"
    if meter in (Meter(4, 4, symbol=MeterSymbol.COMMON), Meter(2, 2, symbol=MeterSymbol.CUT)):
        return "C" if meter.beats == 4 else "C|"
    return f"({'+'.join(map(str, meter.groups))})/{meter.unit}" if meter.groups else f"{meter.beats}/{meter.unit}"


def report_meter(bar: Bar, report: Reporter) -> None:
    if bar.meter and bar.meter.symbol and not meter_text(bar.meter).startswith("C"):
        report.warn("lost-meter-symbol", "ABC has signs only for 4/4 and 2/2", bar.start)


def key_text(key: Key) -> str:
    mode = key.mode or Mode.MAJOR
    return spelling_name(key.fifths + mode.fifths) + MODES[mode]


def clef_text(clef: Clef) -> str:
    if clef.sign is ClefSign.PERCUSSION:
        return "clef=perc"
    name = _CLEF_NAMES.get((clef.sign, clef.line)) or f"{_CLEF_SIGNS[clef.sign]}{clef.line}"
    return f"clef={name}{('', '+8', '-8')[clef.octaves]}"


def tempo_text(tempo: Tempo, tick: int, report: Reporter) -> str:
    """Of a tempo that has a speed."""
    beat = tempo.beat or Fraction(1)
    exact = (tempo.quarters_per_minute or 0) / beat
    count = max(1, round(exact))
    if abs(count - exact) > 0.01:
        report.note("rounded-tempo", "tempos are rounded to whole beats a minute", tick)
    words = f'"{encoded(tempo.text, chr(34) + "]")}" ' if tempo.text else ""
    return f"{words}{(beat / 4).numerator}/{(beat / 4).denominator}={count}"


def score_line(rows: Sequence[Row], report: Reporter) -> str:
    """The %%score directive."""
    movement = report.movement
    parts = []
    for part in movement.parts:
        own = [row for row in rows if row.part is part]
        labels = [[row.label for row in own if row.staff == staff] for staff in range(part.staves)]
        if any(len(each) > ON_A_STAFF for each in labels):
            report.warn("lost-staff", "abcm2ps prints four voices on a staff, so further ones get another", 0, part)
            labels = [each[at : at + ON_A_STAFF] for each in labels for at in range(0, len(each), ON_A_STAFF)]
        staves = [each[0] if len(each) == 1 else f"({' '.join(each)})" for each in labels]
        parts.append(staves[0] if len(staves) == 1 else "{" + " | ".join(staves) + "}")
    written: list[tuple[int, int]] = []
    for group in sorted(movement.groups, key=lambda group: group.last - group.first):
        first, last = group.first, group.last
        members = movement.parts[first : last + 1]
        crosses = any(start < first <= end or start <= last < end for start, end in written)
        # A brace makes one instrument of staves that have no names of their own.
        joins = group.symbol is GroupSymbol.BRACE and len({part.name for part in members} - {""}) < 2
        if group.symbol in _BRACKETS and not crosses and not joins and first < last:
            parts[first] = _BRACKETS[group.symbol][0] + parts[first]
            parts[last] += _BRACKETS[group.symbol][1]
            written.append((first, last))
        else:
            report.warn(
                "lost-group", "part groups other than nested brackets and braces over several parts are not kept in ABC"
            )
        if group.name:
            report.warn("lost-group", "the names of part groups are not kept in ABC")
    return "%%score " + " ".join(parts)
