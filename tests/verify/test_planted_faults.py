"""`verify` catches a writer's fault, unless the writer names just that."""

import json
from copy import deepcopy
from dataclasses import replace

import pytest

import cnconvert
from cnconvert import ConversionError, Severity
from cnconvert import model as m
from cnconvert.compare.topics import UNCOMPARED
from cnconvert.diagnostics import Place
from cnconvert.losses import Feature, Keeping, keeps
from cnconvert.performance.notes import PartPlayer
from cnconvert.writers import json as json_writer
from cnconvert.writers import midi as midi_writer
from tests.core.every_kind import CASES, plain
from tests.support import melody

EVERYTHING = frozenset({*Feature, *m.Mark})


def duet():
    """Two parts of three bars, with a syllable on every note and a dynamic in every bar."""
    score = melody([60, 62, 64, 65, 67, 69, 71, 72, 74, 72, 71, 69])
    upper = score.movements[0].parts[0]
    for event, word in zip(upper.voices[0].events, "abcdefghijkl", strict=True):
        event.lyrics = (m.Lyric(word),)
    upper.directions = [m.Dynamic(bar.start, 0, "p") for bar in score.movements[0].bars]
    lower = replace(deepcopy(upper), name="Bass")
    for event in lower.voices[0].events:
        event.notes[0].pitch -= 24
    score.movements[0].parts.append(lower)
    return score


def events(score, part=0):
    return score.movements[0].parts[part].voices[0].events


def drop_lyrics(*indexes, part=0):
    def spoil(score):
        for index in indexes:
            events(score, part)[index].lyrics = ()

    return spoil


@pytest.fixture
def plant(monkeypatch):
    """Makes the JSON writer spoil its score, and say what it is told to."""

    def plant(spoil, *reports, kept=EVERYTHING):
        @keeps(Keeping("a trial", kept))
        def write(score, options, log):
            score = deepcopy(score)
            for code, place, count in reports:
                log.tally(code, "a loss", place, count)
            return json_writer.write(spoil(score) or score, options, log)

        monkeypatch.setattr("cnconvert.pipeline.load_writer", lambda entry, log: write)

    return plant


def unnamed(score=None, format="json", **options):
    said = []
    cnconvert.write(score or duet(), format=format, verify=True, diagnostics=said, **options)
    found = (found for found in said if "verif" in found.code and found.severity is Severity.WARNING)
    return [diagnostic.message.removeprefix("read back, the output differs: ") for diagnostic in found]


def test_a_sound_writer_draws_nothing():
    assert unnamed() == unnamed(format="midi") == []


def test_the_loss_of_any_kind_is_caught_and_its_own_warning_names_it(plant):
    compared = [case for case in CASES if case.kind not in UNCOMPARED]
    plant(lambda score: plain())
    assert [case.kind for case in compared if not unnamed(case.score)] == []
    for case in compared:
        if case.kind in (Feature.LYRIC, Feature.HAIRPIN, Feature.REPEAT, Feature.JUMP, Feature.GRACE, m.Mark.TRILL):
            plant(lambda score: plain(), kept=EVERYTHING - {case.kind})
            assert unnamed(case.score) == [], case.kind


def test_a_silent_fault_is_a_warning_and_fails_a_strict_run(plant):
    plant(drop_lyrics(5))
    assert unnamed() == ["bar 2, beat 2, Melody: lyric missing: f"]
    assert cnconvert.write(duet(), format="json", strict=True)
    with pytest.raises(ConversionError, match=r"lyric missing: f \[verify-lyric\]"):
        cnconvert.write(duet(), format="json", strict=True, verify=True)


@pytest.mark.parametrize(
    ("spoil", "report", "left"),
    [
        (drop_lyrics(5), ("lost-lyric", Place(bar=2, part="Melody"), 1), []),
        (drop_lyrics(5, 9), ("lost-lyric", Place(bar=2, part="Melody"), 2), []),
        (
            drop_lyrics(5, 6),
            ("lost-lyric", Place(bar=2, part="Melody"), 1),
            ["bar 2, beat 3, Melody: lyric missing: g"],
        ),
        (drop_lyrics(5, 6, 9), ("lost-lyric", Place(), 2), ["bar 3, beat 2, Melody: lyric missing: j"]),
        (drop_lyrics(9), ("lost-lyric", Place(bar=2, part="Melody"), 1), ["bar 3, beat 2, Melody: lyric missing: j"]),
        (drop_lyrics(1), ("lost-lyric", Place(bar=2), 5), ["bar 1, beat 2, Melody: lyric missing: b"]),
        (drop_lyrics(5), ("lost-lyric", Place(bar=2, part="Bass"), 1), ["bar 2, beat 2, Melody: lyric missing: f"]),
        (drop_lyrics(5), ("lost-slur", Place(bar=2, part="Melody"), 1), ["bar 2, beat 2, Melody: lyric missing: f"]),
        (drop_lyrics(5), ("lost-melisma", Place(bar=2), 1), ["bar 2, beat 2, Melody: lyric missing: f"]),
    ],
)
def test_a_warning_names_only_its_own_kind_count_bar_and_part(plant, spoil, report, left):
    plant(spoil, report)
    assert unnamed() == left


