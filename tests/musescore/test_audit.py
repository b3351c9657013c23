"""No element and no value in a MuseScore file is passed over in silence."""

import re

import pytest

from cnconvert import ConversionError, Limits
from cnconvert.diagnostics import Severity
from cnconvert.readers.musescore.tags import READ
from tests.musescore.documents import STAFF, bar, chord, file, spanner
from tests.support import ROOT, notes_of, read

NOVELTY = "<Novelty/>"


def test_every_element_that_is_listed_as_read_is_named_by_the_reader():
    modules = (path for path in (ROOT / "readers/musescore").glob("*.py") if path.stem not in ("tags", "audit"))
    words = {word for path in modules for word in re.findall(r"[\w-]+", path.read_text(encoding="utf-8"))}
    put_together = re.compile(r"playbackVoice\d|(begin|end)Hook\w*")
    assert [tag for tags in READ.values() for tag in tags - words if not put_together.fullmatch(tag)] == []


@pytest.mark.parametrize(
    "data",
    [
        file(bar(chord(60))).replace(b"<Score>", f"{NOVELTY}<Score>".encode()),
        file(bar(chord(60)), more=NOVELTY),
        file(bar(chord(60)), part=f"{STAFF}<Instrument><Channel>{NOVELTY}</Channel></Instrument>"),
        file(f"<VBox>{NOVELTY}</VBox>" + bar(chord(60))),
        file(bar(f"<Dynamic>{NOVELTY}</Dynamic>", chord(60))),
        file(bar(spanner("Pedal", NOVELTY, ""), chord(60))),
        file(bar(spanner("Novelty", "", ""), chord(60))),
        file(bar(chord(60, inside=f"<Lyrics>{NOVELTY}</Lyrics>"))),
    ],
)
def test_an_unknown_element_is_reported_at_any_depth(data):
    (said,) = read(data)[1]
    assert (said.code, said.place.line) == ("musescore-skipped", 1) and "<Novelty>" in said.message


def test_unknown_names_do_not_flood_the_report():
    said = read(file(bar(*(f"<Novelty{number}/>" for number in range(200)), chord(60))))[1]
    assert len(said) < 60 and sum(own.count for own in said) == 200


@pytest.mark.parametrize(
    "second",
    [
        bar(chord(62, inside="<dots>one</dots>")),
        bar(chord(62, inside="<dots>9</dots>")),
        bar(chord(62, inside="<duration>1/0</duration>")),
        bar(chord(62, on_note="<tuning>NaN</tuning>")),
        bar(chord(62, on_note="<play>maybe</play>")),
        bar(chord(62), own="<endRepeat>2000000000</endRepeat>"),
        bar(chord(62)).replace("<Measure>", '<Measure len="1/0">'),
        bar("<location><fractions>half</fractions></location>", chord(62)),
        bar("<Tempo><tempo>-2</tempo></Tempo>", chord(62)),
        bar("<KeySig><concertKey>1.5</concertKey></KeySig>", chord(62)),
        bar('<StaffText><capo fretId="99"/></StaffText>', chord(62)),
        bar(chord(62), "<BarLine><subtype>wavy</subtype></BarLine>"),
    ],
)
def test_a_bad_value_is_reported_with_its_place(second):
    score, (said,) = read(file(f"{bar(chord(60))}\n{second}"))
    assert (said.code, said.severity, said.place.line, said.place.bar) == ("musescore-value", Severity.WARNING, 2, 2)
    assert notes_of(score) == [(0, 4, 60), (4, 4, 62)]


def test_a_setting_that_is_not_followed_draws_a_note():
    def said(value):
        return read(
            file(bar(chord(60)), part=f"{STAFF}<Instrument><Channel><mute>{value}</mute></Channel></Instrument>")
        )[1]

    assert [(own.code, own.severity) for own in said(1)] == [("musescore-playback", Severity.NOTE)] and not said(0)


@pytest.mark.parametrize(
    ("music", "limits"),
    [
        (bar(chord(60)) * 11, Limits(notes=10)),
        (bar(spanner("Trill", "", "<measures>9</measures>"), chord(60)) * 9, Limits(expansion=30)),
    ],
)
def test_limits(music, limits):
    with pytest.raises(ConversionError, match="raise the limit"):
        read(file(music), limits=limits)
