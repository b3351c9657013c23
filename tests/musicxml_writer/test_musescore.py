import os
import shutil
import subprocess

import pytest
from lxml import etree

import cnconvert
from cnconvert.model import Mark
from tests.musicxml_writer.support import heard, note, score_of
from tests.support import notes_of

MUSESCORE = shutil.which("musescore3")


@pytest.mark.skipif(not MUSESCORE, reason="needs musescore3 on the PATH")
def test_musescore_keeps_the_notes_under_every_mark(tmp_path):
    events = [note(16 * index, 16, 60, 64 + index % 5, marks=(mark,)) for index, mark in enumerate(Mark)]
    score = score_of(events, bars=len(events) // 3 + 1)
    ours, theirs = tmp_path / "ours.musicxml", tmp_path / "theirs.musicxml"
    cnconvert.write(score, ours)
    environment = {**os.environ, "QT_QPA_PLATFORM": "offscreen"}
    done = subprocess.run(
        [MUSESCORE, ours, "-o", theirs], env=environment, capture_output=True, check=True, timeout=120
    )
    assert b"not a valid" not in done.stderr
    assert heard(etree.parse(theirs).getroot()) == notes_of(score)
