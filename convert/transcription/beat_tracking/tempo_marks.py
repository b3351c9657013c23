"""The few tempos to print for a performance: one for each long stretch that stands well apart from its neighbour."""

import numpy as np

from cnconvert.transcription.beat_tracking.onsets import Floats

_FEWEST_BARS = 8
_LEAST_CHANGE = 0.15  # of the logarithm of the tempo
_USUAL_SWAY = 1.2  # a bar counts for no more than so much faster or slower than most
_LEAST_GAIN = 0.45  # the fall in the bars' squared error that a further mark must bring


def lasting_tempos(speeds: Floats) -> list[tuple[int, float]]:
    """From each bar's speed, the first bar and the usual speed of each stretch."""
    logs = np.log(speeds)
    # A pause or a flourish is no change of tempo.
    logs = np.median(np.lib.stride_tricks.sliding_window_view(np.pad(logs, 2, "symmetric"), 5), axis=1)
    marks: list[tuple[int, float]] = []
    waiting = [(0, len(logs))]
    while waiting:
        first, end = waiting.pop()
        if cut := _best_cut(logs[first:end]):
            waiting += [(first + cut, end), (first, first + cut)]
            continue
        middle = np.exp(np.median(logs[first:end]))
        speed = float(np.clip(speeds[first:end], middle / _USUAL_SWAY, middle * _USUAL_SWAY).mean())
        if not marks or abs(np.log(speed / marks[-1][1])) > _LEAST_CHANGE:
            marks.append((first, speed))
    return marks


def _best_cut(logs: Floats) -> int | None:
    cuts = np.arange(_FEWEST_BARS, len(logs) - _FEWEST_BARS + 1)
    if not len(cuts):
        return None
    before = logs.cumsum()[cuts - 1]
    change = before / cuts - (logs.sum() - before) / (len(logs) - cuts)
    gains = change**2 * cuts * (len(logs) - cuts) / len(logs)
    return int(cuts[gains.argmax()]) if gains.max() > _LEAST_GAIN else None
