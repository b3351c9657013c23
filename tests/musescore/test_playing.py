"""How MuseScore's files sound. Values for version 3 are those of its MIDI export, but where a test says otherwise."""

import io

import mido
import pytest

import cnconvert
from cnconvert import model as m
from tests.musescore.documents import STAFF, bar, chord, file, jump, marker, spanner
from tests.support import notes_of, read

SCALE = (60, 62, 64, 65, 67, 69, 71, 72)
TWO_PARTS = f'{STAFF}</Part><Part><Staff id="2"/>'
BREAK = "<LayoutBreak><subtype>section</subtype></LayoutBreak>"
FINE, SEGNO = marker("fine", "Fine"), marker("segno", "<sym>segno</sym>")
TO_CODA, CODA = marker("coda", "To Coda"), marker("codab", "<sym>coda</sym>")
ONE_BAR, OFF = "<measures>1</measures>", "<play>0</play>"
TIE_END = '<Spanner type="Tie"><prev><location/></prev></Spanner>'


def jump_sign(text, to, until="end", then=""):
    return jump(to, until, then, f"<text>{text}</text>")


DC, DC_FINE = jump_sign("D.C.", "start"), jump_sign("D.C. al Fine", "start", "fine")
DS, DS_CODA = jump_sign("D.S.", "segno"), jump_sign("D.S. al Coda", "segno", "coda", "codab")


def strikes(source):
    """(seconds, key, velocity) of each note that is played."""
    time, found = 0, []
    score = source if isinstance(source, m.Score) else read(source)[0]
    for message in mido.MidiFile(file=io.BytesIO(cnconvert.write(score, format="midi"))):
        time += message.time
        if message.type == "note_on" and message.velocity:
            found.append((round(time, 2), message.note, message.velocity))
    return found


def keys(source):
    return [key for _, key, _ in strikes(source)]


def form(*signs):
    return file("".join(bar(chord(pitch), own=own) for pitch, own in zip(SCALE, signs, strict=False)), version="3.01")


@pytest.mark.parametrize(
    ("signs", "played"),
    [
        ((FINE, BREAK + DC_FINE, FINE, DC_FINE), "121343"),
        ((FINE, DC_FINE, BREAK, ""), "1214"),
        ((SEGNO, TO_CODA, DS, DS_CODA, CODA), "1231234125"),
        ((SEGNO + FINE, TO_CODA, DS, DS_CODA, CODA + DC_FINE), "12312341251"),
        ((FINE, DC, DC_FINE), "121231"),
        ((FINE, SEGNO + TO_CODA, DS_CODA, CODA + DC_FINE + BREAK, FINE, DC_FINE), "123241565"),
        ((SEGNO, BREAK, "", DS), "12341234"),
        ((TO_CODA, jump_sign("D.C. al Coda", "start", "coda", "codab") + BREAK, CODA), "1213"),
    ],
)
@pytest.mark.parametrize("format", ["json", "musicxml", "counternote"])
def test_play_order(signs, played, format):
    again = read(cnconvert.write(read(form(*signs))[0], format=format).encode(), format)[0]
    assert keys(again) == [SCALE[int(number) - 1] for number in played]


def test_a_section_break_on_a_frame():
    music = bar(chord(60)) + f"<VBox>{BREAK}</VBox>" + bar(chord(62)) + bar(chord(64), own="<endRepeat>2</endRepeat>")
    assert keys(file(music)) == [60, 62, 64, 62, 64]
    assert [own.number for own in read(file(music))[0].movements[0].bars] == [1, 1, 2]


def test_a_fine_that_no_jump_names_is_followed_as_a_player_would():
    score, (said,) = read(form("", FINE, DC))
    assert keys(score) == [60, 62, 64, 60, 62] and "MuseScore plays past it" in said.message


def test_a_repeat_with_no_opening_sign_is_played_as_a_player_would():
    score, (said,) = read(form("<endRepeat>2</endRepeat>", "<endRepeat>2</endRepeat>"))
    assert keys(score) == [60, 60, 62, 62] and "MuseScore goes further back" in said.message


