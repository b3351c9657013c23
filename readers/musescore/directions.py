"""What stands at a time on a staff: words, dynamics, clefs, bar lines, changes of instrument."""

from dataclasses import replace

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
from cnconvert.notations.musescore import is_stock_velocity
from cnconvert.readers.musescore.parts import read_setup
from cnconvert.readers.musescore.reading import Reading, Staff
from cnconvert.readers.musescore.tables import BARLINES, CLEFS
from cnconvert.readers.musescore.tempos import read_swing
from cnconvert.readers.musescore.values import Element, is_hidden, is_off, is_on, whole, word

_SCOPES = dict.fromkeys(("0", "staff", "allInStaff"), Scope.STAFF) | dict.fromkeys(("2", "system"), Scope.SYSTEM)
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
    swing, switch = element.find("swing"), element.find("channelSwitch")
    if swing is not None:
        read_swing(reading, reading.bar, swing.get("unit"), swing.get("ratio"))
    if switch is not None:
        setup = staff.setup_at(tick)
        if (program := setup.programs.get(switch.get("name", ""))) is not None:
            staff.say(InstrumentChange(tick, staff.place, replace(setup.instrument, program=program)))
    if whole(element, "capoId") > 1 or (element.tag == "Capo" and whole(element, "fretPosition") > 0):
        reading.skip("the pitches that a capo raises", element)
    if text := reading.text(element.find("text")):
        if is_hidden(element):
            reading.skip_hidden(element)
        else:
            is_expression = word(element, "style").lower() == "expression"
            words = Words(tick, staff.place, text, is_below(element, WORDS[element.tag] or is_expression))
            words.system = is_for_system(element)
            reading.builder.add_words(staff.builder, words, reading.bar)


def scope_of(element: Element) -> Scope | None:
    """Of a dynamic or a hairpin. Version 4 no longer has them for the whole system."""
    return _SCOPES.get(word(element, "dynType") or word(element, "voiceAssignment"))


def read_dynamic(reading: Reading, staff: Staff, element: Element, tick: int) -> None:
    text = reading.text(element.find("text")).replace("\n", " ")
    mark = text or word(element).removeprefix("other-dynamics")
    level = whole(element, "velocity")
    velocity = level if 1 <= level <= 127 else None
    mark = "" if is_hidden(element) else mark
    if mark or velocity:
        velocity = None if is_stock_velocity(mark, level) else velocity
        staff.say(Dynamic(tick, staff.place, mark, velocity, scope_of(element), is_off(element, "play")))


def read_symbol(reading: Reading, staff: Staff, element: Element, tick: int) -> None:
    if is_hidden(element):
        reading.skip_hidden(element)
    elif name := word(element, "name"):
        staff.say(Symbol(tick, staff.place, Glyph(name), is_below(element, name.startswith("keyboardPedal"))))


def read_section(reading: Reading, staff: Staff, element: Element, tick: int) -> None:
    bar = reading.bars[reading.bar]
    bar.section = bar.section or reading.text(element.find("text")).replace("\n", " ")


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
    if element.find("Articulation") is not None:
        bar.fermata = True
    if reading.version < 3 and tick == bar.start and "start" not in word(element):
        tick = bar.end  # version 2 may give it first
    if tick >= bar.end:
        bar.barline = bar.barline or (None if staff.index and is_hidden(element) else style)
    elif tick > bar.start and not staff.place:
        staff.say(InnerBarline(tick, 0, style))


def read_instrument_change(reading: Reading, staff: Staff, element: Element, tick: int) -> None:
    if (text := reading.text(element.find("text"))) and not is_hidden(element):
        staff.say(Words(tick, staff.place, text))
    if (instrument := element.find("Instrument")) is None:
        return
    before, setup = staff.setup_at(tick), read_setup(instrument)
    staff.setups.append((tick, setup))
    staff.setups.sort(key=lambda entry: entry[0])
    staff.say(InstrumentChange(tick, 0, setup.instrument))
    if (setup.semitones, setup.fifths) != (before.semitones, before.fifths):
        staff.say(Transposition(tick, 0, setup.semitones, setup.fifths))
