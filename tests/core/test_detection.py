"""Finding a format by content, and bytes as text."""

import io
import zipfile

import pytest

import cnconvert
from cnconvert.detect import detect
from cnconvert.diagnostics import ConversionError, Log, Severity
from cnconvert.source import Source
from tests.support import read

TUNE = 'tenuto {\n  meta { title: "Été à Köln" }\n  def v "Voice"\n  measure 1 { v: c4:4 d e f | }\n}\n'
PROSE = "Some words about the program.\n" * 30
FORMATS = ("musicxml", "counternote", "tnote", "hnn", "tenuto", "json")


def found(content, name):
    try:
        return detect(Source(content if isinstance(content, bytes) else content.encode(), name), Log()).name
    except ConversionError:
        return None


@pytest.mark.parametrize("name", ["a", "a.txt", "a.md", "A.XML", "a.mid", "a.json", "a.cn", "a.ten", "a.hnn"])
@pytest.mark.parametrize("format", FORMATS)
def test_content_outweighs_the_name(format, name):
    text = cnconvert.convert(TUNE, to=format)
    pasted = "```\n" + "".join(f"\t{line}\u00a0\r" for line in text.splitlines()) + "```"
    for data in (text.encode(), text.encode("utf-16"), pasted.encode(), pasted.encode("cp1252")):
        assert found(data, name) == format


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("README.md", f"{PROSE}```tenuto\n{TUNE}```\n"),
        ("README", f"{PROSE}```\n++*\n1\n| do. ra. |\n*++\n```\n"),
        ("test_tunes.py", f'TUNE = """\n{TUNE}"""\n'),
        ("page", "<!DOCTYPE html><html><body><score-partwise></score-partwise></body></html>"),
        ("manual.txt", f"{PROSE}| see also: this |\n"),
        ("build.log", "[1/3] Building the index\n"),
        ("package", 'meta {\n  description = "A tool";\n}\n'),
        ("settings", "section_title = Contents\n"),
        ("notes.txt", "10 servers t2a are up\n"),
        ("numbers.csv", "0,2,4\n5,7,9\n"),
        ("data.json", '{"staves": 3}'),
        ("calls.xml", '<calls><call name="open"/>'),
        ("font.ttf", "\0\0\n1 R r1\n"),
    ],
)
def test_what_is_no_music_is_not_taken_for_it(name, text):
    assert found(text, name) is None


def test_a_java_archive_is_no_mxl():
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as archive:
        archive.writestr("META-INF/MANIFEST.MF", "")
        archive.writestr("pom.xml", "<project/>")
    assert found(data.getvalue(), "tool.jar") is None


def test_a_stray_byte_does_not_garble_the_rest_of_a_utf8_file():
    score, diagnostics = read(TUNE.encode().replace(b"Voice", "Voix aiguë".encode("cp1252")))
    assert (score.metadata.title, score.movements[0].parts[0].name) == ("Été à Köln", "Voix aiguë")
    assert [(one.code, one.severity, one.place.line) for one in diagnostics] == [("encoding", Severity.WARNING, 3)]


def test_windows_1252_is_read_with_a_note():
    score, diagnostics = read(TUNE.encode("cp1252"))
    assert score.metadata.title == "Été à Köln"
    assert [(one.code, one.severity) for one in diagnostics] == [("encoding", Severity.NOTE)]
