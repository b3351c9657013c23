"""Writes the words of a song as a poem."""

from collections.abc import Iterator

from cnconvert.diagnostics import Log
from cnconvert.losses import Feature, Keeping, Kind, features, keeps
from cnconvert.model import Mark, Movement, Score
from cnconvert.options import Options
from cnconvert.writers.lyrics.stanzas import spaced, stanzas
from cnconvert.writers.lyrics.syllables import singers
from cnconvert.writers.page_texts import PageTexts, movement_texts


def sheet_keeping(format_name: str, kept: frozenset[Kind]) -> Keeping:
    """Nobody looks for the music on a sheet of words, so its lack draws no warning."""
    return Keeping(format_name, kept | features("LYRIC VERSE_LABEL CREDITS PAGE_TEXT"), frozenset({*Feature, *Mark}))


@keeps(sheet_keeping("a sheet of lyrics", frozenset()))
def write(score: Score, options: Options, log: Log) -> str:
    blocks, has_words = [], False
    for movement, texts in movement_texts(score):
        verses = [*_verses(movement, options, log), *(credit.text for credit in texts.below)]
        has_words = has_words or bool(verses)
        blocks += [_heading(texts), *verses, texts.metadata.rights]
    if not has_words:
        log.warn("no-lyrics", "the score has no lyrics")
    return "\n".join(f"{block}\n" for block in blocks if block)


def _heading(texts: PageTexts) -> str:
    metadata = texts.metadata
    roles = {"Words": metadata.lyricist, "Music": metadata.composer, "Arranged": metadata.arranger}
    credits = [f"{role}: {name}" for role, name in roles.items() if name]
    above = [credit.text for credit in texts.above]
    return "\n".join(
        filter(None, (metadata.title, metadata.subtitle, metadata.work, *above, *credits, metadata.performer))
    )


def _verses(movement: Movement, options: Options, log: Log) -> Iterator[str]:
    played, voices = singers(movement, options.limits, log)
    for number, singer in enumerate(voices, 1):
        if len(voices) > 1:
            yield f"[{singer.name or f'Voice {number}'}]"
        refrain = ""
        for stanza in stanzas(singer, played):
            text = "\n".join("".join(spaced(line)) for line in stanza.lines)
            label = stanza.label or ("Refrain" if stanza.is_refrain else "")
            if stanza.is_refrain and text == refrain:
                yield f"({label.rstrip(':')})"
            else:
                yield "\n".join(filter(None, (label, text)))
            if stanza.is_refrain:
                refrain = text
