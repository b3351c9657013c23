"""All that comes before the music: titles, credits and the list of parts."""

from collections.abc import Iterator, Sequence

from cnconvert.model import GroupSymbol, Metadata, Movement, PartGroup
from cnconvert.notations.musicxml import GROUP_SYMBOLS
from cnconvert.version import __version__
from cnconvert.writers.musicxml.credits import credit_lines, defaults
from cnconvert.writers.musicxml.instruments import PartEntry
from cnconvert.writers.musicxml.markup import element, wrap
from cnconvert.writers.xml_text import escape

_CREATORS = ("composer", "lyricist", "arranger", "performer")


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
    yield defaults(has_credits, movement.concert_pitch)
    if has_credits:
        yield from credit_lines(metadata, movement.credits)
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
