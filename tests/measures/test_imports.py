"""Writers of notation share the printed view, and nothing of one another."""

import re

from tests.support import ROOT

PAGES = {"html", "pdf", "png", "svg"}
SOUNDS = {"flac", "mp3", "ogg", "wav", "audio"}


def test_no_writer_imports_another_format_but_to_make_a_page_or_a_sound():
    formats = {path.name for path in (ROOT / "writers").iterdir() if path.is_dir()} - {"measures"}
    crossings = {
        (own, other)
        for own in formats | {"measures"}
        for path in (ROOT / "writers" / own).rglob("*.py")
        for other in re.findall(r"(?:from|import) cnconvert\.writers(?:\.| import )(\w+)", path.read_text("utf-8"))
    }
    allowed = {(page, other) for page in PAGES for other in ("musicxml", *PAGES)}
    allowed |= {(sound, other) for sound in SOUNDS for other in ("midi", *SOUNDS)}
    # A song sheet has two forms, and the web page shows Counternote beside the staves.
    allowed |= {("chordpro", "lyrics"), ("html", "counternote")}
    assert {(own, other) for own, other in crossings if other in formats - {own}} - allowed == set()
    assert {own for own, other in crossings if other == "measures"} >= {"musicxml", "mei", "abc", "kern", "tenuto"}
