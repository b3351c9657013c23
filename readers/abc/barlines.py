"""Bar lines, endings and overlays, as one voice meets them."""

import re

from cnconvert.model import Barline
from cnconvert.notations.abc_text import decoded
from cnconvert.readers.abc.context import Context
from cnconvert.readers.abc.draft import TuneDraft
from cnconvert.readers.abc.fields import number
from cnconvert.readers.abc.voices import BarEnd, Layer, VoiceDraft

_STYLES = {
    "||": Barline.DOUBLE,
    "|]": Barline.FINAL,
    "||]": Barline.FINAL,
    "[|": Barline.REVERSE_FINAL,
    "[|]": Barline.INVISIBLE,
    ".|": Barline.DOTTED,
    ":": Barline.DASHED,
}
_MOST_PASSES = 100


def add_bar_line(tune: TuneDraft, voice: VoiceDraft, text: str) -> None:
    voice.accidentals = {}
    if voice.overlay_start is None:
        if voice.depth:
            _end_overlay(voice)
    elif voice.depth:
        return  # the voice's own line has given these bars
    end = _bar_end(tune, voice)
    voice.sung.append(None)
    if text == "|":
        return
    line = text.rstrip("0123456789,-.")
    if line != text:
        end.ending = _passes(text[len(line) :], tune.context)
        _carry_ties(voice, end)
    if line in _STYLES:
        end.style = _STYLES[line]
    elif "|" not in line:
        end.repeat_times, end.repeat_start = 2, 0 if line.endswith("]") else 2
    else:
        before, after = len(line) - len(line.lstrip(":")), len(line) - len(line.rstrip(":"))
        if before or "|:|" in line:
            end.repeat_times = before + 1 if before else 2
        if after:
            end.repeat_start = after + 1
        if line.startswith("||") and not end.repeat_times:
            end.style = Barline.DOUBLE


def _bar_end(tune: TuneDraft, voice: VoiceDraft) -> BarEnd:
    if voice.time > voice.bar_start:
        count = len(voice.bar_ends) - (0 in voice.bar_ends)
        if tune.bar_lines and count < len(tune.bar_lines):
            voice.time = max(voice.time, tune.bar_lines[count])
        tune.context.check("bars", count + 1)
        voice.bar_start = voice.time
    end = voice.bar_ends.get(voice.time)
    if end is None:
        end = voice.bar_ends[voice.time] = BarEnd(tune.context.spot)
    return end


def add_ending(tune: TuneDraft, voice: VoiceDraft, text: str) -> None:
    """One that starts within a bar divides it."""
    if voice.depth:
        return
    end = _bar_end(tune, voice)
    if text[0] == '"':
        end.ending_text = decoded(text[1:-1])
        numbers = re.match(r"[0-9]+(?:[-,] ?[0-9]+)*", end.ending_text)
        end.ending = _passes(numbers[0].replace(" ", ""), tune.context) if numbers else ()
    else:
        end.ending = _passes(text, tune.context)
    _carry_ties(voice, end)


def _carry_ties(voice: VoiceDraft, start: BarEnd) -> None:
    """A tie into the first ending also leads into the later ones, and carries its accidental there."""
    layer = voice.layer
    if 1 in start.ending:
        layer.tied_into_endings = list(layer.tied)
    elif start.ending and layer.tied_into_endings:
        for note, _, _ in layer.tied:
            note.tie_start = True
        layer.tied, layer.tie_spot = list(layer.tied_into_endings), start.spot


def _passes(text: str, context: Context) -> tuple[int, ...]:
    passes: set[int] = set()
    for word in re.split(r"[,.]", text.rstrip(".")):
        ends = [number(digits, context) for digits in word.split("-")]
        if not 1 <= min(ends) <= max(ends) <= _MOST_PASSES:
            context.fault(f"an ending's number must be from 1 to {_MOST_PASSES}; it is left out")
        else:
            passes.update(range(min(ends), max(ends) + 1))
    return tuple(sorted(passes))


def overlay(tune: TuneDraft, voice: VoiceDraft, text: str) -> None:
    """`&` goes back to the start of the bar, or to `(&`, for another line of notes."""
    if text == "(&":
        voice.overlay_start = voice.time
    elif text == "&)":
        voice.overlay_start = None
        _end_overlay(voice)
    else:
        voice.overlay_end = max(voice.overlay_end, voice.time)
        voice.depth += 1
        if voice.depth == len(voice.layers):
            tune.context.check("voices", voice.depth + 1)
            voice.layers.append(Layer())
        voice.layer = voice.layers[voice.depth]
        start = voice.bar_start if voice.overlay_start is None else voice.overlay_start
        voice.time = max(start, voice.layer.last.end if voice.layer.last else 0)
        voice.accidentals = {}


def _end_overlay(voice: VoiceDraft) -> None:
    voice.time = max(voice.time, voice.overlay_end)
    voice.depth, voice.layer = 0, voice.layers[0]


def end_voice(tune: TuneDraft, voice: VoiceDraft) -> None:
    """The last bar needs no bar line."""
    voice.overlay_start = None
    _end_overlay(voice)
    if voice.time > voice.bar_start:
        _bar_end(tune, voice)
