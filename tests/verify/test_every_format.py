"""The law: whatever differs between a score and what reads back, the writer has named.

`python -m benchmarks.verify` checks it on far more, and groups what it finds.
"""

import pytest

from benchmarks.verify import DATA, FORMATS, music_files, verified
from tests.support import needs_shared

SEEDS = range(10)
SAMPLE = 20
LARGEST = 6_000  # bytes


def findings(sources, via):
    results = [verified(source, (via,)) for source in sources]
    assert sum(result.is_read for result in results) > len(results) / 2
    return [f"{found.source}: {found.message}" for result in results for found in result.findings + result.refusals]


@pytest.mark.parametrize("via", FORMATS)
def test_generated_scores_change_only_as_reported(via):
    assert findings(SEEDS, via) == []


@pytest.fixture(scope="module")
def sample():
    return music_files([DATA], SAMPLE, LARGEST)


@needs_shared
@pytest.mark.parametrize("via", FORMATS)
def test_real_files_change_only_as_reported(sample, via):
    assert findings(sample, via) == []
