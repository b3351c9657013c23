"""The same music means the same in every format, and draws the same diagnostics."""

import pytest

from cnconvert import Limits
from cnconvert import model as m
from cnconvert.analysis.play_order import play_order
from cnconvert.analysis.ties import sounds
from cnconvert.diagnostics import Log
from cnconvert.model.walk import part_events
from tests.builder.spelling_out import FORMATS
from tests.support import read

LETTERS = dict(zip((60, 62, 64, 65, 67), "CDEFG", strict=True))
LET_RING = "note loose-tie: a tie that leads to no note is read as let ring"
GRACE_TIE = "note grace-tie: a tie to or from a grace note is read as a slur"

# The tune, and then what it has beyond its struck notes.
CASES = {
    "a tie": ("C4~ C4^", {"sounds": "C4"}),
    "a tie to another pitch": ("C4~ D4", {"rings": "C", "said": [LET_RING]}),
    "a tie to a rest": ("C4~ r", {"rings": "C", "said": [LET_RING]}),
    "a tie at the end": ("D4 C4~", {"rings": "C", "said": [LET_RING]}),
    "a tie from a grace note": ("C4g~ C4^ D4", {"slurs": ["CC"], "said": [GRACE_TIE]}),
    "a tie to a grace note": ("C4~ C4g^ D4", {"slurs": ["CC"], "said": [GRACE_TIE]}),
    "a tie with no stop": (
        "C4~ C4",
        {"sounds": "C4", "said": ["note loose-tie: a tie with no stop is taken to the next note"]},
    ),
    "a tie with no start": ("D4 C4^", {"said": ["note loose-tie: a tie that comes from no note is left out"]}),
    "a tie between two pitches": (
        "C4~ D4^",
        {"slurs": ["CD"], "said": ["note loose-tie: a tie between two pitches is read as a slur"]},
    ),
    "a tie over a note": (
        "C4~ D4 | C4^ E4",
        {
            "sounds": "C6 D2 E2",
            "said": ["note tie-gap: the notes of a tie are apart; the first is held until the second"],
        },
    ),
    "a tie back into a repeat": ("|: C4 D4 | E4 C4~ :| F4 F4", {"order": "12123", "half ties": "-C C-"}),
    "a tie from the first ending": ("|: C4 D4 | [1 E4 C4~ :| [2 C4 F4", {"order": "1213", "half ties": "-C C-"}),
    "a tie into the second ending": (
        "|: D4 C4~ | [1 C4^ E4 :| [2 C4^ F4",
        {"order": "1213", "half ties": "-C", "sounds": "D2 C4 E2 C2 F2"},
    ),
    "a slur that never ends": (
        "C4( D4 | E4 F4",
        {"slurs": ["CD"], "said": ["note loose-slur: a slur that never ends is taken to the next note"]},
    ),
    "a slur that never starts": ("C4 D4)", {"said": ["note loose-slur: a slur that never starts is left out"]}),
    "DC al Fine": ('C4 "Fine" C4 | D4 "DC_al_Fine" D4', {"order": "121", "signs": ["DC al Fine"]}),
    "Menuetto D.C.": ('C4 C4 | D4 "Menuetto_D.C." D4', {"order": "1212", "signs": ["Menuetto D.C."]}),
    "D.S. al Coda": (
        'C4 C4 | "𝄋" D4 "To_Coda" D4 | E4 "D.S._al_Coda" E4 | "𝄌" F4 F4',
        {"order": "12324"},
    ),
    "a coda sign on a first note": ('C4 C4 | "𝄌" D4 "D.C." D4 | "𝄌" E4 E4', {"order": "1213", "signs": ["𝄌", "D.C."]}),
    "two coda signs": ('C4 "𝄌" C4 | D4 "D.C." D4 | "𝄌" E4 E4', {"order": "1213", "signs": ["𝄌", "D.C."]}),
    "a Fine with no jump": ('C4 "Fine" C4 | D4 D4', {"words": ["Fine"]}),
    "a D.S. with no segno": ('C4 C4 | D4 "D.S." D4', {"words": ["D.S."]}),
    "a metronome mark": ('"Allegro_(♩._=_80)" C4 C4', {"tempos": ["Allegro 3/2 120.0"]}),
    "a metronome mark in SMuFL": ('"\ueca3_=_ca._50" C4 C4', {"tempos": [" 2 100.0 ca. 50"]}),
    "a dynamic in SMuFL": ('"sempre_\ue521\ue522" C4 "\ue52b" C4', {"dynamics": ["sempre mf", "pp"]}),
    "pedal signs in SMuFL": ('"\ue650" C4 "\ue655" C4 | "col\ue650" D4 D4', {"pedals": [2], "words": ["col Ped."]}),
    "an unknown private character": (
        '"dolce\uf123" C4 C4',
        {"words": ["dolce"], "said": ["warning private-character: a font's private character in a text is left out"]},
    ),
}
# What a format cannot write, or where its own rule differs.
APART = {
    "abc": {"a tie with no stop", "a tie with no start", "a tie between two pitches", "a tie over a note"},
    "musescore": {"a slur that never ends", "a slur that never starts"},
    "musicxml": {"a tie over a note"},
}


