"""Lists the notes and markings of a score. Times are ticks, until `sheet_of` scales them."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from cnconvert import model
from cnconvert.analysis.play_order import play_order
from cnconvert.analysis.ties import HeldNote, sounds, tie_chain, tie_links
from cnconvert.compare.attached import attached_items
from cnconvert.compare.items import NO_PART, BarExtent, Item, Sheet
from cnconvert.compare.topics import OF_A_STAFF, Aspect
from cnconvert.compare.wording import (
    Said,
    bar_values,
    details,
    direction_value,
    mix_values,
    plain,
    qualities,
)
from cnconvert.diagnostics import ConversionError, Log
from cnconvert.limits import Limits
from cnconvert.losses import Feature
from cnconvert.losses.finders import CREDITS, renumbered_bars, telling_names
from cnconvert.model import Bar, Direction, Line, Metadata, Movement, Part, Score
from cnconvert.model.pitch import pitch_name
from cnconvert.notations.general_midi import goes_without_saying
from cnconvert.transforms.join import join

_HELD_CONTROLS = (model.ControlKind.CONTROLLER, model.ControlKind.BEND, model.ControlKind.PRESSURE)


def sheet_of(score: Score) -> Sheet:
    """Movements follow one another."""
    whole = join(score)
    ticks = whole.resolution
    numbers = [(index, bar.number) for index, movement in enumerate(score.movements, 1) for bar in movement.bars]
    bars = [
        BarExtent(bar.start / ticks, bar.length / ticks, *place, 4 / bar.meter.unit if bar.meter else 1)
        for bar, place in zip(whole.bars, numbers, strict=True)
    ]
    names = [part.name or f"part {index}" for index, part in enumerate(whole.parts, 1)]
    sheet = Sheet(bars, names, [part.staves for part in whole.parts])
    if not bars:
        return sheet
    with suppress(ConversionError):
        sheet.play_order = play_order(whole.bars, Limits(), Log())
    markings = [*_header_items(score), *_movement_items(score, whole), *_grid_items(whole)]
    for index, part in enumerate(whole.parts):
        sheet.notes += _notes(part, index, ticks)
        markings += (*_part_items(part, index), *attached_items(part, index, whole))
    _excuse_closing_barlines(markings, whole)
    # A clef or a signature after the last note is in force over nothing.
    markings = [item for item in markings if item.time < whole.end or item.kind not in OF_A_STAFF]
    distinct: dict[object, Item] = {}
    for item in markings:
        if item.detail_of:
            item.detail_of = distinct[_identity(item.detail_of)]
        distinct.setdefault(_identity(item), item)
    for item in distinct.values():
        item.time, item.end, item.delay = item.time / ticks, item.end / ticks, item.delay / ticks
    sheet.markings = sorted(distinct.values(), key=lambda item: item.time)
    return sheet


def _excuse_closing_barlines(markings: list[Item], whole: Movement) -> None:
    """A final bar line goes without saying before a new movement, as it does at the very end."""
    starts = {item.time for item in markings if item.topic is Feature.MOVEMENT}
    lasts = {bar.start for bar in whole.bars if bar.end in starts}
    for item in markings if lasts else ():
        if item.topic is Feature.BARLINE and item.time in lasts and item.value == model.Barline.FINAL.value:
            item.is_default = True


def _identity(item: Item) -> object:
    return item.kind, item.time, item.end, item.part, item.value, item.slot, item.hosts


def _sounds(part: Part) -> Iterator[HeldNote]:
    """A silent cue is often tied to the player's own first note, which is struck nonetheless."""
    links = None
    for sound in sounds(part):
        if sound.note.silent and sound.note.tie_start:
            links = links or tie_links(part)
            chain = tie_chain(sound.event, sound.note, links)
            if heard := [(event, note) for event, note in chain if not note.silent]:
                event, note = heard[0]
                yield replace(sound, onset=event.onset, length=sound.last.end - event.onset, note=note)
                sound.length = event.onset - sound.onset
        yield sound


def _notes(part: Part, index: int, ticks: int) -> Iterator[Item]:
    for sound in _sounds(part):
        note = sound.note
        home = part.voices[sound.voice].staff
        staff = home if note.staff is None else note.staff
        needs = qualities(note)
        if note.tie_stop:  # it is struck only because the cue that is tied to it is silent
            needs += (Feature.SILENT,)
        if staff != home:
            needs += (Feature.CROSS_STAFF,)
        if note.unpitched and part.instrument.unpitched_on_program:
            needs += (Feature.KIT,)
        yield Item(
            Aspect.NOTE,
            sound.onset / ticks,
            (sound.onset + sound.length) / ticks,
            index,
            "drum" if note.unpitched else "",
            staff,
            needs=needs,
            pitch=note.pitch + note.cents / 100,
            spelling=note.spelling,
            voice=sound.voice,
        )


def _header_items(score: Score) -> Iterator[Item]:
    """Texts count wherever in the header they stand. Where there are several movements, their titles are sections."""

    def texts(metadata: Metadata, is_movement: bool) -> Iterator[Item]:
        needs = (Feature.MOVEMENT_CREDITS,) if is_movement else ()
        for name in CREDITS:
            is_section = is_movement and name == "title" and len(score.movements) > 1
            if (text := plain(getattr(metadata, name))) and not is_section:
                yield Item(Feature.CREDITS, 0, 0, value=text, needs=needs)
        yield from (Item(Feature.METADATA, 0, 0, value=plain(text)) for _, text in metadata.other if text.strip())

    yield from texts(score.metadata, is_movement=False)
    for movement in score.movements:
        yield from texts(movement.metadata, is_movement=True)
        yield from (Item(Feature.PAGE_TEXT, 0, 0, value=plain(credit.text)) for credit in movement.credits)


