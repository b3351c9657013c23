"""Repeats, jumps and their words: the order in which bars are played, and what is printed."""

import pytest

from cnconvert import Limits, Log
from cnconvert import model as m
from cnconvert.analysis.play_order import play_order, usual_jump_words
from cnconvert.transforms.unfold import unfold
from tests.musicxml_reader.building import attributes, direction, directions, document, events, movement, note
from tests.support import read

C, D, E, F, G = (note(f"{step}4", 4) for step in "CDEFG")
START = attributes()


def said(words, sound=""):
    return direction(words if words.startswith("<") else f"<words>{words}</words>", sound and f"<sound {sound}/>")


def barline(inside, location="right"):
    return f'<barline location="{location}">{inside}</barline>'


def back(more=""):
    return f'<repeat direction="backward" {more}/>'


def order(found):
    return " ".join(str(found.bars[index].number) for index in play_order(found.bars, Limits(), Log()))


def steps(found):
    played = unfold(found, Limits(), Log())
    return "".join("C.D.EF.G"[each.pitch - 60] for event in events(played) for each in event.notes)


def segno(name):
    return said("<segno/>", f'segno="{name}"')


def coda(name):
    return said("<coda/>", f'coda="{name}"')


@pytest.mark.parametrize(
    ("bars", "played"),
    [
        (
            [
                C + barline(back('after-jump="yes"')),
                D + said("Fine", 'fine="yes"'),
                E + said("D.C. al Fine", 'dacapo="yes"'),
            ],
            "1 1 2 3 1 1 2",
        ),
        (
            [segno("a") + C, segno("b") + D, E + said("D.S.S.", 'dalsegno="b"'), F + said("D.S.", 'dalsegno="a"'), G],
            "1 2 3 2 3 4 1 2 3 4 5",
        ),
        (
            [C + said("To Coda", 'tocoda="b"'), D + said("D.C.", 'dacapo="yes"'), coda("a") + E, coda("b") + F],
            "1 2 1 4",
        ),
        ([C, D + said("D.C. twice", 'dacapo="yes" time-only="1,2"'), E], "1 2 1 2 1 2 3"),
        ([C, '<sound forward-repeat="yes"/>' + D, E + barline(back())], "1 2 3 2 3"),
        ([segno("s") + C, D + coda("c"), E + said("D.S. al Coda"), coda("c") + F], "1 2 3 1 2 4"),
        ([C + said("Fine"), D + said("To Coda"), E + said("D.C. al Coda"), said("<coda/>") + F], "1 2 3 1 2 4"),
        ([C + said("To Coda"), D + said("Fine"), E + said("D.C. al Fine"), said("<coda/>") + F], "1 2 3 1 2"),
    ],
    ids=[
        "after a jump",
        "named segni",
        "named codas",
        "twice",
        "unprinted start",
        "two coda signs",
        "al Coda",
        "al Fine",
    ],
)
def test_play_order(bars, played):
    assert order(movement(START + bars[0], *bars[1:])) == played


def test_a_repeat_sign_inside_a_bar_cuts_it_and_the_notes_across_it():
    under = "<backup><duration>4</duration></backup>" + note("G4", 4, voice=2)
    bar = note("D4", 3) + barline(back(), "middle") + note("E4", 1)
    assert steps(movement(START + C, bar)) == "CDCDE"
    found = movement(START + C, bar + under)
    assert [(each.number, each.length) for each in found.bars] == [(1, 4), (2, 3), (2, 1)]
    assert [(each.length, each.notes[0].tie_stop) for each in found.parts[0].voices[1].events] == [
        (3, False),
        (1, True),
    ]


def style(tag, kind, text=""):
    return f'<attributes><measure-style><{tag} type="{kind}">{text}</{tag}></measure-style></attributes>'


def test_an_empty_bar_under_a_repeat_sign_is_the_bar_before():
    rest, stop = note("r", 4), style("measure-repeat", "stop")
    found = movement(START + C, style("measure-repeat", "start", 1) + rest, rest, stop + G)
    assert steps(found) == "CCCG"
    assert directions(found, m.Shorthand) == [m.Shorthand(4, 0, 12, m.ShorthandKind.BAR_REPEAT)]
    assert steps(movement(START + C, D, style("measure-repeat", "start", 2) + rest, rest)) == "CDCD"
    assert steps(movement(START + C, style("measure-repeat", "start", 1) + E)) == "CE"
    assert steps(movement(START + note("D4") + style("beat-repeat", "start") + note("r", 3))) == "DDDD"


