"""A movement's home key: whether it has one, its tonic, and its mode.

Keys are numbered as in `profiles`. The package's docstring says how the constants were chosen.
"""

import math
from collections.abc import Iterator, Sequence

from cnconvert.analysis.keys.evidence import Evidence
from cnconvert.analysis.keys.profiles import COSTS, KEYS, MINOR, UNIT, key_costs, signature_of
from cnconvert.model import Key, Mode

# The tonic. What each kind of evidence is worth, beside the mean cost of all the notes:
_OPENING, _FIRST_BARS = 0.6, 0.3
_LAST_BASS, _LAST_TRIAD, _LOWEST_NEAR_THE_END = 0.35, 0.14, 0.06
_FIRST_BASS, _FIRST_TRIAD = 0.08, 0.06
_TRUST_IN_A_BASS_WITHOUT_ITS_TRIAD = 0.5
# No sharps or flats is also what a program writes when it has not been told the key.
_SIGNATURE, _EMPTY_SIGNATURE = 0.4, 0.08
_SAYS_MINOR = 0.15
_NEVER_HEARD = 0.5  # against a key whose tonic, or the rest of whose triad, a short tune lacks
_FIRST_BAR_COUNT = 2
_OPENINGS_IN_A_PIECE, _MOST_OPENING_BARS = 5, 16

# Major or minor, on a scale from about -1 (minor) to 1 (major).
_LEAST_LEANING_FOR_MAJOR = -0.01  # so that music with no thirds is major
_SIXTHS_AGAINST_THIRDS = 0.2
# An empty signature only breaks a tie: a piece in C minor may well have it.
_MODE_FROM_SIGNATURE, _MODE_FROM_EMPTY_SIGNATURE = 1.5, 0.25
# The first quarter of the piece is heard, and bar n of it counts (n + _FADE_DELAY) ** -_FADE_POWER.
_FEWEST_BARS_FOR_MODE, _FADE_DELAY, _FADE_POWER = 12, 3, 1.5
_NEGLIGIBLE_SHARE = 0.02  # of the time; degrees that sound for less say little

# Whether there is a centre. A fit is how far the best key's cost lies below the mean, in standard deviations.
_FIT_WITH_OTHER_SIGNS_OF_A_KEY = 0.33
# A few random notes fit one of 24 keys quite well by chance: by this much, over the root of their number.
_FIT_BY_CHANCE, _LEAST_FIT_NEEDED, _MOST_FIT_NEEDED = 2.8, 0.43, 0.6
_NOTES_IN_A_SAMPLE, _MOST_SAMPLES = 48, 24
_CLASSES_IN_A_WHOLE_TONE_TUNE, _CLASSES_IN_A_CLUSTER = 5, 6  # at least

# Church modes
_FEWEST_MODAL_NOTES = 16
_LEAST_MODAL_SHARE = 0.025  # of the time, for each of the mode's own degrees
_MODAL_TO_REPLACED = 8  # how many times commoner those must be than the degrees that they replace

_MAJOR_TRIAD, _MINOR_TRIAD = frozenset({0, 4, 7}), frozenset({0, 3, 7})
_MAJOR_SCALE = frozenset({0, 2, 4, 5, 7, 9, 11})
_MEAN_COST = sum(COSTS[0] + COSTS[MINOR]) / 24
_SPREAD = math.sqrt(sum((cost - _MEAN_COST) ** 2 for cost in COSTS[0] + COSTS[MINOR]) / 24)

# Each church mode, by whether it is minor, with the degrees that it has and the ones that they replace.
_CHURCH_MODES = (
    (Mode.MIXOLYDIAN, False, (10,), (11, 3, 8)),
    (Mode.LYDIAN, False, (6,), (5,)),
    (Mode.DORIAN, True, (9, 10), (8, 11)),
    (Mode.PHRYGIAN, True, (1, 10), (2, 11)),
)