def ottava(bars=1, kind="8va", more=""):
    return spanner("Ottava", f"<subtype>{kind}</subtype>{more}", f"<measures>{bars}</measures>")


def tied(way=ONE_BAR, value="whole"):
    return chord(60, value, on_note=spanner("Tie", "", way))


def capo(place):
    return f'<StaffText><capo fretId="{place}"/></StaffText>'


@pytest.mark.parametrize(
    ("bars", "notes"),
    [
        ([ottava() + ottava() + chord(60), chord(60)], [(0, 4, 72), (4, 4, 60)]),
        ([ottava(2) + chord(60), ottava(1, "8vb") + chord(60)], [(0, 4, 72), (4, 4, 48)]),
        ([ottava(more=OFF) + chord(60)], [(0, 4, 60)]),
        ([ottava() + tied(), chord(60, on_note=TIE_END)], [(0, 8, 72)]),
        ([tied(), ottava() + chord(60, on_note=TIE_END)], [(0, 8, 60)]),
        ([capo(3) + chord(60), capo(0) + chord(60), capo(1) + chord(60)], [(0, 4, 62), (4, 4, 62), (8, 4, 60)]),
        (["<Capo><fretPosition>3</fretPosition></Capo>" + chord(60)], [(0, 4, 63)]),
        (["<Capo><active>0</active><fretPosition>3</fretPosition></Capo>" + chord(60)], [(0, 4, 60)]),
    ],
)
def test_octave_lines_and_capos(bars, notes):
    assert notes_of(read(file("".join(map(bar, bars))))[0]) == notes


def test_a_capo_leaves_the_page_as_it_was():
    score, said = read(file(bar(capo(3), "<Harmony><root>14</root></Harmony>", chord(60))))
    text = cnconvert.write(score, format="musicxml")
    assert not said and score.movements[0].bars[0].key == m.Key(2)
    assert all(part in text for part in ("<step>C</step>", "<root-step>C</root-step>", "<fifths>0</fifths>"))


def test_a_tie_holds_over_a_note_but_not_over_a_bar_of_a_single_line():
    start, stop = tied("<fractions>1/2</fractions>", "quarter"), chord(60, "half", on_note=TIE_END)
    assert keys(file(bar(start, chord(64, "quarter"), stop))) == [60, 64]
    assert keys(file(bar(start, chord(64, "quarter") * 3) + bar(chord(65, "half"), stop))) == [60, 64, 64, 64, 65, 60]


def test_a_tie_into_a_second_ending():
    first, second = (spanner("Volta", f"<endings>{number}</endings>", ONE_BAR) for number in (1, 2))
    music = bar(tied("<measures>2</measures>")) + bar(first, chord(62), own="<endRepeat>2</endRepeat>")
    assert keys(file(music + bar(second, chord(60, on_note=TIE_END)))) == [60, 62, 60]


def test_partial_ties_join_only_over_the_repeat():
    def half_tied(way):
        return chord(60, on_note=f"<PartialTie><partialSpannerDirection>{way}</partialSpannerDirection></PartialTie>")

    music = bar(half_tied("incoming")) + bar(half_tied("outgoing"), own="<endRepeat>2</endRepeat>") + bar(chord(60))
    score, said = read(file(music, version="4.50"))
    assert not said and [time for time, _, _ in strikes(score)] == [0, 2, 6, 8]


@pytest.mark.parametrize(
    "music",
    [
        "<Dynamic><subtype>ppp</subtype>{}</Dynamic>" + chord(60),
        "<Tempo><tempo>1</tempo><text>Largo <sym>metNoteQuarterUp</sym> = 60</text>{}</Tempo>" + chord(60),
        "<Fermata><subtype>fermataAbove</subtype>{}</Fermata>" + chord(60),
        spanner("Trill", "{}", ONE_BAR) + chord(60),
        spanner("HairPin", "<subtype>0</subtype>{}", ONE_BAR) + chord(60),
        spanner("GradualTempoChange", "<beginText>rit.</beginText>{}", ONE_BAR) + chord(60),
        chord(60, inside="<Articulation><subtype>ornamentTrill</subtype>{}</Articulation>"),
        chord(60, inside="<Tremolo><subtype>r8</subtype>{}</Tremolo>"),
    ],
)
def test_what_has_its_playing_turned_off_is_not_played(music):
    plain, played, silent = (
        strikes(file(bar(first) + bar(chord(62)))) for first in (chord(60), music.format(""), music.format(OFF))
    )
    assert played != silent == plain


