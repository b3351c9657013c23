"""What stands before the music: titles and credits, and the list of parts with their instruments and groups."""

from cnconvert.model import GroupSymbol, Instrument, Metadata, Part, PartGroup
from cnconvert.notations.musicxml import GROUP_SYMBOLS
from cnconvert.readers.musicxml.drafts import Drum
from cnconvert.readers.musicxml.values import Element, fields, number, tidy, within

# What notation programs write when the user has typed nothing.
_PLACEHOLDERS = frozenset(
    {"Title", "Subtitle", "Composer", "Untitled score", "Composer / arranger"}
    | {"Music21", "Music21 Fragment", "MusicXML Part"}
)
_ROLES = {role: role for role in ("composer", "lyricist", "arranger", "performer")} | {
    "": "composer",
    "poet": "lyricist",
    "words": "lyricist",
}
_CREDITS = {role: role for role in ("title", "subtitle", "composer", "lyricist", "arranger", "rights")}
_SYMBOLS = {name: symbol for symbol, name in GROUP_SYMBOLS.items()} | {"square": GroupSymbol.BRACKET}


def _said(text: str | None) -> str:
    text = tidy(text)
    return "" if text in _PLACEHOLDERS else text


def read_metadata(root: Element) -> Metadata:
    work, movement = _said(root.findtext("work/work-title")), _said(root.findtext("movement-title"))
    whole, number = work if movement and work != movement else "", _said(root.findtext("work/work-number"))
    collection = [whole, "" if whole.endswith(f" {number}") else number]
    metadata = Metadata(title=movement or work, work=", ".join(filter(None, collection)))
    other = [("movement number", tidy(root.findtext("movement-number")))]
    for element in root.iterfind("identification/*"):
        text = _said(element.text)
        role = "rights" if element.tag == "rights" else _ROLES.get(tidy(element.get("type")).lower())
        if element.tag == "miscellaneous":
            other += [(tidy(entry.get("name")), tidy(entry.text)) for entry in element]
        elif element.tag == "source":
            other.append(("source", text))
        elif element.tag in ("creator", "rights") and role:
            setattr(metadata, role, "\n".join(filter(None, (getattr(metadata, role), text))))
        elif element.tag == "creator":
            other.append((tidy(element.get("type")), text))
    metadata.other = tuple((name, text) for name, text in other if name and text)
    _read_credits(root, metadata)
    return metadata


def _read_credits(root: Element, metadata: Metadata) -> None:
    """Text on the first page fills what is still missing: by its stated type, or else by where it stands."""
    untyped = []
    for credit in root.iterchildren("credit"):
        words = credit.findall("credit-words")
        text = _said("\n".join(filter(None, (tidy(piece.text) for piece in words))))
        if text and credit.get("page", "1") == "1":
            kind = tidy(credit.findtext("credit-type"))
            if not kind:
                untyped.append((words[0], text))
            elif kind in _CREDITS and not getattr(metadata, kind):
                setattr(metadata, kind, text)
    known = {metadata.title, metadata.subtitle, metadata.composer, metadata.lyricist, metadata.rights}
    middle = (number(root.findtext("defaults/page-layout/page-height")) or 0) / 2
    placed = [
        (words.get("halign") or words.get("justify"), number(words.get("font-size")) or 0, text)
        for words, text in untyped
        if text not in known and not text.isdigit() and (number(words.get("default-y")) or middle) >= middle
    ]
    titles = [(size, text) for side, size, text in placed if side in ("center", None)]
    if titles and not metadata.title:
        metadata.title = max(titles, key=lambda title: title[0])[1]
    metadata.composer = metadata.composer or next((text for side, _, text in placed if side == "right"), "")


def read_part(entry: Element | None) -> tuple[Part, dict[str, Drum]]:
    """An empty part for a <score-part>, and the sounds of its unpitched notes."""
    if entry is None:
        return Part(), {}
    part = Part(_said(entry.findtext("part-name")), abbreviation=tidy(entry.findtext("part-abbreviation")))
    names = {each.get("id", ""): tidy(each.findtext("instrument-name")) for each in entry.iter("score-instrument")}
    midi = {each.get("id", ""): fields(each) for each in entry.iter("midi-instrument")}
    drums = {}
    for identity in names | midi:
        key = within(midi.get(identity, {}).get("midi-unpitched"), 1, 128)
        drums[identity] = Drum(None if key is None else key - 1, names.get(identity, ""))
    pitched = next((identity for identity, drum in drums.items() if drum.key is None), None)
    if pitched is not None:
        found = midi.get(pitched, {})
        program = None if found.get("midi-channel") == "10" else within(found.get("midi-program"), 1, 128)
        name = drums[pitched].name
        part.instrument = Instrument("" if name == part.name else name, None if program is None else program - 1)
    return part, drums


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