def has_centre(evidence: Evidence, has_signature: bool) -> bool:
    """Whether the music is tonal. Chromatic music still fits some key from moment to moment; atonal music does not."""
    used = {pitch_class for pitch_class, weights in enumerate(zip(*evidence.weights, strict=True)) if any(weights)}
    if len(used) <= len(_MAJOR_SCALE):
        is_whole_tone = len({pitch_class % 2 for pitch_class in used}) == 1
        return not (is_whole_tone and len(used) >= _CLASSES_IN_A_WHOLE_TONE_TUNE)
    last = {pitch % 12 for pitch in evidence.last}
    if len(last) >= _CLASSES_IN_A_CLUSTER and not has_signature and not _is_within(last, _MAJOR_SCALE):
        return False
    ends_on_a_triad = len(evidence.last) > 2 and (_is_within(last, _MAJOR_TRIAD) or _is_within(last, _MINOR_TRIAD))
    if has_signature or ends_on_a_triad:
        return _mean_fit(evidence) >= _FIT_WITH_OTHER_SIGNS_OF_A_KEY
    by_chance = _FIT_BY_CHANCE / math.sqrt(sum(evidence.counts))
    return _mean_fit(evidence) >= min(_MOST_FIT_NEEDED, max(_LEAST_FIT_NEEDED, by_chance))


