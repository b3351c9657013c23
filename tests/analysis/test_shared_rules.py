"""The rules that every format shares: pickups, chains of ties, signs and syllables."""

from dataclasses import fields, replace

import pytest

import cnconvert
from cnconvert.analysis.rhythm.pickups import lead_in, opens_with_pickup
from cnconvert.analysis.ties import tie_chain, tie_links
from cnconvert.model import Bar, Event, Meter, Movement, Note, Part, Score, Swing, Syllabic, Voice
from cnconvert.model.events import has_signs, is_plain_rest
from cnconvert.performance.swing import swung
from cnconvert.transforms.assign_voices import take_overlaps


def bars_of(text):
    """Bars of 4/4 at one tick to a quarter, as `number:length`, with `|` after one that ends a repeat."""
    bars = []
    for word in text.split():
        number, length = map(int, word.rstrip("|").split(":"))
        bars.append(Bar(bars[-1].end if bars else 0, length, number, Meter(4, 4), repeat_times=2 * ("|" in word)))
    return bars


@pytest.mark.parametrize(
    ("text", "lacking"),
    [
        ("0:1 1:4 2:3 2:1 3:3", [3, 0, 0, 3, 0]),
        ("1:1 2:4", [3, 0]),
        ("0:1", [3]),
        ("1:1", [0]),
        ("0:4 1:4", [0, 0]),
        ("0:1 1:3", [3, 0]),
        ("1:4 2:3 3:1", [0, 0, 3]),
        ("1:4 2:4| 3:1 4:4", [0, 0, 3, 0]),
        ("1:4 2:2 3:4", [0, 0, 0]),
    ],
)
def test_pickups_are_told_from_bars_that_end_early(text, lacking):
    bars = bars_of(text)
    assert [lead_in(bars, index, 1) for index in range(len(bars))] == lacking
    assert opens_with_pickup(Movement(1, bars, [])) == bool(lacking[0])


@pytest.mark.parametrize("target", ["counternote", "counternote-0.8", "counternote-0.10", "tenuto", "tnote"])
@pytest.mark.parametrize("text", ["0:1 1:4", "1:1 2:4", "1:3"])
def test_a_short_first_bar_keeps_its_length(text, target):
    bars = bars_of(text)
    voice = Voice([Event(bar.start, bar.length, [Note(60)]) for bar in bars])
    written = cnconvert.write(Score(movements=[Movement(1, bars, [Part("Flute", [voice])])]), format=target)
    [back] = cnconvert.read(written.encode(), format=target).movements
    assert [bar.length / back.resolution for bar in back.bars] == [bar.length for bar in bars]


def test_a_pickup_swings_as_the_end_of_a_full_bar():
    bar = Bar(0, 18, 1, Meter(4, 4), swing=Swing(0.75))
    assert swung(bar.swing, bar, 30, [Event(onset, 6) for onset in (0, 6, 12)], 12) == [(0, 6), (6, 15), (15, 18)]


def test_a_chain_of_ties_crosses_voices_and_stops_at_a_loose_end():
    notes = [Note(60, tie_start=True, tie_stop=onset > 0) for onset in range(3)]
    events = [Event(onset, 1, [note]) for onset, note in enumerate(notes)]
    links = tie_links(Part(voices=[Voice(events[:2]), Voice(events[2:])]))
    assert tie_chain(events[0], notes[0], links) == list(zip(events, notes, strict=True))
    assert tie_chain(events[2], notes[2], links) == [(events[2], notes[2])]


def test_every_field_is_a_sign_but_time_notes_and_what_qualifies_them():
    rest = Event(0, 1)
    others = {field.name for field in fields(Event) if not has_signs(replace(rest, **{field.name: object()}))}
    qualifiers = {"grace", "neighbour", "tremolo", "tremolo_to_next", "fermata_extra", "cue"}
    qualifiers |= {"second_neighbour", "stemless"}
    qualifiers |= {"fermata_stretch", "silent_marks", "silent_tremolo", "silent_glide"}
    assert others == {"onset", "length", "notes"} | qualifiers
    assert is_plain_rest(rest)
    assert not is_plain_rest(Event(0, 1, [Note(60)]))


def test_a_rest_that_ends_a_slur_does_not_give_way_to_a_note():
    rest = Event(1, 1, slurs_closed=(1,))
    assert take_overlaps(Voice([Event(0, 2, [Note(60)]), rest, Event(1, 1)])) == [rest]


@pytest.mark.parametrize(
    ("name", "starts", "ends"),
    [("single", True, True), ("begin", True, False), ("middle", False, False), ("end", False, True)],
)
def test_a_syllable_knows_its_place_in_the_word(name, starts, ends):
    syllabic = Syllabic.of(starts_word=starts, ends_word=ends)
    assert (syllabic.value, syllabic.starts_word, syllabic.ends_word) == (name, starts, ends)
