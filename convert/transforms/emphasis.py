"""A mix for learning one part: it is louder and has a sound of its own, and the others are to one side."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from cnconvert.analysis.choir import StaffLine, choir_lines, is_sung, voice_types_in
from cnconvert.diagnostics import Log
from cnconvert.model import Control, ControlKind, Instrument, InstrumentChange, Movement, Part, Score
from cnconvert.notations.general_midi import CENTRE_PAN, CHOIR_PROGRAMS, PAN, USUAL_VOLUME, VOLUME, program_of
from cnconvert.transforms.part_names import Choice, distinct_names, find_choices, part_of
from cnconvert.transforms.parts import with_parts

_LOUDEST, _RIGHT = 127, 127
_SHARE_OF_OTHERS = 0.6  # of their own volume
_CLEAR_SOUNDS = (71, 0, 56, 19, 11)  # clarinet, piano, trumpet, organ and vibraphone
_FAMILY = 8  # programs in a row that sound alike


def emphasized(score: Score, wanted: str, log: Log) -> Score:
    """The score with these parts or voices brought out. Fails if a name matches nothing."""
    movements = []
    for movement, chosen in zip(score.movements, find_choices(score, wanted, log), strict=True):
        apart, places = _apart(movement, chosen)
        movements.append(_mixed(apart, places))
    return replace(score, movements=movements)


def each_emphasized(score: Score) -> dict[str, Score]:
    """A score for each singer by name, or for each part if there is no choir."""
    movements, featured = [], []
    for movement in score.movements:
        lines = [line for _, line in choir_lines(movement)]
        divided = [line for line in lines if line.lines > 1 or not movement.parts[line.part].name]
        apart, _ = _apart(movement, divided)
        singers = [index for index, part in enumerate(apart.parts) if is_sung(part) or voice_types_in(part.name)]
        names = list(distinct_names(apart.parts))
        movements.append(apart)
        featured.append(
            {names[index]: index for index in (singers if lines and len(singers) > 1 else range(len(names)))}
        )
    scores = {}
    for name in dict.fromkeys(name for places in featured for name in places):
        chosen = [[places[name]] if name in places else [] for places in featured]
        scores[name] = replace(score, movements=list(map(_mixed, movements, chosen)))
    return scores


def _apart(movement: Movement, chosen: Sequence[Choice]) -> tuple[Movement, list[int]]:
    """The whole movement with each chosen line as a part, and the indexes of what is chosen among its parts."""
    counts = {(line.part, line.staff): line.lines for line in chosen if not isinstance(line, int)}
    choices: list[Choice] = []
    for index, part in enumerate(movement.parts):
        if index in chosen or index not in map(part_of, chosen):
            choices.append(index)
            continue
        for staff in range(part.staves):
            count = counts.get((index, staff), 1)
            choices += [StaffLine(index, staff, place, count) for place in range(count)]
    # What is guessed about unisons and words does not change what is heard.
    apart = with_parts(movement, choices, Log()) if counts else movement
    return apart, [place for place, choice in enumerate(choices) if choice in chosen]


def _mixed(movement: Movement, featured: Collection[int]) -> Movement:
    if not featured:
        return movement
    others = [part for index, part in enumerate(movement.parts) if index not in featured]
    families = {program_of(part.instrument, part.name) // _FAMILY for part in others}
    parts = [
        _remixed(part, True, _sound_apart(part, families)) if index in featured else _remixed(part, False, None)
        for index, part in enumerate(movement.parts)
    ]
    return replace(movement, parts=parts)


def _sound_apart(part: Part, families: set[int]) -> int | None:
    """A program unlike the others'; None if the part's own will do. A choir's sound is too soft-edged to follow."""
    own = program_of(part.instrument, part.name)
    if own // _FAMILY not in families and own not in CHOIR_PROGRAMS:
        return None
    return next((program for program in _CLEAR_SOUNDS if program // _FAMILY not in families), _CLEAR_SOUNDS[0])


def _remixed(part: Part, is_featured: bool, program: int | None) -> Part:
    def mixed(instrument: Instrument) -> Instrument:
        # Parts that shared a channel now differ.
        instrument = replace(instrument, channel=None)
        if not is_featured:
            volume = USUAL_VOLUME if instrument.volume is None else instrument.volume
            return replace(instrument, volume=round(volume * _SHARE_OF_OTHERS), pan=_RIGHT)
        instrument = replace(instrument, volume=_LOUDEST, pan=CENTRE_PAN)
        return instrument if program is None else replace(instrument, program=program, bank=None)

    directions = []
    for direction in part.directions:
        if isinstance(direction, InstrumentChange):
            direction = replace(direction, instrument=mixed(direction.instrument))
        elif isinstance(direction, Control):
            is_mix = direction.kind is ControlKind.CONTROLLER and direction.number in (VOLUME, PAN)
            if is_mix or (direction.kind is ControlKind.PROGRAM and program is not None):
                continue
        directions.append(direction)
    return replace(part, instrument=mixed(part.instrument), directions=directions)
