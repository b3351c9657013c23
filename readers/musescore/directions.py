"""What stands at a time on a staff: words, dynamics, clefs, bar lines, changes of instrument."""

from bisect import insort
from dataclasses import replace
from operator import itemgetter

from cnconvert.model import (
    Barline,
    ClefChange,
    Dynamic,
    Glyph,
    InnerBarline,
    InstrumentChange,
    Scope,
    Symbol,
    Transposition,
    Words,
)
from cnconvert.notations.musescore import is_stock_velocity, stock_velocity
from cnconvert.readers.musescore.parts import read_setup, read_tuning
from cnconvert.readers.musescore.reading import Capo, Reading, Staff
from cnconvert.readers.musescore.tables import BARLINES, CLEFS
from cnconvert.readers.musescore.tempos import read_swing
from cnconvert.readers.musescore.values import Element, is_hidden, is_off, is_on, number, whole, word

SCOPES = {
    **dict.fromkeys(("0", "staff", "allInStaff", "currentVoiceOnly"), Scope.STAFF),
    **dict.fromkeys(("1", "part", "allInInstrument")),
    **dict.fromkeys(("2", "system"), Scope.SYSTEM),
}
_PLAIN_PLAYING = ("natural", "open")
# With whether each stands below its staff, unless it says otherwise.
WORDS = {
    **dict.fromkeys(("StaffText", "SystemText", "Text", "PlayTechAnnotation", "TripletFeel", "Capo"), False),
    **dict.fromkeys(("StringTunings", "HarpPedalDiagram"), False),
    **dict.fromkeys(("Expression", "Sticking"), True),
}


def is_below(element: Element, usually: bool) -> bool:
    side = word(element, "placement") or word(element, "direction")
    return side in ("below", "down") if side in ("above", "below", "up", "down") else usually


def is_for_system(element: Element) -> bool:
    """Version 2 has system text as staff text of a style."""
    is_flagged = element.get("system") == "1" or is_on(element, "systemFlag") or word(element, "style") == "System"
    return is_flagged or element.tag in ("SystemText", "TripletFeel")


def read_words(reading: Reading, staff: Staff, element: Element, tick: int) -> None:
    is_system = is_for_system(element)
    if (swing := element.find("swing")) is not None:
        read_swing(reading, None if is_system else staff, tick, swing.get("unit"), swing.get("ratio"))
    if (capo := _capo_of(element)) is not None:
        staff.capos.append((tick, capo))
    _read_change_of_sound(staff, element, tick)
    text = reading.text_in(element)
    if text and is_hidden(element):
        reading.skip_hidden(element)
    elif text and not (is_system and reading.is_shown_again(tick, text)):
        is_expression = word(element, "style").lower() == "expression"
        shown = staff.original if is_system and staff.original else staff
        words = Words(tick, shown.place, text, is_below(element, WORDS[element.tag] or is_expression), is_system)
        reading.builder.add_words(shown.builder, words, reading.bar)


def _capo_of(element: Element) -> Capo | None:
    if element.tag == "Capo":
        strings = (string for string in element.iterfind("string") if is_off(string, "apply"))
        free_strings = frozenset(int(number(string.get("no"), -1)) + 1 for string in strings)
        return Capo(0 if is_off(element, "active") else whole(element, "fretPosition"), free_strings)
    older = element.find("capo")
    place = 0 if older is None else int(number(older.get("fretId"), 0))  # in a list that starts with "no capo"
    return Capo(place - 1, frozenset()) if place else None


def _read_change_of_sound(staff: Staff, element: Element, tick: int) -> None:
    setup, switch = staff.setup_at(tick), element.find("channelSwitch")
    way = word(element, "playTechType") if switch is None else switch.get("name", "")
    program = setup.instrument.program if way in _PLAIN_PLAYING and len(setup.programs) > 1 else setup.programs.get(way)
    if program is not None:
        staff.say(InstrumentChange(tick, staff.place, replace(setup.instrument, program=program)))
    if (tuning := read_tuning(element)) and tuning != setup.instrument.tuning:
        retuned = replace(setup, instrument=replace(setup.instrument, tuning=tuning))
        insort(staff.setups, (tick, retuned), key=itemgetter(0))
        if tick:
            staff.say(InstrumentChange(tick, 0, retuned.instrument))
        else:
            staff.part.instrument = retuned.instrument


