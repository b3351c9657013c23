"""What the staff shows, in SVG. PDF and the page are engraved by the same means."""

from dataclasses import replace

import pytest
from lxml import etree, html

import cnconvert
from cnconvert import model as m
from cnconvert.diagnostics import Log
from cnconvert.harmony.chord_symbols import parse_chord_name
from cnconvert.options import Options
from cnconvert.writers.svg.engraver import pages_of
from cnconvert.writers.svg.engraving import request_for
from cnconvert.writers.svg.fitting import Layout, fitted
from cnconvert.writers.svg.preparing import for_verovio

pytest.importorskip("verovio", reason="needs the extra `view`")
FLAT = "\uea64"  # of a chord symbol, in SMuFL


def part(bars, directions=(), **more):
    """A whole note in each of `bars`."""
    events = [m.Event(4 * bar, 4, [m.Note(67)]) for bar in bars]
    return m.Part(voices=[m.Voice(events)], directions=list(directions), **more)


def movement(count, *parts):
    return m.Movement(1, [m.Bar(4 * index, 4, index + 1, m.Meter(4, 4)) for index in range(count)], list(parts))


def engraved(music):
    ((page,),) = pages_of(request_for([for_verovio(music, Log())], {}))
    return etree.fromstring(page.encode())


def drawn(page, kind):
    return page.xpath(f".//*[contains(concat(' ', @class, ' '), ' {kind} ')]")


def texts(page, kind):
    return ["".join(found.itertext()) for found in drawn(page, kind)]


def test_a_long_rest_keeps_what_stands_in_its_later_bars():
    music = movement(9, part([0], [m.MultiRest(4, 0, 36), m.Words(16, 0, "Chorus", system=True)]))
    music.bars[-1].jump = m.Jump.DA_CAPO
    page = engraved(music)
    assert [bar.get("class") for bar in drawn(page, "measure")] == ["measure", "measure rest-of-3", "measure rest-of-5"]
    assert len(drawn(page, "multiRest")) == 2
    assert "Chorus" in "".join(page.itertext()) and "D.C." in "".join(page.itertext())
    shown = html.fromstring(cnconvert.write(m.Score([music]), format="html"))
    assert shown.xpath("//g/@data-bar") == shown.xpath("//*[@class='bars tones']/*/@data-bar") == list("012345678")


def test_one_parts_long_rest_and_bar_repeats_hide_no_other_notes():
    signs = [m.Shorthand(4, 0, 8, m.ShorthandKind.BAR_REPEAT), m.Shorthand(16, 0, 24, m.ShorthandKind.BAR_REPEAT, 2)]
    page = engraved(movement(6, part([], [m.MultiRest(0, 0, 24)]), part(range(6), signs), part(range(6))))
    assert [len(drawn(page, kind)) for kind in ("measure", "multiRest", "mRpt", "notehead")] == [6, 0, 1, 11]


def test_chord_symbols_say_their_degrees_once_and_alternates_stand_in_parentheses():
    chords = [replace(parse_chord_name("G7b9", 0, 0), text="7b9"), parse_chord_name("C7sus4", 4, 0)]
    chords += [replace(parse_chord_name(name, onset, 0), alternate=True) for name, onset in (("Am/E", 4), ("F", 8))]
    assert texts(engraved(movement(3, part(range(3), chords))), "harm") == [f"G7{FLAT}9", "C7sus4 (Am/E)", "(F)"]


def test_endings_have_their_text_and_verses_their_labels():
    music = movement(3, part(range(3)))
    music.bars[1].ending, music.bars[1].repeat_times, music.bars[2].ending = (1, 2), 3, (3,)
    music.bars[2].details = (m.SignDetail(m.BarSign.ENDING, "last"),)
    music.parts[0].voices[0].events[0].lyrics = (m.Lyric("a_b", label="Solo:"),)
    page = engraved(music)
    assert texts(page, "voltaBracket") == ["1. 2.", "last"]
    assert texts(page, "verse") == ["Solo: a_b"]