def _movement_items(score: Score, whole: Movement) -> Iterator[Item]:
    tick = 0
    for movement in score.movements:
        if tick and movement.bars:
            yield Item(Feature.MOVEMENT, tick, tick)
        tick += movement.end * whole.resolution // movement.resolution
    for bar in renumbered_bars(whole):
        yield Item(Feature.BAR_NUMBER, bar.start, bar.start, value=str(bar.number))
    for group in whole.groups:
        value = f"{group.symbol.value} over parts {group.first + 1} to {group.last + 1} {plain(group.name)}"
        yield Item(Feature.GROUP, 0, 0, value=value.strip())
    if whole.concert_pitch:
        yield Item(Feature.CONCERT_PITCH, 0, 0)


def _grid_items(movement: Movement) -> Iterator[Item]:
    passage = 0  # where a repeat sign would go back to
    ending: Item | None = None
    has_jump = any(bar.jump for bar in movement.bars)
    for index, bar in enumerate(movement.bars):
        for topic, value in bar_values(bar, bar is movement.bars[-1], has_jump):
            yield Item(topic, bar.start, bar.start, value=value, needs=qualities(bar.meter, topic))
        if bar.barline and bar.repeat_times:  # the repeat sign hides it, but it is not lost
            yield Item(Feature.BARLINE, bar.start, bar.start, value=bar.barline.value, is_default=True)
        yield from _tempos(bar)
        if not bar.ending:
            passage, ending = bar.start if ending else passage, None
        elif ending and movement.bars[index - 1].ending == bar.ending:
            ending.end = bar.end
        else:
            yield (ending := Item(Feature.ENDING, bar.start, bar.end, value=", ".join(map(str, bar.ending))))
        passage = bar.start if bar.repeat_start else passage
        if bar.repeat_times:
            # Under an ending, the endings' numbers say how often.
            yield Item(Feature.REPEAT, passage, bar.end, value="" if bar.ending else f"{bar.repeat_times} times")
            passage = passage if bar.ending else bar.end


def _tempos(bar: Bar) -> Iterator[Item]:
    for tempo in bar.tempos:
        tick = bar.start + tempo.offset
        said = list(details(tempo))
        if tempo.quarters_per_minute:
            said.append((Feature.TEMPO, f"{round(tempo.quarters_per_minute, 1):g} quarters a minute"))
        if tempo.text.strip():
            said.append((Feature.TEMPO_TEXT, plain(tempo.text)))
        yield from (Item(topic, tick, tick, value=value, needs=qualities(tempo, topic)) for topic, value in said)
        if tempo.ramp:
            yield Item(Feature.TEMPO_RAMP, tick, tick + tempo.ramp.length, value=f"to {round(tempo.ramp.target, 1):g}")


def _part_items(part: Part, index: int) -> Iterator[Item]:
    instrument = part.instrument
    names = [(Feature.PART_NAME, part.name), (Feature.ABBREVIATION, part.abbreviation)]
    names += [(Feature.VOICE_NAME, name) for name in telling_names(part)]
    said: list[Said] = [(topic, plain(name)) for topic, name in names if name.strip()]
    if instrument.program is not None:
        is_default = goes_without_saying(instrument.program, instrument.name, part.name)
        yield Item(Feature.INSTRUMENT, 0, 0, index, f"program {instrument.program + 1}", is_default=is_default)
    if instrument.tuning:
        said.append((Feature.TUNING, " ".join(map(pitch_name, instrument.tuning))))
    if plain(instrument.name) not in ("", plain(part.name)):
        said.append((Feature.INSTRUMENT_NAME, plain(instrument.name)))
    said += mix_values(instrument)
    if part.tab_twin:
        said.append((Feature.TAB_TWIN, ""))
    yield from (Item(topic, 0, 0, index, value) for topic, value in (*said, *details(instrument)))
    clefs = {own.clef.sign for own in part.directions if isinstance(own, model.ClefChange)}
    is_keyless = clefs == {model.ClefSign.PERCUSSION} and not any(
        own.key and own.key.fifths for own in part.directions if isinstance(own, model.StaffKey)
    )
    for direction in _without_restated_controls(part.directions):
        # Percussion has no sharps or flats, whether a file says so or not.
        if not (is_keyless and isinstance(direction, model.StaffKey)):
            yield from _direction_items(direction, index)


def _without_restated_controls(directions: list[Direction]) -> Iterator[Direction]:
    levels: dict[tuple[model.ControlKind, int], float] = {}
    for direction in directions:
        if isinstance(direction, model.Control) and direction.kind in _HELD_CONTROLS:
            control = direction.kind, direction.number
            if direction.target is None and levels.get(control) == direction.value:
                continue
            levels[control] = direction.value if direction.target is None else direction.target
        yield direction


def _direction_items(direction: Direction, index: int) -> Iterator[Item]:
    said = direction_value(direction)
    if said is None:
        return
    topic, value = said
    end = direction.end if isinstance(direction, Line) else direction.onset
    # Some formats keep chord symbols on a track of their own.
    owner = NO_PART if topic is Feature.CHORD_SYMBOL else index
    item = Item(topic, direction.onset, end, owner, value, needs=qualities(direction))
    if item.kind in OF_A_STAFF or Feature.STAFF_TRANSPOSITION in item.needs:
        item.slot = direction.staff
    more = list(details(direction))
    if topic is Feature.DYNAMIC and not value:  # only played
        yield from (Item(detail, item.time, item.end, owner, text) for detail, text in more)
    else:
        yield from item.with_details(more)
    if isinstance(direction, model.OctaveLine) and direction.staff:
        text = f"an octave line on staff {direction.staff + 1}"
        yield Item(Feature.STAFF, item.time, item.end, owner, text, needs=(topic,), detail_of=item)
