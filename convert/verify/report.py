"""Reads an output back, and warns of each difference from its score that the writer did not name."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from io import BytesIO
from zipfile import ZipFile

from cnconvert.compare.comparison import compare
from cnconvert.compare.differences import Difference
from cnconvert.compare.inferred import infer_engraving
from cnconvert.diagnostics import ConversionError, Diagnostic, Log, Place, Severity
from cnconvert.files import encoded
from cnconvert.limits import Limits
from cnconvert.losses import Keeping
from cnconvert.losses.finders import CREDITS
from cnconvert.model import Score
from cnconvert.options import Options
from cnconvert.registry import Format, Output
from cnconvert.source import Source
from cnconvert.transforms.unfold import unfold
from cnconvert.verify.ledger import unnamed

Read = Callable[[Source, Format, Options, Log], Score]
_WORD = re.compile(r"\w+")
_MOST_OF_A_KIND = 3  # that get a line of their own


@dataclass(frozen=True, slots=True)
class Writing:
    """A score, and all that came of writing it."""

    score: Score
    format: Format
    keeping: Keeping | None
    output: Output
    said: list[Diagnostic]  # each report apart, as `Log.itemised` gives them


def verify(writing: Writing, read: Read, options: Options, log: Log) -> None:
    entry = writing.format
    if entry.name == "midi" and isinstance(writing.output, bytes):
        from cnconvert.verify.midi import verify_midi

        verify_midi(writing.score, writing.output, options, log)
        return
    if not entry.readable or entry.played or isinstance(writing.output, list):
        log.warn("not-verified", f"{entry.name} cannot be read back as a score, so the output is not verified")
        return
    source = Source(encoded(writing.output), f"output{''.join(entry.extensions[:1])}")
    try:
        back = read(source, entry, _reading_options(entry, options), Log())
    except ConversionError as error:
        cause = next(found for found in error.diagnostics if found.severity is Severity.ERROR)
        line = f", at line {cause.place.line}" if cause.place.line else ""
        log.warn("verify-unreadable", f"the output cannot be read back{line}: {cause.message}")
        return
    score = writing.score
    if any(said.code == "unfolded" for said in writing.said):
        score, back = _unfolded(score, options.limits), _unfolded(back, options.limits)
    infer_engraving(back)
    text, headers = _unpacked(source.data), (_header_words(score), _header_words(back))
    differences = unnamed(score, compare(score, back).differences, writing.keeping, writing.said)
    _warn([found for found in differences if not (_is_a_comment(found, text) or _is_rearranged(found, *headers))], log)


def _reading_options(entry: Format, options: Options) -> Options:
    """Options for reading were meant for the input, unless the output's format takes them for writing too."""
    shared = {option.name for option in entry.reading_options} & {option.name for option in entry.writing_options}
    own = {name: getattr(options, name) for name in shared if name in Options.__dataclass_fields__}
    declared = tuple((name, value) for name, value in options.declared if name in shared)
    return Options(limits=options.limits, declared=declared, **own)


def _unfolded(score: Score, limits: Limits) -> Score:
    return replace(score, movements=[unfold(movement, limits, Log()) for movement in score.movements])


def _unpacked(data: bytes) -> bytes:
    if not data.startswith(b"PK\x03\x04"):
        return data
    with ZipFile(BytesIO(data)) as archive:
        return b"".join(map(archive.read, archive.namelist()))


def _is_a_comment(difference: Difference, text: bytes) -> bool:
    """A remark may be kept as a comment, which no reader takes."""
    if difference.kind != "remark" or difference.first is None:
        return False
    return all(encoded(word) in text for word in _WORD.findall(difference.first.text))


def _header_words(score: Score) -> set[str]:
    texts = [credit.text for movement in score.movements for credit in movement.credits]
    for metadata in (score.metadata, *(movement.metadata for movement in score.movements)):
        texts += [getattr(metadata, name) for name in CREDITS]
        texts += [text for field in metadata.other for text in field]
    return set(_WORD.findall(" ".join(texts)))


def _is_rearranged(difference: Difference, first_words: set[str], second_words: set[str]) -> bool:
    """Formats differ in the fields of their headers, so texts may be joined or split there, if no word is lost."""
    sides = ((difference.first, second_words), (difference.second, first_words))
    return difference.kind in ("credit", "header-field") and all(
        words.issuperset(_WORD.findall(side.text)) for side, words in sides if side
    )


def _warn(differences: list[Difference], log: Log) -> None:
    by_kind: dict[str, list[Difference]] = {}
    for difference in differences:
        by_kind.setdefault(difference.kind, []).append(difference)
    for kind, found in by_kind.items():
        for difference in found[:_MOST_OF_A_KIND]:
            log.tally(f"verify-{kind}", f"read back, the output differs: {difference}")
        if rest := found[_MOST_OF_A_KIND:]:
            there = rest[0].first or rest[0].second
            assert there
            log.tally(
                f"verify-{kind}", "more differences of this kind", Place(bar=there.bar, part=there.part), len(rest)
            )
