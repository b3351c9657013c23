"""What joins two places: slurs, hairpins, pedals, endings and other lines."""

import re
from bisect import bisect_left
from collections.abc import Iterator
from operator import attrgetter

from cnconvert.model import (
    BarSign,
    DrawnLine,
    Event,
    Hairpin,
    Hook,
    Mark,
    OctaveLine,
    Pedal,
    PedalKind,
    PedalStyle,
    SignDetail,
    Stroke,
    Words,
)
from cnconvert.model.walk import bar_index
from cnconvert.notations.smufl import with_plain_signs
from cnconvert.readers.builder import add_mark
from cnconvert.readers.musescore.directions import is_below, is_for_system, scope_of
from cnconvert.readers.musescore.reading import VOICES_ON_A_STAFF, Reading, Spanner, Spot, Staff
from cnconvert.readers.musescore.signs import add_marks, read_neighbours
from cnconvert.readers.musescore.tables import OCTAVE_LINES
from cnconvert.readers.musescore.tags import READ
from cnconvert.readers.musescore.tempos import add_tempo_change
from cnconvert.readers.musescore.values import Element, is_hidden, is_off, is_on, number, whole, word

LINES = ("Slur", "HairPin", "Pedal", "Ottava", "Trill", "Volta", "TextLine")  # what version 2 has in a bar
_PLAIN = ("TextLine", "Volta")  # solid and above the staff. An ending is only a line if its playing is turned off
_SLURS = ("Slur", "HammerOnPullOff")
_ON_EACH_NOTE = {"Trill": Mark.TRILL_LINE, "Vibrato": Mark.VIBRATO, "LetRing": Mark.LET_RING}
_USUAL_WORDS = {"PalmMute": "P.M.", "Rasgueado": "rasg.", "HarmonicMark": "harm.", "PickScrape": "P.S."}
_STROKES = {"2": Stroke.DASHED, "3": Stroke.DOTTED, "4": Stroke.DASHED, "5": Stroke.DASHED, "6": Stroke.DASHED}
_STROKES |= {"dashed": Stroke.DASHED, "dotted": Stroke.DOTTED}
_PEDAL_SIGN = re.compile(r"[(\[]?(?:ped|p|sost|s|sost\. ped|\*)\.?[)\]]?", re.IGNORECASE)
_MOST_PASSES = 1_000
_onset = attrgetter("onset")


def note_spanner(reading: Reading, element: Element, spot: Spot) -> None:
    """From version 3 on, the start says how far off the end is. In version 2, an `id` pairs them."""
    if element.tag == "Spanner":
        body, way = element.find("*"), element.find("next/location")
        if body is not None and body.tag in READ["Spanner"] and body.tag not in ("next", "prev"):
            end = None if way is None else _moved(reading, spot, way)
            reading.spanners[len(reading.spanners)] = Spanner(body, spot, end)
        return
    spanner = reading.spanners.setdefault(element.get("id") or element.get("number"), Spanner())
    if element.tag == "endSpanner" or element.get("type") == "stop":
        spanner.end = spot
    elif element.get("type") == "start":
        spanner.start, spanner.element = spot, element if spanner.element is None else spanner.element
    else:
        spanner.element = element
        spanner.start = spanner.start if element.tag == "Slur" else spot


def _moved(reading: Reading, spot: Spot, way: Element) -> Spot:
    bars = reading.bars
    index = max(0, spot.bar + whole(way, "measures"))
    start = bars[index].start if index < len(bars) else bars[-1].end
    tick = start + spot.tick - bars[spot.bar].start + (reading.ticks(way.findtext("fractions")) or 0)
    grace = None if way.find("grace") is None else whole(way, "grace")
    return Spot(spot.staff + whole(way, "staves"), spot.voice + whole(way, "voices"), index, tick, grace)


def settle_spanners(reading: Reading) -> None:
    for staff in reading.staves.values():
        for events in staff.voices.values():
            events.sort(key=_onset)
    for spanner in reading.spanners.values():
        element, start, end = spanner.element, spanner.start, spanner.end
        if element is None or start is None:
            continue
        staff = reading.staves[start.staff]
        reading.bar, reading.part_name = start.bar, staff.part.name
        if end is None or end.tick < start.tick:
            reading.damaged("a slur or line has no end after its start, and is left out", element)
        elif element.tag in _SLURS:
            _add_slur(reading, element, start, end)
        else:
            _add_line(reading, staff, element, start, min(end.tick, reading.movement.end))
    _spread_rolls(reading)


