"""The texts that stand over and under the music of a page, each said once."""

import re
from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace

from cnconvert.model import Credit, Metadata, Movement, Score

_MOST_NUMBERING = 12  # characters that a heading may add to the title: "No. 12", "6."


@dataclass(frozen=True, slots=True)
class PageTexts:
    metadata: Metadata  # without the fields that another text says
    above: list[Credit]
    below: list[Credit]  # a stanza or a paragraph each


def page_texts(metadata: Metadata, credits: Sequence[Credit]) -> PageTexts:
    """Sources often hold a text twice: as a field, and as it is printed, perhaps with a number or dates."""
    above = []
    for credit in dict.fromkeys(credit for credit in credits if not credit.below):
        if _is_in(credit.text, metadata.title, metadata.subtitle, metadata.work, metadata.rights):
            continue
        if _is_in(metadata.title, credit.text) and len(credit.text) <= len(metadata.title) + _MOST_NUMBERING:
            metadata = replace(metadata, title=credit.text)
        else:
            above.append(credit)
    printed = [credit.text for credit in above]

    def unless_said(text: str, *further: str) -> str:
        return "" if _is_in(text, *printed, *further) else text

    metadata = replace(
        metadata,
        subtitle=unless_said(metadata.subtitle),
        work=unless_said(metadata.work, metadata.title, metadata.subtitle),
        composer=unless_said(metadata.composer),
        lyricist=unless_said(metadata.lyricist),
        arranger=unless_said(metadata.arranger),
    )
    below = [
        replace(credit, text=stanza.strip("\n"))
        for credit in credits
        if credit.below and credit.text.split() != metadata.rights.split()
        for stanza in re.split(r"\n\s*\n", credit.text)
        if stanza.strip()
    ]
    return PageTexts(metadata, above, below)


def movement_texts(score: Score) -> list[tuple[Movement, PageTexts]]:
    """Each movement as a song of its own. One of several has the score's title as its collection."""
    songs = []
    for movement in score.movements or [Movement(1)]:
        own = {name: text for name, text in asdict(movement.metadata).items() if text}
        metadata = replace(score.metadata, **own)
        if score.metadata.title != metadata.title:
            metadata.work = ", ".join(filter(None, (score.metadata.title, metadata.work)))
        songs.append((movement, page_texts(metadata, movement.credits)))
    return songs


def _is_in(text: str, *others: str) -> bool:
    """Whether one of the others has the text as whole words, whatever their case and spacing."""
    words = _plain(text)
    return bool(words) and any(re.search(rf"(?<!\w){re.escape(words)}(?!\w)", _plain(other)) for other in others)


def _plain(text: str) -> str:
    return " ".join(text.casefold().split())