def test_notes_lyrics_and_tempos_of_one_pass():
    second = note("D4", 2).replace("<note>", '<note time-only="2">')
    first = note("C4", 2, '<lyric time-only="2"><text>la</text></lyric>')
    found = movement(START + '<sound tempo="60" time-only="2"/>' + first + second + barline(back()))
    played = unfold(found, Limits(), Log())
    assert steps(found) == "CCD"
    assert [event.onset for event in events(played) if event.lyrics] == [played.bars[1].start]
    assert [bar.tempos for bar in played.bars] == [(), (m.Tempo(0, 60),)]


def test_usual_words_and_idle_names_leave_no_detail():
    found = movement(
        START + C + said("To Coda", 'tocoda="c"'),
        segno("s") + D + said("Fine", 'fine="yes"'),
        E + said("D.C. al Coda", 'dacapo="yes"'),
        coda("c") + F + said("D.S. al Fine", 'dalsegno="s"'),
    )
    assert [bar.details for bar in found.bars] == [()] * 4
    assert usual_jump_words(found.bars) == {2: "D.C. al Coda", 3: "D.S. al Fine"}


def test_other_words_are_kept_on_their_signs():
    first = barline('<ending number="1, 2" type="start">Vamp</ending>', "left")
    last = barline('<ending number="3" type="start">3.</ending>', "left")
    found = movement(START + C, first + D + barline(back()), last + E + said("&lt;b>Da capo&lt;/b>", 'dacapo="yes"'))
    assert [[detail.text for detail in bar.details] for bar in found.bars] == [[], ["Vamp"], ["Da capo"]]
    assert directions(found, m.Words) == []


def test_fermatas_and_lines_on_and_inside_a_bar():
    inner = barline("<bar-style>dotted</bar-style>", "middle")
    found = movement(START + note("C4", 2) + inner + note("C4", 2) + barline("<fermata/>"), D)
    assert [bar.fermata for bar in found.bars] == [True, False]
    assert directions(found, m.InnerBarline) == [m.InnerBarline(2, 0, m.Barline.DOTTED)]


def test_a_whole_rest_fits_its_bar_and_any_other_overfull_bar_is_reported():
    start = attributes(beats=3)
    score, diagnostics = read(document([start + note("C4", 3), D], [start + note("r", 4), note("r", 3)]))
    assert [bar.length for bar in score.movements[0].bars] == [3, 4]
    assert [(found.code, found.place.bar) for found in diagnostics] == [("musicxml-rest", 1), ("musicxml-overfull", 2)]


def test_a_full_bars_rest_is_cut_to_a_pickup_and_reported():
    text = document([attributes(beats=3) + note("C4", 1)], [attributes(beats=3) + note("r", 3)])
    score, diagnostics = read(text.replace('<measure number="1"', '<measure number="0" implicit="yes"'))
    assert ([bar.length for bar in score.movements[0].bars], diagnostics[0].code) == ([1], "musicxml-rest")


def test_a_hidden_meter_and_a_parts_own():
    hidden = '<attributes><time print-object="no"><beats>5</beats><beat-type>4</beat-type></time></attributes>'
    found = movement(START + C, hidden + note("C4", 5), note("C4", 5))
    assert [(bar.meter.beats, bar.meter_hidden) for bar in found.bars] == [(4, False), (5, True), (5, False)]
    compound = "<attributes><time><beats>12</beats><beat-type>8</beat-type></time></attributes>"
    score, diagnostics = read(document([compound + C, START + C], [START + C, C]))
    [found] = score.movements
    assert (found.bars[0].meter, diagnostics) == (m.Meter(4, 4), [])
    assert directions(found, m.StaffMeter) == [m.StaffMeter(0, 0, m.Meter(12, 8)), m.StaffMeter(4, 0, None)]
