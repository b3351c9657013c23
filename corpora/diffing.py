"""`diff`: the differences between two inputs that a musician would count."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

from cnconvert.api import Input, open_source
from cnconvert.compare.comparison import Comparison, compare
from cnconvert.compare.differences import Difference
from cnconvert.compare.topics import ENGRAVING, MARKINGS, STRUCTURE
from cnconvert.detect import detect
from cnconvert.diagnostics import ConversionError, Log
from cnconvert.model import Score
from cnconvert.options import Options
from cnconvert.pipeline import read_source, transformed
from cnconvert.registry import Format
from cnconvert.registry.format_options import options_from
from cnconvert.source import Source

# Many formats leave these to be inferred, so one file's silence about them is no difference.
_IF_BOTH_STATE = ("key", "instrument", "velocity")
_NAVIGATION = ("repeat", "ending", "jump")
_SETS = {
    "notes": ("note",),
    "markings": MARKINGS,
    "structure": STRUCTURE,
    "engraving": ENGRAVING,
    "all": ("note", *MARKINGS, *STRUCTURE, *ENGRAVING),
    **{kind: (kind,) for kind in ("note", *MARKINGS, *STRUCTURE, *ENGRAVING)},
}


@dataclass(frozen=True, slots=True)
class Version:
    """One of the two things compared."""

    score: Score
    format: Format | None = None  # that it was read from

    @property
    def is_played(self) -> bool:
        return self.format is not None and self.format.played


def diff(
    first: Input | Score, second: Input | Score, *, only: str | Iterable[str] = (), **options: Any
) -> list[Difference]:
    """What would turn the music of `first` into that of `second`; empty if it is the same.

    `only` names kinds, such as "notes" or "lyrics". Raises ConversionError if an input cannot be read.
    """
    kinds, chosen = kinds_named(only), options_from(options)
    versions = []
    for given in (first, second):
        log = Log()
        if isinstance(given, Score):
            versions.append(Version(given))
        else:
            versions.append(read_version(open_source(given, chosen, log), None, chosen, log))
    return chosen_differences(compare_versions(versions[0], versions[1], chosen)[0], kinds)


def kinds_named(names: str | Iterable[str]) -> frozenset[str]:
    """Notes, markings and structure if there are no names. Raises ValueError for an unknown one."""
    kinds: set[str] = set()
    for name in ",".join([names] if isinstance(names, str) else names).split(","):
        if name := name.strip().lower():
            found = _SETS.get(name) or _SETS.get(name.removesuffix("s"))
            if found is None:
                raise ValueError(f"nothing is called {name!r}; choose from {', '.join(_SETS)}")
            kinds.update(found)
    return frozenset(kinds or ("note", *MARKINGS, *STRUCTURE))


def read_version(source: Source, entry: Format | None, options: Options, log: Log) -> Version:
    entry = entry or detect(source, log)
    return Version(read_source(source, entry, options, log), entry)


def compare_versions(first: Version, second: Version, options: Options) -> tuple[Comparison, bool]:
    """Also says whether it took play order. `transpose` and `to_key` move the first score only."""

    def compared(unfold: bool) -> Comparison:
        own = replace(options, unfold=unfold)
        comparison = compare(
            transformed(first.score, own, Log()),
            transformed(second.score, replace(own, transpose=0, to_key=None), Log()),
        )
        if not (first.is_played or second.is_played):
            return comparison
        # The staves and voices of a performance are our reader's guess.
        stated = [difference for difference in comparison.differences if difference.kind not in STRUCTURE]
        return replace(comparison, differences=stated)

    comparison = compared(options.unfold)
    if options.unfold or first.is_played == second.is_played or note_f1(comparison.notes) == 1:
        return comparison, options.unfold
    # A MIDI file may or may not take the repeats.
    try:
        played = compared(unfold=True)
    except ConversionError:
        return comparison, False
    return (played, True) if note_f1(played.notes) > note_f1(comparison.notes) else (comparison, False)


def chosen_differences(comparison: Comparison, kinds: frozenset[str]) -> list[Difference]:
    unstated = set(_IF_BOTH_STATE) - comparison.stated_by_both
    chosen = [
        difference
        for difference in comparison.differences
        if (difference.kind in kinds and difference.kind not in unstated)
        or (difference.affects_notes and "note" in kinds)
    ]
    if any(difference.kind in _NAVIGATION for difference in chosen):  # these explain a change of order
        return [difference for difference in chosen if difference.kind != "play-order"]
    return chosen


def note_f1(notes: tuple[int, int, int]) -> float:
    """From the counts in `Comparison.notes`."""
    agreeing, first, second = notes
    return 2 * agreeing / (first + second) if first + second else 1.0
