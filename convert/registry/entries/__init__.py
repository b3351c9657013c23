"""The built-in formats, a module each: names, extensions, signs and options."""

from cnconvert.registry.entries import (
    abc,
    counternote,
    csv,
    hnn,
    json,
    kern,
    mei,
    midi,
    musescore,
    musicxml,
    tenuto,
    tnote,
    view,
    wav,
)

ENTRIES = tuple(
    entry
    for module in (counternote, musicxml, musescore, midi, tnote, hnn, tenuto, json, abc, kern, mei, view, wav, csv)
    for entry in module.FORMATS
)
