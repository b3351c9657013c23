import pytest

from cnconvert.notations.general_midi import DRUMS, PROGRAM_NAMES, drum_at, program_for_name


@pytest.mark.parametrize(
    ("name", "program"),
    [("Violins II", 40), ("Bass Clarinet in B♭", 71), ("Bass", 52), ("gm_acoustic_bass", 32), ("Part 1", None)],
)
def test_programs_by_name(name, program):
    assert program_for_name(name) == program


def test_the_tables_read_both_ways():
    assert [program_for_name(name) for name in PROGRAM_NAMES] == list(range(128))
    assert [drum_at(*drum[1:]) for drum in DRUMS.values()] == [38 if key == 40 else key for key in range(35, 82)]
