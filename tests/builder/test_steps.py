"""The builder's rules, on what a reader might hand over. Bars are of four ticks, and a tick is a quarter."""

from fractions import Fraction

import pytest

from cnconvert import ConversionError, Limits
from cnconvert import model as m
from cnconvert.analysis.play_order import play_order
from cnconvert.diagnostics import Log
from cnconvert.harmony.chord_symbols import parse_chord_name
from cnconvert.model.checks import problems
from cnconvert.readers.builder import MovementBuilder, Reporter, Sign, SignKind
from cnconvert.readers.builder.chords import chords_in_text
from cnconvert.transforms.assign_voices import stack


def builder_of(bars=2, quarter=1, **limits):
    builder = MovementBuilder(Reporter("test", Limits(**limits), Log()), quarter)
    builder.bars += [m.Bar(4 * quarter * index, 4 * quarter, index + 1, m.Meter(4, 4)) for index in range(bars)]
    return builder


def finished(builder):
    movement = builder.finish()
    assert list(problems(m.Score([movement]))) == []
    return movement


def codes(builder):
    return [found.code for found in builder.reporter.log.diagnostics]


def note(onset, length, pitch=60, **flags):
    return m.Event(onset, length, [m.Note(pitch, **flags)])


def times(part):
    return [[(event.onset, event.length) for event in voice.events] for voice in part.voices]


def only(part, kind):
    return [direction for direction in part.directions if type(direction) is kind]


def test_what_overlaps_gets_a_voice_and_what_is_long_is_tied_over():
    builder = builder_of()
    part = builder.add_part(m.Part())
    for event in (note(2, 4), note(0, 2), note(1, 1), note(6, 3)):
        part.add_event(event)
    part.add_event(m.Event(0, 4), voice="only rests")
    movement = finished(builder)
    assert times(movement.parts[0]) == [[(0, 2), (2, 2), (4, 2), (6, 3)], [(1, 1)]]
    assert (movement.bars[-1].length, movement.parts[0].voices[0].events[1].notes[0].tie_start) == (5, True)


def test_a_voice_is_free_again_just_as_its_note_ends():
    voices = stack([note(0, 2), note(1, 1), note(2, 1), note(2, 2)], 0, Limits(), Log())
    assert times(m.Part(voices=voices)) == [[(0, 2), (2, 1)], [(1, 1), (2, 2)]]


def test_a_voice_lives_on_the_staff_with_most_of_its_notes():
    builder = builder_of()
    part = builder.add_part(m.Part(staves=2))
    for onset, staff in enumerate((1, 0, 1)):
        part.add_event(note(onset, 1), staff=staff)
    (voice,) = finished(builder).parts[0].voices
    assert (voice.staff, [event.notes[0].staff for event in voice.events]) == (1, [None, 0, None])


@pytest.mark.parametrize(("tick", "wanted"), [(0, [(0, 1, 0)]), (4, [(0, 0, 1)]), (5, [(0, 0, 0), (5, 1, 0)])])
def test_a_grace_note_finds_a_host(tick, wanted):
    builder = builder_of()
    part = builder.add_part(m.Part())
    part.add_event(m.Event(tick, 0, [m.Note(62)], grace=m.GraceStyle()))
    part.add_event(note(0, 4))
    events = finished(builder).parts[0].voices[0].events
    assert [(event.onset, len(event.graces), len(event.after_graces)) for event in events] == wanted


def test_a_tremolo_needs_a_second_chord_and_gives_it_its_strokes():
    builder = builder_of()
    part = builder.add_part(m.Part())
    events = [note(0, 1), note(1, 1), note(2, 1)]
    for event in events[::2]:
        event.tremolo, event.tremolo_to_next = 2, True
    part.add_voice(m.Voice(events))
    finished(builder)
    assert [(event.tremolo, event.tremolo_to_next) for event in events] == [(2, True), (2, False), (2, False)]


@pytest.mark.parametrize(("stop", "repeat_times", "is_held"), [(6, 0, True), (6, 2, False), (9, 0, False)])
def test_a_tie_passes_over_notes_only_into_the_next_bar_that_is_played(stop, repeat_times, is_held):
    builder = builder_of(3)
    builder.bars[0].repeat_times = repeat_times
    part = builder.add_part(m.Part())
    first = note(1, 1, tie_start=True)
    part.add_voice(m.Voice([first, note(stop, 1, tie_stop=True)]))
    hidden = [voice for voice in finished(builder).parts[0].voices if voice.events[0].notes[0].hidden]
    assert (bool(hidden), first.marks) == (is_held, () if is_held else (m.Mark.LET_RING,))


def keyed(*parts):
    """Each part is its written key and the fifths of its transposition."""
    builder = builder_of()
    for written, shift in parts:
        part = builder.add_part(m.Part())
        part.add_key(0, m.Key(written))
        part.add_direction(m.Transposition(0, 0, 7 * shift % 12, shift))
    movement = finished(builder)
    return movement.bars[1].key.fifths, [[key.key.fifths for key in only(part, m.StaffKey)] for part in movement.parts]


