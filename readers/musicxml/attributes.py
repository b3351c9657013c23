"""<attributes>: divisions, keys, clefs, transpositions, and the lines and tunings of staves."""

from fractions import Fraction

from cnconvert.model import Clef, ClefChange, ClefSign, Key, StaffLines, Tempo, Transposition
from cnconvert.model.pitch import nearest_spelling
from cnconvert.notations.musicxml import CLEF_SIGNS
from cnconvert.readers.builder.vocabulary import MODES, USUAL_CLEF_LINES
from cnconvert.readers.musicxml.drafts import PartDraft, Shift
from cnconvert.readers.musicxml.drums import has_drums_as_pitches
from cnconvert.readers.musicxml.meters import read_time
from cnconvert.readers.musicxml.pitches import STEPS, natural_pitch
from cnconvert.readers.musicxml.shorthands import read_measure_style
from cnconvert.readers.musicxml.values import Element, fields, integer, is_hidden, number, tidy, within

_CLEF_SIGNS = {name.lower(): sign for sign, name in CLEF_SIGNS.items()} | {"none": ClefSign.G}
_MOST_FIFTHS = 14
_WIDEST_TRANSPOSITION = 96
_TUNED_LINES = 6  # of a tablature with no tuning


def read_attributes(draft: PartDraft, element: Element, tick: int) -> None:
    for child in element:
        tag = child.tag
        if tag == "clef":
            _read_clef(draft, child, tick)
        elif tag == "key":
            _read_key(draft, child, tick)
        elif tag == "time":
            meter, bar = draft.meters.get(None), draft.grid.bars[-1]
            if meter and tick - bar.start >= meter.ticks(draft.clock.resolution):
                draft.late_times.append(child)
            else:
                read_time(draft, child)
        elif tag == "divisions":
            _read_divisions(draft, child)
        elif tag == "staves":
            draft.staff(child.text)
        elif tag == "transpose":
            draft.part.directions.append(_read_transpose(draft, child, tick))
        elif tag == "for-part":
            draft.for_part += [_transposition(draft, child, each, tick)[0] for each in child.iter("part-transpose")]
        elif tag == "staff-details":
            _read_staff_details(draft, child, tick)
        elif tag == "measure-style":
            read_measure_style(draft, child, tick)
        elif tag == "directive":
            if text := tidy(child.text):
                draft.grid.builder.add_tempo(tick, Tempo(0, text=text))
        else:
            draft.misplaced(tag)


def _read_divisions(draft: PartDraft, element: Element) -> None:
    divisions = number(element.text)
    if divisions is None or divisions <= 0:
        message = f"<divisions> must be a number above 0, not {tidy(element.text)[:20]!r}"
        draft.grid.reporter.fail("musicxml-divisions", message, draft.place)
    draft.clock = draft.grid.clock(divisions)


def _read_clef(draft: PartDraft, element: Element, tick: int) -> None:
    found = fields(element)
    name = found.get("sign", "").lower()
    sign = _CLEF_SIGNS.get(name)
    if sign is None:
        draft.skip("unusual clefs")
        return
    if sign in (ClefSign.PERCUSSION, ClefSign.TAB):
        clef = Clef(sign, USUAL_CLEF_LINES[sign])
    else:
        line = within(found.get("line"), 1, 5) or USUAL_CLEF_LINES[sign]
        clef = Clef(sign, line, within(found.get("clef-octave-change"), -3, 3) or 0)
    staff = draft.staff(element.get("number"))
    draft.part.directions.append(ClefChange(tick, staff, clef, is_hidden(element) or name == "none"))
    draft.clefs[staff] = sign
    if sign is ClefSign.PERCUSSION or draft.drum_staves:
        draft.drum_staves = draft.drum_staves - {staff} | ({staff} if has_drums_as_pitches(draft, staff) else set())


def _read_key(draft: PartDraft, element: Element, tick: int) -> None:
    found = fields(element)
    fifths = within(found.get("fifths"), -_MOST_FIFTHS, _MOST_FIFTHS)
    if fifths is None and "fifths" in found:
        draft.skip("key signatures of over fourteen sharps or flats")
    staff = None if element.get("number") is None else draft.staff(element.get("number"))
    draft.builder.add_key(tick, Key(fifths or 0, MODES.get(found.get("mode", "").lower())), staff)


def _read_transpose(draft: PartDraft, element: Element, tick: int) -> Transposition:
    found, microtone = _transposition(draft, element, element, tick)
    shift = Shift(found.semitones, found.fifths, microtone)
    draft.shifts = draft.shifts | {found.staff: shift} if element.get("number") else {None: shift}
    return found


def _transposition(draft: PartDraft, owner: Element, element: Element, tick: int) -> tuple[Transposition, float]:
    """With the part of a semitone that is left over. `owner` may name a staff."""
    found = fields(element)
    chromatic = number(found.get("chromatic")) or Fraction(0)
    semitones = chromatic + 12 * integer(found.get("octave-change"))
    if abs(semitones) > _WIDEST_TRANSPOSITION:
        draft.grid.reporter.fail("musicxml-pitch", "a <transpose> spans more than eight octaves", draft.place)
    fifths = 7 * (chromatic // 1) - 12 * integer(found.get("diatonic"))
    if "diatonic" not in found or abs(fifths) >= 12:
        fifths = nearest_spelling(chromatic // 1, 0)
    staff = draft.staff(owner.get("number"))
    staff_only = bool(owner.get("number")) and draft.part.staves > 1
    return Transposition(tick, staff, semitones // 1, fifths, staff_only), float(semitones % 1)


def _read_staff_details(draft: PartDraft, element: Element, tick: int) -> None:
    _read_tuning(draft, element)
    staff = draft.staff(element.get("number"))
    if (kind := tidy(element.findtext("staff-type"))) not in ("", "regular"):
        draft.staff_types[staff] = kind
    lines = within(element.findtext("staff-lines"), 0, 99)
    is_tablature = draft.clefs.get(staff) is ClefSign.TAB
    if lines is not None and not (is_tablature and lines == (len(draft.part.instrument.tuning) or _TUNED_LINES)):
        draft.part.directions.append(StaffLines(tick, staff, lines))


def _read_tuning(draft: PartDraft, element: Element) -> None:
    strings = {}
    for string in element.iterchildren("staff-tuning"):
        found = fields(string)
        step, octave = found.get("tuning-step", ""), within(found.get("tuning-octave"), 0, 8)
        if step in STEPS and octave is not None:
            alter = within(found.get("tuning-alter"), -2, 2) or 0
            strings[integer(string.get("line"))] = natural_pitch(step, octave) + alter
    instrument = draft.part.instrument
    if strings and not instrument.tuning:
        instrument.tuning = tuple(strings[line] for line in sorted(strings))
    instrument.capo = instrument.capo or within(element.findtext("capo"), 0, 24) or 0
