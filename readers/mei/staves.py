"""Which staves there are, and the parts and groups that they make."""

from cnconvert.model import GroupSymbol, Instrument, Key, Part, PartGroup
from cnconvert.notations.general_midi import program_for_name
from cnconvert.notations.mei import GROUP_SYMBOLS
from cnconvert.readers.mei.reading import Reading, Staff, staff_name
from cnconvert.readers.mei.values import Element, label_of, whole

_MOST_BRACED = 3  # an organ's staves


def lay_out_parts(reading: Reading, source: Element, index: int) -> None:
    """Also numbers the staves that have no number, and defines those that have no definition."""
    for group in source.iterfind(".//scoreDef/staffGrp"):
        for position, definition in enumerate(group.iter("staffDef"), 1):
            definition.set("n", definition.get("n") or str(position))
        _read_group(reading, group, index)
    for measure in source.iter("measure", "section"):
        for position, staff in enumerate(measure.iterchildren("staff"), 1):
            named = reading.document.target(staff, "def")
            staff.set("n", staff.get("n") or (named is not None and named.get("n")) or str(position))
    for element in source.iter("staffDef", "staff"):
        if element.get("n") or element.tag == "staff":
            _add_part(reading, element, [element], index)
    own = {id(staff.part): staff.part for staff in reading.staves.values() if staff.source == index}
    if source.tag == "part" and len(own) == 1:
        (part,) = own.values()
        part.name = part.name or label_of(source)


def _read_group(reading: Reading, group: Element, index: int) -> None:
    parts = reading.movement.parts
    first, members = len(parts), list(group.iterchildren("staffDef", "staffGrp"))
    sign = group.find("grpSym")
    symbol = GROUP_SYMBOLS.get((group if sign is None else sign).get("symbol", ""))
    if _is_one_instrument(group, members, symbol):
        _add_part(reading, group, members, index)
        return
    for member in members:
        if member.tag == "staffGrp":
            _read_group(reading, member, index)
        else:
            _add_part(reading, member, [member], index)
    if len(parts) > first and (symbol or label_of(group)):
        reading.movement.groups.append(PartGroup(first, len(parts) - 1, symbol or GroupSymbol.NONE, label_of(group)))


def _is_one_instrument(group: Element, members: list[Element], symbol: GroupSymbol | None) -> bool:
    if not members or any(member.tag == "staffGrp" for member in members):
        return False
    names = list(filter(None, map(label_of, members)))
    if not names and group.find("instrDef") is not None:
        return True
    if len(members) == 1:
        return not names and symbol is None
    return symbol is GroupSymbol.BRACE and len(names) < 2 and len(members) <= _MOST_BRACED


def _add_part(reading: Reading, owner: Element, members: list[Element], index: int) -> None:
    names = dict.fromkeys(staff_name(member.get("n")) for member in members)
    new = [name for name in names if (index, name) not in reading.staves]
    if not new:
        return
    reading.document.check("voices", len(reading.staves) + len(new), owner)
    sources = [owner, *members]
    part = Part(next(filter(None, map(label_of, sources)), ""), staves=len(new))
    part.abbreviation = next(filter(None, (label_of(own, "labelAbbr", "label.abbr") for own in sources)), "")
    if (instrument := next(owner.iter("instrDef"), None)) is not None:
        part.instrument = _instrument(instrument)
    builder = reading.builder.add_part(part)
    if not any(definition.get("key.pname") for definition in (owner, *owner.iterancestors("scoreDef"))):
        builder.add_key(0, Key(0))  # a staff that states no key has no signature
    for place, name in enumerate(new):
        reading.staves[index, name] = Staff(builder, place, index)


def _instrument(element: Element) -> Instrument:
    program = _midi_value(element.get("midi.instrnum"))
    if program is None and (name := element.get("midi.instrname")):
        program = program_for_name(name.replace("_", " "))
    volume, pan = _midi_value(element.get("midi.volume")), _midi_value(element.get("midi.pan"))
    return Instrument(element.get("label", ""), program, volume=volume, pan=pan)


def _midi_value(text: str | None) -> int | None:
    value = round(whole(text[:-1], -1) * 1.27) if text and text.endswith("%") else whole(text, -1)
    return value if 0 <= value < 128 else None
