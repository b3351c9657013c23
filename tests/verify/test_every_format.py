"""The law: whatever differs between a score and what reads back, the writer has named.

`python -m benchmarks.verify` checks it on far more, and groups what it finds.
"""

from benchmarks.verify import DATA, FORMATS, music_files, verified
from tests.support import needs_shared

SEEDS = range(7)
SAMPLE = 8
LARGEST = 3_000  # bytes


def findings(sources):
    results = [verified(source, FORMATS) for source in sources]
    assert sum(result.is_read for result in results) > len(results) / 2
    every = (found for result in results for found in result.findings + result.refusals)
    return [f"{found.source} via {found.via}: {found.message}" for found in every]


def test_generated_scores_change_only_as_reported():
    assert findings(SEEDS) == []


@needs_shared
def test_real_files_change_only_as_reported():
    assert findings(music_files([DATA], SAMPLE, LARGEST)) == []