def letter(event):
    return LETTERS[event.notes[0].pitch]


def meaning(score, diagnostics):
    (movement,) = score.movements
    (part,) = movement.parts
    quarter, events = movement.resolution, [event for event in part_events(part) if event.notes]
    slur_ends = {slur: event for event in events for slur in event.slurs_closed}
    order = play_order(movement.bars, Limits(), Log())
    held = sorted(sounds(part), key=lambda sound: sound.onset)
    tempos = [tempo for bar in movement.bars for tempo in bar.tempos]
    found = {
        "rings": "".join(letter(event) for event in events if m.Mark.LET_RING in event.marks),
        "slurs": [letter(event) + letter(slur_ends[slur]) for event in events for slur in event.slurs_opened],
        "half ties": " ".join(
            "-" * note.tie_from_jump + letter(event) + "-" * note.tie_to_jump
            for event in events
            for note in event.notes
            if note.tie_from_jump or note.tie_to_jump
        ),
        "signs": [detail.text for bar in movement.bars for detail in bar.details],
        "words": [words.text for words in part.directions if isinstance(words, m.Words)],
        "dynamics": [dynamic.mark for dynamic in part.directions if isinstance(dynamic, m.Dynamic)],
        "pedals": [(pedal.end - pedal.onset) / quarter for pedal in part.directions if isinstance(pedal, m.Pedal)],
        "tempos": [f"{one.text} {one.beat} {one.quarters_per_minute} {one.count or ''}".rstrip() for one in tempos],
        "said": [f"{one.severity.value} {one.code}: {one.message}" for one in diagnostics],
    }
    if any(sound.length != 2 * quarter for sound in held):
        found["sounds"] = " ".join(f"{letter(sound.event)}{sound.length // quarter}" for sound in held)
    if order != list(range(len(movement.bars))):
        found["order"] = "".join(str(index + 1) for index in order)
    return {name: value for name, value in found.items() if value}


@pytest.mark.parametrize(
    ("case", "format"), [(case, format) for case in CASES for format in FORMATS if case not in APART.get(format, ())]
)
def test_every_format_means_the_same(case, format):
    tune, wanted = CASES[case]
    assert meaning(*read(FORMATS[format](tune).encode(), format)) == wanted


def test_the_ends_of_a_musicxml_tie_must_meet():
    found = meaning(*read(FORMATS["musicxml"](CASES["a tie over a note"][0]), "musicxml"))
    assert found == {"rings": "C", "said": [LET_RING, "note loose-tie: a tie that comes from no note is left out"]}


@pytest.mark.parametrize("case", ["a tie", "a tie to another pitch", "DC al Fine", "a metronome mark"])
def test_music21_means_the_same(case):
    import music21

    from cnconvert.music21_bridge import from_music21

    tune, wanted = CASES[case]
    diagnostics = []
    stream = music21.converter.parseData(FORMATS["musicxml"](tune), format="musicxml")
    found = meaning(from_music21(stream, diagnostics=diagnostics), diagnostics)
    assert found | {"signs": None} == wanted | {"signs": None}  # music21 has its own words for a jump