def test_text_over_a_tablature_has_the_usual_size_and_the_tuning_is_named():
    signs = [parse_chord_name("Em", 0, 0), m.Words(0, 0, "softly")]
    guitar = m.Instrument(tuning=(38, 45, 50, 55, 59, 64), capo=2)
    tablature = part([0], [m.ClefChange(0, 0, m.Clef(m.ClefSign.TAB, 5)), *signs], instrument=guitar)
    page = engraved(movement(1, part([0], signs), tablature))
    sizes = [int(size[:-2]) for kind in ("harm", "dir") for text in drawn(page, kind) for size in _sizes(text)]
    assert len(sizes) == 5 and max(sizes) < 1.03 * min(sizes)
    assert "Tuning: D A D G B E, Capo 2" in texts(page, "dir")


def _sizes(text):
    return text.xpath(".//*[text()]/ancestor-or-self::*[@font-size][1]/@font-size")


def test_a_long_bar_is_broken_across_systems_and_its_accidentals_still_hold():
    notes = [m.Note(66, 6), *(m.Note(60, 0) for _ in range(58)), m.Note(65, -1)]
    events = [m.Event(tick, 1, [note], lyrics=(m.Lyric("glo"),)) for tick, note in enumerate(notes)]
    page = engraved(m.Movement(1, [m.Bar(0, 60, 1, key=m.Key(0))], [m.Part(voices=[m.Voice(events)])]))
    counts = [len(drawn(system, "notehead")) for system in drawn(page, "system")]
    assert sum(counts) == 60 and max(counts) <= 32
    assert len([sign for sign in drawn(page, "accid") if len(sign)]) == 2


@pytest.mark.parametrize(
    ("systems", "given", "sizes", "codes"),
    [
        (11, {}, (5.8, 6.7), []),  # one system over
        (13, {}, (6.8, 6.8), []),
        (11, {"staff_size": "6.8"}, (6.8, 6.8), []),
        (20, {"pages": 1}, (4.6, 4.9), []),
        (200, {"pages": 1}, (3, 3), ["too-many-pages"]),
    ],
)
def test_the_staff_shrinks_only_to_save_a_stub_or_to_fit(systems, given, sizes, codes):
    def lay_out(size):
        count = round(systems * (size / 6.8) ** 2)
        return Layout([size] * -(-count // 10), (count - 1) % 10 + 1, 2, count)

    log = Log()
    assert sizes[0] <= fitted(lay_out, Options(declared=tuple(given.items())), log)[0] <= sizes[1]
    assert [found.code for found in log.diagnostics] == codes


@pytest.mark.parametrize("given", [{"staff_size": 1.75}, {"staff_size": "nan"}, {"pages": 0}, {"dpi": 10**6}])
def test_a_bad_size_is_refused(given):
    with pytest.raises(ValueError, match="from"):
        cnconvert.write(m.Score(), format="png", **given)


@pytest.mark.parametrize("is_twin", [True, False])
def test_a_tablature_shows_bends_and_hammer_ons_and_keeps_a_note_with_a_tremolo(is_twin):
    release = (m.BendPoint(0, 0), m.BendPoint(0.2, 1), m.BendPoint(0.5, 2), m.BendPoint(1, 0))
    events = [
        m.Event(0, 1, [m.Note(69, string=1, fret=5)], marks=(m.Mark.HAMMER_ON,)),
        m.Event(1, 1, [m.Note(71, string=1, fret=7, bend_path=release)]),
        m.Event(2, 1, [m.Note(72, string=1, fret=8, bend=1)]),
        m.Event(3, 1, [m.Note(73, string=1, fret=9)], tremolo=2),
    ]
    clefs = [] if is_twin else [m.ClefChange(0, 0, m.Clef(m.ClefSign.TAB, 5))]
    guitar = m.Part(voices=[m.Voice(events)], directions=clefs, tab_twin=is_twin)
    page = engraved(m.Movement(1, [m.Bar(0, 4, 1, m.Meter(4, 4))], [guitar]))
    assert texts(page, "dir")[:3] == ["H", "↑1↓", "↑½"]
    assert texts(page, "tabGrp") == ["5", "7", "8", "9"]