def _mean_fit(evidence: Evidence) -> float:
    """How well short runs of the music fit their best keys."""
    samples = list(_samples(evidence.counts))
    fits = [
        (_MEAN_COST - min(key_costs(evidence.total(sample))) / UNIT) / _SPREAD
        for sample in samples[:: 1 + len(samples) // _MOST_SAMPLES]
    ]
    return sum(fits) / len(fits)


def _is_within(classes: set[int], shape: frozenset[int]) -> bool:
    return any(_above(root, classes) <= shape for root in range(12))


def _above(tonic: int, pitches: Sequence[int] | set[int]) -> set[int]:
    return {(pitch - tonic) % 12 for pitch in pitches}


def _samples(counts: list[int]) -> Iterator[range]:
    """Runs of two bars or more, with enough notes to judge by."""
    first = notes = 0
    for index, count in enumerate(counts):
        notes += count
        if notes >= _NOTES_IN_A_SAMPLE and index > first:
            yield range(first, index + 1)
            first, notes = index + 1, 0
    if not first:
        yield range(len(counts))


def home_key(evidence: Evidence, bars: Sequence[int], signature: Key | None) -> int:
    """The key of `bars`, which all have notes. The ending says most about the tonic, the opening about the mode."""
    heard = evidence.total(bars)
    whole = key_costs(heard)
    opening_bars = max(_FIRST_BAR_COUNT, min(_MOST_OPENING_BARS, len(bars) // _OPENINGS_IN_A_PIECE))
    opening = key_costs(evidence.total(bars[:opening_bars]), _OPENING)
    first = key_costs(evidence.total(bars[:_FIRST_BAR_COUNT]), _FIRST_BARS)
    outer_chords = [_outer_chord_support(tonic, evidence) for tonic in range(12)]

    def cost(key: int) -> float:
        notes = (whole[key] + opening[key] + first[key]) / UNIT
        root, third, fifth = (heard[(key + step) % 12] for step in (0, 3 if key >= MINOR else 4, 7))
        missing = (not root) + (not third and not fifth)
        return notes + _NEVER_HEARD * missing - _signature_support(key, signature) - outer_chords[key % 12]

    tonic = min(KEYS, key=cost) % 12
    return tonic if _is_major(evidence, bars, tonic, signature) else tonic + MINOR


def _is_major(evidence: Evidence, bars: Sequence[int], tonic: int, signature: Key | None) -> bool:
    is_telling = signature and (signature.fifths or signature.mode is Mode.MINOR)
    worth = _MODE_FROM_SIGNATURE if is_telling else _MODE_FROM_EMPTY_SIGNATURE
    by_signature = _signature_support(tonic, signature) - _signature_support(tonic + MINOR, signature)
    return _leaning_to_major(evidence, bars, tonic) + worth * by_signature >= _LEAST_LEANING_FOR_MAJOR


def _signature_support(key: int, signature: Key | None) -> float:
    if signature is None:
        return 0.0
    trust = _SIGNATURE if signature.fifths or signature.mode not in (None, Mode.MAJOR) else _EMPTY_SIGNATURE
    if signature.mode not in (None, Mode.MAJOR, Mode.MINOR):
        named_tonic = (signature.fifths + (signature.mode or Mode.MAJOR).fifths) * 7 % 12
        return trust * (key % 12 == named_tonic)
    off = (signature.fifths - signature_of(key)) % 12
    if off == 0:
        return trust + _SAYS_MINOR * (signature.mode is Mode.MINOR and key >= MINOR)
    # Baroque signatures are often a flat short in minor keys, and a sharp short in major ones.
    return trust / 2 if off == (1 if key >= MINOR else 11) else 0.0


def _outer_chord_support(tonic: int, evidence: Evidence) -> float:
    """What the first and last chords say for this tonic."""
    first, last = _above(tonic, evidence.first), _above(tonic, evidence.last)
    ends_on_its_triad = last <= _MAJOR_TRIAD or last <= _MINOR_TRIAD
    return (
        _LAST_TRIAD * ends_on_its_triad
        + _LAST_BASS
        * (evidence.last[0] % 12 == tonic)
        * (1 if ends_on_its_triad else _TRUST_IN_A_BASS_WITHOUT_ITS_TRIAD)
        + _LOWEST_NEAR_THE_END * (evidence.last_bass % 12 == tonic)
        + _FIRST_BASS * (evidence.first[0] % 12 == tonic)
        + _FIRST_TRIAD * (first <= _MAJOR_TRIAD | _MINOR_TRIAD)
    )


def _leaning_to_major(evidence: Evidence, bars: Sequence[int], tonic: int) -> float:
    """From about -1 to 1, by the thirds and sixths. Early bars count most, since minor pieces often end in major."""
    shares = dict.fromkeys((3, 4, 8, 9), 0.0)
    total = 0.0
    for place, bar in enumerate(bars[: max(_FEWEST_BARS_FOR_MODE, len(bars) // 4)]):
        weights, worth = evidence.weights[bar], (place + _FADE_DELAY) ** -_FADE_POWER
        total += worth
        worth /= sum(weights)
        for degree in shares:
            shares[degree] += worth * weights[(tonic + degree) % 12]

    def balance(major: int, minor: int) -> float:
        return (shares[major] - shares[minor]) / (shares[major] + shares[minor] + _NEGLIGIBLE_SHARE * total)

    return balance(4, 3) + _SIXTHS_AGAINST_THIRDS * balance(9, 8)


def mode_of(key: int, evidence: Evidence, bars: Sequence[int]) -> Mode:
    """Major or minor, unless the music ends on the tonic and all but never leaves a church mode."""
    is_minor, tonic = key >= MINOR, key % 12
    if evidence.last[0] % 12 == tonic and sum(evidence.counts) >= _FEWEST_MODAL_NOTES:
        total = evidence.total(bars)
        shares = [total[(tonic + degree) % 12] / len(bars) for degree in range(12)]
        for mode, minor, own, replaced in _CHURCH_MODES:
            least = min(shares[degree] for degree in own)
            if mode is Mode.LYDIAN and evidence.first[0] % 12 != tonic:
                continue  # likelier a major tune that stops short of its tonic
            strays = sum(shares[degree] for degree in replaced)
            if minor == is_minor and least >= _LEAST_MODAL_SHARE and strays <= least / _MODAL_TO_REPLACED:
                return mode
    return Mode.MINOR if is_minor else Mode.MAJOR
