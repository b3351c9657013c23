import re
import tomllib
from fractions import Fraction
from itertools import cycle, pairwise
from math import lcm

import pytest
from hypothesis import given
from hypothesis import strategies as st

import cnconvert
from cnconvert.analysis.play_order import play_order
from cnconvert.losses import Feature, Inventory
from cnconvert.model import (
    BASS,
    TREBLE,
    Bar,
    ClefChange,
    Event,
    Jump,
    Key,
    Lyric,
    Meter,
    Movement,
    Note,
    Part,
    Score,
    Tempo,
    Voice,
    Words,
)
from cnconvert.model.walk import part_events
from cnconvert.notations.general_midi import DRUMS
from cnconvert.readers.counternote.markup.reading import mark_up
from cnconvert.writers.counternote import KEEPING
from tests.counternote.support import VERSIONS, bar, messages, rewritten, voices_in
from tests.strategies import scores
from tests.support import ROOT, SHARED, melody, needs_shared, notes_of, read

COMMON = Meter(4, 4)


def rhythm(lengths, meter=COMMON):
    """One bar of middle Cs with these lengths in quarters."""
    quarters = [Fraction(length) for length in lengths.split()]
    resolution = lcm(meter.quarters.denominator, *(length.denominator for length in quarters))
    events, tick = [], 0
    for length in quarters:
        events.append(Event(tick, int(length * resolution), [Note(60)]))
        tick = events[-1].end
    return Score([Movement(resolution, [Bar(0, tick, 1, meter)], [Part("Voice", [Voice(events)])])])


def back(score, format="counternote", **options):
    """The score as it is read back, which must draw no diagnostic and be written the same again."""
    text = cnconvert.write(score, format=format, **options)
    again, said = read(text)
    assert said == []
    assert cnconvert.write(again, format=format, **options) == text
    return again


@pytest.mark.parametrize(
    ("lengths", "meter", "expected"),
    [
        ("1 1/2 1/2 2", COMMON, "ha. ha.ha ha-"),
        ("3/2 1/2 2", COMMON, "ha. ,ha, ha-"),
        ("1/4 1/4 1/4 1/4 3/4 1/4", Meter(2, 4), "ha,ha'ha,ha ha,: ha:"),
        ("1/3 1/3 1/3 2/3 1/3 1", Meter(3, 4), "ha,ha,ha ha,aa,ha ha."),
        ("4/3 4/3 4/3", COMMON, "ha-ha-ha"),
        ("4/3 1/3 1/3", Meter(2, 4), "ha. aa,ha,ha"),
        ("1/6 " * 6, Meter(1, 4), "ha:ha:ha'ha:ha:ha"),
        ("4/7 " * 7, COMMON, "ha.ha.ha'ha.ha'ha.ha"),
        ("1/3 1/6 1/6 1/3", Meter(1, 4), "ha,[ha'ha],ha"),
        ("4/3 8/9 8/9 8/9", COMMON, "[ha'[ha'ha'ha]+aa]="),
        ("1/16 1/16 7/8", Meter(1, 4), "ha;ha ha,:;"),
        ("1/2 1/2 1/2 1 1/4 1/4", Meter(6, 8), "ha, ha, ha, ha. ha,ha"),
        ("1/4 1/4 1/4 1/4 1/3 1/3 1/3 1", Meter(3, 4), "ha,ha'ha,ha ha,ha,ha ha."),
    ],
)
def test_cuts(lengths, meter, expected):
    assert voices_in(cnconvert.write(rhythm(lengths, meter), seed="da Xev")) == [expected]


@pytest.mark.parametrize(
    ("pitches", "words"),
    [
        ((52, 55, 60), ("vXeva", "nAeva", "joMva")),
        ((55, 59, 62, 65), ("hVaevn", "hVaevn", "naNevn")),
        ((36, 60), ("pXaxxa", "sAaxxa", "muxa")),
        ((36, 64, 91), ("pXaxxexxv", "sAaxxexxv", "muMhhexxv")),
    ],
)
def test_knits_stand_on_the_real_root(pitches, words):
    score = rhythm("4")
    score.movements[0].parts[0].voices[0].events[0].notes = [Note(pitch) for pitch in pitches]
    written = [voices_in(cnconvert.write(score, format=version, seed="C major"))[0] for version in VERSIONS]
    assert written == [word + "=" for word in words]


