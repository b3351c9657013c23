"""What stands before the music: titles and creators, and the list of parts with their groups."""

from fractions import Fraction

from cnconvert.model import GroupSymbol, Metadata, Part, PartGroup
from cnconvert.notations.musicxml import GROUP_SYMBOLS, PLACEHOLDERS
from cnconvert.readers.musicxml.drafts import GridDraft, PartDraft
from cnconvert.readers.musicxml.drums import has_drums_as_pitches
from cnconvert.readers.musicxml.instruments import first_instrument, read_patches
from cnconvert.readers.musicxml.values import Element, fields, tidy

_ROLES = {role: role for role in ("composer", "lyricist", "arranger", "performer")} | {
    "": "composer",
    "poet": "lyricist",
    "words": "lyricist",
}
_SYMBOLS = {name: symbol for symbol, name in GROUP_SYMBOLS.items()} | {"square": GroupSymbol.BRACKET}


def said(text: str | None) -> str:
    text = tidy(text)
    return "" if text in PLACEHOLDERS else text


def read_metadata(root: Element) -> Metadata:
    work, movement = said(root.findtext("work/work-title")), said(root.findtext("movement-title"))
    whole, number = work if movement and work != movement else "", said(root.findtext("work/work-number"))
    collection = [whole, "" if whole.endswith(f" {number}") else number]
    metadata = Metadata(title=movement or work, work=", ".join(filter(None, collection)))
    other = [("movement number", tidy(root.findtext("movement-number")))]
    for element in root.iterfind("identification/*"):
        text = said(element.text)
        role = "rights" if element.tag == "rights" else _ROLES.get(tidy(element.get("type")).lower())
        if element.tag == "miscellaneous":
            other += [(tidy(entry.get("name")), tidy(entry.text)) for entry in element.iter("miscellaneous-field")]
        elif element.tag in ("source", "relation"):
            other.append((element.tag, text))
        elif element.tag in ("creator", "rights") and role:
            setattr(metadata, role, "\n".join(filter(None, (getattr(metadata, role), text))))
        elif element.tag == "creator":
            other.append((tidy(element.get("type")), text))
    metadata.other = tuple((name, text) for name, text in other if name and text)
    return metadata


def writes_small_notes_as_cues(root: Element) -> bool:
    """MuseScore 2 and 3 put <cue/> on every small note. Version 4 keeps it for those that are not played."""
    programs = [tidy(element.text) for element in root.iterfind("identification/encoding/software")]
    return any(program.startswith(("MuseScore 1.", "MuseScore 2.", "MuseScore 3.")) for program in programs)


def read_part(entry: Element | None, grid: GridDraft) -> PartDraft:
    """An empty part for a <score-part>."""
    part, patches = Part(), {} if entry is None else read_patches(entry)
    draft = PartDraft(part, grid.builder.add_part(part), grid, grid.clock(Fraction(1)), patches)
    if entry is not None:
        part.name, part.abbreviation = said(entry.findtext("part-name")), tidy(entry.findtext("part-abbreviation"))
        draft.playing, part.instrument = first_instrument(draft.patches, part.name)
    draft.drum_staves = frozenset({0} if has_drums_as_pitches(draft, 0) else ())
    return draft


def read_groups(root: Element, indexes: dict[str | None, int]) -> list[PartGroup]:
    """`indexes` has the place in the score of each part's id."""
    listed: list[int] = []
    spans: list[tuple[Element, int]] = []  # each group's start, with the parts listed before it
    stops: dict[int, int] = {}
    opened: dict[str, int] = {}
    for element in root.iterfind("part-list/*"):
        if element.tag == "score-part" and element.get("id") in indexes:
            listed.append(indexes[element.get("id")])
        elif element.tag == "part-group":
            name = element.get("number", "1")
            if name in opened:
                stops[opened.pop(name)] = len(listed)
            if element.get("type") == "start":
                opened[name] = len(spans)
                spans.append((element, len(listed)))
    groups = []
    for index, (element, first) in enumerate(spans):
        members = listed[first : stops.get(index)]
        found = fields(element)
        symbol = _SYMBOLS.get(found.get("group-symbol", ""), GroupSymbol.NONE)
        if members:
            groups.append(PartGroup(min(members), max(members), symbol, found.get("group-name", "")))
    return groups
