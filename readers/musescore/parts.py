"""Parts, their staves and instruments, and the brackets that join them."""

from cnconvert.model import (
    ClefChange,
    GroupSymbol,
    Instrument,
    Key,
    Part,
    PartGroup,
    StaffLines,
    Transposition,
)
from cnconvert.notations.general_midi import program_for_name
from cnconvert.readers.musescore.reading import Reading, Setup, Staff
from cnconvert.readers.musescore.tables import CLEFS, head_named
from cnconvert.readers.musescore.values import Element, is_on, number, text_of, whole, word

_BRACKETS = {"0": GroupSymbol.BRACKET, "1": GroupSymbol.BRACE, "2": GroupSymbol.BRACKET, "3": GroupSymbol.LINE}
_GROUP_CLEFS = {"percussion": "PERC", "tablature": "TAB"}
_USUAL_LINES, _MOST_LINES = 5, 25
_VOLUME, _PAN = 7, 10
_MIDI_VALUES = range(128)
_WIDEST_TRANSPOSITION = 60


def read_parts(reading: Reading, score: Element, staves_with_music: int) -> None:
    reading.check("voices", staves_with_music)
    owners: list[int] = []  # the part of each staff
    brackets = []
    for element in score.iterfind("Part"):
        staves = element.findall("Staff")[: max(0, staves_with_music - len(owners))]
        if staves:
            brackets += [
                (index, own) for index, staff in enumerate(staves, len(owners)) for own in staff.iter("bracket")
            ]
            _read_part(reading, element, staves, len(owners))
            owners += [len(reading.movement.parts) - 1] * len(staves)
    if len(owners) < staves_with_music:
        reading.log.fail("musescore-structure", f"staff {len(owners) + 1} belongs to no part")
    for index, bracket in brackets:
        last = owners[max(index, min(index + int(number(bracket.get("span"), 1)), len(owners)) - 1)]
        if last > owners[index] and (symbol := _BRACKETS.get(bracket.get("type", ""))):
            reading.movement.groups.append(PartGroup(owners[index], last, symbol))


def _read_part(reading: Reading, element: Element, staves: list[Element], first_index: int) -> None:
    found = element.find("Instrument")
    source = element.makeelement("Instrument") if found is None else found
    setup = read_setup(source)
    chosen, has_twin = _without_linked_copies(staves)
    name = text_of(source.find("longName")) or text_of(element.find("trackName"))
    part = Part(name, staves=len(chosen), instrument=setup.instrument, abbreviation=text_of(source.find("shortName")))
    part.tab_twin = has_twin
    builder = reading.builder.add_part(part)
    if setup.semitones or setup.fifths:
        part.directions.append(Transposition(0, 0, setup.semitones, setup.fifths))
        reading.movement.concert_pitch |= reading.concert_pitch and setup.semitones % 12 != 0
    setups = [(0, setup)]
    for place, index in enumerate(chosen):
        staff = Staff(first_index + index, builder, place, setups, _group_of(staves[index]))
        reading.staves[staff.index] = staff
        if staff.group == "pitched" and setup.drums is None:
            builder.add_key(0, Key(-setup.fifths if reading.concert_pitch else 0), place)
        _set_out(reading, staff, staves[index])


def _group_of(staff: Element) -> str:
    kind = staff.find("StaffType")
    return "pitched" if kind is None else kind.get("group", "pitched")


def _without_linked_copies(staves: list[Element]) -> tuple[list[int], bool]:
    """The staves to read, and whether a tablature shows one of them again. Of linked ones, a plain staff is read."""
    families: list[list[int]] = []
    for index, staff in enumerate(staves):
        link = word(staff, "linkedTo")
        names = ([(staves[own].get("id"), word(staves[own], "eid")) for own in family] for family in families)
        home = next(
            (family for family, own in zip(families, names, strict=True) if any(link in pair for pair in own)), None
        )
        if link and home:
            home.append(index)
        else:
            families.append([index])
    tabs = [_group_of(staff) == "tablature" for staff in staves]
    chosen = [min(family, key=tabs.__getitem__) for family in families]
    return chosen, any(len({tabs[index] for index in family}) > 1 for family in families)


def _set_out(reading: Reading, staff: Staff, element: Element) -> None:
    own = "defaultConcertClef" if reading.concert_pitch else "defaultTransposingClef"
    name = _GROUP_CLEFS.get(staff.group) or word(element, own) or word(element, "defaultClef")
    staff.say(ClefChange(0, staff.place, CLEFS.get(name, CLEFS["G"])))
    read_staff_lines(staff, element.find("StaffType"), 0)


def read_staff_lines(staff: Staff, kind: Element | None, tick: int) -> None:
    lines = _USUAL_LINES if kind is None else whole(kind, "lines", _USUAL_LINES)
    usual = len(staff.part.instrument.tuning) if staff.group == "tablature" else _USUAL_LINES
    if (tick or lines != usual) and 0 <= lines <= _MOST_LINES:
        staff.say(StaffLines(tick, staff.place, lines))


def read_setup(element: Element) -> Setup:
    name = text_of(element.find("trackName"))
    channels = element.findall("Channel")
    programs = [_midi_value(channel.find("program")) for channel in channels]
    program = programs[0] if programs else None
    strings = (int(number(string.text, -1)) for string in element.iterfind("StringData/string"))
    instrument = Instrument(name, tuning=tuple(pitch for pitch in strings if pitch in _MIDI_VALUES))
    if channels:
        instrument.volume, instrument.pan = (
            _midi_value(channels[0].find(f"controller[@ctrl='{controller}']")) for controller in (_VOLUME, _PAN)
        )
    setup = Setup(instrument)
    if is_on(element, "useDrumset") or element.find("Drum") is not None:
        instrument.kit = program or None
        setup.drums = {
            int(number(drum.get("pitch"), -1)): (head_named(word(drum, "head")), whole(drum, "line"))
            for drum in element.iterfind("Drum")
        }
        return setup
    instrument.program = program_for_name(name) if program is None else program
    named = zip(channels, programs, strict=True)
    setup.programs = {channel.get("name", "normal"): own for channel, own in named if own is not None}
    semitones, steps = whole(element, "transposeChromatic"), whole(element, "transposeDiatonic")
    if abs(semitones) <= _WIDEST_TRANSPOSITION and abs(steps) <= _WIDEST_TRANSPOSITION:
        setup.semitones, setup.fifths = semitones, 7 * semitones - 12 * steps
        if abs(setup.fifths) > 12:  # the steps were left out
            setup.fifths = (7 * semitones + 6) % 12 - 6
    return setup


def _midi_value(element: Element | None) -> int | None:
    value = -1 if element is None else int(number(element.get("value"), -1))
    return value if value in _MIDI_VALUES else None