def test_seed_and_pitch_options():
    score = melody([64, 66, 67, 69, 71, 63, 64, 64])
    assert "# ma Xov |4.|" in cnconvert.write(score)
    assert "# za Xev |4.|" in cnconvert.write(score, seed="G major")
    tones = cnconvert.write(score, pitch="tones")
    assert "# Mov |4.|" in tones
    assert voices_in(tones)[0] == "ma. fa. za. la."
    with pytest.raises(ValueError, match="no seed"):
        cnconvert.write(score, seed="H major")


def test_music_with_no_centre_is_in_tones():
    row = [0, 11, 7, 8, 3, 1, 2, 10, 6, 5, 4, 9]
    text = cnconvert.write(melody([60 + (step + shift) % 12 for shift in (0, 5, 10, 3) for step in row]))
    assert voices_in(text)[0] == "do. na. za. sa."


@pytest.mark.parametrize("version", VERSIONS[:2])
def test_every_pitch_has_a_word(version):
    score = melody(range(4, 124))
    for pitch in ("spans", "tones"):
        assert notes_of(back(score, version, pitch=pitch)) == notes_of(score)


def test_notes_beyond_the_newest_version_are_moved_and_reported():
    said = []
    text = cnconvert.write(melody([60, 127]), format="counternote-0.10", seed="da", diagnostics=said)
    assert ([entry.code for entry in said], notes_of(read(text)[0])[1][2]) == (["out-of-range"], 103)


def test_a_duplet_comes_apart_to_keep_its_column():
    lines = rewritten(bar("ha.hu he-.", "vXaeva.vu ve-.")).splitlines()
    upper, lower = (line for line in lines if line.endswith("|") and not line.startswith("#"))
    assert (upper.index("hu"), upper.index("he")) == (lower.index("vu"), lower.index("ve"))


@given(scores(divisors=(2, 4), depth=1), st.sampled_from([40, 100]))
def test_what_sounds_together_stands_in_one_column(score, width):
    blocks = [[]]
    for line in mark_up(cnconvert.write(score, width=width), cnconvert.Limits(), cnconvert.Log())[0].lines:
        # A ring's first sound touches the one that is held, so it has no column of its own.
        words = [word for word in line.words if word.timing and line.text[word.start - 1] != "{"]
        sounds = [(word.timing.onset, word.start) for word in words if word.role == "word"]
        blocks[-1] += sounds
        blocks += [] if sounds else [[]]
    assert any(blocks) or not notes_of(score)
    # Sounds under a thirty-second are always in a cut, and a lone voice wraps with no blank line.
    shortest = min(event.length for part in score.movements[0].parts for event in part_events(part))
    if shortest * 8 >= score.movements[0].resolution and width == 100:
        for block in blocks:
            places = sorted(set(block))
            assert all(a[0] < b[0] and a[1] < b[1] for a, b in pairwise(places)), places


def test_long_bars_wrap_in_aligned_blocks():
    text = rewritten(bar("ha,hu'he,hi " * 4, "va. vu. ve. vi.") + '" a b c d "\n', width=40)
    music = text[text.index("  1\n") :].splitlines()[1:-2]
    assert music == [
        "     v| ha,hu'he,hi ha,hu'he,hi +",
        "    v2| va.         vu.         +",
        '      " a           b           "',
        "",
        "     v+ ha,hu'he,hi ha,hu'he,hi |",
        "    v2+ ve.         vi.         |",
        '      " c           d           "',
    ]


def test_the_formatter_keeps_remarks_labels_and_rounds():
    text = rewritten("# da Xev |1.|\nSecond Verse\n1\n# softly, now\nalto|ha.|\nbass|hh.|\n2\nbass|va.|\n")
    assert text[text.index("Second") :].split("\n")[:6] == [
        "Second Verse",
        "  1",
        "    # softly, now",
        "    alto| ha.   |",
        "  2",
        "    bass| va.   |",
    ]


