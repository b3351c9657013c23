"""A movement as Verovio needs it: MusicXML without what it would misread, and a list of what to mend afterwards."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import accumulate
from operator import attrgetter

from cnconvert.diagnostics import Log
from cnconvert.model import (
    Bar,
    BarSign,
    ChordKind,
    ChordSymbol,
    ClefChange,
    ClefSign,
    Direction,
    Event,
    Lyric,
    Movement,
    MultiRest,
    Part,
    Shorthand,
    ShorthandKind,
    Tempo,
    Words,
)
from cnconvert.model.pitch import nearest_spelling, spelling_name
from cnconvert.model.walk import bar_index
from cnconvert.notations.fretboards import BASS_TUNING, GUITAR_TUNING
from cnconvert.writers.chord_names import lead_sheet_suffix, with_accidental_signs
from cnconvert.writers.musicxml.document import document
from cnconvert.writers.musicxml.notes import NoteTimes
from cnconvert.writers.musicxml.staves import has_tab
from cnconvert.writers.svg.guitar_signs import guitar_words
from cnconvert.writers.svg.long_bars import with_long_bars_cut
from cnconvert.writers.svg.mends import ALTERNATE, UNDERSCORE, Engravable
from cnconvert.writers.xml_text import legal


def for_verovio(movement: Movement, log: Log, times: NoteTimes | None = None) -> Engravable:
    printed = with_long_bars_cut(replace(movement, parts=movement.parts or [Part()]))
    first_staves = list(accumulate((part.staves + part.tab_twin for part in printed.parts), initial=1))
    parts = list(zip(printed.parts, first_staves, strict=False))
    bars = [replace(bar, tempos=tuple(map(_tempo, bar.tempos))) if bar.tempos else bar for bar in printed.bars]
    return {
        "musicxml": document(replace(printed, bars=bars, parts=list(map(_part, printed.parts))), log, times),
        "bars": [bar_index(movement.bars, bar.start) for bar in printed.bars],
        "rests": _long_rests(printed),
        "repeats": [(bar, first + staff) for part, first in parts for bar, staff in _repeated_bars(part, printed)],
        "endings": [(index, _ending_text(bar)) for index, bar in enumerate(printed.bars) if bar.ending],
        "twins": [first + part.staves for part, first in parts if part.tab_twin],
    }


def _tempo(tempo: Tempo) -> Tempo:
    """Verovio leaves no space between the words and the note."""
    return replace(tempo, text=tempo.text + "\N{NO-BREAK SPACE}") if tempo.text and tempo.beat else tempo


def _ending_text(bar: Bar) -> str:
    text = bar.detail(BarSign.ENDING).text
    return " ".join(f"{number}." for number in bar.ending) if text is None else legal(text) or " "


def _long_rests(movement: Movement) -> list[tuple[int, int]]:
    """The bars of a score can be joined only where every part rests."""
    spans = (
        {(found.onset, found.end) for found in part.directions if isinstance(found, MultiRest)}
        for part in movement.parts
    )
    shared = sorted(set.intersection(*spans))
    return [(bar_index(movement.bars, onset), bar_index(movement.bars, end - 1)) for onset, end in shared]


def _repeated_bars(part: Part, movement: Movement) -> Iterator[tuple[int, int]]:
    """Each bar and staff that shows a repeat sign. A sign for two bars, or one that would hide words, is not used."""
    signs = [found for found in part.directions if _is_bar_repeat(found) and isinstance(found, Shorthand)]
    voices = part.voices if signs else []
    sung = {(bar_index(movement.bars, e.onset), voice.staff) for voice in voices for e in voice.events if e.lyrics}
    for sign in signs:
        for index in range(bar_index(movement.bars, sign.onset), bar_index(movement.bars, sign.end - 1) + 1):
            bar = movement.bars[index]
            is_whole = sign.onset <= bar.start and bar.end <= sign.end
            is_cut = any(
                other.number == bar.number for other in movement.bars[index - 1 : index + 2] if other is not bar
            )
            if sign.size == 1 and is_whole and not is_cut and (index, sign.staff) not in sung:
                yield index, sign.staff


def _is_bar_repeat(direction: Direction) -> bool:
    return isinstance(direction, Shorthand) and direction.kind is ShorthandKind.BAR_REPEAT


def _part(part: Part) -> Part:
    directions = [
        _chord(found) if isinstance(found, ChordSymbol) else found
        for found in part.directions
        if not isinstance(found, MultiRest) and not _is_bar_repeat(found)
    ]
    voices = [replace(voice, events=list(map(_event, voice.events))) for voice in part.voices]
    tablatures = {clef.staff for clef in directions if isinstance(clef, ClefChange) and clef.clef.sign is ClefSign.TAB}
    for voice in (voice for voice in voices if voice.staff in tablatures):
        # Verovio leaves a note with a tremolo out of a tablature.
        directions += [Words(event.onset, voice.staff, "trem.") for event in voice.events if event.tremolo]
        voice.events = [replace(event, tremolo=0, tremolo_to_next=False) for event in voice.events]
    return replace(
        part,
        voices=voices,
        directions=sorted([*_string_advice(part), *directions, *guitar_words(part)], key=attrgetter("onset")),
        # A tuning would make Verovio take a plain staff for tablature.
        instrument=part.instrument if has_tab(part) else replace(part.instrument, tuning=(), capo=0),
    )


def _string_advice(part: Part) -> Iterator[Words]:
    """Frets mean nothing without the tuning and the capo."""
    said = " ".join(found.text.lower() for found in part.directions if isinstance(found, Words))
    tuning, capo = part.instrument.tuning, part.instrument.capo
    advice = []
    if has_tab(part) and tuning not in ((), GUITAR_TUNING, BASS_TUNING) and "tuning" not in said:
        names = (spelling_name(nearest_spelling(pitch, 0)) for pitch in tuning)
        advice.append("Tuning: " + " ".join(names).replace("#", "♯").replace("b", "♭"))
    if capo and "capo" not in said:
        advice.append(f"Capo {capo}")
    if advice:
        yield Words(0, part.staves - 1, ", ".join(advice), below=True)


def _chord(symbol: ChordSymbol) -> ChordSymbol:
    """Verovio prints degrees even where the suffix says them."""
    text = symbol.text
    if text is None and symbol.kind is ChordKind.NONE:
        text = "N.C."
    elif text is None and symbol.numerals:
        return symbol
    suffix = with_accidental_signs(lead_sheet_suffix(symbol) if text is None else text)
    kind = symbol.kind if suffix or symbol.numerals or symbol.kind is ChordKind.NONE else ChordKind.MAJOR
    return replace(symbol, kind=kind, text=suffix + ALTERNATE * symbol.alternate, degrees=(), alternate=False)


def _event(event: Event) -> Event:
    if not any(lyric.label or "_" in lyric.text for lyric in event.lyrics):
        return event
    return replace(event, lyrics=tuple(map(_lyric, event.lyrics)))


def _lyric(lyric: Lyric) -> Lyric:
    text = f"{lyric.label} {lyric.text}" if lyric.label else lyric.text
    return replace(lyric, text=text.replace("_", UNDERSCORE), label="")
