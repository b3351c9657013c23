"""Writing scores in a format, reading them back, and measuring what survived."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import count
from typing import Any

from cnconvert.compare.comparison import compare
from cnconvert.compare.inferred import infer_engraving
from cnconvert.corpora.batch.plan import Plan, opened, planned
from cnconvert.corpora.batch.pool import DEFAULT_TIMEOUT, Pool, Workers
from cnconvert.corpora.batch.selection import PathName, Selection
from cnconvert.corpora.batch.worker import Lost
from cnconvert.corpora.diffing import note_f1
from cnconvert.diagnostics import Log, Severity
from cnconvert.files import encoded
from cnconvert.job import FileResult, Status, recording
from cnconvert.model import Score
from cnconvert.model.walk import count_notes
from cnconvert.options import Options
from cnconvert.pipeline import read_source, transformed, without_transforms, write_score
from cnconvert.registry import Format, readable_format, writable_format
from cnconvert.registry.format_options import options_from
from cnconvert.source import Source


@dataclass(frozen=True, slots=True)
class Trip:
    """One file through one format and back."""

    file: str  # its name within the folder that was given
    via: str
    exact: bool = False  # every note came back at its time, with its pitch and length, and no other
    notes: tuple[int, int, int] = (0, 0, 0)  # how many agree, went in, and came back
    kept: dict[str, tuple[int, int]] = field(default_factory=dict)  # for each kind of marking: came back, went in
    error: str | None = None
    first_difference: str | None = None  # in the notes

    @property
    def f1(self) -> float:
        return 0.0 if self.error else note_f1(self.notes)


@dataclass(frozen=True, slots=True)
class Survival:
    """The trips through one format. Shares are from 0 to 1, over all notes or markings of all files."""

    via: str
    trips: list[Trip]

    @property
    def exact(self) -> float:
        return sum(trip.exact for trip in self.trips) / len(self.trips)

    @property
    def f1(self) -> float:
        agreeing, first, second = (sum(counts) for counts in zip(*(trip.notes for trip in self.trips), strict=True))
        return 0.0 if all(trip.error for trip in self.trips) else note_f1((agreeing, first, second))

    @property
    def kept(self) -> dict[str, tuple[int, int]]:
        totals: dict[str, tuple[int, int]] = {}
        for trip in self.trips:
            for kind, (kept, total) in trip.kept.items():
                before = totals.get(kind, (0, 0))
                totals[kind] = (before[0] + kept, before[1] + total)
        return totals

    def worst(self, most: int = 5) -> list[Trip]:
        return sorted((trip for trip in self.trips if not trip.exact), key=lambda trip: (trip.f1, trip.file))[:most]


def roundtrip(
    paths: PathName | Iterable[PathName],
    via: str | Iterable[str],
    *,
    format: str | None = None,
    include: str | Iterable[str] = (),
    exclude: str | Iterable[str] = (),
    jobs: int | None = None,
    timeout: float | None = DEFAULT_TIMEOUT,
    scheduler: str | None = None,
    **options: Any,
) -> dict[str, Survival]:
    """Sends each file through each format in `via`. Raises ConversionError if the paths hold no music."""
    selection = Selection(paths, include, exclude, format_given=bool(format))
    reader, workers = readable_format(format) if format else None, Workers(jobs, timeout, scheduler)
    return run_roundtrip(selection, reader, formats_named(via), options_from(options), workers, lambda total: None)


def formats_named(names: str | Iterable[str]) -> list[Format]:
    """Raises ValueError unless each can be both written and read."""
    words = ",".join([names] if isinstance(names, str) else names).replace(",", " ").split()
    if not words:
        raise ValueError("name at least one format to go through")
    return list(dict.fromkeys(readable_format(writable_format(word).name) for word in words))


def run_roundtrip(
    selection: Selection,
    reader: Format | None,
    vias: Sequence[Format],
    options: Options,
    workers: Workers,
    advance: Callable[[int], object],
) -> dict[str, Survival]:
    by_format: dict[str, list[Trip]] = {via.name: [] for via in vias}
    with Pool[str, list[Trip]](workers) as pool, planned(selection.walk()) as plan:
        for trips in _all_trips(plan, pool, reader, vias, options):
            for trip in trips:
                by_format[trip.via].append(trip)
            advance(plan.total)
    if not any(by_format.values()):
        Log(" ".join(selection.paths[:3])).fail("no-music", "found no music to try")
    return {name: Survival(name, sorted(trips, key=lambda trip: trip.file)) for name, trips in by_format.items()}


def _all_trips(
    plan: Plan, pool: Pool[str, list[Trip]], reader: Format | None, vias: Sequence[Format], options: Options
) -> Iterator[list[Trip]]:
    def finished(everything: bool) -> Iterator[list[Trip]]:
        for name, reply in pool.finished(everything):
            yield _all_failed(name, vias, f"{reply.message} [{reply.code}]") if isinstance(reply, Lost) else reply

    names: set[str] = set()
    for found in plan:
        candidates = (f"{found.name}~{number}" if number > 1 else found.name for number in count(1))
        names.add(name := next(candidate for candidate in candidates if candidate not in names))
        source = opened(found, options)
        if isinstance(source, FileResult):
            yield _all_failed(name, vias, _error(source)) if source.status is Status.FAILED else []
        else:
            pool.submit(name, partial(_trips, name=name, reader=reader, vias=vias, options=options), source, options)
        yield from finished(everything=False)
    yield from finished(everything=True)


def _trips(source: Source, name: str, reader: Format | None, vias: Sequence[Format], options: Options) -> list[Trip]:
    original = FileResult(name)
    with recording(original) as log:
        score = transformed(read_source(source, reader, options, log), options, log)
    if original.status is Status.FAILED:
        return _all_failed(name, vias, _error(original))
    trips = []
    for via in vias:
        result, trip = FileResult(name), Trip(name, via.name, notes=(0, count_notes(score), 0))
        with recording(result) as log:
            trip = _trip(trip, score, via, without_transforms(options), log)
        trips.append(replace(trip, error=_error(result)) if result.status is Status.FAILED else trip)
    return trips


def _trip(trip: Trip, score: Score, via: Format, options: Options, log: Log) -> Trip:
    output = write_score(score, via, options, log)
    data = b"".join(map(encoded, output)) if isinstance(output, list) else encoded(output)
    back = read_source(Source(data, f"trip{via.extensions[0]}"), via, replace(options, encoding=None), log)
    infer_engraving(back)
    played = transformed(score, replace(options, unfold=via.played), Log())
    comparison = compare(played, back)
    wrong = next((difference for difference in comparison.differences if difference.affects_notes), None)
    return replace(
        trip,
        exact=wrong is None,
        notes=comparison.notes,
        kept=comparison.kept,
        first_difference=str(wrong) if wrong else None,
    )


def _all_failed(name: str, vias: Sequence[Format], error: str) -> list[Trip]:
    return [Trip(name, via.name, error=error) for via in vias]


def _error(result: FileResult) -> str:
    found = next(found for found in result.diagnostics if found.severity is Severity.ERROR)
    return f"{found.message} [{found.code}]"
