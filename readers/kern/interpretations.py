"""Fields that start with `*`: clefs, keys, meters, tempos, instruments, sections and lines."""

import re
from collections.abc import Callable
from dataclasses import replace

from cnconvert.model import (
    Centre,
    Clef,
    ClefChange,
    ClefSign,
    Instrument,
    InstrumentChange,
    Line,
    Mode,
    OctaveLine,
    Pedal,
    StaffLines,
    Tempo,
    Transposition,
)
from cnconvert.model.pitch import STEPS_BY_FIFTHS, spelling_of
from cnconvert.notations.kern import INSTRUMENTS, METER_SYMBOLS, MODES, OCTAVE_LINES, transposition_fifths, unescaped
from cnconvert.readers.builder.vocabulary import USUAL_CLEF_LINES
from cnconvert.readers.kern.context import Record, Spine, Track
from cnconvert.readers.kern.draft import Draft
from cnconvert.readers.kern.spines import PATH_SIGNS
from cnconvert.readers.kern.timing import parse_meter
from cnconvert.readers.typed_bars import quoted

_ALL_MODES = {**MODES, "ion": Mode.MAJOR, "aeo": Mode.MINOR}
_MOST_FIFTHS = 14
# Classes of instruments, lists for other ways through the piece, and what other interpretations already say
_SAID_ELSEWHERE = re.compile(r"\*(I[CG].*|>[^\[]+\[.*\]|[LR]H|\?:|X:|tb[0-9]+|)")
_LAYOUT = re.compile(
    r"\*(X?(tuplet|brackettup|beamtup|tremolo|kcancel|cue|rep|flip|stem.*|head:.*|ij|edit.*|col.*|lig|rscale:.*)"
    r"|above|below|center|auto|group.*|LO:.*|[om](clef|met|k|M|I).*|met\(.*\)|size.*|scale.*|vv?:.*|I#.*|lang.*|L[A-Z]{2}.*)"
)


