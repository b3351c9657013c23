"""Reads LilyPond, with no LilyPond installed and without running any Scheme. See docs/formats/lilypond.md.

`document` and `parser` make the text into `music`. `timeline` puts that at its times in `contexts`, and `parts` hands
it to the builder.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from cnconvert.diagnostics import Log
from cnconvert.model import Alignment, Credit, Movement, Score
from cnconvert.options import Options
from cnconvert.readers.builder import build_score
from cnconvert.readers.lilypond.credits import metadata_of
from cnconvert.readers.lilypond.document import Book, DocumentReader, ScoreBlock
from cnconvert.readers.lilypond.files import Files
from cnconvert.readers.lilypond.music import Markup
from cnconvert.readers.lilypond.parser import Parser
from cnconvert.readers.lilypond.parts import MovementReader
from cnconvert.readers.lilypond.timeline import Walker
from cnconvert.source import Source


def read(source: Source, options: Options, log: Log) -> Score:
    files = Files(source, options, log)
    try:
        parser = Parser(files)
        return _score(DocumentReader(parser).read(), parser)
    except RecursionError:
        log.fail("limit", "the nesting is deeper than Python can follow")


def _score(book: Book, parser: Parser) -> Score:
    header = dict(book.header)
    while len(inner := [item for item in book.items if isinstance(item, Book)]) == 1 and not _has_scores(book):
        header |= inner[0].header
        book = replace(book, outputs=book.outputs + inner[0].outputs, items=_without(book, inner[0]))
    items = list(_flattened(book))
    scores = [item for item in items if isinstance(item, ScoreBlock)]
    has_printed = any(score.is_printed for score in scores)
    for score, following in pairwise(scores):
        if score.is_printed and not following.is_printed:
            score.shared_outputs += following.outputs  # for its tempo
    movements: list[tuple[Movement, ScoreBlock]] = []
    texts: list[Markup] = []
    for item in items:
        if isinstance(item, Markup):
            texts += [item] if item.text.strip() else []
        elif has_printed and not item.is_printed:
            parser.files.note("lilypond-midi-score", "a score that is only for MIDI is left out", item.music.spot)
        elif (movement := _movement(item, parser)).bars:
            movement.credits, texts = [_credit(text, below=False) for text in texts], []
            movements.append((movement, item))
    if not movements:
        parser.files.fail("empty", "there is no score here; a file of variables is read by the one that includes it")
    movements[-1][0].credits += [_credit(text, below=True) for text in texts]
    if len(movements) == 1:
        header |= movements[0][1].header
    else:
        for movement, score in movements:
            movement.metadata = metadata_of(score.header)
    return build_score([movement for movement, _ in movements], metadata_of(header), parser.files)


def _has_scores(book: Book) -> bool:
    return any(isinstance(item, ScoreBlock) for item in book.items)


def _without(book: Book, inner: Book) -> list[ScoreBlock | Markup | Book]:
    return [one for item in book.items for one in (inner.items if item is inner else [item])]


def _flattened(book: Book) -> Iterator[ScoreBlock | Markup]:
    """Each score gains the layout of the books that it is in, and the header of any inner one."""
    for item in book.items:
        for inner in _flattened(item) if isinstance(item, Book) else [item]:
            if isinstance(inner, ScoreBlock):
                header = (item.header if isinstance(item, Book) else {}) | inner.header
                yield replace(inner, header=header, shared_outputs=book.outputs + inner.shared_outputs)
            else:
                yield inner


def _movement(score: ScoreBlock, parser: Parser) -> Movement:
    outputs = score.shared_outputs + score.outputs
    layouts = [output for output in outputs if output.kind == "layout"]
    context_types = {name: like for output in outputs for name, like in output.context_types.items()}
    properties = {name: value for output in layouts for name, value in output.properties.items()}
    parser.files.spend("expansion", score.music.size, score.music.spot)
    timeline = Walker(parser.files, parser.quotes, context_types).run(score.music, properties)
    speeds = [output.quarters_per_minute for output in outputs if output.quarters_per_minute]
    return MovementReader(timeline, parser.files).read(speeds[-1] if speeds else None)


def _credit(markup: Markup, below: bool) -> Credit:
    alignment = Alignment.LEFT
    if "fill-line" in markup.commands and "left-align" not in markup.commands:
        alignment = Alignment.RIGHT if "right-align" in markup.commands else Alignment.CENTRE
    return Credit(markup.text.strip(), below, alignment)
