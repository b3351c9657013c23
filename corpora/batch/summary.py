"""The totals of a run."""

from collections import Counter
from dataclasses import dataclass, field

from cnconvert.diagnostics import Severity
from cnconvert.job import FileResult, Status


@dataclass(slots=True)
class Tally:
    """How often one diagnostic code came up."""

    example: str  # its first message
    files: int = 0
    times: int = 0


@dataclass(slots=True)
class Summary:
    files: Counter[Status] = field(default_factory=Counter)
    notes: int = 0
    losses: dict[str, Tally] = field(default_factory=dict)  # the warnings of files that did not fail, by code
    failures: dict[str, Tally] = field(default_factory=dict)
    skips: dict[str, Tally] = field(default_factory=dict)  # why files were skipped
    formats: set[str] = field(default_factory=set)  # of the inputs

    def add(self, result: FileResult) -> None:
        if result.format:
            self.formats.add(result.format)
        self.files[result.status] += 1
        failed = result.status is Status.FAILED
        self.notes += 0 if failed else result.notes
        severity, tallies = (Severity.ERROR, self.failures) if failed else (Severity.WARNING, self.losses)
        if result.status is Status.SKIPPED:
            severity, tallies = Severity.NOTE, self.skips
        counted = [found for found in result.diagnostics if found.severity is severity]
        for found in counted:
            tallies.setdefault(found.code, Tally(found.message)).times += found.count
        for code in {found.code for found in counted}:
            tallies[code].files += 1
