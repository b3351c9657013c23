import os
import subprocess
import sys

import pytest

import cnconvert
from cnconvert import ConversionError, Limits, Log, Place
from tests.support import ROOT, melody, notes_of, read

SAMPLE = ROOT / "corpora/samples/lantern.musicxml"
TYPED = "# da Xev |2.|\n1\n | ha. hu. |\n"


def test_the_public_names_are_all_there():
    assert sorted(cnconvert.__all__) == [
        *("ConversionError", "Diagnostic", "Format", "Limits", "Log", "Option", "Options", "Place", "Score"),
        *("Severity", "Signs", "Source"),
        *("__version__", "convert", "formats", "from_music21", "from_pretty_midi", "note_array", "read"),
        *("to_music21", "to_pretty_midi", "write"),
    ]
    assert all(getattr(cnconvert, name) for name in cnconvert.__all__)


def test_paths_bytes_and_text_are_read_alike():
    expected = notes_of(cnconvert.read(SAMPLE))
    for source in (str(SAMPLE), SAMPLE.read_bytes(), SAMPLE.read_text("utf-8")):
        assert notes_of(cnconvert.read(source)) == expected


def test_the_two_samples_are_one_piece():
    assert cnconvert.convert(SAMPLE) == SAMPLE.with_suffix(".cn").read_text("utf-8")


def test_the_output_format_comes_from_the_name_or_the_path(tmp_path):
    assert cnconvert.convert(TYPED).startswith("++*")
    assert cnconvert.convert(TYPED, tmp_path / "new/a.MID") == (tmp_path / "new/a.MID").read_bytes()
    assert cnconvert.convert(TYPED, tmp_path / "a.mid", to="json").startswith("{")
    with pytest.raises(ValueError, match="choose from counternote"):
        cnconvert.convert(TYPED, to="sibelius")
    with pytest.raises(ValueError, match="extension"):
        cnconvert.convert(TYPED, tmp_path / "a.sib")


def test_output_never_replaces_its_input(tmp_path):
    path, link = tmp_path / "a.cn", tmp_path / "b.cn"
    path.write_text(TYPED)
    link.symlink_to(path)
    with pytest.raises(ConversionError, match="is the input"):
        cnconvert.convert(path, link)
    assert (path.read_text(), sorted(tmp_path.iterdir())) == (TYPED, [path, link])


def test_warnings_are_collected_and_strict_makes_them_errors():
    overfull = TYPED + "2\n | ha= |\n"
    _, (warning,) = read(overfull)
    assert (warning.code, warning.place.line) == ("bar-length", 5)
    with pytest.raises(ConversionError, match="error: bar 2"):
        cnconvert.read(overfull, strict=True)


def test_a_limit_names_itself_and_can_be_raised(tmp_path):
    path = tmp_path / "a.cn"
    path.write_text(TYPED)
    with pytest.raises(ConversionError, match=r"a\.cn: error: more than 10 bytes in the file.*--limit file-size=N"):
        cnconvert.read(path, limits=Limits(file_size=10))
    assert cnconvert.read(path, limits=Limits(file_size=100)).movements


def test_losses_of_one_kind_share_a_line():
    log = Log("a.mid")
    for bar in (3, 5):
        log.tally("lost-slur", "slurs are not kept", Place(bar=bar, part="Oboe\x1b"))
    assert [str(entry) for entry in log.diagnostics] == [
        "a.mid: warning: slurs are not kept (2 times, first at bar 3, Oboe ) [lost-slur]"
    ]


READABLE = [entry.name for entry in cnconvert.formats() if entry.readable and entry.writable]


@pytest.mark.parametrize("name", READABLE)
@pytest.mark.parametrize("file_name", ["piece", "piece.XML", "piece.cn", "piece.mid", "piece.txt"])
def test_content_outweighs_a_wrong_or_missing_extension(name, file_name, tmp_path):
    score = melody([60, 62, 64, 65])
    cnconvert.write(score, tmp_path / file_name, name, literal=True)
    assert notes_of(cnconvert.read(tmp_path / file_name)) == notes_of(score)


@pytest.mark.parametrize(
    ("name", "data", "advice"),
    [
        ("a.xml", b"%PDF-1.7", "export it as MusicXML"),
        ("a.dorico", b"PK\x03\x04 a.xml", "export it as MusicXML"),
        ("a.json", b'{"name": "no music"}', "cannot tell what format"),
        ("a", b"", "empty"),
    ],
)
def test_what_is_not_music_gets_advice(name, data, advice, tmp_path):
    (tmp_path / name).write_bytes(data)
    with pytest.raises(ConversionError, match=advice):
        cnconvert.read(tmp_path / name)


def test_the_main_job_loads_no_heavy_library_and_no_other_format():
    script = (
        "import sys, cnconvert\n"
        f"cnconvert.convert(cnconvert.convert({str(SAMPLE)!r}), to='musicxml')\n"
        "print(*sys.modules)"
    )
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout.split()
    assert "cnconvert.writers.musicxml" in loaded
    assert not {"music21", "numpy", "mido", "rich", "cnconvert.readers.midi", "cnconvert.readers.tenuto"} & set(loaded)


def test_the_same_input_gives_the_same_bytes_in_every_process():
    script = (
        "import hashlib, cnconvert\n"
        f"for name in {READABLE!r}:\n"
        f"    print(hashlib.sha1(repr(cnconvert.convert({str(SAMPLE)!r}, to=name)).encode()).hexdigest())"
    )
    runs = {
        subprocess.run(
            [sys.executable, "-c", script], env={**os.environ, "PYTHONHASHSEED": seed}, capture_output=True, check=True
        ).stdout
        for seed in ("1", "2")
    }
    assert len(runs) == 1
