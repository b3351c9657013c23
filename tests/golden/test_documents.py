"""Every writer of text, on one rich score. After a change that is meant, run `make golden` and read the difference."""

from pathlib import Path

import pytest

import cnconvert
from cnconvert.model.checks import problems
from cnconvert.registry import BUILT_IN
from tests.golden.sample import sample

DOCUMENTS = Path(__file__).parent / "documents"
# These are not text, or hold what another program draws.
NOT_GOLDEN = {"mxl", "midi", "wav", "mp3", "ogg", "flac", "pdf", "png", "svg", "html"}
WRITERS = sorted(name for name, entry in BUILT_IN.items() if entry.writable and name not in NOT_GOLDEN)


def document(name):
    """The output, and after it what the writer says."""
    said = []
    text = cnconvert.write(sample(), format=name, diagnostics=said).replace(cnconvert.__version__, "VERSION")
    return text + "".join(f"\n>>> {diagnostic}" for diagnostic in said)


def path_of(name):
    return DOCUMENTS / f"{name}.txt"


def test_the_sample_is_sound_and_every_document_has_a_writer():
    assert list(problems(sample())) == []
    assert sorted(DOCUMENTS.iterdir()) == sorted(map(path_of, WRITERS))


@pytest.mark.parametrize("name", WRITERS)
def test_the_whole_document(name):
    assert document(name) == path_of(name).read_bytes().decode()


if __name__ == "__main__":
    DOCUMENTS.mkdir(exist_ok=True)
    for writer in WRITERS:
        path_of(writer).write_bytes(document(writer).encode())
