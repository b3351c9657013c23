"""Saved round-trip results, and what has got worse since."""

import json
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

from cnconvert import files
from cnconvert.corpora.batch.selection import PathName
from cnconvert.corpora.roundtrips.trips import Survival, Trip, roundtrip
from cnconvert.diagnostics import Log
from cnconvert.limits import Limits

BASELINE_FORMAT = "roundtrip-baseline"
BASELINE_VERSION = 1
# Raised by a release that reads more of some kind of marking, or counts it as another.
_COUNTING = 3
_MOST_SHOWN = 50

Baseline = dict[tuple[str, str], Trip]  # by format and file


class _EarlierBaseline(Baseline):
    """One whose totals of markings may differ from today's, though the files are the same."""


def assert_roundtrips(
    paths: PathName | Iterable[PathName],
    via: str | Iterable[str],
    *,
    baseline: PathName | None = None,
    update: bool = False,
    **settings: Any,
) -> dict[str, Survival]:
    """For a test suite: raises AssertionError if a file has got worse than in `baseline`.

    With no baseline, every file must be exact. `update` saves the baseline instead. `settings` are `roundtrip`'s.
    """
    __tracebackhide__ = True  # pytest then points at the caller
    if update and baseline is None:
        raise ValueError("update needs a baseline to write")
    earlier = load_baseline(Path(baseline)) if baseline is not None and not update else None
    results = roundtrip(paths, via, **settings)
    if baseline is not None and update:
        save_baseline(results, Path(baseline))
        return results
    if earlier is None:
        inexact = (trip for survival in results.values() for trip in survival.trips if not trip.exact)
        faults = [f"{trip.file} via {trip.via}: {trip.error or trip.first_difference}" for trip in inexact]
    else:
        faults = list(regressions(results, earlier))
    if faults:
        more = [f"and {len(faults) - _MOST_SHOWN} more"] if len(faults) > _MOST_SHOWN else []
        head = "not exact after a round trip:" if earlier is None else f"worse than in {baseline}:"
        raise AssertionError("\n  ".join([head, *faults[:_MOST_SHOWN], *more]))
    return results


def to_json(results: Mapping[str, Survival]) -> str:
    """A trip a line, in a fixed order, so that a change shows well in version control."""
    rows = [
        json.dumps(
            {"via": trip.via, "file": trip.file, "exact": trip.exact, "notes": trip.notes}
            | ({"error": trip.error} if trip.error else {"kept": dict(sorted(trip.kept.items()))})
        )
        for name in sorted(results)
        for trip in results[name].trips
    ]
    head = f'{{"format": "{BASELINE_FORMAT}", "version": {BASELINE_VERSION}, "counting": {_COUNTING}, "trips": [\n'
    return head + ",\n".join(rows) + "\n]}\n"


def save_baseline(results: Mapping[str, Survival], path: Path) -> None:
    files.save(to_json(results), path, Log(str(path)))


def load_baseline(path: Path) -> Baseline:
    log = Log(str(path))
    data = files.load(path, Limits(file_size=2**40), log)
    try:
        saved = json.loads(data)
        if saved["format"] != BASELINE_FORMAT:
            raise ValueError(saved["format"])
        if saved["version"] > BASELINE_VERSION:
            log.fail("baseline", f"the baseline has version {saved['version']}; a newer cnconvert reads it")
        trips = {(trip.via, trip.file): trip for trip in map(_trip, saved["trips"])}
        return trips if saved.get("counting") == _COUNTING else _EarlierBaseline(trips)
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError, OverflowError):
        log.fail("baseline", "this is not a baseline; make one with --save-baseline")


def regressions(results: Mapping[str, Survival], baseline: Baseline) -> Iterator[str]:
    """A line for each way in which a file is worse. A file that is new to the baseline only has to convert."""
    for via, survival in results.items():
        expected = {file: trip for (name, file), trip in baseline.items() if name == via}
        if not expected:
            yield f"{via}: the baseline has nothing for this format; save it again"
            continue
        for trip in survival.trips:
            before = expected.pop(trip.file, None)
            faults = _faults(trip, before, counts_alike=not isinstance(baseline, _EarlierBaseline))
            yield from (f"{trip.file} via {via}: {fault}" for fault in faults)
        yield from (f"{file} via {via}: in the baseline, but not in this run" for file in expected)


def _faults(now: Trip, before: Trip | None, counts_alike: bool) -> Iterator[str]:
    if now.error and not (before and before.error):
        yield f"fails: {now.error}"
    if now.error or before is None or before.error:
        return
    if now.f1 < before.f1:
        yield f"note F1 fell from {before.f1:.5f} to {now.f1:.5f} ({now.first_difference})"
    elif before.exact and not now.exact:
        yield f"no longer exact ({now.first_difference})"
    elif now.notes[1] < before.notes[1]:
        yield f"{now.notes[1]} notes are read from it, down from {before.notes[1]}"
    for kind, (was_kept, was_total) in before.kept.items():
        kept, total = now.kept.get(kind, (0, 0))
        if counts_alike:
            is_worse = kept < was_kept or kept * was_total < was_kept * total
        else:
            is_worse = kept < was_kept - max(0, was_total - total)
        if is_worse:
            yield f"{kind}: {kept} of {total} kept, down from {was_kept} of {was_total}"


def _trip(row: dict[str, Any]) -> Trip:
    agreeing, first, second = map(int, row["notes"])
    kept = {str(kind): (int(count), int(total)) for kind, (count, total) in row.get("kept", {}).items()}
    return Trip(
        str(row["file"]), str(row["via"]), bool(row["exact"]), (agreeing, first, second), kept, row.get("error")
    )
