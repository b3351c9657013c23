"""Small seeded scores with repeats, jumps, voices, lines and odd names, which real files seldom have all at once."""

from random import Random

from cnconvert import model
from cnconvert.model import Bar, Event, Jump, Lyric, Mark, Meter, Movement, Note, Part, Score, Syllabic, Voice

QUARTER = 12
METERS = (Meter(4, 4), Meter(3, 4), Meter(2, 4), Meter(6, 8))
ODD_NAMES = (
    *("Flute", "Flute", "SOP", "Violin 1", "Violin 2", "R", "L", "Chords", "Drum Major", "K:G", "1", "Voice"),
    *('The "Low" One', "Horn in F#", "A & B <solo>", "100% | a\\b", "Ténor 合唱", "*>A", "{x} [y]", "! % ; #"),
)
ODD_WORDS = ("la", "A", "don't", "a_b", "x*y", "50%", "<b>", "ñu", "歌", "(oh)", '"so"', "a|b", "1", "~", "v.", "\\")
TEXTS = ("dolce", "a 2", "Solo: <all>", '"as before"', "100% sure", "C", "très lent", "[sic]", "a|b", "x; y")
MARKS = (Mark.STACCATO, Mark.ACCENT, Mark.TENUTO, Mark.FERMATA, Mark.TRILL)


def generated_score(seed: int) -> Score:
    random = Random(seed)
    bars = _bars(random)
    _add_form(bars, random)
    parts = [_part(bars, random) for _ in range(random.randint(1, 3))]
    metadata = model.Metadata(title=random.choice(ODD_NAMES), composer=random.choice(("", *TEXTS)))
    return Score([Movement(QUARTER, bars, parts)], metadata)


def _bars(random: Random) -> list[Bar]:
    meter, key = random.choice(METERS), model.Key(random.randint(-4, 4))
    bars = [Bar(0, QUARTER, 0, meter, key)] if random.random() < 0.3 else []
    for number in range(1, random.randint(6, 9)):
        if number > 1 and random.random() < 0.1:
            meter, key = random.choice(METERS), model.Key(random.randint(-4, 4))
        bars.append(Bar(bars[-1].end if bars else 0, meter.ticks(QUARTER), number, meter, key))
    if random.random() < 0.5:
        bars[0].tempos = (model.Tempo(0, random.choice((60, 96, 132)), random.choice(("", "Allegro", *TEXTS))),)
    if random.random() < 0.3:
        random.choice(bars).section = random.choice(("A", "Verse 2", *TEXTS))
    return bars


def _add_form(bars: list[Bar], random: Random) -> None:
    """A repeat, perhaps with endings, and a jump, each anywhere: they may overlap in any way."""
    if random.random() < 0.7:
        first, last = sorted(random.sample(range(len(bars) - 1), 2))
        bars[first].repeat_start, bars[last].repeat_times = first > 0, 2
        if random.random() < 0.5:
            bars[last].ending, bars[last + 1].ending = (1,), (2,)
        else:
            bars[last].repeat_times = random.choice((2, 2, 3))
    if random.random() < 0.6:
        segno, way_out, jump = sorted(random.sample(range(len(bars)), 3))
        bars[jump].jump = random.choice(list(Jump))
        bars[segno].segno = bars[jump].jump is Jump.DAL_SEGNO
        if jump + 1 < len(bars) and random.random() < 0.6:
            bars[way_out].to_coda = bars[jump + 1].coda = True
        else:
            bars[way_out].fine = random.random() < 0.7


def _part(bars: list[Bar], random: Random) -> Part:
    staves = random.choice((1, 1, 2))
    part = Part(random.choice(ODD_NAMES), staves=staves)
    for staff in range(staves):
        for place in range(random.randint(1, 2)):
            part.voices.append(Voice(_events(bars, 72 - 20 * staff - 9 * place, random), staff))
    struck = [[event for event in voice.events if event.notes and not event.notes[0].tie_stop] for voice in part.voices]
    if random.random() < 0.5:
        _add_words(random.choice(struck), random)
    for number, (voice, events) in enumerate(zip(part.voices, struck, strict=True), 1):
        if len(events) > 1:
            first, last = (events[index] for index in sorted(random.sample(range(len(events)), 2)))
            if random.random() < 0.5:
                first.slurs_opened, last.slurs_closed = (number,), (number,)
            if number == 1:
                part.directions += _directions(first.onset, last.end, voice.staff, random)
    return part


def _events(bars: list[Bar], middle: int, random: Random) -> list[Event]:
    events: list[Event] = []
    for bar in bars:
        tick = bar.start
        while tick < bar.end:
            has_room = bar.end - tick >= QUARTER and (tick - bar.start) % QUARTER == 0
            is_triplet = has_room and random.random() < 0.1
            for length in (4, 4, 4) if is_triplet else (min(bar.end - tick, random.choice((6, 12, 12, 18, 24))),):
                events.append(_event(tick, length, middle, events[-1] if events else None, random))
                tick += length
    return events


def _event(onset: int, length: int, middle: int, before: Event | None, random: Random) -> Event:
    if before and before.notes and random.random() < 0.12:
        for note in before.notes:
            note.tie_start = True
        return Event(onset, length, [Note(note.pitch, tie_stop=True) for note in before.notes])
    pitches = sorted(random.sample(range(middle - 4, middle + 5), random.choice((0, 1, 1, 1, 1, 2))))
    marks = (random.choice(MARKS),) if pitches and random.random() < 0.1 else ()
    return Event(onset, length, [Note(pitch) for pitch in pitches], marks)


def _add_words(events: list[Event], random: Random) -> None:
    for verse in range(1, random.randint(2, 3)):
        starts_word = True
        for event in events:
            ends_word = event is events[-1] or random.random() < 0.7
            syllabic = Syllabic.of(starts_word=starts_word, ends_word=ends_word)
            event.lyrics += (Lyric(random.choice(ODD_WORDS), verse, syllabic),)
            starts_word = ends_word


def _directions(onset: int, end: int, staff: int, random: Random) -> list[model.Direction]:
    choices = [
        model.Dynamic(onset, staff, random.choice(("p", "mf", "ff"))),
        model.Words(onset, staff, random.choice(TEXTS)),
        model.Hairpin(onset, staff, end, louder=random.random() < 0.5),
        model.Pedal(onset, staff, end),
        model.OctaveLine(onset, staff, end, 1),
        model.ChordSymbol(onset, staff, random.randint(-3, 3), model.ChordKind.MINOR_SEVENTH),
    ]
    return random.sample(choices, 2)
