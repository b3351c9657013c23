"""Writes Harken Numeric Notation: `.hkn` JSON, or bare measures."""

import json

from cnconvert.analysis.keys.centres import main_centre
from cnconvert.diagnostics import Log, Place
from cnconvert.losses import Feature, Keeping, features, keeps, place_of
from cnconvert.losses.unsaid import INFERRED, PAGE_DETAILS, SOURCE_HABITS
from cnconvert.model import Centre, Mark, Movement, Score
from cnconvert.model.pitch import alter_of, spelling_name
from cnconvert.notations.hnn import CREDITS, parse_tonic
from cnconvert.options import Options
from cnconvert.transforms.join import join
from cnconvert.writers.hnn.chords import chord_track
from cnconvert.writers.hnn.measures import measure_texts
from cnconvert.writers.hnn.staves import Staff, part_staves
from cnconvert.writers.hnn.timing import Timing
from cnconvert.writers.sounding import as_sounding

_KEPT_BARE = features("MICROTONE CHORD_SYMBOL CHORD_DETUNING METER METER_SYMBOL METER_GROUPS MOVEMENT SILENT")
_KEPT_BARE |= {Mark.STACCATO}
_KEPT = _KEPT_BARE | features("UNPITCHED SOUND_NAME PART_NAME STAFF INSTRUMENT KEY TEMPO CREDITS")
_UNSAID = SOURCE_HABITS | INFERRED | PAGE_DETAILS
_ONE_VOICE = features("PART_NAME STAFF")  # which needs no name or staff to tell it from others
_MEASURES_IN_A_LINE = 4


def _keeping(score: Score, options: Options) -> Keeping:
    return Keeping("HNN", _KEPT | {Feature.MOVEMENT_CREDITS} if len(score.movements) == 1 else _KEPT, _UNSAID)


def _keeping_bare(score: Score, options: Options) -> Keeping:
    if _needs_json(_joined(score, Log()), parse_tonic(options.tonic or "C")):
        return _keeping(score, options)
    return Keeping("bare HNN", _KEPT_BARE, _UNSAID | _ONE_VOICE)


@keeps(_keeping)
def write(score: Score, options: Options, log: Log) -> str:
    return _json(score, _joined(score, log), options, log)


@keeps(_keeping_bare)
def write_bare(score: Score, options: Options, log: Log) -> str:
    movement = _joined(score, log)
    centre = parse_tonic(options.tonic or "C")
    if _needs_json(movement, centre):
        log.note("hnn-json", "bare measures hold one pitched voice, so this is written as .hkn JSON")
        return _json(score, movement, options, log)
    timing = Timing(movement, log)
    staves, symbols = part_staves(movement, centre, timing, log)
    for part, symbol in symbols:
        message = "chord symbols that do not sound are not kept in bare HNN"
        log.tally("lost-chord-symbol", message, place_of(movement, symbol.onset, part))
    if len(movement.parts) > 1:
        log.note("silent-part", "parts with no notes are left out of bare HNN", count=len(movement.parts) - 1)
    lanes = [staff.lane for staff in staves if staff.lane]
    measures = measure_texts(lanes[0] if lanes else {}, timing)
    lines = (measures[start : start + _MEASURES_IN_A_LINE] for start in range(0, len(measures), _MEASURES_IN_A_LINE))
    return "".join(f"|{'|'.join(line)}|\n" for line in lines) or "||\n"


def _needs_json(movement: Movement, centre: Centre | None) -> bool:
    """Whether the notes are more than one pitched voice. Rounding can make them so, which only a trial shows."""
    voices = [voice for part in movement.parts for voice in part.voices if any(event.notes for event in voice.events)]
    if len(voices) > 1 or any(note.unpitched for voice in voices for event in voice.events for note in event.notes):
        return True
    unheard = Log()
    staves, _ = part_staves(movement, centre, Timing(movement, unheard), unheard)
    return sum(bool(staff.lane) for staff in staves) > 1


def _joined(score: Score, log: Log) -> Movement:
    if (count := sum(bool(movement.bars) for movement in score.movements)) > 1:
        message = "HNN has no movements: they are written one after another, without their titles"
        log.tally("lost-movement", message, count=count)
    return as_sounding(join(score), "HNN", log)


def _json(score: Score, movement: Movement, options: Options, log: Log) -> str:
    centre = (parse_tonic(options.tonic) if options.tonic else main_centre(movement)) or Centre(0)
    if abs(alter_of(centre.tonic)) > 1:
        centre = Centre.on(centre.pitch_class, centre.mode)
    _report_keys(movement, centre, log)
    timing = Timing(movement, log)
    staves, symbols = part_staves(movement, centre, timing, log)
    staves = [*chord_track(symbols, movement, centre, timing, log), *staves]
    header = {
        **_credits(score, movement),
        "tonic": spelling_name(centre.tonic),
        "mode": centre.mode.value if centre.mode else None,
        "tempo": _first_tempo(movement, log),
    }
    return _laid_out({key: value for key, value in header.items() if value}, staves, timing)


def _report_keys(movement: Movement, centre: Centre, log: Log) -> None:
    """The tonic and mode give one signature for the whole piece."""
    before = centre.key.fifths
    for bar in movement.bars:
        if bar.key and bar.key.fifths != before:
            before = bar.key.fifths
            if before != centre.key.fifths:
                log.tally("lost-key", "key signatures are not kept in HNN", Place(bar=bar.number))


def _credits(score: Score, movement: Movement) -> dict[str, str]:
    """The score's own, with those of its only movement after them."""
    found = {}
    for key in CREDITS:
        texts = (getattr(score.metadata, key), getattr(movement.metadata, key))
        found[key] = ": ".join(dict.fromkeys(filter(None, texts)))
    return found


def _first_tempo(movement: Movement, log: Log) -> float | None:
    first = current = None
    for bar in movement.bars:
        for tempo in bar.tempos:
            if not (speed := tempo.quarters_per_minute):
                continue
            if current and speed != current:
                log.tally("lost-tempo", "tempo changes are not kept in HNN", Place(bar=bar.number))
            elif not current and (tempo.offset or bar.start):
                opening = Place(bar=movement.bars[0].number)
                report = log.tally if tempo.offset or bar.number > 1 else log.note  # a pickup has its piece's tempo
                report("lost-tempo", "HNN has one tempo, so the first one starts with the piece", opening)
            first, current = first or speed, speed
    if first is None:
        return None
    first = round(min(max(first, 0.01), 1e6), 2)
    return int(first) if first == int(first) else first


def _laid_out(header: dict[str, object], staves: list[Staff], timing: Timing) -> str:
    """A line for each staff's properties and for each measure."""

    def text(value: object) -> str:
        return json.dumps(value, ensure_ascii=False)

    def array(items: list[str], indent: str) -> str:
        return "[\n" + ",\n".join(f"{indent}  {item}" for item in items) + f"\n{indent}]" if items else "[]"

    notation = [array([f'"{measure}"' for measure in measure_texts(staff.lane, timing)], " " * 6) for staff in staves]
    members = [f"{text(key)}: {text(value)}" for key, value in header.items()]
    members.append(f'"staves": {array([text(staff.properties) for staff in staves], "  ")}')
    members.append(f'"staffOrder": {text(list(range(len(staves))))}')
    members.append(f'"measures_data": {{\n    "staves": {array(notation, "    ")}\n  }}')
    return "{\n" + ",\n".join(f"  {member}" for member in members) + "\n}\n"
