"""The writer finds every note that needs more than a plain word."""

from dataclasses import fields, replace

import pytest

from cnconvert.model import Note
from cnconvert.writers.counternote.note_tweaks import with_details

WRITTEN_ELSEWHERE = {"pitch", "spelling", "tie_start", "tie_stop", "name", "staff"}
ZERO_IS_A_VALUE = {"string", "fret", "velocity", "filled", "position"}


@pytest.mark.parametrize("name", [field.name for field in fields(Note) if field.name not in WRITTEN_ELSEWHERE])
def test_each_field_is_a_detail(name):
    note = replace(Note(60), **{name: 0 if name in ZERO_IS_A_VALUE else 1})
    assert with_details([Note(60), note]) == [note]
