"""Random scores for property tests."""

from hypothesis import strategies as st

from cnconvert.model import Bar, Event, Meter, Movement, Note, Part, Score, Voice

RESOLUTION = 2**5 * 3**2 * 5 * 7
METERS = [Meter(4, 4), Meter(3, 4), Meter(2, 4), Meter(2, 2), Meter(6, 8), Meter(5, 8), Meter(9, 8), Meter(3, 16)]


def _lengths(draw, length, divisors, depth):
    """Cuts a length into equal slots, joins some of them and cuts others again."""
    usable = [divisor for divisor in divisors if length % divisor == 0 and length // divisor >= RESOLUTION // 32]
    if not depth or not usable or draw(st.integers(0, 2)) == 0:
        return [length]
    slots = draw(st.sampled_from(usable))
    lengths, left = [], slots
    while left:
        taken = min(left, draw(st.sampled_from([1, 1, 1, 2, 3])))
        lengths += _lengths(draw, length // slots * taken, divisors, depth - 1)
        left -= taken
    return lengths


def _voice(draw, bars, divisors, depth, chord_size):
    events = []
    for bar in bars:
        unit = 4 * RESOLUTION // bar.meter.unit
        tick = bar.start
        while tick < bar.end:
            span = min(bar.end - tick, unit * draw(st.integers(1, 4)))
            for length in _lengths(draw, span, divisors, depth):
                held = [note for note in (events[-1].notes if events else []) if draw(st.integers(0, 4)) == 0]
                for note in held:
                    note.tie_start = True
                struck = draw(st.sets(st.integers(36, 90), max_size=chord_size - len(held)))
                notes = [Note(note.pitch, tie_stop=True) for note in held]
                notes += [Note(pitch) for pitch in struck - {note.pitch for note in held}]
                events.append(Event(tick, length, sorted(notes, key=lambda note: note.pitch)))
                tick += length
    return Voice(events)


@st.composite
def scores(draw, divisors=(2, 2, 3, 4, 5, 7), depth=2, chord_size=3, meters=tuple(METERS)):
    """One movement with meter changes, perhaps a pickup, nested tuplets, chords, rests and partial ties."""
    meter = draw(st.sampled_from(meters))
    bars = [Bar(0, 4 * RESOLUTION // meter.unit, 0, meter)] if draw(st.booleans()) else []
    for number in range(1, draw(st.integers(1, 4)) + 1):
        if number > 1 and draw(st.integers(0, 3)) == 0:
            meter = draw(st.sampled_from(meters))
        bars.append(Bar(bars[-1].end if bars else 0, meter.ticks(RESOLUTION), number, meter))
    parts = [
        Part(name, [_voice(draw, bars, divisors, depth, chord_size) for _ in range(draw(st.integers(1, 2)))])
        for name in ("Flute", "Harp")[: draw(st.integers(1, 2))]
    ]
    return Score([Movement(RESOLUTION, bars, parts)])