def scope_of(reading: Reading, element: Element) -> Scope | None:
    """Of a dynamic or a hairpin. Version 4 no longer has them for the whole system."""
    name = word(element, "dynType") or word(element, "voiceAssignment")
    if name == "currentVoiceOnly":
        reading.note("musescore-playback", "a dynamic for one voice is played by its whole staff", element)
    return SCOPES.get(name)


def read_dynamic(reading: Reading, staff: Staff, element: Element, tick: int) -> None:
    mark = reading.text_in(element).replace("\n", " ") or word(element).removeprefix("other-dynamics")
    level, is_silent = whole(element, "velocity"), is_off(element, "play")
    if is_hidden(element):
        mark, level = "", 0 if is_silent else level if level > 0 else stock_velocity(mark)
    velocity = level if level > 0 and not is_stock_velocity(mark, level) else None
    if mark or velocity:
        staff.say(Dynamic(tick, staff.place, mark, velocity, scope_of(reading, element), is_silent))
    elif is_hidden(element):
        reading.skip_hidden(element)


def read_symbol(reading: Reading, staff: Staff, element: Element, tick: int) -> None:
    if is_hidden(element):
        reading.skip_hidden(element)
    elif name := word(element, "name"):
        staff.say(Symbol(tick, staff.place, Glyph(name), is_below(element, name.startswith("keyboardPedal"))))


def read_section(reading: Reading, staff: Staff, element: Element, tick: int) -> None:
    bar = reading.bars[reading.bar]
    text, shown = reading.text_in(element).replace("\n", " "), staff.original or staff
    if is_hidden(element):
        reading.skip_hidden(element)
    elif not bar.section:
        bar.section = text
    elif text not in ("", bar.section) and not reading.is_shown_again(tick, text):  # a bar has room for only one
        shown.say(Words(tick, shown.place, text, system=True))


def read_clef(reading: Reading, staff: Staff, element: Element, tick: int) -> None:
    name = word(element, "concertClefType" if reading.concert_pitch else "transposingClefType") or word(element)
    if name not in CLEFS:
        reading.skip("unusual clefs", element)
    elif not is_on(element, "isCourtesy") and staff.group == "pitched":
        staff.say(ClefChange(tick, staff.place, CLEFS[name], is_hidden(element)))


def read_barline(reading: Reading, staff: Staff, element: Element, tick: int) -> None:
    """Repeat signs are the bar's own, and their lines say nothing more."""
    bar = reading.bars[reading.bar]
    style = Barline.INVISIBLE if is_hidden(element) else BARLINES.get(word(element))
    if (fermata := element.find("Articulation")) is not None:
        add_barline_fermata(reading, fermata)
    if reading.version < 3 and tick == bar.start and "start" not in word(element):
        tick = bar.end  # version 2 may give it first
    if tick >= bar.end:
        bar.barline = bar.barline or (None if staff.index and is_hidden(element) else style)
    elif tick > bar.start and not staff.place:
        staff.say(InnerBarline(tick, 0, style))


def add_barline_fermata(reading: Reading, element: Element) -> None:
    reading.bars[reading.bar].fermata = True
    if is_off(element, "play") or element.find("timeStretch") is not None:
        reading.note("musescore-playback", "not followed: the length of a fermata on a bar line", element)


def read_instrument_change(reading: Reading, staff: Staff, element: Element, tick: int) -> None:
    if (text := reading.text_in(element)) and not is_hidden(element):
        staff.say(Words(tick, staff.place, text))
    if (instrument := element.find("Instrument")) is None:
        return
    before, setup = staff.setup_at(tick), read_setup(instrument)
    insort(staff.setups, (tick, setup), key=itemgetter(0))
    staff.say(InstrumentChange(tick, 0, setup.instrument))
    if (setup.semitones, setup.fifths) != (before.semitones, before.fifths):
        staff.say(Transposition(tick, 0, setup.semitones, setup.fifths))