class _Reading:
    """One interpretation. Each method reads one kind, and returns whether it could."""

    def __init__(self, draft: Draft, record: Record, index: int) -> None:
        self.draft, self.spot, self.time = draft, (record, index), record.time
        self.spine: Spine = record.spines[index]
        self.track: Track = self.spine.track

    def clef(self, found: re.Match[str]) -> bool:
        if found[1] == "X":
            clef = Clef(ClefSign.PERCUSSION, 3)
        else:
            octaves = found[2].count("^") - found[2].count("v")
            clef = Clef(ClefSign(found[1]), int(found[3] or USUAL_CLEF_LINES[ClefSign(found[1])]), octaves)
        self.track.directions.append(ClefChange(self.time, 0, clef, hidden=bool(found[4])))
        return True

    def signature(self, found: re.Match[str]) -> bool:
        alters = {name.upper(): _alter(signs) for name, signs in re.findall("([a-g])([-#n]+)", found[1])}
        fifths = sum(alters.values())
        self.track.signatures[self.time] = max(-_MOST_FIFTHS, min(_MOST_FIFTHS, fifths))
        if any(alters.get(step, 0) != (fifths + 6 - place) // 7 for place, step in enumerate(STEPS_BY_FIFTHS)):
            message = "an unusual key signature becomes the usual one with as many signs; the notes are not changed"
            self.draft.context.warn("kern-signature", message, self.spot)
        return True

    def centre(self, found: re.Match[str]) -> bool:
        mode = _ALL_MODES.get(found[3]) or (Mode.MAJOR if found[1].isupper() else Mode.MINOR)
        self.track.centres[self.time] = Centre(spelling_of(found[1].upper(), _alter(found[2])), mode)
        return not found[3] or found[3] in _ALL_MODES

    def speed(self, found: re.Match[str]) -> bool:
        if speed := float(found[1]):
            self.draft.tempos.append((self.time, Tempo(0, speed)))
        return bool(speed)

    def tempo_words(self, found: re.Match[str]) -> bool:
        self.draft.tempos.append((self.time, Tempo(0, text=unescaped(found[1]))))
        return True

    def meter(self, found: re.Match[str]) -> bool:
        meter = parse_meter(found[0])
        is_free = found[0] in ("*MX", "*M?")
        if is_free or (meter and meter.unit.bit_count() == 1):
            self.track.meters[self.time] = meter
            return True
        return False

    def meter_symbol(self, found: re.Match[str]) -> bool:
        meter, symbol = self.track.meters.get(self.time), METER_SYMBOLS[found[1]]
        if meter:
            self.track.meters[self.time] = replace(meter, symbol=symbol)
        return bool(meter)

    def staff(self, found: re.Match[str]) -> bool:
        if self.track.staff and self.track.kind == "kern":
            self.spine.visiting = "" if found[1] == self.track.staff else found[1]
        elif not self.track.staff:
            self.track.staff = found[1]
        return True

    def part(self, found: re.Match[str]) -> bool:
        self.track.part = self.track.part or found[1]
        return True

    def name(self, found: re.Match[str]) -> bool:
        field = "abbreviation" if found[1] == "'" else "name"
        text = unescaped((found[2].strip("[]") if found[1] == ":" else found[2]).replace("\\n", "\n"))
        if not getattr(self.track, field):
            setattr(self.track, field, text)
        return found[1] == ":" or getattr(self.track, field) == text

    def transposition(self, found: re.Match[str]) -> bool:
        """The notes are at sounding pitch, and this leads from there to the written one."""
        steps, semitones = -int(found[1]), -int(found[2])
        fifths = transposition_fifths(steps, semitones)
        if abs(fifths) <= _MOST_FIFTHS:
            self.track.directions.append(Transposition(self.time, 0, semitones, fifths))
        return abs(fifths) <= _MOST_FIFTHS

    def instrument(self, found: re.Match[str]) -> bool:
        if found[1] not in INSTRUMENTS:
            return False
        instrument = Instrument(*INSTRUMENTS[found[1]])
        if self.time and self.track.instrument.name:
            self.track.directions.append(InstrumentChange(self.time, 0, instrument))
        else:
            self.track.instrument = instrument
        return True

    def expansion(self, found: re.Match[str]) -> bool:
        if not self.draft.expansion:
            self.draft.expansion = [name.strip() for name in found[1].split(",")], self.spot
        return True

    def written_out(self, found: re.Match[str]) -> bool:
        self.draft.is_written_out = True
        return True

    def label(self, found: re.Match[str]) -> bool:
        if self.time < self.draft.end:
            self.draft.labels[self.time] = found[1].strip()
        return True

    def line(self, found: re.Match[str]) -> bool:
        kind = "pedal" if found[2] == "ped" else "octave"
        before = self.track.open_lines.pop(kind, None)
        if before:
            before.end = self.time
        if not found[1]:
            end = self.draft.end
            line: Line = (
                Pedal(self.time, 0, end) if kind == "pedal" else OctaveLine(self.time, 0, end, OCTAVE_LINES[found[2]])
            )
            self.track.open_lines[kind] = line
            self.track.directions.append(line)
        return True

    def staff_lines(self, found: re.Match[str]) -> bool:
        self.track.directions.append(StaffLines(self.time, 0, int(found[1])))
        return True


_Rule = tuple[re.Pattern[str], Callable[[_Reading, re.Match[str]], bool]]
_PLACING: list[_Rule] = [
    (re.compile(r"\*staff([0-9]+(?:/[0-9]+)*)"), _Reading.staff),
    (re.compile(r"\*part([0-9]+)"), _Reading.part),
    (re.compile(rf"\*(X?)(ped|{'|'.join(OCTAVE_LINES)})\*?"), _Reading.line),
    (re.compile(r"\*MM([0-9]{1,6}(?:\.[0-9]{1,20})?)(?:-[0-9.]+)?"), _Reading.speed),
]
_RULES: list[_Rule] = [
    *_PLACING,
    (re.compile(r"\*clef([GFCX])(v{0,2}|\^{1,2})([1-5]?)(yy)?"), _Reading.clef),
    (re.compile(r"\*k\[((?:[a-g][-#n]{1,2})*)\]"), _Reading.signature),
    (re.compile(r"\*([a-gA-G])([-#]{0,2}):([a-z]*)"), _Reading.centre),
    (re.compile(r"\*MM\[(.+)\]"), _Reading.tempo_words),
    (re.compile(r"\*M[0-9X?].*"), _Reading.meter),
    (re.compile(r"\*met\((c\|?)\)"), _Reading.meter_symbol),
    (re.compile(r"""\*I(["':])(.*)"""), _Reading.name),
    (re.compile(r"\*ITrd([-+]?[0-9]{1,2})c([-+]?[0-9]{1,2})"), _Reading.transposition),
    (re.compile(r"\*I([a-z].*)"), _Reading.instrument),
    (re.compile(r"\*>\[(.*)\]"), _Reading.expansion),
    (re.compile(r"\*>([^\[]+)"), _Reading.label),
    (re.compile(r"\*thru"), _Reading.written_out),
    (re.compile(r"\*stria([0-9])"), _Reading.staff_lines),
]


def read_interpretations(record: Record, draft: Draft) -> None:
    for index, text in enumerate(record.fields):
        if text == "*" or text in PATH_SIGNS or text.startswith("**"):
            continue
        is_kern = record.spines[index].track.kind == "kern"
        for pattern, read in _RULES if is_kern else _PLACING:
            if (found := pattern.fullmatch(text)) and read(_Reading(draft, record, index), found):
                break
        else:
            if _LAYOUT.fullmatch(text):
                draft.context.layout((record, index))
            elif is_kern and not _SAID_ELSEWHERE.fullmatch(text):
                draft.context.skip(f"the interpretation {quoted(text)}", (record, index))


def _alter(signs: str) -> int:
    return signs.count("#") - signs.count("-")
