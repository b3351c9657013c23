"""--fold. Each letter is a bar with a pitch of its own."""

from io import BytesIO

import mido
import pytest
from hypothesis import given
from hypothesis import strategies as st

import cnconvert
from cnconvert import model as m
from tests.support import read

A, B, C = "abcdefgh", "ijklmnop", "qrstuvwx"


def piece(letters, words=()):
    bars = [m.Bar(4 * index, 4, index + 1, m.Meter(4, 4)) for index in range(len(letters))]
    events = [m.Event(4 * index, 4, [m.Note(ord(letter) - 40)]) for index, letter in enumerate(letters)]
    for event, word in zip(events, words, strict=False):
        event.lyrics = (m.Lyric(word),) if word != "_" else ()
    return m.Score([m.Movement(1, bars, [m.Part(voices=[m.Voice(events)])])])


def heard(score):
    """Every message of the MIDI file that sounds or is sung, with its time, as mido reads it."""
    seconds, messages = 0.0, []
    for message in mido.MidiFile(file=BytesIO(cnconvert.write(score, format="midi"))):
        seconds += message.time
        if message.type in ("note_on", "note_off", "lyrics"):
            messages.append((round(seconds, 4), str(message.copy(time=0))))
    return messages


def folded(score):
    result, said = read(cnconvert.write(score, format="json"), fold=True)
    assert heard(result) == heard(score) and said == []
    return result.movements[0]


def form(movement):
    text = ""
    for bar, event in zip(movement.bars, movement.parts[0].voices[0].events, strict=True):
        text += "$" * bar.segno + "@" * bar.coda + "[" * bar.repeat_start + "".join(map(str, bar.ending))
        text += chr(event.notes[0].pitch + 40) + "]" * (bar.repeat_times - 1) + "!" * bar.repeat_after_jump
        text += "." * bar.fine + ">" * bar.to_coda + (f" {bar.jump.value} " if bar.jump else "")
    return text.strip()


@pytest.mark.parametrize(
    ("played", "printed"),
    [
        (A + A + B + B, f"{A}][{B}]"),
        ("y" + A + "z" + A + "y", f"y[{A}1z]2y"),
        (A * 3 + B, f"{A}]]{B}"),
        (A + "y" + A + "y" + A + "z", f"{A}12y]]3z"),
        ("abcd" * 4, "abcdabcd]"),
        (A + A + B + B + A, f"{A}].[{B}] da-capo"),
        (A + A + B + B + C + A + A + B + B, f"{A}]![{B}]!.{C} da-capo"),
        ("yz" + A + B + C + "zzyyzqy" + A + B, f"yz${A}{B}.{C}zzyyzqy dal-segno"),
        (A + B + C + "yzzy" + A + B + "zyy", f"{A}{B}>{C}yzzy da-capo @zyy"),
        ("aabbcdcd" + "e" * 16 + "fg" * 8, "aabbcdcd" + "e" * 16 + "fg" * 8),
    ],
)
def test_forms(played, printed):
    assert form(folded(piece(played))) == printed


def verses(movement):
    lyrics = [lyric for event in movement.parts[0].voices[0].events for lyric in event.lyrics]
    return ["".join(lyric.text for lyric in lyrics if lyric.verse == verse) for verse in (1, 2)]


def test_words_become_verses_and_a_refrain_stays_one_line():
    assert verses(folded(piece(A + A + B + B, A + C + B + B))) == [A + B, C]


def test_a_bar_with_no_words_the_second_time_stays_without():
    assert verses(folded(piece(A + A, A + "qrst__wx"))) == [A, "qrstwx"]


def test_ties_go_on_into_the_second_ending():
    score = piece("abcdefgh" + "hy" + "abcdefgh" + "hz")
    events = score.movements[0].parts[0].voices[0].events
    for index in (7, 17):
        events[index].notes[0].tie_start = events[index + 1].notes[0].tie_stop = True
    events[18].notes.append(m.Note(90))
    assert form(folded(score)) == "abcdefgh1h1y]2hz"


@pytest.mark.parametrize(("second", "bars"), [("p", 8), ("f", 16)])
def test_an_echo_at_another_dynamic_stays_written_out(second, bars):
    score = piece(A + A)
    score.movements[0].parts[0].directions = [m.Dynamic(0, 0, "p"), m.Dynamic(32, 0, second)]
    assert len(folded(score).bars) == bars


def test_printed_repeats_stay_unless_there_is_a_shorter_form():
    score = piece("ab" + A)
    score.movements[0].bars[1].repeat_times = 2
    assert folded(score) == score.movements[0]


@given(st.lists(st.sampled_from([A, B, C, "abcd", "y", "zy"]), max_size=9), st.data())
def test_what_is_played_never_changes(sections, data):
    letters = "".join(sections) or "a"
    score = piece(letters, data.draw(st.text("xy_", max_size=len(letters))))
    part, bars = score.movements[0].parts[0], st.integers(0, len(letters) - 1)
    for index in data.draw(st.sets(bars, max_size=2)):
        score.movements[0].bars[index].tempos = (m.Tempo(0, 60 + index % 2 * 30),)
    part.directions = [
        m.Dynamic(4 * index, 0, "pf"[index % 2]) for index in sorted(data.draw(st.sets(bars, max_size=3)))
    ]
    assert heard(read(cnconvert.write(score, format="json"), fold=True)[0]) == heard(score)


def test_a_midi_file_folds_for_notation_and_is_replayed_whole():
    midi = cnconvert.write(piece(A + A + B + B), format="midi")
    assert form(cnconvert.read(midi, fold=True).movements[0]) == f"{A}][{B}]"
    assert cnconvert.convert(midi, to="midi", fold=True) == cnconvert.convert(midi, to="midi")
    with pytest.raises(ValueError, match="unfold"):
        cnconvert.read(midi, fold=True, unfold=True)