@pytest.mark.parametrize("version", VERSIONS)
@given(score=scores())
def test_random_scores_survive(score, version):
    assert notes_of(back(score, version)) == notes_of(score)


@given(scores(), st.sampled_from(["spans", "tones"]))
def test_the_notes_are_not_in_tweaks(score, pitch):
    text = cnconvert.write(score, pitch=pitch, width=30)
    assert notes_of(read(re.sub(r"#\[.*?\]#", "", text))[0]) == notes_of(score)


def test_a_bar_that_holds_cannot_measure():
    score = rhythm("1 1/3 1/7")
    assert back(score).movements[0].end * 21 == 31 * back(score).movements[0].resolution
    assert notes_of(back(score)) == notes_of(score)


AWKWARD = st.lists(
    st.sampled_from(
        [
            '"',
            "|",
            "]#",
            "#[",
            "+++",
            "*++",
            "\n",
            "\r",
            " ",
            "\u00a0",
            "\\",
            "-",
            "_",
            "*",
            "~",
            ",",
            "“",
            "é",
            "星",
            "a",
            "```",
        ]
    ),
    min_size=1,
    max_size=5,
).map("".join)


@pytest.mark.parametrize("version", VERSIONS)
@given(text=AWKWARD)
def test_users_text_stays_text(text, version):
    score = melody([60, 62])
    movement = score.movements[0]
    part = movement.parts[0]
    score.metadata.title = part.name = movement.bars[0].section = text
    movement.bars[0].tempos = (Tempo(0, text=text),)
    part.directions = [Words(12, 0, text)]
    part.voices[0].events[0].lyrics = (Lyric(text),)
    again = back(score, version)
    (first,), (part,) = again.movements[0].bars, again.movements[0].parts
    texts = (again.metadata.title, part.name, first.section, first.tempos[0].text, part.directions[0].text)
    assert {*texts, part.voices[0].events[0].lyrics[0].text} == {text}


SIGNS = st.fixed_dictionaries(
    {},
    optional={
        "repeat_start": st.booleans(),
        "repeat_times": st.sampled_from([0, 0, 2, 3]),
        "ending": st.sampled_from([(), (), (1,), (2,), (1, 2)]),
        "segno": st.booleans(),
        "coda": st.booleans(),
        "to_coda": st.booleans(),
        "fine": st.booleans(),
        "jump": st.sampled_from([None, None, *Jump]),
        "section": st.sampled_from(["", "A", "Verse 1", "12"]),
    },
)


@given(st.lists(SIGNS, min_size=1, max_size=7), st.sampled_from(VERSIONS))
def test_any_signs_come_back_and_the_jumps_alone_give_their_order(signs, version):
    score = melody(range(60, 60 + len(signs)), beats=1)
    bars = score.movements[0].bars
    for one, own in zip(bars, signs, strict=True):
        for name, value in own.items():
            setattr(one, name, value)
    order = play_order(bars, cnconvert.Limits(), cnconvert.Log())
    text = cnconvert.write(score, format=version)
    bare = notes_of(read(re.sub(r"#\[.*?\]#", "", text), unfold=True)[0])
    assert [pitch - 60 for _, _, pitch in bare] == order
    again = read(text)[0].movements[0].bars
    for name in ("repeat_times", "ending", "segno", "coda", "to_coda", "fine", "jump", "section"):
        assert [getattr(one, name) for one in again] == [getattr(one, name) for one in bars], name


@pytest.mark.parametrize("version", VERSIONS)
def test_every_general_midi_drum_has_a_rap_in_any_rhythm(version):
    score = rhythm("1/3 1/6 1/6 1/3 " * 16, Meter(16, 4))
    events = score.movements[0].parts[0].voices[0].events
    for event, key in zip(events, cycle([5, 120, *DRUMS]), strict=False):
        event.notes = [Note(key, unpitched=True) for key in sorted({36, key})]

    def hits(score):
        movement = score.movements[0]
        found = part_events(movement.parts[0])
        return sorted((Fraction(e.onset, movement.resolution), n.pitch, n.unpitched) for e in found for n in e.notes)

    assert hits(back(score, version)) == hits(score)


