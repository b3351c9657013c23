"""The built-in formats, a module each: names, extensions, signs and options."""

from cnconvert.registry.entries import (
    abc,
    counternote,
    csv,
    guitarpro,
    hnn,
    json,
    kern,
    lilypond,
    mei,
    midi,
    musescore,
    musicxml,
    song_sheets,
    tenuto,
    tnote,
    view,
    wav,
)

_MODULES = (
    *(counternote, musicxml, musescore, midi, tnote, hnn, tenuto, json, abc, kern, mei, lilypond, guitarpro),
    *(view, song_sheets, wav, csv),
)
ENTRIES = tuple(entry for module in _MODULES for entry in module.FORMATS)