def test_horns_with_no_signature_do_not_vote_on_the_key():
    assert keyed((0, -1), (0, -1), (2, 0)) == (2, [[0], [0], []])


def test_transposing_parts_vote_when_they_are_alone():
    assert keyed((3, -2), (4, -3)) == (1, [[], []])


def test_a_key_that_changes_inside_a_bar_reaches_the_next():
    builder = builder_of()
    part = builder.add_part(m.Part())
    part.add_key(0, m.Key(0))
    part.add_key(2, m.Key(3))
    movement = finished(builder)
    assert [bar.key.fifths for bar in movement.bars] == [0, 3]
    assert movement.parts[0].directions == [m.StaffKey(2, 0, m.Key(3)), m.StaffKey(4, 0, None)]


def test_settings_that_change_nothing_are_dropped():
    builder = builder_of()
    part = builder.add_part(m.Part(staves=2))
    clefs = [m.ClefChange(tick, 0, clef) for tick, clef in ((0, m.BASS), (0, m.TREBLE), (2, m.TREBLE), (99, m.BASS))]
    part.part.directions += [
        *clefs,
        *(m.Transposition(0, staff, -2, -2, True) for staff in (0, 1)),
        m.StaffLines(0, 0, 5),
    ]
    wanted = [m.ClefChange(0, 0, m.TREBLE), m.Transposition(0, 0, -2, -2), m.ClefChange(8, 0, m.BASS)]
    assert finished(builder).parts[0].directions == wanted


def test_system_words_are_kept_once_and_may_be_a_tempo():
    builder = builder_of()
    for _ in range(2):
        part = builder.add_part(m.Part())
        builder.add_words(part, m.Words(0, 0, "Chorus", system=True))
        builder.add_words(part, m.Words(1, 0, "poco rit.", system=True))
    movement = finished(builder)
    assert [len(part.directions) for part in movement.parts] == [1, 0]
    assert movement.bars[0].tempos == (m.Tempo(1, text="poco rit."),)


def test_a_stated_speed_outweighs_a_printed_one():
    builder = builder_of()
    builder.add_tempo(4, m.Tempo(0, text="Lento ♩ = 50"))
    builder.add_tempo(4, m.Tempo(0, 66))
    assert finished(builder).bars[1].tempos == (m.Tempo(0, 66, "Lento", Fraction(1), count="50"),)


def test_lines_that_never_end():
    builder = builder_of()
    part = builder.add_part(m.Part())
    part.unclosed_lines += [m.Hairpin(1, 0, 1, True), m.Pedal(0, 0, 0), m.Pedal(2, 0, 2)]
    ends = [(line.onset, line.end) for line in finished(builder).parts[0].directions]
    assert (ends, codes(builder)) == ([(0, 2), (1, 4), (2, 8)], ["loose-line"])


@pytest.mark.parametrize(("grid", "resolution", "onset"), [(None, 480, 479), (4, 4, 4)])
def test_directions_are_exact_unless_they_are_placed_by_eye(grid, resolution, onset):
    builder = builder_of(quarter=480)
    builder.direction_grid = grid
    builder.add_part(m.Part()).add_direction(m.Dynamic(479, 0, "p"))
    movement = finished(builder)
    assert (movement.resolution, movement.parts[0].directions[0].onset) == (resolution, onset)


def test_a_long_rest_is_kept_only_where_the_part_is_silent():
    builder = builder_of(6)
    part = builder.add_part(m.Part())
    part.add_event(note(13, 1))
    part.long_rests = {0: 2, 4: 2, 8: 2, 16: 1}
    assert finished(builder).parts[0].directions == [m.MultiRest(0, 0, 8)]


@pytest.mark.parametrize(
    ("typed", "label", "text"),
    [
        ("1. Rain", "1.", "Rain"),
        ("2.Sun", "2.", "Sun"),
        ("1.-3.‿Oh", "1.-3.", "Oh"),
        ("Chorus: Oh", "Chorus:", "Oh"),
        ("1.", "", "1."),
        ("1.5", "", "1.5"),
        ("said: Come", "", "said: Come"),
        ("a\ue551o", "", "a‿o"),
    ],
)
def test_the_label_of_a_verse(typed, label, text):
    builder = builder_of()
    event = m.Event(0, 1, [m.Note(60)], lyrics=(m.Lyric(typed),))
    builder.add_part(m.Part()).add_event(event)
    finished(builder)
    assert event.lyrics == (m.Lyric(text, label=label),)


@pytest.mark.parametrize(
    ("text", "wanted"),
    [("(Em)", [(4, True)]), ("G(D7)", [(1, False), (2, True)]), ("C7(b9)", [(0, False)]), ("(Alto)", []), ("x(D)", [])],
)
def test_alternate_chords(text, wanted):
    chords = chords_in_text(text, lambda name: parse_chord_name(name, 0, 0))
    assert [(chord.root, chord.alternate) for chord in chords] == wanted