def test_exact_states_spellings_and_clefs():
    score = melody([60, 63, 64, 60])
    movement = score.movements[0]
    movement.bars[0].key = Key(0)
    part = movement.parts[0]
    for event, spelling in zip(part.voices[0].events, (0, -15, 4, 0), strict=True):
        event.notes[0].spelling = spelling
    part.directions = [ClefChange(0, 0, TREBLE), ClefChange(24, 0, BASS)]
    assert voices_in(cnconvert.write(score, seed="da Xev")) == ["ha. ho. he. ha."]
    assert voices_in(cnconvert.write(score, seed="da Xev", exact=True)) == ["ha. #[as Fbb]# ho. #[clef bass]# he. ha."]
    assert [change.clef for change in back(score, exact=True).movements[0].parts[0].directions] == [TREBLE, BASS]


@pytest.mark.parametrize("version", VERSIONS)
@pytest.mark.parametrize(
    "seed", sorted((ROOT / "benchmarks/fuzz_seeds").glob("counternote*/*")), ids=lambda path: path.name
)
def test_every_kind_of_sign_is_written_and_read_again(seed, version):
    score = read(seed)[0]
    again = back(score, version, exact=seed.stem == "exact")
    assert notes_of(again) == notes_of(score)
    before, after = Inventory(score), Inventory(again)
    for kind in KEEPING.kept - {Feature.CENTRE}:  # a seed names a centre where the source had none
        assert sum(count for _, count in after.find(kind)) == sum(count for _, count in before.find(kind)), kind


@needs_shared
def test_the_bourree_comes_back_from_musicxml_as_its_model_has_it():
    model = tomllib.loads((SHARED / "cases/counternote.toml").read_text("utf-8"))["bourree"]["text"]
    text = cnconvert.convert(cnconvert.convert(model, to="musicxml"))
    assert voices_in(text)[:16] == voices_in(model)[:16]
    assert "# ma Xov |4.| @allegretto" in text
    assert messages(text) == []


def test_the_formatter_keeps_laps_that_no_ending_can_show():
    text = rewritten("# da Xev |1.|\nA\n1'1\n | ha. |\n1'2\n | hu. |\n2\n | he. %A |\n")
    assert " ".join(text[text.index("\nA\n") :].split()) == "A 1'1 | ha. | 1'2 | hu. | 2 | he. %A | *++"


def test_a_rap_and_a_knit_stay_one_sync():
    assert voices_in(rewritten(bar("cx'hXaev- kk'ha-"))) == ["cx'hXaev- kk'ha-"]


def test_a_long_tweak_does_not_push_the_stack_past_the_width():
    text = rewritten(bar('ha. #["poco a poco più tranquillo e dolce"]# hu. he-', "va. vu. ve-"), width=50)
    assert max(map(len, text.splitlines())) <= 50


def test_a_quarter_tone_keeps_the_side_that_it_is_spelled_from():
    score = melody([62])
    score.movements[0].parts[0].voices[0].events[0].notes = [Note(62, spelling=2, cents=-50)]
    (event,) = part_events(back(score, exact=True).movements[0].parts[0])
    assert (event.notes[0].pitch, event.notes[0].cents) == (62, -50)


def test_a_rhythm_too_fine_for_any_cut_is_rounded_and_reported():
    said = []
    text = cnconvert.write(rhythm("1/1000003 333333/1000003 666669/1000003 3"), diagnostics=said)
    assert [entry.code for entry in said] == ["rounded-rhythm"]
    assert [onset for onset, _, _ in notes_of(read(text)[0])] == [0, Fraction(1, 768), Fraction(1, 3), 1]


def test_a_tie_after_a_nested_cut_does_not_widen_it():
    text = bar("ha,[hu'he],aa?  hi-.")
    written = cnconvert.convert(text, to="counternote-0.10")
    assert "[da'ja],[#[fermata]#aa]" in written
    assert notes_of(read(written)[0]) == notes_of(read(text)[0])
