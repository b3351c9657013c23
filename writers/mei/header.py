"""The <meiHead>, and the texts on the first page."""

from cnconvert.model import Alignment, Metadata, Movement
from cnconvert.version import __version__
from cnconvert.writers.mei.markup import inline, tag, text, worded

_SIDES = {Alignment.LEFT: "left", Alignment.CENTRE: "center", Alignment.RIGHT: "right"}


def header(metadata: Metadata) -> list[str]:
    performer = worded("persName", metadata.performer, role="performer")
    titles = [
        inline("title", text(metadata.title)),
        *worded("title", metadata.subtitle, type="subordinate"),
        *worded("title", metadata.work, type="collection"),
        *(line for role in ("composer", "lyricist", "arranger") for line in worded(role, getattr(metadata, role))),
        *(tag("respStmt", performer) if performer else ()),
    ]
    rights = worded("useRestrict", metadata.rights)
    notes = [line for name, words in metadata.other for line in worded("annot", words, label=name)]
    description = [
        *tag("titleStmt", titles),
        *tag("pubStmt", tag("availability", rights) if rights else ()),
        *(tag("notesStmt", notes) if notes else ()),
    ]
    application = inline("application", "<name>cnconvert</name>", version=__version__)
    return tag("meiHead", tag("fileDesc", description) + tag("encodingDesc", tag("appInfo", [application])))


def page_texts(movement: Movement) -> list[str]:
    """A program makes its own page head from the header, unless there is one; so that has the title too."""
    lines = []
    for name, below in (("pgHead", False), ("pgFoot", True)):
        texts = [(credit.text, credit.alignment) for credit in movement.credits if credit.below == below]
        if texts and not below:
            texts = [(movement.metadata.title, Alignment.CENTRE), (movement.metadata.composer, Alignment.RIGHT), *texts]
        if blocks := [line for words, side in texts for line in worded("rend", words, halign=_SIDES[side])]:
            lines += tag(name, blocks, func="first")
    return lines