def _add_slur(reading: Reading, element: Element, start: Spot, end: Spot) -> None:
    first, last = _event_at(reading, start), _event_at(reading, end)
    other = reading.staves.get(end.staff)
    if is_hidden(element):
        reading.skip_hidden(element)
    elif not first or not last or not other or other.part is not reading.staves[start.staff].part:
        reading.skip("slurs that end in another part, or on no note", element)
    elif first is last:
        reading.note("musescore-slur", "a slur that starts and ends on one note is left out", element)
    else:
        other.builder.add_slur(first, last)
        if whole(element, "lineType"):
            add_mark(first, Mark.DASHED_SLUR)


def _event_at(reading: Reading, spot: Spot) -> Event | None:
    """A hidden rest is in no voice, and so can hold nothing."""
    places = [(spot.voice, spot.grace), *((voice, None) for voice in (spot.voice, *range(VOICES_ON_A_STAFF)))]
    found = (reading.events.get((spot.staff, voice, spot.tick, grace)) for voice, grace in places)
    return next(filter(None, found), None)


def _add_line(reading: Reading, staff: Staff, element: Element, start: Spot, end: int) -> None:
    tag, onset = element.tag, min(start.tick, end)
    if tag == "Pedal":
        _add_pedal(reading, staff, element, onset, end)
    elif tag == "Ottava":
        octaves = OCTAVE_LINES.get(word(element), 1)
        staff.octave_lines.append(OctaveLine(onset, staff.place, end, octaves, is_off(element, "play")))
    elif tag == "Volta" and not is_off(element, "play"):
        _add_ending(reading, element, onset, end)
    elif tag == "GradualTempoChange":
        add_tempo_change(reading, element, onset, end, _text(reading, element, "beginText") or "")
    elif tag in _ON_EACH_NOTE:
        _mark_each_note(reading, element, _between(staff.voices.get(start.voice, []), onset, max(end, onset + 1)))
    elif is_hidden(element):
        reading.skip_hidden(element)
    elif tag == "HairPin" and whole(element, "subtype") < 2 and not is_on(element, "useTextLine"):
        louder, niente = whole(element, "subtype") == 0, is_on(element, "hairpinCircledTip")
        scope = scope_of(reading, element)
        staff.say(Hairpin(onset, staff.place, end, louder, niente, scope, is_off(element, "play")))
        _add_end_words(reading, staff, element, onset, end)
    elif tag in ("HairPin", "WhammyBar", *_PLAIN, *_USUAL_WORDS):
        _add_words_and_line(reading, staff, element, onset, end)
    else:
        reading.skip("ties and glissandos that stand on no note", element)


def _mark_each_note(reading: Reading, element: Element, events: list[Event]) -> None:
    reading.spend("expansion", len(events))
    chords = [event for event in events if event.notes]
    if chords and element.tag == "Trill" and word(element) != "prallprall":
        add_marks(chords[0], element, Mark.TRILL)
        if (ornament := element.find("Ornament")) is not None:
            read_neighbours(reading, chords[0], ornament)
    for chord in chords:
        add_marks(chord, element, _ON_EACH_NOTE[element.tag])


def _between(events: list[Event], start: int, end: int) -> list[Event]:
    return events[bisect_left(events, start, key=_onset) : bisect_left(events, end, key=_onset)]


def _text(reading: Reading, element: Element, tag: str) -> str | None:
    """None where the line has its style's own. Version 2 nests the text."""
    found = element.find(f"{tag}/text")
    found = element.find(tag) if found is None else found
    return None if found is None else reading.text(found)


