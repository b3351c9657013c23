"""Tonal centres and key signatures, inferred from the notes with the source's signatures as evidence.

The package's docstring says how the constants were chosen.
"""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import groupby, pairwise
from operator import add

from cnconvert.analysis.keys.evidence import Evidence, gather
from cnconvert.analysis.keys.home import has_centre, home_key, mode_of
from cnconvert.analysis.keys.profiles import KEYS, MINOR, UNIT, cheapest_path, key_costs, signature_of
from cnconvert.model import Bar, Centre, Key, Mode, Movement
from cnconvert.model.pitch import nearest_spelling

# Costs, against the mean cost of one bar's notes. A passage in the dominant gains about 0.2 a bar.
_CHANGE, _CHANGE_WITH_THE_SIGNATURE = 5.0, 0.5
_AWAY_FROM_HOME, _AGAINST_THE_SIGNATURE = 0.05, 0.12
_BARS_AT_HOME = 8  # at the start, whatever an introduction does
_FEWEST_BARS_TO_MODULATE = 3 * _BARS_AT_HOME  # unless the signature changes
_CLOSING_BARS, _CHANGE_IN_THE_CLOSE = 4, 2 * _CHANGE  # nobody wants a new key for the last chords alone
_FORBIDDEN = 1000
_FIFTHS_TO_A_NEW_SIGNATURE = 3
_INTRODUCTIONS_IN_A_PIECE = 10  # a first signature that lasts for a smaller part is only an introduction's
_MOST_SIGNS, _SIGNS_WITH_AN_ENHARMONIC_TWIN = 7, 5
_EVENTS_THAT_SHOW_THE_SPELLING = 50


@dataclass(slots=True)
class _Home:
    key: int
    mode: Mode
    evidence: Evidence


def infer_centres(movement: Movement) -> list[Centre | None]:
    """The centre of each bar, the first bar's being the home key; None where there is none.

    A bar that names its own centre keeps it.
    """
    return _centres(movement, use_spellings=True)


def main_centre(movement: Movement) -> Centre | None:
    """The home key."""
    return next(filter(None, infer_centres(movement)), None)


def signatures(movement: Movement, *, use_spellings: bool = True) -> list[Key]:
    """The signature of each bar: its own, or that of its centre. A nearby key keeps the signature, as in print."""
    bars = movement.bars
    if all(bar.key for bar in bars):
        return [bar.key for bar in bars if bar.key]
    keys: list[Key] = []
    home = current = None
    for bar, centre in zip(bars, _centres(movement, use_spellings), strict=True):
        wanted = centre.key if centre else Key(0)
        home = home or wanted
        distance = abs((wanted.fifths - current.fifths + 6) % 12 - 6) if current else 0
        if not current or bar.centre or wanted == home or distance >= _FIFTHS_TO_A_NEW_SIGNATURE:
            current = wanted
        keys.append(bar.key or current)
    return keys


def _centres(movement: Movement, use_spellings: bool) -> list[Centre | None]:
    bars = movement.bars
    if all(bar.centre for bar in bars):
        return [bar.centre for bar in bars]
    is_signed = any(bar.key and bar.key.fifths for bar in bars)
    evidence = gather(movement)
    if not evidence or not has_centre(evidence, is_signed):
        return [bar.centre for bar in bars]
    home = _find_home(bars, evidence)
    centres: list[Centre | None] = []
    first_spellings = cache(lambda: _first_spellings(movement) if use_spellings else {})
    for (key, signature), run in groupby(
        zip(_keys_by_bar(bars, home, is_signed), (bar.key for bar in bars), strict=True)
    ):
        mode = home.mode if key == home.key else Mode.MINOR if key >= MINOR else Mode.MAJOR
        centre = _spelled_centre(key % 12, mode, signature, first_spellings)
        centres += [centre for _ in run]
    return [bar.centre or centre for bar, centre in zip(bars, centres, strict=True)]


def _spelled_centre(
    tonic: int, mode: Mode, signature: Key | None, first_spellings: Callable[[], dict[int, int]]
) -> Centre:
    """F sharp or G flat: on the side of the signature, or else as the notes are spelled."""
    centre = Centre.on(tonic, mode)
    if signature and signature.fifths:
        near_signature = nearest_spelling(tonic, signature.fifths + mode.fifths)
        if abs(near_signature - mode.fifths) <= _MOST_SIGNS:
            return Centre(near_signature, mode)
    if abs(centre.key.fifths) >= _SIGNS_WITH_AN_ENHARMONIC_TWIN:
        given = first_spellings().get(tonic, centre.tonic)
        if abs(given - mode.fifths) <= _MOST_SIGNS:
            return Centre(given, mode)
    return centre


