"""Looks over the whole score before it is read, so that no unknown element or bad value is passed in silence."""

import re
from collections.abc import Callable, Iterable
from typing import NamedTuple

from cnconvert.diagnostics import Place
from cnconvert.model import Syllabic
from cnconvert.readers.musescore import tables
from cnconvert.readers.musescore.directions import SCOPES
from cnconvert.readers.musescore.keys import MODES
from cnconvert.readers.musescore.reading import Reading
from cnconvert.readers.musescore.tags import LAYOUT, LAYOUT_IN, NOT_FOLLOWED, READ
from cnconvert.readers.musescore.tempos import FACTORS, RETURNS
from cnconvert.readers.musescore.values import Element, fraction, number, whole

_MOST_UNKNOWN_NAMES = 50
_LARGE = 999_999_999


class _Rule(NamedTuple):
    wanted: str
    allows: Callable[[str], object]


def _number(least: float, most: float) -> _Rule:
    return _Rule(f"a number from {least:,} to {most:,}", lambda text: least <= number(text, least - 1) <= most)


def _whole(least: int, most: int) -> _Rule:
    rule = _number(least, most)
    wanted = rule.wanted.replace("a number", "a whole number")
    return _Rule(wanted, lambda text: rule.allows(text) and number(text, 0) % 1 == 0)


def _named(*groups: Iterable[str]) -> _Rule:
    return _Rule("a name that is known", {name for group in groups for name in group}.__contains__)


def _each(names: str, rule: _Rule) -> dict[str, _Rule]:
    return dict.fromkeys(names.split(), rule)


_FRACTION = _Rule("a fraction", fraction)
_LENGTH = _Rule("a fraction above 0", lambda text: (fraction(text) or (0, 1))[0] > 0)
_FLAG = _Rule("0 or 1", {"", "0", "1", "true", "false"}.__contains__)
# By `tag`, `parent/tag` or `tag@attribute`. Where a note or a bar cannot do without a value, the reader refuses it.
_RULES = {
    **_each(
        """visible play small irregular noStem stemless slashStyle isCourtesy playRepeats lineVisible useDrumset active
        useTextLine hairpinCircledTip startWithMeasureOne playbackVoice1 playbackVoice2 playbackVoice3 playbackVoice4
        dead ghost concertPitch createMultiMeasureRests""",
        _FLAG,
    ),
    **_each("noOffset measures staves voices staffMove Chord/move Rest/move track line", _whole(-_LARGE, _LARGE)),
    **_each("tick grace multiMeasureRest measureRepeatCount Arpeggio/span Lyrics/no bracket@span", _whole(0, _LARGE)),
    **_each("Division stretchN stretchD duration@n", _whole(1, _LARGE)),
    **_each("pitch sigN sigD normalNotes actualNotes duration@z extension barre", _whole(-_LARGE, _LARGE)),
    **_each("Arpeggio/subtype lineType beginHookType endHookType harmonyType Accidental/bracket", _whole(0, 9)),
    **_each("dynType voiceAssignment", _named(SCOPES)),
    **_each("accidental concertKey actualKey KeySig/subtype", _whole(-14, 14)),
    **_each("tpc root base bass", _whole(-9, 40)),
    **_each("transposeChromatic transposeDiatonic", _whole(-60, 60)),
    **_each("fret Note/string fretOffset FretDiagram/frets digit string@no dot@fret barre@end", _whole(-1, 127)),
    **_each("lines strings fretPosition capo@fretId prefix suffix continuationLine barre@start", _whole(0, 25)),
    **_each("program@value controller@value StringData/string Drum@pitch", _whole(-1, 127)),
    **_each("swingRatio swing@ratio", _number(0, 100)),
    **_each("point@time point@pitch beginHookHeight endHookHeight", _number(-_LARGE, _LARGE)),
    **_each("fractions ticks_f Measure/move", _FRACTION),
    **_each("defaultClef defaultConcertClef defaultTransposingClef", _named(tables.CLEFS)),
    **_each("Tremolo/subtype TremoloSingleChord/subtype TremoloTwoChord/subtype", _named(tables.TREMOLOS)),
    "Measure@len": _LENGTH,
    "duration": _Rule("a fraction", lambda text: not text or fraction(text)),
    "ticks": _Rule("a length", lambda text: fraction(text) or re.fullmatch(r"-?[0-9]{1,9}", text)),
    "dots": _whole(0, 4),
    "endRepeat": _Rule("a whole number from 0 to 1,000,000", lambda text: not text or _whole(0, 10**6).allows(text)),
    "endings": _Rule("a list of passes", re.compile(r"[0-9, ]*").fullmatch),
    "velocity": _whole(-127, 127),
    "tuning": _number(-2_400, 2_400),
    "tempo": _number(0.001, 1_600),
    "timeStretch": _number(0, 100),
    "tempoChangeFactor": _number(0.01, 100),
    "tempoChangeType": _named(FACTORS),
    "Tempo/type": _named(RETURNS),
    "HairPin/subtype": _whole(0, 3),
    "MeasureRepeat/subtype": _whole(1, 4),
    "Ottava/subtype": _named(tables.OCTAVE_LINES),
    "BarLine/subtype": _named(tables.BARLINES, tables.PLAIN_BARLINES),
    "ChordLine/subtype": _named(tables.CHORD_LINES),
    "LayoutBreak/subtype": _named(("line", "page", "section", "nobreak")),
    "partialSpannerDirection": _named(("none", "incoming", "outgoing", "both")),
    "syllabic": _named(syllabic.value for syllabic in Syllabic),
    "mode": _named(MODES, ("none", "unknown")),
    "swing@unit": _named(("", "eighth", "16th")),
}
_WITH_ATTRIBUTES = frozenset(name.partition("@")[0] for name in _RULES if "@" in name)