def _add_pedal(reading: Reading, staff: Staff, element: Element, onset: int, end: int) -> None:
    opening, closing = _text(reading, element, "beginText"), _text(reading, element, "endText")
    if is_hidden(element):
        style: PedalStyle | None = PedalStyle.HIDDEN
    elif is_off(element, "lineVisible"):
        style = PedalStyle.SIGNS if closing else PedalStyle.SIGN
    else:
        style = None if opening else PedalStyle.LINE
    kind = PedalKind.SOSTENUTO if (opening or "").lower().startswith("sost") else PedalKind.SUSTAIN
    staff.say(Pedal(onset, staff.place, end, kind, style, is_off(element, "play")))
    for tick, text in ((onset, opening), (end, closing)):
        if text and not is_hidden(element) and not _PEDAL_SIGN.fullmatch(with_plain_signs(text)):
            staff.say(Words(tick, staff.place, text, below=True))


def _add_ending(reading: Reading, element: Element, onset: int, end: int) -> None:
    numbers = (int(number(text, 0)) for text in word(element, "endings").split(","))
    passes = tuple(sorted({found for found in numbers if 0 < found <= _MOST_PASSES}))
    bars = reading.bars[bar_index(reading.bars, onset) : bar_index(reading.bars, max(onset, end - 1)) + 1]
    reading.spend("expansion", len(bars))
    if not passes:
        reading.damaged("an ending is for no pass, and is left out", element)
    elif not bars[0].ending:
        for bar in bars:
            bar.ending = passes
        text = "" if is_hidden(element) else _text(reading, element, "beginText")
        if text is not None and _digits(text) != list(passes):
            bars[0].details += (SignDetail(BarSign.ENDING, text),)


def _digits(text: str) -> list[int] | None:
    words = text.replace(".", " ").replace(",", " ").split()
    return [int(own) for own in words] if all(own.isdecimal() and len(own) < 5 for own in words) else None


def _add_words_and_line(reading: Reading, staff: Staff, element: Element, onset: int, end: int) -> None:
    is_system = is_for_system(element)
    if is_system and reading.is_shown_again(onset, end, _text(reading, element, "beginText")):
        return
    staff, usual = staff.original if is_system and staff.original else staff, _USUAL_WORDS.get(element.tag, "")
    if element.tag == "HairPin":
        usual = "dim." if whole(element, "subtype") % 2 else "cresc."
        if is_off(element, "play"):
            reading.note("musescore-playback", 'not followed: the turning off of a "cresc." or a "dim."', element)
    _add_end_words(reading, staff, element, onset, end, usual)
    if not is_off(element, "lineVisible"):
        stroke = _STROKES.get(word(element, "lineStyle"), Stroke.SOLID if element.tag in _PLAIN else Stroke.DASHED)
        below = is_below(element, element.tag not in _PLAIN)
        staff.say(DrawnLine(onset, staff.place, end, stroke, *_hooks(element), below=below, system=is_system))


def _add_end_words(reading: Reading, staff: Staff, element: Element, onset: int, end: int, usual: str = "") -> None:
    opening, closing = _text(reading, element, "beginText"), _text(reading, element, "endText")
    below = is_below(element, element.tag not in _PLAIN)
    for tick, text in ((onset, usual if opening is None else opening), (end, closing)):
        if text:
            staff.say(Words(tick, staff.place, text, below, is_for_system(element)))


def _hooks(element: Element) -> tuple[Hook | None, Hook | None]:
    def hook(side: str) -> Hook | None:
        if not whole(element, f"{side}HookType") and not is_on(element, f"{side}Hook"):
            return None
        return Hook.UP if number(element.findtext(f"{side}HookHeight"), 1) < 0 else Hook.DOWN

    return hook("begin"), hook("end")


def _spread_rolls(reading: Reading) -> None:
    """One arpeggio sign may reach down over the chords of other voices and staves."""
    for spot, tracks in reading.rolls:
        source = reading.events[spot.staff, spot.voice, spot.tick, None]
        rolls = [mark for mark in source.marks if mark in (Mark.ROLL, Mark.ROLL_DOWN, Mark.NO_ROLL)]
        for event in _chords_below(reading, spot, tracks):
            add_mark(event, *rolls)


def _chords_below(reading: Reading, spot: Spot, tracks: int) -> Iterator[Event]:
    first = spot.staff * VOICES_ON_A_STAFF + spot.voice
    for track in range(first + 1, first + min(tracks, VOICES_ON_A_STAFF * reading.staves[spot.staff].part.staves)):
        event = reading.events.get((*divmod(track, VOICES_ON_A_STAFF), spot.tick, None))
        if event and event.notes:
            yield event