def _first_spellings(movement: Movement) -> dict[int, int]:
    """How each pitch class is mostly spelled near the start of each voice."""
    counts = Counter(
        (note.pitch % 12, note.spelling)
        for part in movement.parts
        for voice in part.voices
        for event in voice.events[:_EVENTS_THAT_SHOW_THE_SPELLING]
        for note in event.notes
        if note.spelling is not None
    )
    return dict(pair for pair, _ in reversed(counts.most_common()))


def _find_home(bars: Sequence[Bar], evidence: Evidence) -> _Home:
    sounding = [index for index, count in enumerate(evidence.counts) if count]
    by_signature: dict[Key | None, list[int]] = {}
    for signature, run in groupby(sounding, lambda index: bars[index].key):
        by_signature.setdefault(signature, []).extend(run)
    signature = bars[sounding[0]].key
    if len(by_signature[signature]) * _INTRODUCTIONS_IN_A_PIECE < len(sounding):
        signature = max(by_signature, key=lambda other: len(by_signature[other]))
    own = by_signature[signature]
    key = home_key(evidence, own, signature)
    mode = mode_of(key, evidence, own)
    if signature and signature.mode and mode in (Mode.MAJOR, Mode.MINOR):
        named = Centre(signature.fifths + signature.mode.fifths, signature.mode)
        if named.pitch_class == key % 12 and signature.mode not in (Mode.MAJOR, Mode.MINOR):
            mode = signature.mode
    return _Home(key, mode, evidence)


def _keys_by_bar(bars: Sequence[Bar], home: _Home, is_signed: bool) -> list[int]:
    """The key of each bar. It changes with the signature, or for a passage long enough to pay for the change."""
    is_new = [False, *(fifths != before for before, fifths in pairwise(map(_fifths, bars)))]
    first = next(index for index, count in enumerate(home.evidence.counts) if count)
    settled = next((index for index in range(first + 1, len(bars)) if is_new[index]), len(bars))
    settled = min(settled, first + _BARS_AT_HOME)
    if not any(is_new) and len(bars) < _FEWEST_BARS_TO_MODULATE:
        return [home.key] * len(bars)
    # Bars are judged two at a time, which halves the work.
    starts = [index for index in range(settled, len(bars)) if is_new[index] or (index - settled) % 2 == 0]
    spans = [range(start, end) for start, end in zip(starts, [*starts[1:], len(bars)], strict=False)]
    changes = [_CHANGE if start + _CLOSING_BARS <= len(bars) else _CHANGE_IN_THE_CLOSE for start in starts]
    switches = [
        round(UNIT * (_CHANGE_WITH_THE_SIGNATURE if is_new[start] else change))
        for start, change in zip(starts, changes, strict=True)
    ]
    # The path starts at home, and pays for coming back unless the signature has changed for good.
    at_home = [0 if key == home.key else _FORBIDDEN * UNIT for key in KEYS]
    way_back = UNIT * _CHANGE if _fifths(bars[-1]) == _fifths(bars[first]) else 0
    rows = [at_home, *_cost_rows(bars, spans, home, is_signed), at_home]
    path = cheapest_path(rows, [0, *switches, way_back])
    return [home.key] * settled + [key for key, span in zip(path[1:-1], spans, strict=True) for _ in span]


def _fifths(bar: Bar) -> int | None:
    return bar.key.fifths if bar.key else None


def _cost_rows(bars: Sequence[Bar], spans: list[range], home: _Home, is_signed: bool) -> Iterator[list[int]]:
    @cache
    def prior(fifths: int | None, count: int) -> list[int]:
        """The home key never pays under the first signature, even one that is a flat short."""
        costs = [
            _AWAY_FROM_HOME * (key != home.key)
            + _AGAINST_THE_SIGNATURE * (fifths is not None and signature_of(key) != fifths % 12)
            for key in KEYS
        ]
        if fifths is not None and fifths == home_fifths:
            costs[home.key] = 0
        return [round(cost * count * UNIT) for cost in costs]

    home_fifths = _fifths(bars[0])
    weights = home.evidence.weights
    for span in spans:
        total = weights[span[0]] if len(span) == 1 else list(map(add, weights[span[0]], weights[span[1]]))
        fifths = _fifths(bars[span[0]]) if is_signed else None
        yield list(map(add, key_costs(total, len(span)), prior(fifths, len(span))))