def test_a_kind_that_is_lost_whole_excuses_no_invention(plant):
    def spoil(score):
        drop_lyrics(*range(12))(score)
        events(score, 1)[2].lyrics += (m.Lyric("new", 2),)

    plant(spoil, kept=EVERYTHING - {Feature.LYRIC})
    assert unnamed() == ["bar 1, beat 3, Bass: lyric added: new (verse 2)"]


def test_rounding_excuses_the_times_of_its_bar_but_no_pitch_and_no_other_bar(plant):
    def spoil(score):
        events(score)[0].length = events(score)[1].length = events(score)[4].length = 6
        events(score)[2].notes[0].pitch = 63

    plant(spoil, ("rounded-rhythm", Place(bar=1, part="Melody"), 1))
    assert unnamed() == [
        "bar 1, beat 3, Melody: note changed: E4 (1 quarter) -> Eb4 (1 quarter)",
        "bar 2, beat 1, Melody: note changed: G4 (1 quarter) -> G4 (1/2 quarter)",
    ]


def test_neither_rounding_nor_an_odd_bar_excuses_a_missing_note(plant):
    def drop_the_last_bar(score):
        del score.movements[0].bars[2], events(score)[8:], events(score, 1)[8:]
        for part in score.movements[0].parts:
            part.directions.pop()

    reports = [(code, Place(bar=3), 1) for code in ("rounded-rhythm", "lost-odd-bar")]
    plant(drop_the_last_bar, *reports)
    assert unnamed() == ["bar 3: bar missing: 1 bar with 8 notes"]
    plant(lambda score: events(score)[9].notes.clear(), *reports)
    assert unnamed() == ["bar 3, beat 2, Melody: note missing: C5 (1 quarter)"]


def test_many_differences_of_a_kind_share_a_counted_line(plant):
    plant(drop_lyrics(*range(12)))
    said = []
    cnconvert.write(duet(), format="json", verify=True, diagnostics=said)
    assert [diagnostic.count for diagnostic in said] == [1, 1, 1, 9]


def test_an_output_that_cannot_be_read_is_reported(plant):
    plant(lambda score: setattr(events(score)[0].notes[0], "tie_start", True))
    [message] = unnamed()
    assert message.startswith("the output cannot be read back")


def test_a_format_that_is_never_read_is_not_passed_as_verified():
    assert unnamed(format="csv") == ["csv cannot be read back as a score, so the output is not verified"]


def test_the_score_is_verified_as_the_options_change_it():
    assert unnamed(transpose=3, parts="2", bars="2-3") == unnamed(format="hnn-bare", parts="1", tonic="F#") == []


def test_midi_that_has_a_wrong_key_is_caught(monkeypatch):
    encode = midi_writer.encode

    def spoiled(performance, *rest):
        performance.parts[0].notes[5].pitch += 1
        return encode(performance, *rest)

    monkeypatch.setattr(midi_writer, "encode", spoiled)
    assert unnamed(format="midi") == ["read back, the output lacks A4", "read back, the output adds Bb4"]


def test_a_note_that_the_performance_forgets_is_caught(monkeypatch):
    notes = PartPlayer.notes
    monkeypatch.setattr(PartPlayer, "notes", lambda self: (note for note in notes(self) if note.pitch != 74))
    assert unnamed(format="midi") == ["read back, the output lacks D5"]


def test_the_command_verifies_one_file_and_a_batch(run, tmp_path, monkeypatch):
    (tmp_path / "in").mkdir()
    (tmp_path / "in" / "whole.toy").write_text("60 64 65 67")
    (tmp_path / "in" / "spoilt.toy").write_text("60 62 64 65")
    monkeypatch.setenv("TOY_LOSES", "62")
    assert run("in/spoilt.toy -t toy --strict").status == 0
    ran = run("in/spoilt.toy -t toy --verify")
    assert (ran.status, "note changed: D4" in ran.err) == (0, True)
    assert run("in -t toy -o out --verify --strict --report report.jsonl -j1").status == 1
    rows = [json.loads(line) for line in (tmp_path / "report.jsonl").read_text().splitlines()]
    codes = {row["input"]: [found["code"] for found in row["diagnostics"]] for row in rows}
    assert codes == {"in/spoilt.toy": ["verify-note"], "in/whole.toy": []}
    assert [path.name for path in (tmp_path / "out").glob("*.toy")] == ["whole.toy"]
