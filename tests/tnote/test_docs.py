import re

import pytest

from tests.support import ROOT, notes_of, read
from tests.tnote.support import written


def example(page, language):
    return re.search(rf"```{language}\n(.*?)```", (ROOT / "docs/formats" / page).read_text(encoding="utf-8"), re.S)[1]


@pytest.mark.parametrize(
    ("page", "language", "format"), [("tnote.md", "tnote", "tnote"), ("hnn.md", "hnn", "hnn-bare")]
)
def test_the_text_examples_are_what_the_writers_write(page, language, format):
    text = example(page, language)
    score, diagnostics = read(text)
    assert (written(score, format), diagnostics) == ((text, []), [])


def test_the_json_example():
    score, diagnostics = read(example("hnn.md", "json"))
    assert ([pitch for *_, pitch in notes_of(score)], diagnostics) == ([62, 50, 66, 69, 74], [])
