"""Tempo marks."""

from dataclasses import replace

from cnconvert.model import Tempo
from cnconvert.model.walk import bar_index
from cnconvert.notations.smufl import with_plain_signs
from cnconvert.readers.builder.tempos import metronome_in_words, metronome_mark
from cnconvert.readers.mei.definitions import metronome_beat, speed_of
from cnconvert.readers.mei.places import Placed
from cnconvert.readers.mei.values import number, text_of


def read_tempo(placed: Placed) -> None:
    element, bars = placed.element, placed.reading.bars
    text, count = with_plain_signs(text_of(element)), number(element.get("mm"))
    tempo = metronome_in_words(text) or Tempo(0, text=text)
    if count and count > 0 and not tempo.beat:
        meter = bars[bar_index(bars, placed.onset)].meter
        tempo = replace(metronome_mark(metronome_beat(element, meter.unit if meter else 4), f"{count:g}"), text=text)
    played = speed_of(element)
    tempo = replace(tempo, quarters_per_minute=played or tempo.quarters_per_minute)
    if tempo != Tempo(0):
        placed.reading.builder.add_tempo(placed.onset, tempo, is_stated=played is not None)