def test_a_segno_on_an_upbeat_is_for_the_next_bar():
    builder = builder_of(3)
    builder.signs += [Sign(SignKind.SEGNO, 3), Sign(SignKind.DAL_SEGNO, 11)]
    assert play_order(finished(builder).bars, Limits(), Log()) == [0, 1, 2, 1, 2]


@pytest.mark.parametrize(
    ("order", "has_routes", "said"),
    [
        ([0, 1, 0, 1, 2], False, []),
        ([0, 1, 0, 1, 2, 0], False, []),
        ([0, 1, 2, 2], False, ["play-order"]),
        ([0, 2, 1, 1, 0, 2, 0], True, ["play-order"]),
    ],
)
def test_a_listed_order_always_holds(order, has_routes, said):
    builder = builder_of(3)
    builder.bars[1].repeat_times = 2
    builder.set_play_order(order)
    bars = finished(builder).bars
    assert (play_order(bars, Limits(), Log()), any(bar.routes for bar in bars), codes(builder)) == (
        order,
        has_routes,
        said,
    )


def test_an_order_that_starts_later_is_written_out():
    builder = builder_of()
    builder.add_part(m.Part()).add_event(note(0, 4))
    builder.set_play_order([1, 0])
    assert (times(finished(builder).parts[0]), codes(builder)) == ([[(4, 4)]], ["unfolded"])


def test_the_product_of_bars_and_voices_is_bounded():
    builder = builder_of(3, voice_bars=5)
    builder.add_part(m.Part(staves=2))
    with pytest.raises(ConversionError, match="--limit voice-bars"):
        builder.finish()


def test_an_order_that_takes_no_repeat_leaves_the_signs():
    builder = builder_of()
    builder.bars[0].repeat_times = 2
    builder.set_play_order([0, 1])
    assert (finished(builder).bars[0].repeat_times, codes(builder)) == (2, ["play-order"])


def test_words_that_only_mention_a_jump_are_none_beside_a_stated_one():
    builder = builder_of()
    builder.add_words(builder.add_part(m.Part()), m.Words(0, 0, "Softly on the D.C."))
    builder.signs.append(Sign(SignKind.DA_CAPO, 7, is_stated=True))
    movement = finished(builder)
    assert ([bool(bar.jump) for bar in movement.bars], len(movement.parts[0].directions)) == ([False, True], 1)


def test_a_tie_does_not_pass_over_notes_into_an_ending():
    builder = builder_of()
    builder.bars[1].ending = (1,)
    builder.add_part(m.Part()).add_voice(m.Voice([note(1, 1, tie_start=True), note(5, 1, tie_stop=True)]))
    assert len(finished(builder).parts[0].voices) == 1


def test_one_name_for_voices_that_sound_together_on_two_staves():
    builder = builder_of()
    part = builder.add_part(m.Part(staves=2))
    for staff in (0, 1):
        part.add_event(note(0, 4), staff=staff)
    assert [voice.staff for voice in finished(builder).parts[0].voices] == [0, 1]


def test_many_voices_are_merged_only_if_they_share_no_bar():
    builder = builder_of()
    part = builder.add_part(m.Part())
    for name, onset in enumerate((0, 1, 2, 4, 5)):
        part.add_event(note(onset, 1), voice=str(name))
    assert times(finished(builder).parts[0]) == [[(0, 1), (4, 1)], [(1, 1), (5, 1)], [(2, 1)]]


def test_a_sounding_key_that_differs_is_kept_as_it_is_written():
    builder = builder_of()
    builder.add_part(m.Part()).add_key(0, m.Key(0))
    clarinet = builder.add_part(m.Part())
    clarinet.keys_are_sounding = True
    clarinet.add_key(0, m.Key(1))
    clarinet.add_direction(m.Transposition(0, 0, -2, -2))
    assert only(finished(builder).parts[1], m.StaffKey) == [m.StaffKey(0, 0, m.Key(3))]


def test_a_grace_note_that_is_tied_and_slurred_has_one_slur():
    builder = builder_of()
    part = builder.add_part(m.Part())
    host, grace = note(0, 4), m.Event(0, 0, [m.Note(60, tie_start=True)], grace=m.GraceStyle())
    host.graces = (grace,)
    part.add_event(host)
    part.add_slur(grace, host)
    finished(builder)
    assert grace.slurs_opened == host.slurs_closed == (1,)


def test_a_repeat_sign_repeats_notes_and_no_words():
    builder = builder_of()
    part = builder.add_part(m.Part())
    part.add_event(m.Event(1, 2, [m.Note(60)], lyrics=(m.Lyric("la"),)))
    part.add_direction(m.Shorthand(4, 0, 8, m.ShorthandKind.BAR_REPEAT))
    events = finished(builder).parts[0].voices[0].events
    assert [(event.onset, len(event.lyrics)) for event in events] == [(1, 1), (5, 0)]
