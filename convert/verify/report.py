"""Reads an output back, and warns of each difference from its score that the writer did not name."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from io import BytesIO
from zipfile import ZipFile

from cnconvert.analysis.clefs import infer_clefs
from cnconvert.compare.comparison import compare
from cnconvert.compare.differences import Difference
from cnconvert.diagnostics import ConversionError, Diagnostic, Log, Place, Severity
from cnconvert.files import encoded
from cnconvert.limits import Limits
from cnconvert.losses import Keeping
from cnconvert.model import Score
from cnconvert.options import Options
from cnconvert.registry import Format, Output
from cnconvert.source import Source
from cnconvert.transforms.unfold import unfold
from cnconvert.verify.ledger import unnamed

Read = Callable[[Source, Format, Options, Log], Score]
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
    if not entry.readable or entry.played or isinstance(writing.output, list):
        log.warn("not-verified", f"cnconvert cannot read {entry.name} back, so the output is not verified")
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
    _infer_clefs(back)
    text = _unpacked(source.data)
    differences = unnamed(score, compare(score, back).differences, writing.keeping, writing.said)
    _warn([found for found in differences if not _is_a_comment(found, text)], log)


def _reading_options(entry: Format, options: Options) -> Options:
    """Options for reading were meant for the input, unless the output's format takes them for writing too."""
    shared = {option.name for option in entry.reading_options} & {option.name for option in entry.writing_options}
    own = {name: getattr(options, name) for name in shared if name in Options.__dataclass_fields__}
    declared = tuple((name, value) for name, value in options.declared if name in shared)
    return Options(limits=options.limits, declared=declared, **own)


def _unfolded(score: Score, limits: Limits) -> Score:
    return replace(score, movements=[unfold(movement, limits, Log()) for movement in score.movements])


def _infer_clefs(score: Score) -> None:
    """A writer may leave out the clefs that will be inferred."""
    for movement in score.movements:
        for part in movement.parts:
            part.directions = sorted([*infer_clefs(part, movement), *part.directions], key=lambda found: found.onset)


def _unpacked(data: bytes) -> bytes:
    if not data.startswith(b"PK\x03\x04"):
        return data
    with ZipFile(BytesIO(data)) as archive:
        return b"".join(map(archive.read, archive.namelist()))


def _is_a_comment(difference: Difference, text: bytes) -> bool:
    """A remark may be kept as a comment, which no reader takes."""
    if difference.kind != "remark" or difference.first is None:
        return False
    return all(encoded(word) in text for word in re.findall(r"\w+", difference.first.text))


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
