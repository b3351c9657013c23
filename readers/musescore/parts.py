"""Parts, their staves and instruments, and the brackets that join them."""

from cnconvert.model import (
    ClefChange,
    GroupSymbol,
    Instrument,
    Part,
    PartGroup,
    StaffLines,
    Transposition,
)
from cnconvert.notations.general_midi import program_for_name
from cnconvert.readers.builder import PartBuilder
from cnconvert.readers.musescore.reading import VOICES_ON_A_STAFF, Reading, Setup, Staff
from cnconvert.readers.musescore.tables import CLEFS, head_named
from cnconvert.readers.musescore.values import Element, is_off, is_on, number, text_of, whole, word

_BRACKETS = {"0": GroupSymbol.BRACKET, "1": GroupSymbol.BRACE, "2": GroupSymbol.BRACKET, "3": GroupSymbol.LINE}
_GROUP_CLEFS = {"percussion": "PERC", "tablature": "TAB"}
_USUAL_LINES, _MOST_LINES = 5, 25
_VOLUME, _PAN = 7, 10
_MIDI_VALUES = range(128)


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
    families = _linked_families(staves)
    tabs = [_group_of(staff) == "tablature" for staff in staves]
    chosen = [min(family, key=tabs.__getitem__) for family in families]
    name = text_of(source.find("longName")) or text_of(element.find("trackName"))
    part = Part(name, staves=len(chosen), instrument=setup.instrument, abbreviation=text_of(source.find("shortName")))
    part.tab_twin = any(len({tabs[index] for index in family}) > 1 for family in families)
    builder = reading.builder.add_part(part)
    if setup.semitones or setup.fifths:
        part.directions.append(Transposition(0, 0, setup.semitones, setup.fifths))
        reading.movement.concert_pitch |= reading.concert_pitch and setup.semitones % 12 != 0
    setups = [(0, setup)]
    for place, index in enumerate(chosen):
        staff = Staff(first_index + index, builder, place, setups, _group_of(staves[index]))
        reading.staves[staff.index] = staff
        _set_out(reading, staff, staves[index])
    if first_index == 0 and chosen[0] != 0:
        unused = PartBuilder(Part(name), reading.movement, reading)
        reading.staves[0] = Staff(0, unused, 0, [(0, setup)], _group_of(staves[0]), original=reading.staves[chosen[0]])


def _group_of(staff: Element) -> str:
    kind = staff.find("StaffType")
    return "pitched" if kind is None else kind.get("group", "pitched")


def _linked_families(staves: list[Element]) -> list[list[int]]:
    """Groups the staves that show the same music. A link by number leads up the page; one by `eid` may lead down."""
    homes = {eid: index for index, staff in enumerate(staves) if (eid := word(staff, "eid"))}
    families: dict[int, list[int]] = {}
    for index, staff in enumerate(staves):
        home = homes.get(word(staff, "linkedTo"), index)
        families.setdefault(home, []).append(index)
        homes |= dict.fromkeys(filter(None, (staff.get("id"), word(staff, "eid"))), home)
    return list(families.values())


def _set_out(reading: Reading, staff: Staff, element: Element) -> None:
    own = "defaultConcertClef" if reading.concert_pitch else "defaultTransposingClef"
    name = _GROUP_CLEFS.get(staff.group) or word(element, own) or word(element, "defaultClef")
    staff.say(ClefChange(0, staff.place, CLEFS.get(name, CLEFS["G"])))
    read_staff_type(staff, element.find("StaffType"), 0)
    voices = range(VOICES_ON_A_STAFF)
    staff.muted_voices = frozenset(voice for voice in voices if is_off(element, f"playbackVoice{voice + 1}"))


def is_stemless(element: Element) -> bool:
    """Of a kind of staff, or of one bar."""
    return is_on(element, "stemless") or is_on(element, "slashStyle")


def read_staff_type(staff: Staff, kind: Element | None, tick: int) -> None:
    staff.is_stemless = kind is not None and staff.group != "tablature" and is_stemless(kind)
    lines = _USUAL_LINES if kind is None else whole(kind, "lines", _USUAL_LINES)
    usual = len(staff.part.instrument.tuning) if staff.group == "tablature" else _USUAL_LINES
    if (tick or lines != usual) and 0 <= lines <= _MOST_LINES:
        staff.say(StaffLines(tick, staff.place, lines))


def read_setup(element: Element) -> Setup:
    name = text_of(element.find("trackName"))
    channels = element.findall("Channel")
    programs = [_midi_value(channel.find("program")) for channel in channels]
    program = programs[0] if programs else None
    instrument = Instrument(name, tuning=read_tuning(element))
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
    setup.semitones, setup.fifths = semitones, 7 * semitones - 12 * steps
    if abs(setup.fifths) > 12:  # the steps were left out
        setup.fifths = (7 * semitones + 6) % 12 - 6
    return setup


def read_tuning(element: Element) -> tuple[int, ...]:
    strings = (int(number(string.text, -1)) for string in element.iterfind("StringData/string"))
    return tuple(pitch for pitch in strings if pitch in _MIDI_VALUES)


def _midi_value(element: Element | None) -> int | None:
    value = -1 if element is None else int(number(element.get("value"), -1))
    return value if value in _MIDI_VALUES else None