def test_a_hidden_trill_line_and_a_hidden_dynamic_are_played():
    hidden = "<visible>0</visible>"
    music = bar(f"<Dynamic><subtype>ff</subtype>{hidden}</Dynamic>", spanner("Trill", hidden, ONE_BAR), chord(60))
    played, text = strikes(file(music)), cnconvert.write(read(file(music))[0], format="musicxml")
    assert len(played) > 4 and played[0][2] == 112 and "<ff/>" not in text


def test_a_muted_voice_is_printed_and_not_played():
    music = f"<Measure><voice>{chord(60)}</voice><voice>{chord(48)}</voice></Measure>"
    data = file(music, part="<Staff><playbackVoice2>0</playbackVoice2></Staff>")
    assert keys(data) == [60] and len(read(data)[0].movements[0].parts[0].voices) == 2


@pytest.mark.parametrize(
    ("inside", "seconds"),
    [
        ("<subtype>fermataAbove</subtype><timeStretch>3</timeStretch>", 6),
        ("<subtype>fermataVeryLongAbove</subtype>", 8),
    ],
)
def test_a_fermatas_stretch(inside, seconds):
    assert strikes(file(bar(f"<Fermata>{inside}</Fermata>", chord(60)) + bar(chord(62))))[1][0] == seconds


def test_a_dynamic_for_the_system():
    dynamic = "<Dynamic><subtype>pp</subtype><dynType>2</dynType></Dynamic>"
    upper, lower = strikes(file(bar(dynamic, chord(60)), bar(chord(48)), part=TWO_PARTS, version="3.01"))
    assert upper[2] == lower[2] < 40


@pytest.mark.parametrize(
    ("tag", "before", "upper", "lower"),
    [
        ("StaffText", 0, [0.33, 0.83], [0.25, 0.75]),
        ("SystemText", 0, [0.33, 0.83], [0.33, 0.83]),
        ("SystemText", 2, [0.25, 0.83], [0.25, 0.83]),
    ],
)
def test_swing_is_for_its_staff_or_system_from_where_it_stands(tag, before, upper, lower):
    swing = f'<{tag}><swing unit="eighth" ratio="66"/></{tag}>'
    top = bar(chord(60, "eighth") * before, swing, chord(60, "eighth") * (4 - before))
    played = strikes(file(top, bar(chord(48, "eighth") * 4), part=TWO_PARTS))
    assert [[time for time, key, _ in played if key == own][1::2] for own in (60, 48)] == [upper, lower]


@pytest.mark.parametrize(
    ("kind", "target"), [("morendo", 60), ("sostenuto", 114), ("precipitando", 138), ("stringendo", 180)]
)
def test_gradual_changes_and_the_way_back(kind, target):
    change = spanner("GradualTempoChange", f"<tempoChangeType>{kind}</tempoChangeType>", ONE_BAR)
    back = "<Tempo><tempo>1</tempo><type>aTempo</type><text>a tempo</text></Tempo>"
    first, second = read(file(bar(change, chord(60)) + bar(back, chord(60))))[0].movements[0].bars
    assert (first.tempos[0].ramp.target, second.tempos) == (target, (m.Tempo(0, 120, "a tempo"),))


@pytest.mark.parametrize(
    ("name", "interval", "other"),
    [
        ("Trill", "<intervalAbove>third,minor</intervalAbove>", 63),
        ("Mordent", "<intervalBelow>second,major</intervalBelow>", 58),
    ],
)
def test_an_ornaments_interval(name, interval, other):
    ornament = f"<Ornament>{interval}<subtype>ornament{name}</subtype></Ornament>"
    assert set(keys(file(bar(chord(60, inside=ornament))))) == {60, other}