class _Finding(NamedTuple):
    report: Callable[[str, str, Place], None]
    code: str
    message: str
    line: int | None
    staff: int | None
    bar: int | None


class Audit:
    """Takes bad values out of the tree, so that the reader goes on as if they had not been written."""

    def __init__(self, reading: Reading) -> None:
        self._reading = reading
        self._findings: list[_Finding] = []
        self._unknown_names: set[str] = set()
        self._sound_values: set[tuple[str, str, str | None]] = set()
        self._staff: int | None = None
        self._bar: int | None = None

    def look_over(self, root: Element, score: Element) -> None:
        self._look_into(root, [child for child in root if child is not score])
        bodies = score.findall("Staff")
        self._look_into(score, [child for child in score if child.tag != "Staff"])
        for self._staff, body in enumerate(bodies):
            self._bar = -1
            for child in list(body):
                self._bar += child.tag == "Measure" and not whole(child, "multiMeasureRest")
                self._look_into(body, [child])
        self._staff = self._bar = None

    def look_over_style(self, style: Element) -> None:
        for child in list(style.iterchildren("concertPitch", "createMultiMeasureRests", "swingRatio")):
            self._check_value(style, child)

    def report(self) -> None:
        """Call it once the parts and the bars are known."""
        reading = self._reading
        for finding in self._findings:
            staff = None if finding.staff is None else reading.staves.get(finding.staff)
            has_bar = finding.bar is not None and 0 <= finding.bar < len(reading.bars)
            bar = reading.bars[finding.bar or 0].number if has_bar else None
            finding.report(
                finding.code, finding.message, Place(finding.line, bar=bar, part=staff.name if staff else "")
            )

    def _look_into(self, parent: Element, children: list[Element]) -> None:
        name = parent.tag
        read = READ[name]
        for child in children:
            tag = child.tag
            if tag in read or tag in ("visible", "track"):
                if tag in _WITH_ATTRIBUTES:
                    self._check_attributes(child)
                if tag in READ and len(child):
                    self._look_into(child, list(child))
                elif (name, tag, child.text) not in self._sound_values:
                    self._check_value(parent, child)
            elif tag not in LAYOUT and tag not in LAYOUT_IN.get(name, ()):
                self._add_unread(name, child)

    def _check_value(self, parent: Element, element: Element) -> None:
        rule = _RULES.get(f"{parent.tag}/{element.tag}") or _RULES.get(element.tag)
        if not rule or rule.allows((element.text or "").strip()):
            self._sound_values.add((parent.tag, element.tag, element.text))
        elif element.tag == "endRepeat":
            self._add_bad_value(f"<endRepeat> is not {rule.wanted}; the bars are played twice", element)
            element.text = None
        else:
            self._add_bad_value(f"<{element.tag}> is not {rule.wanted}, and is ignored", element)
            parent.remove(element)

    def _check_attributes(self, element: Element) -> None:
        for name, text in element.items():
            rule = _RULES.get(f"{element.tag}@{name!s}")
            if rule and not rule.allows(str(text).strip()):
                self._add_bad_value(f"the `{name!s}` of <{element.tag}> is not {rule.wanted}, and is ignored", element)
                del element.attrib[name]

    def _add_bad_value(self, message: str, element: Element) -> None:
        self._add(self._reading.warn, "musescore-value", message, element)

    def _add_unread(self, parent: str, element: Element) -> None:
        if element.tag in NOT_FOLLOWED:
            what, harmless = NOT_FOLLOWED[element.tag]
            if (element.text or "").strip() != harmless:
                self._add(self._reading.note, "musescore-playback", f"not followed: {what}", element)
            return
        what = f"<{element.tag[:40]}> elements in <{parent}>"
        if len(self._unknown_names) < _MOST_UNKNOWN_NAMES:
            self._unknown_names.add(what)
        what = what if what in self._unknown_names else "further unknown elements"
        self._add(self._reading.warn, "musescore-skipped", self._reading.SKIPPED.format(what), element)

    def _add(self, report: Callable[[str, str, Place], None], code: str, message: str, element: Element) -> None:
        line = element.sourceline if isinstance(element.sourceline, int) else None
        self._findings.append(_Finding(report, code, message, line, self._staff, self._bar))
