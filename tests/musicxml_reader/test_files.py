import io
import zipfile

import pytest

from cnconvert import ConversionError, Limits
from cnconvert.readers.musicxml import document as opening
from tests.musicxml_reader.building import attributes, document, move, note, tuplet
from tests.support import ROOT, notes_of, read, shared_files

TEXT = document([attributes() + note("C4", 4)], head="<movement-title>Café</movement-title>")
CONTAINER = '<container><rootfiles><rootfile full-path="a/b.xml"/></rootfiles></container>'


def declared(encoding):
    return f'<?xml version="1.0" encoding="{encoding}"?>\n{TEXT}'


def zipped(files):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def refusal(data, **options):
    with pytest.raises(ConversionError) as raised:
        read(data, "musicxml", **options)
    return raised.value.diagnostics[-1]


SAVED = {
    "byte-order mark": declared("UTF-8").encode("utf-8-sig"),
    "UTF-16 that says UTF-8": declared("UTF-8").encode("utf-16"),
    "UTF-16 with no mark": declared("UTF-16").encode("utf-16-be"),
    "UTF-8 that says UTF-16": declared("UTF-16").encode(),
    "UTF-8 that says Latin-1": declared("ISO-8859-1").encode(),
    "Windows-1252 that says UTF-8": declared("UTF-8").encode("cp1252"),
    "Mac Roman": declared("macintosh").encode("mac-roman"),
    "CR": declared("UTF-8").replace("\n", "\r").encode(),
    "pasted": f"\n```xml\n  {declared('UTF-8')}\n```\n".encode(),
    "HTML entity": TEXT.replace("é", "&eacute;").encode(),
    "namespace": TEXT.replace("<score-partwise", '<score-partwise xmlns="urn:x"').encode(),
    "zip": zipped({"META-INF/container.xml": CONTAINER, "a/b.xml": TEXT, "larger.xml": " " * 999}),
    "zip with no container": zipped({"__MACOSX/._x.xml": "x" * 999, "x.musicxml": TEXT}),
}


@pytest.mark.parametrize("form", SAVED)
@pytest.mark.parametrize("suffix", [".xml", ".mxl"])
def test_files_as_people_save_them(form, suffix, tmp_path):
    path = tmp_path / f"score{suffix}"
    path.write_bytes(SAVED[form])
    score, _ = read(path)
    assert (score.metadata.title, notes_of(score)) == ("Café", [(0, 4, 60)])


def test_a_lost_end_tag_is_mended_with_a_warning():
    score, (warning,) = read(document([note("C4"), note("D4")]).replace("</measure>", "", 1))
    assert (notes_of(score), warning.code) == ([(0, 1, 60), (1, 1, 62)], "musicxml-syntax")


def test_a_file_cut_short_is_refused_with_its_place():
    found = refusal(document([note("C4"), note("D4")])[:-60])
    assert (found.code, found.place.line) == ("musicxml-syntax", 3)


def test_a_dtd_beside_the_file_is_not_opened(tmp_path):
    (tmp_path / "own.dtd").write_text('<!ENTITY title "Secret">')
    score, _ = read(f'<!DOCTYPE a SYSTEM "{tmp_path}/own.dtd">' + TEXT.replace("Café", "&title;"))
    assert score.metadata.title == "&title;"


@pytest.mark.parametrize(
    ("data", "code"),
    [
        ('<!DOCTYPE a [<!ENTITY a "aaaa"><!ENTITY b "&a;&a;">]>' + TEXT.replace("Café", "&b;"), "musicxml-entities"),
        ("<score-partwise>" + "<a>" * 50_000, "limit"),
        ("<html><p/></html>", "musicxml-root"),
        (b"PK\x03\x04 and no more", "musicxml-archive"),
        (zipped({"notes.txt": "none"}), "musicxml-archive"),
        (document([attributes(0)]), "musicxml-divisions"),
        (document([attributes(1, "0")]), "musicxml-meter"),
        (document([attributes(1, 2_000_000_000)]), "limit"),
        (document([attributes(10**30)]), "limit"),
        (document([note("C4", 10**30)]), "limit"),
        (document([note("C4") + note("+E4", 10**30)]), "limit"),
        (document([move(10**12)]), "limit"),
        (document([note("C4", 1, tuplet("eighth", 10**20 + 1, 2))]), "limit"),
        (document([note("C4", 1, "<staff>2000000000</staff>")]), "limit"),
        (document([note("H4")]), "musicxml-pitch"),
        (document(['<barline><repeat direction="backward" times="2000000000"/></barline>']), "limit"),
        (TEXT.replace('number="1"', 'number="2000000000"'), "limit"),
    ],
    ids=lambda value: value if len(value) < 20 else "input",
)
def test_hostile_and_senseless_input_is_refused(data, code):
    assert refusal(data).code == code


def test_a_zip_is_refused_before_it_is_unpacked():
    assert "unpacked-size" in refusal(zipped({"a.xml": " " * 100_000}), limits=Limits(unpacked_size=99_999)).message


AWKWARD = [
    document([f"{note('C4')}<!-- {note('D4')} -->{note('E4')}"]),
    document([note("C4").replace("</note>", "<!-- </note><note> --></note>")]),
    document([note("C4", 1, "<lyric><text>a</text></lyric><staff>2</staff>") + "<note/>" + note("D4")]),
    document([note("C4")], head=f"<movement-title><![CDATA[{note('C4')}]]></movement-title>"),
    document([f"{note('C4')}{move(-1)}{note('E4')}<!-- {note('D4')}{move(-1)} -->{note('G4')}{move(-1)}"]),
    document([note("C4") + "<run-of-notes>0</run-of-notes>"]),
    document([note("C#4", 1, "<accidental>sharp</accidental><stem>none</stem><staff>2</staff>")]),
    *sorted((ROOT / "benchmarks/fuzz_seeds/musicxml").iterdir()),
]


@pytest.mark.parametrize("source", [*AWKWARD, *shared_files("data/songs/*.mxl")[:2]], ids=lambda _: "input")
def test_condensing_changes_nothing(source, monkeypatch):
    quickly = read(source)
    monkeypatch.setattr(opening, "condense", lambda _: None)
    assert read(source) == quickly
