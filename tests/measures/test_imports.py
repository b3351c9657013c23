"""Writers of notation share the printed view, and nothing of one another."""

from tests.core.test_packaging import ROOT, imports

PAGES = {"html", "pdf", "png", "svg"}
SOUNDS = {"flac", "mp3", "ogg", "wav", "audio"}


def test_no_writer_imports_another_format_but_to_make_a_page_or_a_sound():
    formats = {path.name for path in (ROOT / "writers").iterdir() if path.is_dir()} - {"measures"}
    among_writers = [pair for pair in imports() if all(name.startswith("cnconvert.writers.") for name in pair)]
    crossings = {(own.split(".")[2], other.split(".")[2]) for own, other in among_writers}
    allowed = {(page, other) for page in PAGES for other in ("musicxml", *PAGES)}
    allowed |= {(sound, other) for sound in SOUNDS for other in ("midi", *SOUNDS)}
    allowed.add(("chordpro", "lyrics"))  # two forms of one song sheet
    assert {(own, other) for own, other in crossings if other in formats - {own}} - allowed == set()
    assert {own for own, other in crossings if other == "measures"} >= {"musicxml", "mei", "abc", "kern", "tenuto"}
