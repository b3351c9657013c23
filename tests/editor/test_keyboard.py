"""Where a key's word goes, and which word it is."""

import random

import pytest

import cnconvert
from cnconvert.assist.keyboard import Cursor, Entry, NoWord, Playing, entered
from cnconvert.limits import Limits
from cnconvert.notations.counternote.dialects import DIALECTS, V0_9
from cnconvert.notations.counternote.holds import length_of
from tests.support import melody, notes_of

CUE = "# za Xev |2.|\n"
G4 = Entry([67], ".")


def pressed(text, *entries, dialect=V0_9):
    """`‸` is the cursor, and two of them a selection."""
    line, marked = next((number, own) for number, own in enumerate(text.split("\n")) if "‸" in own)
    cursor = Cursor(line, marked.index("‸"), marked.rindex("‸") - marked.count("‸") + 1)
    text = text.replace("‸", "")
    for entry in entries:
        text, cursor = entered(text, cursor, entry, dialect, Limits())
    lines = text.split("\n")
    lines[cursor.line] = lines[cursor.line][: cursor.start] + "‸" + lines[cursor.line][cursor.start :]
    return "\n".join(lines)


@pytest.mark.parametrize(
    ("before", "entry", "after"),
    [
        ("1\n | ‸|", G4, "1\n | la.‸ |"),
        ("1\n | h‸u. |", G4, "1\n | hu. la.‸ |"),
        ("1\n | ‸hu. |", G4, "1\n | la.‸ hu. |"),
        ('1\n | #["a ‸b"]# [ha hu]. |', G4, '1\n | #["a b"]# [ha hu]. la.‸ |'),
        ("1\n | ‸hu‸, hu. |", G4, "1\n | la‸, hu. |"),
        ("1\n | ‸hu,‸ hu. |", G4, "1\n | la.‸ hu. |"),
        ("1\n | hu. %A ‸|", G4, "1\n | hu. la.‸ %A |"),
        ('1\n | hu. |\n " a‸ "', G4, '1\n | hu. la.‸ |\n " a "'),
        ('1\n | hu-‸ |\n " a "\n', G4, '1\n | hu- |\n " a "\n2\n | la.‸ |\n'),
        ("1\n | hu.‸ |", Entry([67], "="), "1\n | hu. la. |\n2\n | aa- |\n3\n | aa.‸ |"),
        ("1\n | hu.‸ |", Entry("hh", "-"), "1\n | hu. hh. |\n2\n | hh.‸ |"),
        ("1\n | hu-‸ |\n2\n | he- |", G4, "1\n | hu- la.‸ |\n2\n | he- |"),
        ("1\n | hu-‸ |\n# da\n2\n | |", G4, "1\n | hu- |\n# da\n2\n | lv.‸ |"),
        ("1\n r| hu- |\n l| va-‸ |\n2\n r| he- |", G4, "1\n r| hu- |\n l| va- |\n2\n r| he- |\n l| la.‸ |"),
        ("1\n r| hu-‸ |\n l| va- |\n2\n l| ve- |", G4, "1\n r| hu- |\n l| va- |\n2\n r| la.‸ |\n l| ve- |"),
        ("‸\n1\n | hu- |\n2\n | he. |", G4, "\n1\n | hu- |\n2\n | he. la.‸ |"),
        ("‸", G4, "1\n  | la.‸ |\n"),
        ("1\n | ‸|", Entry([55, 59, 62], "-"), "1\n | hXaev-‸ |"),
        ("1\n c| ‸|", Entry([62], "-", Playing.CHORD_SYMBOLS), "1\n c| Vev-‸ |"),
        ("1\n c| ‸|", Entry([64, 67, 71], "-", Playing.CHORD_SYMBOLS), "1\n c| Mov-‸ |"),
        ("1\n | ‸|", Entry([42, 36], ".", Playing.DRUMS), "1\n | kk'st.‸ |"),
    ],
)
def test_the_word_goes_where_a_musician_would_write_it(before, entry, after):
    assert pressed(CUE + before, entry) == CUE + after


def test_what_has_no_word_is_refused():
    with pytest.raises(NoWord):
        pressed(CUE + "1\n | ‸|", Entry([0], ".", Playing.DRUMS))


@pytest.mark.parametrize("dialect", DIALECTS, ids=lambda dialect: dialect.version)
def test_what_is_played_is_what_the_text_then_reads_as(dialect):
    chance = random.Random(4)
    text = cnconvert.write(melody([62, 66, 69, 62]), format=dialect.format_name)
    entries = [
        Entry(chance.sample(range(48, 84), chance.choice([1, 1, 3])), chance.choice(["=", "-.", ".", ",", ".,"]))
        for _ in range(20)
    ]
    expected, now = [], 4
    for entry in entries:
        expected += [(now, length_of(entry.holds) / 8, pitch) for pitch in sorted(entry.sound)]
        now += length_of(entry.holds) / 8
    assert notes_of(cnconvert.read(pressed("‸" + text, *entries, dialect=dialect).replace("‸", "")))[4:] == expected
