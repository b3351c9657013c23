"""All that comes before the music: titles, credits and the list of parts."""

from collections.abc import Iterator, Sequence
from dataclasses import fields, replace

from cnconvert.model import Alignment, Credit, GroupSymbol, Metadata, Movement, PartGroup
from cnconvert.notations.musicxml import GROUP_SYMBOLS
from cnconvert.version import __version__
from cnconvert.writers.musicxml.instruments import PartEntry
from cnconvert.writers.musicxml.markup import element, escape, wrap

_CREATORS = ("composer", "lyricist", "arranger", "performer")
# An A4 page with 7 mm staves, in tenths of a staff space, only so that the credits have a place on it.
_WIDTH, _HEIGHT, _MARGIN = 1200, 1697, 70
_CREDITS = {  # x, y, alignment, point size
    "title": (_WIDTH // 2, _HEIGHT - _MARGIN, "center", 22),
    "subtitle": (_WIDTH // 2, _HEIGHT - _MARGIN - 5, "center", 14),
    "composer": (_WIDTH - _MARGIN, _HEIGHT - _MARGIN - 110, "right", 11),
    "lyricist": (_MARGIN, _HEIGHT - _MARGIN - 110, "left", 11),
}
_HEADING, _LINE = 160, 25  # the heights of those four together, and of a line of other text
_SIDES = {
    Alignment.LEFT: (_MARGIN, "left"),
    Alignment.CENTRE: (_WIDTH // 2, "center"),
    Alignment.RIGHT: (_WIDTH - _MARGIN, "right"),
}


def merged_metadata(whole: Metadata, own: Metadata) -> Metadata:
    """A score's metadata with that of its only movement, whose title then names the piece within the work."""
    if whole.title and own.title and whole.title != own.title:
        work = ", ".join(filter(None, (whole.title, whole.work or own.work)))
        whole = replace(whole, work=work, title=own.title)
    texts = {slot.name: getattr(whole, slot.name) or getattr(own, slot.name) for slot in fields(Metadata)}
    return replace(Metadata(**texts), other=tuple(dict.fromkeys(whole.other + own.other)))


def header_lines(movement: Movement, entries: Sequence[PartEntry]) -> Iterator[str]:
    metadata = movement.metadata
    if metadata.work and not metadata.title:
        yield wrap("work", element("work-number", metadata.work))
    else:
        yield wrap("work", element("work-title", metadata.work or metadata.title))
        yield element("movement-title", metadata.title if metadata.work else "")
    yield "<identification>"
    yield from (f"  {line}" for line in _identification(metadata) if line)
    yield "</identification>"
    # Programs lay out a title and its creators themselves. Only other texts need credits, and then all do.
    has_credits = bool(metadata.subtitle or movement.credits)
    yield _defaults(has_credits, movement.concert_pitch)
    if has_credits:
        yield from _credits(metadata)
        yield from _page_texts(movement.credits, metadata.subtitle)
    yield "<part-list>"
    yield from (f"  {line}" for line in _part_list(entries, movement.groups))
    yield "</part-list>"


def _identification(metadata: Metadata) -> Iterator[str]:
    yield from (element("creator", getattr(metadata, role), f' type="{role}"') for role in _CREATORS)
    yield element("rights", metadata.rights)
    supports = "".join(f'<supports element="{tag}" type="yes"/>' for tag in ("accidental", "beam"))
    yield f"<encoding><software>cnconvert {__version__}</software>{supports}</encoding>"
    others = (
        f'<miscellaneous-field name="{escape(name)}">{escape(text)}</miscellaneous-field>'
        for name, text in metadata.other
    )
    yield wrap("miscellaneous", "".join(others))


def _defaults(has_page: bool, concert_pitch: bool) -> str:
    margins = "".join(f"<{side}-margin>{_MARGIN}</{side}-margin>" for side in ("left", "right", "top", "bottom"))
    page = f"<page-height>{_HEIGHT}</page-height><page-width>{_WIDTH}</page-width>{wrap('page-margins', margins)}"
    scaling = "<scaling><millimeters>7</millimeters><tenths>40</tenths></scaling>"
    return wrap(
        "defaults", scaling * has_page + "<concert-score/>" * concert_pitch + wrap("page-layout", page) * has_page
    )


def _credits(metadata: Metadata) -> Iterator[str]:
    for kind, (x, y, justify, size) in _CREDITS.items():
        place = f' default-x="{x}" default-y="{y}" justify="{justify}" valign="top" font-size="{size}"'
        # MuseScore 3 takes only the order from the places, so empty lines keep the subtitle under the title.
        if words := element("credit-words", "\n\n" * (kind == "subtitle") + getattr(metadata, kind), place):
            yield f'<credit page="1"><credit-type>{kind}</credit-type>{words}</credit>'


def _page_texts(credits: Sequence[Credit], subtitle: str) -> Iterator[str]:
    """Those of one side stand under each other: from below the creators, or down to the bottom margin."""
    tops = {(False, side): _HEIGHT - _MARGIN - _HEADING for side in Alignment}
    for side in Alignment:
        tops[True, side] = _MARGIN + sum(_height(each) for each in credits if each.below and each.alignment is side)
    lines_taken = 2 + (subtitle.count("\n") + 2) * bool(subtitle)
    for credit in credits:
        corner = (credit.below, credit.alignment)
        x, justify = _SIDES[credit.alignment]
        # However long it is, a text stays in its half of the page.
        y = min(tops[corner], _HEIGHT // 2 - _LINE) if credit.below else max(tops[corner], _HEIGHT // 2 + _LINE)
        tops[corner] -= _height(credit)
        place = f' default-x="{x}" default-y="{y}" justify="{justify}" valign="top" font-size="10"'
        text = credit.text
        if text and corner == (False, Alignment.CENTRE):
            # As for the subtitle.
            text = "\n" * (lines_taken + 1) + text
            lines_taken = text.count("\n")
        if words := element("credit-words", text, place):
            yield f'<credit page="1">{words}</credit>'


def _height(credit: Credit) -> int:
    return _LINE * (credit.text.count("\n") + 1)


def _part_list(entries: Sequence[PartEntry], groups: Sequence[PartGroup]) -> Iterator[str]:
    starting: dict[int, list[PartGroup]] = {}
    for group in sorted(groups, key=lambda group: -group.last):
        starting.setdefault(group.first, []).append(group)
    last_parts: dict[int, int] = {}  # of the open groups, by number
    for index, entry in enumerate(entries):
        for group in starting.get(index, ()):
            number = next(number for number in range(1, len(last_parts) + 2) if number not in last_parts)
            last_parts[number] = group.last
            symbol = f"<group-symbol>{GROUP_SYMBOLS[group.symbol]}</group-symbol>"
            joined = "<group-barline>yes</group-barline>" * (group.symbol is not GroupSymbol.NONE)
            name = element("group-name", group.name)
            yield f'<part-group type="start" number="{number}">{name}{symbol}{joined}</part-group>'
        yield entry.element
        for number in [number for number in reversed(last_parts) if last_parts[number] == index]:
            del last_parts[number]
            yield f'<part-group type="stop" number="{number}"/>'
